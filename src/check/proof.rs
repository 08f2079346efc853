//! One proof, from the maps to the two bounds.

use super::balls::{attained, ball, cover, crude};
use super::boxes::{self, sphere};
use super::chords::{self, best::Best, figure, strict, subject::Subject};
use super::direction::Direction;
use super::ground::frame::Frame;
use super::ground::setting::{Arithmetic, Bound, Setting};
use super::ground::{self, Grounded};
use super::sets::{every_set, one_set};
use super::shape::{self, Cover, EverySet, Example, Method, OneSet};
use crate::arithmetic::{Big, Decimal, Domain, Interval, Number, Region};
use crate::certificate::{Chords, Figure, Proof, Quantity};
use crate::error::{Error, Result, require, within_limit};
use crate::limits::ATTAINED;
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

/// What one proof has shown, for all values of the variables in `span` if there are any.
#[derive(Clone, Debug)]
pub struct Finding {
    pub span: Option<Region>,
    pub lower: Decimal,
    pub upper: Decimal,
    pub precision: u32,
    pub dimension: Big,
    /// The measure itself, if the proof is exact.
    pub exact: Option<Number>,
    /// A number that is less than the measure, if the proof is by the strict rule.
    pub exceeded: Option<Number>,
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
    let (given, method) = shape::read(proof, quantity, system.space())?;

    let frame = Frame::new(system, domain, proof.precision, &proof.levels)?;
    let bounds =
        Bounds { lower: lower.enclose(frame.precision), upper: upper.enclose(frame.precision) };
    let setting = Setting::new(Direction::of(quantity), frame, proof, arithmetic)?;
    let (ground, mut exceeded) = (ground::prove(&setting, given)?, None);
    let exact = match method {
        Method::Balls(example, cover) => by_balls(&ground, example, cover, &bounds)?,
        Method::Sets(one, every) => by_sets(&ground, one, every, &bounds).map(|()| None)?,
        Method::Chords(given) => Some(by_chords(&ground, quantity, given, &bounds)?),
        Method::Strict(figure, level) => {
            exceeded = Some(by_strict_rule(&ground, quantity, (figure, level), &bounds)?);
            None
        }
    };
    let Frame { domain, dimension, precision, .. } = setting.frame;
    let (lower, upper) = (lower.clone(), upper.clone());
    Ok(Finding { span: domain.span, lower, upper, precision, dimension, exact, exceeded })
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
    let needs_cover =
        !(*direction == Direction::Lower && given.steps.is_empty() && is_left_out(ground, lower));
    require!(!needs_cover || outer.is_positive(), "{by_cover}: it is not positive");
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
    if needs_cover {
        cover::prove(ground, given, &bound).map_err(|e| e.at(by_cover))?;
    }
    Ok(bound.exact)
}

/// A part of a family may have the lower bound 0, which needs no proof.
fn is_left_out(ground: &Grounded, lower: &Big) -> bool {
    ground.setting().frame.domain.is_family() && lower.abs().is_nonpositive()
}

/// The upper bound is shown by one set, and the lower bound by a tree that holds every set.
fn by_sets(
    ground: &Grounded,
    one: OneSet,
    every: Option<EverySet>,
    Bounds { lower, upper }: &Bounds,
) -> Result<()> {
    require!(every.is_some() || is_left_out(ground, lower), "{}", shape::NEEDS_SETS);
    require!(every.is_none() || lower.is_positive(), "lower bound: it is not positive");
    let value = match one {
        OneSet::Cylinders(set) => one_set::prove(ground.setting(), set),
        OneSet::Sphere(given) => sphere::prove(ground.setting(), given),
    };
    let value = value.map_err(|e| e.at("upper bound"))?;
    require!(
        value.at_most(upper),
        "upper bound: the set proves only {}, and {upper} is stated",
        value.upper()
    );
    let proved = match every {
        Some(EverySet::Cases(cases)) => every_set::prove(ground, cases, lower),
        Some(EverySet::Boxes(given, shapes)) => boxes::prove(ground, shapes, given, lower),
        None => Ok(()),
    };
    proved.map_err(|e| e.at("lower bound"))
}

/// A figure attains a closed form, and bundles that hold every chord show that none passes it.
fn by_chords(
    ground: &Grounded,
    quantity: Quantity,
    given: &Chords,
    Bounds { lower, upper }: &Bounds,
) -> Result<Number> {
    let (subject, count) = (Subject::new(ground.setting(), quantity)?, given.attained.unwrap_or(1));
    within_limit!(count <= ATTAINED, "chords: it is past the limit of {ATTAINED} attained figures");
    let attained = |index: usize| {
        let figure = given.figures.get(index).filter(|_| index < count);
        let figure =
            figure.ok_or_else(|| Error::rejected("chords: there is no figure to attain"))?;
        let value = figure::prove(&subject, figure, given.view.wrapping_sub(1), given.level);
        value.map_err(|e| e.at(format!("figure {}", index + 1)))
    };
    let best = Best::new(&subject, attained(0)?, (1..count).map(attained).collect::<Result<_>>()?)?;
    let value = best.enclosure(subject.setting.direction);
    require!(
        value.is_positive() && lower.at_most(&value) && value.at_most(upper),
        "the bounds do not hold the exact value {value}"
    );
    chords::prove(ground, &subject, given, &best)?;
    Ok(best.exact(subject.setting.direction))
}

/// A figure has a value that is less than P, and the upper bound is the crude one.
fn by_strict_rule(
    ground: &Grounded,
    quantity: Quantity,
    (figure, level): (&Figure, u64),
    Bounds { lower, upper }: &Bounds,
) -> Result<Number> {
    let subject = Subject::new(ground.setting(), quantity)?;
    let value = strict::prove(&subject, figure, level).map_err(|e| e.at("figure 1"))?;
    let shown = value.enclosure(&subject)?;
    require!(lower.at_most(&shown), "lower bound: the figure proves only {}", shown.lower());
    crude::close(subject.setting, upper).map_err(|e| e.at("upper bound"))?;
    Ok(value.exact)
}
