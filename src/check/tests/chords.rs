//! Each rule for chords, shown to be able to fail, and exact values against splitting alone.

use super::*;
use crate::arithmetic::Field;
use fastrand::Rng;
use serde_json::json;

const FIGURES: &str = "/proof/chords/figures";
const STEPS: &str = "/proof/chords/steps";

fn prove(system: &System, quantity: Quantity) -> Result<Proved> {
    search::exact::prove(system, &Options::default().quantity(quantity))
}

/// An exact certificate whose stated bounds are too wide to catch anything.
fn loose(certificate: &Value) -> Value {
    changed(
        certificate,
        &[("/lower", json!("0.1")), ("/upper", json!("99")), ("/claim", Value::Null)],
    )
}

fn made(system: &str, quantity: Quantity) -> Value {
    let certificate = loose(&to_value(&prove(&samples::system(system), quantity).unwrap()));
    mutation::export("true", &certificate);
    certificate
}

fn steps_of(certificate: &Value) -> Vec<String> {
    serde_json::from_value(certificate.pointer(STEPS).unwrap().clone()).unwrap()
}

/// The steps, with the first that starts like this replaced by others.
fn replacing(certificate: &Value, start: &str, others: &[&str]) -> (&'static str, Value) {
    let mut steps = steps_of(certificate);
    let at = steps.iter().position(|step| step.starts_with(start)).unwrap();
    steps.splice(at..=at, others.iter().map(|step| step.to_string()));
    (STEPS, json!(steps))
}

/// Asserts that a change to the figure of the first margin is rejected. The value is left alone.
#[track_caller]
fn assert_margin_fails(certificate: &Value, changes: &[(&str, Value)], reason: &str) {
    let step = steps_of(certificate).into_iter().find(|step| step.starts_with("margin")).unwrap();
    let mut figures = certificate.pointer(FIGURES).unwrap().as_array().unwrap().clone();
    figures.push(changed(&figures[step[7..].parse::<usize>().unwrap() - 1], changes));
    let steps = replacing(certificate, "margin", &[&format!("margin {}", figures.len())]);
    assert_rejected(certificate, &[(FIGURES, json!(figures)), steps], reason);
}

#[test]
fn the_first_figure_must_attain_its_value() {
    let first = |key: &str| format!("{FIGURES}/0/{key}");
    for quantity in [Quantity::Centred, Quantity::Hausdorff] {
        let cantor = made("cantor:r=1/3", quantity);
        let chord = [(&first("from")[..], json!("1(2)")), (&first("to")[..], json!("1:2(1)"))];
        assert_rejected(&cantor, &chord, "figure: not shown to be within the length of the chord");
        assert_rejected(&cantor, &[(&first("inside"), json!(["1:", "1:1"]))], "figure: overlap");
        assert_rejected(&cantor, &[(&first("inside"), json!(["1:", "1:"]))], "figure: overlap");
        assert_rejected(&cantor, &[(&first("inside"), json!([]))], "figure: no cylinder is inside");
        assert_rejected(
            &cantor,
            &[(&first("inside"), json!(["2:"]))],
            "figure: not in a typical view",
        );
        let point = [(&first("from")[..], json!("(1)")), (&first("to")[..], json!("1:1(1)"))];
        assert_rejected(&cantor, &point, "figure: positive length");
        assert_rejected(&cantor, &[(FIGURES, json!([]))], "proof: there is no figure");
        assert_rejected(
            &cantor,
            &[("/upper", json!("0.99"))],
            "proof: do not hold the exact value",
        );
        assert_rejected(&cantor, &[("/lower", json!("1.2"))], "proof: do not hold the exact value");
    }
    // The ball about 1 reaches to 2/5, and must not be seen in a view that has a neighbour beside it.
    let digits = loose(&frozen("3/chords-packing"));
    assert_rejected(
        &digits,
        &[(&first("to"), json!("1:2(1)"))],
        "figure: not shown to miss the ball",
    );
    assert_rejected(
        &digits,
        &[(&first("inside"), json!(["1:3.3"]))],
        "figure: not shown to miss the ball",
    );
    assert_rejected(
        &digits,
        &[("/proof/chords/view", json!(4))],
        "figure: not shown to miss the ball",
    );
    assert_rejected(&digits, &[(&first("to"), json!("1:(1)"))], "figure: past the window's end");
}

#[test]
fn a_figure_that_is_not_the_best_proves_nothing() {
    for name in ["corners", "centred", "packing", "range", "reflected"] {
        let worse = mutation::with_worse_figure(&loose(&frozen(&format!("3/chords-{name}"))));
        assert_rejected(&worse, &[], "chords|margin: to keep the bound");
    }
}

#[test]
fn the_hull_must_be_exact() {
    let cantor = made("cantor:r=1/3", Quantity::Hausdorff);
    let near = format!("{}1(2)", "2.".repeat(40));
    let enclosure = json!({ "vertices": ["(1)", near], "simplices": [[1, 2]] });
    assert_rejected(&cantor, &[("/proof/enclosure", enclosure)], "corners: keep the hull");
}

#[test]
fn each_hypothesis_of_the_margin_can_fail() {
    let cantor = made("cantor:r=1/3", Quantity::Centred);
    assert_rejected(
        &cantor,
        &[replacing(&cantor, "margin", &["close"])],
        "chords: to keep the bound",
    );
    assert_rejected(
        &cantor,
        &[replacing(&cantor, "margin", &["margin 9"])],
        "chords: no such figure",
    );
    assert_rejected(&cantor, &[(STEPS, json!(["margin 1"]))], "margin: too wide for the margin");
    let mirrored =
        [("/from", json!("2(1)")), ("/to", json!("1:(1)")), ("/contacts", json!(["1:(1)"]))];
    assert_margin_fails(&cantor, &mirrored, "margin: not one of the bundle");
    assert_margin_fails(
        &cantor,
        &[("/inside", json!(["1:1.2", "1:2"]))],
        "margin: cylinders inside",
    );
    assert_margin_fails(&cantor, &[("/inside", json!(["1:1"]))], "margin: on the wrong side");
    assert_margin_fails(&cantor, &[("/contacts", json!(["1:(1)"]))], "margin: have a contact");
    assert_margin_fails(&cantor, &[("/contacts", json!([]))], "margin: needs `contacts`");
    let shorter = [("/to", json!("1:2.2.2.2.2.2.2.2.2(1)"))];
    assert_margin_fails(&cantor, &shorter, "margin: is not shown to keep the bound");
    // This chord is longer, but the centres beyond its start are nearer to the contact.
    let inner = [("/from", json!("1.2.2.2.2.2.2.2.2(1)"))];
    assert_margin_fails(&cantor, &inner, "margin: have a contact");

    let digits = loose(&frozen("3/chords-packing"));
    assert_margin_fails(&digits, &[("/contacts", json!(["1:(3)"]))], "margin: on the wrong side");
    assert_margin_fails(&digits, &[("/contacts", json!(["1:(1)"]))], "margin: have a contact");
    assert_margin_fails(
        &digits,
        &[("/contacts", json!(["1:2(3)", "1:(2)"]))],
        "margin: have a contact",
    );
    assert_margin_fails(
        &digits,
        &[("/inside", json!(["1:3", "1:1.1.1.1.1.1"]))],
        "margin: cylinders inside",
    );
    assert_margin_fails(
        &digits,
        &[("/inside", json!(["1:3", "2:1.1.1.1.1.1"]))],
        "margin: not in the view",
    );

    let corners = loose(&frozen("3/chords-corners"));
    assert_margin_fails(&corners, &[("/contacts", json!(["1:(3)"]))], "margin: a set has none");
}

#[test]
fn the_margin_needs_a_dimension_below_one() {
    let gasket = made("gasket:r=1/5", Quantity::Hausdorff);
    let whole = [(STEPS, json!(["margin 1"])), ("/proof/gap/bound", json!("0.1"))];
    let window = ("/proof/window", json!({ "from": "0.05", "to": "0.2" }));
    for r in ["1/3", "0.35"] {
        let changes = [&whole[..], &[window.clone(), ("/system/parameters/r", json!(r))]].concat();
        assert_rejected(&gasket, &changes, "margin: not shown to be below 1");
    }
}

#[test]
fn a_step_of_one_measure_or_ground_is_not_for_another() {
    let (cantor, digits) = (made("cantor:r=1/3", Quantity::Centred), frozen("3/chords-centred"));
    let meet = ["meet 1:1", "close", "close"];
    assert_rejected(
        &cantor,
        &[replacing(&cantor, "close", &meet)],
        "chords: for the Hausdorff measure",
    );
    assert_rejected(
        &cantor,
        &[replacing(&cantor, "close", &["swap 0"])],
        "chords: for the Hausdorff measure",
    );
    assert_rejected(
        &cantor,
        &[replacing(&cantor, "margin", &["symmetry 1"])],
        "chords: earlier ones",
    );
    assert_rejected(
        &digits,
        &[replacing(&digits, "close", &["symmetry 1"])],
        "chords: need a `gap`",
    );
    assert_rejected(&cantor, &[("/quantity", json!("packing"))], "check: needs format 4");
    assert_rejected(&cantor, &[("/proof/cover", json!(["close"]))], "shape: are empty");
    assert_rejected(&cantor, &[("/format", json!(2))], "check: needs format 3");

    let corners = frozen("3/chords-corners");
    assert_rejected(
        &corners,
        &[replacing(&corners, "margin", &["swap 0"])],
        "chords: earlier ones",
    );
    assert_rejected(
        &corners,
        &[replacing(&corners, "meet", &["meet 2:1"])],
        "chords: has no copy 2",
    );
    assert_rejected(
        &corners,
        &[replacing(&corners, "meet", &["meet 1:1.1.1.1.1.1.1.1.2"])],
        "chords: keep the bound",
    );
}

#[test]
fn figures_may_tie_by_a_root_of_the_ratio() {
    let halved_cantor = samples::system("digits:base=9,set=0 1 3 4");
    let proved = prove(&halved_cantor, Quantity::Hausdorff).unwrap();
    assert!(proved.lower().starts_with("0.6457"));
    mutation::export("true", &to_value(&proved));
}

/// The formulas hold at the first ratio, and fail at the second.
#[test]
fn nothing_is_proved_of_a_formula_just_past_where_it_fails() {
    for (family, claim, holds, fails, gap) in [
        ("cantor", "(2*(1-r))^s", "0.35", "0.355", "0.25"),
        ("gasket", "(2*(1-r)*sqrt(1+r+r^2))^s", "0.277", "0.278", "0.35"),
    ] {
        let verdict = |r: &str| {
            let proved = prove(&samples::system(&format!("{family}:r={r}")), Quantity::Centred);
            proved.unwrap().judge_formula(&claim.parse().unwrap()).unwrap()
        };
        assert_eq!(verdict(holds), Verdict::Proved);
        assert!(matches!(verdict(fails), Verdict::Refuted { side: Side::TooLarge, .. }));
        let below = made(&format!("{family}:r={holds}"), Quantity::Centred);
        let below = changed(&below, &[("/proof/gap/bound", json!(gap))]);
        check_value(&below).unwrap();
        assert_rejected(
            &below,
            &[("/system/parameters/r", json!(fails))],
            "chords: of the list of chords",
        );
    }
}

/// Maps of the line with unequal ratios, of which some reflect and some touch.
fn on_the_line(rng: &mut Rng) -> System {
    let (count, mut start) = (rng.usize(2..=3), 0);
    let map = |k: usize| {
        let length = if count == 2 { rng.u32(2..=6) } else { [2, 4][rng.usize(..2)] };
        let left = if k + 1 == count { 16 - length } else { start };
        start = left + length + rng.u32(0..=1);
        let (reflect, end) = if rng.u8(..4) == 0 { (true, left + length) } else { (false, left) };
        format!("[[map]]\nratio = '{length}/16'\nshift = ['{end}/16']\nreflect = {reflect}\n")
    };
    System::from_toml(&(0..count).map(map).collect::<String>()).unwrap()
}

#[test]
fn exact_values_lie_within_the_bounds_from_splitting_alone() {
    let mut rng = Rng::with_seed(25);
    let mut systems = Vec::from_iter((0..8).map(|_| on_the_line(&mut rng)));
    systems.extend((0..4).map(|_| samples::random(&mut rng, false)));
    for system in &systems {
        for quantity in Quantity::ALL {
            // S is H on the line, so one system is enough for it.
            if quantity == Quantity::Spherical && !std::ptr::eq(system, &systems[0]) {
                continue;
            }
            let about = format!("{quantity:?} of {:?}", system.description);
            let exact = prove(system, quantity).unwrap_or_else(|error| panic!("{about}: {error}"));
            let options = Options { contacts: false, ..Options::default().digits(7) };
            let split = certify(system, &options.quantity(quantity)).unwrap();
            let [exact, split] = [&exact, split.proved()].map(|proved| {
                let Contents { lower, upper, .. } = &proved.certificate().0;
                lower.enclose(128).hull(&upper.enclose(128))
            });
            assert!(exact.sub(&split).holds_zero(), "{about}");
        }
    }
}

#[test]
fn exact_numbers_that_are_kept_are_paid_for() {
    let cantor = made("cantor:r=1/3", Quantity::Centred);
    let spent = |certificate: &Value| check_value(certificate).unwrap().budget().work();
    let mut vertices = vec!["(1)".to_string(), "(2)".into()];
    vertices.extend(vec![format!("{}1(2)", "1.".repeat(59)); 100]);
    let wide = changed(&cantor, &[("/proof/enclosure/vertices", json!(vertices))]);
    let setting_alone = changed(&wide, &[(FIGURES, json!([]))]);
    assert!(spent(&wide) - spent(&cantor) >= 100 * 60 * 4 * 8);
    let limited =
        verify_within(Certificate::from_json(&setting_alone.to_string()).unwrap(), 150_000);
    assert_eq!(limited.unwrap_err().kind(), ErrorKind::Limit);
    assert_margin_fails(
        &cantor,
        &[("/contacts", json!(vec!["1:(2)"; 65]))],
        "input: limit of 64 contacts",
    );
}

#[test]
fn a_chord_outside_its_set_is_not_printed_as_its_ends() {
    let cantor = made("cantor:r=1/3", Quantity::Hausdorff);
    let mut figures = cantor.pointer(FIGURES).unwrap().as_array().unwrap().clone();
    figures.push(figures[0].clone());
    figures[0] = json!({ "inside": ["1:1"], "from": "2(1)", "to": "1:(2)", "contacts": [] });
    let steps = replacing(&cantor, "margin", &[&format!("margin {}", figures.len())]);
    let printed = |x: &Value| crate::report::theorem::json(&check_value(x).unwrap(), None);
    assert!(printed(&cantor)["set"].get("ends").is_some());
    assert!(
        printed(&changed(&cantor, &[(FIGURES, json!(figures)), steps]))["set"]
            .get("ends")
            .is_none()
    );
}
