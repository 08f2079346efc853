//! Lemma "powers": equality of formulas in s, such as (2d*)^s / μ(I) and a claim.
//!
//! The difference is multiplied out into terms c·b^s, whose c and b are free of s. It is zero if
//! the terms cancel in groups, each by an exact tie.

use crate::arithmetic::{Domain, FOLDED_BITS, Field, Node, Number, bits, linear};
use crate::error::{Result, within_limit};
use crate::limits::{EXACT_CYLINDERS, EXACT_WORD};
use crate::system::{System, Word};
use rug::Rational;

/// Longer sums are left undecided.
const MOST_TERMS: usize = 1024;
/// So are formulas that make more terms than this on the way.
const ROOM: usize = 1 << 17;
/// The largest denominator tried for s, and for one logarithm of a ratio over another.
pub(super) const LARGEST_DENOMINATOR: i32 = 12;

/// (2d)^s / Σ r_w^s over the words inside, from d².
pub fn inverse_density(
    system: &System,
    radius_squared: &Number,
    inside: &[Word],
) -> Result<Number> {
    require_small(inside.iter())?;
    let size = Number::integer(2).mul(&radius_squared.sqrt());
    Ok(over_masses(system, &size, inside.iter().map(|word| system.ratio(word)).collect()))
}

/// Requires the words of a closed form to be within the limits of exact arithmetic.
pub fn require_small<'a>(mut words: impl ExactSizeIterator<Item = &'a Word>) -> Result<()> {
    within_limit!(
        words.len() <= EXACT_CYLINDERS && words.all(|word| word.len() <= EXACT_WORD),
        "an exact value is past the limit of {EXACT_CYLINDERS} cylinders of {EXACT_WORD} letters"
    );
    Ok(())
}

/// size^s / Σ ratio^s.
pub fn over_masses(system: &System, size: &Number, ratios: Vec<Number>) -> Number {
    let power = |base: &Number| base.pow(&system.dimension);
    power(size).div(&linear::sum(ratios.iter().map(power)))
}

/// Whether a = b is proved throughout the domain. The `s` in them must be that of the system.
pub fn are_equal(system: &System, domain: &Domain, a: &Number, b: &Number) -> bool {
    domain.may_be_zero(&a.sub(b)) && cancel(system, domain, (a, b), 1)
}

/// The same, with roots of λ tried too. With four maps of ratio 1/9, that shows 3^s = 2.
pub fn are_equal_by_roots(system: &System, domain: &Domain, a: &Number, b: &Number) -> bool {
    domain.may_be_zero(&a.sub(b))
        && (1..=LARGEST_DENOMINATOR).any(|root| cancel(system, domain, (a, b), root))
}

/// The squares of b and c, if x / y is shown to be (b / c)^s. Both must be defined, and y not zero.
pub fn as_quotient_of_powers(domain: &Domain, x: &Number, y: &Number) -> Option<[Number; 2]> {
    let mut expander = Expander { room: ROOM };
    let quotient = expander.expand(&x.div(y));
    domain.budget.spend((ROOM - expander.room) as u64).ok()?;
    let Quotient { top, bottom } = quotient?;
    let ([b], [c]) = (&top[..], &bottom[..]) else { return None };
    domain.are_equal(&b.coefficient, &c.coefficient).then(|| [b.square.clone(), c.square.clone()])
}

/// Whether the terms of a − b cancel, with this root of λ in its place. The difference must be
/// defined, which makes every base positive and every divisor nonzero.
fn cancel(system: &System, domain: &Domain, (a, b): (&Number, &Number), root: i32) -> bool {
    let difference = a.sub(b);
    let mut expander = Expander { room: ROOM };
    let expanded = expander.expand(&difference);
    if domain.budget.spend((ROOM - expander.room) as u64).is_err() {
        return false;
    }
    let Some(Quotient { top: terms, .. }) = expanded else { return false };
    let scale = Scale::of(system, domain).filter(|scale| scale.root * root <= LARGEST_DENOMINATOR);
    let scale = scale.map(|x| Scale { root: x.root * root, z: x.z.root(root as u32), ..x });
    let terms = collect(domain, terms, scale.as_ref());
    let terms: Vec<_> =
        terms.into_iter().filter(|term| !domain.is_zero(&term.coefficient)).collect();
    terms.is_empty()
        || rational_dimension(system, domain).is_some_and(|s| {
            let half = Number::rational(s / 2u32);
            domain.is_zero(&linear::sum(
                terms.iter().map(|term| term.coefficient.mul(&term.square.pow(&half))),
            ))
        })
}

/// coefficient · square^(s/2). Squares keep the roots of distances out of the ties.
#[derive(Clone)]
struct Term {
    coefficient: Number,
    square: Number,
}

/// A quotient of two sums of terms.
#[derive(Clone)]
struct Quotient {
    top: Vec<Term>,
    bottom: Vec<Term>,
}

impl Quotient {
    fn of(coefficient: Number, square: Number) -> Self {
        let one = Term { coefficient: Number::one(), square: Number::one() };
        Self { top: vec![Term { coefficient, square }], bottom: vec![one] }
    }
}

/// Multiplies formulas out, until it has no room for more terms.
struct Expander {
    room: usize,
}

impl Expander {
    fn product(&mut self, a: &[Term], b: &[Term]) -> Option<Vec<Term>> {
        let times = |x: &Term, y: &Term| Term {
            coefficient: x.coefficient.mul(&y.coefficient),
            square: x.square.mul(&y.square),
        };
        self.room = self.room.checked_sub(a.len() * b.len())?;
        let shallow =
            a.iter().chain(b).all(|term| term.coefficient.depth().max(term.square.depth()) < 2000);
        (shallow && a.len() * b.len() <= MOST_TERMS)
            .then(|| a.iter().flat_map(|x| b.iter().map(move |y| times(x, y))).collect())
    }

    fn times(&mut self, a: &Quotient, b: &Quotient) -> Option<Quotient> {
        Some(Quotient {
            top: self.product(&a.top, &b.top)?,
            bottom: self.product(&a.bottom, &b.bottom)?,
        })
    }

    fn plus(&mut self, a: &Quotient, b: &Quotient) -> Option<Quotient> {
        let top = [self.product(&a.top, &b.bottom)?, self.product(&b.top, &a.bottom)?].concat();
        Some(Quotient { top, bottom: self.product(&a.bottom, &b.bottom)? })
    }

    fn expand(&mut self, x: &Number) -> Option<Quotient> {
        let constant = |x: Number| Quotient::of(x, Number::one());
        match (x.node(), x.operands()) {
            _ if !x.uses_dimension() => Some(constant(x.clone())),
            (Node::Power(k), [a]) => {
                let base = self.expand(a)?;
                (0..*k).try_fold(constant(Number::one()), |power, _| self.times(&power, &base))
            }
            // b^(m·s + k) = b^k · ((b²)^m)^(s/2).
            (Node::Pow, [base, exponent]) if !base.uses_dimension() => {
                let (slope, intercept) = affine(exponent)?;
                let power = |base: &Number, k: Rational| match k {
                    k if k == 0 => Number::one(),
                    k if k == 1 => base.clone(),
                    k => base.pow(&Number::rational(k)),
                };
                Some(Quotient::of(power(base, intercept), power(&self.square(base)?, slope)))
            }
            (node, [a, b]) => {
                let (a, b) = (self.expand(a)?, self.expand(b)?);
                match node {
                    Node::Add => self.plus(&a, &b),
                    Node::Sub => {
                        let opposite = self.times(&b, &constant(Number::integer(-1)))?;
                        self.plus(&a, &opposite)
                    }
                    Node::Mul => self.times(&a, &b),
                    Node::Div => self.times(&a, &Quotient { top: b.bottom, bottom: b.top }),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// x², with the square roots among its factors cancelled.
    fn square(&mut self, x: &Number) -> Option<Number> {
        self.room = self.room.checked_sub(1)?;
        Some(match (x.node(), x.operands()) {
            (Node::Root(2), [a]) => a.clone(),
            (Node::Mul, [a, b]) => self.square(a)?.mul(&self.square(b)?),
            (Node::Div, [a, b]) => self.square(a)?.div(&self.square(b)?),
            (Node::Power(1), [a]) => self.square(a)?,
            _ => x.square(),
        })
    }
}

/// The rationals m and k with x = m·s + k, if x is written so.
pub fn affine(x: &Number) -> Option<(Rational, Rational)> {
    let (a, b) = match (x.node(), x.operands()) {
        (Node::Dimension, _) => return Some((1.into(), 0.into())),
        (Node::Rational(k), _) => return Some((0.into(), k.clone())),
        (_, [a, b]) if x.uses_dimension() => (affine(a)?, affine(b)?),
        _ => return None,
    };
    if [&a.0, &a.1, &b.0, &b.1].into_iter().any(|q| bits(q) > FOLDED_BITS) {
        return None;
    }
    match x.node() {
        Node::Add => Some((a.0 + b.0, a.1 + b.1)),
        Node::Sub => Some((a.0 - b.0, a.1 - b.1)),
        Node::Mul if a.0 == 0 || b.0 == 0 => Some((a.0 * &b.1 + b.0 * &a.1, a.1 * b.1)),
        Node::Div if b.0 == 0 && b.1 != 0 => Some((a.0 / &b.1, a.1 / b.1)),
        _ => None,
    }
}

/// The logarithm of x, roughly. It only proposes exponents, which exact ties then confirm.
pub(super) fn rough_log(domain: &Domain, x: &Number) -> Option<f64> {
    domain.sample().enclose(x).map(|value| value.ln().approximate())
}

/// A number λ of which every ratio is a whole power. Then z = λ^s is algebraic.
pub(super) struct Scale {
    /// λ^root is this ratio.
    pub ratio: Number,
    pub root: i32,
    pub z: Number,
}

impl Scale {
    pub fn of(system: &System, domain: &Domain) -> Option<Self> {
        let (ratios, classes) = Number::classes(system.dimension.operands());
        (1..=LARGEST_DENOMINATOR).find_map(|root| {
            let mut scale = Self { ratio: ratios[0].clone(), root, z: Number::one() };
            let exponent =
                |ratio| u32::try_from(scale.exponent(domain, ratio, 1)?).ok().filter(|&k| k > 0);
            let exponents: Vec<u32> = ratios.iter().map(exponent).collect::<Option<_>>()?;
            scale.z = if exponents.iter().all(|&k| k == 1) {
                Number::rational((1, classes.len()))
            } else {
                Number::new(
                    Node::UnitRoot(classes.iter().map(|&class| exponents[class]).collect()),
                    &[],
                )
            };
            Some(scale)
        })
    }

    /// The k with x = λ^(step·k), if that is proved, for x > 0.
    fn exponent(&self, domain: &Domain, x: &Number, step: i32) -> Option<i32> {
        let k = (rough_log(domain, x)? / rough_log(domain, &self.ratio)? * f64::from(self.root)
            / f64::from(step))
        .round();
        let k = (k.abs() <= 256.0).then_some(k as i32)?;
        domain.are_equal(&x.powi(self.root), &self.ratio.powi(step * k)).then_some(k)
    }
}

/// Adds up the terms whose bases are equal, or differ by a power of λ: (b·λ^k)^s = b^s · z^k.
fn collect(domain: &Domain, terms: Vec<Term>, scale: Option<&Scale>) -> Vec<Term> {
    let mut groups: Vec<Term> = Vec::new();
    for term in terms {
        let factor = |group: &Term| match scale {
            _ if domain.budget.is_overdrawn() || domain.budget.is_overcharged() => None,
            _ if domain.are_equal(&term.square, &group.square) => Some(Number::one()),
            Some(scale) => {
                Some(scale.z.powi(scale.exponent(domain, &term.square.div(&group.square), 2)?))
            }
            None => None,
        };
        match groups.iter_mut().find_map(|group| factor(group).map(|factor| (group, factor))) {
            Some((group, factor)) => {
                group.coefficient = group.coefficient.add(&term.coefficient.mul(&factor))
            }
            None => groups.push(term),
        }
    }
    groups
}

/// The dimension, if it is proved to be a fraction q with a small denominator: Σ r_i^q = 1.
fn rational_dimension(system: &System, domain: &Domain) -> Option<Rational> {
    let rough = domain.sample().enclose(&system.dimension)?.approximate();
    let fractions = (1..=LARGEST_DENOMINATOR)
        .map(|k| Rational::from(((rough * f64::from(k)).round() as i32, k)));
    fractions.into_iter().find(|q| {
        let masses = system.maps.iter().map(|map| map.ratio.pow(&Number::rational(q)));
        domain.are_equal(&linear::sum(masses), &Number::one())
    })
}
