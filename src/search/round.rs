//! Branch and bound in rounds. Each round makes every open cell finer by one generation, then
//! improves the ball. Nothing changes during a round, so threads cannot change the result.

use super::ball::Candidate;
use super::cover::{Cover, Slot};
use super::{Progress, contact, plan::Plan};
use crate::arithmetic::{Big, Field, Interval, linear};
use crate::certificate::{Contact, GRID, Proof, Step};
use crate::check::cell::{Cell, Stage, at_stage};
use crate::check::frontier::Stair;
use crate::check::geometry::Geometry;
use crate::check::{self, Ceiling, Setting, dimension, symmetry, upper_bound};
use crate::error::{Error, Result};
use crate::sketch::{Plain, big, log2};
use rayon::prelude::*;

/// The ball is looked for in this many of the most promising cells.
const PROMISING: usize = 2;
/// Contacts are looked for in at most this many cells of a round.
const CONTACT_CELLS: usize = 256;
const MANY_MAPS: usize = 8;
/// A round goes at most this many bits finer, so that the radii and the ball keep up with tiny ratios.
const LONGEST_STRIDE: f64 = 8.0;

pub enum Goal {
    /// Bounds within a relative tolerance. Floats take over when the tolerance is at most
    /// `hardware_bits` below the size of a cell.
    Digits { tolerance: Big, hardware_bits: f64 },
    /// A cover under a known value, with cylinders no finer than 2^−`depth`.
    Exact { ceiling: Ceiling, depth: f64, most_cells: usize },
}

/// A cell that is not closed yet.
struct Open<'a> {
    cell: Cell<'a, Plain>,
    /// Where its steps go in the cover.
    subtree: usize,
    /// The level of its centres.
    level: u64,
    /// About the largest inverse density that it may hold.
    bound: Big,
}

/// The steps that a round makes of one cell, in preorder.
enum Item<'a> {
    Step(Step),
    Open(Box<Open<'a>>),
}

pub struct Search<'a> {
    plan: &'a Plan,
    setting: &'a Setting<'a>,
    fast: &'a Geometry<Plain>,
    goal: Goal,
    contacts: bool,
    best: Candidate,
    open: Vec<Open<'a>>,
    cover: Cover,
    /// The level that the frontiers have reached.
    level: u64,
}

impl<'a> Search<'a> {
    pub fn new(
        plan: &'a Plan,
        setting: &'a Setting,
        fast: &'a Geometry<Plain>,
        goal: Goal,
        contacts: bool,
    ) -> Result<Self> {
        let contacts =
            contacts && dimension::is_at_most_one(setting.frame.system, &setting.frame.domain);
        let best = Candidate::trivial(setting)?;
        let mut search = Self {
            plan,
            setting,
            fast,
            goal,
            contacts,
            best,
            open: Vec::new(),
            cover: Cover::new(),
            level: 0,
        };
        let mut cell = Cell::whole(setting)?;
        search.blur(&mut cell)?;
        search.open.push(Open { cell, subtree: 0, level: 0, bound: upper_bound::crude(setting) });
        Ok(search)
    }

    /// Runs until every cell is closed. After an error, the last whole round still stands.
    pub fn run(&mut self, progress: Option<&Progress>) -> Result<()> {
        if matches!(self.goal, Goal::Digits { .. }) {
            Candidate::seeds(self.plan, self.setting)?
                .into_iter()
                .for_each(|seed| self.offer(seed));
        }
        while !self.open.is_empty() {
            if self.is_stuck() {
                return Err(Error::limit("the cells do not close"));
            }
            self.split_all()?;
            self.improve()?;
            self.close_by_contact()?;
            if let Some(progress) = progress {
                let bounds = self.open.iter().map(|open| open.bound.clone());
                let upper = bounds
                    .fold(self.target(), |a, b| a.max(&b))
                    .min(&upper_bound::crude(self.setting));
                progress(&self.best.value, &upper);
            }
        }
        Ok(())
    }

    /// Whether cells are open that should have closed long ago.
    pub fn is_stuck(&self) -> bool {
        let sketch = &self.plan.sketch;
        let beyond = |depth: f64| {
            !self.open.is_empty() && self.level > sketch.level(depth + self.plan.gap_bits())
        };
        match &self.goal {
            Goal::Digits { tolerance, .. } => {
                beyond(24.0 - log2(tolerance) - 2.0 * sketch.least_ratio.log2())
            }
            Goal::Exact { depth, most_cells, .. } => {
                beyond(*depth) || self.open.len() > *most_cells
            }
        }
    }

    /// Cells are closed under this value.
    fn target(&self) -> Big {
        match &self.goal {
            Goal::Digits { tolerance, .. } => {
                self.best.value.mul(&Big::one().add(&tolerance.mul(&big(0.85)))).lower()
            }
            Goal::Exact { ceiling, .. } => ceiling.value.lower().mul(&big(1.0 - 1e-15)).lower(),
        }
    }

    fn offer(&mut self, candidate: Candidate) {
        if candidate.value.is_within(1 << 29) && self.best.value.below(&candidate.value) {
            self.best = candidate;
        }
    }

    /// How much the search adds to squared distances in a cell, so that what it counts as inside
    /// a ball is inside by a margin that outlasts the checker's rounding.
    fn margin(&self, start: &Big) -> Big {
        match &self.goal {
            Goal::Digits { tolerance, .. } => {
                start.mul(tolerance).mul(&big(0.01 / self.plan.sketch.dimension.max(1.0)))
            }
            Goal::Exact { .. } => start.scaled(-80),
        }
    }

    fn blur(&self, cell: &mut Cell<Plain>) -> Result<()> {
        if let Stage::Precise(frontier) = &mut cell.frontier {
            let entries: Vec<_> = frontier.entries().iter().collect();
            *frontier = frontier.lowered(&entries, &self.margin(&cell.radii.start).neg())?;
        }
        Ok(())
    }

    fn split_all(&mut self) -> Result<()> {
        let sketch = &self.plan.sketch;
        let coarsest = self
            .open
            .iter()
            .map(|open| open.level.min(frontier_level(&open.cell)))
            .min()
            .unwrap_or(0);
        let stride =
            sketch.level(0.7).min(4 * u64::from(*sketch.levels.iter().min().unwrap_or(&1)));
        let next = (coarsest + 1).min(self.level + sketch.level(LONGEST_STRIDE));
        let round =
            Round { search: self, level: (self.level + stride).max(next), target: self.target() };
        let split: Vec<Vec<Item>> =
            self.open.par_iter().map(|open| round.split(open)).collect::<Result<_>>()?;
        self.level = round.level;

        for (parent, items) in std::mem::take(&mut self.open).into_iter().zip(split) {
            let slot = |item| match item {
                Item::Step(step) => Slot::Step(step),
                Item::Open(open) => {
                    let subtree = self.cover.reserve();
                    self.open.push(Open { subtree, ..*open });
                    Slot::Subtree(subtree)
                }
            };
            let slots = items.into_iter().map(slot).collect();
            self.cover.fill(parent.subtree, slots);
        }
        self.open.sort_by(|a, b| b.bound.hi().total_cmp(a.bound.hi()));
        Ok(())
    }

    fn improve(&mut self) -> Result<()> {
        if matches!(self.goal, Goal::Digits { .. }) {
            let candidates = self.open.par_iter().take(PROMISING).map(|open| {
                // The margin was added at the root, and again where floats took over.
                let blur = self.margin(&open.cell.radii.start).double();
                Candidate::in_cell(self.plan, self.setting, &open.cell, self.level, &blur)
            });
            candidates
                .collect::<Result<Vec<_>>>()?
                .into_iter()
                .flatten()
                .for_each(|candidate| self.offer(candidate));
        }
        Ok(())
    }

    fn close_by_contact(&mut self) -> Result<()> {
        let sketch = &self.plan.sketch;
        let tried = if self.contacts { self.open.len().min(CONTACT_CELLS) } else { 0 };
        let propose = |open: &Open| {
            let radii = &open.cell.radii;
            let ends = [&radii.start, &radii.start.add(&radii.width)]
                .map(|x| sketch.to_sketch(&x.sqrt_of_nonnegative()));
            let proposal = contact::propose(sketch, &open.cell.word, ends.into())?;
            let bound = |rule: &Contact| {
                check::contact::bound(self.setting, &open.cell.word, radii, rule).ok()
            };
            let bounds: Vec<(Big, Contact)> = proposal
                .contacts
                .into_iter()
                .filter_map(|rule| Some((bound(&rule)?, rule)))
                .collect();
            Some((proposal.ball, bounds))
        };
        let proposals: Vec<_> = self.open[..tried].par_iter().map(propose).collect();
        let mut closed = Vec::new();
        for (index, (ball, bounds)) in
            proposals.into_iter().enumerate().filter_map(|(index, found)| Some((index, found?)))
        {
            if let Some((least, _)) = bounds.iter().min_by(|a, b| a.0.hi().total_cmp(b.0.hi())) {
                self.approach(ball, least)?;
            }
            let cell = &self.open[index].cell;
            let closes = |(bound, rule): &(Big, Contact)| match &self.goal {
                Goal::Digits { .. } => bound.at_most(&self.target()),
                Goal::Exact { ceiling, .. } => {
                    check::contact::close(self.setting, &cell.word, &cell.radii, rule, ceiling)
                        .is_ok()
                }
            };
            closed.extend(bounds.into_iter().find(closes).map(|(_, rule)| (index, rule)));
        }
        for (index, rule) in closed.into_iter().rev() {
            self.cover.fill(self.open.remove(index).subtree, vec![Slot::Contact(rule)]);
        }
        self.setting.frame.domain.budget.spend(0)
    }

    /// Offers a ball just inside one with a closed form, whose value should be `bound`.
    fn approach(&mut self, ball: crate::certificate::Exact, bound: &Big) -> Result<()> {
        let Goal::Digits { tolerance, .. } = &self.goal else { return Ok(()) };
        if self.best.exact.is_some() && bound.at_most(&self.target())
            || bound.below(&self.best.value)
        {
            return Ok(());
        }
        let frame = &self.setting.frame;
        let squared = linear::distance_squared(
            &frame.point(&ball.centre)?,
            &frame.point(&ball.touches[0].point)?,
        );
        let radius = squared.sqrt_of_nonnegative().mul(&Big::one().sub(&tolerance.scaled(-5)));
        let level = self.plan.sketch.level(self.plan.gap_bits() + 8.0 - log2(tolerance));
        let candidate =
            Candidate::measure(self.setting, ball.centre.clone(), &radius, level, level)?;
        // It is preferred to a ball without a closed form that is better only within the tolerance.
        if self.best.value.below(&candidate.value) {
            self.best = Candidate { exact: Some(ball), ..candidate };
        } else if self
            .best
            .value
            .at_most(&candidate.value.mul(&Big::one().add(&tolerance.scaled(-3))))
        {
            self.best.exact = Some(ball);
        }
        Ok(())
    }

    /// Closes the open cells with whatever bound they have, and writes the cover into the proof.
    /// Returns the upper bound that the cover shows, and the best ball.
    pub fn wind_up(mut self, proof: &mut Proof) -> Result<(Big, Candidate)> {
        let target = self.target();
        let bound = |open: &Open| {
            let (cell, far_ends) = (&open.cell, open.cell.far_ends()?);
            Ok(at_stage!(&cell.frontier, |frontier| bound_on(
                cell,
                &frontier.staircase(&far_ends),
                &target
            )))
        };
        let bounds: Vec<Big> = self.open.par_iter().map(bound).collect::<Result<_>>()?;
        let ceiling = bounds.iter().fold(target, |a, b| a.max(b)).upper();
        let crude = upper_bound::crude(self.setting).upper();
        let beats_crude = self.level > 0 && ceiling.below(&crude);
        if !self.open.is_empty() && !beats_crude {
            proof.cover.push(Step::Crude);
            return Ok((crude, self.best));
        }
        for open in &self.open {
            self.cover.fill(open.subtree, vec![Slot::Step(Step::CLOSE)]);
        }
        self.cover.write(&self.plan.symmetries, proof);
        Ok((ceiling, self.best))
    }
}

fn frontier_level(cell: &Cell<Plain>) -> u64 {
    at_stage!(&cell.frontier, |frontier| frontier
        .entries()
        .iter()
        .map(|entry| entry.cylinder.level)
        .min())
    .unwrap_or(u64::MAX)
}

/// The largest (power + slope·k) / (inside + mass) on the stairs. It is computed as a multiple of
/// `target`, so that floats hold only the small difference.
fn bound_on<T: Interval>(cell: &Cell<Plain>, stairs: &[Stair<T>], target: &Big) -> Big {
    let lack = T::enclose(&cell.radii.power.div(target).sub(&cell.inside));
    let (rate, inside) = (T::enclose(&cell.radii.slope.div(target)), T::enclose(&cell.inside));
    let excess = |stair: &Stair<T>| {
        lack.add(&rate.mul(&T::integer(stair.end))).sub(&stair.mass).div(&inside.add(&stair.mass))
    };
    let most = stairs.iter().map(excess).reduce(|a, b| a.max(&b)).unwrap_or_else(T::zero);
    target.mul(&Big::one().with_precision(target.precision()).add(&most.to_big()))
}

/// One round: what all cells are split with.
struct Round<'s, 'a> {
    search: &'s Search<'a>,
    level: u64,
    target: Big,
}

impl<'a> Round<'_, 'a> {
    fn split(&self, open: &Open<'a>) -> Result<Vec<Item<'a>>> {
        // The ball may have improved enough since the cell was made.
        if open.bound.below(&self.target)
            && open.cell.doubts(&open.cell.far_ends()?, &self.target).is_empty()
        {
            return Ok(vec![Item::Step(Step::CLOSE)]);
        }
        if frontier_level(&open.cell) >= self.level {
            return self.split_centres(&open.cell, open.level);
        }
        let mut items = vec![Item::Step(Step::Refine(self.level))];
        let cell = open.cell.refine(self.level)?;
        // With many maps, one more sweep is cheap beside the split that it may save.
        let many = self.search.plan.sketch.levels.len() >= MANY_MAPS;
        items.extend(if many {
            self.sweep(&cell, open.level)?
        } else {
            self.split_centres(&cell, open.level)?
        });
        Ok(items)
    }

    fn split_centres(&self, cell: &Cell<'a, Plain>, level: u64) -> Result<Vec<Item<'a>>> {
        if level >= self.level {
            return self.sweep(cell, level);
        }
        let plan = self.search.plan;
        // Distances from a part are off by the square of its offset from the pivot.
        let size = self.fineness(cell) + (self.level - level) as f64 / plan.sketch.levels_per_bit;
        let far_from_pivot = 2.0 * size > self.fineness(cell) - 1.0;
        let part = |letter| {
            let word = cell.word.then(&[letter]);
            match plan
                .symmetries
                .iter()
                .position(|permutation| symmetry::moves_earlier(permutation, &word))
            {
                Some(index) => Ok(vec![Item::Step(Step::Symmetry(index))]),
                None => self.descend(
                    &cell.part(letter)?,
                    level + plan.sketch.piece(letter).level,
                    far_from_pivot,
                ),
            }
        };
        let parts: Vec<_> =
            plan.sketch.letters().into_par_iter().map(part).collect::<Result<_>>()?;
        Ok([Item::Step(Step::Centres)].into_iter().chain(parts.into_iter().flatten()).collect())
    }

    /// Goes on with a part of the centres, first moving the pivot to it if that is asked for.
    fn descend(&self, cell: &Cell<'a, Plain>, level: u64, pivot: bool) -> Result<Vec<Item<'a>>> {
        if !pivot {
            return self.split_centres(cell, level);
        }
        let rest = self.split_centres(&cell.refine(self.level)?, level)?;
        Ok([Item::Step(Step::Refine(self.level))].into_iter().chain(rest).collect())
    }

    /// Closes what it can of the radii, and opens a cell for each run of the rest.
    fn sweep(&self, cell: &Cell<'a, Plain>, level: u64) -> Result<Vec<Item<'a>>> {
        let far_ends = cell.far_ends()?;
        let (runs, bounds): (Vec<_>, Vec<_>) = at_stage!(&cell.frontier, |frontier| {
            let stairs = frontier.staircase(&far_ends);
            let runs = self.runs(cell, cell.doubts_on(&stairs, &self.target));
            let within = |&(from, to): &(i32, i32)| {
                &stairs[stairs.partition_point(|stair| stair.end <= from)
                    ..=stairs.partition_point(|stair| stair.end < to)]
            };
            runs.iter().map(|run| (*run, bound_on(cell, within(run), &self.target))).unzip()
        });
        let reaches = cell.reaches(&far_ends, &runs)?;
        let mut items = vec![Item::Step(Step::Radii(runs.clone()))];
        // A run of a cell that was too wide for its tangent deserves a second sweep with its own.
        let was_too_wide = log2(&cell.radii.width.div(&cell.radii.start)) > self.widest(cell) + 1.0;
        for (run, bound) in runs.into_iter().zip(bounds) {
            let mut cell = cell.narrow(&self.search.setting.frame, &reaches, run)?;
            if was_too_wide && run.1 - run.0 < GRID - GRID / 8 {
                items.extend(self.sweep(&cell, level)?);
                continue;
            }
            if level < self.level {
                items.extend(self.split_centres(&cell, level)?);
                continue;
            }
            if self.floats_suffice(&cell) {
                self.search.blur(&mut cell)?;
                cell = cell.harden(self.search.fast)?;
                items.push(Item::Step(Step::Hardware));
            }
            items.push(Item::Open(Box::new(Open { cell, subtree: 0, level, bound })));
        }
        Ok(items)
    }

    /// The binary logarithm of the size of this round's cylinders over the cell's radius.
    fn fineness(&self, cell: &Cell<Plain>) -> f64 {
        let size = log2(&self.search.setting.geometry.radius)
            - self.level as f64 / self.search.plan.sketch.levels_per_bit;
        size - log2(&cell.radii.start.add(&cell.radii.width)) / 2.0
    }

    /// A tangent over a relative width u is off by about u²/8, which should not pass the fineness.
    /// This is the binary logarithm of that u, which may be far below the range of floats.
    fn widest(&self, cell: &Cell<Plain>) -> f64 {
        (1.5 + self.fineness(cell) / 2.0).min(1.0)
    }

    /// Joins doubts whose frontiers would overlap, and cuts runs too long for one tangent.
    fn runs(&self, cell: &Cell<Plain>, doubts: Vec<(i32, i32)>) -> Vec<(i32, i32)> {
        let spacing = log2(&cell.radii.spacing());
        let fineness = self.fineness(cell);
        let band =
            (2.0 + fineness + log2(&cell.radii.start.add(&cell.radii.width)) - spacing).exp2();
        let mut joined: Vec<(i32, i32)> = Vec::new();
        for (from, to) in doubts {
            match joined.last_mut() {
                Some(last) if f64::from(from - last.1) <= band => last.1 = to,
                _ => joined.push((from, to)),
            }
        }
        let widest = self.widest(cell);
        let at_start = (log2(&cell.radii.start) - spacing + widest).exp2();
        let mut runs = Vec::new();
        for (mut from, to) in joined {
            while from < to {
                let longest =
                    (at_start + f64::from(from) * widest.exp2()).max(f64::from(GRID >> 10));
                let end =
                    if f64::from(to - from) > 1.5 * longest { from + longest as i32 } else { to };
                runs.push((from, end));
                from = end;
            }
        }
        runs
    }

    fn floats_suffice(&self, cell: &Cell<Plain>) -> bool {
        let (Goal::Digits { tolerance, hardware_bits }, Stage::Precise(_)) =
            (&self.search.goal, &cell.frontier)
        else {
            return false;
        };
        let plan = self.search.plan;
        let size = (2.0 * self.fineness(cell))
            .max(self.fineness(cell))
            .max(log2(&cell.radii.width.div(&cell.radii.start)));
        let in_range = plan.sketch.exponent.abs() < 200
            && log2(tolerance) > -400.0
            && plan.sketch.least_ratio > 1e-20;
        in_range && (size - log2(tolerance)) * plan.wrapping() <= *hardware_bits
    }
}
