//! LaTeX for formulas and for text.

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
        Expression::Call(function, x) => format!("\\{function}\\left({}\\right)", expression(x)),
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

/// The name of a parameter, for math mode.
pub fn name(name: &str) -> String {
    expression(&Expression::Name(name.into()))
}

/// Text that stays text.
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
        _ => c.into(),
    };
    crate::text::printable(text).chars().map(escape).collect()
}
