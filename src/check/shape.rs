//! Reads a proof once into its ground and its method, and refuses every other mix of its keys.

use crate::certificate::{
    Ball, CaseStep, Chords, Contact, Exact, Gap, Proof, Quantity, Set, Step, Views,
};
use crate::error::{Error, Result, require};
use crate::system::Word;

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
    /// For H: one set, and cases that hold every set.
    Sets(&'a Set, &'a [CaseStep]),
    /// For an exact value: a figure, and bundles that hold every chord.
    Chords(&'a Chords),
}

pub enum Example<'a> {
    Ball(&'a Ball),
    Exact(&'a Exact),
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

pub fn read(proof: &Proof, quantity: Quantity) -> Result<(Ground<'_>, Method<'_>)> {
    let ground = Ground::of(proof)?;
    let may_rest_on_gap = match quantity {
        Quantity::Packing => proof.chords.is_none(),
        Quantity::Centred | Quantity::Hausdorff => proof.chords.is_some(),
    };
    require!(
        may_rest_on_gap || matches!(ground, Ground::Views(_)),
        "proof: for this measure, such a proof needs `views`, and no `gap`"
    );
    let method = match (&proof.chords, quantity) {
        (Some(chords), _) => by_chords(proof, chords),
        (None, Quantity::Packing | Quantity::Centred) => by_balls(proof),
        (None, Quantity::Hausdorff) => by_sets(proof),
    };
    Ok((ground, method?))
}

fn by_balls(proof: &Proof) -> Result<Method<'_>> {
    require!(
        proof.set.is_none() && proof.cases.is_none(),
        "proof: `set` and `cases` are for the Hausdorff measure"
    );
    let cover = Cover { steps: &proof.cover, contacts: &proof.contacts };
    match (&proof.ball, &proof.exact) {
        (Some(ball), None) => Ok(Method::Balls(Example::Ball(ball), cover)),
        (None, Some(exact)) => Ok(Method::Balls(Example::Exact(exact), cover)),
        _ => Err(Error::rejected("proof: it needs exactly one of `ball` and `exact`")),
    }
}

fn by_sets(proof: &Proof) -> Result<Method<'_>> {
    let has_no_balls = proof.ball.is_none() && proof.cover.is_empty();
    match (&proof.set, &proof.cases) {
        (Some(_), _) if !has_no_balls => {
            Err(Error::rejected("proof: the Hausdorff measure has no `ball`, and an empty `cover`"))
        }
        (Some(set), Some(cases)) => Ok(Method::Sets(set, cases)),
        _ => Err(Error::rejected("proof: the Hausdorff measure needs `views`, `set` and `cases`")),
    }
}

fn by_chords<'a>(proof: &Proof, chords: &'a Chords) -> Result<Method<'a>> {
    require!(
        matches!(proof, Proof { ball: None, exact: None, set: None, cases: None, .. }),
        "proof: `chords` go with no `ball`, `exact`, `set` or `cases`"
    );
    require!(
        proof.contacts.is_empty() && proof.cover.is_empty(),
        "proof: with `chords`, `contacts` and `cover` are empty"
    );
    Ok(Method::Chords(chords))
}
