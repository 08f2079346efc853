//! The tree of splits while it grows.

use crate::certificate::{Contact, Proof, Step};
use crate::system::Word;

/// A piece of the cover in preorder.
pub enum Slot {
    Step(Step),
    Contact(Contact),
    /// The subtree with this index goes here.
    Subtree(usize),
}

/// Subtrees by index. Number 0 is the root.
pub struct Cover(Vec<Vec<Slot>>);

impl Cover {
    pub fn new() -> Self {
        Self(vec![Vec::new()])
    }

    /// The index of a subtree that is still to be filled in.
    pub fn reserve(&mut self) -> usize {
        self.0.push(Vec::new());
        self.0.len() - 1
    }

    pub fn fill(&mut self, index: usize, slots: Vec<Slot>) {
        self.0[index] = slots;
    }

    /// Writes out the steps, with only the contacts and symmetries that they use.
    pub fn write(&self, symmetries: &[Word], proof: &mut Proof) {
        let mut waiting: Vec<&Slot> = self.0[0].iter().rev().collect();
        while let Some(slot) = waiting.pop() {
            let step = match slot {
                Slot::Subtree(index) => {
                    waiting.extend(self.0[*index].iter().rev());
                    continue;
                }
                Slot::Contact(contact) => Step::Contact(index_in(&mut proof.contacts, contact)),
                Slot::Step(Step::Symmetry(k)) => {
                    Step::Symmetry(index_in(&mut proof.symmetries, &symmetries[*k]))
                }
                Slot::Step(step) => step.clone(),
            };
            proof.cover.push(step);
        }
    }
}

fn index_in<T: Clone + PartialEq>(list: &mut Vec<T>, item: &T) -> usize {
    list.iter().position(|other| other == item).unwrap_or_else(|| {
        list.push(item.clone());
        list.len() - 1
    })
}
