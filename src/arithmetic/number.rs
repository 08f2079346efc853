//! Exact real numbers, held as the operations that define them.

use super::Field;
use rug::{Rational, ops::Pow};
use std::{collections::HashSet, sync::Arc};

/// Rationals are multiplied out while numerator and denominator fit in this many bits.
pub const FOLDED_BITS: u32 = 1 << 14;
/// Powers with a larger numerator or denominator are not treated as algebraic.
const LARGEST_POWER: u32 = 1 << 12;

/// One operation. Operands are shared, so a number is a graph without cycles.
#[derive(Clone, Debug)]
pub enum Node {
    Rational(Rational),
    /// q·π.
    PiTimes(Rational),
    /// cos(q·π) with 0 < q < 1.
    CosPi(Rational),
    /// A parameter that runs over a range, by its index.
    Variable(usize),
    /// The s with Σ r_i^s = 1, where the r_i are the operands.
    Dimension,
    /// The z in (0, 1) with Σ z^k = 1, over these exponents k ≥ 1.
    UnitRoot(Vec<u32>),
    Add,
    Sub,
    Mul,
    Div,
    /// The k-th power, k ≥ 0.
    Power(u32),
    /// The k-th root of a number that is at least zero.
    Root(u32),
    /// A positive base to any exponent.
    Pow,
    Exp,
    Log,
    Cos,
    Atan,
    /// The greatest of the operands, and the least.
    Max,
    Min,
}

#[derive(Debug)]
struct Inner {
    node: Node,
    operands: Vec<Number>,
    depth: u32,
    varies: bool,
    uses_dimension: bool,
    has_extremes: bool,
}

/// A real number, or a real function of the variables. Building one never fails: an
/// operation outside its domain is found when the number is evaluated. No shortcut below drops
/// an operand that could be undefined.
#[derive(Clone, Debug)]
pub struct Number(Arc<Inner>);

impl Number {
    pub fn new(node: Node, operands: &[&Self]) -> Self {
        let depth = operands.iter().map(|x| x.depth() + 1).max().unwrap_or(0);
        let varies = matches!(node, Node::Variable(_)) || operands.iter().any(|x| x.varies());
        let uses_dimension =
            matches!(node, Node::Dimension) || operands.iter().any(|x| x.uses_dimension());
        let has_extremes =
            matches!(node, Node::Max | Node::Min) || operands.iter().any(|x| x.has_extremes());
        let operands = operands.iter().map(|&x| x.clone()).collect();
        Self(Arc::new(Inner { node, operands, depth, varies, uses_dimension, has_extremes }))
    }

    pub fn rational(x: impl Into<Rational>) -> Self {
        Self::new(Node::Rational(x.into()), &[])
    }

    pub fn pi_times(q: impl Into<Rational>) -> Self {
        Self::new(Node::PiTimes(q.into()), &[])
    }

    pub fn node(&self) -> &Node {
        &self.0.node
    }

    pub fn operands(&self) -> &[Self] {
        &self.0.operands
    }

    pub fn depth(&self) -> u32 {
        self.0.depth
    }

    /// Whether a variable occurs in it.
    pub fn varies(&self) -> bool {
        self.0.varies
    }

    /// Whether the dimension s occurs in it.
    pub fn uses_dimension(&self) -> bool {
        self.0.uses_dimension
    }

    /// Whether a maximum or a minimum occurs in it.
    pub fn has_extremes(&self) -> bool {
        self.0.has_extremes
    }

    /// The number of distinct operations in it.
    pub fn size(&self) -> usize {
        let (mut seen, mut waiting) = (HashSet::new(), vec![self]);
        while let Some(x) = waiting.pop() {
            if seen.insert(x.id()) {
                waiting.extend(x.operands());
            }
        }
        seen.len()
    }

    /// Tells this node from every other that is alive.
    pub fn id(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    pub fn as_rational(&self) -> Option<&Rational> {
        match self.node() {
            Node::Rational(x) => Some(x),
            _ => None,
        }
    }

    fn is(&self, n: i32) -> bool {
        self.as_rational().is_some_and(|x| *x == n)
    }

    /// The number as q·π^k with k = 0 or 1, if it is written so and q is small enough to fold.
    fn monomial(&self) -> Option<(&Rational, i32)> {
        let (q, k) = match self.node() {
            Node::Rational(q) => (q, 0),
            Node::PiTimes(q) => (q, 1),
            _ => return None,
        };
        (bits(q) <= FOLDED_BITS).then_some((q, k))
    }

    /// The operation `node` on two numbers, folded if both they and the result are monomials.
    fn binary(&self, node: Node, other: &Self) -> Self {
        let folded =
            self.monomial().zip(other.monomial()).and_then(|((a, i), (b, j))| match node {
                Node::Add if i == j || *a == 0 => Some((Rational::from(a + b), j)),
                Node::Sub if i == j || *a == 0 => Some((Rational::from(a - b), j)),
                Node::Mul => Some((Rational::from(a * b), i + j)),
                Node::Div if *b != 0 => Some((Rational::from(a / b), i - j)),
                _ => None,
            });
        match folded {
            Some((q, k)) if k == 0 || q == 0 => Self::rational(q),
            Some((q, 1)) => Self::pi_times(q),
            _ => Self::new(node, &[self, other]),
        }
    }

    pub fn root(&self, k: u32) -> Self {
        if let Some((x, 0)) = self.monomial().filter(|(x, _)| **x >= 0) {
            let root = Rational::from((x.numer().clone().root(k), x.denom().clone().root(k)));
            if root.clone().pow(k) == *x {
                return Self::rational(root);
            }
        }
        if k == 1 { self.clone() } else { Self::new(Node::Root(k), &[self]) }
    }

    pub fn sqrt(&self) -> Self {
        self.root(2)
    }

    pub fn powi(&self, k: i32) -> Self {
        let size = k.unsigned_abs();
        let power = match self.as_rational() {
            Some(x) if bits(x).saturating_mul(size) <= FOLDED_BITS => Self::rational(x.pow(size)),
            _ => Self::new(Node::Power(size), &[self]),
        };
        if k < 0 { Self::one().div(&power) } else { power }
    }

    pub fn pow(&self, exponent: &Self) -> Self {
        let fraction =
            exponent.as_rational().and_then(|q| q.numer().to_i32().zip(q.denom().to_u32()));
        match fraction {
            Some((p, q)) if p.unsigned_abs().max(q) <= LARGEST_POWER => self.root(q).powi(p),
            _ => Self::new(Node::Pow, &[self, exponent]),
        }
    }

    pub fn cos(&self) -> Self {
        let q = match self.monomial() {
            Some((q, k)) if k == 1 || *q == 0 => q,
            _ => return Self::new(Node::Cos, &[self]),
        };
        // The cosine is even and has period 2π: bring q into [0, 1].
        let q = (q - Rational::from(q / 2u32).round() * 2u32).abs();
        let rational_values = [((0, 1), 2), ((1, 3), 1), ((1, 2), 0), ((2, 3), -1), ((1, 1), -2)];
        match rational_values.into_iter().find(|(angle, _)| q == Rational::from(*angle)) {
            Some((_, halves)) => Self::rational((halves, 2)),
            None => Self::new(Node::CosPi(q), &[]),
        }
    }

    pub fn sin(&self) -> Self {
        Self::pi_times((1, 2)).sub(self).cos()
    }

    /// Whether the two are built by the same operations, and so are equal.
    pub fn is_identical(&self, other: &Self) -> bool {
        fn same(a: &Number, b: &Number, seen: &mut HashSet<(usize, usize)>) -> bool {
            let same_node = match (a.node(), b.node()) {
                (Node::Rational(x), Node::Rational(y))
                | (Node::PiTimes(x), Node::PiTimes(y))
                | (Node::CosPi(x), Node::CosPi(y)) => return x == y,
                (Node::Variable(x), Node::Variable(y)) => x == y,
                (Node::UnitRoot(x), Node::UnitRoot(y)) => x == y,
                (Node::Power(x), Node::Power(y)) | (Node::Root(x), Node::Root(y)) => x == y,
                (x, y) => std::mem::discriminant(x) == std::mem::discriminant(y),
            };
            // A pair seen before was the same, or the comparison would have ended there.
            let known = a.id() == b.id() || !seen.insert((a.id(), b.id()));
            known
                || same_node
                    && a.operands().len() == b.operands().len()
                    && a.operands().iter().zip(b.operands()).all(|(x, y)| same(x, y, seen))
        }
        same(self, other, &mut HashSet::new())
    }

    /// Sorts numbers into classes of identical ones. Returns one of each, and the class of each.
    pub fn classes(numbers: &[Self]) -> (Vec<Self>, Vec<usize>) {
        let mut distinct: Vec<Self> = Vec::new();
        let mut class_of = |x: &Self| {
            distinct.iter().position(|y| x.is_identical(y)).unwrap_or_else(|| {
                distinct.push(x.clone());
                distinct.len() - 1
            })
        };
        let classes = numbers.iter().map(&mut class_of).collect();
        (distinct, classes)
    }
}

pub fn bits(x: &Rational) -> u32 {
    x.numer().significant_bits().max(x.denom().significant_bits())
}

impl Field for Number {
    fn integer(n: i32) -> Self {
        Self::rational(n)
    }

    fn add(&self, other: &Self) -> Self {
        match (self.is(0), other.is(0)) {
            (true, _) => other.clone(),
            (_, true) => self.clone(),
            _ => self.binary(Node::Add, other),
        }
    }

    fn sub(&self, other: &Self) -> Self {
        if other.is(0) { self.clone() } else { self.binary(Node::Sub, other) }
    }

    fn mul(&self, other: &Self) -> Self {
        match (self.is(1), other.is(1)) {
            (true, _) => other.clone(),
            (_, true) => self.clone(),
            _ => self.binary(Node::Mul, other),
        }
    }

    fn div(&self, other: &Self) -> Self {
        if other.is(1) { self.clone() } else { self.binary(Node::Div, other) }
    }
}
