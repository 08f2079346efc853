//! `packcert export`.

use super::{arguments::Export, input, status::Status, terminal::Terminal};
use crate::error::{Result, refuse};
use crate::report::theorem::{self, Judged};
use crate::task::destination::{Destination, shown};
use crate::text::quote;

pub fn run(arguments: &Export, terminal: &Terminal) -> Result<Status> {
    let source = shown(&arguments.certificate);
    let destination =
        Destination::new(&arguments.output, &arguments.certificate.to_string_lossy())?;
    let name = arguments.output.file_name().unwrap_or_default().to_string_lossy();
    let is_module = name.strip_suffix(".v").is_some_and(|stem| {
        stem.starts_with(|c: char| c.is_ascii_alphabetic())
            && stem.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    });
    if !is_module && !destination.is_standard_output() {
        refuse!(
            "Coq cannot take a file named {}: use letters, digits and `_`, and end in `.v`",
            quote(&name)
        );
    }
    terminal.make_way_for(&destination);
    let proved = input::verified(&arguments.certificate, arguments.work.work_limit)
        .map_err(|e| e.at(&source))?;
    destination.write(crate::export::coq(&proved).map_err(|e| e.at(&source))?)?;
    let path = destination.shown();
    let json = || {
        let mut object = theorem::json(&proved, Judged::saved(&proved).as_ref());
        object["path"] = path.clone().into();
        object
    };
    let text =
        || format!("wrote {path}, which Coq has yet to check:\n  coqc -Q formal Packcert {path}\n");
    terminal.report(json, text).map(|()| Status::Done)
}
