//! Checking what a search has reached while it goes on, so that a run that is killed leaves bounds.
//!
//! The search only hands over copies. They are finished and checked on another thread, with budgets
//! of their own, so the search takes the same steps as it would without them.

use super::ground::plan::Plan;
use super::outlet::{Interim, Outlet, Reached};
use super::pace::Pace;
use super::{Options, contents};
use crate::certificate::Quantity;
use crate::check::{Proved, seal};
use crate::error::Result;
use crate::system::System;
use crate::threads::{beside, on_threads};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

/// Nothing is checked before this many seconds, or sooner than this after the last check.
const PAUSE: f64 = 2.0;
/// The checks take at most this share of the time that the run has lasted, themselves included.
const SHARE: f64 = 0.18;
const TICK: Duration = Duration::from_millis(100);

fn prove(reached: Reached, (system, plan): (&System, &Plan), quantity: Quantity) -> Result<Proved> {
    let (bounds, proof) = reached(system, plan)?;
    seal(contents(system, quantity, bounds, Some(proof)))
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
        on_threads(threads, || prove(reached, subject, options.quantity).map(&**keep).ok()).ok()?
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
            let proved = prove(last.reached, (&system, &plan), quantity).unwrap();
            let (early, late) = (&proved.certificate().0, &made.proved.certificate().0);
            assert!(early.lower.value() <= late.upper.value(), "{name}");
            assert!(late.lower.value() <= early.upper.value(), "{name}");
        }
    }
}
