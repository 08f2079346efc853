//! What every rule for chords is about, and its cylinders and points as exact numbers.

use super::corners::Corners;
use crate::arithmetic::linear::Vector;
use crate::arithmetic::{Big, Number};
use crate::certificate::{Part, Point, Quantity};
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::setting::Setting;
use crate::error::{Error, Result, require};
use crate::system::Similitude;

/// One measure of a set whose hull has finitely many corners. Exact numbers are in the system's own
/// coordinates, and intervals are about the frame's origin.
pub struct Subject<'a> {
    pub setting: &'a Setting<'a>,
    pub quantity: Quantity,
    pub corners: &'a Corners,
}

impl<'a> Subject<'a> {
    pub fn new(setting: &'a Setting<'a>, quantity: Quantity) -> Result<Self> {
        require!(
            !matches!(quantity, Quantity::Spherical) || setting.frame.system.space() == 1,
            "chords serve the spherical measure only on the line, where it is H"
        );
        let corners = setting.corners.as_ref();
        let corners = corners.ok_or_else(|| Error::rejected("the proof is not by chords"))?;
        Ok(Self { setting, quantity, corners })
    }

    fn exact_copy(&self, copy: usize) -> Result<Similitude<Number>> {
        let (from, to) = &self.setting.views.words[copy];
        self.setting.frame.exact_copy(from, to)
    }

    pub fn exact_part(&self, part: &Part) -> Result<Similitude<Number>> {
        Ok(self.exact_copy(part.copy)?.then(&self.setting.frame.exact_map(&part.at)?))
    }

    pub fn exact_point(&self, point: &Point) -> Result<Vector<Number>> {
        Ok(self.exact_copy(point.copy)?.apply(&self.setting.frame.exact_point(&point.at)?))
    }

    pub fn exact_corners(&self, part: &Part) -> Result<Vec<Vector<Number>>> {
        let (frame, vertices) = (&self.setting.frame, self.corners.vertices());
        let map = self.exact_part(part)?;
        frame.pay_for_fractions(vertices.len())?;
        frame.pay((vertices.len() * frame.system.matrix_cost()) as u64 / 16)?;
        Ok(vertices.iter().map(|vertex| map.apply(vertex)).collect())
    }

    /// Whether a ≤ b is proved exactly, for sums over the coordinates of some points.
    pub fn is_at_most(&self, a: &Number, b: &Number) -> Result<bool> {
        let frame = &self.setting.frame;
        frame.pay(frame.system.space() as u64)?;
        frame.pay_for_fractions(1)?;
        Ok(frame.domain.is_at_most(a, b))
    }

    pub fn part(&self, part: &Part) -> Result<Cylinder<Big>> {
        Ok(self.setting.views.copies[part.copy].then(&self.setting.frame.cylinder(&part.at)?))
    }

    pub fn point(&self, point: &Point) -> Result<Vector<Big>> {
        let copy = &self.setting.views.copies[point.copy];
        Ok(copy.map.apply(&self.setting.frame.point(&point.at)?))
    }

    /// Whether a chord stands for the sets that have it for a diameter, and not for one ball.
    pub fn takes_sets(&self) -> bool {
        super::takes_sets(self.quantity)
    }

    /// (2d)^s for a ball of radius d, and d^s for a set of diameter d, from d².
    pub fn size_power(&self, squared: &Big) -> Big {
        let frame = &self.setting.frame;
        match self.quantity {
            Quantity::Packing | Quantity::Centred => frame.diameter_power(squared),
            Quantity::Hausdorff | Quantity::Spherical => frame.diameter_power(&squared.scaled(-2)),
        }
    }
}
