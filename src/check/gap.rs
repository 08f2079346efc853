//! The gap between the pieces, and the window of radii that it allows.

use super::frame::Frame;
use super::geometry::Geometry;
use crate::arithmetic::{Big, Field, Interval};
use crate::certificate::{Gap, Window};
use crate::error::{Result, require};
use rayon::prelude::*;

/// Numbers with 0 < gap ≤ c and 0 < from ≤ to · r_min ≤ gap.
pub struct Separation {
    pub gap: Big,
    pub from: Big,
    pub to: Big,
}

/// Lemma "gap", and the hypotheses of the window theorem with a = `window.to`.
pub fn prove(
    frame: &Frame,
    geometry: &Geometry<Big>,
    gap: &Gap,
    window: &Window,
) -> Result<Separation> {
    let [bound, from, to] =
        [&gap.bound, &window.from, &window.to].map(|x| x.enclose(frame.precision));
    let scaled = to.mul(&frame.least_ratio);
    require!(from.is_positive(), "window: it must start above zero");
    require!(
        from.at_most(&scaled),
        "window: it starts at {from}, past its end times the least ratio, {scaled}"
    );
    require!(
        scaled.at_most(&bound),
        "window: its end times the least ratio, {scaled}, is past the gap {bound}"
    );

    let (pieces, squared) = (&geometry.pieces, bound.square());
    let separate = |(i, j): (usize, usize)| -> Result<()> {
        let pair = (pieces[i].clone(), pieces[j].clone());
        let apart =
            geometry.all_pairs(pair, gap.level, |x, y| geometry.are_apart(x, y, &squared))?;
        require!(apart, "pieces {} and {} are not shown to be {bound} apart", i + 1, j + 1);
        Ok(())
    };
    let pairs: Vec<_> = (0..pieces.len()).flat_map(|j| (0..j).map(move |i| (i, j))).collect();
    match pairs.into_par_iter().find_map_first(|pair| separate(pair).err()) {
        Some(error) => Err(error.at("gap")),
        None => Ok(Separation { gap: bound, from, to }),
    }
}
