//! How one round makes a cell finer: its frontier, then its centres, then its radii.

use super::census::Survey;
use super::goal::Goal;
use super::open::Summary;
use super::profiles::{self, Doubts, Grain, Worst};
use super::{demand, runs};
use crate::arithmetic::{Big, Field, Interval};
use crate::certificate::{GRID, Step};
use crate::check::balls::cell::{Cell, Stage, at_stage};
use crate::check::balls::frontier::Frontier;
use crate::check::balls::profile::{Profiled, Profiles};
use crate::error::Result;
use crate::search::ground::plan::Plan;
use crate::sketch::log2;
use rayon::prelude::*;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// From this many maps on, one more sweep is cheap beside the split that it may save.
pub const MANY_MAPS: usize = 8;
/// With this many maps, the first split makes too many cylinders to hold them in many bits. So the
/// search turns to floats this many bits sooner than it otherwise would. A larger value saves time,
/// but risks a certificate that the checker rejects, and so a second attempt.
const VERY_MANY_MAPS: (usize, f64) = (200, 10.0);
/// In a family, distances are measured afresh as floats take over. That waits until the cylinders are
/// this many bits smaller than the balls.
const FAMILY_BITS: f64 = 3.0;
/// A second sweep is worth while for a run that leaves out this much of the grid.
const WORTH_A_SWEEP: i32 = GRID / 8;
/// A sweep takes as long as one that had this many more cylinders and no other cost.
const SWEEP_OVERHEAD: u64 = 4000;
/// Tables take about as long as this many sweeps, and a frontier with fewer cylinders than this gets none.
const TABLE_SWEEPS: u64 = 30;
const FEW_CYLINDERS: usize = 16;
/// Below this ratio, many rounds pass between two splits of a cylinder. Radii that were cut finer in
/// each of them would fall into ever more runs.
const TINY_RATIO: f64 = 1e-6;
/// Then the error of a tangent is kept this many bits below what the cell lacks.
const TANGENT_BITS: f64 = 4.0;

/// The steps that a round makes of one cell, in preorder.
pub enum Item<'a> {
    Step(Step),
    /// A cell that stays open, and the cell itself if cells are kept.
    Open(Box<(Summary, Option<Cell<'a>>)>),
}

/// What all cells of a round are split with.
pub struct Round<'s> {
    pub plan: &'s Plan,
    pub goal: &'s Goal,
    /// The level that cylinders are to reach.
    pub level: u64,
    pub target: Big,
    pub keeps_cells: bool,
    pub on_demand: bool,
    /// Whether a swept cell waits for the next round before its centres are split.
    pub pauses: bool,
    /// The profiles, if this round takes them.
    pub profiles: Option<(&'s Profiles, Grain)>,
    /// The cylinders in the cells that were swept.
    pub effort: AtomicU64,
}

fn after<'a>(step: Step, rest: Result<Vec<Item<'a>>>) -> Result<Vec<Item<'a>>> {
    Ok([Item::Step(step)].into_iter().chain(rest?).collect())
}

/// Each function takes the level of the cell's centres.
impl Round<'_> {
    pub fn split<'a>(&self, cell: &Cell<'a>, level: u64) -> Result<Vec<Item<'a>>> {
        if self.floats_suffice(cell, level) {
            let cell = self.goal.in_53_bits(self.plan, cell)?;
            return after(Step::Hardware, self.split(&cell, level));
        }
        if let Some(items) = self.close_in_floats(cell, level)? {
            return Ok(items);
        }
        if cell.frontier.census().least_level >= self.level {
            return self.by_tables(cell, level).unwrap_or_else(|| self.split_centres(cell, level));
        }
        let (step, cell) = self.refine(cell)?;
        if let Some(rest) = self.by_tables(&cell, level) {
            return after(step, rest);
        }
        // Centres that are larger than the balls leave every radius in doubt.
        let sweeps = self.has_many_maps() && level > 0;
        let rest = if sweeps { self.sweep(&cell, level) } else { self.split_centres(&cell, level) };
        after(step, rest)
    }

    fn refine<'a>(&self, cell: &Cell<'a>) -> Result<(Step, Cell<'a>)> {
        let level = self.level;
        if !self.on_demand {
            return Ok((Step::Refine(level), cell.refine(level)?));
        }
        let count = demand::needed(self.plan, cell, level, &self.target) as u64;
        Ok((Step::Demand { level, count }, cell.refine_on_demand(level, count)?))
    }

    fn has_many_maps(&self) -> bool {
        self.plan.sketch.levels.len() >= MANY_MAPS
    }

    /// Floats are enough for any cell that stays well clear of the target. With many maps, that is
    /// worth a try before a split in many bits.
    fn close_in_floats<'a>(&self, cell: &Cell<'a>, level: u64) -> Result<Option<Vec<Item<'a>>>> {
        let (Goal::Digits { tolerance, hardware_bits }, Stage::Big(_)) =
            (self.goal, &cell.frontier)
        else {
            return Ok(None);
        };
        if !self.has_many_maps()
            || self.on_demand
            || *hardware_bits < 0.0
            || !self.plan.is_in_range_of_floats(tolerance)
        {
            return Ok(None);
        }
        let trial = Round {
            target: self.target.clone(),
            effort: AtomicU64::new(0),
            pauses: false,
            profiles: None,
            ..*self
        };
        let items = trial.split(&self.goal.in_53_bits(self.plan, cell)?, level)?;
        let is_closed = items.iter().all(|item| matches!(item, Item::Step(_)));
        is_closed.then(|| after(Step::Hardware, Ok(items))).transpose()
    }

    fn is_closed(&self, cell: &Cell) -> Result<bool> {
        self.effort.fetch_add(cell.frontier.census().count as u64 + SWEEP_OVERHEAD, Relaxed);
        Ok(cell.doubts(&cell.counted_ends()?, cell.bins(), &self.target).is_empty())
    }

    fn split_centres<'a>(&self, cell: &Cell<'a>, level: u64) -> Result<Vec<Item<'a>>> {
        if level >= self.level {
            return self.sweep(cell, level);
        }
        // Distances from a part are off by the square of its offset from the pivot.
        let far_from_pivot =
            2.0 * self.fineness(cell, level) > self.fineness(cell, self.level) - 1.0;
        let part = |letter| {
            if let Some(step) = self.plan.dismissal(cell.view, &cell.word.then(&[letter])) {
                return Ok(vec![Item::Step(step)]);
            }
            let (part, level) = (cell.part(letter)?, level + self.plan.sketch.piece(letter).level);
            if far_from_pivot && self.has_many_maps() && self.is_closed(&part)? {
                Ok(vec![Item::Step(Step::CLOSE)])
            } else if far_from_pivot {
                let (step, part) = self.refine(&part)?;
                after(step, self.split_centres(&part, level))
            } else {
                self.split_centres(&part, level)
            }
        };
        let parts: Result<Vec<_>> = self.plan.sketch.letters().into_par_iter().map(part).collect();
        after(Step::Centres, parts.map(|parts| parts.into_iter().flatten().collect()))
    }

    /// Closes what it can of the radii, and goes on with a cell for each run of the rest.
    fn sweep<'a>(&self, cell: &Cell<'a>, level: u64) -> Result<Vec<Item<'a>>> {
        let (counted, mut fineness) = (cell.counted_ends()?, self.fineness(cell, self.level));
        let count = cell.frontier.census().count as u64;
        self.effort.fetch_add(2 * count + SWEEP_OVERHEAD, Relaxed);
        let (runs, bounds): (Vec<_>, Vec<_>) = at_stage!(&cell.frontier, |frontier| {
            let stairs = frontier.staircase(&counted, cell.bins());
            if self.plan.sketch.least_ratio < TINY_RATIO {
                fineness = fineness.max(self.useful_fineness(&runs::bound(
                    cell,
                    &stairs,
                    (0, GRID),
                    &self.target,
                )));
            }
            let runs = runs::choose(cell, cell.doubts_on(&stairs, &self.target), fineness);
            runs.into_iter().map(|run| (run, runs::bound(cell, &stairs, run, &self.target))).unzip()
        });
        if runs.is_empty() {
            return Ok(vec![Item::Step(Step::CLOSE)]);
        }
        let both_ends = cell.both_ends(counted)?;
        // A run of a cell that was too wide for its tangent deserves a second sweep with its own.
        let was_too_wide = relative_width(cell) > runs::widest(fineness) + 1.0;
        let go_on = |(&run, bound): (&(i32, i32), Big)| {
            let cell = cell.narrow(&both_ends, run)?;
            if was_too_wide && run.1 - run.0 < GRID - WORTH_A_SWEEP {
                return self.sweep(&cell, level);
            }
            if level < self.level && !self.pauses {
                return self.split(&cell, level);
            }
            Ok(vec![self.leave_open(cell, level, bound, None)])
        };
        let parts: Result<Vec<_>> = runs.par_iter().zip(bounds).map(go_on).collect();
        after(Step::Radii(runs), parts.map(|parts| parts.into_iter().flatten().collect()))
    }

    fn leave_open<'a>(
        &self,
        cell: Cell<'a>,
        level: u64,
        bound: Big,
        worst: Option<Worst>,
    ) -> Item<'a> {
        let is_big = matches!(cell.frontier, Stage::Big(_));
        let in_use = demand::in_use(self.plan, &cell, self.level, &self.target);
        let summary =
            Summary { level, bound, census: cell.frontier.census(), in_use, is_big, worst };
        Item::Open(Box::new((summary, self.keeps_cells.then_some(cell))))
    }

    /// The rest of the round for a refined cell, if it is to have tables.
    fn by_tables<'a>(&self, cell: &Cell<'a>, level: u64) -> Option<Result<Vec<Item<'a>>>> {
        let ((profiles, grain), count) = (self.profiles?, cell.frontier.census().count);
        let is_worth = matches!(cell.frontier, Stage::Floats(_)) && count >= FEW_CYLINDERS;
        let width = grain.width(self.plan, cell, (level, self.level)).filter(|_| is_worth)?;
        self.effort.fetch_add(TABLE_SWEEPS * (count as u64 + SWEEP_OVERHEAD), Relaxed);
        let rest = Profiled::new(profiles, cell, width, grain.depth)
            .and_then(|profiled| self.under_tables(cell, level, (&profiled, grain)));
        Some(after(Step::Profile { width, depth: grain.depth }, rest))
    }

    /// Splits the centres, and sweeps each part with the same tables.
    fn under_tables<'a>(
        &self,
        cell: &Cell<'a>,
        level: u64,
        (profiled, grain): (&Profiled, Grain),
    ) -> Result<Vec<Item<'a>>> {
        if level < self.level {
            let part = |letter| {
                if let Some(step) = self.plan.dismissal(cell.view, &cell.word.then(&[letter])) {
                    return Ok(vec![Item::Step(step)]);
                }
                let level = level + self.plan.sketch.piece(letter).level;
                self.under_tables(&cell.part(letter)?, level, (&profiled.part(letter), grain))
            };
            let parts: Result<Vec<_>> = self.plan.sketch.letters().map(part).collect();
            return after(Step::Centres, parts.map(|parts| parts.into_iter().flatten().collect()));
        }
        let Some(Doubts { run, bound, worst }) =
            profiles::doubts(cell, (profiled, grain), &self.target)?
        else {
            return Ok(vec![Item::Step(Step::CLOSE)]);
        };
        let runs = runs::cut(cell, run, self.fineness(cell, self.level), grain.bits);
        let both_ends = cell.both_ends(cell.counted_ends()?)?;
        let mut items = vec![Item::Step(Step::Radii(runs.clone()))];
        for run in runs {
            let part = cell.narrow(&both_ends, run)?;
            items.push(self.leave_open(part, level, bound.clone(), worst.within(run)));
        }
        Ok(items)
    }

    /// The fineness past which shorter runs cannot help a cell with this bound, since the error of
    /// their tangents is then far below the distance to the target.
    fn useful_fineness(&self, bound: &Big) -> f64 {
        let distance = log2(&bound.sub(&self.target).abs()) - log2(&self.target);
        (distance - self.plan.sketch.dimension.log2() - TANGENT_BITS).min(0.0)
    }

    /// The binary logarithm of the size of the cylinders of a level over the cell's radius.
    fn fineness(&self, cell: &Cell, level: u64) -> f64 {
        let size =
            log2(&cell.setting.geometry.radius) - level as f64 / self.plan.sketch.levels_per_bit;
        size - log2(&cell.radii.start.add(&cell.radii.width)) / 2.0
    }

    fn floats_suffice(&self, cell: &Cell, level: u64) -> bool {
        if let (Goal::Exact { in_floats, .. }, Stage::Big(_)) = (self.goal, &cell.frontier) {
            let waits = cell.setting.frame.domain.is_family() && !self.has_many_maps();
            return *in_floats && !(waits && self.fineness(cell, level) > -FAMILY_BITS);
        }
        let (Goal::Digits { tolerance, hardware_bits }, Stage::Big(frontier)) =
            (self.goal, &cell.frontier)
        else {
            return false;
        };
        if self.on_demand {
            return false;
        }
        let fineness = self.fineness(cell, level.min(frontier.census().least_level));
        let size =
            (2.0 * fineness).max(self.plan.mass_exponent() * fineness).max(relative_width(cell));
        let is_dear = level == 0 && self.plan.sketch.levels.len() >= VERY_MANY_MAPS.0;
        let trusted = hardware_bits + if is_dear { VERY_MANY_MAPS.1 } else { 0.0 };
        self.plan.is_in_range_of_floats(tolerance)
            && (size - log2(tolerance)) * self.plan.wrapping <= trusted
    }
}

/// The binary logarithm of the width of the squared radii over the least of them.
fn relative_width(cell: &Cell) -> f64 {
    log2(&cell.radii.width) - log2(&cell.radii.start)
}
