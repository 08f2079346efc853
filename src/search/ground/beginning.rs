//! The part of a proof that comes before any search: the enclosure and the window.

use crate::arithmetic::{Big, Decimal, Field};
use crate::certificate::{Proof, Views, Window};
use crate::check::ground::frame::Frame;
use crate::error::Result;
use crate::sketch::{Sketch, big};

/// This factor keeps the conditions on the window clear of a tie.
const NEARLY_ONE: f64 = 0.99999;

/// A proof so far, with these views.
pub fn on_views(sketch: &Sketch, frame: &Frame, views: Views) -> Result<Proof> {
    let end = views.reach.enclose(frame.precision);
    Ok(Proof { views: Some(views), ..up_to(sketch, frame, &end)? })
}

/// What every proof has, with a window that stops just short of `end`.
pub fn up_to(sketch: &Sketch, frame: &Frame, end: &Big) -> Result<Proof> {
    let below = |x: &Big| Decimal::below(&x.mul(&big(NEARLY_ONE)), 4);
    let to = below(end)?;
    let from = below(&to.enclose(frame.precision).mul(&frame.least_ratio))?;
    Ok(Proof {
        precision: frame.precision,
        levels: sketch.levels.clone(),
        enclosure: sketch.enclosure.clone(),
        gap: None,
        views: None,
        window: Window { from, to },
        ball: None,
        exact: None,
        set: None,
        sphere: None,
        boxes: None,
        cases: None,
        chords: None,
        symmetries: Vec::new(),
        contacts: Vec::new(),
        cover: Vec::new(),
    })
}
