//! Lemma "contact": closing a cell that may hold a maximiser, which splitting never could. Each
//! centre needs a point of E at most d* away, and a witness supplies it, by Lemma "translation" or
//! "induction". A witness of the third kind closes the cell by Lemma "face" instead.

use super::tangent::Radii;
use super::{face, induction, translation};
use crate::arithmetic::{Big, Field, Interval, Number, linear};
use crate::certificate::{Contact, Witness};
use crate::check::claims::powers;
use crate::check::ground::cylinder::{Cylinder, require_disjoint};
use crate::check::ground::dimension;
use crate::check::ground::setting::{Bound, Setting};
use crate::error::{Result, require};
use crate::system::Word;

/// Proves that P ≤ `ceiling` if the cell E_word × radii holds a maximiser.
pub fn close(
    setting: &Setting,
    word: &Word,
    radii: &Radii,
    contact: &Contact,
    ceiling: &Bound,
) -> Result<()> {
    let value = bound(setting, word, radii, contact)?;
    if value.at_most(&ceiling.value) {
        return Ok(());
    }
    let tied = match &ceiling.exact {
        Some(exact) => {
            let own = powers::inverse_density(
                setting.frame.system,
                &exact_radius_squared(setting, word, contact)?,
                &contact.inside,
            )?;
            powers::are_equal(setting.frame.system, &setting.frame.domain, &own, exact)
        }
        None => false,
    };
    require!(
        tied,
        "it gives the bound {value}, which is not shown to be at most {}",
        ceiling.value
    );
    Ok(())
}

/// Checks the hypotheses of the lemma, and returns V = (2d*)^s / μ(I).
pub fn bound(setting: &Setting, word: &Word, radii: &Radii, contact: &Contact) -> Result<Big> {
    let Setting { frame, geometry, .. } = setting;
    setting.separation()?;
    require!(
        matches!(contact.witness, Witness::Face(_))
            || dimension::is_at_most_one(frame.system, &frame.domain),
        "the dimension is not shown to be at most 1"
    );
    require_disjoint(&contact.inside)?;
    let centres = frame.cylinder(word)?;
    let _memory = frame.domain.budget.lease(contact.inside.len() * geometry.cylinder_bytes())?;
    let inside = contact.inside.iter().map(|inner| frame.cylinder(inner));
    let inside: Vec<Cylinder<Big>> = inside.collect::<Result<_>>()?;
    let mass = linear::sum(inside.iter().map(|cylinder| cylinder.mass.clone()));
    let radius_squared = match &contact.witness {
        Witness::Translation(other) => {
            let radius_squared = translation::prove(setting, &centres, other)?;
            require_clear(
                setting,
                radii,
                &radius_squared,
                &contact.inside,
                std::slice::from_ref(other),
            )?;
            radius_squared
        }
        Witness::FixedPoint { period, points } => {
            let longest = contact.inside.iter().map(|word| word.len()).max().unwrap_or(0);
            let radius_squared =
                induction::prove(setting, &centres, period, points, contact.level)?;
            frame.domain.budget.spend((points.len() * longest) as u64)?;
            let words = points.iter().map(|y| Word(y.letters().take(longest).collect()));
            require_clear(
                setting,
                radii,
                &radius_squared,
                &contact.inside,
                &Vec::from_iter(words),
            )?;
            radius_squared
        }
        Witness::Face(given) => {
            face::prove(setting, (word, radii), (&contact.inside, &mass), given)?
        }
    };
    for (inner, cylinder) in contact.inside.iter().zip(inside) {
        let inside = geometry.all_pairs((centres.clone(), cylinder), contact.level, |x, y| {
            geometry.are_within(x, y, &radii.start)
        })?;
        require!(inside, "the cylinder `{inner}` is not shown to be inside every ball");
    }
    require!(radius_squared.is_positive(), "the distance to the contact is not positive");
    Ok(frame.diameter_power(&radius_squared).div(&mass))
}

/// Requires the contacts, whose addresses begin with these words, to be farther from the cylinders
/// inside than the radii pass d*.
fn require_clear(
    setting: &Setting,
    radii: &Radii,
    radius_squared: &Big,
    inside: &[Word],
    contacts: &[Word],
) -> Result<()> {
    let largest = radii.start.add(&radii.width).sqrt_of_nonnegative();
    let overshoot = largest.sub(&radius_squared.sqrt_of_nonnegative());
    for inner in inside {
        // A contact y that parts from this word after the prefix p is c·r_p or more from its cylinder.
        for outer in contacts {
            let shared = inner.iter().zip(outer.iter()).take_while(|(a, b)| a == b).count();
            require!(
                shared < inner.len().min(outer.len()),
                "a contact is not outside the cylinder `{inner}`"
            );
            let ratio = setting.frame.cylinder(&inner[..shared])?.map.ratio;
            let clearance = setting.separation()?.mul(&ratio);
            require!(
                overshoot.at_most(&clearance),
                "the radii pass the contact by {overshoot}, more than {clearance}"
            );
        }
    }
    Ok(())
}

/// The number d*² that `bound` enclosed, exactly.
fn exact_radius_squared(setting: &Setting, word: &Word, contact: &Contact) -> Result<Number> {
    match &contact.witness {
        Witness::Translation(other) => translation::exact_radius_squared(setting, word, other),
        Witness::FixedPoint { period, points } => {
            induction::exact_radius_squared(setting, word, period, points)
        }
        Witness::Face(given) => face::exact_radius_squared(setting, word, given),
    }
}
