//! Lemma "field": numbers in a tower of extensions of the rationals, each in one normal form.

use super::{Field, bits};
use rug::Rational;
use std::borrow::Cow;
use std::sync::Arc;

/// A longer fraction is given up, so that no operation takes long.
const MOST_BITS: u32 = 2048;

/// One step of the tower: a real θ with θ^d = c_0 + c_1·θ + … + c_(d−1)·θ^(d−1).
#[derive(Debug)]
pub struct Extension {
    /// Its place in the tower, from 1.
    pub height: usize,
    /// The c_k, which lie lower in the tower. There are at least two.
    pub power: Vec<Algebraic>,
}

/// All numbers that meet in an operation must be from one tower.
#[derive(Clone, Debug)]
pub enum Algebraic {
    Rational(Rational),
    /// A polynomial in θ of degree from 1 to d − 1, whose coefficients lie lower in the tower.
    Polynomial(Arc<Extension>, Vec<Self>),
    /// A number that was not worked out, and may be undefined. It equals nothing, and every
    /// operation on it gives it again.
    Unknown,
}

impl Algebraic {
    pub fn rational(x: Rational) -> Self {
        if bits(&x) <= MOST_BITS { Self::Rational(x) } else { Self::Unknown }
    }

    /// The θ of an extension.
    pub fn generator(extension: Extension) -> Self {
        Self::Polynomial(Arc::new(extension), vec![Self::zero(), Self::one()])
    }

    pub fn height(&self) -> usize {
        self.extension().map_or(0, |extension| extension.height)
    }

    /// About how long it is. A product takes about as many units of work as the two lengths multiplied.
    pub fn length(&self) -> u64 {
        match self {
            Self::Rational(x) => 1 + u64::from(bits(x)) / 128,
            Self::Polynomial(_, terms) => terms.iter().map(Self::length).sum(),
            Self::Unknown => 1,
        }
    }

    /// Whether the two have one normal form, which proves them equal. Nothing follows if not.
    pub fn is(&self, other: &Self) -> bool {
        self.sub(other).is_zero()
    }

    pub fn powi(&self, k: u32) -> Self {
        let start = if self.is_unknown() { Self::Unknown } else { Self::one() };
        (0..u32::BITS - k.leading_zeros()).rev().fold(start, |power, bit| match k >> bit & 1 {
            1 => power.square().mul(self),
            _ => power.square(),
        })
    }

    fn is_zero(&self) -> bool {
        matches!(self, Self::Rational(x) if x.is_zero())
    }

    fn is_unknown(&self) -> bool {
        matches!(self, Self::Unknown)
    }

    fn extension(&self) -> Option<&Arc<Extension>> {
        match self {
            Self::Polynomial(extension, _) => Some(extension),
            _ => None,
        }
    }

    /// Its coefficients as a polynomial in the θ of this extension, which is at least as high.
    fn over(&self, extension: &Extension) -> Cow<'_, [Self]> {
        match self {
            Self::Polynomial(own, terms) if own.height == extension.height => terms.into(),
            _ => std::slice::from_ref(self).into(),
        }
    }

    /// The normal form of a polynomial in θ.
    fn reduced(extension: &Arc<Extension>, mut terms: Vec<Self>) -> Self {
        let degree = extension.power.len();
        while let Some(last) = terms.pop() {
            if last.is_zero() {
                continue;
            }
            let Some(start) = terms.len().checked_sub(degree) else {
                terms.push(last);
                break;
            };
            for (term, c) in terms[start..].iter_mut().zip(&extension.power) {
                *term = last.mul_add(c, term);
            }
        }
        match terms.len() {
            _ if terms.iter().any(Self::is_unknown) => Self::Unknown,
            0 | 1 => terms.pop().unwrap_or_else(Self::zero),
            _ => Self::Polynomial(extension.clone(), terms),
        }
    }

    /// An operation, given what it does to rationals and to lists of coefficients.
    fn combine(
        &self,
        other: &Self,
        of_rationals: fn(&Rational, &Rational) -> Rational,
        of_lists: fn(&[Self], &[Self]) -> Vec<Self>,
    ) -> Self {
        let higher = if self.height() < other.height() { other } else { self };
        match (self, other, higher.extension()) {
            (Self::Rational(a), Self::Rational(b), _) => Self::rational(of_rationals(a, b)),
            (Self::Unknown, ..) | (_, Self::Unknown, _) | (.., None) => Self::Unknown,
            (.., Some(top)) => Self::reduced(top, of_lists(&self.over(top), &other.over(top))),
        }
    }

    /// 1 over this, if a product shows it to be so.
    fn inverse(&self) -> Self {
        let proposed = match self {
            Self::Rational(x) if !x.is_zero() => return Self::Rational(x.clone().recip()),
            Self::Polynomial(extension, terms) => euclid(extension, terms),
            _ => None,
        };
        proposed.filter(|x| x.mul(self).is(&Self::one())).unwrap_or(Self::Unknown)
    }
}

fn termwise(
    a: &[Algebraic],
    b: &[Algebraic],
    f: fn(&Algebraic, &Algebraic) -> Algebraic,
) -> Vec<Algebraic> {
    let zero = Algebraic::zero();
    let term = |k| f(a.get(k).unwrap_or(&zero), b.get(k).unwrap_or(&zero));
    (0..a.len().max(b.len())).map(term).collect()
}

fn convolution(a: &[Algebraic], b: &[Algebraic]) -> Vec<Algebraic> {
    let mut terms = vec![Algebraic::zero(); a.len() + b.len() - 1];
    for (i, a) in a.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
        for (j, b) in b.iter().enumerate().filter(|(_, b)| !b.is_zero()) {
            terms[i + j] = a.mul_add(b, &terms[i + j]);
        }
    }
    terms
}

/// Proposes an inverse of a polynomial in θ, by Euclid's algorithm. Each remainder is kept with
/// the factor by which the polynomial gives it.
fn euclid(extension: &Arc<Extension>, terms: &[Algebraic]) -> Option<Algebraic> {
    let modulus = extension.power.iter().map(Algebraic::neg).chain([Algebraic::one()]).collect();
    let (mut long, mut short): ((Vec<_>, _), _) =
        ((modulus, Algebraic::zero()), (terms.to_vec(), Algebraic::one()));
    loop {
        let over_lead = Some(short.0.last()?.inverse()).filter(|x| !x.is_unknown())?;
        if short.0.len() == 1 {
            return Some(short.1.mul(&over_lead));
        }
        while let Some(shift) = long.0.len().checked_sub(short.0.len()) {
            let mut factor = vec![Algebraic::zero(); shift];
            factor.push(long.0.last()?.mul(&over_lead));
            long.0 = termwise(&long.0, &convolution(&factor, &short.0), Algebraic::sub);
            long.0.pop();
            long.1 = long.1.sub(&Algebraic::reduced(extension, factor).mul(&short.1));
        }
        while long.0.pop_if(|x| x.is_zero()).is_some() {}
        std::mem::swap(&mut long, &mut short);
    }
}

impl Field for Algebraic {
    fn integer(n: i32) -> Self {
        Self::Rational(n.into())
    }

    fn add(&self, other: &Self) -> Self {
        self.combine(other, |a, b| (a + b).into(), |a, b| termwise(a, b, Self::add))
    }

    fn sub(&self, other: &Self) -> Self {
        self.combine(other, |a, b| (a - b).into(), |a, b| termwise(a, b, Self::sub))
    }

    fn mul(&self, other: &Self) -> Self {
        self.combine(other, |a, b| (a * b).into(), convolution)
    }

    fn div(&self, other: &Self) -> Self {
        self.mul(&other.inverse())
    }
}
