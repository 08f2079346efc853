//! Lemma "ends": the sign of a rational function of one variable throughout a range, though it may
//! be zero at the ends.
//!
//! About an end, with u the distance to it, the function is a quotient of polynomials in u. Exact
//! ties show that the first coefficients are zero, and intervals show the sign of what is left.

use super::region::End;
use super::{Big, Domain, Evaluator, Field, Interval, Node, Number, identity};
use crate::budget;
use std::collections::HashMap;

const PRECISION: u32 = 256;
/// Each half of the range is halved at most this many times more.
const HALVINGS: u32 = 12;

/// Coefficients, the constant first.
type Polynomial<T> = Vec<T>;

/// The sign that a function has between the ends of a range.
#[derive(Clone, Copy)]
pub struct Sign {
    pub is_positive: bool,
    /// Whether it has this sign at the ends that belong to the range too. If not, it is zero there.
    pub is_strict: bool,
}

/// The sign of x, which must be defined throughout the domain.
pub fn sign(domain: &Domain, x: &Number) -> Option<Sign> {
    let ends @ [from, to] = only_range(domain)?;
    let half = enclose(&to.value.sub(&from.value))?.scaled(-1).upper();
    let mut sign: Option<Sign> = None;
    for (end, heading) in ends.iter().zip([1, -1]) {
        let [(order, top), (_, bottom)] = about(domain, x, end, heading)?;
        let is_positive = has_one_sign(domain, &top, &half, HALVINGS)?
            == has_one_sign(domain, &bottom, &half, HALVINGS)?;
        let is_strict = (order == 0 || end.is_open) && sign.is_none_or(|x| x.is_strict);
        // The halves meet at the middle, so they agree in sign.
        sign = Some(Sign { is_positive, is_strict });
    }
    sign
}

/// An enclosure of x, if its numerator and its denominator vanish to one order at the lower end.
pub fn enclose_to_start(domain: &Domain, x: &Number) -> Option<Big> {
    let [from, to] = only_range(domain)?;
    let length = enclose(&to.value.sub(&from.value))?;
    let [(i, top), (j, bottom)] = about(domain, x, from, 1)?;
    (i == j).then(|| values(&top, &length).div(&values(&bottom, &length)))
}

fn only_range(domain: &Domain) -> Option<&[End; 2]> {
    match &domain.span.as_ref()?.ranges[..] {
        [only] => Some(only),
        _ => None,
    }
}

fn enclose(constant: &Number) -> Option<Big> {
    Evaluator::new(PRECISION, None).enclose(constant).ok()
}

/// The numerator and the denominator of x where the variable is `end` + `heading`·u. Each is given
/// as a power of u, and the polynomial that it multiplies.
fn about(
    domain: &Domain,
    x: &Number,
    end: &End,
    heading: i32,
) -> Option<[(usize, Polynomial<Big>); 2]> {
    let terms = identity::terms(x)?;
    pay(domain, x.size() * terms)?;
    let mut evaluator = Evaluator::new(PRECISION, None).paying(&domain.budget);
    let mut rough = expand(x, end, heading, terms, &mut |x| evaluator.enclose(x).ok())?;
    let orders = rough.each_ref().map(|p| p.iter().take_while(|c| c.holds_zero()).count());
    let is_in_doubt = |c: &Big| !c.abs().is_nonpositive();
    if orders.iter().zip(&rough).any(|(&order, p)| order == p.len()) {
        return None;
    } else if orders.iter().zip(&rough).any(|(&order, p)| p[..order].iter().any(is_in_doubt)) {
        let terms = orders[0].max(orders[1]);
        let exact = expand(x, end, heading, terms, &mut |x| Some(x.clone()))?;
        let constants = Domain { span: None, budget: domain.budget.clone() };
        for k in [0, 1] {
            let mut first = rough[k].iter().zip(&exact[k]).take(orders[k]);
            first
                .all(|(rough, exact)| !is_in_doubt(rough) || constants.is_zero(exact))
                .then_some(())?;
        }
    }
    Some([0, 1].map(|k| (orders[k], rough[k].split_off(orders[k]))))
}

fn pay(domain: &Domain, operations: usize) -> Option<()> {
    domain.budget.spend(operations as u64 * budget::weight(PRECISION) / 16).ok()
}

/// Whether p is positive for all u from 0 to `length`, if it is shown to have one sign there.
fn has_one_sign(domain: &Domain, p: &[Big], length: &Big, halvings: u32) -> Option<bool> {
    let all = values(p, length);
    if !all.holds_zero() {
        return Some(all.is_positive());
    }
    pay(domain, p.len() * p.len())?;
    let (half, halvings) = (length.scaled(-1), halvings.checked_sub(1)?);
    // The coefficients of p(half + u), by Horner's rule again and again.
    let mut moved = p.to_vec();
    for start in 0..p.len() {
        for k in (start..p.len() - 1).rev() {
            moved[k] = moved[k + 1].mul_add(&half, &moved[k]);
        }
    }
    if !p[0].mul(&moved[0]).is_positive() {
        return None;
    }
    has_one_sign(domain, &moved, &half, halvings)?;
    has_one_sign(domain, p, &half, halvings)
}

/// The values of p for u from 0 to `length`.
fn values(p: &[Big], length: &Big) -> Big {
    let u = Big::zero().hull(length);
    p.iter().rev().fold(Big::zero(), |sum, c| sum.mul_add(&u, c))
}

/// The first `terms` coefficients of the numerator and of the denominator, with no cancelling.
fn expand<T: Field>(
    x: &Number,
    end: &End,
    heading: i32,
    terms: usize,
    constant: &mut dyn FnMut(&Number) -> Option<T>,
) -> Option<[Polynomial<T>; 2]> {
    let variable = vec![constant(&end.value)?, T::integer(heading)];
    Expander { variable, terms, constant, known: HashMap::new() }.of(x)
}

struct Expander<'a, T> {
    variable: Polynomial<T>,
    terms: usize,
    constant: &'a mut dyn FnMut(&Number) -> Option<T>,
    known: HashMap<usize, [Polynomial<T>; 2]>,
}

impl<T: Field> Expander<'_, T> {
    fn of(&mut self, x: &Number) -> Option<[Polynomial<T>; 2]> {
        if let Some(known) = self.known.get(&x.id()) {
            return Some(known.clone());
        }
        let one = || vec![T::one()];
        let quotient = match (x.node(), x.operands()) {
            _ if !x.varies() => [vec![(self.constant)(x)?], one()],
            (Node::Variable(_), _) => [self.variable.clone(), one()],
            (Node::Power(k), [base]) => {
                self.of(base)?.map(|p| (0..*k).fold(one(), |power, _| self.times(&power, &p)))
            }
            (node, [x, y]) => {
                let ([a, b], [c, d]) = (self.of(x)?, self.of(y)?);
                let sum = |join| termwise(self.times(&a, &d), &self.times(&c, &b), join);
                match node {
                    Node::Add => [sum(T::add), self.times(&b, &d)],
                    Node::Sub => [sum(T::sub), self.times(&b, &d)],
                    Node::Mul => [self.times(&a, &c), self.times(&b, &d)],
                    Node::Div => [self.times(&a, &d), self.times(&b, &c)],
                    _ => return None,
                }
            }
            _ => return None,
        };
        self.known.insert(x.id(), quotient.clone());
        Some(quotient)
    }

    fn times(&self, p: &[T], q: &[T]) -> Polynomial<T> {
        let coefficient = |k: usize| {
            let pairs = p.iter().take(k + 1).enumerate();
            let products = pairs.filter_map(|(i, a)| Some(a.mul(q.get(k - i)?)));
            products.reduce(|sum, x| sum.add(&x)).unwrap_or_else(T::zero)
        };
        (0..(p.len() + q.len() - 1).min(self.terms)).map(coefficient).collect()
    }
}

fn termwise<T: Field>(mut p: Polynomial<T>, q: &[T], join: fn(&T, &T) -> T) -> Polynomial<T> {
    p.resize(p.len().max(q.len()), T::zero());
    p.iter_mut().zip(q).for_each(|(a, b)| *a = join(a, b));
    p
}
