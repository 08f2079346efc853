//! `prove --for` and `certify --for`.

use super::arguments::{Limits, Measure, Scale, Source};
use super::{certify, input, status::Status, terminal::Terminal};
use crate::error::{Result, refuse};
use crate::read::Claim;
use crate::search::ranges::cuts;
use crate::task::family::{self, Wanted};
use std::path::Path;

/// The arguments that the two commands share.
pub struct Arguments<'a> {
    pub wanted: Wanted,
    pub source: &'a Source,
    pub ranges: &'a [String],
    pub measure: &'a Measure,
    pub claim: Option<&'a Claim>,
    pub digits: Option<u32>,
    pub scale: &'a Scale,
    pub output: Option<&'a Path>,
    pub limits: &'a Limits,
}

/// Runs the command if it has ranges. A certificate for ranges brings its own.
pub fn run(arguments: &Arguments, terminal: &Terminal) -> Result<Option<Status>> {
    let Arguments { source: named, output, .. } = *arguments;
    let given = input::ranges(arguments.ranges)?;
    if given.is_none() && !input::is_certificate(Path::new(&named.system)) {
        return Ok(None);
    }
    let source = input::source(&named.system, &named.set)?;
    let Some(asked) = given.or_else(|| source.earlier_ranges()) else { return Ok(None) };
    if arguments.scale.unit_diameter {
        refuse!("--unit-diameter is for one system, and not for a range");
    }
    let mut sample = source.clone();
    for (name, extent) in &asked {
        let middle = cuts::middle(&cuts::span(extent)).to_string();
        input::require_unset(&source, "--for", (name, &middle))?;
        sample = sample.set(name, &middle);
    }
    let quantity = arguments.measure.quantity(&source);
    let destination = input::destination(output, (&named.system, &source), quantity, terminal)?;
    let options = terminal.options(quantity, arguments.digits, arguments.limits);
    terminal.notes(&sample.draft().map(|draft| draft.angle_notes()).unwrap_or_default());
    terminal.status("proving the range part by part");
    let options = options.keeping_in(destination.as_ref());
    let outcome = family::run(&source, &asked, arguments.wanted, arguments.claim, &options)?;
    certify::deliver(outcome, destination.as_ref(), arguments.scale, terminal).map(Some)
}
