//! One proof, from the maps to the two bounds.

use super::balls::{attained, ball, cover};
use super::chords::{self, corners, figure};
use super::direction::Direction;
use super::ground::frame::Frame;
use super::ground::setting::{Arithmetic, Bound, Setting};
use super::ground::{self, Grounded};
use super::sets::{every_set, one_set};
use super::shape::{self, Cover, Example, Method};
use crate::arithmetic::{Big, Decimal, Domain, Interval, Number, Span};
use crate::certificate::{CaseStep, Chords, Proof, Quantity, Set};
use crate::error::{Error, Result, require};
use crate::system::System;

/// What a proof is to show: that a measure of a system lies between two bounds.
#[derive(Clone, Copy)]
pub struct Statement<'a> {
    pub system: &'a System,
    pub quantity: Quantity,
    pub lower: &'a Decimal,
    pub upper: &'a Decimal,
}

struct Bounds {
    lower: Big,
    upper: Big,
}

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
    Statement { system, quantity, lower, upper }: Statement,
    domain: Domain,
    proof: &Proof,
    arithmetic: Arithmetic,
) -> Result<Finding> {
    let maps = system.maps.len();
    let known =
        proof.words().iter().all(|word| word.iter().all(|&letter| usize::from(letter) < maps));
    require!(known, "proof: a word names a map past the {maps} of the system");
    let (given, method) = shape::read(proof, quantity)?;

    let frame = Frame::new(system, domain, proof.precision, &proof.levels)?;
    let [lower, upper] = [lower, upper].map(|x| x.enclose(frame.precision));
    let setting = Setting::new(Direction::of(quantity), frame, proof, arithmetic)?;
    let (ground, bounds) = (ground::prove(&setting, given)?, Bounds { lower, upper });
    let exact = match method {
        Method::Balls(example, cover) => by_balls(&ground, example, cover, &bounds)?,
        Method::Sets(set, cases) => by_sets(&ground, set, cases, &bounds).map(|()| None)?,
        Method::Chords(given) => Some(by_chords(&ground, quantity, given, &bounds)?),
    };
    let Frame { domain, dimension, precision, .. } = setting.frame;
    Ok(Finding { span: domain.span, precision, dimension, exact })
}

/// One bound is shown by a ball, and the other by a cover of all balls. Returns the measure itself
/// if the two meet.
fn by_balls(
    ground: &Grounded,
    example: Example,
    given: Cover,
    Bounds { lower, upper }: &Bounds,
) -> Result<Option<Number>> {
    let setting @ Setting { frame, direction, .. } = ground.setting();
    let ((by_ball, inner), (by_cover, outer)) = match direction {
        Direction::Upper => (("lower bound", lower), ("upper bound", upper)),
        Direction::Lower => (("upper bound", upper), ("lower bound", lower)),
    };
    require!(outer.is_positive(), "{by_cover}: it is not positive");
    let (attained, bound) = match example {
        Example::Ball(ball) => {
            let value = ball::prove(setting, ball).map_err(|e| e.at(by_ball))?;
            (value, Bound { value: outer.clone(), exact: None })
        }
        Example::Exact(ball) => {
            let exact = attained::prove(setting, ball).map_err(|e| e.at(by_ball))?;
            let value = frame.domain.evaluator(frame.precision).enclose(&exact)?;
            require!(
                value.at_most(outer),
                "upper bound: {outer} is not above the exact value {value}"
            );
            (value.clone(), Bound { value, exact: Some(exact) })
        }
    };
    let shown = match direction {
        Direction::Upper => attained.lower(),
        Direction::Lower => attained.upper(),
    };
    require!(
        direction.keeps(inner, &attained),
        "{by_ball}: the ball proves only {shown}, and {inner} is stated"
    );
    cover::prove(ground, given, &bound).map_err(|e| e.at(by_cover))?;
    Ok(bound.exact)
}

/// The upper bound is shown by one set, and the lower bound by cases that hold every set.
fn by_sets(
    ground: &Grounded,
    set: &Set,
    cases: &[CaseStep],
    Bounds { lower, upper }: &Bounds,
) -> Result<()> {
    require!(lower.is_positive(), "lower bound: it is not positive");
    let value = one_set::prove(ground.setting(), set).map_err(|e| e.at("upper bound"))?;
    require!(
        value.at_most(upper),
        "upper bound: the set proves only {}, and {upper} is stated",
        value.upper()
    );
    every_set::prove(ground, cases, lower).map_err(|e| e.at("lower bound"))
}

/// A figure attains a closed form, and bundles that hold every chord show that none passes it.
fn by_chords(
    ground: &Grounded,
    quantity: Quantity,
    given: &Chords,
    Bounds { lower, upper }: &Bounds,
) -> Result<Number> {
    let setting @ Setting { frame, .. } = ground.setting();
    let subject = corners::prove(setting, quantity).map_err(|e| e.at("enclosure"))?;
    let first =
        given.figures.first().ok_or_else(|| Error::rejected("chords: there is no figure"))?;
    let exact = figure::prove(&subject, first, given.view.wrapping_sub(1), given.level);
    let exact = exact.map_err(|e| e.at("figure 1"))?;
    let value = frame.domain.evaluator(frame.precision).enclose(&exact)?;
    require!(
        value.is_positive() && lower.at_most(&value) && value.at_most(upper),
        "the bounds do not hold the exact value {value}"
    );
    chords::prove(ground, &subject, given, &Bound { value, exact: Some(exact.clone()) })?;
    Ok(exact)
}
