//! Lemma "bundle": the chords from one cylinder X to another Y, and bounds on the mass of the balls
//! that have them for a radius, or of the sets that have them for a diameter.

use super::subject::Subject;
use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Field, Interval};
use crate::budget::Lease;
use crate::certificate::{Part, Quantity};
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::distances::Geometry;
use crate::check::ground::setting::Setting;
use crate::error::Result;
use crate::system::{Letter, Word};
use std::sync::Arc;

/// 53 bits serve for cylinders down to 2^−38 of the set, if its size is from 2^−100 to 2^100.
const FINEST_BITS: i32 = 38;
const SCALE_BITS: i32 = 100;

/// A cylinder of a copy, with its name.
pub struct Named<T> {
    pub part: Part,
    pub cylinder: Cylinder<T>,
}

type Shared<T> = Arc<Named<T>>;

/// What all bundles of a proof share, in one arithmetic.
pub struct Stock<'a, T> {
    pub subject: &'a Subject<'a>,
    pub setting: &'a Setting<'a>,
    pub geometry: &'a Geometry<T>,
    copies: Vec<Cylinder<T>>,
    fixed_points: Vec<Vector<T>>,
}

impl<'a, T: Interval> Stock<'a, T> {
    pub fn new(subject: &'a Subject, geometry: &'a Geometry<T>) -> Self {
        let setting = subject.setting;
        let copies = setting.views.copies.iter().map(|copy| copy.convert(T::enclose)).collect();
        let point = |p: &Vector<Big>| p.iter().map(T::enclose).collect();
        let fixed_points = setting.frame.fixed_points.iter().map(point).collect();
        Self { subject, setting, geometry, copies, fixed_points }
    }

    pub fn whole(&self, copy: usize) -> Shared<T> {
        let part = Part { copy, at: Word::default() };
        Arc::new(Named { part, cylinder: self.copies[copy].clone() })
    }

    pub fn child(&self, parent: &Named<T>, letter: Letter) -> Result<Shared<T>> {
        let Geometry { pieces, budget, weight, .. } = self.geometry;
        let part = Part { copy: parent.part.copy, at: parent.part.at.then(&[letter]) };
        let piece = &pieces[usize::from(letter)];
        let cylinder = if self.setting.frame.domain.span.is_some() {
            budget.spend(part.at.len() as u64 * weight)?;
            let origin = linear::zeros(piece.map.shift.len());
            let anchor = self.setting.frame.image(&part.at, origin, pieces, &self.fixed_points);
            parent.cylinder.then_at(piece, self.copies[part.copy].map.apply(&anchor))
        } else {
            budget.spend(weight + part.at.len() as u64 / 16)?;
            parent.cylinder.then(piece)
        };
        Ok(Arc::new(Named { part, cylinder }))
    }

    pub fn named(&self, part: &Part) -> Result<Shared<T>> {
        part.at.iter().try_fold(self.whole(part.copy), |z, &i| self.child(&z, i))
    }

    pub fn children(&self, parent: &Named<T>) -> Result<Vec<Shared<T>>> {
        (0..self.geometry.pieces.len() as Letter).map(|letter| self.child(parent, letter)).collect()
    }
}

/// Its *frontier* is `settled` and `waiting` together. For P, all else in the view lies inside each
/// of its open balls. For C and H, each of its balls or sets misses all else.
#[derive(Clone)]
pub struct Bundle<T> {
    pub view: usize,
    /// X, Y, and for H the further cylinders that its sets meet.
    pub met: Vec<Shared<T>>,
    /// Cylinders that no splitting could remove from the frontier, and their mass.
    pub settled: Vec<Shared<T>>,
    pub settled_mass: T,
    pub waiting: Vec<Shared<T>>,
    _memory: Option<Arc<Lease>>,
}

impl<T: Interval> Bundle<T> {
    /// The chords from E to one copy of a view.
    pub fn first(stock: &Stock<T>, view: usize, copy: usize) -> Self {
        let waiting = stock.setting.views.typical[view].iter().map(|&k| stock.whole(k)).collect();
        let met = vec![stock.whole(0), stock.whole(copy)];
        Self { view, met, settled: Vec::new(), settled_mass: T::zero(), waiting, _memory: None }
    }

    pub fn ends(&self) -> [&Named<T>; 2] {
        [&self.met[0], &self.met[1]]
    }

    pub fn frontier(&self) -> impl Iterator<Item = &Shared<T>> + Clone {
        self.settled.iter().chain(&self.waiting)
    }

    /// The lesser of the levels of X and Y.
    pub fn level(&self) -> u64 {
        self.met[0].cylinder.level.min(self.met[1].cylinder.level)
    }

    /// Bounds d₀² and d₁² on the squared lengths of its chords.
    pub fn lengths(&self, stock: &Stock<T>) -> (T, T) {
        stock.geometry.squared_distances(&self.met[0].cylinder, &self.met[1].cylinder)
    }

    /// This bundle, with the coarser of X and Y replaced by one of its children.
    pub fn by_letter(&self, stock: &Stock<T>, letter: Letter) -> Result<Self> {
        let coarser = usize::from(self.met[1].cylinder.level < self.met[0].cylinder.level);
        let mut bundle = self.clone();
        bundle.met[coarser] = stock.child(&self.met[coarser], letter)?;
        Ok(bundle)
    }

    /// The sets that miss a cylinder, and those that meet it. Its copy must be in the view.
    pub fn by_part(&self, stock: &Stock<T>, part: &Part) -> Result<[Self; 2]> {
        let unsettled = |waiting| Self {
            settled: Vec::new(),
            settled_mass: T::zero(),
            waiting,
            ..self.clone()
        };
        let (mut rest, mut kept) = (Vec::from_iter(self.frontier().cloned()), Vec::new());
        let (mut meeting, mut memory) = (unsettled(rest.clone()), stock.geometry.budget.lease(0)?);
        while let Some(z) = rest.pop() {
            stock.geometry.budget.spend(1 + part.at.len() as u64 / 16)?;
            if !z.part.overlaps(part) {
                kept.push(z);
            } else if !part.is_over(&z.part) {
                memory.resize(bytes(stock, rest.len() + kept.len(), part.at.len()))?;
                rest.extend(stock.children(&z)?);
            }
        }
        meeting.met.push(stock.named(part)?);
        Ok([unsettled(kept), meeting])
    }

    /// Removes from the frontier what the chords decide, and splits what they leave open until it is
    /// as fine as the coarser of X and Y.
    pub fn sifted(mut self, stock: &Stock<T>) -> Result<Self> {
        let (geometry, (d0, d1), level) = (stock.geometry, self.lengths(stock), self.level());
        let watchers = match stock.subject.quantity {
            Quantity::Packing | Quantity::Centred => &self.met[..1],
            Quantity::Hausdorff | Quantity::Spherical => &self.met[..],
        };
        let (mut rest, mut memory) = (std::mem::take(&mut self.waiting), geometry.budget.lease(0)?);
        let mut letters = 0;
        geometry.budget.spend(1 + self.settled.len() as u64 / 4)?;
        while let Some(z) = rest.pop() {
            geometry.budget.visit(2 * watchers.len() + 2, geometry.weight)?;
            let (mut is_in, mut is_out) = (true, false);
            for watcher in watchers {
                let (near, far) = geometry.squared_distances(&watcher.cylinder, &z.cylinder);
                is_in &= d0.sub(&far).is_positive();
                is_out |= near.sub(&d1).is_positive();
            }
            let [x, y] = self.ends().map(|end| &end.cylinder);
            let is_past = |x, y| !is_in && geometry.is_past(x, y, &z.cylinder);
            let (leaves, stays) = match stock.subject.quantity {
                Quantity::Packing => (is_in, is_out),
                Quantity::Centred => (is_out || is_past(x, y), is_in),
                Quantity::Hausdorff | Quantity::Spherical => {
                    (is_out || is_past(x, y) || is_past(y, x), is_in)
                }
            };
            letters = letters.max(z.part.at.len());
            if leaves {
                continue;
            } else if stays {
                self.settled_mass = self.settled_mass.add(&z.cylinder.mass);
                self.settled.push(z);
            } else if z.cylinder.level >= level {
                self.waiting.push(z);
            } else {
                let count = rest.len() + self.waiting.len() + self.settled.len();
                memory.resize(bytes(stock, count, letters))?;
                rest.extend(stock.children(&z)?);
            }
        }
        memory.resize(bytes(stock, self.frontier().count() + self.met.len(), letters))?;
        Ok(Self { _memory: Some(Arc::new(memory)), ..self })
    }

    /// Whether 53 bits still tell its children apart. Nothing but speed rests on the answer.
    pub fn fits_53_bits(&self, stock: &Stock<T>) -> bool {
        let (Setting { frame, geometry, .. }, [x, y]) = (stock.setting, self.ends());
        let ratio = x.cylinder.map.ratio.min(&y.cylinder.map.ratio).to_big();
        !ratio.mul(&frame.least_ratio).is_within(-FINEST_BITS)
            && geometry.radius.is_within(SCALE_BITS)
            && !geometry.radius.is_within(-SCALE_BITS)
    }

    /// The same bundle, with its cylinders computed again in many bits.
    pub fn in_many_bits(&self, stock: &Stock<Big>) -> Result<Bundle<Big>> {
        let count = self.frontier().count() + self.met.len();
        let _memory = Some(Arc::new(stock.geometry.budget.lease(bytes(stock, count, 0))?));
        let again = |all: &[Shared<T>]| all.iter().map(|z| stock.named(&z.part)).collect();
        let [met, settled, waiting]: [Result<Vec<_>>; 3] =
            [&self.met, &self.settled, &self.waiting].map(|all| again(all));
        let (met, settled, waiting) = (met?, settled?, waiting?);
        let settled_mass = linear::sum(settled.iter().map(|z| z.cylinder.mass.clone()));
        Ok(Bundle { view: self.view, met, settled, settled_mass, waiting, _memory })
    }

    pub fn frontier_mass(&self) -> T {
        self.waiting.iter().fold(self.settled_mass.clone(), |sum, z| sum.add(&z.cylinder.mass))
    }
}

/// About the memory of these many cylinders, and of the children of one more.
fn bytes<T: Interval>(stock: &Stock<T>, count: usize, letters: usize) -> usize {
    let each = stock.geometry.cylinder_bytes() + letters * size_of::<Letter>();
    (count + stock.geometry.pieces.len()).saturating_mul(each)
}
