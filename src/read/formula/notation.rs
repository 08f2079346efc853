//! From LaTeX, Mathematica and the further functions to the tokens of a certificate's grammar.
//!
//! Each notation, such as `\frac{a}{b}`, becomes one operand in brackets. So only the parser of
//! certificates decides precedence, and refuses products with two readings such as `1/2r`.

use super::greek;
use crate::arithmetic::{Big, Domain, Field};
use crate::error::{Error, Result, refuse};
use crate::limits::{EXPRESSION_LENGTH, NESTING};
use crate::question::question_budget;
use crate::system::Expression;
use crate::system::lexer::{self, FUNCTIONS, Token};
use crate::text::{quote, unknown};
use std::collections::BTreeMap;

type Tokens = Vec<(Token, usize)>;

/// The functions beyond those of a certificate, each written out with `a` for its argument.
const FURTHER: [(&str, &str); 13] = [
    ("abs", "sqrt(a^2)"),
    ("atan", "atan a"),
    ("arctan", "atan a"),
    ("asin", ASIN),
    ("arcsin", ASIN),
    ("acos", ACOS),
    ("arccos", ACOS),
    ("cot", "(cos a/sin a)"),
    ("sec", "(1/cos a)"),
    ("csc", "(1/sin a)"),
    ("cbrt", CUBE_ROOT),
    ("log2", "(log a/log(2))"),
    ("log10", "(log a/log(10))"),
];
/// By tan(t/2) = sin t / (1 + cos t), which holds on all of [−1, 1], the ends included.
const ASIN: &str = "(2*atan(a/(1+sqrt(1-a^2))))";
const ACOS: &str = "(pi/2-2*atan(a/(1+sqrt(1-a^2))))";
/// The cube root of a, and the a-th root of b.
const CUBE_ROOT: &str = "(a^(1/3))";
const ROOT: &str = "(b^(1/a))";
/// The ways to write the sign in `60°`.
pub const DEGREE_SIGNS: [&str; 5] = ["°", "º", "^\\circ", "^{\\circ}", "\\degree"];
/// The names of the complex conjugate.
const CONJUGATES: [&str; 4] = ["conj", "conjugate", "bar", "overline"];
/// LaTeX commands that only set space or size.
const LAYOUT: [&str; 17] = [
    "left",
    "right",
    "big",
    "bigl",
    "bigr",
    "Big",
    "Bigl",
    "Bigr",
    "bigg",
    "biggl",
    "biggr",
    "Bigg",
    "Biggl",
    "Biggr",
    "quad",
    "displaystyle",
    "textstyle",
];
/// LaTeX commands that only choose the type of a name.
const FONTS: [&str; 4] = ["mathit", "mathrm", "operatorname", "text"];

/// What decides the meaning of a word.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// None if they are not known yet.
    pub parameters: Option<&'a [String]>,
    /// Whether the conjugate is a function.
    pub is_complex: bool,
}

impl Context<'_> {
    pub fn is_parameter(&self, name: &str) -> bool {
        self.parameters.is_some_and(|all| all.iter().any(|other| other == name))
    }

    /// A function of one argument `a`, written out.
    fn function(&self, name: &str) -> Option<String> {
        let lower = name.to_ascii_lowercase();
        match lexer::word(name) {
            Token::Function(function) => Some(format!("{function} a")),
            _ if self.is_complex && CONJUGATES.contains(&lower.as_str()) => Some("conj a".into()),
            _ => FURTHER.iter().find(|(other, _)| *other == lower).map(|(_, x)| x.to_string()),
        }
    }
}

pub fn tokens(text: &str, context: Context) -> Result<Tokens> {
    let chars = lexer::characters(&without_delimiters(text));
    let mut scanner = Scanner { chars, at: 0, depth: 0, context };
    let tokens = scanner.sequence(false)?;
    match scanner.peek() {
        None => Ok(tokens),
        Some(',') => Err(scanner.comma()),
        Some(c) => Err(scanner.error(&format!("this `{c}` closes nothing"))),
    }
}

/// The text with blanks for the signs that set it in math mode, so that columns stay as they are.
fn without_delimiters(text: &str) -> String {
    let pairs = [("$$", "$$"), ("$", "$"), ("\\(", "\\)"), ("\\[", "\\]")];
    let inner = |(open, close): (&str, &str)| {
        let inner = text.trim().strip_prefix(open)?.strip_suffix(close)?;
        let indent = text.chars().take_while(|c| c.is_whitespace()).count() + open.len();
        Some(" ".repeat(indent) + inner)
    };
    pairs.into_iter().find_map(inner).unwrap_or_else(|| text.into())
}

/// The tokens of a template, with the arguments in brackets for `a` and `b`.
fn written_out(template: &str, column: usize, arguments: &[Tokens]) -> Result<Tokens> {
    // A certificate has roots only of numbers from zero up, so the sign goes in front.
    let template = match (template, arguments) {
        (CUBE_ROOT, [a]) if is_negative(a) => "(-((-a)^(1/3)))",
        (ROOT, [a, b]) if is_odd(a) && is_negative(b) => "(-((-b)^(1/a)))",
        _ => template,
    };
    let mut tokens = Vec::new();
    for (token, _) in lexer::tokens(template)? {
        match token {
            Token::Name(name) if name == "atan" => tokens.push((Token::Function("atan"), column)),
            Token::Name(name) if name == "conj" => tokens.push((Token::Function("conj"), column)),
            Token::Name(name) => {
                let argument = &arguments[usize::from(name == "b")];
                tokens.push((Token::Symbol('('), column));
                tokens.extend(argument.iter().cloned());
                tokens
                    .push((Token::Symbol(')'), argument.last().map_or(column, |last| last.1 + 1)));
            }
            token => tokens.push((token, column)),
        }
    }
    Ok(tokens)
}

/// Whether they make a formula with no names, whose value is shown to be below zero.
fn is_negative(tokens: &Tokens) -> bool {
    let value = Expression::from_tokens(tokens.clone()).and_then(|x| x.value(&BTreeMap::new()));
    let domain = Domain { span: None, budget: question_budget(0, 0) };
    value.ok().and_then(|x| domain.enclose(&x)).is_some_and(|x| x.below(&Big::zero()))
}

fn is_odd(tokens: &Tokens) -> bool {
    is_whole_number(tokens)
        && matches!(&tokens[0].0, Token::Number(text) if text.ends_with(['1', '3', '5', '7', '9']))
}

fn is_whole_number(tokens: &[(Token, usize)]) -> bool {
    matches!(tokens, [(Token::Number(text), _)] if text.bytes().all(|b| b.is_ascii_digit()))
}

struct Scanner<'a> {
    chars: Vec<char>,
    at: usize,
    depth: u32,
    context: Context<'a>,
}

impl Scanner<'_> {
    fn error(&self, cause: &str) -> Error {
        Error::input(match self.chars.get(self.at) {
            Some(_) => format!("column {}: {cause}", self.at + 1),
            None => format!("at the end: {cause}"),
        })
    }

    fn comma(&self) -> Error {
        self.error("a comma is ambiguous; write decimals with a point, as in 0.42, and no thousands separator")
    }

    fn run(&self, start: usize, belongs: impl Fn(char) -> bool) -> String {
        self.chars.iter().skip(start).take_while(|&&c| belongs(c)).collect()
    }

    /// Takes the ASCII characters that belong together.
    fn take_run(&mut self, belongs: impl Fn(char) -> bool) -> String {
        let run = self.run(self.at, belongs);
        self.at += run.len();
        run
    }

    /// The letters of the LaTeX command that stands here, or none.
    fn command(&self) -> String {
        let is_command = self.chars.get(self.at) == Some(&'\\');
        self.run(self.at + 1, |c| is_command && c.is_ascii_alphabetic())
    }

    /// The next character, past all space and layout.
    fn peek(&mut self) -> Option<char> {
        loop {
            self.at += match self.chars[self.at..] {
                [c, ..] if c.is_whitespace() || "\u{200b}\u{feff}".contains(c) => 1,
                ['\\', ',' | ';' | ':' | '!' | ' ', ..] => 2,
                ['\\', '{' | '}', ..] => 1,
                ['\\', ..] if LAYOUT.contains(&self.command().as_str()) => 1 + self.command().len(),
                _ => return self.chars.get(self.at).copied(),
            };
        }
    }

    fn take(&mut self, c: char) -> bool {
        let is_next = self.peek() == Some(c);
        self.at += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, c: char) -> Result<()> {
        match self.peek() {
            _ if self.take(c) => Ok(()),
            Some(',') => Err(self.comma()),
            _ => Err(self.error(&format!("expected `{c}`"))),
        }
    }

    /// The tokens up to a comma or a closing bracket.
    fn sequence(&mut self, is_between_bars: bool) -> Result<Tokens> {
        let mut tokens = Tokens::new();
        loop {
            let wants_operand = tokens.last().is_none_or(|(last, _)| {
                matches!(last, Token::Symbol('+' | '-' | '*' | '/' | '^') | Token::Radical)
            });
            match self.peek() {
                None | Some(',' | ')' | ']' | '}') => return Ok(tokens),
                Some('|') if is_between_bars && !wants_operand => return Ok(tokens),
                _ => self.item(&mut tokens)?,
            }
            if tokens.len() > 2 * EXPRESSION_LENGTH {
                refuse!("written out, it is past the limit of {EXPRESSION_LENGTH} characters");
            }
        }
    }

    /// Adds one operand or operator.
    fn item(&mut self, tokens: &mut Tokens) -> Result<()> {
        let Some(c) = self.peek() else {
            return Err(self.error("expected a number, a name or `(`"));
        };
        if self.depth >= NESTING {
            return Err(self.error(&format!("the nesting is past the limit of {NESTING}")));
        }
        self.depth += 1;
        let (column, start) = (self.at + 1, tokens.len());
        let new = match c {
            '(' | '[' | '{' => {
                let inner = self.group()?;
                let follows_decimal =
                    matches!(tokens.last(), Some((Token::Number(x), _)) if x.contains('.'));
                if c == '(' && follows_decimal && is_whole_number(&inner) {
                    refuse!(
                        "column {column}: digits in brackets after a decimal are its error, and a formula needs exact numbers; for a product, write `*`"
                    );
                }
                written_out("a", column, &[inner])?
            }
            '|' => {
                self.at += 1;
                let inner = self.sequence(true)?;
                self.expect('|')?;
                written_out("sqrt(a^2)", column, &[inner])?
            }
            '\\' => self.latex(tokens)?,
            '=' => return Err(self.error("give only the right side of an equation")),
            'a'..='z' | 'A'..='Z' | '_' => {
                let word = self.take_run(|c| c.is_ascii_alphanumeric() || c == '_');
                self.word(word, column)?
            }
            _ => match greek::name(c) {
                Some(name) => {
                    self.at += 1;
                    self.name(name, column)?
                }
                None => {
                    self.at = lexer::scan(&self.chars, self.at, tokens)?;
                    Vec::new()
                }
            },
        };
        tokens.extend(new);
        self.depth -= 1;
        self.degree_sign(tokens, start)
    }

    /// If a degree sign comes next, turns the operand that begins at `start` into radians.
    fn degree_sign(&mut self, tokens: &mut Tokens, start: usize) -> Result<()> {
        self.peek();
        let is_next = |sign: &&str| {
            self.chars.iter().skip(self.at).take(sign.chars().count()).copied().eq(sign.chars())
        };
        let Some(sign) = DEGREE_SIGNS.into_iter().find(is_next) else { return Ok(()) };
        let operand = tokens.split_off(start);
        let is_operand = !matches!(
            operand.first(),
            None | Some((Token::Symbol('+' | '-' | '*' | '/' | '^') | Token::Radical, _))
        );
        if !is_operand
            || matches!(tokens.last(), Some((Token::Symbol('/' | '^') | Token::Radical, _)))
        {
            return Err(self.error(
                "it is ambiguous what this degree sign marks: add brackets, as in (180/7)°",
            ));
        }
        tokens.extend(written_out("(a*pi/180)", operand[0].1, &[operand])?);
        self.at += sign.chars().count();
        Ok(())
    }

    /// What stands in the brackets that open here, cut at up to `most` − 1 commas.
    fn arguments(&mut self, most: usize) -> Result<Vec<Tokens>> {
        let close = match self.peek() {
            Some('(') => ')',
            Some('[') => ']',
            Some('{') => '}',
            _ => return Err(self.error("a function needs its argument in brackets")),
        };
        self.at += 1;
        let mut arguments = vec![self.sequence(false)?];
        while arguments.len() < most && self.take(',') {
            arguments.push(self.sequence(false)?);
        }
        self.expect(close).map(|()| arguments)
    }

    fn group(&mut self) -> Result<Tokens> {
        Ok(self.arguments(1)?.concat())
    }

    /// A word without a backslash: a function with its arguments, or a name.
    fn word(&mut self, word: String, column: usize) -> Result<Tokens> {
        let end = self.at;
        let is_called = matches!(self.peek(), Some('(' | '['));
        let lower = word.to_ascii_lowercase();
        if is_called
            && ["max", "min"].contains(&lower.as_str())
            && !self.context.is_parameter(&word)
        {
            return self.extreme(lower, column);
        }
        let is_plain = matches!(lexer::word(&word), Token::Function(_));
        let is_hidden = !is_plain && (!is_called || self.context.is_parameter(&word));
        match self.context.function(&word).filter(|_| !is_hidden) {
            Some(_) if word.eq_ignore_ascii_case("log") => self.logarithm(&word, column),
            Some(template) => written_out(&template, column, &[self.group()?]),
            None if is_called && self.at == end && self.is_unknown_function(&word) => {
                let known = [&FUNCTIONS[..], &["ln"], &FURTHER.map(|(name, _)| name)].concat();
                refuse!("column {column}: {}", unknown("function", &word, &known))
            }
            None => {
                self.at = end;
                self.name(word, column)
            }
        }
    }

    /// `max` or `min`, with its list.
    fn extreme(&mut self, name: String, column: usize) -> Result<Tokens> {
        let arguments = self.arguments(usize::MAX)?;
        // With one argument it can only be a parameter whose name is not known yet.
        if arguments.len() < 2 && self.context.parameters.is_some() {
            refuse!("column {column}: `{name}` needs two numbers or more, with commas between");
        }
        let list = arguments.join(&(Token::Symbol(','), column));
        let call = [vec![(Token::Name(name), column)], written_out("a", column, &[list])?].concat();
        written_out("a", column, &[call])
    }

    /// Whether a word before a bracket cannot be the first factor of a product.
    fn is_unknown_function(&self, word: &str) -> bool {
        let is_name = word.len() == 1
            || lexer::word(word) == Token::Pi
            || word == "GoldenRatio"
            || self.context.is_parameter(word);
        let has_comma = || self.run(self.at + 1, |c| !"()[]".contains(c)).contains(',');
        !is_name && (self.context.parameters.is_some() || has_comma())
    }

    /// The base comes last in `log(x, b)`, and first in Mathematica's `Log[b, x]`.
    fn logarithm(&mut self, word: &str, column: usize) -> Result<Tokens> {
        let bracket = self.peek();
        let arguments = self.arguments(2)?;
        let template = match (arguments.len(), word == "Log", bracket) {
            (1, ..) => "log a",
            (_, false, Some('(')) => "(log a/log b)",
            (_, true, Some('[')) => "(log b/log a)",
            _ => refuse!(
                "column {column}: the base is ambiguous: write log(x, base) or Log[base, x]"
            ),
        };
        written_out(template, column, &arguments)
    }

    /// A name, with any subscript that follows it.
    fn name(&mut self, mut name: String, column: usize) -> Result<Tokens> {
        let is_plain = |c: char| c.is_ascii_alphanumeric();
        if self.chars.get(self.at) == Some(&'_') {
            self.at += 1;
            name = format!("{name}_{}", self.take_run(is_plain));
        }
        if name.ends_with('_') && self.chars.get(self.at) == Some(&'{') {
            self.at += 1;
            name += &self.take_run(is_plain);
            self.expect('}')?;
        }
        let lowered = self.run(self.at, |c| greek::subscript(c).is_some());
        self.at += lowered.chars().count();
        Ok(vec![(lexer::word(&(name + &greek::spelt_out(&lowered))), column)])
    }

    /// What begins with a backslash, after the tokens `before`.
    fn latex(&mut self, before: &Tokens) -> Result<Tokens> {
        let (column, command) = (self.at + 1, self.command());
        self.at += 1 + command.len();
        match command.as_str() {
            "cdot" | "times" => Ok(vec![(Token::Symbol('*'), column)]),
            "max" | "min" => self.extreme(command, column),
            "div" => Ok(vec![(Token::Symbol('/'), column)]),
            "frac" | "dfrac" | "tfrac" => {
                let parts = [self.argument()?, self.argument()?];
                let follows_integer = match &before[..] {
                    [.., (Token::Symbol('^'), _), _] => false,
                    _ => is_whole_number(&before[before.len().saturating_sub(1)..]),
                };
                if follows_integer && parts.iter().all(|part| is_whole_number(part)) {
                    refuse!(
                        "column {column}: a fraction after a whole number is ambiguous: write `+` or `\\cdot` between them"
                    );
                }
                written_out("(a/b)", column, &parts)
            }
            "sqrt" if self.peek() == Some('[') => {
                written_out(ROOT, column, &[self.group()?, self.argument()?])
            }
            "sqrt" => written_out("sqrt a", column, &[self.argument()?]),
            "bar" | "overline" if self.context.is_complex => {
                written_out("conj a", column, &[self.argument()?])
            }
            // Mathematica writes λ as `\[Lambda]`.
            "" if self.chars.get(self.at) == Some(&'[') => {
                self.at += 1;
                let name = self.take_run(|c| c.is_ascii_alphabetic()).to_lowercase();
                self.expect(']')?;
                match greek::of_command(&name) {
                    Some(name) => self.name(name.into(), column),
                    None => refuse!("column {column}: {} is no Greek letter", quote(&name)),
                }
            }
            font if FONTS.contains(&font) => {
                self.expect('{')?;
                let name = self.take_run(|c| c.is_ascii_alphanumeric() || "\\_".contains(c));
                let name = name.replace("\\_", "_");
                if name.is_empty() || name.contains('\\') || name.starts_with(char::is_numeric) {
                    refuse!("column {column}: expected a name in `\\{font}{{…}}`");
                }
                self.expect('}')?;
                match self.context.function(&name).filter(|_| !self.context.is_parameter(&name)) {
                    Some(template) => self.operator(&template, column),
                    None => self.name(name, column),
                }
            }
            _ => match (self.context.function(&command), greek::of_command(&command)) {
                (Some(template), _) => self.operator(&template, column),
                (_, Some(name)) => self.name(name.into(), column),
                _ => refuse!("column {column}: unknown command {}", quote(&format!("\\{command}"))),
            },
        }
    }

    /// An argument as TeX takes it: a group, a command, or one character.
    fn argument(&mut self) -> Result<Tokens> {
        let token = match self.peek() {
            Some(c) if c.is_ascii_digit() => Token::Number(c.into()),
            Some(c) if c.is_ascii_alphabetic() => Token::Name(c.into()),
            Some('{') => return self.group(),
            _ => return self.operand(),
        };
        self.at += 1;
        Ok(vec![(token, self.at)])
    }

    fn operand(&mut self) -> Result<Tokens> {
        let mut tokens = Tokens::new();
        self.item(&mut tokens).map(|()| tokens)
    }

    /// A function in LaTeX, as in `\cos^2(x)`, `\log_3 2` and `\log 2`.
    fn operator(&mut self, template: &str, column: usize) -> Result<Tokens> {
        let is_log = template == "log a";
        let base = (is_log && self.take('_')).then(|| self.argument()).transpose()?;
        let power = self.take('^').then(|| self.argument()).transpose()?;
        if power.as_ref().is_some_and(|power| !is_whole_number(power)) {
            refuse!(
                "column {column}: this power of a function is ambiguous: write it after the argument"
            );
        }
        let is_bracketed = matches!(self.peek(), Some('(' | '[' | '|'));
        let argument = self.operand()?;
        if !is_bracketed && !self.ends_argument(is_log) {
            return Err(self.error("the end of the function's argument is ambiguous: add brackets"));
        }
        let value = match base {
            Some(base) => written_out("(log a/log b)", column, &[argument, base])?,
            None => written_out(template, column, &[argument])?,
        };
        match power {
            Some(power) => written_out("(a^b)", column, &[value, power]),
            None => Ok(value),
        }
    }

    /// Whether an argument without brackets surely ends here. It does in `\log 2/\log 3`, and not
    /// in `\cos \pi/5` or `\log 2r`.
    fn ends_argument(&mut self, is_log: bool) -> bool {
        let (next, start) = (self.peek(), self.at);
        let is_product = next == Some('*') || ["cdot", "times"].contains(&self.command().as_str());
        self.at += match next {
            Some('/' | '*') => 1,
            _ if is_product => 1 + self.command().len(),
            _ => 0,
        };
        self.peek();
        let command = self.command();
        self.at = start;
        next.is_none_or(|c| "+-)]}|,".contains(c))
            || is_log && is_product
            || command != "sqrt" && self.context.function(&command).is_some()
    }
}
