//! The gap c in floats, by splitting the nearest pair of cylinders first.

use super::nearest::{least_along, nearest};
use super::{Rough, Sketch, length};
use crate::arithmetic::{Field, linear};
use crate::check::ground::cylinder::Cylinder;
use crate::error::{Result, refuse};
use std::{cmp::Reverse, collections::BinaryHeap};

/// Pieces nearer than this, in a set of size near 1, cannot be told from touching ones.
const TOUCHING: f64 = 1e-12;
/// About a second of work.
const EFFORT: usize = 40_000_000;

struct Pair {
    maps: (usize, usize),
    x: Cylinder<Rough>,
    y: Cylinder<Rough>,
}

impl Sketch {
    /// Floats below and above the gap, within the relative `tolerance` if the effort allows.
    /// Refuses a system whose pieces cannot be told apart.
    pub fn gap(&self, tolerance: f64) -> Result<(f64, f64)> {
        let pieces = &self.geometry.pieces;
        let cost = 100
            + 8 * self.geometry.vertices.len() * pieces[0].map.shift.len()
            + 16 * self.geometry.weight as usize;
        let mut closest = (f64::INFINITY, (0, 1));
        let (mut pairs, mut queue) = (Vec::new(), BinaryHeap::new());
        let (mut lower, mut effort) = (f64::INFINITY, 0);
        let neighbours = (0..pieces.len()).flat_map(|j| (0..j).rev().map(move |i| (i, j)));
        let mut fresh: Box<dyn Iterator<Item = Pair>> = Box::new(neighbours.map(|(i, j)| Pair {
            maps: (i, j),
            x: pieces[i].clone(),
            y: pieces[j].clone(),
        }));
        loop {
            for pair in fresh {
                let apart = length(&linear::sub(&pair.x.map.shift, &pair.y.map.shift));
                if apart - (pair.x.map.ratio.0 + pair.y.map.ratio.0) * self.geometry.radius.0
                    > closest.0
                {
                    continue;
                }
                let (below, above) = self.distance(&pair);
                effort += cost;
                if above < closest.0 {
                    closest = (above, pair.maps);
                }
                if closest.0 < TOUCHING {
                    return self.touching(closest);
                }
                // Floats from zero up are ordered as their bits are.
                queue.push(Reverse((below.to_bits(), above.to_bits(), pairs.len())));
                pairs.push(pair);
            }
            let Some(Reverse((below, _, index))) = queue.pop() else { break };
            lower = f64::from_bits(below);
            let is_late = self.geometry.budget.spend((cost * pieces.len()) as u64 / 2).is_err();
            if lower >= closest.0 * (1.0 - tolerance) - 4e-16 || effort > EFFORT || is_late {
                break;
            }
            let Pair { maps, x, y } = &pairs[index];
            let split = |piece| match x.level <= y.level {
                true => Pair { maps: *maps, x: x.then(piece), y: y.clone() },
                false => Pair { maps: *maps, x: x.clone(), y: y.then(piece) },
            };
            effort += 20 * pieces.len();
            fresh = Box::new(pieces.iter().map(split).collect::<Vec<_>>().into_iter());
        }
        if lower < TOUCHING / 2.0 {
            self.touching(closest)
        } else {
            Ok((lower.min(closest.0), closest.0))
        }
    }

    /// A bound below on the distance of two cylinders, and the distance of two of their points.
    fn distance(&self, Pair { x, y, .. }: &Pair) -> (f64, f64) {
        let corners = &self.geometry.vertices;
        let anchors = linear::sub(&y.map.shift, &x.map.shift);
        let mut above = f64::INFINITY;
        let (direction, _) = nearest(&anchors, |u| {
            let back = linear::scale(&Rough::one().neg(), u);
            let (i, j) = (
                least_along(corners, &x.map.turn_back(&back)),
                least_along(corners, &y.map.turn_back(u)),
            );
            let difference = linear::sub(&y.map.apply(&corners[j]), &x.map.apply(&corners[i]));
            above = above.min(length(&difference));
            ((i, j), difference)
        });
        let along = linear::dot(&direction, &anchors)
            .add(&self.geometry.spread(&x.map, &y.map, &direction).0);
        let below = along.0 / length(&direction);
        (if below > 0.0 { below } else { 0.0 }, above)
    }

    fn touching<T>(&self, (distance, (i, j)): (f64, (usize, usize))) -> Result<T> {
        let distance = crate::arithmetic::Decimal::above(&self.to_true(distance.max(1e-15)), 2)?;
        refuse!(
            "strong separation could not be shown: the pieces of maps {} and {} come within {distance} of each other, and may touch or overlap",
            i + 1,
            j + 1
        )
    }
}
