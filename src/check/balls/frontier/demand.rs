//! Refining only the nearest cylinders (Lemma "frontier").
//!
//! Where the spheres are tangent to an edge, most of a frontier lies along that edge, and a few
//! cylinders by the point of contact have all the mass that the cell needs. Any cylinder may be
//! split or left whole, so nothing but speed rests on the choice.

use super::{Frontier, IntervalFrontier};
use crate::arithmetic::{Big, Field, Interval};
use crate::check::ground::cylinder::Cylinder;
use crate::check::storage::list::{Entry, Store};
use crate::error::Result;
use rug::float::OrdFloat;
use std::collections::BTreeMap;

impl IntervalFrontier<'_, Big> {
    /// Like [`Frontier::refine`], but it splits the nearest cylinder first, and stops once
    /// `count` cylinders have reached `level` or gone inside.
    pub fn on_demand(&self, level: u64, count: u64, width: &Big) -> Result<(Self, Big)> {
        let (geometry, top) = (self.geometry(), width.scaled(-1));
        let whole = Cylinder::whole(self.centres().shift.len());
        let mut moved = self.expand(&self.store.chosen(|_| true), &[whole])?;
        moved.demanded = Some(level);
        let ruler = moved.ruler();

        let (mut inside, mut gone) = (Big::zero().with_precision(width.precision()), 0);
        let (mut fresh, mut fine) = (Some(moved.store.clone()), Vec::<Entry<Big>>::new());
        // By their near ends, and among equals by their turn.
        let (mut waiting, mut turns) = (BTreeMap::new(), 0_u64..);
        let mut memory = geometry.budget.lease(0)?;
        loop {
            if let Some(fresh) = fresh.take() {
                let ends = fresh.visit(geometry, |entry| (ruler.near(entry), ruler.far(entry)))?;
                for (entry, (near, far)) in fresh.entries.iter().zip(ends) {
                    if far.is_nonpositive() {
                        (inside, gone) = (inside.add(&entry.cylinder.mass), gone + 1);
                    } else if !top.at_most(&near) {
                        let place = (OrdFloat::from(near.lo().clone()), turns.next());
                        waiting.insert(place, entry.clone());
                    }
                }
                let held = waiting.len() + fine.len();
                geometry.budget.hold_frontier(held as u64 * geometry.weight)?;
                memory.resize(2 * held * geometry.cylinder_bytes())?;
            }
            if fine.len() as u64 + gone >= count {
                break;
            }
            match waiting.pop_first() {
                Some((_, entry)) if entry.cylinder.level >= level => fine.push(entry),
                Some((_, entry)) => fresh = Some(moved.expand(&[&entry], &geometry.pieces)?.store),
                None => break,
            }
        }
        let all: Vec<_> = fine.iter().chain(waiting.values()).collect();
        Ok((moved.with(Store::new(geometry, all.len(), |k| all[k].clone())?), inside))
    }
}
