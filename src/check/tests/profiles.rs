//! The tables of Lemma "profile" against masses from plain recursion, and the rule against spoilt
//! certificates.

use super::balls::cell::{Cell, at_stage};
use super::balls::profile::{Profiled, Profiles, Tables};
use super::balls::stairs::End;
use super::containment::{certificates, point, with_arithmetic, with_setting};
use super::ground::cylinder::Cylinder;
use super::*;
use crate::arithmetic::{Field, Interval, linear};
use crate::certificate::GRID;
use crate::sketch::{Rough, big};
use crate::system::{Letter, Word};
use fastrand::Rng;
use serde_json::json;

const SAMPLES: [&str; 3] = ["4/profile-gap", "4/profile-centred", "4/profile-turning"];

/// Bounds on the mass that a cell's view has in a ball, from cylinders down to the radius `finest`.
fn recursion(cell: &Cell, x: &[Big], squared: &Big, finest: f64) -> (f64, f64) {
    let Setting { geometry, views, .. } = cell.setting;
    let rough = |cylinder: &Cylinder<Big>| cylinder.convert(Rough::enclose);
    let pieces = Vec::from_iter(geometry.pieces.iter().map(rough));
    let mut waiting = Vec::from_iter(views.copies_in(cell.view).iter().map(rough));
    let (x, radius) = (Vec::from_iter(x.iter().map(Rough::enclose)), squared.approximate().sqrt());
    let (rho, mut inside, mut unknown) = (geometry.radius.approximate(), 0.0, 0.0);
    while let Some(y) = waiting.pop() {
        let beyond = linear::distance_squared(&y.map.shift, &x).0.sqrt() - radius;
        match rho * y.map.ratio.0 {
            size if beyond > size => {}
            size if beyond < -size => inside += y.mass.0,
            size if size < finest => unknown += y.mass.0,
            _ => waiting.extend(pieces.iter().map(|piece| y.then(piece))),
        }
    }
    (inside, inside + unknown)
}

fn level(setting: &Setting, letters: u64) -> u64 {
    letters * setting.geometry.pieces.iter().map(|piece| piece.level).min().unwrap()
}

/// Holds the tables of a cell against recursion: at centres in discs of every depth, corners among
/// them, and at the first, the last and some other radii. Returns how many sums were near the truth.
fn compare(cell: &Cell, end: End, bins_across: f64, rng: &mut Rng) -> usize {
    let Cell { setting, radii, .. } = cell;
    let Setting { frame, geometry, .. } = setting;
    let size = frame.cylinder(&cell.word).unwrap().map.ratio.mul(&geometry.radius).approximate();
    let step = size / bins_across;
    let bin = big(2.0 * step * radii.at(GRID).approximate().sqrt());
    let last = radii.width.div(&bin).floor();
    let marks = if end == End::Far { 0..last + 1 } else { -last..1 };
    let profiles = (&Profiles::new(setting, 0), level(setting, 5));
    let tables = at_stage!(&cell.frontier, |frontier| {
        Tables::new(profiles, (frontier, &frame.dimension), (end, &bin), marks.clone()).unwrap()
    });
    let (mut disc, mut word, mut near) = (&tables.tree[0], cell.word.clone(), 0);
    loop {
        let (x, sums) = (point(rng, frame, &word), tables.sums(disc, marks.clone()).unwrap());
        for mark in [marks.start, marks.end - 1, rng.i32(marks.clone())] {
            let sum = sums[(mark - marks.start) as usize];
            assert_eq!(tables.sums(disc, mark..mark + 1).unwrap(), [sum]);
            let counted = cell.inside.add(&tables.mass(end, sum)).approximate();
            let at = |bins: i32| {
                let squared = bin.mul_add(&Big::integer(mark.abs() + bins), &radii.start);
                recursion(cell, &x, &squared.max(&Big::zero()), step / 2.0)
            };
            let (is_safe, is_near) = match end {
                End::Far => (counted <= at(0).1 + 1e-12, counted >= at(-8).0),
                End::Near => (counted >= at(0).0 - 1e-12, counted <= at(8).1),
            };
            assert!(is_safe, "{end:?}: {counted} against {:?}", at(0));
            near += usize::from(is_near && disc.children.is_empty());
        }
        if disc.children.is_empty() {
            return near;
        }
        let letter = rng.usize(..frame.pieces.len());
        (disc, word) = (&tables.tree[disc.children.start + letter], word.then(&[letter as Letter]));
    }
}

fn plane_certificates() -> Vec<Value> {
    let is_plane = |x: &Value| with_setting(x, |setting| setting.frame.system.space() == 2);
    certificates().into_iter().chain(SAMPLES.map(frozen)).filter(is_plane).collect()
}

/// The sets turn, reflect and have unequal ratios, so a matrix in the place of its transpose shows.
#[test]
fn tables_are_on_the_safe_side_of_recursion_and_near_it() {
    let (mut rng, mut near, mut tried) = (Rng::with_seed(40), 0, 0);
    for certificate in plane_certificates() {
        for arithmetic in [Arithmetic::Floats, Arithmetic::Hardware] {
            with_arithmetic(&certificate, arithmetic, |setting| {
                let view = rng.usize(..setting.views.typical.len());
                let mut cell = Cell::whole(setting, view).unwrap().in_53_bits().unwrap();
                for letters in 1..=4 {
                    // The centres are left off the pivot, or not.
                    let letter = rng.usize(..setting.frame.pieces.len()) as Letter;
                    cell = cell.refine(level(setting, letters)).unwrap().part(letter).unwrap();
                    if rng.bool() {
                        cell = cell.refine(level(setting, letters)).unwrap();
                    }
                    let run = (rng.i32(0..GRID / 3), rng.i32(2 * GRID / 3..=GRID));
                    let ends = cell.both_ends(cell.counted_ends().unwrap()).unwrap();
                    cell = cell.narrow(&ends, run).unwrap();
                    let size = setting.frame.cylinder(&cell.word).unwrap().map.ratio;
                    if size.approximate() > 0.01 {
                        near += compare(&cell, End::Far, 6.0, &mut rng);
                        near += compare(&cell, End::Near, 6.0, &mut rng);
                        tried += 6;
                    }
                }
            });
        }
    }
    assert!(tried > 300 && 2 * near > tried, "{near} of {tried}");
}

/// In a first cell E is seen from itself. So v = 0, and the bend is all that there is of φ.
#[test]
fn a_cylinder_about_the_centres_is_bounded_by_its_bend() {
    let mut rng = Rng::with_seed(41);
    for certificate in plane_certificates() {
        with_setting(&certificate, |setting| {
            for end in [End::Far, End::Near] {
                compare(&Cell::whole(setting, 0).unwrap(), end, 30.0, &mut rng);
            }
        });
    }
}

/// The share of a fine cylinder that lies below a height is judged by a point in it.
#[test]
fn a_profile_is_rounded_down_in_every_direction() {
    with_setting(&frozen("4/profile-turning"), |setting| {
        let Setting { frame, geometry, .. } = setting;
        let (profiles, mut rng) = (Profiles::new(setting, 0), Rng::with_seed(42));
        let longer = |words: Vec<Word>, _| {
            Vec::from_iter(words.iter().flat_map(|word| (0..3).map(|i| word.then(&[i]))))
        };
        let place = |word: &Word| {
            let z = linear::scale(&Big::one().div(&geometry.radius), &point(&mut rng, frame, word));
            (
                [z[0].approximate(), z[1].approximate()],
                frame.cylinder(word).unwrap().mass.approximate(),
            )
        };
        let points = Vec::from_iter((0..6).fold(vec![Word::default()], longer).iter().map(place));
        for _ in 0..200 {
            let p = [rng.i16(-40..=40), rng.i16(-40..=40)];
            let row = profiles.row(level(setting, 5), p).unwrap();
            let height = |z: &[f64; 2]| f64::from(p[0]) * z[0] + f64::from(p[1]) * z[1];
            for (j, &share) in (-(row.len() as i32) / 2..).zip(row.iter()) {
                let below = |j: i32| -> f64 {
                    points.iter().filter(|(z, _)| height(z) <= f64::from(j)).map(|x| x.1).sum()
                };
                let share = f64::from(share) / 65536.0;
                assert!(below(j - 3) - 1e-4 <= share && share <= below(j) + 1e-12, "{p:?} at {j}");
            }
        }
    });
}

/// A bound that some ball of the cell passes must leave a hole, however far it is off.
#[test]
fn a_bound_that_a_ball_passes_leaves_a_hole_unless_its_bin_is_handed_on() {
    let mut rng = Rng::with_seed(43);
    for name in SAMPLES {
        with_setting(&frozen(name), |setting| {
            let first = Cell::whole(setting, 0).unwrap().in_53_bits().unwrap();
            let cell = (0..5).fold(first, |cell, k| cell.part(k % 2).unwrap());
            let cell = cell.refine(level(setting, 5)).unwrap();
            let profiles = Profiles::new(setting, 0);
            let profiled = Profiled::new(&profiles, &cell, 30_001, level(setting, 3)).unwrap();
            for k in [0, GRID, rng.i32(0..GRID), rng.i32(0..GRID)] {
                let (x, squared) = (point(&mut rng, &setting.frame, &cell.word), cell.radii.at(k));
                let (least, most) = recursion(&cell, &x, &squared, 1e-5);
                let (mass, factors) = match setting.direction {
                    Direction::Upper => (most, [1.0 - 1e-9, 1e-30, 2.0]),
                    Direction::Lower => (least, [1.0 + 1e-9, 1e30, 0.5]),
                };
                let value = setting.frame.diameter_power(&squared).div(&big(mass));
                let is_handed = |(from, to)| !(from..=to).contains(&k);
                let hole = |factor: f64| profiled.hole(&cell, &value.mul(&big(factor)), is_handed);
                assert_eq!(factors.map(|x| hole(x).unwrap().is_some()), [true, true, false]);
            }
        });
    }
}

/// The sample with each step `profile` in its cover rewritten.
fn with_steps(name: &str, step: impl Fn(u64, u64) -> String) -> [(&'static str, Value); 1] {
    let rewritten = |old: &Value| match Vec::from_iter(old.as_str().unwrap().split(' '))[..] {
        ["profile", width, depth] => json!(step(width.parse().unwrap(), depth.parse().unwrap())),
        _ => old.clone(),
    };
    let cover = frozen(name)["proof"]["cover"].as_array().unwrap().iter().map(rewritten).collect();
    [("/proof/cover", cover)]
}

#[test]
fn the_samples_need_their_tables() {
    for name in SAMPLES {
        let (sample, reason) = (frozen(name), "sweep: the inverse density is not shown");
        assert_rejected(&sample, &with_steps(name, |_, _| "hardware".into()), reason);
        assert_rejected(&sample, &with_steps(name, |b, _| format!("profile {b} 0")), reason);
        assert_rejected(
            &sample,
            &with_steps(name, |b, k| format!("profile {} {k}", 8 * b)),
            reason,
        );
        assert_rejected(
            &sample,
            &[("/proof/ball/profile", Value::Null)],
            "proof: the ball proves only",
        );
        assert_rejected(
            &sample,
            &[("/proof/ball/profile/bin", json!("9"))],
            "proof: the ball proves only",
        );
        assert!(check_value(&changed(&sample, &[("/format", json!(3))])).is_err());
    }
}

#[test]
fn sizes_that_whole_numbers_could_not_hold_are_refused() {
    let (name, sample) = (SAMPLES[0], frozen(SAMPLES[0]));
    for width in [0, 255, (1 << 30) + 1, u64::MAX] {
        assert_rejected(
            &sample,
            &with_steps(name, |_, k| format!("profile {width} {k}")),
            "profile: 2^30 wide",
        );
    }
    for (bin, reason) in
        [("0", "tables: no width"), ("-1", "tables: no width"), ("1e-30", "tables: too fine")]
    {
        assert_rejected(&sample, &[("/proof/ball/profile/bin", json!(bin))], reason);
    }
    let endless = changed(&sample, &[("/proof/ball/profile/depth", json!(u64::MAX))]);
    assert_eq!(check_value(&endless).map(drop).unwrap_err().kind(), ErrorKind::Limit);
    let on_the_line =
        [("/format", json!(4)), ("/proof/ball/profile", json!({"bin": "1", "depth": 1}))];
    assert_rejected(&frozen("2/line-centred"), &on_the_line, "discs: in the plane");
}

#[test]
fn the_search_takes_tables_only_for_a_long_run() {
    assert_eq!(bounds("sierpinski", 2, true)["format"], 2);
    let long = bounds("sierpinski", 5, true);
    assert!(long["format"] == 4 && long["proof"]["ball"]["profile"].is_object());
}
