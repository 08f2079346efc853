//! Properties of the Hausdorff measure that the other two do not share.

use super::*;
use crate::sketch::big;

const H: Quantity = Quantity::Hausdorff;

#[test]
fn it_is_at_most_the_centred_measure_and_the_diameter_to_the_power_s() {
    for system in systems(40, 12) {
        let sketch = Sketch::new(&system, &Domain::default()).unwrap();
        let diameter = sketch.to_true(crate::estimate::diameter(&sketch) * 1.001);
        let lower = measure_of(H, &system, 6).lower();
        assert!(lower.below(&diameter.pow(&big(sketch.dimension))));
        assert!(lower.below(&measure_of(Quantity::Centred, &system, 6).upper()));
    }
}

#[test]
fn anchors_and_whole_cylinders_give_bounds_that_meet() {
    let mut rng = Rng::with_seed(41);
    for _ in 0..4 {
        let ratio = rng.u32(34..40);
        let map = |[x, y]: [i32; 2]| {
            let [x, y] = [x, y].map(|x| 20 * x + rng.i32(-1..=1));
            format!("[[map]]\nratio = 0.{ratio}\nfixed_point = [{x}, {y}]\n")
        };
        let system = System::from_toml(&[[0, 0], [2, 0], [1, 2]].map(map).concat()).unwrap();
        let [with, without] = [true, false].map(|anchors| {
            certify(&system, &Options { anchors, ..Options::default().quantity(H).digits(3) })
                .unwrap()
        });
        let has_anchors =
            |made: &Certified| made.proved.certificate().to_json().contains("pairs 5 ");
        assert!(has_anchors(&with) && !has_anchors(&without));
        assert_overlap(&enclosure(&with, 3), &enclosure(&without, 3), &system);
    }
}

#[test]
fn threads_do_not_change_the_certificate() {
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let options = Options::default().quantity(H).digits(2);
        let made = pool.install(|| certify(&samples::system("gasket:r=1/2"), &options)).unwrap();
        made.proved.certificate().to_json()
    });
    assert_eq!(one, three);
}

#[test]
fn a_line_with_many_unequal_maps_gets_a_digit_from_boxes() {
    let mut rng = Rng::with_seed(42);
    let map = |k| format!("[[map]]\nratio = '{}/200000'\nshift = ['{k}/200']\n", rng.u32(200..800));
    let system = System::from_toml(&String::from_iter((0..200).map(map))).unwrap();
    let made = certify(&system, &Options::default().quantity(H).digits(1)).unwrap();
    assert!(made.stopped.is_none() && made.proved.certificate().to_json().contains("\"boxes\""));
}
