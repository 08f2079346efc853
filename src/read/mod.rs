//! Systems and formulas as people write them. Untrusted: all of it ends as the plain expressions of
//! a certificate, and `verify` prints the system that it checked.

pub mod code;
mod draft;
mod family;
pub mod files;
pub mod formula;
mod named;
pub mod range;
#[cfg(test)]
mod tests;

pub use draft::{Draft, Setting};
pub use family::is_family;
pub use formula::claim::Claim;
pub use formula::printed::Printed;
pub use named::{NamedSet, named_sets};

use crate::error::{Error, Result, refuse};
use crate::limits;
use crate::system::System;
use crate::text::{self, Text};
use files::stated::{self, Stated};
use files::{fractint, spreadsheet, toml_file};
use std::{path::Path, str::FromStr};

/// Reads a named set such as `menger`, a family such as `gasket:r=0.42`, the path of a TOML file, a
/// CSV file or a certificate, or `FILE.ifs:NAME`.
impl FromStr for System {
    type Err = Error;

    fn from_str(source: &str) -> Result<Self> {
        draft(source, &[])?.system().map_err(|e| e.at(text::printable(source)))
    }
}

impl System {
    /// Reads the text of a system file.
    pub fn from_toml(text: &str) -> std::result::Result<Self, Error> {
        toml_file::parse(&text.into())?.system()
    }
}

/// The file that a source names, if it names one.
pub fn path_of(source: &str) -> &Path {
    Path::new(fractint::split_source(source).map_or(source, |(path, _)| path))
}

/// Reads a family or a file, with the parameters in `settings` overridden.
pub fn draft(source: &str, settings: &[Setting]) -> Result<Draft> {
    let draft = if is_family(source) {
        family(source, settings)
    } else {
        text_of(source).and_then(|text| draft_of_file(source, &text, settings))
    };
    draft.map_err(|error| error.at(text::printable(source)))
}

/// Reads a named set or a family.
pub fn family(source: &str, settings: &[Setting]) -> Result<Draft> {
    let (head, rest) = source.split_once(':').unwrap_or((source, ""));
    match named::find(head.trim()) {
        Some(set) => named::parse(set, rest, settings),
        None => family::parse(source, settings).map(Draft::from),
    }
}

pub fn text_of(source: &str) -> Result<Text> {
    let path = path_of(source);
    let is_certificate = stated::is_certificate(path);
    Text::read(path, if is_certificate { limits::CERTIFICATE_BYTES } else { limits::SYSTEM_BYTES })
}

/// Reads the text of a system file or a certificate, with the parameters in `settings` overridden.
pub fn draft_of_file(source: &str, text: &Text, settings: &[Setting]) -> Result<Draft> {
    match Stated::in_text(source, text) {
        Some(stated) => stated?.draft(settings),
        None => draft_of_text(source, text)?.with(settings),
    }
}

enum Kind<'a> {
    Toml,
    Spreadsheet,
    /// With the name of an entry.
    Fractint(Option<&'a str>),
}

/// The kind of a file, by the end of its name and else by its text.
fn kind<'a>(source: &'a str, text: &Text) -> Kind<'a> {
    let ending = Path::new(source).extension().unwrap_or_default().to_ascii_lowercase();
    match fractint::split_source(source) {
        Some((_, entry)) => Kind::Fractint(entry),
        None if ending == "toml" || toml_file::is_toml(text) => Kind::Toml,
        None if ending == "csv" || ending == "tsv" => Kind::Spreadsheet,
        None if text.content.contains(['=', '[']) => Kind::Toml,
        None => Kind::Fractint(None),
    }
}

/// Reads the text of the system file that `source` names.
pub fn draft_of_text(source: &str, text: &Text) -> Result<Draft> {
    if text.content.chars().count() as u64 > limits::SYSTEM_BYTES {
        refuse!("the file is larger than the limit of {} MiB", limits::SYSTEM_BYTES >> 20);
    }
    match kind(source, text) {
        Kind::Toml => toml_file::parse(text),
        Kind::Spreadsheet => spreadsheet::parse(text),
        Kind::Fractint(entry) => fractint::parse(text, entry),
    }
}

/// The entries of a Fractint file by name, if it has several and the source picks none.
pub fn entries(source: &str, text: &Text) -> Option<Vec<(String, Result<Draft>)>> {
    let Kind::Fractint(None) = kind(source, text) else { return None };
    let entries = fractint::entries(text).ok().filter(|entries| entries.len() > 1)?;
    Some(entries.iter().map(|entry| (entry.name.into(), entry.draft())).collect())
}
