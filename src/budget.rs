//! The work, memory and time that a computation may use.

use crate::error::{Cause, Error, Result};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, PoisonError, RwLock};
use std::time::Instant;

/// This many visits to a cylinder in a frontier of floats count as one in intervals.
const FLOAT_DISCOUNT: u64 = 64;
/// One frontier can take only this part of the work, so that work bounds memory too.
const FRONTIER_SHARE: u64 = 32;
/// The work that a search may do however soon it is stopped: about a tenth of a second.
pub const GRACE: u64 = 2_000_000;
/// The memory by which a phase with grace may pass the limit.
const SPARE_BYTES: usize = 32 << 20;

/// The limits of a budget. Each is off when it is `None`.
#[derive(Clone, Debug, Default)]
pub struct Allowance {
    pub work: Option<u64>,
    /// Units for roots and functions. They are no part of the work that a certificate declares.
    pub surcharge: Option<u64>,
    pub bytes: Option<usize>,
    pub deadline: Option<Instant>,
    pub interrupt: Option<Arc<AtomicBool>>,
    /// Work that neither the deadline nor the interrupt can stop.
    pub grace: u64,
}

#[derive(Debug, Default)]
struct Account {
    allowance: Allowance,
    work: AtomicU64,
    surcharge: AtomicU64,
    /// Work on frontiers of floats, as it would count in plain intervals.
    float_work: AtomicU64,
    /// A deadline that may move.
    stop: RwLock<Option<Instant>>,
    /// A second limit on the work, which may move too. There is none while it is 0.
    cap: AtomicU64,
    largest_frontier: AtomicU64,
    visits: AtomicU64,
    bytes: AtomicUsize,
    /// Until the effort reaches this, the limits are eased. See [`Budget::with_grace`].
    eased_until: AtomicU64,
}

/// A shared account of resources. It can only stop a computation, never change its result.
#[derive(Clone, Debug, Default)]
pub struct Budget(Arc<Account>);

/// Memory counted against a budget until this is dropped.
#[derive(Debug)]
#[must_use = "other threads see the memory only while its lease is held"]
pub struct Lease {
    budget: Budget,
    bytes: usize,
}

impl Lease {
    /// Reserves `bytes` in the place of what it held, for a list that grows and shrinks.
    pub fn resize(&mut self, bytes: usize) -> Result<()> {
        self.budget.0.bytes.fetch_sub(std::mem::take(&mut self.bytes), Relaxed);
        *self = self.budget.lease(bytes)?;
        Ok(())
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.budget.0.bytes.fetch_sub(self.bytes, Relaxed);
    }
}

/// The units of work in some forty MPFR interval operations. With hardware intervals it is 1.
pub fn weight(precision: u32) -> u64 {
    let limbs = u64::from(precision / 64);
    16 + limbs * limbs.isqrt() / 2
}

impl Budget {
    pub fn new(allowance: Allowance) -> Self {
        Self(Arc::new(Account { allowance, ..Account::default() }))
    }

    /// A fresh account with the same limits, but for this one on work.
    pub fn with_work(&self, work: u64) -> Self {
        Self::new(Allowance { work: Some(work), ..self.0.allowance.clone() })
    }

    /// Pays for work before it is done.
    pub fn spend(&self, units: u64) -> Result<()> {
        let Account { allowance, work, .. } = &*self.0;
        let _ = work.fetch_update(Relaxed, Relaxed, |work| Some(work.saturating_add(units)));
        #[cfg(test)]
        meter::record(units);
        if self.is_eased() {
            Ok(())
        } else if self.is_overdrawn() || self.is_overcharged() {
            Err(Error::limit("the work limit was reached").with_cause(Cause::WorkLimit))
        } else if work.load(Relaxed) < allowance.grace {
            Ok(())
        } else if allowance.interrupt.as_ref().is_some_and(|flag| flag.load(Relaxed)) {
            Err(Error::limit("it was interrupted").with_cause(Cause::Interrupt))
        } else if self.deadline().is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Error::time_limit())
        } else {
            Ok(())
        }
    }

    /// Pays for what a root or a function costs beyond an addition. No clock refuses it.
    pub fn surcharge(&self, units: u64) -> Result<()> {
        self.0.surcharge.fetch_add(units, Relaxed);
        if self.is_overcharged() { self.spend(0) } else { Ok(()) }
    }

    pub fn is_overcharged(&self) -> bool {
        self.0.allowance.surcharge.is_some_and(|most| self.0.surcharge.load(Relaxed) > most)
    }

    fn deadline(&self) -> Option<Instant> {
        let stop = *self.0.stop.read().unwrap_or_else(PoisonError::into_inner);
        self.0.allowance.deadline.into_iter().chain(stop).min()
    }

    /// Sets a second deadline, in the place of the one set before.
    pub fn stop_at(&self, deadline: Option<Instant>) {
        *self.0.stop.write().unwrap_or_else(PoisonError::into_inner) = deadline;
    }

    /// Sets a second limit on the work, in the place of the one set before.
    pub fn stop_after(&self, work: Option<u64>) {
        self.0.cap.store(work.unwrap_or(0), Relaxed);
    }

    /// Pays for making one frontier of floats of `count` cylinders.
    pub fn spend_on_floats(&self, count: usize, weight: u64) -> Result<()> {
        let units = (count as u64).saturating_mul(weight).min(u64::MAX >> 16);
        self.0.largest_frontier.fetch_max(units, Relaxed);
        self.pay_floats(units)
    }

    /// Pays for visits to `count` cylinders of a frontier of floats.
    pub fn visit_floats(&self, count: usize, weight: u64) -> Result<()> {
        self.0.visits.fetch_add(count as u64, Relaxed);
        self.pay_floats(count as u64 * weight)
    }

    fn pay_floats(&self, units: u64) -> Result<()> {
        #[cfg(test)]
        meter::record(units / FLOAT_DISCOUNT);
        self.0.float_work.fetch_add(units, Relaxed);
        self.spend(1)
    }

    pub fn has_float_work(&self) -> bool {
        self.0.float_work.load(Relaxed) > 0
    }

    /// Pays for making one frontier.
    pub fn spend_on_frontier(&self, units: u64) -> Result<()> {
        self.0.largest_frontier.fetch_max(units, Relaxed);
        self.spend(units)
    }

    /// Counts a frontier that grows by parts, each paid for already, as one of `units`.
    pub fn hold_frontier(&self, units: u64) -> Result<()> {
        self.0.largest_frontier.fetch_max(units, Relaxed);
        self.spend(0)
    }

    /// Pays for visits to `count` cylinders.
    pub fn visit(&self, count: usize, weight: u64) -> Result<()> {
        self.0.visits.fetch_add(count as u64, Relaxed);
        self.spend((count as u64).saturating_mul(weight))
    }

    /// Reserves memory before it is allocated.
    pub fn lease(&self, bytes: usize) -> Result<Lease> {
        let bytes = bytes.min(usize::MAX >> 16);
        let held = self.0.bytes.fetch_add(bytes, Relaxed) + bytes;
        let lease = Lease { budget: self.clone(), bytes };
        match self.0.allowance.bytes {
            Some(most) if held > most && !(self.is_eased() && held - most <= SPARE_BYTES) => {
                Err(Error::limit("the memory limit was reached").with_cause(Cause::MemoryLimit))
            }
            _ => Ok(lease),
        }
    }

    /// Runs a phase without which a search has no result, such as its first bounds or its winding
    /// up. The limits are eased for as much work again as has been done, and a little more. Nothing
    /// lifts them for good, so no phase can run on unstopped.
    pub fn with_grace<T>(&self, phase: impl FnOnce() -> T) -> T {
        self.0.eased_until.store(self.effort().saturating_mul(2).saturating_add(GRACE), Relaxed);
        let result = phase();
        self.0.eased_until.store(0, Relaxed);
        result
    }

    fn is_eased(&self) -> bool {
        let until = self.0.eased_until.load(Relaxed);
        until > 0 && self.effort() < until
    }

    pub fn is_overdrawn(&self) -> bool {
        let cap = Some(self.0.cap.load(Relaxed)).filter(|&cap| cap > 0);
        self.0.allowance.work.into_iter().chain(cap).any(|most| self.work() > most)
    }

    /// The work so far, as a measure of the time taken.
    pub fn effort(&self) -> u64 {
        self.0.work.load(Relaxed).saturating_add(self.0.float_work.load(Relaxed) / FLOAT_DISCOUNT)
    }

    /// The work so far, as the limit counts it.
    pub fn work(&self) -> u64 {
        self.effort().max(self.0.largest_frontier.load(Relaxed).saturating_mul(FRONTIER_SHARE))
    }

    /// About what the same steps would count as, all in intervals.
    pub fn interval_work(&self) -> u64 {
        self.work().max(self.0.work.load(Relaxed).saturating_add(self.0.float_work.load(Relaxed)))
    }

    pub fn visits(&self) -> u64 {
        self.0.visits.load(Relaxed)
    }
}

/// For tests: the work that one thread pays for from all budgets, with or without a clock.
#[cfg(test)]
pub mod meter {
    use std::cell::RefCell;
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

    #[derive(Default)]
    pub struct Meter {
        pub total: u64,
        /// The most work between two looks at the limits.
        pub largest: u64,
        /// A flag that is set once the total reaches a count.
        pub alarm: Option<(u64, Arc<AtomicBool>)>,
    }

    thread_local!(pub static METER: RefCell<Meter> = RefCell::default());

    pub fn record(units: u64) {
        METER.with_borrow_mut(|meter| {
            (meter.total, meter.largest) =
                (meter.total.saturating_add(units), meter.largest.max(units));
            if let Some((_, flag)) = meter.alarm.as_ref().filter(|(at, _)| meter.total >= *at) {
                flag.store(true, Relaxed);
            }
        });
    }
}
