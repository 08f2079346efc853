//! A picture of the set with some balls, or with the best set for H.

use super::region::Region;
use super::scene::{Ball, Scene};
use super::svg::{Axis, Canvas, DARK, LIGHT, Labels, MARGIN, MIDDLE, Mark, span};
use crate::check::cylinder::Cylinder;
use crate::sketch::{Rough, Sketch};
use std::collections::BinaryHeap;

/// The corners that one panel may draw, which keeps the file under a megabyte.
const MOST_CORNERS: usize = 30_000;
const SIDE: f64 = 560.0;
const TOP: f64 = 42.0;

/// Sketch coordinates as the axes show them: the system's own, if floats can hold those.
pub struct Coordinates {
    origin: Vec<f64>,
    pub unit: f64,
    pub note: Option<String>,
}

impl Coordinates {
    pub fn new(sketch: &Sketch) -> Self {
        let (origin, unit): (Vec<f64>, _) =
            (sketch.origin.iter().map(|x| x.approximate()).collect(), 2f64.powi(sketch.exponent));
        if sketch.exponent.abs() < 200 && origin.iter().all(|x| x.abs() < 1e5 * unit) {
            return Self { origin, unit, note: None };
        }
        let note = format!(
            "Lengths are in units of 2^{}, from the mean of the fixed points.",
            sketch.exponent
        );
        Self { origin: vec![0.0; origin.len()], unit: 1.0, note: Some(note) }
    }

    /// The place in the picture. From three dimensions on it is an orthogonal projection, so
    /// that a ball is still drawn as a disc of its own radius.
    fn project(&self, point: &[Rough]) -> (f64, f64) {
        let at = |k: usize| point.get(k).map_or(0.0, |x| self.origin[k] + x.0 * self.unit);
        if point.len() < 3 {
            return (at(0), at(1));
        }
        let ((a, b), (c, d)) = (0.45f64.sin_cos(), 0.35f64.sin_cos());
        (b * at(0) - a * at(1), c * (a * at(0) + b * at(1)) + d * at(2))
    }
}

struct Painter<'a> {
    sketch: &'a Sketch,
    copies: &'a [Cylinder<Rough>],
    balls: &'a [Ball],
    /// If there is one, the only ball has its diameter, and is not drawn.
    region: Option<&'a Region>,
    coordinates: Coordinates,
}

/// Draws the set and the balls, with `notes` under the legend.
pub fn draw(scene: &Scene, balls: &[Ball], title: &str, notes: Vec<String>) -> String {
    let legend = [
        (Mark::Square(DARK), "pieces inside the ball"),
        (Mark::Line("black", "none"), "sphere"),
        (Mark::Square(MIDDLE), "pieces across the sphere"),
        (Mark::Dot, "centre"),
        (Mark::Square(LIGHT), "pieces outside"),
        (Mark::Diamond, "point of contact"),
    ];
    paint(scene, (balls, None), &legend, title, notes)
}

/// Draws the set with the best set for H on it, and a diameter of that.
pub fn draw_region(scene: &Scene, region: &Region, title: &str, notes: Vec<String>) -> String {
    let mut legend = vec![
        (Mark::Square(DARK), "pieces in the best set"),
        (Mark::Diamond, "ends of a diameter"),
        (Mark::Square(LIGHT), "pieces outside it"),
    ];
    if scene.sketch.space() == 1 {
        legend.push((Mark::Square(MIDDLE), "pieces at its ends"));
    }
    paint(scene, (&[region.ball()], Some(region)), &legend, title, notes)
}

fn paint(
    Scene { sketch, copies }: &Scene,
    (balls, region): (&[Ball], Option<&Region>),
    legend: &[(Mark, &str)],
    title: &str,
    mut notes: Vec<String>,
) -> String {
    let painter = Painter { sketch, copies, balls, region, coordinates: Coordinates::new(sketch) };
    notes.extend(painter.coordinates.note.clone());
    if copies.len() > 1 {
        notes.push("The set is in the dashed frame. Around it are the neighbours that its small copies have.".into());
    }
    if sketch.space() > 2 {
        notes.push(format!(
            "Orthogonal projection from R^{} to a plane. Inside and outside are judged before it.",
            sketch.space()
        ));
    }
    let (canvas, bottom) = if sketch.space() == 1 {
        painter.generations(title)
    } else {
        painter.plane(title, &mut notes)
    };
    canvas.finish(bottom, legend, &notes)
}

impl Painter<'_> {
    /// The colour of a cylinder. One that only touches a sphere from outside counts as across it.
    fn colour(&self, cylinder: &Cylinder<Rough>) -> &'static str {
        let against = |ball: &Ball| match self
            .sketch
            .range(&Cylinder::point(ball.centre.clone()), cylinder)
        {
            (_, far) if far < ball.radius * (1.0 - 1e-5) => DARK,
            (near, _) if near > ball.radius * (1.0 + 1e-5) => LIGHT,
            _ => MIDDLE,
        };
        let colours: Vec<_> = self.balls.iter().map(against).collect();
        [MIDDLE, DARK].into_iter().find(|colour| colours.contains(colour)).unwrap_or(LIGHT)
    }

    fn corners(&self, cylinder: &Cylinder<Rough>) -> Vec<(f64, f64)> {
        self.sketch
            .geometry
            .vertices
            .iter()
            .map(|corner| self.coordinates.project(&cylinder.map.apply(corner)))
            .collect()
    }

    /// Places that the picture has to show: the set if `whole`, and the balls.
    fn extremes(&self, whole: bool) -> Vec<(f64, f64)> {
        let shown = self.copies.iter().filter(|_| whole);
        let pieces =
            shown.flat_map(|copy| self.sketch.geometry.pieces.iter().map(|piece| copy.then(piece)));
        let pieces = pieces.flat_map(|piece| self.corners(&piece));
        let discs = self.balls.iter().take(if whole { usize::MAX } else { 1 }).flat_map(|ball| {
            let ((x, y), radius) =
                (self.coordinates.project(&ball.centre), ball.radius * self.coordinates.unit);
            [(x - radius, y - radius), (x + radius, y + radius)]
        });
        pieces.chain(discs).collect()
    }

    fn plane(&self, title: &str, notes: &mut Vec<String>) -> (Canvas, f64) {
        let small = self
            .balls
            .first()
            .is_some_and(|ball| ball.radius < 0.2 * self.sketch.geometry.radius.0);
        let mut canvas = Canvas::new((MARGIN + SIDE) * if small { 2.0 } else { 1.0 } + 40.0, title);
        self.view(&mut canvas, MARGIN, &self.extremes(true), 0.04);
        if small {
            self.view(&mut canvas, 2.0 * MARGIN + SIDE + 10.0, &self.extremes(false), 0.2);
            notes.push(format!(
                "Right: the {}, enlarged.",
                self.region.map_or("first ball", |_| "best set")
            ));
        }
        (canvas, TOP + SIDE)
    }

    /// A square panel that shows the given places.
    fn view(&self, canvas: &mut Canvas, left: f64, shown: &[(f64, f64)], room: f64) {
        let spans = [span(shown.iter().map(|p| p.0), room), span(shown.iter().map(|p| p.1), room)];
        let side = (spans[0].1 - spans[0].0).max(spans[1].1 - spans[1].0);
        let [across, up] = spans
            .map(|(low, high)| (low.midpoint(high) - side / 2.0, low.midpoint(high) + side / 2.0));
        let (x, y) = (Axis::plain(across, (left, left + SIDE)), Axis::plain(up, (TOP + SIDE, TOP)));
        let pixel = |(a, b): (f64, f64)| (x.at(a), y.at(b));
        let pixels_per_unit = SIDE / side * self.coordinates.unit;
        let labels = if self.sketch.space() == 2 {
            ["x", "y"]
        } else {
            ["first projected coordinate", "second projected coordinate"]
        };
        let is_visible = |cylinder: &Cylinder<Rough>| {
            let ((a, b), size) = (
                pixel(self.coordinates.project(&cylinder.map.shift)),
                self.size(cylinder) * pixels_per_unit,
            );
            (a - left - SIDE / 2.0).abs().max((b - TOP - SIDE / 2.0).abs()) < SIDE / 2.0 + size
        };
        let parts = self.parts(pixels_per_unit, is_visible);
        canvas.panel((&x, labels[0]), (&y, labels[1]), |canvas| {
            for colour in [LIGHT, DARK, MIDDLE] {
                let outlines = parts.iter().filter(|part| part.1 == colour).map(|part| outline(self.corners(&part.0).into_iter().map(pixel).collect()));
                let width = if colour == MIDDLE { 2.4 } else { 1.2 };
                canvas.raw(format!(
                    "<path d=\"{}\" fill=\"{colour}\" stroke=\"{colour}\" stroke-width=\"{width}\" stroke-linejoin=\"round\" stroke-linecap=\"round\"/>",
                    outlines.collect::<String>()
                ));
            }
            self.frame(canvas, self.corners(&self.copies[0]).into_iter().map(pixel).collect());
            if let Some(region) = self.region {
                let ends = region.ends.each_ref().map(|end| pixel(self.coordinates.project(end)));
                canvas.line(&ends, MIDDLE, "none");
                return ends.into_iter().for_each(|end| canvas.mark(Mark::Diamond, end));
            }
            for ball in self.balls {
                let ((a, b), radius) = (pixel(self.coordinates.project(&ball.centre)), ball.radius * pixels_per_unit);
                canvas.raw(format!("<circle cx=\"{a:.1}\" cy=\"{b:.1}\" r=\"{radius:.1}\" fill=\"none\" stroke=\"black\" stroke-width=\"1.2\"/>"));
            }
            for ball in self.balls {
                canvas.mark(Mark::Diamond, pixel(self.coordinates.project(&ball.contact)));
                canvas.mark(Mark::Dot, pixel(self.coordinates.project(&ball.centre)));
            }
        });
    }

    /// Marks the set itself among its neighbours, by the hull of some pixels.
    fn frame(&self, canvas: &mut Canvas, pixels: Vec<(f64, f64)>) {
        if self.copies.len() > 1 {
            let path = outline(pixels);
            canvas.raw(format!(
                "<path d=\"{path}\" fill=\"none\" stroke=\"black\" stroke-dasharray=\"5 4\"/>"
            ));
        }
    }

    fn size(&self, cylinder: &Cylinder<Rough>) -> f64 {
        cylinder.map.ratio.0 * self.sketch.geometry.radius.0
    }

    /// Cylinders of about a pixel, largest split first, each in the colour of a piece about it
    /// that is large enough to see.
    fn parts(
        &self,
        pixels_per_unit: f64,
        is_visible: impl Fn(&Cylinder<Rough>) -> bool,
    ) -> Vec<(Cylinder<Rough>, &'static str)> {
        let pieces = &self.sketch.geometry.pieces;
        let most = MOST_CORNERS / self.sketch.geometry.vertices.len().min(12);
        let coloured =
            |(part, is_in): &(Cylinder<_>, _)| (part.clone(), if *is_in { DARK } else { LIGHT });
        let first: Vec<_> = match self.region {
            Some(region) => region.parts.iter().map(coloured).collect(),
            None => self.copies.iter().map(|copy| (copy.clone(), MIDDLE)).collect(),
        };
        let mut queue: BinaryHeap<_> =
            first.iter().map(|(part, _)| part.map.ratio.0.to_bits()).zip(0..).collect();
        let mut parts = Vec::from_iter(first.into_iter().map(Some));
        while let Some((_, index)) =
            queue.pop().filter(|_| queue.len() + pieces.len() < most && parts.len() < 20 * most)
        {
            let Some((parent, colour)) =
                parts[index].take_if(|part| self.size(&part.0) * pixels_per_unit > 1.0)
            else {
                break;
            };
            for child in pieces.iter().map(|piece| parent.then(piece)).filter(&is_visible) {
                let colour = if colour == MIDDLE && self.size(&parent) * pixels_per_unit > 14.0 {
                    self.colour(&child)
                } else {
                    colour
                };
                queue.push((child.map.ratio.0.to_bits(), parts.len()));
                parts.push(Some((child, colour)));
            }
        }
        parts.into_iter().flatten().collect()
    }

    /// A set on the line, with one row for each generation.
    fn generations(&self, title: &str) -> (Canvas, f64) {
        let pieces = &self.sketch.geometry.pieces;
        let rows = ((12_000 / self.copies.len()).ilog(pieces.len()) as usize).min(7);
        let bottom = TOP + 36.0 * (rows + 2) as f64;
        let x = Axis::plain(
            span(self.extremes(true).iter().map(|p| p.0), 0.03),
            (MARGIN, MARGIN + SIDE + 140.0),
        );
        let y = Axis {
            values: (-0.95, rows as f64 + 0.95),
            pixels: (TOP, bottom),
            labels: Labels::Whole,
        };
        let mut canvas = Canvas::new(x.pixels.1 + 30.0, title);
        canvas.panel((&x, "x"), (&y, "generation"), |canvas| {
            let ends = self.corners(&self.copies[0]).into_iter().map(|corner| x.at(corner.0));
            self.frame(
                canvas,
                ends.flat_map(|end| [(end, y.at(-0.4)), (end, y.at(rows as f64 + 0.4))]).collect(),
            );
            let mut generation = self.copies.to_vec();
            for row in 0..=rows {
                for colour in [LIGHT, DARK, MIDDLE] {
                    let bar = |part: &Cylinder<Rough>| {
                        let (from, to) =
                            self.corners(part).iter().fold((f64::MAX, f64::MIN), |(a, b), p| {
                                (a.min(x.at(p.0)), b.max(x.at(p.0)))
                            });
                        format!("M{from:.1} {:.1}h{:.1}", y.at(row as f64), (to - from).max(1.0))
                    };
                    let bars: String = generation
                        .iter()
                        .filter(|part| self.colour(part) == colour)
                        .map(bar)
                        .collect();
                    canvas.raw(format!(
                        "<path d=\"{bars}\" stroke=\"{colour}\" stroke-width=\"16\"/>"
                    ));
                }
                if row < rows {
                    generation = generation
                        .iter()
                        .flat_map(|parent| pieces.iter().map(|piece| parent.then(piece)))
                        .collect();
                }
            }
            for (ball, k) in self.balls.iter().zip(0..) {
                let (centre, radius) =
                    (self.coordinates.project(&ball.centre).0, ball.radius * self.coordinates.unit);
                let ([from, to], height) = (
                    [centre - radius, centre + radius].map(|end| x.at(end)),
                    bottom - 10.0 - 7.0 * f64::from(k % 3),
                );
                canvas.line(
                    &[(from, TOP), (from, height), (to, height), (to, TOP)],
                    "black",
                    "none",
                );
                canvas
                    .mark(Mark::Diamond, (x.at(self.coordinates.project(&ball.contact).0), height));
                match self.region {
                    Some(_) => [from, to]
                        .into_iter()
                        .for_each(|end| canvas.mark(Mark::Diamond, (end, height))),
                    None => canvas.mark(Mark::Dot, (x.at(centre), height)),
                }
            }
        });
        (canvas, bottom)
    }
}

/// The path around the convex hull of some pixels, with at most twelve corners.
fn outline(mut points: Vec<(f64, f64)>) -> String {
    points.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut hull: Vec<(f64, f64)> = Vec::new();
    for _ in 0..2 {
        let start = hull.len();
        for &p in &points {
            while matches!(hull[start..], [.., a, b] if (b.0 - a.0) * (p.1 - a.1) <= (b.1 - a.1) * (p.0 - a.0))
            {
                hull.pop();
            }
            hull.push(p);
        }
        hull.pop();
        points.reverse();
    }
    let corners = hull
        .iter()
        .step_by(hull.len().div_ceil(12).max(1))
        .chain(points.iter().filter(|_| hull.is_empty()));
    format!("M{}z", corners.map(|(x, y)| format!("{x:.1} {y:.1}")).collect::<Vec<_>>().join(" "))
}
