//! The built-in families. Each is only a way to write down its maps.

use super::{draft::Setting, formula, named};
use crate::error::{Error, Result, refuse};
use crate::limits::{DIMENSION, MAPS};
use crate::system::{Description, Expression, MapDescription};
use crate::text::{quote, unknown};
use std::{collections::BTreeMap, path::Path};

pub const FAMILIES: [&str; 10] = [
    "cantor", "gasket", "corners", "polygon", "simplex", "cube", "carpet", "vicsek", "koch",
    "digits",
];

/// Whether the text is meant as a family or a named set, and not as a path.
pub fn is_family(source: &str) -> bool {
    let (head, rest) = source.split_once(':').unwrap_or((source, ""));
    let (name, path) = (head.trim().to_lowercase(), Path::new(source));
    let is_family = FAMILIES.contains(&name.as_str());
    // A directory, such as that of a sweep, does not hide a name.
    let is_known = (is_family || named::find(&name).is_some()) && path.is_dir();
    let is_word = name.starts_with(char::is_alphanumeric)
        && name.chars().all(|c| c.is_alphanumeric() || "-_ ".contains(c));
    // An unknown word is a misspelt name, unless it is a file or a drive letter.
    is_known
        || is_family && !rest.is_empty()
        || is_word && !rest.starts_with(['/', '\\']) && !path.exists()
}

/// The assignments after the colon.
pub fn parts(list: &str) -> impl Iterator<Item = &str> {
    formula::split_list(list).into_iter().map(str::trim).filter(|part| !part.is_empty())
}

/// The error for a part with no `=`. After another part, it may be the rest of a decimal.
pub fn not_an_assignment(part: &str, follows_one: bool) -> Error {
    Error::input(if follows_one && part.starts_with(|c: char| c.is_ascii_digit()) {
        format!(
            "the comma before {} is ambiguous: commas separate parameters, so write decimals with a point, as in 0.42",
            quote(part)
        )
    } else {
        format!("expected NAME=VALUE, as in r=1/3, and found {}", quote(part))
    })
}

/// The one of a family's `keys` that the user means by `name`.
pub fn key(family: &str, keys: &[&str], name: &str) -> Result<String> {
    match name.trim().to_lowercase() {
        name if keys.contains(&name.as_str()) => Ok(name),
        _ if keys.is_empty() => refuse!("the family `{family}` has no parameters"),
        _ => Err(Error::input(unknown("parameter", name.trim(), keys))),
    }
}

/// Reads `gasket:r=0.42`. The `settings` override, or stand in for, its parameters.
pub fn parse(source: &str, settings: &[Setting]) -> Result<Description> {
    let (head, rest) = source.split_once(':').unwrap_or((source, ""));
    let family = head.trim().to_lowercase();
    let keys: &[&str] = match family.as_str() {
        "cantor" | "gasket" | "corners" => &["r"],
        "polygon" | "simplex" | "cube" => &["n", "r"],
        "carpet" | "vicsek" | "koch" => &[],
        "digits" => &["base", "set"],
        _ => return Err(named::unknown(head.trim())),
    };
    let key = |name: &str| key(&family, keys, name);
    let names: Vec<String> = keys.iter().map(|key| key.to_string()).collect();
    let (mut parameters, mut set) = (BTreeMap::new(), None);
    for part in parts(rest) {
        let Some((name, value)) = part.split_once('=') else {
            if set.is_some() {
                refuse!(
                    "write the digits with spaces between them, as in 'digits:base=5,set=0 1 4'"
                );
            }
            return Err(not_an_assignment(part, !parameters.is_empty()));
        };
        let name = key(name)?;
        let is_repeated = match name.as_str() {
            "set" => set.replace(digit_set(value, &names).map_err(|e| e.at("set"))?).is_some(),
            _ => {
                let value = formula::read(value, &names).map_err(|e| e.at(&name))?;
                parameters.insert(name.clone(), value).is_some()
            }
        };
        if is_repeated {
            refuse!("the parameter `{name}` is given twice");
        }
    }
    for (name, value) in settings {
        match key(name)? {
            name if name == "set" => refuse!("`set` is a list, and is given only with the family"),
            name => {
                let value =
                    formula::read(value, &names).map_err(|e| e.at(format!("parameter {name}")))?;
                parameters.insert(name, value)
            }
        };
    }
    let is_given = |key: &str| parameters.contains_key(key) || key == "set" && set.is_some();
    if let Some(missing) = keys.iter().find(|key| !is_given(key)) {
        return Err(lacking(&family, keys, missing));
    }
    let mut settings: Vec<_> =
        parameters.iter().map(|(name, value)| format!("{name}={value}")).collect();
    settings.extend(set.iter().map(|digits: &Vec<String>| format!("set={}", digits.join(" "))));
    let name =
        if keys.is_empty() { family.clone() } else { format!("{family}:{}", settings.join(",")) };
    let maps = maps(&family, parameters.get("n"), &set.unwrap_or_default())?;
    Ok(Description { name: Some(name), maps, parameters })
}

/// The error for a missing parameter. It names the family's well-known member, if there is one.
fn lacking(family: &str, keys: &[&str], missing: &str) -> Error {
    let example = match keys {
        ["n", _] => "n=3,r=1/5",
        _ => "base=5,set=0 1 4, in quotes",
    };
    let known = named::named_sets().iter().find_map(|set| {
        let member = set.member().filter(|member| member.starts_with(family))?;
        Some(format!("{member}, which is the {}, also named `{}`", set.title(), set.name()))
    });
    let example = known.unwrap_or(format!("{family}:{example}"));
    Error::input(format!("the parameter `{missing}` is missing; write for example {example}"))
}

fn digit_set(text: &str, names: &[String]) -> Result<Vec<String>> {
    text.split_whitespace().map(|digit| Ok(formula::read(digit, names)?.to_string())).collect()
}

fn maps(family: &str, n: Option<&Expression>, digits: &[String]) -> Result<Vec<MapDescription>> {
    let vector =
        |point: &[String]| point.iter().map(|x| x.parse()).collect::<Result<_>>().map(Some);
    let shifted = |ratio: &str, shift: &[String]| {
        Ok(MapDescription { shift: vector(shift)?, ..MapDescription::with_ratio(ratio.parse()?) })
    };
    let thirds = |cells: &[u8]| {
        let third = |k: u8| ["0", "1/3", "2/3"][usize::from(k)].to_string();
        cells.iter().map(|cell| shifted("1/3", &[third(cell % 3), third(cell / 3)])).collect()
    };
    match family {
        "carpet" => thirds(&[0, 1, 2, 3, 5, 6, 7, 8]),
        "vicsek" => thirds(&[0, 2, 4, 6, 8]),
        "koch" => {
            let map = |(x, y, degrees): (&str, &str, Option<&str>)| {
                let degrees = degrees.map(str::parse).transpose()?;
                Ok(MapDescription { degrees, ..shifted("1/3", &[x.into(), y.into()])? })
            };
            let peak = ("1/2", "sqrt(3)/6", Some("-60"));
            [("0", "0", None), ("1/3", "0", Some("60")), peak, ("2/3", "0", None)]
                .into_iter()
                .map(map)
                .collect()
        }
        "digits" => {
            digits.iter().map(|digit| shifted("1/base", &[format!("({digit})/base")])).collect()
        }
        // The others have the maps x ↦ r·x + (1 − r)·p.
        _ => {
            let map = |point: &Vec<String>| {
                Ok(MapDescription {
                    fixed_point: vector(point)?,
                    ..MapDescription::with_ratio("r".parse()?)
                })
            };
            fixed_points(family, n)?.iter().map(map).collect()
        }
    }
}

fn fixed_points(family: &str, n: Option<&Expression>) -> Result<Vec<Vec<String>>> {
    let count = |least: usize, most: usize| {
        let value = n.map(Expression::rational).transpose().map_err(|e| e.at("n"))?;
        match value.filter(rug::Rational::is_integer).and_then(|n| n.numer().to_usize()) {
            Some(n) if (least..=most).contains(&n) => Ok(n),
            _ => refuse!(
                "n must be a whole number from {least} to {most} for this family (the limits are {MAPS} maps and dimension {DIMENSION})"
            ),
        }
    };
    let listed = |points: &[&[&str]]| {
        points.iter().map(|point| point.iter().map(|x| x.to_string()).collect()).collect()
    };
    Ok(match family {
        "cantor" => listed(&[&["0"], &["1"]]),
        "gasket" => listed(&[&["0", "0"], &["1", "0"], &["1/2", "sqrt(3)/2"]]),
        "corners" => listed(&[&["0", "0"], &["1", "0"], &["1", "1"], &["0", "1"]]),
        "polygon" => polygon(count(3, MAPS)?),
        "simplex" => simplex(count(1, DIMENSION)?),
        _ => cube(count(1, MAPS.ilog2() as usize)?),
    })
}

/// Anticlockwise from the side (0, 0), (1, 0). Vertex k is at the end of the k-th diagonal.
fn polygon(n: usize) -> Vec<Vec<String>> {
    let vertex = |k: usize| match k {
        0 | 1 => vec![k.to_string(), "0".into()],
        _ => ["cos", "sin"]
            .map(|f| format!("sin({k}*pi/{n})/sin(pi/{n})*{f}({}*pi/{n})", k - 1))
            .into(),
    };
    (0..n).map(vertex).collect()
}

/// Vertex k stands over the centre of the earlier ones, along axis k.
fn simplex(n: usize) -> Vec<Vec<String>> {
    let coordinate = |k: usize, axis: usize| {
        let height = format!("sqrt({}/{})", axis + 1, 2 * axis);
        match (axis.cmp(&k), axis) {
            (std::cmp::Ordering::Greater, _) => "0".into(),
            (std::cmp::Ordering::Equal, 1) => "1".into(),
            (std::cmp::Ordering::Equal, _) => height,
            (std::cmp::Ordering::Less, 1) => "1/2".into(),
            (std::cmp::Ordering::Less, _) => format!("{height}/{}", axis + 1),
        }
    };
    (0..=n).map(|k| (1..=n).map(|axis| coordinate(k, axis)).collect()).collect()
}

fn cube(n: usize) -> Vec<Vec<String>> {
    (0..1 << n).map(|k| (0..n).map(|axis| (k >> axis & 1).to_string()).collect()).collect()
}
