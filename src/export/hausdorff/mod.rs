//! A proof of bounds on H, in the few rules that `formal/Hausdorff.v` knows.

mod cases;
mod forest;
mod group;
mod packed;
mod polygon;
mod views;

use super::hints::{self, Field, PRECISION, fixed};
use super::{terms::Writer, ties};
use crate::arithmetic::Field as _;
use crate::certificate::{CaseStep, Proof, Set, Views};
use crate::check::{Proved, frame::Frame};
use crate::error::{Result, refuse};
use crate::sketch::Rough;
use crate::system::Similitude;
use forest::Forest;
use group::Group;
use std::fmt::Display;
use views::{Placed, Unfolded};

type Map = Similitude<Rough>;

/// A list in Coq.
fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    format!("[{}]", Vec::from_iter(items.into_iter().map(|x| x.to_string())).join("; "))
}

/// The set of the upper bound, as a union of cylinders of E.
fn best_set(frame: &Frame, given: &Views, group: &Group, set: &Set) -> Result<[Field; 2]> {
    let copies = match set.view {
        Some(view) => views::as_cylinders(given, group, view - 1)?,
        None => vec![Placed::default()],
    };
    let mut forest = Forest::new(1, frame.pieces.len());
    let places = Vec::from_iter(copies.iter().map(|copy| {
        (copy.words.to.iter().fold(0, |node, &letter| forest.child(node, letter)), copy.turn)
    }));
    let listed = forest::read(&set.tree, frame.pieces.len(), &[]);
    forest.add(group, &listed, |copy| places.get(copy).copied());
    let word = copies.first().map_or(&[][..], |copy| &copy.words.from);
    let diameter = set.diameter.enclose(PRECISION).mul(&frame.cylinder(word)?.map.ratio);
    Ok([("best_set", forest.write().0), ("best_diameter", fixed(&diameter))])
}

/// The definition of `hints`, and the lemma `exact` about them.
pub fn record(proved: &Proved, proof: &Proof, writer: &Writer) -> Result<String> {
    let (Some(given), Some(set), Some(steps)) = (&proof.views, &proof.set, &proof.cases) else {
        refuse!("Coq's checker does not cover exact values; export bounds from `certify`");
    };
    let (frame, mut fields) = hints::system(proved, proof)?;
    let group = Group::new(&frame, &given.symmetries)?;
    let mut unfolded = Unfolded::new(given, &group);
    let largest = unfolded.largest_views()?;
    let translates = steps.iter().any(|x| matches!(x, CaseStep::Pairs(x) if x.anchors > 0));
    let exact = ties::lemma(proved.system(), writer, !unfolded.ties.is_empty(), translates)?;

    let mut trees = cases::Writer::new(&frame, given, &group, steps);
    let alone = trees.tree(None, vec![Placed::default()])?;
    let mut views = Vec::new();
    for view in &largest {
        let number = given.typical.iter().position(|x| *x == views::numbers(view));
        let copies = list(view.iter().map(|copy| &copy.words));
        views.push(format!("\n    ({copies}, {})", trees.tree(number, view.clone())?));
    }
    let mut own = Vec::from(polygon::fields(&frame, &proof.enclosure)?);
    own.extend(best_set(&frame, given, &group, set)?);
    own.extend([("table", unfolded.table(&largest)), ("alone", alone), ("views", list(views))]);
    // Large terms get names, since Coq is slow to compare a record that holds them.
    let mut definitions = trees.definitions;
    for (name, value) in own {
        definitions += &format!("Definition the_{name} : field_type {name} := ({value})%Z.\n");
        fields.push((name, format!("the_{name}")));
    }
    fields.extend([("translates", translates.to_string()), ("ties", unfolded.ties())]);
    let record = hints::definition("Hausdorff", &fields);
    Ok(format!(
        "Module Proof.
Import Uint63 Packcert.Hausdorff.
{definitions}
{record}
End Proof.

Notation hints := Proof.hints.

{exact}"
    ))
}
