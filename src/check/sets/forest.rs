//! A forest of cylinders, read from its string: `*` is split, and `0` and `1` are leaves.

use super::orbits;
use crate::arithmetic::Interval;
use crate::budget::Lease;
use crate::certificate::Isometry;
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::distances::Geometry;
use crate::error::{Error, Result, require};

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Split,
    /// A leaf that is *gone*, or is no part of the set of the upper bound.
    Out,
    /// A *live* leaf, or a part of that set.
    In,
}

pub struct Node<T> {
    /// Its mass is multiplied by its weight (Lemma "orbits").
    pub cylinder: Cylinder<T>,
    pub mark: Mark,
    pub parent: Option<usize>,
    /// Its number of letters below its copy.
    pub length: usize,
}

pub struct Forest<T> {
    /// In preorder, so each comes after its parent.
    pub nodes: Vec<Node<T>>,
    /// The index of each copy among the nodes.
    pub roots: Vec<usize>,
    _memory: Lease,
}

impl<T: Interval> Forest<T> {
    /// Of the children that the `symmetries` map onto one another, the forest has only the first.
    pub fn read(
        geometry: &Geometry<T>,
        copies: Vec<Cylinder<T>>,
        symmetries: &[Isometry],
        text: &str,
    ) -> Result<Self> {
        geometry.budget.visit(text.len() + copies.len(), geometry.weight)?;
        let each = 3 * geometry.cylinder_bytes() + 2 * symmetries.len() * size_of::<usize>();
        let bytes = (text.len() + copies.len()).saturating_mul(each);
        let (_memory, mut nodes, mut roots) =
            (geometry.budget.lease(bytes)?, Vec::new(), Vec::new());
        let root = |copy| (copy, None, 0, Vec::from_iter(0..symmetries.len()));
        let mut waiting = Vec::from_iter(copies.into_iter().rev().map(root));
        for (index, character) in text.bytes().enumerate() {
            let next = waiting.pop().ok_or_else(|| Error::rejected("the forest is too long"));
            let (cylinder, parent, length, current) = next?;
            let mark = match character {
                b'*' => Mark::Split,
                b'0' => Mark::Out,
                b'1' => Mark::In,
                _ => return Err(Error::rejected("a forest holds only `*`, `0` and `1`")),
            };
            if mark == Mark::Split {
                let letters = geometry.pieces.len();
                geometry.budget.spend((letters * (1 + current.len())).div_ceil(16) as u64)?;
                for child in orbits::children(symmetries, &current, letters).into_iter().rev() {
                    let mut part = cylinder.then(&geometry.pieces[child.letter]);
                    if child.count > 1 {
                        part.mass = part.mass.mul(&T::integer(child.count));
                    }
                    waiting.push((part, Some(index), length + 1, child.current));
                }
                require!(index + waiting.len() < text.len(), "the forest is incomplete");
            }
            roots.extend(parent.is_none().then_some(index));
            nodes.push(Node { cylinder, mark, parent, length });
        }
        require!(waiting.is_empty(), "the forest is incomplete");
        Ok(Self { nodes, roots, _memory })
    }

    /// For each cylinder, the sum of the values at it and below it, if there is any.
    pub fn added_up(&self, mut values: Vec<Option<T>>) -> Vec<Option<T>> {
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if let Some((parent, value)) = node.parent.zip(values[index].clone()) {
                add_to(&mut values[parent], value);
            }
        }
        values
    }

    /// For each cylinder, the mass of its leaves `1`, if it has any.
    pub fn live_masses(&self) -> Vec<Option<T>> {
        let own = |node: &Node<T>| (node.mark == Mark::In).then(|| node.cylinder.mass.clone());
        self.added_up(self.nodes.iter().map(own).collect())
    }
}

pub fn add_to<T: Interval>(sum: &mut Option<T>, term: T) {
    *sum = Some(match sum {
        Some(sum) => sum.add(&term),
        None => term,
    });
}
