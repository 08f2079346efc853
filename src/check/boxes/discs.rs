//! Lemma "discs": each cylinder lies in a ball with a centre and a radius in plain floats. The radius
//! is larger by a *grain*, which pays for the rounding of every test that is made with it.

use crate::arithmetic::{Big, Field, FloatInterval, Interval, linear};
use crate::budget::{Budget, Lease};
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::setting::Setting;
use crate::error::{Result, require};
use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// The grain is 2 to minus this power of the bound on all lengths. A step to a child costs 1/64 of it.
const GRAIN_BITS: i32 = 42;
/// That bound is at most 2 to this power, so that no square overflows.
const LARGEST_BITS: i32 = 400;
/// The work of a visit to a cylinder, for each coordinate, in visits to arrays of floats.
const VISIT_WEIGHT: u64 = 4;

/// What cylinders share that differ only by a shift.
pub struct Shape<const N: usize> {
    pub radius: f64,
    /// Bounds below and above on the mass.
    pub mass: (f64, f64),
    pub level: u64,
    /// The cylinder, but for its anchor.
    cylinder: Cylinder<FloatInterval>,
    /// The grain, and how far a centre may be from the anchor.
    slack: f64,
    children: OnceLock<Vec<Child<N>>>,
}

/// The step from the centre of a cylinder to that of a child, and the child's shape.
pub type Child<const N: usize> = ([f64; N], Arc<Shape<N>>);

#[derive(Clone, Copy)]
pub struct Disc<'a, const N: usize> {
    pub centre: [f64; N],
    pub shape: &'a Shape<N>,
}

/// Each shape by the bits of its numbers, and their memory.
type Known<const N: usize> = (HashMap<Vec<u64>, Arc<Shape<N>>>, Vec<Lease>);

/// The copies of a setting and their cylinders, about the frame's origin and in some unit of length.
pub struct Discs<const N: usize> {
    pub budget: Budget,
    pieces: Vec<Cylinder<FloatInterval>>,
    rho: FloatInterval,
    grain: f64,
    copies: Vec<Child<N>>,
    known: Mutex<Known<N>>,
    weight: u64,
    shape_bytes: usize,
}

/// A point of floats, with zeros past the dimension, and a bound on its distance from `x`.
pub fn lowered<const N: usize>(x: &[FloatInterval]) -> ([f64; N], FloatInterval) {
    let point = std::array::from_fn(|k| x.get(k).map_or(0.0, |x| x.ends().0.max(f64::MIN)));
    let errors = x.iter().zip(&point).map(|(x, low)| x.sub(&FloatInterval::point(*low)).abs());
    (point, linear::sum(errors))
}

impl<const N: usize> Discs<N> {
    /// The other points and lengths of a test must be within 16 `unit`s of the origin and of 0.
    pub fn new(setting: &Setting, unit: &Big) -> Result<Self> {
        let Setting { geometry, views, .. } = setting;
        geometry.budget.visit(geometry.pieces.len() + views.copies.len(), geometry.weight)?;
        let scaled = |x: &Cylinder<Big>| {
            let mut x = x.clone();
            x.map.shift = linear::scale(&Big::one().div(unit), &x.map.shift);
            x.convert(FloatInterval::enclose)
        };
        let rho = FloatInterval::enclose(&geometry.radius.div(unit));
        let copies = Vec::from_iter(views.copies.iter().map(scaled));
        let farthest =
            copies.iter().fold(FloatInterval::integer(16), |most, Cylinder { map, .. }| {
                most.max(
                    &rho.double()
                        .mul_add(&map.ratio, &linear::sum(map.shift.iter().map(Interval::abs))),
                )
            });
        require!(farthest.to_big().is_within(LARGEST_BITS), "the copies are too large for floats");
        let mut discs = Self {
            budget: geometry.budget.clone(),
            pieces: geometry.pieces.iter().map(scaled).collect(),
            rho,
            grain: farthest.ends().1 / (1_u64 << GRAIN_BITS) as f64,
            copies: Vec::new(),
            known: Mutex::default(),
            weight: 4 * setting.frame.system.matrix_cost().div_ceil(4) as u64,
            shape_bytes: 512 + 8 * N + 32 * setting.frame.system.matrix_cost(),
        };
        for cylinder in copies {
            let (centre, error) = lowered(&cylinder.map.shift);
            let shape = discs.shape(cylinder, error.add(&FloatInterval::point(discs.grain)))?;
            discs.copies.push((centre, Arc::new(shape)));
        }
        Ok(discs)
    }

    fn shape(&self, cylinder: Cylinder<FloatInterval>, slack: FloatInterval) -> Result<Shape<N>> {
        let radius = cylinder.map.ratio.mul_add(&self.rho, &slack).ends().1;
        let (slack, mass, level) = (slack.ends().1, cylinder.mass.ends(), cylinder.level);
        // So every centre and radius is within twice the bound on all lengths.
        let most = self.grain * (1_u64 << GRAIN_BITS) as f64;
        require!(
            slack <= most && radius <= 2.0 * most && mass.1 < 1e200,
            "the cylinders are not known well enough"
        );
        let (mass, children) = ((mass.0.max(0.0), mass.1), OnceLock::new());
        Ok(Shape { radius, mass, level, cylinder, slack, children })
    }

    pub fn copy(&self, index: usize) -> Disc<'_, N> {
        Disc { centre: self.copies[index].0, shape: &self.copies[index].1 }
    }

    /// How many children a cylinder has.
    pub fn maps(&self) -> usize {
        self.pieces.len()
    }

    #[inline(always)]
    pub fn children<'a>(&self, disc: &Disc<'a, N>) -> Result<&'a [Child<N>]> {
        match disc.shape.children.get() {
            Some(children) => Ok(children),
            None => self.split(disc.shape),
        }
    }

    /// Pays for visits to these many cylinders.
    pub fn visit(&self, count: usize) -> Result<()> {
        self.budget.visit_floats(count, VISIT_WEIGHT * N as u64)
    }

    /// Works out the children of a shape. Only one thread pays for that.
    #[cold]
    fn split<'a>(&self, parent: &'a Shape<N>) -> Result<&'a [Child<N>]> {
        let (shapes, memory) = &mut *self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(children) = parent.children.get() {
            return Ok(children);
        }
        self.budget.visit(self.pieces.len(), self.weight)?;
        memory.push(self.budget.lease(self.pieces.len() * self.shape_bytes)?);
        let steps = self.pieces.iter().map(|x| lowered(&parent.cylinder.map.stretch(&x.map.shift)));
        let (steps, errors): (Vec<[f64; N]>, Vec<_>) = steps.unzip();
        let error = errors.iter().fold(FloatInterval::zero(), |most, x| most.max(x));
        let slack = error.add(&FloatInterval::point(self.grain / 64.0));
        let slack = slack.add(&FloatInterval::point(parent.slack));
        let mut children = Vec::new();
        for (step, piece) in steps.into_iter().zip(&self.pieces) {
            let cylinder = parent.cylinder.then_at(piece, linear::zeros(piece.map.shift.len()));
            let turn = cylinder.map.turn.iter().flat_map(|turn| turn.entries());
            let numbers = turn.chain([&cylinder.map.ratio, &cylinder.mass, &slack]);
            let bits = numbers.flat_map(|x| <[f64; 2]>::from(x.ends()).map(f64::to_bits));
            let key = bits.chain([cylinder.level]).collect();
            let shape = Arc::new(self.shape(cylinder, slack)?);
            children.push((step, shapes.entry(key).or_insert(shape).clone()));
        }
        Ok(parent.children.get_or_init(|| children))
    }
}

impl<'a, const N: usize> Disc<'a, N> {
    #[inline(always)]
    pub fn child(&self, (step, shape): &'a Child<N>) -> Self {
        let mut centre = self.centre;
        for k in 0..N {
            centre[k] += step[k];
        }
        Self { centre, shape }
    }

    /// Whether the cylinder is more than `distance` from the box with this middle and half side.
    #[inline(always)]
    pub fn is_beyond(&self, middle: &[f64; N], half: f64, distance: f64) -> bool {
        let (mut squared, reach) = (0.0, distance + self.shape.radius);
        for k in 0..N {
            let gap = (self.centre[k] - middle[k]).abs() - half;
            squared += if gap > 0.0 { gap * gap } else { 0.0 };
        }
        squared > reach * reach
    }

    /// Whether the cylinder is within `distance` of each point of such a box.
    #[inline(always)]
    pub fn is_within(&self, middle: &[f64; N], half: f64, distance: f64) -> bool {
        let (mut squared, room) = (0.0, distance - self.shape.radius);
        for k in 0..N {
            let span = (self.centre[k] - middle[k]).abs() + half;
            squared += span * span;
        }
        (room > 0.0) & (squared < room * room)
    }
}

/// How far a sum of these many floats may be from the true one, if no part of it passes `total`.
pub fn rounding(total: f64, terms: usize) -> FloatInterval {
    let share = FloatInterval::count(terms).mul(&FloatInterval::point(f64::EPSILON));
    share.mul(&FloatInterval::point(total))
}
