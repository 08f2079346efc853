//! The simplest number in an interval: a small fraction, perhaps times a root or a constant of the
//! pentagon. It is a guess, made in floats.
//!
//! The *cost* of a candidate is about the number of candidates that are at least as simple. So
//! cost × width is about the chance that a random interval of that width holds one of them. A
//! candidate is taken only if that chance is small.

use crate::arithmetic::Domain;
use crate::system::Expression;
use std::sync::LazyLock;

/// The most that cost × unit may be. At three places this admits ninths, and at two, thirds.
const CHANCE: f64 = 0.0901;
/// A kind of irrational that the system already has is this much cheaper.
const DISCOUNT: f64 = 4.0;
const LARGEST_DENOMINATOR: i32 = 100;
/// A decimal of two places costs this much for each unit of its denominator.
const DECIMAL_WEIGHT: f64 = 3.0;
/// Larger numbers are not looked at.
const LARGEST: f64 = 1e6;

/// Irrationals that come together in one figure.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Rational,
    Square,
    Triangle,
    Pentagon,
    Other,
}

/// Each constant with its weight. The fraction p/q times it costs weight · q · max(p, q).
const CONSTANTS: [(&str, Kind, f64); 24] = [
    ("1", Kind::Rational, 1.0),
    ("sqrt(2)", Kind::Square, 3.0),
    ("sqrt(2)-1", Kind::Square, 30.0),
    ("2-sqrt(2)", Kind::Square, 30.0),
    ("sqrt(3)", Kind::Triangle, 2.5),
    ("sqrt(3)-1", Kind::Triangle, 40.0),
    ("2-sqrt(3)", Kind::Triangle, 40.0),
    ("3-sqrt(3)", Kind::Triangle, 40.0),
    ("3+sqrt(3)", Kind::Triangle, 40.0),
    ("sqrt(5)", Kind::Pentagon, 8.0),
    ("(1+sqrt(5))/2", Kind::Pentagon, 12.0),
    ("(sqrt(5)-1)/2", Kind::Pentagon, 12.0),
    ("(3-sqrt(5))/2", Kind::Pentagon, 12.0),
    ("sqrt(5)-2", Kind::Pentagon, 30.0),
    ("(5-sqrt(5))/2", Kind::Pentagon, 60.0),
    ("sin(pi/5)", Kind::Pentagon, 48.0),
    ("sin(2*pi/5)", Kind::Pentagon, 48.0),
    ("sin(pi/5)*(sqrt(5)-1)/2", Kind::Pentagon, 60.0),
    ("sin(pi/5)*(3-sqrt(5))/2", Kind::Pentagon, 60.0),
    ("sin(2*pi/5)*(1+sqrt(5))/2", Kind::Pentagon, 60.0),
    ("sqrt(6)", Kind::Other, 20.0),
    ("sqrt(7)", Kind::Other, 20.0),
    ("sqrt(10)", Kind::Other, 20.0),
    ("sqrt(13)", Kind::Other, 40.0),
];

static VALUES: LazyLock<[(Expression, f64); CONSTANTS.len()]> = LazyLock::new(|| {
    CONSTANTS.map(|(text, ..)| {
        let constant: Expression = text.parse().expect("the constants parse");
        let value = constant.value(&Default::default()).ok();
        let value = value.and_then(|x| Domain::default().enclose(&x));
        (constant, value.expect("the constants are defined").approximate())
    })
});

pub struct Simple {
    pub expression: Expression,
    pub kind: Kind,
}

/// The simplest positive number from `low` to `high`, for decimals whose last place is `unit`.
pub fn between((low, high): (f64, f64), unit: f64, present: &[Kind]) -> Option<Simple> {
    let mut best = None;
    let mut limit = (high < LARGEST).then_some(CHANCE / unit)?;
    for ((constant, value), &(_, kind, weight)) in VALUES.iter().zip(&CONSTANTS) {
        let weight = if present.contains(&kind) { weight / DISCOUNT } else { weight };
        for q in 1..=LARGEST_DENOMINATOR {
            let size = f64::from(q);
            let p = (low * size / value).ceil().max(1.0);
            let cost = match kind {
                Kind::Rational if 100 % q == 0 => size * size.min(DECIMAL_WEIGHT),
                Kind::Rational => size * size,
                _ => weight * size * size.max(p),
            };
            if p * value <= high * size && cost < limit {
                (limit, best) = (cost, Some((constant, kind, p as i32, q)));
            }
        }
    }
    let (constant, kind, p, q) = best?;
    // p/q · (x/2) is written p·x/(2q), or without the 2 if p is even.
    let (top, p, q) = match constant {
        Expression::Binary('/', top, _) if p % 2 == 0 => (&**top, p / 2, q),
        Expression::Binary('/', top, _) => (&**top, p, 2 * q),
        _ => (constant, p, q),
    };
    let expression =
        Expression::integer(p).join('*', top.clone()).join('/', Expression::integer(q));
    Some(Simple { expression, kind })
}
