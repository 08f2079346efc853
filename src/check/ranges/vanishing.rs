//! Lemma "vanishing": the dimension and the masses on a range at whose open start all the ratios
//! tend to zero.

use crate::arithmetic::{Big, Domain, Field, Interval, Number, ends, linear, moran_root};
use crate::error::{Error, Result, require};
use crate::system::System;

/// Whether the domain is one range of a family with an open start, at which each ratio is zero.
pub fn applies(system: &System, domain: &Domain) -> bool {
    let Some(region) = domain.span.as_ref().filter(|region| region.is_family) else { return false };
    let [[start, _]] = &region.ranges[..] else { return false };
    let at_start = domain.on(region.at([start.value.clone()]));
    start.is_open && system.maps.iter().all(|map| at_start.is_zero(&map.ratio))
}

/// Encloses s and the mass of each piece, from enclosures of the `ratios` that lie below 1.
pub fn prove(
    system: &System,
    domain: &Domain,
    ratios: &[Big],
    precision: u32,
) -> Result<(Big, Vec<Big>)> {
    let (distinct, classes) = Number::classes(system.dimension.operands());
    require!(
        distinct.iter().all(|ratio| domain.is_positive(ratio)),
        "the ratios are not shown to be positive"
    );
    // s rises with each ratio.
    let largest = Vec::from_iter(ratios.iter().map(|ratio| (ratio.upper(), 1)));
    domain.budget.surcharge(ratios.len() as u64 * crate::budget::weight(precision))?;
    let most = moran_root(&largest, precision);
    let s = Big::zero().hull(&most.ok_or_else(|| Error::rejected("it cannot be enclosed"))?);

    // The masses are in the proportion of the (r_i / r_1)^s.
    let mut shares = vec![Big::one().with_precision(precision)];
    for ratio in &distinct[1..] {
        let relative = ends::enclose_to_start(domain, &ratio.div(&distinct[0]));
        let relative = relative.filter(|x| x.is_positive() && x.is_within(1 << 20));
        let uneven = || Error::rejected("the ratios are not shown to tend to zero at one rate");
        shares.push(relative.ok_or_else(uneven)?.pow(&s));
    }
    let mass = |own: usize| {
        let relative = |&class: &usize| match class == own {
            true => Big::one().with_precision(precision),
            false => shares[class].div(&shares[own]),
        };
        domain.budget.spend(classes.len() as u64)?;
        Ok(Big::one().div(&linear::sum(classes.iter().map(relative))))
    };
    let masses = (0..distinct.len()).map(mass).collect::<Result<Vec<_>>>()?;
    Ok((s, classes.iter().map(|&class| masses[class].clone()).collect()))
}
