//! One proof, from the maps to the two bounds.

use super::balls::{attained, ball, cover};
use super::chords::{self, figure};
use super::direction::Direction;
use super::ground::frame::Frame;
use super::ground::setting::{Arithmetic, Bound, Setting};
use super::ground::{self, symmetry};
use super::sets::{every_set, one_set};
use crate::arithmetic::{Big, Domain, Evaluator, Interval, Number, Span};
use crate::certificate::{Chords, Contents, Proof, Quantity};
use crate::error::{Error, Result, require};
use crate::system::System;

/// What one proof has shown, for all values of the variable in `span` if there is one.
#[derive(Clone, Debug)]
pub struct Finding {
    pub span: Option<Span>,
    pub precision: u32,
    pub dimension: Big,
    /// The measure itself, if the proof is exact.
    pub exact: Option<Number>,
}

pub fn check(
    (contents, quantity): (&Contents, Quantity),
    system: &System,
    domain: Domain,
    proof: &Proof,
    arithmetic: Arithmetic,
) -> Result<Finding> {
    let maps = system.maps.len();
    let known =
        proof.words().iter().all(|word| word.iter().all(|&letter| usize::from(letter) < maps));
    require!(known, "proof: a word names a map past the {maps} of the system");

    let frame = Frame::new(system, domain, proof.precision, &proof.levels)?;
    let setting = Setting::new(Direction::of(quantity), frame, proof, arithmetic)?;
    ground::prove(&setting, proof)?;
    let exact = match (&proof.chords, quantity) {
        (Some(given), _) => Some(by_chords((&setting, quantity), contents, proof, given)?),
        (None, Quantity::Packing | Quantity::Centred) => by_balls(&setting, contents, proof)?,
        (None, Quantity::Hausdorff) => by_sets(&setting, contents, proof).map(|()| None)?,
    };
    let Frame { domain, dimension, precision, .. } = setting.frame;
    Ok(Finding { span: domain.span, precision, dimension, exact })
}

/// One bound is shown by a ball, and the other by a cover of all balls. Returns the measure itself
/// if the two meet.
fn by_balls(setting: &Setting, contents: &Contents, proof: &Proof) -> Result<Option<Number>> {
    require!(
        proof.set.is_none() && proof.cases.is_none(),
        "proof: `set` and `cases` are for the Hausdorff measure"
    );
    let direction = setting.direction;
    let lower = ("lower bound", contents.lower.enclose(proof.precision));
    let upper = ("upper bound", contents.upper.enclose(proof.precision));
    let ((by_ball, inner), (by_cover, outer)) =
        direction.choose((&lower, &upper), (&upper, &lower));
    require!(outer.is_positive(), "{by_cover}: it is not positive");
    let (attained, bound) = match (&proof.ball, &proof.exact) {
        (Some(ball), None) => {
            let value = ball::prove(setting, ball).map_err(|e| e.at(by_ball))?;
            (value, Bound { value: outer.clone(), exact: None })
        }
        (None, Some(ball)) => {
            let exact = attained::prove(setting, ball).map_err(|e| e.at(by_ball))?;
            let value = Evaluator::new(proof.precision, setting.frame.domain.span.as_ref())
                .enclose(&exact)?;
            require!(
                value.at_most(outer),
                "upper bound: {outer} is not above the exact value {value}"
            );
            (value.clone(), Bound { value, exact: Some(exact) })
        }
        _ => {
            let cause = "a proof needs exactly one of `ball` and `exact`";
            return Err(Error::rejected(cause).at(by_ball));
        }
    };
    require!(
        direction.choose(inner.at_most(&attained), attained.at_most(inner)),
        "{by_ball}: the ball proves only {}, and {inner} is stated",
        direction.choose(attained.lower(), attained.upper())
    );
    symmetry::prove(&setting.frame, &proof.symmetries).map_err(|e| e.at("symmetry"))?;
    cover::prove(setting, proof, &bound).map_err(|e| e.at(by_cover))?;
    Ok(bound.exact)
}

/// The upper bound is shown by one set, and the lower bound by cases that hold every set.
fn by_sets(setting: &Setting, contents: &Contents, proof: &Proof) -> Result<()> {
    let Proof { set: Some(set), cases: Some(cases), views: Some(views), .. } = proof else {
        return Err(Error::rejected(
            "proof: the Hausdorff measure needs `views`, `set` and `cases`",
        ));
    };
    require!(
        proof.ball.is_none() && proof.cover.is_empty(),
        "proof: the Hausdorff measure has no `ball`, and an empty `cover`"
    );
    let [lower, upper] = [&contents.lower, &contents.upper].map(|x| x.enclose(proof.precision));
    require!(lower.is_positive(), "lower bound: it is not positive");
    let value = one_set::prove(setting, set).map_err(|e| e.at("upper bound"))?;
    require!(
        value.at_most(&upper),
        "upper bound: the set proves only {}, and {upper} is stated",
        value.upper()
    );
    every_set::prove(setting, views, cases, &lower).map_err(|e| e.at("lower bound"))
}

/// A figure attains a closed form, and bundles that hold every chord show that none passes it.
fn by_chords(
    subject @ (setting, _): (&Setting, Quantity),
    contents: &Contents,
    proof: &Proof,
    given: &Chords,
) -> Result<Number> {
    let Proof { ball: None, exact: None, set: None, cases: None, contacts, cover, .. } = proof
    else {
        return Err(Error::rejected(
            "proof: `chords` go with no `ball`, `exact`, `set` or `cases`",
        ));
    };
    require!(
        contacts.is_empty() && cover.is_empty(),
        "proof: with `chords`, `contacts` and `cover` are empty"
    );
    let first =
        given.figures.first().ok_or_else(|| Error::rejected("chords: there is no figure"))?;
    let exact = figure::prove(subject, first, given.view.wrapping_sub(1), given.level);
    let exact = exact.map_err(|e| e.at("figure 1"))?;
    let value = setting.frame.domain.evaluator(proof.precision).enclose(&exact)?;
    let [lower, upper] = [&contents.lower, &contents.upper].map(|x| x.enclose(proof.precision));
    require!(
        value.is_positive() && lower.at_most(&value) && value.at_most(&upper),
        "the bounds do not hold the exact value {value}"
    );
    symmetry::prove(&setting.frame, &proof.symmetries).map_err(|e| e.at("symmetry"))?;
    chords::prove(subject, given, &proof.symmetries, &Bound { value, exact: Some(exact.clone()) })?;
    Ok(exact)
}
