//! Lemma "sweep": one pass through the sorted ends of a frontier bounds the inverse density at
//! every radius of a cell.

use super::cell::{Cell, Stage, at_stage};
use super::frontier::Frontier;
use super::profile::Profiled;
use super::stairs::{Bins, Ends, Stair};
use super::tangent::Radii;
use crate::arithmetic::{Big, Field, Interval};
use crate::certificate::GRID;
use crate::check::direction::Direction;
use crate::error::{Error, Result, require};

/// The distances to one cylinder spread over at least about this many bins.
const BINS_ACROSS: f64 = 16.0;

/// Proves that no inverse density of the cell passes the positive `bound` U, except perhaps at
/// radii in the `runs`, which children take over. Returns the ends, if it counted any.
pub fn prove(
    cell: &Cell,
    profiled: Option<&Profiled>,
    runs: &[(i32, i32)],
    bound: &Big,
) -> Result<Option<Ends>> {
    let proper = runs.iter().all(|&(from, to)| 0 <= from && from < to && to <= GRID);
    require!(
        proper && runs.windows(2).all(|pair| pair[0].1 <= pair[1].0),
        "the runs are not in order on the grid"
    );
    cell.setting.frame.pay(1)?;
    let (hole, counted) = match profiled {
        Some(profiled) => {
            (profiled.hole(cell, bound, |bin| first_hole(&[bin], runs).is_none())?, None)
        }
        None => {
            let counted = cell.counted_ends()?;
            let hole_with = |bins| first_hole(&cell.doubts(&counted, bins, bound), runs);
            // Counting the ends into bins is quicker than sorting them, and nearly always enough.
            let hole = match cell.bins() {
                Some(bins) => hole_with(Some(bins)).and_then(|_| hole_with(None)),
                None => hole_with(None),
            };
            (hole, Some(counted))
        }
    };
    let Some(point) = hole else { return Ok(counted) };
    let relation = match cell.setting.direction {
        Direction::Upper => "at most",
        Direction::Lower => "at least",
    };
    Err(Error::rejected(format!(
        "the inverse density is not shown to be {relation} {bound} for centres in the cylinder {} and radii near {}",
        crate::text::quote(&cell.word.to_string()),
        cell.radii.at(point).sqrt_of_nonnegative()
    )))
}

impl Cell<'_> {
    /// Bins that are fine beside the cylinders. Any size is sound.
    pub fn bins(&self) -> Option<Bins> {
        let Stage::Floats(frontier) = &self.frontier else { return None };
        let Radii { start, spacing, .. } = &*self.radii;
        let across =
            2.0 * frontier.thickness() * start.approximate().sqrt() / spacing.approximate();
        let bits = ((across / BINS_ACROSS) as u32).clamp(1, GRID as u32).ilog2();
        Some(Bins { end: self.counted_end(), bits })
    }

    /// Runs of the grid, in order, outside which the inverse density is proved not to pass
    /// `bound`, which must be positive.
    pub fn doubts(&self, counted: &Ends, bins: Option<Bins>, bound: &Big) -> Vec<(i32, i32)> {
        at_stage!(&self.frontier, |frontier| {
            self.doubts_on(&frontier.staircase(counted, bins), bound)
        })
    }

    /// The same, from the staircase of the counted ends.
    pub fn doubts_on<T: Interval>(&self, stairs: &[Stair<T>], bound: &Big) -> Vec<(i32, i32)> {
        // In the lemma's letters, `power` is A, `slope` is B for one step of the grid, and `inside` is M.
        // The line power + slope·k crosses U·(M + m) at k = m·rate + spare, where rate = U / slope
        // and spare = (U·M − power) / slope. Before that k it is less, and after it more.
        let rate = T::enclose(&bound.div(&self.radii.slope));
        let spare =
            T::enclose(&bound.mul(&self.inside).sub(&self.radii.power).div(&self.radii.slope));
        let mut doubts: Vec<(i32, i32)> = Vec::new();
        let mut start = 0;
        for stair in stairs {
            let crossing = stair.mass.mul_add(&rate, &spare);
            let (from, to) = match self.setting.direction {
                Direction::Upper => (crossing.floor().max(start), stair.end),
                Direction::Lower => (start, crossing.ceil().min(stair.end)),
            };
            match doubts.last_mut() {
                _ if from >= to => {}
                Some(last) if last.1 == from => last.1 = to,
                _ => doubts.push((from, to)),
            }
            start = stair.end;
        }
        doubts
    }
}

/// The first grid point after which some radii are in doubt, but in no run.
fn first_hole(doubts: &[(i32, i32)], runs: &[(i32, i32)]) -> Option<i32> {
    let mut next = 0;
    for &(mut from, to) in doubts {
        while from < to {
            next += runs[next..].partition_point(|run| run.1 <= from);
            match runs.get(next) {
                Some(run) if run.0 <= from => from = run.1,
                _ => return Some(from),
            }
        }
    }
    None
}
