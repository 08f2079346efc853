//! `packcert convert`.

use super::{arguments::Convert, input, status::Status, terminal::Terminal};
use crate::arithmetic::{Domain, Field, Number};
use crate::error::{Error, Result, refuse};
use crate::read::files::rounding::{self, Change, Proposal};
use crate::read::{self, Draft};
use crate::report::{maps::Describer, system_file};
use crate::system::System;
use crate::task::destination::Destination;
use crate::text::printable;
use serde_json::{Value, json};
use std::path::Path;

const PROPOSAL: &str = "This is a proposal: the exact values are guessed from the decimals. Check them against the source.";
/// Names are padded up to this width.
const NAME_WIDTH: usize = 30;

pub fn run(arguments: &Convert, terminal: &Terminal) -> Result<Status> {
    let source = &arguments.source.system;
    let place = |error: Error| error.at(printable(source));
    let settings = input::settings(&arguments.source.set)?;
    let text = (!input::is_family(source)).then(|| input::system_text(source)).transpose()?;
    if let Some(entries) = text.as_ref().and_then(|text| read::entries(source, text)) {
        list(entries, terminal)?;
        if arguments.output.is_some() {
            refuse!("{}: nothing is written; pick an entry with FILE.ifs:NAME", printable(source));
        }
        return Ok(Status::Done);
    }
    let draft = match &text {
        Some(text) => read::draft_of_file(source, text, &settings).map_err(place)?,
        None => read::draft(source, &settings)?,
    };
    // With --json and no file, the text goes into the JSON.
    let path = arguments.output.as_deref().or((!terminal.json).then_some(Path::new("-")));
    let destination = path.map(|path| Destination::new(path, source)).transpose()?;
    destination.iter().for_each(|destination| terminal.make_way_for(destination));

    draft.require_within_limits().map_err(place)?;
    let proposal = arguments.exact.then(|| rounding::propose(&draft));
    let system = match &proposal {
        Some(proposal) => proposed_system(proposal),
        None => {
            input::notes(&draft, source, &settings, terminal);
            draft.system()
        }
    };
    let system = system.map_err(place)?;
    let remarks = proposal.as_ref().map(remarks).unwrap_or_default();
    let origin = format!("Converted by packcert from {}", input::with_settings(source, &settings));
    let file = system_file::text(&system, &[&[origin], &remarks[..], &[String::new()]].concat());
    destination.iter().try_for_each(|destination| destination.write(&file))?;

    let json = || {
        let mut object = json!({ "system": system.description, "toml": file, "proposal": false });
        if let Some(Proposal { changes, unrecognised, .. }) = &proposal {
            let change =
                |Change { place, from, to }: &_| json!({ "place": place, "from": from, "to": to });
            let left =
                |(place, value): &(String, String)| json!({ "place": place, "value": value });
            object["proposal"] = (!changes.is_empty()).into();
            object["changes"] = changes.iter().map(change).collect();
            object["unrecognised"] = unrecognised.iter().map(left).collect();
        }
        destination.iter().for_each(|destination| object["path"] = destination.shown().into());
        object
    };
    let text = || {
        let saved = destination.iter().filter(|destination| !destination.is_standard_output());
        let saved =
            saved.map(|to| format!("{} maps are saved as {}", system.maps.len(), to.shown()));
        remarks.iter().cloned().chain(saved).map(|line| line + "\n").collect()
    };
    terminal.report(json, text).map(|()| Status::Done)
}

/// If a value was changed, the label says so, since this is no longer the system of the source.
fn proposed_system(proposal: &Proposal) -> Result<System> {
    let mut draft = proposal.draft.clone();
    if let Some(name) = draft.name.as_mut().filter(|_| !proposal.changes.is_empty()) {
        name.push_str(", with proposed values");
    }
    // The advice would be to run this very command.
    draft
        .system()
        .map_err(|error| error.without_advice().at("even with the values that are recognised"))
}

fn remarks(Proposal { changes, unrecognised, .. }: &Proposal) -> Vec<String> {
    let first = if changes.is_empty() {
        "No rounded value is recognised, so nothing is changed."
    } else {
        PROPOSAL
    };
    let changes =
        changes.iter().map(|Change { place, from, to }| format!("  {place}: {from} -> {to}"));
    let left = unrecognised
        .iter()
        .map(|(place, x)| format!("  {place}: {x} is not recognised, and is left as it is"));
    [first.into()].into_iter().chain(changes).chain(left).collect()
}

fn list(entries: Vec<(String, Result<Draft>)>, terminal: &Terminal) -> Result<()> {
    let width = entries.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    let width = width.min(NAME_WIDTH);
    let row = |(name, draft): (String, Result<Draft>)| {
        let is_rounded = draft.as_ref().is_ok_and(rounding::is_rounded);
        let mut object = json!({ "name": name, "rounded": is_rounded });
        let mut is_advised = false;
        let mut words = match draft.and_then(|draft| fitting(draft.system()?)) {
            Ok(system) => {
                let (maps, space) = (system.maps.len(), system.space());
                let dimension = Describer::new(&system).dimension();
                (object["maps"], object["space"]) = (maps.into(), space.into());
                object["dimension"] = dimension.clone().into();
                let dimension = dimension.map(|s| format!(", dimension about {s}"));
                format!("{maps} maps of R^{space}{}", dimension.unwrap_or_default())
            }
            Err(error) => {
                is_advised = error.has_advice();
                object["error"] = error.to_string().into();
                format!("cannot be taken: {error}")
            }
        };
        if is_rounded && !is_advised {
            words += "; it looks rounded, and --exact proposes exact values";
        }
        (object, format!("{:width$}  {words}\n", printable(&name)))
    };
    let (objects, lines): (Vec<Value>, String) = entries.into_iter().map(row).unzip();
    terminal.report(|| json!({ "entries": objects }), || lines)
}

/// Refuses a system whose pieces are too large to lie apart.
fn fitting(system: System) -> Result<System> {
    let excess =
        Domain::default().enclose(&system.dimension.sub(&Number::integer(system.space() as i32)));
    if excess.is_some_and(|excess| *excess.lo() > 0) {
        refuse!("the pieces overlap: the ratios give a dimension above that of the space");
    }
    Ok(system)
}
