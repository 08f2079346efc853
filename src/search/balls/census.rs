//! What the search reads off a frontier to choose its next step. The checker needs none of it.

use crate::arithmetic::{FloatInterval, Interval, linear::Matrix};
use crate::check::balls::cell::{Stage, at_stage};
use crate::check::balls::frontier::{FloatFrontier, Frontier, IntervalFrontier};
use crate::check::ground::cylinder::Cylinder;

/// How much a frontier holds.
#[derive(Clone, Copy)]
pub struct Census {
    pub count: usize,
    pub bytes: usize,
    /// The level that all its cylinders have reached, or the nearest if it was refined on demand.
    pub least_level: u64,
    /// Whether it was refined on demand.
    pub is_uneven: bool,
}

pub trait Survey: Frontier {
    fn census(&self) -> Census;

    /// Every `step`-th cylinder, with its anchor measured from the pivot. Its intervals need not
    /// enclose anything.
    fn sample(&self, step: usize) -> Vec<Cylinder<Self::Number>>;
}

impl Stage<'_> {
    pub fn census(&self) -> Census {
        at_stage!(self, |frontier| frontier.census())
    }
}

impl<T: Interval> Survey for IntervalFrontier<'_, T> {
    fn census(&self) -> Census {
        let entries = &self.store.entries;
        let least = || entries.iter().map(|x| x.cylinder.level).min();
        let least_level = self.demanded.or_else(least).unwrap_or(u64::MAX);
        let (count, is_uneven) = (entries.len(), self.demanded.is_some());
        Census { count, bytes: count * self.geometry().cylinder_bytes(), least_level, is_uneven }
    }

    fn sample(&self, step: usize) -> Vec<Cylinder<T>> {
        self.store.entries.iter().step_by(step).map(|entry| entry.cylinder.clone()).collect()
    }
}

impl Survey for FloatFrontier<'_> {
    fn census(&self) -> Census {
        let levels = self.blocks.list.iter().map(|block| block.shape.level);
        let (count, bytes) = (self.blocks.count, self.blocks.bytes);
        Census { count, bytes, least_level: levels.min().unwrap_or(u64::MAX), is_uneven: false }
    }

    fn sample(&self, step: usize) -> Vec<Cylinder<FloatInterval>> {
        let (mut sample, mut next) = (Vec::new(), 0);
        for block in &self.blocks.list {
            while next < block.len {
                let block = block.filled();
                let mut cylinder = Cylinder::clone(&block.shape);
                for (k, x) in cylinder.map.shift.iter_mut().enumerate() {
                    *x = FloatInterval::point(block.column(k)[next]);
                }
                if block.is_mixed() {
                    give_own_shape(&mut cylinder, |k| block.column(k)[next]);
                }
                sample.push(cylinder);
                next += step;
            }
            next -= block.len;
        }
        sample
    }
}

/// Gives a cylinder the matrix, the ratio, the mass and the level in its row of a mixed block.
fn give_own_shape(cylinder: &mut Cylinder<FloatInterval>, row: impl Fn(usize) -> f64) {
    let space = cylinder.map.shift.len();
    let own = |k: usize| row(space + 1 + k);
    let [ratio, mass, level] = [0, 1, 2].map(|k| own(space * space + k));
    let turn = Matrix::from_fn(space, |i, j| FloatInterval::point(own(i * space + j) / ratio));
    (cylinder.map.ratio, cylinder.map.turn) = (FloatInterval::point(ratio), Some(turn.into()));
    (cylinder.mass, cylinder.level) = (FloatInterval::point(mass), level as u64);
}
