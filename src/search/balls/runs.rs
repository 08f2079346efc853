//! Choosing the runs of radii that go on as cells, and bounding the inverse density in them.

use crate::arithmetic::{Big, Field, Interval};
use crate::certificate::GRID;
use crate::check::balls::cell::Cell;
use crate::check::balls::stairs::Stair;
use crate::sketch::log2;

/// Doubts are joined if they are within 2 to this power of the size of a cylinder.
const JOINING_BITS: f64 = 2.0;
/// No run is cut shorter than this. A sweep of its own can cut it further.
const SHORTEST: i32 = GRID >> 10;
/// A run is not cut unless it is this many times as long as it should be.
const PATIENCE: f64 = 1.5;
/// A run is cut to about this many cylinders, as its parts can then be held one after another.
const MOST_CYLINDERS: f64 = 1e6;
/// Such a part is at least this many times as long as the gap over which doubts are joined, so that
/// few cylinders are in two parts.
const LEAST_BANDS: f64 = 2.0;
/// A run that gets tables is at most this many times as long as the radius of its centres.
const TABLE_SIZES: f64 = 10.0;

/// A tangent over a relative width u is off by about u²/8, which should not pass the fineness.
/// This is the binary logarithm of that u, which may be far below the range of floats.
pub fn widest(fineness: f64) -> f64 {
    (1.5 + fineness / 2.0).min(1.0)
}

/// Joins doubts whose frontiers would overlap, and cuts runs too long for one tangent or too
/// crowded. `fineness` is the binary logarithm of the size of the cylinders over the radius.
pub fn choose(cell: &Cell, doubts: Vec<(i32, i32)>, fineness: f64) -> Vec<(i32, i32)> {
    let spacing = log2(&cell.radii.spacing);
    let band = (JOINING_BITS + fineness + log2(&cell.radii.at(GRID)) - spacing).exp2();
    let mut joined: Vec<(i32, i32)> = Vec::new();
    for (from, to) in doubts {
        match joined.last_mut() {
            Some(last) if f64::from(from - last.1) <= band => last.1 = to,
            _ => joined.push((from, to)),
        }
    }
    let widest = widest(fineness);
    let at_start = (log2(&cell.radii.start) - spacing + widest).exp2();
    let share = MOST_CYLINDERS / cell.frontier.census().count as f64;
    let roomy = (share * f64::from(GRID)).max(LEAST_BANDS * band);
    let mut runs = Vec::new();
    for (mut from, to) in joined {
        while from < to {
            let longest =
                (at_start + f64::from(from) * widest.exp2()).min(roomy).max(SHORTEST.into());
            let is_long = f64::from(to - from) > PATIENCE * longest;
            let end = if is_long { from + longest as i32 } else { to };
            runs.push((from, end));
            from = end;
        }
    }
    runs
}

/// Cuts a run that tables left open into equal parts, each short enough for one tangent at the
/// fineness of their bins, and for the tables of the next round.
pub fn cut(cell: &Cell, (from, to): (i32, i32), fineness: f64, bits: f64) -> Vec<(i32, i32)> {
    let points =
        |share: f64| (log2(&cell.radii.at(from)) - log2(&cell.radii.spacing) + share).exp2();
    let longest = points(widest(fineness - bits)).min(TABLE_SIZES * points(1.0 + fineness));
    let parts = (f64::from(to - from) / longest.max(SHORTEST.into())).ceil() as i64;
    let end = |part: i64| from + (i64::from(to - from) * part / parts) as i32;
    (0..parts).map(|part| (end(part), end(part + 1))).collect()
}

/// Each stair that meets the run, with the grid point where its inverse density is farthest out.
pub fn corners<'s, T>(
    cell: &Cell,
    stairs: &'s [Stair<T>],
    (from, to): (i32, i32),
) -> impl Iterator<Item = (i32, &'s T)> {
    let first = stairs.partition_point(|stair| stair.end <= from);
    let (direction, mut start) = (cell.setting.direction, from);
    stairs[first..=stairs.partition_point(|stair| stair.end < to)].iter().map(move |stair| {
        let start = std::mem::replace(&mut start, stair.end);
        (direction.choose(stair.end.min(to), start), &stair.mass)
    })
}

/// The outermost (power + slope·k) / (inside + mass) in a run. It is computed as a multiple of
/// `target`, so that floats hold only the small difference.
pub fn bound<T: Interval>(cell: &Cell, stairs: &[Stair<T>], run: (i32, i32), target: &Big) -> Big {
    let lack = T::enclose(&cell.radii.power.div(target).sub(&cell.inside));
    let (rate, inside) = (T::enclose(&cell.radii.slope.div(target)), T::enclose(&cell.inside));
    let excess = |(point, mass): (i32, &T)| {
        rate.mul_add(&T::integer(point), &lack).sub(mass).div(&inside.add(mass))
    };
    let direction = cell.setting.direction;
    let most = corners(cell, stairs, run).map(excess).reduce(|a, b| direction.outer(&a, &b));
    let most = most.map_or_else(Big::zero, |most| most.to_big());
    target.mul(&Big::one().with_precision(target.precision()).add(&most))
}
