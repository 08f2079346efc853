//! Proving a formula for every value of a parameter, by cutting its range into short pieces.

use super::exact::{Scouted, stated, true_cause};
use super::{Options, contents, seal};
use crate::arithmetic::{Big, Domain, Number, Span};
use crate::budget::{Allowance, Budget};
use crate::certificate::{Fraction, Proof, Quantity, Range};
use crate::check::claims::powers;
use crate::check::{self, Proved};
use crate::error::{Error, Result};
use crate::system::System;
use rug::Rational;

/// A piece is not cut below this share of the whole range.
const SHORTEST: u32 = 1 << 13;
/// The work after which one piece is given up, and cut.
const MOST_WORK: u64 = 10_000_000;

/// The share of a time limit that the search takes. Its check needs less than the rest.
const TIME_SHARE: f64 = 0.8;

/// What became of a range.
pub struct Outcome {
    /// The longest part on which the claim is proved.
    pub proved: Option<Proved>,
    /// Every part on which the search succeeded, in order.
    pub parts: Vec<Span>,
    /// The limit that stopped the search, or else why the first piece that failed did so.
    pub obstacle: Option<String>,
}

struct Piece {
    span: Span,
    result: Result<(Proof, Big)>,
}

struct Prover<'a> {
    system: &'a System,
    quantity: Quantity,
    claim: &'a Number,
    allowance: Allowance,
    shortest: Rational,
}

/// The system must have been built with `parameter` as its variable.
pub fn prove(
    system: &System,
    parameter: &str,
    span: &Span,
    claim: &Number,
    options: &Options,
) -> Result<Outcome> {
    let allowance = Allowance { work: Some(MOST_WORK), ..options.allowance(Some(TIME_SHARE)) };
    let prover = Prover {
        system,
        quantity: options.quantity,
        claim,
        allowance,
        shortest: Rational::from(&span.1 - &span.0) / SHORTEST,
    };
    let pieces = prover.pieces(span.clone(), 0);
    let failure = pieces.iter().find_map(|piece| piece.result.as_ref().err());
    let obstacle = failure.map(|error| true_cause(error.clone(), &prover.allowance).to_string());
    let runs: Vec<&[Piece]> =
        pieces.split(|piece| piece.result.is_err()).filter(|run| !run.is_empty()).collect();
    let span_of = |run: &[Piece]| (run[0].span.0.clone(), run[run.len() - 1].span.1.clone());
    let longest = runs.iter().max_by_key(|run| span_of(run).1 - span_of(run).0);
    let proved = longest
        .map(|run| seal_run((system, options.quantity), parameter, span, run))
        .transpose()?;
    Ok(Outcome { proved, parts: runs.iter().map(|run| span_of(run)).collect(), obstacle })
}

fn seal_run(
    (system, quantity): (&System, Quantity),
    parameter: &str,
    asked: &Span,
    run: &[Piece],
) -> Result<Proved> {
    let (proofs, values): (Vec<Proof>, Vec<Big>) =
        run.iter().filter_map(|piece| piece.result.clone().ok()).unzip();
    let cuts = [&run[0].span.0].into_iter().chain(run.iter().map(|piece| &piece.span.1));
    let range =
        Range { parameter: parameter.into(), cuts: cuts.cloned().map(Fraction).collect(), proofs };
    let ends = values.iter().map(|value| stated(value, 6)).collect::<Result<Vec<_>>>()?;
    let lower =
        ends.iter().map(|ends| &ends.0).min_by_key(|x| x.value()).unwrap_or(&ends[0].0).clone();
    let upper =
        ends.iter().map(|ends| &ends.1).max_by_key(|x| x.value()).unwrap_or(&ends[0].1).clone();
    let mut contents = crate::certificate::Contents {
        range: Some(range),
        ..contents(system, quantity, (lower, upper), None)
    };
    // The label of a family names the range, and must name no more than is proved.
    let label = |from: &Rational, to: &Rational| format!("{parameter}={from}..{to}");
    let (asked, proved) =
        (label(&asked.0, &asked.1), label(&run[0].span.0, &run[run.len() - 1].span.1));
    contents.system.name = contents.system.name.map(|name| name.replace(&asked, &proved));
    contents.system.parameters.insert(parameter.into(), run[0].span.0.to_string().parse()?);
    seal(contents).map_err(|error| Error::limit(error.to_string()))
}

impl Prover<'_> {
    fn pieces(&self, span: Span, depth: u32) -> Vec<Piece> {
        let (from, to) = &span;
        let length = Rational::from(to - from);
        let middle = middle(&span);
        let scouted = self.scout(&middle);
        let hopeless =
            scouted.is_err() && depth >= 3 && self.scout(from).is_err() && self.scout(to).is_err();
        let result = scouted.and_then(|scouted| self.attempt(&scouted, &span));
        if result.is_ok()
            || hopeless
            || length <= self.shortest
            || Budget::new(self.allowance.clone()).spend(0).is_err()
        {
            return vec![Piece { span, result }];
        }
        let (left, right) = ((from.clone(), middle.clone()), (middle, to.clone()));
        let (mut pieces, rest) =
            rayon::join(|| self.pieces(left, depth + 1), || self.pieces(right, depth + 1));
        pieces.extend(rest);
        pieces
    }

    fn domain(&self, span: Span) -> Domain {
        Domain { span: Some(span), budget: Budget::new(self.allowance.clone()) }
    }

    /// The best ball at one value, if the claim is its closed form there.
    fn scout(&self, point: &Rational) -> Result<Scouted> {
        let place = |error: Error| error.at(format!("at {point}"));
        let scouted = Scouted::new((self.system, self.quantity), Some(point), &self.allowance)
            .map_err(place)?;
        let domain = self.domain((point.clone(), point.clone()));
        let difference = domain.enclose(&crate::arithmetic::Field::sub(
            &scouted.closed_form(self.system)?,
            self.claim,
        ));
        match difference {
            Some(difference) if difference.holds_zero() => Ok(scouted),
            Some(_) => Err(place(Error::limit(
                "the claim is not the value of the ball or the set that the search found",
            ))),
            None => Err(place(Error::limit("the claim is not shown to be defined"))),
        }
    }

    fn attempt(&self, scouted: &Scouted, span: &Span) -> Result<(Proof, Big)> {
        let place = |error: Error| error.at(format!("from {} to {}", span.0, span.1));
        let domain = self.domain(span.clone());
        let (proof, exact, value) = scouted.cover(self.system, domain.clone()).map_err(place)?;
        // The search took the gap and the symmetries from one value of the parameter.
        let (setting, _) = scouted.plan().setting(
            self.system,
            domain.clone(),
            proof.precision,
            super::exact::GAP_SHARE,
        )?;
        check::ground::prove(&setting, check::shape::Ground::of(&proof)?).map_err(place)?;
        if !powers::are_equal(self.system, &domain, self.claim, &exact) {
            return Err(place(Error::limit("the claim is not shown to be the exact value")));
        }
        Ok((proof, value))
    }
}

/// A simple fraction in the middle third. Simple cuts keep certificates short, and land on natural
/// ends such as 1/3.
pub fn middle((from, to): &Span) -> Rational {
    let third = Rational::from(to - from) / 3u32;
    simplest_between(&Rational::from(from + &third), &Rational::from(to - &third))
}

/// The fraction with the least denominator from `low` to `high`, by continued fractions.
fn simplest_between(low: &Rational, high: &Rational) -> Rational {
    let whole = low.clone().ceil();
    if whole <= *high {
        return whole;
    }
    let base = whole - 1u32;
    let rest = simplest_between(
        &Rational::from(high - &base).recip(),
        &Rational::from(low - &base).recip(),
    );
    base + rest.recip()
}
