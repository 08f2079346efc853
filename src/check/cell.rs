//! A cell: a cylinder of centres times an interval of radii, with what is known of its balls.

use super::Setting;
use super::frame::Frame;
use super::frontier::{Frontier, Reach, Stair};
use super::geometry::Geometry;
use crate::arithmetic::{Big, Field, Interval};
use crate::certificate::GRID;
use crate::error::Result;
use crate::system::{Letter, Similitude, Word};
use std::sync::Arc;

/// The radii d with d² from `start` to `start + width`.
pub struct Radii {
    pub start: Big,
    pub width: Big,
    /// At grid point k, (2d)^s ≤ power + slope · k (Lemma "tangent").
    pub power: Big,
    pub slope: Big,
}

impl Radii {
    pub fn new(frame: &Frame, start: Big, width: Big) -> Result<Arc<Self>> {
        frame.pay(16)?;
        let (half, one) = (frame.dimension.scaled(-1), Big::one());
        let power = frame.diameter_power(&start);
        let relative = width.div(&start);
        // The derivative of (1 + u)^(s/2) is largest at the start if s ≤ 2, and else at the end.
        let growth = if half.at_most(&one) {
            one
        } else {
            one.add(&relative).pow(&half.sub(&one)).max(&one)
        };
        let slope = power.mul(&half).mul(&growth).mul(&relative).div(&Big::integer(GRID));
        Ok(Arc::new(Self { start, width, power, slope }))
    }

    /// The distance between neighbouring grid points, in squared radius.
    pub fn spacing(&self) -> Big {
        self.width.div(&Big::integer(GRID))
    }
}

/// A frontier in many-bit intervals, or in the fast arithmetic `F`.
#[allow(clippy::large_enum_variant, reason = "cells are few, and their entries are on the heap")]
pub enum Stage<'a, F> {
    Precise(Frontier<'a, Big>),
    Fast(Frontier<'a, F>),
}

/// Runs the same code on the frontier of either stage. `$wrap` makes a stage of the same kind.
macro_rules! at_stage {
    ($stage:expr, |$frontier:ident $(, $wrap:ident)?| $body:expr) => {
        match $stage {
            $crate::check::cell::Stage::Precise($frontier) => {
                $(let $wrap = $crate::check::cell::Stage::Precise;)?
                $body
            }
            $crate::check::cell::Stage::Fast($frontier) => {
                $(let $wrap = $crate::check::cell::Stage::Fast;)?
                $body
            }
        }
    };
}
pub(crate) use at_stage;

/// Every ball of the cell holds cylinders of mass `inside`, disjoint from the frontier.
pub struct Cell<'a, F> {
    /// The word of the centres.
    pub word: Word,
    pub radii: Arc<Radii>,
    pub inside: Big,
    pub frontier: Stage<'a, F>,
}

impl<'a, F: Interval> Cell<'a, F> {
    /// All of E, times the whole window.
    pub fn whole(setting: &'a Setting) -> Result<Self> {
        let start = setting.separation.from.square();
        let width = setting.separation.to.square().sub(&start);
        let centres = Similitude::identity(setting.frame.system.space());
        let frontier = Stage::Precise(Frontier::whole(&setting.geometry, centres, &start)?);
        let radii = Radii::new(&setting.frame, start, width)?;
        Ok(Self {
            word: Word::default(),
            radii,
            inside: Big::zero().with_precision(setting.frame.precision),
            frontier,
        })
    }

    /// This cell with another frontier, which has given up the mass `gained`.
    pub fn with(&self, frontier: Stage<'a, F>, gained: &Big) -> Self {
        Self {
            word: self.word.clone(),
            radii: self.radii.clone(),
            inside: self.inside.add(gained),
            frontier,
        }
    }

    pub fn refine(&self, level: u64) -> Result<Self> {
        at_stage!(&self.frontier, |frontier, wrap| {
            let (frontier, gained) = frontier.refine(level, &self.radii.width)?;
            Ok(self.with(wrap(frontier), &gained))
        })
    }

    /// The same cell in the fast arithmetic.
    pub fn harden(self, fast: &'a Geometry<F>) -> Result<Self> {
        Ok(match &self.frontier {
            Stage::Precise(frontier) => {
                self.with(Stage::Fast(frontier.harden(fast)?), &Big::zero())
            }
            Stage::Fast(_) => self,
        })
    }

    /// The part of the cell with centres in the sub-cylinder `letter`.
    pub fn part(&self, letter: Letter) -> Result<Self> {
        let frontier = at_stage!(&self.frontier, |frontier, wrap| {
            frontier
                .geometry
                .budget
                .spend(frontier.geometry.weight + self.word.len() as u64 / 16)?;
            wrap(frontier.seen_from(&frontier.geometry.pieces[usize::from(letter)].map))
        });
        Ok(Self {
            word: self.word.then(&[letter]),
            radii: self.radii.clone(),
            inside: self.inside.clone(),
            frontier,
        })
    }

    pub fn far_ends(&self) -> Result<Vec<i32>> {
        at_stage!(&self.frontier, |frontier| frontier.far_ends(&self.radii.spacing()))
    }

    /// What `narrow` needs for these runs.
    pub fn reaches(&self, far_ends: &[i32], runs: &[(i32, i32)]) -> Result<Vec<Reach>> {
        let Some(first) = runs.first() else { return Ok(Vec::new()) };
        at_stage!(&self.frontier, |frontier| frontier.reaches(
            &self.radii.spacing(),
            far_ends,
            first.1
        ))
    }

    /// The part of the cell with radii in a run of the grid.
    pub fn narrow(&self, frame: &Frame, reaches: &[Reach], run: (i32, i32)) -> Result<Self> {
        let spacing = self.radii.spacing();
        let rise = spacing.mul(&Big::integer(run.0));
        let radii = Radii::new(
            frame,
            self.radii.start.add(&rise),
            spacing.mul(&Big::integer(run.1 - run.0)),
        )?;
        at_stage!(&self.frontier, |frontier, wrap| {
            let (frontier, gained) = frontier.narrow(reaches, run, &rise)?;
            Ok(Self { radii, ..self.with(wrap(frontier), &gained) })
        })
    }

    /// Runs of the grid, in order, outside which h ≤ `ceiling` is proved (Lemma "sweep").
    pub fn doubts(&self, far_ends: &[i32], ceiling: &Big) -> Vec<(i32, i32)> {
        at_stage!(&self.frontier, |frontier| self.doubts_on(&frontier.staircase(far_ends), ceiling))
    }

    /// The same, from the staircase of the far ends.
    pub fn doubts_on<T: Interval>(&self, stairs: &[Stair<T>], ceiling: &Big) -> Vec<(i32, i32)> {
        // h ≤ U at grid point k if power + slope·k ≤ U·(inside + mass), that is, if
        // k ≤ mass·rate + spare, where rate = U / slope and spare = (U·inside − power) / slope.
        let rate = T::enclose(&ceiling.div(&self.radii.slope));
        let spare =
            T::enclose(&ceiling.mul(&self.inside).sub(&self.radii.power).div(&self.radii.slope));
        let mut doubts: Vec<(i32, i32)> = Vec::new();
        let mut from = 0;
        for stair in stairs {
            let proved = stair.mass.mul_add(&rate, &spare).floor().max(from);
            match doubts.last_mut() {
                _ if proved >= stair.end => {}
                Some(last) if last.1 == proved => last.1 = stair.end,
                _ => doubts.push((proved, stair.end)),
            }
            from = stair.end;
        }
        doubts
    }
}
