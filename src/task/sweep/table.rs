//! The table of a sweep, and where its verdict changes.

use super::row::Row;
use crate::certificate::Quantity;
use crate::check::Verdict;
use crate::report::table::{Entry, Table};

/// Neighbours, among the points with a verdict, whose verdicts differ.
pub fn changes(rows: &[Row]) -> Vec<[&Row; 2]> {
    let judged: Vec<&Row> = rows.iter().filter(|row| row.claim().is_some()).collect();
    judged
        .windows(2)
        .filter(|pair| pair[0].verdict() != pair[1].verdict())
        .map(|pair| [pair[0], pair[1]])
        .collect()
}

pub fn table(
    rows: &[Row],
    name: &str,
    (quantity, source): (Quantity, &str),
    claim: Option<&str>,
) -> Table {
    let has_files = rows.iter().flat_map(|row| &row.result).all(|done| done.path.is_some());
    let has_touching = rows.iter().any(Row::touches);
    let columns = |[value, lower, upper, verdict, distance, file, note, pieces]: [String; 8]| {
        let judged = [verdict, distance].into_iter().filter(|_| claim.is_some());
        [value, lower, upper]
            .into_iter()
            .chain(judged)
            .chain(has_files.then_some(file))
            .chain([note])
            .chain(has_touching.then_some(pieces))
            .map(Entry::from)
            .collect()
    };
    let entries = |row: &Row| {
        let proved = row.result.as_ref().ok().map(|finished| &finished.proved);
        let distance = match row.claim().map(|claim| &claim.verdict) {
            Some(Verdict::Refuted { difference, .. }) => format!("at least {difference}"),
            Some(Verdict::Consistent { digits }) => format!("{digits} digits agree"),
            _ => String::new(),
        };
        let path = row.result.as_ref().ok().and_then(|finished| finished.path.as_ref());
        let file =
            path.and_then(|path| path.file_name()).unwrap_or_default().to_string_lossy().into();
        let [lower, upper] = proved
            .map(|proved| [proved.lower(), proved.upper()])
            .unwrap_or_default()
            .map(String::from);
        columns([
            row.point.value.to_string(),
            lower,
            upper,
            row.verdict(),
            distance,
            file,
            row.note().unwrap_or_default(),
            if row.touches() { "touch" } else { "" }.into(),
        ])
    };
    let claimed = claim
        .map(|claim| format!(" Claim: {claim}. Consistent is evidence, not a proof."))
        .unwrap_or_default();
    let tagged = |word: &str| quantity.tag().map_or(word.into(), |tag| format!("{word} {tag}"));
    Table {
        caption: format!(
            "Proved bounds on the {} of {source}, at these values of {name} only.{claimed}",
            quantity.title()
        ),
        header: columns(
            [
                name,
                &tagged("lower"),
                &tagged("upper"),
                "verdict",
                "difference",
                "certificate",
                "note",
                "pieces",
            ]
            .map(String::from),
        ),
        rows: rows.iter().map(entries).collect(),
    }
}
