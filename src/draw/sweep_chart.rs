//! The bounds along a sweep, with the claim and its distance from them.

use super::figure::Figure;
use super::svg::{Axis, Canvas, DARK, LIGHT, Labels, MARGIN, MIDDLE, Mark, span};

/// One point of a sweep. What it lacks is NaN.
pub struct Sample {
    pub parameter: f64,
    pub lower: f64,
    pub upper: f64,
    pub claim: f64,
    /// The decimal logarithm of a bound on the distance of the claim: below it if refuted, and else above.
    pub distance: f64,
    pub refuted: bool,
    /// Whether the pieces are proved to touch. The measure may jump there.
    pub touches: bool,
}

pub fn draw(
    samples: &[Sample],
    (symbol, title): (&str, &str),
    parameter: &str,
    claim: Option<&str>,
) -> Figure {
    // A long sweep is thinned out, but keeps every point where the pieces touch.
    let step = samples.len().div_ceil(2000).max(1);
    let is_drawn = |(k, sample): &(usize, &Sample)| k % step == 0 || sample.touches;
    let mut samples: Vec<&Sample> =
        samples.iter().enumerate().filter(is_drawn).map(|(_, sample)| sample).collect();
    samples.sort_by(|a, b| a.parameter.total_cmp(&b.parameter));
    let x = Axis::plain(
        span(samples.iter().map(|sample| sample.parameter), 0.04),
        (MARGIN, MARGIN + 580.0),
    );
    let values = samples
        .iter()
        .flat_map(|sample| [sample.lower, sample.upper.min(1.5 * sample.lower), sample.claim]);
    let y = Axis::plain(span(values, 0.08), (342.0, 42.0));
    let mut canvas = Canvas::new(x.pixels.1 + 40.0, title);
    canvas.panel((&x, parameter), (&y, symbol), |canvas| {
        for at in
            samples.iter().filter(|sample| sample.touches).map(|sample| x.at(sample.parameter))
        {
            canvas.line(&[(at, y.pixels.0), (at, y.pixels.1)], LIGHT, "3 3");
        }
        canvas.line(
            &samples
                .iter()
                .map(|sample| (x.at(sample.parameter), y.at(sample.claim)))
                .collect::<Vec<_>>(),
            MIDDLE,
            "6 3",
        );
        for sample in &samples {
            let at = x.at(sample.parameter);
            if sample.lower.is_nan() {
                canvas.mark(Mark::Cross, (at, y.pixels.0 - 10.0));
                continue;
            }
            let (low, high) = (y.at(sample.lower), y.at(sample.upper));
            canvas.line(
                &[
                    (at - 4.0, low),
                    (at + 4.0, low),
                    (at, low),
                    (at, high),
                    (at - 4.0, high),
                    (at + 4.0, high),
                ],
                DARK,
                "none",
            );
        }
    });
    let mut legend = vec![(Mark::Line(DARK, "none"), "proved bounds at the points")];
    if samples.iter().any(|sample| sample.lower.is_nan()) {
        legend.push((Mark::Cross, "no bounds"));
    }
    if samples.iter().any(|sample| sample.touches) {
        legend.push((Mark::Line(LIGHT, "3 3"), "the pieces touch: the value may jump"));
    }
    let Some(claim) = claim else { return canvas.finish(342.0, &legend, &[]) };
    let (low, high) = span(samples.iter().map(|sample| sample.distance), 0.0);
    let y =
        Axis { values: (low - 1.0, high + 1.0), pixels: (652.0, 432.0), labels: Labels::Powers };
    canvas.panel((&x, parameter), (&y, &format!("|{symbol} − claim|")), |canvas| {
        for sample in &samples {
            canvas.mark(
                if sample.refuted { Mark::Dot } else { Mark::Triangle },
                (x.at(sample.parameter), y.at(sample.distance)),
            );
        }
    });
    legend.extend([
        (Mark::Line(MIDDLE, "6 3"), "claim"),
        (Mark::Dot, "refuted: at least this far"),
        (Mark::Triangle, "consistent: at most this far"),
    ]);
    canvas.finish(652.0, &legend, &[format!("Claim: {claim}")])
}
