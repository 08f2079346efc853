//! The hints for P with views. Coq's checker makes its own covers, and packs an image of the ball
//! that lies far from all neighbours of the set.

use super::hints::{self, PRECISION, fixed};
use super::setting::views::{self, Unfolded};
use super::setting::{Hints, group::Group};
use super::terms::{Writer, list};
use crate::arithmetic::Field;
use crate::certificate::{Ball, Proof, Views};
use crate::check::Proved;
use crate::check::ground::frame::Frame;
use crate::check::ground::step::step;
use crate::error::{Result, refuse};
use crate::system::{Letter, Word};
use std::collections::{BTreeSet, VecDeque};

/// The search for a word gives up after these many sets of neighbours.
const MOST_TRIED: usize = 100_000;
/// Shrunk by this ratio, a ball of the window is narrower than the reach.
const SHRINKAGE: f64 = 0.45;

/// A word that begins with the entry, and whose cylinder is far from all neighbours, even for a
/// ball of the window.
fn inner_word(frame: &Frame, given: &Views) -> Result<Word> {
    let letters = || 0..frame.pieces.len() as Letter;
    let next = |seen: &[usize], letter| {
        let mut next = step(&given.copies, seen, letter);
        next.dedup();
        next
    };
    let all = Vec::from_iter(1..given.copies.len());
    let first = given.entry.iter().fold(all, |seen, &letter| next(&seen, letter));
    let (mut waiting, mut tried) =
        (VecDeque::from([(first, given.entry.clone())]), BTreeSet::new());
    while let Some((seen, word)) = waiting.pop_front().filter(|_| tried.len() < MOST_TRIED) {
        if seen.is_empty() {
            let count = SHRINKAGE.ln() / frame.least_ratio.approximate().ln();
            let ratio = |k: &Letter| frame.pieces[usize::from(*k)].map.ratio.approximate();
            let least = letters().min_by(|a, b| ratio(a).total_cmp(&ratio(b))).unwrap_or(0);
            return Ok(word.then(&vec![least; count.ceil() as usize]));
        }
        if tried.insert(seen.clone()) {
            waiting.extend(letters().map(|letter| (next(&seen, letter), word.then(&[letter]))));
        }
    }
    refuse!("Coq's checker needs a cylinder that is far from all neighbours, and none was found");
}

pub fn record(
    proved: &Proved,
    proof: &Proof,
    given: &Views,
    ball: &Ball,
    writer: &Writer,
) -> Result<String> {
    let (frame, shared) = hints::system(proved, proof)?;
    let group = Group::new(&frame, &given.symmetries)?;
    let mut unfolded = Unfolded::new(given, &group);
    let smallest = unfolded.extreme_views(|view, other| views::lies_in(other, view))?;
    let smallest = smallest.iter().map(|view| list(view.iter().map(|copy| &copy.words)));
    let neighbours = unfolded.neighbours()?;

    let start = inner_word(&frame, given)?;
    let (word, _) = views::reached(given, &group, &start, ball.view.map_or(0, |view| view - 1))?;
    let radius = ball.radius.enclose(PRECISION).mul(&frame.cylinder(&word)?.map.ratio);
    let mut own = vec![
        ("views", list(smallest)),
        ("entry", format!("{}%nat", list(given.entry.iter()))),
        ("neighbours", list(neighbours)),
        ("ball_radius", fixed(&radius)),
    ];
    own.extend(hints::search(proved, &frame, word.0, ball));
    let definitions = String::new();
    Hints {
        checker: "Touching",
        frame: &frame,
        shared,
        unfolded,
        translates: false,
        own,
        definitions,
    }
    .write(proof, writer)
}
