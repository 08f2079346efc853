//! Theorems for every value of one or two parameters: `prove --for` and `certify --for`.

mod parts;
mod request;

pub use request::{Asked, is_covered};

use super::{Outcome, Source, prove};
use crate::arithmetic::Number;
use crate::certificate::{Contents, Extent, FamilyPart, Proof, Relation};
use crate::check::{Proved, Verdict};
use crate::error::{Error, Result, refuse};
use crate::question::coverage;
use crate::read::Claim;
use crate::report::{
    closed_form::Speller,
    family::{box_json, box_text, closed_range, end},
};
use crate::search::Options;
use crate::search::ranges::{self, Found, Goal, Task, cuts};
use crate::system::Expression;
use request::Request;
use serde_json::json;
use std::time::{Duration, Instant};

/// The digits of a band that is not asked for any.
const BAND_DIGITS: u32 = 2;
/// What is proved so far is checked and saved no more often than this, and in at most one part in
/// this many of the time.
const CHECKPOINTS: (Duration, u32) = (Duration::from_secs(2), 6);
/// The share of a time limit for which the rules of the first three formats are tried.
const FIRST_SHARE: f64 = 0.3;
/// A message names at most this many gaps.
const NAMED_GAPS: usize = 6;

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Formulas,
    Bounds,
}

impl Source {
    /// Proves the exact value for every value of one or two parameters, each given with its range as
    /// in `--for`. With no claim it finds the formulas. If the outcome has a
    /// [`shortfall`](Outcome::shortfall), its parts leave gaps.
    ///
    /// ```
    /// use packcert::{Options, Source};
    ///
    /// let outcome = Source::read("cantor")?.prove_for(&[("r", "0..1/3")], None, &Options::default())?;
    /// assert_eq!(outcome.exact().as_deref(), Some("(2*(1-r)/r)^s"));
    /// assert!(outcome.proved().covers(&[("r", "(0, 1/4]")])?);
    /// # Ok::<(), packcert::Error>(())
    /// ```
    pub fn prove_for(
        &self,
        ranges: &[(&str, &str)],
        claim: Option<&str>,
        options: &Options,
    ) -> Result<Outcome> {
        let claim = claim.map(Claim::read).transpose()?;
        run(self, &request::read(ranges)?, Wanted::Formulas, claim.as_ref(), options)
    }

    /// Proves bounds for every value of one or two parameters, in parts that each have the digits of
    /// the options, or 2. If the claim is an inequality, it cuts until that is decided.
    pub fn certify_for(
        &self,
        ranges: &[(&str, &str)],
        claim: Option<&str>,
        options: &Options,
    ) -> Result<Outcome> {
        let claim = claim.map(Claim::read).transpose()?;
        run(self, &request::read(ranges)?, Wanted::Bounds, claim.as_ref(), options)
    }
}

impl Proved {
    /// Whether the certificate is for every value in these ranges, each given as in `--for`.
    pub fn covers(&self, ranges: &[(&str, &str)]) -> Result<bool> {
        is_covered(self, &request::read(ranges)?).map(|lacking| lacking.is_none())
    }
}

pub use request::read;

/// A claim as the search needs it.
struct Stated<'a> {
    claim: &'a Claim,
    written: Expression,
    value: Number,
}

pub fn run(
    source: &Source,
    asked: &[Asked],
    wanted: Wanted,
    claim: Option<&Claim>,
    options: &Options,
) -> Result<Outcome> {
    let (start, place) = (Instant::now(), |error| source.place(error));
    claim.iter().try_for_each(|claim| claim.require_about(options.quantity))?;
    if let Some(source) = request::at_one_value(source, asked) {
        let system = source.system()?;
        return match wanted {
            Wanted::Formulas => prove::at_point(&system, claim, options).map_err(place),
            Wanted::Bounds => super::bounds::certify(&source, &system, claim, options),
        };
    }
    let request = Request::new(source, asked)?;
    let stated = claim.map(|claim| request.stated(claim)).transpose()?;
    let inequality: Option<(Relation, &Number)> =
        stated.as_ref().and_then(|x| Some((x.claim.relation?, &x.value)));
    let goal = match (wanted, inequality) {
        (Wanted::Formulas, None) => Goal::Formula(stated.as_ref().map(|x| &x.value)),
        (Wanted::Formulas, claim) => Goal::Bounds { digits: None, claim, tries_exact: true },
        (Wanted::Bounds, claim) => {
            let digits = options.digits.or(claim.is_none().then_some(BAND_DIGITS));
            Goal::Bounds { digits, claim, tries_exact: false }
        }
    };
    let run = Run { request: &request, goal, stated: stated.as_ref(), options };
    let earlier =
        parts::worth_keeping(source.earlier_parts(&request.names, options.quantity), goal);
    let plain = earlier.is_empty().then(|| run.in_first_formats()).flatten();
    let (proved, obstacle) = match plain {
        Some(proved) => (Some(proved), None),
        None => Run { options: &options.after(start), ..run }.as_family(earlier)?,
    };
    let obstacle = obstacle.unwrap_or_else(|| "an end of the range is left out".into());
    match proved {
        Some(proved) => outcome(&request, proved, claim, &obstacle),
        None => at_middle(source, &request, (wanted, claim), &obstacle, &options.after(start)),
    }
}

#[derive(Clone, Copy)]
struct Run<'a> {
    request: &'a Request,
    goal: Goal<'a>,
    stated: Option<&'a Stated<'a>>,
    options: &'a Options,
}

impl Run<'_> {
    fn search(
        &self,
        open: Vec<Vec<Extent>>,
        is_family: bool,
        keep: impl FnMut(&[FamilyPart]),
    ) -> Found {
        let Request { system, names, ranges, .. } = self.request;
        let spell = |proof: &Proof, point: &[rug::Rational]| {
            let variables = Vec::from_iter(names.iter().cloned().zip(point.iter().cloned()));
            Speller { system, variables: &variables }.formulas(self.options.quantity, proof)
        };
        let (goal, options) = (self.goal, self.options);
        ranges::prove(
            &Task { system, names, asked: ranges, goal, is_family, options, spell: &spell },
            open,
            keep,
        )
    }

    fn sealed(&self, contents: Contents) -> Result<Proved> {
        let proved = crate::check::seal(contents).map_err(|e| Error::limit(e.to_string()))?;
        match self.stated {
            Some(Stated { claim, written, .. }) => proved.with_claim(claim.relation, written),
            None => Ok(proved),
        }
    }

    /// A certificate that earlier releases read too, if a few pieces by their rules prove all of it.
    fn in_first_formats(&self) -> Option<Proved> {
        let ([range], Goal::Formula(Some(claim))) = (&self.request.ranges[..], self.goal) else {
            return None;
        };
        let is_plain =
            range.are_open == [false; 2] && range.ends.iter().all(|end| end.rational().is_ok());
        (is_plain && !claim.has_extremes()).then_some(())?;
        let time_limit = self.options.time_limit.map(|limit| limit.mul_f64(FIRST_SHARE));
        let run = Run { options: &Options { time_limit, ..self.options.clone() }, ..*self };
        let Found { pieces, obstacle: None } = run.search(vec![vec![range.clone()]], false, |_| {})
        else {
            return None;
        };
        let proved =
            self.sealed(parts::as_range(self.request, self.options.quantity, pieces)?).ok()?;
        (proved.saved_verdict() == Some(&Verdict::Proved)).then_some(proved)
    }

    fn as_family(&self, earlier: Vec<FamilyPart>) -> Result<(Option<Proved>, Option<String>)> {
        let Self { request, options, .. } = *self;
        let formula =
            self.stated.filter(|_| matches!(self.goal, Goal::Formula(_))).map(|x| &x.written);
        let sealed = |pieces: &[FamilyPart]| {
            let named = |x: &FamilyPart| FamilyPart {
                formula: formula.or(x.formula.as_ref()).cloned(),
                ..x.clone()
            };
            let all = Vec::from_iter(earlier.iter().cloned().chain(pieces.iter().map(named)));
            let contents =
                (!all.is_empty()).then(|| parts::as_family(request, options.quantity, all));
            contents.map(|contents| self.sealed(contents?)).transpose()
        };
        let (mut due, mut kept) = (Instant::now() + CHECKPOINTS.0, 0);
        let keep = |pieces: &[FamilyPart]| {
            let Some(keep) =
                options.keep.as_ref().filter(|_| Instant::now() >= due && pieces.len() > kept)
            else {
                return;
            };
            let began = Instant::now();
            sealed(pieces).into_iter().flatten().for_each(|proved| keep(proved));
            (due, kept) =
                (Instant::now() + CHECKPOINTS.0.max(began.elapsed() * CHECKPOINTS.1), pieces.len());
        };
        let done = Vec::from_iter(earlier.iter().map(|part| &part.ranges[..]));
        let open = coverage::gaps(&request.ranges, &done)?
            .into_iter()
            .filter_map(|gap| request.closed(gap));
        let Found { pieces, obstacle } = self.search(open.collect(), true, keep);
        Ok((sealed(&pieces)?, obstacle))
    }
}

fn outcome(
    request: &Request,
    proved: Proved,
    claim: Option<&Claim>,
    obstacle: &str,
) -> Result<Outcome> {
    let family = proved.certificate().0.as_family();
    let only = family.as_deref().and_then(closed_range);
    let only =
        only.map(|(from, to)| format!("only {} = {from}..{to} is proved, and ", request.names[0]));
    let gaps = family.map(|family| family.gaps(&request.ranges)).transpose()?.unwrap_or_default();
    let mut named =
        Vec::from_iter(gaps.iter().take(NAMED_GAPS).map(|gap| box_text(&request.names, gap)));
    named.extend((gaps.len() > NAMED_GAPS).then(|| format!("{} more", gaps.len() - NAMED_GAPS)));
    let share: f64 = gaps.iter().map(|gap| cuts::share(gap, &request.ranges)).sum();
    let is_inequality = claim.is_some_and(|claim| claim.relation.is_some());
    let shortfall = match proved.saved_verdict() {
        Some(Verdict::Refuted { .. }) if is_inequality => None,
        _ if !gaps.is_empty() => Some(format!(
            "{}nothing is proved for {}, which is about {:.2}% of the range ({obstacle})",
            only.unwrap_or_default(),
            named.join("; "),
            (100.0 * share).max(0.01)
        )),
        Some(Verdict::Consistent { .. }) if is_inequality => Some(super::bounds::UNDECIDED.into()),
        _ => None,
    };
    let requested = request.names.iter().zip(&request.ranges).map(|(name, Extent { ends, .. })| {
        json!({ "parameter": name, "from": end(&ends[0]), "to": end(&ends[1]) })
    });
    let requested = match Vec::from_iter(requested) {
        one if one.len() == 1 => one[0].clone(),
        both => both.into(),
    };
    let gaps = Vec::from_iter(gaps.iter().map(|gap| box_json(&request.names, gap)));
    let extra = json!({ "requested": requested, "gaps": gaps });
    Ok(Outcome { shortfall, extra, ..Outcome::new(proved, claim)? })
}

/// Where no part is proved, one value of the parameters may still refute the claim.
fn at_middle(
    source: &Source,
    request: &Request,
    (wanted, claim): (Wanted, Option<&Claim>),
    obstacle: &str,
    options: &Options,
) -> Result<Outcome> {
    let nothing = format!("no part of the range is proved ({obstacle})");
    let Some(claim) = claim.filter(|_| wanted == Wanted::Formulas) else {
        let advice = match wanted {
            Wanted::Formulas => {
                "the best ball or set may change too often for formulas: try a shorter range, or `certify --for`, which gives bounds"
            }
            Wanted::Bounds => "try a shorter range, fewer digits or more time",
        };
        return Err(source.place(Error::limit(nothing).with_advice(advice)));
    };
    let middle =
        request.names.iter().zip(request.ranges.iter().map(|x| cuts::middle(&cuts::span(x))));
    let at =
        middle.clone().fold(source.clone(), |source, (name, x)| source.set(name, &x.to_string()));
    let values = Vec::from_iter(middle.map(|(name, x)| format!("{name} = {x}"))).join(", ");
    let options = Options { keep: None, ..options.clone() };
    let outcome =
        prove::at_point(&at.system()?, Some(claim), &options).map_err(|e| source.place(e))?;
    // A claim that holds at this one value is not what was claimed.
    if outcome.proved.saved_verdict() == Some(&Verdict::Proved) {
        return Err(Error::limit(format!("{nothing}, though the claim holds at {values}")));
    }
    Ok(Outcome {
        shortfall: Some(format!("{nothing}; this result is for {values} alone")),
        ..outcome
    })
}

impl Request {
    fn stated<'a>(&self, claim: &'a Claim) -> Result<Stated<'a>> {
        let Some(written) = claim.to_save(&self.system)? else {
            refuse!("--for: a printed value or an arctangent cannot be proved; sweep can test it");
        };
        let formula =
            crate::question::zero_base::removed(&written, Some(&self.system), &[self.domain()]);
        let value = self.system.value_of(&formula).map_err(|e| e.at("claim"))?;
        Ok(Stated { claim, written: formula, value })
    }
}
