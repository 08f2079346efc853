//! Lemma "translation": each point f_w(z) of the centres has the contact f_v(z) in another cylinder.

use crate::arithmetic::{Big, Field, Number, linear};
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::setting::Setting;
use crate::error::{Result, require};
use crate::system::Word;

/// d*², where d* = |f_v(0) − f_w(0)| + ‖r_v·O_v − r_w·O_w‖·ρ, in the Frobenius norm.
pub fn prove(setting: &Setting, centres: &Cylinder<Big>, v: &Word) -> Result<Big> {
    let (x, y) = (&centres.map, setting.frame.cylinder(v)?.map);
    let anchors = linear::distance_squared(&x.shift, &y.shift).sqrt_of_nonnegative();
    let mismatch =
        linear::distance_squared(x.linear().entries(), y.linear().entries()).sqrt_of_nonnegative();
    Ok(anchors.add(&mismatch.mul(&setting.geometry.radius)).square())
}

/// The same number exactly, if the two linear parts are equal.
pub fn exact_radius_squared(setting: &Setting, w: &Word, v: &Word) -> Result<Number> {
    let (x, y) = (setting.frame.exact_map(w)?, setting.frame.exact_map(v)?);
    require!(
        setting.frame.domain.are_all_equal(x.linear().entries(), y.linear().entries()),
        "the cylinder `{v}` is not shown to be a translate of the centres"
    );
    Ok(linear::distance_squared(&x.shift, &y.shift))
}
