//! The geometry of the search, in rough floats or in many-bit intervals.

use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Interval};
use crate::certificate::Isometry;
use crate::check::{Setting, cylinder::Cylinder, distances::Geometry};
use crate::error::Result;
use crate::sketch::Rough;
use crate::system::Similitude;
use rug::{Integer, float::Round};
use std::cmp::Ordering;
use std::ops::{AddAssign, SubAssign};

/// A whole number of small units of mass. Flows are found in these, so that no rounding keeps a
/// full arc from looking full.
pub trait Amount:
    Clone
    + Default
    + Ord
    + Send
    + Sync
    + Into<Integer>
    + for<'a> AddAssign<&'a Self>
    + for<'a> SubAssign<&'a Self>
{
    fn is_zero(&self) -> bool {
        *self == Self::default()
    }
}

impl Amount for i64 {}
impl Amount for Integer {}

/// An arithmetic that the search can run in.
pub trait Real: Interval {
    type Amount: Amount;
    /// The least unit of mass for which amounts do not overflow.
    const LEAST_UNIT: f64;

    fn whole_part(&self) -> Self::Amount;
    fn from_amount(amount: &Self::Amount) -> Self;
    fn order(&self, other: &Self) -> Ordering;
    fn rough(&self) -> f64;
    fn lower_geometry(setting: &Setting) -> Geometry<Self>;

    fn exceeds(&self, other: &Self) -> bool {
        self.order(other).is_gt()
    }
}

impl Real for Rough {
    type Amount = i64;
    const LEAST_UNIT: f64 = 1e-15;

    fn whole_part(&self) -> i64 {
        self.0 as i64
    }

    fn from_amount(amount: &i64) -> Self {
        Self(*amount as f64)
    }

    #[inline]
    fn order(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }

    fn rough(&self) -> f64 {
        self.0
    }

    fn lower_geometry(setting: &Setting) -> Geometry<Self> {
        setting.geometry.in_53_bits()
    }
}

impl Real for Big {
    type Amount = Integer;
    const LEAST_UNIT: f64 = 0.0;

    fn whole_part(&self) -> Integer {
        self.lo().to_integer_round(Round::Down).map(|(whole, _)| whole).unwrap_or_default()
    }

    fn from_amount(amount: &Integer) -> Self {
        Self::rational(&amount.into(), amount.significant_bits().max(64))
    }

    fn order(&self, other: &Self) -> Ordering {
        self.hi().total_cmp(other.hi())
    }

    fn rough(&self) -> f64 {
        self.approximate()
    }

    fn lower_geometry(setting: &Setting) -> Geometry<Self> {
        setting.geometry.clone()
    }
}

pub struct Space<'a, T> {
    /// It has no pad. That is added here, since it depends on the symmetry of a pair.
    pub geometry: Geometry<T>,
    pad: Option<T>,
    pub copies: Vec<Cylinder<T>>,
    pub listed: &'a [Isometry],
    symmetries: Vec<Similitude<T>>,
}

/// The terms of Lemma "distances" for two cylinders.
pub struct Spread<T> {
    /// |v|², where v leads from one anchor to the other.
    length: T,
    least: T,
    most: T,
    bend: T,
}

impl<T: Real> Spread<T> {
    /// Whether all their points are more than √`squared` apart.
    #[inline]
    pub fn is_beyond(&self, squared: &T) -> bool {
        let along = self.length.add(&self.least);
        along.is_positive() && along.square().sub(&squared.mul(&self.length)).is_positive()
    }

    /// No two of their points have a greater squared distance.
    #[inline]
    pub fn farthest(&self) -> T {
        self.length.add(&self.most.double()).add(&self.bend)
    }
}

impl<'a, T: Real> Space<'a, T> {
    pub fn new(setting: &Setting, listed: &'a [Isometry], symmetries: &[Similitude<Big>]) -> Self {
        let mut geometry = T::lower_geometry(setting);
        Self {
            pad: geometry.pad.take(),
            geometry,
            copies: setting.views.copies.iter().map(|copy| copy.convert(T::enclose)).collect(),
            listed,
            symmetries: symmetries.iter().map(|map| map.convert(T::enclose)).collect(),
        }
    }

    /// Pays for this many tests of a distance.
    pub fn pay(&self, tests: usize) -> Result<()> {
        self.geometry.budget.visit(tests, self.geometry.weight)
    }

    /// The image of a point under the symmetry with this number. Number 0 is the identity.
    #[inline]
    pub fn image(&self, symmetry: u32, point: &Vector<T>) -> Vector<T> {
        match symmetry.checked_sub(1) {
            Some(index) => self.symmetries[index as usize].apply(point),
            None => point.clone(),
        }
    }

    /// The least and the greatest value of u·x on a cylinder.
    pub fn span(&self, map: &Similitude<T>, u: &[T]) -> (T, T) {
        let (low, high) = self.padded(self.geometry.extent(map, u), u);
        let middle = linear::dot(u, &map.shift);
        (map.ratio.mul_add(&low, &middle), map.ratio.mul_add(&high, &middle))
    }

    /// For the first cylinder and the image of the second, with both ratios lessened by `shrinkage`.
    #[inline]
    pub fn spread(&self, [x, y]: [&Similitude<T>; 2], symmetry: u32, shrinkage: &T) -> Spread<T> {
        let symmetry = symmetry.checked_sub(1).map(|index| &self.symmetries[index as usize]);
        let v = match symmetry {
            Some(symmetry) => linear::sub(&symmetry.apply(&y.shift), &x.shift),
            None => linear::sub(&y.shift, &x.shift),
        };
        let of_x = self.padded(self.geometry.extent(x, &v), &v);
        let of_y = match symmetry {
            Some(symmetry) => self.padded(self.geometry.extent(y, &symmetry.turn_back(&v)), &v),
            None if x.turn.is_none() && y.turn.is_none() => of_x.clone(),
            None => self.padded(self.geometry.extent(y, &v), &v),
        };
        let (r_x, r_y) = (x.ratio.sub(shrinkage), y.ratio.sub(shrinkage));
        Spread {
            length: linear::dot(&v, &v),
            least: r_y.mul(&of_y.0).sub(&r_x.mul(&of_x.1)),
            most: r_y.mul(&of_y.1).sub(&r_x.mul(&of_x.0)),
            bend: r_x.add(&r_y).mul(&self.geometry.radius).square(),
        }
    }

    #[inline]
    fn padded(&self, (low, high): (T, T), v: &[T]) -> (T, T) {
        let Some(pad) = &self.pad else { return (low, high) };
        let slack = pad.mul(&linear::sum(v.iter().map(T::abs)));
        (low.sub(&slack), high.add(&slack))
    }
}
