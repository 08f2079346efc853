//! The built-in families. Each is only a way to write down its maps x ↦ r·x + (1 − r)·p.

use super::{Description, Expression, MapDescription};
use crate::error::{Error, Result, refuse};
use crate::limits::{DIMENSION, MAPS};
use crate::text::{quote, unknown};
use std::{collections::BTreeMap, path::Path};

const FAMILIES: [&str; 6] = ["cantor", "gasket", "corners", "polygon", "simplex", "cube"];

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
pub fn parse(source: &str, settings: &[(String, Expression)]) -> Result<Description> {
    let (head, rest) = source.split_once(':').unwrap_or((source, ""));
    let family = head.trim().to_lowercase();
    let keys: &[&str] = match family.as_str() {
        "cantor" | "gasket" | "corners" => &["r"],
        "polygon" | "simplex" | "cube" => &["n", "r"],
        _ => refuse!("no such file, and an {}", unknown("family", head.trim(), &FAMILIES)),
    };
    let key = |name: &str| match name.trim().to_lowercase() {
        name if keys.contains(&name.as_str()) => Ok(name),
        _ => Err(Error::input(unknown("parameter", name.trim(), keys))),
    };
    let mut parameters = BTreeMap::new();
    for part in rest.split(',').map(str::trim).filter(|part| !part.is_empty()) {
        let Some((name, value)) = part.split_once('=') else {
            if parameters.is_empty() || !part.starts_with(|c: char| c.is_ascii_digit()) {
                refuse!("expected NAME=VALUE, as in r=1/3, and found {}", quote(part));
            }
            refuse!(
                "the comma before {} is ambiguous: commas separate parameters, so write decimals with a point, as in 0.42",
                quote(part)
            );
        };
        let name = key(name)?;
        let value = value.parse::<Expression>().map_err(|e| e.at(&name))?;
        if parameters.insert(name.clone(), value).is_some() {
            refuse!("the parameter `{name}` is given twice");
        }
    }
    for (name, value) in settings {
        parameters.insert(key(name)?, value.clone());
    }
    if let Some(missing) = keys.iter().find(|key| !parameters.contains_key(**key)) {
        let example = if keys.len() == 1 { "r=1/5" } else { "n=3,r=1/5" };
        refuse!("the parameter `{missing}` is missing; write for example {family}:{example}");
    }
    let maps = fixed_points(&family, parameters.get("n"))?.into_iter().map(|point| {
        let point = point.iter().map(|x| x.parse()).collect::<Result<_>>()?;
        Ok(MapDescription { fixed_point: Some(point), ..MapDescription::with_ratio("r".parse()?) })
    });
    let settings: Vec<_> =
        parameters.iter().map(|(name, value)| format!("{name}={value}")).collect();
    let name = Some(format!("{family}:{}", settings.join(",")));
    Ok(Description { name, maps: maps.collect::<Result<_>>()?, parameters })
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
