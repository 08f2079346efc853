//! The polygon that holds the set, and why the maps keep it.

use crate::arithmetic::{Interval, linear};
use crate::certificate::Enclosure;
use crate::check::ground::frame::Frame;
use crate::error::{Result, refuse};
use crate::export::hints::{Field, fixed, pair};
use crate::export::terms::list;
use crate::sketch::{Rough, big};

const MOST_CORNERS: usize = 128;
/// Coq's floats need this much room, as a share of the largest coordinate.
const ROOM: f64 = 2e-14;

type Point = [f64; 2];

/// The point that is the first share of the way from corner a to corner b, and then the second
/// share of the way to corner c.
struct Blend {
    corners: [usize; 3],
    shares: [f64; 2],
    distance: f64,
}

fn minus(p: Point, q: Point) -> Point {
    [p[0] - q[0], p[1] - q[1]]
}

fn cross(p: Point, q: Point) -> f64 {
    p[0] * q[1] - p[1] * q[0]
}

/// The nearest point of the hull lies on a segment, or in a triangle with the first corner.
fn nearest(corners: &[Point], point: Point) -> Blend {
    let share = |x: f64| if x.is_nan() { 0.0 } else { x.clamp(0.0, 1.0) };
    let mix = |t: f64, p: Point, q: Point| [0, 1].map(|k| p[k] + t * (q[k] - p[k]));
    let mut best = Blend { corners: [0; 3], shares: [0.0; 2], distance: f64::INFINITY };
    for (a, b) in (0..corners.len()).flat_map(|b| (0..=b).map(move |a| (a, b))) {
        let (edge, offset) = (minus(corners[b], corners[a]), minus(point, corners[a]));
        let along = (edge[0] * offset[0] + edge[1] * offset[1]) / edge[0].hypot(edge[1]).powi(2);
        let [p, q, z] = [corners[a], corners[b], point].map(|x| minus(x, corners[0]));
        let (first, second) = (cross(z, q) / cross(p, q), cross(p, z) / cross(p, q));
        for shares in [[along, 0.0], [second / (first + second), 1.0 - first - second]] {
            let shares = shares.map(share);
            let near = mix(shares[1], mix(shares[0], corners[a], corners[b]), corners[0]);
            let [x, y] = minus(near, point);
            if x.hypot(y) < best.distance {
                best = Blend { corners: [a, b, 0], shares, distance: x.hypot(y) };
            }
        }
    }
    best
}

pub fn fields(frame: &Frame, enclosure: &Enclosure) -> Result<[Field; 3]> {
    if enclosure.vertices.len() > MOST_CORNERS {
        refuse!("Coq's checker does not cover a polygon of more than {MOST_CORNERS} vertices");
    }
    let vertices = enclosure.vertices.iter().map(|address| frame.point(address));
    let vertices = vertices.collect::<Result<Vec<_>>>()?;
    let rough = |p: &[_]| [0, 1].map(|k| p.get(k).map_or(0.0, |x| Rough::enclose(x).0));
    let corners = Vec::from_iter(vertices.iter().map(|q| rough(q)));
    let largest = |points: &[Point]| points.as_flattened().iter().fold(0.0, |m, x| x.abs().max(m));
    let room = ROOM * (largest(&corners) + largest(&[rough(&frame.origin)]));
    let mut pad: f64 = 0.0;
    let blends = list(frame.pieces.iter().map(|piece| {
        list(vertices.iter().map(|q| {
            let Blend { corners: [a, b, c], shares, distance } =
                nearest(&corners, rough(&piece.map.apply(q)));
            pad = pad.max((distance + room) / (1.0 - piece.map.ratio.approximate()));
            let [t, u] = shares.map(|x| fixed(&big(x)));
            format!("\n    Blend {a} {b} {c} {t} {u}")
        }))
    }));
    let polygon = list(vertices.iter().map(|q| pair(&linear::add(q, &frame.origin))));
    Ok([("polygon", polygon), ("pad", fixed(&big(pad))), ("blends", blends)])
}
