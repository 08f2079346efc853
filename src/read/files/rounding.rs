//! A proposal for the exact system that rounded decimals stand for. Nothing proves it.

use super::matrix::Linear;
use crate::arithmetic::Decimal;
use crate::read::draft::{Draft, DraftMap};
use crate::read::formula::simple::{self, Kind};
use crate::system::{Expression, MapDescription};

/// A decimal with fewer places than this is taken to be meant as it stands.
const LEAST_PLACES: i32 = 2;
/// One with this many is taken to be rounded, and is reported if it is not recognised.
const ROUNDED_PLACES: i32 = 3;
/// Digits past this many may be the noise of a float, and are not looked at.
const MOST_PLACES: i32 = 14;
/// One with more places than this is no rounded value.
const LONGEST: i32 = 60;
/// A decimal with a denominator up to this, such as 0.35 or 0.125, is simple already.
/// It is taken as it stands, unless other numbers of the file are found to be rounded.
const PLAIN_DENOMINATOR: u32 = 40;

pub struct Change {
    pub place: String,
    pub from: String,
    pub to: String,
}

pub struct Proposal {
    pub draft: Draft,
    pub changes: Vec<Change>,
    /// The place and the text of each decimal that looks rounded, and is left as it is.
    pub unrecognised: Vec<(String, String)>,
    /// Whether a decimal that is not simple is among those.
    has_long_decimals: bool,
}

/// Whether another system, in which every value is simple, lies within the rounding of this one.
pub fn is_rounded(draft: &Draft) -> bool {
    draft.require_within_limits().is_ok() && {
        let Proposal { draft, changes, has_long_decimals, .. } = propose(draft);
        !changes.is_empty() && !has_long_decimals && draft.system().is_ok()
    }
}

pub fn propose(draft: &Draft) -> Proposal {
    let places = draft.expressions().filter_map(Written::of).map(|x| x.places).max().unwrap_or(0);
    let pass = |present: Vec<Kind>, doubts_plain: bool| {
        let least_places = places.min(ROUNDED_PLACES);
        let mut guesser = Guesser { least_places, present, doubts_plain, ..Guesser::default() };
        (guesser.draft(draft), guesser)
    };
    // The first pass finds whether the file is rounded, and which irrationals its figure has. The
    // second looks harder for those, also behind simple decimals such as 0.225.
    let (_, first) = pass(Vec::new(), false);
    let (draft, Guesser { changes, unrecognised, has_long_decimals, .. }) =
        pass(first.found, !first.changes.is_empty());
    Proposal { draft, changes, unrecognised, has_long_decimals }
}

/// A decimal as it is written.
struct Written {
    value: f64,
    places: i32,
    is_plain: bool,
}

impl Written {
    fn of(x: &Expression) -> Option<Self> {
        let (is_negative, Expression::Literal(text)) = x.clone().without_sign() else {
            return None;
        };
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
        let fraction = mantissa.split_once('.').map_or(0, |(_, digits)| digits.len());
        let places = i32::try_from(fraction).ok()? - exponent.parse::<i32>().ok()?;
        let size: f64 = text.parse().ok().filter(|_| places <= LONGEST)?;
        let is_plain = places < LEAST_PLACES
            || *Decimal::parse(&text).ok()?.value().denom() <= PLAIN_DENOMINATOR;
        Some(Self { value: if is_negative { -size } else { size }, places, is_plain })
    }

    fn looks_rounded(&self) -> bool {
        !self.is_plain && self.places >= ROUNDED_PLACES
    }

    /// The numbers that give it when they are rounded or cut off to this many places.
    fn window(&self, places: i32) -> (f64, f64) {
        let (unit, size) = (unit(places), self.value.abs());
        let (low, high) = match places {
            MOST_PLACES.. => (size - unit * size.max(1.0), size + unit * size.max(1.0)),
            // The next decimal up is not cut off to this one.
            _ => (size - unit / 2.0, size + unit * (1.0 - 1e-3)),
        };
        if self.value < 0.0 { (-high, -low) } else { (low, high) }
    }
}

fn unit(places: i32) -> f64 {
    10f64.powi(-places.min(MOST_PLACES))
}

#[derive(Default)]
struct Guesser {
    /// The places that a shorter decimal is taken to have: among longer ones, `.33` means `.330`.
    least_places: i32,
    /// Whether simple decimals may be rounded too.
    doubts_plain: bool,
    has_long_decimals: bool,
    present: Vec<Kind>,
    found: Vec<Kind>,
    changes: Vec<Change>,
    unrecognised: Vec<(String, String)>,
}

impl Guesser {
    fn draft(&mut self, given: &Draft) -> Draft {
        let mut draft = given.clone();
        for (name, value) in &mut draft.parameters {
            self.number(&format!("parameter {name}"), value);
        }
        for (map, number) in draft.maps.iter_mut().zip(1..) {
            let place = format!("map {number}");
            match map {
                DraftMap::Turning(map) => self.turning(&place, map),
                DraftMap::Linear(linear) => {
                    let polar = self.polar(&place, linear);
                    if polar.is_none() {
                        self.numbers(&format!("{place}, matrix"), linear.rows.iter_mut().flatten());
                    }
                    let key = if linear.is_fixed { "fixed_point" } else { "shift" };
                    self.numbers(&format!("{place}, {key}"), &mut linear.point);
                    if let Some(polar) = polar {
                        let point = |is_given: bool| is_given.then(|| linear.point.clone());
                        let (shift, fixed_point) =
                            (point(!linear.is_fixed), point(linear.is_fixed));
                        *map = DraftMap::Turning(MapDescription { shift, fixed_point, ..polar });
                    }
                }
            }
        }
        draft
    }

    fn turning(&mut self, place: &str, map: &mut MapDescription) {
        self.number(&format!("{place}, ratio"), &mut map.ratio);
        if let Some(radians) = &mut map.radians {
            self.radians(&format!("{place}, radians"), radians);
        }
        self.numbers(&format!("{place}, degrees"), &mut map.degrees);
        self.numbers(&format!("{place}, axis"), map.axis.iter_mut().flatten());
        self.numbers(&format!("{place}, mirrors"), map.mirrors.iter_mut().flatten());
        self.numbers(&format!("{place}, shift"), map.shift.iter_mut().flatten());
        self.numbers(&format!("{place}, fixed_point"), map.fixed_point.iter_mut().flatten());
    }

    fn numbers<'a>(&mut self, place: &str, all: impl IntoIterator<Item = &'a mut Expression>) {
        all.into_iter().for_each(|x| self.number(place, x));
    }

    fn number(&mut self, place: &str, x: &mut Expression) {
        let is_suspect = |x: &Written| {
            !x.is_plain || self.doubts_plain && x.places >= LEAST_PLACES && x.value != 0.0
        };
        let Some(written) = Written::of(x).filter(is_suspect) else { return };
        let places = written.places.max(self.least_places);
        let (low, high) = Written { value: written.value.abs(), ..written }.window(places);
        // A float leaves 6.123233995736766e-17 for the cosine of a right angle.
        let is_noise = low < 0.0 && x.to_string().len() > MOST_PLACES as usize;
        let exact = match is_noise {
            true => Some(Expression::integer(0)),
            false => self.simplest((low, high), places).map(|size| match written.value < 0.0 {
                true => size.negated(),
                false => size,
            }),
        };
        self.record(place, x, &written, exact);
    }

    fn radians(&mut self, place: &str, x: &mut Expression) {
        let Some(written) = Written::of(x).filter(Written::looks_rounded) else { return };
        let ((low, high), degrees) =
            (written.window(written.places), written.value.to_degrees().round());
        let fits = degrees != 0.0 && (low..=high).contains(&degrees.to_radians());
        let exact = fits.then(|| format!("{degrees}*pi/180").parse().ok()).flatten();
        self.record(place, x, &written, exact);
    }

    fn record(
        &mut self,
        place: &str,
        x: &mut Expression,
        written: &Written,
        exact: Option<Expression>,
    ) {
        match exact {
            Some(exact) if exact.rational().ok() == x.rational().ok() => {}
            Some(exact) => {
                self.change(place, x.to_string(), exact.to_string());
                *x = exact;
            }
            None if written.places >= ROUNDED_PLACES => {
                self.has_long_decimals |= !written.is_plain;
                self.unrecognised.push((place.into(), x.to_string()));
                self.unrecognised.dedup();
            }
            None => {}
        }
    }

    fn change(&mut self, place: &str, from: String, to: String) {
        if !self.changes.last().is_some_and(|last| last.place == place && last.from == from) {
            self.changes.push(Change { place: place.into(), from, to });
        }
    }

    fn simplest(&mut self, window: (f64, f64), places: i32) -> Option<Expression> {
        let simple = simple::between(window, unit(places), &self.present)?;
        self.note(simple.kind);
        Some(simple.expression)
    }

    fn note(&mut self, kind: Kind) {
        if kind != Kind::Other && !self.found.contains(&kind) {
            self.found.push(kind);
        }
    }

    /// A simple ratio and a whole number of degrees that round to a matrix of the plane.
    fn polar(&mut self, place: &str, map: &Linear) -> Option<MapDescription> {
        let is_planar = map.point.len() == 2 && map.rows.iter().map(Vec::len).eq([2, 2]);
        let entries = map.rows.iter().flatten().map(Written::of).collect::<Option<Vec<_>>>();
        let entries = entries.filter(|all| is_planar && all.iter().any(Written::looks_rounded))?;
        let places = entries.iter().map(|x| x.places).max()?;
        let [a, b, c, d] = [0, 1, 2, 3].map(|k| entries[k].value);
        let degrees = c.atan2(a).to_degrees().round() as i32;
        // Quarter turns are recognised entry by entry.
        if degrees % 90 == 0 {
            return None;
        }
        let ((sin, cos), reflect) = (f64::from(degrees).to_radians().sin_cos(), a * d < b * c);
        let turn = if reflect { [cos, sin, sin, -cos] } else { [cos, -sin, sin, cos] };
        let window = entries.iter().zip(turn).fold((0.0, 1.0), |(least, most), (entry, factor)| {
            let (low, high) = entry.window(places);
            let (low, high) = (low / factor, high / factor);
            (low.min(high).max(least), low.max(high).min(most))
        });
        let ratio = self.simplest(window, places)?;
        let kinds = [(45, Kind::Square), (30, Kind::Triangle), (18, Kind::Pentagon)];
        kinds
            .into_iter()
            .filter(|(step, _)| degrees % step == 0)
            .for_each(|(_, kind)| self.note(kind));
        let from = Vec::from_iter(map.rows.iter().flatten().map(Expression::to_string)).join(" ");
        let to = format!(
            "ratio {ratio}, {}rotate {degrees} degrees",
            if reflect { "reflect, " } else { "" }
        );
        self.change(&format!("{place}, matrix"), from, to);
        let degrees = Some(Expression::integer(degrees));
        Some(MapDescription { reflect, degrees, ..MapDescription::with_ratio(ratio) })
    }
}
