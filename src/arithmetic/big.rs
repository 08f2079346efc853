//! Intervals of any precision, on MPFR with directed rounding.

use super::{Field, Interval};
use rug::float::{Constant, Round, Special};
use rug::ops::AssignRound;
use rug::{Float, Rational};
use std::fmt;

/// An interval with MPFR ends. A result has the higher of its operands' precisions.
///
/// Rounding down never gives +∞ and rounding up never gives −∞, so `lo < +∞` and `hi > −∞`.
#[derive(Clone, Debug)]
pub struct Big {
    lo: Float,
    hi: Float,
}

fn down<T>(precision: u32, value: T) -> Float
where
    Float: AssignRound<T, Round = Round, Ordering = std::cmp::Ordering>,
{
    Float::with_val_round(precision, value, Round::Down).0
}

fn up<T>(precision: u32, value: T) -> Float
where
    Float: AssignRound<T, Round = Round, Ordering = std::cmp::Ordering>,
{
    Float::with_val_round(precision, value, Round::Up).0
}

impl Big {
    /// The interval from `lo` to `hi`, or the whole line if that is not an interval of reals.
    /// This is where the NaN of 0 · ∞ ends.
    pub fn new(lo: Float, hi: Float) -> Self {
        if lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY {
            Self { lo, hi }
        } else {
            Self::whole(lo.prec())
        }
    }

    fn whole(precision: u32) -> Self {
        Self { lo: down(precision, Special::NegInfinity), hi: up(precision, Special::Infinity) }
    }

    pub fn point(x: Float) -> Self {
        Self::new(x.clone(), x)
    }

    pub fn rational(x: &Rational, precision: u32) -> Self {
        Self::new(down(precision, x), up(precision, x))
    }

    pub fn pi(precision: u32) -> Self {
        Self::new(down(precision, Constant::Pi), up(precision, Constant::Pi))
    }

    pub fn lo(&self) -> &Float {
        &self.lo
    }

    pub fn hi(&self) -> &Float {
        &self.hi
    }

    /// The lower end, as an interval of its own.
    pub fn lower(&self) -> Self {
        Self::point(self.lo.clone())
    }

    /// The upper end, as an interval of its own.
    pub fn upper(&self) -> Self {
        Self::point(self.hi.clone())
    }

    /// An enclosure of the mean of its ends.
    pub fn middle(&self) -> Self {
        self.lower().add(&self.upper()).scaled(-1)
    }

    pub fn precision(&self) -> u32 {
        self.lo.prec()
    }

    fn shared_precision(&self, other: &Self) -> u32 {
        self.precision().max(other.precision())
    }

    /// An enclosure of this interval with the given precision.
    pub fn with_precision(&self, precision: u32) -> Self {
        Self::new(down(precision, &self.lo), up(precision, &self.hi))
    }

    /// The least interval that contains both.
    pub fn hull(&self, other: &Self) -> Self {
        let p = self.shared_precision(other);
        Self::new(down(p, self.lo.min_ref(&other.lo)), up(p, self.hi.max_ref(&other.hi)))
    }

    /// The interval times 2^`exponent`.
    pub fn scaled(&self, exponent: i32) -> Self {
        let p = self.precision();
        Self::new(down(p, &self.lo << exponent), up(p, &self.hi << exponent))
    }

    /// Every member is at most every member of `other`.
    pub fn at_most(&self, other: &Self) -> bool {
        self.hi <= other.lo
    }

    /// Every member is less than every member of `other`.
    pub fn below(&self, other: &Self) -> bool {
        self.hi < other.lo
    }

    pub fn holds_zero(&self) -> bool {
        self.lo <= 0 && self.hi >= 0
    }

    /// Every member is less than 2^`bits` in absolute value.
    pub fn is_within(&self, bits: i32) -> bool {
        let small = |x: &Float| x.is_zero() || x.get_exp().is_some_and(|e| e <= bits);
        small(&self.lo) && small(&self.hi)
    }

    /// The k-th root, if every member is at least zero.
    pub fn root(&self, k: u32) -> Option<Self> {
        let p = self.precision();
        (self.lo >= 0).then(|| Self::new(down(p, self.lo.root_ref(k)), up(p, self.hi.root_ref(k))))
    }

    /// The square root of a quantity that is known to be at least zero, such as a sum of squares.
    pub fn sqrt_of_nonnegative(&self) -> Self {
        let Self { lo, hi } = self.max(&Self::zero());
        Self::new(down(lo.prec(), lo.sqrt_ref()), up(hi.prec(), hi.sqrt_ref()))
    }

    /// The natural logarithm, or the whole line unless every member is above zero.
    pub fn ln(&self) -> Self {
        let p = self.precision();
        if self.is_positive() {
            Self::new(down(p, self.lo.ln_ref()), up(p, self.hi.ln_ref()))
        } else {
            Self::whole(p)
        }
    }

    pub fn exp(&self) -> Self {
        let p = self.precision();
        Self::new(down(p, self.lo.exp_ref()), up(p, self.hi.exp_ref()))
    }

    /// The arctangent, which rises everywhere.
    pub fn atan(&self) -> Self {
        let p = self.precision();
        Self::new(down(p, self.lo.atan_ref()), up(p, self.hi.atan_ref()))
    }

    /// x^y = exp(y · ln x) for x > 0. Both are intervals, so no end of y is chosen by hand.
    pub fn pow(&self, exponent: &Self) -> Self {
        self.with_precision(self.shared_precision(exponent)).ln().mul(exponent).exp()
    }

    /// x^k by repeated squaring.
    pub fn powi(&self, k: u32) -> Self {
        (0..u32::BITS - k.leading_zeros()).rev().fold(Self::one(), |power, bit| {
            if k >> bit & 1 == 1 { power.square().mul(self) } else { power.square() }
        })
    }

    /// |cos x − cos lo| ≤ hi − lo.
    pub fn cos(&self) -> Self {
        let p = self.precision();
        let width = up(p, &self.hi - &self.lo);
        if width >= 2 {
            return Self::new(down(p, -1), up(p, 1));
        }
        let at_lo = Self::new(down(p, self.lo.cos_ref()), up(p, self.lo.cos_ref()));
        at_lo.add(&Self::new(-width.clone(), width))
    }

    /// A float near the interval, for the search and for messages. It proves nothing.
    pub fn approximate(&self) -> f64 {
        self.lo.to_f64() / 2.0 + self.hi.to_f64() / 2.0
    }
}

impl Field for Big {
    fn integer(n: i32) -> Self {
        Self::point(Float::with_val(32, n))
    }

    fn add(&self, other: &Self) -> Self {
        let p = self.shared_precision(other);
        Self::new(down(p, &self.lo + &other.lo), up(p, &self.hi + &other.hi))
    }

    fn sub(&self, other: &Self) -> Self {
        let p = self.shared_precision(other);
        Self::new(down(p, &self.lo - &other.hi), up(p, &self.hi - &other.lo))
    }

    fn mul(&self, other: &Self) -> Self {
        let p = self.shared_precision(other);
        let (a, b, c, d) = (&self.lo, &self.hi, &other.lo, &other.hi);
        if *a >= 0 {
            // x ≥ 0, so x·y rises with y: x·c ≤ x·y ≤ x·d.
            let least = if *c >= 0 { a } else { b };
            let greatest = if *d >= 0 { b } else { a };
            Self::new(down(p, least * c), up(p, greatest * d))
        } else if *b <= 0 {
            // x ≤ 0, so x·y falls with y: x·d ≤ x·y ≤ x·c.
            let least = if *d >= 0 { a } else { b };
            let greatest = if *c >= 0 { b } else { a };
            Self::new(down(p, least * d), up(p, greatest * c))
        } else {
            // Split at zero, and join the two cases above.
            let zero = Float::new(p);
            let negative = Self::new(a.clone(), zero.clone()).mul(other);
            Self::new(zero, b.clone()).mul(other).hull(&negative)
        }
    }

    fn div(&self, other: &Self) -> Self {
        let p = self.shared_precision(other);
        if other.holds_zero() {
            return Self::whole(p);
        }
        if other.hi < 0 {
            return self.neg().div(&other.neg());
        }
        // y > 0, so x/y rises with x: lo/y ≤ x/y ≤ hi/y.
        let least = if self.lo >= 0 { &other.hi } else { &other.lo };
        let greatest = if self.hi >= 0 { &other.lo } else { &other.hi };
        Self::new(down(p, &self.lo / least), up(p, &self.hi / greatest))
    }
}

impl Interval for Big {
    fn enclose(x: &Big) -> Self {
        x.clone()
    }

    fn to_big(&self) -> Big {
        self.clone()
    }

    fn max(&self, other: &Self) -> Self {
        let p = self.shared_precision(other);
        Self::new(down(p, self.lo.max_ref(&other.lo)), up(p, self.hi.max_ref(&other.hi)))
    }

    fn min(&self, other: &Self) -> Self {
        let p = self.shared_precision(other);
        Self::new(down(p, self.lo.min_ref(&other.lo)), up(p, self.hi.min_ref(&other.hi)))
    }

    fn is_positive(&self) -> bool {
        self.lo > 0
    }

    fn is_nonpositive(&self) -> bool {
        self.hi <= 0
    }

    fn floor(&self) -> i32 {
        self.lo.to_i32_saturating_round(Round::Down).unwrap_or(i32::MIN)
    }

    fn ceil(&self) -> i32 {
        self.hi.to_i32_saturating_round(Round::Up).unwrap_or(i32::MAX)
    }
}

/// About twelve digits of the interval, for messages.
impl fmt::Display for Big {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (lo, hi) = (format!("{:.12}", self.lo), format!("{:.12}", self.hi));
        if lo == hi { f.write_str(&lo) } else { write!(f, "[{lo}, {hi}]") }
    }
}
