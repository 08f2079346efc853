//! Angles that are proved to be a whole or a half number of degrees.

use crate::arithmetic::{Domain, Field, Number};
use crate::limits;
use crate::question::question_budget;
use crate::system::Expression;
use rug::Rational;

/// Angles are tried in steps of one degree over this.
const STEPS_TO_A_DEGREE: i32 = 2;
/// A float angle further than this many steps from a whole step is not worth a tie.
const SLACK: f64 = 1e-6;

/// The angle of the vector (x, y) in degrees, above −180 and up to 180.
pub fn degrees(x: &Number, y: &Number, domain: &Domain) -> Option<Rational> {
    let start = domain.span.as_ref().map(|(from, _)| (from.clone(), from.clone()));
    let sample = Domain { span: start, budget: domain.budget.clone() };
    let rough = |x| sample.enclose(x).map(|value| value.approximate());
    let steps = rough(y)?.atan2(rough(x)?).to_degrees() * f64::from(STEPS_TO_A_DEGREE);
    let whole = ((steps - steps.round()).abs() < SLACK).then_some(steps.round() as i32)?;
    let degrees = Rational::from((whole, STEPS_TO_A_DEGREE));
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
        let turn =
            degrees(&Number::one(), &slope.value(&Default::default()).ok()?, &domain)? / 180u32;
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
