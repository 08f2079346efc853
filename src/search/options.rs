//! What a search is asked for.

use crate::arithmetic::Big;
use crate::budget::{Allowance, Budget, GRACE};
use crate::certificate::Quantity;
use crate::check::Proved;
use std::sync::{Arc, atomic::AtomicBool};
use std::time::{Duration, Instant};

/// The digits of a search that is not asked for any.
pub const DEFAULT_DIGITS: u32 = 10;

/// Called after each round with the bounds so far, which are not yet proved, and a guess at the
/// seconds that are left.
pub type Progress = Arc<dyn Fn(&Big, &Big, Option<f64>) + Send + Sync>;

/// Called now and then during a long search, with the best bounds that have been checked.
pub type Keep = Arc<dyn Fn(Proved) + Send + Sync>;

/// What [`certify`](crate::certify) is to reach, and what it may use.
#[derive(Clone)]
pub struct Options {
    pub(crate) quantity: Quantity,
    pub(crate) digits: Option<u32>,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) memory_limit: usize,
    pub(crate) interrupt: Option<Arc<AtomicBool>>,
    pub(crate) progress: Option<Progress>,
    pub(crate) keep: Option<Keep>,
    /// Whether the contact rule and the margin rule may be used.
    pub(crate) contacts: bool,
    /// Whether Lemma "anchors" may be used.
    pub(crate) anchors: bool,
    /// Whether H may be bounded by boxes and by a ball.
    pub(crate) boxes: bool,
}

/// The packing measure to ten digits, with no time limit and 4 GiB of memory. A set whose pieces
/// touch gets as many of the ten as a fixed amount of work gives.
impl Default for Options {
    fn default() -> Self {
        Self {
            quantity: Quantity::Packing,
            digits: None,
            time_limit: None,
            memory_limit: 4 << 30,
            interrupt: None,
            progress: None,
            keep: None,
            contacts: true,
            anchors: true,
            boxes: true,
        }
    }
}

impl Options {
    /// Asks for this measure.
    pub fn quantity(self, quantity: Quantity) -> Self {
        Self { quantity, ..self }
    }

    /// Asks for (upper − lower) / lower ≤ 10^−`digits`.
    pub fn digits(self, digits: u32) -> Self {
        Self { digits: Some(digits), ..self }
    }

    /// Stops the search early enough for its check to end at about this time.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// These options, with what is left of a time limit that began at `start`.
    pub(crate) fn after(&self, start: Instant) -> Self {
        let time_limit = self.time_limit.map(|limit| limit.saturating_sub(start.elapsed()));
        Self { time_limit, ..self.clone() }
    }

    pub(crate) fn wanted_digits(&self) -> u32 {
        self.digits.unwrap_or(DEFAULT_DIGITS)
    }

    /// The limits on time for choosing the views and the symmetries. The checker takes about as
    /// long again to prove them, so they get less than half of it.
    pub(super) fn planning_clock(&self) -> Budget {
        Budget::new(Allowance { grace: GRACE, bytes: None, ..self.allowance(Some(0.45)) })
    }

    /// The limits of a search that has this share of the time, if it is to have a fixed one.
    pub(super) fn allowance(&self, time_share: Option<f64>) -> Allowance {
        let time = self.time_limit.zip(time_share).map(|(limit, share)| limit.mul_f64(share));
        Allowance {
            bytes: Some(self.memory_limit),
            deadline: time.and_then(|time| Instant::now().checked_add(time)),
            interrupt: self.interrupt.clone(),
            ..Allowance::default()
        }
    }
}
