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
    let (rows, meanings) =
        (display(&[rows.join(",\\penalty-100 \\quad ")]), meanings.join(", and "));
    if meanings.is_empty() { rows } else { format!("{rows}where {meanings}.\n") }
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
        (Some(point), _) => {
            let (point, sign) = (vector(point), if sign.is_empty() { "+" } else { sign });
            format!("{point} {sign} {linear}\\,\\bigl(\\mathbf{{x}} - {point}\\bigr)")
        }
        (None, shift) => {
            let is_zero = |x: &Expression| matches!(x, Expression::Literal(text) if text == "0");
            let moved = shift.iter().filter(|shift| !shift.iter().all(is_zero));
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
    let twice = map.fixed_point.iter().flatten();
    let turns = map.mirrors.len() + usize::from(map.reflect) * 2;
    let numbers = map.expressions().chain(twice).map(|x| super::lines::width(x) + 3);
    14 + 4 * turns + numbers.sum::<usize>()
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
