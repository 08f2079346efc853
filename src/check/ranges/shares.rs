//! Lemma "shares": the masses are in the proportion of the (r_i / r_1)^s. On a piece of a family those
//! quotients often vary far less than the ratios do.

use crate::arithmetic::{Big, Domain, Field, Interval, Number, linear};
use crate::error::Result;
use crate::system::System;

/// A quotient is enclosed on each of 2^k parts of the piece.
const HALVINGS: usize = 4;
/// With more distinct ratios than this, the masses are left as they are.
const MOST_RATIOS: usize = 8;

/// The mass of each piece, from s and from the `quotients` of the later distinct ratios by the first.
pub fn masses(system: &System, domain: &Domain, s: &Big, quotients: &[Big]) -> Result<Vec<Big>> {
    let (distinct, classes) = Number::classes(system.dimension.operands());
    let one = Big::one().with_precision(s.precision());
    let shares =
        Vec::from_iter([one.clone()].into_iter().chain(quotients.iter().map(|x| x.pow(s))));
    let mass = |own: usize| {
        let relative = |&class: &usize| match class == own {
            true => one.clone(),
            false => shares[class].div(&shares[own]),
        };
        domain.budget.spend(classes.len() as u64)?;
        Ok(one.div(&linear::sum(classes.iter().map(relative))))
    };
    let masses = (0..distinct.len()).map(mass).collect::<Result<Vec<_>>>()?;
    Ok(classes.iter().map(|&class| masses[class].clone()).collect())
}

/// Enclosures of the masses that are at least as tight as the `known` ones.
pub fn narrowed(system: &System, domain: &Domain, s: &Big, known: Vec<Big>) -> Result<Vec<Big>> {
    let distinct = Number::classes(system.dimension.operands()).0;
    if !domain.is_family() || !(2..=MOST_RATIOS).contains(&distinct.len()) {
        return Ok(known);
    }
    let quotient = |ratio: &Number| {
        by_halves(domain, &ratio.div(&distinct[0]), HALVINGS).filter(|x| x.is_positive())
    };
    let Some(quotients) = distinct[1..].iter().map(quotient).collect::<Option<Vec<_>>>() else {
        return Ok(known);
    };
    let both = masses(system, domain, s, &quotients)?.into_iter().zip(known);
    Ok(both.map(|(a, b)| a.max(&b).lower().hull(&a.min(&b).upper())).collect())
}

fn by_halves(domain: &Domain, x: &Number, halvings: usize) -> Option<Big> {
    let region = domain.span.as_ref()?;
    let Some(middle) = region.middle().filter(|_| halvings > 0) else { return domain.enclose(x) };
    let variable = halvings % middle.len();
    let halves = region.cut(variable, &Number::rational(&middle[variable]));
    let [below, above] = halves.map(|half| by_halves(&domain.on(half), x, halvings - 1));
    Some(below?.hull(&above?))
}
