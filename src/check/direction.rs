//! Each measure is the largest or the least of some inverse densities. One example bounds it from
//! one side, and a cover of all the cases bounds it from the other.

use crate::arithmetic::Big;
use crate::certificate::Quantity;

/// Which bound the cover proves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    /// The measure is the largest inverse density, so the cover needs masses from below.
    Upper,
    /// The measure is the least inverse density, so the cover needs masses from above.
    Lower,
}

impl Direction {
    pub fn of(quantity: Quantity) -> Self {
        match quantity {
            Quantity::Packing => Self::Upper,
            Quantity::Centred | Quantity::Hausdorff | Quantity::Spherical => Self::Lower,
        }
    }

    /// Whether the `value` is proved to keep the `bound`: to be at most an upper bound, and at
    /// least a lower one.
    pub fn keeps(self, value: &Big, bound: &Big) -> bool {
        match self {
            Self::Upper => value.at_most(bound),
            Self::Lower => bound.at_most(value),
        }
    }
}
