//! Lemma "one sphere": a ball of radius d that holds the mass m gives H ≤ S ≤ (2d)^s / m.

use super::discs::{self, Discs};
use super::in_space;
use crate::arithmetic::{Big, Field, FloatInterval, Interval, linear};
use crate::certificate::Sphere;
use crate::check::ground::setting::Setting;
use crate::error::{Result, require};

/// The work is paid for this many cylinders at a time.
const BATCH: usize = 1 << 12;

/// An interval whose upper end is such a bound.
pub fn prove(setting: &Setting, sphere: &Sphere) -> Result<Big> {
    in_space!(setting.frame.system.space(), prove_in(setting, sphere))
}

fn prove_in<const N: usize>(setting: &Setting, sphere: &Sphere) -> Result<Big> {
    let Setting { frame, geometry, views, .. } = setting;
    let radius = sphere.radius.enclose(frame.precision);
    require!(radius.is_positive(), "the ball's radius is not positive");
    require!(
        sphere.centre.len() == frame.origin.len(),
        "the ball's centre is not a point of the space"
    );
    let copies = match sphere.view {
        Some(view) => {
            require!((1..=views.typical.len()).contains(&view), "the ball's view is not typical");
            &views.typical[view - 1][..]
        }
        None => &[0],
    };
    let centre = Vec::from_iter(sphere.centre.iter().map(|x| x.enclose(frame.precision)));
    let centre = linear::sub(&centre, &frame.origin);
    let unit = linear::sum(centre.iter().map(Big::abs)).add(&radius).add(&geometry.radius).upper();
    let in_units = |x: &Big| FloatInterval::enclose(&x.div(&unit));
    let (middle, error) = discs::lowered::<N>(&Vec::from_iter(centre.iter().map(in_units)));
    let inner = in_units(&radius).sub(&error).ends().0;

    let all = Discs::<N>::new(setting, &unit)?;
    let mut waiting = Vec::from_iter(copies.iter().map(|&copy| all.copy(copy)));
    let (mut mass, mut memory) = (FloatInterval::zero(), all.budget.lease(0)?);
    while !waiting.is_empty() {
        let (mut sum, mut count, mut visits) = (0.0, 0, 0);
        while let Some(disc) = waiting.pop_if(|_| visits < BATCH) {
            visits += 1;
            if disc.is_within(&middle, 0.0, inner) {
                (sum, count) = (sum + disc.shape.mass.0, count + 1);
            } else if disc.shape.level < sphere.level && !disc.is_beyond(&middle, 0.0, inner) {
                waiting.extend(all.children(&disc)?.iter().map(|child| disc.child(child)));
                visits += all.maps();
            }
        }
        all.visit(visits)?;
        memory.resize(waiting.capacity() * size_of::<discs::Disc<N>>())?;
        mass = mass.add(&FloatInterval::point(sum).sub(&discs::rounding(sum, count)));
    }
    let mass = mass.to_big().lower();
    require!(mass.is_positive(), "the ball holds no cylinder");
    Ok(frame.diameter_power(&radius.square()).div(&mass))
}
