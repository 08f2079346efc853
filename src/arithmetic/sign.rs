//! Ties: comparisons of exact numbers that may be equal, which intervals alone cannot decide.

use super::{Big, End, Evaluator, Field, Interval, Number, Region, ends, identity, separation};
use crate::budget::{self, Budget};
use crate::limits;
use std::cmp::Ordering;

/// The most bits × operations that one evaluation may take.
const LARGEST_EFFORT: u64 = 1 << 28;

/// Where statements are to hold: at every point of the region, if there are variables.
#[derive(Clone, Debug, Default)]
pub struct Domain {
    pub span: Option<Region>,
    pub budget: Budget,
}

impl Domain {
    /// Another region, with the same budget.
    pub fn on(&self, region: Region) -> Self {
        Self { span: Some(region), budget: self.budget.clone() }
    }

    /// One point of the domain, for numbers that only propose or refuse.
    pub fn sample(&self) -> Self {
        let middle = self.span.as_ref().and_then(|x| Some(x.at_rationals(&x.middle()?)));
        middle.map_or_else(|| self.clone(), |middle| self.on(middle))
    }

    pub fn is_family(&self) -> bool {
        self.span.as_ref().is_some_and(|region| region.is_family)
    }

    /// Whether x is defined throughout, and not shown to differ from zero.
    pub fn may_be_zero(&self, x: &Number) -> bool {
        let holds_zero = |domain: &Self| domain.enclose(x).is_some_and(|x| x.holds_zero());
        if self.is_family() {
            holds_zero(&self.sample()) && self.is_defined(x)
        } else {
            holds_zero(self)
        }
    }

    /// Whether x = 0 is proved throughout (Lemma "identity").
    pub fn is_zero(&self, x: &Number) -> bool {
        let Some(region) = self.span.as_ref().filter(|_| x.varies()) else {
            return self.sign(x, None) == Some(Ordering::Equal);
        };
        let is_one_value = |[from, to]: &[End; 2]| from.value.is_identical(&to.value);
        if region.is_family && region.ranges.iter().all(is_one_value) {
            return self.sign(x, Some(region)) == Some(Ordering::Equal);
        }
        let at = |point: &[i32]| region.at(point.iter().map(|&k| Number::integer(k)));
        self.may_be_zero(x)
            && identity::vanishes(x, region.ranges.len(), |point| self.sign(x, Some(&at(point))))
    }

    pub fn are_equal(&self, a: &Number, b: &Number) -> bool {
        self.are_built_alike(a, b) || self.is_zero(&a.sub(b))
    }

    pub fn are_all_equal(&self, a: &[Number], b: &[Number]) -> bool {
        a.iter().zip(b).all(|(a, b)| self.are_equal(a, b))
    }

    fn are_built_alike(&self, a: &Number, b: &Number) -> bool {
        a.is_identical(b) && self.is_defined(a)
    }

    /// Whether a ≤ b is proved throughout.
    pub fn is_at_most(&self, a: &Number, b: &Number) -> bool {
        if self.are_built_alike(a, b) {
            return true;
        }
        let x = b.sub(a);
        let at = |point: Option<&Region>| self.sign(&x, point).is_some_and(Ordering::is_ge);
        let Some(region) = self.span.as_ref().filter(|_| x.varies()) else { return at(None) };
        if self.enclose(&x).is_some_and(|value| value.is_positive()) {
            true
        } else if !region.is_family {
            let at_end = |end: &End| at(Some(&region.at([end.value.clone()])));
            identity::is_affine(&x) && region.ranges[0].iter().all(at_end) || self.is_zero(&x)
        } else if self.sample().enclose(&x).is_none_or(|value| value.holds_zero()) {
            self.is_zero(&x)
        } else if region.ranges.len() == 1 && identity::terms(&x).is_some() {
            self.is_defined(&x) && ends::sign(self, &x).is_some_and(|sign| sign.is_positive)
        } else {
            self.is_positive(&x)
        }
    }

    pub(super) fn is_constant_positive(&self, x: &Number) -> bool {
        self.sign(x, None) == Some(Ordering::Greater)
    }

    /// An enclosure of moderate precision, if x is shown to be defined throughout, and at the open
    /// ends too.
    pub fn enclose(&self, x: &Number) -> Option<Big> {
        // On a piece of a family a failure comes from a pole or a wide range, which no precision mends.
        let tries = if self.is_family() { 1 } else { 2 };
        [256, 4096].into_iter().take(tries).find_map(|bits| {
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

    /// The sign of x with the variables at `point`, a region of one point, if it can be decided.
    fn sign(&self, x: &Number, point: Option<&Region>) -> Option<Ordering> {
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
