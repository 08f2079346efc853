//! Choosing the reach, and finding the views.

mod copies;
pub mod dominance;
mod group;
mod overlap;
mod typical;

pub use overlap::fills_space;

use super::{beginning, symmetry};
use crate::arithmetic::{Decimal, Domain};
use crate::certificate::{Like, Views};
use crate::check::Direction;
use crate::check::ground::frame::Frame;
use crate::check::ground::like::{image_of_word, is_dominated};
use crate::check::shape::Ground;
use crate::check::{Arithmetic, Setting, ground};
use crate::error::{Cause, Error, Result};
use crate::limits;
use crate::sketch::Sketch;
use crate::system::{Letter, System};
use copies::{Copies, MOST_DEPTH, Obstacle};
use group::{Group, Listing};
use typical::Typical;

/// The reaches that are explored, as shares of the diameter, until the copies are few enough.
const EXPLORED: [f64; 2] = [0.99, 0.2];
/// A reach stops this far short of the distance to a copy, or of the gap.
const CLEARANCE: f64 = 0.98;
/// Of the distances to the copies, this many are tried as a reach.
const MOST_REACHES: usize = 8;
/// A larger reach, with its more copies, must promise to be this many times as fast.
const WORTH_MORE: f64 = 1.3;
/// For the Hausdorff measure, a wide reach is taken if it leaves at most this many views to cover.
const FEW_VIEWS: usize = 6;
/// The work that the ties of the views may take: a second or two.
const MOST_WORK: u64 = 30_000_000;

/// The views of a proof, and what the search needs to know of them.
pub struct Chart {
    pub direction: Direction,
    pub views: Views,
    /// The reach in the sketch.
    pub reach: f64,
    /// The binary logarithm of the largest enlargement in a copy.
    pub depth: f64,
    /// About how many cells there are before any can close.
    pub cost: f64,
    /// For each view, the earlier one that serves for it; or else the symmetries that keep it.
    roles: Vec<std::result::Result<Like, Vec<Like>>>,
}

fn is_clock(cause: Cause) -> bool {
    matches!(cause, Cause::TimeLimit | Cause::Interrupt)
}

struct Surveyor<'a> {
    sketch: &'a Sketch,
    frame: &'a Frame<'a>,
    direction: Direction,
    diameter: f64,
    group: Group,
    merges: bool,
    /// The reach within which E is alone, if the pieces are apart.
    alone: Option<f64>,
}

impl Chart {
    /// Views that the checker accepts. `gap` is a float below the gap if there is one, and `reach`
    /// is chosen here unless it is given. Both are in the sketch.
    pub fn new(
        system: &System,
        sketch: &Sketch,
        direction: Direction,
        gap: Option<f64>,
        reach: Option<f64>,
    ) -> Result<Self> {
        Self::with_group((system, sketch), Group::of(sketch, Listing::Short), direction, gap, reach)
    }

    /// Views for the Hausdorff measure, with every symmetry listed. A reach of nearly the diameter
    /// is best where it leaves few views: the best set is then met once, and in E alone.
    pub fn for_sets(system: &System, sketch: &Sketch, gap: Option<f64>) -> Result<Self> {
        let group = Group::of(sketch, Listing::Whole);
        let chart =
            |reach| Self::with_group((system, sketch), group.clone(), Direction::Lower, gap, reach);
        let usual = chart(None)?;
        // A group in space may be too large to list. Boxes need only some that generate it.
        if group.listed.is_empty() && sketch.space() == 3 && usual.covers() > FEW_VIEWS {
            let short = Some(Group::of(sketch, Listing::Short)).filter(|x| !x.listed.is_empty());
            let again = |group| {
                Self::with_group((system, sketch), group, Direction::Lower, gap, Some(usual.reach))
            };
            return Ok(short.and_then(|group| again(group).ok()).unwrap_or(usual));
        }
        let wide = EXPLORED[0] * crate::estimate::diameter(sketch);
        if usual.reach >= wide || usual.covers() > FEW_VIEWS {
            return Ok(usual);
        }
        Ok(chart(Some(wide)).ok().filter(|wide| wide.covers() <= FEW_VIEWS).unwrap_or(usual))
    }

    /// The number of views that no earlier one serves for.
    fn covers(&self) -> usize {
        self.roles.iter().filter(|role| role.is_err()).count()
    }

    fn with_group(
        (system, sketch): (&System, &Sketch),
        group: Group,
        direction: Direction,
        gap: Option<f64>,
        reach: Option<f64>,
    ) -> Result<Self> {
        let is_crowded = gap.is_some() && sketch.levels.len() > symmetry::MOST_MAPS;
        let group = if is_crowded { Group::default() } else { group };
        if gap.is_none() {
            overlap::refuse_crowding(system, sketch)?;
        }
        let bits = (MOST_DEPTH - sketch.least_ratio.log2()) * sketch.wrapping();
        let precision = ((bits as u32).min(4000) + sketch.lost_bits + 150).next_multiple_of(64);
        let frame = Frame::new(system, Domain::default(), precision, &sketch.levels)?;
        let diameter = crate::estimate::diameter(sketch);
        let (alone, mut reach) = (gap.map(|gap| CLEARANCE * gap), reach);
        let mut last_resort = alone.filter(|_| reach.is_none());
        let mut surveyor =
            Surveyor { sketch, frame: &frame, direction, diameter, group, merges: true, alone };
        let none_found = |reason: String| match sketch.geometry.budget.spend(0) {
            Ok(()) if gap.is_some() => Error::limit(format!(
                "the pieces are apart, but no usable set of views was found: {reason}"
            )),
            Ok(()) => Error::input(format!(
                "the pieces touch, or nearly, and no usable set of views was found: {reason}"
            ))
            .with_advice("`packcert plot SYSTEM --attractor -o FILE` draws the pieces"),
            Err(limit) => limit.at("no bound is proved: the views of the set were not yet found"),
        };
        // Ties that cannot be decided are given up: first those of the symmetries, then all.
        // The last resort is the view of E alone, which every separated set has.
        loop {
            let chart = match reach
                .map_or_else(|| surveyor.choose_reach(), Ok)
                .and_then(|x| surveyor.chart(x))
            {
                Ok(chart) => chart,
                Err(_) if last_resort.is_some() => {
                    reach = last_resort.take();
                    continue;
                }
                Err(Obstacle::TooManyViews(copies)) => {
                    return Err(none_found(format!(
                        "the set seems to have {copies} kinds of neighbour, so its views are finite, but they are past the limit of {}",
                        limits::VIEWS
                    )));
                }
                Err(obstacle) => {
                    if let Obstacle::Equal(u, v) = obstacle {
                        overlap::refuse_equal(system, &u, &v)?;
                    }
                    return Err(none_found(format!(
                        "they do not close within the limit of {} copies. The pieces may overlap, or meet at ratios or angles that never repeat; or the views are finite, but too many",
                        limits::COPIES
                    )));
                }
            };
            match chart.prove(system, sketch) {
                Ok(()) => return Ok(chart),
                Err(error) if error.cause().is_some_and(is_clock) => {
                    return Err(
                        error.at("no bound is proved: the views of the set were not yet checked")
                    );
                }
                Err(_) if !surveyor.group.listed.is_empty() => surveyor.group = Group::default(),
                Err(_) if surveyor.merges && gap.is_some() => surveyor.merges = false,
                Err(_) if last_resort.is_some() => reach = last_resort.take(),
                Err(error) => {
                    return Err(none_found(format!(
                        "they seem to close, but the exact ties are not decided ({error})"
                    )));
                }
            }
        }
    }

    fn prove(&self, system: &System, sketch: &Sketch) -> Result<()> {
        // With no copy and no symmetry there is no tie, only a distance for each two pieces.
        let has_ties = self.views.copies.len() > 1 || !self.views.symmetries.is_empty();
        let budget = sketch.geometry.budget.with_work(if has_ties { MOST_WORK } else { u64::MAX });
        let domain = Domain { span: None, budget: budget.clone() };
        let bits = (self.depth - 2.0 * sketch.least_ratio.log2()) * sketch.wrapping();
        let frame =
            Frame::new(system, domain, bits as u32 + sketch.lost_bits + 64, &sketch.levels)?;
        let proof = beginning::on_views(sketch, &frame, self.views.clone())?;
        let setting = Setting::new(self.direction, frame, &proof, Arithmetic::Floats)?;
        // Once the time is up every tie fails. Then the time is the cause to report.
        ground::prove(&setting, Ground::of(&proof)?)
            .map(drop)
            .map_err(|error| budget.spend(0).err().unwrap_or(error))
    }

    /// How symmetries take the cell with these centres to an earlier one, if they do.
    pub fn dismissal(&self, view: usize, word: &[Letter]) -> Option<Like> {
        let is_earlier =
            |like: &&Like| *image_of_word(&self.views.symmetries, &like.symmetries, word) < *word;
        match &self.roles[view] {
            Ok(like) => Some(like.clone()),
            Err(keeping) => keeping.iter().find(is_earlier).cloned(),
        }
    }
}

impl Surveyor<'_> {
    fn explore(&self, reach: f64) -> std::result::Result<Copies<'_>, Obstacle> {
        let is_alone = self.alone.is_some_and(|alone| reach <= alone);
        Copies::explore((self.sketch, self.frame), &self.group, self.merges, (reach, is_alone))
    }

    fn cost(&self, covers: usize, reach: f64) -> f64 {
        covers as f64 * (self.diameter / reach).powf(self.sketch.dimension)
    }

    /// A reach just short of some copy. A larger one means fewer cells in a view, and more views.
    fn choose_reach(&self) -> std::result::Result<f64, Obstacle> {
        let mut best = self.alone.map(|reach| (self.cost(1, reach), reach));
        let mut explored = Err(Obstacle::TooMany);
        for most in EXPLORED.map(|share| share * self.diameter) {
            if matches!(explored, Err(Obstacle::TooMany))
                && best.is_none_or(|(cost, _)| WORTH_MORE * self.cost(1, most) < cost)
            {
                explored = self.explore(most).map(|copies| (copies, most));
            }
        }
        let (copies, most) = match (explored, best) {
            (Ok(found), _) => found,
            (Err(_), Some((_, reach))) => return Ok(reach),
            (Err(obstacle), None) => return Err(obstacle),
        };
        let (distances, symmetries) = (copies.distances(most), copies.symmetries(&self.group));
        let mut reaches: Vec<f64> = distances.iter().map(|x| CLEARANCE * x).chain([most]).collect();
        reaches.retain(|reach| *reach > most / 16.0);
        reaches.sort_by(f64::total_cmp);
        reaches.dedup_by(|next, kept| *next < 1.05 * *kept);
        let stride = reaches.len().div_ceil(MOST_REACHES);
        for reach in reaches.into_iter().step_by(stride) {
            self.sketch.geometry.budget.spend(copies.listed.len() as u64 * 1000)?;
            let Some(typical) =
                Typical::find(&copies.listed, |k| distances[k] < reach, self.direction)
            else {
                break;
            };
            let dominators = typical.dominators(self.direction, &symmetries, &self.group.products);
            let cost = self.cost(dominators.iter().filter(|x| x.is_none()).count(), reach);
            if best.is_none_or(|(least, _)| WORTH_MORE * cost < least) {
                best = Some((cost, reach));
            }
        }
        best.map(|(_, reach)| reach).ok_or(Obstacle::TooManyViews(copies.listed.len()))
    }

    fn chart(&self, reach: f64) -> std::result::Result<Chart, Obstacle> {
        let (direction, products) = (self.direction, &self.group.products);
        let stated = Decimal::below(&self.sketch.to_true(reach), 3)?;
        let copies = self.explore(reach)?;
        let typical = Typical::find(&copies.listed, |_| true, direction)
            .ok_or(Obstacle::TooManyViews(copies.listed.len()))?;
        let symmetries = copies.symmetries(&self.group);
        let role = |(view, dominator): (usize, Option<Like>)| {
            dominator.ok_or_else(|| {
                let own = (&typical.views[view][..], &typical.views[view][..]);
                let keeping =
                    products.iter().filter(|x| is_dominated(direction, &symmetries, x, own));
                keeping.map(|product| Like { view, symmetries: product.clone() }).collect()
            })
        };
        let dominators = typical.dominators(direction, &symmetries, products);
        let roles: Vec<_> = dominators.into_iter().enumerate().map(role).collect();
        let numbered = |view: &Vec<usize>| view.iter().map(|copy| copy + 1).collect();
        let views = Views {
            reach: stated,
            level: copies.level,
            copies: copies.listed,
            typical: typical.views.iter().map(numbered).collect(),
            entry: typical.entry,
            symmetries,
        };
        let cost = self.cost(roles.iter().filter(|role| role.is_err()).count(), reach);
        Ok(Chart { direction, views, reach, depth: copies.depth, cost, roles })
    }
}
