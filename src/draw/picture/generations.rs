//! A set on the line, with one row for each generation.

use super::{Coordinates, TOP, panel::SIDE};
use crate::check::ground::cylinder::Cylinder;
use crate::draw::svg::{Axis, Canvas, Labels, MARGIN, span};
use crate::sketch::{Rough, Sketch};
use std::collections::BTreeMap;

const MOST_BARS: usize = 12_000;
const MOST_ROWS: u32 = 7;

/// The index of the copy that a cylinder lies in, and its first letter unless it is that copy.
type Origin = (usize, Option<usize>);

pub struct Generations<'a> {
    sketch: &'a Sketch,
    coordinates: &'a Coordinates,
    copies: &'a [Cylinder<Rough>],
    /// The last generation.
    last: u32,
    pub x: Axis,
}

impl<'a> Generations<'a> {
    /// Rows that show the given places, with a share of room around them.
    pub fn new(
        sketch: &'a Sketch,
        coordinates: &'a Coordinates,
        copies: &'a [Cylinder<Rough>],
        shown: &[(f64, f64)],
        room: f64,
    ) -> Self {
        let last = (MOST_BARS / copies.len()).ilog(sketch.geometry.pieces.len()).min(MOST_ROWS);
        let x = Axis::plain(span(shown.iter().map(|p| p.0), room), (MARGIN, MARGIN + SIDE + 20.0));
        Self { sketch, coordinates, copies, last, x }
    }

    pub fn bottom(&self) -> f64 {
        TOP + 36.0 * f64::from(self.last + 2)
    }

    /// Draws the axes, the bars, and what `over` adds.
    pub fn draw(
        &self,
        title: &str,
        colour: impl Fn(&Cylinder<Rough>, Origin) -> &'static str,
        over: impl FnOnce(&mut Canvas),
    ) -> Canvas {
        let values = (-0.95, f64::from(self.last) + 0.95);
        let y = Axis { values, pixels: (TOP, self.bottom()), labels: Labels::Whole };
        let mut canvas = Canvas::new(self.x.pixels.1 + 30.0, title);
        canvas.panel((&self.x, "x"), (&y, "generation"), |canvas| {
            let mut paths: BTreeMap<&str, String> = BTreeMap::new();
            let mut parts = Vec::from_iter(self.copies.iter().cloned().zip((0..).map(|k| (k, None))));
            for row in 0..=self.last {
                if row > 0 {
                    parts = parts.iter().flat_map(|part| self.children(part)).collect();
                }
                for (part, origin) in &parts {
                    *paths.entry(colour(part, *origin)).or_default() += &self.bar(part, y.at(row.into()));
                }
            }
            // Bars that overlap show through one another.
            for (colour, bars) in paths {
                canvas.raw(format!("<path d=\"{bars}\" stroke=\"{colour}\" stroke-width=\"16\" stroke-opacity=\".8\"/>"));
            }
            over(canvas);
        });
        canvas
    }

    fn children(
        &self,
        (parent, (copy, first)): &(Cylinder<Rough>, Origin),
    ) -> Vec<(Cylinder<Rough>, Origin)> {
        let child = |(letter, piece)| (parent.then(piece), (*copy, first.or(Some(letter))));
        self.sketch.geometry.pieces.iter().enumerate().map(child).collect()
    }

    fn bar(&self, part: &Cylinder<Rough>, height: f64) -> String {
        let ends = self.coordinates.corners(self.sketch, part).into_iter().map(|p| self.x.at(p.0));
        let (from, to) = ends.fold((f64::MAX, f64::MIN), |(a, b), x| (a.min(x), b.max(x)));
        format!("M{from:.1} {height:.1}h{:.1}", (to - from).max(1.0))
    }
}
