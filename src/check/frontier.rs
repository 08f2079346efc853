//! The cylinders that a cell has not yet placed inside or outside its balls (Lemma "frontier").
//!
//! Everything is held in local coordinates: anchors are measured from a *pivot* near the centres,
//! and squared distances from the cell's least squared radius. What decides is then small, so its
//! rounding errors are small, and 53 bits go on working far below 10^−16.
//!
//! The *excess* of a distance d is (d² − least squared radius) / 2.

use super::geometry::{Cylinder, Geometry};
use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Field, Interval};
use crate::budget::Lease;
use crate::certificate::GRID;
use crate::error::Result;
use crate::system::Similitude;
use rayon::prelude::*;
use std::sync::Arc;

/// A thread takes this many entries of a cheap pass at once. It is fixed, so that sums are rounded
/// alike on any number of threads.
const CHUNK: usize = 4096;

#[derive(Clone)]
pub struct Entry<T> {
    /// Its anchor is v, measured from the pivot.
    pub cylinder: Cylinder<T>,
    /// The excess of |v|.
    pub excess: T,
    /// The extent of the cylinder's shape along v, before its ratio is applied.
    extent: (T, T),
}

/// Grid points between which the squared distances from the centres to a cylinder lie.
#[derive(Clone, Copy)]
pub struct Reach {
    pub near: i32,
    pub far: i32,
}

/// From the end of the stair before, up to grid point `end`, this much mass is counted.
pub struct Stair<T> {
    pub end: i32,
    pub mass: T,
}

/// The entries, which all parts of a split cylinder of centres share.
struct Store<T> {
    entries: Vec<Entry<T>>,
    /// The largest ratio among them.
    coarsest: T,
    _memory: Lease,
}

#[derive(Clone)]
pub struct Frontier<'a, T> {
    pub geometry: &'a Geometry<T>,
    /// The map of the cylinder of centres, with its anchor measured from the pivot.
    pub centres: Similitude<T>,
    /// Every centre is within this many enclosure radii of the pivot.
    spread: T,
    store: Arc<Store<T>>,
}

impl<T: Interval> Entry<T> {
    #[inline]
    fn new(geometry: &Geometry<T>, cylinder: Cylinder<T>, excess: T) -> Self {
        Self { extent: geometry.extent(&cylinder.map, &cylinder.map.shift), cylinder, excess }
    }
}

/// The vector v + t·e and its excess, given `half_square` = |e|²/2:
/// |v + t·e|²/2 = |v|²/2 + t·(v·e + t·|e|²/2).
#[inline]
fn moved<T: Field>((v, excess): (&[T], &T), t: &T, e: &[T], half_square: &T) -> (Vector<T>, T) {
    let slope = linear::dot_plus(v, e, t.mul(half_square));
    (linear::combine(v, e, |v, e| t.mul_add(e, v)), t.mul_add(&slope, excess))
}

fn half_square<T: Field>(e: &[T]) -> T {
    linear::dot(e, e).div(&T::integer(2))
}

impl<'a> Frontier<'a, Big> {
    /// All of E, seen from `centres`, in a cell whose least squared radius is `start`.
    pub fn whole(
        geometry: &'a Geometry<Big>,
        mut centres: Similitude<Big>,
        start: &Big,
    ) -> Result<Self> {
        let mut cylinder = Cylinder::whole(centres.shift.len());
        cylinder.map.shift = linear::sub(&cylinder.map.shift, &centres.shift);
        let excess = half_square(&centres.shift).sub(&start.scaled(-1));
        centres.shift = linear::zeros(centres.shift.len());
        let store =
            geometry.store(1, |_| Entry::new(geometry, cylinder.clone(), excess.clone()))?;
        Ok(Self { geometry, spread: centres.ratio.clone(), centres, store })
    }

    pub fn harden<F: Interval>(&self, geometry: &'a Geometry<F>) -> Result<Frontier<'a, F>> {
        let store = geometry.store(self.entries().len(), |k| {
            let Entry { cylinder, excess, extent } = &self.entries()[k];
            let extent = (F::enclose(&extent.0), F::enclose(&extent.1));
            Entry { cylinder: cylinder.convert(F::enclose), excess: F::enclose(excess), extent }
        })?;
        Ok(Frontier {
            geometry,
            centres: self.centres.convert(F::enclose),
            spread: F::enclose(&self.spread),
            store,
        })
    }
}

impl<T: Interval> Geometry<T> {
    /// A function of the numbers below `count`, on all cores if that pays.
    fn tabulate<U: Send>(&self, count: usize, f: impl Fn(usize) -> U + Sync + Send) -> Vec<U> {
        let grain = (512 / self.weight as usize).max(1);
        (0..count).into_par_iter().with_min_len(grain).map(f).collect()
    }

    /// Pays for `count` entries, and then makes them.
    fn store(
        &self,
        count: usize,
        entry: impl Fn(usize) -> Entry<T> + Sync + Send,
    ) -> Result<Arc<Store<T>>> {
        self.budget.spend_on_frontier((count as u64 + 1).saturating_mul(self.weight))?;
        let memory = self.budget.lease(count.saturating_mul(self.cylinder_bytes()))?;
        let entries = self.tabulate(count, entry);
        let coarsest_of = |part: &[Entry<T>]| {
            part.iter().fold(T::zero(), |most, entry| most.max(&entry.cylinder.map.ratio))
        };
        let coarsest = entries.par_chunks(CHUNK).map(coarsest_of).reduce(T::zero, |a, b| a.max(&b));
        Ok(Arc::new(Store { entries, coarsest, _memory: memory }))
    }
}

/// Bounds on the excess of |y − x|, for all centres x and all y in an entry. With y − x = v + e,
/// it is the entry's excess + v·e + |e|²/2.
struct Ruler<'a, T> {
    frontier: &'a Frontier<'a, T>,
    /// Minus the anchor and minus the ratio of the centres.
    back: Vector<T>,
    shrink: T,
    /// At least |e|²/2.
    bend: T,
}

impl<T: Interval> Ruler<'_, T> {
    /// The entry's excess + v·e, with e at the given ends of the two extents.
    #[inline]
    fn measure(&self, entry: &Entry<T>, own: &T, of_centres: impl Fn(&(T, T)) -> &T) -> T {
        let (map, Frontier { geometry, centres, .. }) = (&entry.cylinder.map, self.frontier);
        let turned = (map.turn.is_some() || centres.turn.is_some())
            .then(|| geometry.extent(centres, &map.shift));
        let sum = linear::dot_plus(&self.back, &map.shift, map.ratio.mul_add(own, &entry.excess));
        self.shrink.mul_add(of_centres(turned.as_ref().unwrap_or(&entry.extent)), &sum)
    }

    /// A bound below.
    #[inline]
    fn near(&self, entry: &Entry<T>) -> T {
        self.measure(entry, &entry.extent.0, |extent| &extent.1)
    }

    /// A bound above, once `bend` is added.
    #[inline]
    fn far(&self, entry: &Entry<T>) -> T {
        self.measure(entry, &entry.extent.1, |extent| &extent.0)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Fine,
    Inside,
    Outside,
    Split,
}

impl<'a, T: Interval> Frontier<'a, T> {
    pub fn entries(&self) -> &[Entry<T>] {
        &self.store.entries
    }

    fn with(&self, store: Arc<Store<T>>) -> Self {
        Self { store, ..self.clone() }
    }

    fn ruler(&self) -> Ruler<'_, T> {
        let bend = half_square(&[self.spread.add(&self.store.coarsest).mul(&self.geometry.radius)]);
        Ruler {
            frontier: self,
            back: self.centres.shift.iter().map(T::neg).collect(),
            shrink: self.centres.ratio.neg(),
            bend,
        }
    }

    /// A function of each entry, paid for as a visit.
    fn visit<U: Send>(&self, f: impl Fn(&Entry<T>) -> U + Sync + Send) -> Result<Vec<U>> {
        self.geometry.budget.visit(self.entries().len(), self.geometry.weight)?;
        Ok(self.geometry.tabulate(self.entries().len(), |k| f(&self.entries()[k])))
    }

    /// The entries whose mark is wanted.
    fn chosen<M>(&self, marks: &[M], wanted: impl Fn(&M) -> bool) -> Vec<&Entry<T>> {
        self.entries()
            .iter()
            .zip(marks)
            .filter(|(_, mark)| wanted(mark))
            .map(|(entry, _)| entry)
            .collect()
    }

    /// The same cylinders, seen from the part f_w(inner(E)) of the centres f_w(E).
    pub fn seen_from(&self, inner: &Similitude<T>) -> Self {
        Self { centres: self.centres.then(inner), ..self.clone() }
    }

    /// Moves the pivot to the anchor of the centres, and splits entries until each has reached
    /// `level`. On the way it drops those that miss every ball, and takes out those that are
    /// inside every ball. Returns the mass of the latter.
    pub fn refine(&self, level: u64, width: &Big) -> Result<(Self, Big)> {
        let top = T::enclose(&width.scaled(-1));
        let is_fine = |entry: &Entry<T>| entry.cylinder.level >= level;
        let first_fate = |entry| if is_fine(entry) { Fate::Fine } else { Fate::Split };
        let mut fates: Vec<_> =
            self.entries().par_iter().with_min_len(CHUNK).map(first_fate).collect();
        let (mut current, mut inside, mut finished) =
            (self.clone(), Big::zero().with_precision(width.precision()), Vec::new());
        loop {
            let fine = current.chosen(&fates, |fate| *fate == Fate::Fine);
            if !fine.is_empty() {
                finished.push(
                    current.expand(&fine, &[Cylinder::whole(self.centres.shift.len())])?.store,
                );
            }
            current = current.expand(
                &current.chosen(&fates, |fate| *fate == Fate::Split),
                &self.geometry.pieces,
            )?;
            if current.entries().par_iter().with_min_len(CHUNK).all(is_fine) {
                break;
            }
            let ruler = current.ruler();
            fates = current.visit(|entry| match () {
                () if is_fine(entry) => Fate::Fine,
                () if ruler.far(entry).add(&ruler.bend).is_nonpositive() => Fate::Inside,
                () if top.sub(&ruler.near(entry)).is_nonpositive() => Fate::Outside,
                () => Fate::Split,
            })?;
            inside = inside.add(&mass_of(current.chosen(&fates, |fate| *fate == Fate::Inside)));
        }
        if !finished.is_empty() {
            let all: Vec<&Entry<T>> =
                finished.iter().chain([&current.store]).flat_map(|store| &store.entries).collect();
            current = current.with(self.geometry.store(all.len(), |k| all[k].clone())?);
        }
        Ok((current, inside))
    }

    /// The images of `pieces` in each parent, with the pivot at the anchor of the centres.
    fn expand(&self, parents: &[&Entry<T>], pieces: &[Cylinder<T>]) -> Result<Self> {
        let (geometry, offset) = (self.geometry, &self.centres.shift);
        let (minus_one, half_offset) = (T::integer(-1), half_square(offset));
        let used = if parents.is_empty() { &[] } else { pieces };
        let half_shifts: Vec<T> = used.iter().map(|piece| half_square(&piece.map.shift)).collect();
        let _memory = geometry.budget.lease(parents.len() * geometry.cylinder_bytes() / 2)?;
        let anchors = geometry.tabulate(parents.len(), |k| {
            moved(
                (&parents[k].cylinder.map.shift, &parents[k].excess),
                &minus_one,
                offset,
                &half_offset,
            )
        });
        let store = geometry.store(parents.len().saturating_mul(pieces.len()), |k| {
            let (index, letter) = (k / pieces.len(), k % pieces.len());
            let (parent, piece, (v, excess)) =
                (&parents[index].cylinder, &pieces[letter], &anchors[index]);
            let turned = parent.map.turn.as_ref().map(|turn| turn.apply(&piece.map.shift));
            let step = turned.as_ref().unwrap_or(&piece.map.shift);
            let (anchor, excess) =
                moved((v, excess), &parent.map.ratio, step, &half_shifts[letter]);
            Entry::new(geometry, parent.then_at(piece, anchor), excess)
        })?;
        let centres = Similitude { shift: linear::zeros(offset.len()), ..self.centres.clone() };
        Ok(Self { geometry, spread: centres.ratio.clone(), centres, store })
    }

    /// For each entry, a grid point at or above its squared distances from the centres.
    pub fn far_ends(&self, spacing: &Big) -> Result<Vec<i32>> {
        let (ruler, density) = (self.ruler(), T::enclose(&Big::integer(2).div(spacing)));
        let lift = ruler.bend.mul(&density);
        self.visit(|entry| ruler.far(entry).mul_add(&density, &lift).ceil())
    }

    /// The far ends, each with a grid point at or below the entry's squared distances. Where the
    /// far end is at most `matters`, the near end is not worked out.
    pub fn reaches(&self, spacing: &Big, far_ends: &[i32], matters: i32) -> Result<Vec<Reach>> {
        let (ruler, density) = (self.ruler(), T::enclose(&Big::integer(2).div(spacing)));
        self.geometry.budget.spend(far_ends.len() as u64 * self.geometry.weight)?;
        Ok(self.geometry.tabulate(far_ends.len(), |k| {
            let near = if far_ends[k] > matters {
                ruler.near(&self.entries()[k]).mul(&density).floor()
            } else {
                i32::MIN
            };
            Reach { near, far: far_ends[k] }
        }))
    }

    /// For each radius, the mass of the entries whose end is a grid point at or below it.
    pub fn staircase(&self, ends: &[i32]) -> Vec<Stair<T>> {
        let counted = self.chosen(ends, |end| *end < GRID);
        let masses = self.geometry.tabulate(counted.len(), |k| counted[k].cylinder.mass.clone());
        let ends = ends.iter().filter(|end| **end < GRID).zip(0u64..);
        let mut order: Vec<u64> =
            ends.map(|(&end, index)| (end.max(0) as u64) << 32 | index).collect();
        order.par_sort_unstable();
        let (mut stairs, mut mass, mut from) = (Vec::new(), T::zero(), 0);
        for packed in order {
            let (end, index) = ((packed >> 32) as i32, packed as u32 as usize);
            if end > from {
                stairs.push(Stair { end, mass: mass.clone() });
                from = end;
            }
            mass = mass.add(&masses[index]);
        }
        stairs.push(Stair { end: GRID, mass });
        stairs
    }

    /// The frontier for the radii from grid point `from` to `to`, whose least squared radius is
    /// larger by `rise`, and the mass that is now inside every ball.
    pub fn narrow(
        &self,
        reaches: &[Reach],
        (from, to): (i32, i32),
        rise: &Big,
    ) -> Result<(Self, Big)> {
        self.geometry.budget.spend(reaches.len() as u64 / 8)?;
        let inside = mass_of(self.chosen(reaches, |reach| reach.far <= from));
        Ok((
            self.lowered(&self.chosen(reaches, |reach| reach.far > from && reach.near < to), rise)?,
            inside,
        ))
    }

    /// A frontier of these entries, for a least squared radius that is larger by `rise`.
    pub fn lowered(&self, entries: &[&Entry<T>], rise: &Big) -> Result<Self> {
        let rise = T::enclose(&rise.scaled(-1));
        let entry = |k: usize| Entry { excess: entries[k].excess.sub(&rise), ..entries[k].clone() };
        Ok(self.with(self.geometry.store(entries.len(), entry)?))
    }

    /// The mass of the entries that are not proved to miss the open ball of the least radius.
    pub fn mass_within_reach(&self) -> Result<Big> {
        let ruler = self.ruler();
        let misses = self.visit(|entry| ruler.near(entry).neg().is_nonpositive())?;
        Ok(mass_of(self.chosen(&misses, |misses| !misses)))
    }
}

fn mass_of<T: Interval>(entries: Vec<&Entry<T>>) -> Big {
    let sum =
        |part: &[&Entry<T>]| linear::sum(part.iter().map(|entry| entry.cylinder.mass.clone()));
    linear::sum(entries.par_chunks(CHUNK).map(sum).collect::<Vec<_>>()).to_big()
}
