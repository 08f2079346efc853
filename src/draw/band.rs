//! The band that holds a measure for every value of its parameter.

use super::figure::Figure;
use super::svg::{Axis, Canvas, DARK, MARGIN, MIDDLE, Mark, mixed, span};
use crate::certificate::Quantity;

/// The measure lies from `lower` to `upper` for every value from `from` to `to`.
pub struct Step {
    pub from: f64,
    pub to: f64,
    pub lower: f64,
    pub upper: f64,
}

/// The claim is a text, with points of its curve.
pub fn draw(
    steps: &[Step],
    (quantity, title): (Quantity, &str),
    parameter: &str,
    claim: Option<(&str, Vec<(f64, f64)>)>,
) -> Figure {
    let x = Axis::plain(
        span(steps.iter().flat_map(|x| [x.from, x.to]), 0.02),
        (MARGIN, MARGIN + 580.0),
    );
    // A bound that needed no proof runs off the panel.
    let sides = steps.iter().flat_map(|x| match x.lower > 0.0 {
        true => [x.lower, x.upper.min(1.5 * x.lower)],
        false => [0.9 * x.upper, x.upper],
    });
    let curve = claim.iter().flat_map(|(_, curve)| curve.iter().map(|point| point.1));
    let y = Axis::plain(span(sides.chain(curve), 0.08), (342.0, 42.0));
    let (mut canvas, fill) = (Canvas::new(x.pixels.1 + 40.0, title), mixed("#ffffff", DARK, 0.45));
    canvas.panel((&x, parameter), (&y, quantity.symbol()), |canvas| {
        let outline = |step: &Step| {
            let [top, bottom] = [step.upper, step.lower].map(|value| y.at(value).clamp(0.0, 400.0));
            format!("M{:.2} {top:.2}H{:.2}V{bottom:.2}H{0:.2}z", x.at(step.from), x.at(step.to))
        };
        let path: String = steps.iter().map(outline).collect();
        canvas
            .raw(format!(r#"<path d="{path}" fill="{fill}" stroke="{fill}" stroke-width="0.6"/>"#));
        if let Some((_, curve)) = &claim {
            canvas.line(
                &Vec::from_iter(curve.iter().map(|&(a, b)| (x.at(a), y.at(b)))),
                MIDDLE,
                "6 3",
            );
        }
    });
    let mut legend =
        vec![(Mark::Line(DARK, "none"), "the band that is proved to hold the measure")];
    legend.extend(claim.is_some().then_some((Mark::Line(MIDDLE, "6 3"), "claim")));
    canvas.finish(342.0, &legend, &Vec::from_iter(claim.map(|(text, _)| format!("Claim: {text}"))))
}
