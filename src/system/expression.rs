//! Expressions as a certificate holds them: their grammar, their one plain spelling, and their
//! exact value.

use super::description::find_name;
use super::lexer::{self, FUNCTIONS, Token};
use crate::arithmetic::{Decimal, Field, Node, Number};
use crate::error::{Error, Result, refuse};
use crate::limits::{EXPRESSION_LENGTH, NESTING};
use crate::text::{quote, unknown};
use serde::{Deserialize, Serialize};
use std::{collections::BTreeMap, fmt, str::FromStr};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum Expression {
    /// The text of an unsigned decimal.
    Literal(String),
    Name(String),
    Pi,
    Negative(Box<Self>),
    Call(String, Box<Self>),
    /// One of `+ - * / ^`, or [`MAX`] or [`MIN`].
    Binary(char, Box<Self>, Box<Self>),
}

crate::text::serde_as_text!(Expression);

/// The operators that are written `max(a,b)` and `min(a,b)`.
pub const MAX: char = '∨';
pub const MIN: char = '∧';
const COMMA: &str =
    "a comma is ambiguous; write decimals with a point, as in 0.42, and no thousands separator";

impl FromStr for Expression {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parse = || {
            if text.len() > EXPRESSION_LENGTH {
                return Err(Error::too_large(format!(
                    "the expression is past the limit of {EXPRESSION_LENGTH} characters"
                )));
            }
            Self::from_tokens(lexer::tokens(text)?)
        };
        parse().map_err(|e| e.at(format!("in {}", quote(text))))
    }
}

/// An expression and its depth.
type Parsed = (Expression, u32);

struct Parser {
    tokens: Vec<(Token, usize)>,
    next: usize,
    nesting: u32,
}

impl Parser {
    fn peek(&self) -> Option<&Token> {
        self.tokens.get(self.next).map(|(token, _)| token)
    }

    fn error(&self, cause: &str) -> Error {
        Error::input(match self.tokens.get(self.next) {
            Some((Token::Symbol(','), column)) => format!("column {column}: {COMMA}"),
            Some((_, column)) => format!("column {column}: {cause}"),
            None => format!("at the end: {cause}"),
        })
    }

    fn take(&mut self, symbols: &str) -> Option<char> {
        let &Token::Symbol(symbol) = self.peek()? else { return None };
        symbols.contains(symbol).then(|| {
            self.next += 1;
            symbol
        })
    }

    fn deeper(&self, depth: u32) -> Result<u32> {
        if depth >= NESTING {
            return Err(self.error(&format!("the nesting is past the limit of {NESTING}")));
        }
        Ok(depth + 1)
    }

    fn join(&self, operator: char, (a, i): Parsed, (b, j): Parsed) -> Result<Parsed> {
        Ok((Expression::Binary(operator, a.into(), b.into()), self.deeper(i.max(j))?))
    }

    fn sum(&mut self) -> Result<Parsed> {
        let mut sum = self.product()?;
        while let Some(operator) = self.take("+-") {
            let term = self.product()?;
            sum = self.join(operator, sum, term)?;
        }
        Ok(sum)
    }

    fn product(&mut self) -> Result<Parsed> {
        let mut product = self.signed()?;
        let mut last = '*';
        loop {
            last = match self.take("*/") {
                Some(operator) => operator,
                None if self.implies_product(last)? => '*',
                None => return Ok(product),
            };
            let factor = self.signed()?;
            product = self.join(last, product, factor)?;
        }
    }

    /// Whether a factor follows with no sign, as in `2(1-r)`. Refuses what has two readings.
    fn implies_product(&self, last: char) -> Result<bool> {
        let before: Vec<&Token> = self.tokens[..self.next]
            .iter()
            .rev()
            .map(|(token, _)| token)
            .filter(|token| **token != Token::Symbol('-'))
            .take(2)
            .collect();
        match (self.peek(), &before[..]) {
            (None | Some(Token::Symbol('+' | '-' | '*' | '/' | '^' | ')' | ',')), _) => Ok(false),
            (Some(Token::Number(_)), _) => {
                Err(self.error("expected an operator before this number"))
            }
            _ if last == '/' => Err(self.error(
                "a product without `*` after a division is ambiguous: write 1/(2*r) or (1/2)*r",
            )),
            (Some(Token::Symbol('(')), [Token::Name(name), ..])
                if name.len() > 1
                    && self.tokens[self.next].1 == self.tokens[self.next - 1].1 + name.len()
                    && FUNCTIONS.iter().any(|f| strsim::damerau_levenshtein(f, name) == 1) =>
            {
                Err(self.error(&format!(
                    "{} For a product, write `*`",
                    unknown("function", name, &FUNCTIONS)
                )))
            }
            (Some(Token::Name(_) | Token::Pi), [Token::Number(_), Token::Symbol('^')])
            | (_, [Token::Number(_) | Token::Name(_) | Token::Pi, Token::Radical]) => Err(self
                .error("a product without `*` after `^` or `√` is ambiguous: add brackets or `*`")),
            _ => Ok(true),
        }
    }

    /// A sign binds more loosely than `^`, so −r^2 is −(r²).
    fn signed(&mut self) -> Result<Parsed> {
        self.nesting = self.deeper(self.nesting)?;
        let parsed = match self.take("+-") {
            Some('-') => {
                let (operand, depth) = self.signed()?;
                (Expression::Negative(operand.into()), self.deeper(depth)?)
            }
            Some(_) => self.signed()?,
            None => self.power()?,
        };
        self.nesting -= 1;
        Ok(parsed)
    }

    /// `^` binds to the right.
    fn power(&mut self) -> Result<Parsed> {
        let base = self.atom()?;
        if self.take("^").is_none() {
            return Ok(base);
        }
        let exponent = self.signed()?;
        self.join('^', base, exponent)
    }

    fn atom(&mut self) -> Result<Parsed> {
        let leaf = match self.peek().cloned() {
            Some(Token::Number(text)) => Expression::Literal(text),
            Some(Token::Name(name)) if name == "max" && self.is_list() => return self.list(MAX),
            Some(Token::Name(name)) if name == "min" && self.is_list() => return self.list(MIN),
            Some(Token::Name(name)) => Expression::Name(name),
            Some(Token::Pi) => Expression::Pi,
            Some(Token::Symbol('(')) => return self.bracketed(),
            Some(Token::Function(function)) => return self.call(function, Self::bracketed),
            Some(Token::Radical) => return self.call("sqrt", Self::atom),
            _ => return Err(self.error("expected a number, a name or `(`")),
        };
        self.next += 1;
        Ok((leaf, 0))
    }

    /// Whether brackets with a comma follow the next token. Without one, `max` is a name.
    fn is_list(&self) -> bool {
        let mut depth = 0;
        for (token, _) in &self.tokens[self.next + 1..] {
            match token {
                Token::Symbol('(') => depth += 1,
                Token::Symbol(')') => depth -= 1,
                Token::Symbol(',') if depth == 1 => return true,
                _ => {}
            }
            if depth <= 0 {
                break;
            }
        }
        false
    }

    fn list(&mut self, operator: char) -> Result<Parsed> {
        self.next += 2;
        let mut all = self.sum()?;
        while self.take(",").is_some() {
            let next = self.sum()?;
            all = self.join(operator, all, next)?;
        }
        self.take(")").ok_or_else(|| self.error("expected `)`"))?;
        Ok(all)
    }

    fn call(
        &mut self,
        function: &str,
        argument: fn(&mut Self) -> Result<Parsed>,
    ) -> Result<Parsed> {
        self.next += 1;
        self.nesting = self.deeper(self.nesting)?;
        let (argument, depth) = argument(self)?;
        self.nesting -= 1;
        Ok((Expression::Call(function.into(), argument.into()), self.deeper(depth)?))
    }

    fn bracketed(&mut self) -> Result<Parsed> {
        self.take("(").ok_or_else(|| self.error("a function needs its argument in brackets"))?;
        let inner = self.sum()?;
        self.take(")").ok_or_else(|| self.error("expected `)`"))?;
        Ok(inner)
    }
}

impl Expression {
    /// Parses tokens, each with its column.
    pub fn from_tokens(tokens: Vec<(Token, usize)>) -> Result<Self> {
        let mut parser = Parser { tokens, next: 0, nesting: 0 };
        let (expression, _) = parser.sum()?;
        match parser.peek() {
            None => Ok(expression),
            Some(Token::Symbol(')')) => Err(parser.error("this `)` closes nothing")),
            Some(_) => Err(parser.error("expected an operator")),
        }
    }

    /// The names that occur in it.
    pub fn names(&self) -> Vec<&str> {
        match self {
            Self::Literal(_) | Self::Pi => Vec::new(),
            Self::Name(name) => vec![name],
            Self::Negative(x) | Self::Call(_, x) => x.names(),
            Self::Binary(_, a, b) => [a.names(), b.names()].concat(),
        }
    }

    /// Whether `max` or `min` occurs in it.
    pub fn has_extremes(&self) -> bool {
        match self {
            Self::Literal(_) | Self::Pi | Self::Name(_) => false,
            Self::Negative(x) | Self::Call(_, x) => x.has_extremes(),
            Self::Binary(MAX | MIN, ..) => true,
            Self::Binary(_, a, b) => a.has_extremes() || b.has_extremes(),
        }
    }

    /// The number of operations, numbers and names in it.
    pub fn size(&self) -> usize {
        match self {
            Self::Literal(_) | Self::Pi | Self::Name(_) => 1,
            Self::Negative(x) | Self::Call(_, x) => 1 + x.size(),
            Self::Binary(_, a, b) => 1 + a.size() + b.size(),
        }
    }

    /// The exact value, given the values of the names.
    pub fn value(&self, names: &BTreeMap<String, Number>) -> Result<Number> {
        let value = match self {
            Self::Literal(text) => Decimal::parse(text)?.number(),
            Self::Pi => Number::pi_times(1),
            Self::Name(name) => match names.get(name) {
                Some(value) => value.clone(),
                None => {
                    let known: Vec<&str> = names.keys().map(String::as_str).chain(["pi"]).collect();
                    match find_name(name, &known) {
                        Some(other) => refuse!(
                            "unknown name `{name}`; letter case matters here: write `{other}`"
                        ),
                        None if name == "s" => {
                            refuse!("the dimension `s` can be used only in a claim")
                        }
                        None => refuse!("{}", unknown("name", name, &known)),
                    }
                }
            },
            Self::Negative(x) => x.value(names)?.neg(),
            Self::Call(function, x) => {
                let x = x.value(names)?;
                match function.as_str() {
                    "sqrt" => x.sqrt(),
                    "sin" => x.sin(),
                    "cos" => x.cos(),
                    "tan" => x.sin().div(&x.cos()),
                    "exp" => Number::new(Node::Exp, &[&x]),
                    "log" => Number::new(Node::Log, &[&x]),
                    // No certificate can spell this one. It serves claims that are not saved.
                    "atan" => Number::new(Node::Atan, &[&x]),
                    _ => refuse!("{}", unknown("function", function, &FUNCTIONS)),
                }
            }
            Self::Binary(operator, a, b) => {
                let (a, b) = (a.value(names)?, b.value(names)?);
                match operator {
                    '+' => a.add(&b),
                    '-' => a.sub(&b),
                    '*' => a.mul(&b),
                    '/' => a.div(&b),
                    &MAX => Number::new(Node::Max, &[&a, &b]),
                    &MIN => Number::new(Node::Min, &[&a, &b]),
                    _ => a.pow(&b),
                }
            }
        };
        if value.depth() > NESTING {
            return Err(Error::too_large(format!(
                "with its parameters written out, the nesting is past the limit of {NESTING}"
            )));
        }
        Ok(value)
    }

    /// How tightly the outermost operation binds.
    pub fn binding(&self) -> u8 {
        match self {
            Self::Binary('+' | '-', ..) => 0,
            Self::Binary('*' | '/', ..) => 1,
            Self::Negative(_) => 2,
            Self::Binary('^', ..) => 3,
            _ => 4,
        }
    }
}

/// Plain ASCII with every `*` written. It reads back as the same expression.
impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let part = |x: &Self, least: u8| {
            if x.binding() < least { format!("({x})") } else { x.to_string() }
        };
        match self {
            Self::Literal(text) | Self::Name(text) => f.write_str(text),
            Self::Pi => f.write_str("pi"),
            Self::Negative(x) => write!(f, "-{}", part(x, 3)),
            Self::Call(function, x) => write!(f, "{function}({x})"),
            Self::Binary(MAX, a, b) => write!(f, "max({a},{b})"),
            Self::Binary(MIN, a, b) => write!(f, "min({a},{b})"),
            Self::Binary('^', a, b) => write!(f, "{}^{}", part(a, 4), part(b, 4)),
            Self::Binary(operator, a, b) => {
                let (a, b) = (part(a, self.binding()), part(b, self.binding() + 1));
                // People read `2+-1` as a value with an error.
                if *operator == '+' && b.starts_with('-') {
                    return write!(f, "{a}+({b})");
                }
                write!(f, "{a}{operator}{b}")
            }
        }
    }
}
