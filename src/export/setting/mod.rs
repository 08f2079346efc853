//! What Coq's checkers with views share, as `formal/Setting.v` lists it, and the module of a file
//! that holds their hints.

pub mod group;
mod polygon;
pub mod views;

use super::hints::{self, Field};
use super::{terms::Writer, ties};
use crate::certificate::Proof;
use crate::check::ground::frame::Frame;
use crate::error::Result;
use views::Unfolded;

pub struct Hints<'a> {
    /// The module of the checker.
    pub checker: &'static str,
    pub frame: &'a Frame<'a>,
    /// The fields of the setting that `hints::system` gives.
    pub shared: Vec<Field>,
    pub unfolded: Unfolded<'a>,
    /// Whether the proof needs the maps to be homotheties of one ratio.
    pub translates: bool,
    /// The checker's own fields, and the definitions that they use.
    pub own: Vec<Field>,
    pub definitions: String,
}

/// Gives each field a definition of its own. Coq is slow to compare records that hold large terms.
fn named(fields: impl IntoIterator<Item = Field>, definitions: &mut String) -> Vec<Field> {
    Vec::from_iter(fields.into_iter().map(|(name, value)| {
        *definitions += &format!("Definition the_{name} : field_type {name} := ({value})%Z.\n");
        (name, format!("the_{name}"))
    }))
}

impl Hints<'_> {
    /// The definition of `hints`, and the lemma `exact` about them.
    pub fn write(self, proof: &Proof, writer: &Writer) -> Result<String> {
        let Self { checker, frame, mut shared, unfolded, translates, own, mut definitions } = self;
        let exact = ties::lemma(checker, frame.system, writer, unfolded.has_ties(), translates)?;
        let large = polygon::fields(frame, &proof.enclosure)?.into_iter();
        shared.extend(named(large.chain([("table", unfolded.table())]), &mut definitions));
        shared.extend([("translates", translates.to_string()), ("ties", unfolded.ties())]);
        let mut fields = vec![("base", hints::record("Setting", &shared))];
        fields.extend(named(own, &mut definitions));
        Ok(format!(
            "Module Proof.
Import Uint63 Packcert.{checker}.
{definitions}
Definition hints := {}.
End Proof.

Notation hints := Proof.hints.

{exact}",
            hints::record(checker, &fields)
        ))
    }
}
