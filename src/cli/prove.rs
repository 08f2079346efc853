//! `packcert prove`.

use super::{arguments::Prove, certify, family, input, status::Status, terminal::Terminal};
use crate::error::Result;
use crate::task::{family::Wanted, prove::at_point};

pub fn run(arguments: &Prove, terminal: &Terminal) -> Result<Status> {
    let Prove { source: named, ranges, measure, digits, scale, limits, .. } = arguments;
    let (claim, output) =
        (input::claim(arguments.claim.claim.as_ref())?, arguments.output.as_deref());
    let (wanted, claim, digits) = (Wanted::Formulas, claim.as_ref(), *digits);
    let shared = family::Arguments {
        wanted,
        source: named,
        ranges,
        measure,
        claim,
        digits,
        scale,
        output,
        limits,
    };
    if let Some(status) = family::run(&shared, terminal)? {
        return Ok(status);
    }
    let (source, system) = input::noted(&named.system, &named.set, terminal)?;
    let quantity = measure.quantity(&source);
    let destination = input::destination(output, (&named.system, &source), quantity, terminal)?;
    let options = terminal.options(quantity, digits, limits).keeping_in(destination.as_ref());
    let outcome = at_point(&system, claim, &options).map_err(|e| source.place(e))?;
    certify::deliver(outcome, destination.as_ref(), scale, terminal)
}
