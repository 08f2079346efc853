//! One round: proving again, to a smaller tolerance, each slice that is not yet good enough.

use super::diameter::{self, Diameter};
use super::example::{self, Example};
use super::flow::Place;
use super::network::{Grain, Network};
use super::slices::{self, Closing, Flow, Slice};
use super::space::{Real, Space};
use super::Subject;
use crate::arithmetic::{Big, Decimal, Field, Interval, linear};
use crate::check::case::Case;
use crate::error::{Error, Result};
use crate::sketch::{big, log2};
use rayon::prelude::*;
use std::f64::consts::LOG10_2;
use std::sync::Arc;

/// The share of the tolerance that is given up to rounding in each step.
const MARGIN_SHARE: f64 = 1e-4;
/// One thread takes this many neighbouring slices of the round before.
const SLICES_IN_A_TASK: usize = 6;
/// A set for the upper bound is made of cylinders this many bits finer than its flow.
const FINER_BITS: i32 = 4;

/// Lengths in radii of the finest cylinders, with anchors and with whole cylinders: the least width
/// of a slice, and about by how much a flow overstates the diameter.
pub fn knob(name: &str, or: f64) -> f64 { std::env::var(name).map_or(or, |v| v.parse().unwrap()) }

/// The best set that a task knows. Tasks do not share it, so that threads cannot change the result.
type Best = Arc<Example>;

fn better(first: Best, second: Best) -> Best {
    if second.value.below(&first.value) { second } else { first }
}

/// Why a walk ended early.
enum Stop {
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

pub struct Round<'a, T> {
    subject: &'a Subject<'a>,
    space: Space<'a, T>,
    tolerance: Big,
    /// The least width of a slice, and about by how much a flow is wrong, in radii of the finest
    /// cylinders.
    stride: f64,
    error: f64,
    /// The binary logarithm of the factor between one depth and the next.
    step: f64,
    uses_anchors: bool,
    k: [f64; 6],
}

/// Where a walk down the diameters has got to.
#[derive(Clone)]
struct Walker<'a, T: Real> {
    best: Best,
    depth: u32,
    network: Option<Arc<Network<'a, T>>>,
}

impl<'a, T: Real> Round<'a, T> {
    pub fn new(subject: &'a Subject<'a>, tolerance: Big, uses_anchors: bool) -> Self {
        let space = Space::new(subject.setting, &subject.views.symmetries, &subject.symmetries);
        let (stride, error) = if uses_anchors { (0.2, 0.3) } else { (0.7, 1.0) };
        let (stride, error) = (knob("STRIDE", stride), knob("ERROR", error));
        let step = if uses_anchors { -subject.sketch.least_ratio.log2() } else { 1.0 };
        let k = [knob("WIDE", 1.0), knob("SHARE", 1.0), knob("OFFER", 1.0), knob("FINAL", 0.7), knob("SIX", 6.0), knob("FINER", 4.0)];
        Self { subject, space, tolerance, stride, error, step, uses_anchors, k }
    }

    /// New slices for each case, and the best set. The two bounds are then within the tolerance.
    pub fn run(&'a self, cases: &[Case], proofs: &[Vec<Slice>], best: &Best) -> Result<(Vec<Vec<Slice>>, Best)> {
        let (mut proofs, mut best) = (proofs.to_vec(), best.clone());
        while !proofs.iter().flatten().all(|slice| self.is_good(slice, &best)) {
            let improved = cases.par_iter().zip(&proofs).map(|(case, x)| self.improve(case, x, &best));
            let found: Vec<Best>;
            (proofs, found) = improved.collect::<Result<_>>()?;
            best = found.into_iter().fold(best, better);
            if self.k[5] < 0.0 { eprintln!("digits pass {} work {}", best.value, self.space.geometry.budget.effort()); }
        }
        Ok((proofs, best))
    }

    fn is_good(&self, slice: &Slice, best: &Example) -> bool {
        let room = self.tolerance.mul(&big(MARGIN_SHARE)).add(&Big::one());
        slice.density(&self.subject.setting.frame).mul(&self.target(best)).at_most(&room)
    }

    fn enclose(&self, decimal: &Decimal) -> Big {
        decimal.enclose(self.subject.setting.frame.precision)
    }

    /// The lower bound that is aimed at.
    fn target(&self, best: &Example) -> Big {
        best.value.div(&self.tolerance.add(&Big::one())).upper()
    }

    /// The least diameter down to which a bound on the mass proves this lower bound.
    fn reach(&self, lower: &Big, mass: &Big) -> Big {
        if !mass.is_positive() {
            return Big::zero();
        }
        lower.mul(mass).pow(&Big::one().div(&self.subject.setting.frame.dimension)).upper()
    }

    fn improve(&'a self, case: &Case, old: &[Slice], best: &Best) -> Result<(Vec<Slice>, Best)> {
        let is_good = Vec::from_iter(old.iter().map(|slice| self.is_good(slice, best)));
        let is_redone = |k: usize| !is_good[k] && matches!(old[k].closing, Closing::Flow(_));
        let indices = Vec::from_iter(0..old.len());
        let tasks = indices.chunk_by(|&a, &b| is_redone(a) && is_redone(b));
        let tasks = Vec::from_iter(tasks.flat_map(|run| run.chunks(SLICES_IN_A_TASK)));
        let task = |indices: &[usize]| {
            let (first, last) = (indices[0], &old[indices[indices.len() - 1]]);
            let d1 = first.checked_sub(1).map_or(case.d1.clone(), |k| self.enclose(&old[k].bottom));
            let case = Case { d0: self.enclose(&last.bottom), d1, ..case.clone() };
            match &last.closing {
                _ if is_good[first] => Ok((vec![last.clone()], best.clone())),
                Closing::Flow(_) => {
                    let depth = self.depth_for(log2(&case.d1) - 3.0);
                    let walker = Walker { best: best.clone(), depth, network: None };
                    match self.walk(case, walker) {
                        Ok((mut slices, best)) => {
                            slices::end_at(&mut slices, &last.bottom);
                            Ok((slices, best))
                        }
                        Err(Stop::Better(best)) => Ok((old[first..][..indices.len()].to_vec(), best)),
                        Err(Stop::Failed(error)) => Err(error),
                    }
                }
                Closing::Side { t, u, halves } => {
                    let [near, far] = self.halves(case, t, u);
                    let (near, far) = rayon::join(
                        || self.improve(&near, &halves[0], best),
                        || self.improve(&far, &halves[1], best),
                    );
                    let (near, far) = (near?, far?);
                    let closing = Closing::Side { t: t.clone(), u: u.clone(), halves: [near.0, far.0] };
                    Ok((vec![Slice { bottom: last.bottom.clone(), closing }], better(near.1, far.1)))
                }
            }
        };
        let (slices, found): (Vec<_>, Vec<_>) = tasks.into_par_iter().map(task).collect::<Result<_>>()?;
        Ok((slices.concat(), found.into_iter().fold(best.clone(), better)))
    }

    fn halves(&self, case: Case, t: &Decimal, u: &[Decimal]) -> [Case; 2] {
        case.by_side(u.iter().map(|x| self.enclose(x)).collect(), self.enclose(t), &self.subject.symmetries)
    }

    /// Slices from the top of a case down to its bottom, or further.
    fn walk(&'a self, mut case: Case, mut walker: Walker<'a, T>) -> Walked<(Vec<Slice>, Best)> {
        let mut slices = Vec::new();
        while slices.is_empty() || case.d0.below(&case.d1) {
            let slice = self.slice(&case, &mut walker)?;
            case.d1 = self.enclose(&slice.bottom);
            slices.push(slice);
        }
        Ok((slices, walker.best))
    }

    /// The top slice of a case. The flow is refined until it closes enough diameters, or until its
    /// outer set is so wide that only a side can help.
    fn slice(&'a self, case: &Case, walker: &mut Walker<'a, T>) -> Walked<Slice> {
        let (setting, top) = (self.subject.setting, &case.d1);
        let least_gain = top.mul(&self.tolerance).mul(&big(0.05)).div(&setting.frame.dimension.max(&Big::one()));
        let needed = case.d0.pow(&setting.frame.dimension);
        loop {
            let grain = self.grain(walker.depth);
            let (size, digits) = (grain.size.clone(), grain.digits);
            let radius = size.mul(&setting.geometry.radius).upper();
            let mut network = Network::new(&self.space, case, grain, walker.network.as_deref())?;
            let mass = network.solve(&needed.div(&walker.best.value))?;
            let mass = if network.has_sets(case) { mass } else { Big::zero() };
            let network = &**walker.network.insert(Arc::new(network));

            let [aimed, lasting] = [&self.target(&walker.best), &walker.best.value].map(|x| self.reach(x, &mass));
            let gain = top.sub(&aimed);
            if self.k[5] < 0.0 { eprintln!("flow view {:?} met {:?} copies {} sym {} sides {} top {:.7} depth {} nodes {} gain {:.3e} radius {:.3e} best {:.6} work {}", case.view, case.met, case.copies.len(), case.is_symmetric, case.sides.len(), top.approximate(), walker.depth, network.forest.nodes.len(), gain.approximate(), radius.approximate(), walker.best.value.approximate(), self.space.geometry.budget.effort()); }
            if aimed.below(&case.d0) || radius.mul(&big(self.stride)).max(&least_gain).below(&gain) {
                // A slice that proves the upper bound itself never has to be proved again.
                let lasts = lasting.below(&case.d0)
                    || case.d0.below(&aimed) && gain.mul(&big(self.k[3])).below(&top.sub(&lasting));
                let pairs = network.written(case)?;
                let _memory = self.space.geometry.budget.lease(3 * (pairs.list.len() + pairs.forest.len()))?;
                walker.depth = walker.depth.min(self.depth_for(log2(&gain) - (self.stride + self.error).log2()));
                let bottom = Decimal::above(if lasts { &lasting } else { &aimed }, digits)?;
                return Ok(Slice { bottom, closing: Closing::Flow(Arc::new(Flow { pairs, mass, _memory })) });
            }

            let outer = Vec::from_iter(network.places.iter().map(|&place| place != Place::Outside));
            let chosen = network.forest.with_ancestors(outer.clone());
            let width = diameter::measure(&network.forest, &chosen, &size.scaled(-2))?;
            let excess = width.length.sub(top);
            let allowed = radius.mul(top).sqrt_of_nonnegative().mul(&big(self.k[0])).max(&radius.mul(&big(self.k[4])));
            if allowed.below(&excess) {
                return self.side(case, &width, walker);
            }
            if top.add(&radius.mul(&big(self.error * self.k[2]))).below(&lasting) {
                let found = self.example(case, network, outer, &size)?;
                if self.k[5] < 0.0 { eprintln!("offer {top} depth {} {} vs {}", walker.depth, found.value, walker.best.value); }
                if found.value.mul_add(&self.tolerance.mul(&big(knob("BAIL", 0.3))), &found.value).below(&walker.best.value) {
                    return Err(Stop::Better(self.descend(case, network, walker.depth, found)?));
                }
                let lasting = self.reach(&found.value, &mass);
                let is_better = found.value.below(&walker.best.value);
                walker.best = better(walker.best.clone(), found);
                if is_better && radius.mul(&big(self.stride)).max(&least_gain).below(&top.sub(&self.reach(&self.target(&walker.best), &mass))) {
                    continue;
                }
                let _ = lasting;
            }
            walker.depth = self.deeper(walker.depth)?;
        }
    }

    /// Tries smaller diameters, in growing steps, for as long as they give better sets.
    fn descend(&'a self, case: &Case, start: &Network<'a, T>, depth: u32, mut best: Best) -> Result<Best> {
        let (grain, mut case, mut last) = (self.grain(depth), case.clone(), None);
        let mut step = grain.size.mul(&self.subject.setting.geometry.radius);
        while self.subject.sketch.dimension > 0.99 && step.scaled(3).below(&case.d1) {
            (case.d1, step) = (case.d1.sub(&step), step.double());
            let mut network = Network::new(&self.space, &case, grain.clone(), Some(last.as_ref().unwrap_or(start)))?;
            network.solve(&Big::zero())?;
            let outer = Vec::from_iter(network.places.iter().map(|&place| place != Place::Outside));
            if !outer.contains(&true) {
                break;
            }
            let found = self.example(&case, &network, outer, &grain.size)?;
            if !found.value.below(&best.value) {
                break;
            }
            (best, last) = (found, Some(network));
        }
        Ok(best)
    }

    /// The outer set of a cut, or above dimension 1 a completed set if that is better.
    fn example(&self, case: &Case, network: &Network<T>, outer: Vec<bool>, size: &Big) -> Result<Best> {
        let about = (self.subject.setting, self.subject.sketch);
        let found = Arc::new(Example::of(about, (case, &network.forest), outer, &self.tolerance)?);
        if self.subject.sketch.dimension < 1.0 {
            return Ok(found);
        }
        let (forest, leaves) = example::completed(&network.forest, &network.places, &size.scaled(-self.k[5].abs() as i32).max(&self.tolerance.mul(&case.d1).div(&self.subject.setting.geometry.radius).mul(&big(knob("FINEST", 0.1)))))?;
        if !leaves.contains(&true) {
            return Ok(found);
        }
        Ok(better(found, Arc::new(Example::of(about, (case, &forest), leaves, &self.tolerance)?)))
    }

    /// A slice that is split by a side, so that each half loses one end of a diameter of the outer set.
    fn side(&'a self, case: &Case, width: &Diameter, walker: &mut Walker<'a, T>) -> Walked<Slice> {
        let ([x, y], excess) = (&width.ends, width.length.sub(&case.d1));
        let digits = ((log2(&case.d1) - log2(&excess)) * LOG10_2).max(0.0) as u32 + 3;
        let unit = linear::scale(&Big::one().div(&width.length), &linear::sub(y, x));
        let u: Vec<Decimal> = unit.iter().map(|x| Decimal::below(x, digits)).collect::<Result<_>>()?;
        let along = Vec::from_iter(u.iter().map(|x| self.enclose(x)));
        let length = linear::dot(&along, &along).sqrt_of_nonnegative();
        let t = linear::dot_plus(&along, &linear::add(x, y), case.d1.mul(&length)).scaled(-1);
        let t = Decimal::below(&t, digits + ((log2(&t.abs()) - log2(&case.d1)) * LOG10_2).max(0.0) as u32 + 1)?;

        let d0 = case.d0.max(&case.d1.sub(&excess.mul(&big(self.k[1]))));
        let [near, far] = self.halves(Case { d0, ..case.clone() }, &t, &u);
        let (near, far) = rayon::join(|| self.walk(near, walker.clone()), || self.walk(far, walker.clone()));
        let (near, far) = match (near, far) {
            (Err(Stop::Failed(error)), _) | (_, Err(Stop::Failed(error))) => return Err(error.into()),
            (Err(Stop::Better(a)), Err(Stop::Better(b))) => return Err(Stop::Better(better(a, b))),
            (near, far) => (near?, far?),
        };
        walker.best = better(near.1, far.1);
        let mut halves = [near.0, far.0];
        let [a, b] = halves.each_ref().map(|half| half[half.len() - 1].bottom.clone());
        let bottom = if a.value() > b.value() { a } else { b };
        halves.iter_mut().for_each(|half| slices::end_at(half, &bottom));
        Ok(Slice { bottom, closing: Closing::Side { t, u, halves } })
    }

    /// The least depth whose cylinders have at most the radius 2^`bits`.
    fn depth_for(&self, bits: f64) -> u32 {
        ((log2(&self.subject.setting.geometry.radius) - bits) / self.step).ceil().max(1.0) as u32
    }

    /// Below dimension 1, few cylinders are split however deep one goes, so the steps are longer.
    fn deeper(&self, depth: u32) -> Result<u32> {
        let sketch = self.subject.sketch;
        let bits = f64::from(depth) * self.step + log2(&self.subject.setting.window.from)
            - log2(&self.subject.setting.geometry.radius);
        if bits > 40.0 - 3.0 * log2(&self.tolerance) / sketch.dimension.min(1.0) {
            return Err(Error::limit("the precision ran out"));
        }
        Ok(depth + if sketch.dimension < 0.99 { 1 + depth / 4 } else { 1 })
    }

    fn grain(&self, depth: u32) -> Grain {
        let Subject { setting, sketch, .. } = self.subject;
        let (frame, anchors) = (&setting.frame, if self.uses_anchors { depth } else { 0 });
        let (ratio, mass) = (&frame.pieces[0].map.ratio, &frame.pieces[0].mass);
        let size = if self.uses_anchors { ratio.powi(depth) } else { Big::one().scaled(-(depth as i32)) };
        // With one ratio, every mass is a whole multiple of the finest.
        let quantum = if sketch.levels.iter().all(|&level| level == sketch.levels[0]) && self.subject.has_one_ratio {
            mass.powi((log2(&size) / log2(ratio) - 1e-6).ceil() as u32)
        } else {
            let finest = size.mul(&frame.least_ratio).pow(&frame.dimension).scaled(-4);
            let least_set = setting.window.from.div(&setting.geometry.radius.double()).pow(&frame.dimension);
            finest.min(&least_set.mul(&self.tolerance).scaled(-10)).lower()
        };
        let margin = self.tolerance.min(&big(1e-2)).mul(&big(MARGIN_SHARE)).lower();
        let digits = (-log2(&margin) * LOG10_2) as u32 + 3;
        Grain { size, anchors, quantum: quantum.max(&big(T::LEAST_UNIT)), margin, digits }
    }
}
