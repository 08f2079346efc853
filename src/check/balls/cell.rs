//! A cell: a cylinder X of centres times an interval of radii, with what is known of its balls.

use super::frontier::{FloatFrontier, Frontier, IntervalFrontier};
use super::stairs::{BothEnds, End, Ends};
use super::tangent::Radii;
use crate::arithmetic::{Big, Field, Hardware};
use crate::check::Direction;
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::setting::{Lowered, Setting};
use crate::error::Result;
use crate::system::{Letter, Similitude, Word};
use std::sync::Arc;

/// A frontier in one of the three arithmetics.
#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "cells are few, and their entries are on the heap")]
pub enum Stage<'a> {
    Big(IntervalFrontier<'a, Big>),
    Hardware(IntervalFrontier<'a, Hardware>),
    Floats(FloatFrontier<'a>),
}

/// Runs the same code on the frontier of any stage. `$wrap` makes a stage of the same kind.
macro_rules! at_stage {
    ($stage:expr, |$frontier:ident $(, $wrap:ident)?| $body:expr) => {
        match $stage {
            $crate::check::balls::cell::Stage::Big($frontier) => {
                $(let $wrap = $crate::check::balls::cell::Stage::Big;)?
                $body
            }
            $crate::check::balls::cell::Stage::Hardware($frontier) => {
                $(let $wrap = $crate::check::balls::cell::Stage::Hardware;)?
                $body
            }
            $crate::check::balls::cell::Stage::Floats($frontier) => {
                $(let $wrap = $crate::check::balls::cell::Stage::Floats;)?
                $body
            }
        }
    };
}
pub(crate) use at_stage;

impl<'a> Stage<'a> {
    /// The same frontier in 53 bits. The least squared radius is `start`.
    pub fn in_53_bits(&self, setting: &'a Setting, start: &Big) -> Result<Self> {
        let Self::Big(frontier) = self else { return Ok(self.clone()) };
        let is_family = setting.frame.domain.is_family();
        let frontier = if is_family { &frontier.remeasured(start)? } else { frontier };
        Ok(match &setting.lowered {
            Lowered::Hardware(lowered) => Self::Hardware(frontier.convert(lowered)?),
            Lowered::Floats(lowered) => Self::Floats(FloatFrontier::new(frontier, lowered)?),
        })
    }

    pub fn refine(&self, level: u64, width: &Big) -> Result<(Self, Big)> {
        at_stage!(self, |frontier, wrap| {
            frontier.refine(level, width).map(|(frontier, gained)| (wrap(frontier), gained))
        })
    }
}

/// It keeps the invariant of Lemma "frontier". `inside` is the mass M that all its balls hold.
#[derive(Clone)]
pub struct Cell<'a> {
    pub setting: &'a Setting<'a>,
    /// The index of its view, and the word of its centres.
    pub view: usize,
    pub word: Word,
    pub radii: Arc<Radii>,
    pub inside: Big,
    pub frontier: Stage<'a>,
}

impl<'a> Cell<'a> {
    /// All of E in one view, times the whole window.
    pub fn whole(setting: &'a Setting, view: usize) -> Result<Self> {
        let start = setting.window.from.square();
        let width = setting.window.to.square().sub(&start);
        let centres = Similitude::identity(setting.frame.system.space());
        let copies: Vec<Cylinder<Big>> = setting.views.copies_in(view);
        let frontier =
            Stage::Big(IntervalFrontier::new(&setting.geometry, &copies, centres, &start)?);
        let radii = Radii::new(setting, start, width)?;
        let inside = Big::zero().with_precision(setting.frame.precision);
        Ok(Self { setting, view, word: Word::default(), radii, inside, frontier })
    }

    /// This cell with another frontier, which has given up the mass `gained`.
    fn with(&self, frontier: Stage<'a>, gained: &Big) -> Self {
        let (word, radii) = (self.word.clone(), self.radii.clone());
        Self { word, radii, inside: self.inside.add(gained), frontier, ..*self }
    }

    pub fn refine(&self, level: u64) -> Result<Self> {
        let (frontier, gained) = self.frontier.refine(level, &self.radii.width)?;
        Ok(self.with(frontier, &gained))
    }

    /// Refines at least the `count` nearest cylinders. In 53 bits it refines them all.
    pub fn refine_on_demand(&self, level: u64, count: u64) -> Result<Self> {
        let Stage::Big(frontier) = &self.frontier else { return self.refine(level) };
        let (frontier, gained) = frontier.on_demand(level, count, &self.radii.width)?;
        Ok(self.with(Stage::Big(frontier), &gained))
    }

    /// The same cell in 53 bits.
    pub fn in_53_bits(&self) -> Result<Self> {
        self.setting.frame.domain.budget.spend(self.word.len() as u64 / 16)?;
        Ok(self.with(self.frontier.in_53_bits(self.setting, &self.radii.start)?, &Big::zero()))
    }

    /// The part of the cell with centres in the sub-cylinder `letter`.
    pub fn part(&self, letter: Letter) -> Result<Self> {
        let frontier = at_stage!(&self.frontier, |frontier, wrap| {
            let geometry = frontier.geometry();
            geometry.budget.spend(geometry.weight + self.word.len() as u64 / 16)?;
            wrap(frontier.seen_from(&geometry.pieces[usize::from(letter)].map))
        });
        let (word, radii) = (self.word.then(&[letter]), self.radii.clone());
        Ok(Self { word, radii, inside: self.inside.clone(), frontier, ..*self })
    }

    /// The end at which the sweep counts a cylinder. It needs the mass of a ball from below for
    /// an upper bound, and from above for a lower one.
    pub fn counted_end(&self) -> End {
        match self.setting.direction {
            Direction::Upper => End::Far,
            Direction::Lower => End::Near,
        }
    }

    fn ends(&self, end: End) -> Result<Ends> {
        at_stage!(&self.frontier, |frontier| frontier.ends(end, &self.radii.spacing))
    }

    pub fn counted_ends(&self) -> Result<Ends> {
        self.ends(self.counted_end())
    }

    /// The counted ends, together with the others.
    pub fn both_ends(&self, counted: Ends) -> Result<BothEnds> {
        Ok(match self.counted_end() {
            End::Far => BothEnds { near: self.ends(End::Near)?, far: counted },
            End::Near => BothEnds { near: counted, far: self.ends(End::Far)? },
        })
    }

    /// The part of the cell with radii in a run of the grid.
    pub fn narrow(&self, both_ends: &BothEnds, run: (i32, i32)) -> Result<Self> {
        let length = |points: i32| self.radii.spacing.mul(&Big::integer(points));
        let (rise, width) = (length(run.0), length(run.1 - run.0));
        let radii = Radii::new(self.setting, self.radii.start.add(&rise), width)?;
        at_stage!(&self.frontier, |frontier, wrap| {
            let (frontier, gained) = frontier.narrow(both_ends, run, &rise)?;
            Ok(Self { radii, ..self.with(wrap(frontier), &gained) })
        })
    }
}
