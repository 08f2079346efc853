//! Finding the symmetries of a system of homotheties, from its maps alone.

use crate::arithmetic::{Domain, linear};
use crate::check::ground::frame::Frame;
use crate::check::ground::symmetry;
use crate::sketch::{Rough, Sketch, length};
use crate::system::{Letter, System, Word};

/// Past this many maps, or this much work, the ties cost more than the symmetry saves.
pub const MOST_MAPS: usize = 256;
const MOST_WORK: u64 = 30_000_000;
const TOLERANCE: f64 = 1e-11;

/// Permutations that the checker accepts: the mirrors of the system, and enough others to take
/// each piece to the first of its orbit.
pub fn find(system: &System, sketch: &Sketch, domain: &Domain) -> Vec<Word> {
    let count = sketch.levels.len();
    if count > MOST_MAPS || system.maps.iter().any(|map| map.turn.is_some()) {
        return Vec::new();
    }
    let mut found: Vec<Word> = Vec::new();
    // A symmetry fixes the origin, which is the mean of the fixed points.
    let arms: Vec<f64> = sketch.fixed_points.iter().map(|point| length(point)).collect();
    let are_alike = |&(i, j): &(Letter, Letter)| {
        (arms[usize::from(i)] - arms[usize::from(j)]).abs() < 100.0 * TOLERANCE
    };
    let pairs = || sketch.letters().flat_map(|j| (0..j).map(move |i| (i, j))).filter(are_alike);
    for (i, j) in pairs() {
        if !found.iter().any(|known| known[usize::from(j)] == i && is_mirror(sketch, known, i, j)) {
            found.extend(mirror(sketch, i, j));
        }
    }
    for (i, j) in pairs() {
        if !found.iter().any(|known| known[usize::from(j)] < j) {
            found.extend(taking(sketch, j, i));
        }
    }
    let budget = domain.budget.with_work(MOST_WORK);
    let frame = Frame::new(
        system,
        Domain { span: domain.span.clone(), budget },
        128 + sketch.lost_bits,
        &sketch.levels,
    );
    match frame.and_then(|frame| symmetry::prove(&frame, &found).map(drop)) {
        Ok(()) => found,
        Err(_) => Vec::new(),
    }
}

fn same_ratio(sketch: &Sketch, i: Letter, j: Letter) -> bool {
    (sketch.piece(i).map.ratio.0 / sketch.piece(j).map.ratio.0 - 1.0).abs() < TOLERANCE
}

fn distance(sketch: &Sketch, i: Letter, j: Letter) -> f64 {
    length(&linear::sub(&sketch.fixed_points[usize::from(i)], &sketch.fixed_points[usize::from(j)]))
}

/// The image of fixed point k in the mirror between fixed points i and j, if it is one of them.
fn reflect(sketch: &Sketch, i: Letter, j: Letter, k: Letter) -> Option<Letter> {
    let point = |letter: Letter| &sketch.fixed_points[usize::from(letter)];
    let normal = linear::sub(point(j), point(i));
    let along =
        linear::dot(&linear::sub(point(k), point(i)), &normal).0 / linear::dot(&normal, &normal).0;
    let image = linear::add(point(k), &linear::scale(&Rough(1.0 - 2.0 * along), &normal));
    sketch
        .letters()
        .find(|&l| length(&linear::sub(point(l), &image)) < TOLERANCE && same_ratio(sketch, k, l))
}

fn mirror(sketch: &Sketch, i: Letter, j: Letter) -> Option<Word> {
    sketch.letters().map(|k| reflect(sketch, i, j, k)).collect::<Option<_>>().map(Word)
}

/// A quick test that `known`, which swaps i and j, is their mirror.
fn is_mirror(sketch: &Sketch, known: &Word, i: Letter, j: Letter) -> bool {
    sketch.letters().take(8).all(|k| reflect(sketch, i, j, k) == Some(known[usize::from(k)]))
}

/// A permutation that keeps ratios and distances, and takes `from` to `to`. The images are chosen
/// greedily, which may miss one.
fn taking(sketch: &Sketch, from: Letter, to: Letter) -> Option<Word> {
    let mut chosen = vec![(from, to)];
    for k in sketch.letters().filter(|&k| k != from) {
        let fits = |&l: &Letter| {
            let keeps = |&(a, b): &(Letter, Letter)| {
                (distance(sketch, a, k) - distance(sketch, b, l)).abs() < TOLERANCE
            };
            same_ratio(sketch, k, l) && chosen.iter().all(keeps)
        };
        chosen.push((k, sketch.letters().find(fits)?));
    }
    chosen.sort_unstable();
    same_ratio(sketch, from, to).then(|| Word(chosen.into_iter().map(|(_, image)| image).collect()))
}
