//! Lemma "side": a set of diameter at most d₁ lies in one of two half-spaces that overlap by d₁.

use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Field, Interval};
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::distances::Geometry;
use crate::system::Similitude;

/// The half-space u·x ≤ t + d₁·growth, where d₁ is the largest diameter of the case that uses it.
#[derive(Clone)]
pub struct Side<T> {
    pub u: Vector<T>,
    pub t: T,
    pub growth: T,
}

impl Side<Big> {
    /// u·x ≤ t, and −u·x ≤ d₁·|u| − t.
    pub fn both(u: Vector<Big>, t: Big) -> [Self; 2] {
        let growth = linear::dot(&u, &u).sqrt_of_nonnegative();
        let second = Self { u: u.iter().map(Big::neg).collect(), t: t.neg(), growth };
        [Self { u, t, growth: Big::zero() }, second]
    }

    /// The points that an isometry takes into this half-space.
    pub fn before(&self, isometry: &Similitude<Big>) -> Self {
        let t = self.t.sub(&linear::dot(&self.u, &isometry.shift));
        Self { u: isometry.turn_back(&self.u), t, growth: self.growth.clone() }
    }

    pub fn convert<T: Interval>(&self) -> Side<T> {
        let u = self.u.iter().map(T::enclose).collect();
        Side { u, t: T::enclose(&self.t), growth: T::enclose(&self.growth) }
    }
}

impl<T: Interval> Side<T> {
    /// Whether the cylinder is proved to have no point in the half-space.
    pub fn excludes(&self, geometry: &Geometry<T>, cylinder: &Cylinder<T>, d1: &T) -> bool {
        let (map, u) = (&cylinder.map, &self.u);
        let least = linear::dot_plus(u, &map.shift, map.ratio.mul(&geometry.extent(map, u).0));
        least.sub(&self.growth.mul_add(d1, &self.t)).is_positive()
    }
}
