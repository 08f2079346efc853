//! The tokens of an expression in a certificate. Beside the plain spellings these are the few
//! others that format 1 has always been read with, so the list can neither shrink nor grow.

use crate::arithmetic::Decimal;
use crate::error::{Result, refuse};
use crate::text::{SAVE_AS_UTF_8, quote};

pub const FUNCTIONS: [&str; 6] = ["sqrt", "sin", "cos", "tan", "exp", "log"];

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    /// The text of an unsigned decimal.
    Number(String),
    Name(String),
    Function(&'static str),
    Pi,
    /// `√`, which needs no brackets.
    Radical,
    /// One of `+ - * / ^ ( ) ,`.
    Symbol(char),
}

/// Whether a parameter may have this name.
pub fn is_free_name(name: &str) -> bool {
    name != "s"
        && name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && matches!(word(name), Token::Name(_))
}

pub fn word(name: &str) -> Token {
    match name.to_ascii_lowercase().as_str() {
        "pi" => Token::Pi,
        "ln" => Token::Function("log"),
        lower => match FUNCTIONS.iter().find(|function| **function == lower) {
            Some(function) => Token::Function(function),
            None => Token::Name(name.into()),
        },
    }
}

fn superscript(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip('0'..='9').find(|(raised, _)| *raised == c).map(|(_, digit)| digit)
}

/// The characters of a text, with every kind of minus as `-`.
pub fn characters(text: &str) -> Vec<char> {
    text.chars().map(|c| if "−–‐‑‒".contains(c) { '-' } else { c }).collect()
}

/// The tokens, each with its column.
pub fn tokens(text: &str) -> Result<Vec<(Token, usize)>> {
    let (chars, mut tokens, mut at) = (characters(text), Vec::new(), 0);
    while at < chars.len() {
        at = scan(&chars, at, &mut tokens)?;
    }
    Ok(tokens)
}

/// Adds what is written at `start` to the tokens, and returns where it ends.
pub fn scan(chars: &[char], start: usize, tokens: &mut Vec<(Token, usize)>) -> Result<usize> {
    let end_of = |start: usize, belongs: fn(char) -> bool| {
        (start..chars.len()).find(|&k| !belongs(chars[k])).unwrap_or(chars.len())
    };
    let (c, column, mut at) = (chars[start], start + 1, start + 1);
    let token = match c {
        '\u{200b}' | '\u{feff}' => return Ok(at),
        _ if c.is_whitespace() => return Ok(at),
        '*' if chars.get(at) == Some(&'*') => {
            at += 1;
            Token::Symbol('^')
        }
        '+' | '-' | '*' | '/' | '^' | '(' | ')' | ',' => Token::Symbol(c),
        '×' | '·' | '⋅' | '∙' | '∗' => Token::Symbol('*'),
        '÷' | '∕' | '⁄' => Token::Symbol('/'),
        'π' => Token::Pi,
        '√' => Token::Radical,
        '0'..='9' | '.' => {
            at = end_of(start, |c| c.is_ascii_digit() || c == '.');
            at = match chars[at..] {
                ['e' | 'E', '0'..='9', ..] | ['e' | 'E', '+' | '-', '0'..='9', ..] => {
                    end_of(at + 2, |c| c.is_ascii_digit())
                }
                _ => at,
            };
            let number: String = chars[start..at].iter().collect();
            Decimal::parse(&number).map_err(|e| e.at(format!("column {column}")))?;
            Token::Number(number)
        }
        'a'..='z' | 'A'..='Z' | '_' => {
            at = end_of(start, |c| c.is_ascii_alphanumeric() || c == '_');
            word(&chars[start..at].iter().collect::<String>())
        }
        _ if superscript(c).is_some() => {
            at = end_of(start, |c| superscript(c).is_some());
            tokens.push((Token::Symbol('^'), column));
            Token::Number(chars[start..at].iter().filter_map(|&c| superscript(c)).collect())
        }
        '\u{fffd}' => refuse!("column {column}: {SAVE_AS_UTF_8}"),
        '[' | ']' | '{' | '}' => refuse!("column {column}: only round brackets group"),
        _ => refuse!("column {column}: unexpected character {}", quote(&c.to_string())),
    };
    tokens.push((token, column));
    Ok(at)
}
