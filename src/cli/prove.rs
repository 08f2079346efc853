//! `packcert prove`.

use super::{arguments::Prove, certify, input, status::Status, terminal::Terminal};
use crate::error::{Result, refuse};
use crate::task::Source;
use crate::task::prove::{at_point, over_range};

pub fn run(arguments: &Prove, terminal: &Terminal) -> Result<Status> {
    let source = &arguments.source;
    let claim = input::claim(arguments.claim.claim.as_ref())?;
    let prepare = |given: &Source| {
        let (output, quantity) = (arguments.output.as_deref(), arguments.measure.quantity(given));
        let destination = input::destination(output, (&source.system, given), quantity, terminal)?;
        Result::Ok((destination, terminal.options(quantity, arguments.digits, &arguments.limits)))
    };
    let (outcome, destination) = match arguments.range.as_ref().zip(claim.as_ref()) {
        Some((text, claim)) => {
            let (name, values) = input::assignment("--for", text)?;
            let span = input::span("--for", values)
                .unwrap_or_else(|| refuse!("--for: expected NAME=FROM..TO, as in r=1/100..1/3"))?;
            let source = input::source(&source.system, &source.set)?;
            input::require_unset(&source, "--for", (name, &span.0.to_string()))?;
            let (destination, options) = prepare(&source)?;
            let first = source.clone().set(name, &span.0.to_string()).draft();
            terminal.notes(&first.map(|draft| draft.angle_notes()).unwrap_or_default());
            terminal.status("proving the range part by part");
            (over_range(&source, name, span, claim, &options)?, destination)
        }
        None => {
            let (source, system) = input::noted(&source.system, &source.set, terminal)?;
            let (destination, options) = prepare(&source)?;
            let options = options.keeping_in(destination.as_ref());
            (at_point(&system, claim.as_ref(), &options).map_err(|e| source.place(e))?, destination)
        }
    };
    certify::deliver(outcome, destination.as_ref(), &arguments.scale, terminal)
}
