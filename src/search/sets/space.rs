//! The geometry of the search, in rough floats or in many-bit intervals.

use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Interval};
use crate::certificate::Isometry;
use crate::check::Setting;
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::distances::Geometry;
use crate::error::Result;
use crate::sketch::Rough;
use crate::system::Similitude;
use rug::{Integer, float::Round};
use std::array::from_fn;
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
    #[inline]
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

    #[inline]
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
    pub geometry: Geometry<T>,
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
        Self {
            geometry: T::lower_geometry(setting),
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
        let (low, high) = self.geometry.extent(map, u);
        let middle = linear::dot(u, &map.shift);
        (map.ratio.mul_add(&low, &middle), map.ratio.mul_add(&high, &middle))
    }

    /// For the first cylinder and the image of the second, with both ratios lessened by `shrinkage`.
    pub fn spread(&self, maps: [&Similitude<T>; 2], symmetry: u32, shrinkage: &T) -> Spread<T> {
        let symmetry = symmetry.checked_sub(1).map(|index| &self.symmetries[index as usize]);
        match maps[0].shift.len() {
            1 => self.spread_in::<1>(maps, symmetry, shrinkage),
            2 => self.spread_in::<2>(maps, symmetry, shrinkage),
            3 => self.spread_in::<3>(maps, symmetry, shrinkage),
            _ => {
                let image = symmetry.map(|symmetry| symmetry.then(maps[1]));
                let lessened =
                    |x: &Similitude<T>| Similitude { ratio: x.ratio.sub(shrinkage), ..x.clone() };
                let (x, y) = (lessened(maps[0]), lessened(image.as_ref().unwrap_or(maps[1])));
                let v = linear::sub(&y.shift, &x.shift);
                let (least, most, bend) = self.geometry.spread(&x, &y, &v);
                Spread { length: linear::dot(&v, &v), least, most, bend }
            }
        }
    }

    /// The same in arrays of a fixed length, which is several times as fast.
    fn spread_in<const N: usize>(
        &self,
        [x, y]: [&Similitude<T>; 2],
        symmetry: Option<&Similitude<T>>,
        shrinkage: &T,
    ) -> Spread<T> {
        let (from, to) = (&x.shift[..N], &y.shift[..N]);
        let v: [T; N] = match symmetry.and_then(|x| x.turn.as_ref().zip(Some(&x.shift[..N]))) {
            Some((turn, shift)) => {
                let rows = &turn.entries()[..N * N];
                from_fn(|i| dot::<T, N>(|j| &rows[N * i + j], to).add(&shift[i]).sub(&from[i]))
            }
            None => from_fn(|i| to[i].sub(&from[i])),
        };
        let slack =
            self.geometry.pad.as_ref().map(|pad| pad.mul(&linear::sum(v.iter().map(T::abs))));
        let extent = |u: [T; N]| {
            let mut along = self.geometry.vertices.iter().map(|q| dot::<T, N>(|j| &u[j], q));
            let first = along.next().unwrap_or_else(T::zero);
            let (low, high) =
                along.fold((first.clone(), first), |(a, b), x| (a.min(&x), b.max(&x)));
            match &slack {
                Some(slack) => (low.sub(slack), high.add(slack)),
                None => (low, high),
            }
        };
        let of_x = extent(turned_back(x, v.clone()));
        let of_y = match symmetry {
            Some(symmetry) => extent(turned_back(y, turned_back(symmetry, v.clone()))),
            None if x.turn.is_none() && y.turn.is_none() => of_x.clone(),
            None => extent(turned_back(y, v.clone())),
        };
        let (r_x, r_y) = (x.ratio.sub(shrinkage), y.ratio.sub(shrinkage));
        Spread {
            length: dot::<T, N>(|j| &v[j], &v),
            least: r_y.mul(&of_y.0).sub(&r_x.mul(&of_x.1)),
            most: r_y.mul(&of_y.1).sub(&r_x.mul(&of_x.0)),
            bend: r_x.add(&r_y).mul(&self.geometry.radius).square(),
        }
    }
}

#[inline(always)]
fn dot<'a, T: Real + 'a, const N: usize>(a: impl Fn(usize) -> &'a T, b: &[T]) -> T {
    (1..N).fold(a(0).mul(&b[0]), |sum, j| a(j).mul_add(&b[j], &sum))
}

#[inline(always)]
fn turned_back<T: Real, const N: usize>(map: &Similitude<T>, v: [T; N]) -> [T; N] {
    let Some(turn) = &map.turn else { return v };
    let rows = &turn.entries()[..N * N];
    from_fn(|j| dot::<T, N>(|i| &rows[N * i + j], &v))
}
