//! The choices of a proof with free centres, and their spelling.

use super::step::ordinal;
use crate::arithmetic::Decimal;
use crate::error::{Error, Result};
use crate::object::serde_as_object;
use serde::{Deserialize, Serialize};
use std::fmt::Write;

/// The ball of an upper bound on S or H. Its centre need not be in the set.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct Sphere {
    /// Its view, counted from 1. With none it lies in E alone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub view: Option<usize>,
    /// In the system's own coordinates.
    pub centre: Vec<Decimal>,
    pub radius: Decimal,
    /// How far cylinders are split, to show that they are inside.
    pub level: u64,
}

/// A lower bound on S or H, by the box that holds the centre of a ball.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct Boxes {
    /// Half the side of the first box.
    pub half: Decimal,
    /// The lines of Lemma "slabs" go through a grid with this many squares a side, on each face of
    /// a cube. With 0 there are none.
    pub lines: u32,
    /// How far cylinders are split: at first, after one step `r`, and so on.
    pub levels: Vec<u64>,
    /// The steps, in preorder.
    pub tree: String,
}

serde_as_object!(Sphere, Boxes);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BoxStep {
    /// Halve the box along every axis.
    Box,
    /// Split the cylinders to the next level.
    Refine,
    /// Halve the diameters.
    Diameters,
    /// Part the views that lack the copy with this index from those that have it.
    Copy(u16),
    /// A symmetry moves the whole box forward.
    Symmetry,
    /// Its sets have too little mass.
    Close,
}

impl BoxStep {
    pub fn read(tree: &str) -> Result<Vec<Self>> {
        let (mut steps, mut rest) = (Vec::new(), tree.as_bytes());
        while let [first, after @ ..] = rest {
            let digits = after.iter().take_while(|x| x.is_ascii_digit()).count();
            let (number, next) = after.split_at(digits);
            let copy = || ordinal(std::str::from_utf8(number).ok()?)?.try_into().ok();
            let step = match (first, digits) {
                (b'b', 0) => Some(Self::Box),
                (b'r', 0) => Some(Self::Refine),
                (b'd', 0) => Some(Self::Diameters),
                (b's', 0) => Some(Self::Symmetry),
                (b'.', 0) => Some(Self::Close),
                (b'c', _) => copy().map(Self::Copy),
                _ => None,
            };
            let place = steps.len() + 1;
            steps.push(
                step.ok_or_else(|| {
                    Error::rejected(format!("step {place} is not a step of a box"))
                })?,
            );
            rest = next;
        }
        Ok(steps)
    }

    pub fn write(self, tree: &mut String) {
        match self {
            Self::Box => tree.push('b'),
            Self::Refine => tree.push('r'),
            Self::Diameters => tree.push('d'),
            Self::Copy(index) => drop(write!(tree, "c{}", index + 1)),
            Self::Symmetry => tree.push('s'),
            Self::Close => tree.push('.'),
        }
    }
}
