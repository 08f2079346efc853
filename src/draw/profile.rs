//! The inverse density h(x, d) against the radius d, at one centre.

use super::figure::Figure;
use super::picture::Coordinates;
use super::scene::{Ball, Scene};
use super::svg::{Axis, Canvas, DARK, MARGIN, MIDDLE, Mark, span};
use crate::check::Direction;
use crate::check::ground::cylinder::Cylinder;
use crate::sketch::big;
use std::collections::BinaryHeap;

const SAMPLES: u32 = 1500;
const MOST_CYLINDERS: usize = 300_000;

/// `window` is in the sketch, and the proved bounds are in the system's own scale.
pub fn draw(
    scene: &Scene,
    ball: &Ball,
    window: (f64, f64),
    (direction, lower, upper): (Direction, &str, &str),
    title: &str,
    mut notes: Vec<String>,
) -> Figure {
    let sketch = scene.sketch;
    let coordinates = Coordinates::new(sketch);
    let in_units = |bound: &str| {
        let own = crate::arithmetic::Decimal::parse(bound).map_or(big(f64::NAN), |x| x.enclose(64));
        let unit = if coordinates.note.is_some() {
            sketch.to_true(1.0).pow(&big(sketch.dimension))
        } else {
            big(1.0)
        };
        crate::arithmetic::Field::div(&own, &unit).approximate()
    };
    let (lower, upper) = (in_units(lower), in_units(upper));
    let curve = curve(scene, ball, window, coordinates.unit);
    let x = Axis::plain(
        span([window.0, window.1].map(|d| d * coordinates.unit), 0.02),
        (MARGIN, MARGIN + 580.0),
    );
    let y = Axis::plain(
        span(curve.iter().map(|point| point.1).chain([lower, upper.min(2.0 * lower)]), 0.08),
        (422.0, 42.0),
    );
    let mut canvas = Canvas::new(x.pixels.1 + 40.0, title);
    canvas.panel((&x, "radius d"), (&y, "inverse density h(x, d)"), |canvas| {
        canvas.line(&[(x.pixels.0, y.at(upper)), (x.pixels.1, y.at(upper))], MIDDLE, "none");
        canvas.line(&[(x.pixels.0, y.at(lower)), (x.pixels.1, y.at(lower))], "black", "2 4");
        canvas.line(
            &curve.iter().map(|&(d, h)| (x.at(d), y.at(h))).collect::<Vec<_>>(),
            DARK,
            "none",
        );
        canvas.mark(
            Mark::Diamond,
            (x.at(ball.radius * coordinates.unit), y.at(direction.choose(lower, upper))),
        );
    });
    notes.extend(coordinates.note);
    let legend = [
        (Mark::Line(DARK, "none"), "h at the centre of the ball, in floats"),
        (Mark::Line(MIDDLE, "none"), "proved upper bound"),
        (Mark::Diamond, direction.choose("ball of the lower bound", "ball of the upper bound")),
        (Mark::Line("black", "2 4"), "proved lower bound"),
    ];
    canvas.finish(422.0, &legend, &notes)
}

/// Points (d, h). Each cylinder's mass is put at its middle distance, the widest being split first.
fn curve(
    Scene { sketch, copies }: &Scene,
    ball: &Ball,
    window: (f64, f64),
    unit: f64,
) -> Vec<(f64, f64)> {
    let centre = Cylinder::point(ball.centre.clone());
    let mut cylinders = copies.clone();
    let mut queue: BinaryHeap<_> = (0..copies.len()).map(|index| (u64::MAX, 0, index)).collect();
    let mut steps: Vec<(f64, f64)> = Vec::new();
    while let Some((_, middle, index)) = queue.pop() {
        if cylinders.len() > MOST_CYLINDERS / sketch.geometry.weight as usize {
            steps.push((f64::from_bits(middle), cylinders[index].mass.0));
            continue;
        }
        for piece in &sketch.geometry.pieces {
            let child = cylinders[index].then(piece);
            let (near, far) = sketch.range(&centre, &child);
            if far <= window.0 || far - near < 1e-5 * far {
                steps.push((far, child.mass.0));
            } else if near < window.1 {
                queue.push((
                    ((far - near) / far).to_bits(),
                    near.midpoint(far).to_bits(),
                    cylinders.len(),
                ));
                cylinders.push(child);
            }
        }
    }
    steps.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut radii: Vec<f64> = (0..=SAMPLES)
        .map(|k| window.0 * (window.1 / window.0).powf(f64::from(k) / f64::from(SAMPLES)))
        .collect();
    radii.insert(radii.partition_point(|d| *d < ball.radius), ball.radius);
    let (mut steps, mut mass) = (steps.into_iter().peekable(), 0.0);
    let point = |d: f64| {
        while let Some((_, more)) = steps.next_if(|step| step.0 < d) {
            mass += more;
        }
        (d * unit, (2.0 * d * unit).powf(sketch.dimension) / mass)
    };
    radii.into_iter().map(point).collect()
}
