//! Lemma "identity": a rational function of the variable is zero if it has more zeros than its
//! numerator has degree.

use super::separation::Fraction;
use super::{Node, Number, Span};
use std::{cmp::Ordering, collections::HashMap};

/// Identities of a higher degree in the variable are left undecided.
const LARGEST_DEGREE: u64 = 200;

/// Whether x is zero wherever it is defined. `sign` gives its sign at one value of the variable,
/// or nothing at a pole.
pub fn vanishes(x: &Number, sign: impl Fn(&Span) -> Option<Ordering>) -> bool {
    let Some(degree) = degree(x).filter(|degree| degree.top <= LARGEST_DEGREE) else {
        return false;
    };
    let samples = (2..).map(|k| (k.into(), k.into()));
    let signs = samples.take((degree.top + degree.bottom + 4).min(2 * LARGEST_DEGREE + 1) as usize);
    let signs = signs.filter_map(|point| sign(&point));
    signs.take_while(|sign| sign.is_eq()).nth(degree.top as usize).is_some()
}

/// Whether x is a polynomial of degree at most 1, and so is least at an end of any range.
pub fn is_affine(x: &Number) -> bool {
    degree(x).is_some_and(|degree| degree.top <= 1 && degree.bottom == 0)
}

/// Bounds on the degrees of x as a quotient of polynomials in the variable, if it is one.
fn degree(x: &Number) -> Option<Fraction> {
    fn of(x: &Number, known: &mut HashMap<usize, Fraction>) -> Option<Fraction> {
        if !x.varies() || matches!(x.node(), Node::Variable) {
            return Some(Fraction { top: x.varies().into(), bottom: 0 });
        }
        if let Some(degree) = known.get(&x.id()) {
            return Some(*degree);
        }
        let operands: Vec<_> = x.operands().iter().map(|x| of(x, known)).collect::<Option<_>>()?;
        let degree = Fraction::combine(x.node(), &operands, 0)?;
        known.insert(x.id(), degree);
        Some(degree)
    }
    of(x, &mut HashMap::new())
}
