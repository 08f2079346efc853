//! Tests of the checker. They may use the search, to get proofs to spoil.

mod boxes;
mod chords;
mod containment;
mod exact;
mod face;
mod families;
mod floats;
mod hypotheses;
mod mutation;
mod profiles;
mod rules;
mod sets;
mod views;
mod work;

use super::*;
use crate::arithmetic::Big;
use crate::samples;
use crate::search::{self, Options, certify};
use serde_json::Value;

/// The frozen samples that mutants are made from.
const SEEDS: &[&str] = &[
    "splitting",
    "turning",
    "translation",
    "induction",
    "exact-cube",
    "exact-reflected",
    "exact-pentagon",
    "range",
    "crude",
    "2/face",
    "2/face-range",
    "2/koch",
    "2/digits",
    "2/line-centred",
    "2/half-turn-centred",
    "2/demand",
    "3/dust",
    "3/koch",
    "3/line",
    "3/chords-corners",
    "3/chords-centred",
    "3/chords-packing",
    "3/chords-range",
    "3/chords-reflected",
    "4/zero",
    "4/zero-unequal",
    "4/box",
    "4/irrational-end",
    "4/widths-centred",
    "4/dimension-one",
    "4/strict-range",
    "4/band",
    "4/boxes",
    "4/boxes-space",
    "4/slabs",
    "4/band-centred",
    "4/band-hausdorff",
    "4/profile-gap",
    "4/profile-centred",
    "4/profile-turning",
];

fn to_value(proved: &Proved) -> Value {
    serde_json::from_str(&proved.certificate().to_json()).unwrap()
}

/// A certificate for bounds, as JSON.
fn bounds(system: &str, digits: u32, contacts: bool) -> Value {
    let options = Options { contacts, ..Options::default().digits(digits) };
    to_value(certify(&samples::system(system), &options).unwrap().proved())
}

/// A certificate for an exact value, as JSON.
fn exact(system: &str) -> Value {
    to_value(&search::exact::prove(&samples::system(system), &Options::default()).unwrap())
}

/// A certificate from the frozen samples. Those of later formats are named `2/NAME`, and so on.
fn frozen(name: &str) -> Value {
    let (format, name) = name.split_once('/').unwrap_or(("1", name));
    let path = format!("{}/tests/frozen/format-{format}/{name}.json", env!("CARGO_MANIFEST_DIR"));
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

fn check_value(certificate: &Value) -> Result<Proved> {
    // From format 2 on, nothing but the limit stops a mutant that asks for endless splitting.
    let limit = if certificate["format"] == 1 { limits::WORK } else { 1 << 23 };
    verify_within(Certificate::from_json(&certificate.to_string())?, limit)
}

/// The certificate with the values at these JSON pointers replaced, or added.
fn changed(certificate: &Value, changes: &[(&str, Value)]) -> Value {
    let mut certificate = certificate.clone();
    for (pointer, value) in changes {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        match (certificate.pointer_mut(parent).unwrap(), key.parse::<usize>()) {
            (parent, Ok(index)) => parent[index] = value.clone(),
            (parent, _) => parent[key] = value.clone(),
        }
    }
    certificate
}

/// Asserts that the changes get the certificate rejected by the expected rule. That is written
/// `rule: words`, where the words tell the requirements of one rule apart. `a|b` allows either rule,
/// and `input` is for a file that no rule gets to see.
#[track_caller]
fn assert_rejected(certificate: &Value, changes: &[(&str, Value)], expected: &str) {
    let (rules, words) = expected.split_once(": ").expect(expected);
    let spoilt = changed(certificate, changes);
    let error = check_value(&spoilt).map(drop).expect_err(expected);
    let (rule, is_too_large) =
        (error.rule().unwrap_or("input"), error.cause() == Some(Cause::TooLarge));
    let kind = if is_too_large { ErrorKind::Input } else { ErrorKind::Rejected };
    assert!(
        error.kind() == kind
            && rules.split('|').any(|x| x == rule)
            && error.to_string().contains(words),
        "expected `{expected}`, got from `{rule}`: {error}"
    );
    if !words.starts_with("work") && !is_too_large {
        mutation::export("false", &spoilt);
    }
}

#[test]
fn frozen_certificates_verify() {
    let formats = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen");
    let files = formats.read_dir().unwrap().flat_map(|x| x.unwrap().path().read_dir().unwrap());
    let mut paths: Vec<_> = files.map(|file| file.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "json"));
    assert!(paths.len() > SEEDS.len());
    for path in paths {
        for arithmetic in [Arithmetic::Floats, Arithmetic::Hardware] {
            verify_with(Certificate::read(&path).unwrap(), limits::WORK, arithmetic)
                .unwrap_or_else(|error| panic!("{path:?}: {error}"));
        }
    }
}
