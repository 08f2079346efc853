//! Results as text, JSON and tables.
//!
//! Nothing here is part of the check, so a fault here cannot make a false certificate valid. But
//! users read a theorem from what this module prints, so it is trusted to print it truly.

mod certificate_file;
pub mod closed_form;
pub mod example;
pub mod family;
pub mod interval;
pub mod latex;
pub mod latex_theorem;
pub mod maps;
pub mod named;
pub mod paper;
pub mod system_file;
pub mod table;
#[cfg(test)]
mod tests;
pub mod theorem;
pub mod unit_diameter;

use crate::arithmetic::{Big, Decimal};
use crate::system::Address;

/// A number rounded to nearest, for figures that are not bounds.
pub fn nearest(x: &Big, digits: u32) -> String {
    let float = x.approximate();
    if (1e-4..1e15).contains(&float.abs()) && digits <= 17 {
        let decimals = i64::from(digits) - 1 - float.abs().log10().floor() as i64;
        format!("{float:.*}", decimals.max(0) as usize)
    } else {
        Decimal::below(x, digits).map_or_else(|_| x.to_string(), String::from)
    }
}

/// A count of digits, in words.
pub fn digits(count: u32) -> String {
    format!("{count} digit{}", if count == 1 { "" } else { "s" })
}

/// A rough span of time, in the unit that suits it.
pub fn duration(seconds: f64) -> String {
    let units = [(3.156e7, "years"), (86400.0, "days"), (3600.0, "hours"), (60.0, "minutes")];
    match units.into_iter().find(|(unit, _)| seconds >= 2.0 * unit).unwrap_or((1.0, "seconds")) {
        (unit, name) if seconds > 1000.0 * unit => format!("{:.0e} {name}", seconds / unit),
        (unit, name) => format!("{:.0} {name}", (seconds / unit).max(2.0)),
    }
}

/// A point as the paper writes it: x_i is the fixed point of map i, and f_{131}(x_2) its image.
pub fn paper_notation(address: &Address, maps: usize) -> String {
    let letters =
        |word: &crate::system::Word| word.to_string().replace('.', if maps > 9 { "," } else { "" });
    let subscript =
        |letters: String| if letters.len() == 1 { letters } else { format!("{{{letters}}}") };
    let point = format!("x_{}", subscript(letters(&address.period)));
    if address.prefix.is_empty() {
        point
    } else {
        format!("f_{}({point})", subscript(letters(&address.prefix)))
    }
}

/// The same with real subscripts, for pictures: f₁₃₁(x₂).
pub fn typeset_notation(address: &Address, maps: usize) -> String {
    subscript(&paper_notation(address, maps).replace(['_', '{', '}'], ""))
}

/// The text with its digits lowered.
pub fn subscript(text: &str) -> String {
    let lowered = |c: char| c.to_digit(10).and_then(|digit| char::from_u32(u32::from('₀') + digit));
    text.chars().map(|c| lowered(c).unwrap_or(c)).collect()
}

/// A rational as a decimal if that is exact and short, and else as a fraction.
pub fn rational(x: &rug::Rational) -> String {
    use rug::{Integer, ops::Pow};
    let scaled = |places: usize| x.clone().abs() * Integer::from(10).pow(places as u32);
    match (1..=15).find(|&places| !x.is_integer() && scaled(places).is_integer()) {
        Some(places) => {
            let digits = format!("{:0>1$}", scaled(places).to_string(), places + 1);
            let (whole, fraction) = digits.split_at(digits.len() - places);
            format!("{}{whole}.{fraction}", if *x < 0 { "-" } else { "" })
        }
        None => x.to_string(),
    }
}
