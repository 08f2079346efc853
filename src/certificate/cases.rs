//! The choices that bound the Hausdorff measure, and their spelling.

use super::step::{Like, number, ordinal};
use crate::arithmetic::Decimal;
use crate::error::{Error, Result};
use crate::object::serde_as_object;
use crate::text::quote;
use serde::{Deserialize, Serialize};
use std::{fmt, str::FromStr};

/// The set of the upper bound: a union of cylinders.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct Set {
    /// Its view, counted from 1. With none it lies in E alone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub view: Option<usize>,
    pub diameter: Decimal,
    /// How far pairs of its cylinders are split, to show that they are within the diameter.
    pub level: u64,
    /// A forest whose leaves `1` are its cylinders.
    pub tree: String,
}

serde_as_object!(Set);

/// What is done with a case of the lower bound.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum CaseStep {
    /// Split into the diameters above this one, and those below.
    Diameter(Decimal),
    /// Split into the sets that miss the copy with this index, and those that meet it.
    Copy(usize),
    /// Split into the sets with u·x ≤ t throughout, and the others.
    Side { t: Decimal, u: Vec<Decimal> },
    /// Its only copy is E, whose own tree serves for it.
    Alone,
    /// Symmetries take its copies into an earlier view.
    Like(Like),
    /// Pairs of distant cylinders bound the mass of its sets.
    Pairs(Pairs),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pairs {
    /// The K of Lemma "anchors", or 0 if whole cylinders are compared.
    pub anchors: u32,
    /// Each amount is a whole multiple of this.
    pub unit: Decimal,
    pub forest: String,
    /// The ends and the amounts, as `pairs.rs` spells them.
    pub list: String,
}

impl CaseStep {
    pub fn children(&self) -> usize {
        match self {
            Self::Diameter(_) | Self::Copy(_) | Self::Side { .. } => 2,
            Self::Alone | Self::Like(_) | Self::Pairs(_) => 0,
        }
    }

    fn parse(text: &str) -> Option<Self> {
        let decimal = |text: &&str| Decimal::try_from(text.to_string()).ok();
        let fields: Vec<&str> = text.split(' ').collect();
        Some(match &fields[..] {
            _ if fields.contains(&"") => return None,
            ["diameter", d] => Self::Diameter(decimal(d)?),
            ["copy", k] => Self::Copy(ordinal(k)?),
            ["side", t, u @ ..] => {
                Self::Side { t: decimal(t)?, u: u.iter().map(decimal).collect::<Option<_>>()? }
            }
            ["alone"] => Self::Alone,
            ["like", ..] => Self::Like(Like::parse(text.strip_prefix("like ")?)?),
            ["pairs", k, unit, forest, list @ ..] if list.len() <= 1 => Self::Pairs(Pairs {
                anchors: number(k)?,
                unit: decimal(unit)?,
                forest: forest.to_string(),
                list: list.concat(),
            }),
            _ => return None,
        })
    }
}

impl FromStr for CaseStep {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
            .ok_or_else(|| Error::input(format!("{} is not a step of a case", quote(text))))
    }
}

impl fmt::Display for CaseStep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Diameter(d) => write!(f, "diameter {d}"),
            Self::Copy(index) => write!(f, "copy {}", index + 1),
            Self::Side { t, u } => {
                f.write_str("side")?;
                [t].into_iter().chain(u).try_for_each(|x| write!(f, " {x}"))
            }
            Self::Alone => f.write_str("alone"),
            Self::Like(like) => like.fmt(f),
            Self::Pairs(Pairs { anchors, unit, forest, list }) => {
                let space = if list.is_empty() { "" } else { " " };
                write!(f, "pairs {anchors} {unit} {forest}{space}{list}")
            }
        }
    }
}

crate::text::serde_as_text!(CaseStep);
