//! The search with free centres, for S and for the rough bounds on H. `docs/architecture.md` tells
//! how it works.

mod sphere;
mod tree;

pub use sphere::Measured;

use super::Options;
use super::ground::plan::Plan;
use super::no_bound;
use super::pace::Pace;
use crate::arithmetic::{Big, Decimal, Domain, Field, Interval};
use crate::budget::Budget;
use crate::certificate::{Boxes, Proof};
use crate::check::Setting;
use crate::check::boxes::cell::Cell;
use crate::check::boxes::in_space;
use crate::check::boxes::subject::{Shapes, Subject};
use crate::error::{Cause, Error, Result};
use crate::limits;
use crate::sketch::{big, log2};
use crate::system::System;
use sphere::Candidate;
use std::time::Instant;
use tree::{Node, Pass};

/// The squares a side of the grid of lines, in the plane and in space.
const LINES: [u32; 2] = [5, 4];
/// The radius of a cylinder is at most this many times half the side of its box: for balls, for sets
/// in the plane, and for sets in space.
const GRAIN: [f64; 3] = [1.5, 0.8, 1.1];
/// A step that refines makes the cylinders at least this many bits finer.
const STAGE_BITS: f64 = 0.9;
/// A pass splits this share of the open leaves.
const SHARE: f64 = 0.4;
/// The bound that is stated is below that of the tree by this share of the gap, for another checker.
const SLACK: f64 = 0.002;
/// It is below by this share of itself too, since another checker may need larger discs.
const ROUNDING: f64 = 3e-10;
/// The slabs have stalled if twice the work gains less than the first share of the gap. The second
/// counts where the gap of the pairs is less than `CLOSE_RIVAL` times as wide.
const STALLED: [f64; 2] = [0.03, 0.15];
const CLOSE_RIVAL: f64 = 3.0;
/// By this much work, the boxes must be ahead of the pairs.
const RACE_WORK: u64 = 60_000_000;
/// Floats have failed if this many passes leave the lower bound where it was.
const IDLE_PASSES: usize = 12;
/// A ball is polished in this share of the visits so far.
const POLISH_SHARE: f64 = 0.01;
/// After that, the passes do at least this many times its work before the next one.
const POLISH_PAUSE: u64 = 8;
/// The check of a cell takes about this share of the time that the passes spent on it.
const CHECK_SHARE: f64 = 0.9;
/// A pass is planned for this share of the time left. Its leaves may cost twice what the last did.
const TIME_SHARE: f64 = 0.3;
/// The most steps of a tree for H, and for S.
const MOST_STEPS: [usize; 2] = [3_500_000, 25_000_000];

/// Bounds that the search has reached. None of it is proved yet.
#[derive(Clone)]
pub struct Reached {
    pub lower: Big,
    pub boxes: Boxes,
    pub ball: Measured,
}

pub struct Ended {
    pub reached: Reached,
    /// The proof up to its views.
    pub beginning: Proof,
    /// Why it did not reach the digits.
    pub stopped: Option<Error>,
}

/// What is asked of one search.
pub struct Task<'a> {
    pub system: &'a System,
    pub plan: &'a Plan,
    pub shapes: Shapes,
    pub options: &'a Options,
    /// The bounds that pairs have reached. The boxes give up if they do not soon pass the lower one.
    pub rival: Option<(&'a Big, &'a Big)>,
}

impl Reached {
    /// The bounds as decimals, and their proof.
    pub fn written(&self, beginning: &Proof) -> Result<((Decimal, Decimal), Proof)> {
        let digits = digits(&self.lower, &self.ball.value).max(1.0) as u32 + 4;
        let bounds =
            (Decimal::below(&self.lower, digits)?, Decimal::above(&self.ball.value, digits)?);
        let (sphere, boxes) = (Some(self.ball.sphere.clone()), Some(self.boxes.clone()));
        Ok((bounds, Proof { sphere, boxes, ..beginning.clone() }))
    }
}

pub fn digits(lower: &Big, upper: &Big) -> f64 {
    -log2(&upper.div(lower).sub(&Big::one())) * std::f64::consts::LOG10_2
}

pub fn find(task: &Task, budget: &Budget, pace: &mut Pace) -> Result<Ended> {
    let domain = Domain { span: None, budget: budget.clone() };
    let precision = task.plan.precision(20).min(limits::PRECISION);
    let setting = || task.plan.setting(task.system, domain, precision, 1.0);
    let (setting, beginning) = budget.with_grace(setting).map_err(no_bound)?;
    find_in_setting(task, &setting, beginning, pace)
}

/// The same in a given setting, which may be for a piece of a family.
pub fn find_in_setting(
    task: &Task,
    setting: &Setting,
    beginning: Proof,
    pace: &mut Pace,
) -> Result<Ended> {
    let found = in_space!(task.system.space(), find_in(task, setting, &beginning, pace));
    found.map(|(reached, stopped)| Ended { reached, beginning, stopped }).map_err(no_bound)
}

/// The first box, the lines and the levels, and the largest radius of a cylinder at each level.
fn outline(
    Task { plan, shapes, system, .. }: &Task,
    setting: &Setting,
) -> Result<(Boxes, Vec<f64>)> {
    let (space, rho, sketch) = (system.space(), &setting.geometry.radius, &plan.sketch);
    let half = shapes.jung(space, 64).mul_add(&setting.window.to, rho).mul(&big(1.001));
    let lines = match (shapes, space) {
        (Shapes::Balls, _) | (_, 1) => 0,
        (Shapes::Sets, 2 | 3) => LINES[space - 2],
        (Shapes::Sets, _) => 1,
    };
    // With one ratio, the levels are those of whole generations.
    let letter = u64::from(sketch.levels[0]);
    let has_one_ratio = sketch.levels.iter().all(|&level| u64::from(level) == letter);
    let step = match sketch.level(STAGE_BITS) {
        least if has_one_ratio => least.next_multiple_of(letter),
        least => least,
    };
    let levels =
        Vec::from_iter((0..=sketch.level(limits::HALVINGS as f64) / step).map(|k| k * step));
    let first = rho.div(&half).approximate();
    let radii =
        levels.iter().map(|&x| first * (-(x as f64) / sketch.levels_per_bit).exp2()).collect();
    Ok((Boxes { half: Decimal::above(&half, 4)?, lines, levels, tree: String::new() }, radii))
}

fn find_in<const N: usize>(
    task: &Task,
    setting: &Setting,
    beginning: &Proof,
    pace: &mut Pace,
) -> Result<(Reached, Option<Error>)> {
    let (budget, (outline, radii)) = (&setting.frame.domain.budget, outline(task, setting)?);
    let symmetries = beginning.views.as_ref().map_or(&[][..], |views| &views.symmetries);
    let subject =
        budget.with_grace(|| Subject::<N>::new(setting, symmetries, task.shapes, &outline))?;
    let (root, first) = budget.with_grace(|| Node::new(Cell::first(&subject)?))?;
    let ball = budget.with_grace(|| Measured::whole(setting))?;
    let mut search = Search {
        task,
        subject: &subject,
        outline: &outline,
        radii: &radii,
        root,
        ball,
        best: None,
    };
    let stopped = search.run(first, beginning, pace).err();
    Ok((search.reached(), stopped))
}

struct Search<'a, const N: usize> {
    task: &'a Task<'a>,
    subject: &'a Subject<'a, N>,
    outline: &'a Boxes,
    radii: &'a [f64],
    root: Node,
    ball: Measured,
    /// Where that ball is, unless it is the first.
    best: Option<Candidate<N>>,
}

impl<'a, const N: usize> Search<'a, N> {
    /// The best upper bound, in the units of the tree.
    fn upper(&self) -> f64 {
        let upper = self.task.rival.map_or(self.ball.value.clone(), |x| x.1.min(&self.ball.value));
        upper.div(&self.subject.unit).approximate()
    }

    fn gap(&self) -> f64 {
        self.upper() / self.root.least - 1.0
    }

    fn lower(&self) -> Big {
        let slack = SLACK * self.gap().min(1.0) + ROUNDING;
        big(self.root.least * (1.0 - slack)).mul(&self.subject.unit).lower()
    }

    fn reached(&self) -> Reached {
        let mut boxes = self.outline.clone();
        self.root.write(self.root.least, &mut boxes.tree);
        boxes.levels.truncate(self.root.stages(self.root.least) + 1);
        Reached { lower: self.lower(), boxes, ball: self.ball.clone() }
    }

    /// Makes passes until it has the digits. An error says why it has not.
    fn run(&mut self, first: Cell<'a, N>, beginning: &Proof, pace: &mut Pace) -> Result<()> {
        let (budget, wanted) = (&self.subject.discs.budget, self.task.options.wanted_digits());
        let tolerance = (0.98 * 0.1_f64.powi(wanted as i32) - ROUNDING).max(ROUNDING / 2.0);
        let is_rough = matches!(self.task.shapes, Shapes::Sets);
        let grain = GRAIN[if is_rough { 1 + usize::from(N > 2) } else { 0 }];
        let (start, mut seconds) = (budget.effort(), 0.0);
        let (mut history, mut for_each_leaf) = (Vec::new(), (0.0, 0.0));
        let (mut memory, mut next_polish, mut idle) = (budget.lease(0)?, 0, 0);
        while self.gap() > tolerance {
            pace.allow(budget)?;
            let (goal, mut open) = (self.upper() / (1.0 + 0.999 * tolerance), Vec::new());
            self.root.open(goal, 0.0, &mut open);
            let by_time = pace.seconds_left().map(|left| TIME_SHARE * left / for_each_leaf.0);
            let work_left = pace.enough_work.map(|enough| enough.saturating_sub(budget.effort()));
            let by_work = work_left.map(|left| left as f64 / 1.1 / for_each_leaf.1);
            let usual = (SHARE * open.len() as f64).max(8.0);
            let count = by_time.into_iter().chain(by_work).fold(usual, f64::min);
            if count < usual / 50.0 {
                let done =
                    Error::limit("the fixed amount of work was done").with_cause(Cause::WorkLimit);
                return Err(if by_work == Some(count) { done } else { Error::time_limit() });
            }
            let count = (count as usize).max(1).min(open.len());
            let target = match count < open.len() {
                true => open.select_nth_unstable_by(count, f64::total_cmp).1.next_up(),
                false => goal,
            };

            let (work, time, steps) =
                (budget.effort(), Instant::now(), self.root.size(f64::INFINITY).0);
            let least = self.root.least;
            let found = Pass { subject: self.subject, target, radii: self.radii, grain }
                .improve(&mut self.root, first.clone());
            let count = count as f64;
            for_each_leaf =
                (time.elapsed().as_secs_f64() / count, (budget.effort() - work) as f64 / count);
            let (all, needed) = (self.root.size(f64::INFINITY), self.root.size(self.root.least));
            seconds += time.elapsed().as_secs_f64();
            pace.cover = CHECK_SHARE * seconds * needed.1 / all.1;
            idle = if self.root.least > least * (1.0 + 1e-13) { 0 } else { idle + 1 };
            let (found, is_stuck) = (found?, all.0 == steps || idle >= IDLE_PASSES);
            memory.resize(all.0 * 2 * size_of::<Node>())?;

            let work = budget.effort() - start;
            if is_stuck || self.gap() < 2.0 * tolerance || work > next_polish {
                self.polish(found, (POLISH_SHARE * 64.0 * work as f64) as usize)?;
                let cost = budget.effort() - start - work;
                next_polish = work + (work / 2).max(POLISH_PAUSE * cost);
            }
            let (lower, gap) = (self.lower(), self.gap());
            let upper = big(self.upper()).mul(&self.subject.unit);
            pace.record(-gap.log10(), budget);
            pace.offer(digits(&lower, &self.ball.value), || {
                let copy = self.reached().written(beginning)?;
                Ok(Box::new(|_: &System, _: &Plan| Ok(copy)))
            });
            if let Some(progress) = &self.task.options.progress {
                progress(&lower, &upper, pace.time_left(wanted));
            }
            history.push((work, gap));
            let before = history.iter().rev().find(|x| 2 * x.0 <= work).map(|x| x.1);
            let is_slow = |share: f64| before.is_some_and(|x| gap > x * (1.0 - share));
            let rival_gap = self.task.rival.map(|x| upper.div(x.0).approximate() - 1.0);
            let is_close = rival_gap.is_some_and(|rival| rival < CLOSE_RIVAL * gap);
            if gap <= tolerance {
            } else if work > RACE_WORK && self.task.rival.is_some_and(|x| lower.below(x.0)) {
                return Err(Error::limit("pairs do better"));
            } else if is_stuck || gap < ROUNDING {
                return Err(Error::limit("floats give no more digits of this measure"));
            } else if is_rough && work > RACE_WORK && is_slow(STALLED[usize::from(is_close)]) {
                return Err(Error::limit("the slabs give no more"));
            } else if needed.0 * 2 > MOST_STEPS[usize::from(!is_rough)] {
                return Err(Error::limit("a sharper certificate would be too large"));
            }
        }
        Ok(())
    }

    /// Tries a new ball, and the best one again with finer cylinders.
    fn polish(&mut self, found: Option<Candidate<N>>, visits: usize) -> Result<()> {
        let depth = found.map_or(usize::MAX, |x| x.depth);
        let again = self.best.map(|x| Candidate { depth: x.depth.min(depth), ..x });
        for candidate in again.into_iter().chain(found) {
            match candidate.polished((self.subject, self.radii), self.gap(), visits.max(20_000)) {
                Ok((best, ball)) if ball.value.below(&self.ball.value) => {
                    (self.best, self.ball) = (Some(best), ball);
                }
                _ => self.subject.discs.budget.spend(0)?,
            }
        }
        Ok(())
    }
}
