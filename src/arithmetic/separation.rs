//! Lemma "separation": how small an algebraic number of a given shape can be without being zero.

use super::{Node, Number, Region};
use rug::Integer;
use std::collections::HashMap;

/// A number of bits b such that x = 0 or |x| ≥ 2^−b, with the variable at `point`. There is none
/// unless x is algebraic by its shape.
pub fn bits(x: &Number, point: Option<&Region>) -> Option<u64> {
    Sizes { point, known: HashMap::new(), radicals: Vec::new(), angle: 1.into() }.separation(x)
}

/// The sizes of a numerator and of a denominator: the u and l of the lemma, or two degrees.
#[derive(Clone, Copy)]
pub struct Fraction {
    pub top: u64,
    pub bottom: u64,
}

impl Fraction {
    /// The sizes of a sum, product, quotient or power, where a product adds its factors'
    /// sizes and a sum exceeds its larger term's by `carry`.
    pub fn combine(node: &Node, operands: &[Self], carry: u64) -> Option<Self> {
        let (top, bottom) = match (node, operands) {
            (Node::Add | Node::Sub, [a, b]) => {
                ((a.top + b.bottom).max(b.top + a.bottom) + carry, a.bottom + b.bottom)
            }
            (Node::Mul, [a, b]) => (a.top + b.top, a.bottom + b.bottom),
            (Node::Div, [a, b]) => (a.top + b.bottom, a.bottom + b.top),
            (Node::Power(k), [a]) => (a.top * u64::from(*k), a.bottom * u64::from(*k)),
            _ => return None,
        };
        // Giving up here keeps the sums and products above from overflowing.
        (top.max(bottom) < 1 << 30).then_some(Self { top, bottom })
    }
}

/// Euler's φ(n) = n·Π(1 − 1/p), over the primes p that divide n.
pub(super) fn totient(n: u64) -> u64 {
    let (mut units, mut rest) = (n, n);
    for p in 2..=n.isqrt() {
        if rest.is_multiple_of(p) {
            units = units / p * (p - 1);
        }
        while rest.is_multiple_of(p) {
            rest /= p;
        }
    }
    if rest > 1 { units / rest * (rest - 1) } else { units }
}

/// Writes a number as α/β with algebraic integers whose conjugates are at most 2^top and
/// 2^bottom in absolute value, and collects the generators of a field that holds them.
struct Sizes<'a> {
    point: Option<&'a Region>,
    known: HashMap<usize, Fraction>,
    /// The distinct roots, each with a bound on its degree.
    radicals: Vec<(Number, u32)>,
    /// Every cosine is of a multiple of π / angle.
    angle: Integer,
}

impl Sizes<'_> {
    /// (Δ − 1)·u + l.
    fn separation(&mut self, x: &Number) -> Option<u64> {
        let size = self.of(x)?;
        // cos(π/n) has degree φ(2n)/2, for n ≥ 2.
        let units = totient(Integer::from(&self.angle * 2u32).to_u16()?.into());
        let mut radicals = self.radicals.iter().map(|(_, degree)| u64::from(*degree));
        let degree = radicals.try_fold(units.div_ceil(2), u64::checked_mul)?;
        size.top.checked_mul(degree - 1)?.checked_add(size.bottom)
    }

    fn of(&mut self, x: &Number) -> Option<Fraction> {
        if let Some(size) = self.known.get(&x.id()) {
            return Some(*size);
        }
        let operands: Vec<_> = x.operands().iter().map(|x| self.of(x)).collect::<Option<_>>()?;
        let of_rational = |q: &rug::Rational| Fraction {
            top: q.numer().significant_bits().into(),
            bottom: Integer::from(q.denom() - 1u32).significant_bits().into(),
        };
        let size = match (x.node(), &operands[..]) {
            (Node::Rational(q), _) => of_rational(q),
            (Node::Variable(index), _) => self.of(&self.point?.ranges.get(*index)?[0].value)?,
            // 2·cos(qπ) is an algebraic integer, with conjugates in [−2, 2].
            (Node::CosPi(q), _) => {
                self.angle.lcm_mut(q.denom());
                Fraction { top: 1, bottom: 1 }
            }
            // (α/β)^(1/k) = (α·β^(k−1))^(1/k) / β, up to sign.
            (Node::Root(k), [a]) => {
                self.adjoin(x, *k);
                Fraction { top: a.top.max(a.bottom), bottom: a.bottom }
            }
            // With N terms the leading coefficient a is at most N, and a·z is an algebraic
            // integer whose conjugates are at most a + N ≤ 2N, by Cauchy's bound.
            (Node::UnitRoot(exponents), _) => {
                self.adjoin(x, *exponents.iter().max()?);
                let bits = Integer::from(exponents.len()).significant_bits().into();
                Fraction { top: bits + 1, bottom: bits }
            }
            (node, operands) => Fraction::combine(node, operands, 1)?,
        };
        self.known.insert(x.id(), size);
        (self.radicals.len() <= 64).then_some(size)
    }

    fn adjoin(&mut self, root: &Number, degree: u32) {
        if !self.radicals.iter().any(|(other, _)| other.is_identical(root)) {
            self.radicals.push((root.clone(), degree));
        }
    }
}
