//! The upper bound: a tree of cells that covers E × window (Lemma "cover").

use super::cell::Cell;
use super::frontier::Reach;
use super::geometry::Geometry;
use super::{Ceiling, Setting, contact, symmetry};
use crate::arithmetic::{Big, Field, Hardware};
use crate::certificate::{GRID, Proof, Step};
use crate::error::{Error, Result, require};
use crate::system::Letter;
use rayon::prelude::*;
use std::sync::Arc;

/// How many cells are worked on at once. The rest wait, without a frontier of their own.
const BATCH: usize = 32;

/// How a waiting cell is made from its parent.
enum Origin<'a> {
    Whole,
    Centres(Arc<Cell<'a, Hardware>>, Letter),
    Radii(Arc<(Cell<'a, Hardware>, Vec<Reach>)>, (i32, i32)),
}

/// A cell, and the index of the step that deals with it.
type Task<'a> = (Origin<'a>, usize);

struct Walk<'a> {
    setting: &'a Setting<'a>,
    fast: &'a Geometry<Hardware>,
    proof: &'a Proof,
    ceiling: &'a Ceiling,
    /// For each step, the index just past its subtree.
    ends: Vec<usize>,
}

/// Proves P ≤ `ceiling`, which must be positive. The symmetries must have been proved.
pub fn prove(setting: &Setting, proof: &Proof, ceiling: &Ceiling) -> Result<()> {
    let ends = subtree_ends(&proof.cover, setting.frame.pieces.len())?;
    let fast = setting.geometry.harden();
    let walk = Walk { setting, fast: &fast, proof, ceiling, ends };
    let mut waiting: Vec<Task> = vec![(Origin::Whole, 0)];
    while !waiting.is_empty() {
        let batch = waiting.split_off(waiting.len().saturating_sub(BATCH));
        let results: Vec<_> = batch.into_par_iter().map(|task| walk.advance(task)).collect();
        for children in results {
            waiting.extend(children?);
        }
    }
    Ok(())
}

/// A bound that holds for every set: P ≤ (2·diam K / r_min)^s (Lemma "crude").
pub fn crude(setting: &Setting) -> Big {
    let Setting { frame, geometry, .. } = setting;
    frame.diameter_power(&geometry.radius.double().div(&frame.least_ratio).square())
}

/// Checks that the steps form exactly one tree, and returns where each subtree ends.
fn subtree_ends(cover: &[Step], maps: usize) -> Result<Vec<usize>> {
    let mut ends = vec![0; cover.len()];
    // The roots of the complete subtrees to the right, nearest last.
    let mut roots: Vec<usize> = Vec::new();
    for (index, step) in cover.iter().enumerate().rev() {
        let children = step.children(maps);
        require!(
            children <= roots.len(),
            "the cover is incomplete: step {} lacks a child",
            index + 1
        );
        ends[index] =
            roots.drain(roots.len() - children..).next().map_or(index + 1, |last| ends[last]);
        roots.push(index);
    }
    require!(roots.len() == 1, "the cover is not one tree: it has {} roots", roots.len());
    Ok(ends)
}

impl<'a> Walk<'a> {
    /// Follows a cell until it is closed or split, and returns its children.
    fn advance(&self, (origin, mut index): Task<'a>) -> Result<Vec<Task<'a>>> {
        let children = self
            .follow(origin, &mut index)
            .map_err(|e| e.at(format!("step {} of the cover", index + 1)))?;
        let starts = std::iter::successors(Some(index + 1), |&start| self.ends.get(start).copied());
        Ok(children.into_iter().zip(starts).collect())
    }

    fn follow(&self, origin: Origin<'a>, index: &mut usize) -> Result<Vec<Origin<'a>>> {
        let mut cell = match (origin, &self.proof.cover[*index]) {
            // Most symmetric cells are dismissed before they are made.
            (Origin::Centres(parent, letter), Step::Symmetry(k)) => {
                return symmetry::dismiss(&self.proof.symmetries, *k, &parent.word.then(&[letter]))
                    .map(|()| Vec::new());
            }
            (Origin::Whole, _) => Cell::whole(self.setting)?,
            (Origin::Centres(parent, letter), _) => parent.part(letter)?,
            (Origin::Radii(parent, run), _) => {
                parent.0.narrow(&self.setting.frame, &parent.1, run)?
            }
        };
        loop {
            cell = match &self.proof.cover[*index] {
                Step::Refine(level) => cell.refine(*level)?,
                Step::Hardware => cell.harden(self.fast)?,
                Step::Centres => {
                    let (cell, maps) = (Arc::new(cell), self.setting.frame.pieces.len() as Letter);
                    return Ok((0..maps)
                        .map(|letter| Origin::Centres(cell.clone(), letter))
                        .collect());
                }
                Step::Radii(runs) => return self.sweep(cell, runs),
                Step::Symmetry(k) => {
                    return symmetry::dismiss(&self.proof.symmetries, *k, &cell.word)
                        .map(|()| Vec::new());
                }
                Step::Contact(k) => {
                    let rule = self
                        .proof
                        .contacts
                        .get(*k)
                        .ok_or_else(|| Error::rejected("there is no such contact"))?;
                    contact::close(self.setting, &cell.word, &cell.radii, rule, self.ceiling)
                        .map_err(|e| e.at("contact"))?;
                    return Ok(Vec::new());
                }
                Step::Crude => {
                    self.setting.frame.pay(16)?;
                    let bound = crude(self.setting);
                    require!(bound.at_most(&self.ceiling.value), "the crude bound is only {bound}");
                    return Ok(Vec::new());
                }
            };
            *index += 1;
        }
    }

    /// Every radius is either bounded here, or in a run that a child takes over.
    fn sweep(&self, cell: Cell<'a, Hardware>, runs: &[(i32, i32)]) -> Result<Vec<Origin<'a>>> {
        let proper = runs.iter().all(|&(from, to)| 0 <= from && from < to && to <= GRID);
        require!(
            proper && runs.windows(2).all(|pair| pair[0].1 <= pair[1].0),
            "the runs are not in order on the grid"
        );
        self.setting.frame.pay(1)?;
        let far_ends = cell.far_ends()?;
        let mut next = 0;
        for (mut from, to) in cell.doubts(&far_ends, &self.ceiling.value) {
            while from < to {
                next += runs[next..].partition_point(|run| run.1 <= from);
                let radius = || {
                    cell.radii
                        .start
                        .add(&cell.radii.spacing().mul(&Big::integer(from)))
                        .sqrt_of_nonnegative()
                };
                require!(
                    runs.get(next).is_some_and(|run| run.0 <= from),
                    "the inverse density is not shown to be at most {} for centres in the cylinder {} and radii near {}",
                    self.ceiling.value,
                    crate::text::quote(&cell.word.to_string()),
                    radius()
                );
                from = runs[next].1;
            }
        }
        let reaches = cell.reaches(&far_ends, runs)?;
        let parent = Arc::new((cell, reaches));
        Ok(runs.iter().map(|&run| Origin::Radii(parent.clone(), run)).collect())
    }
}
