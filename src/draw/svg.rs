//! A small canvas: text, markers, axes and a legend.

use super::figure::Figure;
use crate::text::printable;

/// Three colours far apart in lightness, so that they stay apart in greyscale.
pub const DARK: &str = "#0b3a6b";
pub const MIDDLE: &str = "#e07b00";
pub const LIGHT: &str = "#bfbfbf";

/// The left edge of the first panel.
pub const MARGIN: f64 = 140.0;
/// The size of all text. It is about 7 points when a figure is 7.5 cm wide.
pub const FONT: f64 = 26.0;
/// The height of the ticks and the label under a panel.
pub const FOOT: f64 = 74.0;

#[derive(Clone, Debug)]
pub struct Canvas {
    pub(super) width: f64,
    pub(super) body: String,
    pub(super) title: String,
    panels: usize,
}

/// A map from values to pixels.
#[derive(Clone, Copy)]
pub struct Axis {
    pub values: (f64, f64),
    pub pixels: (f64, f64),
    pub labels: Labels,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Labels {
    Plain,
    Whole,
    /// The values are decimal logarithms.
    Powers,
}

#[derive(Clone, Copy, Debug)]
pub enum Mark {
    Dot,
    Diamond,
    Triangle,
    Cross,
    Square(&'static str),
    /// A line, with its colour and its dash pattern.
    Line(&'static str, &'static str),
}

/// Left, right, top and bottom.
type Edges = (f64, f64, f64, f64);
/// The label of an axis, and each tick's pixel and text.
type Ticks<'a> = (&'a str, Vec<(f64, String)>);

fn rectangle((left, right, top, bottom): Edges) -> String {
    let (width, height) = (right - left, bottom - top);
    format!("x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\"")
}

/// The colour at this share of the way from one `#rrggbb` to another.
pub fn mixed(from: &str, to: &str, share: f64) -> String {
    let channel =
        |colour: &str, k: usize| f64::from(u8::from_str_radix(&colour[k..k + 2], 16).unwrap_or(0));
    let [r, g, b] = [1, 3, 5]
        .map(|k| (channel(from, k) * (1.0 - share) + channel(to, k) * share).round() as u8);
    format!("#{r:02x}{g:02x}{b:02x}")
}

pub(super) fn escape(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// The least and the greatest of the finite values, moved apart by a share of their distance.
pub fn span(values: impl IntoIterator<Item = f64>, share: f64) -> (f64, f64) {
    let finite = values.into_iter().filter(|x| x.is_finite());
    let (low, high) =
        finite.map(|x| (x, x)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 1.0));
    let room = if high - low > 1e-9 * high.abs() {
        (high - low) * share
    } else {
        (high.abs() * 0.05).max(1e-300)
    };
    (low - room, high + room)
}

impl Axis {
    pub fn plain(values: (f64, f64), pixels: (f64, f64)) -> Self {
        Self { values, pixels, labels: Labels::Plain }
    }

    pub fn at(&self, value: f64) -> f64 {
        let share = (value - self.values.0) / (self.values.1 - self.values.0);
        (self.pixels.0 + share * (self.pixels.1 - self.pixels.0)).clamp(-1e5, 1e5)
    }

    fn ticks(&self) -> Vec<(f64, String)> {
        let (low, high) = self.values;
        let rough = (high - low) / ((self.pixels.1 - self.pixels.0).abs() / 85.0).max(4.0);
        let power = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|k| k * power)
            .find(|step| *step >= rough)
            .unwrap_or(10.0 * power);
        let step = if self.labels == Labels::Plain { step } else { step.max(1.0) };
        let label = |value: f64| match self.labels {
            Labels::Powers => format!("1e{value}"),
            _ if (1e-6..1e6).contains(&step) => {
                format!("{value:.*}", (-step.log10().floor()).max(0.0) as usize)
            }
            _ => format!("{value:.2e}"),
        };
        let values = (0..40).map(|k| ((low / step).ceil() + f64::from(k)) * step + 0.0);
        values
            .take_while(|value| *value <= high)
            .map(|value| (self.at(value), label(value)))
            .collect()
    }
}

impl Canvas {
    pub fn new(width: f64, title: &str) -> Self {
        Self { width, body: String::new(), title: title.chars().take(70).collect(), panels: 0 }
    }

    /// Adds markup, which must not hold the user's text.
    pub fn raw(&mut self, markup: String) {
        self.body += &markup;
        self.body.push('\n');
    }

    pub fn text(&mut self, (x, y): (f64, f64), attributes: &str, text: &str) {
        self.raw(format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{}</text>", escape(text)));
    }

    pub fn line(&mut self, points: &[(f64, f64)], colour: &str, dashes: &str) {
        let finite = points.iter().filter(|(x, y)| x.is_finite() && y.is_finite());
        let points: Vec<String> = finite.map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        self.raw(format!(
            "<polyline points=\"{}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\" stroke-dasharray=\"{dashes}\"/>",
            points.join(" ")
        ));
    }

    pub fn mark(&mut self, mark: Mark, (x, y): (f64, f64)) {
        let (path, fill, stroke) = match mark {
            _ if !(x + y).is_finite() => return,
            Mark::Dot => ("m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0", "black", "white"),
            Mark::Diamond => ("m-6 0l6-6l6 6l-6 6z", "white", "black"),
            Mark::Triangle => ("m-5-4h10l-5 9z", "white", DARK),
            Mark::Cross => ("m-4-4l8 8m0-8l-8 8", "none", "black"),
            Mark::Square(colour) => ("m-6-6h12v12h-12z", colour, "none"),
            Mark::Line(colour, dashes) => {
                return self.line(&[(x - 11.0, y), (x + 11.0, y)], colour, dashes);
            }
        };
        self.raw(format!("<path d=\"M{x:.1} {y:.1}{path}\" fill=\"{fill}\" stroke=\"{stroke}\" stroke-width=\"1.2\"/>"));
    }

    /// Draws a framed panel with its axes. What `draw` adds is cut off at the frame.
    pub fn panel(
        &mut self,
        (x, x_label): (&Axis, &str),
        (y, y_label): (&Axis, &str),
        draw: impl FnOnce(&mut Self),
    ) {
        let (left, right) = x.pixels;
        let (top, bottom) = (y.pixels.0.min(y.pixels.1), y.pixels.0.max(y.pixels.1));
        let edges = (left, right, top, bottom);
        self.panels += 1;
        self.raw(format!(
            "<clipPath id=\"p{0}\"><rect {1}/></clipPath><g clip-path=\"url(#p{0})\">",
            self.panels,
            rectangle(edges)
        ));
        draw(self);
        self.raw("</g>".into());
        self.frame(edges, (x_label, x.ticks()), (y_label, y.ticks()));
    }

    /// Draws a frame, with a label and ticks along its bottom and its left.
    pub fn frame(&mut self, edges: Edges, (x_label, x): Ticks, (y_label, y): Ticks) {
        let (left, right, top, bottom) = edges;
        self.raw(format!("<rect {} fill=\"none\" stroke=\"black\"/>", rectangle(edges)));
        for (at, label) in x {
            self.raw(format!("<path d=\"M{at:.1} {bottom:.1}v5\" stroke=\"black\"/>"));
            self.text((at, bottom + FONT + 6.0), "text-anchor=\"middle\"", &label);
        }
        let longest = y.iter().map(|(_, label)| label.chars().count()).max().unwrap_or(0);
        let aside = (22.0 + 0.55 * FONT * longest as f64).min(MARGIN - 0.8 * FONT);
        for (at, label) in y {
            self.raw(format!("<path d=\"M{left:.1} {at:.1}h-5\" stroke=\"black\"/>"));
            self.text((left - 8.0, at + 0.35 * FONT), "text-anchor=\"end\"", &label);
        }
        self.text((left.midpoint(right), bottom + FOOT - 10.0), "text-anchor=\"middle\"", x_label);
        let (across, down) = (left - aside, top.midpoint(bottom));
        self.text(
            (across, down),
            &format!("text-anchor=\"middle\" transform=\"rotate(-90 {across:.1} {down:.1})\""),
            y_label,
        );
    }

    /// Ends the drawing. Its last panel ends at `bottom`.
    pub fn finish(self, bottom: f64, legend: &[(Mark, &str)], notes: &[String]) -> Figure {
        let legend = legend.iter().map(|&(mark, meaning)| (mark, meaning.into())).collect();
        Figure { canvas: self, bottom: bottom + FOOT, legend, notes: notes.into() }
    }
}
