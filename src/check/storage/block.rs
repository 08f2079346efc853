//! Cylinders of one shape in arrays of floats, and the vector instructions that run a formula on
//! them. The formulas themselves are in `frontier/floats.rs`.

use crate::arithmetic::FloatInterval;
use crate::arithmetic::rounding::{Accuracy, Constant, LANES, Lanes, Rounded};
use crate::check::ground::cylinder::Cylinder;
use crate::error::{Error, Result};
use crate::limits::DIMENSION;
use smallvec::SmallVec;
use std::array::from_fn;
use std::borrow::Cow;
use std::sync::Arc;

/// Intervals that hold the ratio, the turn and the mass of some cylinders of one level. The
/// anchor is not used. Of a [mixed](super::mixed) block it has only the largest ratio and the least
/// level.
pub type Shape = Arc<Cylinder<FloatInterval>>;

/// A number worked out from the anchor v of a cylinder and the excess of |v|. In a mixed block it
/// also gets the cylinder's `own` matrix and ratio, and in the plane its mass.
pub trait Formula {
    fn of<R: Rounded>(&self, v: &[R], excess: R, own: &[R]) -> R;
}

/// A vector to add to each anchor v. As a formula it gives the new excess.
pub trait Motion: Formula + Send + Sync + 'static {
    fn step(&self) -> &[Constant];
}

#[derive(Clone)]
pub struct Block {
    pub shape: Shape,
    pub len: usize,
    /// A column for each coordinate of v, then one for the excess, and more in a mixed block.
    pub columns: usize,
    /// The columns, each followed by `LANES` spare floats.
    pub(super) floats: Vec<f64>,
    pub(super) accuracy: SmallVec<[Accuracy; 4]>,
    /// If it is there, the floats are not kept, and this makes them whenever they are needed.
    pub(super) recipe: Option<Arc<dyn Fn() -> Self + Send + Sync>>,
}

/// Runs `work` with the best instructions that the processor has. They all round alike.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

impl Block {
    /// Room for `len` cylinders.
    pub(super) fn blank(shape: Shape, columns: usize, len: usize) -> Self {
        let floats = vec![0.0; columns * (len + LANES)];
        Self { shape, len, columns, floats, accuracy: SmallVec::new(), recipe: None }
    }

    /// The `len` cylinders that `recipe` makes.
    pub fn deferred(
        shape: Shape,
        len: usize,
        recipe: impl Fn() -> Self + Send + Sync + 'static,
    ) -> Self {
        let recipe = Some(Arc::new(recipe) as Arc<_>);
        let columns = shape.map.shift.len() + 1;
        Self { shape, len, columns, floats: Vec::new(), accuracy: SmallVec::new(), recipe }
    }

    pub fn is_deferred(&self) -> bool {
        self.recipe.is_some()
    }

    /// The block with its floats. Everything that reads them needs this first.
    pub fn filled(&self) -> Cow<'_, Self> {
        match &self.recipe {
            Some(recipe) => Cow::Owned(Self { shape: self.shape.clone(), ..recipe() }),
            None => Cow::Borrowed(self),
        }
    }

    pub fn single(cylinder: Cylinder<FloatInterval>, excess: &FloatInterval) -> Self {
        let row: Vec<Constant> =
            cylinder.map.shift.iter().chain([excess]).map(Constant::from).collect();
        let mut block = Self::blank(Arc::new(cylinder), row.len(), 1);
        for (k, constant) in row.into_iter().enumerate() {
            block.column_mut(k)[0] = Lanes::constant(constant).0[0];
            block.accuracy.push(Accuracy::constant(constant));
        }
        block
    }

    pub(super) fn space(&self) -> usize {
        self.shape.map.shift.len()
    }

    #[inline(always)]
    pub fn column(&self, k: usize) -> &[f64] {
        &self.floats[k * (self.len + LANES)..][..self.len + LANES]
    }

    #[inline(always)]
    pub(super) fn column_mut(&mut self, k: usize) -> &mut [f64] {
        &mut self.floats[k * (self.len + LANES)..][..self.len + LANES]
    }

    /// Widens the accuracy of the columns, so that it holds for further floats.
    pub(super) fn admit(&mut self, accuracy: impl Iterator<Item = Accuracy>) {
        let old = std::mem::take(&mut self.accuracy);
        let widened = |(k, new): (usize, Accuracy)| old.get(k).map_or(new, |old| old.larger(new));
        self.accuracy = accuracy.enumerate().map(widened).collect();
    }

    fn accuracy_of(&self, formula: &impl Formula) -> Accuracy {
        let (v, rest) = self.accuracy.split_at(self.space());
        formula.of(v, rest[0], &rest[1..])
    }

    /// Puts the formula's value for each cylinder into `out`, which has `LANES` places to spare.
    #[inline(always)]
    fn evaluate<T>(
        &self,
        formula: &impl Formula,
        out: &mut [T],
        finish: impl Fn(Lanes) -> [T; LANES],
    ) {
        let out = &mut out.as_chunks_mut().0[..self.len.div_ceil(LANES)];
        // With the dimension known, the compiler keeps v in registers.
        match (self.space(), self.columns > self.space() + 1) {
            (1, false) => self.evaluate_in::<1, 0, T>(1, formula, out, finish),
            (2, false) => self.evaluate_in::<2, 0, T>(2, formula, out, finish),
            (3, false) => self.evaluate_in::<3, 0, T>(3, formula, out, finish),
            (space, false) => self.evaluate_in::<DIMENSION, 0, T>(space, formula, out, finish),
            (1, true) => self.evaluate_in::<1, 2, T>(1, formula, out, finish),
            (2, true) => self.evaluate_in::<2, 6, T>(2, formula, out, finish),
            (_, true) => self.evaluate_in::<3, 10, T>(3, formula, out, finish),
        }
    }

    #[inline(always)]
    fn evaluate_in<const ROOM: usize, const OWN: usize, T>(
        &self,
        space: usize,
        formula: &impl Formula,
        out: &mut [[T; LANES]],
        finish: impl Fn(Lanes) -> [T; LANES],
    ) {
        let column = |k: usize| &self.column(k).as_chunks().0[..out.len()];
        let (columns, excess) = (from_fn::<_, ROOM, _>(|k| column(k.min(space))), column(space));
        let own_columns = from_fn::<_, OWN, _>(|k| column(space + 1 + k));
        let (mut v, mut own) = ([Lanes([0.0; LANES]); ROOM], [Lanes([0.0; LANES]); OWN]);
        for (at, out) in out.iter_mut().enumerate() {
            for k in 0..space {
                v[k] = Lanes(columns[k][at]);
            }
            for k in 0..OWN {
                own[k] = Lanes(own_columns[k][at]);
            }
            *out = finish(formula.of(&v[..space], Lanes(excess[at]), &own));
        }
    }

    /// For each cylinder, an integer at or above the formula's exact value, times `sign`.
    pub fn ceilings(&self, formula: &impl Formula, sign: i32) -> Result<Vec<i32>> {
        let margin = self.accuracy_of(formula).margin();
        let margin =
            margin.ok_or_else(|| Error::rejected("a distance is out of the range of floats"))?;
        let mut out = vec![0; self.len + LANES];
        vectorised(
            #[inline(always)]
            || {
                self.evaluate(
                    formula,
                    &mut out,
                    #[inline(always)]
                    |x| x.ceilings(margin).map(|ceiling| ceiling * sign),
                )
            },
        );
        out.truncate(self.len);
        Ok(out)
    }

    /// An image of each cylinder for each motion.
    pub fn images(&self, shape: &Shape, moves: &[impl Motion]) -> Self {
        let (mut images, space) =
            (Self::blank(shape.clone(), self.columns, self.len * moves.len()), self.space());
        for (index, motion) in moves.iter().enumerate() {
            let (start, step) = (index * self.len, motion.step());
            vectorised(
                #[inline(always)]
                || {
                    for (k, step) in step.iter().enumerate() {
                        let out = images.column_mut(k)[start..].as_chunks_mut().0;
                        for (out, v) in out.iter_mut().zip(self.column(k).as_chunks().0) {
                            *out = Lanes(*v).plus(Lanes::constant(*step)).0;
                        }
                    }
                    self.evaluate(motion, &mut images.column_mut(space)[start..], |x| x.0);
                },
            );
            let moved = self.accuracy.iter().zip(step);
            let moved = moved.map(|(v, step)| v.plus(Accuracy::constant(*step)));
            images.admit(moved.chain([self.accuracy_of(motion)]));
        }
        images
    }

    /// The cylinders of the wanted rows.
    #[inline(always)]
    pub(super) fn rows(&self, wanted: impl Fn(usize) -> bool) -> Self {
        // Writing every index and counting only the wanted ones needs no branch.
        let (mut indices, mut len) = (vec![0u32; self.len], 0);
        for index in 0..self.len {
            indices[len] = index as u32;
            len += usize::from(wanted(index));
        }
        let mut rest = Self::blank(self.shape.clone(), self.columns, len);
        for k in 0..self.columns {
            let column = self.column(k);
            for (out, &index) in rest.column_mut(k).iter_mut().zip(&indices[..len]) {
                *out = column[index as usize];
            }
        }
        rest.accuracy = self.accuracy.clone();
        rest
    }

    /// The cylinders whose ends are wanted, with `change` added to their excess.
    pub fn select(
        &self,
        (near, far): (&[i32], &[i32]),
        wanted: impl Fn(i32, i32) -> bool,
        change: Constant,
    ) -> Self {
        let (near, far, space) = (&near[..self.len], &far[..self.len], self.space());
        vectorised(
            #[inline(always)]
            || {
                let mut rest = self.rows(|row| wanted(near[row], far[row]));
                for excess in rest.column_mut(space).as_chunks_mut().0 {
                    *excess = Lanes(*excess).plus(Lanes::constant(change)).0;
                }
                let changed = self.accuracy[space].plus(Accuracy::constant(change));
                rest.accuracy[space] = changed.measured(&rest.column(space)[..rest.len]);
                rest
            },
        )
    }

    /// The cylinders of some blocks of one shape, or of some mixed blocks, in one.
    pub fn joined(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let len = parts.iter().map(|part| part.len).sum();
        let (mut whole, mut start) =
            (Self::blank(parts[0].shape.clone(), parts[0].columns, len), 0);
        for part in &parts {
            for k in 0..part.columns {
                whole.column_mut(k)[start..][..part.len]
                    .copy_from_slice(&part.column(k)[..part.len]);
            }
            whole.admit(part.accuracy.iter().copied());
            start += part.len;
        }
        whole
    }
}
