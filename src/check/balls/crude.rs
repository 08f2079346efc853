//! Lemma "crude": a bound on the packing measure that holds for every set.

use crate::arithmetic::{Big, Field};
use crate::check::direction::Direction;
use crate::check::ground::setting::Setting;
use crate::error::{Result, require};

/// (4ρ / r_min)^s.
pub fn bound(setting: &Setting) -> Big {
    let Setting { frame, geometry, .. } = setting;
    frame.diameter_power(&geometry.radius.double().div(&frame.least_ratio).square())
}

/// Proves that no inverse density is above `ceiling`.
pub fn close(setting: &Setting, ceiling: &Big) -> Result<()> {
    require!(setting.direction == Direction::Upper, "the crude bound is for the packing measure");
    setting.frame.pay_for_powers()?;
    let bound = bound(setting);
    require!(bound.at_most(ceiling), "the crude bound is only {bound}");
    Ok(())
}
