//! Choosing a cylinder for the step `meet`. The sets with a given diameter lie in a lens, but no one
//! of them holds two points of it that are farther apart than that diameter.

use crate::arithmetic::{Big, Field, Interval};
use crate::certificate::Part;
use crate::check::chords::bundle::{Bundle, Stock};
use crate::error::Result;
use crate::sketch::big;

/// One of the heaviest two cylinders that no set of the bundle meets both of. It is offered if its
/// mass is a good part of what must go, or if finer cylinders alone are unlikely to close the bundle.
pub fn find<T: Interval>(
    stock: &Stock<T>,
    bundle: &Bundle<T>,
    bound: &Big,
) -> Result<Option<Part>> {
    if stock.setting.frame.system.space() == 1 {
        return Ok(None);
    }
    let (geometry, (d0, d1), mass) =
        (stock.geometry, bundle.lengths(stock), bundle.frontier_mass());
    let allowed = |squared: Big| stock.subject.size_power(&squared).div(bound).approximate();
    let likely_mass = bundle.settled_mass.add(&mass).to_big().approximate() / 2.0;
    let least = match likely_mass > allowed(d0.add(&d1).to_big().scaled(-1)) {
        true => 0.0,
        false => (mass.to_big().approximate() - allowed(d0.to_big())) / 2.0,
    };
    let least = T::enclose(&big(least));
    let frontier = Vec::from_iter(bundle.frontier().cloned());
    let pairs = (0..frontier.len()).flat_map(|j| (0..=j).map(move |i| (i, j)));
    let mut waiting = Vec::from_iter(pairs.map(|(i, j)| [i, j].map(|k| frontier[k].clone())));
    let (mut found, mut level) = (None, bundle.level() + 1);
    while let Some(mut pair) = waiting.pop() {
        pair.sort_by_key(|z| z.cylinder.level);
        let [coarse, fine] = pair;
        if fine.cylinder.level >= level || least.sub(&fine.cylinder.mass).is_positive() {
            continue;
        }
        geometry.budget.visit(2, geometry.weight)?;
        let (near, far) = geometry.squared_distances(&coarse.cylinder, &fine.cylinder);
        if near.sub(&d1).is_positive() {
            if bundle.met.iter().all(|met| met.part != fine.part) {
                (found, level) = (Some(fine.part.clone()), fine.cylinder.level);
            }
        } else if far.sub(&d1).is_positive() {
            waiting.extend(stock.children(&coarse)?.into_iter().map(|z| [z, fine.clone()]));
        }
    }
    Ok(found)
}
