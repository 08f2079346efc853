//! Short spellings of algebraic numbers, as sums of terms q·√m·cos(aπ).

use super::tidy::Variable;
use crate::arithmetic::{Node, Number};
use rug::{Integer, Rational};
use std::collections::{BTreeMap, HashMap};

const MOST_TERMS: usize = 200;
const LONGEST_TEXT: usize = 20_000;

/// The coefficient q of each pair (m, a), with 0 ≤ a ≤ 1.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Sum(BTreeMap<(Integer, Rational), Rational>);

/// An expression for x: a reduced sum if there is one, and else its operations spelt out.
pub fn text(x: &Number) -> Option<String> {
    in_variables(x, &[])
}

/// The same, with these names for its variables.
pub fn in_variables(x: &Number, variables: &[Variable]) -> Option<String> {
    Sum::of(x, &mut HashMap::new()).map(|sum| sum.text()).or_else(|| spelt_out(x, variables))
}

/// An expression for √x.
pub fn root_text(x: &Number) -> Option<String> {
    match Sum::of(x, &mut HashMap::new()).and_then(|sum| sum.rational()) {
        Some(square) => Some(Sum::root(&square).text()),
        None => Some(format!("sqrt({})", text(x)?)),
    }
}

fn spelt_out(x: &Number, variables: &[Variable]) -> Option<String> {
    let mut parts = Vec::new();
    for operand in x.operands() {
        parts.push(in_variables(operand, variables)?);
    }
    let spelt = match (x.node(), &parts[..]) {
        (Node::Variable(k), _) => variables.get(*k)?.0.clone(),
        (Node::PiTimes(q), _) => format!("{q}*pi"),
        (Node::CosPi(q), _) => format!("cos({q}*pi)"),
        (Node::Add, [a, b]) => format!("({a})+({b})"),
        (Node::Sub, [a, b]) => format!("({a})-({b})"),
        (Node::Mul, [a, b]) => format!("({a})*({b})"),
        (Node::Div, [a, b]) => format!("({a})/({b})"),
        (Node::Pow, [a, b]) => format!("({a})^({b})"),
        (Node::Power(k), [a]) => format!("({a})^{k}"),
        (Node::Root(2), [a]) => format!("sqrt({a})"),
        (Node::Root(k), [a]) => format!("({a})^(1/{k})"),
        (Node::Exp, [a]) => format!("exp({a})"),
        (Node::Log, [a]) => format!("log({a})"),
        (Node::Cos, [a]) => format!("cos({a})"),
        _ => return None,
    };
    (spelt.len() <= LONGEST_TEXT).then_some(spelt)
}

impl Sum {
    fn term(q: Rational, m: Integer, a: Rational) -> Self {
        let mut sum = Self::default();
        sum.add(q, m, a);
        sum
    }

    fn add(&mut self, q: Rational, m: Integer, a: Rational) {
        let a = (a.clone() - (a / 2u32).round() * 2u32).abs();
        let total = self.0.remove(&(m.clone(), a.clone())).unwrap_or_default() + q;
        self.0.extend((total != 0).then_some(((m, a), total)));
    }

    pub fn constant(q: Rational) -> Self {
        Self::term(q, 1.into(), 0.into())
    }

    /// The q of its terms.
    pub fn coefficients(&self) -> impl Iterator<Item = &Rational> {
        self.0.values()
    }

    pub fn rational(&self) -> Option<Rational> {
        let plain = self.0.keys().all(|(m, a)| *m == 1 && *a == 0);
        plain.then(|| self.0.values().sum())
    }

    /// √q, with the small square factors taken out.
    pub fn root(q: &Rational) -> Self {
        let (mut inside, mut outside) = (Integer::from(q.numer() * q.denom()), Integer::from(1));
        for factor in 2..1000u32 {
            while inside != 0 && inside.is_divisible_u(factor * factor) {
                inside /= factor * factor;
                outside *= factor;
            }
        }
        if inside.is_perfect_square() {
            outside *= std::mem::replace(&mut inside, 1.into()).sqrt();
        }
        Self::term((outside, q.denom().clone()).into(), inside, 0.into())
    }

    pub fn of(x: &Number, known: &mut HashMap<usize, Option<Self>>) -> Option<Self> {
        if let Some(sum) = known.get(&x.id()) {
            return sum.clone();
        }
        let operands: Option<Vec<Self>> = x.operands().iter().map(|x| Self::of(x, known)).collect();
        let sum = operands.and_then(|operands| Self::apply(x.node(), &operands));
        known.insert(x.id(), sum.clone());
        sum
    }

    fn apply(node: &Node, operands: &[Self]) -> Option<Self> {
        let constant = Self::constant;
        let sum = match (node, operands) {
            (Node::Rational(q), _) => constant(q.clone()),
            (Node::CosPi(a), _) => Self::term(1.into(), 1.into(), a.clone()),
            (Node::Add, [a, b]) => a.plus(b),
            (Node::Sub, [a, b]) => a.plus(&b.times(&constant((-1).into()))),
            (Node::Mul, [a, b]) => a.times(b).reduced()?,
            (Node::Div, [a, b]) => a.times(&b.inverse()?).reduced()?,
            (Node::Power(k @ 0..=64), [a]) => {
                (0..*k).try_fold(constant(1.into()), |power, _| power.times(a).reduced())?
            }
            (Node::Root(2), [a]) => Self::root(&a.rational().filter(|q| *q >= 0)?),
            _ => return None,
        };
        (sum.0.len() <= MOST_TERMS
            && sum
                .0
                .values()
                .all(|q| q.numer().significant_bits() + q.denom().significant_bits() < 1 << 14))
        .then_some(sum)
    }

    pub fn plus(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        other.0.iter().for_each(|((m, a), q)| sum.add(q.clone(), m.clone(), a.clone()));
        sum
    }

    /// 2·cos a·cos b = cos(a + b) + cos(a − b).
    pub fn times(&self, other: &Self) -> Self {
        let mut sum = Self::default();
        for ((m, a), p) in &self.0 {
            for ((n, b), q) in &other.0 {
                let common = m.clone().gcd(n);
                let (half, radicand) =
                    (p.clone() * q * &common / 2u32, m.clone() * n / common.square());
                sum.add(half.clone(), radicand.clone(), a.clone() + b);
                sum.add(half, radicand, a.clone() - b);
            }
        }
        sum
    }

    /// The inverse of one term. If e^(2iθ) has order n, 1/sin θ = −(2/n)·Σ k·sin((2k + 1)θ).
    fn inverse(&self) -> Option<Self> {
        let ((m, a), q) = self.0.first_key_value().filter(|_| self.0.len() == 1)?;
        let right = Rational::from((1, 2));
        let angle = right.clone() - a;
        let order =
            angle.denom().to_u32().filter(|order| (2..=MOST_TERMS as u32).contains(order))?;
        let mut sum = Self::default();
        for k in 1..order {
            let coefficient = -Rational::from((2 * k, order)) / q / m;
            sum.add(coefficient, m.clone(), right.clone() - angle.clone() * (2 * k + 1));
        }
        sum.reduced()
    }

    /// The same number in the basis cos(kπ/n), k < φ(2n)/2, by the cyclotomic polynomial Φ_2n.
    pub fn reduced(mut self) -> Option<Self> {
        let n = self.0.keys().fold(Integer::from(2), |n, (_, a)| n.lcm(a.denom()));
        let polynomial = cyclotomic(2 * n.to_usize().filter(|n| *n <= MOST_TERMS)?);
        let half = polynomial.len() / 2;
        let angle = |k: i64| Rational::from((k, n.clone()));
        while let Some(((m, a), q)) =
            self.0.iter().rev().find(|((_, a), _)| *a >= angle(half as i64))
        {
            // Σ_j c_j·cos(a + (j − degree)·π/n) = 0. At the lowest a, its two end terms coincide.
            let share = if *a == angle(half as i64) { q.clone() / 2u32 } else { q.clone() };
            let (m, a) = (m.clone(), a.clone());
            for (j, c) in polynomial.iter().enumerate() {
                self.add(
                    -share.clone() * *c,
                    m.clone(),
                    a.clone() + angle(j as i64 - 2 * half as i64),
                );
            }
        }
        Some(self)
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        for ((m, a), q) in &self.0 {
            let mut factors = Vec::new();
            factors.extend((*m != 1).then(|| format!("sqrt({m})")));
            let times = if *a.numer() == 1 { String::new() } else { format!("{}*", a.numer()) };
            factors.extend((*a != 0).then(|| format!("cos({times}pi/{})", a.denom())));
            if factors.is_empty() || q.clone().abs() != 1 {
                factors.insert(0, q.clone().abs().to_string());
            }
            text += if *q < 0 {
                "-"
            } else if text.is_empty() {
                ""
            } else {
                "+"
            };
            text += &factors.join("*");
        }
        if text.is_empty() { "0".into() } else { text }
    }
}

/// The coefficients of Φ_n, lowest first: x^n − 1 divided by Φ_d for each proper divisor d.
fn cyclotomic(n: usize) -> Vec<i64> {
    let mut rest = vec![0; n + 1];
    (rest[0], rest[n]) = (-1, 1);
    for divisor in (1..n).filter(|&d| n.is_multiple_of(d)).map(cyclotomic) {
        let mut quotient = vec![0; rest.len() + 1 - divisor.len()];
        for k in (0..quotient.len()).rev() {
            quotient[k] = rest[k + divisor.len() - 1];
            divisor.iter().enumerate().for_each(|(j, c)| rest[k + j] -= quotient[k] * c);
        }
        rest = quotient;
    }
    rest
}
