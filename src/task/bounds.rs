//! Bounds on a measure, with the verdict on a claim.

use super::{Outcome, Source, touching};
use crate::arithmetic::Domain;
use crate::certificate::Quantity;
use crate::check::Verdict;
use crate::error::{Error, Result};
use crate::limits;
use crate::question::{self, zero_base};
use crate::read::Claim;
use crate::report::{digits, duration};
use crate::search::{self, Options};
use crate::system::System;
use serde_json::json;
use std::time::Instant;

pub const UNDECIDED: &str = "the inequality is neither proved nor refuted";
/// An inequality is tried with at most this many digits, unless more are asked for.
const MOST_DIGITS: u32 = 320;
/// With no time limit, no further digit is tried after a search that took this many seconds.
const PATIENCE: f64 = 20.0;

impl Source {
    /// Proves bounds, as [`certify`](crate::certify) does. A claim is judged, and saved in the
    /// certificate if that can hold it. See [`Outcome`] for an example.
    pub fn certify(&self, claim: Option<&str>, options: &Options) -> Result<Outcome> {
        let (system, claim) = (self.system()?, claim.map(Claim::read).transpose()?);
        claim.iter().try_for_each(|claim| require_defined(claim, &system))?;
        certify(self, &system, claim.as_ref(), options)
    }

    /// Bounds on H, S, C and P, in that order. The limits are for each, and one that fails does not
    /// stop the rest.
    ///
    /// ```
    /// use packcert::{Options, Source};
    ///
    /// let all = Source::read("cantor:r=1/4")?.certify_all(&Options::default().digits(3));
    /// assert!(all[3].as_ref().unwrap().proved().upper().starts_with("2.4"));
    /// # Ok::<(), packcert::Error>(())
    /// ```
    pub fn certify_all(&self, options: &Options) -> Vec<Result<Outcome>> {
        let each = |quantity| Options { quantity, keep: None, ..options.clone() };
        Quantity::ALL.into_iter().map(|quantity| self.certify(None, &each(quantity))).collect()
    }
}

/// As [`Source::certify`], where the caller has already built the system and read the claim.
pub fn certify(
    source: &Source,
    system: &System,
    claim: Option<&Claim>,
    options: &Options,
) -> Result<Outcome> {
    let Some(claim) = claim.filter(|claim| claim.relation.is_some()) else {
        return once(source, system, claim, options);
    };
    claim.require_about(options.quantity)?;
    let (start, mut digits, mut best) = (Instant::now(), options.digits.unwrap_or(1), None);
    loop {
        let began = Instant::now();
        let outcome =
            match (once(source, system, Some(claim), &options.after(start).digits(digits)), best) {
                (Err(error), Some(best)) if error.kind() == crate::ErrorKind::Limit => {
                    return Ok(Outcome {
                        shortfall: Some(format!("{UNDECIDED}: {error}")),
                        ..best
                    });
                }
                (outcome, _) => outcome?,
            };
        let is_open = matches!(outcome.verdict(), Some(Verdict::Consistent { .. }));
        let is_dear = options.time_limit.is_none() && began.elapsed().as_secs_f64() > PATIENCE;
        if !is_open {
            return Ok(Outcome {
                shortfall: outcome.shortfall.filter(|_| options.digits.is_some()),
                ..outcome
            });
        } else if options.digits.is_some()
            || outcome.shortfall.is_some()
            || digits >= MOST_DIGITS
            || is_dear
        {
            let reason = outcome
                .shortfall
                .as_ref()
                .map(|reason| format!(": it {reason}"))
                .unwrap_or_default();
            return Ok(Outcome { shortfall: Some(format!("{UNDECIDED}{reason}")), ..outcome });
        }
        // Where digits are cheap, they are taken by the handful.
        digits = if digits < 10 { digits + 1 } else { 2 * digits };
        best = Some(outcome);
    }
}

fn once(
    source: &Source,
    system: &System,
    claim: Option<&Claim>,
    options: &Options,
) -> Result<Outcome> {
    let start = Instant::now();
    let made =
        search::certify(system, &options.keeping_claim(claim)).map_err(|e| source.place(e))?;
    let visits = json!({ "search": made.visits, "check": made.proved.budget().visits() });
    let stopped = made.stopped.as_ref().map(|reason| {
        format!(
            "stopped short of {}, because {reason}; the bounds are proved",
            digits(options.wanted_digits())
        )
    });
    let (mut extra, mut notes) = (json!({ "cylinders": visits }), Vec::new());
    if made.is_content {
        let cost = made.growth.map(|factor| (factor, factor * start.elapsed().as_secs_f64()));
        let forecast = cost.map_or(
            "each further digit may cost 30 times the last or more".into(),
            |(factor, seconds)| {
                format!(
                    "one more digit would take about {factor:.0} times as long, or {}",
                    duration(seconds)
                )
            },
        );
        let reason = match options.quantity {
            Quantity::Hausdorff | Quantity::Spherical => "no digits were asked for",
            Quantity::Packing | Quantity::Centred if touching::is_proved(&made.proved) => {
                "the pieces touch"
            }
            Quantity::Packing | Quantity::Centred => "the pieces touch, or nearly",
        };
        notes.push(format!("{reason}, so the search stopped after a fixed amount of work; {forecast}. Ask with --digits N"));
        extra["next_digit"] = json!(cost.map(
            |(factor, seconds)| json!({ "factor": factor.round(), "seconds": seconds.round() })
        ));
    }
    let outcome = Outcome::new(made.proved, claim)?;
    notes.extend_from_slice(&outcome.notes);
    Ok(Outcome { shortfall: stopped, notes, extra, ..outcome })
}

/// Finds out before a search that a claim is not shown to be defined for the system.
pub fn require_defined(claim: &Claim, system: &System) -> Result<()> {
    let claim = &claim.formula(system)?;
    let require = || {
        let domain = Domain { span: None, budget: question::question_budget(limits::WORK, 0) };
        let claim = zero_base::removed(claim, Some(system), std::slice::from_ref(&domain));
        let value = system.value_of(&claim)?;
        if domain.enclose(&value).is_none() {
            let mut evaluator = domain.evaluator(4096);
            evaluator.enclose(&value).map_err(|e| evaluator.explain(e))?;
        }
        Ok(())
    };
    require().map_err(|e: Error| e.at("claim"))
}
