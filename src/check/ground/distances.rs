//! Lemma "distances": bounds on the distances between the points of cylinders.

use super::cylinder::Cylinder;
use super::frame::Frame;
use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Field, Interval};
use crate::budget::{self, Budget};
use crate::error::Result;
use crate::system::Similitude;

/// From this many vertices on, a test with balls is worth trying first.
const MANY_VERTICES: usize = 32;

/// The pieces of E, with an enclosure K ⊇ E: the hull of the vertices, thickened by the pad.
#[derive(Clone)]
pub struct Geometry<T> {
    pub pieces: Vec<Cylinder<T>>,
    /// The q_j.
    pub vertices: Vec<Vector<T>>,
    /// ε, unless it is 0.
    pub pad: Option<T>,
    /// ρ: K lies within this distance of the origin.
    pub radius: T,
    pub budget: Budget,
    /// Whether frontiers of floats are mixed from the start. Nothing but speed rests on it.
    pub has_many_shapes: bool,
    /// The work of one visit to a cylinder, in hardware intervals and in this arithmetic.
    base_weight: u64,
    pub weight: u64,
    /// The work of mapping all the vertices in 53 bits.
    pub corner_weight: u64,
    /// The memory of one number, and how many numbers a cylinder has outside its own struct.
    number_bytes: usize,
    outer_numbers: usize,
}

impl Geometry<Big> {
    pub fn new(frame: &Frame, vertices: Vec<Vector<Big>>, pad: Option<Big>, radius: Big) -> Self {
        let space = frame.system.space();
        let base_weight = (vertices.len() * space + frame.system.matrix_cost()).div_ceil(16) as u64;
        let turns = frame.pieces.iter().any(|piece| piece.map.turn.is_some());
        Self {
            pieces: frame.pieces.clone(),
            pad,
            radius,
            budget: frame.domain.budget.clone(),
            has_many_shapes: false,
            base_weight,
            weight: base_weight * budget::weight(frame.precision),
            corner_weight: (vertices.len() * space * if turns { space } else { 1 } / 4).max(1)
                as u64,
            number_bytes: size_of::<Big>() + frame.precision as usize / 4 + 48,
            outer_numbers: if turns { space * space + 4 } else { 0 }
                + if space > 3 { space } else { 0 },
            vertices,
        }
    }

    /// The diameter of the hull of the vertices.
    pub fn diameter(&self) -> Result<Big> {
        self.budget.spend(self.vertices.len() as u64 * self.weight)?;
        let from = |p| self.vertices.iter().map(move |q| linear::distance_squared(p, q));
        let squares = self.vertices.iter().flat_map(|p| from(p));
        Ok(squares.fold(Big::zero(), |most, x| most.max(&x)).sqrt_of_nonnegative())
    }

    /// The same geometry with 53-bit ends.
    pub fn in_53_bits<F: Interval>(&self) -> Geometry<F> {
        Geometry {
            pieces: self.pieces.iter().map(|piece| piece.convert(F::enclose)).collect(),
            vertices: self.vertices.iter().map(|q| q.iter().map(F::enclose).collect()).collect(),
            pad: self.pad.as_ref().map(F::enclose),
            radius: F::enclose(&self.radius),
            budget: self.budget.clone(),
            has_many_shapes: self.has_many_shapes,
            base_weight: self.base_weight,
            weight: self.base_weight,
            corner_weight: self.corner_weight,
            number_bytes: if std::mem::needs_drop::<F>() {
                self.number_bytes
            } else {
                size_of::<F>()
            },
            outer_numbers: self.outer_numbers,
        }
    }
}

impl<T: Interval> Geometry<T> {
    /// About how much memory one cylinder of a frontier takes.
    pub fn cylinder_bytes(&self) -> usize {
        (8 + self.outer_numbers) * self.number_bytes + 32
    }

    /// low(v) and high(v): bounds on v·O(z) for z ∈ E, where O is the orthogonal part of `map`.
    #[inline]
    pub fn extent(&self, map: &Similitude<T>, v: &[T]) -> (T, T) {
        let turned = map.turn.as_ref().map(|turn| turn.apply_transposed(v));
        let u = turned.as_deref().unwrap_or(v);
        let first = linear::dot(&self.vertices[0], u);
        let (mut least, mut most) = (first.clone(), first);
        for vertex in &self.vertices[1..] {
            let along = linear::dot(vertex, u);
            (least, most) = (least.min(&along), most.max(&along));
        }
        let Some(pad) = &self.pad else { return (least, most) };
        // |v| ≤ Σ |v_k|.
        let slack = pad.mul(&linear::sum(v.iter().map(T::abs)));
        (least.sub(&slack), most.add(&slack))
    }

    /// Write y − x = v + e for x ∈ X and y ∈ Y, where v leads from the anchor of X to that of Y.
    /// Returns L⁻ ≤ v·e ≤ L⁺, and (r_X + r_Y)²ρ² ≥ |e|².
    #[inline]
    pub fn spread(&self, x: &Similitude<T>, y: &Similitude<T>, v: &[T]) -> (T, T, T) {
        let of_y = self.extent(y, v);
        let other = (x.turn.is_some() || y.turn.is_some()).then(|| self.extent(x, v));
        let of_x = other.as_ref().unwrap_or(&of_y);
        let least = y.ratio.mul(&of_y.0).sub(&x.ratio.mul(&of_x.1));
        let most = y.ratio.mul(&of_y.1).sub(&x.ratio.mul(&of_x.0));
        (least, most, x.ratio.add(&y.ratio).mul(&self.radius).square())
    }

    /// A number that is at most zero only if X and Y are at least √`bound` apart, and below zero
    /// only if they are farther.
    fn shortfall(&self, x: &Similitude<T>, y: &Similitude<T>, bound: &T) -> Option<T> {
        let v = linear::sub(&y.shift, &x.shift);
        let length = linear::dot(&v, &v);
        // |v|·|y − x| ≥ v·(v + e) ≥ |v|² + L⁻.
        let along = length.add(&self.spread(x, y, &v).0);
        along.is_positive().then(|| bound.mul(&length).sub(&along.square()))
    }

    /// Whether |y − x|² ≥ `bound` is proved for all x ∈ X and y ∈ Y.
    pub fn are_apart(&self, x: &Cylinder<T>, y: &Cylinder<T>, bound: &T) -> bool {
        self.are_far_apart(&x.map, &y.map, bound)
            || self.shortfall(&x.map, &y.map, bound).is_some_and(|x| x.is_nonpositive())
    }

    /// A quick case of that, for a hull with many vertices and no pad. As |e| ≤ (r_X + r_Y)ρ, it is
    /// enough that |v| ≥ √`bound` + (r_X + r_Y)ρ; and (a + b)² ≤ 3a²/2 + 3b².
    fn are_far_apart(&self, x: &Similitude<T>, y: &Similitude<T>, bound: &T) -> bool {
        self.vertices.len() >= MANY_VERTICES && self.pad.is_none() && {
            let bend = x.ratio.add(&y.ratio).mul(&self.radius).square();
            let needed = bound.add(&bend.double()).mul(&T::integer(3));
            linear::distance_squared(&x.shift, &y.shift).double().sub(&needed).is_positive()
        }
    }

    /// Whether |y − x|² > `bound` is proved for all x and y in the images of E under the two maps.
    pub fn are_farther(&self, x: &Similitude<T>, y: &Similitude<T>, bound: &T) -> bool {
        self.shortfall(x, y, bound).is_some_and(|x| x.neg().is_positive())
    }

    /// Whether |y − x|² ≤ `bound` is proved for all x ∈ X and y ∈ Y.
    pub fn are_within(&self, x: &Cylinder<T>, y: &Cylinder<T>, bound: &T) -> bool {
        let v = linear::sub(&y.map.shift, &x.map.shift);
        let (_, most, bend) = self.spread(&x.map, &y.map, &v);
        // |v + e|² = |v|² + 2·v·e + |e|².
        linear::dot(&v, &v).add(&most.double()).add(&bend).sub(bound).is_nonpositive()
    }

    /// Bounds below and above on |y − x|², for x ∈ X and y ∈ Y.
    pub fn squared_distances(&self, x: &Cylinder<T>, y: &Cylinder<T>) -> (T, T) {
        let v = linear::sub(&y.map.shift, &x.map.shift);
        let (length, (least, most, bend)) = (linear::dot(&v, &v), self.spread(&x.map, &y.map, &v));
        let along = length.add(&least);
        let is_apart = along.is_positive() && length.is_positive();
        let near = if is_apart { along.square().div(&length) } else { T::zero() };
        (near, length.add(&most.double()).add(&bend))
    }

    /// Whether (z − y)·(y − x) > 0 is proved for all x ∈ X, y ∈ Y and z ∈ Z. Then z is farther
    /// from x than y is.
    pub fn is_past(&self, x: &Cylinder<T>, y: &Cylinder<T>, z: &Cylinder<T>) -> bool {
        let [a, b] = [(z, y), (y, x)].map(|(to, from)| linear::sub(&to.map.shift, &from.map.shift));
        let along = linear::dot(&a, &b);
        if !along.is_positive() {
            return false;
        }
        // z − y = a + e and y − x = b + e′, and the product is a·b + e·b + (a + e)·e′.
        let size =
            |p: &Cylinder<T>, q: &Cylinder<T>| p.map.ratio.add(&q.map.ratio).mul(&self.radius);
        let longest = linear::sum(a.iter().map(T::abs)).add(&size(y, z));
        along.add(&self.spread(&y.map, &z.map, &b).0).sub(&longest.mul(&size(x, y))).is_positive()
    }

    /// Whether X × Y splits into pairs of cylinders that all pass the test. The coarser of a
    /// failing pair is split, until both have reached `level`.
    pub fn all_pairs(
        &self,
        pair: (Cylinder<T>, Cylinder<T>),
        level: u64,
        passes: impl Fn(&Cylinder<T>, &Cylinder<T>) -> bool,
    ) -> Result<bool> {
        let (mut waiting, mut memory) = (vec![pair], self.budget.lease(0)?);
        while let Some((x, y)) = waiting.pop() {
            self.budget.visit(2, self.weight)?;
            if passes(&x, &y) {
                continue;
            }
            if x.level.min(y.level) >= level {
                return Ok(false);
            }
            self.budget.spend(self.pieces.len() as u64 * self.weight)?;
            memory.resize(2 * (waiting.len() + self.pieces.len()) * self.cylinder_bytes())?;
            let split = |piece| {
                if x.level <= y.level {
                    (x.then(piece), y.clone())
                } else {
                    (x.clone(), y.then(piece))
                }
            };
            waiting.extend(self.pieces.iter().map(split));
        }
        Ok(true)
    }
}
