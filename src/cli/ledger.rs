//! Prints the results of `verify` in the order of the files, and ends the command at its time limit.

use super::status::{Status, exit_code};
use super::terminal::Terminal;
use crate::error::{Error, Result};
use crate::task::destination::shown;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// All that is said about one file.
pub struct Entry {
    pub status: Status,
    pub is_valid: bool,
    pub error: Option<Error>,
    pub report: Report,
}

pub enum Report {
    Text(String),
    Json(Value),
}

impl Entry {
    /// For a file that is rejected, or not checked.
    pub fn failed(path: &Path, error: Error, terminal: &Terminal) -> Self {
        let status = Status::of(&error);
        let label = if status == Status::Refuted { "REJECTED" } else { "UNCHECKED" };
        let report = if terminal.json {
            Report::Json(
                json!({ "path": path.to_string_lossy(), "valid": false, "error": error.to_string() }),
            )
        } else if terminal.latex {
            Report::Text(String::new())
        } else {
            Report::Text(format!("{label:<10} {}\nbecause    {error}\n", shown(path)))
        };
        Self { status, is_valid: false, error: Some(error), report }
    }
}

pub struct Ledger<'a> {
    terminal: &'a Terminal,
    pages: Mutex<Pages>,
}

struct Pages {
    files: Vec<(PathBuf, Option<Entry>)>,
    printed: usize,
}

impl<'a> Ledger<'a> {
    /// Runs `work`, which lists the files and records an entry for each. At the time limit the
    /// rest is reported as unchecked and the process ends, whatever `work` is computing or
    /// waiting for. The checker never sees the clock, so the clock cannot make it reject.
    pub fn keep(
        paths: &[PathBuf],
        time_limit: Option<Duration>,
        terminal: &'a Terminal,
        work: impl FnOnce(&Self) -> Result<()>,
    ) -> Result<Status> {
        let ledger = &Self { terminal, pages: Mutex::new(Pages { files: Vec::new(), printed: 0 }) };
        ledger.list(paths.iter().cloned());
        std::thread::scope(|scope| {
            let (_working, ended) = mpsc::channel::<()>();
            if let Some(limit) = time_limit {
                scope.spawn(move || {
                    if ended.recv_timeout(limit) == Err(RecvTimeoutError::Timeout) {
                        // The lock is held to the end, so nothing is printed twice.
                        let mut pages = ledger.pages();
                        std::process::exit(exit_code(pages.close(terminal), terminal).into());
                    }
                });
            }
            work(ledger)
        })?;
        ledger.pages().close(terminal)
    }

    fn pages(&self) -> MutexGuard<'_, Pages> {
        self.pages.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Names the files, before any entry is recorded.
    pub fn list(&self, paths: impl Iterator<Item = PathBuf>) {
        self.pages().files = paths.map(|path| (path, None)).collect();
    }

    pub fn record(&self, index: usize, entry: Entry) -> Result<()> {
        let mut pages = self.pages();
        pages.files[index].1 = Some(entry);
        pages.print_ready(self.terminal)
    }
}

impl Pages {
    fn print_ready(&mut self, terminal: &Terminal) -> Result<()> {
        let gap = if self.files.len() > 1 { "\n" } else { "" };
        while let Some((path, Some(entry))) = self.files.get_mut(self.printed) {
            self.printed += 1;
            if let Some(error) = &entry.error {
                terminal.note(&format!("error: {}: {error}", shown(path)));
            }
            if let Report::Text(text) = &mut entry.report {
                terminal.print(&(std::mem::take(text) + gap))?;
            }
        }
        Ok(())
    }

    fn close(&mut self, terminal: &Terminal) -> Result<Status> {
        for (path, entry) in &mut self.files {
            let late = || Error::limit("not checked: the time limit was reached");
            entry.get_or_insert_with(|| Entry::failed(path, late(), terminal));
        }
        self.print_ready(terminal)?;
        let entries = || self.files.iter().filter_map(|(_, entry)| entry.as_ref());
        let objects = entries().filter_map(|entry| match &entry.report {
            Report::Json(object) => Some(object.clone()),
            Report::Text(_) => None,
        });
        let summary = match (entries().filter(|entry| entry.is_valid).count(), self.files.len()) {
            (_, 1) => String::new(),
            _ if terminal.latex => String::new(),
            (valid, all) => format!("{valid} of {all} certificates are valid\n"),
        };
        terminal.report(|| objects.collect(), || summary)?;
        Ok(entries().map(|entry| entry.status).max().unwrap_or(Status::Done))
    }
}
