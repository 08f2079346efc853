//! Cylinders, and other copies of the set.

use crate::arithmetic::Field;
use crate::arithmetic::linear::Vector;
use crate::error::{Result, require};
use crate::system::{Similitude, Word};

/// The cylinder map(E). The shift of its map, the image of the origin, is its *anchor*.
#[derive(Clone, Debug)]
pub struct Cylinder<T> {
    pub map: Similitude<T>,
    pub mass: T,
    pub level: u64,
}

impl<T: Field> Cylinder<T> {
    pub fn whole(space: usize) -> Self {
        Self { map: Similitude::identity(space), mass: T::one(), level: 0 }
    }

    /// A single point, as a cylinder that is never split.
    pub fn point(at: Vector<T>) -> Self {
        let map = Similitude { ratio: T::zero(), turn: None, shift: at };
        Self { map, mass: T::zero(), level: u64::MAX }
    }

    /// E_wi, if this is E_w and `piece` is E_i.
    pub fn then(&self, piece: &Self) -> Self {
        self.then_at(piece, self.map.apply(&piece.map.shift))
    }

    /// The same, with an anchor that the caller has computed.
    #[inline]
    pub fn then_at(&self, piece: &Self, anchor: Vector<T>) -> Self {
        Self {
            map: self.map.then_at(&piece.map, anchor),
            mass: self.mass.mul(&piece.mass),
            level: self.level.saturating_add(piece.level),
        }
    }

    /// This copy of E in the coordinates in which `outer` is E itself.
    pub fn within(&self, outer: &Self) -> Self {
        Self {
            map: outer.map.inverse().then(&self.map),
            mass: self.mass.div(&outer.mass),
            level: self.level.saturating_sub(outer.level),
        }
    }

    pub fn convert<U>(&self, convert: impl Fn(&T) -> U) -> Cylinder<U> {
        Cylinder { map: self.map.convert(&convert), mass: convert(&self.mass), level: self.level }
    }
}

/// Requires at least one word, and none that begins with another.
pub fn require_disjoint(words: &[Word]) -> Result<()> {
    require!(!words.is_empty(), "no cylinder is inside");
    let mut sorted: Vec<&Word> = words.iter().collect();
    sorted.sort();
    require!(
        sorted.windows(2).all(|pair| !pair[1].starts_with(pair[0])),
        "the cylinders that are named overlap"
    );
    Ok(())
}
