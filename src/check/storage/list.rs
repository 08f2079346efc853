//! A list of cylinders in intervals, with the work, the memory and the threads that it takes.

use crate::arithmetic::{Big, Interval, linear};
use crate::budget::Lease;
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::distances::Geometry;
use crate::error::Result;
use rayon::prelude::*;
use std::sync::Arc;

/// A thread takes this many entries of a cheap pass at once. It is fixed, so that sums are rounded
/// alike on any number of threads.
const CHUNK: usize = 4096;
/// A thread takes at least this much work of a dear pass at once.
const GRAIN: usize = 512;

#[derive(Clone)]
pub struct Entry<T> {
    /// Its anchor is v, measured from the pivot.
    pub cylinder: Cylinder<T>,
    /// The excess of |v|.
    pub excess: T,
    /// The extent of the cylinder's shape along v, before its ratio is applied.
    pub extent: (T, T),
}

impl<T: Interval> Entry<T> {
    #[inline]
    pub fn new(geometry: &Geometry<T>, cylinder: Cylinder<T>, excess: T) -> Self {
        Self { extent: geometry.extent(&cylinder.map, &cylinder.map.shift), cylinder, excess }
    }
}

/// The entries, which all parts of a split cylinder of centres share.
pub struct Store<T> {
    pub entries: Vec<Entry<T>>,
    /// The largest ratio among them.
    pub coarsest: T,
    _memory: Lease,
}

/// A function of the numbers below `count`, on all cores if that pays.
pub fn tabulate<T, U: Send>(
    geometry: &Geometry<T>,
    count: usize,
    f: impl Fn(usize) -> U + Sync + Send,
) -> Vec<U> {
    let grain = (GRAIN / geometry.weight as usize).max(1);
    (0..count).into_par_iter().with_min_len(grain).map(f).collect()
}

impl<T: Interval> Store<T> {
    /// Pays for `count` entries, and then makes them.
    pub fn new(
        geometry: &Geometry<T>,
        count: usize,
        entry: impl Fn(usize) -> Entry<T> + Sync + Send,
    ) -> Result<Arc<Self>> {
        geometry.budget.spend_on_frontier((count as u64 + 1).saturating_mul(geometry.weight))?;
        let memory = geometry.budget.lease(count.saturating_mul(geometry.cylinder_bytes()))?;
        let entries = tabulate(geometry, count, entry);
        let coarsest_of = |part: &[Entry<T>]| {
            part.iter().fold(T::zero(), |most, entry| most.max(&entry.cylinder.map.ratio))
        };
        let coarsest = entries.par_chunks(CHUNK).map(coarsest_of).reduce(T::zero, |a, b| a.max(&b));
        Ok(Arc::new(Self { entries, coarsest, _memory: memory }))
    }

    /// A function of each entry, paid for as a visit.
    pub fn visit<U: Send>(
        &self,
        geometry: &Geometry<T>,
        f: impl Fn(&Entry<T>) -> U + Sync + Send,
    ) -> Result<Vec<U>> {
        geometry.budget.visit(self.entries.len(), geometry.weight)?;
        Ok(tabulate(geometry, self.entries.len(), |k| f(&self.entries[k])))
    }

    /// The entries whose index is wanted.
    pub fn chosen(&self, wanted: impl Fn(usize) -> bool) -> Vec<&Entry<T>> {
        self.entries.iter().enumerate().filter(|(k, _)| wanted(*k)).map(|(_, x)| x).collect()
    }

    /// The mass of the entries whose index is wanted.
    pub fn mass(&self, wanted: impl Fn(usize) -> bool) -> Big {
        let sum =
            |part: &[&Entry<T>]| linear::sum(part.iter().map(|entry| entry.cylinder.mass.clone()));
        linear::sum(self.chosen(wanted).par_chunks(CHUNK).map(sum).collect::<Vec<_>>()).to_big()
    }
}
