//! Tables with a row `a b c d e f` for each map (x, y) ↦ (a·x + b·y + e, c·x + d·y + f).

use super::matrix::Linear;
use crate::arithmetic::Decimal;
use crate::error::{Result, refuse};
use crate::limits::MAPS;
use crate::read::draft::DraftMap;
use crate::read::formula;
use crate::system::{Expression, lexer};
use crate::text::{SAVE_AS_UTF_8, quote};

const HEADINGS: [&str; 6] = ["a", "b", "c", "d", "e", "f"];
/// The most characters in a cell, and in the exponent of a decimal.
const CELL_LENGTH: usize = 200;
const EXPONENT_LENGTH: usize = 4;
const SECOND_TABLE: &str = "a second table seems to begin here. Keep one system in a file, with no header, title or empty row between its maps";

pub struct Row {
    pub cells: Vec<String>,
    pub line: usize,
}

impl Row {
    fn filled(&self) -> impl Iterator<Item = &String> {
        self.cells.iter().filter(|cell| !cell.is_empty())
    }

    fn columns_headed(&self, heading: &str) -> Vec<usize> {
        (0..self.cells.len()).filter(|&k| self.cells[k].eq_ignore_ascii_case(heading)).collect()
    }

    pub fn is_header(&self) -> bool {
        HEADINGS.iter().all(|heading| !self.columns_headed(heading).is_empty())
    }

    /// Whether it is empty, a title or a remark: it begins with a word, and is not mostly numbers.
    fn is_remark(&self) -> bool {
        self.filled().next().is_none_or(|first| !begins_as_number(first)) && !self.looks_like_map()
    }

    /// Whether it has several numbers, or all that a map needs crowded into fewer cells.
    fn looks_like_map(&self) -> bool {
        let cells = self.filled().filter(|cell| begins_as_number(cell)).count();
        let crowded: usize = self.filled().map(|cell| numbers_in(cell)).sum();
        cells >= HEADINGS.len() / 2 || crowded >= HEADINGS.len()
    }
}

/// How many words of a text begin as numbers do.
pub fn numbers_in(text: &str) -> usize {
    let words = text.split(|c: char| c.is_whitespace() || ",;|".contains(c));
    words.filter(|word| begins_as_number(word)).count()
}

pub fn begins_as_number(cell: &str) -> bool {
    let rest = cell.trim_start_matches(['-', '−', '–', '+', '.', ',', '(']);
    rest.starts_with(|c: char| c.is_ascii_digit()) || is_formula(cell)
}

fn is_formula(cell: &str) -> bool {
    ["sqrt(", "sqrt[", "sqrt{", "√", "sin(", "cos("].iter().any(|x| cell.to_lowercase().contains(x))
}

/// The maps of a table. A header names the columns, in any order and among others.
pub fn read(rows: Vec<Row>, is_guessed: bool) -> Result<Vec<DraftMap>> {
    let lines = Vec::from_iter(rows.iter().map(|row| row.line));
    let (rows, space) = match rows.iter().position(Row::is_header) {
        Some(header) => (under_header(&rows, header)?, 2),
        None => without_header(rows)?,
    };
    require_one_table(&lines, &rows)?;
    match rows.iter().find(|row| is_guessed && row.cells.iter().any(|cell| !cell.is_ascii())) {
        Some(row) => refuse!("line {}: {SAVE_AS_UTF_8}", row.line),
        None => maps(&rows, space),
    }
}

/// Titles and empty rows cut the maps into blocks. Two blocks that could each be a system are
/// likely to be two. `lines` are those of all rows.
fn require_one_table(lines: &[usize], maps: &[Row]) -> Result<()> {
    let place = |row: &Row| lines.partition_point(|&line| line < row.line);
    let blocks = maps.chunk_by(|a, b| place(a) + 1 == place(b));
    match blocks.filter(|block| block.len() > 1).nth(1) {
        Some(block) => refuse!("line {}: {SECOND_TABLE}", block[0].line),
        None => Ok(()),
    }
}

fn under_header(rows: &[Row], index: usize) -> Result<Vec<Row>> {
    let header = &rows[index];
    let is_numbers =
        |row: &&Row| row.looks_like_map() || row.filled().count() > 2 && !row.is_remark();
    if let Some(row) = rows[..index].iter().find(is_numbers) {
        refuse!("line {}: a row of numbers stands above the header", row.line);
    }
    if !header.columns_headed("g").is_empty() {
        refuse!(
            "line {}: a header is for maps of the plane, and this has a column `g`",
            header.line
        );
    }
    let column = |heading: &&str| match header.columns_headed(heading)[..] {
        [column] => Ok(column),
        _ => refuse!("line {}: two columns are headed `{heading}`", header.line),
    };
    let columns: Vec<usize> = HEADINGS.iter().map(column).collect::<Result<_>>()?;
    let mut picked = Vec::new();
    for row in &rows[index + 1..] {
        if row.is_header() {
            refuse!("line {}: {SECOND_TABLE}", row.line);
        }
        let cell = |&k: &usize| row.cells.get(k).cloned().unwrap_or_default();
        let numbers = Row { cells: columns.iter().map(cell).collect(), line: row.line };
        if numbers.filled().count() <= 1 && numbers.is_remark() {
            if row.looks_like_map() {
                refuse!("line {}: a row of numbers stands outside the columns a to f", row.line);
            }
            continue;
        }
        if row.cells.iter().skip(header.cells.len()).any(|cell| !cell.is_empty()) {
            refuse!(
                "line {}: the row has more cells than the header; write decimals with a point",
                row.line
            );
        }
        picked.push(numbers);
    }
    Ok(picked)
}

/// The rows, and the dimension of the space that their length shows.
fn without_header(mut rows: Vec<Row>) -> Result<(Vec<Row>, usize)> {
    // Other headings could stand for another order of the columns.
    let is_heading = |row: &&Row| {
        row.filled().count() >= HEADINGS.len()
            && row.is_remark()
            && row.filled().filter(|cell| cell.chars().count() <= 3).count() >= HEADINGS.len()
    };
    if let Some(row) = rows.iter().find(is_heading) {
        refuse!("line {}: a header must name the columns a, b, c, d, e and f", row.line);
    }
    // Words that fill as many cells as the numbers do, such as `#REF!`, stand for a map that is lost.
    let width = rows.iter().find(|row| !row.is_remark()).map(|row| row.filled().count());
    rows.retain(|row| !row.is_remark() || Some(row.filled().count()) == width);
    let margin = |row: &Row| row.cells.iter().take_while(|cell| cell.is_empty()).count();
    let margin = rows.iter().map(margin).min().unwrap_or(0);
    for row in &mut rows {
        row.cells.drain(..margin);
        while row.cells.pop_if(|cell| cell.is_empty()).is_some() {}
    }
    let Some(first) = rows.first() else { refuse!("the file has no row of numbers a b c d e f") };
    let space = match first.cells.len() {
        6 | 7 => 2,
        12 | 13 => 3,
        count => refuse!(
            "line {}: a row needs 6 numbers, or 7 with the probability last, and decimals written with a point; this has {count}",
            first.line
        ),
    };
    if let Some(row) = rows.iter().find(|row| row.cells.len() != first.cells.len()) {
        refuse!(
            "line {}: the row has {} numbers, and that of line {} has {}",
            row.line,
            row.cells.len(),
            first.line,
            first.cells.len()
        );
    }
    Ok((rows, space))
}

/// The maps of rows that hold a matrix, a shift, and perhaps a probability.
pub fn maps(rows: &[Row], space: usize) -> Result<Vec<DraftMap>> {
    if rows.len() > MAPS {
        refuse!("the table is past the limit of {MAPS} maps");
    }
    let map = |(row, index): (&Row, usize)| {
        let numbers = row.cells.iter().map(|cell| number(cell)).collect::<Result<Vec<_>>>();
        let numbers = numbers.map_err(|e| e.at(format!("map {index}, line {}", row.line)))?;
        let (matrix, rest) = numbers.split_at(space * space);
        let rows = matrix.chunks(space).map(<[_]>::to_vec).collect();
        let point = rest[..space].to_vec();
        Ok(DraftMap::Linear(Linear { rows, point, is_fixed: false, line: Some(row.line) }))
    };
    rows.iter().zip(1..).map(map).collect()
}

/// A decimal, a fraction, or a formula with a root, sine or cosine. No other formula is taken,
/// since a date such as `1/3/2024` is one too.
fn number(cell: &str) -> Result<Expression> {
    let text = String::from_iter(lexer::characters(cell));
    if text.is_empty() {
        refuse!("a cell is empty; write 0 for a zero");
    }
    let parts = || text.strip_prefix('+').unwrap_or(&text).splitn(2, '/').map(str::trim);
    if text.len() <= CELL_LENGTH && is_formula(&text) {
        return formula::read(&text, &[]);
    }
    let is_long =
        |x: &str| x.split_once(['e', 'E']).is_some_and(|(_, x)| x.len() > EXPONENT_LENGTH);
    if !parts().all(|part| Decimal::parse(part).is_ok()) {
        refuse!("{} is not a decimal number or a fraction", quote(cell));
    }
    if text.len() > CELL_LENGTH || parts().any(is_long) {
        refuse!("{} is past the limit on numbers in a table", quote(cell));
    }
    text.parse()
}
