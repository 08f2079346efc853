//! `packcert sweep`.

use super::input;
use super::{arguments, status::Status, terminal::Terminal};
use crate::error::{Cause, Result, refuse};
use crate::read::formula;
use crate::report::table::Format;
use crate::report::theorem::Judged;
use crate::task::destination::{Destination, shown};
use crate::task::sweep::{self, Row, Sweep, Varied};
use crate::task::{Source, picture_file};

/// The summary names at most this many points where the pieces touch, and changes in a grid.
const MOST_NAMED: usize = 5;

pub fn run(arguments: &arguments::Sweep, terminal: &Terminal) -> Result<Status> {
    let (source, directory) = (&arguments.source, &arguments.output);
    if directory.as_os_str() == "-" {
        refuse!("-o: a sweep needs a directory, and cannot write to standard output");
    }
    let claim = input::claim(arguments.claim.claim.as_ref())?;
    let varied = varied(arguments)?;
    let given = input::source(&source.system, &source.set)?;
    for (name, values) in &varied {
        input::require_unset(&given, "--vary", (name, values.first().map_or("", |x| x)))?;
    }
    let quantity = arguments.measure.quantity(&given);
    terminal.notes(&claim.as_ref().map(|claim| claim.angle_notes(None)).unwrap_or_default());
    let mut sweep = Sweep::share(&given, &varied, quantity, claim, arguments.shard)?;
    if arguments.scale.unit_diameter {
        sweep = sweep.unit_diameter();
    }
    // The same slip would be noted at every point, so only one end of the sweep is reported.
    let mut drafts = [<[String]>::first, <[String]>::last].into_iter().filter_map(|end| {
        let set = |source: Source, (name, texts): &Varied| Some(source.set(name, end(texts)?));
        varied.iter().try_fold(given.clone(), set)?.draft().ok()
    });
    let notes =
        drafts.find_map(|draft| Some(draft.angle_notes()).filter(|notes| !notes.is_empty()));
    terminal.notes(&notes.unwrap_or_default());

    let options = terminal.options(quantity, arguments.digits.digits, &arguments.limits);
    let chart = arguments.chart.as_deref().map(|path| {
        if path.as_os_str() == "-" {
            refuse!("--chart: expected a file, since standard output has the table");
        }
        let format = picture_file::Format::of(path)?;
        // The chart may go into the directory of the sweep. If that cannot be made, the sweep says so.
        let _ = std::fs::create_dir_all(directory);
        Ok((format, Destination::new(path, &source.system)?))
    });
    let chart = chart.transpose()?;
    let count = sweep.rows.len();
    let started = |k: usize| terminal.status(&format!("point {} of {count}", k + 1));
    sweep.run_in(directory, &source.system, arguments.narrow, &options, started)?;
    if let Some((format, destination)) = chart {
        let picture = if arguments.bare { sweep.chart().bare() } else { sweep.chart() };
        let warning = format.write(&picture, &destination)?;
        warning.iter().for_each(|warning| terminal.note(&format!("warning: {warning}")));
    }

    let (rows, changes) = (&sweep.rows, sweep.changes());
    let kept =
        rows.iter().filter(|row| row.result.as_ref().is_ok_and(|finished| finished.kept)).count();
    let mut summary = Vec::from_iter(changes.iter().map(|change| {
        let [from, to] = change.rows.map(|row| format!("{} ({})", row.point, row.verdict()));
        format!("The verdict changes between {from} and {to}.")
    }));
    if varied.len() > 1 && summary.len() > MOST_NAMED {
        summary = vec![format!(
            "The verdict changes between {} pairs of neighbours. sweep.svg shows where.",
            summary.len()
        )];
    }
    summary.extend(touching(rows, quantity.symbol()));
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
fn touching(rows: &[Row], symbol: &str) -> Option<String> {
    let points = Vec::from_iter(rows.iter().filter(|row| row.touches()).map(|row| &row.point));
    let (named, others) = points.split_at(points.len().min(MOST_NAMED));
    let (first, rest) = named.split_first()?;
    let rest = String::from_iter(rest.iter().map(|point| match &point.settings[..] {
        [(_, value)] => format!(", {value}"),
        _ => format!("; {point}"),
    }));
    let more = match others.len() {
        0 => String::new(),
        count => format!(" and at {count} more of the points, which the table marks"),
    };
    Some(format!("The pieces touch at {first}{rest}{more}, so {symbol} may jump there."))
}

/// The parameter of each `--vary`, and the texts of its values. One `--steps` serves every range.
fn varied(arguments: &arguments::Sweep) -> Result<Vec<Varied>> {
    let (mut steps, mut ranges) = (arguments.steps.iter().cycle(), 0);
    let read = |text: &String| {
        let (name, text) = input::assignment("--vary", text)?;
        let Some(span) = input::span("--vary", text).transpose()? else {
            return Ok((
                name.into(),
                formula::split_list(text).into_iter().map(String::from).collect(),
            ));
        };
        let Some(&steps) = steps.next() else { refuse!("--vary: a range needs --steps N") };
        ranges += 1;
        Ok((name.into(), sweep::spaced(span, steps)?))
    };
    let varied = arguments.vary.iter().map(read).collect::<Result<_>>()?;
    if arguments.steps.len() > ranges {
        refuse!("--steps goes with a range, as in --vary r=0.1..0.4, and at most once for each");
    }
    Ok(varied)
}

fn status(row: &Row) -> Status {
    match &row.result {
        Err(error) if error.cause() == Some(Cause::Unwritable) => Status::BadInput,
        _ if row.claim().is_some_and(Judged::is_refuted) => Status::Refuted,
        _ => Status::Inconclusive
            .when(row.note().is_some() || row.claim().is_some_and(Judged::is_undecided)),
    }
}
