//! The steps of the cover, and their spelling.

use crate::error::{Error, Result};
use crate::text::quote;
use serde::{Deserialize, Serialize};
use std::{fmt, str::FromStr};

/// The squared radii of a cell are cut into this many equal parts.
pub const GRID: i32 = 1 << 24;

/// What is done with a cell.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum Step {
    /// Split the frontier down to this level. One child.
    Refine(u64),
    /// Split it until the `count` nearest cylinders have this level. One child.
    Demand { level: u64, count: u64 },
    /// Go on in hardware intervals. One child.
    Hardware,
    /// Make the tables for the next sweep, with bins of `width` grid points and discs down to the
    /// level `depth`. One child.
    Profile { width: u64, depth: u64 },
    /// Split the cylinder of centres. One child for each map.
    Centres,
    /// Bound the density outside these runs of the grid. One child for each run.
    Radii(Vec<(i32, i32)>),
    /// The symmetry with this index maps the cell to an earlier one. No child.
    Symmetry(usize),
    /// Symmetries map the cell to an earlier one, in a proof with views. No child.
    Like(Like),
    /// The contact with this index closes the cell. No child.
    Contact(usize),
    /// The bound that holds for every set is enough. No child.
    Crude,
}

/// The index of a view, and those of the symmetries that lead to it, in the order that they act.
#[derive(Clone, Debug, PartialEq)]
pub struct Like {
    pub view: usize,
    pub symmetries: Vec<usize>,
}

impl Like {
    pub fn parse(numbers: &str) -> Option<Self> {
        let mut indices = numbers.split(' ').map(ordinal);
        Some(Self { view: indices.next()??, symmetries: indices.collect::<Option<_>>()? })
    }
}

impl fmt::Display for Like {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("like")?;
        [&self.view].into_iter().chain(&self.symmetries).try_for_each(|k| write!(f, " {}", k + 1))
    }
}

pub fn number<T: FromStr>(text: &str) -> Option<T> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}

/// The index that a number counted from 1 stands for.
pub fn ordinal(text: &str) -> Option<usize> {
    number::<usize>(text)?.checked_sub(1)
}

impl Step {
    pub const CLOSE: Self = Self::Radii(Vec::new());

    /// Whether it closes a cell by its word alone.
    pub fn is_dismissal(&self) -> bool {
        matches!(self, Self::Symmetry(_) | Self::Like(_))
    }

    pub fn children(&self, maps: usize) -> usize {
        match self {
            Self::Refine(_) | Self::Demand { .. } | Self::Hardware | Self::Profile { .. } => 1,
            Self::Centres => maps,
            Self::Radii(runs) => runs.len(),
            Self::Symmetry(_) | Self::Like(_) | Self::Contact(_) | Self::Crude => 0,
        }
    }

    fn parse(text: &str) -> Option<Self> {
        let run = |text: &str| {
            let (from, to) = text.split_once('-')?;
            number(from).zip(number(to))
        };
        Some(match (text, text.split_once(' ')) {
            ("hardware", _) => Self::Hardware,
            ("centres", _) => Self::Centres,
            ("close", _) => Self::CLOSE,
            ("crude", _) => Self::Crude,
            (_, Some(("refine", level))) => Self::Refine(number(level)?),
            (_, Some(("demand", numbers))) => {
                let (level, count) = numbers.split_once(' ')?;
                Self::Demand { level: number(level)?, count: number(count)? }
            }
            (_, Some(("profile", numbers))) => {
                let (width, depth) = numbers.split_once(' ')?;
                Self::Profile { width: number(width)?, depth: number(depth)? }
            }
            (_, Some(("radii", runs))) => {
                Self::Radii(runs.split(' ').map(run).collect::<Option<_>>()?)
            }
            (_, Some(("symmetry", k))) => Self::Symmetry(ordinal(k)?),
            (_, Some(("contact", k))) => Self::Contact(ordinal(k)?),
            (_, Some(("like", numbers))) => Self::Like(Like::parse(numbers)?),
            _ => return None,
        })
    }
}

impl FromStr for Step {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
            .ok_or_else(|| Error::input(format!("{} is not a step of a cover", quote(text))))
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refine(level) => write!(f, "refine {level}"),
            Self::Demand { level, count } => write!(f, "demand {level} {count}"),
            Self::Hardware => f.write_str("hardware"),
            Self::Profile { width, depth } => write!(f, "profile {width} {depth}"),
            Self::Centres => f.write_str("centres"),
            Self::Radii(runs) if runs.is_empty() => f.write_str("close"),
            Self::Radii(runs) => {
                f.write_str("radii")?;
                runs.iter().try_for_each(|(from, to)| write!(f, " {from}-{to}"))
            }
            Self::Symmetry(index) => write!(f, "symmetry {}", index + 1),
            Self::Like(like) => like.fmt(f),
            Self::Contact(index) => write!(f, "contact {}", index + 1),
            Self::Crude => f.write_str("crude"),
        }
    }
}

crate::text::serde_as_text!(Step);
