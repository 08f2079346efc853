//! What a certificate proves, for people and as JSON.

use super::{closed_form, example, family, latex, maps::Describer};
use crate::certificate::{Quantity, Range, SavedClaim};
use crate::check::{Proved, Side, Verdict};
use crate::read::Claim;
use crate::system::{Description, Expression, System};
use serde_json::{Value, json};

/// A formula as the user wrote it, and the verdict on it.
#[derive(Clone, Debug)]
pub struct Judged {
    pub expression: String,
    pub verdict: Verdict,
    /// The values of its names that the printed system does not give.
    pub lent: Vec<(String, Expression)>,
    /// What the user wrote, if names that the printed system gives other values were written out.
    pub given: Option<String>,
    pub is_inequality: bool,
    /// Whether it is an interval that holds both bounds, and so the measure.
    pub holds_the_bounds: bool,
}

impl Judged {
    /// The claim that a certificate holds.
    pub fn saved(proved: &Proved) -> Option<Self> {
        let SavedClaim { relation, expression, .. } = proved.certificate().0.claim.as_ref()?;
        let left =
            relation.map(|x| format!("{} {x} ", proved.quantity().symbol())).unwrap_or_default();
        let judged = Self::new(format!("{left}{expression}"), proved.saved_verdict()?.clone());
        Some(Self { is_inequality: relation.is_some(), ..judged })
    }

    pub fn new(expression: String, verdict: Verdict) -> Self {
        let (is_inequality, holds_the_bounds) = (false, false);
        Self { expression, verdict, lent: Vec::new(), given: None, is_inequality, holds_the_bounds }
    }

    pub fn of(claim: &Claim, verdict: Verdict, proved: &Proved) -> Self {
        let (is_inequality, holds_the_bounds) =
            (claim.relation.is_some(), claim.holds_the_bounds(proved));
        Self { is_inequality, holds_the_bounds, ..Self::new(claim.text.clone(), verdict) }
    }

    /// Whether it is an inequality that is neither proved nor refuted.
    pub fn is_undecided(&self) -> bool {
        self.is_inequality && matches!(self.verdict, Verdict::Consistent { .. })
    }

    /// The verdict in words.
    pub fn finding(&self, quantity: Quantity) -> String {
        match &self.verdict {
            _ if self.holds_the_bounds => "true: the bounds lie within this interval".into(),
            Verdict::Proved if self.is_inequality => "proved".into(),
            Verdict::Consistent { .. } if self.is_inequality => {
                "consistent: the bounds do not decide it".into()
            }
            Verdict::Refuted { difference, .. } if self.is_inequality && difference == "0" => {
                "refuted".into()
            }
            Verdict::Refuted { side, difference, .. } if self.is_inequality => {
                format!("refuted: its right side is {} by at least {difference}", side_name(*side))
            }
            other => verdict(quantity, other),
        }
    }

    pub fn is_refuted(&self) -> bool {
        matches!(self.verdict, Verdict::Refuted { .. })
    }

    pub fn json(&self) -> Value {
        let mut object = json!({ "expression": self.expression, "verdict": self.verdict.name() });
        if let Some(given) = &self.given {
            object["given"] = given.as_str().into();
        }
        if self.holds_the_bounds {
            object["within"] = true.into();
        }
        for (name, value) in &self.lent {
            object["parameters"][name] = json!(value);
        }
        match &self.verdict {
            Verdict::Proved => {}
            Verdict::Refuted { side, difference, at } => {
                if let Some(at) = at {
                    object["at"] = at.as_str().into();
                }
                // An inequality may fail because its two sides are equal.
                if !self.is_inequality || difference != "0" {
                    object["side"] = side_name(*side).into();
                }
                object["difference"] = difference.as_str().into();
            }
            Verdict::Consistent { digits } => object["digits"] = (*digits).into(),
        }
        object
    }
}

pub fn side_name(side: Side) -> &'static str {
    match side {
        Side::TooSmall => "too small",
        Side::TooLarge => "too large",
    }
}

pub fn verdict(quantity: Quantity, verdict: &Verdict) -> String {
    match verdict {
        Verdict::Proved => format!("proved: it is exactly {}", quantity.symbol()),
        Verdict::Refuted { side, difference, .. } if difference == "0" => {
            format!("refuted: {}", side_name(*side))
        }
        Verdict::Refuted { side, difference, .. } => {
            format!("refuted: {} by at least {difference}", side_name(*side))
        }
        Verdict::Consistent { digits } => {
            format!("consistent to {} (evidence, not a proof)", super::digits(*digits))
        }
    }
}

pub fn json(proved: &Proved, claim: Option<&Judged>) -> Value {
    let contents = &proved.certificate().0;
    let mut object = json!({
        "quantity": proved.quantity().name(),
        "lower": proved.lower(),
        "upper": proved.upper(),
        "dimension": { "lower": proved.dimension().0, "upper": proved.dimension().1 },
        "system": contents.system,
    });
    if let Some(proof) = &contents.proof {
        if let Some(gap) = &proof.gap {
            object["gap"] = json!({ "lower": gap.bound });
        }
        if let Some(views) = &proof.views {
            object["views"] = json!({ "reach": views.reach, "typical": views.typical.len() });
        }
        let (key, example) = example::json(proved, proof);
        object[key] = example;
    }
    if let Some(formula) = closed_form::of(proved) {
        object["exact"] = json!({ "text": formula, "latex": latex::expression(&formula) });
    }
    if let Some(family) = contents.as_family() {
        // What the file gives for these parameters is ignored, and so is not part of the theorem.
        for name in &family.parameters {
            object["system"]["parameters"].as_object_mut().map(|all| all.shift_remove(name));
        }
        object["parts"] = family::parts_json(&family);
        // `range` is one stretch on which the theorem holds: the longest, with its open ends named.
        let length = |x: &Vec<_>| crate::search::ranges::cuts::share(x, &family.parts[0].ranges);
        let longest =
            family::stretches(&family).into_iter().max_by(|a, b| length(a).total_cmp(&length(b)));
        if let ([name], Some(longest)) = (&family.parameters[..], longest) {
            let ends = family::box_json(&family.parameters, &longest);
            object["range"] = json!({ "parameter": name, "from": ends["from"], "to": ends["to"] });
            if longest[0].are_open != [false; 2] {
                object["range"]["open"] = ends["open"].clone();
            }
        }
    }
    if let Some(formula) = contents.family.as_ref().and_then(family::only_formula) {
        object["exact"] = json!({ "text": formula, "latex": latex::expression(formula) });
    }
    if let Some(claim) = claim {
        object["claim"] = claim.json();
    }
    object
}

/// How many leading characters two decimals of one shape share, and how many of them are
/// significant digits.
pub fn shared_digits(a: &str, b: &str) -> (usize, usize) {
    let shape = |x: &str| {
        (
            x.find('.').or(x.find('e')).unwrap_or(x.len()),
            x.split_once('e').map(|(_, power)| power.to_string()),
        )
    };
    let same = a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b && *a != b'e').count();
    let same = if shape(a) == shape(b) { same } else { 0 };
    (same, a[..same].trim_start_matches(['-', '0', '.']).bytes().filter(u8::is_ascii_digit).count())
}

/// The theorem, a row to a fact. `bold` says whether the terminal may be sent styles.
pub fn text(proved: &Proved, claims: &[&Judged], bold: bool) -> String {
    let contents = &proved.certificate().0;
    let mut rows = system_rows(proved.system(), &contents.variables());
    let mut row = |label: &'static str, text: String| rows.push((label, text));
    let range = contents.range.as_ref().map(|range| for_every(range) + ", ");
    let subject = match contents.proof.as_ref().and_then(|proof| proof.views.as_ref()) {
        Some(_) => format!("the {} of the attractor E has", proved.quantity().title()),
        None => "the attractor E is strongly separated, and".into(),
    };
    let (symbol, exact) = (proved.quantity().symbol(), closed_form::of(proved));
    match (&contents.family, &contents.range.as_ref().and(contents.as_family())) {
        (Some(family), _) => family::rows(family, proved.quantity(), contents.claim.as_ref())
            .into_iter()
            .for_each(|(a, b)| row(a, b)),
        (None, of_range) => {
            let formula = exact.as_ref().or(of_range.as_deref().and_then(family::only_formula));
            let statement = formula.map_or(format!("lower ≤ {symbol}^s(E) ≤ upper"), |x| {
                format!("{symbol}^s(E) = {x}")
            });
            row("theorem", format!("{}{subject} {statement}", range.unwrap_or_default()));
        }
    }
    let (same, digits) = shared_digits(proved.lower(), proved.upper());
    for (label, bound) in [("lower", proved.lower()), ("upper", proved.upper())] {
        row(
            label,
            if bold {
                format!("\x1b[1m{}\x1b[0m{}", &bound[..same], &bound[same..])
            } else {
                bound.into()
            },
        );
    }
    match same {
        _ if digits == 0 => {}
        0..=60 => row("", format!("{} {digits} shared", "^".repeat(same))),
        _ => row("", format!("the first {digits} digits are shared")),
    }
    if let Some(formula) = exact {
        row("exactly", format!("{symbol}^s(E) = {formula}"));
        row("in LaTeX", format!("{symbol}^s(E) = {}", latex::expression(&formula)));
    }
    let (low, high) = proved.dimension();
    let short = |x: &str,
                 round: fn(
        &crate::arithmetic::Big,
        u32,
    ) -> crate::error::Result<crate::arithmetic::Decimal>| {
        let shorter = crate::arithmetic::Decimal::parse(x)
            .ok()
            .filter(|x| x.length() > 30)
            .and_then(|x| round(&x.enclose(128), 30).ok());
        shorter.map_or(x.to_string(), String::from)
    };
    row(
        "dimension",
        format!(
            "{} ≤ s ≤ {}",
            short(low, crate::arithmetic::Decimal::below),
            short(high, crate::arithmetic::Decimal::above)
        ),
    );
    if let Some(proof) = &contents.proof {
        if let Some(gap) = &proof.gap {
            row("gap", format!("c ≥ {}", gap.bound));
        }
        if let Some(views) = &proof.views {
            row("views", format!("{} typical, with reach {}", views.typical.len(), views.reach));
        }
        let (label, text) = example::text(proved, proof);
        row(label, text);
    }
    for claim in claims {
        let about = proved
            .quantity()
            .tag()
            .filter(|_| !claim.is_inequality)
            .map(|x| format!("{x}^s(E) = "))
            .unwrap_or_default();
        row("claim", format!("{about}{}", crate::text::printable(&claim.expression)));
        for (name, value) in &claim.lent {
            row("", format!("with {name} = {value}, from --system"));
        }
        if claim.given.is_some() {
            row(
                "",
                "written out with the values of --system, whose names differ from these".into(),
            );
        }
        let every = contents
            .range
            .as_ref()
            .map(for_every)
            .or(contents.family.as_ref().map(family::for_every));
        let place = match (&claim.verdict, every) {
            (Verdict::Proved, Some(every)) => format!(" {every}"),
            (Verdict::Refuted { at: Some(at), .. }, Some(_)) => {
                format!(", at {} = {at}", contents.variables().join(", "))
            }
            _ => String::new(),
        };
        row("verdict", claim.finding(proved.quantity()) + &place);
    }
    rows.iter().map(|(label, text)| format!("{label:<10} {text}\n")).collect()
}

fn for_every(range: &Range) -> String {
    let (from, to) = (&range.cuts[0].0, &range.cuts[range.cuts.len() - 1].0);
    format!("for every {} from {from} to {to}", range.parameter)
}

/// The maps of one fixed system, in words.
pub fn system_text(system: &System) -> String {
    system_rows(system, &[]).into_iter().map(|(_, text)| text).collect::<Vec<_>>().join("\n")
}

/// The maps in full. The name is only shown as a quoted label, since nothing checks it.
fn system_rows(system: &System, variables: &[&str]) -> Vec<(&'static str, String)> {
    let Description { name, parameters, maps } = &system.description;
    let label = name
        .as_ref()
        .map(|name| format!(", labelled {:?}", name.chars().take(44).collect::<String>()));
    let mut rows = vec![(
        "system",
        format!("{} maps of R^{}{}", maps.len(), system.space(), label.unwrap_or_default()),
    )];
    let fixed = parameters.iter().filter(|(name, _)| !variables.contains(&name.as_str()));
    let describer = Describer::new(system);
    rows.extend(fixed.map(|(name, x)| ("", format!("with {name} = {}", describer.number(x)))));
    let lines = describer.maps().into_iter().zip(1..);
    rows.extend(lines.map(|(words, number)| ("", format!("f_{number}: {words}"))));
    rows
}
