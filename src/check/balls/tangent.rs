//! Lemma "tangent": over the radii of one cell, a straight line in d² bounds (2d)^s.

use crate::arithmetic::{Big, Field, Interval};
use crate::certificate::GRID;
use crate::check::direction::Direction;
use crate::check::ground::setting::Setting;
use crate::error::Result;
use std::sync::Arc;

/// The radii d with D ≤ d² ≤ D + W. Grid point k stands for d² = D + k·W/G, where G is `GRID`.
pub struct Radii {
    /// D.
    pub start: Big,
    /// W.
    pub width: Big,
    /// W/G, the distance between neighbouring grid points.
    pub spacing: Big,
    /// A, and B·W/G. At grid point k, power + slope·k is at least (2d)^s if the cover proves an
    /// upper bound, and at most (2d)^s if it proves a lower one.
    pub power: Big,
    pub slope: Big,
}

impl Radii {
    pub fn new(setting: &Setting, start: Big, width: Big) -> Result<Arc<Self>> {
        let frame = &setting.frame;
        frame.pay_for_powers()?;
        let (half_s, one, relative) = (frame.dimension.scaled(-1), Big::one(), width.div(&start));
        let gamma = match setting.direction {
            // γ = max(1, (1 + W/D)^(s/2 − 1)).
            Direction::Upper if half_s.at_most(&one) => one,
            Direction::Upper => one.add(&relative).pow(&half_s.sub(&one)).max(&one),
            // γ = 1 / (1 + max(0, 1 − s/2)·W/D).
            Direction::Lower => {
                one.div(&one.sub(&half_s).max(&Big::zero()).mul_add(&relative, &one))
            }
        };
        // A = (4D)^(s/2), and B = A·(s/2)·γ / D.
        let power = frame.diameter_power(&start);
        let slope = power.mul(&half_s).mul(&gamma).mul(&relative).div(&Big::integer(GRID));
        let spacing = width.div(&Big::integer(GRID));
        Ok(Arc::new(Self { start, width, spacing, power, slope }))
    }

    /// The squared radius at a grid point.
    pub fn at(&self, point: i32) -> Big {
        self.spacing.mul_add(&Big::integer(point), &self.start)
    }
}
