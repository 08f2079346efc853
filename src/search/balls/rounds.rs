//! Branch and bound in rounds. Each round makes every open cell finer by one generation, then
//! improves the ball. Nothing changes during a round, so threads cannot change the result.

use super::ball::Candidate;
use super::contact::at_corner::Rule;
use super::cover::{Cover, Slot};
use super::goal::Goal;
use super::open::{Move, Open, Replay, Summary};
use super::profiles::{self, Grain, Outlook};
use super::split::{Item, MANY_MAPS, Round};
use super::{demand, runs};
use crate::arithmetic::{Big, Field};
use crate::budget::Budget;
use crate::certificate::{GRID, Proof, Step};
use crate::check::Direction;
use crate::check::Setting;
use crate::check::balls::cell::{Cell, at_stage};
use crate::check::balls::crude;
use crate::check::balls::frontier::Frontier;
use crate::check::balls::profile::Profiles;
use crate::error::{Error, Result};
use crate::limits;
use crate::search::ground::plan::Plan;
use crate::search::pace::Pace;
use crate::sketch::log2;
use rayon::prelude::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

/// A round goes at least about this many bits finer, unless the ratios are near 1.
const SHORTEST_STRIDE: f64 = 0.7;
/// A round goes at most this many bits finer, so that the radii and the ball keep up with tiny ratios.
const LONGEST_STRIDE: f64 = 8.0;
/// A round is done in about this many batches, worst cells first. A stop loses one batch at most.
const BATCHES: usize = 24;
/// A batch has at least this many families of cells, to keep the threads busy.
const SMALLEST_BATCH: usize = 8;
/// These many cells are always kept: making them again would take as much memory.
const FEW_CELLS: usize = 8;
/// The ball is looked for in this many of the most promising cells, and in this share of the rest.
const PROMISING: (usize, usize) = (2, 128);
/// Under tables, a cell with fewer cylinders than this is also probed in the plain way.
const SMALL_FRONTIER: usize = 300;
/// The bounds have come nearer when they have gained this much of a digit.
const PROGRESS: f64 = 0.03;
/// The checker takes about this share of the time that the search took to make the same steps.
const CHECK_SHARE: f64 = 0.9;
/// Settling the ball and checking it take about this many times as long as one probe.
const BALL_PROBES: f64 = 3.0;

pub struct Search<'a> {
    pub(super) plan: &'a Plan,
    pub(super) setting: &'a Setting<'a>,
    pub(super) goal: Goal,
    pub(super) best: Candidate,
    /// Cells of one source stand together, in the order of the tree.
    pub(super) open: Vec<Open<'a>>,
    pub(super) cover: Cover,
    /// The contact rule that is tried.
    pub contacts: Option<Rule>,
    /// Whether only the cylinders that a cell needs are refined.
    pub on_demand: bool,
    /// The bytes that the frontiers of open cells may take.
    pub cache: usize,
    /// The profiles that were last used, and their grain if this round uses them.
    profiles: Option<Profiles>,
    grain: Option<Grain>,
    /// The level that the frontiers have reached.
    level: u64,
    /// The bytes that the open cells of the last round had.
    last_bytes: usize,
    /// The level at which the bounds last came nearer, and their digits then.
    milestone: (u64, f64),
}

impl<'a> Search<'a> {
    pub fn new(plan: &'a Plan, setting: &'a Setting, goal: Goal) -> Result<Self> {
        let best = Candidate::trivial(plan, setting)?;
        let (mut open, mut roots) = (Vec::new(), Vec::new());
        for view in 0..setting.views.typical.len() {
            if let Some(step) = plan.dismissal(view, &[]) {
                roots.push(step);
                continue;
            }
            let cell = goal.blurred(plan, &Cell::whole(setting, view)?)?;
            let (step, bound) = match plan.direction {
                Direction::Upper => (Step::Crude, crude::bound(setting)),
                Direction::Lower => at_stage!(&cell.frontier, |frontier| {
                    let stairs = frontier.staircase(&cell.counted_ends()?, None);
                    (Step::CLOSE, runs::bound(&cell, &stairs, (0, GRID), &best.value))
                }),
            };
            let census = cell.frontier.census();
            let in_use = census.count as f64;
            let summary = Summary { level: 0, bound, census, in_use, is_big: true, worst: None };
            open.push(Open { source: Arc::new(cell), path: Vec::new(), subtree: view, summary });
            roots.push(step);
        }
        let (cover, contacts, cache) = (Cover::new(roots), None, usize::MAX);
        Ok(Self {
            plan,
            setting,
            goal,
            best,
            open,
            cover,
            contacts,
            on_demand: false,
            cache,
            profiles: None,
            grain: None,
            level: 0,
            last_bytes: 0,
            milestone: (0, f64::MIN),
        })
    }

    pub(super) fn budget(&self) -> &'a Budget {
        &self.setting.frame.domain.budget
    }

    /// Runs until every cell is closed, or `goes_on` says no after a round. After an error, what
    /// was done still stands.
    pub fn run(
        &mut self,
        pace: &mut Pace,
        mut goes_on: impl FnMut(&Self, &mut Pace) -> bool,
    ) -> Result<()> {
        pace.allow(self.budget())?;
        if matches!(self.goal, Goal::Digits { .. }) {
            Candidate::seeds(self.plan, self.setting)?
                .into_iter()
                .for_each(|seed| self.offer(seed));
        }
        while !self.open.is_empty() {
            if self.is_stuck() {
                return Err(Error::limit("the cells do not close"));
            }
            self.split_all(pace)?;
            self.improve(pace)?;
            if let Some(rule) = self.contacts {
                pace.allow(self.budget())?;
                self.close_by_contact(rule)?;
            }
            // A better ball may have closed cells. Over a range of a parameter, their bounds are
            // too wide to foretell the checker's sweep.
            if matches!(self.goal, Goal::Digits { .. }) {
                let (direction, target) = (self.plan.direction, self.target());
                self.open.retain(|open| !direction.keeps(&open.summary.bound, &target));
            }
            let digits = self.digits();
            pace.record(digits, self.budget());
            if digits > self.milestone.1 + PROGRESS {
                self.milestone = (self.level, digits);
            }
            if !self.open.is_empty() && !goes_on(self, pace) {
                return Err(Error::limit("it was given up"));
            }
        }
        Ok(())
    }

    /// Whether cells are open that should have closed long ago.
    pub fn is_stuck(&self) -> bool {
        !self.open.is_empty()
            && self.goal.is_hopeless(self.plan, self.level, self.open.len(), self.milestone)
    }

    /// How many cylinders the open cells hold in many-bit intervals.
    pub fn big_cylinders(&self) -> usize {
        let precise = self.open.iter().filter(|open| open.summary.is_big);
        precise.map(|open| open.summary.census.count).sum()
    }

    /// Whether the open cells hold so many more cylinders than they need that this tolerance would
    /// be reached sooner by refining on demand.
    pub fn is_crowded(&self, tolerance: &Big) -> bool {
        let held: usize = self.open.iter().map(|open| open.summary.census.count).sum();
        let in_use: f64 = self.open.iter().map(|open| open.summary.in_use).sum();
        demand::pays(self.plan, held as f64 / in_use, self.level, tolerance)
    }

    pub(super) fn target(&self) -> Big {
        self.goal.target(self.plan, &self.best.value)
    }

    /// The bound that the cover shows as it stands, and whether the crude one is better.
    fn outer_bound(&self) -> (Big, bool) {
        let direction = self.plan.direction;
        let bounds = self.open.iter().map(|open| &open.summary.bound);
        let bound = direction.outer_end(&bounds.fold(self.target(), |a, b| direction.outer(&a, b)));
        match direction {
            Direction::Upper if !self.open.is_empty() => {
                let crude = crude::bound(self.setting).upper();
                if bound.below(&crude) { (bound, false) } else { (crude, true) }
            }
            _ => (bound, false),
        }
    }

    /// The lower and the upper bound so far.
    pub fn bounds(&self) -> (Big, Big) {
        self.plan.direction.ordered(self.best.value.clone(), self.outer_bound().0)
    }

    /// To how many digits they agree.
    pub fn digits(&self) -> f64 {
        let (lower, upper) = self.bounds();
        -log2(&upper.sub(&lower).div(&lower)) * std::f64::consts::LOG10_2
    }

    fn offer(&mut self, candidate: Candidate) {
        let is_better = !self.plan.direction.keeps(&candidate.value, &self.best.value);
        if candidate.value.is_within(1 << 29) && is_better {
            self.best = candidate;
        }
    }

    fn next_level(&self) -> u64 {
        if self.open.iter().any(|open| open.summary.level < self.level) {
            return self.level;
        }
        let sketch = &self.plan.sketch;
        let levels =
            self.open.iter().map(|open| open.summary.level.min(open.summary.census.least_level));
        let next = (levels.min().unwrap_or(0) + 1).min(self.level + sketch.level(LONGEST_STRIDE));
        let finest_map = u64::from(*sketch.levels.iter().min().unwrap_or(&1));
        let level = (self.level + sketch.level(SHORTEST_STRIDE).min(4 * finest_map)).max(next);
        // If all maps have one level, the cylinders will have a multiple of it.
        let is_even = sketch.levels.iter().all(|&other| u64::from(other) == finest_map);
        if is_even && finest_map <= sketch.level(LONGEST_STRIDE) {
            level.next_multiple_of(finest_map)
        } else {
            level
        }
    }

    /// Whether the cells of the coming round should fit into the cache, if they grow as before.
    fn can_keep_cells(&mut self) -> bool {
        let bytes: usize = self.open.iter().map(|open| open.summary.census.bytes).sum();
        let before = std::mem::replace(&mut self.last_bytes, bytes);
        let growth =
            (bytes as f64 / before as f64).clamp(1.0, self.plan.sketch.levels.len() as f64);
        self.open.len() <= FEW_CELLS || bytes as f64 * growth <= self.cache as f64
    }

    /// Takes out the open cells by their sources, the family with the outermost bound last.
    fn take_families(&mut self) -> Vec<Vec<Open<'a>>> {
        let (direction, mut families) = (self.plan.direction, Vec::<(Big, Vec<Open>)>::new());
        for open in std::mem::take(&mut self.open) {
            match families.last_mut() {
                Some((bound, family)) if Arc::ptr_eq(&family[0].source, &open.source) => {
                    *bound = direction.outer(bound, &open.summary.bound);
                    family.push(open);
                }
                _ => families.push((open.summary.bound.clone(), vec![open])),
            }
        }
        families.sort_by(|a, b| direction.order(&b.0, &a.0));
        families.into_iter().map(|(_, family)| family).collect()
    }

    /// Decides on the profiles of the round that goes to `level`.
    fn choose_grain(&mut self, level: u64) {
        let Goal::Digits { tolerance, .. } = &self.goal else { return };
        if tolerance.approximate() > profiles::WIDEST_TOLERANCE {
            return;
        }
        let from = self.open.iter().map(|open| open.summary.level).min().unwrap_or(0);
        let round = Outlook {
            levels: (from, level),
            bits_to_go: -log2(tolerance) - self.digits() * std::f64::consts::LOG2_10,
            last: self.grain,
            cells: self.open.len(),
            cylinders: self.open.iter().map(|open| open.summary.census.count).sum(),
        };
        let grain = Grain::of(self.plan, self.setting, &round).filter(|_| !self.on_demand);
        // The profiles of another grain are of no more use.
        if grain.is_some() && grain != self.grain {
            self.profiles = Some(Profiles::new(self.setting, profiles::SLACK));
        }
        self.grain = grain;
    }

    fn split_all(&mut self, pace: &mut Pace) -> Result<()> {
        let (level, keeps_cells) = (self.next_level(), self.can_keep_cells());
        self.choose_grain(level);
        let mut families = self.take_families();
        let size = (families.len() / BATCHES).max(SMALLEST_BATCH);
        let mut result = Ok(());
        while !families.is_empty() && result.is_ok() {
            let first = families.len().saturating_sub(size);
            result = self.split_batch(&families[first..], (level, keeps_cells), pace);
            families.truncate(if result.is_ok() { first } else { families.len() });
        }
        self.open.extend(families.into_iter().flatten());
        self.level = level;
        result
    }

    fn split_batch(
        &mut self,
        batch: &[Vec<Open<'a>>],
        (level, keeps_cells): (u64, bool),
        pace: &mut Pace,
    ) -> Result<()> {
        pace.allow(self.budget())?;
        let (plan, goal, start) = (self.plan, &self.goal, Instant::now());
        let effort = AtomicU64::new(1);
        // With many maps, the contact rule gets its turn before a cell falls into as many parts.
        let pauses =
            self.contacts.is_some() && plan.sketch.levels.len() >= MANY_MAPS && level > self.level;
        let (target, on_demand) = (self.target(), self.on_demand);
        let profiles = self.profiles.as_ref().zip(self.grain);
        let round =
            Round { plan, goal, level, target, keeps_cells, on_demand, pauses, profiles, effort };
        let replay = Replay::new(plan, goal);
        let split = |open: &Open, cell: &Cell<'a>| round.split(cell, open.summary.level);
        let made: Vec<_> =
            batch.par_iter().map(|family| replay.each(family, &split)).collect::<Result<_>>()?;

        let new_bytes: usize = made.iter().flatten().map(|items| Cover::size_of(items)).sum();
        if self.cover.bytes + new_bytes > limits::CERTIFICATE_BYTES as usize * 7 / 8 {
            return Err(Error::limit("the certificate would pass its size limit"));
        }
        let [fresh, again] = [&round.effort, &replay.effort].map(|x| x.load(Relaxed) as f64);
        pace.accept(CHECK_SHARE * start.elapsed().as_secs_f64() * fresh / (fresh + again))?;
        self.cover.bytes += new_bytes;
        for (parent, items) in batch.iter().flatten().zip(made.into_iter().flatten()) {
            self.graft(parent, items);
        }
        Ok(())
    }

    /// Puts the steps that were made of a cell into the cover, and its open parts on the list.
    fn graft(&mut self, parent: &Open<'a>, items: Vec<Item<'a>>) {
        // The children that are still to come: the length of their parent's path, and their move.
        let (mut path, mut coming, mut slots) = (parent.path.clone(), Vec::new(), Vec::new());
        for item in items {
            if let Some((length, next)) = coming.pop() {
                path.truncate(length);
                path.push(next);
            }
            slots.push(match item {
                Item::Step(step) => {
                    let moves = Move::all_of(&step, self.plan.sketch.levels.len());
                    coming.extend(moves.into_iter().rev().map(|next| (path.len(), next)));
                    Slot::Step(step)
                }
                Item::Open(open) => {
                    let (source, path) = match open.1 {
                        Some(cell) => (Arc::new(cell), Vec::new()),
                        None => (parent.source.clone(), path.clone()),
                    };
                    let subtree = self.cover.reserve();
                    self.open.push(Open { source, path, subtree, summary: open.0 });
                    Slot::Subtree(subtree)
                }
            });
        }
        self.cover.fill(parent.subtree, slots);
    }

    /// The indices of at most `count` open cells, those with the outermost bounds first.
    pub(super) fn worst(&self, count: usize) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.open.len()).collect();
        let bound = |k: &usize| &self.open[*k].summary.bound;
        order.sort_by(|a, b| self.plan.direction.order(bound(a), bound(b)));
        order.truncate(count);
        order
    }

    fn improve(&mut self, pace: &mut Pace) -> Result<()> {
        if !matches!(self.goal, Goal::Digits { .. }) || self.open.is_empty() {
            return Ok(());
        }
        pace.allow(self.budget())?;
        let (replay, start) = (Replay::new(self.plan, &self.goal), Instant::now());
        let probe = |open: &Open, cell: &Cell| {
            // The margin was added at the root, and again where floats took over.
            let blur = self.goal.margin(self.plan, &cell.radii.start).double();
            let tables = self.profiles.as_ref().zip(self.grain).zip(open.summary.worst.as_ref());
            let mut found = match tables {
                Some((profiles, worst)) => {
                    Candidate::at_worst(self.plan, cell, (self.level, worst), profiles, &blur)?
                }
                None => Vec::new(),
            };
            if tables.is_none() || open.summary.census.count < SMALL_FRONTIER {
                found.extend(Candidate::in_cell(
                    self.plan,
                    cell,
                    (self.level, self.open.len()),
                    &blur,
                )?);
            }
            Ok(found)
        };
        let mut worst = self.worst(self.open.len());
        if self.open.iter().any(|open| open.summary.worst.is_some()) {
            worst.retain(|&k| self.open[k].summary.worst.is_some());
        }
        worst.truncate(PROMISING.0 + self.open.len() / PROMISING.1);
        let found = worst.par_iter().map(|&k| replay.each(&self.open[k..=k], &probe));
        let found: Vec<_> = found.collect::<Result<_>>()?;
        pace.ball = BALL_PROBES * start.elapsed().as_secs_f64() / worst.len() as f64;
        found.into_iter().flatten().flatten().for_each(|candidate| self.offer(candidate));
        Ok(())
    }

    /// Writes the cover into the proof. The sweeps that opened the cells that are still open
    /// bound them too. Returns the bound that the cover shows, and the best ball.
    pub fn wind_up(&self, proof: &mut Proof) -> (Big, Candidate) {
        let (bound, is_crude) = self.outer_bound();
        if is_crude {
            proof.cover = vec![Step::Crude; self.setting.views.typical.len()];
        } else {
            self.cover.write(self.plan.permutations(), proof);
        }
        (bound, self.best.clone())
    }
}
