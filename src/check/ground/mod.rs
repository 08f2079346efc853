//! Why one window of radii is enough: by the gap between the pieces, or by the typical views.

pub mod cylinder;
pub mod dimension;
pub mod distances;
pub mod enclosure;
mod field;
pub mod frame;
mod gap;
pub mod isometries;
pub mod like;
pub mod setting;
pub mod step;
pub mod symmetry;
pub mod typical_balls;
pub mod views;

use crate::arithmetic::{Field, Interval};
use crate::certificate::Proof;
use crate::error::{Error, Result, require};
use setting::{Setting, Window};

/// Proves the hypotheses of the window theorem, or those of Lemma "typical balls".
pub fn prove(setting: &Setting, proof: &Proof) -> Result<()> {
    let Window { from, to } = &setting.window;
    let scaled = to.mul(&setting.frame.least_ratio);
    require!(from.is_positive(), "window: it must start above zero");
    require!(
        from.at_most(&scaled),
        "window: it starts at {from}, past its end times the least ratio, {scaled}"
    );
    match (&proof.gap, &proof.views) {
        (Some(gap), None) => {
            require!(
                setting.direction.choose(proof.chords.is_none(), proof.chords.is_some()),
                "proof: for this measure, such a proof needs `views`, and no `gap`"
            );
            gap::prove(setting, gap)
        }
        (None, Some(views)) => {
            require!(
                proof.exact.is_none() && proof.symmetries.is_empty() && proof.contacts.is_empty(),
                "proof: `exact`, `symmetries` and `contacts` need a `gap`, and no `views`"
            );
            typical_balls::prove(setting, views).map_err(|e| e.at("views"))
        }
        _ => Err(Error::rejected("proof: it needs exactly one of `gap` and `views`")),
    }
}
