//! From the sketch to the axes of a picture.

use crate::check::ground::cylinder::Cylinder;
use crate::sketch::{Rough, Sketch};

/// A set in space is seen from this far round and this far up, in radians.
const AZIMUTH: f64 = 0.5;
const ELEVATION: f64 = 0.4;

/// Sketch coordinates as the axes show them: the system's own, if floats can hold those.
pub struct Coordinates {
    origin: Vec<Rough>,
    pub unit: f64,
    pub note: Option<String>,
}

/// How far a vector goes across the picture, up it, and away from the eye. From three dimensions
/// on, the first two are an orthogonal projection, so that a ball is a disc of its own radius.
pub fn seen(vector: &[Rough]) -> [f64; 3] {
    let [x, y, z] = [0, 1, 2].map(|k| vector.get(k).map_or(0.0, |x| x.0));
    if vector.len() < 3 {
        return [x, y, 0.0];
    }
    let ((a, b), (c, d)) = (AZIMUTH.sin_cos(), ELEVATION.sin_cos());
    let back = a * x + b * y;
    [b * x - a * y, c * back + d * z, d * back - c * z]
}

impl Coordinates {
    pub fn new(sketch: &Sketch) -> Self {
        let origin = Vec::from_iter(sketch.origin.iter().map(|x| Rough(x.approximate())));
        let unit = 2f64.powi(sketch.exponent);
        if sketch.exponent.abs() < 200 && origin.iter().all(|x| x.0.abs() < 1e5 * unit) {
            return Self { origin, unit, note: None };
        }
        let note = format!(
            "Lengths are in units of 2^{}, from the mean of the fixed points.",
            sketch.exponent
        );
        Self { origin: vec![Rough(0.0); origin.len()], unit: 1.0, note: Some(note) }
    }

    /// The place of a point on the axes.
    pub(super) fn project(&self, point: &[Rough]) -> (f64, f64) {
        let (origin, point) = (seen(&self.origin), seen(point));
        (origin[0] + point[0] * self.unit, origin[1] + point[1] * self.unit)
    }

    /// The places of the corners of a cylinder.
    pub(super) fn corners(&self, sketch: &Sketch, cylinder: &Cylinder<Rough>) -> Vec<(f64, f64)> {
        let vertices = sketch.geometry.vertices.iter();
        vertices.map(|corner| self.project(&cylinder.map.apply(corner))).collect()
    }

    /// Places that about span the set.
    pub(super) fn extremes(&self, sketch: &Sketch) -> Vec<(f64, f64)> {
        sketch.geometry.pieces.iter().flat_map(|piece| self.corners(sketch, piece)).collect()
    }
}
