//! Searching for a proof of an exact value.

use super::bounds::{self, Attempt};
use super::contact::Rule;
use super::demand::Refining;
use super::{Options, contents, goal::Goal, pace::Pace, plan::Plan, rounds::Search, seal};
use crate::arithmetic::{Big, Decimal, Domain, Evaluator, Field, Number, linear};
use crate::budget::{Allowance, Budget};
use crate::certificate::{Exact, Proof, Quantity};
use crate::check::{Bound, Proved, attained, powers};
use crate::error::{Error, Result};
use crate::sketch::{big, log2};
use crate::system::System;
use std::time::Instant;

/// The digits to which an exact value is stated.
const STATED_DIGITS: u32 = 30;
/// The digits of the numerical search that finds the ball.
const SCOUT_DIGITS: u32 = 14;
/// The work after which one search gives up: some seconds.
const MOST_WORK: u64 = 100_000_000;
/// The share of a time limit after which it gives up, so that bounds can be given in the rest.
const TIME_SHARE: f64 = 0.5;
/// Over one piece of a range, the enclosure of the value may be this wide, as a ratio.
const WIDEST: f64 = 1.1;
/// A window that ends short of c / r_min keeps its ends away from the balls that nearly tie.
pub const GAP_SHARE: f64 = 0.7;

/// Proves the exact value. An error of the kind `Limit` says why the method does not apply.
pub fn prove(system: &System, options: &Options) -> Result<Proved> {
    match options.quantity {
        Quantity::Packing => {}
        Quantity::Centred | Quantity::Hausdorff => {
            return Err(Error::limit("exact values are proved only for the packing measure"));
        }
    }
    let allowance = Allowance { work: Some(MOST_WORK), ..options.allowance(Some(TIME_SHARE)) };
    let scouted = Scouted::new(system, None, &allowance)?;
    let domain = Domain { span: None, budget: Budget::new(allowance.clone()) };
    let (proof, _, value) =
        scouted.cover(system, domain, 100.0, 5000).map_err(|e| true_cause(e, &allowance))?;
    let (lower, upper) = stated(&value, STATED_DIGITS)?;
    seal(contents(system, Quantity::Packing, (lower, upper), Some(proof)))
        .map_err(|error| Error::limit(error.to_string()))
}

/// Once the time is up or a signal has come, every tie fails. Then that is the cause to report.
pub fn true_cause(error: Error, allowance: &Allowance) -> Error {
    Budget::new(allowance.clone()).spend(0).err().unwrap_or(error)
}

/// Decimals strictly outside the value, so that any checker's rounding stays within them.
pub fn stated(value: &Big, digits: u32) -> Result<(Decimal, Decimal)> {
    let room = value.upper().sub(&value.lower()).add(&value.scaled(-4 * digits as i32));
    Ok((Decimal::below(&value.sub(&room), digits)?, Decimal::above(&value.add(&room), digits)?))
}

/// A ball with a closed form that a numerical search found to be the best.
pub struct Scouted {
    pub plan: Plan,
    ball: Exact,
}

impl Scouted {
    /// Searches at the one value of the variable in `point`, if there is a variable.
    pub fn new(
        system: &System,
        point: Option<&rug::Rational>,
        allowance: &Allowance,
    ) -> Result<Self> {
        let span = point.map(|point| (point.clone(), point.clone()));
        let domain = Domain { span, budget: Budget::new(allowance.clone()) };
        let plan = Plan::separated(system, &domain)?;
        let unlimited = Domain { span: domain.span.clone(), ..Domain::default() };
        if Rule::of(system, &plan.sketch, &unlimited).is_none() {
            let relation = if plan.sketch.dimension > 1.0 + 1e-12 {
                "is above 1"
            } else {
                "is not shown to be at most 1"
            };
            return Err(Error::limit(format!(
                "the dimension s {relation}, and the pieces turn no face to one another that is large enough for a contact rule"
            )));
        }
        let attempt = Attempt {
            digits: SCOUT_DIGITS,
            number: 0,
            gap_share: GAP_SHARE,
            refining: Refining::Evenly,
            patience: None,
        };
        let mut pace = Pace::new(Instant::now(), None);
        let found = bounds::find((system, &plan), domain, &Options::default(), attempt, &mut pace)?;
        match (found.exact, found.stopped) {
            (Some(ball), None) => Ok(Self { plan, ball }),
            (_, Some(reason)) => Err(reason.with_kind(crate::ErrorKind::Limit)),
            (None, None) => Err(true_cause(
                Error::limit("no contact was found at the ball that the search chose"),
                allowance,
            )),
        }
    }

    /// The inverse density of the ball.
    pub fn closed_form(&self, system: &System) -> Result<Number> {
        let (centre, touch) =
            (system.point(&self.ball.centre)?, system.point(&self.ball.touches[0].point)?);
        powers::inverse_density(
            system,
            &linear::distance_squared(&centre, &touch),
            &self.ball.inside,
        )
    }

    /// An exact proof throughout the domain, with its closed form and an enclosure of that.
    pub fn cover(
        &self,
        system: &System,
        domain: Domain,
        depth: f64,
        most_cells: usize,
    ) -> Result<(Proof, Number, Big)> {
        let precision = self.plan.precision(if domain.span.is_some() {
            SCOUT_DIGITS
        } else {
            STATED_DIGITS + 5
        });
        let (setting, mut proof) = self.plan.setting(system, domain, precision, GAP_SHARE)?;
        let undecided = |error: Error| {
            let cause = if is_algebraic(system) {
                "a tie could not be decided"
            } else {
                "the data are not algebraic, so ties cannot be decided"
            };
            Error::limit(format!("{cause} ({error})"))
        };
        let exact = attained::prove(&setting, &self.ball).map_err(undecided)?;
        let value =
            Evaluator::new(precision, setting.frame.domain.span.as_ref()).enclose(&exact)?;
        if value.lower().mul(&big(WIDEST)).below(&value.upper()) {
            return Err(Error::limit("the range is too long for one proof"));
        }
        // Cylinders far smaller than the uncertainty of the value cannot help.
        let depth = depth.min(3.0 - log2(&value.upper().div(&value.lower()).sub(&Big::one())));
        let bound = Bound { value: value.clone(), exact: Some(exact.clone()) };
        let mut search =
            Search::new(&self.plan, &setting, Goal::Exact { bound, depth, most_cells })?;
        search.contacts = Rule::of(system, &self.plan.sketch, &setting.frame.domain);
        search.run(&mut Pace::new(Instant::now(), None), |_, _| true).map_err(
            |error| match search.is_stuck() {
                true if is_algebraic(system) => {
                    Error::limit("no contact was found for some balls that come near the value")
                }
                true => undecided(error),
                false => error,
            },
        )?;
        search.wind_up(&mut proof);
        proof.exact = Some(self.ball.clone());
        Ok((proof, exact, value))
    }
}

fn is_algebraic(system: &System) -> bool {
    use crate::arithmetic::Node;
    let numbers = system.maps.iter().flat_map(|map| {
        map.turn.iter().flat_map(|turn| turn.entries()).chain(&map.point).chain([&map.ratio])
    });
    let (mut waiting, mut seen): (Vec<&Number>, _) =
        (numbers.collect(), std::collections::HashSet::new());
    while let Some(x) = waiting.pop() {
        if matches!(x.node(), Node::PiTimes(_) | Node::Pow | Node::Exp | Node::Log | Node::Cos) {
            return false;
        }
        waiting.extend(x.operands().iter().filter(|x| seen.insert(x.id())));
    }
    true
}
