//! Lemma "frontier": the cylinders that a cell has not yet placed inside or outside its balls.
//!
//! Everything is held in local coordinates: anchors are measured from a *pivot* near the centres,
//! and squared distances from the cell's least squared radius. What decides is then small, so its
//! rounding errors are small, and 53 bits go on working far below 10^−16.
//!
//! The *excess* of a distance d is (d² − D) / 2, where D is that least squared radius. So `near`
//! and `far` in this code are half of those in the lemma.
//!
//! [`IntervalFrontier`] holds each cylinder in intervals, and [`FloatFrontier`] holds them in arrays
//! of floats. Both follow the one rule that the trait [`Frontier`] states.

mod demand;
mod floats;
mod intervals;

pub use floats::FloatFrontier;
pub use intervals::IntervalFrontier;

use super::stairs::{Bins, BothEnds, End, Ends, Stair};
use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Field, Interval};
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::distances::Geometry;
use crate::error::Result;
use crate::system::Similitude;

/// A number for each cylinder Y in the plane, with v its anchor:
/// `excess`·(the excess of |v|) + v·(`along` + r_Y·O_Y·`turned`) + `mass`·(its mass) + `constant`.
#[derive(Clone)]
pub struct Form<T> {
    pub excess: T,
    pub along: Vector<T>,
    pub turned: Vector<T>,
    pub mass: T,
    pub constant: T,
}

impl<T: Field> Form<T> {
    pub fn zero() -> Self {
        let (along, turned) = (linear::zeros(2), linear::zeros(2));
        Self { excess: T::zero(), along, turned, mass: T::zero(), constant: T::zero() }
    }

    /// The factor of v and the constant, for the cylinders of this shape.
    fn of_shape(&self, shape: &Cylinder<T>) -> (Vector<T>, T) {
        let along = linear::add(&self.along, &shape.map.stretch(&self.turned));
        (along, self.mass.mul_add(&shape.mass, &self.constant))
    }
}

/// How many cylinders a frontier has, their largest ratio τ, and (σ + τ)²ρ² / 2.
pub struct Outline<T> {
    pub count: usize,
    pub coarsest: T,
    pub bend: T,
}

pub trait Frontier: Sized {
    type Number: Interval;

    fn geometry(&self) -> &Geometry<Self::Number>;

    /// The map of the cylinder of centres, with its anchor measured from the pivot.
    fn centres(&self) -> &Similitude<Self::Number>;

    /// The same cylinders, seen from the part f_w(inner(E)) of the centres f_w(E).
    fn seen_from(&self, inner: &Similitude<Self::Number>) -> Self;

    /// Moves the pivot to the anchor of the centres, and splits cylinders until each has reached
    /// `level`. On the way it drops those that miss every ball, and takes out those that are
    /// inside every ball. Returns the mass of the latter.
    fn refine(&self, level: u64, width: &Big) -> Result<(Self, Big)>;

    /// The ends, on a grid of squared radii with this spacing.
    fn ends(&self, end: End, spacing: &Big) -> Result<Ends>;

    /// For each radius, the mass of the cylinders whose end is a grid point at or below it. The
    /// ends may be moved outward to the edges of the bins.
    fn staircase(&self, ends: &Ends, bins: Option<Bins>) -> Vec<Stair<Self::Number>>;

    /// The mass of the cylinders whose end is at most `point`.
    fn mass_up_to(&self, ends: &Ends, point: i32) -> Big;

    /// The frontier for the radii from grid point `from` to `to`, whose least squared radius is
    /// larger by `rise`, and the mass that is now inside every ball.
    fn narrow(&self, both_ends: &BothEnds, run: (i32, i32), rise: &Big) -> Result<(Self, Big)>;

    fn outline(&self) -> Outline<Self::Number>;

    /// Hands over all the cylinders in batches, with a column for each form. It has whole numbers at
    /// or above the form's values, except that those past 2^30 may be clamped.
    fn ceilings(
        &self,
        forms: &[Form<Self::Number>],
        batch: impl FnMut(&[Vec<i32>]) -> Result<()>,
    ) -> Result<()>;

    /// With `Near`, the mass of the cylinders that are not shown to miss the open ball of the
    /// least radius. With `Far`, that of the cylinders that are shown to be in the closed ball.
    fn mass_in_ball(&self, end: End) -> Result<Big> {
        // Only signs matter, so any spacing does.
        let ends = self.ends(end, &self.geometry().radius.to_big().square())?;
        Ok(self.mass_up_to(&ends, if end == End::Near { -1 } else { 0 }))
    }
}

fn half_square<T: Field>(e: &[T]) -> T {
    linear::dot(e, e).div(&T::integer(2))
}

/// (σ + τ)²ρ² / 2, which is at least |e|²/2. Here σ is `spread`, and τ is `coarsest`.
fn bend<T: Interval>(geometry: &Geometry<T>, spread: &T, coarsest: &T) -> T {
    half_square(&[spread.add(coarsest).mul(&geometry.radius)])
}

/// How many grid points there are to a unit of excess.
fn grid_scale<T: Interval>(spacing: &Big) -> T {
    T::enclose(&Big::integer(2).div(spacing))
}
