//! Intervals with 53-bit ends that need no particular processor: each result is rounded to
//! nearest, and then moved out to the next float (Lemma "rounding").

use super::{Big, Field, Interval};
use rug::{Float, float::Round};

/// As for [`Big`], `lo < +∞` and `hi > −∞`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FloatInterval {
    lo: f64,
    hi: f64,
}

impl FloatInterval {
    const WHOLE: Self = Self { lo: f64::NEG_INFINITY, hi: f64::INFINITY };

    #[inline]
    fn new(lo: f64, hi: f64) -> Self {
        if lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY {
            Self { lo, hi }
        } else {
            Self::WHOLE
        }
    }

    /// The interval whose ends, rounded to nearest, are these.
    #[inline]
    pub(super) fn around(lo: f64, hi: f64) -> Self {
        Self::new(lo.next_down(), hi.next_up())
    }

    /// `min` and `max` pass over the NaN of 0 · ∞, whose place the other products take.
    #[inline]
    fn spanning([a, b, c, d]: [f64; 4]) -> Self {
        Self::around(a.min(b).min(c.min(d)), a.max(b).max(c.max(d)))
    }

    pub fn point(x: f64) -> Self {
        Self::new(x, x)
    }

    pub fn count(n: usize) -> Self {
        Self::around(n as f64, n as f64)
    }

    pub fn ends(&self) -> (f64, f64) {
        (self.lo, self.hi)
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.lo <= other.hi && other.lo <= self.hi
    }

    pub fn hull(&self, other: &Self) -> Self {
        Self { lo: self.lo.min(other.lo), hi: self.hi.max(other.hi) }
    }
}

impl Field for FloatInterval {
    #[inline]
    fn integer(n: i32) -> Self {
        Self { lo: n.into(), hi: n.into() }
    }

    #[inline]
    fn add(&self, other: &Self) -> Self {
        Self::around(self.lo + other.lo, self.hi + other.hi)
    }

    #[inline]
    fn sub(&self, other: &Self) -> Self {
        Self::around(self.lo - other.hi, self.hi - other.lo)
    }

    #[inline]
    fn mul(&self, other: &Self) -> Self {
        let (Self { lo: a, hi: b }, Self { lo: c, hi: d }) = (*self, *other);
        Self::spanning([a * c, a * d, b * c, b * d])
    }

    fn div(&self, other: &Self) -> Self {
        let (Self { lo: a, hi: b }, Self { lo: c, hi: d }) = (*self, *other);
        if c <= 0.0 && d >= 0.0 || !c.is_finite() || !d.is_finite() {
            return Self::WHOLE;
        }
        Self::spanning([a / c, a / d, b / c, b / d])
    }

    #[inline]
    fn neg(&self) -> Self {
        Self { lo: -self.hi, hi: -self.lo }
    }
}

impl Interval for FloatInterval {
    fn enclose(x: &Big) -> Self {
        Self::new(x.lo().to_f64_round(Round::Down), x.hi().to_f64_round(Round::Up))
    }

    fn to_big(&self) -> Big {
        Big::new(Float::with_val(53, self.lo), Float::with_val(53, self.hi))
    }

    #[inline]
    fn max(&self, other: &Self) -> Self {
        Self { lo: self.lo.max(other.lo), hi: self.hi.max(other.hi) }
    }

    #[inline]
    fn min(&self, other: &Self) -> Self {
        Self { lo: self.lo.min(other.lo), hi: self.hi.min(other.hi) }
    }

    #[inline]
    fn is_positive(&self) -> bool {
        self.lo > 0.0
    }

    #[inline]
    fn is_nonpositive(&self) -> bool {
        self.hi <= 0.0
    }

    // `as` saturates and rounds towards zero. The comparison mends the direction.
    #[inline]
    fn floor(&self) -> i32 {
        let whole = self.lo as i32;
        whole.saturating_sub((f64::from(whole) > self.lo).into())
    }

    #[inline]
    fn ceil(&self) -> i32 {
        let whole = self.hi as i32;
        whole.saturating_add((f64::from(whole) < self.hi).into())
    }
}
