//! What all cells of one proof by boxes share. Lengths are in units of half the first box's side.

use super::discs::Discs;
use super::slabs::Lines;
use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Field, FloatInterval, Interval};
use crate::certificate::{Boxes, Isometry};
use crate::check::ground::isometries;
use crate::check::ground::setting::Setting;
use crate::check::ground::views::View;
use crate::error::{Result, require, within_limit};
use crate::limits::HALVINGS;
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
    /// For each symmetry that takes each of those views onto a typical one.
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
        let Setting { frame, geometry, window, views, .. } = setting;
        let (space, half) = (frame.system.space(), given.half.enclose(frame.precision));
        let jung = shapes.jung(space, frame.precision);
        require!(
            jung.mul_add(&window.to, &geometry.radius).at_most(&half),
            "the first box is not shown to hold every centre"
        );
        require!(!given.levels.is_empty(), "the first box has no level");
        within_limit!(
            given.levels.len() <= HALVINGS + 1,
            "the boxes are past the limit of {HALVINGS} halvings"
        );
        let fullest = fullest(setting)?;
        let typical = HashSet::<&View>::from_iter(&views.typical);
        let forward = std::iter::successors(Some(Big::one().with_precision(128)), |x| {
            Some(x.div(&Big::integer(3)))
        });
        let (forward, mut gains) = (Vector::from_iter(forward.take(space)), Vec::new());
        for (symmetry, map) in symmetries.iter().zip(isometries::maps(frame, symmetries)?) {
            let keeps = |view: &View| {
                let images = view.iter().map(|&copy| symmetry.copies[copy].map(|x| x.index));
                images.collect::<Option<View>>().is_some_and(|mut image| {
                    image.sort_unstable();
                    typical.contains(&image)
                })
            };
            let length: usize = fullest.iter().map(|&view| views.typical[view].len()).sum();
            frame.domain.budget.spend(geometry.weight + length as u64 / 8)?;
            if fullest.iter().all(|&view| keeps(&views.typical[view])) {
                let w = linear::sub(&map.turn_back(&forward), &forward);
                let t = FloatInterval::enclose(&linear::dot(&forward, &map.shift).div(&half));
                gains.push(Gain { w: w.iter().map(FloatInterval::enclose).collect(), t });
            }
        }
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
