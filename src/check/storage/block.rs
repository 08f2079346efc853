//! Cylinders of one shape in arrays of floats, and the vector instructions that run a formula on
//! them. The formulas themselves are in `frontier/floats.rs`.

use crate::arithmetic::FloatInterval;
use crate::arithmetic::rounding::{Accuracy, Constant, LANES, Lanes, Rounded};
use crate::check::cylinder::Cylinder;
use crate::error::{Error, Result};
use crate::limits::DIMENSION;
use smallvec::SmallVec;
use std::borrow::Cow;
use std::sync::Arc;

/// Intervals that hold the ratio, the turn and the mass of some cylinders of one level. The
/// anchor is not used.
pub type Shape = Arc<Cylinder<FloatInterval>>;

/// A number worked out from the anchor v of a cylinder and the excess of |v|.
pub trait Formula {
    fn of<R: Rounded>(&self, v: &[R], excess: R) -> R;
}

/// A vector to add to each anchor v. As a formula it gives the new excess.
pub trait Motion: Formula + Send + Sync + 'static {
    fn step(&self) -> &[Constant];
}

#[derive(Clone)]
pub struct Block {
    pub shape: Shape,
    pub len: usize,
    /// A column for each coordinate of v, then one for the excess. `LANES` spare floats follow each.
    floats: Vec<f64>,
    accuracy: SmallVec<[Accuracy; 4]>,
    /// If it is there, the floats are not kept, and this makes them whenever they are needed.
    recipe: Option<Arc<dyn Fn() -> Self + Send + Sync>>,
}

/// Runs `work` with the best instructions that the processor has. They all round alike.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

impl Block {
    /// Room for `len` cylinders.
    fn blank(shape: Shape, len: usize) -> Self {
        let columns = shape.map.shift.len() + 1;
        let floats = vec![0.0; columns * (len + LANES)];
        Self { shape, len, floats, accuracy: SmallVec::new(), recipe: None }
    }

    /// The `len` cylinders that `recipe` makes.
    pub fn deferred(
        shape: Shape,
        len: usize,
        recipe: impl Fn() -> Self + Send + Sync + 'static,
    ) -> Self {
        let recipe = Some(Arc::new(recipe) as Arc<_>);
        Self { shape, len, floats: Vec::new(), accuracy: SmallVec::new(), recipe }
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
        let mut block = Self::blank(Arc::new(cylinder), 1);
        for (k, constant) in row.into_iter().enumerate() {
            block.column_mut(k)[0] = Lanes::constant(constant).0[0];
            block.accuracy.push(Accuracy::constant(constant));
        }
        block
    }

    fn space(&self) -> usize {
        self.shape.map.shift.len()
    }

    #[inline(always)]
    pub fn column(&self, k: usize) -> &[f64] {
        &self.floats[k * (self.len + LANES)..][..self.len + LANES]
    }

    #[inline(always)]
    fn column_mut(&mut self, k: usize) -> &mut [f64] {
        &mut self.floats[k * (self.len + LANES)..][..self.len + LANES]
    }

    /// Widens the accuracy of the columns, so that it holds for further floats.
    fn admit(&mut self, accuracy: impl Iterator<Item = Accuracy>) {
        let old = std::mem::take(&mut self.accuracy);
        let widened = |(k, new): (usize, Accuracy)| old.get(k).map_or(new, |old| old.larger(new));
        self.accuracy = accuracy.enumerate().map(widened).collect();
    }

    fn accuracy_of(&self, formula: &impl Formula) -> Accuracy {
        formula.of(&self.accuracy[..self.space()], self.accuracy[self.space()])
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
        match self.space() {
            1 => self.evaluate_in::<1, T>(1, formula, out, finish),
            2 => self.evaluate_in::<2, T>(2, formula, out, finish),
            3 => self.evaluate_in::<3, T>(3, formula, out, finish),
            space => self.evaluate_in::<DIMENSION, T>(space, formula, out, finish),
        }
    }

    #[inline(always)]
    fn evaluate_in<const ROOM: usize, T>(
        &self,
        space: usize,
        formula: &impl Formula,
        out: &mut [[T; LANES]],
        finish: impl Fn(Lanes) -> [T; LANES],
    ) {
        let column = |k: usize| &self.column(k.min(space)).as_chunks().0[..out.len()];
        let (columns, excess) = (std::array::from_fn::<_, ROOM, _>(column), column(space));
        let mut v = [Lanes([0.0; LANES]); ROOM];
        for (at, out) in out.iter_mut().enumerate() {
            for k in 0..space {
                v[k] = Lanes(columns[k][at]);
            }
            *out = finish(formula.of(&v[..space], Lanes(excess[at])));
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
            (Self::blank(shape.clone(), self.len * moves.len()), self.space());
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

    /// The cylinders whose ends are wanted, with `change` added to their excess.
    pub fn select(
        &self,
        (near, far): (&[i32], &[i32]),
        wanted: impl Fn(i32, i32) -> bool,
        change: Constant,
    ) -> Self {
        vectorised(
            #[inline(always)]
            || {
                // Writing every index and counting only the wanted ones needs no branch.
                let (mut indices, mut len) = (vec![0u32; self.len], 0);
                for (index, (&near, &far)) in (0..).zip(near.iter().zip(far)) {
                    indices[len] = index;
                    len += usize::from(wanted(near, far));
                }
                let (mut rest, space) = (Self::blank(self.shape.clone(), len), self.space());
                for k in 0..=space {
                    let column = self.column(k);
                    for (out, &index) in rest.column_mut(k).iter_mut().zip(&indices[..len]) {
                        *out = column[index as usize];
                    }
                }
                for excess in rest.column_mut(space).as_chunks_mut().0 {
                    *excess = Lanes(*excess).plus(Lanes::constant(change)).0;
                }
                rest.accuracy = self.accuracy.clone();
                let changed = self.accuracy[space].plus(Accuracy::constant(change));
                rest.accuracy[space] = changed.measured(&rest.column(space)[..len]);
                rest
            },
        )
    }

    /// The cylinders of some blocks of one shape, in one.
    pub fn joined(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let len = parts.iter().map(|part| part.len).sum();
        let (mut whole, mut start) = (Self::blank(parts[0].shape.clone(), len), 0);
        for part in &parts {
            for k in 0..=part.space() {
                whole.column_mut(k)[start..][..part.len]
                    .copy_from_slice(&part.column(k)[..part.len]);
            }
            whole.admit(part.accuracy.iter().copied());
            start += part.len;
        }
        whole
    }
}
