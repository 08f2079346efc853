//! Pictures of a set: alone, with some balls, or with the best set for H.

pub mod attractor;
mod coordinates;
mod generations;
mod panel;
mod parts;
mod raster;
mod shading;

pub use coordinates::Coordinates;

use super::figure::Figure;
use super::region::Region;
use super::scene::{Ball, Scene};
use super::svg::{Canvas, MARGIN, MIDDLE, Mark};
use generations::Generations;
use panel::{Panel, SIDE};
use parts::{PAINTS, Place, paint_of};

/// The top edge of every panel.
const TOP: f64 = 42.0;
/// A ball is also shown enlarged if its radius is below this share of the set's.
const SMALL: f64 = 0.2;

struct Painter<'a> {
    scene: &'a Scene<'a>,
    balls: &'a [Ball],
    /// If there is one, the only ball has its diameter, and is not drawn.
    region: Option<&'a Region>,
    coordinates: Coordinates,
}

/// Draws the set and the balls, with `notes` under the legend.
pub fn draw(scene: &Scene, balls: &[Ball], title: &str, notes: Vec<String>) -> Figure {
    let legend = [
        (square(Place::Inside), "pieces inside the ball"),
        (Mark::Line("black", "none"), "sphere"),
        (square(Place::Across), "pieces across the sphere"),
        (Mark::Dot, "centre"),
        (square(Place::Outside), "pieces outside"),
        (Mark::Diamond, "point of contact"),
    ];
    let coordinates = Coordinates::new(scene.sketch);
    Painter { scene, balls, region: None, coordinates }.paint(legend.into(), title, notes)
}

/// Draws the set with the best set for H on it, and a diameter of that.
pub fn draw_region(scene: &Scene, region: &Region, title: &str, notes: Vec<String>) -> Figure {
    let mut legend = vec![
        (square(Place::Inside), "pieces in the best set"),
        (Mark::Diamond, "ends of a diameter"),
        (square(Place::Outside), "pieces outside it"),
    ];
    if scene.sketch.space() == 1 {
        legend.push((square(Place::Across), "pieces at its ends"));
    }
    let (balls, coordinates) = (&[region.ball()], Coordinates::new(scene.sketch));
    Painter { scene, balls, region: Some(region), coordinates }.paint(legend, title, notes)
}

fn square(place: Place) -> Mark {
    Mark::Square(PAINTS[paint_of(place, true)].colour)
}

impl Painter<'_> {
    fn paint(&self, mut legend: Vec<(Mark, &str)>, title: &str, mut notes: Vec<String>) -> Figure {
        let space = self.scene.sketch.space();
        notes.extend(self.coordinates.note.clone());
        if self.scene.copies.len() > 1 {
            let pale = PAINTS[paint_of(Place::Outside, false)].colour;
            legend.push((Mark::Square(pale), "neighbours, in pale colours"));
            notes.push("Around the set are the neighbours that its small copies have.".into());
        }
        if space > 2 {
            notes.push(format!(
                "Orthogonal projection from R^{space}. The pieces that are inside, in space, are drawn in front."
            ));
        }
        let (canvas, bottom) =
            if space == 1 { self.on_line(title) } else { self.in_plane(title, &mut notes) };
        canvas.finish(bottom, &legend, &notes)
    }

    /// The corners of a square about the ball, in the picture.
    fn about(&self, ball: &Ball) -> [(f64, f64); 2] {
        let (x, y) = self.coordinates.project(&ball.centre);
        let radius = ball.radius * self.coordinates.unit;
        [(x - radius, y - radius), (x + radius, y + radius)]
    }

    /// Places that the picture has to show. Neighbours are cut off, so that the set stays large.
    fn extremes(&self) -> Vec<(f64, f64)> {
        let balls = self.balls.iter().flat_map(|ball| self.about(ball));
        self.coordinates.extremes(self.scene.sketch).into_iter().chain(balls).collect()
    }

    /// The share of the picture that is left around those places.
    fn room(&self) -> f64 {
        if self.scene.copies.len() > 1 { 0.12 } else { 0.04 }
    }

    fn in_plane(&self, title: &str, notes: &mut Vec<String>) -> (Canvas, f64) {
        let sketch = self.scene.sketch;
        let small =
            self.balls.first().filter(|ball| ball.radius < SMALL * sketch.geometry.radius.0);
        let count = 1 + usize::from(small.is_some());
        let mut canvas = Canvas::new((MARGIN + SIDE) * count as f64 + 40.0, title);
        let panel =
            |left, shown: &[_], room| Panel::new(sketch, &self.coordinates, left, shown, room);
        self.fill(&mut canvas, &panel(MARGIN, &self.extremes(), self.room()), count);
        if let Some(ball) = small {
            self.fill(
                &mut canvas,
                &panel(2.0 * MARGIN + SIDE + 10.0, &self.about(ball), 0.2),
                count,
            );
            let what = self.region.map_or("first ball", |_| "best set");
            notes.push(format!("Right: the {what}, enlarged."));
        }
        (canvas, TOP + SIDE)
    }

    /// Draws one of `count` panels.
    fn fill(&self, canvas: &mut Canvas, panel: &Panel, count: usize) {
        let parts = match self.region {
            Some(region) => parts::of_region(region),
            None => parts::against_balls(self.scene, self.balls, panel),
        };
        panel.draw(canvas, (&parts, &PAINTS), count, |canvas| {
            if let Some(region) = self.region {
                let ends = region.ends.each_ref().map(|end| panel.pixel(end));
                canvas.line(&ends, MIDDLE, "none");
                return ends.into_iter().for_each(|end| canvas.mark(Mark::Diamond, end));
            }
            for ball in self.balls {
                let ((x, y), radius) = (panel.pixel(&ball.centre), ball.radius * panel.scale);
                canvas.raw(format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" fill=\"none\" stroke=\"black\" stroke-width=\"1.2\"/>"));
            }
            for ball in self.balls {
                canvas.mark(Mark::Diamond, panel.pixel(&ball.contact));
                canvas.mark(Mark::Dot, panel.pixel(&ball.centre));
            }
        });
    }

    fn on_line(&self, title: &str) -> (Canvas, f64) {
        let Scene { sketch, copies } = self.scene;
        let rows =
            Generations::new(sketch, &self.coordinates, copies, &self.extremes(), self.room());
        let colour = |part: &_, (copy, _)| {
            PAINTS[paint_of(Place::of(part, sketch, self.balls), copy == 0)].colour
        };
        let canvas = rows.draw(title, colour, |canvas| {
            for (ball, k) in self.balls.iter().zip(0..) {
                let at = |point| rows.x.at(self.coordinates.project(point).0);
                let [from, to] = self.about(ball).map(|end| rows.x.at(end.0));
                let height = rows.bottom() - 10.0 - 7.0 * f64::from(k % 3);
                canvas.line(
                    &[(from, TOP), (from, height), (to, height), (to, TOP)],
                    "black",
                    "none",
                );
                let marks = match self.region {
                    Some(_) => [(Mark::Diamond, from), (Mark::Diamond, to)],
                    None => [(Mark::Diamond, at(&ball.contact)), (Mark::Dot, at(&ball.centre))],
                };
                marks.into_iter().for_each(|(mark, x)| canvas.mark(mark, (x, height)));
            }
        });
        (canvas, rows.bottom())
    }
}
