//! A proof of bounds on H, in the few rules that `formal/Hausdorff.v` knows.

mod cases;
mod forest;
mod packed;

use super::hints::{self, Field, PRECISION, fixed};
use super::setting::views::{self, Placed, Unfolded};
use super::setting::{Hints, group::Group};
use super::terms::{Writer, list};
use crate::arithmetic::Field as _;
use crate::certificate::{CaseStep, Proof, Set, Views};
use crate::check::Proved;
use crate::check::ground::frame::Frame;
use crate::error::{Result, refuse};
use crate::system::Word;
use forest::Forest;

/// The set of the upper bound, as a union of cylinders of E.
fn best_set(frame: &Frame, given: &Views, group: &Group, set: &Set) -> Result<[Field; 2]> {
    let (word, copies) = match set.view {
        Some(view) => views::reached(given, group, &given.entry, view - 1)?,
        None => (Word::default(), vec![Placed::default()]),
    };
    let mut forest = Forest::new(1, frame.pieces.len());
    let places = Vec::from_iter(copies.iter().map(|copy| {
        (copy.words.to.iter().fold(0, |node, &letter| forest.child(node, letter)), copy.turn)
    }));
    let listed = forest::read(&set.tree, frame.pieces.len(), &[]);
    forest.add(group, &listed, |copy| places.get(copy).copied());
    let diameter = set.diameter.enclose(PRECISION).mul(&frame.cylinder(&word)?.map.ratio);
    Ok([("best_set", forest.write().0), ("best_diameter", fixed(&diameter))])
}

/// The definition of `hints`, and the lemma `exact` about them.
pub fn record(proved: &Proved, proof: &Proof, writer: &Writer) -> Result<String> {
    let (Some(given), Some(set), Some(steps)) = (&proof.views, &proof.set, &proof.cases) else {
        refuse!("Coq's checker does not cover exact values; export bounds from `certify`");
    };
    let (frame, shared) = hints::system(proved, proof)?;
    let group = Group::new(&frame, &given.symmetries)?;
    let mut unfolded = Unfolded::new(given, &group);
    let largest = unfolded.extreme_views(views::lies_in)?;
    let translates = steps.iter().any(|x| matches!(x, CaseStep::Pairs(x) if x.anchors > 0));

    let mut trees = cases::Writer::new(&frame, given, &group, steps);
    let alone = trees.tree(None, vec![Placed::default()])?;
    let mut views = Vec::new();
    for view in &largest {
        let number = given.typical.iter().position(|x| *x == views::numbers(view));
        let copies = list(view.iter().map(|copy| &copy.words));
        views.push(format!("\n    ({copies}, {})", trees.tree(number, view.clone())?));
    }
    let mut own = Vec::from(best_set(&frame, given, &group, set)?);
    own.extend([("alone", alone), ("views", list(views))]);
    let definitions = trees.definitions;
    Hints { checker: "Hausdorff", frame: &frame, shared, unfolded, translates, own, definitions }
        .write(proof, writer)
}
