//! The choices that come before the search: enclosure, gap or views, window, symmetries and
//! precision.

use super::{beginning, symmetry, views::Chart};
use crate::arithmetic::{Big, Decimal, Domain, Field};
use crate::budget::Budget;
use crate::certificate::{Chords, Gap, Proof, Quantity, Step};
use crate::check::ground::frame::Frame;
use crate::check::ground::symmetry::moves_earlier;
use crate::check::ground::{distances::Geometry, enclosure};
use crate::check::{Arithmetic, Direction, Setting};
use crate::error::{Error, Result};
use crate::sketch::{Purpose, Sketch, big, log2};
use crate::system::{Letter, System, Word};

/// The gap is found to within this share of itself.
const GAP_TOLERANCE: f64 = 1e-3;
/// If a gap makes the centres fall into more cells than this before any can close, views are tried.
const MOST_FIRST_CELLS: f64 = 400.0;
/// Bits of precision beyond those of the finest cylinder.
const GUARD_BITS: f64 = 48.0;
/// A fixed point is a corner if it sticks out of the hull by more than 2^−FLAT_BITS of its radius.
const FLAT_BITS: u32 = 256;

/// What the window of radii rests on.
enum Ground {
    /// Strong separation, with these symmetries.
    Gap(Vec<Word>),
    Views(Box<Chart>),
}

pub struct Plan {
    pub direction: Direction,
    pub sketch: Sketch,
    /// About where the window starts, in the sketch. With no views, it is a float below the gap.
    pub gap: f64,
    /// Whether floats cannot tell the pieces apart.
    pub touches: bool,
    /// See [`Sketch::wrapping`].
    pub wrapping: f64,
    ground: Ground,
}

impl Plan {
    /// A plan for either measure of any system. It rests on the gap where that is good enough, so
    /// that the certificate can be in format 1.
    /// The `clock` can cut it short. A set that needs views then gets no plan.
    pub fn new(system: &System, direction: Direction, clock: &Budget) -> Result<Self> {
        let domain = Domain { span: None, budget: clock.clone() };
        let mut sketch = Sketch::new(system, &domain)?;
        sketch.geometry.budget = clock.clone();
        let gap = sketch.gap(GAP_TOLERANCE).ok().map(|(gap, _)| gap);
        let usable = gap.filter(|_| direction == Direction::Upper);
        let (radius, least_ratio, s) =
            (sketch.geometry.radius.0, sketch.least_ratio, sketch.dimension);
        let first_cells = |gap: f64| (2.0 * radius * least_ratio / gap).powf(s);
        let chart = || Chart::new(system, &sketch, direction, gap, None);
        let mut plan = match usable {
            Some(gap) => {
                let chart = (first_cells(gap) > MOST_FIRST_CELLS).then(chart).and_then(Result::ok);
                match chart.filter(|chart| chart.cost < first_cells(gap)) {
                    Some(chart) => Self::on_views(sketch, chart, false),
                    None => Self::on_gap(system, &domain, sketch, gap),
                }
            }
            None => {
                let chart = chart()?;
                Self::on_views(sketch, chart, gap.is_none())
            }
        };
        plan.sketch.geometry.budget = Budget::default();
        Ok(plan)
    }

    /// A plan for the Hausdorff measure, which always rests on views.
    pub fn for_sets(system: &System, clock: &Budget) -> Result<Self> {
        let mut sketch = Sketch::new(system, &Domain { span: None, budget: clock.clone() })?;
        sketch.geometry.budget = clock.clone();
        let gap = sketch.gap(GAP_TOLERANCE).ok().map(|(gap, _)| gap);
        let chart = Chart::for_sets(system, &sketch, gap)?;
        sketch.geometry.budget = Budget::default();
        Ok(Self::on_views(sketch, chart, gap.is_none()))
    }

    /// A plan for the packing measure of a strongly separated set.
    pub fn separated(system: &System, domain: &Domain) -> Result<Self> {
        let sketch = Sketch::new(system, domain)?;
        let (gap, _) = sketch.gap(GAP_TOLERANCE).map_err(|_| {
            Error::limit(
                "the pieces touch, or nearly, and the contact rule needs strong separation",
            )
        })?;
        Ok(Self::on_gap(system, domain, sketch, gap))
    }

    /// A plan for an exact value by chords. C and H rest on the gap if there is one.
    pub fn for_chords(system: &System, quantity: Quantity, domain: &Domain) -> Result<Self> {
        let (mut sketch, direction) = (Sketch::new(system, domain)?, Direction::of(quantity));
        if quantity == Quantity::Spherical && system.space() > 1 {
            return Err(Error::limit(
                "exact values of the spherical measure are proved only on the line",
            ));
        }
        let reaches_one =
            domain.is_family() || matches!(quantity, Quantity::Hausdorff | Quantity::Spherical);
        if sketch.dimension > 1.0 + if reaches_one { 1e-9 } else { -1e-9 } {
            return Err(Error::limit(if reaches_one {
                "the dimension s is above 1, and the rules for chords reach only to 1"
            } else {
                "the dimension s is not below 1, which the margin rule needs"
            }));
        }
        // The hull of homotheties is that of their fixed points, however flat its corners are.
        if system.maps.iter().all(|map| map.turn.is_none()) {
            let frame = Frame::new(
                system,
                domain.clone(),
                2 * FLAT_BITS + sketch.lost_bits,
                &sketch.levels,
            )?;
            let Geometry { pad, radius, .. } = enclosure::prove(&frame, &sketch.enclosure)?;
            if pad.is_some_and(|pad| radius.below(&pad.scaled(FLAT_BITS as i32))) {
                sketch = Sketch::made_for(Purpose::ExactHull, system, domain)?;
            }
        }
        match (sketch.gap(GAP_TOLERANCE).ok().map(|(gap, _)| gap), direction) {
            (Some(gap), _) if direction == Direction::Lower || domain.is_family() => {
                Ok(Self { direction, ..Self::on_gap(system, domain, sketch, gap) })
            }
            _ if domain.span.is_some() => Err(Error::limit(
                "the pieces touch, or nearly, and a range needs strong separation",
            )),
            (gap, _) => {
                sketch.geometry.budget = domain.budget.clone();
                let chart = Chart::new(system, &sketch, direction, gap, None)?;
                Ok(Self::on_views(sketch, chart, gap.is_none()))
            }
        }
    }

    fn on_gap(system: &System, domain: &Domain, sketch: Sketch, gap: f64) -> Self {
        let ground = Ground::Gap(symmetry::find(system, &sketch, domain));
        let (direction, wrapping) = (Direction::Upper, sketch.wrapping());
        Self { direction, sketch, gap, touches: false, wrapping, ground }
    }

    pub fn on_views(sketch: Sketch, chart: Chart, touches: bool) -> Self {
        let (direction, wrapping) = (chart.direction, sketch.wrapping());
        let gap = chart.reach * sketch.least_ratio;
        Self { direction, sketch, gap, touches, wrapping, ground: Ground::Views(Box::new(chart)) }
    }

    /// The symmetries of a proof that rests on the gap.
    pub fn permutations(&self) -> &[Word] {
        match &self.ground {
            Ground::Gap(permutations) => permutations,
            Ground::Views(_) => &[],
        }
    }

    /// The step by which a symmetry closes the cell with these centres, if there is one.
    pub fn dismissal(&self, view: usize, word: &[Letter]) -> Option<Step> {
        match &self.ground {
            Ground::Gap(all) => all.iter().position(|x| moves_earlier(x, word)).map(Step::Symmetry),
            Ground::Views(chart) => chart.dismissal(view, word).map(Step::Like),
        }
    }

    /// The binary logarithm of the set's size over the start of the window.
    pub fn gap_bits(&self) -> f64 {
        (self.sketch.geometry.radius.0 / self.gap).log2().max(0.0)
    }

    /// Floats hold the lengths in a frontier, and its masses. The larger of the two shrink as this
    /// power of the size of its cylinders. Below dimension 1 the masses are the larger. They do not
    /// count for P, whose best sphere lies in a gap: crossing a cylinder would only lower its value.
    pub fn mass_exponent(&self) -> f64 {
        self.direction.choose(1.0, self.sketch.dimension.min(1.0))
    }

    /// Whether the squares of all lengths down to this tolerance are far from the ends of `f64`.
    pub fn is_in_range_of_floats(&self, tolerance: &Big) -> bool {
        let (scale, sketch) = (f64::from(self.sketch.exponent), &self.sketch);
        let finest = log2(tolerance) - self.gap_bits() + sketch.least_ratio.log2();
        scale.abs() < 200.0 && 2.0 * scale.min(0.0) + finest > -800.0 && sketch.least_ratio > 1e-20
    }

    /// Bits that are enough for bounds to this many digits.
    pub fn precision(&self, digits: u32) -> u32 {
        let enlarged = match &self.ground {
            Ground::Gap(_) => 0.0,
            Ground::Views(chart) => chart.depth,
        };
        let depth = f64::from(digits) * std::f64::consts::LOG2_10 + self.gap_bits() + enlarged;
        let bits = depth * self.wrapping - 2.0 * self.sketch.least_ratio.log2() + GUARD_BITS;
        (bits.min(1e6) as u32 + self.sketch.lost_bits).next_multiple_of(64)
    }

    /// The setting of a proof that uses this share of the gap, and that proof so far.
    pub fn setting<'a>(
        &self,
        system: &'a System,
        domain: Domain,
        precision: u32,
        share: f64,
    ) -> Result<(Setting<'a>, Proof)> {
        self.setting_for(system, domain, precision, share, None)
    }

    /// The same, for a proof that has these chords so far.
    pub fn setting_for<'a>(
        &self,
        system: &'a System,
        domain: Domain,
        precision: u32,
        share: f64,
        chords: Option<Chords>,
    ) -> Result<(Setting<'a>, Proof)> {
        let sketch = &self.sketch;
        let frame = Frame::new(system, domain, precision, &sketch.levels)?;
        let mut proof = match &self.ground {
            Ground::Gap(_) => {
                let bound = Decimal::below(&sketch.to_true(self.gap * share), 3)?;
                let end = bound.enclose(precision).div(&frame.least_ratio.upper());
                let gap = Gap { bound, level: sketch.level(self.gap_bits() + 12.0) };
                Proof { gap: Some(gap), ..beginning::up_to(sketch, &frame, &end)? }
            }
            Ground::Views(chart) => beginning::on_views(sketch, &frame, chart.views.clone())?,
        };
        if let Some(gap) =
            proof.gap.as_ref().filter(|_| chords.is_some() && frame.domain.is_family())
        {
            proof.window.from = Decimal::below(&gap.bound.enclose(precision).mul(&big(0.999)), 4)?;
        }
        if chords.is_some() && frame.domain.is_family() {
            super::hull::mend(&frame, &mut proof.enclosure)?;
        }
        proof.chords = chords;
        Ok((Setting::new(self.direction, frame, &proof, Arithmetic::Floats)?, proof))
    }
}
