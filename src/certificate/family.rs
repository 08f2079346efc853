//! A statement for every value of one or two parameters, and its spelling.

use super::Proof;
use super::step::ordinal;
use crate::arithmetic::Decimal;
use crate::error::{Error, Result};
use crate::object::serde_as_object;
use crate::system::Expression;
use crate::text::quote;
use serde::{Deserialize, Serialize};
use std::{fmt, str::FromStr};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct Family {
    pub parameters: Vec<String>,
    /// What the search was asked for, so that another run can go on. It is no part of the statement.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub asked: Option<Vec<Extent>>,
    pub parts: Vec<FamilyPart>,
}

/// A box of values on which the measure has one pair of bounds, and perhaps one formula.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct FamilyPart {
    /// A range for each parameter.
    pub ranges: Vec<Extent>,
    pub lower: Decimal,
    pub upper: Decimal,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub formula: Option<Expression>,
    /// A tree that cuts the box into pieces, in preorder.
    pub cuts: Vec<Cut>,
    /// One for each piece.
    pub proofs: Vec<Proof>,
}

serde_as_object!(Family, FamilyPart);

impl FamilyPart {
    /// Whether each of its proofs is of an exact value.
    pub fn is_exact(&self) -> bool {
        self.proofs.iter().all(Proof::is_exact)
    }

    /// The distance between its bounds.
    pub fn width(&self) -> rug::Rational {
        self.upper.value() - self.lower.value()
    }
}

/// The range of one parameter, such as `(0,1/3]`. A round bracket leaves its end out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Extent {
    pub ends: [Expression; 2],
    pub are_open: [bool; 2],
}

impl FromStr for Extent {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let inner = text.strip_prefix(['(', '[']).and_then(|x| x.strip_suffix([')', ']']));
        let broken = || Error::input(format!("{} is not a range such as `(0,1/3]`", quote(text)));
        let (from, to) = inner.and_then(|x| x.split_once(',')).ok_or_else(broken)?;
        let are_open = [text.starts_with('('), text.ends_with(')')];
        Ok(Self { ends: [from.parse()?, to.parse()?], are_open })
    }
}

impl fmt::Display for Extent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { ends: [from, to], are_open: [a, b] } = self;
        write!(f, "{}{from},{to}{}", if *a { '(' } else { '[' }, if *b { ')' } else { ']' })
    }
}

/// What is done with a box.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum Cut {
    /// Cut it where the parameter with this index has this value. Two children.
    At(usize, Expression),
    /// It is a piece, and takes the next proof.
    Proof,
}

impl FromStr for Cut {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let broken = || Error::input(format!("{} is not `proof` or a cut", quote(text)));
        match text.split(' ').collect::<Vec<_>>()[..] {
            ["proof"] => Ok(Self::Proof),
            ["cut", k, value] => Ok(Self::At(ordinal(k).ok_or_else(broken)?, value.parse()?)),
            _ => Err(broken()),
        }
    }
}

impl fmt::Display for Cut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::At(index, value) => write!(f, "cut {} {value}", index + 1),
            Self::Proof => f.write_str("proof"),
        }
    }
}

crate::text::serde_as_text!(Extent);
crate::text::serde_as_text!(Cut);
