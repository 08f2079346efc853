//! Blocks whose cylinders differ in shape. Where maps turn by unrelated angles, nearly every
//! cylinder has a shape of its own, and a block for each would hold one cylinder. So the linear
//! part, the ratio, the mass and the level go into columns too, each with its accuracy.

use super::block::{Block, vectorised};
use crate::arithmetic::rounding::{Accuracy, Constant, LANES, Lanes, Rounded};
use crate::arithmetic::{Field, FloatInterval};
use crate::check::ground::cylinder::Cylinder;
use std::sync::Arc;

/// Blocks are mixed only up to this dimension, where a row has this many columns.
pub const MOST_SPACE: usize = 3;
const MOST_COLUMNS: usize = MOST_SPACE + 1 + own_columns(MOST_SPACE);

/// How many numbers a cylinder has of its own: its matrix row by row, its ratio, mass and level.
pub const fn own_columns(space: usize) -> usize {
    space * space + 3
}

/// Those numbers, for a cylinder.
pub fn own_numbers(shape: &Cylinder<FloatInterval>) -> Vec<Constant> {
    let rest = [shape.map.ratio, shape.mass, FloatInterval::point(shape.level as f64)];
    shape.map.linear().entries().iter().chain(&rest).map(Constant::from).collect()
}

/// Makes the row of a child from that of its parent. A row is v, the excess, and the own numbers.
pub trait Descent {
    fn of<R: Rounded>(&self, space: usize, parent: &[R], child: &mut [R]);
}

impl Block {
    pub fn is_mixed(&self) -> bool {
        self.columns > self.space() + 1
    }

    /// The same cylinders in a mixed block.
    pub fn mixed(self) -> Self {
        if self.is_mixed() {
            return self;
        }
        let (old, first) = (self.filled(), self.space() + 1);
        let mut new = Self::blank(old.shape.clone(), first + own_columns(old.space()), old.len);
        (0..first).for_each(|k| new.column_mut(k).copy_from_slice(old.column(k)));
        new.accuracy = old.accuracy.clone();
        for (k, constant) in (first..).zip(own_numbers(&old.shape)) {
            new.column_mut(k).fill(Lanes::constant(constant).0[0]);
            new.accuracy.push(Accuracy::constant(constant));
        }
        new
    }

    /// Looks up the sizes of the columns of a mixed block, and gives it a shape that has the
    /// largest ratio and the least level.
    pub fn measured(self) -> Self {
        if !self.is_mixed() {
            return self;
        }
        vectorised(
            #[inline(always)]
            || self.with_sizes(),
        )
    }

    #[inline(always)]
    fn with_sizes(mut self) -> Self {
        for k in self.space() + 1..self.columns {
            self.accuracy[k] = self.accuracy[k].measured(&self.column(k)[..self.len]);
        }
        let level = self.levels().iter().fold(i64::MAX, |least, x| least.min(x.to_bits() as i64));
        let mut shape = Cylinder::whole(self.space());
        shape.map.ratio = self.accuracy[self.columns - 3].bound();
        shape.level = f64::from_bits(level as u64) as u64;
        Self { shape: Arc::new(shape), ..self }
    }

    /// The levels of a mixed block. They only decide what is split, so their rounding is harmless.
    #[inline(always)]
    fn levels(&self) -> &[f64] {
        &self.column(self.columns - 1)[..self.len]
    }

    /// The cylinders that have reached a level, and the others, if there are any of either.
    pub fn parted(&self, level: u64) -> Option<[Self; 2]> {
        let levels = (self.is_mixed() && self.shape.level < level).then(|| self.levels())?;
        let is_fine = |row: usize| levels[row] >= level as f64;
        (0..self.len)
            .any(is_fine)
            .then(|| [self.rows(is_fine), self.rows(|row| !is_fine(row))].map(Self::measured))
    }

    /// The mass of one cylinder.
    #[inline(always)]
    pub fn mass(&self, row: usize) -> FloatInterval {
        match self.is_mixed() {
            true => self.accuracy[self.columns - 2].around(self.column(self.columns - 2)[row]),
            false => self.shape.mass,
        }
    }

    /// The mass of the cylinders of a mixed block whose end is at most `point`.
    pub fn mass_up_to(&self, ends: &[i32], point: i32) -> FloatInterval {
        let rows = (0..self.len).filter(|&row| ends[row] <= point);
        rows.map(|row| self.mass(row)).reduce(|a, b| a.add(&b)).unwrap_or_else(FloatInterval::zero)
    }

    /// A child of each cylinder of a mixed block, for each descent.
    pub fn descendants(&self, descents: &[impl Descent]) -> Self {
        let mut children = Self::blank(self.shape.clone(), self.columns, self.len * descents.len());
        for (index, descent) in descents.iter().enumerate() {
            let start = index * self.len;
            vectorised(
                #[inline(always)]
                || match self.space() {
                    1 => self.descend::<6>(1, descent, &mut children, start),
                    2 => self.descend::<10>(2, descent, &mut children, start),
                    _ => self.descend::<MOST_COLUMNS>(MOST_SPACE, descent, &mut children, start),
                },
            );
            let mut accuracy = self.accuracy.clone();
            descent.of(self.space(), &self.accuracy, &mut accuracy);
            children.admit(accuracy.into_iter());
        }
        children.measured()
    }

    #[inline(always)]
    fn descend<const COLUMNS: usize>(
        &self,
        space: usize,
        descent: &impl Descent,
        children: &mut Self,
        start: usize,
    ) {
        let columns = std::array::from_fn::<_, COLUMNS, _>(|k| self.column(k).as_chunks().0);
        let [mut parent, mut child] = [[Lanes([0.0; LANES]); COLUMNS]; 2];
        for at in 0..self.len.div_ceil(LANES) {
            for (lanes, column) in parent.iter_mut().zip(columns) {
                *lanes = Lanes(column[at]);
            }
            descent.of(space, &parent, &mut child);
            for (k, lanes) in child.iter().enumerate() {
                children.column_mut(k)[start + at * LANES..][..LANES].copy_from_slice(&lanes.0);
            }
        }
    }
}
