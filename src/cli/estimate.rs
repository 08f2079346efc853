//! `packcert estimate`.

use super::arguments::{Estimate, Gap};
use super::{input, status::Status, terminal::Terminal};
use crate::error::Result;
use crate::report::table::Format;
use crate::task::estimate::{self, Levels};
use crate::text::printable;

pub fn levels(last: u32, choice: &Gap) -> Levels {
    let levels = Levels::up_to(last);
    match &choice.gap {
        Some(gap) => levels.gap(gap),
        None if choice.paper_gap => levels.paper_gap(),
        None => levels,
    }
}

pub fn run(arguments: &Estimate, terminal: &Terminal) -> Result<Status> {
    let (source, system) = input::noted(&arguments.source.system, &arguments.source.set, terminal)?;
    let options = terminal.options(arguments.measure.quantity(&source), None, &arguments.limits);
    let levels = levels(arguments.levels, &arguments.gap).ties(arguments.ties);
    let levels = if arguments.literal { levels.literal() } else { levels };
    let found = estimate::run(&source, &system, &levels, &options, |line| terminal.status(line))?;
    found.warning().iter().for_each(|warning| terminal.note(&format!("warning: {warning}")));
    terminal.report(|| found.json.clone(), || found.to_table(arguments.format))?;
    if arguments.format == Format::Csv && !terminal.json {
        terminal.note(&printable(&found.table.caption));
    }
    found.stopped().cloned().map_or(Ok(Status::Done), Err)
}
