//! Standard output, standard error, the progress line and Ctrl-C.

use super::arguments::Limits;
use crate::arithmetic::{Big, Field};
use crate::error::{Error, Result};
use crate::report::nearest;
use crate::search::{Options, Progress};
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

const CLEAR_LINE: &str = "\r\x1b[K";

pub struct Terminal {
    pub json: bool,
    /// Whether standard output may be styled.
    pub bold: bool,
    /// Whether standard error can show a line that changes.
    live: bool,
}

impl Terminal {
    pub fn new(json: bool) -> Self {
        let capable = std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        let plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        Self {
            json,
            bold: capable && !plain && io::stdout().is_terminal(),
            live: capable && io::stderr().is_terminal(),
        }
    }

    /// Writes a result. A closed pipe is no error, and the exit code still tells the outcome.
    pub fn print(&self, text: &str) -> Result<()> {
        self.status("");
        let mut out = io::stdout().lock();
        match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::input(format!("standard output cannot be written: {error}")))
            }
            _ => Ok(()),
        }
    }

    /// Writes the result in whichever form was asked for.
    pub fn report(
        &self,
        json: impl FnOnce() -> serde_json::Value,
        text: impl FnOnce() -> String,
    ) -> Result<()> {
        self.print(&if self.json { format!("{:#}\n", json()) } else { text() })
    }

    /// Writes a line to standard error.
    pub fn note(&self, text: &str) {
        self.status("");
        let _ = writeln!(io::stderr(), "{text}");
    }

    /// Replaces the progress line.
    pub fn status(&self, text: &str) {
        if self.live {
            let _ = write!(io::stderr(), "{CLEAR_LINE}{text}");
        }
    }

    fn progress(&self) -> Option<Progress> {
        let shown: Mutex<Option<Instant>> = Mutex::new(None);
        let show = move |lower: &Big, upper: &Big| {
            let Ok(mut shown) = shown.lock() else { return };
            if shown.is_none_or(|last| last.elapsed() > Duration::from_millis(80)) {
                *shown = Some(Instant::now());
                let digits =
                    -crate::sketch::log2(&upper.sub(lower).div(lower)) * std::f64::consts::LOG10_2;
                let (lower, upper) = (nearest(lower, 15), nearest(upper, 15));
                let _ = write!(
                    io::stderr(),
                    "{CLEAR_LINE}searching: {lower} to {upper}, {:.1} digits",
                    digits.max(0.0)
                );
            }
        };
        self.live.then(|| Arc::new(show) as Progress)
    }

    /// Options for a search that shows its progress and winds up on Ctrl-C.
    pub fn options(&self, digits: u32, limits: &Limits) -> Options {
        Options {
            digits,
            time_limit: limits.time_limit,
            memory_limit: (limits.memory_limit as usize).saturating_mul(1 << 20),
            interrupt: Some(interrupt()),
            progress: self.progress(),
            contacts: true,
        }
    }
}

/// A flag that the first Ctrl-C or SIGTERM sets. One that comes over a second later ends the
/// process; wrappers such as `timeout` deliver a single signal twice.
fn interrupt() -> Arc<AtomicBool> {
    static FLAG: OnceLock<Arc<AtomicBool>> = OnceLock::new();
    let install = || {
        let flag = Arc::new(AtomicBool::new(false));
        let (raised, mut first) = (flag.clone(), None::<Instant>);
        // Without a handler Ctrl-C simply ends the process, and files are still written whole.
        let _ = ctrlc::set_handler(move || match first {
            Some(first) if first.elapsed() > Duration::from_secs(1) => std::process::exit(130),
            Some(_) => {}
            None => {
                first = Some(Instant::now());
                raised.store(true, Relaxed);
                let _ = writeln!(
                    io::stderr(),
                    "\nstopping: checking what has been reached (Ctrl-C again abandons it)"
                );
            }
        });
        flag
    };
    FLAG.get_or_init(install).clone()
}
