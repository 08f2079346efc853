//! Interval arithmetic, and exact decisions about algebraic numbers. Trusted.
//!
//! The checker computes in three arithmetics:
//!
//! | name | what it is | used for |
//! | --- | --- | --- |
//! | big | [`Big`], intervals with any number of bits | everything, unless 53 bits are enough |
//! | floats | arrays of floats with one bound on their error (`rounding`), and [`FloatInterval`] for the numbers that they share | most of the work |
//! | hardware | [`Hardware`], 53-bit intervals with directed rounding | the same work, when a user prefers not to trust the floats |
//!
//! An interval is never empty and never holds a NaN. It may be unbounded. Every test on an
//! interval answers "is this proved for all of its members?", so doubt reads as `false`.

mod algebraic;
mod big;
mod decimal;
pub mod ends;
mod evaluate;
mod float_interval;
mod hardware;
mod identity;
pub mod linear;
mod moran;
mod number;
mod region;
mod relation;
pub mod rounding;
mod separation;
mod sign;
#[cfg(test)]
mod tests;
mod throughout;
mod tower;

pub use algebraic::Algebraic;
pub use big::Big;
pub use decimal::Decimal;
pub use evaluate::Evaluator;
pub use float_interval::FloatInterval;
pub use hardware::{BACK_END, Hardware};
pub use moran::moran_root;
pub use number::{FOLDED_BITS, Node, Number, bits};
pub use region::{End, Region, Span};
pub use sign::Domain;
pub use tower::Tower;

/// The four operations, for code that serves both intervals and exact numbers.
pub trait Field: Clone + Send + Sync {
    fn integer(n: i32) -> Self;
    fn add(&self, other: &Self) -> Self;
    fn sub(&self, other: &Self) -> Self;
    fn mul(&self, other: &Self) -> Self;
    /// For intervals, the whole line if the divisor holds zero.
    fn div(&self, other: &Self) -> Self;

    /// self · factor + term.
    #[inline]
    fn mul_add(&self, factor: &Self, term: &Self) -> Self {
        self.mul(factor).add(term)
    }

    fn zero() -> Self {
        Self::integer(0)
    }

    fn one() -> Self {
        Self::integer(1)
    }

    fn neg(&self) -> Self {
        Self::zero().sub(self)
    }

    fn double(&self) -> Self {
        self.add(self)
    }

    fn square(&self) -> Self {
        self.mul(self)
    }
}

/// A closed interval. Each operation encloses its exact result on all members of its operands.
pub trait Interval: Field {
    /// An interval of this type that contains `x`.
    fn enclose(x: &Big) -> Self;
    /// A many-bit interval that contains this one.
    fn to_big(&self) -> Big;
    fn max(&self, other: &Self) -> Self;
    fn min(&self, other: &Self) -> Self;
    /// Every member is above zero.
    fn is_positive(&self) -> bool;
    /// Every member is at most zero.
    fn is_nonpositive(&self) -> bool;
    /// The lower end rounded down, saturating at the ends of `i32`.
    fn floor(&self) -> i32;
    /// The upper end rounded up, saturating at the ends of `i32`.
    fn ceil(&self) -> i32;

    fn abs(&self) -> Self {
        self.max(&self.neg())
    }
}
