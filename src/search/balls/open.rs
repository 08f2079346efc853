//! The cells that are not closed yet. While memory is plentiful each is held. After that only an
//! ancestor is, and the cell is made again from it when it is needed.

use super::census::Census;
use super::goal::Goal;
use super::profiles::Worst;
use crate::arithmetic::Big;
use crate::certificate::Step;
use crate::check::balls::cell::Cell;
use crate::error::Result;
use crate::search::ground::plan::Plan;
use crate::system::Letter;
use rayon::prelude::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// From a cell to one of its children.
#[derive(Clone, Copy, PartialEq)]
pub enum Move {
    Refine(u64),
    Demand(u64, u64),
    Hardware,
    /// To the same cell.
    Stay,
    Part(Letter),
    Run(i32, i32),
}

impl Move {
    /// The moves to the children of a step, in order.
    pub fn all_of(step: &Step, maps: usize) -> Vec<Self> {
        match step {
            Step::Refine(level) => vec![Self::Refine(*level)],
            Step::Demand { level, count } => vec![Self::Demand(*level, *count)],
            Step::Hardware => vec![Self::Hardware],
            Step::Profile { .. } => vec![Self::Stay],
            Step::Centres => (0..maps as Letter).map(Self::Part).collect(),
            Step::Radii(runs) => runs.iter().map(|&(from, to)| Self::Run(from, to)).collect(),
            _ => Vec::new(),
        }
    }
}

/// What is known of an open cell without having it.
#[derive(Clone)]
pub struct Summary {
    /// The level of its centres.
    pub level: u64,
    /// No inverse density in it is farther out than this.
    pub bound: Big,
    pub census: Census,
    /// How many of those cylinders it needs.
    pub in_use: f64,
    /// Whether it is in many-bit intervals.
    pub is_big: bool,
    /// Where tables found it to be worst, if they opened it and that place is in it.
    pub worst: Option<Worst>,
}

pub struct Open<'a> {
    pub source: Arc<Cell<'a>>,
    /// The way from the source to the cell.
    pub path: Vec<Move>,
    /// Where its steps go in the cover.
    pub subtree: usize,
    pub summary: Summary,
}

/// Makes cells again from their sources.
pub struct Replay<'s> {
    plan: &'s Plan,
    goal: &'s Goal,
    /// The cylinders in the cells that were passed through.
    pub effort: AtomicU64,
}

impl<'s> Replay<'s> {
    pub fn new(plan: &'s Plan, goal: &'s Goal) -> Self {
        Self { plan, goal, effort: AtomicU64::new(0) }
    }

    /// A function of each of some open cells, which have one source and are in the order of the
    /// tree. What their paths share is followed once.
    pub fn each<'a, U: Send>(
        &self,
        family: &[Open<'a>],
        f: &(impl Fn(&Open<'a>, &Cell<'a>) -> Result<U> + Sync),
    ) -> Result<Vec<U>> {
        self.below(&family[0].source, family, 0, f)
    }

    fn below<'a, U: Send>(
        &self,
        cell: &Cell<'a>,
        family: &[Open<'a>],
        depth: usize,
        f: &(impl Fn(&Open<'a>, &Cell<'a>) -> Result<U> + Sync),
    ) -> Result<Vec<U>> {
        let both_ends = match family[0].path.get(depth) {
            None => return Ok(vec![f(&family[0], cell)?]),
            Some(Move::Run(..)) => {
                self.effort.fetch_add(2 * cell.frontier.census().count as u64, Relaxed);
                Some(cell.both_ends(cell.counted_ends()?)?)
            }
            Some(_) => None,
        };
        let branches: Vec<_> = family.chunk_by(|a, b| a.path[depth] == b.path[depth]).collect();
        let results = branches.into_par_iter().map(|branch| {
            let child = match (branch[0].path[depth], &both_ends) {
                (Move::Run(from, to), Some(both_ends)) => cell.narrow(both_ends, (from, to))?,
                (Move::Refine(level), _) => cell.refine(level)?,
                (Move::Demand(level, count), _) => cell.refine_on_demand(level, count)?,
                (Move::Stay, _) => cell.clone(),
                (Move::Part(letter), _) => cell.part(letter)?,
                _ => self.goal.in_53_bits(self.plan, cell)?,
            };
            self.below(&child, branch, depth + 1, f)
        });
        Ok(results.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }
}
