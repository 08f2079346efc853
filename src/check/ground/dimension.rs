//! Lemma "dimension": the dimension s, and the masses r_i^s.

use crate::arithmetic::{Big, Domain, Evaluator, Field, Number, linear};
use crate::error::Result;
use crate::system::System;

/// The dimension and the mass of each piece (Lemma "dimension").
pub fn prove(system: &System, evaluator: &mut Evaluator) -> Result<(Big, Vec<Big>)> {
    let dimension = evaluator.enclose(&system.dimension)?;
    let (ratios, classes) = Number::classes(system.dimension.operands());
    let mut masses = Vec::new();
    for ratio in &ratios {
        masses.push(if ratios.len() == 1 {
            // N equal masses add up to 1.
            evaluator.enclose(&Number::rational((1, classes.len())))?
        } else {
            evaluator.enclose(ratio)?.pow(&dimension)
        });
    }
    Ok((dimension, classes.into_iter().map(|class| masses[class].clone()).collect()))
}

/// Whether s ≤ 1 is proved. It holds exactly when Σ r_i ≤ 1.
pub fn is_at_most_one(system: &System, domain: &Domain) -> bool {
    domain.is_at_most(&linear::sum(system.maps.iter().map(|map| map.ratio.clone())), &Number::one())
}
