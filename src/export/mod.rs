//! A certificate's theorem as a Coq file, for the checker in `formal/`. Untrusted: Coq checks the
//! statement that the file shows, whatever is written here.

mod hints;
mod terms;

use crate::certificate::{Ball, Gap, Proof, Quantity};
use crate::check::{Proved, Side, Verdict};
use crate::error::{Result, refuse};
use terms::Writer;

/// Coq's checker works in floats. It needs bounds that are this share of their size apart.
const NARROWEST: f64 = 3e-11;

/// The parts of a proof that Coq's checker starts from, or else what it does not cover.
fn in_scope(proved: &Proved) -> Result<(&Proof, &Gap, &Ball)> {
    let (contents, space) = (&proved.certificate().0, proved.system().space());
    let Some(proof) = &contents.proof else { refuse!("Coq's checker does not cover a range") };
    match proved.quantity() {
        Quantity::Packing => {}
        other @ (Quantity::Centred | Quantity::Hausdorff) => {
            refuse!("Coq's checker does not cover the {}", other.title())
        }
    }
    if space > 2 {
        refuse!("Coq's checker covers the line and the plane, and not dimension {space}");
    }
    let Some(gap) = &proof.gap else {
        refuse!("Coq's checker does not cover views, which touching pieces and tiny gaps need");
    };
    let Some(ball) = &proof.ball else {
        refuse!("Coq's checker does not cover exact values; export bounds from `certify`");
    };
    if hints::width(&contents.lower, &contents.upper) < NARROWEST {
        refuse!("Coq's checker does not cover more than 10 digits; certify with fewer");
    }
    Ok((proof, gap, ball))
}

/// The text of the file.
pub fn coq(proved: &Proved) -> Result<String> {
    let (contents, system) = (&proved.certificate().0, proved.system());
    let hints = hints::record(proved, in_scope(proved)?)?;
    let writer = Writer::new(system);
    let (mut definitions, mut names) = (String::new(), String::new());
    for (name, value) in writer.parameters()? {
        definitions += &format!("Definition {name} : R := {value}.\n");
        names += &format!(" {name}");
    }
    let maps: Vec<_> = system.description.maps.iter().map(|map| writer.map(map)).collect();
    let maps = maps.into_iter().collect::<Result<Vec<_>>>()?.join(";\n  ");
    let [lower, upper] = [&contents.lower, &contents.upper].map(|x| terms::decimal(x.as_str()));
    let mut text = format!(
        "(** Written by packcert. Read the definitions before the hints, the theorems at the end,
    and Statement.v. The rest needs no reading. Check it with: coqc -Q formal Packcert FILE *)

From Packcert Require Import Statement.
From Packcert Require Tactics.

{definitions}
(** Each map has a ratio, an angle, whether it is mirrored, and a point. *)
Definition maps : list similitude := [
  {maps}
].

{hints}

Lemma described : Checker.is_about hints maps ({lower}) ({upper}).
Proof. cbv delta [hints maps{names}]; Tactics.compare_hints. Qed.

Lemma checked : Checker.check hints = true.
Proof. Tactics.run_checker. Qed.

Theorem bounds : measure_satisfies maps (fun s P => {lower} <= P <= {upper}).
Proof. apply (Soundness.measure_implies _ _ _ (Soundness.check_sound _ _ _ _ described checked)); tauto. Qed.
"
    );
    if let Some((claim, Verdict::Refuted { side, .. })) =
        contents.claim.as_ref().zip(proved.saved_verdict())
    {
        let claim = writer.term(&claim.expression)?;
        let (name, relation) = match side {
            Side::TooSmall => ("small", format!("{claim} < P")),
            Side::TooLarge => ("large", format!("P < {claim}")),
        };
        text += &format!(
            "
Theorem claim_is_too_{name} : measure_satisfies maps (fun s P => {relation}).
Proof.
  apply (Soundness.measure_implies _ _ _ (Soundness.check_sound _ _ _ _ described checked)).
  cbv delta [hints{names}]; Tactics.separate.
Qed.
"
        );
    }
    Ok(text)
}
