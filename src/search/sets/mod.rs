//! The search for the Hausdorff measure. `docs/architecture.md` tells how it works.

mod diameter;
mod example;
mod flow;
mod forest;
mod grain;
mod network;
mod outline;
mod round;
mod schedule;
mod scout;
mod side;
mod slices;
mod space;
mod walk;

use super::ground::plan::Plan;
use super::no_bound;
use super::pace::Pace;
use super::{Options, boxes};
use crate::arithmetic::{Big, Decimal, Domain, Field, linear};
use crate::budget::{Allowance, Budget};
use crate::certificate::{Pairs, Proof, Views};
use crate::check::Setting;
use crate::check::boxes::subject::Shapes;
use crate::check::ground::isometries;
use crate::check::sets::anchors;
use crate::check::sets::case::Case;
use crate::error::{Cause, Error, Result};
use crate::limits;
use crate::sketch::{Rough, Sketch, big, log2};
use crate::system::{Similitude, System};
use example::{Best, Example, better};
use forest::Forest;
use grain::Grains;
use outline::Outline;
use schedule::{Cost, FLOAT_DIGITS, Schedule};
use slices::{Closing, Flow, Slice};
use space::{Real, Space};
use std::f64::consts::{LOG2_10, LOG10_2};
use std::sync::Arc;
use std::time::Instant;

/// The work within which a search that was not asked for digits stays: a few seconds.
pub const ENOUGH_WORK: u64 = 120_000_000;
/// Pairs get this much work for these digits. If that is too little, boxes and slabs are tried.
const TRIAL_WORK: u64 = 25_000_000;
const TRIAL_DIGITS: f64 = 0.9;
/// The last round aims this many digits past the wanted ones, which pays for stating the bounds.
const SPARE_DIGITS: f64 = 0.01;
/// About how many bytes of steps are written and checked in a second.
const CHECKED_BYTES: f64 = 8e6;

/// What all rounds share.
struct Subject<'a> {
    setting: &'a Setting<'a>,
    sketch: &'a Sketch,
    views: &'a Views,
    /// The maps of the listed symmetries.
    symmetries: Vec<Similitude<Big>>,
    has_one_ratio: bool,
    are_translates: bool,
    /// Whether the dimension is clearly below 1. Then the best set is usually a few whole
    /// cylinders, and depth is cheap.
    is_thin: bool,
    /// Whether the squares of its lengths are far from the ends of `f64`.
    fits_floats: bool,
}

/// Bounds that the search has reached. None of it is proved yet.
struct State {
    /// The slices of each case of the outline.
    proofs: Vec<Vec<Slice>>,
    best: Best,
    lower: Big,
    digits: f64,
    bytes: usize,
    /// Whether no round has been made.
    is_first: bool,
}

pub struct Found {
    pub bounds: (Decimal, Decimal),
    pub proof: Proof,
    pub stopped: Option<Error>,
    /// Whether it stopped because it had done its fixed amount of work.
    pub is_content: bool,
}

pub fn find(
    (system, plan): (&System, &Plan),
    budget: &Budget,
    options: &Options,
    pace: &mut Pace,
) -> Result<Found> {
    let wanted = options.wanted_digits();
    let precision = plan.precision(wanted + 10).min(limits::PRECISION);
    let domain = Domain { span: None, budget: budget.clone() };
    let (setting, beginning) =
        budget.with_grace(|| plan.setting(system, domain, precision, 1.0)).map_err(no_bound)?;
    let views = beginning.views.as_ref().ok_or_else(|| Error::limit("the plan has no views"))?;
    let subject = budget
        .with_grace(|| Subject::new(&setting, &plan.sketch, views, options))
        .map_err(no_bound)?;
    let outline = Outline::new(&setting, &views.symmetries);
    let mut state = subject.first_state(&outline, &beginning)?;

    let goal = f64::from(wanted) + SPARE_DIGITS;
    let mut schedule =
        Schedule { start: state.digits, goal, is_thin: subject.is_thin, costs: Vec::new() };
    let (mut stopped, mut rough) = (None, None);
    let mut may_be_rough = options.boxes;
    let trial = budget.effort() + TRIAL_WORK;
    // The work so far, without that of a round that was cut short, which threads may change.
    let mut done = budget.effort();
    let digits = |state: &State, rough: &Option<boxes::Reached>| {
        let (lower, upper) = state.bounds(rough.as_ref());
        boxes::digits(lower, upper)
    };
    while digits(&state, &rough) < goal - SPARE_DIGITS / 4.0 {
        may_be_rough &= state.digits < TRIAL_DIGITS;
        budget.stop_after(may_be_rough.then_some(trial));
        pace.offer(digits(&state, &rough), || {
            let copy = state.written(&outline, &beginning, wanted, rough.as_ref())?;
            Ok(Box::new(|_: &System, _: &Plan| Ok(copy)))
        });
        let (start, work) = (Instant::now(), budget.effort());
        let work_left = pace.enough_work.map(|enough| enough.saturating_sub(done) as f64);
        let next = schedule.next(state.digits, pace.seconds_left(), work_left).and_then(|digits| {
            pace.allow(budget)?;
            subject.round(&outline, &state, digits)
        });
        match next {
            Ok(next) => state = next,
            // Pairs are too dear for this set, so the rough rules go as far as they can.
            Err(error) if may_be_rough && error.cause() == Some(Cause::WorkLimit) => {
                may_be_rough = false;
                let own =
                    Budget::new(Allowance { work: pace.enough_work, ..pace.allowance(options) });
                let rival = Some((&state.lower, &state.best.value));
                let task = boxes::Task { system, plan, shapes: Shapes::Sets, options, rival };
                let (reached, end) = match boxes::find(&task, &own, pace) {
                    Ok(ended) => (Some(ended.reached), ended.stopped),
                    Err(error) => (None, Some(error)),
                };
                (rough, pace.ball) = (reached, std::mem::take(&mut pace.cover));
                done = trial;
                stopped = end.as_ref().filter(|x| x.cause().is_some()).cloned();
                if stopped.is_some() {
                    break;
                }
                continue;
            }
            Err(error) => {
                stopped = Some(error);
                break;
            }
        }
        let (work, seconds) = ((budget.effort() - work) as f64, start.elapsed().as_secs_f64());
        done += work as u64;
        schedule.costs.push(Cost { digits: state.digits, work, seconds, bytes: state.bytes });
        pace.cover = state.bytes as f64 / CHECKED_BYTES;
        pace.record(state.digits, budget);
        if let Some(progress) = &options.progress {
            let (lower, upper) = state.bounds(rough.as_ref());
            progress(lower, upper, pace.time_left(wanted));
        }
    }

    let is_content = stopped.as_ref().is_some_and(|x| x.cause() == Some(Cause::WorkLimit));
    let (bounds, proof) = state.written(&outline, &beginning, wanted, rough.as_ref())?;
    Ok(Found { bounds, proof, stopped, is_content })
}

/// 10^−`digits`.
fn tolerance(digits: f64, precision: u32) -> Big {
    let bits = digits * LOG2_10;
    big((-bits.fract()).exp2()).scaled(-(bits as i32)).with_precision(precision)
}

impl State {
    /// The better of its own bounds and the `rough` ones.
    fn bounds<'a>(&'a self, rough: Option<&'a boxes::Reached>) -> (&'a Big, &'a Big) {
        let lower = rough.map(|x| &x.lower).filter(|x| self.lower.below(x));
        let upper = rough.map(|x| &x.ball.value).filter(|x| x.below(&self.best.value));
        (lower.unwrap_or(&self.lower), upper.unwrap_or(&self.best.value))
    }

    /// Those bounds as decimals, and their proof.
    fn written(
        &self,
        outline: &Outline,
        beginning: &Proof,
        wanted: u32,
        rough: Option<&boxes::Reached>,
    ) -> Result<((Decimal, Decimal), Proof)> {
        let ((lower, upper), mut proof) = (self.bounds(rough), beginning.clone());
        match rough.filter(|_| self.lower.below(lower)) {
            Some(rough) => proof.boxes = Some(rough.boxes.clone()),
            None => proof.cases = Some(outline.filled(&self.proofs)),
        }
        match rough.filter(|_| upper.below(&self.best.value)) {
            Some(rough) => proof.sphere = Some(rough.ball.sphere.clone()),
            None => proof.set = Some(self.best.set.clone()),
        }
        let digits = boxes::digits(lower, upper).clamp(1.0, wanted.into());
        let nudged = lower.mul(&Big::one().sub(&tolerance(digits + 5.0, beginning.precision)));
        let digits = digits as u32 + 4;
        Ok(((Decimal::below(&nudged, digits)?, Decimal::above(upper, digits)?), proof))
    }
}

impl<'a> Subject<'a> {
    fn new(
        setting: &'a Setting<'a>,
        sketch: &'a Sketch,
        views: &'a Views,
        options: &Options,
    ) -> Result<Self> {
        let frame = &setting.frame;
        let ratio = &frame.pieces[0].map.ratio;
        Ok(Self {
            setting,
            sketch,
            views,
            symmetries: isometries::maps(frame, &views.symmetries)?,
            has_one_ratio: frame.pieces.iter().all(|x| x.map.ratio.sub(ratio).holds_zero()),
            are_translates: options.anchors
                && anchors::are_translates(frame)
                && views.copies.iter().all(|copy| copy.from.len() == copy.to.len()),
            is_thin: sketch.dimension < 0.99,
            fits_floats: sketch.exponent.abs() < 100 && sketch.least_ratio > 1e-6,
        })
    }

    fn enclose(&self, decimal: &Decimal) -> Big {
        decimal.enclose(self.setting.frame.precision)
    }

    /// The two cases that a side makes.
    fn halves(&self, case: Case, t: &Decimal, u: &[Decimal]) -> [Case; 2] {
        case.by_side(u.iter().map(|x| self.enclose(x)).collect(), self.enclose(t), &self.symmetries)
    }

    /// Bounds that need no search: E itself is a set, and no set has more mass than its view.
    fn first_state(&self, outline: &Outline, beginning: &Proof) -> Result<State> {
        let (setting, alone) = (self.setting, &outline.cases[0]);
        let space = Space::<Big>::new(setting, &[], &[]);
        let measured = || {
            let forest = Forest::new(&space, alone, alone.d1.clone())?;
            Example::of(self, (alone, &forest), vec![true], &big(0.1))
        };
        let best =
            setting.geometry.budget.with_grace(measured).or_else(|_| Example::crude(setting))?;
        let whole = |case: &Case| {
            let masses = case.copies.iter().map(|&copy| setting.views.copies[copy].mass.clone());
            let (unit, forest) = (Decimal::parse("1")?, "1".repeat(case.copies.len()));
            let pairs = Pairs { anchors: 0, unit, forest, list: String::new() };
            let _memory = Budget::default().lease(0)?;
            let flow = Arc::new(Flow { pairs, mass: linear::sum(masses), width: 0.0, _memory });
            Ok(vec![Slice { bottom: beginning.window.from.clone(), closing: Closing::Flow(flow) }])
        };
        let proofs = outline.cases.iter().map(whole).collect::<Result<_>>()?;
        Ok(State { is_first: true, ..self.state(proofs, best) })
    }

    fn state(&self, proofs: Vec<Vec<Slice>>, best: Best) -> State {
        let density = slices::density(proofs.iter().flatten(), &self.setting.frame);
        let lower = Big::one().div(&density).lower();
        let digits = -log2(&best.value.div(&lower).sub(&Big::one())) * LOG10_2;
        let bytes = proofs.iter().flatten().map(Slice::bytes).sum::<usize>() + best.set.tree.len();
        State { proofs, best, lower, digits, bytes, is_first: false }
    }

    fn round(&self, outline: &Outline, state: &State, digits: f64) -> Result<State> {
        let ball = if state.is_first { scout::round_set(self, outline)? } else { None };
        let start = (&state.proofs[..], &ball.into_iter().fold(state.best.clone(), better));
        let tolerance = tolerance(digits, self.setting.frame.precision);
        let grains = |uses_anchors, least_quantum| Grains {
            subject: self,
            tolerance,
            uses_anchors,
            least_quantum,
        };
        let (proofs, best) = if digits <= FLOAT_DIGITS && self.fits_floats {
            // Anchors must all lie at one depth, which pays only where many cylinders go that deep.
            let grains = grains(self.are_translates && !self.is_thin, Rough::LEAST_UNIT);
            round::run::<Rough>(&grains, &outline.cases, start)?
        } else {
            round::run::<Big>(&grains(false, Big::LEAST_UNIT), &outline.cases, start)?
        };
        let state = self.state(proofs, best);
        let fits = state.bytes as u64 <= limits::CERTIFICATE_BYTES / 10 * 9;
        fits.then_some(state).ok_or_else(schedule::too_long)
    }
}
