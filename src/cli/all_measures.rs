//! `packcert certify --measure all`.

use super::{arguments::Certify, certify, input, signals, status::Status, terminal::Terminal};
use crate::certificate::Quantity;
use crate::error::{Error, Result, refuse};
use crate::task::destination::{Destination, shown};
use serde_json::json;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;

/// Runs the measures from H to P. One that fails does not stop the rest.
pub fn run(arguments: &Certify, terminal: &Terminal) -> Result<Status> {
    if arguments.claim.claim.is_some() {
        refuse!("--claim: a claim is about one measure, and not about all");
    }
    let source = input::source(&arguments.source.system, &arguments.source.set)?;
    if input::ranges(&arguments.ranges)?.or_else(|| source.earlier_ranges()).is_none() {
        source.system()?;
    }
    let file = |directory: &Path, of: Quantity| directory.join(format!("{}.json", of.name()));
    if let Some(directory) = &arguments.output {
        if directory.as_os_str() == "-" {
            refuse!("-o: --measure all needs a directory, and cannot write to standard output");
        }
        std::fs::create_dir_all(directory).map_err(|error| {
            Error::input(format!("{}: cannot be made a directory: {error}", shown(directory)))
        })?;
        Quantity::ALL.iter().try_for_each(|&x| Destination::file(&file(directory, x)).map(drop))?;
    }
    terminal.as_list(|| {
        let mut status = Status::Done;
        for quantity in Quantity::ALL {
            let output = arguments.output.as_deref().map(|directory| file(directory, quantity));
            let ran = match signals::interrupt().load(Relaxed) {
                true => Err(Error::limit("not started, because the run was interrupted")),
                false => {
                    certify::one_measure(arguments, Some(quantity), output.as_deref(), terminal)
                }
            };
            status = status.max(ran.as_ref().map_or_else(Status::of, |status| *status));
            if let Err(error) = ran {
                terminal.note(&format!("error: {}: {error}", quantity.symbol()));
                let json = || json!({ "quantity": quantity.name(), "error": error.to_string() });
                terminal.report(json, String::new)?;
            }
        }
        Ok(status)
    })
}
