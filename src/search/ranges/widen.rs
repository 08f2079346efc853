//! Turning a proof of bounds at one point into one for a piece around it. On the piece, every length
//! is uncertain by about one amount, its *drift*.

use crate::arithmetic::{Big, Decimal, Domain, Field, Interval};
use crate::budget::Budget;
use crate::certificate::{Ball, CaseStep, Proof, Quantity, Set, Step};
use crate::check::balls::{ball, crude};
use crate::check::boxes::subject::Shapes;
use crate::check::ground::{self, frame::Frame};
use crate::check::sets::one_set;
use crate::check::{Arithmetic, Bound, Direction, Proved, Setting, shape::Ground};
use crate::error::{Error, Result};
use crate::search::balls::{goal::Goal, rounds::Search, split::MANY_MAPS};
use crate::search::ground::plan::Plan;
use crate::search::{Options, boxes, pace::Pace};
use crate::sketch::{big, log2};
use crate::system::System;
use std::time::Instant;

/// The shares of the gap at the point that are tried.
const GAP_SHARES: [f64; 4] = [0.98, 0.96, 0.9, 0.7];
/// A radius or a diameter is moved by each of these many drifts, until one serves.
const DRIFTS: [f64; 6] = [0.25, 0.5, 1.0, 1.5, 2.5, 4.0];
/// The ball or the set may lose this share of the tolerance. Otherwise no cover is tried.
const EXAMPLE_SHARE: f64 = 0.62;
/// Stating a bound gives away this share of the room, which leaves some for another checker.
const NUDGE: f64 = 0.02;
/// A cover is given up with this many open cells, or with cylinders this many bits below the drift.
const MOST_CELLS: usize = 3000;
const SPARE_BITS: f64 = 1.0;
/// Distances are measured afresh as floats take over. For the ball, that waits until its cylinders are
/// this many bits smaller than itself.
const BALL_BITS: f64 = 5.0;
/// Boxes are given up after this much work.
const BOX_WORK: u64 = 4_000_000;

pub enum Needs {
    /// Both bounds, within this relative tolerance.
    Both(f64),
    /// Only an upper bound below this number, or only a lower bound above it.
    Below(Big),
    Above(Big),
}

pub struct Widener<'a> {
    pub system: &'a System,
    pub domain: &'a Domain,
    pub at_point: &'a Proved,
    pub needs: Needs,
}

type Bounds = (Decimal, Decimal);

fn too_long() -> Error {
    Error::limit("the range is too long for one proof")
}

fn width(x: &Big) -> Big {
    x.upper().sub(&x.lower()).upper()
}

fn drift(setting: &Setting) -> Big {
    let Setting { frame, geometry, .. } = setting;
    let of_pieces = frame.pieces.iter().map(|piece| {
        let map = &piece.map;
        let turn = map
            .turn
            .iter()
            .flat_map(|turn| turn.entries())
            .fold(Big::zero(), |most, x| most.max(&width(x)));
        let stretch = width(&map.ratio).add(&turn.mul(&map.ratio)).mul(&geometry.radius);
        map.shift
            .iter()
            .fold(Big::zero(), |most, x| most.max(&width(x)))
            .add(&stretch)
            .div(&Big::one().sub(&map.ratio))
    });
    of_pieces.fold(geometry.radius.scaled(-40), |most, x| most.max(&x)).upper()
}

impl Widener<'_> {
    /// The first proof for the piece that `check` accepts.
    pub fn widened<T>(&self, check: impl Fn(Proof, Bounds) -> Result<T>) -> Result<T> {
        let proof = self.at_point.certificate().0.proof.as_ref().ok_or_else(too_long)?;
        match (self.at_point.quantity(), &proof.ball, &proof.set) {
            (Quantity::Packing | Quantity::Centred, Some(ball), _) => {
                self.by_balls(ball).and_then(|(proof, bounds)| check(proof, bounds))
            }
            (Quantity::Hausdorff | Quantity::Spherical, _, Some(set)) => {
                self.by_sets(proof, set, check)
            }
            (Quantity::Spherical, ..) => {
                self.by_boxes(proof).and_then(|(proof, bounds)| check(proof, bounds))
            }
            _ => Err(too_long()),
        }
    }

    /// The bound that the cover or the cases have to show, given that of the ball or the set. There
    /// is none if they are not needed.
    fn outer_bound(&self, direction: Direction, inner: &Big) -> Result<Option<Big>> {
        let contents = &self.at_point.certificate().0;
        let (at_point, _) =
            direction.ordered(contents.lower.enclose(64), contents.upper.enclose(64));
        match (&self.needs, direction) {
            (Needs::Both(tolerance), _) => {
                let least = direction.moved(&at_point, &big(-EXAMPLE_SHARE * tolerance));
                let outer = direction.moved(inner, &big(tolerance * (1.0 - 3.0 * NUDGE)));
                direction.keeps(&least, inner).then_some(Some(outer)).ok_or_else(too_long)
            }
            (Needs::Below(claim), Direction::Upper) | (Needs::Above(claim), Direction::Lower) => {
                Ok(Some(claim.add(&at_point.sub(claim).mul(&big(3.0 * NUDGE)))))
            }
            (Needs::Below(claim) | Needs::Above(claim), _) => {
                direction.keeps(claim, inner).then_some(None).ok_or_else(too_long)
            }
        }
    }

    /// Both bounds as decimals, each a little outside.
    fn stated(&self, lower: &Big, upper: &Big) -> Result<Bounds> {
        let room = match &self.needs {
            Needs::Both(tolerance) => big(*tolerance),
            Needs::Below(claim) => claim.sub(upper).abs().div(upper).min(&Big::one()),
            Needs::Above(claim) => claim.sub(lower).abs().div(lower).min(&Big::one()),
        };
        let digits = (3.0 - log2(&room).max(-60.0) * std::f64::consts::LOG10_2).ceil() as u32 + 1;
        let factor = Big::one().with_precision(128).add(&room.mul(&big(NUDGE)).upper());
        let lower = if lower.is_positive() {
            Decimal::below(&lower.div(&factor), digits)?
        } else {
            Decimal::parse("0")?
        };
        Ok((lower, Decimal::above(&upper.mul(&factor), digits)?))
    }

    fn by_balls(&self, found: &Ball) -> Result<(Proof, Bounds)> {
        let direction = Direction::of(self.at_point.quantity());
        let plan = Plan::new(self.at_point.system(), direction, &Budget::default())?;
        let grounded = GAP_SHARES.into_iter().find_map(|share| {
            let (setting, proof) =
                plan.setting(self.system, self.domain.clone(), plan.precision(6), share).ok()?;
            let symmetries = plan.permutations().to_vec();
            ground::prove(&setting, Ground::of(&Proof { symmetries, ..proof.clone() }).ok()?)
                .ok()?;
            Some((setting, proof))
        });
        let (setting, mut proof) = grounded.ok_or_else(too_long)?;
        let (drift, sketch) = (drift(&setting), &plan.sketch);
        let depth = SPARE_BITS + log2(&setting.geometry.radius) - log2(&drift);
        let level = found.level.min(sketch.level(depth + 2.0));
        let size = log2(&setting.geometry.radius) - log2(&found.radius.enclose(64));
        let hardware = match sketch.levels.len() {
            MANY_MAPS.. => 0,
            _ => sketch.level(size + BALL_BITS).min(level),
        };
        let measured = DRIFTS.into_iter().chain([0.0]).filter_map(|drifts| {
            let radius = found.radius.enclose(64).sub(&direction.signed(drift.mul(&big(drifts))));
            let radius =
                Decimal::below(&radius.min(&setting.window.to.mul(&big(0.99999))), 8).ok()?;
            let ball = Ball { radius, hardware, level, profile: None, ..found.clone() };
            Some((direction.inner_end(&ball::prove(&setting, &ball).ok()?), ball))
                .filter(|x| x.0.is_within(1 << 29))
        });
        let (inner, ball) =
            measured.min_by(|a, b| direction.order(&a.0, &b.0)).ok_or_else(too_long)?;
        proof.ball = Some(ball);

        let outer = match (self.outer_bound(direction, &inner)?, direction) {
            (Some(outer), _) => {
                let bound = Bound { value: outer.clone(), exact: None };
                let in_floats = plan.is_in_range_of_floats(&drift);
                let goal = Goal::Exact {
                    bound,
                    depth: depth - plan.gap_bits(),
                    most_cells: MOST_CELLS,
                    in_floats,
                };
                let mut search = Search::new(&plan, &setting, goal)?;
                search.run(&mut Pace::new(Instant::now(), None), |_, _| true)?;
                search.wind_up(&mut proof);
                outer
            }
            (None, Direction::Upper) => {
                proof.cover = vec![Step::Crude; setting.views.typical.len()];
                crude::bound(&setting)
            }
            (None, Direction::Lower) => Big::zero(),
        };
        let (lower, upper) = direction.ordered(inner, outer);
        Ok((proof, self.stated(&lower, &upper)?))
    }

    /// The boxes are found again on the piece. Its drift only makes their discs larger.
    fn by_boxes(&self, found: &Proof) -> Result<(Proof, Bounds)> {
        let setting = |proof: &Proof| {
            let frame =
                Frame::new(self.system, self.domain.clone(), proof.precision, &proof.levels)?;
            Setting::new(Direction::Lower, frame, proof, Arithmetic::Floats)
        };
        let first = setting(found)?;
        let beginning = narrowed(found, &first, &drift(&first).scaled(1))?;
        let contents = &self.at_point.certificate().0;
        let tolerance = match &self.needs {
            Needs::Both(tolerance) => *tolerance,
            Needs::Below(claim) => claim.div(&contents.upper.enclose(64)).approximate() - 1.0,
            Needs::Above(claim) => contents.lower.enclose(64).div(claim).approximate() - 1.0,
        };
        if drift(&first).div(&first.window.from).approximate() > tolerance {
            return Err(too_long());
        }
        let options = Options::default().digits((-tolerance.log10() - 1e-9).ceil().max(1.0) as u32);
        let plan = Plan::new(self.at_point.system(), Direction::Lower, &Budget::default())?;
        let task = boxes::Task {
            system: self.system,
            plan: &plan,
            shapes: Shapes::Balls,
            options: &options,
            rival: None,
        };
        let mut pace = Pace::new(Instant::now(), None);
        pace.enough_work = Some(self.domain.budget.effort() + BOX_WORK);
        let ended = boxes::find_in_setting(&task, &setting(&beginning)?, beginning, &mut pace)?;
        let (bounds, proof) = ended.reached.written(&ended.beginning)?;
        let is_enough = ended.stopped.is_none() || !matches!(self.needs, Needs::Both(_));
        is_enough.then_some((proof, bounds)).ok_or_else(too_long)
    }

    fn by_sets<T>(
        &self,
        found: &Proof,
        set: &Set,
        check: impl Fn(Proof, Bounds) -> Result<T>,
    ) -> Result<T> {
        let frame = Frame::new(self.system, self.domain.clone(), found.precision, &found.levels)?;
        let setting = Setting::new(Direction::Lower, frame, found, Arithmetic::Floats)?;
        let drift = drift(&setting);
        let (old, s) = (set.diameter.enclose(64), &setting.frame.dimension);
        let value_at = |diameter: &Big| {
            let set = Set { diameter: Decimal::above(diameter, 10).ok()?, ..set.clone() };
            Some((one_set::prove(&setting, &set).ok()?.upper(), set))
        };
        let measured = match &self.needs {
            // The diameter is taken as large as the claim allows.
            Needs::Below(claim) => {
                let across = setting.geometry.radius.mul(&big(1e6)).upper();
                let mass = value_at(&across).map(|(value, _)| across.pow(s).upper().div(&value));
                let room = claim.sub(&self.at_point.certificate().0.upper.enclose(64)).abs();
                let allowed = claim.sub(&room.mul(&big(3.0 * NUDGE)));
                mass.and_then(|mass| value_at(&allowed.mul(&mass).pow(&Big::one().div(s)).lower()))
            }
            Needs::Both(_) | Needs::Above(_) => DRIFTS.into_iter().find_map(|drifts| {
                // The value is known before the diameter is proved, and that proof is the dear part.
                let diameter = old.add(&drift.mul(&big(drifts)));
                let likely =
                    self.at_point.certificate().0.upper.enclose(64).mul(&diameter.div(&old).pow(s));
                self.outer_bound(Direction::Lower, &likely.lower()).ok()?;
                value_at(&diameter)
            }),
        };
        let (upper, set) = measured.ok_or_else(too_long)?;
        let lower = self.outer_bound(Direction::Lower, &upper)?;
        let bounds = self.stated(lower.as_ref().unwrap_or(&Big::zero()), &upper)?;
        let mut failure = too_long();
        for drifts in [1.0, 2.0, 4.0].into_iter().take(if lower.is_some() { 3 } else { 1 }) {
            let mut proof = Proof {
                set: Some(set.clone()),
                ..narrowed(found, &setting, &drift.mul(&big(drifts)))?
            };
            proof.cases = proof.cases.filter(|_| lower.is_some());
            match check(proof, bounds.clone()) {
                Ok(checked) => return Ok(checked),
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }
}

/// The cases of a proof for H with every diameter shorter by `by`, so that their pairs stay far enough
/// apart. The sides move by half as much, and the amounts shrink as the masses may.
fn narrowed(proof: &Proof, setting: &Setting, by: &Big) -> Result<Proof> {
    const DIGITS: u32 = 12;
    let (frame, mut proof) = (&setting.frame, proof.clone());
    let shorter = |x: &Decimal, by: &Big| Decimal::below(&x.enclose(128).sub(by), DIGITS);
    proof.window.to = shorter(&proof.window.to, by)?;
    let start = proof.window.to.enclose(128).mul(&frame.least_ratio).mul(&big(0.99999));
    proof.window.from =
        Decimal::below(&start.min(&proof.window.from.enclose(128).sub(by)), DIGITS)?;
    if let Some(views) = &mut proof.views {
        views.reach = Decimal::above(&proof.window.to.enclose(128).mul(&big(1.000001)), DIGITS)?;
    }
    // A cylinder that matters has at most about this many letters.
    let coarsest = frame.pieces.iter().fold(Big::zero(), |most, piece| most.max(&piece.map.ratio));
    let letters = (log2(&by.div(&setting.geometry.radius)) - 6.0) / log2(&coarsest);
    let kept = frame
        .pieces
        .iter()
        .fold(Big::one(), |least, x| least.min(&x.mass.lower().div(&x.mass.upper())));
    for step in proof.cases.iter_mut().flatten() {
        match step {
            CaseStep::Diameter(d) => *d = shorter(d, by)?,
            CaseStep::Side { t, u } => {
                let squares = u.iter().map(|x| x.enclose(128).square());
                *t = shorter(
                    t,
                    &crate::arithmetic::linear::sum(squares)
                        .sqrt_of_nonnegative()
                        .mul(by)
                        .scaled(-1),
                )?;
            }
            CaseStep::Pairs(pairs) => {
                pairs.unit =
                    Decimal::below(&pairs.unit.enclose(128).mul(&kept.pow(&big(letters))), DIGITS)?;
            }
            CaseStep::Copy(_) | CaseStep::Alone | CaseStep::Like(_) => {}
        }
    }
    Ok(proof)
}
