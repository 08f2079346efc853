//! The choices that prove an exact value by chords, and their spelling.

use super::step::{number, ordinal};
use crate::arithmetic::Decimal;
use crate::error::{Error, Result};
use crate::object::serde_as_object;
use crate::system::{Address, Word};
use crate::text::quote;
use serde::{Deserialize, Serialize};
use std::{fmt, str::FromStr};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct Chords {
    /// The first one attains the value.
    pub figures: Vec<Figure>,
    /// The view of the first figure, counted from 1.
    pub view: usize,
    /// How far cylinders are split, to show that they miss its ball.
    pub level: u64,
    /// A tree for each copy of each view, in preorder.
    pub steps: Vec<ChordStep>,
    /// If more figures than the first attain their values, how many do. The best is the measure.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub attained: Option<usize>,
    /// Whether the measure is only shown to be greater than the value, with no trees.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub strict: bool,
}

/// A ball or a set with a closed form: some cylinders, and a chord that is its radius or diameter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct Figure {
    pub inside: Vec<Part>,
    pub from: Address,
    pub to: Point,
    pub contacts: Vec<Point>,
    /// For C and the step `near`: the point about which the distances to the contacts are bounded,
    /// if it is not `from`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub base: Option<Address>,
    /// For C and H, and the step `near`: the choices of Lemma "widths".
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub widths: Option<Widths>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct Widths {
    /// T: by how much a ball or a set may be narrower than the figure.
    pub depth: Decimal,
    /// How far the cylinders at the ends are split, counted from each of them.
    pub level: u64,
    /// Only for H.
    pub diameters: Vec<Diameter>,
}

/// A longest chord of a figure. The prefix of each end names the cylinder that it lies in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct Diameter {
    pub from: Point,
    pub to: Point,
    pub weight: Decimal,
}

serde_as_object!(Chords, Figure, Widths, Diameter);

/// Something in one copy of the set. Written `2:1.3` or `2:1(3)`, with the copies counted from 1.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InCopy<T> {
    pub copy: usize,
    pub at: T,
}

/// A cylinder of a copy.
pub type Part = InCopy<Word>;
/// A point of a copy.
pub type Point = InCopy<Address>;

impl Part {
    /// Whether the other is this cylinder, or lies below it.
    pub fn is_over(&self, other: &Self) -> bool {
        self.copy == other.copy && other.at.starts_with(&self.at)
    }

    /// Whether one of the two is over the other.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.is_over(other) || other.is_over(self)
    }

    /// Whether the point's address begins with this word, in the same copy.
    pub fn holds(&self, point: &Point) -> bool {
        self.copy == point.copy && point.at.letters().zip(self.at.iter()).all(|(a, &b)| a == b)
    }
}

impl Figure {
    pub fn new(inside: Vec<Part>, from: Address, to: Point, contacts: Vec<Point>) -> Self {
        Self { inside, from, to, contacts, base: None, widths: None }
    }

    /// The first end of the chord, which lies in E itself.
    pub fn start(&self) -> Point {
        Point { copy: 0, at: self.from.clone() }
    }

    fn points(&self) -> impl Iterator<Item = &Point> {
        let diameters = self.widths.iter().flat_map(|widths| &widths.diameters);
        self.contacts.iter().chain([&self.to]).chain(diameters.flat_map(|x| [&x.from, &x.to]))
    }

    /// The index of each copy that it names.
    pub fn copies(&self) -> impl Iterator<Item = usize> {
        self.inside.iter().map(|part| part.copy).chain(self.points().map(|point| point.copy))
    }
}

impl Chords {
    pub fn needs_format_4(&self) -> bool {
        self.attained.is_some()
            || self.strict
            || self.steps.iter().any(|step| matches!(step, ChordStep::Near(_)))
            || self.figures.iter().any(|figure| figure.base.is_some() || figure.widths.is_some())
    }

    pub fn words(&self) -> impl Iterator<Item = &Word> {
        let of_figures = self.figures.iter().flat_map(|figure| {
            let addresses =
                figure.points().map(|point| &point.at).chain([&figure.from]).chain(&figure.base);
            let inside = figure.inside.iter().map(|part| &part.at);
            addresses.flat_map(|address| [&address.prefix, &address.period]).chain(inside)
        });
        of_figures.chain(self.steps.iter().filter_map(|step| match step {
            ChordStep::Meet(part) => Some(&part.at),
            _ => None,
        }))
    }
}

/// What is done with a bundle of chords.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum ChordStep {
    /// Split the coarser of its two ends. One child for each map.
    Split,
    /// Split into the sets that miss this cylinder, and those that meet it.
    Meet(Part),
    /// Its lengths and its masses are enough.
    Close,
    /// The figure with this index closes it, by the margin rule.
    Margin(usize),
    /// It closes it by its lengths, wherever its chords lie.
    Near(usize),
    /// The symmetry with this index maps it to an earlier bundle.
    Symmetry(usize),
    /// So does swapping its ends, with this symmetry if there is one.
    Swap(Option<usize>),
}

impl ChordStep {
    pub fn children(&self, maps: usize) -> usize {
        match self {
            Self::Split => maps,
            Self::Meet(_) => 2,
            Self::Close | Self::Margin(_) | Self::Near(_) | Self::Symmetry(_) | Self::Swap(_) => 0,
        }
    }

    fn parse(text: &str) -> Option<Self> {
        Some(match (text, text.split_once(' ')) {
            ("split", _) => Self::Split,
            ("close", _) => Self::Close,
            (_, Some(("meet", part))) => Self::Meet(part.parse().ok()?),
            (_, Some(("margin", k))) => Self::Margin(ordinal(k)?),
            (_, Some(("near", k))) => Self::Near(ordinal(k)?),
            (_, Some(("symmetry", k))) => Self::Symmetry(ordinal(k)?),
            (_, Some(("swap", k))) => Self::Swap(number::<usize>(k)?.checked_sub(1)),
            _ => return None,
        })
    }
}

impl FromStr for ChordStep {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
            .ok_or_else(|| Error::input(format!("{} is not a step for chords", quote(text))))
    }
}

impl fmt::Display for ChordStep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Split => f.write_str("split"),
            Self::Meet(part) => write!(f, "meet {part}"),
            Self::Close => f.write_str("close"),
            Self::Margin(index) => write!(f, "margin {}", index + 1),
            Self::Near(index) => write!(f, "near {}", index + 1),
            Self::Symmetry(index) => write!(f, "symmetry {}", index + 1),
            Self::Swap(index) => write!(f, "swap {}", index.map_or(0, |index| index + 1)),
        }
    }
}

crate::text::serde_as_text!(ChordStep);

impl<T: FromStr<Err = Error>> FromStr for InCopy<T> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let broken =
            || Error::input(format!("{} does not start with a copy, as in `1:`", quote(text)));
        let (copy, at) = text.split_once(':').ok_or_else(broken)?;
        Ok(Self { copy: ordinal(copy).ok_or_else(broken)?, at: at.parse()? })
    }
}

impl<T: fmt::Display> fmt::Display for InCopy<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.copy + 1, self.at)
    }
}

impl<T: fmt::Display> Serialize for InCopy<T> {
    fn serialize<S: serde::Serializer>(&self, to: S) -> std::result::Result<S::Ok, S::Error> {
        to.collect_str(self)
    }
}

impl<'de, T: FromStr<Err = Error>> Deserialize<'de> for InCopy<T> {
    fn deserialize<D: serde::Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        String::deserialize(from)?.parse().map_err(serde::de::Error::custom)
    }
}
