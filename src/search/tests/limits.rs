//! Every phase of every search stops when it is told to, by counts of work and not by a clock.

use super::*;
use crate::budget::GRACE;
use crate::budget::meter::{METER, Meter};
use crate::threads::on_threads;
use std::sync::Arc;

/// A stopped search may wind up for as much work as it has done, twice over, and is then checked.
const AFTER_A_STOP: (u64, u64) = (4, 2 * GRACE);
/// The most work that is paid for at once, and so done between two looks at the clock.
const BETWEEN_LOOKS: u64 = GRACE / 2;

fn input(name: &str) -> System {
    let path = format!("{}/tests/inputs/{name}.toml", env!("CARGO_MANIFEST_DIR"));
    if std::path::Path::new(&path).exists() { path.parse().unwrap() } else { samples::system(name) }
}

/// Interrupts a search at several counts of work, so that each phase meets the flag. The meter also
/// sees budgets that have no clock, so a phase that escapes the limits is counted too.
fn assert_stops(name: &str, quantity: Quantity, search: impl Fn(&System, &Options) + Sync) {
    let system = input(name);
    for at in [0, GRACE / 16, GRACE / 2] {
        let flag = Arc::default();
        let options = Options::default().quantity(quantity).digits(10).interrupt(Arc::clone(&flag));
        let metered = || {
            METER.set(Meter { alarm: Some((at, flag)), ..Meter::default() });
            search(&system, &options);
            METER.take()
        };
        let Meter { total, largest, .. } = on_threads(1, metered).unwrap();
        let about =
            format!("{quantity:?} of {name}, stopped at {at}: {total} in all, {largest} at once");
        assert!(
            total <= AFTER_A_STOP.0 * at + AFTER_A_STOP.1 && largest <= BETWEEN_LOOKS,
            "{about}"
        );
    }
}

#[test]
fn searches_for_bounds_stop_in_every_phase() {
    let slow = [("slow-turn", Quantity::Hausdorff), ("slow-line", Quantity::Centred)];
    for (name, quantity) in slow.into_iter().chain(Quantity::ALL.map(|x| ("sierpinski", x))) {
        assert_stops(name, quantity, |system, options| match certify(system, options) {
            Ok(made) => assert!(made.stopped.is_some(), "{name}"),
            Err(error) => assert_eq!(error.cause(), Some(Cause::Interrupt), "{name}: {error}"),
        });
    }
}

#[test]
fn searches_for_exact_values_stop_in_every_phase() {
    for name in ["slow-line", "digits:base=11,set=0 1 2 3 4 5 6 7 9 10"] {
        for quantity in Quantity::ALL {
            assert_stops(name, quantity, |system, options| drop(exact::prove(system, options)));
        }
    }
}

#[test]
fn searches_over_a_range_stop_in_every_phase() {
    let source = crate::Source::read("gasket").unwrap();
    for quantity in Quantity::ALL {
        assert_stops("gasket:r=1/4", quantity, |_, options| {
            drop(source.prove_for(&[("r", "0..0.33")], None, options));
        });
        assert_stops("gasket:r=1/4", quantity, |_, options| {
            drop(source.certify_for(&[("r", "0.35..0.45")], None, &options.clone().digits(2)));
        });
    }
}

#[test]
fn cylinders_that_wait_for_the_end_of_a_long_refinement_count_as_memory() {
    let (system, most) = (input("slow-turn"), 1 << 20);
    let budget = Budget::new(Allowance { bytes: Some(most), ..Allowance::default() });
    let plan = Plan::new(&system, Direction::Lower, &Budget::default()).unwrap();
    let domain = Domain { span: None, budget: budget.clone() };
    let (setting, _) = plan.setting(&system, domain, plan.precision(2), 1.0).unwrap();
    let error = balls::ball::Candidate::trivial(&plan, &setting).err().unwrap();
    assert_eq!(error.cause(), Some(Cause::MemoryLimit));
    assert!(budget.visits() < most as u64, "{} visits", budget.visits());
}

#[test]
fn grace_ends_and_never_lifts_the_memory_limit() {
    let budget = Budget::new(Allowance { work: Some(1), bytes: Some(1), ..Allowance::default() });
    budget.with_grace(|| {
        assert!(budget.spend(GRACE / 2).is_ok() && budget.lease(1 << 20).is_ok());
        assert!(budget.lease(1 << 30).is_err() && budget.spend(GRACE).is_err());
    });
    assert!(budget.lease(1 << 20).is_err());
}
