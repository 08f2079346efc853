//! Short spellings of the square root of a rational function, such as `2*(1-r)*sqrt(1+r+r^2)`.
//! They are only proposals, which the checker then compares with the value.

use super::simplify::Sum;
use crate::arithmetic::{Node, Number};
use rug::{Integer, Rational};
use std::collections::{BTreeMap, HashMap};

const MOST_TERMS: usize = 200;
/// Factors p ± q·x are tried with p and q up to this.
const LARGEST_COEFFICIENT: i32 = 9;

/// A variable's name, and a value of it at which the factors are to be positive.
pub type Variable = (String, Rational);

/// The coefficient of each list of exponents.
#[derive(Clone, Default, PartialEq)]
struct Polynomial(BTreeMap<Vec<u32>, Sum>);

/// An expression for √x, where x is positive.
pub fn root_text(x: &Number, variables: &[Variable]) -> Option<String> {
    let [mut top, mut bottom] = quotient(x, variables.len(), &mut HashMap::new())?;
    let mut factors = Vec::new();
    for factor in simple_factors(variables.len()) {
        let factor = factor.positive_at(variables);
        let power = top.take_out(&factor) - bottom.take_out(&factor);
        factors.extend((power != 0).then_some((factor, power)));
    }
    if let Some(rest) = top.divided(&bottom) {
        (top, bottom) = (rest, Polynomial::constant(variables.len(), 1.into()));
    }
    let mut square = Rational::from(1);
    for (rest, power) in [(top, 1), (bottom, -1)] {
        let content: Rational =
            rest.content() * if rest.value(variables).is_some_and(|x| x < 0) { -1_i32 } else { 1 };
        let rest = rest.scaled(&content.clone().recip());
        square *= if power > 0 { content } else { content.recip() };
        factors.push(match rest.root() {
            Some(root) => (root.positive_at(variables), 2 * power),
            None => (rest, power),
        });
    }
    factors.retain(|(factor, _)| *factor != Polynomial::constant(variables.len(), 1.into()));
    (square > 0).then(|| spelled(&square, &factors, variables))
}

/// √(`square` times the powers of the factors).
fn spelled(square: &Rational, factors: &[(Polynomial, i32)], variables: &[Variable]) -> String {
    let constant = Sum::root(square);
    let outside = constant.coefficients().next().cloned().unwrap_or_default();
    let inside = square.clone() / outside.clone().square();
    let (top, bottom) = outside.into_numer_denom();
    let sides =
        [(top, inside.to_string(), 1), (bottom, "1".into(), -1)].map(|(whole, inside, side)| {
            let (mut outer, mut inner) = (vec![whole.to_string()], vec![inside]);
            for (factor, power) in factors.iter().filter(|(_, power)| power * side > 0) {
                let text = format!("({})", factor.text(variables));
                match power.abs() / 2 {
                    0 => {}
                    1 => outer.push(text.clone()),
                    half => outer.push(format!("{text}^{half}")),
                }
                inner.extend((power % 2 != 0).then_some(text));
            }
            inner.retain(|text| text != "1");
            outer.extend((!inner.is_empty()).then(|| format!("sqrt({})", inner.join("*"))));
            outer.retain(|text| text != "1");
            if outer.is_empty() { "1".into() } else { outer.join("*") }
        });
    match sides {
        [top, bottom] if bottom == "1" => top,
        [top, bottom] => format!("{top}/({bottom})"),
    }
}

fn simple_factors(count: usize) -> Vec<Polynomial> {
    let number = |n: i32| Polynomial::constant(count, n.into());
    let term = |n: i32, k: usize, power| Polynomial::power(count, k, power).scaled(&n.into());
    let mut all = Vec::new();
    for k in 0..count {
        all.push(term(1, k, 1));
        let sizes = || 1..=LARGEST_COEFFICIENT;
        let pairs = sizes().flat_map(|p| sizes().map(move |q| (p, q)));
        for (p, q) in pairs.filter(|&(p, q)| Integer::from(p).gcd(&q.into()) == 1) {
            all.extend([-q, q].map(|q| number(p).plus(&term(q, k, 1))));
        }
        all.extend([0, 1, -1].map(|q| number(1).plus(&term(q, k, 1)).plus(&term(1, k, 2))));
        for j in 0..k {
            let signs = [(1, -1, -1), (1, 1, -1), (1, -1, 1), (1, 1, 1), (0, 1, 1), (0, 1, -1)];
            all.extend(signs.map(|(c, a, b)| number(c).plus(&term(a, j, 1)).plus(&term(b, k, 1))));
        }
    }
    all
}

fn quotient(
    x: &Number,
    count: usize,
    known: &mut HashMap<usize, [Polynomial; 2]>,
) -> Option<[Polynomial; 2]> {
    if let Some(known) = known.get(&x.id()) {
        return Some(known.clone());
    }
    let one = Polynomial::constant(count, 1.into());
    let found = match (x.node(), x.operands()) {
        _ if !x.varies() => {
            [Polynomial::term(vec![0; count], Sum::of(x, &mut HashMap::new())?), one]
        }
        (Node::Variable(k), _) => [Polynomial::power(count, *k, 1), one],
        (Node::Power(k @ ..=64), [base]) => {
            let power = |p: &Polynomial| (0..*k).try_fold(one.clone(), |power, _| power.times(p));
            let [a, b] = quotient(base, count, known)?;
            [power(&a)?, power(&b)?]
        }
        (node, [x, y]) => {
            let ([a, b], [c, d]) = (quotient(x, count, known)?, quotient(y, count, known)?);
            let c = if matches!(node, Node::Sub) { c.scaled(&(-1).into()) } else { c };
            match node {
                Node::Add | Node::Sub if b == d => [a.plus(&c), b],
                Node::Add | Node::Sub => [a.times(&d)?.plus(&c.times(&b)?), b.times(&d)?],
                Node::Mul => [a.times(&c)?, b.times(&d)?],
                Node::Div => [a.times(&d)?, b.times(&c)?],
                _ => return None,
            }
        }
        _ => return None,
    };
    known.insert(x.id(), found.clone());
    Some(found)
}

impl Polynomial {
    fn term(exponents: Vec<u32>, coefficient: Sum) -> Self {
        Self::default().plus(&Self([(exponents, coefficient)].into()))
    }

    fn constant(count: usize, q: Rational) -> Self {
        Self::term(vec![0; count], Sum::constant(q))
    }

    fn power(count: usize, variable: usize, power: u32) -> Self {
        let exponents = (0..count).map(|k| if k == variable { power } else { 0 });
        Self::term(exponents.collect(), Sum::constant(1.into()))
    }

    fn plus(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        for (exponents, coefficient) in &other.0 {
            let total = sum.0.remove(exponents).unwrap_or_default().plus(coefficient);
            let total = total.clone().reduced().unwrap_or(total);
            sum.0.extend((total != Sum::default()).then(|| (exponents.clone(), total)));
        }
        sum
    }

    fn scaled(&self, q: &Rational) -> Self {
        let terms = self.0.iter().map(|(k, c)| (k.clone(), c.times(&Sum::constant(q.clone()))));
        Self::default().plus(&Self(terms.collect()))
    }

    fn times(&self, other: &Self) -> Option<Self> {
        let by_term = |product: Self, (i, a): (&Vec<u32>, &Sum)| {
            let terms = other
                .0
                .iter()
                .map(|(j, b)| (i.iter().zip(j).map(|(i, j)| i + j).collect(), a.times(b)));
            Some(product.plus(&Self(terms.collect())))
                .filter(|product| product.0.len() <= MOST_TERMS)
        };
        self.0.iter().try_fold(Self::default(), by_term)
    }

    /// The last term of this, over that of a divisor in which it is rational.
    fn leading_quotient(&self, divisor: &Self) -> Option<Self> {
        let ((i, a), (j, b)) = (self.0.last_key_value()?, divisor.0.last_key_value()?);
        let exponents = i.iter().zip(j).map(|(i, j)| i.checked_sub(*j)).collect::<Option<_>>()?;
        Some(Self::term(exponents, a.times(&Sum::constant(b.rational()?.recip()))))
    }

    fn minus_product(&self, a: &Self, b: &Self) -> Option<Self> {
        Some(self.plus(&a.times(b)?.scaled(&(-1).into())))
    }

    fn divided(&self, divisor: &Self) -> Option<Self> {
        let (mut rest, mut quotient) = (self.clone(), Self::default());
        for _ in 0..MOST_TERMS {
            let term = rest.leading_quotient(divisor)?;
            (rest, quotient) = (rest.minus_product(&term, divisor)?, quotient.plus(&term));
            if rest.0.is_empty() {
                return Some(quotient);
            }
        }
        None
    }

    /// Divides by the factor as often as that goes, and counts.
    fn take_out(&mut self, factor: &Self) -> i32 {
        let mut count = 0;
        while let Some(rest) = self.divided(factor) {
            (*self, count) = (rest, count + 1);
        }
        count
    }

    /// Its square root, if that is a polynomial with a rational last coefficient.
    fn root(&self) -> Option<Self> {
        let (exponents, last) = self.0.last_key_value()?;
        let last = Sum::root(&last.rational().filter(|q| *q > 0)?);
        let mut root = Self::term(exponents.iter().map(|k| k / 2).collect(), last);
        for _ in 0..MOST_TERMS {
            let rest = self.minus_product(&root, &root)?;
            if rest.0.is_empty() {
                return Some(root);
            }
            let term = rest.leading_quotient(&root.scaled(&2.into()))?;
            (term.0.last_key_value()?.0 < root.0.first_key_value()?.0).then_some(())?;
            root = root.plus(&term);
        }
        None
    }

    /// The greatest rational of which all its rational coefficients are whole multiples.
    fn content(&self) -> Rational {
        let all = self.0.values().flat_map(Sum::coefficients);
        let (top, bottom) = all.fold((Integer::new(), Integer::from(1)), |(top, bottom), q| {
            (top.gcd(q.numer()), bottom.lcm(q.denom()))
        });
        Rational::from((top.max(1.into()), bottom))
    }

    fn value(&self, variables: &[Variable]) -> Option<Rational> {
        use rug::ops::Pow;
        let term = |(exponents, c): (&Vec<u32>, &Sum)| {
            let powers = exponents.iter().zip(variables).map(|(k, (_, x))| x.clone().pow(*k));
            Some(powers.fold(c.rational()?, |product, x| product * x))
        };
        self.0.iter().map(term).sum()
    }

    fn positive_at(self, variables: &[Variable]) -> Self {
        if self.value(variables).is_some_and(|x| x < 0) { self.scaled(&(-1).into()) } else { self }
    }

    /// Its terms by rising degree.
    fn text(&self, variables: &[Variable]) -> String {
        let mut terms = Vec::from_iter(&self.0);
        terms.sort_by_key(|(exponents, _)| {
            (exponents.iter().sum::<u32>(), std::cmp::Reverse(*exponents))
        });
        let term = |(exponents, c): (&Vec<u32>, &Sum)| {
            let powers = exponents.iter().zip(variables).filter(|(k, _)| **k > 0);
            let powers = powers
                .map(|(k, (name, _))| if *k == 1 { name.clone() } else { format!("{name}^{k}") });
            let (powers, text) = (Vec::from_iter(powers).join("*"), c.text());
            match text.as_str() {
                _ if powers.is_empty() => text,
                "1" => powers,
                "-1" => format!("-{powers}"),
                _ if c.coefficients().count() == 1 => format!("{text}*{powers}"),
                _ if c.coefficients().all(|q| *q < 0) => {
                    format!("-({})*{powers}", c.times(&Sum::constant((-1).into())).text())
                }
                _ => format!("({text})*{powers}"),
            }
        };
        Vec::from_iter(terms.into_iter().map(term)).join("+").replace("+-", "-")
    }
}
