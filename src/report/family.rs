//! What a certificate for ranges proves, part by part.

use super::latex;
use crate::arithmetic::Span;
use crate::certificate::{Extent, Family, FamilyPart, Quantity, SavedClaim};
use crate::system::Expression;
use serde_json::{Value, json};

/// The text lists at most this many parts. The JSON has them all.
const LISTED: usize = 12;

/// Such as `0 < r ≤ 1/3`.
pub fn box_text(names: &[String], ranges: &[Extent]) -> String {
    let side = |(name, Extent { ends: [from, to], are_open }): (&String, &Extent)| {
        let [a, b] = are_open.map(|is_open| if is_open { "<" } else { "≤" });
        if from == to { format!("{name} = {from}") } else { format!("{from} {a} {name} {b} {to}") }
    };
    Vec::from_iter(names.iter().zip(ranges).map(side)).join(" and ")
}

pub fn box_latex(names: &[String], ranges: &[Extent]) -> String {
    let side = |(name, Extent { ends, are_open }): (&String, &Extent)| {
        let [a, b] = are_open.map(|is_open| if is_open { "<" } else { "\\le" });
        let ([from, to], name) = (ends.each_ref().map(latex::expression), latex::name(name));
        format!("{from} {a} {name} {b} {to}")
    };
    Vec::from_iter(names.iter().zip(ranges).map(side)).join(",\\ ")
}

/// An end as JSON has it: a fraction if it is rational, and else its formula.
pub fn end(x: &Expression) -> String {
    x.rational().map_or_else(|_| x.to_string(), |x| x.to_string())
}

/// With two parameters, each of `from`, `to` and `open` has a key for each.
pub fn box_json(names: &[String], ranges: &[Extent]) -> Value {
    let field = |of: &dyn Fn(&Extent) -> Value| match ranges {
        [only] => of(only),
        _ => names.iter().cloned().zip(ranges.iter().map(of)).collect(),
    };
    let open = |x: &Extent| {
        ["from", "to"].into_iter().zip(x.are_open).filter(|x| x.1).map(|x| x.0).collect()
    };
    json!({ "from": field(&|x| end(&x.ends[0]).into()), "to": field(&|x| end(&x.ends[1]).into()), "open": field(&open) })
}

pub fn parts_json(family: &Family) -> Value {
    let part = |part: &FamilyPart| {
        let mut object = box_json(&family.parameters, &part.ranges);
        (object["lower"], object["upper"]) = (json!(part.lower), json!(part.upper));
        if let Some(formula) = &part.formula {
            object["exact"] = json!({ "text": formula, "latex": latex::expression(formula) });
        }
        object
    };
    family.parts.iter().map(part).collect()
}

/// The boxes of the parts, with those joined that meet along their one parameter.
pub fn stretches(family: &Family) -> Vec<Vec<Extent>> {
    let mut all: Vec<Vec<Extent>> = Vec::new();
    for part in &family.parts {
        match (all.last_mut().map(|last| &mut last[..]), &part.ranges[..]) {
            (Some([last]), [next])
                if last.ends[1] == next.ends[0] && !(last.are_open[1] && next.are_open[0]) =>
            {
                (last.ends[1], last.are_open[1]) = (next.ends[1].clone(), next.are_open[1]);
            }
            _ => all.push(part.ranges.clone()),
        }
    }
    all
}

/// The ends of what is proved, if that is one closed range with rational ends.
pub fn closed_range(family: &Family) -> Option<Span> {
    let [only] = &stretches(family)[..] else { return None };
    let [Extent { ends: [from, to], are_open: [false, false] }] = &only[..] else { return None };
    from.rational().ok().zip(to.rational().ok())
}

/// The formula, if all the parts have the same.
pub fn only_formula(family: &Family) -> Option<&Expression> {
    family.parts[0]
        .formula
        .as_ref()
        .filter(|_| family.parts.iter().all(|x| x.formula == family.parts[0].formula))
}

/// Such as `for every r from 1/5 to 1/4`, or `for every r with 0 < r ≤ 1/3`.
pub fn for_every(family: &Family) -> String {
    let names = &family.parameters;
    if let Some((from, to)) = closed_range(family) {
        return format!("for every {} from {from} to {to}", names[0]);
    }
    match &stretches(family)[..] {
        [only] => format!("for every {} with {}", names.join(" and "), box_text(names, only)),
        _ => format!("for every {} in the parts", names.join(" and ")),
    }
}

/// The rows of the theorem itself. The claim has been checked against its verdict.
pub fn rows(
    family: &Family,
    quantity: Quantity,
    claim: Option<&SavedClaim>,
) -> Vec<(&'static str, String)> {
    let measure = format!("{}^s(E)", quantity.symbol());
    let proved = claim.filter(|claim| claim.verdict == "proved");
    let statement =
        match (only_formula(family), proved.and_then(|x| Some((x.relation?, &x.expression)))) {
            (Some(formula), _) => format!("{measure} = {formula}"),
            (None, Some((relation, value))) => format!("{measure} {relation} {value}"),
            (None, None) if family.parts.iter().all(|part| part.formula.is_some()) => {
                format!("{measure} has the formula of its part")
            }
            (None, None) => format!("lower ≤ {measure} ≤ upper"),
        };
    let mut rows = vec![("theorem", format!("{}, {statement}", for_every(family)))];
    rows.extend(
        only_formula(family).map(|x| ("in LaTeX", format!("{measure} = {}", latex::expression(x)))),
    );
    let part = |part: &FamilyPart| {
        let bounds = || format!("{} ≤ {measure} ≤ {}", part.lower, part.upper);
        let statement = part.formula.as_ref().map_or_else(bounds, |x| format!("{measure} = {x}"));
        ("part", format!("{}: {statement}", box_text(&family.parameters, &part.ranges)))
    };
    let count = family.parts.len();
    if count > LISTED && family.parts.iter().all(|part| part.formula.is_none()) {
        rows.push((
            "parts",
            format!("{count}, each with bounds of its own, which --json lists and plot draws"),
        ));
        let stretches = stretches(family);
        let each = stretches.iter().filter(|_| (2..=LISTED).contains(&stretches.len()));
        rows.extend(each.map(|x| ("", format!("some cover {}", box_text(&family.parameters, x)))));
    } else if count > 1 {
        rows.extend(family.parts.iter().map(part));
    }
    rows
}
