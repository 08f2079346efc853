//! A certificate's theorem as a Coq file, for the checker in `formal/`. Untrusted: Coq checks the
//! statement that the file shows, whatever is written here.

mod hausdorff;
mod hints;
mod polynomials;
mod setting;
mod terms;
mod ties;
mod touching;

use crate::certificate::{Proof, Quantity};
use crate::check::{Proved, Side, Verdict};
use crate::error::{Result, refuse};
use terms::Writer;

/// How a file speaks of a measure.
struct Measure {
    letter: char,
    /// The form of its theorems, and the lemma that weakens one.
    satisfies: &'static str,
    implies: &'static str,
    /// The module of its checker, what its hints must be about, and the theorem that it proves.
    checker: &'static str,
    about: &'static str,
    sound: &'static str,
    /// The checker works in floats. It covers these digits, or bounds this share of their size apart.
    finest: (&'static str, f64),
}

const SEPARATED: Measure = Measure {
    letter: 'P',
    satisfies: "measure_satisfies",
    implies: "Soundness.measure_implies",
    checker: "Checker",
    about: "Checker.is_about hints",
    sound: "Soundness.check_sound _ _ _ _ described checked",
    finest: ("10 digits", 3e-11),
};

const TOUCHING: Measure = Measure {
    checker: "Touching",
    about: "Setting.is_about (Touching.base hints)",
    sound: "Touching.check_sound _ _ _ _ described exact checked",
    finest: ("7 digits of P with views", 3e-8),
    ..SEPARATED
};

const HAUSDORFF: Measure = Measure {
    letter: 'H',
    satisfies: "hausdorff_satisfies",
    implies: "Hausdorff.hausdorff_implies",
    checker: "Hausdorff",
    about: "Setting.is_about (Hausdorff.base hints)",
    sound: "Hausdorff.check_sound _ _ _ _ described exact checked",
    finest: ("7 digits of H", 3e-8),
};

/// The proof that Coq's checker starts from, or else what it does not cover.
fn in_scope(proved: &Proved) -> Result<(&Proof, Measure)> {
    let (contents, space) = (&proved.certificate().0, proved.system().space());
    let Some(proof) = &contents.proof else { refuse!("Coq's checker does not cover a range") };
    let measure = match proved.quantity() {
        Quantity::Packing if proof.gap.is_some() => SEPARATED,
        Quantity::Packing => TOUCHING,
        Quantity::Hausdorff => HAUSDORFF,
        other @ (Quantity::Centred | Quantity::Spherical) => {
            refuse!("Coq's checker does not cover the {}", other.title())
        }
    };
    if space > 2 {
        refuse!("Coq's checker covers the line and the plane, and not dimension {space}");
    }
    if proof.boxes.is_some() || proof.sphere.is_some() {
        refuse!("Coq's checker does not cover boxes, or a ball for H; certify with --no-boxes");
    }
    if proved.exact().is_some() {
        refuse!("Coq's checker does not cover exact values; export bounds from `certify`");
    }
    let (digits, narrowest) = measure.finest;
    if hints::width(&contents.lower, &contents.upper) < narrowest {
        refuse!("Coq's checker does not cover more than {digits}; certify with fewer");
    }
    Ok((proof, measure))
}

/// The text of the file.
pub fn coq(proved: &Proved) -> Result<String> {
    let (contents, system) = (&proved.certificate().0, proved.system());
    let (proof, Measure { letter, satisfies, implies, checker, about, sound, .. }) =
        in_scope(proved)?;
    let writer = Writer::new(system);
    let hints = match (&proof.ball, &proof.gap, &proof.views) {
        (Some(ball), Some(gap), _) => hints::separated(proved, proof, gap, ball)?,
        (Some(ball), _, Some(views)) => touching::record(proved, proof, views, ball, &writer)?,
        _ => hausdorff::record(proved, proof, &writer)?,
    };
    let (mut definitions, mut names) = (String::new(), String::new());
    for (name, value) in writer.parameters()? {
        definitions += &format!("Definition {name} : R := {value}.\n");
        names += &format!(" {name}");
    }
    let maps: Vec<_> = system.description.maps.iter().map(|map| writer.map(map)).collect();
    let maps = maps.into_iter().collect::<Result<Vec<_>>>()?.join(";\n  ");
    let [lower, upper] = [&contents.lower, &contents.upper].map(|x| terms::decimal(x.as_str()));
    // Each theorem's name, what it says of the measure, and how that follows from the check.
    let mut parts = vec![("bounds", format!("{lower} <= {letter} <= {upper}"), "tauto".into())];
    if let Some((claim, Verdict::Refuted { side, .. })) =
        contents.claim.as_ref().zip(proved.saved_verdict())
    {
        let claim = writer.term(&claim.expression)?;
        let (name, relation) = match side {
            Side::TooSmall => ("claim_is_too_small", format!("{claim} < {letter}")),
            Side::TooLarge => ("claim_is_too_large", format!("{letter} < {claim}")),
        };
        parts.push((name, relation, format!("cbv delta [hints{names}]; Tactics.separate")));
    }
    let (mut stated, mut theorems, mut exact) = (Vec::new(), String::new(), Vec::new());
    for (name, relation, tactic) in parts {
        let part = format!("{satisfies} maps (fun s {letter} => {relation})");
        theorems += &format!(
            "Theorem {name} : {part}.\nProof. apply ({implies} _ _ _ ({sound})); {tactic}. Qed.\n\n"
        );
        stated.push(part);
        exact.push(name.to_string());
    }
    let statement = stated.join(" /\\\n  ");
    let whole = exact.into_iter().reduce(|a, b| format!("(conj {a} {b})")).unwrap_or_default();
    Ok(format!(
        "(** Written by packcert. Read Statement.v, and this file up to where the proof begins.
    Check it with: coqc -Q formal Packcert FILE
    Then compare the axioms that Coq prints with formal/assumptions.txt. See docs/coq.md. *)

From Packcert Require Import Statement.

{definitions}
(** Each map has a ratio, an angle, whether it is mirrored, and a point. *)
Definition maps : list similitude := [
  {maps}
].

Definition statement : Prop :=
  {statement}.

(** The proof. *)

From Packcert Require Tactics.

{hints}

Lemma described : {about} maps ({lower}) ({upper}).
Proof. cbv delta [hints maps{names}]; Tactics.compare_hints. Qed.

Lemma checked : {checker}.check hints = true.
Proof. Tactics.run_checker. Qed.

{theorems}Theorem proved : statement.
Proof. exact {whole}. Qed.

Print Assumptions proved.
"
    ))
}
