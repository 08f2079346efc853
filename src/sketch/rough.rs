//! Rough floats in the place of intervals, so that the sketch can use the checker's own geometry.
//! They enclose nothing, and the checker never sees them.

use crate::arithmetic::{Big, Field, Interval};
use rug::Float;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Rough(pub f64);

impl Field for Rough {
    #[inline]
    fn integer(n: i32) -> Self {
        Self(n.into())
    }

    #[inline]
    fn add(&self, other: &Self) -> Self {
        Self(self.0 + other.0)
    }

    #[inline]
    fn sub(&self, other: &Self) -> Self {
        Self(self.0 - other.0)
    }

    #[inline]
    fn mul(&self, other: &Self) -> Self {
        Self(self.0 * other.0)
    }

    #[inline]
    fn div(&self, other: &Self) -> Self {
        Self(self.0 / other.0)
    }
}

impl Interval for Rough {
    fn enclose(x: &Big) -> Self {
        Self(x.approximate())
    }

    fn to_big(&self) -> Big {
        big(self.0)
    }

    #[inline]
    fn max(&self, other: &Self) -> Self {
        if self.0 > other.0 { *self } else { *other }
    }

    #[inline]
    fn min(&self, other: &Self) -> Self {
        if self.0 < other.0 { *self } else { *other }
    }

    #[inline]
    fn is_positive(&self) -> bool {
        self.0 > 0.0
    }

    #[inline]
    fn is_nonpositive(&self) -> bool {
        self.0 <= 0.0
    }

    #[inline]
    fn floor(&self) -> i32 {
        self.0.floor() as i32
    }

    #[inline]
    fn ceil(&self) -> i32 {
        self.0.ceil() as i32
    }
}

/// A float as an interval of one point.
pub fn big(x: f64) -> Big {
    Big::point(Float::with_val(53, x))
}

/// The binary logarithm of the upper end, for numbers far outside the range of floats.
pub fn log2(x: &Big) -> f64 {
    let (fraction, exponent) = x.hi().to_f64_exp();
    fraction.log2() + f64::from(exponent)
}
