//! A square panel that shows a set of the plane, or the projection of one in space.

use super::raster::{Paint, Part, Raster};
use super::{Coordinates, TOP, coordinates::seen, shading};
use crate::check::ground::cylinder::Cylinder;
use crate::draw::svg::{Axis, Canvas, span};
use crate::sketch::{Rough, Sketch};

pub const SIDE: f64 = 560.0;
/// The set is drawn on the finest of these grids that keeps the file under a megabyte.
const GRIDS: [usize; 5] = [840, 560, 420, 280, 140];
const MOST_BYTES: usize = 900_000;

pub struct Panel<'a> {
    sketch: &'a Sketch,
    coordinates: &'a Coordinates,
    x: Axis,
    y: Axis,
    /// Pixels to a length of 1 in the sketch.
    pub scale: f64,
}

impl<'a> Panel<'a> {
    /// A panel that shows the given places, with a share of room around them.
    pub fn new(
        sketch: &'a Sketch,
        coordinates: &'a Coordinates,
        left: f64,
        shown: &[(f64, f64)],
        room: f64,
    ) -> Self {
        let spans = [span(shown.iter().map(|p| p.0), room), span(shown.iter().map(|p| p.1), room)];
        let side = (spans[0].1 - spans[0].0).max(spans[1].1 - spans[1].0);
        let [across, up] = spans
            .map(|(low, high)| (low.midpoint(high) - side / 2.0, low.midpoint(high) + side / 2.0));
        let (x, y) = (Axis::plain(across, (left, left + SIDE)), Axis::plain(up, (TOP + SIDE, TOP)));
        Self { sketch, coordinates, x, y, scale: SIDE / side * coordinates.unit }
    }

    pub fn pixel(&self, point: &[Rough]) -> (f64, f64) {
        let (x, y) = self.coordinates.project(point);
        (self.x.at(x), self.y.at(y))
    }

    /// How far a point is from the left and the top edge, in pixels. Unlike an axis, it cuts nothing off.
    fn offset(&self, point: &[Rough]) -> [f64; 2] {
        let ((x, y), scale) = (self.coordinates.project(point), self.scale / self.coordinates.unit);
        [(x - self.x.values.0) * scale, (self.y.values.1 - y) * scale]
    }

    /// The radius in pixels of a ball about the cylinder.
    pub fn radius(&self, cylinder: &Cylinder<Rough>) -> f64 {
        cylinder.map.ratio.0 * self.sketch.geometry.radius.0 * self.scale
    }

    pub fn shows(&self, cylinder: &Cylinder<Rough>) -> bool {
        let reach = SIDE / 2.0 + self.radius(cylinder);
        self.offset(&cylinder.map.shift).iter().all(|x| (x - SIDE / 2.0).abs() < reach)
    }

    /// Draws the axes, the parts, and what `over` adds. The file has `count` such panels.
    pub fn draw(
        &self,
        canvas: &mut Canvas,
        (parts, paints): (&[Part], &[Paint]),
        count: usize,
        over: impl FnOnce(&mut Canvas),
    ) {
        let is_flat = self.sketch.space() == 2;
        let mut markup = String::new();
        // Depth is costly to find and to write, so a set in space starts one grid down.
        for &side in &GRIDS[usize::from(!is_flat)..] {
            let cells = side as f64 / SIDE;
            let point = |point: &[Rough]| {
                let [x, y] = self.offset(point);
                [x * cells, y * cells, seen(point)[2] * self.scale * cells]
            };
            let mut raster = Raster::new(self.sketch, paints, side);
            raster.draw(parts, point, self.scale * cells);
            markup = format!(
                "<g transform=\"translate({} {TOP}) scale({})\" fill=\"none\">{}</g>",
                self.x.pixels.0,
                1.0 / cells,
                shading::paths(&raster)
            );
            if markup.len() * count <= MOST_BYTES {
                break;
            }
        }
        let labels = match is_flat {
            true => ["x", "y"],
            false => ["first projected coordinate", "second projected coordinate"],
        };
        canvas.panel((&self.x, labels[0]), (&self.y, labels[1]), |canvas| {
            canvas.raw(markup);
            over(canvas);
        });
    }
}
