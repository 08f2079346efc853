//! Lemma "widths": a set that is narrower than a figure misses some mass at the ends of each of the
//! figure's diameters. Up to dimension 1, that loss may outweigh the gain in size.

use super::best::Value;
use super::subject::Subject;
use crate::arithmetic::linear::{self, Matrix};
use crate::arithmetic::{Big, Field, Interval};
use crate::certificate::{Diameter, Figure, Part, Point, Widths};
use crate::check::ground::cylinder::Cylinder;
use crate::error::{Result, require, within_limit};
use crate::limits::CONTACTS;
use crate::system::{Address, Word};
use rug::Rational;
use std::collections::BTreeMap;

/// Returns T, having proved that each subset of I with a diameter of at least ℓ − T keeps the
/// figure's value, provided that s ≤ 1.
pub fn prove(subject: &Subject, figure: &Figure, value: &Value, given: &Widths) -> Result<Big> {
    let frame = &subject.setting.frame;
    within_limit!(
        given.diameters.len() <= CONTACTS,
        "a figure is past the limit of {CONTACTS} diameters"
    );
    let depth = given.depth.enclose(frame.precision);
    let rest = value.squared.sqrt_of_nonnegative().sub(&depth);
    require!(
        depth.is_positive() && rest.is_positive(),
        "the depth is not between 0 and the figure's diameter"
    );
    require_weights(figure, &given.diameters)?;

    let mut rate = Big::zero();
    for Diameter { from, to, weight } in &given.diameters {
        let squared =
            linear::distance_squared(&subject.exact_point(from)?, &subject.exact_point(to)?);
        require!(
            subject.is_at_most(&value.exact_squared, &squared)?,
            "the chord from `{from}` to `{to}` is not shown to be as long as the figure's"
        );
        let chord = linear::sub(&subject.point(to)?, &subject.point(from)?);
        let u = linear::scale(
            &Big::one().div(&linear::dot(&chord, &chord).sqrt_of_nonnegative()),
            &chord,
        );
        let back = Vec::from_iter(u.iter().map(Big::neg));
        let [a, b] = [(from, &u[..]), (to, &back)]
            .map(|(end, u)| kappa(subject, end, u, &depth, given.level));
        rate = rate.add(&weight.enclose(frame.precision).mul(&a?.min(&b?)));
    }
    require!(
        frame.dimension.mul(&value.mass).at_most(&rate.mul(&rest)),
        "the mass at the ends of the diameters is too little"
    );
    Ok(depth)
}

/// The cylinder of an end.
fn cylinder_of(end: &Point) -> Part {
    Part { copy: end.copy, at: end.at.prefix.clone() }
}

/// The cylinders of the ends lie in I, none is below another, and none has a weight past 1.
fn require_weights(figure: &Figure, diameters: &[Diameter]) -> Result<()> {
    let mut totals = BTreeMap::<Part, Rational>::new();
    for Diameter { from, to, weight } in diameters {
        require!(weight.value() >= 0, "a weight is negative");
        for end in [from, to] {
            *totals.entry(cylinder_of(end)).or_default() += weight.value();
        }
    }
    require!(
        totals.values().all(|total| *total <= 1),
        "the weights in one cylinder add up to more than 1"
    );
    let cylinders = Vec::from_iter(totals.keys());
    require!(
        cylinders.windows(2).all(|x| !x[0].is_over(x[1])),
        "the cylinder of one end is below that of another"
    );
    require!(
        cylinders.iter().all(|z| figure.inside.iter().any(|part| part.is_over(z))),
        "the cylinder of an end is not in the figure"
    );
    Ok(())
}

/// A κ such that, for 0 < τ ≤ T, the cylinder of the end z has a mass of at least κ·τ where
/// u·(x − z) < τ.
fn kappa(subject: &Subject, end: &Point, u: &[Big], depth: &Big, level: u64) -> Result<Big> {
    let (frame, geometry) = (&subject.setting.frame, &subject.setting.geometry);
    let period = &end.at.period;
    if let Some(turn) = frame.exact_map(period)?.turn {
        require!(
            frame.domain.are_all_equal(turn.entries(), Matrix::identity(u.len()).entries()),
            "the map of the period `{period}` is not shown to be a homothety"
        );
    }
    // Where the end's cylinder is E itself, the end is p, and the depth of x is v·(x − p).
    let own = subject.part(&cylinder_of(end))?;
    let v = linear::scale(&own.map.ratio, &own.map.turn_back(u));
    let p = frame.point(&Address { prefix: Word::default(), period: period.clone() })?;
    let shallowest = frame.cylinder(period)?.map.ratio.mul(depth).lower();

    let (mut waiting, mut stairs) = (vec![Cylinder::whole(u.len())], Vec::new());
    let mut memory = geometry.budget.lease(0)?;
    while let Some(z) = waiting.pop() {
        geometry.budget.visit(2, geometry.weight)?;
        let (middle, (low, high)) =
            (linear::dot(&v, &linear::sub(&z.map.shift, &p)), geometry.extent(&z.map, &v));
        let [near, far] = [low, high].map(|x| z.map.ratio.mul_add(&x, &middle));
        if z.level >= level || far.below(&shallowest) {
            stairs.push((far.upper(), z.mass));
        } else if !depth.at_most(&near) {
            memory.resize(
                (waiting.len() + stairs.len() + geometry.pieces.len()) * geometry.cylinder_bytes(),
            )?;
            waiting.extend(geometry.pieces.iter().map(|piece| z.then(piece)));
        }
    }
    stairs.retain(|(far, _)| far.below(depth));
    stairs.sort_by(|a, b| a.0.hi().total_cmp(b.0.hi()));

    // Each τ up to the depth of a stair has the mass of the stairs before it.
    let (mut mass, mut quotients) = (Big::zero(), Vec::new());
    for (far, more) in &stairs {
        quotients.extend((!far.at_most(&shallowest)).then(|| mass.div(far)));
        mass = mass.add(more);
    }
    Ok(own.mass.mul(&quotients.iter().fold(mass.div(depth), |least, x| least.min(x))))
}
