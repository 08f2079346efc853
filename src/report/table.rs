//! Tables as text, CSV, Markdown and LaTeX.

use super::{latex, paper};
use crate::arithmetic::Decimal;
use crate::text::printable;

/// How a table is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Aligned columns, under a caption.
    Text,
    /// Comma-separated values, with no caption.
    Csv,
    /// A Markdown table.
    Markdown,
    /// A LaTeX `table`.
    Latex,
}

#[derive(Clone, Debug)]
pub enum Entry {
    /// Any text. It is escaped for each format.
    Text(String),
    /// Notation made by packcert that is both readable and valid in LaTeX's math mode.
    Math(String),
    /// Notation made by packcert, as text and for math mode, where it is about `width` digits wide.
    Typeset { text: String, math: String, width: usize },
}

impl<T: Into<String>> From<T> for Entry {
    fn from(text: T) -> Self {
        Self::Text(text.into())
    }
}

#[derive(Clone, Debug)]
pub struct Table {
    pub caption: String,
    pub header: Vec<Entry>,
    pub rows: Vec<Vec<Entry>>,
}

impl Entry {
    /// A decimal or a fraction.
    pub fn decimal(text: &str) -> Self {
        let width = text.len() + if text.contains('e') { 3 } else { 0 };
        Self::Typeset { text: text.into(), math: latex::decimal(text), width }
    }

    pub fn render(&self, format: Format) -> String {
        match (self, format) {
            (Self::Typeset { math, .. }, Format::Latex) => format!("${math}$"),
            (Self::Typeset { text, .. }, _) => text.clone(),
            (Self::Math(math), Format::Latex | Format::Markdown) => format!("${math}$"),
            (Self::Text(text), Format::Latex) => latex::text(text),
            (Self::Text(text), Format::Markdown) => markdown(text),
            // A spreadsheet would run these as formulas.
            (Self::Text(text), Format::Csv)
                if text.starts_with(['=', '+', '-', '@']) && Decimal::parse(text).is_err() =>
            {
                format!("'{}", printable(text))
            }
            (Self::Text(text) | Self::Math(text), _) => printable(text),
        }
    }
}

fn markdown(text: &str) -> String {
    let escape = |c: char| if "\\`*_[]<>|&$~".contains(c) { format!("\\{c}") } else { c.into() };
    printable(text).chars().map(escape).collect()
}

impl Table {
    /// CSV has no place for the caption.
    pub fn render(&self, format: Format) -> String {
        let render =
            |row: &Vec<Entry>| row.iter().map(|entry| entry.render(format)).collect::<Vec<_>>();
        let (header, rows) =
            (render(&self.header), self.rows.iter().map(render).collect::<Vec<_>>());
        let all = || [&header].into_iter().chain(&rows);
        match format {
            Format::Text => {
                let width =
                    |k: usize| all().map(|row| row[k].chars().count()).max().unwrap_or(0).min(60);
                let widths: Vec<usize> = (0..header.len()).map(width).collect();
                let line = |row: &Vec<String>| {
                    let padded: Vec<_> = row
                        .iter()
                        .zip(&widths)
                        .map(|(text, &width)| format!("{text:width$}"))
                        .collect();
                    padded.join("  ").trim_end().to_string() + "\n"
                };
                format!("{}\n\n{}", printable(&self.caption), all().map(line).collect::<String>())
            }
            Format::Csv => {
                let mut writer = csv::Writer::from_writer(Vec::new());
                all().for_each(|row| writer.write_record(row).expect("rows are of one length"));
                String::from_utf8_lossy(&writer.into_inner().expect("memory takes every write"))
                    .into()
            }
            Format::Markdown => {
                let line = |row: &Vec<String>| format!("| {} |\n", row.join(" | "));
                let rule = line(&vec!["---".into(); header.len()]);
                format!(
                    "{}{rule}{}\n{}\n",
                    line(&header),
                    rows.iter().map(line).collect::<String>(),
                    markdown(&self.caption)
                )
            }
            Format::Latex => paper::table::render(self, &latex::text(&self.caption)),
        }
    }
}
