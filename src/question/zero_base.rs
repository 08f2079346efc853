//! Roots and powers of zero in a user's formula, such as `0^s` and `sqrt(sqrt(2)^2-2)`.
//!
//! No interval shows these to be defined, so each is replaced by `0` once an exact tie has. A
//! certificate holds the formula after that, which every reader of the format can evaluate.

use crate::arithmetic::{Domain, Field, Interval, Number};
use crate::check::claims::powers;
use crate::system::{Expression, System};

/// A formula that equals `formula` throughout the domains. It is unchanged if it is shown to be
/// defined as it is. Without a system it has no names.
pub fn removed(formula: &Expression, system: Option<&System>, domains: &[Domain]) -> Expression {
    let context = Context { system, domains };
    let is_enclosed = context.shows(formula, |domain, x| domain.is_defined(x));
    if is_enclosed { formula.clone() } else { context.rewrite(formula) }
}

struct Context<'a> {
    system: Option<&'a System>,
    domains: &'a [Domain],
}

impl Context<'_> {
    fn shows(&self, x: &Expression, test: impl Fn(&Domain, &Number) -> bool) -> bool {
        let value = self.system.map_or_else(|| x.value(&Default::default()), |s| s.value_of(x));
        value.is_ok_and(|x| self.domains.iter().all(|domain| test(domain, &x)))
    }

    /// Both kinds of tie also show that x is defined.
    fn is_zero(&self, x: &Expression) -> bool {
        self.shows(x, |domain, x| match self.system {
            Some(system) if x.uses_dimension() => {
                powers::are_equal(system, domain, x, &Number::zero())
            }
            _ => domain.is_zero(x),
        })
    }

    fn is_positive(&self, x: &Expression) -> bool {
        self.shows(x, |domain, x| domain.enclose(x).is_some_and(|x| x.is_positive()))
    }

    /// 0^y = 0 for y > 0, from the innermost operation outward.
    fn rewrite(&self, x: &Expression) -> Expression {
        let zero = || Expression::Literal("0".into());
        match x {
            Expression::Negative(a) => Expression::Negative(self.rewrite(a).into()),
            Expression::Call(function, a) => match self.rewrite(a) {
                a if function == "sqrt" && self.is_zero(&a) => zero(),
                a => Expression::Call(function.clone(), a.into()),
            },
            Expression::Binary(operator, a, b) => match (self.rewrite(a), self.rewrite(b)) {
                (a, b) if *operator == '^' && self.is_zero(&a) && self.is_positive(&b) => zero(),
                (a, b) => Expression::Binary(*operator, a.into(), b.into()),
            },
            Expression::Literal(_) | Expression::Name(_) | Expression::Pi => x.clone(),
        }
    }
}
