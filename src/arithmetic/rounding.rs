//! Floats rounded to nearest, with one bound on the error of many of them (Lemma "rounding").
//!
//! A formula is written once, over [`Rounded`]. Run on [`Lanes`] it gives the floats. Run on
//! [`Accuracy`] it gives a bound on how far any of them is from the exact result.

use super::FloatInterval;

/// How many floats are worked on side by side.
pub const LANES: usize = 8;

/// Rounding to nearest changes a result by at most this share of it, or by less than `TINY`.
const UNIT: f64 = f64::EPSILON / 2.0;
const TINY: f64 = 1e-300;
/// Bounds past this count as infinite, so that no float under a finite bound has overflowed.
const HUGE: f64 = 1e300;

/// A float, and how far it may be from the exact number that it stands for.
#[derive(Clone, Copy, Debug)]
pub struct Constant {
    value: f64,
    error: f64,
}

impl From<&FloatInterval> for Constant {
    #[inline]
    fn from(interval: &FloatInterval) -> Self {
        let (lo, hi) = interval.ends();
        // Any value is sound. Subnormal ones are slow.
        let value = Some(lo / 2.0 + hi / 2.0).filter(|x| x.is_normal()).unwrap_or(0.0);
        Self { value, error: raised((hi - value).max(value - lo)) }
    }
}

/// At least the exact value of a sum of up to four products of numbers that are not negative,
/// given its value in floats.
#[inline]
fn raised(x: f64) -> f64 {
    capped(x * (1.0 + 16.0 * UNIT) + TINY)
}

/// This is where the NaN of 0 · ∞ ends.
#[inline]
fn capped(x: f64) -> f64 {
    if x <= HUGE { x } else { f64::INFINITY }
}

pub trait Rounded: Copy {
    fn constant(constant: Constant) -> Self;
    fn plus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn larger(self, other: Self) -> Self;
    fn magnitude(self) -> Self;
    fn opposite(self) -> Self;
}

/// Some floats are at most `size` in absolute value, and each is within `error` of its exact number.
#[derive(Clone, Copy, Debug)]
pub struct Accuracy {
    size: f64,
    error: f64,
}

impl Accuracy {
    /// The accuracy of the same floats, or of some of them, with their size looked up.
    #[inline(always)]
    pub fn measured(self, floats: &[f64]) -> Self {
        // Absolute values are ordered as their bits are, and NaN comes last.
        let bits = floats.iter().fold(0, |most, x| most.max(x.abs().to_bits() as i64));
        Self { size: capped(f64::from_bits(bits as u64)), ..self }
    }

    /// An interval that holds the exact number of one of the floats.
    #[inline(always)]
    pub fn around(self, x: f64) -> FloatInterval {
        FloatInterval::around(x - self.error, x + self.error)
    }

    /// A number that none of the exact numbers passes.
    pub fn bound(self) -> FloatInterval {
        FloatInterval::point(raised(self.size + self.error))
    }

    /// A float m such that x + m, rounded, is at least the exact number of any of the floats x.
    /// There is none if they may have overflowed.
    pub fn margin(self) -> Option<f64> {
        let margin = raised(self.error + 2.0 * UNIT * (self.size + self.error));
        margin.is_finite().then_some(margin)
    }
}

impl Rounded for Accuracy {
    #[inline]
    fn constant(Constant { value, error }: Constant) -> Self {
        Self { size: capped(value.abs()), error }
    }

    // Rounding is monotone, so the rounded sum of the sizes bounds the rounded sums.
    #[inline]
    fn plus(self, other: Self) -> Self {
        let size = capped(self.size + other.size);
        Self { size, error: raised(self.error + other.error + UNIT * size) }
    }

    // (x + e)(y + f) − xy = xf + ye + ef.
    #[inline]
    fn times(self, other: Self) -> Self {
        let size = capped(self.size * other.size);
        let carried = self.size * other.error + other.size * self.error + self.error * other.error;
        Self { size, error: raised(carried + UNIT * size) }
    }

    /// This is also an accuracy of the two sets of floats together.
    #[inline]
    fn larger(self, other: Self) -> Self {
        Self { size: self.size.max(other.size), error: self.error.max(other.error) }
    }

    #[inline]
    fn magnitude(self) -> Self {
        self
    }

    #[inline]
    fn opposite(self) -> Self {
        self
    }
}

#[derive(Clone, Copy)]
pub struct Lanes(pub [f64; LANES]);

impl Lanes {
    #[inline(always)]
    fn with(mut self, other: Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        for k in 0..LANES {
            self.0[k] = operation(self.0[k], other.0[k]);
        }
        self
    }

    /// Each float plus `margin`, rounded up to an integer. Those beyond ±2^30 come out as that.
    #[inline(always)]
    pub fn ceilings(self, margin: f64) -> [i32; LANES] {
        const LIMIT: f64 = (1 << 30) as f64;
        // Adding this to a small whole number is exact, and leaves it in the low bits.
        const SHIFT: f64 = (3u64 << 51) as f64;
        let mut ceilings = [0; LANES];
        for (ceiling, x) in ceilings.iter_mut().zip(self.0) {
            let x = x + margin;
            let x = if x < LIMIT { x } else { LIMIT };
            let x = if x > -LIMIT { x } else { -LIMIT };
            *ceiling = (x.ceil() + SHIFT).to_bits() as i32;
        }
        ceilings
    }
}

impl Rounded for Lanes {
    #[inline(always)]
    fn constant(constant: Constant) -> Self {
        Self([constant.value; LANES])
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self.with(other, |x, y| x + y)
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        self.with(other, |x, y| x * y)
    }

    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        self.with(other, |x, y| if x > y { x } else { y })
    }

    #[inline(always)]
    fn magnitude(self) -> Self {
        self.with(self, |x, _| x.abs())
    }

    #[inline(always)]
    fn opposite(self) -> Self {
        self.with(self, |x, _| -x)
    }
}

#[cfg(test)]
mod tests;
