//! The search for the Hausdorff measure. `docs/architecture.md` tells how it works.

mod diameter;
mod example;
mod flow;
mod forest;
mod network;
mod outline;
mod round;
mod slices;
mod space;

use super::{Options, pace::Pace, plan::Plan};
use crate::arithmetic::{Big, Decimal, Domain, Field};
use crate::budget::Budget;
use crate::certificate::{Pairs, Proof, Views};
use crate::check::{Setting, anchors, case::Case, isometries};
use crate::error::{Error, Result};
use crate::limits;
use crate::sketch::{Rough, Sketch, big, log2};
use crate::system::{Similitude, System};
use example::Example;
use forest::Forest;
use outline::Outline;
use round::Round;
use slices::{Closing, Flow, Slice};
use space::Space;
use std::f64::consts::{LOG2_10, LOG10_2};
use std::sync::Arc;
use std::time::Instant;

/// The work within which a search that was not asked for digits stays: a few seconds.
pub const ENOUGH_WORK: u64 = 200_000_000;
/// The share of the tolerance that the last round aims at. The rest pays for stating the bounds.
const AIM: f64 = 0.98;
/// Floats are used up to this many digits.
const FLOAT_DIGITS: f64 = 7.5;
/// The digits that one round usually adds, and the least that are worth a round.
const STEP: f64 = 0.5;
const LEAST_STEP: f64 = 0.04;
/// A round is planned to use this share of the time, the work or the room that is left.
const PLANNED_SHARE: f64 = 0.7;
/// About how many bytes of steps the checker goes through in a second.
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
}

/// Bounds that the search has reached. None of it is proved yet.
struct State {
    /// The slices of each case of the outline.
    proofs: Vec<Vec<Slice>>,
    best: Arc<Example>,
    lower: Big,
    digits: f64,
    bytes: usize,
}

/// What one round took.
#[derive(Clone, Copy)]
struct Cost {
    digits: f64,
    work: f64,
    seconds: f64,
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
    let (setting, proof) = budget.unlimited(|| plan.setting(system, domain, precision, 1.0))?;
    let views = proof.views.as_ref().ok_or_else(|| Error::limit("the plan has no views"))?;
    let subject = budget.unlimited(|| Subject::new(&setting, &plan.sketch, views, options))?;
    let outline = Outline::new(&setting, &views.symmetries);
    let mut state = budget.unlimited(|| subject.first_state(&outline))?;

    if std::env::var("TRACE").is_ok() { eprintln!("digits cases {}", outline.cases.len()); }
    let goal = f64::from(wanted) - AIM.log10();
    let mut costs: Vec<Cost> = Vec::new();
    let stopped = loop {
        if state.digits >= goal - 0.002 {
            break None;
        }
        let (start, work) = (Instant::now(), budget.effort());
        let digits = next_digits(&state, (goal, plan.sketch.dimension), &costs, (pace, budget));
        let next = digits.and_then(|digits| {
            pace.allow(budget)?;
            subject.round(&outline, &state, digits)
        });
        state = match next {
            Ok(next) if next.bytes as u64 > limits::CERTIFICATE_BYTES * 9 / 10 => break Some(too_long()),
            Ok(next) => next,
            Err(error) => break Some(error),
        };
        let (work, seconds) = ((budget.effort() - work) as f64, start.elapsed().as_secs_f64());
        if std::env::var("TRACE").is_ok() { eprintln!("digits {:.2} work {work:.2e} {seconds:.2}s bytes {} steps {} cases {} [{}, {}] d {} view {:?}", state.digits, state.bytes, outline.filled(&state.proofs).len(), outline.cases.len(), state.lower.approximate(), state.best.value.approximate(), state.best.set.diameter, state.best.set.view); }
        costs.push(Cost { digits: state.digits, work, seconds });
        pace.cover = state.bytes as f64 / CHECKED_BYTES;
        pace.record(state.digits, budget);
        if let Some(progress) = &options.progress {
            progress(&state.lower, &state.best.value, pace.time_left(wanted));
        }
    };

    let is_content = stopped.as_ref().is_some_and(|x| x.cause() == Some(crate::error::Cause::WorkLimit));
    let stated = state.digits.clamp(1.0, wanted.into()) as u32 + 4;
    let nudge = tolerance(state.digits.clamp(2.0, goal.max(2.0)) + 4.0, precision);
    let lower = Decimal::below(&state.lower.mul(&Big::one().sub(&nudge)), stated)?;
    let upper = Decimal::above(&state.best.value, stated)?;
    let (set, cases) = (Some(state.best.set.clone()), Some(outline.filled(&state.proofs)));
    Ok(Found { bounds: (lower, upper), proof: Proof { set, cases, ..proof.clone() }, stopped, is_content })
}

fn too_long() -> Error {
    let most = limits::CERTIFICATE_BYTES >> 20;
    Error::limit(format!("a sharper certificate would pass the limit of {most} MiB"))
}

/// 10^−`digits`.
fn tolerance(digits: f64, precision: u32) -> Big {
    let bits = digits * LOG2_10;
    big((-bits.fract()).exp2()).scaled(-(bits as i32)).with_precision(precision)
}

/// The digits that the next round aims at. The steps grow while digits are cheap, and shrink so
/// that the round fits in what is left. If none fits, the error says what ran out.
fn next_digits(state: &State, (goal, dimension): (f64, f64), costs: &[Cost], (pace, budget): (&Pace, &Budget)) -> Result<f64> {
    let reached = state.digits.max(0.0);
    let [.., before, last] = costs else { return Ok(goal.min(reached + STEP)) };
    // The decimal logarithm of the factor by which a digit multiplies the cost.
    let growth = ((last.work / before.work).log10() / (last.digits - before.digits)).clamp(1e-9, 3.0);
    let step = (0.7 / growth).clamp(STEP, STEP.max(2.0 * (last.digits - before.digits)).min(reached.max(STEP)));
    let step = if dimension > 0.99 { round::knob("STEP", STEP) } else { step };
    let mut step = if reached + 1.3 * step > goal { goal - reached } else { step };
    let work_left = pace.enough_work.map(|enough| enough.saturating_sub(budget.effort()) as f64);
    let factors = [
        (pace.seconds_left().map(|left| left / last.seconds), Error::time_limit()),
        (work_left.map(|left| left / last.work), Error::limit("the fixed amount of work was done").with_cause(crate::error::Cause::WorkLimit)),
        (Some(limits::CERTIFICATE_BYTES as f64 / state.bytes as f64), too_long()),
    ];
    for (factor, error) in factors {
        let affordable = factor.map_or(step, |factor| (PLANNED_SHARE * factor).log10() / growth);
        if affordable < step.min(LEAST_STEP) {
            return Err(error);
        }
        step = step.min(affordable);
    }
    Ok(reached + step)
}

impl<'a> Subject<'a> {
    fn new(setting: &'a Setting<'a>, sketch: &'a Sketch, views: &'a Views, options: &Options) -> Result<Self> {
        let frame = &setting.frame;
        let ratio = &frame.pieces[0].map.ratio;
        let has_one_ratio = frame.pieces.iter().all(|x| x.map.ratio.sub(ratio).holds_zero());
        let are_translates = options.anchors
            && anchors::are_translates(frame)
            && views.copies.iter().all(|copy| copy.from.len() == copy.to.len());
        let symmetries = isometries::maps(frame, &views.symmetries)?;
        Ok(Self { setting, sketch, views, symmetries, has_one_ratio, are_translates })
    }

    /// Bounds that need no search: E itself is a set, and no set has more mass than its view.
    fn first_state(&self, outline: &Outline) -> Result<State> {
        let (setting, alone) = (self.setting, &outline.cases[0]);
        let space = Space::<Big>::new(setting, &[], &[]);
        let forest = Forest::new(&space, alone, alone.d1.clone());
        let best = Example::of((setting, self.sketch), (alone, &forest), vec![true], &big(0.1))?;
        let bottom = Decimal::below(&setting.window.from.mul(&big(1.000001)), 4)?;
        let whole = |case: &Case| {
            let masses = case.copies.iter().map(|&copy| setting.views.copies[copy].mass.clone());
            let forest = "1".repeat(case.copies.len());
            let pairs = Pairs { anchors: 0, unit: Decimal::parse("1")?, forest, list: String::new() };
            let _memory = setting.geometry.budget.lease(0)?;
            let flow = Flow { pairs, mass: crate::arithmetic::linear::sum(masses), _memory };
            Ok(vec![Slice { bottom: bottom.clone(), closing: Closing::Flow(Arc::new(flow)) }])
        };
        Ok(self.state(outline.cases.iter().map(whole).collect::<Result<_>>()?, Arc::new(best)))
    }

    fn state(&self, proofs: Vec<Vec<Slice>>, best: Arc<Example>) -> State {
        let lower = Big::one().div(&slices::density(proofs.iter().flatten(), &self.setting.frame)).lower();
        let digits = -log2(&best.value.div(&lower).sub(&Big::one())) * LOG10_2;
        let bytes = proofs.iter().flatten().map(Slice::bytes).sum::<usize>() + best.set.tree.len();
        State { proofs, best, lower, digits, bytes }
    }

    fn round(&self, outline: &Outline, state: &State, digits: f64) -> Result<State> {
        let Sketch { exponent, least_ratio, dimension, .. } = *self.sketch;
        let tolerance = tolerance(digits, self.setting.frame.precision);
        let (cases, State { proofs, best, .. }) = (&outline.cases, state);
        let (proofs, best) = if digits <= FLOAT_DIGITS && exponent.abs() < 100 && least_ratio > 1e-6 {
            // Anchors must lie at one depth, which pays only where most cylinders go that deep.
            let uses_anchors = self.are_translates && dimension > 0.99;
            Round::<Rough>::new(self, tolerance, uses_anchors).run(cases, proofs, best)?
        } else {
            Round::<Big>::new(self, tolerance, false).run(cases, proofs, best)?
        };
        Ok(self.state(proofs, best))
    }
}
