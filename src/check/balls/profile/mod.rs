//! Lemma "profile": tables of how the mass of a frontier is spread along the radius bound the balls
//! of a cell far more finely than the size of its cylinders.

mod discs;
mod tables;

pub use discs::Profiles;
pub use tables::{LONGEST, MOST_BINS, Tables};

use super::cell::{Cell, at_stage};
use super::stairs::End;
use crate::arithmetic::{Big, Field, Hardware, Interval};
use crate::certificate::GRID;
use crate::error::{Result, require};
use crate::system::Letter;
use std::sync::Arc;

/// The tables of a cell, or of an ancestor with the same radii and the same frontier.
#[derive(Clone)]
pub struct Profiled {
    pub tables: Arc<Tables>,
    /// The place in their tree of a disc that holds the cell's centres.
    pub disc: usize,
    /// The grid points to a bin.
    width: u64,
}

impl Profiled {
    pub fn new(profiles: &Profiles, cell: &Cell, width: u64, depth: u64) -> Result<Self> {
        let widths = GRID as u64 / MOST_BINS..=1 << 30;
        require!(widths.contains(&width), "the bins of a profile are not from 2^8 to 2^30 wide");
        let (bins, end) = ((GRID as u64).div_ceil(width) as i32, cell.counted_end());
        let marks = if end == End::Far { 0..bins } else { -bins..0 };
        let bin = cell.radii.spacing.mul(&Big::integer(width as i32));
        let dimension = &cell.setting.frame.dimension;
        let tables = at_stage!(&cell.frontier, |frontier| {
            Tables::new((profiles, depth), (frontier, dimension), (end, &bin), marks)?
        });
        Ok(Self { tables: Arc::new(tables), disc: 0, width })
    }

    /// The same for a child of the centres. A leaf's disc holds its children too.
    pub fn part(&self, letter: Letter) -> Self {
        let child = self.tables.tree[self.disc].children.clone().nth(letter.into());
        Self { disc: child.unwrap_or(self.disc), ..self.clone() }
    }

    /// The grid points of the bin whose balls a mark bounds.
    pub fn bin(&self, mark: i32) -> (i32, i32) {
        let from = mark.max(-mark - 1) * self.width as i32;
        (from, GRID.min(from + self.width as i32))
    }

    /// Numbers a and b such that a bin keeps the positive `bound` U if its sum is
    /// at least a + b·k. Here k is its last grid point for P, and its first for C.
    pub fn needs(&self, cell: &Cell, bound: &Big) -> (Big, Big) {
        let Tables { unit, total, .. } = &*self.tables;
        let lack = cell.radii.power.div(bound).sub(&cell.inside).div(unit);
        let rate = cell.radii.slope.div(bound).div(unit);
        match cell.counted_end() {
            End::Far => (lack, rate),
            End::Near => (Big::integer(*total).sub(&lack), rate.neg()),
        }
    }

    /// A grid point of a bin that is not `handed` to children, and not shown to keep the `bound`.
    pub fn hole(
        &self,
        cell: &Cell,
        bound: &Big,
        is_handed: impl Fn((i32, i32)) -> bool,
    ) -> Result<Option<i32>> {
        let Tables { tree, marks, .. } = &*self.tables;
        cell.setting.frame.domain.budget.spend(marks.len() as u64 / 2)?;
        let (base, rate) = self.needs(cell, bound);
        let (base, rate) = (Hardware::enclose(&base), Hardware::enclose(&rate));
        let need = |mark: i32| {
            let point = if mark < 0 { self.bin(mark).0 } else { self.bin(mark).1 };
            // If this saturates, no sum reaches it.
            rate.mul_add(&Hardware::integer(point), &base).ceil()
        };
        let needs = Vec::from_iter(marks.clone().map(need));
        let own = Vec::from_iter(marks.clone().filter(|&mark| !is_handed(self.bin(mark))));
        let stretches = own.chunk_by(|a, b| a + 1 == *b);
        let mut waiting = Vec::from_iter(stretches.map(|x| (self.disc, x[0]..x[x.len() - 1] + 1)));
        while let Some((disc, open)) = waiting.pop() {
            let sums = self.tables.sums(&tree[disc], open.clone())?;
            let fails =
                |k: &i32| sums[(k - open.start) as usize] < needs[(k - marks.start) as usize];
            let Some((first, last)) = open.clone().find(fails).zip(open.clone().rfind(fails))
            else {
                continue;
            };
            if tree[disc].children.is_empty() {
                return Ok(Some(self.bin(first).0));
            }
            waiting.extend(tree[disc].children.clone().map(|child| (child, first..last + 1)));
        }
        Ok(None)
    }
}
