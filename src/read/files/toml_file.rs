//! System files in TOML. Bare numbers are taken from their text, never through a float.

use super::complex;
use super::matrix::Linear;
use crate::error::{Error, Result, refuse};
use crate::limits::PARAMETERS;
use crate::read::draft::{Draft, DraftMap};
use crate::read::formula::{self, greek};
use crate::system::{Expression, MapDescription};
use crate::text::{SAVE_AS_UTF_8, Text, printable, quote, unknown};
use std::{collections::BTreeMap, ops::Range};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

const MAP_KEYS: [&str; 10] = [
    "ratio",
    "degrees",
    "radians",
    "axis",
    "reflect",
    "mirrors",
    "shift",
    "fixed_point",
    "matrix",
    "z",
];

type Value<'a> = Spanned<DeValue<'a>>;

/// Whether the text is TOML at all.
pub fn is_toml(text: &Text) -> bool {
    DeTable::parse(&text.content).is_ok()
}

pub fn parse(text: &Text) -> Result<Draft> {
    let content = text.content.trim_start_matches('\u{feff}');
    let guesses = if text.is_guessed { outside_ascii(content) } else { Vec::new() };
    // A non-breaking space, pasted from a web page, is a space.
    let text = &content.replace('\u{a0}', " ");
    let mut file = File { text, guesses, parameters: Vec::new() };
    let table = DeTable::parse(text).map_err(|error| file.syntax_error(&error))?;
    let top = file.keys(table.get_ref(), &["name", "parameters", "map"])?;
    let mut draft = Draft::default();
    if let Some(name) = top.get("name") {
        let name = name.get_ref().as_str().ok_or_else(|| file.expected(name, "text in quotes"))?;
        draft.name = Some(name.trim().into());
    }
    if let Some(parameters) = top.get("parameters") {
        let parameters = file.table(parameters)?;
        file.parameters =
            parameters.keys().map(|name| greek::spelt_out(name.get_ref().trim())).collect();
        // The names are compared with every number, so there must be few.
        if file.parameters.len() > PARAMETERS {
            refuse!("{} parameters are past the limit of {PARAMETERS}", file.parameters.len());
        }
        for (name, value) in parameters {
            let name = greek::spelt_out(name.get_ref().trim());
            if draft.parameters.insert(name.clone(), file.expression(value)?).is_some() {
                refuse!(
                    "{}: the parameter {} is given twice",
                    file.place(value.span()),
                    quote(&name)
                );
            }
        }
    }
    if let Some(maps) = top.get("map") {
        let maps = maps
            .get_ref()
            .as_array()
            .ok_or_else(|| file.expected(maps, "tables headed [[map]], in double brackets"))?;
        for (index, map) in maps.iter().enumerate() {
            draft.maps.push(file.map(map).map_err(|e| e.at(format!("map {}", index + 1)))?);
        }
    }
    Ok(draft)
}

/// The offsets of the characters outside ASCII, once each non-breaking space is a plain one.
fn outside_ascii(text: &str) -> Vec<usize> {
    let (mut offsets, mut offset) = (Vec::new(), 0);
    for c in text.chars() {
        offsets.extend((!c.is_ascii()).then_some(offset));
        offset += if c == '\u{a0}' { 1 } else { c.len_utf8() };
    }
    offsets
}

/// Whether this is a finite decimal number of TOML. Its parser lets `1_0-2` and `1_2pi` pass.
fn is_bare_number(text: &str) -> bool {
    let is_digits = |part: &str| {
        part.split('_').all(|run| !run.is_empty() && run.bytes().all(|b| b.is_ascii_digit()))
    };
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    let is_signed = |part: &str| is_digits(part.strip_prefix(['+', '-']).unwrap_or(part));
    is_signed(whole) && is_digits(fraction) && is_signed(exponent)
}

struct File<'a> {
    text: &'a str,
    /// The offsets of the characters that are only guessed, in order.
    guesses: Vec<usize>,
    /// The names of the parameters.
    parameters: Vec<String>,
}

impl File<'_> {
    fn line_index(&self, span: &Range<usize>) -> usize {
        self.text.bytes().take(span.start).filter(|&byte| byte == b'\n').count()
    }

    fn place(&self, span: Range<usize>) -> String {
        format!("line {}", self.line_index(&span) + 1)
    }

    fn syntax_error(&self, error: &toml::de::Error) -> Error {
        let cause = printable(error.message());
        let Some(span) = error.span() else {
            return Error::input(format!("not valid TOML: {cause}"));
        };
        let line = self.text.lines().nth(self.line_index(&span)).unwrap_or("");
        let value = line
            .split('#')
            .next()
            .and_then(|line| line.split_once('='))
            .map_or("", |(_, value)| value);
        let hint = if !self.guesses.is_empty() && !value.is_ascii() {
            &format!("; {SAVE_AS_UTF_8}")
        } else if line.split_once('=').is_some_and(|(key, _)| key.contains(greek::is_letter)) {
            "; a Greek letter as a key goes in quotes, as in \"λ\" = 0.3"
        } else if cause.contains("duplicate key") {
            "; each map starts with a line `[[map]]`, and has each key once"
        } else if ["true", "false"].contains(&value.trim().to_lowercase().as_str()) {
            "; write true or false in lower case, and without quotes"
        } else if value.contains('\\') && value.contains('"') {
            "; LaTeX goes in single quotes, as in '\\sqrt{3}'"
        } else if value.contains(['“', '”', '‘', '’']) {
            "; use straight quotes"
        } else if value.contains(',') && !value.contains(['[', '{']) {
            "; a comma is ambiguous: write decimals with a point, as in 0.42"
        } else if !value.trim().is_empty() && !value.contains('"') {
            "; anything but a plain number goes in quotes, as in \"1/3\""
        } else {
            ""
        };
        Error::input(format!(
            "{}: not valid TOML in {}: {cause}{hint}",
            self.place(span),
            quote(line.trim())
        ))
    }

    fn expected(&self, value: &Value<'_>, what: &str) -> Error {
        let found = value.get_ref().type_str();
        Error::input(format!("{}: expected {what}, not this {found}", self.place(value.span())))
    }

    fn table<'a>(&self, value: &'a Value<'a>) -> Result<&'a DeTable<'a>> {
        value.get_ref().as_table().ok_or_else(|| self.expected(value, "a table"))
    }

    /// The entries of a table under their proper names, whatever their letter case.
    fn keys<'a>(
        &self,
        table: &'a DeTable<'a>,
        known: &[&'static str],
    ) -> Result<BTreeMap<&'static str, &'a Value<'a>>> {
        let mut entries = BTreeMap::new();
        for (key, value) in table {
            let name = key.get_ref().trim().to_lowercase().replace(['-', ' '], "_");
            let Some(name) = known.iter().find(|known| **known == name) else {
                refuse!("{}: {}", self.place(key.span()), unknown("key", key.get_ref(), known));
            };
            if entries.insert(*name, value).is_some() {
                refuse!(
                    "{}: the key `{name}` is given in two spellings; keep to one",
                    self.place(key.span())
                );
            }
        }
        Ok(entries)
    }

    /// The text of a number or of a formula.
    fn formula<'a>(&self, value: &'a Value<'_>) -> Result<&'a str> {
        let span = value.span();
        let place = |error: Error| error.at(self.place(value.span()));
        let next_guess = self.guesses.get(self.guesses.partition_point(|&at| at < span.start));
        if next_guess.is_some_and(|at| span.contains(at)) {
            return Err(place(Error::input(SAVE_AS_UTF_8)));
        }
        let text = match value.get_ref() {
            DeValue::String(text) => text.as_ref(),
            DeValue::Integer(integer) if integer.radix() == 10 => integer.as_str(),
            DeValue::Float(float) if !float.as_str().ends_with(['f', 'n']) => float.as_str(),
            _ => {
                return Err(
                    self.expected(value, "a finite decimal number or an expression in quotes")
                );
            }
        };
        let (written, is_quoted) = (&self.text[span], value.get_ref().is_str());
        if !is_quoted && !is_bare_number(written) {
            refuse!(
                "{}: not valid TOML: {} is not a number; anything but a plain number goes in quotes, as in \"1/3\"",
                self.place(value.span()),
                quote(written)
            );
        }
        // Between double quotes, TOML reads the `\f` of `\frac` as a form feed, and `\t` as a tab.
        if ["\u{c}rac", "\tan", "\times", "\tfrac", "\theta", "\tau"]
            .iter()
            .any(|x| text.contains(x))
            && written.contains('\\')
        {
            return Err(place(Error::input("LaTeX goes in single quotes, as in '\\frac{1}{3}'")));
        }
        Ok(text)
    }

    fn expression(&self, value: &Value<'_>) -> Result<Expression> {
        self.read_with(value, formula::read)
    }

    fn read_with(
        &self,
        value: &Value<'_>,
        read: fn(&str, &[String]) -> Result<Expression>,
    ) -> Result<Expression> {
        let text = self.formula(value)?;
        // A bare number has no names in it, and so no second reading.
        let parameters = if value.get_ref().is_str() { &self.parameters[..] } else { &[] };
        read(text, parameters).map_err(|error| error.at(self.place(value.span())))
    }

    fn list<T>(
        &self,
        value: &Value<'_>,
        item: fn(&Self, &Value<'_>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let items = value
            .get_ref()
            .as_array()
            .ok_or_else(|| self.expected(value, "a list in square brackets"))?;
        items.iter().map(|value| item(self, value)).collect()
    }

    /// On the line, one number may stand without brackets.
    fn vector(&self, value: &Value<'_>) -> Result<Vec<Expression>> {
        match value.get_ref() {
            DeValue::Array(_) => self.list(value, Self::expression),
            _ => Ok(vec![self.expression(value)?]),
        }
    }

    fn rows(&self, value: &Value<'_>) -> Result<Vec<Vec<Expression>>> {
        self.list(value, |file, row| file.list(row, Self::expression))
    }

    fn map(&self, value: &Value<'_>) -> Result<DraftMap> {
        let keys = self.keys(self.table(value)?, &MAP_KEYS)?;
        let alone = |key: &str, company: &[&str], what: &str| match keys
            .iter()
            .find(|(other, _)| **other != key && !company.contains(other))
        {
            Some((other, value)) => {
                refuse!("{}: `{key}` gives {what}: leave out `{other}`", self.place(value.span()))
            }
            None => Ok(()),
        };
        if let Some(z) = keys.get("z") {
            alone("z", &[], "the whole map")?;
            let text = self.formula(z).map_err(|e| e.at("z"))?;
            let map = complex::map(text, &self.parameters);
            return map.map(DraftMap::Linear).map_err(|e| e.at(self.place(z.span())).at("z"));
        }
        if let Some(matrix) = keys.get("matrix") {
            alone("matrix", &["shift", "fixed_point"], "the whole linear part")?;
            let (key, point) = match (keys.get("shift"), keys.get("fixed_point")) {
                (Some(shift), None) => ("shift", shift),
                (None, Some(point)) => ("fixed_point", point),
                _ => refuse!("give exactly one of `shift` and `fixed_point`"),
            };
            return Ok(DraftMap::Linear(Linear {
                rows: self.rows(matrix).map_err(|e| e.at("matrix"))?,
                point: self.vector(point).map_err(|e| e.at(key))?,
                is_fixed: key == "fixed_point",
                line: None,
            }));
        }
        let Some(ratio) = keys.get("ratio") else {
            refuse!(
                "{}: the key `ratio` is missing, and neither `matrix` nor `z` stands for it",
                self.place(value.span())
            );
        };
        let mut map =
            MapDescription::with_ratio(self.expression(ratio).map_err(|e| e.at("ratio"))?);
        for (key, value) in keys {
            self.set(&mut map, key, value).map_err(|e| e.at(key))?;
        }
        Ok(DraftMap::turning(map))
    }

    fn set(&self, map: &mut MapDescription, key: &str, value: &Value<'_>) -> Result<()> {
        match key {
            "degrees" => map.degrees = Some(self.read_with(value, formula::in_degrees)?),
            "radians" => map.radians = Some(self.expression(value)?),
            "axis" => map.axis = Some(self.vector(value)?),
            "shift" => map.shift = Some(self.vector(value)?),
            "fixed_point" => map.fixed_point = Some(self.vector(value)?),
            "mirrors" => map.mirrors = self.rows(value)?,
            "reflect" => {
                map.reflect = value
                    .get_ref()
                    .as_bool()
                    .ok_or_else(|| self.expected(value, "true or false"))?;
            }
            _ => {}
        }
        Ok(())
    }
}
