//! The certificate file, as `docs/certificate-format.md` specifies it. Trusted.
//!
//! Reading a certificate establishes its shape only. `check` decides whether it is true.

mod boxes;
mod cases;
mod chords;
mod family;
pub mod pairs;
mod proof;
mod quantity;
mod step;
mod views;

pub use boxes::{BoxStep, Boxes, Sphere};
pub use cases::{CaseStep, Pairs, Set};
pub use chords::{ChordStep, Chords, Diameter, Figure, Part, Point, Widths};
pub use family::{Cut, Extent, Family, FamilyPart};
pub use proof::{
    Ball, BallProfile, Contact, Enclosure, Exact, Face, Faces, Gap, Proof, Slab, Touch, Window,
    Witness,
};
pub use quantity::Quantity;
pub use step::{GRID, Like, Step};
pub use views::{Isometry, Link, Match, Mirror, Neighbour, Views};

use crate::arithmetic::Decimal;
use crate::error::{Error, Result, refuse};
use crate::limits;
use crate::object::serde_as_object;
use crate::system::{Description, Expression};
use crate::text::{self, Text};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use std::path::Path;

/// The versions of the format. Each holds all that the one before it does.
pub const FORMATS: [u32; 4] = [1, 2, 3, 4];
pub const LAST_FORMAT: u32 = FORMATS[FORMATS.len() - 1];

/// A statement about a measure of a set, with the choices that prove it. It is unchecked: pass it
/// to [`verify`](crate::verify).
#[derive(Clone, Debug, PartialEq)]
pub struct Certificate(pub(crate) Contents);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct Contents {
    pub format: u32,
    pub quantity: String,
    pub system: Description,
    pub lower: Decimal,
    pub upper: Decimal,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub claim: Option<SavedClaim>,
    /// Units of work that are enough to check it. In format 1 the check must take no more.
    pub work: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub proof: Option<Proof>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub range: Option<Range>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub family: Option<Family>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct SavedClaim {
    /// How the measure is said to compare with the expression, if it is not said to equal it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub relation: Option<Relation>,
    pub expression: Expression,
    pub verdict: String,
}

/// An inequality, with the measure on its left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum Relation {
    Below,
    AtMost,
    AtLeast,
    Above,
}

impl Relation {
    const ALL: [Self; 4] = [Self::Below, Self::AtMost, Self::AtLeast, Self::Above];

    /// The inequality that holds exactly where this one fails.
    pub fn opposite(self) -> Self {
        Self::ALL[(self as usize + 2) % 4]
    }

    pub fn bounds_above(self) -> bool {
        matches!(self, Self::Below | Self::AtMost)
    }

    pub fn is_strict(self) -> bool {
        matches!(self, Self::Below | Self::Above)
    }
}

impl std::str::FromStr for Relation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let found = Self::ALL.into_iter().find(|relation| relation.to_string() == text);
        found.ok_or_else(|| Error::input(format!("{} is not <, <=, >= or >", text::quote(text))))
    }
}

impl std::fmt::Display for Relation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(["<", "<=", ">=", ">"][*self as usize])
    }
}

text::serde_as_text!(Relation);

/// Exact values for every value of a parameter. Proof k is for the range from cut k to cut k + 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct Range {
    pub parameter: String,
    pub cuts: Vec<Fraction>,
    pub proofs: Vec<Proof>,
}

serde_as_object!(Contents, SavedClaim, Range);

impl Contents {
    /// The parameters that run over a range.
    pub fn variables(&self) -> Vec<&str> {
        let of_family = self.family.iter().flat_map(|family| &family.parameters);
        self.range
            .iter()
            .map(|range| &range.parameter)
            .chain(of_family)
            .map(String::as_str)
            .collect()
    }

    /// The first format that has every key and step that is used.
    pub fn least_format(&self) -> u32 {
        let proofs = self.proof.iter().chain(self.range.iter().flat_map(|range| &range.proofs));
        let is_face = |contact: &Contact| matches!(contact.witness, Witness::Face(_));
        let is_demand = |step: &Step| matches!(step, Step::Demand { .. });
        let is_late =
            |claim: &SavedClaim| claim.relation.is_some() || claim.expression.has_extremes();
        let is_spherical = self.quantity == Quantity::Spherical.name();
        if is_spherical || self.family.is_some() || self.claim.as_ref().is_some_and(is_late) {
            return 4;
        }
        let is_packing = self.quantity == Quantity::Packing.name();
        let is_profile = |step: &Step| matches!(step, Step::Profile { .. });
        let least = |proof: &Proof| match proof {
            Proof { ball: Some(Ball { profile: Some(_), .. }), .. } => 4,
            _ if proof.cover.iter().any(is_profile) => 4,
            _ if proof.sphere.is_some() || proof.boxes.is_some() => 4,
            Proof { chords: Some(chords), .. } if chords.needs_format_4() => 4,
            Proof { chords: Some(_), gap: Some(_), .. } if is_packing => 4,
            _ if proof.set.is_some() || proof.cases.is_some() || proof.chords.is_some() => 3,
            Proof { views: Some(_), .. } => 2,
            _ if proof.contacts.iter().any(is_face) || proof.cover.iter().any(is_demand) => 2,
            _ => 1,
        };
        proofs.map(least).max().unwrap_or(1)
    }
}

/// A rational number, written `3` or `-1/3`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Fraction(pub rug::Rational);

impl TryFrom<String> for Fraction {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        let plain =
            text.len() <= 1000 && text.chars().all(|c| c.is_ascii_digit() || "-/".contains(c));
        match plain.then(|| text.parse().ok()).flatten() {
            Some(value) => Ok(Self(value)),
            None => refuse!("{} is not a fraction such as `1/3`", text::quote(&text)),
        }
    }
}

impl From<Fraction> for String {
    fn from(fraction: Fraction) -> Self {
        fraction.0.to_string()
    }
}

/// What is looked at before the rest is read.
#[derive(Deserialize)]
struct Heading<'a> {
    #[serde(borrow)]
    format: &'a RawValue,
    #[serde(borrow)]
    system: Option<&'a RawValue>,
}

impl Certificate {
    /// Reads the text of a certificate. Unknown or repeated keys and unknown versions are errors.
    pub fn from_json(json: &str) -> std::result::Result<Self, Error> {
        let malformed = |error: serde_json::Error| {
            let cause: String = error.to_string().chars().take(600).collect();
            Error::input(format!("not a valid certificate file: {}", text::printable(&cause)))
        };
        let json = json.trim_start_matches('\u{feff}');
        if json.len() as u64 > limits::CERTIFICATE_BYTES {
            refuse!("the certificate is past the limit of {} MiB", limits::CERTIFICATE_BYTES >> 20);
        }
        if !json.trim_start().starts_with('{') {
            refuse!("not a certificate file: it does not hold a JSON object");
        }
        let heading: Heading = serde_json::from_str(json).map_err(malformed)?;
        if !FORMATS.iter().any(|format| heading.format.get() == format.to_string()) {
            let version = text::quote(heading.format.get());
            refuse!(
                "unknown format version {version}; this packcert reads formats 1 to {LAST_FORMAT}"
            );
        }
        if heading.system.is_some_and(|system| system.get().len() as u64 > limits::SYSTEM_BYTES) {
            refuse!("the system is past the limit of {} MiB", limits::SYSTEM_BYTES >> 20);
        }
        serde_json::from_str(json).map(Self).map_err(malformed)
    }

    /// Reads a certificate file, in UTF-8 or UTF-16.
    pub fn read(path: impl AsRef<Path>) -> std::result::Result<Self, Error> {
        Self::from_text(&Text::read(path.as_ref(), limits::CERTIFICATE_BYTES)?)
    }

    pub(crate) fn from_text(text: &Text) -> Result<Self> {
        if text.is_guessed {
            // Only the label takes U+FFFD, so this finds a guessed character anywhere else.
            Self::from_json(&text.content.replace(|c: char| !c.is_ascii(), "\u{fffd}"))?;
        }
        Self::from_json(&text.content)
    }
}
