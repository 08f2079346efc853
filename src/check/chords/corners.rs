//! Lemma "corners": the set lies in the hull of its vertices exactly, with no pad. A convex condition
//! then holds on a cylinder if it holds at the cylinder's *corners*, which are points of the set.

use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Field, Number};
use crate::budget::Lease;
use crate::certificate::Enclosure;
use crate::check::ground::enclosure::{LeastSquares, least_squares};
use crate::check::ground::frame::Frame;
use crate::error::{Error, Result, require};
use crate::system::{Address, Letter};

/// The vertices of a hull that holds the set, exactly, in the system's own coordinates. Only
/// [`prove`] makes them.
pub struct Corners {
    vertices: Vec<Vector<Number>>,
    _memory: Lease,
}

impl Corners {
    pub fn vertices(&self) -> &[Vector<Number>] {
        &self.vertices
    }
}

pub fn prove(frame: &Frame, enclosure: &Enclosure) -> Result<Corners> {
    let _memory = frame.keep_exact(enclosure.vertices.iter().map(|x| x.length() + 1).sum())?;
    let vertices = enclosure.vertices.iter().map(|address| frame.exact_point(address));
    let vertices = vertices.collect::<Result<Vec<_>>>()?;
    let mut simplices = enclosure.simplices.iter();
    for i in 0..frame.system.maps.len() {
        for point in &points_to_hold(frame, enclosure, &vertices, i as Letter)? {
            let is_known = |x: &&Vec<usize>| {
                !x.is_empty() && x.iter().all(|k| (1..=vertices.len()).contains(k))
            };
            let simplex = simplices.next().filter(is_known);
            let simplex = simplex.ok_or_else(|| Error::rejected("a simplex is missing"))?;
            frame.pay_for_fractions(simplex.len().pow(2))?;
            frame.pay((simplex.len().pow(2) * point.len()) as u64)?;
            require!(
                is_in_simplex(frame, point, &vertices, simplex),
                "map {} is not shown to keep the hull of the vertices exactly",
                i + 1
            );
        }
    }
    Ok(Corners { vertices, _memory })
}

/// The points that the hull must hold, if the map is to keep it.
pub fn points_to_hold(
    frame: &Frame,
    enclosure: &Enclosure,
    vertices: &[Vector<Number>],
    letter: Letter,
) -> Result<Vec<Vector<Number>>> {
    Ok(match frame.system.maps[usize::from(letter)].turn {
        Some(_) => {
            let map = frame.exact_map(&[letter])?;
            vertices.iter().map(|vertex| map.apply(vertex)).collect()
        }
        None if enclosure.vertices.contains(&Address::fixed(letter)) => Vec::new(),
        None => vec![frame.exact_point(&Address::fixed(letter))?],
    })
}

pub fn is_in_simplex(
    frame: &Frame,
    point: &[Number],
    vertices: &[Vector<Number>],
    simplex: &[usize],
) -> bool {
    let base = &vertices[simplex[0] - 1];
    let LeastSquares { edges, weights } = least_squares(point, vertices, simplex);
    let step = |sum: Vector<Number>, (weight, edge): (&Number, &Vector<Number>)| {
        linear::add(&sum, &linear::scale(weight, edge))
    };
    let (domain, combination) =
        (&frame.domain, weights.iter().zip(&edges).fold(base.clone(), step));
    weights.iter().all(|weight| domain.is_at_most(&Number::zero(), weight))
        && domain.is_at_most(&linear::sum(weights.iter().cloned()), &Number::one())
        // The weights are defined, so the edges are independent, and n of them reach every point.
        && (edges.len() == point.len() || domain.are_all_equal(&combination, point))
}
