//! Lemma "half-space": a cylinder lies beyond a plane that it touches. Intervals cannot show that
//! at the touching point, so a part that repeats an ancestor exactly is closed by induction.

use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Field, Interval, Number};
use crate::certificate::Touch;
use crate::check::ground::setting::Setting;
use crate::error::Result;
use crate::system::{Letter, Word};

/// The half-space of the z with ν·(z − y) ≥ 0, where ν is `normal` and y is `point`,
/// in intervals and exactly.
pub struct Plane<'a> {
    setting: &'a Setting<'a>,
    point: Vector<Big>,
    normal: Vector<Big>,
    exact_point: Vector<Number>,
    exact_normal: Vector<Number>,
}

/// The half-space seen from a cylinder E_w: E_w lies in it if ν_w·z + β_w ≥ 0 on E, where
/// ν_w is `normal` and β_w is `offset`.
pub struct Goal {
    normal: Vector<Number>,
    offset: Number,
}

impl<'a> Plane<'a> {
    pub fn new(
        setting: &'a Setting,
        touch: &Touch,
        centre: &[Big],
        exact_point: Vector<Number>,
        exact_normal: Vector<Number>,
    ) -> Result<Self> {
        let point = setting.frame.point(&touch.point)?;
        Ok(Self { setting, normal: linear::sub(&point, centre), point, exact_point, exact_normal })
    }

    /// Whether E_word lies in the half-space, given that the goals of its `ancestors` may be
    /// used for it.
    pub fn holds(&self, word: &Word, level: u64, ancestors: &mut Vec<Goal>) -> Result<bool> {
        let Setting { frame, geometry, .. } = self.setting;
        let cylinder = frame.cylinder(word)?;
        let least = cylinder.map.ratio.mul(&geometry.extent(&cylinder.map, &self.normal).0);
        if linear::dot(&self.normal, &linear::sub(&cylinder.map.shift, &self.point))
            .add(&least)
            .is_positive()
        {
            return Ok(true);
        }
        let map = frame.exact_map(word)?;
        let offset = linear::dot(&self.exact_normal, &linear::sub(&map.shift, &self.exact_point))
            .div(&map.ratio);
        let goal = Goal { normal: map.turn_back(&self.exact_normal), offset };
        let follows_from = |earlier: &Goal| {
            let mut normals = goal.normal.iter().zip(&earlier.normal);
            normals.all(|(a, b)| a.is_identical(b) || frame.domain.are_equal(a, b))
                && frame.domain.is_at_most(&earlier.offset, &goal.offset)
        };
        if ancestors.iter().rev().any(follows_from) {
            return Ok(true);
        }
        if cylinder.level >= level {
            return Ok(false);
        }
        ancestors.push(goal);
        for letter in 0..frame.pieces.len() as Letter {
            if !self.holds(&word.then(&[letter]), level, ancestors)? {
                return Ok(false);
            }
        }
        ancestors.pop();
        Ok(true)
    }
}
