//! The ends of cylinders on the grid of radii, and the mass m that they count at each radius, as
//! a rising step function.

use crate::arithmetic::Interval;
use crate::certificate::GRID;
use rayon::prelude::*;

/// Which end of the squared distances from the centres to a cylinder.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    /// A grid point at or below them all.
    Near,
    /// A grid point at or above them all.
    Far,
}

/// An end for each cylinder of a frontier, in the frontier's own order and grouping.
#[derive(Clone)]
pub struct Ends(pub Vec<Vec<i32>>);

/// Both ends of each cylinder.
pub struct BothEnds {
    pub near: Ends,
    pub far: Ends,
}

/// From the end of the stair before, up to grid point `end`, this much mass is counted.
pub struct Stair<T> {
    pub end: i32,
    pub mass: T,
}

/// Equal parts of the grid, each of 2^`bits` points, for ends of one kind.
#[derive(Clone, Copy)]
pub struct Bins {
    pub end: End,
    pub bits: u32,
}

impl Bins {
    /// How many edges there are.
    pub fn edges(self) -> usize {
        (GRID >> self.bits) as usize + 1
    }

    /// The edge at or below a near end, or at or above a far end, within the grid.
    #[inline(always)]
    pub fn edge(self, end: i32) -> usize {
        let lift = if self.end == End::Far { (1 << self.bits) - 1 } else { 0 };
        ((end.clamp(0, GRID) + lift) >> self.bits) as usize
    }
}

/// The stairs of masses that come in the order of their ends.
pub fn climb<T: Interval>(steps: impl Iterator<Item = (i32, T)>) -> Vec<Stair<T>> {
    let (mut stairs, mut mass, mut from) = (Vec::new(), T::zero(), 0);
    for (end, more) in steps.take_while(|(end, _)| *end < GRID) {
        if end > from {
            stairs.push(Stair { end, mass: mass.clone() });
            from = end;
        }
        mass = mass.add(&more);
    }
    stairs.push(Stair { end: GRID, mass });
    stairs
}

/// The stairs of ends in any order. Each comes with an index, of which `mass` gives the mass.
pub fn sorted<T: Interval>(
    ends: impl Iterator<Item = (i32, usize)>,
    mass: impl Fn(usize) -> T,
) -> Vec<Stair<T>> {
    let counted = ends.filter(|(end, _)| *end < GRID);
    let mut order: Vec<u64> =
        counted.map(|(end, index)| (end.max(0) as u64) << 40 | index as u64).collect();
    order.par_sort_unstable();
    let unpacked = |packed: u64| ((packed >> 40) as i32, mass((packed % (1 << 40)) as usize));
    climb(order.into_iter().map(unpacked))
}
