//! When profiles pay, how fine they are made, and the way down the centres that finds which radii
//! they leave open.

use crate::arithmetic::{Big, Decimal, Field};
use crate::certificate::{BallProfile, GRID};
use crate::check::Setting;
use crate::check::balls::cell::Cell;
use crate::check::balls::profile::{LONGEST, MOST_BINS, Profiled, Tables};
use crate::error::Result;
use crate::search::ground::plan::Plan;
use crate::sketch::{big, log2};
use crate::system::Letter;
use std::ops::Range;

/// The last places that the search gives away at each rounding, for other checkers to differ in.
pub const SLACK: u8 = 16;
/// For the first two digits, the cells are too coarse for profiles to pay.
pub const WIDEST_TOLERANCE: f64 = 0.005;
/// Profiles are taken once a search has done this much work without them, and its cells have this
/// many cylinders on average. It must also be more than two rounds from its end.
const WORTH: (u64, usize) = (300_000, 80);
/// From the centres down to a bin there are this many bits, and these many more for each bit by which
/// the centres are smaller than the radius, and for each bit of a round's stride.
const BITS: (f64, f64, f64) = (1.0, 0.35, 1.25);
/// A plain sweep is about as good as a profile of this many bits.
const PLAIN_BITS: f64 = 2.0;
/// The fewest bits of profile that pay.
const LEAST_BITS: f64 = 1.5;
/// The most bits from the centres down to a bin, if all ratios are equal and if they are not. In
/// the second case the profiles fill a ring of vectors, and not just a circle.
const MOST_BITS: (f64, f64) = (10.0, 7.0);
/// A ball, which uses each profile only once, takes this many bits fewer.
const BALL_FEWER_BITS: f64 = 3.0;
/// A tree of discs has at most 2 to this power of leaves.
const MOST_LEAF_BITS: f64 = 18.5;
/// The tables of a cell are at most this many times as long as its centres are wide.
const LONGEST_CELL: f64 = 12.0;
/// The leaves of a tree of discs are about this many bins in radius.
const SMALL_DISC: f64 = 3.0;
/// An open run is padded by this share of the radius of a cylinder, and its bound may be this many
/// times too far from the target. Either saves going down many discs, and the first in the check too.
const PAD: f64 = 0.25;
const LOOSE: f64 = 1.2;

/// How fine the profiles of one round are.
#[derive(Clone, Copy, PartialEq)]
pub struct Grain {
    /// The bits by which a bin is smaller than a cylinder of the frontier.
    pub bits: f64,
    /// The depth of the tree of discs.
    pub depth: u64,
}

/// What is known before a round.
pub struct Outlook {
    /// It takes the centres from the first level to the second.
    pub levels: (u64, u64),
    /// How much nearer the bounds have yet to come.
    pub bits_to_go: f64,
    /// The grain of the round before.
    pub last: Option<Grain>,
    /// The open cells, and the cylinders in all of them.
    pub cells: usize,
    pub cylinders: usize,
}

fn most_bits(plan: &Plan) -> f64 {
    let sketch = &plan.sketch;
    let is_even = sketch.levels.iter().all(|&level| level == sketch.levels[0]);
    let most = if is_even { MOST_BITS.0 } else { MOST_BITS.1 };
    most.min(MOST_LEAF_BITS / sketch.dimension)
}

/// The depth of a tree for a set whose radius is 2^`bits` bins.
fn depth_for(plan: &Plan, bits: f64) -> u64 {
    plan.sketch.level(bits - SMALL_DISC.log2()).max(1)
}

/// The binary logarithm of the squared radii that a cylinder of this level spans from its anchor.
fn span(plan: &Plan, setting: &Setting, squared: &Big, level: u64) -> f64 {
    1.0 + log2(squared) / 2.0 + log2(&setting.geometry.radius)
        - level as f64 / plan.sketch.levels_per_bit
}

fn power_of_two(bits: f64) -> Big {
    big((bits - bits.floor()).exp2()).scaled(bits.floor() as i32)
}

impl Grain {
    /// The grain of a round, if profiles pay in it.
    pub fn of(plan: &Plan, setting: &Setting, round: &Outlook) -> Option<Self> {
        let Outlook { levels: (from, to), bits_to_go, last, cells, cylinders } = *round;
        let bits = |level: u64| level as f64 / plan.sketch.levels_per_bit;
        let small = bits(from) - log2(&setting.geometry.radius.div(&setting.window.to));
        let stride = bits(to.saturating_sub(from));
        let is_due = setting.frame.domain.budget.effort() > WORTH.0
            && cylinders >= WORTH.1 * cells
            && bits_to_go > 2.0 * stride + PLAIN_BITS;
        // The bend must stay below a bin, and a last round need be only a bit finer than its goal.
        let enough = last.map_or(PLAIN_BITS, |last| last.bits) + bits_to_go + 1.0;
        let whole = (BITS.0 + BITS.1 * small + BITS.2 * stride).min(small - 1.0);
        let whole = whole.min(most_bits(plan)).min(enough.max(stride + LEAST_BITS + 0.5));
        // Whole halves of a bit let rounds share their profiles.
        let whole = (2.0 * whole).floor() / 2.0;
        (plan.sketch.space() == 2 && (last.is_some() || is_due) && whole - stride >= LEAST_BITS)
            .then(|| Self { bits: whole - stride, depth: depth_for(plan, whole) })
    }

    /// The grid points to a bin, for a cell whose centres and frontier have these levels.
    pub fn width(self, plan: &Plan, cell: &Cell, (centres, level): (u64, u64)) -> Option<u64> {
        let points = |level| {
            (span(plan, cell.setting, &cell.radii.start, level) - log2(&cell.radii.spacing)).exp2()
        };
        let (mut width, widest) = (points(level) / self.bits.exp2(), points(centres.min(level)));
        let too_long = f64::from(GRID) / (2.0 * LONGEST_CELL * widest);
        width *= too_long.log2().ceil().max(0.0).exp2();
        let fits = width >= (GRID as u64 / MOST_BINS) as f64 && width <= f64::from(1 << 30);
        let is_short = 2.0 * widest < width * f64::from(LONGEST);
        (fits && is_short && width < points(level)).then_some(width.round() as u64)
    }

    /// The bits of profile for a ball in a round of this grain.
    pub fn for_ball(self, plan: &Plan) -> f64 {
        self.bits.min(most_bits(plan) - BALL_FEWER_BITS).floor().max(1.0)
    }
}

/// The bin and the depth for a ball with this squared radius, whose frontier has this level.
pub fn of_ball(
    plan: &Plan,
    setting: &Setting,
    squared: &Big,
    level: u64,
    bits: f64,
) -> Result<BallProfile> {
    let bin = power_of_two(span(plan, setting, squared, level) - bits);
    Ok(BallProfile { bin: Decimal::above(&bin, 6)?, depth: depth_for(plan, bits + 1.0) })
}

/// Where the tables of a cell are farthest from its target: the word of a disc below its centres,
/// and the grid points of a bin.
#[derive(Clone)]
pub struct Worst {
    pub word: Vec<Letter>,
    pub bin: (i32, i32),
}

impl Worst {
    /// The same place on the grid of a run, if its middle is in the run.
    pub fn within(&self, (from, to): (i32, i32)) -> Option<Self> {
        let moved = |k: i32| (f64::from(k - from) / f64::from(to - from) * f64::from(GRID)) as i32;
        let bin = (moved(self.bin.0), moved(self.bin.1));
        (from..to).contains(&self.bin.0.midpoint(self.bin.1)).then(|| Self { bin, ..self.clone() })
    }
}

/// What the tables leave open.
pub struct Doubts {
    pub run: (i32, i32),
    /// No inverse density in them is farther out than this.
    pub bound: Big,
    pub worst: Worst,
}

/// A disc with some marks that fail, and the most by which one does, as a share of the target.
struct Failing {
    disc: usize,
    word: Vec<Letter>,
    marks: Range<i32>,
    excess: f64,
    at: i32,
}

/// Goes down the centres of a cell, the worst discs first. A disc is left as soon as it can add
/// nothing to the open radii or to their bound.
pub fn doubts(
    cell: &Cell,
    (profiled, grain): (&Profiled, Grain),
    target: &Big,
) -> Result<Option<Doubts>> {
    let tables @ Tables { tree, marks, unit, total, .. } = &*profiled.tables;
    let direction = cell.setting.direction;
    let (base, rate) = profiled.needs(cell, target);
    let (base, rate) = (base.upper().approximate() + 1.0, rate.approximate());
    let need = |mark: i32| {
        let (from, to) = profiled.bin(mark);
        base + rate * f64::from(direction.choose(to, from))
    };
    let needs = Vec::from_iter(marks.clone().map(need));
    let inside = cell.inside.div(unit).approximate();
    let look = |disc: usize, word: &[Letter], open: Range<i32>| {
        let (sums, mut failing) = (tables.sums(&tree[disc], open.clone())?, None::<Failing>);
        let needs = &needs[(open.start - marks.start) as usize..];
        for ((mark, sum), need) in open.zip(sums).zip(needs) {
            if f64::from(sum) < *need {
                // The lesser of the ball's mass and the mass that would meet the target.
                let mass = inside + direction.choose(f64::from(sum), f64::from(*total) - need);
                let excess = (need - f64::from(sum)) / mass.max(f64::MIN_POSITIVE);
                let first =
                    || Failing { disc, word: word.into(), marks: mark..mark, excess, at: mark };
                let failing = failing.get_or_insert_with(first);
                failing.marks.end = mark + 1;
                if excess > failing.excess {
                    (failing.excess, failing.at) = (excess, mark);
                }
            }
        }
        Result::Ok(failing)
    };

    let mut waiting = Vec::from_iter(look(profiled.disc, &[], marks.clone())?);
    let (mut open, mut worst) = (None::<Range<i32>>, None::<Failing>);
    let pad = (PAD * grain.bits.exp2()) as i32;
    let mut excess = 0.0_f64;
    while let Some(next) = waiting.pop() {
        let Range { start, end } = next.marks;
        let is_known = open.as_ref().is_some_and(|open| open.start <= start && end <= open.end);
        if is_known && worst.as_ref().is_some_and(|worst| next.excess <= LOOSE * worst.excess) {
            excess = excess.max(next.excess);
            continue;
        }
        if tree[next.disc].children.is_empty() {
            let (start, end) = ((start - pad).max(marks.start), (end + pad).min(marks.end));
            open = Some(open.map_or(start..end, |open| open.start.min(start)..open.end.max(end)));
            excess = excess.max(next.excess);
            worst = worst.filter(|worst| worst.excess >= next.excess).or(Some(next));
            continue;
        }
        let (first, mut word) = (waiting.len(), [&next.word[..], &[0]].concat());
        for (child, letter) in tree[next.disc].children.clone().zip(0..) {
            word[next.word.len()] = letter;
            waiting.extend(look(child, &word, start..end)?);
        }
        waiting[first..].sort_by(|a, b| a.excess.total_cmp(&b.excess));
    }
    Ok(open.zip(worst).map(|(open, worst)| {
        let (a, b) = (profiled.bin(open.start), profiled.bin(open.end - 1));
        let excess = big((excess * (1.0 + 1e-9)).min(1e30));
        Doubts {
            run: (a.0.min(b.0), a.1.max(b.1)),
            bound: direction.moved(target, &excess),
            worst: Worst { word: worst.word, bin: profiled.bin(worst.at) },
        }
    }))
}
