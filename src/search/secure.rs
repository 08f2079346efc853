//! Securing some digits while an exact value is sought. That search may take minutes, and has
//! nothing to show until it ends.

use super::{Certified, Options, certify};
use crate::check::Proved;
use crate::error::{ErrorKind, Result};
use crate::system::System;
use crate::threads::{beside, on_threads};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::{sync::Arc, time::Duration};

/// Most exact values are found sooner than this, and then nothing is secured.
const PAUSE: Duration = Duration::from_secs(1);
/// The search for bounds gets one thread, these digits, this time, and one part in this many of
/// the memory.
const DIGITS: u32 = 8;
const TIME: Duration = Duration::from_secs(10);
const MEMORY_SHARE: usize = 4;

/// Bounds that were proved on the side, if there was time for any.
pub struct Secured(Option<Proved>);

/// Runs `exact`. If it lasts, bounds are sought beside it, and kept as the options ask.
pub fn during<T>(system: &System, options: &Options, exact: impl FnOnce() -> T) -> (T, Secured) {
    let is_over = Arc::new(AtomicBool::new(false));
    let modest = Options {
        digits: Some(options.wanted_digits().min(DIGITS)),
        time_limit: Some(TIME),
        memory_limit: options.memory_limit / MEMORY_SHARE,
        interrupt: Some(is_over.clone()),
        progress: None,
        ..options.clone()
    };
    std::thread::scope(|scope| {
        let (running, ended) = channel::<()>();
        let bounds = beside(scope, move || {
            (ended.recv_timeout(PAUSE) == Err(RecvTimeoutError::Timeout)).then_some(())?;
            let search = || {
                let proved = certify(system, &modest).ok()?.proved;
                modest.keep.iter().for_each(|keep| keep(proved.clone()));
                Some(proved)
            };
            on_threads(1, search).ok()?
        });
        let result = exact();
        is_over.store(true, Relaxed);
        drop(running);
        let ended = bounds.map(|thread| thread.join());
        (result, Secured(ended.and_then(|x| x.unwrap_or_else(|x| std::panic::resume_unwind(x)))))
    })
}

impl Secured {
    /// The result of a later search, with these bounds if it was stopped short of them.
    pub fn or(self, later: Result<Certified>) -> Result<Certified> {
        let width = |proved: &Proved| {
            proved.certificate().0.upper.value() - proved.certificate().0.lower.value()
        };
        match (self.0, later) {
            (Some(proved), Ok(later))
                if later.stopped.is_some() && width(&proved) < width(&later.proved) =>
            {
                Ok(Certified { proved, ..later })
            }
            (Some(proved), Err(error)) if error.kind() == ErrorKind::Limit => {
                let (stopped, cause) = (Some(error.to_string()), error.cause());
                Ok(Certified { stopped, cause, ..Certified::of(proved) })
            }
            (_, later) => later,
        }
    }
}
