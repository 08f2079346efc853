//! Seeded mutants of valid certificates. None whose statement is false may be accepted.
//!
//! If `PACKCERT_MUTANTS` names a directory, the mutants are also written there for the second
//! checker: under `false/` those that must be rejected, under `true/` those that must be accepted,
//! and under `other/` the rest. The quick test takes a share of the mutants of every seed. The full one, `make test-mutants`, takes them all.

use super::*;
use crate::arithmetic::Field;
use crate::certificate::{ChordStep, Extent, Part};
use crate::sketch::big;
use crate::system::{Letter, Word};
use fastrand::Rng;
use serde_json::json;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::LazyLock;

pub fn export(kind: &str, certificate: &Value) {
    let Some(directory) = std::env::var_os("PACKCERT_MUTANTS") else { return };
    let (text, mut hasher) = (certificate.to_string(), DefaultHasher::new());
    text.hash(&mut hasher);
    let directory = std::path::Path::new(&directory).join(kind);
    std::fs::create_dir_all(&directory).unwrap();
    std::fs::write(directory.join(format!("{:016x}.json", hasher.finish())), text).unwrap();
}

/// The pointers of every field, and of the first few items of every list and steps of every kind.
fn pointers(value: &Value, pointer: String, rng: &mut Rng, found: &mut Vec<String>) {
    match value {
        Value::Object(fields) => fields
            .iter()
            .for_each(|(key, field)| pointers(field, format!("{pointer}/{key}"), rng, found)),
        Value::Array(items) => {
            let mut order: Vec<usize> = (0..items.len()).collect();
            rng.shuffle(&mut order);
            let kind = |k: usize| {
                let is_step =
                    ["cover", "cases", "steps", "cuts"].iter().any(|x| pointer.ends_with(x));
                items[k].as_str().filter(|_| is_step).and_then(|step| step.get(..4))
            };
            let mut kinds = Vec::new();
            for k in order {
                kinds.push(kind(k));
                if kinds.iter().filter(|other| **other == kind(k)).count()
                    <= if kind(k).is_some() { 2 } else { 1 }
                {
                    pointers(&items[k], format!("{pointer}/{k}"), rng, found);
                }
            }
        }
        _ => {}
    }
    found.extend(Some(pointer).filter(|pointer| !pointer.is_empty()));
}

/// Other values for one place.
fn variants(value: &Value, place: &str, rng: &mut Rng) -> Vec<Value> {
    let mut variants = match value {
        Value::Bool(flag) => vec![json!(!flag)],
        Value::Number(n) => {
            n.as_u64().map_or(Vec::new(), |n| vec![json!(0), json!(n / 2), json!(n + 1)])
        }
        Value::Array(items) if !items.is_empty() => {
            let (k, mut shuffled) = (rng.usize(..items.len()), items.clone());
            rng.shuffle(&mut shuffled);
            vec![
                json!([&items[..k], &items[k + 1..]].concat()),
                json!([&items[..=k], &items[k..]].concat()),
                json!(shuffled),
            ]
        }
        Value::String(text) => {
            let digits: Vec<usize> =
                text.match_indices(|c: char| c.is_ascii_digit()).map(|(at, _)| at).collect();
            let mut other_digit =
                |&at: &usize| json!(format!("{}{}{}", &text[..at], rng.u8(1..4), &text[at + 1..]));
            let mut variants: Vec<Value> =
                digits.first().into_iter().chain(digits.last()).map(&mut other_digit).collect();
            let others = if place.ends_with("/boxes/tree") {
                let mut other_step = |_| {
                    let (at, new) =
                        (rng.usize(..text.len()), rng.choice([".", "s", "r.", "d..", "c2.."]));
                    format!("{}{}{}", &text[..at], new.unwrap(), &text[at + 1..])
                };
                (0..12).map(&mut other_step).collect()
            } else if place.contains("/cases/") || place.ends_with("/tree") {
                let mut other_character = |_| {
                    let (at, new) = (
                        rng.usize(..text.len()),
                        rng.choice(["0", "1", "*", "A", "B", "C", "E", "g"]),
                    );
                    format!("{}{}{}", &text[..at], new.unwrap(), &text[at + 1..])
                };
                let steps = ["alone", "like 1", "pairs 0 1 1", "pairs 0 1 0"].map(String::from);
                (0..12).map(&mut other_character).chain(steps).collect()
            } else if place.contains("/steps/") {
                let steps = ["close", "margin 1", "margin 2", "near 1", "near 2", "symmetry 1"];
                steps.into_iter().chain(["swap 0", "swap 1"]).map(String::from).collect()
            } else if let Ok(Extent { ends: [from, to], .. }) = text.parse() {
                vec![
                    format!("[{from},{to}]"),
                    format!("({from},{to}+1/50]"),
                    format!("({from}/2,{to})"),
                ]
            } else if place.ends_with("/relation") {
                ["<", "<=", ">", ">="].map(String::from).into()
            } else if place.ends_with("/verdict") {
                ["proved", "refuted"].map(String::from).into()
            } else if place.contains("/cover/") {
                vec!["close", "crude", "hardware", "symmetry 1", "contact 1", "like 1", "like 1 1"]
                    .into_iter()
                    .chain(text.starts_with("refine").then_some("demand 2 3"))
                    .map(String::from)
                    .collect()
            } else {
                vec![format!("-{text}"), format!("{text}+1/50"), String::new()]
            };
            variants.extend(others.into_iter().map(Value::from));
            variants
        }
        _ => Vec::new(),
    };
    variants.push(
        rng.choice([Value::Null, json!([]), json!({}), json!(-1), json!(u64::MAX), json!("1e99")])
            .unwrap(),
    );
    variants.retain(|variant| variant != value);
    variants
}

/// The record for H of a system, if it is one of the seeds for which a search would take too long.
/// `make test-records` checks these files.
fn record(system: &System) -> Option<Big> {
    static RECORDS: LazyLock<[(System, Big); 2]> = LazyLock::new(|| {
        ["dust", "koch"].map(|name| {
            let path = format!("{}/records/{name}-hausdorff.json", env!("CARGO_MANIFEST_DIR"));
            let Contents { system, lower, upper, .. } = Certificate::read(path).unwrap().0;
            (System::new(system, None).unwrap(), lower.enclose(64).hull(&upper.enclose(64)))
        })
    });
    RECORDS.iter().find(|(other, _)| other.is_same_as(system)).map(|(_, bounds)| bounds.clone())
}

/// The system of a certificate, at the start of its range or near a corner of its first part.
fn witness(certificate: &Value) -> Option<Value> {
    let mut description = certificate["system"].clone();
    if let Some(start) = certificate.pointer("/range/cuts/0") {
        description["parameters"][certificate["range"]["parameter"].as_str()?] = start.clone();
    }
    for (k, name) in
        certificate["family"]["parameters"].as_array().into_iter().flatten().enumerate()
    {
        let range = certificate["family"]["parts"][0]["ranges"][k].as_str()?;
        let [from, to] = range.parse::<Extent>().ok()?.ends;
        let share = ["31/32", "1/32"][k % 2];
        description["parameters"][name.as_str()?] =
            json!(format!("{from}+({to}-({from}))*{share}"));
    }
    Some(description)
}

fn witness_system(certificate: &Value) -> Option<System> {
    System::new(serde_json::from_value(witness(certificate)?).ok()?, None).ok()
}

/// Tight bounds on the measure of the witness.
fn truth(certificate: &Value) -> Option<Big> {
    let system = witness_system(certificate)?;
    let quantity = certificate["quantity"].as_str()?.parse().ok()?;
    if let Some(record) = record(&system).filter(|_| quantity == Quantity::Hausdorff) {
        return Some(record);
    }
    let is_thin = Domain::default().enclose(&system.dimension)?.below(&Big::one());
    let digits = match certificate["format"].as_u64()? {
        1 => 7,
        2 => 5,
        3 if is_thin => 7,
        _ if certificate.to_string().contains("\"boxes\"") => 2,
        _ => 4,
    };
    let digits = if certificate.to_string().contains("\"chords\"") { 5 } else { digits };
    let options = Options { contacts: false, ..Options::default().digits(digits) };
    let made = certify(&system, &options.quantity(quantity)).ok()?;
    let Contents { lower, upper, .. } = &made.proved().certificate().0;
    Some(lower.enclose(64).hull(&upper.enclose(64)))
}

/// The certificate, with a first figure that attains a slightly less extreme value than the true one.
/// The trees of a proof by chords then have a false bound to show. Any other proof stays as it is.
pub fn with_worse_figure(certificate: &Value) -> Value {
    let Ok(Certificate(mut contents)) = Certificate::from_json(&certificate.to_string()) else {
        return certificate.clone();
    };
    let (maps, is_packing) = (contents.system.maps.len() as Letter, contents.quantity == "packing");
    let ranged = contents.range.iter_mut().flat_map(|range| &mut range.proofs);
    let parts = contents.family.iter_mut().flat_map(|family| &mut family.parts);
    let proofs = ranged.chain(parts.flat_map(|part| &mut part.proofs)).chain(&mut contents.proof);
    let mut is_changed = false;
    for chords in proofs.filter_map(|proof| proof.chords.as_mut()) {
        let Some(mut worse) = chords.figures.first().cloned() else { continue };
        if is_packing {
            let at = Word(worse.to.at.letters().take(5).collect());
            worse.inside.push(Part { copy: worse.to.copy, at });
        } else if let Some(Part { copy, at }) = worse.inside.pop() {
            let stems = [&[][..], &[0], &[0, 1]].map(|stem| at.then(stem));
            let children = stems.iter().flat_map(|stem| (0..maps).map(|i| stem.then(&[i])));
            let kept =
                children.filter(|word| !stems.contains(word) && *word != at.then(&[0, 1, 0]));
            worse.inside.extend(kept.map(|at| Part { copy, at }));
        }
        chords.figures.insert(0, worse);
        for step in &mut chords.steps {
            if let ChordStep::Margin(index) | ChordStep::Near(index) = step {
                *index += 1;
            }
        }
        is_changed = true;
    }
    if is_changed { serde_json::to_value(&contents).unwrap() } else { certificate.clone() }
}

/// The certificate with no claim or formula, and with these bounds for the whole and its first part.
fn with_bounds(certificate: &Value, bounds: &[(&str, Value)]) -> Value {
    let mut certificate = changed(&changed(certificate, bounds), &[("/claim", Value::Null)]);
    if let Some(part) = certificate.pointer_mut("/family/parts/0") {
        *part = changed(&changed(part, bounds), &[("/formula", Value::Null)]);
    }
    certificate
}

/// Whether only the work limit ended the check. The second checker would spend its whole time.
fn is_endless(mutant: &Value, checked: &Result<Proved>) -> bool {
    mutant["format"] != 1 && checked.as_ref().is_err_and(|e| e.kind() == ErrorKind::Limit)
}

#[derive(Default)]
struct Tally {
    tried: usize,
    false_rejected: usize,
    /// False mutants whose check ran out of work or memory, which shows nothing about the rules.
    unfinished: usize,
    accepted: usize,
}

impl Tally {
    fn must_fail(&mut self, mutant: &Value) {
        let checked = check_value(mutant);
        assert!(checked.is_err(), "a false certificate was accepted: {mutant}");
        if !is_endless(mutant, &checked) {
            export("false", mutant);
        }
        self.tried += 1;
        let is_limit =
            |e: Error| e.kind() == ErrorKind::Limit || e.cause() == Some(Cause::WorkLimit);
        match checked.is_err_and(is_limit) {
            true => self.unfinished += 1,
            false => self.false_rejected += 1,
        }
    }

    /// A mutant may be accepted, if a search of its own confirms its bounds.
    fn may_pass(&mut self, mutant: &Value, seed: &Value, seed_truth: &Big) {
        let checked = check_value(mutant);
        if let Ok(proved) = &checked {
            let same = witness(mutant) == witness(seed) && mutant["quantity"] == seed["quantity"];
            let truth = if same {
                seed_truth.clone()
            } else {
                truth(mutant).unwrap_or_else(|| panic!("{mutant}"))
            };
            let Contents { lower, upper, family, claim, .. } = &proved.certificate().0;
            let part = family.as_ref().map(|family| &family.parts[0]);
            let (lower, upper) = part.map_or((lower, upper), |part| (&part.lower, &part.upper));
            let value = |formula| {
                let value = witness_system(mutant).unwrap().value_of(formula).unwrap();
                Domain::default().enclose(&value).unwrap()
            };
            let formula = part.and_then(|part| part.formula.as_ref());
            assert!(formula.is_none_or(|x| truth.sub(&value(x)).holds_zero()), "{mutant}");
            if let Some(claim) = claim.as_ref().filter(|_| mutant["claim"]["verdict"] == "proved") {
                let claimed = value(&claim.expression);
                let is_false = match mutant["claim"]["relation"].as_str() {
                    Some("<" | "<=") => claimed.below(&truth),
                    Some(_) => truth.below(&claimed),
                    None => !truth.sub(&claimed).holds_zero(),
                };
                assert!(!is_false, "a false claim was accepted: {mutant}");
            }
            assert!(
                truth.sub(&lower.enclose(64).hull(&upper.enclose(64))).holds_zero(),
                "a false certificate was accepted: {mutant}"
            );
            let exact = proved.exact().filter(|_| part.is_none());
            let exact = exact.map(|exact| Domain::default().enclose(exact).unwrap());
            assert!(exact.is_none_or(|x| truth.sub(&x).holds_zero()), "a false value: {mutant}");
            self.accepted += 1;
        }
        if !is_endless(mutant, &checked) {
            export("other", mutant);
        }
        self.tried += 1;
    }
}

#[test]
fn no_false_mutant_in_a_sample_is_accepted() {
    try_mutants(12);
}

#[test]
#[ignore = "`make test-mutants` runs it"]
fn no_false_mutant_is_accepted() {
    try_mutants(1);
}

/// Changes one in `stride` of the places in each seed.
fn try_mutants(stride: usize) {
    let seeds = Vec::from_iter(SEEDS.iter().map(|name| frozen(name)));
    let truths = Vec::from_iter(seeds.iter().map(|seed| truth(seed).unwrap()));
    let tally = |(index, (seed, truth)): (usize, (&Value, &Big))| {
        let (mut rng, mut places, mut tally) =
            (Rng::with_seed(index as u64), Vec::new(), Tally::default());
        let too_high = Decimal::above(&truth.mul(&big(1.0 + 1e-9)), 12).unwrap();
        let too_low = Decimal::below(&truth.mul(&big(1.0 - 1e-9)), 12).unwrap();
        // The first is a lie about the bound of the ball or the set, and the second about the cover's.
        let mut lies = [
            [("/lower", json!(too_high)), ("/upper", json!("99"))],
            [("/lower", json!("0.1")), ("/upper", json!(too_low))],
        ];
        if seed["quantity"] != "packing" {
            lies.reverse();
        }
        lies.iter().for_each(|lie| tally.must_fail(&with_bounds(seed, lie)));
        assert_eq!(tally.unfinished, 0, "no rule rejects a lie about {}", SEEDS[index]);
        pointers(seed, String::new(), &mut rng, &mut places);
        for place in places.iter().skip(index % stride).step_by(stride) {
            for variant in variants(seed.pointer(place).unwrap(), place, &mut rng) {
                let mutant = changed(seed, &[(place, variant)]);
                tally.may_pass(&mutant, seed, truth);
                if place.starts_with("/proof/") || place.contains("/proofs") {
                    tally.must_fail(&with_bounds(
                        &with_worse_figure(&mutant),
                        &lies[usize::from(
                            !["ball", "exact", "set", "sphere"].iter().any(|x| place.contains(x))
                                && rng.u8(0..4) > 0,
                        )],
                    ));
                }
            }
        }
        // The proof and its bounds, for every other system whose measure is outside them.
        let stated = ["lower", "upper"]
            .map(|key| Decimal::parse(seed[key].as_str().unwrap()).unwrap().enclose(64));
        for (other, _) in seeds.iter().zip(&truths).filter(|(other, truth)| {
            seed["proof"].is_object()
                && other["quantity"] == seed["quantity"]
                && other["proof"].is_object()
                && !truth.sub(&stated[0].hull(&stated[1])).holds_zero()
        }) {
            let changes = [("/claim", Value::Null), ("/system", other["system"].clone())];
            tally.must_fail(&changed(seed, &changes));
        }
        tally
    };
    let tallies: Vec<Tally> = seeds.par_iter().zip(&truths).enumerate().map(tally).collect();
    let total = |count: fn(&Tally) -> usize| tallies.iter().map(count).sum::<usize>();
    let (tried, false_rejected, accepted) =
        (total(|t| t.tried), total(|t| t.false_rejected), total(|t| t.accepted));
    let unfinished = total(|t| t.unfinished);
    println!(
        "{tried} mutants: {false_rejected} false by construction and rejected, {unfinished} false and stopped by a limit, {accepted} accepted and confirmed, the rest not accepted"
    );
    assert!(false_rejected > 1000 / stride && accepted > 50 / stride);
    assert!(unfinished * 50 <= false_rejected, "too many checks end before a rule decides them");
}

#[test]
fn fuzzed_text_never_panics() {
    let (seeds, mut rng, mut read) =
        (Vec::from_iter(SEEDS.iter().map(|name| frozen(name).to_string())), Rng::with_seed(30), 0);
    for _ in 0..samples::rounds(1500) {
        let mut bytes = seeds[rng.usize(..seeds.len())].clone().into_bytes();
        let digits: Vec<usize> = (0..bytes.len()).filter(|&k| bytes[k].is_ascii_digit()).collect();
        for _ in 0..rng.usize(1..4) {
            let at = if rng.u8(0..4) == 0 {
                rng.usize(..bytes.len())
            } else {
                digits[rng.usize(..digits.len())]
            };
            let byte = *rng.choice(b"01234567899.-e()^/").unwrap();
            if rng.bool() { bytes[at] = byte } else { bytes.insert(at, byte) }
        }
        if let Ok(certificate) = Certificate::from_json(&String::from_utf8_lossy(&bytes)) {
            read += 1;
            if let Ok(proved) = verify_within(certificate, 1 << 24) {
                assert!(crate::report::theorem::text(&proved, &[], false).contains(proved.lower()));
            }
        }
    }
    assert!(read > 300);
}
