//! The numbers that Coq's checkers start from.

use super::terms::list;
use crate::arithmetic::{Big, Decimal, Domain, Field as _, Interval, Number, linear};
use crate::certificate::{Ball, Gap, Proof};
use crate::check::Proved;
use crate::check::ground::frame::Frame;
use crate::error::{Result, refuse};
use crate::sketch::big;
use crate::system::{Letter, Map};
use rug::{Integer, ops::Pow};

pub const PRECISION: u32 = 512;
/// Hints are whole multiples of 10 to minus this power.
const PLACES: u32 = 30;
/// Floats can tell that the dimension is within this much.
const DIMENSION_ROOM: f64 = 1e-14;
/// The disc is this much larger than it must be, for the same reason.
const DISC_ROOM: f64 = 1.0 + 1e-9;
/// Discs show this share of the gap with little splitting.
const GAP_SHARE: f64 = 0.8;
/// The search resolves this share of the distance between the bounds, and at least this share of a radius.
const FINEST: (f64, f64) = (1e-3, 1e-4);
/// The centre of the ball is given by a cylinder of this ratio, or of this many letters.
const CENTRE: (f64, usize) = (1e-18, 2000);
/// Floats keep their digits for a set with a radius in this range, up to this many radii from the origin.
const PLACE: (std::ops::Range<f64>, f64) = (1e-6..1e6, 100.0);

/// The name and the value of a field of the hints.
pub type Field = (&'static str, String);

/// (upper − lower) / upper.
pub fn width(lower: &Decimal, upper: &Decimal) -> f64 {
    ((upper.value() - lower.value()) / upper.value()).to_f64()
}

/// The number in fixed point.
pub fn fixed(x: &Big) -> String {
    match in_units(x) {
        whole if whole < 0 => format!("({whole})"),
        whole => whole.to_string(),
    }
}

/// The number that `fixed` writes for x.
fn as_written(x: &Big) -> Big {
    Big::rational(&(in_units(x), Integer::from(10).pow(PLACES)).into(), PRECISION)
}

fn in_units(x: &Big) -> Integer {
    let scaled = x.mul(&Big::rational(&Integer::from(10).pow(PLACES).into(), PRECISION));
    scaled.lo().to_integer().unwrap_or_default()
}

/// A point of the line or the plane, in the plane.
pub fn pair(point: &[Big]) -> String {
    format!("({}, {})", fixed(&point[0]), point.get(1).map_or("0".into(), fixed))
}

fn rough_map(map: &Map, dimension: &[Big; 2]) -> Result<String> {
    let (exact, mut evaluator) = (map.similitude(), Domain::default().evaluator(PRECISION));
    let mut enclose = |numbers: &[Number]| -> Result<Vec<Big>> {
        numbers.iter().map(|x| evaluator.enclose(x)).collect()
    };
    let (cosine, sine, mirrored) = match &enclose(exact.orthogonal().entries())?[..] {
        [a, b, c, d] => (a.clone(), c.clone(), a.mul(d).below(&b.mul(c))),
        entries => (entries[0].clone(), Big::zero(), false),
    };
    let (ratio, shift) = (enclose(&[exact.ratio])?, pair(&enclose(&exact.shift)?));
    let [heavy, light] = dimension.each_ref().map(|s| fixed(&ratio[0].pow(s)));
    Ok(format!(
        "Checker.Rough {} {} {} {mirrored} {shift} {heavy} {light}",
        fixed(&ratio[0]),
        fixed(&cosine),
        fixed(&sine)
    ))
}

/// The word and the radius of an image of the ball that is narrower than `gap`. It has the same
/// inverse density, if the first map that shrinks it has the least ratio.
fn small_ball(frame: &Frame, ball: &Ball, gap: &Big) -> (Vec<Letter>, Big) {
    let ratio = |letter: &Letter| &frame.pieces[usize::from(*letter)].map.ratio;
    let mut letters = Vec::from_iter(0..frame.pieces.len() as Letter);
    letters.sort_by(|a, b| ratio(a).lo().total_cmp(ratio(b).lo()));
    let (mut word, mut radius) = (Vec::new(), ball.radius.enclose(PRECISION));
    while !radius.double().mul(&big(DISC_ROOM)).below(gap) {
        let letter = letters[if word.is_empty() { 0 } else { letters.len() - 1 }];
        radius = radius.mul(ratio(&letter));
        word.insert(0, letter);
    }
    (word, radius)
}

/// The word of the centre of the ball's image under `word`, and where the search gives up.
pub fn search(proved: &Proved, frame: &Frame, mut word: Vec<Letter>, ball: &Ball) -> [Field; 2] {
    let ratio = |letter: &Letter| frame.pieces[usize::from(*letter)].map.ratio.approximate();
    let mut size = 1.0;
    word.extend(ball.centre.letters().take(CENTRE.1).take_while(|letter| {
        size *= ratio(letter);
        size / ratio(letter) > CENTRE.0
    }));
    let contents = &proved.certificate().0;
    let finest = (FINEST.0 * width(&contents.lower, &contents.upper)).min(FINEST.1);
    [("ball_word", format!("{}%nat", list(word))), ("finest", fixed(&big(finest)))]
}

/// The frame, and the fields that all the checkers share.
pub fn system<'a>(proved: &'a Proved, proof: &Proof) -> Result<(Frame<'a>, Vec<Field>)> {
    let (contents, system) = (&proved.certificate().0, proved.system());
    let frame = Frame::new(system, Domain::default(), PRECISION, &proof.levels)?;
    let length = |v: &[Big]| linear::dot(v, v).sqrt_of_nonnegative();
    let needs =
        frame.pieces.iter().map(|x| length(&x.map.shift).div(&Big::one().sub(&x.map.ratio)));
    let disc = needs.fold(Big::zero(), |most, need| most.max(&need)).mul(&big(DISC_ROOM));
    let size = disc.approximate();
    if !PLACE.0.contains(&size) || length(&frame.origin).approximate() > PLACE.1 * size {
        refuse!(
            "Coq's checker does not cover a set that is so large, so small or so far from the origin"
        );
    }
    let dimension =
        [-DIMENSION_ROOM, DIMENSION_ROOM].map(|x| as_written(&frame.dimension.add(&big(x))));
    let maps =
        system.maps.iter().map(|map| rough_map(map, &dimension)).collect::<Result<Vec<_>>>()?;
    let [lower, upper, from, to] =
        [&contents.lower, &contents.upper, &proof.window.from, &proof.window.to]
            .map(|x| fixed(&x.enclose(PRECISION)));
    let fields = vec![
        ("rough_maps", format!("[\n    {}]", maps.join(";\n    "))),
        ("rough_lower", lower),
        ("rough_upper", upper),
        ("dimension_from", fixed(&dimension[0])),
        ("dimension_to", fixed(&dimension[1])),
        ("disc_centre", pair(&frame.origin)),
        ("disc_radius", fixed(&disc)),
        ("window_from", from),
        ("window_to", to),
    ];
    Ok((frame, fields))
}

/// A record of this module.
pub fn record(module: &str, fields: &[Field]) -> String {
    let fields = fields.iter().map(|(name, value)| format!("  {module}.{name} := {value}"));
    format!("{{|\n{}\n|}}%Z", Vec::from_iter(fields).join(";\n"))
}

/// The definition of the hints for P with a gap.
pub fn separated(proved: &Proved, proof: &Proof, gap: &Gap, ball: &Ball) -> Result<String> {
    let (frame, mut fields) = system(proved, proof)?;
    let gap = gap.bound.enclose(PRECISION).mul(&big(GAP_SHARE));
    let (word, radius) = small_ball(&frame, ball, &gap);
    fields.extend([("gap", fixed(&gap)), ("ball_radius", fixed(&radius))]);
    fields.extend(search(proved, &frame, word, ball));
    Ok(format!("Definition hints : Checker.hints := {}.", record("Checker", &fields)))
}
