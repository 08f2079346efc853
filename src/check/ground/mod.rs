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

use super::shape::Ground;
use crate::arithmetic::{Field, Interval};
use crate::error::{Result, require};
use isometries::Isometries;
use setting::{Setting, Window};
use symmetry::Permutations;

/// A setting whose window is proved to be enough. Only [`prove`] makes one.
pub struct Grounded<'a> {
    setting: &'a Setting<'a>,
    symmetries: Symmetries<'a>,
}

/// The symmetries that go with each ground.
#[derive(Clone, Copy)]
pub enum Symmetries<'a> {
    OfGap(Permutations<'a>),
    OfViews(Isometries<'a>),
}

impl<'a> Grounded<'a> {
    pub fn setting(&self) -> &'a Setting<'a> {
        self.setting
    }

    pub fn symmetries(&self) -> Symmetries<'a> {
        self.symmetries
    }
}

/// Proves the hypotheses of the window theorem, or those of Lemma "typical balls".
pub fn prove<'a>(setting: &'a Setting<'a>, ground: Ground<'a>) -> Result<Grounded<'a>> {
    let Window { from, to } = &setting.window;
    let scaled = to.mul(&setting.frame.least_ratio);
    require!(from.is_positive(), "window: it must start above zero");
    require!(
        to.is_positive() || !setting.is_by_chords_in_family(),
        "window: it must end above zero"
    );
    match (&setting.gap, setting.is_by_chords_in_family()) {
        // Chords between two pieces need no scaling, so their window only starts within the gap.
        (Some(gap), true) => {
            require!(from.at_most(gap), "window: it starts at {from}, past the gap {gap}");
        }
        _ => {
            require!(
                from.at_most(&scaled),
                "window: it starts at {from}, past its end times the least ratio, {scaled}"
            );
        }
    }
    let symmetries = match ground {
        Ground::Gap(gap, permutations) => {
            gap::prove(setting, gap)?;
            let proved = symmetry::prove(&setting.frame, permutations);
            Symmetries::OfGap(proved.map_err(|e| e.at("symmetry"))?)
        }
        Ground::Views(views) => {
            Symmetries::OfViews(typical_balls::prove(setting, views).map_err(|e| e.at("views"))?)
        }
    };
    Ok(Grounded { setting, symmetries })
}
