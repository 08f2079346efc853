//! The command: arguments, progress and exit codes. No mathematics.

mod all_measures;
mod arguments;
mod certify;
mod compare;
mod convert;
mod estimate;
mod export;
mod family;
mod files;
mod input;
mod ledger;
mod lent_names;
mod plot;
mod prove;
mod signals;
mod status;
mod sweep;
mod table;
mod terminal;
mod verify;

use crate::error::{Error, Result, refuse};
use crate::report::named;
use crate::threads::on_threads;
use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use status::{Status, exit_code};
use std::{ffi::OsString, process::ExitCode};
use terminal::Terminal;

/// Runs the command with the arguments of the process.
pub fn main() -> ExitCode {
    run(std::env::args_os().collect()).into()
}

/// Runs the command, and returns its exit code. It takes over the signals, and may end the process.
pub fn run(arguments: Vec<OsString>) -> u8 {
    let arguments = Arguments::parse_from(arguments);
    let terminal = Terminal::new(arguments.json, arguments.command.is_latex());
    let threads = arguments.threads.map_or(0, usize::from);
    let outcome = on_threads(threads, || dispatch(&arguments.command, &terminal));
    exit_code(outcome.and_then(|outcome| outcome), &terminal)
}

fn dispatch(command: &Command, terminal: &Terminal) -> Result<Status> {
    if terminal.json && terminal.latex {
        refuse!("give --latex or --json, and not both");
    }
    match command {
        Command::List => terminal.report(named::json, named::text).map(|()| Status::Done),
        Command::Certify(arguments) => certify::run(arguments, terminal),
        Command::Verify(arguments) => verify::run(arguments, terminal),
        Command::Table(arguments) => table::run(arguments, terminal),
        Command::Estimate(arguments) => estimate::run(arguments, terminal),
        Command::Plot(arguments) => plot::run(arguments, terminal),
        Command::Compare(arguments) => compare::run(arguments, terminal),
        Command::Sweep(arguments) => sweep::run(arguments, terminal),
        Command::Prove(arguments) => prove::run(arguments, terminal),
        Command::Convert(arguments) => convert::run(arguments, terminal),
        Command::Export(arguments) => export::run(arguments, terminal),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "packcert", &mut script);
            terminal.print(&String::from_utf8_lossy(&script)).map(|()| Status::Done)
        }
        Command::Man => {
            let page = manual()
                .map_err(|error| Error::input(format!("the manual cannot be written: {error}")))?;
            terminal.print(&String::from_utf8_lossy(&page)).map(|()| Status::Done)
        }
    }
}

/// One page, with a section for each command.
fn manual() -> std::io::Result<Vec<u8>> {
    let (mut page, mut command) = (Vec::new(), Arguments::command().disable_help_subcommand(true));
    command.build();
    let top = clap_mangen::Man::new(command.clone());
    top.render_title(&mut page)?;
    top.render_name_section(&mut page)?;
    top.render_synopsis_section(&mut page)?;
    top.render_options_section(&mut page)?;
    let mut part = Vec::new();
    top.render_extra_section(&mut part)?;
    page.extend(
        String::from_utf8_lossy(&part)
            .replace(".SH EXTRA", ".SH EXAMPLES AND EXIT CODES\n.nf")
            .bytes()
            .chain(*b".fi\n"),
    );
    for subcommand in command.get_subcommands() {
        let (man, mut part) = (clap_mangen::Man::new(subcommand.clone()), Vec::new());
        man.render_description_section(&mut part)?;
        man.render_synopsis_section(&mut part)?;
        man.render_options_section(&mut part)?;
        man.render_extra_section(&mut part)?;
        let part =
            String::from_utf8_lossy(&part).replace(".SH EXTRA", ".PP\n.nf").replace(".SH ", ".SS ");
        page.extend(
            format!(".SH PACKCERT {}\n{part}.fi\n", subcommand.get_name().to_uppercase()).bytes(),
        );
    }
    Ok(page)
}
