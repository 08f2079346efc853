//! Lemma "claims": verdicts on a conjectured value.

pub mod logarithms;
pub mod powers;

use super::{Finding, Proved};
use crate::arithmetic::{Big, Decimal, Domain, Evaluator, Field, Interval, Number, Span};
use crate::budget::{self, Budget};
use crate::error::{Result, require};
use crate::{limits, text};
use rug::Rational;

/// An exact value is compared with a claim to at least this many bits, about 4900 digits.
const EXACT_BITS: u32 = 1 << 14;

/// What a certificate says about a conjectured value of the measure.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The claim is proved to be exactly the measure.
    Proved,
    /// The claim is proved to differ from the measure.
    #[non_exhaustive]
    Refuted {
        /// Where the claim lies.
        side: Side,
        /// A positive decimal that is at most the difference.
        difference: String,
        /// If the certificate is for a range, the value of its parameter at which the claim fails.
        at: Option<String>,
    },
    /// The claim is not refuted. This is evidence, and no proof.
    #[non_exhaustive]
    Consistent {
        /// The relative difference is at most 10^−digits, unless this is 0.
        digits: u32,
    },
}

/// On which side of the measure a refuted claim lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The claim is less than the measure.
    TooSmall,
    /// The claim is greater than the measure.
    TooLarge,
}

impl Verdict {
    /// The word for it in certificates and in JSON.
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Refuted { .. } => "refuted",
            Self::Consistent { .. } => "consistent",
        }
    }
}

/// Checks the claim that the certificate holds against the verdict saved with it.
pub fn check_saved(proved: &Proved) -> Result<Option<Verdict>> {
    let Some(saved) = &proved.certificate.0.claim else { return Ok(None) };
    let claim = proved.system.value_of(&saved.expression)?;
    let (verdict, _) = judge(proved, &claim, proved.certificate.0.format, &proved.budget)?;
    // A later checker may prove what an earlier one left open.
    let holds = saved.verdict == verdict.name()
        || saved.verdict == "consistent" && verdict == Verdict::Proved;
    require!(
        holds,
        "the saved verdict is {}, but the claim is {}",
        text::quote(&saved.verdict),
        verdict.name()
    );
    Ok(Some(verdict))
}

/// The verdict by the rules of a format, and the first format whose rules give it.
/// Over a range, "proved" is for every value, and "refuted" is for at least one of the cuts.
pub fn judge(
    proved: &Proved,
    claim: &Number,
    format: u32,
    budget: &Budget,
) -> Result<(Verdict, u32)> {
    let format_of_proof = |finding: &Finding| {
        let (system, exact) = (&proved.system, finding.exact.as_ref()?);
        let domain = Domain { span: finding.span.clone(), budget: budget.clone() };
        if powers::are_equal(system, &domain, claim, exact) {
            return Some(1);
        }
        let plain = (format >= 2).then(|| logarithms::removed(system, &domain, claim))??;
        powers::are_equal(system, &domain, &plain, exact).then_some(2)
    };
    match proved
        .findings
        .iter()
        .try_fold(1, |least, finding| Some(format_of_proof(finding)?.max(least)))
    {
        Some(least) => Ok((Verdict::Proved, least)),
        None => Ok((judge_near(proved, claim, &Rational::new(), budget)?, 1)),
    }
}

/// The verdict that intervals give on all numbers within `error` of the claim. It is refuted only
/// if each of them is.
pub fn judge_near(
    proved: &Proved,
    claim: &Number,
    error: &Rational,
    budget: &Budget,
) -> Result<Verdict> {
    let mut agreed = u32::MAX;
    for finding in &proved.findings {
        let ends = match &finding.span {
            Some((from, to)) => [from, to].map(|end| Some((end.clone(), end.clone()))).to_vec(),
            None => vec![None],
        };
        for end in ends {
            match compare(proved, finding, end.as_ref(), (claim, error), budget)? {
                Verdict::Consistent { digits } => agreed = agreed.min(digits),
                refuted => return Ok(refuted),
            }
        }
    }
    // Agreement at the cuts of a range says nothing of the values between them.
    Ok(Verdict::Consistent { digits: if proved.findings[0].span.is_some() { 0 } else { agreed } })
}

/// Compares intervals, with the precision rising until more of it cannot help.
fn compare(
    proved: &Proved,
    finding: &Finding,
    point: Option<&Span>,
    (claim, error): (&Number, &Rational),
    budget: &Budget,
) -> Result<Verdict> {
    let contents = &proved.certificate.0;
    let most = if point.is_some() { 1024 } else { EXACT_BITS }.max(finding.precision);
    let mut precision = finding.precision;
    loop {
        budget.spend(claim.size() as u64 * budget::weight(precision) * 4)?;
        let mut evaluator = Evaluator::new(precision, point).paying(budget);
        let measure = match &finding.exact {
            Some(exact) => evaluator.enclose(exact)?,
            None => contents.lower.enclose(precision).hull(&contents.upper.enclose(precision)),
        };
        match evaluator.enclose(claim) {
            Ok(value) => {
                let error = Big::rational(error, precision);
                let excess = value.sub(&measure).add(&error.hull(&error.neg()));
                let width = |x: &Big| x.upper().sub(&x.lower());
                let is_sharp =
                    finding.exact.is_none() && width(&value).scaled(32).at_most(&width(&measure));
                if !excess.holds_zero() {
                    let side = if excess.is_positive() { Side::TooLarge } else { Side::TooSmall };
                    let difference = Decimal::below(&excess.abs(), 3)?.into();
                    let at = point.map(|(value, _)| value.to_string());
                    return Ok(Verdict::Refuted { side, difference, at });
                } else if is_sharp || precision >= most {
                    return Ok(Verdict::Consistent {
                        digits: agreeing_digits(&excess.abs().div(&measure), precision),
                    });
                }
            }
            Err(error) if precision >= most.min(4096) => return Err(evaluator.explain(error)),
            Err(_) => {}
        }
        precision = (2 * precision).min(most).min(limits::PRECISION);
    }
}

/// A number n ≥ 0 with `relative` ≤ 10^−n, or 0 if there is none.
pub fn agreeing_digits(relative: &Big, precision: u32) -> u32 {
    let floor = Big::one().scaled(-(precision as i32));
    let logarithm = relative.max(&floor).upper().ln().div(&Big::integer(10).ln());
    logarithm.neg().floor().max(0) as u32
}
