//! One search for balls serves both directions. *Outward* is the way in which the cover bounds the measure:
//! up for the packing measure, and down for the centred one.

use crate::arithmetic::{Big, Field, Interval};
use crate::check::Direction;
use std::cmp::Ordering;

impl Direction {
    pub(crate) fn choose<T>(self, upper: T, lower: T) -> T {
        match self {
            Self::Upper => upper,
            Self::Lower => lower,
        }
    }

    /// The one that is farther out.
    pub(super) fn outer<T: Interval>(self, a: &T, b: &T) -> T {
        match self {
            Self::Upper => a.max(b),
            Self::Lower => a.min(b),
        }
    }

    pub(super) fn outer_end(self, x: &Big) -> Big {
        self.choose(x.upper(), x.lower())
    }

    pub(super) fn inner_end(self, x: &Big) -> Big {
        self.choose(x.lower(), x.upper())
    }

    /// The order that puts the outermost first.
    pub(super) fn order(self, a: &Big, b: &Big) -> Ordering {
        self.choose(b.hi().total_cmp(a.hi()), a.lo().total_cmp(b.lo()))
    }

    /// `x` moved outward by a share of itself. A negative share moves it inward.
    pub(super) fn moved(self, x: &Big, share: &Big) -> Big {
        let factor = Big::one().with_precision(x.precision()).add(share);
        self.choose(x.mul(&factor), x.div(&factor))
    }

    /// `x` if outward is up, and −x if it is down.
    pub(super) fn signed<T: Field>(self, x: T) -> T {
        if self == Self::Upper { x } else { x.neg() }
    }

    /// The lower and the upper of the bounds from the ball and from the cover.
    pub(super) fn ordered<T>(self, inner: T, outer: T) -> (T, T) {
        if self == Self::Upper { (inner, outer) } else { (outer, inner) }
    }
}
