//! Exact values, for one system or for a range of a parameter.

use super::{Outcome, Source, bounds, rational};
use crate::arithmetic::{Domain, Span};
use crate::check::Verdict;
use crate::check::claims::logarithms;
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::limits;
use crate::question::{question_budget, zero_base};
use crate::read::Claim;
use crate::search::{self, Options, exact, ranges};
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

    /// Proves the claim for every real value of a parameter between two rational ends. If the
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
        let span = (rational("--for", from)?, rational("--for", to)?);
        over_range(self, parameter, span, &Claim::read(claim)?, options)
    }
}

pub fn at_point(system: &System, claim: Option<&Claim>, options: &Options) -> Result<Outcome> {
    claim.iter().try_for_each(|claim| bounds::require_defined(claim, system))?;
    let start = Instant::now();
    let options = &options.keeping_claim(claim);
    let (found, secured) =
        search::secure::during(system, options, || exact::prove(system, options));
    let (proved, mut shortfall) = match found {
        Ok(proved) => (proved, None),
        Err(reason) if reason.kind() == ErrorKind::Limit => {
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
    Ok(Outcome { shortfall, ..outcome })
}

pub fn over_range(
    source: &Source,
    name: &str,
    span: Span,
    claim: &Claim,
    options: &Options,
) -> Result<Outcome> {
    if span.0 > span.1 {
        refuse!("--for: the range starts at {}, past its end {}", span.0, span.1);
    }
    let at = |value: &rug::Rational| source.clone().set(name, &value.to_string()).draft();
    let place = |error: Error| source.place(error);
    let draft = at(&span.0)?;
    let name = draft.parameter(name)?;
    if span.0 == span.1 {
        return at_point(&draft.system().map_err(place)?, Some(claim), options);
    }
    let mut description = draft.description(Some((&name, &span))).map_err(place)?;
    if source.is_family() {
        if name != "r" {
            refuse!("--for: only r can run over a range of real numbers in a family");
        }
        if !source.is_labelled() {
            description.name = description.name.map(|label| format!("{}..{}", label, span.1));
        }
    }
    let system = System::new(description, Some(&name)).map_err(place)?;
    let Some(written) = &claim.to_save(&system)? else {
        refuse!("--for: a printed value or an arctangent cannot be proved; sweep can test it");
    };
    let whole = Domain { span: Some(span.clone()), budget: question_budget(limits::WORK, 0) };
    let formula = zero_base::removed(written, Some(&system), std::slice::from_ref(&whole));
    let value = system.value_of(&formula).map_err(|e| e.at("claim"))?;
    // This only guides the search. The checker judges the claim as it is written.
    let value = logarithms::removed(&system, &whole, &value).unwrap_or(value);
    let start = Instant::now();
    let found = ranges::prove(&system, &name, &span, &value, options)?;
    let obstacle = found.obstacle.unwrap_or_default();
    let Some(proved) = found.proved else {
        // One value of the parameter may still refute the claim.
        let middle = ranges::middle(&span);
        let outcome = at_point(
            &at(&middle)?.system().map_err(place)?,
            Some(claim),
            &Options { keep: None, ..options.after(start) },
        )
        .map_err(place)?;
        let shortfall = format!(
            "no part of the range is proved ({obstacle}); this result is for {name} = {middle} alone"
        );
        // A formula that holds at this one value is not what was claimed.
        if outcome.proved.saved_verdict() == Some(&Verdict::Proved) {
            return Err(Error::limit(format!(
                "no part of the range is proved ({obstacle}), though the claim holds at {name} = {middle}"
            )));
        }
        return Ok(Outcome { shortfall: Some(shortfall), ..outcome });
    };
    let parts: Vec<String> = found.parts.iter().map(|(from, to)| format!("{from}..{to}")).collect();
    let shortfall = (found.parts != [span.clone()]).then(|| {
        let cuts = proved
            .certificate()
            .0
            .range
            .iter()
            .flat_map(|range| [range.cuts.first(), range.cuts.last()])
            .flatten();
        let part = cuts.map(|cut| cut.0.to_string()).collect::<Vec<_>>().join("..");
        let others = if parts.len() > 1 {
            format!("; the parts worth a run of their own are {}", parts.join(", "))
        } else {
            String::new()
        };
        format!(
            "only {name} = {part} is proved, not all of {}..{} ({obstacle}){others}",
            span.0, span.1
        )
    });
    let proved = proved.with_claim(written)?;
    let is_open = matches!(proved.saved_verdict(), Some(Verdict::Consistent { .. }));
    let shortfall = shortfall.or(is_open.then(|| CLAIM_IS_OPEN.into()));
    let requested =
        json!({ "parameter": name, "from": span.0.to_string(), "to": span.1.to_string() });
    let extra = json!({ "requested": requested });
    Ok(Outcome { shortfall, extra, ..Outcome::new(proved, Some(claim))? })
}
