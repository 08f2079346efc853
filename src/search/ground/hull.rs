//! Simplices that hold their points throughout a range. Those of one value may not: a point can
//! cross a diagonal of the hull as the parameter moves.

use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Field, Interval, Number};
use crate::certificate::Enclosure;
use crate::check::chords::corners::{is_in_simplex, points_to_hold};
use crate::check::ground::enclosure::least_squares;
use crate::check::ground::frame::Frame;
use crate::error::Result;
use crate::system::Letter;
use std::collections::HashSet;

/// Other simplices are looked for in hulls of up to this many vertices.
const MOST_VERTICES: usize = 12;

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
    let Some(rough) = vertices.iter().map(|x| at_sample(frame, x)).collect::<Option<Vec<_>>>()
    else {
        return Ok(());
    };
    for (point, simplex) in points.iter().zip(&mut enclosure.simplices) {
        let Some(place) = at_sample(frame, point) else { break };
        let all = [simplex.clone()].into_iter().chain((0..1 << count).filter(is_full).map(members));
        // A tie on a face is far easier to show than a weight that is zero throughout.
        let faces = all.filter_map(|whole| Some([face(&place, &rough, &whole)?, whole]));
        let mut tried = HashSet::new();
        let mut candidates = faces.flatten().filter(|simplex| tried.insert(simplex.clone()));
        match candidates.find(|simplex| is_in_simplex(frame, point, &vertices, simplex)) {
            Some(found) => *simplex = found,
            None => break,
        }
    }
    Ok(())
}

fn at_sample(frame: &Frame, point: &[Number]) -> Option<Vector<Big>> {
    let sample = frame.domain.sample();
    point.iter().map(|x| sample.enclose(x)).collect()
}

/// The vertices of the least face of the simplex that seems to hold the point, if any does.
fn face(point: &[Big], vertices: &[Vector<Big>], simplex: &[usize]) -> Option<Vec<usize>> {
    let rest = least_squares(point, vertices, simplex).weights;
    let first = Big::one().sub(&linear::sum(rest.iter().cloned()));
    let used =
        Vec::from_iter([first].into_iter().chain(rest).zip(simplex).filter(|x| !x.0.holds_zero()));
    let is_inside = !used.is_empty() && used.iter().all(|(weight, _)| weight.is_positive());
    is_inside.then(|| used.iter().map(|(_, k)| **k).collect())
}
