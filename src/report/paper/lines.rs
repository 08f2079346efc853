//! Formulas and text that TeX can break, so that none runs into the margin.

use crate::report::latex;
use crate::system::{Expression, MAX, MIN};

/// A formula of up to this many characters fits on a line with room to spare.
const WIDEST: usize = 50;
/// A run of more characters than this, with no space, may be broken.
pub const LONGEST_WORD: usize = 12;
const BREAK: &str = "\\allowbreak{}";

/// Centred lines of mathematics. A line that is too long goes on in the next.
pub fn display(rows: &[String]) -> String {
    let rows = Vec::from_iter(rows.iter().map(|row| format!("$\\displaystyle {row}$")));
    format!(
        "\\begin{{center}}\\lineskiplimit=3pt \\lineskip=3pt\n{}\n\\end{{center}}\n",
        rows.join(" \\\\[1ex]\n")
    )
}

/// The formula, for math mode. TeX breaks no fraction, root or `\left(`, so a long one does without.
pub fn formula(x: &Expression) -> String {
    let bracketed = |x: &Expression| brackets(&formula(x));
    let part = |x: &Expression, least| if x.binding() < least { bracketed(x) } else { formula(x) };
    match x {
        _ if width(x) <= WIDEST => without_dots(&latex::expression(x)),
        Expression::Literal(text) => match text.split_once(['e', 'E']) {
            Some((digits, power)) => format!("({} \\cdot 10^{{{power}}})", breakable(digits)),
            None => breakable(text),
        },
        Expression::Name(_) | Expression::Pi => latex::expression(x),
        Expression::Negative(x) => format!("-{}", part(x, 1)),
        Expression::Call(function, x) if function == "sqrt" => format!("{}^{{1/2}}", bracketed(x)),
        Expression::Call(function, x) => latex::function(function) + &bracketed(x),
        Expression::Binary(operator @ (MAX | MIN), a, b) => {
            let name = if *operator == MAX { "max" } else { "min" };
            format!("\\{name}{}", brackets(&format!("{},{BREAK} {}", formula(a), formula(b))))
        }
        Expression::Binary('^', a, b) => format!("{}^{{{}}}", bracketed(a), formula(b)),
        Expression::Binary('/', a, b) => format!("{} \\mathbin{{/}} {}", part(a, 1), part(b, 3)),
        Expression::Binary('*', a, b) => format!("{} \\cdot {}", part(a, 1), part(b, 1)),
        Expression::Binary(operator, a, b) => format!("{} {operator} {}", formula(a), part(b, 1)),
    }
}

fn brackets(inner: &str) -> String {
    let size = if inner.contains("\\frac") { "bigg" } else { "big" };
    format!("\\{size}l({inner}\\{size}r)")
}

/// A product needs no dot before a letter, a bracket or a root, unless some name has several letters.
fn without_dots(math: &str) -> String {
    let mut factors = math.split(" \\cdot ");
    let first = factors.next().unwrap_or_default().to_string();
    factors.fold(first, |product, next| {
        let is_plain = next.starts_with(|c: char| c.is_ascii_alphabetic())
            || ["\\left(", "\\sqrt", "\\pi"].iter().any(|start| next.starts_with(start));
        product + if is_plain && !math.contains("\\mathit") { " " } else { " \\cdot " } + next
    })
}

/// About how many digits wide the formula is when it is set in one piece.
pub fn width(x: &Expression) -> usize {
    let part = |x: &Expression, least| width(x) + if x.binding() < least { 2 } else { 0 };
    match x {
        Expression::Literal(text) if text.contains(['e', 'E']) => text.len() + 5,
        Expression::Literal(text) | Expression::Name(text) => text.len(),
        Expression::Pi => 1,
        Expression::Negative(x) => 2 + part(x, 1),
        Expression::Call(function, x) => width(x) + if function == "sqrt" { 2 } else { 6 },
        Expression::Binary(MAX | MIN, a, b) => 8 + width(a) + width(b),
        Expression::Binary('/', a, b) => 1 + width(a).max(width(b)),
        Expression::Binary('^', a, b) => part(a, 4) + width(b),
        Expression::Binary('*', a, b) => part(a, 1) + 2 + part(b, 1),
        Expression::Binary(_, a, b) => width(a) + 3 + part(b, 1),
    }
}

/// Text that stays text, and may be broken anywhere in a long word.
pub fn breakable(text: &str) -> String {
    let word = |word: &str| match word.chars().count() > LONGEST_WORD {
        true => Vec::from_iter(word.chars().map(|c| latex::text(&c.to_string()))).join(BREAK),
        false => latex::text(word),
    };
    Vec::from_iter(text.split(' ').map(word)).join(" ")
}
