//! The table of the best bounds, in each format.

use super::{Row, Summary};
use crate::certificate::Quantity;
use crate::report::interval::{self, MARK};
use crate::report::paper;
use crate::report::table::{Entry, Format, Table};

pub fn render(summary: &Summary, format: Format) -> String {
    if format == Format::Csv {
        return in_full(summary).render(format);
    }
    let is_scaled = summary.is_scaled;
    let row = |row: &Row| {
        let dimension = row.dimension.0.parse().map_or(String::new(), |s: f64| format!("{s:.4}"));
        let cells = Quantity::ALL.map(|quantity| entry(row, quantity, is_scaled));
        [row.label.as_str().into(), Entry::decimal(&dimension)].into_iter().chain(cells).collect()
    };
    let symbol = |text: &str, math| Entry::Typeset { text: text.into(), math, width: 3 };
    let measures =
        Quantity::ALL.map(|x| symbol(x.symbol(), format!("\\mathcal{{{}}}^s", x.symbol())));
    let header = ["set".into(), symbol("s ≈", "s \\approx".into())].into_iter().chain(measures);
    let rows: Vec<Vec<Entry>> = summary.rows.iter().map(row).collect();

    let is_marked = |entry: &Entry| match entry {
        Entry::Typeset { text, math, .. } => text.contains(MARK) || math.contains("\\dagger"),
        _ => false,
    };
    let [example, mark] = match format {
        Format::Latex => [
            "$0.81_{49}^{66}$",
            "$\\dagger$ follows from $\\mathcal{H}^s \\le \\mathcal{S}^s \\le \\mathcal{C}^s \\le \\mathcal{P}^s$",
        ],
        _ => ["0.81[49, 66]", "† follows from H ≤ S ≤ C ≤ P"],
    };
    let caption = format!(
        "Proved bounds on the Hausdorff, spherical, centred and packing measures{}. {example} means from 0.8149 to 0.8166.{}",
        if is_scaled { " of the sets scaled to diameter 1" } else { "" },
        match rows.iter().flatten().any(is_marked) {
            true => format!(" A bound with {mark}."),
            false => String::new(),
        }
    );
    let table = Table { caption, header: header.collect(), rows };
    match format {
        Format::Latex => paper::table::render(&table, &table.caption),
        _ => table.render(format),
    }
}

pub fn entry(row: &Row, quantity: Quantity, is_scaled: bool) -> Entry {
    let exact = row.exact(quantity).filter(|fact| fact.is_fraction && !is_scaled);
    if let Some(fraction) = exact.and_then(|fact| fact.exact.as_ref()) {
        return Entry::decimal(&fraction.to_string());
    }
    let [lower, upper] = row
        .cell(quantity, is_scaled)
        .map(|end| end.map(|(bound, fact)| (bound.as_str(), fact.quantity != quantity)));
    interval::entry(lower, upper)
}

/// For a program to read: every digit, and the measure that each bound is proved for.
fn in_full(summary: &Summary) -> Table {
    let scale = if summary.is_scaled { "unit_diameter_" } else { "" };
    let names = Quantity::ALL.into_iter().flat_map(|quantity| {
        let ends = ["lower", "lower_from", "upper", "upper_from"];
        ends.map(|end| format!("{}_{scale}{end}", quantity.symbol()))
    });
    let first = ["set", "dimension_lower", "dimension_upper"].map(String::from);
    let row = |row: &Row| {
        let ends = Quantity::ALL.into_iter().flat_map(|x| row.cell(x, summary.is_scaled));
        let cells = ends.flat_map(|end| {
            end.map_or(["", ""], |(bound, fact)| [bound.as_str(), fact.quantity.symbol()])
        });
        let first = [&row.label, &row.dimension.0, &row.dimension.1].map(String::as_str);
        first.into_iter().chain(cells).map(Entry::from).collect()
    };
    Table {
        caption: String::new(),
        header: first.into_iter().chain(names).map(Entry::from).collect(),
        rows: summary.rows.iter().map(row).collect(),
    }
}
