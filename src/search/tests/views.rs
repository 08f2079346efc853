//! One set by different views, which must give bounds that meet.

use super::*;
use crate::search::ground::views::Chart;

/// The bounds from the views of a reach that is this share of the diameter.
fn at_reach(quantity: Quantity, system: &System, share: f64, digits: u32) -> Big {
    let sketch = Sketch::new(system, &Domain::default()).unwrap();
    let (gap, reach) =
        (sketch.gap(0.5).ok().map(|x| x.0), share * crate::estimate::diameter(&sketch));
    let chart = Chart::new(system, &sketch, Direction::of(quantity), gap, Some(reach)).unwrap();
    let plan = Plan::on_views(sketch, chart, gap.is_none());
    let pace = Pace::new(Instant::now(), None);
    let made =
        certify_by((system, &plan), &Options::default().quantity(quantity).digits(digits), pace)
            .unwrap();
    assert!(made.proved.certificate().0.proof.as_ref().unwrap().views.is_some());
    enclosure(&made, digits)
}

/// Four cells of a grid, of which three are in the bottom row. The set holds the bottom corners of
/// its square, so the first two touch unless the second is turned away.
fn cells(seed: u64) -> Vec<Planar> {
    let mut rng = Rng::with_seed(seed);
    let base = rng.u32(5..=6);
    let mut map = |(x, y): (u32, u32), turns: bool| {
        // The square has its middle at the origin, so that a turn keeps it.
        let shift = [x, y].map(|k| format!("({}-{base})/{base}", 2 * k + 1));
        let angle = if turns { 90 * rng.u32(0..4) } else { 0 };
        (format!("1/{base}"), angle.to_string(), turns && rng.bool(), shift)
    };
    let other = (seed as u32 % base, 1 + seed as u32 % 3);
    vec![map((0, 0), false), map((1, 0), true), map((base - 1, 0), false), map(other, true)]
}

#[test]
fn two_reaches_agree() {
    let named = [("gasket:r=1/2", 1), ("koch", 4), ("vicsek", 2), ("line-touching", 8)];
    let named = named.map(|(name, digits)| (samples::system(name), digits));
    let seeded = (0..8).map(|seed| (planar_system(cells(seed)), 6));
    for (system, digits) in named.into_iter().chain(seeded) {
        for quantity in BOTH {
            let [short, long] = [0.3, 0.95].map(|x| at_reach(quantity, &system, x, digits));
            assert_overlap(&short, &long, &system);
        }
    }
}

#[test]
fn a_touching_system_agrees_with_its_second_iterate() {
    let mut touching = 0;
    for maps in (8..14).map(cells) {
        let system = planar_system(maps.clone());
        let iterated = maps.iter().flat_map(|outer| maps.iter().map(|inner| compose(outer, inner)));
        let iterated = planar_system(iterated);
        for quantity in BOTH {
            let original = measure_of(quantity, &system, 6);
            assert_overlap(&measure_of(quantity, &iterated, 6), &original, &system);
        }
        touching += usize::from(touches(&system));
    }
    assert!(touching >= 3, "{touching}");
}

#[test]
fn the_gasket_is_the_same_with_and_without_rotations() {
    let [plain, turning] = ["gasket:r=1/2", "gasket-turning"].map(samples::system);
    for quantity in BOTH {
        assert_overlap(
            &measure_of(quantity, &plain, 2),
            &measure_of(quantity, &turning, 2),
            &plain,
        );
    }
}

#[test]
fn separated_sets_are_the_same_with_and_without_views() {
    let named = [("cantor:r=0.49", 10), ("gasket:r=0.45", 5), ("line-quarter-third", 10)];
    let named = named.map(|(name, digits)| (samples::system(name), digits));
    for (system, digits) in named.into_iter().chain(systems(14, 12).map(|system| (system, 10))) {
        let made = certify(&system, &Options::default().digits(digits)).unwrap();
        assert_eq!(made.proved.certificate().0.format, 1);
        let by_views = at_reach(Quantity::Packing, &system, 0.9, digits);
        assert_overlap(&by_views, &enclosure(&made, digits), &system);
    }
}
