//! The directory of a sweep: the file of each point, and what an earlier run has left there.

use super::row::{Finished, Point};
use crate::certificate::{Certificate, Quantity};
use crate::check::{self, Proved};
use crate::error::{Cause, Error, Result, refuse};
use crate::read::Claim;
use crate::search::{self, Options};
use crate::system::System;
use crate::task::destination::{Destination, shown};
use crate::task::save;
use std::fs;
use std::path::{Path, PathBuf};

/// The `.stopped` file of a point that was asked for no digits, and whose search ended after its
/// fixed amount of work with fewer than the usual ten.
const FIXED_WORK_DONE: &str = "the fixed amount of work was done\n";

pub struct Directory {
    path: PathBuf,
    /// The system's own file, which must not be overwritten.
    source: String,
}

impl Directory {
    /// Makes the directory, and tries whether it can be written to.
    pub fn new(path: &Path, source: &str) -> Result<Self> {
        fs::create_dir_all(path).map_err(|error| {
            Error::input(format!("{}: cannot be made a directory: {error}", shown(path)))
                .with_cause(Cause::Unwritable)
        })?;
        let directory = Self { path: path.into(), source: source.into() };
        directory.file("table.csv")?;
        Ok(directory)
    }

    pub fn file(&self, name: &str) -> Result<Destination> {
        Destination::new(&self.path.join(name), &self.source)
    }

    /// The name tells the values, so sweeps with different steps can share a directory.
    fn path_of(&self, point: &Point) -> PathBuf {
        let settings = point.settings.iter().map(|(name, value)| format!("{name}={value}"));
        self.path
            .join(Vec::from_iter(settings).join(",").replace('/', "_").replace('*', "×") + ".json")
    }

    /// Refuses to go on if the point's file holds the work of another sweep.
    pub fn require_own_file(&self, point: &Point, quantity: Quantity) -> Result<()> {
        let path = self.path_of(point);
        let Ok(Certificate(old)) = Certificate::read(&path) else { return Ok(()) };
        if old.quantity != quantity.name() {
            refuse!(
                "{} is a certificate for another measure; choose another directory",
                shown(&path)
            );
        }
        let Ok(system) = &point.system else { return Ok(()) };
        let is_same = |old: System| {
            old.description.parameters == system.description.parameters && old.is_same_as(system)
        };
        if old.proof.is_none() || !System::new(old.system.clone(), None).is_ok_and(is_same) {
            refuse!(
                "{} is a certificate for another system; choose another directory",
                shown(&path)
            );
        }
        Ok(())
    }

    /// Saves a certificate that was made elsewhere. Returns a note if it displaced a sharper one.
    pub fn save_point(&self, point: &Point, proved: &Proved) -> Result<Option<String>> {
        let path = self.path_of(point);
        let destination = Destination::file(&path)?;
        let kept = save::certificate(proved, &destination)?;
        // That file told why the search for the old certificate stopped.
        let _ = fs::remove_file(path.with_extension("stopped"));
        Ok(kept.map(|kept| save::note(&destination, &kept)))
    }

    /// Certifies the point and saves it, unless an earlier run has done as much as this one could.
    pub fn run_point(
        &self,
        point: &Point,
        claim: Option<&Claim>,
        options: &Options,
    ) -> Result<Finished> {
        let (system, path) = (point.system.as_ref().map_err(Error::clone)?, self.path_of(point));
        let earlier =
            Certificate::read(&path).and_then(|old| check::verify_within(old, u64::MAX)).ok();
        // This file says that a search under the same limits would get no further.
        let record_path = path.with_extension("stopped");
        let record = fs::read_to_string(&record_path).unwrap_or_default();
        let out_of_time = format!(
            "out of time for {} digits within {}\n",
            options.wanted_digits(),
            options.time_limit.map_or("any time".into(), |limit| format!("{limit:?}"))
        );
        let is_work_done = options.digits.is_none() && record == FIXED_WORK_DONE;
        let (proved, stopped, kept, record) = match (earlier, record.strip_prefix(&out_of_time)) {
            (Some(proved), _) if is_work_done => (proved, None, true, Some(record)),
            (Some(proved), _) if search::is_within(&proved, options.wanted_digits()) => {
                (proved, None, true, None)
            }
            (Some(proved), Some(reason)) => {
                (proved, Some(reason.trim().into()), true, Some(record))
            }
            (earlier, _) => {
                let made = search::certify(system, options)?;
                let record = match &made.stopped {
                    Some(reason) if made.cause == Some(Cause::TimeLimit) => {
                        Some(format!("{out_of_time}{reason}\n"))
                    }
                    Some(_) => None,
                    None => made.is_content.then(|| FIXED_WORK_DONE.into()),
                };
                let width = |proved: &Proved| save::width(&proved.certificate().0);
                let better = earlier.filter(|earlier| width(earlier) < width(&made.proved));
                (better.unwrap_or(made.proved), made.stopped, false, record)
            }
        };
        let finished = Finished::new(proved, stopped, claim);
        let certificate = finished.proved.certificate();
        if !kept || Certificate::read(&path).is_ok_and(|old| old.0.claim != certificate.0.claim) {
            Destination::file(&path)?.write(certificate.to_json())?;
        }
        match record {
            Some(_) if kept => {}
            Some(text) => Destination::file(&record_path)?.write(text)?,
            None => drop(fs::remove_file(record_path)),
        }
        Ok(Finished { path: Some(path), kept, ..finished })
    }
}
