//! Lemma "widths": a ball or a set that is narrower than a figure misses some mass at the ends of
//! the figure's longest chords. Up to dimension 1, that loss may outweigh the gain in size.

use super::best::Value;
use super::subject::Subject;
use crate::arithmetic::linear::{self, Matrix};
use crate::arithmetic::{Big, Field, Interval};
use crate::certificate::{Diameter, Figure, Part, Point, Quantity, Widths};
use crate::check::ground::cylinder::Cylinder;
use crate::error::{Error, Result, require, within_limit};
use crate::limits::CONTACTS;
use crate::system::{Address, Word};
use rug::Rational;
use std::collections::BTreeMap;

/// Returns T, having proved that the figure's value is kept, if s ≤ 1, by each subset of I with a
/// diameter of at least ℓ − T. For C it is kept by each ball that has no more than I, a radius of at
/// least ℓ − T, and a centre at least ℓ from a contact in the direction from the base.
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
        "the depth is not between 0 and the figure's length"
    );
    // The κ at the end of a chord.
    let at_end = |start: &Point, end: &Point| {
        let cylinder = cylinder_of(end);
        require!(
            figure.inside.iter().any(|part| part.is_over(&cylinder)),
            "the cylinder of an end is not in the figure"
        );
        let chord = linear::sub(&subject.point(start)?, &subject.point(end)?);
        let length = linear::dot(&chord, &chord).sqrt_of_nonnegative();
        require!(length.is_positive(), "a chord is not shown to have a positive length");
        kappa(subject, end, &linear::scale(&Big::one().div(&length), &chord), &depth, given.level)
    };
    let rate = match subject.quantity {
        Quantity::Packing => {
            return Err(Error::rejected("`widths` are not for the packing measure"));
        }
        Quantity::Centred => {
            require!(given.diameters.is_empty(), "a ball has contacts, and no `diameters`");
            let base = Point { copy: 0, at: figure.base.as_ref().unwrap_or(&figure.from).clone() };
            let rates =
                figure.contacts.iter().map(|y| at_end(&base, y)).collect::<Result<Vec<_>>>()?;
            rates.into_iter().reduce(|a, b| a.min(&b)).unwrap_or_else(Big::zero)
        }
        Quantity::Hausdorff | Quantity::Spherical => {
            require_weights(&given.diameters)?;
            let mut rate = Big::zero();
            for Diameter { from, to, weight } in &given.diameters {
                let squared = linear::distance_squared(
                    &subject.exact_point(from)?,
                    &subject.exact_point(to)?,
                );
                require!(
                    subject.is_at_most(&value.exact_squared, &squared)?,
                    "the chord from `{from}` to `{to}` is not shown to be as long as the figure's"
                );
                let least = at_end(from, to)?.min(&at_end(to, from)?);
                rate = weight.enclose(frame.precision).mul_add(&least, &rate);
            }
            rate
        }
    };
    require!(
        frame.dimension.mul(&value.mass).at_most(&rate.mul(&rest)),
        "the mass at the ends of the chords is too little"
    );
    Ok(depth)
}

/// The cylinder of an end.
fn cylinder_of(end: &Point) -> Part {
    Part { copy: end.copy, at: end.at.prefix.clone() }
}

/// No cylinder of an end is below another, and none has a weight past 1.
fn require_weights(diameters: &[Diameter]) -> Result<()> {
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
