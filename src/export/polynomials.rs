//! Normal forms as Coq terms. Each θ of the tower is scaled to a number t whose equation has whole
//! coefficients, since Coq's `field` takes no others.

use crate::arithmetic::Algebraic;
use rug::{Integer, Rational, ops::Pow};

/// A coefficient, and the exponents of t1, t2, ….
type Term = (Rational, Vec<u32>);

#[derive(Default)]
pub struct Polynomials {
    /// t/θ for each height of the tower.
    scales: Vec<Integer>,
}

fn write(terms: &[Term]) -> String {
    let term = |(coefficient, exponents): &Term| {
        let powers = (1..).zip(exponents).filter(|(_, k)| **k > 0);
        let powers = String::from_iter(powers.map(|(height, k)| format!(" * t{height} ^ {k}")));
        format!("{coefficient}{powers}").replace('/', " / ")
    };
    match terms {
        [] => "0".into(),
        _ => format!("({})", Vec::from_iter(terms.iter().map(term)).join(" + ")),
    }
}

impl Polynomials {
    pub fn height(&self) -> usize {
        self.scales.len()
    }

    /// The terms of Σ c_k·θ^k, for the θ at this height.
    fn expand(&self, height: usize, coefficients: &[Algebraic]) -> Option<Vec<Term>> {
        let mut all = Vec::new();
        for (k, coefficient) in (0..).zip(coefficients) {
            for (factor, mut exponents) in self.terms(coefficient)? {
                exponents.resize(height, 0);
                exponents[height - 1] = k;
                all.push((factor / self.scales.get(height - 1)?.clone().pow(k), exponents));
            }
        }
        Some(all)
    }

    fn terms(&self, x: &Algebraic) -> Option<Vec<Term>> {
        match x {
            Algebraic::Rational(q) if *q == 0 => Some(Vec::new()),
            Algebraic::Rational(q) => Some(vec![(q.clone(), Vec::new())]),
            Algebraic::Polynomial(extension, terms) => self.expand(extension.height, terms),
            Algebraic::Unknown => None,
        }
    }

    pub fn term(&self, x: &Algebraic) -> Option<String> {
        self.terms(x).map(|terms| write(&terms))
    }

    /// Adds the next θ, whose power of the next degree has these coefficients. Returns t/θ, and
    /// that power of t. It is the first θ, or a root.
    pub fn adjoin(&mut self, power: &[Algebraic]) -> Option<(Integer, String)> {
        let lower = power.iter().map(|x| self.terms(x)).collect::<Option<Vec<_>>>()?;
        let scale = lower.iter().flatten().fold(Integer::from(1), |n, x| n.lcm(x.0.denom()));
        self.scales.push(scale.clone());
        let mut terms = self.expand(self.height(), power)?;
        terms.iter_mut().for_each(|term| term.0 *= scale.clone().pow(power.len() as u32));
        Some((scale, write(&terms)))
    }
}

/// The polynomial that takes 2·cos(x) to 2·cos(k·x), divided by the equation of t1 = 2·cos(x).
pub fn cofactor(k: u32, power: &[Algebraic]) -> String {
    let (mut rest, mut next) = (vec![Rational::from(2)], vec![Rational::new(), Rational::from(1)]);
    for _ in 0..k {
        let mut after = [&[Rational::new()], &next[..]].concat();
        after.iter_mut().zip(&rest).for_each(|(a, b)| *a -= b);
        (rest, next) = (next, after);
    }
    let mut terms = Vec::new();
    while let Some(degree) = rest.len().checked_sub(power.len() + 1) {
        let leading = rest.pop().unwrap_or_default();
        for (term, coefficient) in rest[degree..].iter_mut().zip(power) {
            if let Algebraic::Rational(coefficient) = coefficient {
                *term += leading.clone() * coefficient;
            }
        }
        terms.push((leading, vec![degree as u32]));
    }
    write(&terms)
}
