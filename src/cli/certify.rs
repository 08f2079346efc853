//! `packcert certify`.

use super::arguments::{Measure, Measures};
use super::{all_measures, arguments, family, input, status::Status, terminal::Terminal};
use crate::certificate::Quantity;
use crate::error::Result;
use crate::limits;
use crate::report::paper::{self, theorem::File};
use crate::report::{theorem::Judged, unit_diameter};
use crate::search::Options;
use crate::task::destination::{Destination, shown};
use crate::task::{Outcome, bounds, family::Wanted, save};
use std::path::Path;

const NOT_SAVED: &str = "the claim is not part of the certificate, which can hold no printed value and no `atan`, `asin` or `acos`";

pub fn run(arguments: &arguments::Certify, terminal: &Terminal) -> Result<Status> {
    let output = arguments.output.as_deref();
    match arguments.measure {
        Some(Measures::All) => all_measures::run(arguments, terminal),
        Some(Measures::One(quantity)) => one_measure(arguments, Some(quantity), output, terminal),
        None => one_measure(arguments, None, output, terminal),
    }
}

pub fn one_measure(
    arguments: &arguments::Certify,
    measure: Option<Quantity>,
    output: Option<&Path>,
    terminal: &Terminal,
) -> Result<Status> {
    let arguments::Certify { source, ranges, scale, limits, .. } = arguments;
    let measure = &Measure { measure };
    let claim = input::claim(arguments.claim.claim.as_ref())?;
    let (wanted, digits) = (Wanted::Bounds, arguments.digits.digits);
    let shared = family::Arguments {
        wanted,
        source,
        ranges,
        measure,
        claim: claim.as_ref(),
        digits,
        scale,
        output,
        limits,
    };
    if let Some(status) = family::run(&shared, terminal)? {
        return Ok(status);
    }
    let (given, system) = input::noted(&source.system, &source.set, terminal)?;
    claim.iter().try_for_each(|claim| bounds::require_defined(claim, &system))?;
    let quantity = measure.quantity(&given);
    let destination = input::destination(output, (&source.system, &given), quantity, terminal)?;

    let options = terminal.options(quantity, arguments.digits.digits, &arguments.limits);
    let options = Options {
        contacts: !arguments.no_contact,
        boxes: !arguments.no_boxes,
        ..options.keeping_in(destination.as_ref())
    };
    let outcome = bounds::certify(&given, &system, claim.as_ref(), &options)?;
    deliver(outcome, destination.as_ref(), &arguments.scale, terminal)
}

/// Saves the certificate, and prints the theorem.
pub fn deliver(
    mut outcome: Outcome,
    destination: Option<&Destination>,
    scale: &arguments::Scale,
    terminal: &Terminal,
) -> Result<Status> {
    if outcome.is_claim_unsaved && destination.is_some() {
        outcome.notes.push(NOT_SAVED.into());
    }
    let mut kept = None;
    let saved = destination.map(|destination| {
        kept = save::certificate(&outcome.proved, destination)
            .map_err(|error| save::rescued(&outcome.proved, error))?;
        outcome.notes.extend(kept.iter().map(|kept| save::note(destination, kept)));
        Result::Ok(destination.shown())
    });

    let scaled = scale.unit_diameter.then(|| outcome.proved.unit_diameter()).transpose();
    let unit = scaled.as_ref().ok().and_then(Option::as_ref);

    let json = || {
        let mut object = outcome.json();
        unit.iter().for_each(|unit| unit_diameter::add_json(unit, &mut object));
        if let Some(Ok(path)) = &saved {
            object["certificate"] = path.as_str().into();
        }
        if let Some(kept) = kept.as_ref().filter(|kept| kept.is_sharper) {
            object["sharper"] = shown(&kept.path).into();
        }
        object
    };
    let text = || {
        if terminal.latex {
            let is_file = destination.is_some_and(|x| !x.is_standard_output());
            let name = saved.iter().flatten().next().filter(|_| is_file).map(Path::new);
            let file = File::new(name, outcome.proved.certificate().to_json().as_bytes());
            return paper::theorem::text(
                &outcome.proved,
                &Vec::from_iter(&outcome.claim),
                unit,
                &file,
            );
        }
        let last = match &saved {
            Some(Ok(_)) if destination.is_some_and(Destination::is_standard_output) => {
                "checked, and written to standard output".into()
            }
            Some(Ok(path)) => format!("checked, and saved as {path}"),
            Some(Err(_)) => "checked, but not saved".into(),
            None => "checked, but not saved; add -o FILE to save it".into(),
        };
        let unit = unit.map(|unit| unit_diameter::text(&outcome.proved, unit)).unwrap_or_default();
        format!("{}{unit}proof      {last}\n", outcome.text(terminal.bold()))
    };
    terminal.report(json, text)?;
    if terminal.latex {
        terminal.notes(&outcome.notes);
        if outcome.claim.as_ref().is_some_and(Judged::is_refuted) {
            terminal.note("note: the claim is refuted, and the theorem states what holds instead");
        }
        if saved.is_none() {
            terminal.note("note: the certificate that the theorem names is not saved; add -o FILE");
        }
    }
    if let Some(reason) = outcome.shortfall.as_ref().filter(|_| terminal.json || terminal.latex) {
        terminal.note(&format!("incomplete: {reason}"));
    }
    let work = outcome.proved.certificate().0.work;
    if work > limits::WORK {
        terminal.note(&format!("note: verifying this certificate needs --work-limit {work}"));
    }
    saved.transpose()?;
    scaled?;
    let refuted = outcome.claim.as_ref().is_some_and(Judged::is_refuted);
    Ok(Status::Refuted.when(refuted).max(Status::Inconclusive.when(outcome.shortfall.is_some())))
}
