//! Angles in forms that a certificate can hold, since its grammar has no arctangent.

use crate::arithmetic::{Domain, Field, Number};
use crate::limits;
use crate::question::question_budget;
use crate::system::Expression;
use rug::Rational;

/// The functions whose argument is an angle.
pub const CIRCULAR: [&str; 3] = ["sin", "cos", "tan"];
/// A direction with more numbers, names and operations than this is not written out.
const LARGEST_DIRECTION: usize = 2000;
/// If the float angle is further than this many steps from a whole step, no exact test is tried.
const SLACK: f64 = 1e-6;

/// The angle of the vector (x, y) in degrees, above −180 and up to 180, if it is proved to be a
/// whole or a half number of them.
pub fn degrees(x: &Number, y: &Number, domain: &Domain) -> Option<Rational> {
    in_steps(x, y, 2, domain)
}

/// The same, for any whole number of steps, where a degree has `to_a_degree` steps.
fn in_steps(x: &Number, y: &Number, to_a_degree: i32, domain: &Domain) -> Option<Rational> {
    let sample = domain.sample();
    let rough = |x| sample.enclose(x).map(|value| value.approximate());
    let steps = rough(y)?.atan2(rough(x)?).to_degrees() * f64::from(to_a_degree);
    let whole = ((steps - steps.round()).abs() < SLACK).then_some(steps.round() as i32)?;
    let degrees = Rational::from((whole, to_a_degree));
    let degrees = if degrees == -180 { -degrees } else { degrees };
    let angle = Number::pi_times(degrees.clone() / 180);
    let along = x.mul(&angle.cos()).add(&y.mul(&angle.sin()));
    let points_there = domain.enclose(&along).is_some_and(|along| *along.lo() > 0);
    (points_there && domain.is_zero(&x.mul(&angle.sin()).sub(&y.mul(&angle.cos()))))
        .then_some(degrees)
}

/// The formula with `pi/4` for `atan(1)`, and so on, since a certificate has no arctangent.
pub fn with_known_arctangents(formula: Expression) -> Expression {
    let domain = Domain { span: None, budget: question_budget(limits::WORK, 0) };
    let known = |slope: &Expression| {
        // `asin` is written as twice an arctangent, so half degrees need quarters here.
        let turn =
            in_steps(&Number::one(), &slope.value(&Default::default()).ok()?, 4, &domain)? / 180u32;
        let [top, bottom] =
            [turn.numer(), turn.denom()].map(|n| n.to_i32().map(Expression::integer));
        let (is_negative, size) = top?.join('*', Expression::Pi).join('/', bottom?).without_sign();
        Some(if is_negative { size.negated() } else { size })
    };
    formula.rewritten(&|x| match &x {
        Expression::Call(function, slope) if function == "atan" => known(slope).unwrap_or(x),
        _ => x,
    })
}

/// A vector without arctangents that points at half the angle. The angle may add and subtract
/// plain terms, arctangents, and twice an arctangent, which is how `asin` and `acos` are written.
pub fn half_direction(angle: &Expression) -> Option<[Expression; 2]> {
    let n = Expression::integer;
    let slope = |x: &Expression| match x {
        Expression::Call(function, slope) if function == "atan" => Some((**slope).clone()),
        _ => None,
    };
    let opposite = |[x, y]: [Expression; 2]| [x, y.negated()];
    // Directions add their angles when they are multiplied as complex numbers.
    let sum = |[a, b]: [Expression; 2], [c, d]: [Expression; 2]| {
        if a == n(0) {
            return [b.clone().join('*', d).negated(), b.join('*', c)];
        }
        let x = a.clone().join('*', c.clone()).join('-', b.clone().join('*', d.clone()));
        [x, a.join('*', d).join('+', b.join('*', c))]
    };
    let direction = match angle.clone().without_sign() {
        (true, size) => opposite(half_direction(&size)?),
        (_, Expression::Pi) => [n(0), n(1)],
        (_, right) if right == Expression::Pi.join('/', n(2)) => [n(1), n(1)],
        (_, plain) if !plain.calls("atan") => {
            ["cos", "sin"].map(|function| Expression::call(function, plain.clone().join('/', n(2))))
        }
        (_, Expression::Binary('+', a, b)) => sum(half_direction(&a)?, half_direction(&b)?),
        (_, Expression::Binary('-', a, b)) => {
            sum(half_direction(&a)?, opposite(half_direction(&b)?))
        }
        (_, Expression::Binary('*', a, b)) if *a == n(2) => match slope(&b) {
            Some(slope) => [n(1), slope],
            None => half_direction(&b).map(|half| sum(half.clone(), half))?,
        },
        // (1 + √(1 + t²), t) halves the angle between (1, 0) and (1, t).
        (_, arctangent) => {
            let slope = slope(&arctangent)?;
            let length = Expression::call("sqrt", n(1).join('+', slope.clone().join('^', n(2))));
            [n(1).join('+', length), slope]
        }
    };
    (direction[0].size() + direction[1].size() <= LARGEST_DIRECTION).then_some(direction)
}
