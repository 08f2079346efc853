//! Simplices that hold their points throughout a range. Those of one value may not: a point can
//! cross a diagonal of the hull as the parameter moves.

use crate::certificate::Enclosure;
use crate::check::chords::corners::{is_in_simplex, points_to_hold};
use crate::check::ground::frame::Frame;
use crate::error::Result;
use crate::system::Letter;

/// Other simplices are looked for in hulls of up to this many vertices.
const MOST_VERTICES: usize = 8;

pub fn mend(frame: &Frame, enclosure: &mut Enclosure) -> Result<()> {
    let count = enclosure.vertices.len();
    if count > MOST_VERTICES || enclosure.simplices.is_empty() {
        return Ok(());
    }
    let vertices =
        enclosure.vertices.iter().map(|x| frame.exact_point(x)).collect::<Result<Vec<_>>>()?;
    let mut points = Vec::new();
    for letter in 0..frame.pieces.len() as Letter {
        points.extend(points_to_hold(frame, enclosure, &vertices, letter)?);
    }
    let is_full =
        |subset: &u32| subset.count_ones() as usize == (frame.system.space() + 1).min(count);
    let members = |subset: u32| Vec::from_iter((1..=count).filter(|k| subset >> (k - 1) & 1 == 1));
    for (point, simplex) in points.iter().zip(&mut enclosure.simplices) {
        let mut tried =
            [simplex.clone()].into_iter().chain((0..1 << count).filter(is_full).map(members));
        match tried.find(|simplex| is_in_simplex(frame, point, &vertices, simplex)) {
            Some(found) => *simplex = found,
            None => break,
        }
    }
    Ok(())
}
