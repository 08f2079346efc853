//! The table of a sweep.

use super::{Sweep, row::Row};
use crate::arithmetic::Decimal;
use crate::check::Verdict;
use crate::report::table::{Entry, Format, Table};
use crate::report::{interval, latex, paper};
use crate::system::Expression;

/// On a page, a longer value is text, which can be broken.
const LONGEST_VALUE: usize = 16;

pub fn render(sweep: &Sweep, format: Format) -> String {
    let (on_page, rows) = (format == Format::Latex, &sweep.rows);
    let mut columns: Vec<(Entry, Vec<Entry>)> = Vec::new();
    let mut add = |header: Entry, entry: &dyn Fn(&Row) -> Entry| {
        columns.push((header, rows.iter().map(entry).collect()));
    };
    for (k, name) in sweep.names().into_iter().enumerate() {
        let header = value(&Expression::Name(name.into()), on_page);
        add(header, &|row| value(&row.point.settings[k].1, on_page));
    }
    for is_scaled in [false].into_iter().chain(sweep.is_scaled.then_some(true)) {
        if on_page {
            let symbol = format!("\\mathcal{{{}}}^s(E)", sweep.quantity.symbol());
            let (math, width) = if is_scaled { (symbol + "/|E|^s", 11) } else { (symbol, 6) };
            add(Entry::Typeset { text: String::new(), math, width }, &|row| {
                let ends = row.bounds(is_scaled).map(|ends| ends.map(|end| Some((end, false))));
                let [lower, upper] = ends.unwrap_or_default();
                interval::entry(lower, upper)
            });
            continue;
        }
        for (side, end) in ["lower", "upper"].into_iter().enumerate() {
            let words = [is_scaled.then_some("scaled"), Some(end), sweep.quantity.tag()];
            let header = Vec::from_iter(words.into_iter().flatten()).join(" ");
            add(header.into(), &|row| row.bounds(is_scaled).unwrap_or_default()[side].into());
        }
    }
    if sweep.claim.is_some() {
        add("verdict".into(), &|row| row.verdict().into());
        add("difference".into(), &|row| difference(row, on_page));
    }
    if !on_page && rows.iter().flat_map(|row| &row.result).all(|done| done.path.is_some()) {
        add("certificate".into(), &|row| {
            let path = row.result.as_ref().ok().and_then(|finished| finished.path.as_ref());
            path.and_then(|path| path.file_name()).unwrap_or_default().to_string_lossy().into()
        });
    }
    add("note".into(), &|row| row.note().unwrap_or_default().into());
    if rows.iter().any(Row::touches) {
        add("pieces".into(), &|row| if row.touches() { "touch" } else { "" }.into());
    }

    let row = |k: usize| columns.iter().map(|(_, entries)| entries[k].clone()).collect();
    let table = Table {
        caption: caption(sweep, on_page),
        header: columns.iter().map(|(header, _)| header.clone()).collect(),
        rows: (0..rows.len()).map(row).collect(),
    };
    if on_page { paper::table::render(&table, &table.caption) } else { table.render(format) }
}

fn value(x: &Expression, on_page: bool) -> Entry {
    let text = x.to_string();
    match on_page && text.len() <= LONGEST_VALUE {
        true => Entry::Typeset { math: latex::expression(x), width: paper::width(x), text },
        false => text.into(),
    }
}

fn difference(row: &Row, on_page: bool) -> Entry {
    match row.claim().map(|claim| &claim.verdict) {
        Some(Verdict::Refuted { difference, .. }) if on_page => {
            let text = latex::outward(difference, Decimal::below, 3);
            let (math, width) = (format!("\\ge {}", latex::decimal(&text)), text.len() + 5);
            Entry::Typeset { text, math, width }
        }
        Some(Verdict::Refuted { difference, .. }) => format!("at least {difference}").into(),
        Some(Verdict::Consistent { digits: 1 }) => "1 digit agrees".into(),
        Some(Verdict::Consistent { digits }) => format!("{digits} digits agree").into(),
        _ => "".into(),
    }
}

/// For a page it is LaTeX.
fn caption(sweep: &Sweep, on_page: bool) -> String {
    let (mut title, mut claim) = (sweep.title.clone(), sweep.claim_text());
    let (mut names, mut notation) = (sweep.names().join(" and "), "");
    if on_page {
        title = paper::breakable(&title);
        let each = sweep.names().into_iter().map(|name| format!("${}$", latex::name(name)));
        names = Vec::from_iter(each).join(" and ");
        notation = " $0.81_{49}^{66}$ means from 0.8149 to 0.8166.";
        claim = sweep.claim.as_ref().map(|(claim, formula)| match claim.printed {
            Some(_) => paper::breakable(&claim.text),
            None => format!(
                "$\\mathcal{{{}}}^s(E) {} {}$",
                sweep.quantity.symbol(),
                latex::relation(claim.relation),
                paper::formula(formula)
            ),
        });
    }
    let claimed =
        claim.map(|claim| format!(" Claim: {claim}. Consistent is evidence, not a proof."));
    format!(
        "Proved bounds on the {} of {title}, at these values of {names} only.{notation}{}",
        sweep.quantity.title(),
        claimed.unwrap_or_default()
    )
}
