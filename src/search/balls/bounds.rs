//! One search for numerical bounds, from the plan to the contents of a certificate.

use super::ball::Candidate;
use super::contact::at_corner::Rule;
use super::demand::Refining;
use super::goal::Goal;
use super::rounds::Search;
use crate::arithmetic::{Big, Decimal, Domain, Field, Interval};
use crate::certificate::{Exact, Proof};
use crate::check::Setting;
use crate::error::{Error, Result};
use crate::limits;
use crate::search::Options;
use crate::search::ground::plan::Plan;
use crate::search::no_bound;
use crate::search::outlet::Written;
use crate::search::pace::Pace;
use crate::sketch::{big, log2};
use crate::system::System;

/// For each attempt, how many bits below the size of a cell its floats are trusted to resolve.
pub const HARDWARE_BITS: [f64; 3] = [40.0, 20.0, f64::MIN];
/// The open cells may hold frontiers of this many bytes, or this share of the memory limit.
const CACHE: (usize, usize) = (256 << 20, 4);
/// The stated bounds give away these shares of the tolerance, on the ball's side and on the
/// cover's. That leaves room for another checker's rounding.
const NUDGES: (f64, f64) = (0.01, 0.08);
/// A search that is pressed for time has this many times less patience.
const HASTE: usize = 10;
/// Bounds are stated with this many digits more than they share.
const SPARE_DIGITS: u32 = 4;

/// How one search is run.
#[derive(Clone, Copy)]
pub struct Attempt {
    pub digits: u32,
    /// Each later attempt is more careful about rounding.
    pub number: usize,
    pub gap_share: f64,
    pub refining: Refining,
    /// It gives up when it holds this many cylinders in many-bit intervals, and has these many
    /// digits still to go.
    pub patience: Option<(usize, f64)>,
}

/// What a search has found. None of it is proved yet.
pub struct Found {
    pub lower: Decimal,
    pub upper: Decimal,
    pub proof: Proof,
    /// The ball, if it has a closed form.
    pub exact: Option<Exact>,
    pub stopped: Option<Error>,
    /// Whether it ran out of patience.
    pub gave_up: bool,
    /// Whether it ended because refining on demand would be quicker.
    pub is_crowded: bool,
    /// To about how many digits the bounds agree.
    pub digits: f64,
}

impl Found {
    /// The narrower of these bounds and some earlier ones, with the reason why this search stopped.
    pub fn or_better(self, earlier: Option<Self>) -> Self {
        match earlier.filter(|earlier| earlier.digits > self.digits) {
            Some(earlier) => Self { stopped: self.stopped, ..earlier },
            None => self,
        }
    }
}

pub fn find(
    (system, plan): (&System, &Plan),
    domain: Domain,
    options: &Options,
    attempt: Attempt,
    pace: &mut Pace,
) -> Result<Found> {
    let budget = domain.budget.clone();
    // Along a tangent edge, distances differ by the square of the size of the cylinders.
    let on_demand = attempt.refining == Refining::OnDemand;
    let digits = attempt.digits << u32::from(on_demand);
    let precision = (plan.precision(digits) << attempt.number).min(limits::PRECISION);
    let (setting, proof) = budget
        .with_grace(|| plan.setting(system, domain, precision, attempt.gap_share))
        .map_err(no_bound)?;
    let tolerance =
        Big::one().div(&Big::integer(10).with_precision(precision).powi(attempt.digits));
    let hardware_bits = HARDWARE_BITS[attempt.number];
    let goal = Goal::Digits { tolerance: tolerance.clone(), hardware_bits };
    let mut search = budget.with_grace(|| Search::new(plan, &setting, goal)).map_err(no_bound)?;
    search.on_demand = on_demand;
    search.cache = CACHE.0.min(options.memory_limit / CACHE.1);
    if options.contacts && setting.gap.is_some() {
        search.contacts =
            budget.with_grace(|| Rule::of(system, &plan.sketch, &setting.frame.domain));
    }

    let unsettled = |search: &Search| {
        let mut proof = proof.clone();
        let (outer, best) = search.wind_up(&mut proof);
        Unsettled { proof, outer, best, tolerance: tolerance.clone(), attempt }
    };
    let offer = |search: &Search, pace: &mut Pace| {
        if pace.outlet.is_some() {
            pace.offer(search.digits(), || {
                let copy = unsettled(search);
                Ok(Box::new(|system: &System, plan: &Plan| copy.settle_apart(system, plan)))
            });
        }
    };
    offer(&search, pace);
    let (mut gave_up, mut is_crowded) = (false, false);
    let stopped = search.run(pace, |search, pace| {
        offer(search, pace);
        if let Some(progress) = &options.progress {
            let (lower, upper) = search.bounds();
            progress(&lower, &upper, pace.time_left(options.wanted_digits()));
        }
        gave_up = attempt.patience.is_some_and(|(cylinders, digits)| {
            search.big_cylinders() > cylinders / if pace.is_pressed() { HASTE } else { 1 }
                && search.digits() + digits < f64::from(attempt.digits)
        });
        is_crowded = attempt.refining == Refining::UntilCrowded && search.is_crowded(&tolerance);
        !gave_up && !is_crowded
    });
    // A search that is stuck needs more precision, which the next attempt has.
    let is_final = !search.is_stuck() || attempt.number + 1 == HARDWARE_BITS.len();
    let stopped = stopped.err().filter(|_| is_final);

    let unsettled = unsettled(&search);
    drop(search);
    let found = budget.with_grace(|| unsettled.settle(plan, &setting)).map_err(no_bound)?;
    Ok(Found { stopped, gave_up, is_crowded, ..found })
}

/// A proof that has its cover, and the best ball, which has still to be measured for it.
struct Unsettled {
    proof: Proof,
    /// The bound that the cover shows.
    outer: Big,
    best: Candidate,
    tolerance: Big,
    attempt: Attempt,
}

impl Unsettled {
    /// The bounds and their proof, found in a new setting, so that the search's budget pays nothing.
    fn settle_apart(self, system: &System, plan: &Plan) -> Result<Written> {
        let (precision, gap_share) = (self.proof.precision, self.attempt.gap_share);
        let (setting, _) = plan.setting(system, Domain::default(), precision, gap_share)?;
        let Found { lower, upper, proof, .. } = self.settle(plan, &setting)?;
        Ok(((lower, upper), proof))
    }

    fn settle(self, plan: &Plan, setting: &Setting) -> Result<Found> {
        let Self { mut proof, outer, best, tolerance, attempt } = self;
        let (direction, hardware_bits) = (plan.direction, HARDWARE_BITS[attempt.number]);
        let (ball, inner) = best.settle(plan, setting, &tolerance, &outer, hardware_bits)?;
        proof.ball = Some(ball);
        let (lower, upper) = direction.ordered(&inner, &outer);
        let slack = upper.div(lower).sub(&Big::one()).upper();
        let digits = -log2(&slack) * std::f64::consts::LOG10_2;
        let unit = tolerance.hull(&slack.min(&Big::one()).mul(&big(1e-3))).upper();
        let (lower, upper) = direction.ordered(
            direction.moved(&inner, &unit.mul(&big(-NUDGES.0))),
            direction.moved(&outer, &unit.mul(&big(NUDGES.1))),
        );
        let stated = digits.clamp(1.0, attempt.digits.into()) as u32 + SPARE_DIGITS;
        let (lower, upper) = (Decimal::below(&lower, stated)?, Decimal::above(&upper, stated)?);
        let (stopped, gave_up, is_crowded) = (None, false, false);
        Ok(Found { lower, upper, proof, exact: best.exact, stopped, gave_up, is_crowded, digits })
    }
}
