//! Pictures of a set: alone, with its best ball, or with its best set.

use super::Source;
use super::estimate::{self, Levels};
use crate::arithmetic::{Decimal, Domain, Field, linear};
use crate::certificate::{Quantity, Sphere};
use crate::check::{Direction, Proved};
use crate::draw::profile;
use crate::draw::region::Region;
use crate::draw::scene::{Ball, Scene};
use crate::draw::{figure::Figure, picture};
use crate::error::{Error, Result, refuse};
use crate::estimate::{Method, Selected, address};
use crate::report::example::Attained;
use crate::report::{
    closed_form, latex::outward, nearest, theorem, typeset_notation, unit_diameter,
};
use crate::search::{self, Options};
use crate::sketch::Purpose;
use crate::sketch::{Rough, Sketch, length};
use crate::system::System;
use serde_json::{Value, json};
use std::time::Duration;

/// A picture needs few digits, so its search does not get unlimited time.
const SEARCH_TIME: Duration = Duration::from_secs(30);
/// The digits of that search, where digits are cheap and where they are dear.
const DIGITS: [u32; 2] = [6, 2];
const MOST_BALLS: usize = 12;
/// A caption has room for bounds of this many digits.
const CAPTION_DIGITS: u32 = 15;

/// What a picture shows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Plot {
    /// The set, with the ball of the lower bound of P, the ball of the upper bound of C or S, or the set
    /// of the upper bound of H.
    Ball,
    /// The inverse density against the radius, at the centre of that ball. H has none.
    Profile,
    /// The set, with the balls that the float algorithm selects at the last of these levels.
    Selected(Levels),
    /// The set alone, with a colour for each piece. It takes no search, and the pieces may overlap.
    Attractor,
}

/// A drawing in floats. Only the bounds written under it are proved.
#[derive(Clone, Debug)]
pub struct Picture {
    figure: Figure,
    is_bare: bool,
    svg: String,
    /// What the caption states, for a picture of one set.
    proved: Option<Proved>,
    /// The width of a PNG in pixels, if one is asked for.
    pub(super) png_width: Option<u32>,
    pub(crate) json: Value,
    stopped: Option<String>,
    warning: Option<String>,
}

impl Picture {
    pub(super) fn new(figure: Figure, json: Value) -> Self {
        let (svg, is_bare) = (figure.svg(false), false);
        Self {
            figure,
            is_bare,
            svg,
            proved: None,
            png_width: None,
            json,
            stopped: None,
            warning: None,
        }
    }

    /// The same with no title, legend or caption.
    pub fn bare(self) -> Self {
        Self { svg: self.figure.svg(true), is_bare: true, ..self }
    }

    /// Adds to the caption the bounds for the set scaled to diameter 1. The drawing keeps its scale.
    pub fn unit_diameter(mut self) -> Result<Self> {
        let Some(proved) = self.proved.take() else {
            refuse!("--unit-diameter: it needs a picture with the bounds of one system");
        };
        let unit = proved.unit_diameter()?;
        let bounds =
            between(unit.lower(), &format!("{}/|E|^s", proved.quantity().symbol()), unit.upper());
        self.figure.notes.insert(1, format!("At diameter 1: {bounds}."));
        unit_diameter::add_json(&unit, &mut self.json);
        Ok(Self { svg: self.figure.svg(self.is_bare), ..self })
    }

    /// Makes a PNG this many pixels wide, in the place of three to each of the SVG's.
    pub fn png_width(self, pixels: u32) -> Self {
        Self { png_width: Some(pixels), ..self }
    }

    /// The text of an SVG file.
    pub fn svg(&self) -> &str {
        &self.svg
    }

    /// The bytes of a PDF file. It needs the feature `pdf-png`.
    #[cfg(feature = "pdf-png")]
    pub fn to_pdf(&self) -> Result<Vec<u8>> {
        crate::draw::convert::pdf(&self.svg)
    }

    /// The bytes of a PNG file. It needs the feature `pdf-png`.
    #[cfg(feature = "pdf-png")]
    pub fn to_png(&self) -> Result<Vec<u8>> {
        crate::draw::convert::png(&self.svg, self.png_width)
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
    ///
    /// let picture = Source::read("koch")?.plot(&Plot::Attractor, &Options::default())?;
    /// assert!(picture.svg().contains("f₄(E)"));
    /// # Ok::<(), packcert::Error>(())
    /// ```
    pub fn plot(&self, plot: &Plot, options: &Options) -> Result<Picture> {
        draw(&self.system()?, None, self.title(), plot, options).map_err(|e| self.place(e))
    }
}

impl Proved {
    /// Draws the set with the ball of this certificate, or the band of one for a range. The options
    /// count only for [`Plot::Selected`].
    pub fn plot(&self, plot: &Plot, options: &Options) -> Result<Picture> {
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
    if let Some(proved) = proved.filter(|proved| proved.certificate().0.proof.is_none()) {
        if !matches!(plot, Plot::Ball) {
            refuse!(
                "a certificate for a range is drawn only as its band; for the set, choose a value with --set"
            );
        }
        return super::band::draw(proved, title)
            .map(|figure| Picture::new(figure, json!({ "shows": "band" })));
    }
    let purpose = if matches!(plot, Plot::Attractor) { Purpose::Picture } else { Purpose::Search };
    let sketch = Sketch::made_for(purpose, system, &Domain::default())?;
    let title = system.description.name.as_deref().unwrap_or(title);
    let as_profile = matches!(plot, Plot::Profile);
    match (plot, proved) {
        (Plot::Attractor, _) => {
            let json = json!({ "system": system.description });
            Ok(Picture::new(picture::attractor::draw(&sketch, title), json))
        }
        (Plot::Selected(levels), _) => selected(system, &sketch, levels, title, options),
        (_, Some(proved)) => certified(proved, &sketch, as_profile, title),
        (_, None) => {
            let is_dear = match options.quantity {
                Quantity::Packing | Quantity::Centred => search::touches(system),
                Quantity::Hausdorff | Quantity::Spherical if as_profile => return Err(no_profile()),
                Quantity::Hausdorff | Quantity::Spherical => sketch.dimension > 0.99,
            };
            let digits = options.digits.or(Some(DIGITS[usize::from(is_dear)]));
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
    let figure = picture::draw(&Scene::alone(sketch), &balls, title, notes);
    let json = json!({ "quantity": quantity.name(), "level": level, "value": value, "radius": radius, "ties": found.len() });
    Ok(Picture { warning, ..Picture::new(figure, json) })
}

fn no_profile() -> Error {
    Error::input(
        "a profile follows the balls about one point of the set, and the best set for H is no ball, nor is that for S centred in the set",
    )
}

fn between(lower: &str, middle: &str, upper: &str) -> String {
    let lower = outward(lower, Decimal::below, CAPTION_DIGITS);
    format!("{lower} ≤ {middle} ≤ {}", outward(upper, Decimal::above, CAPTION_DIGITS))
}

/// The exact value if it is a fraction, and else the bounds.
fn statement(proved: &Proved) -> String {
    let symbol = proved.quantity().symbol();
    match closed_form::as_fraction(proved) {
        Some(fraction) => format!("{symbol} = {fraction}"),
        None => between(proved.lower(), symbol, proved.upper()),
    }
}

/// The ball or the set of a certificate.
fn certified(proved: &Proved, sketch: &Sketch, as_profile: bool, title: &str) -> Result<Picture> {
    let contents = &proved.certificate().0;
    let lacking = || Error::input("the certificate has no single ball");
    let proof = contents.proof.as_ref().ok_or_else(lacking)?;
    let in_sketch = |length: &Decimal| sketch.to_sketch(&length.enclose(64));
    let (scene, quantity) = (Scene::of(sketch, proved.system(), proof)?, proved.quantity());
    let (lower, upper) = (&contents.lower, &contents.upper);
    let mut notes =
        vec![format!("Proved: {}, in dimension s ≈ {:.6}.", statement(proved), sketch.dimension)];
    let picture = |figure| Picture {
        proved: Some(proved.clone()),
        ..Picture::new(figure, theorem::json(proved, None))
    };
    if let Some(Sphere { centre, radius, .. }) = &proof.sphere {
        if as_profile {
            return Err(no_profile());
        }
        let place =
            |(x, origin): (&Decimal, _)| sketch.to_sketch(&x.enclose(proof.precision).sub(origin));
        let centre = centre.iter().zip(&sketch.origin).map(place).map(Rough).collect();
        let ball = Ball::new(&scene, centre, in_sketch(radius));
        notes.push(format!("Ball of the upper bound: radius {}.", nearest(&radius.enclose(64), 7)));
        return Ok(picture(picture::draw(&scene, &[ball], title, notes)));
    }
    let attained = Attained::of(proved);
    let exact_set = attained.as_ref().filter(|x| x.is_set).map(Attained::as_set).transpose()?;
    let set = proof.set.as_ref().or(exact_set.as_ref());
    let (address, ball) = match (&proof.ball, &proof.exact, set, &attained) {
        (.., None, Some(attained)) => {
            let (centre, radius) = (&attained.figure.from, in_sketch(&attained.length(17)?));
            (centre, Ball::new(&scene, sketch.point(centre), radius))
        }
        (Some(ball), ..) => {
            (&ball.centre, Ball::new(&scene, sketch.point(&ball.centre), in_sketch(&ball.radius)))
        }
        (_, Some(ball), ..) => {
            let [centre, contact] = [&ball.centre, &ball.touches[0].point].map(|x| sketch.point(x));
            let radius = length(&linear::sub(&centre, &contact));
            (&ball.centre, Ball { radius, centre, contact })
        }
        (.., Some(_), _) if as_profile => return Err(no_profile()),
        (.., Some(set), _) => {
            let diameter = Decimal::above(&set.diameter.enclose(64), 7)?;
            notes.push(format!("Set of the upper bound: diameter at most {diameter}."));
            let region = Region::new(&scene, set)?;
            return Ok(picture(picture::draw_region(&scene, &region, title, notes)));
        }
        _ => return Err(lacking()),
    };
    let direction = Direction::of(quantity);
    let centre = Some(typeset_notation(address, proved.system().maps.len()))
        .filter(|centre| centre.chars().count() < 34);
    notes.push(format!(
        "Ball of the {} bound: radius {}{}.",
        direction.choose("lower", "upper"),
        nearest(&sketch.to_true(ball.radius), 7),
        centre.map(|centre| format!(", centre {centre}")).unwrap_or_default()
    ));
    Ok(picture(if as_profile {
        // The ball of a proof by chords need not be in the window.
        let (from, to) = (in_sketch(&proof.window.from), in_sketch(&proof.window.to));
        let window = (from.min(ball.radius), to.max(ball.radius));
        let bounds = (direction, lower.as_str(), upper.as_str());
        profile::draw(&scene, &ball, window, bounds, title, notes)
    } else {
        picture::draw(&scene, &[ball], title, notes)
    }))
}
