//! The set of an upper bound on H, as a picture shows it.

use super::scene::{Ball, Scene};
use crate::arithmetic::linear;
use crate::certificate::Set;
use crate::check::ground::cylinder::Cylinder;
use crate::check::sets::forest::{Forest, Mark};
use crate::error::Result;
use crate::sketch::{Point, Rough, length};

/// The forest is cut off at about this many leaves.
const MOST_PARTS: usize = 40_000;
/// The search for a diameter starts from this many points.
const STARTS: usize = 200;

pub struct Leaf {
    pub cylinder: Cylinder<Rough>,
    /// Whether it lies mostly in the set.
    pub is_in: bool,
    /// Whether it is part of E itself, and not of a neighbour.
    pub is_own: bool,
}

pub struct Region {
    /// Cylinders that make up the scene.
    pub leaves: Vec<Leaf>,
    /// Two points of the set that are about as far apart as any.
    pub ends: [Point; 2],
}

impl Region {
    pub fn new(Scene { sketch, copies }: &Scene, set: &Set) -> Result<Self> {
        let forest = Forest::read(&sketch.geometry, copies.clone(), &[], &set.tree)?;
        let (nodes, live) = (&forest.nodes, forest.live_masses());
        let split = nodes.iter().filter(|node| node.mark == Mark::Split);
        let mut ratios = Vec::from_iter(split.map(|node| node.cylinder.map.ratio.0));
        ratios.sort_by(|a, b| b.total_cmp(a));
        let least = ratios.get(MOST_PARTS / sketch.levels.len()).map_or(0.0, |x| x * 1.001);
        let is_split =
            |k: usize| nodes[k].mark == Mark::Split && nodes[k].cylinder.map.ratio.0 > least;
        let shown =
            (0..nodes.len()).filter(|&k| !is_split(k) && nodes[k].parent.is_none_or(is_split));
        let is_in = |k: usize| live[k].is_some_and(|mass| 2.0 * mass.0 > nodes[k].cylinder.mass.0);
        let is_own = |k: usize| forest.roots.get(1).is_none_or(|&second| k < second);
        let leaf = |k: usize| Leaf {
            cylinder: nodes[k].cylinder.clone(),
            is_in: is_in(k),
            is_own: is_own(k),
        };
        let leaves = shown.map(leaf).collect();

        let inside = nodes.iter().filter(|node| node.mark == Mark::In);
        let corners = inside.flat_map(|node| {
            sketch.geometry.vertices.iter().map(|corner| node.cylinder.map.apply(corner))
        });
        Ok(Self { leaves, ends: far_apart(&Vec::from_iter(corners)) })
    }

    /// The ball that has the two ends for a diameter. On the line, that is the set.
    pub fn ball(&self) -> Ball {
        let [a, b] = &self.ends;
        let centre = linear::scale(&Rough(0.5), &linear::add(a, b));
        Ball { centre, radius: length(&linear::sub(a, b)) / 2.0, contact: a.clone() }
    }
}

fn far_apart(points: &[Point]) -> [Point; 2] {
    let distance = |a: &Point, b: &Point| linear::distance_squared(a, b).0;
    let farthest = |from: &Point| {
        let found = points.iter().max_by(|a, b| distance(from, a).total_cmp(&distance(from, b)));
        found.cloned().unwrap_or_default()
    };
    let starts = points.iter().step_by(points.len() / STARTS + 1).map(farthest);
    let pairs = starts.map(|end| [farthest(&end), end]);
    pairs
        .max_by(|x, y| distance(&x[0], &x[1]).total_cmp(&distance(&y[0], &y[1])))
        .unwrap_or_default()
}
