//! The diameter of a union of leaves, by branch and bound.

use super::forest::Forest;
use super::space::Real;
use crate::arithmetic::Big;
use crate::arithmetic::linear::Vector;
use crate::error::Result;
use crate::system::Similitude;
use std::borrow::Cow;

pub struct Diameter {
    /// At least the diameter, and at most a few cylinders of the finest size more.
    pub length: Big,
    /// Two points that are about so far apart.
    pub ends: [Vector<Big>; 2],
}

/// A cylinder of the forest, or one below a leaf.
#[derive(Clone)]
struct End<'a, T: Clone> {
    node: Option<u32>,
    map: Cow<'a, Similitude<T>>,
}

/// `chosen` marks some leaves, at least one, and all above them. Their images under the forest's
/// symmetries count too. Cylinders are split down to the ratio `size`.
pub fn measure<T: Real>(forest: &Forest<T>, chosen: &[bool], size: &Big) -> Result<Diameter> {
    let (space, size) = (forest.space, T::enclose(size));
    let among = |nodes: std::ops::Range<u32>| {
        let nodes = nodes.filter(|&index| chosen[index as usize]);
        Vec::from_iter(nodes.map(|k| End { node: Some(k), map: Cow::Borrowed(forest.map(k)) }))
    };
    let parts = |end: &End<T>| match end.node.filter(|&index| !forest.node(index).is_leaf()) {
        Some(index) => among(forest.node(index).children.clone()),
        None => Vec::from_iter(
            space
                .geometry
                .pieces
                .iter()
                .map(|piece| End { node: None, map: Cow::Owned(end.map.then(&piece.map)) }),
        ),
    };
    let bound = |[x, y]: &[End<T>; 2], symmetry| {
        space.spread([&x.map, &y.map], symmetry, &T::zero()).farthest()
    };

    let (copies, mut waiting) = (among(0..forest.copies as u32), Vec::new());
    for ends in (0..copies.len()).flat_map(|b| (0..=b).map(move |a| [a, b])) {
        let ends = ends.map(|k| copies[k].clone());
        waiting.extend((0..forest.symmetries).map(|k| (bound(&ends, k), ends.clone(), k)));
    }
    // A pair that could add less than this to the squared diameter is not followed.
    let slack = size.mul(&space.geometry.radius).mul(&forest.diameter);
    let (mut most, mut points, mut sorted) = (T::zero(), Default::default(), 0);
    let mut memory = space.geometry.budget.lease(0)?;
    loop {
        waiting[sorted..].sort_by(|a, b| a.0.order(&b.0));
        let Some((farthest, ends, symmetry)) = waiting.pop() else { break };
        sorted = waiting.len();
        let larger = usize::from(ends[1].map.ratio.exceeds(&ends[0].map.ratio));
        if !farthest.exceeds(&most) {
            continue;
        }
        if ends[larger].map.ratio.exceeds(&size) {
            space.pay(2 * space.geometry.pieces.len())?;
            memory.resize(3 * waiting.len() * space.geometry.cylinder_bytes())?;
            for part in parts(&ends[larger]) {
                let other = ends[1 - larger].clone();
                let ends = if larger == 0 { [part, other] } else { [other, part] };
                waiting.push((bound(&ends, symmetry), ends, symmetry));
            }
        } else {
            most = farthest.add(&slack);
            points = [ends[0].map.shift.clone(), space.image(symmetry, &ends[1].map.shift)];
        }
    }
    let ends = points.map(|point: Vector<T>| point.iter().map(T::to_big).collect());
    Ok(Diameter { length: most.to_big().sqrt_of_nonnegative(), ends })
}
