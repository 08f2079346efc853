//! Choosing a side, for a case whose outer set is too wide.

use super::diameter::Diameter;
use super::flow::Place;
use super::network::Network;
use super::space::Real;
use crate::arithmetic::{Big, Decimal, Field, Interval, linear};
use crate::error::Result;
use crate::sketch::{big, log2};
use std::f64::consts::{LOG10_2, PI};

/// Along each direction, this many places are tried for the plane.
const PLACES: usize = 32;

/// The t and the u of a side that takes one end of a diameter from each half. `top` is the largest
/// diameter of the case.
pub fn across(width: &Diameter, top: &Big) -> Result<(Decimal, Vec<Decimal>)> {
    let [x, y] = &width.ends;
    let digits = ((log2(top) - log2(&width.length.sub(top))) * LOG10_2).max(0.0) as u32 + 3;
    let unit = linear::scale(&Big::one().div(&width.length), &linear::sub(y, x));
    let u: Vec<Decimal> = unit.iter().map(|x| Decimal::below(x, digits)).collect::<Result<_>>()?;
    let along = Vec::from_iter(u.iter().map(|x| x.enclose(top.precision())));
    let length = linear::dot(&along, &along).sqrt_of_nonnegative();
    let t = linear::dot_plus(&along, &linear::add(x, y), top.mul(&length)).scaled(-1);
    let whole_digits = ((log2(&t.abs()) - log2(top)) * LOG10_2).max(0.0) as u32;
    Ok((Decimal::below(&t, digits + whole_digits + 1)?, u))
}

/// The side that takes the most mass from the outer set in both halves, if any takes at least the
/// width `least` from both. A side across a diameter often cuts off only a corner.
pub fn by_mass<T: Real>(
    network: &Network<T>,
    width: &Diameter,
    least: f64,
) -> Option<(Decimal, Vec<Decimal>)> {
    let (forest, top) = (&network.forest, network.forest.diameter.rough());
    let outer = forest.nodes.iter().zip(&network.places).filter(|(_, x)| **x != Place::Outside);
    let (mut anchors, mut leaves) = (Vec::new(), Vec::new());
    for (cylinder, symmetry) in
        outer.flat_map(|(x, _)| (0..forest.symmetries).map(|k| (&x.cylinder, k)))
    {
        anchors.extend(forest.space.image(symmetry, &cylinder.map.shift).iter().map(T::rough));
        let radius = cylinder.map.ratio.mul(&forest.space.geometry.radius).rough();
        leaves.push((cylinder.mass.rough(), radius / 2.0));
    }
    let diameter =
        linear::sub(&width.ends[1], &width.ends[0]).iter().map(Big::approximate).collect();
    let scored = directions(diameter).into_iter().filter_map(|u| {
        let along = anchors.chunks(u.len()).map(|x| x.iter().zip(&u).map(|(a, b)| a * b).sum());
        let along: Vec<f64> = along.collect();
        let low = along.iter().copied().fold(f64::MAX, f64::min);
        let high = along.iter().copied().fold(f64::MIN, f64::max);
        let step = Some((high - low - top - 2.0 * least) / PLACES as f64).filter(|x| *x > 0.0)?;
        // Each leaf counts as spread evenly along u, so that a large one is cut in part.
        let beyond = |t: f64, sign: f64| -> f64 {
            let share =
                |x: f64, radius: f64| (0.5 + sign * (x - t) / (2.0 * radius)).clamp(0.0, 1.0);
            along.iter().zip(&leaves).map(|(&x, &(mass, radius))| mass * share(x, radius)).sum()
        };
        let places = Vec::from_iter((0..=PLACES).map(|k| low + top + least + step * k as f64));
        let even = places.partition_point(|&t| beyond(t, 1.0) > beyond(t - top, -1.0));
        let t = places[even.min(PLACES)];
        Some((beyond(t, 1.0).min(beyond(t - top, -1.0)), t, u))
    });
    let (_, t, u) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
    let digits = ((t.abs() + top) / least).log10() as u32 + 3;
    let written = |x: &f64| Decimal::below(&big(*x), digits).ok();
    Some((written(&t)?, u.iter().map(written).collect::<Option<_>>()?))
}

/// Unit vectors to try: one along this vector, and a spread of others.
fn directions(first: Vec<f64>) -> Vec<Vec<f64>> {
    let (space, mut all) = (first.len(), vec![first]);
    if space == 2 {
        all.extend((0..12).map(|k| (f64::from(k) * PI / 12.0).sin_cos()).map(|(y, x)| vec![x, y]));
    } else {
        for (i, j) in (0..space)
            .flat_map(|j| (0..=j).map(move |i| (i, j)))
            .filter(|(i, j)| i == j || space == 3)
        {
            let signs = if i == j { &[0.0][..] } else { &[1.0, -1.0] };
            let vector = |sign: f64| {
                (0..space).map(move |k| {
                    if k == i {
                        1.0
                    } else if k == j {
                        sign
                    } else {
                        0.0
                    }
                })
            };
            all.extend(signs.iter().map(|&sign| vector(sign).collect()));
        }
    }
    for u in &mut all {
        let length = u.iter().map(|x| x * x).sum::<f64>().sqrt();
        u.iter_mut().for_each(|x| *x = if x.abs() < 1e-12 * length { 0.0 } else { *x / length });
    }
    all
}
