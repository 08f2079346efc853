//! Bounds throughout one piece. They are found at one point, and `widen.rs` then gives their proof
//! the room that the piece needs.

use super::widen::{Needs, Widener};
use super::{Attempt, Failure, Piece, Prover};
use crate::arithmetic::{Big, Field, Number};
use crate::certificate::{FamilyPart, Relation};
use crate::check::{Direction, Proved, proof::Finding};
use crate::error::{Error, Result};
use crate::search::{self, Options};
use crate::sketch::big;
use crate::system::{Expression, System};
use rug::Rational;
use std::sync::{Arc, PoisonError};
use std::time::Instant;

/// To decide an inequality at a point, it is bounded to at most this many digits.
const MOST_DIGITS: u32 = 6;
/// The bounds at the point may use this share of their distance from the claim.
const POINT_SHARE: f64 = 0.5;
/// A claim is far from the measure if they differ by this factor.
const ROOMY: f64 = 1.05;

/// A point at which one ball or set decides the inequality, and the bounds there.
pub type Example = (Vec<Rational>, Arc<Proved>);

impl Piece<'_> {
    fn at_point(&self, x: &Number) -> Option<Big> {
        self.domain.on(self.domain.span.as_ref()?.at_rationals(&self.point)).enclose(x)
    }
}

impl Prover<'_> {
    fn at_point(&self, piece: &Piece, digits: u32) -> Result<Proved> {
        let mut description = self.task.system.description.clone();
        let values = piece.point.iter().map(Expression::of_rational);
        description.parameters.extend(self.task.names.iter().cloned().zip(values));
        let time_limit =
            self.allowance.deadline.map(|end| end.saturating_duration_since(Instant::now()));
        let options = Options {
            time_limit,
            contacts: false,
            boxes: false,
            progress: None,
            keep: None,
            ..self.task.options.clone()
        };
        let made = search::certify(&System::new(description, None)?, &options.digits(digits))?;
        made.stopped.map_or(Ok(made.proved), |reason| Err(Error::limit(reason)))
    }

    /// Bounds at the point that are well clear of the claim, and whether they lie below it.
    fn clear_of(&self, piece: &Piece, claim: &Number, first: u32) -> Result<(Proved, bool)> {
        let value = piece.at_point(claim);
        let value = value.ok_or_else(|| Error::limit("the claim is not shown to be defined"))?;
        for digits in first..=MOST_DIGITS.max(first) {
            let proved = self.at_point(piece, digits)?;
            let contents = &proved.certificate().0;
            let [lower, upper] = [&contents.lower, &contents.upper].map(|x| x.enclose(64));
            let room: Big = upper.sub(&lower).mul(&big(POINT_SHARE));
            if upper.add(&room).below(&value) || value.below(&lower.sub(&room)) {
                return Ok((proved, upper.below(&value)));
            }
        }
        Err(Error::limit(format!(
            "the measure agrees with the claim to about {MOST_DIGITS} digits"
        )))
    }

    /// Whether one digit at the point is far from the claim. Bounds then decide it sooner than formulas,
    /// except at an open end, where they may not exist.
    pub(super) fn is_roomy(&self, piece: &Piece, claim: &Number) -> bool {
        let is_far = |(proved, value): (Proved, Big)| {
            let contents = &proved.certificate().0;
            let [lower, upper] = [&contents.lower, &contents.upper].map(|x| x.enclose(64));
            upper.mul(&big(ROOMY)).below(&value) || value.mul(&big(ROOMY)).below(&lower)
        };
        piece.ranges.iter().all(|range| range.are_open == [false; 2])
            && self.at_point(piece, 1).ok().zip(piece.at_point(claim)).is_some_and(is_far)
    }

    /// Where one ball or set decides the inequality, that of a point near by often serves too.
    fn by_earlier_example(
        &self,
        piece: &Piece,
        claim: &Big,
    ) -> Option<Result<(FamilyPart, Finding)>> {
        let distance = |point: &[Rational]| {
            point
                .iter()
                .zip(&piece.point)
                .map(|(a, b)| Rational::from(a - b).abs())
                .sum::<Rational>()
        };
        let at_point = &*self.examples.iter().min_by_key(|(point, _)| distance(point))?.1;
        let contents = &at_point.certificate().0;
        let needs = |claim: Big| match Direction::of(at_point.quantity()) {
            Direction::Upper => Needs::Above(claim.upper()),
            Direction::Lower => Needs::Below(claim.lower()),
        };
        // It must still have half of its room here, or the pieces would shrink without end.
        let own =
            Direction::of(at_point.quantity()).choose(&contents.lower, &contents.upper).enclose(64);
        let (system, middle) = (
            self.task.system,
            Piece { domain: piece.domain.sample(), point: Vec::new(), ..*piece },
        );
        let widened = |piece: &Piece, needs| {
            let widener = Widener { system, domain: &piece.domain, at_point, needs };
            widener.widened(|proof, bounds| self.checked(piece, proof, bounds))
        };
        widened(&middle, needs(claim.add(&own).scaled(-1))).ok()?;
        Some(widened(piece, needs(claim.clone())))
    }

    pub(super) fn band(
        &self,
        piece: &Piece,
        digits: Option<u32>,
        claim: Option<(Relation, &Number)>,
    ) -> Attempt {
        let bounded = |(_, claim): (Relation, &Number)| {
            piece
                .domain
                .enclose(claim)
                .ok_or_else(|| Error::limit("the claim is not shown to be bounded"))
        };
        if let (None, Some(claim)) = (digits, claim)
            && let Some(checked) = self.by_earlier_example(piece, &bounded(claim)?)
        {
            return self.deciding(piece, checked?, claim);
        }
        let first = digits.map_or(1, |digits| digits + 1);
        let (at_point, is_below) = match claim {
            Some((_, claim)) => self.clear_of(piece, claim, first),
            None => self.at_point(piece, first).map(|proved| (proved, false)),
        }
        .map_err(Failure::AtPoint)?;
        let at_point = Arc::new(at_point);
        let needs = match (digits, claim) {
            (None, Some(claim)) => {
                if is_below == (Direction::of(at_point.quantity()) == Direction::Lower) {
                    let mut new = self.new_examples.lock().unwrap_or_else(PoisonError::into_inner);
                    new.push((piece.point.clone(), at_point.clone()));
                }
                let value = bounded(claim)?;
                if is_below { Needs::Below(value.lower()) } else { Needs::Above(value.upper()) }
            }
            (digits, _) => Needs::Both(0.1f64.powi(digits.unwrap_or(1) as i32)),
        };
        let widener =
            Widener { system: self.task.system, domain: &piece.domain, at_point: &at_point, needs };
        let checked = widener.widened(|proof, bounds| self.checked(piece, proof, bounds))?;
        match claim {
            Some(claim) => self.deciding(piece, checked, claim),
            None => Ok(checked.0),
        }
    }
}
