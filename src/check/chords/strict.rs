//! Lemma "strict": above dimension 1, a ball that touches the rest of the set only at sharp corners
//! is beaten by a slightly larger one.

use super::best::Value;
use super::figure::{self, Measured};
use super::subject::Subject;
use crate::arithmetic::{Field, Number, linear};
use crate::certificate::{Figure, Part, Quantity};
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::setting::Setting;
use crate::error::{Result, require};

/// Returns V, having proved P > V.
pub fn prove(subject: &Subject, figure: &Figure, level: u64) -> Result<Value> {
    let setting @ Setting { frame, geometry, window, .. } = subject.setting;
    require!(matches!(subject.quantity, Quantity::Packing), "the rule is for the packing measure");
    setting.separation()?;
    let ratios = linear::sum(frame.system.maps.iter().map(|map| map.ratio.clone()));
    require!(
        frame.domain.is_positive(&ratios.sub(&Number::one())),
        "the dimension is not shown to be above 1"
    );
    let measured = figure::measure(subject, figure)?;
    let squared = &measured.value.squared;
    require!(squared.below(&window.to.square()), "the ball is not short of the window's end");
    let centre = Cylinder::point(subject.point(&figure.start())?);
    figure::require_clear(subject, figure, (0, level), |z| {
        Ok(geometry.are_farther(&centre.map, &z.cylinder.map, squared)
            || has_sharp_corner(subject, &measured, &z.part)?)
    })?;
    Ok(measured.value)
}

/// Whether one corner y is at least ℓ from z, and each other corner q has (q − y)·(y − z) > 0.
fn has_sharp_corner(subject: &Subject, measured: &Measured, part: &Part) -> Result<bool> {
    let frame = &subject.setting.frame;
    let is_steep = |height: &Number| {
        frame.pay(frame.system.space() as u64).map(|()| frame.domain.is_positive(height))
    };
    let Some(arm) = figure::nearest_corner(subject, measured, part, is_steep)? else {
        return Ok(false);
    };
    subject.is_at_most(&measured.value.exact_squared, &linear::dot(&arm, &arm))
}
