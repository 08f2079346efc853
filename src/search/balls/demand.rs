//! How many cylinders a cell needs, and when it pays to refine only those.

use crate::arithmetic::{Big, Field, Interval};
use crate::certificate::GRID;
use crate::check::Direction;
use crate::check::balls::cell::Cell;
use crate::search::ground::plan::Plan;
use crate::sketch::log2;

/// A cell asks for this many times the cylinders that it needs, and these many more. Another
/// checker may then break ties between the last of them in its own way.
const SPARE: (f64, f64) = (2.0, 8.0);
/// A frontier with fewer cylinders than this is not looked at: all of them count as needed.
const CROWD: usize = 128;
/// Frontiers are judged once their cylinders are this many bits smaller than the set.
const SETTLED_BITS: f64 = 16.0;
/// The frontiers must hold 2 to these powers times what they need, now and at the end of the
/// run. The second pays for giving up floats.
const SURPLUS_BITS: (f64, f64) = (2.0, 11.0);

/// How a search refines its frontiers.
#[derive(Clone, Copy, PartialEq)]
pub enum Refining {
    Evenly,
    /// Evenly, but the search ends if refining on demand would be much quicker.
    UntilCrowded,
    OnDemand,
}

/// How many cylinders of `level` have the mass that brings all of a cell within `target`.
pub fn needed(plan: &Plan, cell: &Cell, level: u64, target: &Big) -> f64 {
    let (sketch, radii) = (&plan.sketch, &cell.radii);
    let coarsest = sketch.levels.iter().copied().max().map_or(1, u64::from);
    let finest = match sketch.levels.iter().all(|&other| u64::from(other) == coarsest) {
        true => level.next_multiple_of(coarsest),
        false => level + coarsest,
    };
    let bits = |level: u64| level as f64 / sketch.levels_per_bit;
    let closing = radii.slope.mul_add(&Big::integer(GRID), &radii.power).div(target);
    let lack = log2(&closing.sub(&cell.inside).max(&Big::zero()));
    // The radii that one cylinder straddles need mass too.
    let across = log2(&cell.setting.geometry.radius) - bits(level) - log2(&radii.start) / 2.0;
    let straddled = log2(&closing) + across + (2.0 * sketch.dimension).log2();
    let count = |mass: f64| (mass + sketch.dimension * bits(finest)).exp2();
    SPARE.0 * (count(lack) + count(straddled)) + SPARE.1
}

/// How many of the cylinders in a cell's frontier are needed.
pub fn in_use(plan: &Plan, cell: &Cell, level: u64, target: &Big) -> f64 {
    let count = cell.frontier.census().count;
    match plan.direction == Direction::Upper && count >= CROWD {
        true => needed(plan, cell, level, target),
        false => count as f64,
    }
}

/// Whether frontiers with this `surplus` over what they need, at this level, will outgrow floats
/// before the tolerance is reached.
pub fn pays(plan: &Plan, surplus: f64, level: u64, tolerance: &Big) -> bool {
    let (bits, surplus) = (level as f64 / plan.sketch.levels_per_bit, surplus.log2());
    let growth = (plan.gap_bits() - log2(tolerance)) / bits;
    bits >= SETTLED_BITS && surplus >= SURPLUS_BITS.0 && surplus * growth >= SURPLUS_BITS.1
}
