//! A table that fits the page: in smaller type if it is wide, and in several floats if it is long.

use super::lines::{LONGEST_WORD, breakable};
use crate::report::latex;
use crate::report::table::{Entry, Format, Table};

/// In points: the width of the text in `amsart`, and the room on each side of a column.
const LINE: f64 = 360.0;
const PADDING: f64 = 4.0;
/// Each size of type, with a generous width of a character in it.
const SIZES: [(&str, f64); 3] = [("", 5.3), ("\\small", 4.9), ("\\footnotesize", 4.5)];
/// The lines that a float has room for, beside its caption.
const MOST_LINES: usize = 28;

/// The caption is LaTeX. A column with nothing in it is left out.
pub fn render(table: &Table, caption: &str) -> String {
    let is_used =
        |&k: &usize| table.rows.is_empty() || table.rows.iter().any(|row| width(&row[k]) > 0);
    let columns = Vec::from_iter((0..table.header.len()).filter(is_used));
    let entries = |k: usize| [&table.header].into_iter().chain(&table.rows).map(move |row| &row[k]);
    let mut widths =
        Vec::from_iter(columns.iter().map(|&k| entries(k).map(width).max().unwrap_or(0)));
    let room = LINE - 2.0 * PADDING * columns.len() as f64;
    let fits = |widths: &[usize], size: f64| widths.iter().sum::<usize>() as f64 * size <= room;
    let (font, size) =
        SIZES.into_iter().find(|size| fits(&widths, size.1)).unwrap_or(SIZES[SIZES.len() - 1]);

    // The widest column that can be wrapped is narrowed first.
    let least =
        Vec::from_iter(columns.iter().map(|&k| entries(k).map(narrowest).max().unwrap_or(0)));
    while !fits(&widths, size) {
        let narrowable = (0..widths.len()).filter(|&k| widths[k] > least[k]);
        let Some(widest) = narrowable.max_by_key(|&k| widths[k]) else { break };
        widths[widest] -= 1;
    }

    let line = |row: &Vec<Entry>| {
        let cell = |(&k, &most): (&usize, &usize)| {
            let wrapped = match &row[k] {
                entry if width(entry) <= most => return entry.render(Format::Latex),
                Entry::Text(text) => breakable(text),
                Entry::Math(math) => format!(
                    "${}$",
                    math.replace(", ", ",\\allowbreak ").replace("; ", ";\\penalty-100 ")
                ),
                entry @ Entry::Typeset { .. } => entry.render(Format::Latex),
            };
            let points = (most as f64 * size).floor();
            format!("\\parbox[t]{{{points}pt}}{{\\raggedright {wrapped}\\strut}}")
        };
        let height =
            columns.iter().zip(&widths).map(|(&k, most)| width(&row[k]).div_ceil(*most.max(&1)));
        let cells = Vec::from_iter(columns.iter().zip(&widths).map(cell)).join(" & ");
        // After `\\`, a star would be read as its option.
        let guard = if cells.starts_with('*') { "{}" } else { "" };
        (format!("{guard}{cells} \\\\\n"), height.max().unwrap_or(1))
    };
    let (mut floats, mut used) = (vec![String::new()], 0);
    for (row, height) in table.rows.iter().map(line) {
        if used > 0 && used + height > MOST_LINES {
            floats.push(String::new());
            used = 0;
        }
        floats.last_mut().into_iter().for_each(|float| *float += &row);
        used += height;
    }
    let float = |(k, rows): (usize, &String)| {
        format!(
            "\\begin{{table}}[htbp]\n\\centering{font}\n\\setlength{{\\tabcolsep}}{{{PADDING}pt}}\\renewcommand{{\\arraystretch}}{{1.3}}\n\\begin{{tabular}}{{{}}}\n\\hline\n{}\\hline\n{rows}\\hline\n\\end{{tabular}}\n\\medskip\n\\caption{{{}}}\n\\end{{table}}\n",
            "l".repeat(columns.len()),
            line(&table.header).0,
            if k == 0 { caption } else { "The table before, continued." }
        )
    };
    floats.iter().enumerate().map(float).collect()
}

/// In characters. Capitals and the like count for more.
fn width(entry: &Entry) -> usize {
    match entry {
        Entry::Text(text) => {
            let wide = text.chars().filter(|c| c.is_uppercase() || "mw=+%&@#".contains(*c)).count();
            let lacking = text.chars().filter(|&c| !latex::has_character(c)).count();
            text.chars().count() + (2 * wide).div_ceil(3) + 9 * lacking
        }
        Entry::Math(math) => math.chars().filter(|c| !"_^{}".contains(*c)).count(),
        Entry::Typeset { width, .. } => *width,
    }
}

/// The width of the longest piece that cannot be broken.
fn narrowest(entry: &Entry) -> usize {
    let pieces = match entry {
        Entry::Text(text) => {
            Vec::from_iter(text.split(' ').map(|word| match word.chars().count() {
                0..=LONGEST_WORD => width(&word.into()),
                _ => LONGEST_WORD / 2,
            }))
        }
        Entry::Math(math) => Vec::from_iter(math.split(' ').map(|x| width(&Entry::Math(x.into())))),
        Entry::Typeset { width, .. } => vec![*width],
    };
    pieces.into_iter().max().unwrap_or(0)
}
