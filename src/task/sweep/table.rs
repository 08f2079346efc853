//! The table of a sweep.

use super::row::Row;
use crate::certificate::Quantity;
use crate::check::Verdict;
use crate::report::table::{Entry, Table};

pub fn table(
    rows: &[Row],
    names: &[&str],
    (quantity, source): (Quantity, &str),
    claim: Option<&str>,
) -> Table {
    let has_files = rows.iter().flat_map(|row| &row.result).all(|done| done.path.is_some());
    let has_touching = rows.iter().any(Row::touches);
    let columns =
        |values: Vec<String>,
         [lower, upper, verdict, distance, file, note, pieces]: [String; 7]| {
            let judged = [verdict, distance].into_iter().filter(|_| claim.is_some());
            values
                .into_iter()
                .chain([lower, upper])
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
            Some(Verdict::Consistent { digits }) => match digits {
                1 => "1 digit agrees".into(),
                _ => format!("{digits} digits agree"),
            },
            _ => String::new(),
        };
        let path = row.result.as_ref().ok().and_then(|finished| finished.path.as_ref());
        let file =
            path.and_then(|path| path.file_name()).unwrap_or_default().to_string_lossy().into();
        let [lower, upper] = proved
            .map(|proved| [proved.lower(), proved.upper()])
            .unwrap_or_default()
            .map(String::from);
        let values = row.point.settings.iter().map(|(_, value)| value.to_string());
        columns(
            values.collect(),
            [
                lower,
                upper,
                row.verdict(),
                distance,
                file,
                row.note().unwrap_or_default(),
                if row.touches() { "touch" } else { "" }.into(),
            ],
        )
    };
    let claimed = claim
        .map(|claim| format!(" Claim: {claim}. Consistent is evidence, not a proof."))
        .unwrap_or_default();
    let tagged = |word: &str| quantity.tag().map_or(word.into(), |tag| format!("{word} {tag}"));
    Table {
        caption: format!(
            "Proved bounds on the {} of {source}, at these values of {} only.{claimed}",
            quantity.title(),
            names.join(" and ")
        ),
        header: columns(
            names.iter().map(|name| name.to_string()).collect(),
            [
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
