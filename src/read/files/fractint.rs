//! Fractint `.ifs` files: entries `NAME { rows }`, with a row `a b c d e f p` for the map
//! (x, y) ↦ (a·x + b·y + e, c·x + d·y + f). Entries marked `(3D)` have rows of 13 numbers. The
//! probability p may be left out, and so may the name and the braces.

use super::table::{self, Row};
use crate::error::{Result, refuse};
use crate::read::draft::Draft;
use crate::text::{SAVE_AS_UTF_8, Text, printable, quote, unknown};

const NOTE: &str =
    "the decimals of the .ifs file are taken exactly, and its probabilities are ignored";
/// The numbers in the shortest row.
const LEAST_ROW: usize = 6;

/// The path and the entry's name in `FILE.ifs` or `FILE.ifs:NAME`.
pub fn split_source(source: &str) -> Option<(&str, Option<&str>)> {
    let lower = source.to_ascii_lowercase();
    if lower.ends_with(".ifs") {
        return Some((source, None));
    }
    let end = lower.rfind(".ifs:")? + 4;
    Some((&source[..end], Some(source[end + 1..].trim())))
}

pub struct Entry<'a> {
    pub name: &'a str,
    space: usize,
    /// The numbers as written, each with its line.
    numbers: Vec<(&'a str, usize)>,
}

pub fn parse(text: &Text, wanted: Option<&str>) -> Result<Draft> {
    let entries = entries(text)?;
    if entries.is_empty() && wanted.is_none() {
        return bare_rows(text);
    }
    let names: Vec<&str> = entries.iter().map(|entry| entry.name).collect();
    let is_wanted =
        |entry: &&Entry| wanted.is_none_or(|name| entry.name.to_lowercase() == name.to_lowercase());
    let entry = match (&entries.iter().filter(is_wanted).collect::<Vec<_>>()[..], wanted) {
        ([entry], _) => *entry,
        ([], Some(name)) => refuse!("{}", unknown("entry", name, &names)),
        (_, Some(name)) => refuse!("the file has more than one entry {}", quote(name)),
        (_, None) => refuse!(
            "the file has several entries; pick one with FILE.ifs:NAME from {}. `packcert convert FILE.ifs` describes them",
            printable(&names.join(", "))
        ),
    };
    entry.draft()
}

impl Entry<'_> {
    pub fn draft(&self) -> Result<Draft> {
        let short = self.space * (self.space + 1);
        let length = match [short + 1, short].map(|length| self.broken_row(length)) {
            [None, _] => short + 1,
            [_, None] => short,
            [Some(a), Some(b)] => refuse!(
                "line {}: every row needs {short} numbers, or every row {} with the probability last, and decimals written with a point",
                a.max(b),
                short + 1
            ),
        };
        let row = |numbers: &[(&str, usize)]| Row {
            cells: numbers.iter().map(|(text, _)| text.to_string()).collect(),
            line: numbers[0].1,
        };
        let rows: Vec<Row> = self.numbers.chunks(length).map(row).collect();
        let maps = table::maps(&rows, self.space)?;
        Ok(Draft { name: Some(self.name.into()), maps, note: Some(NOTE), ..Draft::default() })
    }

    /// The line of the first row that does not have this many numbers.
    fn broken_row(&self, length: usize) -> Option<usize> {
        let line = |k: usize| self.numbers[k].1;
        let count = self.numbers.len();
        let one_line = count == 0 || line(0) == line(count - 1);
        // A row may wrap, but one that begins in the middle of a line shows that a number is missing.
        let misplaced = (length..count).step_by(length).find(|&k| line(k - 1) == line(k));
        let unfinished = (!count.is_multiple_of(length)).then_some(count);
        let end = misplaced.filter(|_| !one_line).or(unfinished)?;
        Some(line((end - 1) / length * length))
    }
}

/// A file of rows alone, one to a line.
fn bare_rows(text: &Text) -> Result<Draft> {
    let row = |(text, line): (&str, usize)| {
        let text = without_comment(text).split('#').next().unwrap_or("");
        Row { cells: words(text).map(String::from).collect(), line }
    };
    let lines = text.content.lines().zip(1..);
    let lines = lines.filter(|(line, _)| !line.trim_start().starts_with([';', '#']));
    let maps = table::read(lines.map(row).collect(), text.is_guessed)?;
    Ok(Draft { maps, note: Some(NOTE), ..Draft::default() })
}

fn without_comment(line: &str) -> &str {
    line.split(';').next().unwrap_or("").trim()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty())
}

pub fn entries(text: &Text) -> Result<Vec<Entry<'_>>> {
    let mut entries = Vec::new();
    let mut open: Option<Entry> = None;
    let mut heading = "";
    // For each number outside the entries, its line. A row may wrap there too.
    let mut strays = Vec::new();
    for (line, number) in text.content.lines().zip(1..) {
        let mut rest = without_comment(line);
        while !rest.is_empty() {
            let (part, after) = match rest.split_once(if open.is_some() { '}' } else { '{' }) {
                Some((part, after)) => (part.trim(), Some(after.trim())),
                None => (rest, None),
            };
            if let Some(entry) = &mut open {
                if text.is_guessed && !part.is_ascii() {
                    refuse!("line {number}: {SAVE_AS_UTF_8}");
                }
                entry.numbers.extend(words(part).map(|word| (word, number)));
                entries.extend(open.take_if(|_| after.is_some()));
            } else {
                let numbers = table::numbers_in(part);
                let is_row = after.is_none() && words(part).all(table::begins_as_number);
                if is_row || numbers >= LEAST_ROW {
                    strays.extend(std::iter::repeat_n(number, numbers));
                }
                heading = if part.is_empty() { heading } else { part };
                let solid = heading.to_ascii_lowercase().rfind("(3d)");
                let name = heading[..solid.unwrap_or(heading.len())].trim();
                let space = if solid.is_some() { 3 } else { 2 };
                open = after.map(|_| Entry { name, space, numbers: Vec::new() });
            }
            rest = after.unwrap_or("");
        }
    }
    match open {
        Some(entry) => refuse!("the entry {} has no closing `}}`", quote(entry.name)),
        None if !entries.is_empty() && strays.len() >= LEAST_ROW / 2 => {
            refuse!("line {}: a row of numbers stands outside the braces of an entry", strays[0])
        }
        None => Ok(entries),
    }
}
