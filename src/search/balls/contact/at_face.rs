//! Proposing contact with a face, in floats.

use crate::arithmetic::{Decimal, linear};
use crate::certificate::{Exact, Face, Faces, Slab};
use crate::sketch::{Rough, Sketch};
use crate::system::{Address, Letter, Word};

const TOLERANCE: f64 = 1e-9;
/// Faces are looked for between this many of the maps.
const MOST_MAPS: usize = 64;
/// Two addresses that agree in this many letters are taken to agree for ever.
const COMPARED: usize = 64;
/// The excess is this many times what the cell needs, plus this share of the squared radius. Over
/// a range of ratios, the generous choice leaves room for the contact to move.
const EXCESSES: [(f64, f64); 2] = [(1.5, 0.05), (1.05, 1e-6)];
/// The slabs go this much farther than one period, for the same reason.
const OVERRUN: f64 = 1.3;
/// Slabs are tried with up to this many letters of each kind.
const MOST_LETTERS: u32 = 40;

/// The letters whose fixed points are lowest along v.
fn lowest(sketch: &Sketch, v: &[Rough]) -> Word {
    let height = |letter: Letter| linear::dot(v, &sketch.fixed_points[usize::from(letter)]).0;
    let least = sketch.letters().map(height).fold(f64::MAX, f64::min);
    let tolerance = TOLERANCE * crate::sketch::length(v);
    Word(sketch.letters().filter(|&letter| height(letter) < least + tolerance).collect())
}

fn is_enough(sketch: &Sketch, letters: &Word) -> bool {
    (sketch.least_ratio * sketch.levels.len() as f64).powi(2) < letters.len() as f64 + TOLERANCE
}

/// Whether the maps are homotheties of one ratio, and some piece turns a large face to another.
pub fn may_apply(sketch: &Sketch) -> bool {
    let is_plain = sketch.geometry.pieces.iter().all(|piece| {
        piece.map.turn.is_none() && piece.map.ratio.0 < sketch.least_ratio * (1.0 + TOLERANCE)
    });
    let points = &sketch.fixed_points[..sketch.levels.len().min(MOST_MAPS)];
    let mut steps = points.iter().flat_map(|p| points.iter().map(|q| linear::sub(p, q)));
    is_plain && steps.any(|v| is_enough(sketch, &lowest(sketch, &v)))
}

/// Rules for the cell with these centres and this largest radius, which holds this ball.
pub fn propose(sketch: &Sketch, word: &Word, radius: f64, ball: &Exact) -> Vec<Faces> {
    let (mut faces, mut shifts) = (Vec::<Face>::new(), Vec::new());
    for touch in &ball.touches {
        let taken = ball.inside.iter().chain(faces.iter().map(|face| &face.cylinder));
        let Some(cylinder) = translate(word, &ball.centre, &touch.point, &Vec::from_iter(taken))
        else {
            continue;
        };
        let [from, to] = [&word[..cylinder.len()], &cylinder].map(|x| sketch.cylinder(x).map.shift);
        let v = linear::sub(&to, &from);
        let letters = lowest(sketch, &v);
        if is_enough(sketch, &letters) {
            faces.push(Face { cylinder, letters });
            shifts.push(v);
        }
    }
    let Some(v) = shifts.first() else { return Vec::new() };
    let (steps, squared) = (staircase(sketch, &faces[0], v), linear::dot(v, v).0);
    let rule = |(factor, share): (f64, f64)| {
        let excess = factor * (radius * radius - squared).max(0.0) + share * squared;
        let end = excess * sketch.least_ratio.powi(2) / OVERRUN;
        let from = steps.iter().position(|step| step.0 < excess)?;
        let to = steps.iter().position(|step| step.0 < end)?;
        let excess = Decimal::above(&sketch.to_true(excess).scaled(sketch.exponent), 3).ok()?;
        let slabs = steps[from..=to].iter().map(|step| step.1).collect();
        Some(Faces { faces: faces.clone(), excess, slabs })
    };
    EXCESSES.into_iter().filter_map(rule).collect()
}

/// The largest cylinder in which the point has the place that the centre has in one of its own,
/// and which meets none that is taken.
fn translate(word: &Word, centre: &Address, point: &Address, taken: &[&Word]) -> Option<Word> {
    let tail =
        |address: &Address, from| Vec::from_iter(address.letters().skip(from).take(COMPARED));
    let lengths = (1..=word.len()).filter(|&length| tail(centre, length) == tail(point, length));
    lengths
        .map(|length| Word(point.letters().take(length).collect()))
        .find(|cylinder| taken.iter().all(|x| !x.starts_with(cylinder) && !cylinder.starts_with(x)))
}

/// The slabs that have more mass than any with a smaller excess, with that excess, largest first.
fn staircase(sketch: &Sketch, face: &Face, v: &[Rough]) -> Vec<(f64, Slab)> {
    let (ratio, squared, count) = (sketch.least_ratio, linear::dot(v, v).0, sketch.levels.len());
    let corners = &sketch.geometry.vertices;
    let steps = corners.iter().flat_map(|p| corners.iter().map(|q| linear::sub(p, q)));
    let (width, across) = steps.fold((0.0, 0.0), |(width, across): (f64, f64), step| {
        let along = linear::dot(v, &step).0;
        (width.max(along), across.max(linear::dot(&step, &step).0 - along * along / squared))
    });
    let (length, share) = (face.cylinder.len() as i32, face.letters.len() as f64 / count as f64);
    let measure = |slab: Slab| {
        let [k, j, p] = slab.map(|letters| letters as i32);
        let depth = width * ratio.powi(length + k + j) * (1.0 - ratio + ratio.powi(p + 1));
        let excess = 2.0 * depth + depth * depth / squared + across * ratio.powi(2 * (length + k));
        let mass =
            (count as f64).powi(-k) * share.powi(j) * (share + (1.0 - share) * share.powi(p));
        (excess, mass, slab)
    };
    let pairs = (0..MOST_LETTERS).flat_map(|k| (0..MOST_LETTERS).map(move |j| (k, j)));
    let mut all: Vec<_> = pairs.flat_map(|(k, j)| [0, 1].map(|p| measure([k, j, p]))).collect();
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut most = 0.0;
    all.retain(|&(_, mass, _)| {
        mass > most * (1.0 + TOLERANCE) && std::mem::replace(&mut most, mass) < mass
    });
    all.into_iter().rev().map(|(excess, _, slab)| (excess, slab)).collect()
}
