//! Lemma "boxes": a tree of cells, each a box of centres with a range of diameters, shows that no ball
//! has too much mass for S, and no set for H.

#![allow(clippy::needless_range_loop, reason = "loops over an index are fast in every build")]

pub mod cell;
pub mod discs;
mod slabs;
pub mod sphere;
pub mod subject;

use super::ground::{Grounded, Symmetries};
use super::storage::walk;
use crate::arithmetic::{Big, Field, FloatInterval, Interval};
use crate::certificate::{BoxStep, Boxes};
use crate::error::{Error, Result, require, within_limit};
use crate::limits::BOX_DIMENSION;
use cell::Cell;
use subject::{Shapes, Subject};

/// Calls a function whose points are arrays of a length that fits the space.
macro_rules! in_space {
    ($space:expr, $function:ident $arguments:tt) => {
        match $space {
            1 => $function::<1> $arguments,
            2 => $function::<2> $arguments,
            3 => $function::<3> $arguments,
            _ => $function::<{ $crate::limits::DIMENSION }> $arguments,
        }
    };
}
pub(crate) use in_space;

/// Proves that the measure that covers by these `shapes` give is at least the positive `lower`.
pub fn prove(ground: &Grounded, shapes: Shapes, given: &Boxes, lower: &Big) -> Result<()> {
    in_space!(ground.setting().frame.system.space(), prove_in(ground, shapes, given, lower))
}

fn prove_in<const N: usize>(
    ground: &Grounded,
    shapes: Shapes,
    given: &Boxes,
    lower: &Big,
) -> Result<()> {
    let Symmetries::OfViews(isometries) = ground.symmetries() else {
        return Err(Error::rejected("the boxes need `views`"));
    };
    let (setting, frame) = (ground.setting(), &ground.setting().frame);
    let subject = Subject::<N>::new(setting, isometries.listed(), shapes, given)?;
    frame.domain.budget.spend(given.tree.len() as u64)?;
    let _memory = frame.domain.budget.lease(given.tree.len().saturating_mul(32))?;
    let (steps, space) = (BoxStep::read(&given.tree)?, frame.system.space());
    within_limit!(
        space <= BOX_DIMENSION || !steps.contains(&BoxStep::Box),
        "a box is past the limit of {BOX_DIMENSION} dimensions"
    );
    let needed = FloatInterval::enclose(&lower.div(&subject.unit)).ends().1;
    let children = steps.iter().map(|step| match step {
        BoxStep::Box => 1 << space,
        BoxStep::Diameters | BoxStep::Copy(_) => 2,
        BoxStep::Refine => 1,
        BoxStep::Symmetry | BoxStep::Close => 0,
    });
    // This is the table of the rules.
    walk::trees("boxes", children, vec![Cell::first(&subject)?], |cell, index| {
        match steps[*index] {
            BoxStep::Box => return cell.sifted()?.by_box(),
            BoxStep::Refine => return cell.refined().map(|cell| vec![cell]),
            BoxStep::Diameters => return cell.sifted()?.by_diameters(),
            BoxStep::Copy(copy) => return cell.sifted()?.by_copy(copy.into()),
            BoxStep::Symmetry => {
                require!(cell.is_moved_forward()?, "no symmetry is shown to move the box forward");
            }
            BoxStep::Close => {
                let is_closed = needed <= cell.sifted()?.least_value()? && needed.is_finite();
                require!(is_closed, "the sets of the cell may have too much mass for the bound");
            }
        }
        Ok(Vec::new())
    })
}
