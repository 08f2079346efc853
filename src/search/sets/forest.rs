//! The cylinders that the search has split a case into, and which of them are gone.

use super::flow::NO_PARENT;
use super::space::{Real, Space};
use crate::arithmetic::linear::Vector;
use crate::budget::Lease;
use crate::check::ground::cylinder::Cylinder;
use crate::check::sets::case::Case;
use crate::check::sets::orbits;
use crate::check::sets::side::Side;
use crate::error::Result;
use crate::system::{Letter, Similitude};
use smallvec::SmallVec;
use std::ops::Range;

/// Something that a set of the case cannot pass.
#[derive(Clone)]
enum Fence<T> {
    /// u·x ≤ t.
    Side { u: Vector<T>, t: T },
    /// It stays within its diameter of the copy with this index.
    Met(usize),
}

#[derive(Clone)]
pub struct Node<T> {
    /// Its mass counts all the cylinders that it stands for.
    pub cylinder: Cylinder<T>,
    pub parent: u32,
    pub children: Range<u32>,
    pub is_gone: bool,
    letter: Letter,
    /// The fences that may cut it.
    fences: SmallVec<[u32; 4]>,
    /// How the symmetries that keep it act inside it.
    current: Vec<usize>,
}

impl<T> Node<T> {
    pub fn is_leaf(&self) -> bool {
        self.children.is_empty()
    }

    pub fn is_cut(&self) -> bool {
        !self.fences.is_empty()
    }
}

/// It holds its own memory against the limit, so that no caller can grow it past that.
pub struct Forest<'a, T> {
    pub space: &'a Space<'a, T>,
    /// The copies come first, and each other cylinder comes after its parent.
    pub nodes: Vec<Node<T>>,
    pub copies: usize,
    /// The number of symmetries that may be used, with the identity.
    pub symmetries: u32,
    /// The largest diameter of a set, with a margin.
    pub diameter: T,
    fences: Vec<Fence<T>>,
    memory: Lease,
}

impl<'a, T: Real> Forest<'a, T> {
    /// The copies of a case, for sets up to `diameter`.
    pub fn new(space: &'a Space<'a, T>, case: &Case, diameter: T) -> Result<Self> {
        let margin = diameter.sub(&T::enclose(&case.d1));
        let sides = case.sides.iter().map(|side| {
            let Side { u, t, growth } = side.convert::<T>();
            Fence::Side { t: growth.mul_add(&diameter, &t).add(&margin), u }
        });
        let fences = sides.chain(case.met.iter().copied().map(Fence::Met)).collect();
        let listed = if case.is_symmetric { space.listed.len() } else { 0 };
        let (copies, symmetries) = (case.copies.len(), listed as u32 + 1);
        let (nodes, memory) = (Vec::new(), space.geometry.budget.lease(0)?);
        let mut forest = Self { space, nodes, copies, symmetries, diameter, fences, memory };
        for &copy in &case.copies {
            let is_own = |&k: &u32| matches!(forest.fences[k as usize], Fence::Met(x) if x == copy);
            let fences = Vec::from_iter((0..forest.fences.len() as u32).filter(|k| !is_own(k)));
            forest.add(space.copies[copy].clone(), (NO_PARENT, 0), &fences, (0..listed).collect());
        }
        Ok(forest)
    }

    pub fn copy(&self) -> Result<Self> {
        let memory = self.space.geometry.budget.lease(self.bytes(self.nodes.len()))?;
        let (nodes, diameter, fences) =
            (self.nodes.clone(), self.diameter.clone(), self.fences.clone());
        Ok(Self { nodes, diameter, fences, memory, ..*self })
    }

    pub fn node(&self, index: u32) -> &Node<T> {
        &self.nodes[index as usize]
    }

    pub fn map(&self, index: u32) -> &Similitude<T> {
        &self.node(index).cylinder.map
    }

    fn bytes(&self, nodes: usize) -> usize {
        nodes * (size_of::<Node<T>>() + self.space.geometry.cylinder_bytes())
    }

    /// Gives a leaf the children that the checker expects.
    pub fn split(&mut self, index: u32) -> Result<Range<u32>> {
        let (pieces, first) = (&self.space.geometry.pieces, self.nodes.len() as u32);
        self.space.pay(0)?;
        self.memory.resize(self.bytes(self.nodes.len() + pieces.len()))?;
        let fences = self.node(index).fences.clone();
        for child in orbits::children(self.space.listed, &self.node(index).current, pieces.len()) {
            let mut part = self.node(index).cylinder.then(&pieces[child.letter]);
            if child.count > 1 {
                part.mass = part.mass.mul(&T::integer(child.count));
            }
            self.add(part, (index, child.letter as Letter), &fences, child.current);
        }
        self.nodes[index as usize].children = first..self.nodes.len() as u32;
        Ok(first..self.nodes.len() as u32)
    }

    fn add(
        &mut self,
        cylinder: Cylinder<T>,
        (parent, letter): (u32, Letter),
        candidates: &[u32],
        current: Vec<usize>,
    ) {
        let (mut fences, mut is_gone) = (SmallVec::new(), false);
        for &fence in candidates {
            let (wholly, partly) = self.lies_beyond(&cylinder.map, &self.fences[fence as usize]);
            if wholly {
                (fences, is_gone) = (SmallVec::new(), true);
                break;
            }
            fences.extend(partly.then_some(fence));
        }
        let children = 0..0;
        self.nodes.push(Node { cylinder, parent, children, is_gone, letter, fences, current });
    }

    /// Whether all of a cylinder lies beyond a fence, and whether a part of it may.
    fn lies_beyond(&self, map: &Similitude<T>, fence: &Fence<T>) -> (bool, bool) {
        match fence {
            Fence::Side { u, t } => {
                let (low, high) = self.space.span(map, u);
                (low.sub(t).is_positive(), high.exceeds(t))
            }
            Fence::Met(copy) => {
                let met = &self.space.copies[*copy].map;
                let spread = self.space.spread([met, map], 0, &T::zero());
                let nearer =
                    self.diameter.sub(&map.ratio.mul(&self.space.geometry.radius).double());
                let partly = !nearer.is_positive() || spread.is_beyond(&nearer.square());
                (spread.is_beyond(&self.diameter.square()), partly)
            }
        }
    }

    /// Marks every cylinder above a marked one too.
    pub fn with_ancestors(&self, mut marks: Vec<bool>) -> Vec<bool> {
        for index in (self.copies..marks.len()).rev() {
            marks[self.nodes[index].parent as usize] |= marks[index];
        }
        marks
    }

    /// The place of a cylinder's copy in the case, and its word below that copy.
    pub fn word(&self, mut index: u32) -> (usize, Vec<Letter>) {
        let mut word = Vec::new();
        while self.node(index).parent != NO_PARENT {
            word.push(self.node(index).letter);
            index = self.node(index).parent;
        }
        word.reverse();
        (index as usize, word)
    }

    /// The string of the forest with only these cylinders split, and the number of each in it.
    pub fn spelled(&self, is_split: &[bool]) -> (String, Vec<u32>) {
        let (mut text, mut numbers) = (String::new(), vec![0; self.nodes.len()]);
        let mut waiting = Vec::from_iter((0..self.copies as u32).rev());
        while let Some(index) = waiting.pop() {
            numbers[index as usize] = text.len() as u32;
            if is_split[index as usize] {
                text.push('*');
                waiting.extend(self.node(index).children.clone().rev());
            } else {
                text.push(if self.node(index).is_gone { '0' } else { '1' });
            }
        }
        (text, numbers)
    }
}
