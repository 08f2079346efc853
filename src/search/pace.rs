//! When a search has to stop, and how long it would still take.

use super::Options;
use super::outlet::{Interim, Outlet, Reached};
use crate::budget::{Allowance, Budget};
use crate::error::{Error, Result};
use std::time::{Duration, Instant};

/// The search stops when it and its check would take this share of the time limit.
const FULL: f64 = 0.95;
/// A batch is given up if its check would take the command past this share.
const OVERFULL: f64 = 1.05;
/// Past this share, there is no time to waste on a search that may have to start again.
const PRESSED: f64 = 0.1;
/// The growth of the cost is judged over at least this many digits.
const TREND_DIGITS: f64 = 0.7;

/// The clock of one call of `certify`, and a forecast of its check.
#[derive(Clone)]
pub struct Pace {
    pub start: Instant,
    limit: Option<Duration>,
    /// Where copies of what has been reached go, if they are wanted.
    pub outlet: Option<Outlet>,
    /// The work after which the search is content, if it was not asked for any digits.
    pub enough_work: Option<u64>,
    /// Seconds to check the setting; the cover so far; and to settle and check the ball.
    pub setting: f64,
    pub cover: f64,
    pub ball: f64,
    /// Seconds to check the result of an earlier search, should this one not beat it.
    earlier: f64,
    /// After each round: the digits reached, the work, and the seconds since the start.
    history: Vec<(f64, f64, f64)>,
}

impl Pace {
    pub fn new(start: Instant, limit: Option<Duration>) -> Self {
        let (setting, cover, ball, earlier) = (0.0, 0.0, 0.0, 0.0);
        let (outlet, enough_work, history) = (None, None, Vec::new());
        Self { start, limit, outlet, enough_work, setting, cover, ball, earlier, history }
    }

    /// The limits of the whole search. [`Self::allow`] stops most phases sooner.
    pub fn allowance(&self, options: &Options) -> Allowance {
        let deadline = self.limit.and_then(|limit| self.start.checked_add(limit));
        Allowance { deadline, ..options.allowance(None) }
    }

    /// Hands over a copy of what has been reached, if one is wanted.
    pub fn offer(&mut self, digits: f64, copy: impl FnOnce() -> Result<Reached>) {
        // The setting is built once to measure the ball, and once more by the checker.
        let (now, seconds) = (self.elapsed(), 2.0 * self.setting + self.cover + self.ball);
        let digits = digits.max(f64::MIN);
        if let Some(outlet) = &mut self.outlet {
            outlet.offer(now, || Ok(Interim { reached: copy()?, digits, seconds }));
        }
    }

    /// Begins another search, while the result of the last one waits for its check.
    pub fn restart(&mut self) {
        self.earlier = self.earlier.max(self.cover + self.ball);
        (self.cover, self.ball) = (0.0, 0.0);
        self.history.clear();
    }

    /// Seconds since the start.
    pub fn elapsed(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    /// Seconds that the whole command would take if the search stopped now.
    pub fn total(&self) -> f64 {
        self.elapsed() + self.setting + self.earlier.max(self.cover + self.ball)
    }

    /// The seconds that a search may still take, if there is a limit.
    pub fn seconds_left(&self) -> Option<f64> {
        self.limit.map(|limit| (FULL * limit.as_secs_f64() - self.total()).max(0.0))
    }

    pub fn is_pressed(&self) -> bool {
        self.limit.is_some_and(|limit| self.total() > PRESSED * limit.as_secs_f64())
    }

    pub fn is_content(&self, budget: &Budget) -> bool {
        self.enough_work.is_some_and(|enough| budget.effort() > enough)
    }

    /// Allows one more batch of work, and tells the budget when to cut it short.
    pub fn allow(&self, budget: &Budget) -> Result<()> {
        if self.is_content(budget) {
            return Err(Error::limit("the fixed amount of work was done"));
        }
        let Some(limit) = self.limit.map(|limit| limit.as_secs_f64()) else { return Ok(()) };
        if self.total() >= FULL * limit {
            return Err(Error::time_limit());
        }
        let left = Duration::try_from_secs_f64((FULL * limit - self.total()).max(0.0));
        budget.stop_at(left.ok().and_then(|left| Instant::now().checked_add(left)));
        Ok(())
    }

    /// Takes on a batch whose check needs these many seconds, if there is time for that.
    pub fn accept(&mut self, seconds: f64) -> Result<()> {
        if self.limit.is_some_and(|limit| self.total() + seconds > OVERFULL * limit.as_secs_f64()) {
            return Err(Error::time_limit());
        }
        self.cover += seconds;
        Ok(())
    }

    pub fn record(&mut self, digits: f64, budget: &Budget) {
        self.history.push((digits, budget.effort() as f64, self.total()));
    }

    /// By what factor a digit has multiplied the work of late.
    pub fn growth(&self) -> Option<f64> {
        let (last, earlier) = self.history.split_last()?;
        let from = earlier.iter().rev().find(|x| last.0 - x.0 >= TREND_DIGITS);
        let from = from.or(earlier.iter().rev().nth(1))?;
        Some((last.1 / from.1).powf(1.0 / (last.0 - from.0))).filter(|x| x.is_finite() && *x >= 1.0)
    }

    /// About how many more seconds it takes to reach these many digits, and to check them.
    pub fn time_left(&self, digits: u32) -> Option<f64> {
        let &(reached, _, total) = self.history.last()?;
        let whole = total * self.growth()?.powf((f64::from(digits) - reached).max(0.0));
        let whole = self.limit.map_or(whole, |limit| whole.min(limit.as_secs_f64()));
        Some(whole.max(self.total()) - self.elapsed())
    }
}
