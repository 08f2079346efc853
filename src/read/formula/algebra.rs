//! Building and taking apart expressions.

use super::simplify;
use crate::arithmetic::{Domain, Number};
use crate::error::{Result, refuse};
use crate::system::Expression;
use crate::text::quote;
use std::collections::BTreeMap;

/// A number of more operations than this is not simplified.
const MOST_SIMPLIFIED: usize = 200;

impl Expression {
    pub fn integer(n: i32) -> Self {
        let size = Self::Literal(n.unsigned_abs().to_string());
        if n < 0 { size.negated() } else { size }
    }

    pub fn of_rational(x: &rug::Rational) -> Self {
        let [top, bottom] = [x.numer(), x.denom()].map(|n| Self::Literal(n.as_abs().to_string()));
        let size = top.join('/', bottom);
        if *x < 0 { size.negated() } else { size }
    }

    pub fn call(function: &str, argument: Self) -> Self {
        Self::Call(function.into(), argument.into())
    }

    /// `self` and `other` under one of `+ - * / ^`, without factors of 1.
    pub fn join(self, operator: char, other: Self) -> Self {
        match operator {
            '*' | '/' if other == Self::integer(1) => self,
            '*' if self == Self::integer(1) => other,
            _ => Self::Binary(operator, self.into(), other.into()),
        }
    }

    pub fn negated(self) -> Self {
        match self.without_sign() {
            (true, size) => size,
            (false, Self::Binary(operator @ ('*' | '/'), a, b)) => a.negated().join(operator, *b),
            (false, size) => Self::Negative(size.into()),
        }
    }

    /// Whether its factors have an odd number of minus signs, and the expression without them.
    pub fn without_sign(self) -> (bool, Self) {
        match self {
            Self::Negative(x) => {
                let (is_negative, size) = x.without_sign();
                (!is_negative, size)
            }
            Self::Binary(operator @ ('*' | '/'), a, b) => {
                let ((i, a), (j, b)) = (a.without_sign(), b.without_sign());
                (i != j, a.join(operator, b))
            }
            x => (false, x),
        }
    }

    /// Whether the function occurs in it.
    pub fn calls(&self, function: &str) -> bool {
        match self {
            Self::Literal(_) | Self::Name(_) | Self::Pi => false,
            Self::Negative(x) => x.calls(function),
            Self::Call(own, x) => own == function || x.calls(function),
            Self::Binary(_, a, b) => a.calls(function) || b.calls(function),
        }
    }

    /// Applies a rule to every part, from the innermost outward.
    pub fn rewritten(self, rule: &impl Fn(Self) -> Self) -> Self {
        let inner = |x: Box<Self>| Box::new(x.rewritten(rule));
        rule(match self {
            Self::Negative(x) => Self::Negative(inner(x)),
            Self::Call(function, x) => Self::Call(function, inner(x)),
            Self::Binary(operator, a, b) => Self::Binary(operator, inner(a), inner(b)),
            leaf => leaf,
        })
    }

    /// A short expression that is proved to equal x.
    pub fn of_number(x: &Number, domain: &Domain) -> Option<Self> {
        if let Some(x) = x.as_rational() {
            return x.to_string().parse().ok();
        }
        let text = (x.size() <= MOST_SIMPLIFIED).then(|| simplify::text(x))??;
        let short: Self = text.parse().ok()?;
        domain.are_equal(&short.value(&BTreeMap::new()).ok()?, x).then_some(short)
    }

    /// The value of an expression without names, which must be a rational number.
    pub fn rational(&self) -> Result<rug::Rational> {
        match self.value(&BTreeMap::new())?.as_rational() {
            Some(value) => Ok(value.clone()),
            None => {
                refuse!("{} is not a rational number such as 1/3 or 0.42", quote(&self.to_string()))
            }
        }
    }
}
