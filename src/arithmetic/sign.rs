//! Ties: comparisons of exact numbers that may be equal, which intervals alone cannot decide.

use super::{Big, Evaluator, Field, Interval, Number, Span, identity, separation};
use crate::budget::{self, Budget};
use crate::limits;
use std::cmp::Ordering;

/// The most bits × operations that one evaluation may take.
const LARGEST_EFFORT: u64 = 1 << 28;

/// Where statements are to hold: at every value in the span, if there is a variable.
#[derive(Clone, Debug, Default)]
pub struct Domain {
    pub span: Option<Span>,
    pub budget: Budget,
}

impl Domain {
    /// Whether x = 0 is proved throughout (Lemma "identity").
    pub fn is_zero(&self, x: &Number) -> bool {
        if !x.varies() {
            return self.sign(x, None) == Some(Ordering::Equal);
        }
        self.enclose(x).is_some_and(|value| value.holds_zero())
            && identity::vanishes(x, |point| self.sign(x, Some(point)))
    }

    pub fn are_equal(&self, a: &Number, b: &Number) -> bool {
        self.are_built_alike(a, b) || self.is_zero(&a.sub(b))
    }

    pub fn are_all_equal(&self, a: &[Number], b: &[Number]) -> bool {
        a.iter().zip(b).all(|(a, b)| self.are_equal(a, b))
    }

    fn are_built_alike(&self, a: &Number, b: &Number) -> bool {
        a.is_identical(b) && self.enclose(a).is_some()
    }

    /// Whether a ≤ b is proved throughout.
    pub fn is_at_most(&self, a: &Number, b: &Number) -> bool {
        if self.are_built_alike(a, b) {
            return true;
        }
        let x = b.sub(a);
        let at = |point| self.sign(&x, point).is_some_and(Ordering::is_ge);
        match &self.span {
            Some((from, to)) if x.varies() => {
                let ends = [from, to].map(|end| (end.clone(), end.clone()));
                self.enclose(&x).is_some_and(|value| value.is_positive())
                    || identity::is_affine(&x) && ends.iter().all(|end| at(Some(end)))
                    || self.is_zero(&x)
            }
            _ => at(None),
        }
    }

    /// An enclosure of moderate precision, if x is shown to be defined throughout.
    pub fn enclose(&self, x: &Number) -> Option<Big> {
        [256, 4096].into_iter().find_map(|bits| {
            self.pay(x, bits)?;
            self.evaluator(bits).enclose(x).ok()
        })
    }

    /// An evaluator for the whole domain, which pays from its budget.
    pub fn evaluator(&self, precision: u32) -> Evaluator {
        Evaluator::new(precision, self.span.as_ref()).paying(&self.budget)
    }

    /// Pays for evaluating x. Only a lack of work refuses it, so that a clock decides no domain.
    fn pay(&self, x: &Number, precision: u32) -> Option<()> {
        if !self.budget.is_overdrawn() {
            let _ = self.budget.spend(x.size() as u64 * budget::weight(precision) / 16);
        }
        (!self.budget.is_overdrawn() && !self.budget.is_overcharged()).then_some(())
    }

    /// The sign of x with the variable at `point`, a span of one number, if it can be decided.
    fn sign(&self, x: &Number, point: Option<&Span>) -> Option<Ordering> {
        if let Some(x) = x.as_rational() {
            return Some(x.cmp0());
        }
        self.pay(x, 0)?;
        let separation = separation::bits(x, point);
        let operations = x.size() as u64;
        let most = (LARGEST_EFFORT / operations).min(limits::PRECISION.into());
        // Without a separation bound in reach, only a nonzero sign can be found.
        let most = if separation.is_some_and(|bits| bits < most) { most } else { most.min(4096) };
        let mut precision = 128;
        while u64::from(precision) <= most {
            self.budget.spend(operations * budget::weight(precision) / 16).ok()?;
            if let Ok(value) = Evaluator::new(precision, point).paying(&self.budget).enclose(x) {
                if !value.holds_zero() {
                    return Some(if value.is_positive() {
                        Ordering::Greater
                    } else {
                        Ordering::Less
                    });
                }
                let bits = separation.and_then(|bits| i32::try_from(bits).ok());
                if bits.is_some_and(|bits| value.is_within(-bits)) {
                    return Some(Ordering::Equal);
                }
            } else if precision >= 4096 {
                return None;
            }
            precision *= 2;
        }
        None
    }
}
