use super::*;
use crate::arithmetic::Domain;
use crate::{System, samples};
use fastrand::Rng;

fn balls(system: &System, level: usize, method: Method) -> Vec<Selected> {
    balls_for(Direction::Upper, system, level, method)
}

fn balls_for(direction: Direction, system: &System, level: usize, method: Method) -> Vec<Selected> {
    let sketch = Sketch::new(system, &Domain::default()).unwrap();
    Estimator::new(&sketch, direction, sketch.gap(1e-14).unwrap().1, Budget::default())
        .level(level, method)
        .unwrap()
}

fn pairs(balls: &[Selected]) -> Vec<(&Word, &Word)> {
    balls.iter().map(|ball| (&ball.centre, &ball.contact)).collect()
}

#[test]
fn pruning_changes_nothing() {
    let mut rng = Rng::with_seed(6);
    let named = [
        "gasket:r=1/3",
        "gasket:r=0.42",
        "gasket:r=0.48",
        "corners:r=0.4",
        "cantor:r=0.45",
        "rectangle",
        "spiral",
        "line-lopsided",
    ];
    let random = (0..60).map(|_| samples::random(&mut rng, true));
    for system in named.map(samples::system).into_iter().chain(random) {
        let levels = 1..=300usize.ilog(system.maps.len()).min(6) as usize;
        for (level, direction) in
            levels.flat_map(|k| [(k, Direction::Upper), (k, Direction::Lower)])
        {
            let [pruned, literal] =
                [Method::Pruned, Method::Literal].map(|x| balls_for(direction, &system, level, x));
            assert_eq!(
                pairs(&pruned),
                pairs(&literal),
                "level {level} of {:?}",
                system.description
            );
            assert!(
                pruned.iter().zip(&literal).all(|(a, b)| (a.value / b.value - 1.0).abs() < 1e-12)
            );
        }
    }
}

#[test]
fn a_moved_and_scaled_copy_selects_the_same_balls() {
    let original = balls(&samples::system("gasket:r=1/3"), 5, Method::Pruned);
    for (scale, offset) in [("1e-30", "0"), ("7e40", "0"), ("0.3", "1e20")] {
        let map = |(x, y)| {
            format!(
                "[[map]]\nratio = '1/3'\nfixed_point = ['{offset}+{scale}*{x}', '{scale}*{y}']\n"
            )
        };
        let copy =
            System::from_toml(&[("0", "0"), ("1", "0"), ("1/2", "sqrt(3)/2")].map(map).concat())
                .unwrap();
        assert_eq!(pairs(&balls(&copy, 5, Method::Pruned)), pairs(&original));
    }
}

#[test]
fn the_papers_gap_is_the_least_distance_less_two_diameters() {
    let sketch = Sketch::new(&samples::system("spiral"), &Domain::default()).unwrap();
    let word = |k: u16| Word((0..6).map(|bit| k >> bit & 1).collect());
    let distance = |a: u16, b: u16| {
        length(&linear::sub(&sketch.point(&address(&word(a))), &sketch.point(&address(&word(b)))))
    };
    let least = (0..32)
        .flat_map(|a| (0..32).map(move |b| distance(2 * a, 2 * b + 1)))
        .fold(f64::MAX, f64::min);
    let expected = least - 2.0 * 0.4f64.powi(6) * diameter(&sketch);
    assert!((paper_gap(&sketch, 6, &Budget::default()).unwrap() - expected).abs() < 1e-14);
    let (_, gap) = sketch.gap(1e-14).unwrap();
    assert!(expected < gap && gap <= least);
}
