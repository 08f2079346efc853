//! `packcert sweep`.

use super::input;
use super::{arguments, status::Status, terminal::Terminal};
use crate::error::{Cause, Result, refuse};
use crate::read::formula;
use crate::report::table::Format;
use crate::report::theorem::Judged;
use crate::task::destination::shown;
use crate::task::sweep::{self, Row, Sweep};

/// The summary names at most this many points where the pieces touch.
const MOST_NAMED: usize = 5;

pub fn run(arguments: &arguments::Sweep, terminal: &Terminal) -> Result<Status> {
    let (source, directory) = (&arguments.source, &arguments.output);
    if directory.as_os_str() == "-" {
        refuse!("-o: a sweep needs a directory, and cannot write to standard output");
    }
    let claim = input::claim(arguments.claim.claim.as_ref())?;
    let (name, texts) = texts(arguments)?;
    let (given, quantity) =
        (input::source(&source.system, &source.set)?, arguments.measure.quantity());
    terminal.notes(&claim.as_ref().map(|claim| claim.angle_notes(None)).unwrap_or_default());
    let mut sweep = Sweep::share(&given, (name, &texts), quantity, claim, arguments.shard)?;
    let name = sweep.parameter.clone();
    // The same slip would be noted at every point, so only one end of the sweep is reported.
    let ends = texts.first().into_iter().chain(texts.last());
    let mut drafts = ends.filter_map(|text| given.clone().set(&name, text).draft().ok());
    let notes =
        drafts.find_map(|draft| Some(draft.angle_notes()).filter(|notes| !notes.is_empty()));
    terminal.notes(&notes.unwrap_or_default());

    let options = terminal.options(quantity, arguments.digits.digits, &arguments.limits);
    let count = sweep.rows.len();
    let started = |k: usize| terminal.status(&format!("point {} of {count}", k + 1));
    sweep.run_in(directory, &source.system, &options, started)?;

    let (rows, changes) = (&sweep.rows, sweep.changes());
    let kept =
        rows.iter().filter(|row| row.result.as_ref().is_ok_and(|finished| finished.kept)).count();
    let mut summary: Vec<String> = changes
        .iter()
        .map(|[a, b]| {
            format!(
                "The verdict changes between {name} = {} ({}) and {name} = {} ({}).",
                a.point.value,
                a.verdict(),
                b.point.value,
                b.verdict()
            )
        })
        .collect();
    summary.extend(touching(rows, &name, quantity.symbol()));
    let place = shown(directory);
    summary.push(match arguments.shard {
        Some((k, n)) => format!("Shard {k}/{n}: {} points in {place}, {kept} kept from before. Run without --shard to collect the table.", rows.len()),
        None => format!("{} points, {kept} kept from before. Certificates, table.csv, table.md, table.tex and sweep.svg are in {place}.", rows.len()),
    });
    let as_text = arguments.format == Format::Text;
    terminal.report(
        || sweep.json(),
        || {
            sweep.to_table(arguments.format)
                + &if as_text { format!("\n{}\n", summary.join("\n")) } else { String::new() }
        },
    )?;
    if !as_text && !terminal.json {
        terminal.note(&summary.join("\n"));
    }
    Ok(rows.iter().map(status).max().unwrap_or(Status::Done))
}

/// The sentence about the points where the pieces are proved to touch, if there are any.
fn touching(rows: &[Row], name: &str, symbol: &str) -> Option<String> {
    let values = Vec::from_iter(
        rows.iter().filter(|row| row.touches()).map(|row| row.point.value.to_string()),
    );
    let (named, others) = values.split_at(values.len().min(MOST_NAMED));
    let more = match others.len() {
        0 => String::new(),
        count => format!(" and at {count} more of the points, which the table marks"),
    };
    (!named.is_empty()).then(|| {
        format!(
            "The pieces touch at {name} = {}{more}, so {symbol} may jump there.",
            named.join(", ")
        )
    })
}

/// The parameter of `--vary`, and the texts of its values.
fn texts(arguments: &arguments::Sweep) -> Result<(&str, Vec<String>)> {
    let (name, text) = input::assignment("--vary", &arguments.vary)?;
    let texts = match (input::span("--vary", text).transpose()?, arguments.steps) {
        (Some(span), Some(steps)) => sweep::spaced(span, steps)?,
        (Some(_), None) => refuse!("--vary: a range needs --steps N"),
        (None, Some(_)) => refuse!("--steps goes with a range, as in --vary r=0.1..0.4"),
        (None, None) => formula::split_list(text).into_iter().map(String::from).collect(),
    };
    Ok((name, texts))
}

fn status(row: &Row) -> Status {
    match &row.result {
        Err(error) if error.cause() == Some(Cause::Unwritable) => Status::BadInput,
        _ if row.claim().is_some_and(Judged::is_refuted) => Status::Refuted,
        _ => Status::Inconclusive.when(row.note().is_some()),
    }
}
