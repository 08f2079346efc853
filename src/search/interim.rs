//! Checking what a search has reached while it goes on, so that a run that is killed leaves bounds.
//!
//! The search only hands over copies. They are finished and checked on another thread, with budgets
//! of their own, so the search takes the same steps as it would without them.

use super::balls::bounds::Unsettled;
use super::ground::plan::Plan;
use super::pace::Pace;
use super::{Options, contents};
use crate::arithmetic::Decimal;
use crate::certificate::{Proof, Quantity};
use crate::check::{Proved, seal};
use crate::error::Result;
use crate::system::System;
use crate::threads::{beside, on_threads};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

/// Nothing is checked before this many seconds, or sooner than this after the last check.
const PAUSE: f64 = 2.0;
/// The checks take at most this share of the time that the run has lasted, themselves included.
const SHARE: f64 = 0.18;
/// A copy is made only when the run has lasted this many times as long as at the last one.
const SPACING: f64 = 1.2;
const TICK: Duration = Duration::from_millis(100);

/// What a search has reached. None of it is proved yet.
pub enum Reached {
    /// For P or C, where the ball has still to be measured.
    Balls(Box<Unsettled>),
    /// For H.
    Sets((Decimal, Decimal), Box<Proof>),
}

pub struct Interim {
    pub reached: Reached,
    /// To about how many digits the bounds agree.
    digits: f64,
    /// About how long it takes to finish and check.
    seconds: f64,
}

/// The search's end of the line to the thread that checks.
#[derive(Clone)]
pub struct Outlet {
    sender: Sender<Interim>,
    /// When the last copy was made, in seconds.
    last: f64,
}

impl Outlet {
    pub fn new() -> (Self, Receiver<Interim>) {
        let (sender, receiver) = channel();
        (Self { sender, last: 0.0 }, receiver)
    }
}

impl Pace {
    /// Hands over a copy of what has been reached, if one is wanted.
    pub fn offer(&mut self, digits: f64, copy: impl FnOnce() -> Result<Reached>) {
        // The setting is built once to measure the ball, and once more by the checker.
        let (now, seconds) = (self.elapsed(), 2.0 * self.setting + self.cover + self.ball);
        let Some(outlet) = self.outlet.as_mut().filter(|x| now >= SPACING * x.last) else { return };
        outlet.last = now;
        if let Ok(reached) = copy() {
            let _ = outlet.sender.send(Interim { reached, digits: digits.max(f64::MIN), seconds });
        }
    }
}

impl Reached {
    pub fn sets((bounds, proof): ((Decimal, Decimal), Proof)) -> Self {
        Self::Sets(bounds, proof.into())
    }

    pub fn prove(self, (system, plan): (&System, &Plan), quantity: Quantity) -> Result<Proved> {
        let (bounds, proof) = match self {
            Self::Balls(unsettled) => unsettled.settle_apart(system, plan)?,
            Self::Sets(bounds, proof) => (bounds, *proof),
        };
        seal(contents(system, quantity, bounds, Some(proof)))
    }
}

/// Runs `search`. If the options ask for it, bounds that it reaches on the way are checked and kept.
pub fn keeping<T>(
    subject: (&System, &Plan),
    options: &Options,
    mut pace: Pace,
    search: impl FnOnce(Pace) -> T,
) -> T {
    let Some(keep) = &options.keep else { return search(pace) };
    let (outlet, offers) = Outlet::new();
    let (start, threads) = (pace.start, rayon::current_num_threads());
    pace.outlet = Some(outlet);
    // The search's own threads may all be busy for minutes, so a check gets others.
    let check = move |reached: Reached| {
        on_threads(threads, || reached.prove(subject, options.quantity).map(&**keep).ok()).ok()?
    };
    std::thread::scope(|scope| {
        // Without a thread the run only goes without its copies. The line closes with the pace.
        beside(scope, move || watch(&offers, (start, options.time_limit), check));
        search(pace)
    })
}

/// Until the search ends, checks the best offer that the time allows. `check` may fail, since
/// rounding can eat a margin, and then the next best is tried.
fn watch(
    offers: &Receiver<Interim>,
    (start, limit): (Instant, Option<Duration>),
    check: impl Fn(Reached) -> Option<()>,
) {
    let now = || start.elapsed().as_secs_f64();
    let (mut waiting, mut kept) = (Vec::<Interim>::new(), f64::NEG_INFINITY);
    let (mut spent, mut due) = (0.0, PAUSE);
    loop {
        match offers.recv_timeout(TICK) {
            Ok(offer) => {
                waiting.push(offer);
                continue;
            }
            Err(RecvTimeoutError::Disconnected) => return,
            Err(RecvTimeoutError::Timeout) => waiting.retain(|offer| offer.digits > kept),
        }
        let began = now();
        let left = limit.map_or(f64::INFINITY, |limit| limit.as_secs_f64() - began);
        if let Some(best) =
            choose(&waiting, left.min(SHARE * began - spent)).filter(|_| began >= due)
        {
            let Interim { reached, digits, .. } = waiting.remove(best);
            if check(reached).is_some() {
                (kept, due) = (digits, now() + PAUSE);
            }
            spent += now() - began;
        }
    }
}

/// The offer with the most digits among those that can be checked in these many seconds.
fn choose(offers: &[Interim], seconds: f64) -> Option<usize> {
    let affordable = (0..offers.len()).filter(|&k| offers[k].seconds <= seconds);
    affordable.max_by(|&a, &b| offers[a].digits.total_cmp(&offers[b].digits))
}

#[cfg(test)]
mod tests {
    use super::super::{certify, certify_by, certify_by_sets};
    use super::*;
    use crate::budget::Budget;
    use crate::check::Direction;

    #[test]
    fn copies_are_provable_and_change_nothing() {
        for (name, quantity, digits) in [
            ("gasket:r=0.42", Quantity::Packing, 6),
            ("koch", Quantity::Centred, 2),
            ("cantor:r=1/3", Quantity::Hausdorff, 3),
        ] {
            let system: System = name.parse().unwrap();
            let options = Options::default().quantity(quantity).digits(digits);
            let ((outlet, offers), mut pace) = (Outlet::new(), Pace::new(Instant::now(), None));
            pace.outlet = Some(outlet);
            let (plan, made);
            if quantity == Quantity::Hausdorff {
                plan = Plan::for_sets(&system, &Budget::default()).unwrap();
                made = certify_by_sets((&system, &plan), &options, pace).unwrap();
            } else {
                plan = Plan::new(&system, Direction::of(quantity), &Budget::default()).unwrap();
                made = certify_by((&system, &plan), &options, pace).unwrap();
            }
            let alone = certify(&system, &options).unwrap();
            assert_eq!(made.proved.certificate().to_json(), alone.proved.certificate().to_json());

            let last = offers.into_iter().last().unwrap();
            let proved = last.reached.prove((&system, &plan), quantity).unwrap();
            let (early, late) = (&proved.certificate().0, &made.proved.certificate().0);
            assert!(early.lower.value() <= late.upper.value(), "{name}");
            assert!(late.lower.value() <= early.upper.value(), "{name}");
        }
    }
}
