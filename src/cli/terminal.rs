//! Standard output, standard error and the progress line.

use super::{arguments::Limits, signals};
use crate::certificate::Quantity;
use crate::error::{Error, Result};
use crate::search::Options;
use crate::task::Progress;
use crate::task::destination::Destination;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const CLEAR_LINE: &str = "\r\x1b[K";

pub struct Terminal {
    pub json: bool,
    /// Whether theorems are printed as LaTeX.
    pub latex: bool,
    /// While there is a list, the JSON that it has so far.
    list: Mutex<Option<Vec<serde_json::Value>>>,
    /// Whether the user wants styles, and the terminal has them.
    styled: bool,
    /// Whether results go to standard error, because standard output holds a file.
    diverted: AtomicBool,
    /// Whether standard error can show a line that changes.
    live: bool,
}

impl Terminal {
    pub fn new(json: bool, latex: bool) -> Self {
        let capable = std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        let plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        Self {
            json,
            latex,
            list: Mutex::new(None),
            styled: capable && !plain,
            diverted: AtomicBool::new(false),
            live: capable && io::stderr().is_terminal(),
        }
    }

    /// Leaves standard output to the file, if that is where it goes.
    pub fn make_way_for(&self, destination: &Destination) {
        self.diverted.store(destination.is_standard_output(), Relaxed);
    }

    /// Whether results may be styled.
    pub fn bold(&self) -> bool {
        let diverted = self.diverted.load(Relaxed);
        self.styled && if diverted { self.live } else { io::stdout().is_terminal() }
    }

    /// Writes a result. A closed pipe is no error, and the exit code still tells the outcome.
    pub fn print(&self, text: &str) -> Result<()> {
        self.status("");
        if self.diverted.load(Relaxed) {
            let _ = write!(io::stderr(), "{text}");
            return Ok(());
        }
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
        match (self.list().as_mut(), self.json) {
            (None, true) => self.print(&format!("{:#}\n", json())),
            (None, false) => self.print(&text()),
            (Some(list), true) => {
                list.push(json());
                Ok(())
            }
            (Some(_), false) => match text() {
                text if text.is_empty() => Ok(()),
                text => self.print(&(text + "\n")),
            },
        }
    }

    /// Makes one JSON list of all that `work` reports. As text, a blank line follows each result.
    pub fn as_list<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        *self.list() = Some(Vec::new());
        let outcome = work();
        let list = self.list().take();
        self.report(|| list.into(), String::new).and(outcome)
    }

    fn list(&self) -> MutexGuard<'_, Option<Vec<serde_json::Value>>> {
        self.list.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes a line to standard error.
    pub fn note(&self, text: &str) {
        self.status("");
        let _ = writeln!(io::stderr(), "{text}");
    }

    /// Writes each of these to standard error, as a note.
    pub fn notes(&self, notes: &[String]) {
        notes.iter().for_each(|note| self.note(&format!("note: {note}")));
    }

    /// Replaces the progress line.
    pub fn status(&self, text: &str) {
        if self.live {
            let _ = write!(io::stderr(), "{CLEAR_LINE}{text}");
        }
    }

    fn with_progress(&self, options: Options) -> Options {
        let shown: Mutex<Option<Instant>> = Mutex::new(None);
        let show = move |progress: &Progress| {
            let Ok(mut shown) = shown.lock() else { return };
            if shown.is_none_or(|last| last.elapsed() > Duration::from_millis(80)) {
                *shown = Some(Instant::now());
                let _ = write!(io::stderr(), "{CLEAR_LINE}{progress}");
            }
        };
        if self.live { options.progress(show) } else { options }
    }

    /// Options for a search that shows its progress and that stops with what it has reached on Ctrl-C.
    pub fn options(&self, quantity: Quantity, digits: Option<u32>, limits: &Limits) -> Options {
        self.with_progress(Options {
            quantity,
            digits,
            time_limit: limits.time_limit,
            memory_limit: (limits.memory_limit as usize).saturating_mul(1 << 20),
            interrupt: Some(signals::interrupt()),
            progress: None,
            ..Options::default()
        })
    }
}
