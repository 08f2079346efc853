//! The built-in families. Each is only a way to write down its maps.

use super::{draft::Setting, formula};
use crate::error::{Error, Result, refuse};
use crate::limits::{DIMENSION, MAPS};
use crate::system::{Description, Expression, MapDescription};
use crate::text::{quote, unknown};
use std::{collections::BTreeMap, path::Path};

const FAMILIES: [&str; 10] = [
    "cantor", "gasket", "corners", "polygon", "simplex", "cube", "carpet", "vicsek", "koch",
    "digits",
];

/// Whether the text is meant as a family and not as a path.
pub fn is_family(source: &str) -> bool {
    let (head, rest) = source.split_once(':').unwrap_or((source, ""));
    let name = head.trim().to_lowercase();
    let known = FAMILIES.contains(&name.as_str());
    let word = !name.is_empty() && name.chars().all(char::is_alphanumeric);
    // An unknown word is a misspelt family, unless it is a file or a drive letter.
    known && !rest.is_empty()
        || word && !rest.starts_with(['/', '\\']) && !Path::new(source).exists()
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
        _ => refuse!("no such file, and an {}", unknown("family", head.trim(), &FAMILIES)),
    };
    let key = |name: &str| match name.trim().to_lowercase() {
        name if keys.contains(&name.as_str()) => Ok(name),
        _ if keys.is_empty() => refuse!("the family `{family}` has no parameters"),
        _ => Err(Error::input(unknown("parameter", name.trim(), keys))),
    };
    let names: Vec<String> = keys.iter().map(|key| key.to_string()).collect();
    let (mut parameters, mut set) = (BTreeMap::new(), None);
    for part in formula::split_list(rest).into_iter().map(str::trim).filter(|part| !part.is_empty())
    {
        let Some((name, value)) = part.split_once('=') else {
            if set.is_some() {
                refuse!(
                    "write the digits with spaces between them, as in 'digits:base=5,set=0 1 4'"
                );
            } else if parameters.is_empty() || !part.starts_with(|c: char| c.is_ascii_digit()) {
                refuse!("expected NAME=VALUE, as in r=1/3, and found {}", quote(part));
            }
            refuse!(
                "the comma before {} is ambiguous: commas separate parameters, so write decimals with a point, as in 0.42",
                quote(part)
            );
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
        let example = match keys {
            ["r"] => "r=1/5",
            ["n", _] => "n=3,r=1/5",
            _ => "base=5,set=0 1 4, in quotes",
        };
        refuse!("the parameter `{missing}` is missing; write for example {family}:{example}");
    }
    let mut settings: Vec<_> =
        parameters.iter().map(|(name, value)| format!("{name}={value}")).collect();
    settings.extend(set.iter().map(|digits: &Vec<String>| format!("set={}", digits.join(" "))));
    let name =
        if keys.is_empty() { family.clone() } else { format!("{family}:{}", settings.join(",")) };
    let maps = maps(&family, parameters.get("n"), &set.unwrap_or_default())?;
    Ok(Description { name: Some(name), maps, parameters })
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
