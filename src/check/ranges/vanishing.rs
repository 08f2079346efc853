//! Lemma "vanishing": the dimension and the masses on a range at whose open start all the ratios
//! tend to zero.

use super::shares;
use crate::arithmetic::{Big, Domain, Field, Interval, Number, ends, moran_root};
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
    let distinct = Number::classes(system.dimension.operands()).0;
    require!(
        distinct.iter().all(|ratio| domain.is_positive(ratio)),
        "the ratios are not shown to be positive"
    );
    // s rises with each ratio.
    let largest = Vec::from_iter(ratios.iter().map(|ratio| (ratio.upper(), 1)));
    domain.budget.surcharge(ratios.len() as u64 * crate::budget::weight(precision))?;
    let most = moran_root(&largest, precision);
    let s = Big::zero().hull(&most.ok_or_else(|| Error::rejected("it cannot be enclosed"))?);

    let quotient = |ratio: &Number| {
        let quotient = ends::enclose_to_start(domain, &ratio.div(&distinct[0]));
        let quotient = quotient.filter(|x| x.is_positive() && x.is_within(1 << 20));
        quotient
            .ok_or_else(|| Error::rejected("the ratios are not shown to tend to zero at one rate"))
    };
    let quotients = distinct[1..].iter().map(quotient).collect::<Result<Vec<_>>>()?;
    let masses = shares::masses(system, domain, &s, &quotients)?;
    Ok((s, masses))
}
