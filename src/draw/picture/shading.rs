//! From a raster to SVG: a path of horizontal strokes for each colour, with light and shadow in space.

use super::raster::{Cell, Raster};
use crate::draw::svg::mixed;
use std::collections::BTreeMap;
use std::fmt::Write;

/// The steps from full shadow to full light.
const SHADES: f64 = 7.0;
/// The direction to the light: to the right, downwards, and towards the eye.
const LIGHT: [f64; 3] = [-0.42, -0.68, 0.6];
/// A slope is measured over this many cells, and a hollow at these distances.
const SLOPE_CELLS: isize = 3;
const HOLLOW_CELLS: [isize; 3] = [3, 9, 24];
/// If less than one of these shares of the grid is filled, the dots grow by a cell, to be seen.
const SPARSE: [f64; 2] = [0.04, 0.004];

/// Paths in the units of the cells.
pub fn paths(raster: &Raster) -> String {
    let (side, depths) = (raster.side, Depths::new(raster));
    let filled = raster.cells.iter().flatten().count() as f64 / (side * side) as f64;
    let growth = SPARSE.iter().filter(|share| filled < **share).count() as isize;
    // For each layer, paint and shade: its path, and where its pen is.
    let mut paths: BTreeMap<_, (String, isize, isize)> = BTreeMap::new();
    for (cells, row) in raster.cells.chunks(side).zip(0..) {
        let tone = |(cell, column): (&Option<Cell>, isize)| {
            let paint = &raster.paints[cell.as_ref()?.paint];
            let is_shaded = paint.is_shaded && !raster.is_flat;
            let shade = is_shaded.then(|| (depths.light(row, column) * SHADES).round() as u8);
            Some((std::cmp::Reverse(paint.layer), paint.colour, shade))
        };
        let tones = Vec::from_iter(cells.iter().zip(0..).map(tone));
        let mut column = 0;
        for run in tones.chunk_by(|a, b| a == b) {
            if let Some(tone) = run[0] {
                let (path, x, y) = paths.entry(tone).or_default();
                let length = run.len() as isize + growth;
                let _ = write!(path, "m{} {}h{length}", column - *x, row - *y);
                (*x, *y) = (column + length, row);
            }
            column += run.len() as isize;
        }
    }
    // The strokes overlap a little, so that no seam shows between two rows.
    let (left, width) =
        (-0.5 * growth as f64, growth as f64 + if raster.is_flat { 1.3 } else { 1.6 });
    let element = |((_, colour, shade), (path, ..)): ((_, &str, Option<u8>), (String, _, _))| {
        let colour = shade.map_or(colour.into(), |shade| lit(colour, f64::from(shade) / SHADES));
        format!("<path stroke=\"{colour}\" stroke-width=\"{width}\" d=\"M{left} .5{path}\"/>\n")
    };
    paths.into_iter().map(element).collect()
}

/// A colour in light from 0 to 1.
fn lit(colour: &str, light: f64) -> String {
    if light < 0.6 {
        mixed(colour, "#000000", 1.25 * (0.6 - light))
    } else {
        mixed(colour, "#ffffff", 1.25 * (light - 0.6))
    }
}

struct Depths<'a> {
    raster: &'a Raster<'a>,
    /// The least and the greatest depth of what is shaded.
    range: (f64, f64),
}

impl<'a> Depths<'a> {
    fn new(raster: &'a Raster<'a>) -> Self {
        let shaded =
            raster.cells.iter().flatten().filter(|cell| raster.paints[cell.paint].is_shaded);
        let widen =
            |(near, far): (f64, f64), cell: &Cell| (near.min(cell.depth), far.max(cell.depth));
        Self { raster, range: shaded.fold((f64::MAX, f64::MIN), widen) }
    }

    fn cell(&self, row: isize, column: isize) -> Option<Cell> {
        let side = self.raster.side as isize;
        let is_inside = (0..side).contains(&row) && (0..side).contains(&column);
        is_inside.then(|| self.raster.cells[(row * side + column) as usize]).flatten()
    }

    /// From 0 to 1: more for a face that is turned to the light, less far away and in a hollow.
    fn light(&self, row: isize, column: isize) -> f64 {
        let Some(here) = self.cell(row, column) else { return 0.0 };
        let layer = |cell: &Cell| self.raster.paints[cell.paint].layer;
        // How much deeper the surface is after a step, and before it.
        let rises = |(down, across): (isize, isize)| {
            [1, -1].map(|sign| {
                let there = self.cell(row + sign * down, column + sign * across);
                there.filter(|there| layer(there) == layer(&here)).map(|x| x.depth - here.depth)
            })
        };
        // At an edge the gentler side is the surface's own.
        let slope = |step| {
            let [after, before] = rises(step);
            let slopes = after.into_iter().chain(before.map(|x| -x));
            slopes.min_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0) / SLOPE_CELLS as f64
        };
        let (x, y) = (slope((0, SLOPE_CELLS)), slope((SLOPE_CELLS, 0)));
        let facing = (x * LIGHT[0] + y * LIGHT[1] + LIGHT[2]) / (x * x + y * y + 1.0).sqrt();
        let hollow = |cells: isize| {
            let depth = |step| match rises(step) {
                [Some(after), Some(before)] => {
                    (-(after + before) / (3 * cells) as f64).clamp(0.0, 1.0)
                }
                _ => 0.0,
            };
            [(0, cells), (cells, 0), (cells, cells), (cells, -cells)].map(depth).iter().sum::<f64>()
                / 4.0
        };
        let hollow = HOLLOW_CELLS.map(hollow).iter().sum::<f64>() / HOLLOW_CELLS.len() as f64;
        let distance = (here.depth - self.range.0) / (self.range.1 - self.range.0).max(1.0);
        (0.55 + 0.5 * facing - 0.35 * distance - 0.9 * hollow).clamp(0.0, 1.0)
    }
}
