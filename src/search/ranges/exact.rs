//! An exact value throughout one piece. The best figure is found at one point, and then proved on
//! the whole piece. If that fails, those of the corners join it.

use super::{Attempt, Failure, Goal, Piece, Prover};
use crate::arithmetic::{Field, Number};
use crate::budget::Allowance;
use crate::certificate::{FamilyPart, Quantity, Relation};
use crate::check::claims::{logarithms, order::Order, powers};
use crate::check::ground::dimension;
use crate::check::proof::Finding;
use crate::error::{Error, Result};
use crate::search::chords::strict;
use crate::search::exact::{Scouted, outside, stated};
use rug::Rational;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

/// The digits of the bounds that go with a formula.
const DIGITS: u32 = 6;
/// A scout that fails counts as this much work, and one that succeeds as this much.
const SCOUT_WORK: [u64; 2] = [4_000_000, 200_000];

/// What was found at the corners, which neighbouring pieces share.
#[derive(Default)]
pub struct Scouts(Mutex<HashMap<Vec<Rational>, Result<Arc<Scouted>>>>);

impl Prover<'_> {
    fn scout(&self, piece: &Piece, point: &[Rational]) -> Result<Arc<Scouted>> {
        let (system, quantity) = (self.task.system, self.task.options.quantity);
        let region = piece.domain.span.as_ref().map(|region| region.at_rationals(point));
        let allowance: &Allowance = &self.allowance;
        let scouted = match quantity {
            Quantity::Packing if !dimension::is_at_most_one(system, &piece.domain) => {
                Scouted::by_cells(system, region.clone(), allowance)
            }
            _ => Scouted::new((system, quantity), region.clone(), allowance),
        };
        self.work.fetch_add(
            SCOUT_WORK[usize::from(scouted.is_ok())],
            std::sync::atomic::Ordering::Relaxed,
        );
        let scouted = scouted?;
        if let (Goal::Formula(Some(claim)), Some(region)) = (self.task.goal, region) {
            match piece.domain.on(region).enclose(&scouted.closed_form(system)?.sub(claim)) {
                Some(difference) if difference.holds_zero() => {}
                Some(_) => {
                    return Err(Error::limit(
                        "the claim is not the value of the ball or the set that the search found",
                    ));
                }
                None => return Err(Error::limit("the claim is not shown to be defined")),
            }
        }
        Ok(Arc::new(scouted))
    }

    fn at_corners(&self, piece: &Piece) -> Vec<Arc<Scouted>> {
        let corners = piece.domain.span.iter().flat_map(|region| region.corners());
        // Two figures may change places at a corner of a box. Just outside it, the other is seen.
        let corners = corners.map(|corner| match corner.len() {
            1 => corner,
            _ => corner
                .iter()
                .zip(&piece.point)
                .map(|(x, m)| Rational::from(x - m) / 64u32 + x)
                .collect(),
        });
        let known = || self.scouts.0.lock().unwrap_or_else(PoisonError::into_inner);
        let at = |corner: Vec<Rational>| {
            let found = known().get(&corner).cloned();
            let found = found.unwrap_or_else(|| self.scout(piece, &corner));
            known().insert(corner, found.clone());
            found.ok()
        };
        corners.filter_map(at).collect()
    }

    /// Whether anything may be proved of a piece at whose middle nothing was.
    pub(super) fn has_hope(&self, piece: &Piece) -> bool {
        matches!(self.task.goal, Goal::Formula(_)) && !self.at_corners(piece).is_empty()
    }

    fn exact(&self, piece: &Piece) -> std::result::Result<(FamilyPart, Finding), Failure> {
        let (system, domain) = (self.task.system, &piece.domain);
        let scouted = self.scout(piece, &piece.point).map_err(Failure::AtPoint)?;
        let (proof, value) = scouted.cover(system, domain, &[]).or_else(|error| {
            if !self.task.is_family || matches!(*scouted, Scouted::Touch(_)) {
                return Err(error.into());
            }
            let (corners, sample) = (self.at_corners(piece), domain.sample());
            let (mut others, mut values) = (Vec::new(), vec![scouted.closed_form(system)?]);
            for other in corners.iter().filter(|other| matches!(***other, Scouted::Chords(_))) {
                let value = other.closed_form(system)?;
                let at = domain
                    .span
                    .as_ref()
                    .map_or(sample.clone(), |x| domain.on(x.at_rationals(&piece.point)));
                if values.iter().all(|known| !at.may_be_zero(&known.sub(&value))) {
                    values.push(value);
                    others.push(&**other);
                }
            }
            let has_all = corners.len() == domain.span.as_ref().map_or(0, |x| x.corners().len());
            match (others.is_empty(), has_all) {
                (true, true) => Err(Failure::TooLong(error)),
                (true, false) => Err(Failure::Changing(error)),
                (false, _) => scouted.cover(system, domain, &others).map_err(Failure::Changing),
            }
        })?;
        let bounds =
            if self.task.is_family { outside(&value, DIGITS) } else { stated(&value, DIGITS) };
        let (mut part, finding) = self.checked(piece, proof, bounds?)?;
        if self.task.is_family && !matches!(self.task.goal, Goal::Formula(Some(_))) {
            let is_value = |formula: &_| {
                let both = system.value_of(formula).ok().zip(finding.exact.as_ref());
                both.is_some_and(|(formula, exact)| {
                    Order { system, domain }.are_equal(&formula, exact)
                })
            };
            part.formula =
                (self.task.spell)(&part.proofs[0], &piece.point).into_iter().find(is_value);
            domain.budget.spend(0)?;
        }
        Ok((part, finding))
    }

    pub(super) fn formula(&self, piece: &Piece, claim: Option<&Number>) -> Attempt {
        let (system, domain) = (self.task.system, &piece.domain);
        let (part, finding) = self.exact(piece)?;
        let is_value = |(claim, exact): (&Number, &Number)| match self.task.is_family {
            true => Order { system, domain }.are_equal(claim, exact),
            false => {
                let plain = logarithms::removed(system, domain, claim);
                powers::are_equal(system, domain, plain.as_ref().unwrap_or(claim), exact)
            }
        };
        match claim.zip(finding.exact.as_ref()).is_none_or(is_value) {
            true => Ok(part),
            false => Err(Error::limit("the claim is not shown to be the exact value").into()),
        }
    }

    /// Decides an inequality by an exact value, or by the strict rule.
    pub(super) fn exact_inequality(&self, piece: &Piece, claim: (Relation, &Number)) -> Attempt {
        let checked = self.exact(piece).or_else(|failure| match self.task.options.quantity {
            Quantity::Packing => {
                let (proof, bounds) = strict::prove(self.task.system, &piece.domain, claim.1)?;
                Ok(self.checked(piece, proof, outside(&bounds, DIGITS)?)?)
            }
            Quantity::Centred | Quantity::Hausdorff | Quantity::Spherical => Err(failure),
        })?;
        self.deciding(piece, checked, claim)
    }
}
