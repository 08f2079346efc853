//! LaTeX for formulas and for text.

use crate::arithmetic::{Big, Decimal};
use crate::certificate::Relation;
use crate::error::Result;
use crate::system::{Expression, MAX, MIN};

/// The formula, for math mode.
pub fn expression(x: &Expression) -> String {
    let part = |x: &Expression, least: u8| {
        if x.binding() < least {
            format!("\\left({}\\right)", expression(x))
        } else {
            expression(x)
        }
    };
    match x {
        Expression::Literal(text) => match text.split_once(['e', 'E']) {
            Some((digits, power)) => format!("\\left({digits} \\cdot 10^{{{power}}}\\right)"),
            None => text.clone(),
        },
        Expression::Name(name) if name.len() == 1 && name != "_" => name.clone(),
        Expression::Name(name) => format!("\\mathit{{{}}}", text(name)),
        Expression::Pi => "\\pi".into(),
        Expression::Negative(x) => format!("-{}", part(x, 1)),
        Expression::Call(function, x) if function == "sqrt" => {
            format!("\\sqrt{{{}}}", expression(x))
        }
        Expression::Call(name, x) => format!("{}\\left({}\\right)", function(name), expression(x)),
        Expression::Binary(operator @ (MAX | MIN), a, b) => {
            let name = if *operator == MAX { "max" } else { "min" };
            format!("\\{name}\\left({}, {}\\right)", expression(a), expression(b))
        }
        Expression::Binary('/', a, b) => {
            format!("\\frac{{{}}}{{{}}}", expression(a), expression(b))
        }
        Expression::Binary('^', a, b) => {
            let least = if matches!(**a, Expression::Call(..)) { 5 } else { 4 };
            format!("{}^{{{}}}", part(a, least), expression(b))
        }
        Expression::Binary('*', a, b) => format!("{} \\cdot {}", part(a, 1), part(b, 1)),
        Expression::Binary(operator, a, b) => {
            format!("{} {operator} {}", expression(a), part(b, 1))
        }
    }
}

/// The command for a function other than the root.
pub fn function(name: &str) -> String {
    format!("\\{}", if name == "atan" { "arctan" } else { name })
}

/// The sign of a claim, for math mode.
pub fn relation(relation: Option<Relation>) -> &'static str {
    match relation {
        None => "=",
        Some(Relation::Below) => "<",
        Some(Relation::AtMost) => "\\le",
        Some(Relation::AtLeast) => "\\ge",
        Some(Relation::Above) => ">",
    }
}

/// A decimal, for math mode.
pub fn decimal(text: &str) -> String {
    match text.split_once(['e', 'E']) {
        Some((digits, power)) => format!("{digits} \\cdot 10^{{{power}}}"),
        None => text.into(),
    }
}

/// A bound with at most this many digits, as plain text. `round` must round it outward.
pub fn outward(bound: &str, round: fn(&Big, u32) -> Result<Decimal>, digits: u32) -> String {
    let long = Decimal::parse(bound).ok().filter(|x| x.length() > digits);
    long.and_then(|x| round(&x.enclose(256), digits).ok()).map_or(bound.into(), String::from)
}

/// Whether pdfLaTeX can set the character with no package.
pub fn has_character(c: char) -> bool {
    c.is_ascii()
        || "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĆćČčŁłŃńŐőŘřŚśŠšŹźŻżŽž–—‘’“”"
            .contains(c)
}

/// The name of a parameter, for math mode.
pub fn name(name: &str) -> String {
    expression(&Expression::Name(name.into()))
}

/// Text that stays text. A character that would stop pdfLaTeX is given by its number.
pub fn text(text: &str) -> String {
    let escape = |c: char| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        '[' => "{[}".into(),
        '≤' => "$\\le$".into(),
        '≥' => "$\\ge$".into(),
        _ if !has_character(c) => format!("{{[}}U+{:04X}]", u32::from(c)),
        _ => c.into(),
    };
    crate::text::printable(text).chars().map(escape).collect()
}
