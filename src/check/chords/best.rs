//! Lemma "best": the bound is the best of the values that some figures attain, and a value keeps it
//! if it keeps one of them.

use super::subject::Subject;
use crate::arithmetic::{Big, Field, Interval, Node, Number};
use crate::check::Direction;
use crate::check::claims::powers;
use crate::error::Result;

/// The value V = size^s / ν(I) of a figure, and what it is made of.
#[derive(Clone)]
pub struct Value {
    pub exact: Number,
    /// ℓ², and the ratios of the cylinders of I.
    pub exact_squared: Number,
    pub ratios: Vec<Number>,
    /// ℓ² and ν(I).
    pub squared: Big,
    pub mass: Big,
    /// The same two of a figure with the same value, whose intervals may be tighter.
    pub enlarged: (Big, Big),
}

impl Value {
    pub fn enclosure(&self, subject: &Subject) -> Result<Big> {
        let frame = &subject.setting.frame;
        match frame.domain.is_family() {
            // Where the ratios vanish, only their masses have a limit.
            true => Ok(subject.size_power(&self.enlarged.0).div(&self.enlarged.1)),
            false => frame.domain.evaluator(frame.precision).enclose(&self.exact),
        }
    }
}

/// One value or more, each with its enclosure.
#[derive(Clone)]
pub struct Best(Vec<(Value, Big)>);

impl Best {
    pub fn new(subject: &Subject, first: Value, others: Vec<Value>) -> Result<Self> {
        let enclosed = |value: Value| value.enclosure(subject).map(|enclosure| (value, enclosure));
        [first].into_iter().chain(others).map(enclosed).collect::<Result<_>>().map(Self)
    }

    /// A bound that no figure need attain, for a test of one rule on one system.
    #[cfg(test)]
    pub fn given(bound: Big) -> Self {
        let (exact, one) = (Number::zero(), Big::one());
        let value = Value {
            exact_squared: exact.clone(),
            exact,
            ratios: Vec::new(),
            squared: one.clone(),
            mass: one.clone(),
            enlarged: (one.clone(), one),
        };
        Self(vec![(value, bound)])
    }

    pub fn exact(&self, direction: Direction) -> Number {
        let node = match direction {
            Direction::Upper => Node::Max,
            Direction::Lower => Node::Min,
        };
        let rest = self.0[1..].iter().map(|(value, _)| &value.exact);
        rest.fold(self.0[0].0.exact.clone(), |best, x| Number::new(node.clone(), &[&best, x]))
    }

    pub fn enclosure(&self, direction: Direction) -> Big {
        self.0[1..].iter().fold(self.0[0].1.clone(), |best, (_, x)| match direction {
            Direction::Upper => best.max(x),
            Direction::Lower => best.min(x),
        })
    }

    /// Whether intervals show that a chord of this squared length, with this mass, keeps the bound.
    pub fn is_kept(&self, subject: &Subject, squared: &Big, mass: &Big) -> bool {
        let (frame, direction) = (&subject.setting.frame, subject.setting.direction);
        self.0.iter().any(|(value, enclosure)| {
            if frame.domain.is_family() {
                // One power of a quotient is tighter than two, since s is an interval.
                let growth = squared.div(&value.enlarged.0).pow(&frame.dimension.scaled(-1));
                direction.keeps(&growth.mul(&value.enlarged.1), mass)
            } else {
                direction.keeps(&subject.size_power(squared), &enclosure.mul(mass))
            }
        })
    }

    /// Whether the value of another figure keeps the bound. It may tie with it.
    pub fn is_kept_by(&self, subject: &Subject, other: &Value) -> Result<bool> {
        if self.is_kept(subject, &other.enlarged.0, &other.enlarged.1) {
            return Ok(true);
        }
        let frame = &subject.setting.frame;
        for (value, _) in &self.0 {
            let (low, high) = match subject.setting.direction {
                Direction::Upper => (other, value),
                Direction::Lower => (value, other),
            };
            if frame.domain.is_family() && is_termwise_at_most(subject, low, high)?
                || powers::are_equal_by_roots(
                    frame.system,
                    &frame.domain,
                    &other.exact,
                    &value.exact,
                )
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Whether `low` ≤ `high` because each term (r / size)^s of 1 / `high` is at most the term of
/// 1 / `low` that has its place.
fn is_termwise_at_most(subject: &Subject, low: &Value, high: &Value) -> Result<bool> {
    if low.ratios.len() < high.ratios.len() {
        return Ok(false);
    }
    for (a, b) in low.ratios.iter().zip(&high.ratios) {
        let [left, right] = [(b, low), (a, high)].map(|(r, x)| r.square().mul(&x.exact_squared));
        if !subject.is_at_most(&left, &right)? {
            return Ok(false);
        }
    }
    Ok(true)
}
