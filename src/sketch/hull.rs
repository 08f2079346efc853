//! Choosing the vertices of the enclosure.

use super::nearest::{least_along, nearest};
use super::{Point, Rough, length};
use crate::arithmetic::linear;
use crate::certificate::Enclosure;
use crate::check::ground::cylinder::Cylinder;
use crate::system::{Address, Letter, Word};

/// A point this near the hull is in it. The set has a size near 1.
const EXACT: f64 = 1e-11;
/// Where no polytope is the hull, this much pad is cheaper than more vertices.
const CLOSE: f64 = 0.02;

type Vertex = (Address, Point);

/// With `keeps_all`, no vertex is dropped for seeming to lie in the hull of the others.
pub fn choose(pieces: &[Cylinder<Rough>], fixed_points: &[Point], keeps_all: bool) -> Enclosure {
    let fixed =
        (0..).zip(fixed_points).map(|(letter, point)| (Address::fixed(letter), point.clone()));
    let mut vertices: Vec<Vertex> = fixed.collect();
    if pieces.iter().any(|piece| piece.map.turn.is_some()) {
        vertices = grow(pieces, [vertices, periodic_points(pieces)].concat());
    }
    for k in (0..vertices.len()).rev().filter(|_| !keeps_all) {
        let mut others = points(&vertices);
        let own = others.remove(k);
        if !others.is_empty() && place(&own, &others).0 < EXACT {
            vertices.remove(k);
        }
    }
    let corners = points(&vertices);
    let mut simplices = Vec::new();
    for (letter, piece) in (0..).zip(pieces) {
        if piece.map.turn.is_some() {
            simplices
                .extend(corners.iter().map(|corner| place(&piece.map.apply(corner), &corners).1));
        } else if !vertices.iter().any(|(address, _)| *address == Address::fixed(letter)) {
            simplices.push(place(&fixed_points[usize::from(letter)], &corners).1);
        }
    }
    Enclosure { vertices: vertices.into_iter().map(|(address, _)| address).collect(), simplices }
}

fn points(vertices: &[Vertex]) -> Vec<Point> {
    vertices.iter().map(|(_, point)| point.clone()).collect()
}

/// The distance from a point to the hull, and the corners, from 1, around its nearest point.
fn place(point: &[Rough], corners: &[Point]) -> (f64, Vec<usize>) {
    let (offset, simplex) = nearest(&linear::sub(&corners[0], point), |u| {
        let k = least_along(corners, u);
        (k + 1, linear::sub(&corners[k], point))
    });
    (length(&offset), simplex)
}

/// The fixed points of short words. Corners of the hull are often among them.
fn periodic_points(pieces: &[Cylinder<Rough>]) -> Vec<Vertex> {
    let mut words: Vec<(Word, Cylinder<Rough>)> =
        (0..).zip(pieces).map(|(i, piece)| (Word(vec![i]), piece.clone())).collect();
    let mut found = Vec::new();
    while words.len() * pieces.len() <= 300 && words[0].0.len() < 6 {
        let longer = words.iter().flat_map(|(word, cylinder)| {
            (0..).zip(pieces).map(|(i, piece)| (word.then(&[i]), cylinder.then(piece)))
        });
        words = longer.collect();
        let address = |period: &Word| Address { prefix: Word::default(), period: period.clone() };
        found.extend(
            words.iter().map(|(word, cylinder)| (address(word), cylinder.map.fixed_point())),
        );
    }
    found
}

/// Adds the farthest candidate, or image of a vertex, until the hull is invariant or too dear.
fn grow(pieces: &[Cylinder<Rough>], mut candidates: Vec<Vertex>) -> Vec<Vertex> {
    let space = candidates[0].1.len();
    let most = (2 << space.min(5)).clamp(16, 16 + 20_000 / (pieces.len() * space * space));
    let mut vertices: Vec<Vertex> = Vec::new();
    let mut close_enough = None;
    while vertices.len() < most {
        let corners = points(&vertices);
        let distance = |point: &Point| {
            if corners.is_empty() { length(point) + 1.0 } else { place(point, &corners).0 }
        };
        let mut distances = Vec::new();
        candidates.retain(|(_, point)| {
            Some(distance(point)).filter(|d| *d >= EXACT).map(|d| distances.push(d)).is_some()
        });
        let farthest = distances.iter().copied().fold(0.0, f64::max);
        // Of those that tie, the first has the shortest address.
        let Some(chosen) = distances.iter().position(|d| *d > farthest - EXACT) else {
            return vertices;
        };
        close_enough = close_enough.or((farthest < CLOSE).then_some(vertices.len()));
        let (address, point) = candidates.remove(chosen);
        let image = |(i, piece): (Letter, &Cylinder<Rough>)| {
            (address.under(&Word(vec![i])), piece.map.apply(&point))
        };
        candidates.extend((0..).zip(pieces).map(image));
        vertices.push((address, point));
    }
    vertices.truncate(close_enough.unwrap_or(most));
    vertices
}

impl Address {
    /// The image of this point under f_w, with its prefix as short as can be.
    pub fn under(&self, word: &Word) -> Self {
        let (Word(mut prefix), Word(mut period)) = (word.then(&self.prefix), self.period.clone());
        while prefix.last().is_some() && prefix.last() == period.last() {
            prefix.pop();
            period.rotate_right(1);
        }
        Self { prefix: Word(prefix), period: Word(period) }
    }
}
