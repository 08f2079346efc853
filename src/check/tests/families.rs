//! Ways in which a statement about a family, an inequality or a tie at dimension 1 could be false.

use super::*;
use crate::Source;
use crate::arithmetic::Field;
use fastrand::Rng;
use serde_json::json;

const PART: &str = "/family/parts/0";

fn in_part(key: &str, value: Value) -> (String, Value) {
    (format!("{PART}/{key}"), value)
}

#[track_caller]
fn refuses(sample: &str, changes: &[(String, Value)], reason: &str) {
    let changes = Vec::from_iter(changes.iter().map(|(at, value)| (at.as_str(), value.clone())));
    assert_rejected(&frozen(sample), &changes, reason);
}

fn claim(relation: &str, expression: &str, verdict: &str) -> (String, Value) {
    ("/claim".into(), json!({ "relation": relation, "expression": expression, "verdict": verdict }))
}

#[test]
fn nothing_is_stated_at_an_open_end() {
    refuses("4/zero", &[in_part("ranges/0", json!("[0,1/5]"))], "input: cannot be enclosed");
    refuses("4/strict-range", &[in_part("ranges/0", json!("[1/3,0.35]"))], "strict: above 1");
}

#[test]
fn a_formula_ends_where_its_tie_is() {
    refuses(
        "4/irrational-end",
        &[in_part("ranges/0", json!("[0.3534,sqrt(2)/4+1/10^9]"))],
        "face: piece 1",
    );
    refuses("4/widths", &[in_part("ranges/0", json!("[0.24,1/4+1/10^9]"))], "near: piece 2");
}

#[test]
fn the_window_ends_above_zero_though_it_may_start_past_its_end() {
    for sample in ["4/zero", "4/strict-range"] {
        refuses(sample, &[in_part("proofs/0/window/to", json!("-100"))], "ground: end above zero");
    }
}

#[test]
fn the_pieces_fill_their_part() {
    let cuts = |cuts: &[&str]| [in_part("cuts", json!(cuts))];
    refuses("4/widths", &cuts(&["cut 1 10/41", "proof"]), "pieces: leave a box");
    refuses("4/widths", &cuts(&["proof", "proof"]), "pieces: past their tree");
    refuses("4/widths", &cuts(&["cut 1 1/4", "proof", "proof"]), "pieces: inside its box");
    refuses("4/widths", &cuts(&["cut 2 10/41", "proof", "proof"]), "pieces: names no parameter");
    refuses("4/box", &cuts(&["cut 2 0.21", "proof", "proof"]), "pieces: one proof for each piece");
    refuses("4/box", &[in_part("ranges", json!(["[1/5,0.22]"]))], "pieces: a range for each");
}

#[test]
fn parts_do_not_overlap_and_keep_the_bounds_of_the_whole() {
    let part = frozen("4/band")["family"]["parts"][0].clone();
    refuses("4/band", &[("/family/parts".into(), json!([part, part]))], "pieces: starts before");
    refuses("4/band", &[("/upper".into(), json!("3.7"))], "pieces: not within");
    refuses("4/band", &[in_part("upper", json!("3.7"))], "sweep: piece 1");
    refuses("4/band", &[in_part("lower", json!("3.8"))], "proof: piece 1");
}

#[test]
fn a_gap_between_parts_is_not_covered() {
    let mut parts = [0, 1].map(|_| frozen("4/band")["family"]["parts"][0].clone());
    parts[0]["ranges"][0] = json!("[0.4,0.4005)");
    parts[1]["ranges"][0] = json!("(0.4005,0.401]");
    let proved =
        check_value(&changed(&frozen("4/band"), &[("/family/parts", json!(parts))])).unwrap();
    let covers = |range| proved.covers(&[("r", range)]).unwrap();
    assert!(covers("[0.4, 0.4005)") && !covers("0.4..0.4005") && !covers("0.4..0.401"));
}

#[test]
fn a_maximum_is_not_one_of_its_terms_or_a_minimum() {
    let formula = |text: &str| [("/claim".into(), Value::Null), in_part("formula", json!(text))];
    refuses("4/box", &formula("(2*(1-b)/a)^s"), "check: formula");
    refuses("4/box", &formula("min(2*(1-b)/a,2*(1-a)/b)^s"), "check: formula");
    // This one is right on the diagonal, and on two sides of the box.
    refuses(
        "4/box",
        &formula("max(2*(1-b)/a,2*(1-a)/b)^s+(a-b)*(a-1/5)*(b-0.22)"),
        "check: formula",
    );
    let one_figure = [
        ("/claim".into(), Value::Null),
        in_part("formula", Value::Null),
        in_part("proofs/0/chords/attained", Value::Null),
    ];
    refuses("4/box", &one_figure, "near: figure 2");
}

#[test]
fn a_strict_inequality_does_not_follow_from_an_equality() {
    let formula = "(2*(1-r)/r)^s";
    for relation in ["<", ">"] {
        refuses("4/zero", &[claim(relation, formula, "proved")], "claims: claim");
        refuses("4/dimension-one", &[claim(relation, "sqrt(3)", "proved")], "claims: claim");
    }
    for relation in ["<=", ">="] {
        refuses("4/zero", &[claim(relation, formula, "refuted")], "claims: claim");
        check_value(&changed(
            &frozen("4/zero"),
            &[("/claim", claim(relation, formula, "proved").1)],
        ))
        .unwrap();
    }
}

#[test]
fn an_inequality_holds_for_every_value_or_is_not_proved() {
    // The measure is 3.84 at r = 1/10, and tends to 3.
    refuses("4/zero", &[claim(">", "3.5", "proved")], "claims: claim");
    refuses("4/below", &[claim("<", "0.9", "proved")], "claims: claim");
    refuses("4/strict-range", &[claim(">", "(2*(1-r)/r)^s+1/1000", "proved")], "claims: claim");
}

#[test]
fn the_strict_rule_needs_a_dimension_above_one_and_sharp_corners() {
    let at = |key: &str, value: Value| (format!("/proof/{key}"), value);
    let at_one = [("/system/parameters/r".into(), json!("1/3")), at("window/from", json!("0.21"))];
    refuses("4/strict", &at_one, "strict: above 1");
    let vertices = json!(["(1)", "(2)", "(3)", "3(3)", "1(1)", "2(2)"]);
    refuses("4/strict", &[at("enclosure/vertices", vertices)], "figure: figure");
    refuses("4/strict", &[("/quantity".into(), json!("centred"))], "strict: ");
    // The chord ends in the middle of a side of a cylinder, and not at a corner.
    refuses("4/strict", &[at("chords/figures/0/to", json!("1:3.1.1(2)"))], "strict: ");
}

#[test]
fn the_ends_of_the_longest_chords_pay_only_once() {
    let at = |key: &str, value: Value| (format!("/proof/chords/figures/1/widths/{key}"), value);
    let sample = "4/dimension-one";
    refuses(sample, &[at("diameters/0/weight", json!("1.01"))], "widths: more than 1");
    refuses(sample, &[at("diameters/0/weight", json!("-1"))], "widths: negative");
    refuses(sample, &[at("diameters/0/weight", json!("0"))], "widths: too little");
    let first = frozen(sample)["proof"]["chords"]["figures"][1]["widths"]["diameters"][0].clone();
    refuses(sample, &[at("diameters/1", first)], "widths: more than 1");
    let below = json!({ "from": "1:4.4(4)", "to": "1:5.5(5)", "weight": "1" });
    refuses(sample, &[at("diameters/1", below)], "widths: below that of another");
    refuses(sample, &[at("diameters/0/to", json!("1:5(6)"))], "widths: as long as");
    refuses(sample, &[at("depth", json!("2"))], "widths: depth");
    let above_one =
        [("/system/parameters/r".into(), json!("0.1250001")), ("/claim".into(), Value::Null)];
    refuses(sample, &above_one, "proof: ");
}

/// A family in r with two to four pieces of the sizes r and r/2, some of them reflected.
fn random_family(rng: &mut Rng) -> Source {
    let is_planar = rng.bool();
    let count = if is_planar { rng.usize(3..=4) } else { rng.usize(2..=3) };
    let map = |k: usize| {
        let base =
            if is_planar { [[0, 0], [10, 0], [0, 10], [10, 10]][k] } else { [10 * k as i32, 0] };
        let coordinates = base[..1 + usize::from(is_planar)].iter();
        let point = Vec::from_iter(coordinates.map(|x| format!("\"{}/10\"", x + rng.i32(-1..=1))));
        let ratio = if rng.u8(0..3) == 0 { "r/2" } else { "r" };
        let reflect = !is_planar && rng.u8(0..3) == 0;
        format!(
            "[[map]]\nratio = \"{ratio}\"\nfixed_point = [{}]\nreflect = {reflect}\n",
            point.join(", ")
        )
    };
    let maps: String = (0..count).map(map).collect();
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("family.toml");
    std::fs::write(&path, format!("[parameters]\nr = \"1/10\"\n{maps}")).unwrap();
    Source::read(path.to_str().unwrap()).unwrap()
}

/// Each part must agree, at a random value in it, with the bounds from splitting.
fn assert_meets_splitting(source: &Source, proved: &Proved, rng: &mut Rng) -> usize {
    let contents = &proved.certificate().0;
    let parts = &contents.family.as_ref().unwrap().parts;
    for part in rng.choose_multiple(parts, 2) {
        let ([from, to], share) = (&part.ranges[0].ends, rng.u32(1..1000));
        let value = format!("({from})+(({to})-({from}))*{share}/1000");
        let system = source.clone().set("r", &value).system().unwrap();
        let digits = if proved.quantity() == Quantity::Spherical { 2 } else { 4 };
        let options = Options { contacts: false, ..Options::default().digits(digits) };
        let made = certify(&system, &options.quantity(proved.quantity())).unwrap();
        let Contents { lower, upper, .. } = &made.proved().certificate().0;
        let truth = lower.enclose(64).hull(&upper.enclose(64));
        let stated = match &part.formula {
            Some(formula) => Domain::default().enclose(&system.value_of(formula).unwrap()).unwrap(),
            None => part.lower.enclose(64).hull(&part.upper.enclose(64)),
        };
        assert!(truth.sub(&stated).holds_zero(), "r = {value}: {}", proved.certificate().to_json());
    }
    parts.len()
}

#[test]
fn the_formulas_of_random_families_meet_the_bounds_from_splitting() {
    let mut rng = Rng::with_seed(31);
    for round in 0..samples::rounds(6) {
        let (source, quantity) = (
            random_family(&mut rng),
            [Quantity::Hausdorff, Quantity::Centred, Quantity::Packing][round % 3],
        );
        let range = if round < 3 { "0..1/20" } else { "1/10..11/100" };
        let outcome =
            source.prove_for(&[("r", range)], None, &Options::default().quantity(quantity));
        assert!(assert_meets_splitting(&source, outcome.unwrap().proved(), &mut rng) > 0);
    }
}

#[test]
fn the_bands_of_random_families_hold_the_bounds_from_splitting() {
    let mut rng = Rng::with_seed(32);
    for round in 0..samples::rounds(6) {
        let source = random_family(&mut rng);
        let options = Options::default().digits(1).quantity(Quantity::ALL[round % 4]);
        let outcome = source.certify_for(&[("r", "0.15..0.16")], None, &options).unwrap();
        assert!(outcome.proved().covers(&[("r", "0.15..0.16")]).unwrap());
        assert_meets_splitting(&source, outcome.proved(), &mut rng);
    }
}
