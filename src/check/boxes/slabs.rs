//! Lemma "slabs": a set of diameter d lies in a slab of width d across each line. So of each group of
//! cylinders it meets no more than one such slab can.

use super::discs::{self, Disc};
use crate::arithmetic::{Field, FloatInterval};
use crate::error::{Result, within_limit};
use crate::limits::LINES;

/// The places of a slab's upper face are put into this many bins.
const BINS: usize = 64;
/// Cylinders are grouped about a point that is off the middle of the box by this share of half its
/// side, over k + 1 in coordinate k. So few of them lie on the border of two groups.
const OFF_MIDDLE: f64 = 0.0123456789;

/// A vector for each square of a grid on each pair of opposite faces of a cube. Its length is 1, to
/// within the rounding that a disc's grain pays for.
pub struct Lines<const N: usize> {
    space: usize,
    squares: usize,
    vectors: Vec<[f64; N]>,
}

impl<const N: usize> Lines<N> {
    pub fn new(space: usize, squares: u32) -> Result<Self> {
        let squares = squares as usize;
        let on_face = squares.saturating_pow(space as u32 - 1);
        within_limit!(on_face <= LINES / space, "the slabs are past the limit of {LINES} lines");
        let vector = |line: usize| {
            let (mut vector, mut rest, axis) = ([0.0; N], line % on_face, line / on_face);
            for k in (0..space).rev().filter(|&k| k != axis) {
                vector[k] = (2 * (rest % squares) + 1) as f64 / squares as f64 - 1.0;
                rest /= squares;
            }
            vector[axis] = 1.0;
            let length = vector.iter().map(|x| x * x).sum::<f64>().sqrt();
            vector.map(|x| x / length)
        };
        Ok(Self { space, squares, vectors: (0..space * on_face).map(vector).collect() })
    }

    /// The visits that one bound takes, beside those to its cylinders.
    pub fn visits(&self) -> usize {
        self.vectors.len() * BINS / 4
    }

    /// The line of the square that a vector points to. Any other would be sound too.
    #[inline(always)]
    fn group(&self, v: &[f64; N]) -> usize {
        let (space, mut axis) = (if N <= 3 { N } else { self.space }, 0);
        for k in 1..space {
            axis = if v[k].abs() > v[axis].abs() { k } else { axis };
        }
        let (middle, last) = (self.squares as f64 / 2.0, self.squares - 1);
        let (scale, mut line) = (middle / v[axis], axis);
        for k in 0..space - 1 {
            let other = v[k + usize::from(k >= axis)];
            line = line * self.squares + ((other * scale + middle) as u32 as usize).min(last);
        }
        line
    }

    /// A bound above on the mass of those of the cylinders that one set of diameter `width` can meet,
    /// if it lies within `reach` of the box with this middle and half side.
    pub fn most_mass<'a>(
        &self,
        cylinders: impl Iterator<Item = &'a [Disc<'a, N>]>,
        (middle, half): (&[f64; N], f64),
        (width, reach): (f64, f64),
    ) -> FloatInterval {
        let pivot: [f64; N] =
            std::array::from_fn(|k| middle[k] + half * OFF_MIDDLE / (k + 1) as f64);
        let outer = reach + half * (self.space as f64).sqrt();
        let (start, scale) = (width - outer, BINS as f64 / (2.0 * outer - width).max(half));
        // This never falls as its argument rises, and soundness needs no more of it.
        let bin = |top: f64| (((top - start) * scale) as u32 as usize).min(BINS - 1);
        let mut changes = vec![[0.0; BINS + 1]; self.vectors.len()];
        let (mut total, mut count) = (0.0, 0);
        for batch in cylinders {
            for disc @ Disc { centre, shape } in batch {
                if disc.is_beyond(middle, half, reach) {
                    continue;
                }
                let (mut v, mut height) = (*centre, 0.0);
                for k in 0..N {
                    v[k] -= pivot[k];
                }
                let line = self.group(&v);
                for k in 0..N {
                    height += v[k] * self.vectors[line][k];
                }
                changes[line][bin(height - shape.radius)] += shape.mass.1;
                changes[line][bin(height + shape.radius + width) + 1] -= shape.mass.1;
                (total, count) = (total + shape.mass.1, count + 1);
            }
        }
        let mut sum = 0.0;
        for changes in &changes {
            let (mut mass, mut most) = (0.0, 0.0);
            for change in changes {
                mass += change;
                most = if mass > most { mass } else { most };
            }
            sum += most;
        }
        let terms = 2 * count + BINS + 1 + self.vectors.len();
        FloatInterval::point(sum).add(&discs::rounding(2.0 * total, terms))
    }
}
