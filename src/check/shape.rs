//! Reads a proof once into its ground and its method, and refuses every other mix of its keys.

use super::boxes::subject::Shapes;
use crate::certificate::{
    Ball, Boxes, CaseStep, Chords, Contact, Exact, Figure, Gap, Proof, Quantity, Set, Sphere, Step,
    Views,
};
use crate::error::{Error, Result, require};
use crate::system::Word;

pub const NEEDS_SETS: &str = "proof: the Hausdorff measure needs `views`, `set` and `cases`, as does the spherical; `sphere` may stand for `set`, and `boxes` for `cases`";

/// Why one window of sizes is enough.
#[derive(Clone, Copy)]
pub enum Ground<'a> {
    /// The pieces are apart, and these permutations are said to be symmetries.
    Gap(&'a Gap, &'a [Word]),
    Views(&'a Views),
}

/// How the two bounds are shown.
pub enum Method<'a> {
    /// For P and C: one ball, and a cover of all balls.
    Balls(Example<'a>, Cover<'a>),
    /// For H and S: one set, and a tree that holds every set unless the lower bound is 0.
    Sets(OneSet<'a>, Option<EverySet<'a>>),
    /// For an exact value: a figure, and bundles that hold every chord.
    Chords(&'a Chords),
    /// For P: a figure whose value is too small, and how far cylinders are split to show that.
    Strict(&'a Figure, u64),
}

pub enum Example<'a> {
    Ball(&'a Ball),
    Exact(&'a Exact),
}

pub enum OneSet<'a> {
    Cylinders(&'a Set),
    Sphere(&'a Sphere),
}

pub enum EverySet<'a> {
    Cases(&'a [CaseStep]),
    Boxes(&'a Boxes, Shapes),
}

#[derive(Clone, Copy)]
pub struct Cover<'a> {
    pub steps: &'a [Step],
    pub contacts: &'a [Contact],
}

impl<'a> Ground<'a> {
    pub fn of(proof: &'a Proof) -> Result<Self> {
        match (&proof.gap, &proof.views) {
            (Some(gap), None) => Ok(Self::Gap(gap, &proof.symmetries)),
            (None, Some(views)) => {
                require!(
                    proof.exact.is_none()
                        && proof.symmetries.is_empty()
                        && proof.contacts.is_empty(),
                    "proof: `exact`, `symmetries` and `contacts` need a `gap`, and no `views`"
                );
                Ok(Self::Views(views))
            }
            _ => Err(Error::rejected("proof: it needs exactly one of `gap` and `views`")),
        }
    }
}

/// The `space` is the dimension in which the set lies.
pub fn read(proof: &Proof, quantity: Quantity, space: usize) -> Result<(Ground<'_>, Method<'_>)> {
    let ground = Ground::of(proof)?;
    let may_rest_on_gap = match quantity {
        Quantity::Packing => true,
        Quantity::Centred | Quantity::Hausdorff | Quantity::Spherical => proof.chords.is_some(),
    };
    require!(
        may_rest_on_gap || matches!(ground, Ground::Views(_)),
        "proof: for this measure, such a proof needs `views`, and no `gap`"
    );
    let method = match (&proof.chords, quantity) {
        // On the line every set lies in a ball of its own diameter, so S is H.
        (None, Quantity::Spherical) if space == 1 => by_sets(proof, Shapes::Sets),
        (None, Quantity::Spherical) => by_sets(proof, Shapes::Balls),
        (Some(_), Quantity::Spherical) if space > 1 => {
            Err(Error::rejected("proof: `chords` serve the spherical measure only on the line"))
        }
        (Some(chords), _) => by_chords(proof, chords),
        (None, Quantity::Packing | Quantity::Centred) => by_balls(proof),
        (None, Quantity::Hausdorff) => by_sets(proof, Shapes::Sets),
    };
    Ok((ground, method?))
}

fn by_balls(proof: &Proof) -> Result<Method<'_>> {
    require!(
        proof.set.is_none() && proof.cases.is_none(),
        "proof: `set` and `cases` are for the Hausdorff measure"
    );
    require!(
        proof.sphere.is_none() && proof.boxes.is_none(),
        "proof: `sphere` and `boxes` are for the spherical and the Hausdorff measure"
    );
    let cover = Cover { steps: &proof.cover, contacts: &proof.contacts };
    match (&proof.ball, &proof.exact) {
        (Some(ball), None) => Ok(Method::Balls(Example::Ball(ball), cover)),
        (None, Some(exact)) => Ok(Method::Balls(Example::Exact(exact), cover)),
        _ => Err(Error::rejected("proof: it needs exactly one of `ball` and `exact`")),
    }
}

fn by_sets(proof: &Proof, shapes: Shapes) -> Result<Method<'_>> {
    let one = match (&proof.set, &proof.sphere) {
        (Some(set), None) => OneSet::Cylinders(set),
        (None, Some(sphere)) => OneSet::Sphere(sphere),
        _ => return Err(Error::rejected(NEEDS_SETS)),
    };
    require!(
        proof.ball.is_none() && proof.cover.is_empty(),
        "proof: the Hausdorff measure has no `ball`, and an empty `cover`, and so has the spherical"
    );
    require!(
        matches!(shapes, Shapes::Sets) || proof.set.is_none(),
        "proof: a `set` bounds the spherical measure only on the line"
    );
    // Cases bound H from below, and S with it.
    let every = match (&proof.cases, &proof.boxes) {
        (Some(cases), None) => Some(EverySet::Cases(cases)),
        (None, Some(boxes)) => Some(EverySet::Boxes(boxes, shapes)),
        (None, None) => None,
        (Some(_), Some(_)) => return Err(Error::rejected(NEEDS_SETS)),
    };
    Ok(Method::Sets(one, every))
}

fn by_chords<'a>(proof: &Proof, chords: &'a Chords) -> Result<Method<'a>> {
    require!(
        matches!(proof, Proof { ball: None, exact: None, set: None, cases: None, .. }),
        "proof: `chords` go with no `ball`, `exact`, `set` or `cases`"
    );
    require!(
        proof.sphere.is_none() && proof.boxes.is_none(),
        "proof: `chords` go with no `sphere` or `boxes`"
    );
    require!(
        proof.contacts.is_empty() && proof.cover.is_empty(),
        "proof: with `chords`, `contacts` and `cover` are empty"
    );
    match chords {
        Chords { strict: false, .. } => Ok(Method::Chords(chords)),
        Chords { figures, view: 1, steps, attained: None, .. }
            if figures.len() == 1 && steps.is_empty() =>
        {
            Ok(Method::Strict(&figures[0], chords.level))
        }
        _ => Err(Error::rejected(
            "chords: with `strict` there is one figure, in view 1, and no step",
        )),
    }
}
