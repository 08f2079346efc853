//! The frontier in floats against the same frontier in many-bit intervals.

use super::balls::cell::{Cell, Stage, at_stage};
use super::balls::frontier::{Frontier, IntervalFrontier};
use super::balls::stairs::{Bins, BothEnds, End};
use super::containment::{certificates, with_arithmetic, with_setting};
use super::*;
use crate::arithmetic::{Field, Interval};
use crate::certificate::GRID;
use crate::system::Similitude;
use fastrand::Rng;

/// The flat frontier counts no farther than this.
const FARTHEST: i32 = 1 << 30;

/// The frontier of the first view after some random steps, none of which drops a cylinder.
fn walked<'a>(setting: &'a Setting, start: &Big, seed: u64, is_flat: bool) -> Stage<'a> {
    let (mut rng, pieces) = (Rng::with_seed(seed), setting.frame.pieces.len());
    let (view, centres) =
        (setting.views.copies_in(0), Similitude::identity(setting.frame.system.space()));
    let rise = start.scaled(-3);
    let first =
        IntervalFrontier::new(&setting.geometry, &view, centres, &start.sub(&rise)).unwrap();
    let mut stage = Stage::Big(first);
    if is_flat {
        stage = stage.in_53_bits(setting, &start.sub(&rise)).unwrap();
    }
    for _ in 0..rng.u32(1..=100usize.ilog(pieces)) {
        stage = stage.refine(stage.census().least_level + 1, start).unwrap().0;
        stage = at_stage!(&stage, |frontier, wrap| {
            wrap(frontier.seen_from(&frontier.geometry().pieces[rng.usize(..pieces)].map))
        });
    }
    at_stage!(&stage, |frontier, wrap| {
        let [near, far] = [End::Near, End::Far].map(|end| frontier.ends(end, start).unwrap());
        wrap(frontier.narrow(&BothEnds { near, far }, (i32::MIN, i32::MAX), &rise).unwrap().0)
    })
}

fn sorted_ends(stage: &Stage, end: End, spacing: &Big) -> Vec<i32> {
    let mut ends = at_stage!(stage, |frontier| frontier.ends(end, spacing)).unwrap().0.concat();
    ends.iter_mut().for_each(|end| *end = (*end).clamp(-FARTHEST, FARTHEST));
    ends.sort_unstable();
    ends
}

/// The radius is brought so near to the end of one cylinder that the grid can be a thousand times
/// finer than the rounding of the floats.
#[test]
fn flat_ends_hold_the_exact_ones() {
    let (mut rng, mut resolved) = (Rng::with_seed(23), 0);
    for certificate in certificates() {
        with_setting(&certificate, |setting| {
            for end in [End::Near, End::Far].repeat(5) {
                let (seed, unit) = (rng.u64(..), setting.geometry.radius.square().lower());
                let mut start = unit.clone();
                let chosen = rng.usize(..walked(setting, &start, seed, false).census().count);
                for spacing in [-22, -44].map(|bits| unit.scaled(bits)) {
                    let ends = sorted_ends(&walked(setting, &start, seed, false), end, &spacing);
                    start = spacing.mul_add(&Big::integer(ends[chosen]), &start).lower();
                }
                if !start.is_positive() {
                    continue;
                }
                let [exact, flat] = [false, true].map(|is_flat| {
                    sorted_ends(&walked(setting, &start, seed, is_flat), end, &unit.scaled(-63))
                });
                let holds =
                    |(exact, flat)| if end == End::Far { flat >= exact } else { flat <= exact };
                assert!(exact.len() == flat.len() && exact.iter().zip(&flat).all(holds));
                resolved += usize::from(flat[chosen].abs() < FARTHEST);
            }
        });
    }
    assert!(resolved > 100, "{resolved}");
}

/// With unrelated angles the blocks are mixed. Their ends and masses must hold the exact ones, also
/// on a grid that is far finer than their rounding.
#[test]
fn mixed_blocks_hold_the_exact_ends_and_masses() {
    let mut mixed = 0;
    for certificate in
        [frozen("unrelated"), frozen("2/line-centred"), bounds("twisted-tetrahedron", 2, true)]
    {
        with_setting(&certificate, |setting| {
            let (unit, pieces) = (setting.geometry.radius.square().lower(), &setting.frame.pieces);
            let deep = |start: &Big, is_flat: bool| {
                let (view, centres) = (
                    setting.views.copies_in(0),
                    Similitude::identity(setting.frame.system.space()),
                );
                let mut stage = Stage::Big(
                    IntervalFrontier::new(&setting.geometry, &view, centres, start).unwrap(),
                );
                if is_flat {
                    stage = stage.in_53_bits(setting, start).unwrap();
                }
                for letter in (0..pieces.len()).cycle() {
                    if stage.census().count > 400 {
                        break;
                    }
                    stage = stage.refine(stage.census().least_level + 1, start).unwrap().0;
                    stage = at_stage!(&stage, |x, wrap| wrap(
                        x.seen_from(&x.geometry().pieces[letter].map)
                    ));
                }
                stage
            };
            for end in [End::Near, End::Far] {
                let mut start = unit.clone();
                for spacing in [-22, -44].map(|bits| unit.scaled(bits)) {
                    let middle = sorted_ends(&deep(&start, false), end, &spacing)[200];
                    start = spacing.mul_add(&Big::integer(middle), &start).lower();
                }
                let [exact, flat] = [false, true].map(|is_flat| deep(&start, is_flat));
                mixed +=
                    usize::from(matches!(&flat, Stage::Floats(x) if x.blocks.list[0].is_mixed()));
                for bits in [-20, -63] {
                    let [exact, flat] =
                        [&exact, &flat].map(|x| sorted_ends(x, end, &unit.scaled(bits)));
                    let outward = |(a, b): (&i32, &i32)| {
                        if end == End::Far {
                            i64::from(*b) - i64::from(*a)
                        } else {
                            i64::from(*a) - i64::from(*b)
                        }
                    };
                    let most = if bits == -20 { 1 } else { i64::MAX };
                    assert!(
                        exact.len() == flat.len()
                            && exact
                                .iter()
                                .zip(&flat)
                                .map(outward)
                                .all(|x| (0..=most).contains(&x))
                    );
                }
                let [exact, flat] = [exact, flat].map(|stage| {
                    at_stage!(&stage, |x| x.mass_up_to(&x.ends(end, &unit).unwrap(), i32::MAX))
                });
                assert!(flat.lower().at_most(&exact) && exact.at_most(&flat.upper()));
                assert!(flat.sub(&exact).is_within(-30));
            }
        });
    }
    assert!(mixed >= 2, "{mixed}");
}

/// So many cylinders are made again for each pass, and must be the same as those in intervals.
#[test]
fn a_large_frontier_loses_no_cylinder() {
    let ends = [Arithmetic::Floats, Arithmetic::Hardware].map(|arithmetic| {
        with_arithmetic(&frozen("splitting"), arithmetic, |setting| {
            let mut cell = Cell::whole(setting, 0).unwrap().in_53_bits().unwrap();
            for _ in 0..11 {
                cell = cell.refine(cell.frontier.census().least_level + 1).unwrap();
            }
            let cell = [0, 0, 1, 2].iter().fold(cell, |cell, &letter| cell.part(letter).unwrap());
            let narrow =
                cell.narrow(&cell.both_ends(cell.counted_ends().unwrap()).unwrap(), (0, GRID));
            let finer = cell.refine(cell.frontier.census().least_level + 1).unwrap();
            let coarse = cell.radii.width.scaled(-8);
            [cell, narrow.unwrap(), finer].map(|x| sorted_ends(&x.frontier, End::Far, &coarse))
        })
    });
    assert!(ends[0][0].len() == 3usize.pow(11) && ends[0] == ends[1]);
}

#[test]
fn bins_only_move_mass_outward() {
    for (seed, certificate) in (0..).zip(certificates()) {
        with_setting(&certificate, |setting| {
            let start = setting.geometry.radius.square().scaled(-2);
            let Stage::Floats(frontier) = walked(setting, &start, seed, true) else {
                unreachable!()
            };
            for (end, bits) in [(End::Near, 22), (End::Far, 22), (End::Near, 19), (End::Far, 19)] {
                let ends = frontier.ends(end, &start.scaled(-22)).unwrap();
                let stairs = frontier.staircase(&ends, Some(Bins { end, bits }));
                for point in (0..GRID).step_by(99_991) {
                    let binned = stairs[stairs.partition_point(|x| x.end <= point)].mass.to_big();
                    // The mass is that of a point at most one bin away, on the safe side.
                    let (from, to) = match end {
                        End::Near => (point, point + (1 << bits)),
                        End::Far => (point - (1 << bits), point),
                    };
                    assert!(!binned.below(&frontier.mass_up_to(&ends, from)));
                    assert!(!frontier.mass_up_to(&ends, to).below(&binned));
                }
            }
        });
    }
}

/// Over a range of a parameter, the width of the radii is itself a wide interval.
#[test]
fn a_vague_width_drops_no_more_than_its_upper_end() {
    for (seed, certificate) in (0..).zip(certificates()) {
        with_setting(&certificate, |setting| {
            let width = setting.geometry.radius.square().scaled(-2).upper();
            for is_flat in [false, true] {
                let stage = walked(setting, &width, seed, is_flat);
                let once = stage.refine(stage.census().least_level + 1, &width).unwrap().0;
                let level = once.census().least_level + 1;
                let count = |width: &Big| stage.refine(level, width).unwrap().0.census().count;
                assert!(count(&width.scaled(-20).hull(&width)) >= count(&width));
            }
        });
    }
}
