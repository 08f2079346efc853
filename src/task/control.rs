//! Watching a search, and stopping it.

use crate::arithmetic::{Big, Field};
use crate::report::{duration, nearest};
use crate::search::Options;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// How far a search has come. None of it is proved yet. It displays as one line.
#[derive(Clone, Debug)]
pub struct Progress {
    lower: Big,
    upper: Big,
    seconds_left: Option<f64>,
}

impl Progress {
    /// About how many digits the bounds share so far.
    pub fn digits(&self) -> f64 {
        let width = self.upper.sub(&self.lower).div(&self.lower);
        (-crate::sketch::log2(&width) * std::f64::consts::LOG10_2).max(0.0)
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (lower, upper) = (nearest(&self.lower, 12), nearest(&self.upper, 12));
        write!(f, "searching: {lower} to {upper}, {:.1} digits", self.digits())?;
        match self.seconds_left {
            Some(left) if left >= 2.0 => write!(f, ", about {} left", duration(left)),
            _ => Ok(()),
        }
    }
}

impl Options {
    /// Stops the search at about this many bytes, with what has been reached.
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// Stops the search once the flag is set. What has been reached is still checked and returned.
    pub fn interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// Calls `show` after each round of a search for bounds, on one of the search's threads.
    ///
    /// ```
    /// use packcert::{Options, certify};
    /// use std::sync::{Arc, atomic::AtomicBool, atomic::Ordering};
    ///
    /// let stop = Arc::new(AtomicBool::new(false));
    /// let options = Options::default().digits(40).interrupt(stop.clone());
    /// let options = options.progress(move |at| stop.store(at.digits() > 3.0, Ordering::Relaxed));
    /// assert!(certify(&"gasket:r=0.42".parse()?, &options)?.stopped().is_some());
    /// # Ok::<(), packcert::Error>(())
    /// ```
    pub fn progress(self, show: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        let call = move |lower: &Big, upper: &Big, seconds_left| {
            show(&Progress { lower: lower.clone(), upper: upper.clone(), seconds_left });
        };
        Self { progress: Some(Arc::new(call)), ..self }
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.as_ref().is_some_and(|flag| flag.load(Relaxed))
    }
}
