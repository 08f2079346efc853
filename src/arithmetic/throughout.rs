//! What holds throughout a piece of a family, where one interval does not show it: that a number is
//! defined, and that it is positive (Lemma "ends").

use super::{Domain, Field, Interval, Node, Number, ends, identity};
use std::collections::HashSet;

/// A piece is halved at most this many times to show that a number is positive.
const HALVINGS: usize = 6;

impl Domain {
    /// Whether x is proved to be defined throughout. It may be unbounded towards an open end.
    pub fn is_defined(&self, x: &Number) -> bool {
        self.enclose(x).is_some()
            || self.is_family() && self.has_defined_parts(x, &mut HashSet::new())
    }

    fn has_defined_parts(&self, x: &Number, seen: &mut HashSet<usize>) -> bool {
        if !seen.insert(x.id()) {
            return true;
        } else if !x.varies() {
            return x.as_rational().is_some() || self.enclose(x).is_some();
        }
        let contracts =
            |r: &Number| self.is_above_zero(r) && self.is_above_zero(&Number::one().sub(r));
        x.operands().iter().all(|x| self.has_defined_parts(x, seen))
            && match (x.node(), x.operands()) {
                (Node::Div, [_, b]) => self.is_above_zero(b) || self.is_above_zero(&b.neg()),
                (Node::Root(_) | Node::Pow | Node::Log, [a, ..]) => self.is_above_zero(a),
                (Node::Dimension, ratios) => Number::classes(ratios).0.iter().all(contracts),
                (Node::Variable(_) | Node::Add | Node::Sub | Node::Mul | Node::Power(_), _) => true,
                (Node::Exp | Node::Cos | Node::Atan | Node::Max | Node::Min, _) => true,
                _ => false,
            }
    }

    /// Whether x > 0 is proved throughout.
    pub fn is_positive(&self, x: &Number) -> bool {
        match self.is_family() && x.varies() {
            true => self.is_defined(x) && self.is_above_zero(x),
            false => {
                self.enclose(x).is_some_and(|x| x.is_positive())
                    || !x.varies() && self.is_constant_positive(x)
            }
        }
    }

    /// The same, for an x that is known to be defined throughout.
    fn is_above_zero(&self, x: &Number) -> bool {
        if self.enclose(x).is_some_and(|x| x.is_positive()) {
            return true;
        }
        let has_one_variable = self.span.as_ref().is_some_and(|x| x.ranges.len() == 1);
        if identity::terms(x).is_some() {
            return match has_one_variable {
                true => ends::sign(self, x).is_some_and(|sign| sign.is_positive && sign.is_strict),
                false => self.is_positive_by_halves(x, HALVINGS),
            };
        }
        let by_shape = match x.node() {
            Node::Pow | Node::Exp | Node::Dimension => true,
            Node::Add
            | Node::Mul
            | Node::Div
            | Node::Power(_)
            | Node::Root(_)
            | Node::Max
            | Node::Min => x.operands().iter().all(|x| self.is_above_zero(x)),
            _ => false,
        };
        by_shape || self.is_positive_by_halves(x, HALVINGS)
    }

    /// Whether intervals show x > 0 on the piece, or on each of its halves in the same way.
    pub fn is_positive_by_halves(&self, x: &Number, halvings: usize) -> bool {
        let is_shown = |domain: &Self| domain.enclose(x).is_some_and(|x| x.is_positive());
        if is_shown(self) {
            return true;
        }
        let Some((region, middle)) = self.span.as_ref().and_then(|x| Some((x, x.middle()?))) else {
            return false;
        };
        let variable = halvings % middle.len();
        let halves = region.cut(variable, &Number::rational(&middle[variable]));
        halvings > 0
            && region
                .corners()
                .iter()
                .chain([&middle])
                .all(|x| is_shown(&self.on(region.at_rationals(x))))
            && halves.into_iter().all(|half| self.on(half).is_positive_by_halves(x, halvings - 1))
    }
}
