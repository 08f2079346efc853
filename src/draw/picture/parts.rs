//! Cutting a scene into parts of one colour: inside the ball, across its sphere, or outside.

use super::panel::Panel;
use super::raster::{Paint, Part};
use crate::check::ground::cylinder::Cylinder;
use crate::draw::region::{Leaf, Region};
use crate::draw::scene::{Ball, Scene};
use crate::draw::svg::{DARK, MIDDLE};
use crate::sketch::{Rough, Sketch};
use std::collections::VecDeque;

/// A cylinder across a sphere is split until its radius is this many pixels, so that it stays visible.
const ACROSS_PIXELS: f64 = 9.0;
const MOST_PARTS: usize = 100_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Across,
    Inside,
    Outside,
}

/// For each place, the paint of the set itself and then that of its neighbours.
pub const PAINTS: [Paint; 6] = [
    Paint { colour: MIDDLE, layer: 0, is_shaded: true },
    Paint { colour: "#f6c98f", layer: 1, is_shaded: false },
    Paint { colour: DARK, layer: 0, is_shaded: true },
    Paint { colour: "#93b8e0", layer: 1, is_shaded: true },
    Paint { colour: "#8c8c8c", layer: 2, is_shaded: true },
    Paint { colour: "#e0e0e0", layer: 3, is_shaded: false },
];

pub fn paint_of(place: Place, is_own: bool) -> usize {
    2 * place as usize + usize::from(!is_own)
}

impl Place {
    /// A cylinder that only touches a sphere from outside counts as across it.
    pub fn of(cylinder: &Cylinder<Rough>, sketch: &Sketch, balls: &[Ball]) -> Self {
        let against =
            |ball: &Ball| match sketch.range(&Cylinder::point(ball.centre.clone()), cylinder) {
                (_, far) if far < ball.radius * (1.0 - 1e-5) => Self::Inside,
                (near, _) if near > ball.radius * (1.0 + 1e-5) => Self::Outside,
                _ => Self::Across,
            };
        balls.iter().map(against).min().unwrap_or(Self::Outside)
    }
}

pub fn against_balls(Scene { sketch, copies }: &Scene, balls: &[Ball], panel: &Panel) -> Vec<Part> {
    let pieces = &sketch.geometry.pieces;
    let mut waiting = VecDeque::from_iter(copies.iter().cloned().zip(0..));
    let (mut parts, mut made) = (Vec::new(), 0);
    while let Some((cylinder, copy)) = waiting.pop_front() {
        match Place::of(&cylinder, sketch, balls) {
            _ if !panel.shows(&cylinder) => {}
            Place::Across if panel.radius(&cylinder) > ACROSS_PIXELS && made < MOST_PARTS => {
                made += pieces.len();
                waiting.extend(pieces.iter().map(|piece| (cylinder.then(piece), copy)));
            }
            place => parts.push(Part { cylinder, paint: paint_of(place, copy == 0) }),
        }
    }
    parts
}

pub fn of_region(region: &Region) -> Vec<Part> {
    let part = |leaf: &Leaf| {
        let place = if leaf.is_in { Place::Inside } else { Place::Outside };
        Part { cylinder: leaf.cylinder.clone(), paint: paint_of(place, leaf.is_own) }
    };
    region.leaves.iter().map(part).collect()
}
