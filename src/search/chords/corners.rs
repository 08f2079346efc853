//! Parts and their corners in the floats of a sketch, for proposing figures.

use crate::arithmetic::linear;
use crate::certificate::{Part, Point};
use crate::check::Setting;
use crate::check::ground::cylinder::Cylinder;
use crate::sketch::{self, Rough, Sketch};

/// Squared lengths that differ by less than this share are guessed to be equal.
pub const TOLERANCE: f64 = 1e-12;

#[derive(Clone)]
pub struct Corner {
    pub point: Point,
    pub place: sketch::Point,
}

impl Corner {
    pub fn squared(&self, other: &Self) -> f64 {
        linear::distance_squared(&self.place, &other.place).0
    }
}

pub struct Corners<'a> {
    pub sketch: &'a Sketch,
    copies: Vec<Cylinder<Rough>>,
}

impl<'a> Corners<'a> {
    pub fn new(sketch: &'a Sketch, setting: &Setting) -> Self {
        Self {
            sketch,
            copies: setting.views.copies.iter().map(|copy| sketch.rough(copy)).collect(),
        }
    }

    pub fn cylinder(&self, part: &Part) -> Cylinder<Rough> {
        self.copies[part.copy].then(&self.sketch.cylinder(&part.at))
    }

    pub fn at(&self, point: &Point) -> Corner {
        Corner {
            point: point.clone(),
            place: self.copies[point.copy].map.apply(&self.sketch.point(&point.at)),
        }
    }

    pub fn of<'b>(&self, parts: impl IntoIterator<Item = &'b Part>) -> Vec<Corner> {
        let mut corners = Vec::new();
        for part in parts {
            let (map, sketch) = (self.cylinder(part).map, self.sketch);
            corners.extend(sketch.enclosure.vertices.iter().zip(&sketch.geometry.vertices).map(
                |(address, q)| Corner {
                    point: Point { copy: part.copy, at: address.under(&part.at) },
                    place: map.apply(q),
                },
            ));
        }
        corners
    }

    /// The logarithm of the value of a chord with these cylinders, up to a constant.
    pub fn log_value(&self, squared: f64, inside: &[Part]) -> f64 {
        let mass: f64 = inside.iter().map(|part| self.cylinder(part).mass.0).sum();
        squared.ln() * self.sketch.dimension / 2.0 - mass.ln()
    }
}

/// The first item with the largest key, or with the least.
pub fn extreme<X>(items: impl Iterator<Item = (X, f64)>, largest: bool) -> Option<(X, f64)> {
    let beats = |a: f64, b: f64| {
        if largest { a > b * (1.0 + TOLERANCE) } else { a * (1.0 + TOLERANCE) < b }
    };
    items.reduce(|best, next| if beats(next.1, best.1) { next } else { best })
}
