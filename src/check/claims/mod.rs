//! Lemma "claims": verdicts on a conjectured value.

pub mod logarithms;
pub mod order;
pub mod powers;

use super::{Finding, Proved};
use crate::arithmetic::{Big, Decimal, Domain, Evaluator, Field, Interval, Number, Region};
use crate::budget::{self, Budget};
use crate::certificate::Relation;
use crate::error::{Result, require};
use crate::{limits, text};
use order::{EXACT_BITS, Order};
use rayon::prelude::*;
use rug::Rational;

/// The most bits with which a claim is compared at a cut of a `range`, and at a point of a `family`.
const SAMPLE_BITS: (u32, u32) = (1024, 256);

/// What a certificate says about a conjectured value of the measure.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The claim is proved: to be exactly the measure, or to hold if it is an inequality.
    Proved,
    /// The claim is proved to be false.
    #[non_exhaustive]
    Refuted {
        /// Where the claim lies. An inequality that is refuted by a difference of 0 may be equal instead.
        side: Side,
        /// A decimal that is at most the difference. It is 0 only where an exact rule refutes an
        /// inequality, or the strict rule a value.
        difference: String,
        /// If the certificate is for a range, the value of its parameter at which the claim fails.
        /// Two values are parted by a comma.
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
    let (verdict, _) =
        judge(proved, saved.relation, &claim, proved.certificate.0.format, &proved.budget)?;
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

/// The verdict by the rules of a format, and the first format whose rules give it. With no relation,
/// the claim is that the measure equals the number. Over a range, "proved" is for every value, and
/// "refuted" is for at least one.
pub fn judge(
    proved: &Proved,
    relation: Option<Relation>,
    claim: &Number,
    format: u32,
    budget: &Budget,
) -> Result<(Verdict, u32)> {
    if let Some(relation) = relation {
        return Ok((judge_inequality(proved, relation, claim, budget)?, 4));
    }
    let format_of_proof = |finding: &Finding| {
        let (system, exact) = (&proved.system, finding.exact.as_ref()?);
        let domain = Domain { span: finding.span.clone(), budget: budget.clone() };
        if domain.is_family() || claim.has_extremes() || exact.has_extremes() {
            return Order { system, domain: &domain }.are_equal(claim, exact).then_some(4);
        } else if powers::are_equal(system, &domain, claim, exact) {
            return Some(1);
        }
        let plain = (format >= 2).then(|| logarithms::removed(system, &domain, claim))??;
        powers::are_equal(system, &domain, &plain, exact).then_some(2)
    };
    let formats: Option<Vec<u32>> = proved.findings.par_iter().map(format_of_proof).collect();
    if let Some(formats) = formats {
        return Ok((Verdict::Proved, formats.into_iter().fold(1, u32::max)));
    }
    let verdict = judge_near(proved, claim, &Rational::new(), budget)?;
    let strict = proved.findings.iter().filter(|finding| finding.exceeded.is_some());
    match verdict {
        Verdict::Consistent { .. } => {
            let refuted = refutation(proved, strict, Relation::AtMost, claim, budget)?;
            Ok((refuted.unwrap_or(verdict), 1))
        }
        _ => Ok((verdict, 1)),
    }
}

fn judge_inequality(
    proved: &Proved,
    relation: Relation,
    claim: &Number,
    budget: &Budget,
) -> Result<Verdict> {
    let holds = |finding: &Finding| {
        let domain = Domain { span: finding.span.clone(), budget: budget.clone() };
        finding.shows(&Order { system: &proved.system, domain: &domain }, relation, claim)
    };
    if proved.findings.par_iter().all(holds) {
        return Ok(Verdict::Proved);
    }
    let refuted = refutation(proved, proved.findings.iter(), relation, claim, budget)?;
    budget.spend(0)?;
    Ok(refuted.unwrap_or(Verdict::Consistent { digits: 0 }))
}

/// Looks for a point at which the opposite inequality holds.
fn refutation<'a>(
    proved: &Proved,
    findings: impl Iterator<Item = &'a Finding>,
    relation: Relation,
    claim: &Number,
    budget: &Budget,
) -> Result<Option<Verdict>> {
    for finding in findings {
        for point in finding.samples() {
            let by_intervals = compare(finding, point.as_ref(), (claim, &Rational::new()), budget)?;
            let wrong = if relation.bounds_above() { Side::TooSmall } else { Side::TooLarge };
            let domain = Domain { span: point.clone(), budget: budget.clone() };
            match by_intervals {
                Verdict::Refuted { side, .. } if side == wrong => return Ok(Some(by_intervals)),
                Verdict::Refuted { .. } => {}
                _ if finding.shows(
                    &Order { system: &proved.system, domain: &domain },
                    relation.opposite(),
                    claim,
                ) =>
                {
                    let at = point.as_ref().map(name_of);
                    return Ok(Some(Verdict::Refuted { side: wrong, difference: "0".into(), at }));
                }
                _ => {}
            }
        }
    }
    Ok(None)
}

impl Finding {
    /// Whether it shows that the measure has this relation to the number, throughout the domain of
    /// the order, which must lie in its own.
    pub fn shows(&self, order: &Order, relation: Relation, claim: &Number) -> bool {
        let (exact, is_strict) = (self.exact.iter(), relation.is_strict());
        if relation.bounds_above() {
            [&self.upper.number()]
                .into_iter()
                .chain(exact)
                .any(|x| order.holds(x, claim, is_strict))
        } else {
            self.exceeded.iter().any(|x| order.holds(claim, x, false))
                || [&self.lower.number()]
                    .into_iter()
                    .chain(exact)
                    .any(|x| order.holds(claim, x, is_strict))
        }
    }

    /// The points at which a claim is tested: the corners, and in a family the middle too.
    fn samples(&self) -> Vec<Option<Region>> {
        let Some(region) = &self.span else { return vec![None] };
        let middle = region.middle().filter(|_| region.is_family);
        region.corners().into_iter().chain(middle).map(|x| Some(region.at_rationals(&x))).collect()
    }
}

/// The values of the variables at a rational point.
fn name_of(point: &Region) -> String {
    let values = point.ranges.iter().filter_map(|[end, _]| end.value.as_rational());
    Vec::from_iter(values.map(Rational::to_string)).join(", ")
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
        for point in finding.samples() {
            match compare(finding, point.as_ref(), (claim, error), budget)? {
                Verdict::Consistent { digits } => agreed = agreed.min(digits),
                refuted => return Ok(refuted),
            }
        }
    }
    // Agreement at some points of a range says nothing of the values between them.
    Ok(Verdict::Consistent { digits: if proved.findings[0].span.is_some() { 0 } else { agreed } })
}

/// Compares intervals, with the precision rising until more of it cannot help.
fn compare(
    finding: &Finding,
    point: Option<&Region>,
    (claim, error): (&Number, &Rational),
    budget: &Budget,
) -> Result<Verdict> {
    let most = match point {
        Some(region) if region.is_family => SAMPLE_BITS.1,
        Some(_) => SAMPLE_BITS.0,
        None => EXACT_BITS,
    };
    let most = most.max(finding.precision);
    let mut precision = finding.precision;
    loop {
        budget.spend(claim.size() as u64 * budget::weight(precision) * 4)?;
        let mut evaluator = Evaluator::new(precision, point).paying(budget);
        let measure = match &finding.exact {
            Some(exact) => evaluator.enclose(exact)?,
            None => finding.lower.enclose(precision).hull(&finding.upper.enclose(precision)),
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
                    let at = point.map(name_of);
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
