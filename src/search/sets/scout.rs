//! A first set for the upper bound: the best of some balls. The nearer a set comes to filling its
//! space, the rounder its best sets are, and the less the first flows tell about them.

use super::example::{self, Best, Example};
use super::forest::Forest;
use super::space::Space;
use super::{Subject, flow::Place, outline::Outline};
use crate::arithmetic::{Field, Interval, linear};
use crate::check::ground::cylinder::Cylinder;
use crate::check::sets::case::Case;
use crate::error::Result;
use crate::sketch::{Point, Rough, big};

/// Balls are tried from this dimension on, in this many views.
const LEAST_DIMENSION: f64 = 1.3;
const VIEWS: usize = 4;
/// The set is made of cylinders with this share of its diameter for their radius.
const GRAIN: f64 = 1.0 / 400.0;
/// The view is split into about this many cylinders, and this many of their anchors are centres.
const LEAVES: usize = 30_000;
const CENTRES: usize = 100;
/// This many of the best balls are then moved about.
const MOVED: usize = 4;
/// This many diameters are tried.
const BINS: usize = 200;

struct Ball {
    centre: Point,
    diameter: f64,
    /// About its inverse density.
    value: f64,
}

/// A set that is completed from the best ball in the fullest views.
pub fn round_set(subject: &Subject, outline: &Outline) -> Result<Option<Best>> {
    let Subject { setting, sketch, .. } = subject;
    if sketch.dimension < LEAST_DIMENSION || !subject.fits_floats {
        return Ok(None);
    }
    let space = Space::<Rough>::new(setting, &[], &[]);
    let mut views = Vec::from_iter(outline.cases.iter().filter_map(|case| case.view));
    views.dedup();
    let mut found = Vec::new();
    for case in views.into_iter().take(VIEWS).map(|view| Case::first(setting, Some(view))) {
        found.extend(best_ball(&space, &case, sketch.dimension)?.map(|ball| (ball, case)));
    }
    let best = found.into_iter().min_by(|a, b| a.0.value.total_cmp(&b.0.value));
    let Some((ball, case)) = best else { return Ok(None) };
    let forest = Forest::new(&space, &case, Rough(ball.diameter))?;
    // The cylinders on the sphere grow in number as the power s − 1 of their fineness.
    let grain = GRAIN.powf((sketch.dimension - 1.0).max(1.0).powi(-2));
    let size = big(ball.diameter * grain).div(&setting.geometry.radius);
    let places = vec![Place::Outer; forest.nodes.len()];
    let completed = example::completed(&forest, (&places, &ball.centre), &size)?;
    let example = |(forest, leaves)| Example::of(subject, (&case, &forest), leaves, &big(0.1));
    completed.map(example).transpose()
}

/// A good ball near E, in the upper half of the diameters of the case, if any holds mass.
fn best_ball(space: &Space<Rough>, case: &Case, dimension: f64) -> Result<Option<Ball>> {
    let most = case.d1.approximate();
    let mut forest = Forest::new(space, case, Rough::enclose(&case.d1))?;
    let mut size = 1.0;
    while forest.nodes.len() * space.geometry.pieces.len().isqrt() < LEAVES {
        size /= 1.5;
        let is_coarse = |k: &u32| {
            let node = forest.node(*k);
            node.is_leaf() && !node.is_gone && node.cylinder.map.ratio.0 > size
        };
        for leaf in Vec::from_iter((0..forest.nodes.len() as u32).filter(is_coarse)) {
            forest.split(leaf)?;
        }
    }
    let leaves = Vec::from_iter(forest.nodes.iter().filter(|node| node.is_leaf()));
    space.pay(leaves.len() * CENTRES / 8)?;
    let in_set = (0..forest.nodes.len() as u32).filter(|&k| case.copies[forest.word(k).0] == 0);
    let about = |centre: Point| {
        let mut masses = [0.0; BINS];
        for Cylinder { map, mass, .. } in leaves.iter().map(|leaf| &leaf.cylinder) {
            let diameter = 2.0 * linear::distance_squared(&centre, &map.shift).0.sqrt();
            if let Some(sum) = masses.get_mut((diameter / most * BINS as f64) as usize) {
                *sum += mass.0;
            }
        }
        let (mut inside, mut best) = (0.0, Ball { centre, diameter: most, value: f64::INFINITY });
        for (bin, mass) in (1..).zip(masses) {
            let diameter = most * f64::from(bin) / BINS as f64;
            inside += mass;
            // Small balls are left out, since a few leaves would decide their mass.
            if diameter > most / 2.0 && diameter.powf(dimension) < best.value * inside {
                (best.diameter, best.value) = (diameter, diameter.powf(dimension) / inside);
            }
        }
        best
    };
    let mut balls =
        Vec::from_iter(in_set.take(CENTRES).map(|k| about(forest.map(k).shift.clone())));
    balls.retain(|ball| ball.value.is_finite());
    balls.sort_by(|a, b| a.value.total_cmp(&b.value));
    let moved = balls.into_iter().take(MOVED).map(|mut ball| {
        for step in (3..8).flat_map(|k| [most / f64::from(1 << k); 2]) {
            for (axis, step) in (0..ball.centre.len()).flat_map(|k| [(k, step), (k, -step)]) {
                let mut centre = ball.centre.clone();
                centre[axis].0 += step;
                ball = std::cmp::min_by(ball, about(centre), |a, b| a.value.total_cmp(&b.value));
            }
        }
        ball
    });
    Ok(moved.min_by(|a, b| a.value.total_cmp(&b.value)))
}
