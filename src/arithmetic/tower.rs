//! Lemma "field": the tower that holds some given numbers, and their normal forms in it.

use super::algebraic::{Algebraic, Extension};
use super::{Big, Domain, Evaluator, Field, Interval, Node, Number, linear, relation};
use rug::{Integer, Rational, float::Round};
use std::collections::{HashMap, HashSet};

/// The degree of a tower is at most this.
const MOST_DEGREE: usize = 48;
/// Cosines are of multiples of π over at most this number.
const MOST_ANGLE: u32 = 360;
/// The fractions in a higher power are given up before they cost more than in this one.
const LONG_POWER: u64 = 64;
const PRECISION: u32 = 1024;

pub struct Tower<'a> {
    domain: &'a Domain,
    evaluator: Evaluator,
    /// The products of powers of the θ, with their values. Those of each lower tower come first.
    basis: Vec<(Algebraic, Big)>,
    /// The degree of the tower up to each height.
    degrees: Vec<usize>,
    /// 2·cos(kπ/n) for k from 0 to n, where n is the common denominator of all angles.
    cosines: Vec<Algebraic>,
    /// Results by node. Holding the node keeps its address from being used again.
    known: HashMap<usize, (Number, Algebraic)>,
}

impl<'a> Tower<'a> {
    /// A tower that has the cosines in these numbers. Roots are added as they are met.
    pub fn new(numbers: &[&Number], domain: &'a Domain) -> Option<Self> {
        let mut tower = Self {
            domain,
            evaluator: domain.evaluator(PRECISION),
            basis: vec![(Algebraic::one(), Big::one())],
            degrees: vec![1],
            cosines: Vec::new(),
            known: HashMap::new(),
        };
        let n = common_denominator(numbers).to_u32().filter(|&n| n <= MOST_ANGLE)?;
        if n > 3 {
            let theta = tower.adjoin_cosine(n)?;
            // 2·cos((k + 1)·x) = 2·cos(x)·2·cos(k·x) − 2·cos((k − 1)·x).
            tower.cosines = vec![Algebraic::integer(2), theta.clone()];
            for k in 1..n as usize {
                tower.cosines.push(theta.mul(&tower.cosines[k]).sub(&tower.cosines[k - 1]));
            }
        }
        Some(tower)
    }

    pub fn degree(&self) -> usize {
        self.basis.len()
    }

    /// The normal form of a number that is known to be defined, if the tower can hold it.
    pub fn normal_form(&mut self, x: &Number) -> Option<Algebraic> {
        if let Some((_, form)) = self.known.get(&x.id()) {
            return Some(form.clone());
        }
        let operands = x.operands().iter().map(|x| self.normal_form(x));
        let operands: Vec<Algebraic> = operands.collect::<Option<_>>()?;
        let length = operands.iter().map(Algebraic::length).fold(self.degree() as u64, u64::max);
        let products = match x.node() {
            Node::Div => 4 * self.degree() as u64,
            Node::Power(k) | Node::Root(k) => u64::from(*k).min(LONG_POWER).pow(2),
            _ => 1,
        };
        self.domain.budget.spend(products * length * length).ok()?;
        let form = match (x.node(), &operands[..]) {
            (Node::Rational(q), []) => Algebraic::rational(q.clone()),
            (Node::CosPi(q), []) => {
                let k = Some(q.clone() * self.cosines.len().checked_sub(1)?)
                    .filter(Rational::is_integer)?;
                self.cosines.get(k.numer().to_usize()?)?.div(&Algebraic::integer(2))
            }
            (Node::Add, [a, b]) => a.add(b),
            (Node::Sub, [a, b]) => a.sub(b),
            (Node::Mul, [a, b]) => a.mul(b),
            (Node::Div, [a, b]) => a.div(b),
            (Node::Power(k), [a]) => a.powi(*k),
            (Node::Root(k), [a]) => self.root(x, a, *k)?,
            _ => return None,
        };
        self.known.insert(x.id(), (x.clone(), form.clone()));
        (!matches!(form, Algebraic::Unknown)).then_some(form)
    }

    /// θ = 2·cos(π/n) is a root of Π (X − 2·cos(kπ/n)), over the k < n that are prime to 2n. Those
    /// are all its conjugates, so the coefficients are integers, and narrow intervals find them.
    fn adjoin_cosine(&mut self, n: u32) -> Option<Algebraic> {
        let twice_cos = |k: u32| Number::pi_times((k, n)).cos().double();
        let units = Vec::from_iter((1..n).filter(|&k| Integer::from(k).gcd_u(2 * n) == 1));
        let mut terms = vec![Big::one()];
        for &k in Some(&units).filter(|units| units.len() <= MOST_DEGREE)? {
            let root = self.evaluator.enclose(&twice_cos(k)).ok()?;
            terms.insert(0, Big::zero());
            (1..terms.len()).for_each(|j| terms[j - 1] = terms[j - 1].sub(&root.mul(&terms[j])));
        }
        let opposite = |term: &Big| {
            let (least, _) = term.lo().to_integer_round(Round::Up)?;
            let (most, _) = term.hi().to_integer_round(Round::Down)?;
            (least == most).then(|| Algebraic::rational((-least).into()))
        };
        let power = terms[..units.len()].iter().map(opposite).collect::<Option<_>>()?;
        self.adjoin(&twice_cos(1), power)
    }

    /// The k-th root `x` of `radicand`: a positive number of the tower with that k-th power, or else
    /// a new θ.
    fn root(&mut self, x: &Number, radicand: &Algebraic, k: u32) -> Option<Algebraic> {
        let value = self.evaluator.enclose(x).ok()?;
        let mut degrees = vec![self.degrees[radicand.height()], self.degree()];
        degrees.dedup();
        for basis in degrees.into_iter().map(|degree| &self.basis[..degree]) {
            self.domain.budget.spend(4 * (basis.len() as u64 + 1).pow(4)).ok()?;
            let values = Vec::from_iter(basis.iter().map(|(_, value)| value));
            let Some(factors) = relation::propose(&value, &values) else { continue };
            let terms = || factors.iter().zip(basis);
            let root = linear::sum(terms().map(|(q, x)| Algebraic::rational(q.clone()).mul(&x.0)));
            let value = linear::sum(terms().map(|(q, x)| Big::rational(q, PRECISION).mul(&x.1)));
            if value.is_positive() && root.powi(k).is(radicand) {
                return Some(root);
            }
        }
        let mut power = vec![Algebraic::zero(); k as usize];
        *power.first_mut()? = radicand.clone();
        self.adjoin(x, power)
    }

    /// Adds a θ whose power of the next degree has these coefficients.
    fn adjoin(&mut self, theta: &Number, power: Vec<Algebraic>) -> Option<Algebraic> {
        let (lower, degree) = (self.degree(), self.degree() * power.len());
        if power.len() < 2 || degree > MOST_DEGREE {
            return None;
        }
        let value = self.evaluator.enclose(theta).ok()?;
        let theta = Algebraic::generator(Extension { height: self.degrees.len(), power });
        for k in lower..degree {
            let (form, below) = &self.basis[k - lower];
            self.basis.push((form.mul(&theta), below.mul(&value)));
        }
        self.degrees.push(degree);
        Some(theta)
    }
}

/// The least n such that each cosine in these numbers is of a multiple of π/n.
fn common_denominator(numbers: &[&Number]) -> Integer {
    let (mut n, mut seen, mut waiting) = (Integer::from(1), HashSet::new(), numbers.to_vec());
    while let Some(x) = waiting.pop() {
        if let Node::CosPi(q) = x.node() {
            n.lcm_mut(q.denom());
        }
        if n <= MOST_ANGLE && seen.insert(x.id()) {
            waiting.extend(x.operands());
        }
    }
    n
}

#[cfg(test)]
mod tests;
