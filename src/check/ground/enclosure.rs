//! Lemma "enclosure": E lies within a distance ε, the *pad*, of the convex hull of some of its points.

use super::distances::Geometry;
use super::frame::Frame;
use crate::arithmetic::linear::{self, Matrix, Vector};
use crate::arithmetic::{Big, Field, Interval};
use crate::certificate::Enclosure;
use crate::error::{Error, Result, require, within_limit};
use crate::limits::VERTICES;
use crate::system::{Address, Letter};

/// Any vertices give a true enclosure; poor ones give a large pad.
pub fn prove(frame: &Frame, enclosure: &Enclosure) -> Result<Geometry<Big>> {
    let count = enclosure.vertices.len();
    require!(count > 0, "it needs at least one vertex");
    within_limit!(count <= VERTICES, "it is past the limit of {VERTICES} vertices");
    let vertices = enclosure.vertices.iter().map(|address| frame.point(address));
    let vertices = vertices.collect::<Result<Vec<_>>>()?;
    let mut simplices = enclosure.simplices.iter();
    let mut pad: Option<Big> = None;
    for (i, piece) in frame.pieces.iter().enumerate() {
        let mut distance = |point: &[Big]| {
            let simplex =
                simplices.next().ok_or_else(|| Error::rejected("a simplex is missing"))?;
            distance_to_hull(frame, point, &vertices, simplex)
        };
        let mut needed = Vec::new();
        if piece.map.turn.is_some() {
            // f_i(K) ⊆ K if dist(f_i(q), hull) + r_i · pad ≤ pad for every vertex q.
            for vertex in &vertices {
                needed.push(
                    distance(&piece.map.apply(vertex))?.div(&Big::one().sub(&piece.map.ratio)),
                );
            }
        } else if !enclosure.vertices.contains(&Address::fixed(i as Letter)) {
            // A homothety maps a convex set into itself if the set holds its fixed point.
            needed.push(distance(&frame.fixed_points[i])?);
        }
        pad = pad.into_iter().chain(needed).reduce(|a, b| a.max(&b));
    }
    require!(simplices.next().is_none(), "there is a simplex too many");
    Ok(with_pad(frame, vertices, pad.map(|pad| pad.upper())))
}

pub fn with_pad(frame: &Frame, vertices: Vec<Vector<Big>>, pad: Option<Big>) -> Geometry<Big> {
    let farthest = vertices.iter().fold(Big::zero(), |most, q| most.max(&linear::dot(q, q)));
    let radius = linear::sum(pad.iter().cloned().chain([farthest.sqrt_of_nonnegative()]));
    Geometry::new(frame, vertices, pad, radius)
}

/// The distance from `point` to a convex combination of the chosen vertices.
fn distance_to_hull(
    frame: &Frame,
    point: &[Big],
    vertices: &[Vector<Big>],
    simplex: &[usize],
) -> Result<Big> {
    let known = simplex.iter().all(|k| (1..=vertices.len()).contains(k));
    require!(
        known && (1..=point.len() + 1).contains(&simplex.len()),
        "a simplex needs from 1 to n + 1 of the vertices"
    );
    let cost = (simplex.len().pow(2) * point.len()).div_ceil(8) as u64;
    frame.pay(cost)?;
    // Least squares propose the weights. Only what follows makes them convex: w ≥ 0, Σ w ≤ 1.
    let corner = |k: usize| vertices[k - 1].clone();
    let (edges, offset) = from_first_vertex(point, simplex, corner);
    let proposed = if frame.domain.is_family() {
        // From wide intervals, a thin simplex would get poor weights.
        let middle = |x: &[Big]| Vector::from_iter(x.iter().map(Big::middle));
        let (edges, offset) = from_first_vertex(&middle(point), simplex, |k| middle(&corner(k)));
        nearest_weights(&edges, &offset)
    } else {
        nearest_weights(&edges, &offset)
    };
    let weights: Vec<Big> =
        proposed.iter().map(|weight| weight.max(&Big::zero()).lower()).collect();
    let total = linear::sum(weights.iter().cloned()).max(&Big::one());

    let step = |rest: Vector<Big>, (weight, edge): (&Big, &Vector<Big>)| {
        linear::sub(&rest, &linear::scale(&weight.div(&total), edge))
    };
    let rest = weights.iter().zip(&edges).fold(offset, step);
    Ok(linear::dot(&rest, &rest).sqrt_of_nonnegative())
}

/// The edges of a simplex from its first vertex, and the weights of the edges that come nearest to a
/// point.
pub struct LeastSquares<T> {
    pub edges: Vec<Vector<T>>,
    pub weights: Vector<T>,
}

pub fn least_squares<T: Field>(
    point: &[T],
    vertices: &[Vector<T>],
    simplex: &[usize],
) -> LeastSquares<T> {
    let (edges, offset) = from_first_vertex(point, simplex, |k| vertices[k - 1].clone());
    LeastSquares { weights: nearest_weights(&edges, &offset), edges }
}

/// The edges of a simplex and a point, as seen from its first vertex.
fn from_first_vertex<T: Field>(
    point: &[T],
    simplex: &[usize],
    vertex: impl Fn(usize) -> Vector<T>,
) -> (Vec<Vector<T>>, Vector<T>) {
    let base = vertex(simplex[0]);
    let edges = simplex[1..].iter().map(|&k| linear::sub(&vertex(k), &base)).collect();
    (edges, linear::sub(point, &base))
}

fn nearest_weights<T: Field>(edges: &[Vector<T>], offset: &[T]) -> Vector<T> {
    let gram = Matrix::from_fn(edges.len(), |i, j| linear::dot(&edges[i], &edges[j]));
    gram.solve(&Vec::from_iter(edges.iter().map(|edge| linear::dot(edge, offset))))
}
