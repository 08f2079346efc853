//! What a certificate proves, as LaTeX for math mode. It holds no free text of the user's.

use super::theorem::{self, Judged};
use super::{closed_form, latex};
use crate::arithmetic::{Big, Decimal};
use crate::check::{Proved, Verdict};
use crate::error::Result;
use crate::read::{Claim, Printed};
use crate::system::Expression;

/// Longer bounds are rounded outward to this many digits, to fit a line.
const MOST_DIGITS: u32 = 32;

pub fn text(proved: &Proved, claim: Option<&Judged>) -> String {
    let contents = &proved.certificate().0;
    let measure = format!("\\mathcal{{{}}}^s(E)", proved.quantity().symbol());
    let name = |name: &String| latex::expression(&Expression::Name(name.clone()));
    let between = |lower, middle: &str, upper| {
        let (lower, upper) = (outward(lower, Decimal::below), outward(upper, Decimal::above));
        format!("{lower} \\le {middle} \\le {upper}")
    };
    let mut rows = Vec::new();
    rows.extend(contents.range.iter().map(|range| {
        let (from, to) = (&range.cuts[0].0, &range.cuts[range.cuts.len() - 1].0);
        format!("\\text{{for every }} {} \\in [{from}, {to}]:", name(&range.parameter))
    }));
    rows.push(between(proved.lower(), &measure, proved.upper()));
    rows.extend(closed_form::of(proved).map(|x| format!("{measure} = {}", latex::expression(&x))));
    let variable = contents.range.as_ref().map(|range| &range.parameter);
    let fixed = contents.system.parameters.iter().filter(|(key, _)| Some(*key) != variable);
    let values: String = fixed
        .map(|(key, x)| format!("{} = {}, \\quad ", name(key), latex::expression(x)))
        .collect();
    rows.push(values + &between(proved.dimension().0, "s", proved.dimension().1));
    if let Some(Judged { expression, verdict, .. }) = claim {
        let stated = claimed(proved, expression).map(|x| format!("{measure} = {x}"));
        let finding = match (verdict, variable) {
            (Verdict::Refuted { side, difference, at }, _) => {
                let at = variable.zip(at.as_ref());
                format!(
                    "\\text{{ is refuted: {} by at least }} {}{}",
                    theorem::side_name(*side),
                    decimal(difference),
                    at.map(|(key, at)| format!("\\text{{, at }} {} = {at}", name(key)))
                        .unwrap_or_default()
                )
            }
            (Verdict::Proved, _) => "\\text{ is proved}".into(),
            _ => format!("\\text{{ is {}}}", theorem::verdict(proved.quantity(), verdict)),
        };
        rows.push(format!("\\text{{the claim }} {}{finding}", stated.unwrap_or_default()));
    }
    format!("\\begin{{aligned}}\n& {}\n\\end{{aligned}}", rows.join(" \\\\\n& "))
}

/// The claim as it was understood.
fn claimed(proved: &Proved, text: &str) -> Result<String> {
    let claim = Claim::read(text)?;
    Ok(match &claim.printed {
        Some(Printed { value, error }) => {
            format!("{} \\pm {}", decimal(value.as_str()), super::rational(error))
        }
        None => latex::expression(&claim.formula(proved.system())?).replace("\\atan", "\\arctan"),
    })
}

fn outward(bound: &str, round: fn(&Big, u32) -> Result<Decimal>) -> String {
    let long = Decimal::parse(bound).ok().filter(|x| x.length() > MOST_DIGITS);
    let short = long.and_then(|x| round(&x.enclose(256), MOST_DIGITS).ok());
    decimal(short.as_ref().map_or(bound, Decimal::as_str))
}

fn decimal(text: &str) -> String {
    match text.split_once(['e', 'E']) {
        Some((digits, power)) => format!("{digits} \\cdot 10^{{{power}}}"),
        None => text.into(),
    }
}
