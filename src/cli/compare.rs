//! `packcert compare`.

use super::{arguments::Compare, input, status::Status, terminal::Terminal};
use crate::error::Result;
use crate::read::Printed;
use crate::task::compare::{self, Value};
use crate::task::with_work_limit_advice;
use crate::text::quote;
use std::path::Path;

pub fn run(arguments: &Compare, terminal: &Terminal) -> Result<Status> {
    let (texts, work_limit) = ([&*arguments.a, &*arguments.b], arguments.work.work_limit);
    let side = |k: usize| read(texts[k], work_limit).map_err(|e| e.at(quote(texts[k])));
    let sides = [side(0)?, side(1)?];
    for side in &sides {
        if let Value::Formula(formula) = side {
            terminal.notes(&formula.angle_notes(None));
        }
    }
    let (comparison, soundness) =
        compare::of_values(texts, sides, work_limit).map_err(with_work_limit_advice)?;
    terminal.report(|| comparison.json.clone(), || comparison.to_string())?;
    soundness.map(|()| Status::Done).map_err(with_work_limit_advice)
}

/// A printed value, a formula or the path of a certificate.
fn read(text: &str, work_limit: u64) -> Result<Value> {
    let (path, is_printed) = (Path::new(text), Printed::read(text)?.is_some());
    match Value::read(text) {
        Ok(value) if is_printed || !input::is_certificate(path) => Ok(value),
        Err(error) if text != "-" && !path.exists() && !input::is_certificate(path) => {
            Err(error.at("no such file, and not a formula"))
        }
        _ => Value::of(input::verified(path, work_limit)?),
    }
}
