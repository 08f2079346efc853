//! The search for an exact packing measure by the contact rule. A numerical search finds a ball that
//! only touches the rest of the set, and the cover is then made with that ball's value as its bound.

use super::bounds::{self, Attempt};
use super::contact::at_corner::Rule;
use super::demand::Refining;
use super::goal::Goal;
use super::rounds::Search;
use crate::arithmetic::{Big, Domain, Evaluator, Field, Number, Region, linear};
use crate::budget::{Allowance, Budget};
use crate::certificate::{Exact, Proof};
use crate::check::Bound;
use crate::check::balls::attained;
use crate::check::claims::powers;
use crate::error::{Error, Result};
use crate::search::Options;
use crate::search::exact::{GAP_SHARE, STATED_DIGITS, require_narrow, true_cause};
use crate::search::ground::plan::Plan;
use crate::search::pace::Pace;
use crate::sketch::log2;
use crate::system::System;
use std::time::Instant;

/// The digits of the numerical search that finds the ball.
const SCOUT_DIGITS: u32 = 14;

const OTHER_GAP_SHARE: f64 = 0.85;

/// A ball with a closed form that a numerical search found to be the best.
pub struct Scouted {
    pub plan: Plan,
    ball: Exact,
}

impl Scouted {
    /// Searches at the one value of the variable in `point`, if there is a variable.
    pub fn new(system: &System, point: Option<Region>, allowance: &Allowance) -> Result<Self> {
        let domain = Domain { span: point, budget: Budget::new(allowance.clone()) };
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

    /// An exact proof throughout the domain, and an enclosure of its value.
    pub fn cover(&self, system: &System, domain: Domain) -> Result<(Proof, Big)> {
        // Somewhere in a range, a best ball comes to the very end of any one window.
        self.in_window(system, domain.clone(), GAP_SHARE).or_else(|error| {
            match domain.is_family() {
                true => self.in_window(system, domain, OTHER_GAP_SHARE),
                false => Err(error),
            }
        })
    }

    fn in_window(&self, system: &System, domain: Domain, share: f64) -> Result<(Proof, Big)> {
        let (depth, most_cells): (f64, _) =
            if domain.span.is_some() { (40.0, 200) } else { (100.0, 5000) };
        if domain.span.is_some() && Rule::of(system, &self.plan.sketch, &domain).is_none() {
            return Err(Error::limit(
                "the dimension is not shown to be at most 1, which the contact rule needs",
            ));
        }
        let precision = self.plan.precision(if domain.span.is_some() {
            SCOUT_DIGITS
        } else {
            STATED_DIGITS + 5
        });
        let (setting, mut proof) = self.plan.setting(system, domain, precision, share)?;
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
        require_narrow(&value)?;
        // Cylinders far smaller than the uncertainty of the value cannot help.
        let depth = depth.min(3.0 - log2(&value.upper().div(&value.lower()).sub(&Big::one())));
        let bound = Bound { value: value.clone(), exact: Some(exact) };
        let mut search = Search::new(
            &self.plan,
            &setting,
            Goal::Exact { bound, depth, most_cells, in_floats: false },
        )?;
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
        Ok((proof, value))
    }
}

pub fn is_algebraic(system: &System) -> bool {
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
