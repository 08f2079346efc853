//! Saving certificates so that no work is lost: neither the new one, nor one of the same set
//! before it that is sharper, or for another measure.

use super::destination::{Destination, shown};
use super::outcome::Outcome;
use crate::certificate::{Certificate, Contents, Family, FamilyPart, Quantity};
use crate::check::Proved;
use crate::error::{Cause, Error, Result};
use crate::question::coverage;
use crate::system::{Description, System};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

impl Outcome {
    /// Writes the certificate, whole or not at all. If the file holds a sharper certificate for the
    /// same system and measure, or one for another measure of it, that is first copied beside it,
    /// and the note returned says where.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Option<String>> {
        let destination = Destination::file(path.as_ref())?;
        Ok(certificate(&self.proved, &destination)?.map(|kept| note(&destination, &kept)))
    }
}

/// A copy of the certificate that a file held before.
pub struct Kept {
    pub path: PathBuf,
    /// If not, it is for another measure.
    pub is_sharper: bool,
}

/// The label of a copy that is sharper. Any other has the name of its measure.
const SHARPER: &str = "sharper";

/// Writes the certificate, after copying aside one that is worth keeping.
pub fn certificate(proved: &Proved, destination: &Destination) -> Result<Option<Kept>> {
    let keep =
        |label| Ok(Kept { path: destination.copy_aside(label)?, is_sharper: label == SHARPER });
    let kept = worth_keeping(destination, proved).map(keep).transpose()?;
    destination.write(proved.certificate().to_json()).map(|()| kept)
}

/// Writes a certificate from the middle of a run, unless the file holds one that is worth keeping.
pub fn interim(proved: &Proved, destination: &Destination) -> Result<()> {
    if worth_keeping(destination, proved).is_some() {
        return Ok(());
    }
    destination.write(proved.certificate().to_json())
}

/// The label for a copy of what the file holds, if that should be kept.
fn worth_keeping(destination: &Destination, proved: &Proved) -> Option<&'static str> {
    // The old file is not verified: that could take hours, and a needless copy does no harm.
    let (old, new) = (Certificate::read(destination.existing()?).ok()?.0, &proved.certificate().0);
    let is_other = old.quantity != new.quantity
        && (&old.system.maps, &old.system.parameters) == (&new.system.maps, &new.system.parameters);
    match is_other {
        true => old.quantity.parse().ok().map(Quantity::name),
        false => is_sharper(&old, proved).then_some(SHARPER),
    }
}

/// Tells the user where the earlier certificate went.
pub fn note(destination: &Destination, kept: &Kept) -> String {
    let what = match kept.is_sharper {
        true => "that states a sharper result for this system and measure",
        false => "for another measure of this system",
    };
    format!(
        "{} held a certificate {what}; it is kept as {}",
        destination.shown(),
        shown(&kept.path)
    )
}

/// After a certificate could not be saved, writes it to the directory for temporary files, and adds
/// that path to the error.
pub fn rescued(proved: &Proved, error: Error) -> Error {
    let rescue = || {
        let mut file = tempfile::Builder::new().prefix("packcert-").suffix(".json").tempfile()?;
        file.write_all(proved.certificate().to_json().as_bytes())?;
        io::Result::Ok(file.keep()?.1)
    };
    match rescue() {
        Ok(path) => Error::input(format!("{error}; it is saved as {} instead", shown(&path)))
            .with_cause(Cause::Unwritable),
        Err(_) => error,
    }
}

/// The distance between the bounds.
pub fn width(contents: &Contents) -> rug::Rational {
    contents.upper.value() - contents.lower.value()
}

/// Whether `old` is about the same system and measure, and states more: narrower bounds, an exact
/// value in place of bounds, or a range of the parameter that the new one does not cover.
fn is_sharper(old: &Contents, proved: &Proved) -> bool {
    let new = &proved.certificate().0;
    let is_exact = |x: &Contents| x.proof.as_ref().is_some_and(|proof| proof.is_exact());
    let is_about = |description: Description, variables: &[&str]| {
        description == new.system
            || System::within(description, variables, &Default::default())
                .is_ok_and(|old| proved.is_about(&old).unwrap_or(false))
    };
    old.quantity == new.quantity
        && match (old.as_family(), new.as_family()) {
            (None, None) => {
                let states_more = match (is_exact(old), is_exact(new)) {
                    (false, false) => width(old) < width(new),
                    (old, new) => old && !new,
                };
                states_more && is_about(old.system.clone(), &[])
            }
            (Some(family), None) => {
                let mut description = old.system.clone();
                let values = new
                    .system
                    .parameters
                    .iter()
                    .filter(|(name, _)| family.parameters.contains(name));
                description.parameters.extend(values.map(|(name, x)| (name.clone(), x.clone())));
                is_about(description, &[])
            }
            (Some(family), Some(other)) => {
                !adds_nothing(&family, &other) && is_about(old.system.clone(), &old.variables())
            }
            (None, Some(_)) => false,
        }
}

/// Whether each part of `old` is covered by parts of `new` that are exact, or as narrow as the widest.
fn adds_nothing(old: &Family, new: &Family) -> bool {
    let width = |part: &FamilyPart| (!part.is_exact()).then(|| part.width());
    let widest = old.parts.iter().map(width).max().flatten();
    let narrow = new.parts.iter().filter(|part| width(part) <= widest);
    let narrow = Vec::from_iter(narrow.map(|part| &part.ranges[..]));
    let is_covered = |part: &FamilyPart| {
        part.ranges.len() == new.parameters.len()
            && (new.parts.contains(part)
                || coverage::gaps(&part.ranges, &narrow).is_ok_and(|gaps| gaps.is_empty()))
    };
    old.parameters == new.parameters && old.parts.iter().all(is_covered)
}
