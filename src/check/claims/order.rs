//! Lemma "order": inequalities between formulas in s, which may hold maxima and minima.

use super::{logarithms, powers};
use crate::arithmetic::{Domain, Field, Node, Number};
use crate::system::System;

/// A piece is halved at most this many times to show an inequality by intervals.
const HALVINGS: usize = 12;
/// An exact value is compared with a claim to this many bits, about 4900 digits.
pub const EXACT_BITS: u32 = 1 << 14;
/// A formula with more maxima and minima than this deep is left as it is.
const DEEPEST: u32 = 64;

pub struct Order<'a> {
    pub system: &'a System,
    pub domain: &'a Domain,
}

impl Order<'_> {
    /// Whether a ≤ b is proved throughout the domain, or a < b if `is_strict`.
    pub fn holds(&self, a: &Number, b: &Number, is_strict: bool) -> bool {
        self.domain.is_defined(a)
            && self.domain.is_defined(b)
            && self.between(&self.lifted(a, DEEPEST), &self.lifted(b, DEEPEST), is_strict)
    }

    /// Whether a = b is proved throughout the domain.
    pub fn are_equal(&self, a: &Number, b: &Number) -> bool {
        self.domain.may_be_zero(&a.sub(b))
            && (self.are_one_formula(a, b) || self.holds(a, b, false) && self.holds(b, a, false))
    }

    fn are_one_formula(&self, a: &Number, b: &Number) -> bool {
        let Self { system, domain } = self;
        let plain = |x: &Number| logarithms::removed(system, domain, x);
        domain.may_be_zero(&a.sub(b))
            && (powers::are_equal_by_roots(system, domain, a, b)
                || match (plain(a), plain(b)) {
                    (None, None) => false,
                    (x, y) => powers::are_equal(
                        system,
                        domain,
                        x.as_ref().unwrap_or(a),
                        y.as_ref().unwrap_or(b),
                    ),
                })
    }

    /// The same number, with maxima and minima moved outward through operations that rise.
    fn lifted(&self, x: &Number, depth: u32) -> Number {
        if depth == 0 || self.domain.budget.spend(1).is_err() || !x.has_extremes() {
            return x.clone();
        }
        let operands = Vec::from_iter(x.operands().iter().map(|x| self.lifted(x, depth - 1)));
        let is_extreme = |x: &Number| matches!(x.node(), Node::Max | Node::Min);
        let is_positive = |x: &Number| self.domain.is_positive(x);
        let place = operands.iter().position(is_extreme).filter(|&k| {
            let has_positive_branches = || operands[k].operands().iter().all(is_positive);
            match (x.node(), k) {
                (Node::Add, _) | (Node::Sub | Node::Exp, 0) => true,
                (Node::Mul, _) | (Node::Div, 0) => is_positive(&operands[1 - k]),
                (Node::Root(_) | Node::Power(_), _) => has_positive_branches(),
                (Node::Pow, 0) => has_positive_branches() && is_positive(&operands[1]),
                _ => false,
            }
        });
        let rebuilt =
            |operands: &[Number]| Number::new(x.node().clone(), &Vec::from_iter(operands));
        let Some(k) = place else { return rebuilt(&operands) };
        let [a, b] = [0, 1].map(|branch| {
            let mut changed = operands.clone();
            changed[k] = operands[k].operands()[branch].clone();
            self.lifted(&rebuilt(&changed), depth - 1)
        });
        Number::new(operands[k].node().clone(), &[&a, &b])
    }

    fn between(&self, a: &Number, b: &Number, is_strict: bool) -> bool {
        let below_b = |x| self.between(x, b, is_strict);
        let above_a = |x| self.between(a, x, is_strict);
        match (a.node(), b.node()) {
            _ if self.domain.budget.spend(1).is_err() => false,
            (Node::Max, _) => a.operands().iter().all(below_b),
            (_, Node::Min) => b.operands().iter().all(above_a),
            (Node::Min, _) if a.operands().iter().any(below_b) => true,
            (_, Node::Max) => b.operands().iter().any(above_a),
            (Node::Min, _) => false,
            _ => self.between_formulas(a, b, is_strict),
        }
    }

    fn between_formulas(&self, a: &Number, b: &Number, is_strict: bool) -> bool {
        let (domain, difference) = (self.domain, b.sub(a));
        let by_ties = |a: &Number, b: &Number| match is_strict {
            true => domain.is_positive(&b.sub(a)),
            false => domain.is_at_most(a, b),
        };
        let by_bases = || {
            let bases = domain.is_positive(b).then(|| powers::as_quotient_of_powers(domain, a, b));
            bases.flatten().is_some_and(|[a, b]| by_ties(&a, &b))
        };
        let by_many_bits = || {
            let is_paid =
                domain.budget.spend(difference.size() as u64 * crate::budget::weight(EXACT_BITS));
            let value = is_paid.and_then(|()| domain.evaluator(EXACT_BITS).enclose(&difference));
            value.is_ok_and(|value| crate::arithmetic::Interval::is_positive(&value))
        };
        domain.is_positive_by_halves(&difference, 0)
            || !is_strict && self.are_one_formula(a, b)
            || if difference.uses_dimension() { by_bases() } else { by_ties(a, b) }
            || domain.is_positive_by_halves(&difference, HALVINGS)
            || domain.span.is_none() && domain.may_be_zero(&difference) && by_many_bits()
    }
}
