//! The frontier with each cylinder in intervals of its own.

use super::{Form, Frontier, Outline, bend, grid_scale, half_square};
use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Field, Interval};
use crate::check::balls::stairs::{self, Bins, BothEnds, End, Ends, Stair};
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::distances::Geometry;
use crate::check::storage::list::{Entry, Store, tabulate};
use crate::error::Result;
use crate::system::Similitude;
use std::sync::Arc;

#[derive(Clone)]
pub struct IntervalFrontier<'a, T> {
    geometry: &'a Geometry<T>,
    centres: Similitude<T>,
    /// σ: every centre is within σ·ρ of the pivot.
    pub(super) spread: T,
    pub store: Arc<Store<T>>,
    /// The level of the nearest cylinders, if only they were refined.
    pub demanded: Option<u64>,
}

/// The vector v + t·e and its excess, given `half_square` = |e|²/2:
/// |v + t·e|²/2 = |v|²/2 + t·(v·e + t·|e|²/2).
#[inline]
fn moved<T: Field>((v, excess): (&[T], &T), t: &T, e: &[T], half_square: &T) -> (Vector<T>, T) {
    let slope = linear::dot_plus(v, e, t.mul(half_square));
    (linear::combine(v, e, |v, e| t.mul_add(e, v)), t.mul_add(&slope, excess))
}

/// The excess of |v|, in a cell whose least squared radius is `start`.
fn excess_of(v: &[Big], start: &Big) -> Big {
    half_square(v).sub(&start.scaled(-1))
}

impl<'a> IntervalFrontier<'a, Big> {
    /// The copies of a view, seen from `centres`, in a cell whose least squared radius is `start`.
    pub fn new(
        geometry: &'a Geometry<Big>,
        view: &[Cylinder<Big>],
        mut centres: Similitude<Big>,
        start: &Big,
    ) -> Result<Self> {
        let store = Store::new(geometry, view.len(), |k| {
            let mut copy = view[k].clone();
            copy.map.shift = linear::sub(&copy.map.shift, &centres.shift);
            let excess = excess_of(&copy.map.shift, start);
            Entry::new(geometry, copy, excess)
        })?;
        centres.shift = linear::zeros(centres.shift.len());
        Ok(Self { geometry, spread: centres.ratio.clone(), centres, store, demanded: None })
    }

    /// The same frontier, with each excess taken from its anchor. In a family that is tighter than the
    /// sum of the steps that led there. The cell's least squared radius is `start`.
    pub fn remeasured(&self, start: &Big) -> Result<Self> {
        let entry = |k: usize| {
            let entry = &self.store.entries[k];
            let excess = excess_of(&entry.cylinder.map.shift, start);
            Entry { excess, ..entry.clone() }
        };
        Ok(self.with(Store::new(self.geometry, self.store.entries.len(), entry)?))
    }

    /// The same frontier in other intervals.
    pub fn convert<F: Interval>(
        &self,
        geometry: &'a Geometry<F>,
    ) -> Result<IntervalFrontier<'a, F>> {
        let store = Store::new(geometry, self.store.entries.len(), |k| {
            let Entry { cylinder, excess, extent } = &self.store.entries[k];
            let extent = (F::enclose(&extent.0), F::enclose(&extent.1));
            Entry { cylinder: cylinder.convert(F::enclose), excess: F::enclose(excess), extent }
        })?;
        let (centres, spread) = (self.centres.convert(F::enclose), F::enclose(&self.spread));
        Ok(IntervalFrontier { geometry, centres, spread, store, demanded: self.demanded })
    }
}

/// Bounds on the excess of |y − x|, for all centres x and all y in an entry. With y − x = v + e,
/// it is the entry's excess + v·e + |e|²/2.
pub(super) struct Ruler<'a, T> {
    frontier: &'a IntervalFrontier<'a, T>,
    /// Minus the anchor and minus the ratio of the centres.
    back: Vector<T>,
    shrink: T,
    /// One bound on |e|²/2 for all entries, unless their sizes are far apart.
    bend: Option<T>,
}

impl<T: Interval> Ruler<'_, T> {
    /// The entry's excess + v·e, with e at the given ends of the two extents.
    #[inline]
    fn measure(&self, entry: &Entry<T>, own: &T, of_centres: impl Fn(&(T, T)) -> &T) -> T {
        let (map, IntervalFrontier { geometry, centres, .. }) =
            (&entry.cylinder.map, self.frontier);
        let turned = (map.turn.is_some() || centres.turn.is_some())
            .then(|| geometry.extent(centres, &map.shift));
        let sum = linear::dot_plus(&self.back, &map.shift, map.ratio.mul_add(own, &entry.excess));
        self.shrink.mul_add(of_centres(turned.as_ref().unwrap_or(&entry.extent)), &sum)
    }

    /// A bound below.
    #[inline]
    pub fn near(&self, entry: &Entry<T>) -> T {
        self.measure(entry, &entry.extent.0, |extent| &extent.1)
    }

    /// A bound above.
    #[inline]
    pub fn far(&self, entry: &Entry<T>) -> T {
        let IntervalFrontier { geometry, spread, .. } = self.frontier;
        let straight = self.measure(entry, &entry.extent.1, |extent| &extent.0);
        match &self.bend {
            Some(bend) => straight.add(bend),
            None => straight.add(&bend(geometry, spread, &entry.cylinder.map.ratio)),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Fine,
    Inside,
    Outside,
    Split,
}

impl<T: Interval> IntervalFrontier<'_, T> {
    pub(super) fn with(&self, store: Arc<Store<T>>) -> Self {
        Self { store, ..self.clone() }
    }

    pub(super) fn ruler(&self) -> Ruler<'_, T> {
        let shared = || bend(self.geometry, &self.spread, &self.store.coarsest);
        Ruler {
            frontier: self,
            back: self.centres.shift.iter().map(T::neg).collect(),
            shrink: self.centres.ratio.neg(),
            bend: self.demanded.is_none().then(shared),
        }
    }

    /// The images of `pieces` in each parent, with the pivot at the anchor of the centres.
    pub(super) fn expand(&self, parents: &[&Entry<T>], pieces: &[Cylinder<T>]) -> Result<Self> {
        let (geometry, offset) = (self.geometry, &self.centres.shift);
        let (minus_one, half_offset) = (T::integer(-1), half_square(offset));
        let used = if parents.is_empty() { &[] } else { pieces };
        let half_shifts: Vec<T> = used.iter().map(|piece| half_square(&piece.map.shift)).collect();
        let _memory = geometry.budget.lease(parents.len() * geometry.cylinder_bytes() / 2)?;
        let anchors = tabulate(geometry, parents.len(), |k| {
            let Entry { cylinder, excess, .. } = parents[k];
            moved((&cylinder.map.shift, excess), &minus_one, offset, &half_offset)
        });
        let store = Store::new(geometry, parents.len().saturating_mul(pieces.len()), |k| {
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
        Ok(Self { geometry, spread: centres.ratio.clone(), centres, store, demanded: None })
    }

    /// The wanted entries, for a least squared radius that is larger by `rise`.
    pub fn lowered(&self, wanted: impl Fn(usize) -> bool, rise: &Big) -> Result<Self> {
        let (entries, rise) = (self.store.chosen(wanted), T::enclose(&rise.scaled(-1)));
        let entry = |k: usize| Entry { excess: entries[k].excess.sub(&rise), ..entries[k].clone() };
        Ok(self.with(Store::new(self.geometry, entries.len(), entry)?))
    }
}

impl<T: Interval> Frontier for IntervalFrontier<'_, T> {
    type Number = T;

    fn geometry(&self) -> &Geometry<T> {
        self.geometry
    }

    fn centres(&self) -> &Similitude<T> {
        &self.centres
    }

    fn seen_from(&self, inner: &Similitude<T>) -> Self {
        Self { centres: self.centres.then(inner), ..self.clone() }
    }

    fn refine(&self, level: u64, width: &Big) -> Result<(Self, Big)> {
        let (top, whole) = (T::enclose(&width.scaled(-1)), self.centres.shift.len());
        let is_fine = |entry: &Entry<T>| entry.cylinder.level >= level;
        let first_fate = |entry| if is_fine(entry) { Fate::Fine } else { Fate::Split };
        let mut fates: Vec<_> = self.store.entries.iter().map(first_fate).collect();
        let mut inside = Big::zero().with_precision(width.precision());
        let (mut current, mut finished) = (self.clone(), Vec::new());
        loop {
            let fated = |fate| current.store.chosen(|k| fates[k] == fate);
            let fine = fated(Fate::Fine);
            if !fine.is_empty() {
                finished.push(current.expand(&fine, &[Cylinder::whole(whole)])?.store);
            }
            current = current.expand(&fated(Fate::Split), &self.geometry.pieces)?;
            if current.store.entries.iter().all(is_fine) {
                break;
            }
            let ruler = current.ruler();
            fates = current.store.visit(self.geometry, |entry| match () {
                () if is_fine(entry) => Fate::Fine,
                () if ruler.far(entry).is_nonpositive() => Fate::Inside,
                () if top.sub(&ruler.near(entry)).is_nonpositive() => Fate::Outside,
                () => Fate::Split,
            })?;
            inside = inside.add(&current.store.mass(|k| fates[k] == Fate::Inside));
        }
        if !finished.is_empty() {
            let all: Vec<&Entry<T>> =
                finished.iter().chain([&current.store]).flat_map(|store| &store.entries).collect();
            current = current.with(Store::new(self.geometry, all.len(), |k| all[k].clone())?);
        }
        Ok((current, inside))
    }

    fn ends(&self, end: End, spacing: &Big) -> Result<Ends> {
        let (ruler, grid_scale) = (self.ruler(), grid_scale::<T>(spacing));
        let ends = self.store.visit(self.geometry, |entry| match end {
            End::Near => ruler.near(entry).mul(&grid_scale).floor(),
            End::Far => ruler.far(entry).mul(&grid_scale).ceil(),
        });
        Ok(Ends(vec![ends?]))
    }

    fn outline(&self) -> Outline<T> {
        let Store { entries, coarsest, .. } = &*self.store;
        let bend = bend(self.geometry, &self.spread, coarsest);
        Outline { count: entries.len(), coarsest: coarsest.clone(), bend }
    }

    fn ceilings(
        &self,
        forms: &[Form<T>],
        mut batch: impl FnMut(&[Vec<i32>]) -> Result<()>,
    ) -> Result<()> {
        let column = |form: &Form<T>| {
            self.store.visit(self.geometry, |Entry { cylinder, excess, .. }| {
                let (along, constant) = form.of_shape(cylinder);
                let rest = form.excess.mul_add(excess, &constant);
                linear::dot_plus(&cylinder.map.shift, &along, rest).ceil()
            })
        };
        batch(&forms.iter().map(column).collect::<Result<Vec<_>>>()?)
    }

    fn staircase(&self, ends: &Ends, _: Option<Bins>) -> Vec<Stair<T>> {
        let mass = |k: usize| self.store.entries[k].cylinder.mass.clone();
        stairs::sorted(ends.0[0].iter().copied().zip(0..), mass)
    }

    fn mass_up_to(&self, ends: &Ends, point: i32) -> Big {
        self.store.mass(|k| ends.0[0][k] <= point)
    }

    fn narrow(
        &self,
        both_ends: &BothEnds,
        (from, to): (i32, i32),
        rise: &Big,
    ) -> Result<(Self, Big)> {
        let (near, far) = (&both_ends.near.0[0], &both_ends.far.0[0]);
        self.geometry.budget.spend(near.len() as u64 / 8)?;
        let rest = self.lowered(|k| far[k] > from && near[k] < to, rise)?;
        Ok((rest, self.mass_up_to(&both_ends.far, from)))
    }
}
