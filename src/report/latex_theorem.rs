//! What a certificate proves, as LaTeX for math mode. It holds no free text of the user's.

use super::latex::{decimal, outward};
use super::theorem::{self, Judged};
use super::{closed_form, family, latex};
use crate::arithmetic::Decimal;
use crate::check::{Proved, Verdict};
use crate::error::Result;
use crate::read::{Claim, Printed};

/// Longer bounds are rounded outward to this many digits, to fit a line.
const MOST_DIGITS: u32 = 32;

pub fn text(proved: &Proved, claim: Option<&Judged>) -> String {
    let contents = &proved.certificate().0;
    let measure = format!("\\mathcal{{{}}}^s(E)", proved.quantity().symbol());
    let between = |lower, middle: &str, upper| {
        let (lower, upper) = (
            decimal(&outward(lower, Decimal::below, MOST_DIGITS)),
            decimal(&outward(upper, Decimal::above, MOST_DIGITS)),
        );
        format!("{lower} \\le {middle} \\le {upper}")
    };
    let mut rows = Vec::new();
    let (family, variables) = (contents.as_family(), contents.variables());
    match family.as_deref() {
        Some(family) => {
            let stretches = family::stretches(family)
                .into_iter()
                .map(|x| family::box_latex(&family.parameters, &x));
            rows.push(format!(
                "\\text{{for }} {}:",
                Vec::from_iter(stretches).join("\\text{ or }")
            ));
            rows.push(between(proved.lower(), &measure, proved.upper()));
            rows.extend(family.parts.iter().filter_map(|part| {
                let (formula, place) = (
                    latex::expression(part.formula.as_ref()?),
                    family::box_latex(&family.parameters, &part.ranges),
                );
                Some(format!("{measure} = {formula} \\text{{ for }} {place}"))
            }));
        }
        None => {
            rows.push(between(proved.lower(), &measure, proved.upper()));
            rows.extend(
                closed_form::of(proved).map(|x| format!("{measure} = {}", latex::expression(&x))),
            );
        }
    }
    let fixed =
        contents.system.parameters.iter().filter(|(key, _)| !variables.contains(&key.as_str()));
    let values: String = fixed
        .map(|(key, x)| format!("{} = {}, \\quad ", latex::name(key), latex::expression(x)))
        .collect();
    rows.push(values + &between(proved.dimension().0, "s", proved.dimension().1));
    if let Some(judged @ Judged { expression, verdict, .. }) = claim {
        let stated = claimed(proved, expression).map(|x| format!("{measure} {x}"));
        let finding = match verdict {
            Verdict::Refuted { side, difference, at } => {
                let key = Vec::from_iter(variables.iter().map(|x| latex::name(x))).join(", ");
                format!(
                    "\\text{{ is refuted: {} by at least }} {}{}",
                    theorem::side_name(*side),
                    decimal(difference),
                    at.as_ref()
                        .map(|at| format!("\\text{{, at }} {key} = {at}"))
                        .unwrap_or_default()
                )
            }
            Verdict::Proved => "\\text{ is proved}".into(),
            _ => format!("\\text{{ is {}}}", judged.finding(proved.quantity())),
        };
        rows.push(format!("\\text{{the claim }} {}{finding}", stated.unwrap_or_default()));
    }
    format!("\\begin{{aligned}}\n& {}\n\\end{{aligned}}", rows.join(" \\\\\n& "))
}

/// The claim as it was understood.
fn claimed(proved: &Proved, text: &str) -> Result<String> {
    let claim = Claim::read(text)?;
    let sign = latex::relation(claim.relation);
    let value = match &claim.printed {
        Some(Printed { value, error }) => {
            format!("{} \\pm {}", decimal(value.as_str()), super::rational(error))
        }
        None => latex::expression(&claim.formula(proved.system())?),
    };
    Ok(format!("{sign} {value}"))
}
