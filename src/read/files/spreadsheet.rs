//! CSV files, as spreadsheets save them in any locale.

use super::table::{self, Row};
use crate::error::{Error, Result, refuse};
use crate::read::draft::Draft;
use crate::text::{Text, printable, quote};

const NOTE: &str = "the decimals of the table are taken exactly, and any probabilities are ignored";
/// In the order of preference. A comma comes last, since it may also be the decimal sign.
const DELIMITERS: [u8; 4] = *b"\t;|,";
/// The cells in a row of numbers.
const CELLS: usize = 6;

pub fn parse(text: &Text) -> Result<Draft> {
    let split = DELIMITERS.map(|delimiter| rows(&text.content, delimiter));
    let is_wide = |rows: &Vec<Row>| rows.iter().any(|row| row.cells.len() >= CELLS);
    let has_header = |rows: &Vec<Row>| rows.iter().any(Row::is_header);
    let first_that = |test: &dyn Fn(&Vec<Row>) -> bool| {
        split.iter().position(|rows| rows.as_ref().is_ok_and(test))
    };
    let Some(best) = first_that(&has_header).or_else(|| first_that(&is_wide)) else {
        refuse!(
            "no row has the {CELLS} cells a, b, c, d, e and f, with commas, semicolons or tabs between them"
        );
    };
    let mut rows = split.into_iter().nth(best).expect("the position was found")?;
    use_decimal_points(&mut rows)?;
    Ok(Draft { maps: table::read(rows, text.is_guessed)?, note: Some(NOTE), ..Draft::default() })
}

fn rows(text: &str, delimiter: u8) -> Result<Vec<Row>> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    let breaks: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
    let row = |record: csv::Result<csv::StringRecord>| {
        let record = record
            .map_err(|e| Error::input(format!("not valid CSV: {}", printable(&e.to_string()))))?;
        // A record's position is that of the empty lines before it.
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let empty = text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
        let cell = |cell: &str| cell.trim().trim_matches('"').trim().to_string();
        let line = 1 + breaks.partition_point(|&at| at < start + empty);
        let gap = (empty > 0).then(|| Row { cells: Vec::new(), line: line - 1 });
        Ok(gap.into_iter().chain([Row { cells: record.iter().map(cell).collect(), line }]))
    };
    let rows = builder.from_reader(text.as_bytes()).into_records().map(row);
    Ok(rows.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

/// Replaces decimal commas, unless they could set off thousands as in `1,250`.
fn use_decimal_points(rows: &mut [Row]) -> Result<()> {
    let is_decimal = |cell: &str, sign: char| {
        table::begins_as_number(cell)
            && cell.matches(sign).count() == 1
            && cell.chars().all(|c| c == sign || c.is_ascii_digit() || "+-−eE".contains(c))
    };
    let could_be_thousands = |cell: &str| {
        let (whole, rest) =
            cell.trim_start_matches(['+', '-', '−']).split_once(',').unwrap_or_default();
        !whole.is_empty() && !whole.starts_with('0') && rest.len() == 3
    };
    let cells = || rows.iter().flat_map(|row| row.cells.iter().map(|cell| (cell, row.line)));
    let commas = || cells().filter(|(cell, _)| is_decimal(cell, ','));
    let is_settled = commas().any(|(cell, _)| !could_be_thousands(cell));
    let point = cells().find(|(cell, _)| is_decimal(cell, '.'));
    if let Some((cell, line)) = commas().next().filter(|_| !is_settled || point.is_some()) {
        refuse!(
            "line {line}: the comma in {} is ambiguous; write all decimals with a point, and no thousands separator",
            quote(cell)
        );
    }
    for cell in rows.iter_mut().flat_map(|row| &mut row.cells).filter(|cell| is_decimal(cell, ','))
    {
        *cell = cell.replace(',', ".");
    }
    Ok(())
}
