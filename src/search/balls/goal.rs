//! What a search is to reach.

use crate::arithmetic::{Big, Field, Interval};
use crate::check::Bound;
use crate::check::balls::cell::{Cell, Stage};
use crate::error::Result;
use crate::search::ground::plan::Plan;
use crate::sketch::{big, log2};

/// The share of the tolerance that lies between the ball and the cover. The rest pays for
/// measuring the ball again, and for stating the bounds as short decimals.
const COVER_SHARE: f64 = 0.85;
/// The share of the tolerance by which distances are blurred.
const BLUR_SHARE: f64 = 0.01;
/// In floats they are blurred by at least 2 to this power of the width of a cell's radii.
const FLOAT_BLUR_BITS: i32 = -50;
/// For an exact value, distances are blurred by 2 to this power.
const EXACT_BLUR_BITS: i32 = -80;
/// Cells under an exact value keep this share of it clear.
const EXACT_CLEARANCE: f64 = 1e-15;
/// A search is stuck once its cylinders are this many bits finer than the tolerance.
const SPARE_BITS: f64 = 24.0;
/// So is one that is nearly done, and gains nothing from this many bits.
const STALL_BITS: f64 = 6.0;

pub enum Goal {
    /// Bounds within a relative tolerance. Floats take over when the tolerance is at most
    /// `hardware_bits` below the size of a cell.
    Digits { tolerance: Big, hardware_bits: f64 },
    /// A cover under a known value, with cylinders no finer than 2^−`depth`.
    /// `in_floats` says that floats are enough for it.
    Exact { bound: Bound, depth: f64, most_cells: usize, in_floats: bool },
}

impl Goal {
    /// Cells are closed within this value, if the best ball has the value `best`.
    pub fn target(&self, plan: &Plan, best: &Big) -> Big {
        match self {
            Self::Digits { tolerance, .. } => plan
                .direction
                .inner_end(&plan.direction.moved(best, &tolerance.mul(&big(COVER_SHARE)))),
            Self::Exact { bound, .. } => {
                let (direction, clearance) = (plan.direction, big(-EXACT_CLEARANCE));
                direction
                    .inner_end(&direction.moved(&direction.inner_end(&bound.value), &clearance))
            }
        }
    }

    /// Whether these many cells, still open at this level, should have closed long ago. The bounds
    /// last came nearer at the level `since`, when they reached `digits`.
    pub fn is_hopeless(
        &self,
        plan: &Plan,
        level: u64,
        cells: usize,
        (since, digits): (u64, f64),
    ) -> bool {
        let beyond = |depth: f64| level > plan.sketch.level(depth + plan.gap_bits());
        match self {
            Self::Digits { tolerance, .. } => {
                let two_letters = -2.0 * plan.sketch.least_ratio.log2();
                let is_near = digits + 2.0 > -log2(tolerance) * std::f64::consts::LOG10_2;
                let stalls =
                    digits > 4.0 && level - since > plan.sketch.level(STALL_BITS + two_letters);
                is_near && stalls
                    || beyond((SPARE_BITS - log2(tolerance)) / plan.mass_exponent() + two_letters)
            }
            Self::Exact { depth, most_cells, .. } => beyond(*depth) || cells > *most_cells,
        }
    }

    /// What the search adds to the squared distances in a cell, against its own interest. What it
    /// counts on is then true by a margin that outlasts any checker's rounding.
    pub fn margin(&self, plan: &Plan, start: &Big) -> Big {
        plan.direction.signed(match self {
            Self::Digits { tolerance, .. } => {
                start.mul(tolerance).mul(&big(BLUR_SHARE / plan.sketch.dimension.max(1.0)))
            }
            Self::Exact { .. } => start.scaled(EXACT_BLUR_BITS),
        })
    }

    /// The cell with the margin added.
    pub fn blurred<'a>(&self, plan: &Plan, cell: &Cell<'a>) -> Result<Cell<'a>> {
        with_margin(cell, &self.margin(plan, &cell.radii.start))
    }

    /// The cell in floats, with a margin that outlasts their rounding. In a family it loses all margins,
    /// and the room of the stated bound serves in their place.
    pub fn in_53_bits<'a>(&self, plan: &Plan, cell: &Cell<'a>) -> Result<Cell<'a>> {
        let margin = self.margin(plan, &cell.radii.start).abs();
        let margin = margin.max(&cell.radii.width.scaled(FLOAT_BLUR_BITS));
        with_margin(cell, &plan.direction.signed(margin))?.in_53_bits()
    }
}

fn with_margin<'a>(cell: &Cell<'a>, margin: &Big) -> Result<Cell<'a>> {
    let mut cell = cell.clone();
    if let Stage::Big(frontier) = &mut cell.frontier {
        *frontier = frontier.lowered(|_| true, &margin.neg())?;
    }
    Ok(cell)
}
