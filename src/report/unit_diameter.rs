//! The bounds for the set scaled to diameter 1, for people and as JSON.

use crate::check::Proved;
use crate::question::UnitDiameter;
use serde_json::{Value, json};

/// Rows that follow those of the theorem.
pub fn text(proved: &Proved, unit: &UnitDiameter) -> String {
    let ((least, most), symbol) = (unit.diameter(), proved.quantity().symbol());
    let (lower, upper) = (unit.lower(), unit.upper());
    format!(
        "diameter   {least} ≤ |E| ≤ {most}\nscaled     {lower} ≤ {symbol}^s(E) / |E|^s ≤ {upper}\n"
    )
}

/// Adds its keys to those of a theorem.
pub fn add_json(unit: &UnitDiameter, theorem: &mut Value) {
    theorem["diameter"] = json!({ "lower": unit.diameter().0, "upper": unit.diameter().1 });
    theorem["unit_diameter"] = json!({ "lower": unit.lower(), "upper": unit.upper() });
}
