//! `packcert table`.

use super::{arguments, files, input, status::Status, terminal::Terminal};
use crate::error::Result;
use crate::task::destination::shown;
use crate::task::summary::Summary;
use rayon::prelude::*;

/// A table that lacks a file would look whole, so one that is not valid ends the command.
pub fn run(arguments: &arguments::Table, terminal: &Terminal) -> Result<Status> {
    let files = files::find(&arguments.paths, terminal);
    let check = |(path, found): &files::Found| {
        terminal.status(&format!("verifying {}", shown(path)));
        let proved = found.clone().and_then(|()| input::verified(path, arguments.work.work_limit));
        proved.map_err(|error| error.at(shown(path)))
    };
    let (mut paths, mut certificates) = (Vec::new(), Vec::new());
    for batch in files.chunks(rayon::current_num_threads()) {
        let checked: Vec<_> = batch.par_iter().map(check).collect();
        for ((path, _), proved) in batch.iter().zip(checked) {
            let proved = proved?;
            if proved.certificate().0.proof.is_none() {
                terminal.note(&format!("note: {} is for a range, and has no row", shown(path)));
                continue;
            }
            paths.push(path.to_string_lossy().into());
            certificates.push(proved);
        }
    }
    let mut summary = Summary::new(&certificates, arguments.unit_diameter)?;
    summary.paths = paths;
    terminal.report(|| summary.json(), || summary.to_table(arguments.format))?;
    Ok(Status::Done)
}
