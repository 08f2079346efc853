//! Lemma "anchors": among translates, pairs need only have their deep anchors far apart.

use super::case::Case;
use crate::arithmetic::Big;
use crate::certificate::Views;
use crate::check::ground::frame::Frame;
use crate::error::{Result, require};

/// Whether the maps are proved to be homotheties of one ratio r.
pub fn are_translates(frame: &Frame) -> bool {
    let maps = &frame.system.maps;
    maps.iter().all(|map| map.turn.is_none() && frame.domain.are_equal(&map.ratio, &maps[0].ratio))
}

/// Given such maps, proves that the case's copies are translates of E. Returns r^K, by which the
/// ratios of the ends of pairs may be lessened if no cylinder has more than K letters.
pub fn shrinkage(frame: &Frame, given: &Views, case: &Case, letters: u32) -> Result<Big> {
    let mut copies = case.copies.iter().map(|&copy| &given.copies[copy]);
    require!(
        copies.all(|copy| copy.from.len() == copy.to.len()),
        "anchors need copies that are translates of the set"
    );
    frame.pay(4)?;
    Ok(frame.pieces[0].map.ratio.powi(letters))
}
