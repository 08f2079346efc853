//! Lemma "identity": a rational function of the variable is zero if it has more zeros than its
//! numerator has degree.

use super::separation::Fraction;
use super::{Node, Number};
use std::{cmp::Ordering, collections::HashMap};

/// Identities of a higher degree in the variable are left undecided.
const LARGEST_DEGREE: u64 = 200;

/// Whether x, a function of these many `variables`, is zero wherever it is defined. `sign` gives its
/// sign at one point, or nothing at a pole.
pub fn vanishes(x: &Number, variables: usize, sign: impl Fn(&[i32]) -> Option<Ordering>) -> bool {
    let degree = degree(x).filter(|degree| degree.top <= LARGEST_DEGREE);
    degree.is_some_and(|degree| on_grid(degree, variables, &[], &sign) == Some(true))
}

/// With the first variables `fixed`: true if the numerator is zero for all values of the rest, false
/// if x is shown not to be, and nothing if there are too many poles to tell.
fn on_grid(
    degree: Fraction,
    variables: usize,
    fixed: &[i32],
    sign: &impl Fn(&[i32]) -> Option<Ordering>,
) -> Option<bool> {
    if fixed.len() == variables {
        return sign(fixed).map(Ordering::is_eq);
    }
    let samples = (2..).take((degree.top + degree.bottom + 4).min(2 * LARGEST_DEGREE + 1) as usize);
    let lines = samples.filter_map(|k| on_grid(degree, variables, &[fixed, &[k]].concat(), sign));
    let mut lines = lines.enumerate();
    lines
        .find(|&(count, is_zero)| !is_zero || count as u64 == degree.top)
        .map(|(_, is_zero)| is_zero)
}

/// How many coefficients the numerator and the denominator of x have at most, if x is a rational
/// function of a moderate degree.
pub fn terms(x: &Number) -> Option<usize> {
    let most = degree(x).map(|degree| degree.top.max(degree.bottom))?;
    (most <= LARGEST_DEGREE).then_some(most as usize + 1)
}

/// Whether x is a polynomial of degree at most 1, and so is least at an end of any range.
pub fn is_affine(x: &Number) -> bool {
    degree(x).is_some_and(|degree| degree.top <= 1 && degree.bottom == 0)
}

/// Bounds on the total degrees of x as a quotient of polynomials in the variables, if it is one.
fn degree(x: &Number) -> Option<Fraction> {
    fn of(x: &Number, known: &mut HashMap<usize, Fraction>) -> Option<Fraction> {
        if !x.varies() || matches!(x.node(), Node::Variable(_)) {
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
