//! The maps of a system as formulas, as `docs/certificate-format.md` defines them.

use super::lines::{display, formula};
use crate::report::latex;
use crate::system::{Description, Expression, MapDescription, System};

/// The maps, and then what their symbols and the parameters that are not `variables` stand for.
pub fn maps(system: &System, variables: &[&str]) -> String {
    let Description { parameters, maps, .. } = &system.description;
    let rows = Vec::from_iter(maps.iter().zip(1..).map(|(x, k)| map(x, k, system.space())));
    let fixed = parameters.iter().filter(|(name, _)| !variables.contains(&name.as_str()));
    let mut meanings =
        Vec::from_iter(fixed.map(|(name, x)| format!("${} = {}$", latex::name(name), formula(x))));
    if maps.iter().any(|map| map.degrees.is_some() || map.radians.is_some()) {
        meanings.push(String::from(match system.space() {
            2 => "$\\mathrm{R}(\\theta)$ is the anticlockwise rotation by $\\theta$",
            _ => "$\\mathrm{R}(\\theta; \\mathbf{u})$ is the right-handed rotation by $\\theta$ about $\\mathbf{u}$",
        }));
    }
    if maps.iter().any(|map| !map.mirrors.is_empty() || map.reflect && system.space() > 1) {
        meanings.push("$\\mathrm{M}(\\mathbf{a})$ is the linear reflection that takes $\\mathbf{a}$ to $-\\mathbf{a}$".into());
    }
    let (rows, meanings) = (rows.join(",\\penalty-100 \\quad "), meanings.join(", and "));
    match meanings.is_empty() {
        true => display(&[rows + "."]),
        false => format!("{}where {meanings}.\n", display(&[rows + ","])),
    }
}

/// A short map is kept in one piece. Several then share a line.
fn map(map: &MapDescription, number: usize, space: usize) -> String {
    let mut factors = vec![factor(&map.ratio)];
    let degrees = map.degrees.iter().map(|x| match x {
        Expression::Literal(_) => format!("{}^\\circ", formula(x)),
        _ => format!("({})^\\circ", formula(x)),
    });
    let axis = map.axis.as_ref().map(|axis| format!("; {}", vector(axis))).unwrap_or_default();
    let angles = degrees.chain(map.radians.iter().map(formula));
    factors.extend(angles.map(|angle| format!("\\mathrm{{R}}({angle}{axis})")));
    factors.extend((map.reflect && space > 1).then(|| "\\mathrm{M}(0, 1)".into()));
    // The first mirror acts first, and so stands last.
    factors.extend(map.mirrors.iter().rev().map(|a| format!("\\mathrm{{M}}({})", list(a))));
    let sign = if map.reflect && space == 1 { "-" } else { "" };
    let linear = factors.join("\\,\\allowbreak ");
    let value = match (&map.fixed_point, &map.shift) {
        (Some(point), _) if is_zero(point) => format!("{sign}{linear}\\,\\mathbf{{x}}"),
        (Some(point), _) if factors.len() == 1 && sign.is_empty() => {
            format!(
                "{linear}\\,\\mathbf{{x}} + \\bigl(1 - {linear}\\bigr) \\cdot {}",
                vector(point)
            )
        }
        (Some(point), _) => {
            let (name, point) = (format!("\\mathbf{{p}}_{{{number}}}"), vector(point));
            let sign = if sign.is_empty() { "+" } else { sign };
            format!(
                "{name} {sign} {linear}\\,(\\mathbf{{x}} - {name}) \\text{{ with }} {name} = {point}"
            )
        }
        (None, shift) => {
            let moved = shift.iter().filter(|shift| !is_zero(shift));
            let moved = String::from_iter(moved.map(|shift| format!(" + {}", vector(shift))));
            format!("{sign}{linear}\\,\\mathbf{{x}}{moved}")
        }
    };
    let whole = format!("f_{{{number}}}(\\mathbf{{x}}) = {value}");
    if width(map) <= WIDEST_MAP { format!("{{{whole}}}") } else { whole }
}

/// In digits, a little less than a line.
const WIDEST_MAP: usize = 62;

/// About how many digits wide the map is.
fn width(map: &MapDescription) -> usize {
    let again = map.fixed_point.iter().map(|_| super::lines::width(&map.ratio) + 14).sum::<usize>();
    let turns = map.mirrors.len() + usize::from(map.reflect) * 2;
    let numbers = map.expressions().map(|x| super::lines::width(x) + 3);
    10 + again + 4 * turns + numbers.sum::<usize>()
}

fn is_zero(vector: &[Expression]) -> bool {
    vector.iter().all(|x| matches!(x, Expression::Literal(text) if text == "0"))
}

fn factor(x: &Expression) -> String {
    let text = formula(x);
    let is_loose = matches!(x.binding(), 0 | 2) || text.contains("\\mathbin");
    if is_loose { format!("\\bigl({text}\\bigr)") } else { text }
}

fn list(entries: &[Expression]) -> String {
    Vec::from_iter(entries.iter().map(formula)).join(",\\allowbreak ")
}

fn vector(entries: &[Expression]) -> String {
    match entries {
        [only] => factor(only),
        _ if list(entries).contains("\\frac") => format!("\\Bigl({}\\Bigr)", list(entries)),
        _ => format!("({})", list(entries)),
    }
}
