//! Pictures of a set with its best ball.

use super::Source;
use super::estimate::{self, Levels};
use crate::arithmetic::{Decimal, Domain, linear};
use crate::check::Proved;
use crate::error::{Error, Result, refuse};
use crate::estimate::{Method, Selected, address};
use crate::report::picture;
use crate::report::scene::{Ball, Scene};
use crate::report::{nearest, paper_notation, profile, theorem};
use crate::search::{self, Options};
use crate::sketch::{Sketch, length};
use crate::system::System;
use serde_json::{Value, json};
use std::time::Duration;

/// A picture needs few digits, so its search does not get unlimited time.
const SEARCH_TIME: Duration = Duration::from_secs(30);
/// The digits to which its ball is found, if the pieces are apart, and if they touch or nearly.
const DIGITS: [u32; 2] = [6, 2];
const MOST_BALLS: usize = 12;

/// What a picture shows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Plot {
    /// The set, with the ball of the lower bound of P or of the upper bound of C.
    Ball,
    /// The inverse density against the radius, at the centre of that ball.
    Profile,
    /// The set, with the balls that the float algorithm selects at the last of these levels.
    Selected(Levels),
}

/// A drawing in floats. Only the bounds written under it are proved.
#[derive(Clone, Debug)]
pub struct Picture {
    svg: String,
    pub(crate) json: Value,
    stopped: Option<String>,
    warning: Option<String>,
}

impl Picture {
    /// The text of an SVG file.
    pub fn svg(&self) -> &str {
        &self.svg
    }

    /// The bytes of a PDF file. It needs the feature `pdf-png`.
    #[cfg(feature = "pdf-png")]
    pub fn to_pdf(&self) -> Result<Vec<u8>> {
        crate::report::convert::pdf(&self.svg)
    }

    /// The bytes of a PNG file. It needs the feature `pdf-png`.
    #[cfg(feature = "pdf-png")]
    pub fn to_png(&self) -> Result<Vec<u8>> {
        crate::report::convert::png(&self.svg)
    }

    /// Why the search for the ball stopped early, if it did.
    pub fn stopped(&self) -> Option<&str> {
        self.stopped.as_deref()
    }

    /// As [`Estimate::warning`](crate::Estimate::warning), for selected balls.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }
}

impl Source {
    /// Draws the set. Unless the options say otherwise, its ball is found to a few digits, within
    /// half a minute.
    ///
    /// ```
    /// use packcert::{Options, Plot, Source};
    ///
    /// let picture = Source::read("gasket:r=1/4")?.plot(&Plot::Ball, &Options::default())?;
    /// assert!(picture.svg().contains("Proved: 4.1368"));
    /// # Ok::<(), packcert::Error>(())
    /// ```
    pub fn plot(&self, plot: &Plot, options: &Options) -> Result<Picture> {
        draw(&self.system()?, None, self.title(), plot, options).map_err(|e| self.place(e))
    }
}

impl Proved {
    /// Draws the set with the ball of this certificate, which must not be for a range. The options
    /// count only for [`Plot::Selected`].
    pub fn plot(&self, plot: &Plot, options: &Options) -> Result<Picture> {
        if self.certificate().0.range.is_some() {
            refuse!("a certificate is plotted only for one fixed system, and not for a range");
        }
        draw(self.system(), Some(self), self.quantity().title(), plot, options)
    }
}

/// Searches for the ball unless it is `proved`. The title is for a system with no label.
pub fn draw(
    system: &System,
    proved: Option<&Proved>,
    title: &str,
    plot: &Plot,
    options: &Options,
) -> Result<Picture> {
    let sketch = Sketch::new(system, &Domain::default())?;
    let title = system.description.name.as_deref().unwrap_or(title);
    let as_profile = matches!(plot, Plot::Profile);
    match (plot, proved) {
        (Plot::Selected(levels), _) => selected(system, &sketch, levels, title, options),
        (_, Some(proved)) => certified(proved, &sketch, as_profile, title),
        (_, None) => {
            let digits =
                options.digits.or_else(|| Some(DIGITS[usize::from(search::touches(system))]));
            let time_limit = options.time_limit.or(Some(SEARCH_TIME));
            let made = search::certify(system, &Options { digits, time_limit, ..options.clone() })?;
            let picture = certified(&made.proved, &sketch, as_profile, title)?;
            Ok(Picture { stopped: made.stopped, ..picture })
        }
    }
}

/// The balls of the float algorithm.
fn selected(
    system: &System,
    sketch: &Sketch,
    levels: &Levels,
    title: &str,
    options: &Options,
) -> Result<Picture> {
    let (quantity, level) = (options.quantity, levels.last as usize);
    let (estimator, _, warning) = estimate::estimator(system, sketch, levels, options)?;
    let found = estimator.level(level, Method::Pruned)?;
    let Some(first) = found.first() else {
        refuse!("level {level} has no admissible pair, so there is no ball to draw")
    };
    let ball = |ball: &Selected| Ball {
        centre: sketch.point(&address(&ball.centre)),
        radius: ball.radius,
        contact: sketch.point(&address(&ball.contact)),
    };
    let balls: Vec<Ball> = found.iter().take(MOST_BALLS).map(ball).collect();
    let (value, radius) = estimate::figures(sketch, first, 7);
    let notes = vec![
        format!(
            "Level {level} of the float algorithm: {} of {} selected balls, radius {radius}.",
            balls.len(),
            found.len()
        ),
        format!("The estimate {value} of {} bounds nothing.", quantity.symbol()),
    ];
    Ok(Picture {
        svg: picture::draw(&Scene::alone(sketch), &balls, title, notes),
        stopped: None,
        warning,
        json: json!({ "quantity": quantity.name(), "level": level, "value": value, "radius": radius, "ties": found.len() }),
    })
}

/// The ball of a certificate.
fn certified(proved: &Proved, sketch: &Sketch, as_profile: bool, title: &str) -> Result<Picture> {
    let contents = &proved.certificate().0;
    let lacking = || Error::input("the certificate has no single ball");
    let proof = contents.proof.as_ref().ok_or_else(lacking)?;
    let in_sketch = |length: &Decimal| sketch.to_sketch(&length.enclose(64));
    let (scene, quantity) = (Scene::of(sketch, proved.system(), proof)?, proved.quantity());
    let (address, ball) = match (&proof.ball, &proof.exact) {
        (Some(ball), _) => {
            (&ball.centre, Ball::new(&scene, sketch.point(&ball.centre), in_sketch(&ball.radius)))
        }
        (_, Some(ball)) => {
            let (centre, contact) =
                (sketch.point(&ball.centre), sketch.point(&ball.touches[0].point));
            (
                &ball.centre,
                Ball { radius: length(&linear::sub(&centre, &contact)), centre, contact },
            )
        }
        _ => return Err(lacking()),
    };
    let digits = contents.lower.length().min(14);
    let (lower, upper) = (
        Decimal::below(&contents.lower.enclose(256), digits + 1)?,
        Decimal::above(&contents.upper.enclose(256), digits + 1)?,
    );
    let (lower, upper) = if digits == 14 {
        (lower, upper)
    } else {
        (contents.lower.clone(), contents.upper.clone())
    };
    let centre = Some(paper_notation(address, proved.system().maps.len()))
        .filter(|centre| centre.len() < 40);
    let notes = vec![
        format!(
            "Proved: {lower} ≤ {} ≤ {upper}, in dimension s ≈ {:.6}.",
            quantity.symbol(),
            sketch.dimension
        ),
        format!(
            "Ball of the {} bound: radius {}{}.",
            quantity.choose("lower", "upper"),
            nearest(&sketch.to_true(ball.radius), 7),
            centre.map(|centre| format!(", centre {centre}")).unwrap_or_default()
        ),
    ];
    let svg = if as_profile {
        let window = (in_sketch(&proof.window.from), in_sketch(&proof.window.to));
        profile::draw(
            &scene,
            &ball,
            window,
            (quantity, lower.as_str(), upper.as_str()),
            title,
            notes,
        )
    } else {
        picture::draw(&scene, &[ball], title, notes)
    };
    Ok(Picture { svg, json: theorem::json(proved, None), stopped: None, warning: None })
}
