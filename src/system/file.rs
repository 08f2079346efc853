//! System files in TOML. Bare numbers are taken from their text, never through a float.

use super::{Description, Expression, MapDescription};
use crate::error::{Error, Result, refuse};
use crate::text::{printable, quote, unknown};
use std::{collections::BTreeMap, ops::Range};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

const MAP_KEYS: [&str; 8] =
    ["ratio", "degrees", "radians", "axis", "reflect", "mirrors", "shift", "fixed_point"];

type Value<'a> = Spanned<DeValue<'a>>;

pub fn parse(text: &str) -> Result<Description> {
    // A non-breaking space, pasted from a web page, is a space.
    let text = &text.trim_start_matches('\u{feff}').replace('\u{a0}', " ");
    let file = File { text };
    let table = DeTable::parse(text).map_err(|error| file.syntax_error(&error))?;
    let top = file.keys(table.get_ref(), &["name", "parameters", "map"])?;
    let mut description = Description::default();
    if let Some(name) = top.get("name") {
        let name = name.get_ref().as_str().ok_or_else(|| file.expected(name, "text in quotes"))?;
        description.name = Some(name.trim().into());
    }
    if let Some(parameters) = top.get("parameters") {
        for (name, value) in file.table(parameters)? {
            let name = name.get_ref().trim();
            if description.parameters.insert(name.into(), file.expression(value)?).is_some() {
                refuse!(
                    "{}: the parameter {} is given twice",
                    file.place(value.span()),
                    quote(name)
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
            description.maps.push(file.map(map).map_err(|e| e.at(format!("map {}", index + 1)))?);
        }
    }
    Ok(description)
}

struct File<'a> {
    text: &'a str,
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
        let hint = if value.contains(['“', '”', '‘', '’']) {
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

    fn expression(&self, value: &Value<'_>) -> Result<Expression> {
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
        text.parse().map_err(|e: Error| e.at(self.place(value.span())))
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

    fn vector(&self, value: &Value<'_>) -> Result<Vec<Expression>> {
        self.list(value, Self::expression)
    }

    fn map(&self, value: &Value<'_>) -> Result<MapDescription> {
        let keys = self.keys(self.table(value)?, &MAP_KEYS)?;
        let Some(ratio) = keys.get("ratio") else {
            refuse!("{}: the key `ratio` is missing", self.place(value.span()));
        };
        let mut map =
            MapDescription::with_ratio(self.expression(ratio).map_err(|e| e.at("ratio"))?);
        for (key, value) in keys {
            self.set(&mut map, key, value).map_err(|e| e.at(key))?;
        }
        // A turn by 0 is no turn. Leaving it out keeps the rules for homotheties in reach.
        let angles: Vec<_> = map.degrees.iter().chain(&map.radians).collect();
        let is_planar = map.shift.iter().chain(&map.fixed_point).all(|point| point.len() == 2)
            && map.axis.is_none();
        if is_planar
            && matches!(angles[..], [angle] if angle.rational().is_ok_and(|angle| angle == 0))
        {
            (map.degrees, map.radians) = (None, None);
        }
        Ok(map)
    }

    fn set(&self, map: &mut MapDescription, key: &str, value: &Value<'_>) -> Result<()> {
        match key {
            "degrees" => map.degrees = Some(self.expression(value)?),
            "radians" => map.radians = Some(self.expression(value)?),
            "axis" => map.axis = Some(self.vector(value)?),
            "shift" => map.shift = Some(self.vector(value)?),
            "fixed_point" => map.fixed_point = Some(self.vector(value)?),
            "mirrors" => map.mirrors = self.list(value, Self::vector)?,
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
