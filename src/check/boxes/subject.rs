//! What all cells of one proof by boxes share. Lengths are in units of half the first box's side.

use super::discs::Discs;
use super::slabs::Lines;
use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Field, FloatInterval, Interval};
use crate::certificate::{Boxes, Isometry};
use crate::check::ground::isometries;
use crate::check::ground::setting::Setting;
use crate::check::ground::views::View;
use crate::error::{Result, require};
use crate::limits::SYMMETRIES;
use std::collections::HashSet;

/// What the covers of a measure are made of.
#[derive(Clone, Copy)]
pub enum Shapes {
    Balls,
    Sets,
}

/// w·c + t is by how much a symmetry moves the point c forward.
pub struct Gain {
    pub w: Vector<FloatInterval>,
    pub t: FloatInterval,
}

pub struct Subject<'a, const N: usize> {
    pub setting: &'a Setting<'a>,
    pub space: usize,
    /// The unit of length, and its power s, which is the unit of a value.
    pub half: Big,
    pub unit: Big,
    /// J: each shape of diameter d lies in a ball of radius J·d.
    pub jung: Big,
    pub levels: &'a [u64],
    pub discs: Discs<N>,
    pub lines: Option<Lines<N>>,
    /// The indices of the typical views that lie in no other.
    pub fullest: Vec<usize>,
    /// For some products of the symmetries that take each of those views onto a typical one.
    pub gains: Vec<Gain>,
}

impl Shapes {
    /// Jung's theorem, for the dimension of the whole space.
    pub fn jung(self, space: usize, precision: u32) -> Big {
        let squared = match self {
            Self::Balls => (1, 4),
            Self::Sets => (space, 2 * space + 2),
        };
        Big::rational(&squared.into(), precision).sqrt_of_nonnegative()
    }
}

impl<'a, const N: usize> Subject<'a, N> {
    pub fn new(
        setting: &'a Setting,
        symmetries: &[Isometry],
        shapes: Shapes,
        given: &'a Boxes,
    ) -> Result<Self> {
        let Setting { frame, geometry, window, .. } = setting;
        let (space, half) = (frame.system.space(), given.half.enclose(frame.precision));
        let jung = shapes.jung(space, frame.precision);
        require!(
            jung.mul_add(&window.to, &geometry.radius).at_most(&half),
            "the first box is not shown to hold every centre"
        );
        require!(!given.levels.is_empty(), "the first box has no level");
        let fullest = fullest(setting)?;
        let gains = gains(setting, symmetries, &fullest, &half)?;
        let lines = (given.lines > 0).then(|| Lines::new(space, given.lines)).transpose()?;
        let (unit, discs) = (half.pow(&frame.dimension), Discs::new(setting, &half)?);
        Ok(Self {
            setting,
            space,
            half,
            unit,
            jung,
            levels: &given.levels,
            discs,
            lines,
            fullest,
            gains,
        })
    }
}

/// The products are found breadth first. Any of them would be sound.
fn gains(
    setting: &Setting,
    listed: &[Isometry],
    fullest: &[usize],
    half: &Big,
) -> Result<Vec<Gain>> {
    let Setting { frame, geometry, views, .. } = setting;
    let typical = HashSet::<&View>::from_iter(&views.typical);
    let length: usize = fullest.iter().map(|&view| views.typical[view].len()).sum();
    let mut maps = Vec::new();
    for (symmetry, mut map) in listed.iter().zip(isometries::maps(frame, listed)?) {
        frame.domain.budget.spend(geometry.weight + length as u64 / 8)?;
        let keeps = |&view: &usize| {
            let images = views.typical[view].iter().map(|&k| symmetry.copies[k].map(|x| x.index));
            images.collect::<Option<View>>().is_some_and(|mut image| {
                image.sort_unstable();
                typical.contains(&image)
            })
        };
        map.shift = linear::scale(&Big::one().div(half), &map.shift);
        maps.extend(fullest.iter().all(keeps).then(|| map.convert(FloatInterval::enclose)));
    }
    // Each entry is the function c ↦ p·S(c), as a vector and a constant.
    let third = |x: &FloatInterval| Some(x.div(&FloatInterval::integer(3)));
    let forward = std::iter::successors(Some(FloatInterval::one()), third);
    let forward = Vector::from_iter(forward.take(frame.system.space()));
    let about = |w: &[FloatInterval]| {
        Vec::from_iter(w.iter().map(|x| (x.ends().0 * 999_983.0).round() as i64))
    };
    let (mut all, mut seen) =
        (vec![(forward.clone(), FloatInterval::zero())], HashSet::from([about(&forward)]));
    let mut next = 0;
    while let Some((w, t)) = all.get(next).cloned().filter(|_| all.len() <= SYMMETRIES) {
        frame.domain.budget.spend((maps.len() * frame.system.matrix_cost()) as u64 / 4)?;
        let images =
            maps.iter().map(|map| (map.turn_back(&w), linear::dot_plus(&w, &map.shift, t)));
        all.extend(images.filter(|(w, _)| seen.insert(about(w))));
        next += 1;
    }
    Ok(all[1..].iter().map(|(w, t)| Gain { w: linear::sub(w, &forward), t: *t }).collect())
}

/// Each typical view lies in one of these.
fn fullest(setting: &Setting) -> Result<Vec<usize>> {
    let typical = &setting.views.typical;
    let mut order = Vec::from_iter(0..typical.len());
    order.sort_by_key(|&view| std::cmp::Reverse(typical[view].len()));
    let mut fullest: Vec<usize> = Vec::new();
    for view in order {
        setting.frame.domain.budget.spend(1 + (fullest.len() * typical[view].len()) as u64 / 64)?;
        let holds = |all: &View| typical[view].iter().all(|copy| all.binary_search(copy).is_ok());
        if !fullest.iter().any(|&other| holds(&typical[other])) {
            fullest.push(view);
        }
    }
    Ok(fullest)
}
