//! Lemma "gap": the gap between the pieces, and the window of radii that it allows.

use super::setting::{Lowered, Setting};
use crate::arithmetic::{Field, FloatInterval, Interval};
use crate::certificate::Gap;
use crate::error::{Result, require};
use rayon::prelude::*;

/// Lemma "gap", and the hypotheses of the window theorem with a = `window.to`.
pub fn prove(setting: &Setting, gap: &Gap) -> Result<()> {
    let Setting { frame, geometry, window, .. } = setting;
    let (bound, scaled) = (setting.separation()?, window.to.mul(&frame.least_ratio));
    require!(
        scaled.at_most(bound),
        "window: its end times the least ratio, {scaled}, is past the gap {bound}"
    );

    let (pieces, squared) = (&geometry.pieces, bound.square());
    let rough = FloatInterval::enclose(&squared);
    let separate = |(i, j): (usize, usize)| -> Result<()> {
        // Most pieces are so far apart that floats show it at once.
        if let Lowered::Floats(lowered) = &setting.lowered
            && lowered.are_apart(&lowered.pieces[i], &lowered.pieces[j], &rough)
        {
            return geometry.budget.visit_floats(2, geometry.weight);
        }
        let pair = (pieces[i].clone(), pieces[j].clone());
        let apart =
            geometry.all_pairs(pair, gap.level, |x, y| geometry.are_apart(x, y, &squared))?;
        require!(apart, "pieces {} and {} are not shown to be {bound} apart", i + 1, j + 1);
        Ok(())
    };
    let pairs: Vec<_> = (0..pieces.len()).flat_map(|j| (0..j).map(move |i| (i, j))).collect();
    let failure = pairs.into_par_iter().find_map_first(|pair| separate(pair).err());
    failure.map_or(Ok(()), |error| Err(error.at("gap")))
}
