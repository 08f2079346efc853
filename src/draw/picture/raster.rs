//! Drawing cylinders on a grid, down to the size of a cell, with the nearest in front.

use super::coordinates::seen;
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::distances::Geometry;
use crate::sketch::{Point, Rough, Sketch};
use smallvec::SmallVec;
use std::collections::HashSet;

/// A cylinder is drawn as a dot once its radius is this many cells, in the plane and in space.
const DOT: (f64, f64) = (0.7, 1.3);
/// A cylinder of at most this radius is first tested for being hidden.
const TESTED: f64 = 24.0;
/// Pieces that overlap much have too many cylinders. Past this many, a net of points is drawn.
const MOST_CYLINDERS: usize = 12_000_000;
const MOST_WAITING: usize = 200_000;
/// The net takes at most about this many images of points.
const NET_IMAGES: usize = 1_500_000;
/// Where parts of one layer overlap in the plane, they take turns in stripes of this many rows.
const STRIPE: usize = 5;

pub struct Paint {
    pub colour: &'static str,
    /// A lower layer hides a higher one, whatever their depths.
    pub layer: u8,
    /// Whether it shows light and shadow in space.
    pub is_shaded: bool,
}

/// A cylinder, and the index of its paint.
pub struct Part {
    pub cylinder: Cylinder<Rough>,
    pub paint: usize,
}

#[derive(Clone, Copy)]
pub struct Cell {
    pub paint: usize,
    pub depth: f64,
}

pub struct Raster<'a> {
    sketch: &'a Sketch,
    pub paints: &'a [Paint],
    pub side: usize,
    pub is_flat: bool,
    /// Row by row, from the top.
    pub cells: Vec<Option<Cell>>,
}

/// A cylinder's map, followed by the view. Its values are a column, a row and a depth.
#[derive(Clone)]
struct Placed {
    /// The images of the origin and of the unit vectors.
    anchor: [f64; 3],
    axes: SmallVec<[[f64; 3]; 3]>,
    radius: f64,
    paint: usize,
}

impl Placed {
    /// `start`, plus the image of a vector.
    #[inline]
    fn moved(&self, start: [f64; 3], vector: impl Fn(usize) -> f64) -> [f64; 3] {
        let [mut x, mut y, mut z] = start;
        for (k, axis) in self.axes.iter().enumerate() {
            let length = vector(k);
            (x, y, z) = (x + length * axis[0], y + length * axis[1], z + length * axis[2]);
        }
        [x, y, z]
    }

    fn then(&self, piece: &Cylinder<Rough>) -> Self {
        let (map, ratio) = (&piece.map, piece.map.ratio.0);
        let mut child = self.clone();
        for (j, axis) in child.axes.iter_mut().enumerate() {
            *axis = match &map.turn {
                Some(turn) => self.moved([0.0; 3], |i| ratio * turn.at(i, j).0),
                None => [ratio * axis[0], ratio * axis[1], ratio * axis[2]],
            };
        }
        child.anchor = self.moved(self.anchor, |k| map.shift[k].0);
        child.radius *= ratio;
        child
    }
}

/// The work of applying a map, where that in space is 1.
fn cost(sketch: &Sketch) -> usize {
    sketch.space().pow(2).div_ceil(16)
}

/// Points of the set, and how far apart they are as a share of its radius. From the fixed points
/// on, each image is kept if it is the first in its box.
fn net(sketch: &Sketch) -> (Vec<Point>, f64) {
    let Geometry { pieces, radius, .. } = &sketch.geometry;
    let boxes = NET_IMAGES / (pieces.len() * cost(sketch));
    let mesh = 2.0 / (boxes as f64).powf(1.0 / sketch.space().min(3) as f64);
    let (mut net, mut filled, mut next) = (sketch.fixed_points.clone(), HashSet::new(), 0);
    while let Some(point) = net.get(next).cloned() {
        let images = pieces.iter().map(|piece| piece.map.apply(&point));
        net.extend(
            images
                .filter(|x| filled.insert(seen(x).map(|x| (x / (mesh * radius.0)).floor() as i64))),
        );
        next += 1;
    }
    (net, 1.5 * mesh)
}

impl<'a> Raster<'a> {
    pub fn new(sketch: &'a Sketch, paints: &'a [Paint], side: usize) -> Self {
        Self { sketch, paints, side, is_flat: sketch.space() == 2, cells: vec![None; side * side] }
    }

    /// `view` places a point of the sketch, and stretches lengths by `scale`.
    pub fn draw(&mut self, parts: &[Part], view: impl Fn(&[Rough]) -> [f64; 3], scale: f64) {
        let space = self.sketch.space();
        let place = |Part { cylinder, paint }: &Part| {
            let axis = |j: usize| {
                let unit = Point::from_iter((0..space).map(|k| Rough(f64::from(k == j))));
                let [across, up, away] = seen(&cylinder.map.stretch(&unit));
                [across * scale, -up * scale, away * scale]
            };
            let radius = cylinder.map.ratio.0 * self.sketch.geometry.radius.0 * scale;
            let (anchor, axes) = (view(&cylinder.map.shift), (0..space).map(axis).collect());
            Placed { anchor, axes, radius, paint: *paint }
        };
        let mut placed: Vec<Placed> = parts.iter().map(place).collect();
        // What is in front goes last, and so is drawn first and hides the rest early.
        placed.sort_by(|a, b| {
            let layer = |part: &Placed| self.paints[part.paint].layer;
            layer(b).cmp(&layer(a)).then(b.anchor[2].total_cmp(&a.anchor[2]))
        });
        if !self.split(placed.clone()) {
            self.cells.fill(None);
            self.scatter(&placed);
        }
    }

    /// Splits the cylinders down to dots. Returns whether that ended within the limits.
    fn split(&mut self, mut waiting: Vec<Placed>) -> bool {
        let (pieces, middle) = (&self.sketch.geometry.pieces, self.side as f64 / 2.0);
        let dot = if self.is_flat { DOT.0 } else { DOT.1 };
        let (mut made, cost) = (0, pieces.len() * cost(self.sketch));
        while let Some(part) = waiting.pop() {
            let [x, y, _] = part.anchor;
            let is_shown = (x - middle).abs().max((y - middle).abs()) < middle + part.radius;
            if is_shown && part.radius <= dot {
                self.dot(part.anchor, if self.is_flat { 0.0 } else { part.radius }, part.paint);
            } else if is_shown && !self.hides(&part) {
                made += cost;
                if made > MOST_CYLINDERS || waiting.len() > MOST_WAITING {
                    return false;
                }
                let first = waiting.len();
                waiting.extend(pieces.iter().map(|piece| part.then(piece)));
                if !self.is_flat && waiting[first].radius > dot {
                    waiting[first..].sort_by(|a, b| b.anchor[2].total_cmp(&a.anchor[2]));
                }
            }
        }
        true
    }

    /// Draws each part as the image of one net of points of the set.
    fn scatter(&mut self, parts: &[Placed]) {
        let (net, mesh) = net(self.sketch);
        let side = self.side as f64;
        let size = |part: &Placed| part.radius.min(side).powi(2);
        let total: f64 = parts.iter().map(size).sum();
        for part in parts {
            let count =
                (MOST_CYLINDERS as f64 / cost(self.sketch) as f64 * size(part) / total).ceil();
            let radius = (part.radius * mesh).clamp(1.0, TESTED);
            for point in net.iter().step_by(net.len().div_ceil((count as usize).max(1))) {
                self.dot(part.moved(part.anchor, |k| point[k].0), radius, part.paint);
            }
        }
    }

    /// The columns or the rows within `radius` of a place.
    #[inline]
    fn near(&self, place: f64, radius: f64) -> std::ops::Range<usize> {
        (place - radius) as usize..((place + radius + 1.0) as usize).min(self.side)
    }

    /// Whether this would be seen, if it were drawn in that row and column.
    #[inline]
    fn is_in_front(&self, new: Cell, row: usize, column: usize) -> bool {
        let Some(old) = self.cells[row * self.side + column] else { return true };
        let turn = |cell: Cell| (cell.paint + row / STRIPE) % self.paints.len();
        match self.paints[new.paint].layer.cmp(&self.paints[old.paint].layer) {
            std::cmp::Ordering::Equal if self.is_flat => turn(new) < turn(old),
            std::cmp::Ordering::Equal => new.depth < old.depth,
            order => order.is_lt(),
        }
    }

    fn hides(&self, Placed { anchor: [x, y, depth], radius, paint, .. }: &Placed) -> bool {
        let front = Cell { paint: *paint, depth: depth - radius };
        let is_seen =
            |row| self.near(*x, *radius).any(|column| self.is_in_front(front, row, column));
        *radius <= TESTED && !self.near(*y, *radius).any(is_seen)
    }

    /// Fills the cell of a point, and those whose middles are within `radius` of it.
    fn dot(&mut self, [x, y, depth]: [f64; 3], radius: f64, paint: usize) {
        let cell = Cell { paint, depth };
        for row in self.near(y, radius) {
            for column in self.near(x, radius) {
                let (across, down) = (column as f64 + 0.5 - x, row as f64 + 0.5 - y);
                let is_covered = across.abs().max(down.abs()) <= 0.5
                    || across * across + down * down <= 0.6 * radius * radius;
                if is_covered && self.is_in_front(cell, row, column) {
                    self.cells[row * self.side + column] = Some(cell);
                }
            }
        }
    }
}
