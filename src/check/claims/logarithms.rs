//! Powers that are written with logarithms, such as `exp(s*log(4))` and `4^(log(2)/log(3))`,
//! brought into the shape b^(m·s + k) (Lemma "powers", the rule for logarithms).

use super::powers::{LARGEST_DENOMINATOR, Scale, affine, rough_log};
use crate::arithmetic::{Domain, Field, Node, Number};
use crate::system::System;
use rug::Rational;
use std::{cell::LazyCell, collections::HashMap};

/// The logarithm of one power is given up after this many operations and products of terms.
const ROOM: usize = 256;
/// So it is if a rational factor has more bits than this.
const FACTOR_BITS: u32 = 64;
/// The largest numerator tried for one logarithm over another.
const LARGEST_NUMERATOR: f64 = 256.0;

/// A number that equals x throughout the domain, with fewer logarithms. None if there is none.
pub fn removed(system: &System, domain: &Domain, x: &Number) -> Option<Number> {
    // Being defined makes the argument of each logarithm positive, and each divisor nonzero.
    domain.is_defined(x).then_some(())?;
    let scale = LazyCell::new(|| Scale::of(system, domain));
    let power = |logarithm: Vec<Term>| {
        let factors =
            logarithm.iter().map(|term| term.exponential(system, domain, || scale.as_ref()));
        let factors: Vec<Number> = factors.collect::<Option<_>>()?;
        Some(factors.iter().fold(Number::one(), |product, factor| product.mul(factor)))
    };
    let plain = rewrite(x, &power, &mut HashMap::new());
    (plain.id() != x.id()).then_some(plain)
}

/// Replaces each power that the four operations and whole powers lead to, if `power` can write it
/// from its logarithm. What does not change stays the same node.
fn rewrite(
    x: &Number,
    power: &impl Fn(Vec<Term>) -> Option<Number>,
    known: &mut HashMap<usize, Number>,
) -> Number {
    if let Some(plain) = known.get(&x.id()) {
        return plain.clone();
    }
    let of_logarithm = |logarithm: &Number| {
        terms(logarithm, &mut { ROOM }).and_then(power).filter(Number::uses_dimension)
    };
    let mut inner = |x| rewrite(x, power, known);
    let plain = match (x.node(), x.operands()) {
        (Node::Exp, [y]) => of_logarithm(y),
        (Node::Pow, [b, y]) if affine(y).is_none() => {
            of_logarithm(&y.mul(&Number::new(Node::Log, &[b])))
        }
        (node @ (Node::Add | Node::Sub | Node::Mul | Node::Div | Node::Power(_)), old) => {
            let new: Vec<Number> = old.iter().map(&mut inner).collect();
            let changed = new.iter().zip(old).any(|(new, old)| new.id() != old.id());
            changed.then(|| Number::new(node.clone(), &Vec::from_iter(&new)))
        }
        _ => None,
    };
    known.entry(x.id()).or_insert(plain.unwrap_or_else(|| x.clone())).clone()
}

/// factor · s^degree · Π log a / Π log b, for the a `above` and the b `below`.
#[derive(Clone, Default)]
struct Term {
    factor: Rational,
    degree: i32,
    above: Vec<Number>,
    below: Vec<Number>,
}

/// x multiplied out. No term has the factor 0.
fn terms(x: &Number, room: &mut usize) -> Option<Vec<Term>> {
    *room = room.checked_sub(1)?;
    let one = Term { factor: 1.into(), ..Term::default() };
    let (a, b) = match (x.node(), x.operands()) {
        (Node::Rational(q), _) if *q == 0 => return Some(Vec::new()),
        (Node::Rational(q), _) => return Some(vec![Term { factor: q.clone(), ..one }]),
        (Node::Dimension, _) => return Some(vec![Term { degree: 1, ..one }]),
        (Node::Log, [a]) => return Some(vec![Term { above: vec![a.clone()], ..one }]),
        (_, [a, b]) => (terms(a, room)?, terms(b, room)?),
        _ => return None,
    };
    match (x.node(), &b[..]) {
        (Node::Add, _) => Some([a, b].concat()),
        (Node::Sub, _) => {
            Some([a, product(&b, &[Term { factor: (-1).into(), ..one }], room)?].concat())
        }
        (Node::Mul, _) => product(&a, &b, room),
        (Node::Div, [divisor]) => {
            let Term { factor, degree, above, below } = divisor.clone();
            let inverse =
                Term { factor: factor.recip(), degree: -degree, above: below, below: above };
            product(&a, &[inverse], room)
        }
        _ => None,
    }
}

fn product(a: &[Term], b: &[Term], room: &mut usize) -> Option<Vec<Term>> {
    *room = room.checked_sub(a.len() * b.len())?;
    let times = |x: &Term, y: &Term| {
        let factor = Rational::from(&x.factor * &y.factor);
        let bits = factor.numer().significant_bits().max(factor.denom().significant_bits());
        (bits <= FACTOR_BITS).then(|| Term {
            factor,
            degree: x.degree + y.degree,
            above: [&x.above[..], &y.above].concat(),
            below: [&x.below[..], &y.below].concat(),
        })
    };
    a.iter().flat_map(|x| b.iter().map(move |y| times(x, y))).collect()
}

impl Term {
    /// exp of the term, as a power a^q or a^(q·s).
    fn exponential<'a>(
        &self,
        system: &System,
        domain: &Domain,
        scale: impl Fn() -> Option<&'a Scale>,
    ) -> Option<Number> {
        let (q, s) = (&self.factor, &system.dimension);
        match (self.degree, &self.above[..], &self.below[..]) {
            (0, [a], []) => Some(a.pow(&Number::rational(q))),
            (1, [a], []) => Some(a.pow(&Number::rational(q).mul(s))),
            // If c = z^p and b = (λ^root)^t, then log c / log b = p·s / (t·root), as z = λ^s.
            (0, [first, second], [b]) => {
                let scale = scale()?;
                let t = exponent(domain, b, &scale.ratio)?;
                [(first, second), (second, first)].into_iter().find_map(|(c, a)| {
                    let slope = exponent(domain, c, &scale.z)? * q / &t / scale.root;
                    Some(a.pow(&Number::rational(slope).mul(s)))
                })
            }
            _ => None,
        }
    }
}

/// A fraction m/n other than 0 with x^n = base^m, if that is proved, for positive x and base.
fn exponent(domain: &Domain, x: &Number, base: &Number) -> Option<Rational> {
    let rough = rough_log(domain, x)? / rough_log(domain, base)?;
    (1..=LARGEST_DENOMINATOR).find_map(|n| {
        let m = (rough * f64::from(n)).round();
        let m = (1.0..=LARGEST_NUMERATOR).contains(&m.abs()).then_some(m as i32)?;
        domain.are_equal(&x.powi(n), &base.powi(m)).then(|| (m, n).into())
    })
}
