//! A sweep of two parameters: a grid of the values, and one of the verdicts on a claim.

use super::figure::Figure;
use super::svg::{Canvas, DARK, MARGIN, Mark, mixed, span};
use crate::certificate::Quantity;
use crate::check::{Side, Verdict};
use std::collections::BTreeMap;

const WIDTH: f64 = 580.0;
const MOST_HEIGHT: f64 = 380.0;
/// The least value has this colour, and the greatest `DARK`, with this many steps between them.
const PALE: &str = "#e3eefa";
const STEPS: f64 = 24.0;
const EMPTY: (&str, &str) = ("#d0d0d0", "no result");
const VERDICTS: [(&str, &str); 3] = [
    ("#7cc08a", "consistent"),
    ("#e07b00", "refuted: too small"),
    ("#6a3d9a", "refuted: too large"),
];
/// A cell has room for its value if it is this wide and this high.
const ROOM: (f64, f64) = (92.0, 26.0);

/// A parameter, and its values as they were written.
pub type Axis<'a> = (&'a str, Vec<String>);

/// One point of the grid.
pub struct Entry {
    /// The middle of the bounds, or NaN.
    pub value: f64,
    /// The digits that the bounds share.
    pub shared: String,
    pub verdict: Option<Verdict>,
}

/// The first parameter runs across and the second up. In `entries` the second changes fastest.
pub fn draw(
    axes: &[Axis; 2],
    entries: &[Entry],
    (quantity, title): (Quantity, &str),
    claim: Option<&str>,
) -> Figure {
    let mut canvas = Canvas::new(MARGIN + WIDTH + 30.0, title);
    let (least, most) = span(entries.iter().map(|entry| entry.value), 0.0);
    let share = |entry: &Entry| (STEPS * (entry.value - least) / (most - least)).round() / STEPS;
    let by_value = |entry: &Entry| match share(entry) {
        share if share.is_finite() => mixed(PALE, DARK, share),
        _ => EMPTY.0.into(),
    };
    let grid = Grid::new(axes, 42.0);
    grid.draw(&mut canvas, entries.iter().map(by_value));
    if grid.cell.0 >= ROOM.0 && grid.cell.1 >= ROOM.1 {
        for (index, entry) in entries.iter().enumerate() {
            let ((x, y), ink) =
                (grid.corner(index), if share(entry) > 0.5 { "white" } else { "black" });
            let style = format!("text-anchor=\"middle\" font-size=\"22\" fill=\"{ink}\"");
            canvas.text(
                (x + grid.cell.0 / 2.0, y + grid.cell.1 / 2.0 + 8.0),
                &style,
                &entry.shared,
            );
        }
    }

    let ends = [least, most].map(|x| format!("{} ≈ {x:.4}", quantity.symbol()));
    let mut legend = Vec::new();
    if entries.iter().any(|entry| entry.value.is_finite()) {
        legend.extend([(Mark::Square(PALE), ends[0].as_str()), (Mark::Square(DARK), &ends[1])]);
    }
    let mut notes = vec![format!(
        "The {} at these points only. Digits are shown as far as both bounds share them.",
        quantity.title()
    )];
    let mut bottom = grid.bottom();
    if let Some(claim) = claim {
        let by_verdict = |entry: &Entry| match &entry.verdict {
            Some(Verdict::Refuted { side: Side::TooSmall, .. }) => VERDICTS[1].0,
            Some(Verdict::Refuted { side: Side::TooLarge, .. }) => VERDICTS[2].0,
            Some(Verdict::Consistent { .. } | Verdict::Proved) => VERDICTS[0].0,
            None => EMPTY.0,
        };
        let grid = Grid::new(axes, bottom + 90.0);
        grid.draw(&mut canvas, entries.iter().map(by_verdict).map(String::from));
        legend.extend(VERDICTS.map(|(colour, meaning)| (Mark::Square(colour), meaning)));
        notes.push(format!("Below it, the verdicts on the claim {claim}"));
        bottom = grid.bottom();
    }
    if entries
        .iter()
        .any(|entry| entry.value.is_nan() || claim.is_some() && entry.verdict.is_none())
    {
        legend.push((Mark::Square(EMPTY.0), EMPTY.1));
    }
    canvas.finish(bottom, &legend, &notes)
}

/// Equal cells, in the order in which the values were given.
struct Grid<'a> {
    axes: &'a [Axis<'a>; 2],
    top: f64,
    cell: (f64, f64),
}

impl<'a> Grid<'a> {
    fn new(axes: &'a [Axis<'a>; 2], top: f64) -> Self {
        let [columns, rows] = axes.each_ref().map(|axis| axis.1.len() as f64);
        Self { axes, top, cell: (WIDTH / columns, (MOST_HEIGHT / rows).min(48.0)) }
    }

    fn bottom(&self) -> f64 {
        self.top + self.cell.1 * self.axes[1].1.len() as f64
    }

    /// The top left corner of an entry's cell.
    fn corner(&self, index: usize) -> (f64, f64) {
        let (column, row) = (index / self.axes[1].1.len(), index % self.axes[1].1.len());
        (MARGIN + self.cell.0 * column as f64, self.bottom() - self.cell.1 * (row + 1) as f64)
    }

    fn draw(&self, canvas: &mut Canvas, colours: impl Iterator<Item = String>) {
        let ((width, height), mut paths) = (self.cell, BTreeMap::<String, String>::new());
        for (index, colour) in colours.enumerate() {
            let (x, y) = self.corner(index);
            *paths.entry(colour).or_default() +=
                &format!("M{x:.2} {y:.2}h{width:.2}v{height:.2}h-{width:.2}z");
        }
        let border = if width.min(height) > 8.0 { "white" } else { "none" };
        for (colour, path) in paths {
            canvas.raw(format!("<path d=\"{path}\" fill=\"{colour}\" stroke=\"{border}\"/>"));
        }
        let ticks = |values: &[String], size: f64, room: f64, at: &dyn Fn(f64) -> f64| {
            let numbered =
                values.iter().enumerate().step_by((room / size).ceil().max(1.0) as usize);
            Vec::from_iter(
                numbered.map(|(k, value)| (at(size * (k as f64 + 0.5)), shortened(value))),
            )
        };
        let [(across, columns), (up, rows)] = self.axes;
        canvas.frame(
            (MARGIN, MARGIN + WIDTH, self.top, self.bottom()),
            (across, ticks(columns, width, 104.0, &|x| MARGIN + x)),
            (up, ticks(rows, height, 30.0, &|y| self.bottom() - y)),
        );
    }
}

/// A value that fits under a column. The table has it in full.
fn shortened(value: &str) -> String {
    const LONGEST: usize = 7;
    match value.char_indices().nth(LONGEST) {
        Some(_) => value.chars().take(LONGEST - 1).chain(['…']).collect(),
        None => value.into(),
    }
}
