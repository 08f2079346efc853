//! Ways in which a proof by boxes could be false, and the order of the measures.

use super::containment::with_setting;
use super::*;
use crate::arithmetic::{Field, linear};
use crate::certificate::Boxes;
use crate::check::boxes::cell::Cell;
use crate::check::boxes::discs::Discs;
use crate::check::boxes::subject::{Shapes, Subject};
use crate::sketch::big;
use fastrand::Rng;
use serde_json::json;

#[track_caller]
fn refuses(sample: &str, changes: &[(&str, Value)], reason: &str) {
    assert_rejected(&frozen(sample), changes, reason);
}

fn tree(sample: &str) -> String {
    frozen(sample)["proof"]["boxes"]["tree"].as_str().unwrap().into()
}

/// E reaches to 0.577 from the origin, and the diameters to 0.841.
#[test]
fn the_first_box_holds_every_centre_near_the_set() {
    refuses("4/boxes", &[("/proof/boxes/half", json!("0.6"))], "subject: every centre");
    refuses("4/boxes", &[("/proof/boxes/half", json!("0.99"))], "subject: every centre");
    // The ball around a set is larger than one around a ball.
    refuses("4/boxes", &[("/quantity", json!("hausdorff"))], "subject: every centre");
}

#[test]
fn a_bound_for_balls_is_none_for_sets() {
    // H is 1 here, and S is 1.096.
    let changes = [("/quantity", json!("hausdorff")), ("/proof/boxes/half", json!("1.3"))];
    refuses("4/boxes-space", &changes, "boxes: lower bound");
    let set = json!({ "diameter": "1.001", "level": 400, "tree": "1" });
    refuses(
        "4/boxes-space",
        &[("/proof/sphere", Value::Null), ("/proof/set", set)],
        "shape: only on the line",
    );
    refuses(
        "3/chords-corners",
        &[("/quantity", json!("spherical")), ("/format", json!(4))],
        "shape: only on the line",
    );
    for quantity in ["centred", "packing"] {
        refuses("4/boxes", &[("/quantity", json!(quantity))], "shape: are for the spherical");
    }
    refuses("4/slabs", &[("/format", json!(3))], "check: format 4");
}

#[test]
fn jungs_constant_is_that_of_the_simplex() {
    for (space, radius) in [(1, 0.5), (2, 3_f64.sqrt().recip()), (3, 0.375_f64.sqrt())] {
        assert!((Shapes::Sets.jung(space, 64).approximate() - radius).abs() < 1e-15);
        assert_eq!(Shapes::Balls.jung(space, 64).approximate(), 0.5);
    }
}

#[test]
fn each_step_is_checked() {
    let with = |tree: String| [("/proof/boxes/tree", json!(tree))];
    let good = tree("4/boxes");
    refuses("4/boxes", &with(good.replace('.', "s")), "boxes: forward");
    refuses("4/boxes", &with(".".into()), "boxes: too much mass");
    refuses("4/boxes", &with("s".into()), "boxes: forward");
    refuses("4/boxes", &with("bsss".into()), "walk: incomplete");
    refuses("4/boxes", &with(format!("{good}.")), "walk: one tree");
    refuses("4/boxes", &with("c0..".into()), "boxes: not a step");
    refuses("4/boxes", &with("c1..".into()), "boxes: too much mass");
    refuses("4/boxes", &[("/proof/boxes/levels", json!([0]))], "cell: no next level");
    refuses("4/boxes", &[("/proof/boxes/levels", json!([]))], "subject: no level");
    refuses("4/boxes", &[("/proof/views/symmetries", json!([]))], "boxes: forward");
    refuses("4/slabs", &[("/proof/boxes/lines", json!(0))], "boxes: too much mass");
    refuses("4/slabs", &[("/proof/boxes/lines", json!(4000))], "input: limit");
}

#[test]
fn a_symmetry_that_loses_a_copy_moves_no_box() {
    let mut spoilt = frozen("4/boxes");
    for symmetry in spoilt["proof"]["views"]["symmetries"].as_array_mut().unwrap() {
        symmetry["copies"][1] = Value::Null;
    }
    assert_rejected(&spoilt, &[], "boxes: forward");
}

#[test]
fn the_ball_is_checked() {
    refuses("4/boxes", &[("/proof/sphere/radius", json!("-1"))], "sphere: not positive");
    refuses("4/boxes", &[("/proof/sphere/centre", json!(["0.5"]))], "sphere: not a point");
    refuses("4/boxes", &[("/proof/sphere/centre", json!(["9", "9"]))], "sphere: holds no cylinder");
    refuses("4/boxes", &[("/proof/sphere/view", json!(99))], "sphere: not typical");
    refuses("4/boxes", &[("/upper", json!("0.8616"))], "proof: proves only");
}

/// In many-bit intervals, a vertex of each cylinder along random words lies in its disc.
#[test]
fn discs_hold_their_cylinders_at_every_depth() {
    let mut rng = Rng::with_seed(34);
    with_setting(&frozen("4/boxes-turning"), |setting| {
        let discs = Discs::<2>::new(setting, &Big::one()).unwrap();
        for _ in 0..40 {
            let copy = rng.usize(..setting.views.copies.len());
            let (mut disc, mut cylinder) = (discs.copy(copy), setting.views.copies[copy].clone());
            for _ in 0..45 {
                let letter = rng.usize(..discs.maps());
                disc = disc.child(&discs.children(&disc).unwrap()[letter]);
                cylinder = cylinder.then(&setting.frame.pieces[letter]);
                let (mass, radius) = (disc.shape.mass, big(disc.shape.radius));
                assert!(big(mass.0).at_most(&cylinder.mass) && cylinder.mass.at_most(&big(mass.1)));
                for vertex in &setting.geometry.vertices {
                    let point = cylinder.map.apply(vertex);
                    assert!(
                        linear::distance_squared(&point, &disc.centre.map(big))
                            .below(&radius.square())
                    );
                }
            }
        }
    });
}

/// The sets are balls, and Reuleaux triangles, whose least ball is as large as Jung allows.
#[test]
fn no_set_of_a_cell_has_more_mass_than_its_bound() {
    let (sample, mut rng) = (frozen("4/slabs"), Rng::with_seed(35));
    let given: Boxes = serde_json::from_value(sample["proof"]["boxes"].clone()).unwrap();
    with_setting(&sample, |setting| {
        let subject = Subject::<2>::new(setting, &[], Shapes::Sets, &given).unwrap();
        let (s, mut compared) = (setting.frame.dimension.approximate(), 0);
        for round in 0..60 {
            let mut cell = Cell::first(&subject).unwrap();
            for step in 0..5 {
                let half = if step < 2 { 3 * step } else { rng.usize(..4) };
                cell = cell.sifted().unwrap().by_box().unwrap().swap_remove(half);
                cell = cell.by_diameters().unwrap().swap_remove(rng.usize(..2));
            }
            let cell = (1..given.levels.len()).fold(cell, |cell, _| cell.refined().unwrap());
            let (d, turn) = (cell.diameters.most * 0.9999, rng.f64() * 7.0);
            let centre = cell.middle.map(|x| x + cell.half() * (2.0 * rng.f64() - 1.0));
            let corners = [0.0, 1.0, 2.0].map(|k| {
                let (sin, cos) = (turn + k * std::f64::consts::TAU / 3.0).sin_cos();
                [centre[0] + d / 3_f64.sqrt() * cos, centre[1] + d / 3_f64.sqrt() * sin]
            });
            let balls = if round % 2 == 0 {
                vec![(centre, d / 2.0)]
            } else {
                corners.map(|x| (x, d)).into()
            };
            let mass_of = |copy: usize| {
                let (mut waiting, mut mass) = (vec![subject.discs.copy(copy)], 0.0);
                while let Some(disc) = waiting.pop() {
                    if balls.iter().all(|(x, radius)| disc.is_within(x, 0.0, *radius)) {
                        mass += disc.shape.mass.0;
                    } else if disc.shape.radius > 0.004
                        && !balls.iter().any(|(x, r)| disc.is_beyond(x, 0.0, *r))
                    {
                        waiting.extend(
                            subject.discs.children(&disc).unwrap().iter().map(|x| disc.child(x)),
                        );
                    }
                }
                mass
            };
            let masses = Vec::from_iter((0..setting.views.copies.len()).map(mass_of));
            let in_view = |view: &Vec<usize>| view.iter().map(|&copy| masses[copy]).sum();
            let most = setting.views.typical.iter().map(in_view).fold(0.0, f64::max);
            let (power, bound) =
                (cell.diameters.least.powf(s), cell.sifted().unwrap().least_value().unwrap());
            assert!(masses[0] == 0.0 || bound * most <= power, "round {round}");
            compared += usize::from(masses[0] > 0.0 && bound * most > 0.7 * power);
        }
        assert!(compared > 10, "{compared}");
    });
}

fn enclosure(system: &System, quantity: Quantity, digits: u32) -> Big {
    let made = certify(system, &Options::default().quantity(quantity).digits(digits)).unwrap();
    let Contents { lower, upper, .. } = &made.proved().certificate().0;
    lower.enclose(64).hull(&upper.enclose(64))
}

#[test]
fn the_measures_of_random_systems_are_in_order_and_two_agree_on_the_line() {
    let mut rng = Rng::with_seed(36);
    for round in 0..samples::rounds(8) {
        let system = samples::random(&mut rng, round % 2 == 0);
        let [h, s, c] = [Quantity::Hausdorff, Quantity::Spherical, Quantity::Centred]
            .map(|x| enclosure(&system, x, if system.space() < 3 { 2 } else { 1 }));
        assert!(!s.below(&h) && !c.below(&s), "{:?}", system.description);
        assert!(system.space() > 1 || !h.below(&s));
    }
}

/// A tile has the measure 2^n times its volume over that of the unit ball.
#[test]
fn the_bounds_of_the_square_hold_its_classical_value() {
    let (square, value) = (samples::system("corners:r=1/2"), big(4.0 / std::f64::consts::PI));
    assert!(enclosure(&square, Quantity::Spherical, 1).sub(&value).holds_zero());
}
