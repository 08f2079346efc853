//! Exact decimals: reading them without a float, and rounding to them in a stated direction.

use super::{Big, Field, Number};
use crate::error::{Error, Result, refuse};
use crate::{limits, text::quote};
use rug::{Float, Integer, Rational, float::Round, ops::Pow};
use serde::{Deserialize, Serialize};
use std::fmt;

/// A decimal number, with the text that spells it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Decimal {
    text: String,
    /// The number is `digits` × 10^`last_place`. It is multiplied out only on demand.
    digits: Integer,
    last_place: i32,
}

fn power_of_ten(exponent: i32) -> Rational {
    Rational::from(10).pow(exponent)
}

impl Decimal {
    /// Reads `[-]digits[.digits][e[±]digits]`, and also `.5`, `5.` and `E`.
    pub fn parse(text: &str) -> Result<Self> {
        let broken = || Error::input(format!("{} is not a decimal number", quote(text)));
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = mantissa.strip_prefix('-').unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = format!("{whole}{fraction}");
        let power = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        let numeric = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
        if !numeric(&digits) || !numeric(power) {
            return Err(broken());
        }
        let most = limits::EXPRESSION_LENGTH;
        let exponent = exponent.parse::<i32>().unwrap_or(i32::MAX);
        if digits.len() > most || exponent.unsigned_abs() as usize > most {
            refuse!("{} is past the limit of {most} on digits and on the exponent", quote(text));
        }
        let last_place = exponent - fraction.len() as i32;
        let size = digits.parse::<Integer>().map_err(|_| broken())?;
        let digits = if mantissa.starts_with('-') { -size } else { size };
        Ok(Self { text: text.into(), digits, last_place })
    }

    /// A decimal of `digits` significant digits that is at most every member of `x`.
    pub fn below(x: &Big, digits: u32) -> Result<Self> {
        Self::rounded(x.lo(), digits, Round::Down)
    }

    /// A decimal of `digits` significant digits that is at least every member of `x`.
    pub fn above(x: &Big, digits: u32) -> Result<Self> {
        Self::rounded(x.hi(), digits, Round::Up)
    }

    fn rounded(x: &Float, digits: u32, round: Round) -> Result<Self> {
        // x is 0.DIGITS × 10^point. MPFR rounds the signed number in the direction asked for.
        let (negative, digits, point) =
            x.to_sign_string_exp_round(10, Some(digits as usize), round);
        let Some(point) = point else { return Self::parse(&digits) };
        let size = match usize::try_from(point) {
            Ok(whole) if whole == digits.len() => digits,
            Ok(whole @ 1..) if whole < digits.len() => {
                format!("{}.{}", &digits[..whole], &digits[whole..])
            }
            _ if (-3..=0).contains(&point) => format!("0.{}{digits}", "0".repeat(-point as usize)),
            _ if digits.len() == 1 => format!("{digits}e{}", point - 1),
            _ => format!("{}.{}e{}", &digits[..1], &digits[1..], point - 1),
        };
        Self::parse(&if negative { format!("-{size}") } else { size })
    }

    pub fn value(&self) -> Rational {
        self.unit() * &self.digits
    }

    /// The exact number. A huge power of ten stays a power.
    pub fn number(&self) -> Number {
        Number::rational(&self.digits).mul(&Number::integer(10).powi(self.last_place))
    }

    /// How many significant digits are written.
    pub fn length(&self) -> u32 {
        self.digits.clone().abs().to_string().len() as u32
    }

    /// One unit in the last digit written.
    pub fn unit(&self) -> Rational {
        power_of_ten(self.last_place)
    }

    pub fn enclose(&self, precision: u32) -> Big {
        Big::rational(&self.value(), precision)
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl TryFrom<String> for Decimal {
    type Error = Error;

    /// A certificate spells a decimal in one way only, so that its shape cannot mislead a reader.
    fn try_from(text: String) -> Result<Self> {
        let has_digits =
            |part: &str| part.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit());
        if text.contains('E') || !text.split('.').all(has_digits) {
            refuse!("{} is not a decimal number of the form 1.5 or 1.5e-3", quote(&text));
        }
        Self::parse(&text)
    }
}

impl From<Decimal> for String {
    fn from(decimal: Decimal) -> Self {
        decimal.text
    }
}
