//! A walk down the diameters of one case, flow by flow.

use super::diameter::{self, Diameter};
use super::example::{self, Best, Example, better};
use super::grain::{Grain, Grains};
use super::network::Network;
use super::side;
use super::slices::{self, Closing, Flow, Slice};
use super::space::{Real, Space};
use crate::arithmetic::{Big, Decimal, Field, Interval};
use crate::check::sets::case::Case;
use crate::error::{Error, Result};
use crate::sketch::{big, log2};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Two lengths, in radii of the finest cylinders.
#[derive(Clone, Copy)]
struct Habit {
    /// A slice must be this wide. Thinner ones would be cheaper each, but too many.
    stride: f64,
    /// A flow acts about as if the diameter were this much larger.
    error: f64,
}

const WITH_ANCHORS: Habit = Habit { stride: 0.2, error: 0.3 };
const WITH_WHOLE_CYLINDERS: Habit = Habit { stride: 0.7, error: 1.0 };
/// However fine the cylinders, a slice must also be as wide as this share of the tolerance.
const LEAST_WIDTH: f64 = 0.05;
/// A slice gives up all but this share of its width, if it then needs no later round.
const LASTING_SHARE: f64 = 0.7;
/// A side is taken only if the outer set is this many radii too wide, so that both halves gain.
const LEAST_EXCESS: f64 = 6.0;
/// Sides come sooner once the error of a flow is below the tolerance over this.
const FINE_ENOUGH: f64 = 3.0;
/// A set that beats the best one by this share of the tolerance ends the walk.
const MUCH_BETTER: f64 = 0.15;
/// The next set at a depth is expected to fall short of its flow by this power of what the last did.
const DOUBT: f64 = 0.6;
/// A set is completed with cylinders this many bits finer than its flow's, but no finer than this
/// share of the tolerance.
const COMPLETION: (i32, f64) = (4, 0.05);

/// Why a walk ended early.
pub enum Stop {
    /// It found a much better set. That makes all walks easier, so they start again from it.
    Better(Best),
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

type Walked<T> = std::result::Result<T, Stop>;

pub struct Walk<'a, T: Real> {
    pub best: Best,
    grains: &'a Grains<'a>,
    space: &'a Space<'a, T>,
    habit: Habit,
    depth: u32,
    /// The next flow starts from the flow of this network.
    last: Option<Arc<Network<'a, T>>>,
    /// For each depth, by what factor the last set made there was worse than its flow promised.
    doubts: BTreeMap<u32, f64>,
}

/// A network with its flow, and the bound on the mass that it proves.
struct Solved<'a, T: Real> {
    network: Arc<Network<'a, T>>,
    mass: Big,
}

impl<'a, T: Real> Walk<'a, T> {
    pub fn new(grains: &'a Grains, space: &'a Space<T>, case: &Case, best: Best) -> Self {
        let habit = if grains.uses_anchors { WITH_ANCHORS } else { WITH_WHOLE_CYLINDERS };
        let depth = grains.depth_for(log2(&case.d1.scaled(-3)));
        Self { best, grains, space, habit, depth, last: None, doubts: BTreeMap::new() }
    }

    /// Slices from the top of a case down to its bottom, or further.
    pub fn down(&mut self, mut case: Case) -> Walked<Vec<Slice>> {
        let mut slices = Vec::new();
        while slices.is_empty() || case.d0.below(&case.d1) {
            let slice = self.top_slice(&case)?;
            case.d1 = self.grains.subject.enclose(&slice.bottom);
            slices.push(slice);
        }
        Ok(slices)
    }

    /// The flow is refined until it closes enough diameters, or until its outer set is so wide that
    /// only a side can help.
    fn top_slice(&mut self, case: &Case) -> Walked<Slice> {
        let enough = case.d0.pow(self.dimension());
        loop {
            let solved = self.solve(case, &enough.div(&self.best.value))?;
            if let Some(slice) = self.closed(case, &solved)? {
                return Ok(slice);
            }
            let Network { forest, grain, .. } = &*solved.network;
            let outer = forest.with_ancestors(solved.network.outer());
            let width = diameter::measure(forest, &outer, &grain.size.scaled(-2))?;
            let excess = width.length.sub(&case.d1);
            if self.bearable_excess(grain, &case.d1).below(&excess) {
                return self.split(case, &solved.network, &width);
            }
            if self.is_promising(case, &solved, &excess) {
                self.try_set(case, &solved)?;
                if let Some(slice) = self.closed(case, &solved)? {
                    return Ok(slice);
                }
            }
            self.depth = self.grains.deeper(self.depth)?;
        }
    }

    fn dimension(&self) -> &'a Big {
        &self.grains.subject.setting.frame.dimension
    }

    fn solve(&mut self, case: &Case, enough: &Big) -> Result<Solved<'a, T>> {
        let grain = self.grains.at(self.depth);
        let mut network = Network::new(self.space, case, grain, self.last.as_deref())?;
        let mass = network.solve(enough)?;
        let mass = if network.has_sets(case) { mass } else { Big::zero() };
        Ok(Solved { network: self.last.insert(Arc::new(network)).clone(), mass })
    }

    /// The least diameter down to which a bound on the mass proves this lower bound.
    fn reach(&self, lower: &Big, mass: &Big) -> Big {
        if !mass.is_positive() {
            return Big::zero();
        }
        lower.mul(mass).pow(&Big::one().div(self.dimension())).upper()
    }

    /// The slice that a flow closes, if that is wide enough.
    fn closed(
        &mut self,
        case: &Case,
        Solved { network, mass }: &Solved<T>,
    ) -> Result<Option<Slice>> {
        let (tolerance, top, grain) = (&self.grains.tolerance, &case.d1, &network.grain);
        let aimed = self.reach(&self.best.value.div(&tolerance.add(&Big::one())), mass);
        let width = top.sub(&aimed);
        let least = top.mul(&tolerance.min(&big(0.3))).mul(&big(LEAST_WIDTH));
        let least = least.div(&self.dimension().max(&Big::one()));
        let least = least.max(&grain.radius.mul(&big(self.habit.stride)));
        if !aimed.below(&case.d0) && !least.below(&width) {
            return Ok(None);
        }
        // A slice that proves the upper bound itself never has to be proved again.
        let lasting = self.reach(&self.best.value, mass);
        let lasts = lasting.below(&case.d0)
            || case.d0.below(&aimed) && width.mul(&big(LASTING_SHARE)).below(&top.sub(&lasting));
        let bottom = Decimal::above(if lasts { &lasting } else { &aimed }, grain.digits)?;

        let coarsest = log2(&width) - (self.habit.stride + self.habit.error).log2();
        self.depth = self.depth.min(self.grains.depth_for(coarsest));
        let pairs = network.written(case)?;
        let _memory =
            self.space.geometry.budget.lease(3 * (pairs.list.len() + pairs.forest.len()))?;
        let flow = Flow { pairs, mass: mass.clone(), width: log2(&width) - log2(top), _memory };
        Ok(Some(Slice { bottom, closing: Closing::Flow(Arc::new(flow)) }))
    }

    /// By how much the outer set may be too wide before a side is better than finer cylinders.
    /// A bulge costs about its square, so √(radius × diameter) costs as much as the grain does.
    fn bearable_excess(&self, Grain { radius, .. }: &Grain, top: &Big) -> Big {
        let tolerance = self.grains.tolerance.min(&big(0.01));
        let error = radius.div(top).div(&tolerance).approximate() * self.habit.error;
        let share = if self.grains.subject.is_thin { 1.0 } else { (error * FINE_ENOUGH).min(1.0) };
        radius.mul(top).sqrt_of_nonnegative().mul(&big(share)).max(&radius.mul(&big(LEAST_EXCESS)))
    }

    /// A slice that is split by a side. Both halves start from the present flow.
    fn split(&mut self, case: &Case, network: &Network<T>, width: &Diameter) -> Walked<Slice> {
        let (subject, excess) = (self.grains.subject, width.length.sub(&case.d1));
        let least = network.grain.radius.mul(&big(LEAST_EXCESS / 4.0)).max(&excess.scaled(-3));
        let by_mass =
            (!subject.is_thin).then(|| side::by_mass(network, width, least.approximate()));
        let (t, u) = by_mass.flatten().map_or_else(|| side::across(width, &case.d1), Ok)?;

        let slice = Case { d0: case.d0.max(&case.d1.sub(&excess)), ..case.clone() };
        let (start, mut halves) = ((self.depth, self.last.clone()), [Vec::new(), Vec::new()]);
        for (half, case) in halves.iter_mut().zip(subject.halves(slice, &t, &u)) {
            *half = self.down(case)?;
            (self.depth, self.last) = start.clone();
        }
        let [a, b] = halves.each_ref().map(|half| half[half.len() - 1].bottom.clone());
        let bottom = if a.value() > b.value() { a } else { b };
        halves.iter_mut().for_each(|half| slices::end_at(half, &bottom));
        Ok(Slice { bottom, closing: Closing::Side { t, u, halves } })
    }

    /// Whether a flow allows more mass than its errors explain, so that it may show a better set.
    fn is_promising(
        &self,
        case: &Case,
        Solved { network, mass }: &Solved<T>,
        excess: &Big,
    ) -> bool {
        let error = network.grain.radius.mul(&big(self.habit.error));
        let error = excess.max(&Big::zero()).mul_add(&big(0.1), &error);
        let doubt = self.doubts.get(&self.depth).map_or(1.0, |factor| factor.powf(DOUBT));
        case.d1.add(&error).below(&self.reach(&self.best.value, mass))
            && case.d1.below(&self.reach(&self.best.value.div(&big(doubt)), mass))
    }

    fn try_set(&mut self, case: &Case, solved: &Solved<T>) -> Walked<()> {
        let mut found = self.set_of(case, &solved.network)?;
        let is_thin = self.grains.subject.is_thin;
        let enough = self.grains.tolerance.mul(&big(MUCH_BETTER));
        if !found.value.mul_add(&enough, &found.value).below(&self.best.value) {
            let promise = case.d1.pow(self.dimension()).div(&solved.mass);
            self.doubts
                .extend((!is_thin).then(|| (self.depth, found.value.div(&promise).approximate())));
            self.best = better(self.best.clone(), found);
            return Ok(());
        }
        // Smaller diameters are tried, in growing steps, for as long as they give better sets.
        let (mut case, mut step) = (case.clone(), solved.network.grain.radius.clone());
        while !is_thin && step.scaled(3).below(&case.d1) {
            (case.d1, step) = (case.d1.sub(&step), step.double());
            let Solved { network, mass } = self.solve(&case, &Big::zero())?;
            let next = mass.is_positive().then(|| self.set_of(&case, &network)).transpose()?;
            match next.filter(|next| next.value.below(&found.value)) {
                Some(next) => found = next,
                None => break,
            }
        }
        Err(Stop::Better(found))
    }

    /// The outer set of a cut, or a completed set if that is better.
    fn set_of(&self, case: &Case, network: &Network<T>) -> Result<Best> {
        let Grains { subject, tolerance, .. } = self.grains;
        let Network { forest, places, grain, .. } = network;
        let outer = Example::of(subject, (case, forest), network.outer(), tolerance)?;
        if subject.is_thin {
            return Ok(outer);
        }
        let finest = tolerance.mul(&case.d1).div(&subject.setting.geometry.radius);
        let size = grain.size.scaled(-COMPLETION.0).max(&finest.mul(&big(COMPLETION.1)));
        let middle = example::middle(forest, places);
        match example::completed(forest, (places, &middle), &size)? {
            Some((forest, leaves)) => {
                Ok(better(outer, Example::of(subject, (case, &forest), leaves, tolerance)?))
            }
            None => Ok(outer),
        }
    }
}
