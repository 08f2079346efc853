//! The set alone, with a colour for each piece.

use super::generations::Generations;
use super::panel::{Panel, SIDE};
use super::raster::{Paint, Part};
use super::{Coordinates, TOP};
use crate::draw::figure::Figure;
use crate::draw::svg::{Canvas, MARGIN, Mark};
use crate::report::subscript;
use crate::sketch::Sketch;

/// With more maps than this, the colours come round again.
const COLOURS: [&str; 20] = [
    "#1f6fb4", "#e8820c", "#2a9d48", "#cf2f3b", "#8a5fc0", "#16aebf", "#d9b300", "#e06fb8",
    "#8c5a3c", "#86bd2f", "#3f48a8", "#f2785c", "#0f7f6e", "#9c1f63", "#6ea8e6", "#a08a3c",
    "#c39be0", "#5f7384", "#62cfa0", "#b5500f",
];

pub fn draw(sketch: &Sketch, title: &str) -> Figure {
    let (coordinates, pieces, space) =
        (Coordinates::new(sketch), &sketch.geometry.pieces, sketch.space());
    let (shown, colours) =
        (coordinates.extremes(sketch), &COLOURS[..pieces.len().min(COLOURS.len())]);
    let (canvas, bottom) = if space == 1 {
        let whole = [sketch.cylinder(&[])];
        let rows = Generations::new(sketch, &coordinates, &whole, &shown, 0.04);
        let colour = |_: &_, (_, first): (_, Option<usize>)| {
            first.map_or("#8c8c8c", |letter| colours[letter % colours.len()])
        };
        (rows.draw(title, colour, |_| {}), rows.bottom())
    } else {
        let paints = colours.iter().map(|&colour| Paint { colour, layer: 0, is_shaded: true });
        let parts = pieces.iter().cloned().zip((0..colours.len()).cycle());
        let parts = Vec::from_iter(parts.map(|(cylinder, paint)| Part { cylinder, paint }));
        let mut canvas = Canvas::new(MARGIN + SIDE + 40.0, title);
        let panel = Panel::new(sketch, &coordinates, MARGIN, &shown, 0.05);
        panel.draw(&mut canvas, (&parts, &Vec::from_iter(paints)), 1, |_| {});
        (canvas, TOP + SIDE)
    };

    let mut notes = vec![format!(
        "{} maps of R^{space}, with similarity dimension s ≈ {:.6}. Nothing here is proved.",
        pieces.len(),
        sketch.dimension
    )];
    notes.extend(coordinates.note);
    if sketch.dimension > space as f64 + 1e-9 {
        let stripes = if space == 2 { " Stripes show where." } else { "" };
        notes.push(format!(
            "The pieces overlap, since s is above the dimension of the space.{stripes}"
        ));
    }
    if space > 2 {
        notes
            .push(format!("Orthogonal projection from R^{space}. What is farther away is darker."));
    }
    if pieces.len() > colours.len() {
        notes.push(format!("The colours repeat after {} pieces.", colours.len()));
    }
    let names =
        Vec::from_iter((1..=colours.len()).map(|k| format!("f{}(E)", subscript(&k.to_string()))));
    let legend =
        colours.iter().zip(&names).map(|(colour, name)| (Mark::Square(colour), name.as_str()));
    canvas.finish(bottom, &Vec::from_iter(legend), &notes)
}
