//! The search, which chooses the views, the ball and the splits. Untrusted: whatever it finds goes
//! through the checker before anyone sees it.

pub mod balls;
mod boxes;
mod chords;
mod direction;
pub mod exact;
mod ground;
mod interim;
mod options;
mod outlet;
mod pace;
pub mod ranges;
pub mod secure;
mod sets;
#[cfg(test)]
mod tests;

pub use ground::views::fills_space;
pub use options::Options;

use crate::arithmetic::{Decimal, Domain};
use crate::budget::{Allowance, Budget};
use crate::certificate::{Contents, Proof, Quantity};
use crate::check::boxes::subject::Shapes;
use crate::check::{Direction, Proved, seal};
use crate::error::{Cause, Error, ErrorKind, Result, refuse};
use crate::limits;
use crate::sketch::Sketch;
use crate::system::System;
use balls::bounds::{self, Attempt, Found, HARDWARE_BITS};
use balls::demand::Refining;
use ground::plan::Plan;
use pace::Pace;
use std::time::Instant;

/// The share of the gap that the window uses.
const GAP_SHARE: f64 = 0.98;
/// The work after which a search that was not asked for digits is content, if the pieces touch.
const ENOUGH_WORK: u64 = 18_000_000;
/// Many-bit intervals are slow. With this many cylinders in them, and more digits to go than floats
/// can give, the search first secures what floats can give. Each time it grows more patient.
const PATIENCE: usize = 5000;
const MORE_PATIENCE: usize = 16;
/// The digits that floats give cheaply, and at most. A search that is pressed secures the most.
const FLOAT_DIGITS: (u32, u32) = (8, 12);

/// The result of [`certify`].
#[derive(Clone, Debug)]
pub struct Certified {
    pub(crate) proved: Proved,
    pub(crate) stopped: Option<String>,
    /// The limit that stopped it, if one did.
    pub(crate) cause: Option<Cause>,
    /// Whether the search was not asked for digits, and stopped after its fixed amount of work.
    pub(crate) is_content: bool,
    /// By about what factor one more digit would multiply the time.
    pub(crate) growth: Option<f64>,
    /// The cylinders that the search visited.
    pub(crate) visits: u64,
}

impl Certified {
    fn new(
        proved: Proved,
        (reason, is_content): (Option<Error>, bool),
        options: &Options,
        (pace, budget): (&Pace, &Budget),
    ) -> Self {
        let reason = reason.unwrap_or_else(|| Error::limit("the precision ran out"));
        let falls_short = !is_content && !is_within(&proved, options.wanted_digits());
        let cause = reason.cause().filter(|_| falls_short);
        let stopped = falls_short.then(|| reason.to_string());
        Self { proved, stopped, cause, is_content, growth: pace.growth(), visits: budget.visits() }
    }

    /// A result that no search for bounds has added to.
    fn of(proved: Proved) -> Self {
        let visits = proved.budget().visits();
        Self { proved, stopped: None, cause: None, is_content: false, growth: None, visits }
    }

    /// The bounds, and their certificate.
    pub fn proved(&self) -> &Proved {
        &self.proved
    }

    /// Why the bounds are wider than was asked, if they are. They are proved all the same.
    pub fn stopped(&self) -> Option<&str> {
        self.stopped.as_deref()
    }
}

/// Searches for bounds on a measure, and returns them once the checker has proved them.
///
/// ```
/// use packcert::{Options, Quantity, certify};
///
/// let made = certify(&"gasket:r=0.42".parse()?, &Options::default().digits(7))?;
/// assert!(made.stopped().is_none());
/// assert!(made.proved().lower().starts_with("3.629189"));
/// assert!(made.proved().upper().starts_with("3.629189"));
///
/// let options = Options::default().quantity(Quantity::Centred).digits(4);
/// assert!(certify(&"koch".parse()?, &options)?.proved().lower().starts_with("0.675"));
/// # Ok::<(), packcert::Error>(())
/// ```
pub fn certify(system: &System, options: &Options) -> std::result::Result<Certified, Error> {
    if !(1..=limits::DIGITS).contains(&options.wanted_digits()) {
        refuse!("the digits must be from 1 to the limit of {}", limits::DIGITS);
    }
    let start = Instant::now();
    if options.wanted_digits() <= options::DEFAULT_DIGITS {
        return by_splitting(system, options, start);
    }
    match secure::during(system, options, || exact::for_many_digits(system, options)) {
        (Some(proved), _) => Ok(Certified::of(proved)),
        (None, secured) => secured.or(by_splitting(system, options, start)),
    }
}

fn by_splitting(system: &System, options: &Options, start: Instant) -> Result<Certified> {
    let clock = options.after(start).planning_clock();
    let pace = |enough_work: Option<u64>| {
        let mut pace = Pace::new(start, options.time_limit);
        pace.setting = start.elapsed().as_secs_f64() / 2.0;
        pace.enough_work = enough_work.filter(|_| options.digits.is_none());
        pace
    };
    match options.quantity {
        Quantity::Packing | Quantity::Centred => {
            let plan = Plan::new(system, Direction::of(options.quantity), &clock)?;
            let (subject, pace) = ((system, &plan), pace(plan.touches.then_some(ENOUGH_WORK)));
            interim::keeping(subject, options, pace, |pace| certify_by(subject, options, pace))
        }
        Quantity::Spherical if system.space() > 1 => {
            let plan = Plan::new(system, Direction::Lower, &clock)?;
            let (subject, pace) = ((system, &plan), pace(Some(sets::ENOUGH_WORK)));
            interim::keeping(subject, options, pace, |pace| {
                certify_by_boxes(subject, options, pace)
            })
        }
        // On the line S is H.
        Quantity::Hausdorff | Quantity::Spherical => {
            let plan = Plan::for_sets(system, &clock)?;
            let (subject, pace) = ((system, &plan), pace(Some(sets::ENOUGH_WORK)));
            interim::keeping(subject, options, pace, |pace| certify_by_sets(subject, options, pace))
        }
    }
}

fn certify_by_sets(
    subject: (&System, &Plan),
    options: &Options,
    mut pace: Pace,
) -> Result<Certified> {
    let budget = Budget::new(Allowance { work: pace.enough_work, ..pace.allowance(options) });
    let sets::Found { bounds, proof, stopped, is_content } =
        sets::find(subject, &budget, options, &mut pace)?;
    let proved = seal(contents(subject.0, options.quantity, bounds, Some(proof)))
        .map_err(|e| e.with_kind(ErrorKind::Limit).at("the checker accepted no certificate"))?;
    Ok(Certified::new(proved, (stopped, is_content), options, (&pace, &budget)))
}

fn certify_by_boxes(
    (system, plan): (&System, &Plan),
    options: &Options,
    mut pace: Pace,
) -> Result<Certified> {
    let budget = Budget::new(Allowance { work: pace.enough_work, ..pace.allowance(options) });
    let task = boxes::Task { system, plan, shapes: Shapes::Balls, options, rival: None };
    let boxes::Ended { reached, beginning, stopped } = boxes::find(&task, &budget, &mut pace)?;
    let (bounds, proof) = reached.written(&beginning)?;
    let proved = seal(contents(system, options.quantity, bounds, Some(proof)))
        .map_err(|e| e.with_kind(ErrorKind::Limit).at("the checker accepted no certificate"))?;
    // With no digits asked for, whatever ends the search but a limit of the user's is enough.
    let is_limit = |x: &Error| x.cause().is_some_and(|cause| cause != Cause::WorkLimit);
    let is_content = options.digits.is_none() && stopped.as_ref().is_some_and(|x| !is_limit(x));
    Ok(Certified::new(proved, (stopped, is_content), options, (&pace, &budget)))
}

fn certify_by(
    (system, plan): (&System, &Plan),
    options: &Options,
    mut pace: Pace,
) -> Result<Certified> {
    let (budget, digits) = (Budget::new(pace.allowance(options)), options.wanted_digits());
    let mut number = 0;
    loop {
        let found = in_stages((system, plan), &budget, options, number, &mut pace)?;
        let is_last = number + 1 == HARDWARE_BITS.len();
        let is_content = pace.is_content(&budget) && found.stopped.is_some();
        let contents =
            contents(system, options.quantity, (found.lower, found.upper), Some(found.proof));
        // A rejection means that rounding ate the search's margins. More precision mends that.
        match seal(contents) {
            Ok(proved) if found.stopped.is_some() || is_last || is_within(&proved, digits) => {
                let end = (found.stopped, is_content);
                return Ok(Certified::new(proved, end, options, (&pace, &budget)));
            }
            Err(error) if is_last || error.kind() == ErrorKind::Limit => {
                let error = error.with_kind(ErrorKind::Limit);
                return Err(error.at("the checker accepted no certificate"));
            }
            _ => number += 1,
        }
        pace.restart();
    }
}

/// The best bounds that the limits allow. Where the digits are far off, fewer are secured first.
fn in_stages(
    subject: (&System, &Plan),
    budget: &Budget,
    options: &Options,
    number: usize,
    pace: &mut Pace,
) -> Result<Found> {
    let find = |digits, refining, patience, pace: &mut Pace| {
        let attempt = Attempt { digits, number, gap_share: GAP_SHARE, refining, patience };
        let domain = Domain { span: None, budget: budget.clone() };
        pace.restart();
        bounds::find(subject, domain, options, attempt, pace)
    };
    let (mut patience, mut refining, mut known) = (PATIENCE, Refining::UntilCrowded, None::<Found>);
    loop {
        let may_give_up = number == 0 && refining != Refining::OnDemand;
        let limit = may_give_up.then_some((patience, FLOAT_DIGITS.1.into()));
        let found = find(options.wanted_digits(), refining, limit, pace)?;
        let (gave_up, is_crowded) = (found.gave_up, found.is_crowded);
        let more = if pace.is_pressed() { FLOAT_DIGITS.1 } else { FLOAT_DIGITS.0 };
        let digits = (found.digits.max(0.0) as u32 + more).min(options.wanted_digits());
        let mut best = found.or_better(known);
        if is_crowded {
            refining = Refining::OnDemand;
        } else if !gave_up {
            return Ok(best);
        } else if best.digits < f64::from(digits) {
            best = find(digits, Refining::Evenly, None, pace)?.or_better(Some(best));
            if best.stopped.is_some() {
                return Ok(best);
            }
        }
        (patience, known) = (patience.saturating_mul(MORE_PATIENCE), Some(best));
    }
}

/// For a limit that stops a search before it has any bounds.
fn no_bound(error: Error) -> Error {
    if error.kind() == ErrorKind::Limit { error.at("no bound is proved") } else { error }
}

/// Whether floats cannot tell the pieces apart.
pub fn touches(system: &System) -> bool {
    Sketch::new(system, &Domain::default()).is_ok_and(|sketch| sketch.gap(0.5).is_err())
}

/// Whether (upper − lower) / lower ≤ 10^−digits.
pub fn is_within(proved: &Proved, digits: u32) -> bool {
    use rug::ops::Pow;
    let Contents { lower, upper, .. } = &proved.certificate().0;
    (upper.value() - lower.value()) * rug::Integer::from(10).pow(digits) <= lower.value()
}

/// Contents for `seal`, which fills in the format and the work.
pub fn contents(
    system: &System,
    quantity: Quantity,
    (lower, upper): (Decimal, Decimal),
    proof: Option<Proof>,
) -> Contents {
    let (system, quantity) = (system.description.clone(), quantity.name().into());
    Contents {
        format: 0,
        quantity,
        system,
        lower,
        upper,
        claim: None,
        work: 0,
        proof,
        range: None,
        family: None,
    }
}
