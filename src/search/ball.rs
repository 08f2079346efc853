//! Finding and improving the ball of the lower bound.

use super::plan::Plan;
use crate::arithmetic::{Big, Decimal, Field, Interval, linear};
use crate::certificate::{Ball, Exact, GRID};
use crate::check::cell::{Cell, at_stage};
use crate::check::{Setting, frontier::Frontier, frontier::Stair, geometry::Cylinder, lower_bound};
use crate::error::Result;
use crate::estimate::{self, Estimator, Method};
use crate::sketch::{Plain, Point, big, log2, nearest::least_along};
use crate::system::Address;

/// The published algorithm is run until a level has more points than this.
const SEED_POINTS: usize = 100;
/// A candidate is measured with cylinders this many bits finer than its cell's.
const LOOK_AHEAD: f64 = 3.0;
/// In a frontier with more entries than this, the overlaps at a sphere average out.
const CROWDED: usize = 500;
/// The final ball is measured with cylinders at most this many bits finer than it was found with.
const MOST_EXTRA_BITS: u32 = 10;

/// A ball, with its inverse density as cylinders of this level show it.
#[derive(Clone)]
pub struct Candidate {
    pub value: Big,
    pub centre: Address,
    pub radius: Big,
    pub level: u64,
    /// The ball with a closed form that this one nearly is.
    pub exact: Option<Exact>,
}

impl Candidate {
    /// The largest ball of the window, with all the mass counted against it.
    pub fn trivial(setting: &Setting) -> Result<Self> {
        Self::measure(setting, Address::fixed(0), &setting.separation.to, 0, 0)
    }

    /// Measures a ball as the checker will, with floats for its hardware intervals.
    pub fn measure(
        setting: &Setting,
        centre: Address,
        radius: &Big,
        hardware: u64,
        level: u64,
    ) -> Result<Self> {
        let ball = Ball {
            centre,
            radius: shorten(setting, radius, setting.frame.precision / 3)?,
            hardware,
            level,
        };
        let value = lower_bound::prove::<Plain>(setting, &ball)?.lower();
        Ok(Self { value, centre: ball.centre, radius: radius.clone(), level, exact: None })
    }

    /// The balls that the first levels of the published algorithm select.
    pub fn seeds(plan: &Plan, setting: &Setting) -> Result<Vec<Self>> {
        let sketch = &plan.sketch;
        let gap = sketch.to_sketch(&setting.separation.from);
        let estimator = Estimator::new(sketch, gap, setting.frame.domain.budget.clone());
        let levels = 1..=SEED_POINTS.ilog(sketch.levels.len()).max(1) as usize;
        let mut seeds = Vec::new();
        for level in levels.filter(|&level| estimator.admit(level, plan.gap).is_ok()) {
            if let Some(ball) = estimator.level(level, Method::Pruned)?.first() {
                let radius = sketch.to_true(ball.radius * 0.99);
                let resolution = sketch.level(2.0 - ball.radius.log2());
                seeds.push(Self::measure(
                    setting,
                    estimate::address(&ball.centre),
                    &radius,
                    0,
                    resolution,
                )?);
            }
        }
        Ok(seeds)
    }

    /// Good balls about one corner of a cell's centres. The cell's distances are too long by at
    /// most `blur`, in squared radius.
    pub fn in_cell(
        plan: &Plan,
        setting: &Setting,
        cell: &Cell<Plain>,
        level: u64,
        blur: &Big,
    ) -> Result<Vec<Self>> {
        // One sphere crosses few cylinders, so it can be resolved well ahead of its cell. The
        // better ball then shortens the runs of radii in every later round.
        let level = level + plan.sketch.level(LOOK_AHEAD / (plan.sketch.dimension - 0.5).max(1.0));
        let (corner, balls) =
            at_stage!(&cell.frontier, |frontier| probe(plan, cell, frontier, level)?);
        let candidate = |(squared, mass): (Big, Big)| {
            let squared = squared.sub(&blur.mul(&big(1.5)));
            let value = setting.frame.diameter_power(&squared).div(&mass).lower();
            let centre = plan.sketch.enclosure.vertices[corner].under(&cell.word);
            Self { value, centre, radius: squared.sqrt_of_nonnegative(), level, exact: None }
        };
        Ok(balls.into_iter().map(candidate).collect())
    }

    /// The ball for the certificate, and the lower bound that it gives. `ceiling` is the upper bound.
    pub fn settle(
        &self,
        plan: &Plan,
        setting: &Setting,
        tolerance: &Big,
        ceiling: &Big,
        hardware_bits: f64,
    ) -> Result<(Ball, Big)> {
        let sketch = &plan.sketch;
        let depth = plan.gap_bits() - log2(tolerance);
        let in_range = sketch.exponent.abs() < 200 && depth < 500.0;
        let radius =
            shorten(setting, &self.radius, (depth * std::f64::consts::LOG10_2) as u32 + 6)?;
        let switch = sketch.level(depth - hardware_bits / plan.wrapping());
        let at = |level: u64| -> Result<(Ball, Big)> {
            let hardware = if in_range { switch.min(level) } else { level };
            let ball =
                Ball { centre: self.centre.clone(), radius: radius.clone(), hardware, level };
            let value = lower_bound::prove::<Plain>(setting, &ball)?;
            Ok((ball, value))
        };
        if self.level == 0 {
            return at(0);
        }
        // The checker measures from the centre itself and the cell did not, so at the same level it
        // may count more mass. Finer cylinders win that back.
        let width = ceiling.sub(&self.value).max(&self.value.mul(tolerance));
        let enough = self.value.sub(&width.scaled(-6));
        let mut settled = at(self.level + sketch.level(1.0))?;
        for bits in 2..=MOST_EXTRA_BITS {
            if enough.below(&settled.1) {
                break;
            }
            settled = at(self.level + sketch.level(f64::from(bits)))?;
        }
        Ok(settled)
    }
}

/// A decimal just below the radius, and strictly inside the window's end.
fn shorten(setting: &Setting, radius: &Big, digits: u32) -> Result<Decimal> {
    let inside = Big::one()
        .with_precision(setting.frame.precision)
        .sub(&Big::one().scaled(8 - setting.frame.precision as i32));
    Decimal::below(&radius.min(&setting.separation.to).mul(&inside), digits)
}

/// Returns a corner of the centres, and the squared radius and the mass of some balls about it.
fn probe<T: Interval>(
    plan: &Plan,
    cell: &Cell<Plain>,
    frontier: &Frontier<T>,
    level: u64,
) -> Result<(usize, Vec<(Big, Big)>)> {
    let corner = farthest_corner(plan, frontier);
    let seen = frontier.seen_from(&Cylinder::point(frontier.geometry.vertices[corner].clone()).map);
    let spacing = cell.radii.spacing();
    let reaches = seen.reaches(&spacing, &seen.far_ends(&spacing)?, i32::MIN)?;
    // A sphere is best placed just short of a lone cylinder, and by the middles of a crowd.
    let mut ends: Vec<Vec<i32>> =
        vec![reaches.iter().map(|reach| reach.near.midpoint(reach.far)).collect()];
    if reaches.len() < CROWDED {
        ends.push(reaches.iter().map(|reach| reach.near).collect());
    }
    let mut ends: Vec<i32> =
        ends.iter().map(|ends| best_end(cell, &seen.staircase(ends))).collect();
    ends.dedup();
    let measure = |end: i32| {
        let rise = spacing.mul(&Big::integer(end));
        let (sphere, first) = seen.narrow(&reaches, (end, end), &rise)?;
        let (sphere, second) =
            sphere.refine(level, &Big::zero().with_precision(rise.precision()))?;
        Ok((
            cell.radii.start.add(&rise),
            cell.inside.add(&first).add(&second).add(&sphere.mass_within_reach()?),
        ))
    };
    Ok((corner, ends.into_iter().map(measure).collect::<Result<_>>()?))
}

/// The corner of the centres that lies farthest from the frontier's mass.
fn farthest_corner<T: Interval>(plan: &Plan, frontier: &Frontier<T>) -> usize {
    let sample = frontier.entries().iter().step_by(1 + frontier.entries().len() / 4096);
    let pulls = sample.map(|entry| linear::scale(&entry.cylinder.mass, &entry.cylinder.map.shift));
    let pull = pulls
        .reduce(|a, b| linear::add(&a, &b))
        .unwrap_or_else(|| linear::zeros(plan.sketch.space()));
    let pull: Vec<Big> = frontier.centres.turn_back(&pull).iter().map(T::to_big).collect();
    let size = pull.iter().map(|x| log2(&x.abs())).fold(-1e9, f64::max);
    let pull: Point = pull.iter().map(|x| Plain::enclose(&x.scaled(-size as i32))).collect();
    least_along(&plan.sketch.geometry.vertices, &pull)
}

/// The grid point where (power + slope·k) / (inside + mass) is largest. The common part is taken
/// out, so that floats can tell the stairs apart.
fn best_end<T: Interval>(cell: &Cell<Plain>, stairs: &[Stair<T>]) -> i32 {
    let total = stairs.last().map_or_else(Big::zero, |stair| stair.mass.to_big());
    let base = cell.inside.add(&total.scaled(-20));
    let (rate, base) =
        (T::enclose(&cell.radii.slope.mul(&base).div(&cell.radii.power)), T::enclose(&base));
    let gain = |stair: &Stair<T>| {
        rate.mul(&T::integer(stair.end)).sub(&stair.mass).div(&base.add(&stair.mass))
    };
    let gains = stairs.iter().map(|stair| (gain(stair), stair.end));
    gains
        .reduce(|a, b| if b.0.sub(&a.0).is_positive() { b } else { a })
        .map_or(GRID, |(_, end)| end)
}
