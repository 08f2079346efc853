//! Exact values for one system.

use super::{Outcome, Source, bounds};
use crate::certificate::Quantity;
use crate::check::Verdict;
use crate::error::{ErrorKind, Result};
use crate::read::Claim;
use crate::report::{closed_form, latex};
use crate::search::{self, Options, exact};
use crate::system::System;
use serde_json::json;
use std::time::{Duration, Instant};

/// When no exact value is proved, `prove` gives bounds instead. Their search stops after this long,
/// unless the user has set a time limit.
const FALLBACK_TIME: Duration = Duration::from_secs(30);

const CLAIM_IS_OPEN: &str =
    "the exact value is proved, but the claim is neither shown to equal it nor refuted";

impl Source {
    /// Proves the exact value of a measure. Where that fails, the outcome has bounds, and its
    /// [`shortfall`](Outcome::shortfall) says why. See [`Source`] for an example.
    pub fn prove(&self, claim: Option<&str>, options: &Options) -> Result<Outcome> {
        let claim = claim.map(Claim::read).transpose()?;
        at_point(&self.system()?, claim.as_ref(), options).map_err(|e| self.place(e))
    }

    /// Proves the claim for every real value of a parameter between two ends. If the
    /// outcome has a [`shortfall`](Outcome::shortfall), its verdict is for less than that range.
    ///
    /// ```
    /// use packcert::{Options, Source, Verdict};
    ///
    /// let (cantor, options) = (Source::read("cantor")?, Options::default());
    /// let outcome = cantor.prove_range("r", ("1/5", "1/4"), "(2(1-r)/r)^s", &options)?;
    /// assert_eq!((outcome.verdict(), outcome.shortfall()), (Some(&Verdict::Proved), None));
    /// # Ok::<(), packcert::Error>(())
    /// ```
    pub fn prove_range(
        &self,
        parameter: &str,
        (from, to): (&str, &str),
        claim: &str,
        options: &Options,
    ) -> Result<Outcome> {
        self.prove_for(&[(parameter, &format!("[{from},{to}]"))], Some(claim), options)
    }
}

pub fn at_point(system: &System, claim: Option<&Claim>, options: &Options) -> Result<Outcome> {
    claim.iter().try_for_each(|claim| bounds::require_defined(claim, system))?;
    claim.iter().try_for_each(|claim| claim.require_about(options.quantity))?;
    let start = Instant::now();
    let options = &options.keeping_claim(claim);
    let (found, secured) =
        search::secure::during(system, options, || exact::prove(system, options));
    let (proved, mut shortfall) = match found {
        Ok(proved) => (proved, None),
        Err(reason) if reason.kind() == ErrorKind::Limit => {
            if let Some(claim) = claim.filter(|claim| claim.relation.is_some()) {
                return without_exact_value(system, claim, &options.after(start));
            }
            let options = options.after(start);
            let options =
                Options { time_limit: options.time_limit.or(Some(FALLBACK_TIME)), ..options };
            (
                secured.or(search::certify(system, &options))?.proved,
                Some(format!("no exact value is proved: {reason}")),
            )
        }
        Err(error) => return Err(error),
    };
    let outcome = Outcome::new(proved, claim)?;
    // A printed value asks for no more than agreement.
    let is_formula = claim.is_some_and(|claim| claim.printed.is_none());
    if is_formula && matches!(outcome.verdict(), Some(Verdict::Consistent { .. })) {
        shortfall.get_or_insert(CLAIM_IS_OPEN.into());
    }
    let mut outcome = Outcome { shortfall, ..outcome };
    if let Some(formula) = closed_form::in_parameters(&outcome.proved) {
        outcome.notes.push(format!(
            "in the parameters this is {formula}, which is proved only at the values above; --for tries a range"
        ));
        outcome.extra["formula"] = json!({ "text": formula, "latex": latex::expression(&formula) });
    }
    Ok(outcome)
}

/// Decides an inequality by the strict rule, or else by bounds.
fn without_exact_value(system: &System, claim: &Claim, options: &Options) -> Result<Outcome> {
    if matches!(options.quantity, Quantity::Packing)
        && let Ok(proved) =
            exact::exceeding(system, &system.value_of(&claim.formula(system)?)?, options)
        && let outcome = Outcome::new(proved, Some(claim))?
        && !matches!(outcome.verdict(), Some(Verdict::Consistent { .. }))
    {
        return Ok(outcome);
    }
    let options =
        Options { time_limit: options.time_limit.or(Some(FALLBACK_TIME)), ..options.clone() };
    bounds::certify(&system.into(), system, Some(claim), &options)
}
