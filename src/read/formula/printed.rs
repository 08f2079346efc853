//! Values as papers and programs print them, with an error: `3.629288...`, `1.668(1)` and the like.

use super::split_list;
use crate::arithmetic::{Big, Decimal};
use crate::error::{Result, refuse};
use crate::system::lexer;
use rug::{Integer, Rational};

/// A fraction is rounded to this many digits more than it has characters.
const SPARE_DIGITS: u32 = 20;

/// A value, and how far from it the number meant may be.
#[derive(Clone, Debug)]
pub struct Printed {
    pub value: Decimal,
    pub error: Rational,
}

impl Printed {
    /// Reads the text, if it has the shape of a printed value.
    pub fn read(text: &str) -> Result<Option<Self>> {
        let mut plain = String::from_iter(lexer::characters(text.trim()));
        for (sign, spellings) in [
            ("±", ["+/-", "+-", "\\pm"].as_slice()),
            ("…", &["...", "\\ldots", "\\dots", "\\cdots"]),
        ] {
            plain = spellings.iter().fold(plain, |plain, spelling| plain.replace(spelling, sign));
        }
        if let Some(value) = plain.strip_suffix('…') {
            // It may have been cut off or rounded, so its last digit may be one off either way.
            return decimal(value).map(|value| Some(Self { error: value.unit(), value }));
        }
        // IEEE 1788 puts a decoration after an interval.
        let bare = ["_com", "_dac", "_def", "_trv"].iter().find_map(|x| plain.strip_suffix(x));
        match bare.unwrap_or(&plain).strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            // Arb leaves out a middle of zero.
            Some(inner) if inner.trim_start().starts_with('±') => with_error(&format!("0{inner}")),
            Some(inner) if inner.contains('±') => with_error(inner),
            Some(inner) => interval(inner),
            None if plain.contains('±') => with_error(&plain),
            None => Ok(with_last_digits(&plain)),
        }
    }
}

fn decimal(text: &str) -> Result<Decimal> {
    Decimal::parse(text.trim())
}

/// `1.668 ± 1e-3`.
fn with_error(text: &str) -> Result<Option<Printed>> {
    match text.split_once('±').map(|(value, error)| (decimal(value), decimal(error), error)) {
        Some((Ok(value), Ok(error), _)) => Ok(Some(Printed { value, error: error.value().abs() })),
        // `2+-r` is a sum, but `2+-1/10` could be either.
        Some((Ok(_), Err(cause), error)) if !error.contains(char::is_alphabetic) => {
            Err(cause.at("the error after `+-`"))
        }
        _ => Ok(None),
    }
}

/// `1.66823(12)`, and Sage's `1.668?` and `1.66823?12`. Each counts the error in units of the last
/// digit, and may end in an exponent such as `e-3`.
fn with_last_digits(text: &str) -> Option<Printed> {
    let (mantissa, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
    let (digits, units) = match mantissa.split_once('?') {
        Some((digits, "")) => (digits, "1"),
        Some(parts) => parts,
        // Without a point, `2(3)` is a product.
        None => mantissa.strip_suffix(')')?.split_once('(').filter(|(x, _)| x.contains('.'))?,
    };
    let units = Some(units.trim()).filter(|units| units.bytes().all(|b| b.is_ascii_digit()))?;
    let value = decimal(&format!("{}{exponent}", digits.trim())).ok()?;
    Some(Printed { error: value.unit() * decimal(units).ok()?.value(), value })
}

/// An end of an interval. A fraction that is no decimal is rounded `outward`.
fn end(text: &str, outward: fn(&Big, u32) -> Result<Decimal>) -> Option<Decimal> {
    let Some((top, bottom)) = text.split_once('/') else { return decimal(text).ok() };
    let (top, bottom) = (decimal(top).ok()?.value(), decimal(bottom).ok()?.value());
    let value: Rational = (bottom != 0).then(|| top / bottom)?;
    let digits = SPARE_DIGITS + text.len().min(1000) as u32;
    let rounded = || outward(&Big::rational(&value, 4 * digits), digits);
    decimal(&crate::report::rational(&value)).or_else(|_| rounded()).ok()
}

/// The inside of `[1.667, 1.669]`, or of Sage's `[1.667 .. 1.669]`.
fn interval(text: &str) -> Result<Option<Printed>> {
    let (from, to) = match (&split_list(text)[..], text.split_once("..")) {
        (&[from, to], _) | (&[_], Some((from, to))) => (from, to),
        _ => return Ok(None),
    };
    let (Some(from), Some(to)) = (end(from, Decimal::below), end(to, Decimal::above)) else {
        refuse!(
            "each end of an interval must be a decimal with a point, or a fraction such as 12/5"
        );
    };
    if from.value() > to.value() {
        refuse!("the interval starts at {from}, past its end {to}");
    }
    let middle: Rational = (from.value() + to.value()) / 2;
    // The middle needs at most one decimal place more than the ends have.
    let mut scale: Integer = from.unit().min(to.unit()).denom().clone();
    if !(middle.clone() * &scale).is_integer() {
        scale *= 10;
    }
    let places = scale.to_string().len() - 1;
    let digits = format!("{:0>1$}", (middle.clone().abs() * scale).to_string(), places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let sign = if middle < 0 { "-" } else { "" };
    let value = decimal(format!("{sign}{whole}.{fraction}").trim_end_matches('.'))?;
    Ok(Some(Printed { error: to.value() - middle, value }))
}
