//! Words, which name cylinders, and addresses, which name points.

use crate::error::{Error, Result, refuse};
use crate::text::quote;
use serde::{Deserialize, Serialize};
use std::{fmt, ops::Deref, str::FromStr};

/// The index of a map. Text counts maps from 1, and the code from 0.
pub type Letter = u16;

/// The word w of the cylinder E_w, written `1.3.2`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Word(pub Vec<Letter>);

impl Word {
    /// This word followed by `letters`.
    pub fn then(&self, letters: &[Letter]) -> Self {
        Self([&self.0, letters].concat())
    }
}

impl Deref for Word {
    type Target = [Letter];

    fn deref(&self) -> &[Letter] {
        &self.0
    }
}

impl FromStr for Word {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let letter = |part: &str| match part.parse::<Letter>() {
            Ok(number @ 1..) if !part.starts_with('+') => Ok(number - 1),
            _ => refuse!("{} is not a word such as `1.3.2`", quote(text)),
        };
        if text.is_empty() {
            return Ok(Self::default());
        }
        text.split('.').map(letter).collect::<Result<_>>().map(Self)
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letters: Vec<_> = self.iter().map(|&i| (u32::from(i) + 1).to_string()).collect();
        f.write_str(&letters.join("."))
    }
}

/// The point f_prefix(p) of E, where p is the fixed point of f_period. Written `1.3(2)`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Address {
    pub prefix: Word,
    /// Never empty.
    pub period: Word,
}

impl Address {
    /// The fixed point of one map.
    pub fn fixed(letter: Letter) -> Self {
        Self { prefix: Word::default(), period: Word(vec![letter]) }
    }

    /// The infinite word of the point.
    pub fn letters(&self) -> impl Iterator<Item = Letter> {
        self.prefix.iter().chain(self.period.iter().cycle()).copied()
    }

    /// The number of letters in its prefix and its period.
    pub fn length(&self) -> usize {
        self.prefix.len() + self.period.len()
    }

    /// The address that is left when its first `count` letters are taken off.
    pub fn after(&self, count: usize) -> Self {
        let prefix = Word(self.prefix.iter().skip(count).copied().collect());
        let period = self.letters().skip(count + prefix.len()).take(self.period.len());
        Self { period: Word(period.collect()), prefix }
    }
}

impl FromStr for Address {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.strip_suffix(')').and_then(|text| text.split_once('(')) {
            Some((prefix, period)) if !period.is_empty() => {
                Ok(Self { prefix: prefix.parse()?, period: period.parse()? })
            }
            _ => refuse!("{} is not an address such as `1.3(2)`", quote(text)),
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({})", self.prefix, self.period)
    }
}

crate::text::serde_as_text!(Word, Address);
