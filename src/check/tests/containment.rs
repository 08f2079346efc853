//! The checker's bounds against points of the set and masses that are computed directly.

use super::balls::cell::{Cell, Stage, at_stage};
use super::balls::frontier::Frontier;
use super::balls::stairs::{BothEnds, End, Ends};
use super::balls::tangent::Radii;
use super::balls::{ball, stairs};
use super::ground::cylinder::Cylinder;
use super::ground::frame::Frame;
use super::*;
use crate::arithmetic::{Field, Interval, linear};
use crate::certificate::GRID;
use crate::search::balls::census::Survey;
use crate::sketch::{Rough, Sketch, big, length};
use crate::system::{Address, Letter, Word};
use fastrand::Rng;
use serde_json::json;

/// Runs a test in the setting of a certificate's proof.
pub fn with_setting<T>(certificate: &Value, test: impl FnOnce(&Setting) -> T) -> T {
    with_arithmetic(certificate, Arithmetic::Floats, test)
}

pub fn with_arithmetic<T>(
    certificate: &Value,
    arithmetic: Arithmetic,
    test: impl FnOnce(&Setting) -> T,
) -> T {
    let contents = Certificate::from_json(&certificate.to_string()).unwrap().0;
    let quantity = quantity_of(&contents).unwrap();
    let (system, proof) = (System::new(contents.system, None).unwrap(), contents.proof.unwrap());
    let precision = proof.precision.max(128);
    let frame = Frame::new(&system, Domain::default(), precision, &proof.levels).unwrap();
    test(&Setting::new(Direction::of(quantity), frame, &proof, arithmetic).unwrap())
}

/// Runs a test in the setting of each certificate, in both fast arithmetics.
fn in_each_setting(mut test: impl FnMut(&Setting, &Sketch)) {
    for certificate in certificates() {
        for arithmetic in [Arithmetic::Floats, Arithmetic::Hardware] {
            with_arithmetic(&certificate, arithmetic, |setting| {
                test(setting, &Sketch::new(setting.frame.system, &Domain::default()).unwrap());
            });
        }
    }
}

/// Certificates with good enclosures, and with poor ones that need a large pad.
pub fn certificates() -> Vec<Value> {
    let poor = |name: &str, vertices: Value, simplices: Value| {
        changed(
            &frozen(name),
            &[("/proof/enclosure", json!({ "vertices": vertices, "simplices": simplices }))],
        )
    };
    vec![
        frozen("splitting"),
        frozen("turning"),
        frozen("steep"),
        frozen("exact-reflected"),
        bounds("twisted-tetrahedron", 2, true),
        frozen("2/gasket"),
        frozen("2/gasket-centred"),
        frozen("2/koch"),
        frozen("2/line-centred"),
        frozen("2/half-turn-centred"),
        changed(&frozen("steep"), &[("/quantity", json!("centred"))]),
        poor("splitting", json!(["(1)", "1(2)", "1(3)"]), json!([[1, 2, 3], [2, 1, 3]])),
        poor("splitting", json!(["(1)", "(2)"]), json!([[1, 2]])),
        poor("splitting", json!(["(2)", "2(1)", "(3)"]), json!([[2, 1]])),
        poor("splitting", json!(["(1)", "2(1)"]), json!([[2], [2]])),
        poor("turning", json!(["(2)"]), json!([[1]])),
        poor("exact-reflected", json!(["(2)", "2(1)"]), json!([[1, 2], [2, 1]])),
    ]
}

fn word(rng: &mut Rng, frame: &Frame, length: usize) -> Word {
    Word((0..length).map(|_| rng.usize(..frame.pieces.len()) as Letter).collect())
}

/// A point of the cylinder, often one of its corners.
pub fn point(rng: &mut Rng, frame: &Frame, cylinder: &Word) -> linear::Vector<Big> {
    let length = rng.usize(0..3);
    frame
        .point(&Address {
            prefix: cylinder.then(&word(rng, frame, length)),
            period: word(rng, frame, 1),
        })
        .unwrap()
}

#[test]
fn distances_between_cylinders_are_enclosed() {
    let mut rng = Rng::with_seed(20);
    for certificate in certificates() {
        with_setting(&certificate, |Setting { frame, geometry, .. }| {
            for _ in 0..400 {
                let [u, w] =
                    [rng.usize(0..4), rng.usize(0..4)].map(|length| word(&mut rng, frame, length));
                let (x, y) = (point(&mut rng, frame, &u), point(&mut rng, frame, &w));
                let squared = linear::distance_squared(&x, &y);
                let (u, w) = (frame.cylinder(&u).unwrap(), frame.cylinder(&w).unwrap());
                let nudge = big(1e-20);
                assert!(
                    !geometry.are_apart(&u, &w, &squared.add(&nudge))
                        && !geometry.are_within(&u, &w, &squared.sub(&nudge))
                );
                assert!(!geometry.radius.square().below(&linear::dot(&x, &x)));
                let v: Vec<Big> = x.iter().map(|_| Big::integer(rng.i32(-3..=3))).collect();
                let ((least, most), along) =
                    (geometry.extent(&Cylinder::whole(x.len()).map, &v), linear::dot(&v, &x));
                assert!(!along.below(&least) && !most.below(&along));
            }
        });
    }
}

#[test]
fn the_line_lies_on_the_outer_side_of_the_power() {
    for name in ["splitting", "turning", "steep"] {
        for (quantity, sign) in [("packing", 1.0), ("centred", -1.0)] {
            with_setting(&changed(&frozen(name), &[("/quantity", json!(quantity))]), |setting| {
                for (start, width) in [(0.1, 0.3), (3.0, 0.01), (0.001, 2.0)] {
                    let radii = Radii::new(setting, big(start), big(width)).unwrap();
                    for k in [0, 1000, GRID / 2, GRID] {
                        let power = (4.0 * radii.at(k).approximate())
                            .powf(setting.frame.dimension.approximate() / 2.0);
                        let line = radii.slope.mul_add(&Big::integer(k), &radii.power);
                        assert!(sign * (line.approximate() / power - 1.0) >= -1e-14);
                    }
                }
            });
        }
    }
}

/// Floats below and above μ(B(x, d)), by plain recursion with no local coordinates.
pub fn mass(sketch: &Sketch, x: &[Rough], d: f64, cylinder: &Cylinder<Rough>) -> (f64, f64) {
    let (distance, size) = (
        length(&linear::sub(x, &cylinder.map.shift)),
        cylinder.map.ratio.0 * sketch.geometry.radius.0,
    );
    if distance - size >= d {
        (0.0, 0.0)
    } else if distance + size <= d {
        (cylinder.mass.0, cylinder.mass.0)
    } else if cylinder.mass.0 < 2e-5 {
        (0.0, cylinder.mass.0)
    } else {
        let parts =
            sketch.geometry.pieces.iter().map(|piece| mass(sketch, x, d, &cylinder.then(piece)));
        parts.fold((0.0, 0.0), |sum, part| (sum.0 + part.0, sum.1 + part.1))
    }
}

/// Floats below and above the mass of a ball in a view.
fn mass_in_view(
    (setting, sketch): (&Setting, &Sketch),
    view: usize,
    x: &[Big],
    squared: &Big,
) -> (f64, f64) {
    let x: Vec<Rough> = x.iter().map(|x| Rough(sketch.to_sketch(x))).collect();
    let d = sketch.to_sketch(&squared.sqrt_of_nonnegative());
    let copies = setting.views.copies_in(view);
    let parts = copies.iter().map(|copy| mass(sketch, &x, d, &sketch.rough(copy)));
    parts.fold((0.0, 0.0), |sum, part| (sum.0 + part.0, sum.1 + part.1))
}

/// Walks down random cells, and tests the invariant and the sweep on the balls that they hold.
#[test]
fn cells_keep_their_invariant() {
    let mut rng = Rng::with_seed(21);
    in_each_setting(|setting, sketch| {
        let frame = &setting.frame;
        for _ in 0..6 {
            let view = rng.usize(..setting.views.typical.len());
            let true_mass = |x: &[Big], squared| mass_in_view((setting, sketch), view, x, &squared);
            let mut cell = Cell::whole(setting, view).unwrap();
            for depth in 1..=if frame.pieces.len() > 4 { 2 } else { 4 } {
                cell = if rng.u8(0..3) == 0 { cell.in_53_bits().unwrap() } else { cell };
                let level = sketch.level(1.4 * f64::from(depth));
                cell = match rng.u8(0..3) {
                    0 => cell.refine_on_demand(level, rng.u64(0..12)).unwrap(),
                    _ => cell.refine(level).unwrap(),
                };
                for letter in word(&mut rng, frame, 1 + depth as usize % 2).0 {
                    cell = cell.part(letter).unwrap();
                }
                let (x, k) = (point(&mut rng, frame, &cell.word), rng.i32(0..=GRID));
                // A bound that the inverse density of this ball passes must leave it in doubt.
                let (least, most) = true_mass(&x, cell.radii.at(k));
                let mass = setting.direction.choose(most * (1.0 + 1e-9), least * (1.0 - 1e-9));
                let passed = frame.diameter_power(&cell.radii.at(k)).div(&big(mass.max(1e-9)));
                let counted = cell.counted_ends().unwrap();
                for bins in [None, cell.bins()] {
                    let doubts = cell.doubts(&counted, bins, &passed);
                    assert!(doubts.iter().any(|&(from, to)| from <= k && k <= to));
                }

                let run = (rng.i32(0..GRID / 2), rng.i32(GRID / 2..=GRID));
                cell = cell.narrow(&cell.both_ends(counted).unwrap(), run).unwrap();
                let undecided: f64 = at_stage!(&cell.frontier, |frontier| {
                    frontier.sample(1).iter().map(|x| x.mass.to_big().approximate()).sum()
                });
                let inside = cell.inside.approximate();
                assert!(inside <= true_mass(&x, cell.radii.at(0)).1 + 1e-12);
                assert!(inside + undecided >= true_mass(&x, cell.radii.at(GRID)).0 - 1e-12);
            }
        }
    });
}

#[test]
fn the_bound_of_a_ball_is_on_the_inner_side_of_its_inverse_density() {
    let mut rng = Rng::with_seed(22);
    in_each_setting(|setting, sketch| {
        let frame = &setting.frame;
        for _ in 0..8 {
            let centre =
                Address { prefix: word(&mut rng, frame, 2), period: word(&mut rng, frame, 2) };
            let radius = setting.window.to.mul(&big(0.3 + 0.7 * rng.f64()));
            let radius = Decimal::below(&radius, 5).unwrap();
            let (view, squared) =
                (rng.usize(..setting.views.typical.len()), radius.enclose(64).square());
            let (least, most) =
                mass_in_view((setting, sketch), view, &frame.point(&centre).unwrap(), &squared);
            let (view, level) =
                (setting.gap.is_none().then_some(view + 1), sketch.level(7.0 * rng.f64()));
            let hardware = rng.u64(0..=level);
            let ball =
                crate::certificate::Ball { view, centre, radius, hardware, level, profile: None };
            let counted = frame.diameter_power(&squared).div(&ball::prove(setting, &ball).unwrap());
            assert!(match setting.direction {
                Direction::Upper => !counted.below(&big(least * (1.0 - 1e-12))),
                Direction::Lower => !big(most * (1.0 + 1e-12)).below(&counted),
            });
        }
    });
}

/// With plain floats a wrong direction of rounding shows on the grid, where each end is one number.
#[test]
fn a_frontier_that_is_measured_afresh_keeps_its_distances() {
    with_setting(&frozen("splitting"), |setting| {
        let cell = Cell::whole(setting, 0).unwrap().part(1).unwrap().refine(40).unwrap();
        let ends = cell.both_ends(cell.counted_ends().unwrap()).unwrap();
        let cell = cell.narrow(&ends, (1 << 20, 1 << 24)).unwrap();
        let Stage::Big(frontier) = &cell.frontier else { unreachable!() };
        let afresh = frontier.remeasured(&cell.radii.start).unwrap();
        assert!(afresh.store.entries.len() > 1);
        for (old, new) in frontier.store.entries.iter().zip(&afresh.store.entries) {
            assert!(old.excess.sub(&new.excess).holds_zero() && !new.excess.holds_zero());
        }
    });
}

#[test]
fn grid_ends_are_rounded_outward() {
    with_setting(&frozen("splitting"), |setting| {
        let cell = Cell::whole(setting, 0).unwrap();
        let Stage::Big(frontier) = &cell.frontier else { unreachable!() };
        let centre = Cylinder::point(setting.frame.fixed_points[0].clone()).map;
        // These cylinders are points, as far as the grid can tell.
        let tiny = frontier.seen_from(&centre).refine(1, &cell.radii.width).unwrap().0;
        let tiny = Stage::Big(tiny);
        for stage in [tiny.in_53_bits(setting, &cell.radii.start).unwrap(), tiny] {
            at_stage!(&stage, |tiny| {
                let [near, far] = [End::Near, End::Far].map(|x| tiny.ends(x, &big(100.0)).unwrap());
                assert_eq!([near.0.concat(), far.0.concat()], [[-1, 0, 0], [1, 1, 1]]);
                let reach = BothEnds { near, far };
                let kept = [(0, 1), (1, 2), (0, 0)].map(|run| {
                    let (rest, inside) = tiny.narrow(&reach, run, &Big::zero()).unwrap();
                    (rest.census().count, inside.is_positive())
                });
                assert_eq!(kept, [(3, false), (0, true), (1, false)]);
                let stairs = tiny.staircase(&Ends(vec![vec![-5, 7, GRID]]), None);
                let thirds =
                    stairs.iter().map(|x| (x.end, (3.0 * x.mass.to_big().approximate()).round()));
                assert_eq!(Vec::from_iter(thirds), [(7, 1.0), (GRID, 2.0)]);
            });
        }
    });
}

#[test]
fn doubts_are_rounded_outward() {
    for (name, doubts) in [("2/gasket", (100, GRID)), ("2/gasket-centred", (0, 101))] {
        with_setting(&frozen(name), |setting| {
            let cell = Cell::whole(setting, 0).unwrap();
            let bound = cell.radii.slope.mul_add(&big(100.5), &cell.radii.power);
            let stairs = [stairs::Stair { end: GRID, mass: Big::one() }];
            assert_eq!(cell.doubts_on(&stairs, &bound), [doubts]);
        });
    }
}

#[test]
fn each_stair_has_the_mass_of_its_own_cylinder() {
    with_setting(&frozen("exact-reflected"), |setting| {
        let cell = Cell::whole(setting, 0).unwrap().refine(1).unwrap();
        let Stage::Big(frontier) = &cell.frontier else { unreachable!() };
        let stairs = frontier.staircase(&Ends(vec![vec![GRID, 7]]), None);
        assert!(stairs[1].mass.sub(&setting.frame.pieces[1].mass).holds_zero());
    });
}
