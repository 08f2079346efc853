//! The ball of the upper bound: the middle ball of a cell, moved about and then measured finely.

use crate::arithmetic::{Big, Decimal, Field, Interval};
use crate::certificate::Sphere;
use crate::check::Setting;
use crate::check::boxes::{sphere, subject::Subject};
use crate::error::Result;
use crate::limits::HALVINGS;
use crate::sketch::{big, log2};
use rayon::prelude::*;

/// The radii that are tried at once.
const BINS: usize = 256;
/// The centre is moved by half the side of its box, and by this many ever finer steps.
const FINER_STEPS: usize = 3;
/// Cylinders need be no finer than this share of the distance between the bounds.
const FINE_ENOUGH: f64 = 0.01;

/// A ball in the units of the boxes.
#[derive(Clone, Copy)]
pub struct Candidate<const N: usize> {
    /// About its inverse density.
    pub value: f64,
    pub view: usize,
    pub centre: [f64; N],
    pub radius: f64,
    /// It is placed to within the size of a box of this depth.
    pub depth: usize,
}

/// A ball, and the upper bound that the checker gives for it.
#[derive(Clone)]
pub struct Measured {
    pub value: Big,
    pub sphere: Sphere,
}

#[inline(always)]
pub fn distance<const N: usize>(a: &[f64; N], b: &[f64; N]) -> f64 {
    (0..N).fold(0.0, |sum, k| sum + (a[k] - b[k]) * (a[k] - b[k])).sqrt()
}

/// A subject, with the largest radius of a cylinder at each of its levels.
type Stages<'a, const N: usize> = (&'a Subject<'a, N>, &'a [f64]);

/// The first level whose cylinders are as small as a box of this depth.
fn level_for<const N: usize>((subject, radii): Stages<N>, depth: usize) -> u64 {
    let stage = radii.iter().position(|&radius| radius <= 0.5_f64.powi(depth as i32));
    subject.levels[stage.unwrap_or(radii.len() - 1)]
}

impl Measured {
    /// The ball about the origin that holds the enclosure of E.
    pub fn whole(setting: &Setting) -> Result<Self> {
        let radius = setting.geometry.radius.mul(&big(1.001));
        Self::of(setting, None, (&setting.frame.origin, &radius), 0)
    }

    fn of(
        setting: &Setting,
        view: Option<usize>,
        (centre, radius): (&[Big], &Big),
        level: u64,
    ) -> Result<Self> {
        // The centre is rounded to a grid that is far finer than the radius.
        let bits = 46 - log2(radius) as i32;
        let coordinate = |x: &Big| {
            let digits = (log2(&x.abs().upper()) + f64::from(bits)) * std::f64::consts::LOG10_2;
            if digits >= 1.0 { Decimal::below(x, digits as u32 + 2) } else { Decimal::parse("0") }
        };
        let centre = centre.iter().map(coordinate).collect::<Result<_>>()?;
        let sphere = Sphere { view, centre, radius: Decimal::above(radius, 13)?, level };
        Ok(Self { value: sphere::prove(setting, &sphere)?.upper(), sphere })
    }
}

impl<const N: usize> Candidate<N> {
    pub fn better(first: Option<Self>, second: Option<Self>) -> Option<Self> {
        first.into_iter().chain(second).min_by(|a, b| a.value.total_cmp(&b.value))
    }

    /// The same centre with the best radius within `band` of its own, counting the cylinders of the
    /// level for a box of this `depth` that are wholly inside. Also returns the visits.
    fn refitted(
        self,
        all @ (subject, _): Stages<N>,
        band: f64,
        depth: usize,
    ) -> Result<(Self, usize)> {
        let (discs, level) = (&subject.discs, level_for(all, depth));
        let (low, high) = ((self.radius - band).max(self.radius / 2.0), self.radius + band);
        let copies = subject.setting.views.typical[self.view].iter();
        let mut waiting = Vec::from_iter(copies.map(|&copy| discs.copy(copy)));
        let (mut masses, mut visits) = ([0.0; BINS], 0);
        while let Some(disc) = waiting.pop() {
            visits += 1;
            if visits % (1 << 14) == 0 {
                discs.visit(2 << 14)?;
            }
            let distance = distance(&disc.centre, &self.centre);
            let far = distance + disc.shape.radius;
            if far <= low || disc.shape.level >= level {
                let bin = ((far - low) / (high - low) * (BINS - 1) as f64).ceil() as usize;
                masses.get_mut(bin).into_iter().for_each(|mass| *mass += disc.shape.mass.0);
            } else if distance - disc.shape.radius < high {
                for child in discs.children(&disc)? {
                    waiting.push(disc.child(child));
                }
            }
        }
        discs.visit(2 * (visits % (1 << 14)) + 8 * BINS)?;
        let (s, mut inside) = (subject.setting.frame.dimension.approximate(), 0.0);
        let balls = masses.iter().enumerate().map(|(bin, mass)| {
            let radius = low + (high - low) * bin as f64 / (BINS - 1) as f64;
            inside += mass;
            Self { value: (2.0 * radius).powf(s) / inside, radius, depth, ..self }
        });
        Ok((balls.min_by(|a, b| a.value.total_cmp(&b.value)).unwrap_or(self), visits))
    }

    /// Moves the ball about, and measures it with ever finer cylinders, in about `most` visits.
    /// The bounds are a relative `gap` apart.
    pub fn polished(
        self,
        all @ (subject, _): Stages<N>,
        gap: f64,
        most: usize,
    ) -> Result<(Self, Measured)> {
        let (size, last) = (|depth: usize| 0.5_f64.powi(depth as i32), HALVINGS - 4);
        let (mut best, mut visits) = self.refitted(all, 3.0 * size(self.depth), self.depth)?;
        let moves = 2 * subject.space;
        for step in (0..=FINER_STEPS).map(|k| size(self.depth + k)) {
            if best.depth < last && 8 * moves * visits < most {
                (best, visits) = best.refitted(all, 3.0 * size(best.depth), best.depth + 1)?;
            }
            for _ in 0..3 {
                let moved = (0..moves).into_par_iter().map(|k| {
                    let mut centre = best.centre;
                    centre[k / 2] += if k % 2 == 0 { step } else { -step };
                    Ok(Self { centre, ..best }.refitted(all, 2.0 * step, best.depth)?.0)
                });
                let moved = moved.collect::<Result<Vec<_>>>()?.into_iter().map(Some);
                match moved.fold(None, Self::better).filter(|x| x.value < best.value) {
                    Some(better) => best = better,
                    None => break,
                }
            }
        }
        let growth = subject.discs.maps().min(30);
        while best.depth < last
            && growth * visits < most
            && size(best.depth) > FINE_ENOUGH * gap * best.radius
        {
            (best, visits) = best.refitted(all, 2.0 * size(best.depth), best.depth + 1)?;
        }
        let (setting, half) = (subject.setting, &subject.half);
        let centre =
            setting.frame.origin.iter().zip(best.centre).map(|(o, x)| big(x).mul_add(half, o));
        let radius = big(best.radius * (1.0 + 1e-11)).mul(half);
        let (view, level) = (Some(best.view + 1), level_for(all, best.depth));
        Ok((best, Measured::of(setting, view, (&Vec::from_iter(centre), &radius), level)?))
    }
}
