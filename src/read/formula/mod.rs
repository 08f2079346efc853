//! Formulas as people type and paste them.

pub mod algebra;
pub mod ambiguity;
pub mod angle;
pub mod claim;
pub mod greek;
pub mod notation;
pub mod printed;
pub mod simple;
pub mod simplify;
pub mod tidy;

use crate::error::{Result, refuse};
use crate::limits::EXPRESSION_LENGTH;
use crate::system::Expression;
use crate::text::quote;
use notation::Context;
use printed::Printed;

/// Reads a formula. A parameter hides a constant or a further function of the same name.
pub fn read(text: &str, parameters: &[String]) -> Result<Expression> {
    read_in(text, Context { parameters: Some(parameters), is_complex: false })
}

/// Reads a formula whose system is not known yet, to find what is wrong with it in any system.
pub fn with_any_names(text: &str) -> Result<Expression> {
    read_in(text, Context { parameters: None, is_complex: false })
}

/// Reads the `degrees` of a map. There `60°` is 60, where in any other formula it is π/3.
pub(super) fn in_degrees(text: &str, parameters: &[String]) -> Result<Expression> {
    let blank = |text: String, sign: &&str| text.replace(sign, &" ".repeat(sign.chars().count()));
    let unmarked = read(&notation::DEGREE_SIGNS.iter().fold(text.into(), blank), parameters);
    match unmarked {
        // A sign inside a sine or a cosine keeps its meaning.
        Ok(x) if !angle::CIRCULAR.iter().any(|function| x.calls(function)) => Ok(x),
        _ => read(text, parameters),
    }
}

pub(super) fn read_in(text: &str, context: Context) -> Result<Expression> {
    let read = || {
        if text.len() > EXPRESSION_LENGTH {
            refuse!("the expression is past the limit of {EXPRESSION_LENGTH} characters");
        }
        if let Ok(Some(_)) = Printed::read(text) {
            refuse!("this is a value with an error, and an exact number is needed here");
        }
        let written = Expression::from_tokens(notation::tokens(text, context)?)?;
        let formula = with_constants(written, context);
        Ok(if formula.calls("atan") { angle::with_known_arctangents(formula) } else { formula })
    };
    let formula = read().map_err(|e| e.at(format!("in {}", quote(text))))?;
    formula.require_one_reading(context.parameters.unwrap_or_default().iter())?;
    if !formula.calls("atan") && !context.is_complex {
        require_writable(&formula)?;
    }
    Ok(formula)
}

/// Refuses an expression that the checker could not read back from a certificate.
pub(super) fn require_writable(x: &Expression) -> Result<()> {
    if x.calls("atan") {
        refuse!(
            "a certificate cannot hold this arctangent, arcsine or arccosine. In a system, `atan`, `asin` and `acos` may give a whole or half number of degrees, or stand in the `radians` of a map of the plane, as in `pi - acos(x)`"
        );
    }
    x.to_string().parse::<Expression>().map(drop).map_err(|e| e.at("written out"))
}

/// Writes out `e`, and the `E` and `GoldenRatio` of Mathematica.
fn with_constants(x: Expression, context: Context) -> Expression {
    // Beside a parameter `e`, an `E` is more likely a slip than the constant.
    let is_free = |names: &[&str]| !names.iter().any(|name| context.is_parameter(name));
    let is_e = |x: &Expression| {
        matches!(x, Expression::Name(name) if name.eq_ignore_ascii_case("e"))
            && is_free(&["e", "E"])
    };
    let powers = x.rewritten(&|x| match x {
        Expression::Binary('^', base, exponent) if is_e(&base) => {
            Expression::call("exp", *exponent)
        }
        x => x,
    });
    let n = Expression::integer;
    powers.rewritten(&|x| match x {
        x if is_e(&x) => Expression::call("exp", n(1)),
        Expression::Name(name) if name == "GoldenRatio" && is_free(&[&name]) => {
            n(1).join('+', Expression::call("sqrt", n(5))).join('/', n(2))
        }
        x => x,
    })
}

/// Splits a list of formulas at the commas that are outside all brackets.
pub fn split_list(text: &str) -> Vec<&str> {
    let mut depth = 0usize;
    let is_separator = |c: char| {
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        c == ',' && depth == 0
    };
    text.split(is_separator).collect()
}
