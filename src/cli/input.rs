//! From arguments to systems, claims and certificates.

use super::terminal::Terminal;
use crate::arithmetic::Span;
use crate::certificate::Quantity;
use crate::check::{self, Arithmetic, Proved};
use crate::error::{Error, Result, refuse};
use crate::read::files::rounding;
use crate::read::{self, Claim, Draft, Setting, formula};
use crate::system::System;
use crate::task::{self, Source, destination::Destination, stored};
use crate::text::{Text, printable, quote};
use std::{path::Path, sync::LazyLock};

pub fn is_standard_input(path: &Path) -> bool {
    matches!(path.to_str(), Some("-" | "/dev/stdin"))
}

/// Standard input is read once and kept, since some commands look at their source again.
fn standard_bytes() -> Result<&'static Vec<u8>> {
    static BYTES: LazyLock<Result<Vec<u8>>> = LazyLock::new(|| stored::bytes(Ok(std::io::stdin())));
    BYTES.as_ref().map_err(Error::clone)
}

fn standard_input() -> Result<Text> {
    stored::text(standard_bytes()?)
}

/// Splits `NAME=VALUE`.
pub fn assignment<'a>(flag: &str, text: &'a str) -> Result<(&'a str, &'a str)> {
    match text.split_once('=') {
        Some((name, value)) if !name.trim().is_empty() => Ok((name.trim(), value.trim())),
        _ => refuse!("{flag}: expected NAME=VALUE, and found {}", quote(text)),
    }
}

pub fn settings(texts: &[String]) -> Result<Vec<Setting>> {
    let setting = |text: &String| {
        let (name, value) = assignment("--set", text)?;
        formula::with_any_names(value).map_err(|e| e.at("--set"))?;
        Ok((name.into(), value.into()))
    };
    texts.iter().map(setting).collect()
}

/// Refuses a `--set` of the parameter that `flag` runs through, which would have no effect.
pub fn require_unset(source: &Source, flag: &str, (name, value): (&str, &str)) -> Result<()> {
    let draft = source.clone().set(name, value).draft().ok();
    let meant = |name: &str| {
        draft.as_ref().and_then(|draft| draft.parameter(name).ok()).unwrap_or(name.into())
    };
    if source.settings().iter().any(|(other, _)| meant(other) == meant(name)) {
        refuse!("--set: {flag} gives the parameter {} its values; leave one out", quote(name));
    }
    Ok(())
}

/// The rational ends of `FROM..TO`, if the text has that shape.
pub fn span(flag: &str, text: &str) -> Option<Result<Span>> {
    let (from, to) = text.split_once("..")?;
    let end = |text| task::rational(flag, text);
    if to.starts_with('.') {
        return Some(Err(Error::input(format!(
            "{flag}: three dots are ambiguous; write FROM..TO, as in 0.1..0.4"
        ))));
    }
    Some(end(from).and_then(|from| Ok((from, end(to)?))))
}

/// The ranges of `--for`, if there are any.
pub fn ranges(texts: &[String]) -> Result<Option<Vec<task::family::Asked>>> {
    let pairs = texts.iter().map(|text| assignment("--for", text)).collect::<Result<Vec<_>>>()?;
    (!pairs.is_empty()).then(|| task::family::read(&pairs)).transpose()
}

pub fn is_family(source: &str) -> bool {
    !is_standard_input(Path::new(source)) && read::is_family(source)
}

/// The text of a system file, or of standard input.
pub fn system_text(source: &str) -> Result<Text> {
    let is_piped = is_standard_input(Path::new(source));
    let text = if is_piped { standard_input() } else { read::text_of(source) };
    text.map_err(|e| e.at(printable(source)))
}

/// The arguments that name a system, as a shell takes them.
pub fn with_settings(source: &str, settings: &[Setting]) -> String {
    let word = |text: &str| {
        let is_plain = text.chars().all(|c| c.is_alphanumeric() || "_-+./:=,".contains(c));
        printable(&if is_plain {
            text.into()
        } else {
            format!("'{}'", text.replace('\'', "'\\''"))
        })
    };
    let set = settings.iter().map(|(name, x)| format!(" --set {}", word(&format!("{name}={x}"))));
    word(source) + &set.collect::<String>()
}

/// Says how the system was read, and whether it looks like a rounded one.
pub fn notes(draft: &Draft, source: &str, settings: &[Setting], terminal: &Terminal) {
    draft.note.iter().for_each(|note| terminal.note(&format!("note: {note}")));
    terminal.notes(&draft.angle_notes());
    if rounding::is_rounded(draft) {
        terminal.note(&format!(
            "note: {}. To get that system, run\n  packcert convert {} --exact -o exact.toml",
            task::ROUNDED,
            with_settings(source, settings)
        ));
    }
}

/// A family, a file or standard input, with the assignments of `--set`.
pub fn source(name: &str, set: &[String]) -> Result<Source> {
    let settings = settings(set)?;
    let source = if is_standard_input(Path::new(name)) {
        Source::from_text(name, system_text(name)?)?
    } else {
        Source::read(name)?
    };
    Ok(settings.iter().fold(source, |source, (name, value)| source.set(name, value)))
}

/// The source and its system, once the user is told how it was read.
pub fn noted(name: &str, set: &[String], terminal: &Terminal) -> Result<(Source, System)> {
    let source = source(name, set)?;
    let draft = source.draft()?;
    notes(&draft, name, source.settings(), terminal);
    let system = draft.system().map_err(|e| source.place(e))?;
    Ok((source, system))
}

/// Where to save a certificate about this source and measure. That is never the file of the source,
/// unless it holds a certificate about the very same, which may be sharpened in place.
pub fn destination(
    output: Option<&Path>,
    (name, source): (&str, &Source),
    quantity: Quantity,
    terminal: &Terminal,
) -> Result<Option<Destination>> {
    let is_same = source.quantity() == Some(quantity) && source.settings().is_empty();
    let protected = if is_same { "" } else { name };
    let destination = output.map(|path| Destination::new(path, protected)).transpose()?;
    destination.iter().for_each(|destination| terminal.make_way_for(destination));
    Ok(destination)
}

pub fn claim(text: Option<&String>) -> Result<Option<Claim>> {
    text.map(|text| Claim::read(text)).transpose()
}

pub fn verified(path: &Path, work_limit: u64) -> Result<Proved> {
    verified_with(&bytes(path)?, work_limit, Arithmetic::Floats)
}

/// The contents of a certificate's file, or of standard input.
pub fn bytes(path: &Path) -> Result<Vec<u8>> {
    match is_standard_input(path) {
        true => standard_bytes().cloned(),
        false => stored::bytes(std::fs::File::open(path)),
    }
}

pub fn verified_with(bytes: &[u8], work_limit: u64, arithmetic: Arithmetic) -> Result<Proved> {
    let certificate = stored::certificate(bytes);
    check::verify_with(certificate?, work_limit, arithmetic).map_err(task::with_work_limit_advice)
}

/// Whether the path is a file that is named as a certificate, or begins as one.
pub fn is_certificate(path: &Path) -> bool {
    if is_standard_input(path) {
        return standard_input().is_ok_and(|text| text.content.trim_start().starts_with('{'));
    }
    read::files::stated::is_certificate(path)
}
