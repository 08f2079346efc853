//! The trees of splits while they grow.

use super::split::Item;
use crate::certificate::{Contact, Proof, Step};
use crate::system::Word;

/// About how many bytes of a certificate a step takes, and each run in it.
const STEP_BYTES: usize = 11;
const RUN_BYTES: usize = 18;

/// A piece of the cover in preorder.
pub enum Slot {
    Step(Step),
    Contact(Box<Contact>),
    /// The subtree with this index goes here.
    Subtree(usize),
}

/// Subtrees by index. The first ones are the roots, one for each view. Any other is the child for
/// a run of radii, and while it is empty its parent's sweep must do without that run.
pub struct Cover {
    subtrees: Vec<Vec<Slot>>,
    roots: usize,
    /// About the size of the steps in a file.
    pub bytes: usize,
}

impl Cover {
    pub fn new(roots: Vec<Step>) -> Self {
        let subtrees: Vec<_> = roots.into_iter().map(|step| vec![Slot::Step(step)]).collect();
        Self { roots: subtrees.len(), subtrees, bytes: 0 }
    }

    /// The index of a subtree that is still to be filled in.
    pub fn reserve(&mut self) -> usize {
        self.subtrees.push(Vec::new());
        self.subtrees.len() - 1
    }

    /// About how many bytes of a file the steps take, with the run that leads to them. The runs
    /// of cells that stay open take none yet.
    pub fn size_of(items: &[Item]) -> usize {
        let size = |item: &Item| match item {
            Item::Step(Step::Radii(runs)) => (STEP_BYTES + runs.len() * RUN_BYTES) as isize,
            Item::Step(_) => STEP_BYTES as isize,
            Item::Open(_) => -(RUN_BYTES as isize),
        };
        RUN_BYTES.saturating_add_signed(items.iter().map(size).sum())
    }

    pub fn fill(&mut self, index: usize, slots: Vec<Slot>) {
        self.subtrees[index] = slots;
    }

    /// Writes out the steps, with only the runs, contacts and symmetries that they use.
    pub fn write(&self, symmetries: &[Word], proof: &mut Proof) {
        let roots = self.subtrees[..self.roots].iter().flatten();
        let mut waiting: Vec<&Slot> = roots.rev().collect();
        // For each child that is still to come, the step of its parent and how many follow it.
        let mut places = vec![(0, 0); self.roots];
        while let Some(slot) = waiting.pop() {
            let step = match slot {
                Slot::Subtree(index) if self.subtrees[*index].is_empty() => {
                    let (parent, later) = places.pop().unwrap_or_default();
                    if let Step::Radii(runs) = &mut proof.cover[parent] {
                        runs.remove(runs.len() - 1 - later);
                    }
                    continue;
                }
                Slot::Subtree(index) => {
                    waiting.extend(self.subtrees[*index].iter().rev());
                    continue;
                }
                Slot::Contact(contact) => Step::Contact(index_in(&mut proof.contacts, contact)),
                Slot::Step(Step::Symmetry(k)) => {
                    Step::Symmetry(index_in(&mut proof.symmetries, &symmetries[*k]))
                }
                Slot::Step(step) => step.clone(),
            };
            places.pop();
            let children = step.children(proof.levels.len());
            places.extend((0..children).map(|later| (proof.cover.len(), later)));
            proof.cover.push(step);
        }
    }
}

pub fn index_in<T: Clone + PartialEq>(list: &mut Vec<T>, item: &T) -> usize {
    list.iter().position(|other| other == item).unwrap_or_else(|| {
        list.push(item.clone());
        list.len() - 1
    })
}
