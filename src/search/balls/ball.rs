//! Finding and improving the ball: the one with the outermost inverse density.

use super::census::Survey;
use super::profiles::{self, Grain, Worst};
use super::runs;
use crate::arithmetic::{Big, Decimal, Field, Interval, linear};
use crate::certificate::{Ball, BallProfile, Exact, GRID};
use crate::check::Direction;
use crate::check::Setting;
use crate::check::balls::ball;
use crate::check::balls::cell::{Cell, at_stage};
use crate::check::balls::frontier::Frontier;
use crate::check::balls::profile::{Profiles, Tables};
use crate::check::balls::stairs::{BothEnds, End, Ends, Stair};
use crate::check::ground::cylinder::Cylinder;
use crate::error::Result;
use crate::estimate::{self, Estimator, Method};
use crate::search::ground::plan::Plan;
use crate::sketch::{Point, Rough, big, log2, nearest::least_along};
use crate::system::Address;

/// The published algorithm is run until a level has more points than this.
const SEED_POINTS: usize = 100;
/// A candidate is measured with cylinders this many bits finer than its cell's, in dimension 1.5.
const LOOK_AHEAD: f64 = 3.0;
/// Each doubling of the open cells pays for looking this many bits farther ahead, up to a limit.
const FARTHER_AHEAD: (f64, f64) = (0.5, 5.0);
/// Under tables, a candidate is measured this many bits finer than their bins. It is looked for
/// within this many bins of the worst one, and among at most this many radii.
const PAST_THE_BINS: f64 = 2.0;
const AROUND: i32 = 8;
const MOST_RADII: i32 = 4096;
/// In a frontier with more entries than this, the overlaps at a sphere average out.
const CROWDED: usize = 500;
/// The pull of a frontier is judged from about this many of its cylinders.
const SAMPLE: usize = 1024;
/// The final ball is measured with cylinders at most this many bits finer than it was found with.
const MOST_EXTRA_BITS: u32 = 10;
/// Measuring it again may lose 2 to this power of the distance between the bounds.
const LOSS_BITS: i32 = -6;
/// Rounding may cost it this many bits less than that distance.
const SPARE_BITS: f64 = 10.0;
/// The first ball is measured in floats if that takes more letters than this, as with a ratio near 1.
const MOST_PRECISE_STEPS: u64 = 100;

/// A ball, with its inverse density as cylinders of this level show it.
#[derive(Clone)]
pub struct Candidate {
    pub value: Big,
    view: usize,
    centre: Address,
    radius: Big,
    level: u64,
    /// The bits of its profile, if it is measured with one.
    profile: Option<f64>,
    /// The ball with a closed form that this one nearly is.
    pub exact: Option<Exact>,
}

impl Candidate {
    /// The largest ball of the window, measured as roughly as gives a bound.
    pub fn trivial(plan: &Plan, setting: &Setting) -> Result<Self> {
        // For C, at least the cylinder about the centre must be seen to be inside.
        let across = log2(&setting.geometry.radius.double().div(&setting.window.to)).max(0.0);
        let level = plan.direction.choose(0, plan.sketch.level(1.1 * across + 0.5));
        let is_deep =
            level > MOST_PRECISE_STEPS * u64::from(*plan.sketch.levels.iter().min().unwrap_or(&1));
        let switch = if is_deep && plan.is_in_range_of_floats(&Big::one()) { 0 } else { level };
        Self::measure(setting, Address::fixed(0), &setting.window.to, switch, level)
    }

    /// Measures a ball in the first view, as the checker will.
    pub fn measure(
        setting: &Setting,
        centre: Address,
        radius: &Big,
        hardware: u64,
        level: u64,
    ) -> Result<Self> {
        let mut candidate = Self {
            value: Big::zero(),
            view: 0,
            centre,
            radius: radius.clone(),
            level,
            profile: None,
            exact: None,
        };
        candidate.value =
            candidate.checked(setting, setting.frame.precision / 3, (hardware, level), None)?.1;
        Ok(candidate)
    }

    /// The ball as a certificate holds it, with a radius of these many digits, and its bound.
    fn checked(
        &self,
        setting: &Setting,
        digits: u32,
        (hardware, level): (u64, u64),
        profile: Option<BallProfile>,
    ) -> Result<(Ball, Big)> {
        // The radius stays strictly inside the window's end.
        let precision = setting.frame.precision;
        let inside =
            Big::one().with_precision(precision).sub(&Big::one().scaled(8 - precision as i32));
        let radius = Decimal::below(&self.radius.min(&setting.window.to).mul(&inside), digits)?;
        let view = setting.gap.is_none().then_some(self.view + 1);
        let ball = Ball { view, centre: self.centre.clone(), radius, hardware, level, profile };
        let value = setting.direction.inner_end(&ball::prove(setting, &ball)?);
        Ok((ball, value))
    }

    /// The balls that the first levels of the published algorithm select, if it applies.
    pub fn seeds(plan: &Plan, setting: &Setting) -> Result<Vec<Self>> {
        let sketch = &plan.sketch;
        let gap = sketch.to_sketch(&setting.window.from);
        let budget = setting.frame.domain.budget.clone();
        let estimator = Estimator::new(sketch, Direction::Upper, gap, budget);
        let levels = 1..=SEED_POINTS.ilog(sketch.levels.len()).max(1) as usize;
        let applies =
            |&level: &usize| setting.gap.is_some() && estimator.admit(level, plan.gap).is_ok();
        let mut seeds = Vec::new();
        for level in levels.filter(applies) {
            if let Some(ball) = estimator.level(level, Method::Pruned)?.first() {
                let (centre, radius) =
                    (estimate::address(&ball.centre), sketch.to_true(ball.radius * 0.99));
                let resolution = sketch.level(2.0 - ball.radius.log2());
                let switch = if plan.is_in_range_of_floats(&Big::one()) { 0 } else { resolution };
                seeds.push(Self::measure(setting, centre, &radius, switch, resolution)?);
            }
        }
        Ok(seeds)
    }

    /// Good balls about one corner of a cell's centres, in a round of this level with these many
    /// open cells. The cell's squared distances are too long by up to `blur`, which may be negative.
    pub fn in_cell(
        plan: &Plan,
        cell: &Cell,
        (level, cells): (u64, usize),
        blur: &Big,
    ) -> Result<Vec<Self>> {
        // One sphere crosses few cylinders, so it can be resolved well ahead of its cell. The
        // better ball then shortens the runs of radii in every later round.
        let ahead = LOOK_AHEAD + (FARTHER_AHEAD.0 * (cells as f64).log2()).min(FARTHER_AHEAD.1);
        let level = level + plan.sketch.level(ahead / (plan.sketch.dimension - 0.5).max(1.0));
        let (corner, balls) =
            at_stage!(&cell.frontier, |frontier| probe(plan, cell, frontier, level)?);
        let candidate = |(squared, mass): (Big, Big)| {
            let squared = squared.sub(&blur.mul(&big(1.5)));
            Self {
                value: plan
                    .direction
                    .inner_end(&cell.setting.frame.diameter_power(&squared).div(&mass)),
                view: cell.view,
                centre: plan.sketch.enclosure.vertices[corner].under(&cell.word),
                radius: squared.sqrt_of_nonnegative(),
                level,
                profile: None,
                exact: None,
            }
        };
        Ok(balls.into_iter().map(candidate).filter(|ball| ball.fits(cell.setting)).collect())
    }

    /// The best ball near the place where the tables of a round of this level were worst.
    pub fn at_worst(
        plan: &Plan,
        cell: &Cell,
        (level, Worst { word, bin }): (u64, &Worst),
        (profiles, grain): (&Profiles, Grain),
        blur: &Big,
    ) -> Result<Vec<Self>> {
        let Cell { setting, radii, .. } = cell;
        let small = word.iter().try_fold(cell.clone(), |cell, &letter| cell.part(letter))?;
        let bits = grain.for_ball(plan);
        let level = level + plan.sketch.level(grain.bits - bits + PAST_THE_BINS);
        let around = AROUND.saturating_mul(bin.1.saturating_sub(bin.0));
        let run = (bin.0.saturating_sub(around).max(0), bin.1.saturating_add(around).min(GRID));
        let length = |points: i32| radii.spacing.mul(&Big::integer(points));
        let (rise, width) = (length(run.0), length(run.1 - run.0));
        let start = radii.start.add(&rise);
        let BallProfile { bin, depth } = profiles::of_ball(plan, setting, &start, level, bits)?;
        let (bin, end) =
            (bin.enclose(start.precision()), plan.direction.choose(End::Near, End::Far));
        let last = width.div(&bin).floor().clamp(0, MOST_RADII);
        let marks = plan.direction.choose(-last..1, 0..last + 1);

        let (corner, inside, tables) = at_stage!(&small.frontier, |frontier| {
            let corner = best_corner(plan, frontier);
            let vertex = Cylinder::point(frontier.geometry().vertices[corner].clone());
            let seen = frontier.seen_from(&vertex.map);
            let [near, far] = [End::Near, End::Far].map(|end| seen.ends(end, &radii.spacing));
            let (ring, first) = seen.narrow(&BothEnds { near: near?, far: far? }, run, &rise)?;
            let (ring, second) = ring.refine(level, &width)?;
            let (ring, dimension) = (&ring, &setting.frame.dimension);
            let tables =
                Tables::new((profiles, depth), (ring, dimension), (end, &bin), marks.clone())?;
            (corner, cell.inside.add(&first).add(&second), tables)
        });
        // Over so few radii, the tangent tells which is best.
        let slope = radii.slope.div(&radii.spacing).mul(&bin).div(&radii.power);
        let rate = slope.mul(&inside.add(&tables.mass(end, tables.total / 2))).div(&tables.unit);
        let rate = rate.approximate();
        let gain = |&(mark, sum): &(i32, i32)| f64::from(sum) - rate * f64::from(mark);
        let sums = marks.clone().zip(tables.sums(&tables.tree[0], marks)?);
        let ball = |(mark, sum): (i32, i32)| {
            let squared = bin.mul_add(&Big::integer(mark.abs()), &start).sub(&blur.mul(&big(1.5)));
            let value =
                setting.frame.diameter_power(&squared).div(&inside.add(&tables.mass(end, sum)));
            Self {
                value: plan.direction.inner_end(&value),
                view: cell.view,
                centre: plan.sketch.enclosure.vertices[corner].under(&small.word),
                radius: squared.sqrt_of_nonnegative(),
                level,
                profile: Some(bits),
                exact: None,
            }
        };
        let best = sums.max_by(|a, b| gain(a).total_cmp(&gain(b))).map(ball);
        Ok(Vec::from_iter(best.filter(|ball| ball.fits(setting))))
    }

    /// Whether its value still holds once its radius is cut to the window.
    fn fits(&self, setting: &Setting) -> bool {
        setting.direction == Direction::Upper || self.radius.below(&setting.window.to)
    }

    /// The ball for the certificate, and the bound that it gives. `outer` is the cover's bound.
    pub fn settle(
        &self,
        plan: &Plan,
        setting: &Setting,
        tolerance: &Big,
        outer: &Big,
        hardware_bits: f64,
    ) -> Result<(Ball, Big)> {
        let (sketch, direction) = (&plan.sketch, plan.direction);
        let depth = plan.gap_bits() - log2(tolerance);
        let digits = (depth * std::f64::consts::LOG10_2) as u32 + 6;
        // Floats hold squared distances, in which the smallness of the ball counts twice.
        let mut needed = depth + plan.gap_bits();
        // Bounds that have stopped far apart need only the bits that this ball does.
        let reached = log2(&outer.sub(&self.value).abs()) - log2(&self.value);
        if reached > log2(tolerance) + SPARE_BITS {
            let smallness = log2(&setting.geometry.radius.div(&self.radius)).max(0.0);
            needed = needed.min(2.0 * smallness + SPARE_BITS - reached.min(0.0));
        }
        let excess_bits = needed - hardware_bits / plan.wrapping;
        let switch = match plan.is_in_range_of_floats(tolerance) {
            true => sketch.level(excess_bits / plan.mass_exponent()),
            false => u64::MAX,
        };
        // The checker measures from the centre itself and the cell did not, so at the same level it
        // may see less. Finer cylinders win that back.
        let width = outer.sub(&self.value).abs().min(&self.value).max(&self.value.mul(tolerance));
        let enough = self.value.sub(&direction.signed(width.scaled(LOSS_BITS)));
        let at = |bits: u32| {
            let level = self.level + sketch.level(bits.into());
            let profile =
                |bits| profiles::of_ball(plan, setting, &self.radius.square(), level, bits);
            let profile = self.profile.map(profile).transpose()?;
            self.checked(setting, digits, (switch.min(level), level), profile)
        };
        let mut settled = at(0)?;
        for bits in 1..=MOST_EXTRA_BITS {
            if direction.keeps(&enough, &settled.1) {
                break;
            }
            let Ok(finer) = at(bits) else { break };
            settled = finer;
        }
        Ok(settled)
    }
}

/// Returns a corner of the centres, and the squared radius and the mass of some balls about it.
fn probe<F: Survey>(
    plan: &Plan,
    cell: &Cell,
    frontier: &F,
    level: u64,
) -> Result<(usize, Vec<(Big, Big)>)> {
    let (corner, spacing) = (best_corner(plan, frontier), &cell.radii.spacing);
    let seen =
        frontier.seen_from(&Cylinder::point(frontier.geometry().vertices[corner].clone()).map);
    let both_ends =
        BothEnds { near: seen.ends(End::Near, spacing)?, far: seen.ends(End::Far, spacing)? };
    // A sphere is best placed by the middles of a crowd, and just clear of a lone cylinder.
    let middles = |(near, far): (&Vec<i32>, &Vec<i32>)| {
        near.iter().zip(far).map(|(a, b)| a.midpoint(*b)).collect()
    };
    let middles = Ends(both_ends.near.0.iter().zip(&both_ends.far.0).map(middles).collect());
    let (census, mut points) = (frontier.census(), Vec::new());
    // A sphere that cuts into a tangent edge is dear to resolve. So an uneven frontier is taken as
    // it is, and only at its near ends.
    if !census.is_uneven {
        points.push(best_point(cell, &seen.staircase(&middles, cell.bins())));
    }
    if census.count < CROWDED || census.is_uneven {
        let clear = plan.direction.choose(&both_ends.near, &both_ends.far);
        points.push(best_point(cell, &seen.staircase(clear, None)));
    }
    points.dedup();
    let measure = |point: i32| {
        let rise = spacing.mul(&Big::integer(point));
        let (sphere, first) = seen.narrow(&both_ends, (point, point), &rise)?;
        let level = if census.is_uneven { 0 } else { level };
        let (sphere, second) =
            sphere.refine(level, &Big::zero().with_precision(rise.precision()))?;
        let third = sphere.mass_in_ball(plan.direction.choose(End::Near, End::Far))?;
        Ok((cell.radii.start.add(&rise), cell.inside.add(&first).add(&second).add(&third)))
    };
    Ok((corner, points.into_iter().map(measure).collect::<Result<_>>()?))
}

/// The corner of the centres that lies farthest from the frontier's mass for P, and nearest for C.
fn best_corner<F: Survey>(plan: &Plan, frontier: &F) -> usize {
    let sample = frontier.sample(1 + frontier.census().count / SAMPLE);
    let pulls = sample.iter().map(|cylinder| linear::scale(&cylinder.mass, &cylinder.map.shift));
    let pull = pulls.reduce(|a, b| linear::add(&a, &b));
    let pull =
        frontier.centres().turn_back(&pull.unwrap_or_else(|| linear::zeros(plan.sketch.space())));
    let pull: Vec<Big> = pull.iter().map(|x| plan.direction.signed(x.to_big())).collect();
    let size = pull.iter().map(|x| log2(&x.abs())).fold(-1e9, f64::max);
    let pull: Point = pull.iter().map(|x| Rough::enclose(&x.scaled(-size as i32))).collect();
    least_along(&plan.sketch.geometry.vertices, &pull)
}

/// The grid point where (power + slope·k) / (inside + mass) is farthest out. The common part is
/// taken out, so that floats can tell the stairs apart.
fn best_point<T: Interval>(cell: &Cell, stairs: &[Stair<T>]) -> i32 {
    let total = stairs.last().map_or_else(Big::zero, |stair| stair.mass.to_big());
    let base = cell.inside.add(&total.scaled(-20));
    let (rate, base) =
        (T::enclose(&cell.radii.slope.mul(&base).div(&cell.radii.power)), T::enclose(&base));
    let gain = |(point, mass): (i32, &T)| {
        let gain = rate.mul(&T::integer(point)).sub(mass).div(&base.add(mass));
        (cell.setting.direction.signed(gain), point)
    };
    let gains = runs::corners(cell, stairs, (0, GRID)).map(gain);
    gains.reduce(|a, b| if b.0.sub(&a.0).is_positive() { b } else { a }).map_or(GRID, |(_, k)| k)
}
