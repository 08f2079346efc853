//! Each rule for the Hausdorff measure, shown to be able to fail.
//!
//! Most tests use the Cantor set of ratio 1/4, in [−1/2, 1/2]. In the forest `**11*11`, cylinders 1
//! and 4 are its pieces, exactly 1/2 apart. Cylinders 2, 3, 5 and 6 have the length 1/16, and start
//! at −1/2, −5/16, 1/4 and 7/16.

use super::*;
use crate::certificate::pairs;
use serde_json::json;

/// A step that closes any case of one copy, for a lower bound of 0.4.
const WHOLE: &str = "pairs 0 1 1";

/// The Cantor set, with these steps for the diameters up to `top`.
fn cantor(symmetric: bool, top: &str, steps: &[&str]) -> Value {
    let (sample, split) = (frozen("3/cantor"), format!("diameter {top}"));
    let cases = [&[&split[..], WHOLE], steps, &["alone"]].concat();
    let symmetries = &sample["proof"]["views"]["symmetries"];
    let symmetries = if symmetric { symmetries.clone() } else { json!([]) };
    let changes = [("/proof/cases", json!(cases)), ("/proof/views/symmetries", symmetries)];
    changed(&changed(&sample, &changes), &[("/lower", json!("0.4"))])
}

/// A step `pairs` for a symmetric case. Each pair is two ends, a symmetry and a multiple of the unit.
fn pairs(start: &str, pairs: &[[usize; 4]]) -> String {
    let (mut list, mut last) = (String::new(), [0, 0]);
    for &[a, b, symmetry, amount] in pairs {
        let step = if b < last[1] { 2 * (last[1] - b) - 1 } else { 2 * (b - last[1]) };
        list.push_str(&pairs::spelled(&[a - last[0], step, symmetry, amount].map(|x| x as u8)));
        last = [a, b];
    }
    format!("pairs {start} {list}")
}

#[track_caller]
fn assert_accepted(certificate: &Value) {
    check_value(certificate).unwrap();
    mutation::export("true", certificate);
}

#[test]
fn the_ends_of_a_pair_are_strictly_more_than_the_top_diameter_apart() {
    let pieces = pairs("0 0.01 **11*11", &[[1, 4, 0, 30]]);
    assert_accepted(&cantor(false, "0.4999", &[&pieces]));
    for top in ["0.5", "0.51"] {
        assert_rejected(&cantor(false, top, &[&pieces]), &[], "pairs: not shown to be more than");
    }
    for ends in [[1, 1], [0, 6], [4, 6]] {
        let step = pairs("0 0.01 **11*11", &[[ends[0], ends[1], 0, 1]]);
        assert_rejected(&cantor(false, "0.3", &[&step]), &[], "pairs: not shown to be more than");
    }
    let missing = pairs("0 0.01 **11*11", &[[1, 7, 0, 1]]);
    assert_rejected(&cantor(false, "0.3", &[&missing]), &[], "pairs: not in the forest");
}

#[test]
fn loads_are_tested_at_every_cylinder() {
    let with = |unit: &str, list: &[[usize; 4]]| {
        cantor(false, "0.4", &[&pairs(&format!("0 {unit} **11*11"), list)])
    };
    assert_accepted(&with("0.01", &[[1, 4, 0, 25], [2, 6, 0, 24]]));
    assert_rejected(&with("0.01", &[[1, 4, 0, 27], [2, 6, 0, 24]]), &[], "pairs: load of cylinder");
    assert_rejected(
        &with("0.01", &[[2, 5, 0, 13], [2, 6, 0, 13]]),
        &[],
        "pairs: load of cylinder 2",
    );
    assert_rejected(&with("-0.01", &[[1, 4, 0, 1]]), &[], "pairs: not positive");
}

#[test]
fn what_is_gone_is_proved_so_and_carries_no_load() {
    let near = |step: &str| cantor(false, "0.4", &["side 0.3 1", step, WHOLE]);
    assert_accepted(&near(&pairs("0 0.01 **11*10", &[[1, 4, 0, 24]])));
    assert_rejected(&near(&pairs("0 0.01 **11*10", &[[1, 4, 0, 26]])), &[], "pairs: live mass");
    assert_rejected(
        &near(&pairs("0 0.01 **11*10", &[[2, 6, 0, 1]])),
        &[],
        "pairs: load of cylinder 6",
    );
    assert_rejected(&near("pairs 0 1 **11*00"), &[], "pairs: cylinder 5 is not shown to be gone");
    assert_rejected(&cantor(false, "0.3", &["pairs 0 1 0"]), &[], "pairs: not shown to be gone");
    // A cylinder that only touches the half-space is not gone.
    let touching = cantor(false, "0.4", &["side 0.25 1", "pairs 0 1 *10", WHOLE]);
    assert_rejected(&touching, &[], "pairs: not shown to be gone");
}

#[test]
fn the_second_half_space_allows_for_the_length_of_its_vector() {
    // The sets that pass 0.3 lie to the right of −0.3.
    let far = |step: &str| cantor(false, "0.6", &["side 0.6 2", WHOLE, step]);
    assert_accepted(&far("pairs 0 1 **01*11"));
    assert_rejected(&far("pairs 0 1 **00*11"), &[], "pairs: cylinder 3 is not shown to be gone");
    assert_rejected(
        &cantor(false, "0.6", &["side 0 1 1", WHOLE, WHOLE]),
        &[],
        "every_set: wrong dimension",
    );
}

#[test]
fn anchors_serve_only_for_pairs_of_translates() {
    // The anchors of the pieces are 3/4 apart, and the nearest two of the next level 9/16.
    let at =
        |level: u32| cantor(false, "0.7", &[&pairs(&format!("{level} 0.1 *11"), &[[1, 2, 0, 4]])]);
    assert_accepted(&at(1));
    assert_rejected(&at(0), &[], "pairs: not shown to be more than");
    assert_rejected(&at(2), &[], "pairs: not shown to be more than");
    let near = |step: &str| cantor(false, "0.4", &["side 0.3 1", step, WHOLE]);
    assert_rejected(&near("pairs 1 1 *10"), &[], "pairs: not shown to be gone");
    assert_rejected(&near("pairs 1 1 *1*10"), &[], "pairs: below the level of the anchors");

    for name in ["3/koch", "3/unequal"] {
        let sample = frozen(name);
        let cases = sample["proof"]["cases"].to_string().replace("pairs 0 ", "pairs 60 ");
        assert_rejected(
            &sample,
            &[("/proof/cases", cases.parse().unwrap())],
            "every_set: anchors need",
        );
    }
}

#[test]
fn symmetries_serve_only_in_a_symmetric_case() {
    let mirrored =
        |symmetry, amount| cantor(true, "0.4", &[&pairs("0 0.1 *1", &[[1, 1, symmetry, amount]])]);
    assert_accepted(&mirrored(1, 4));
    assert_rejected(&mirrored(1, 6), &[], "pairs: live mass");
    assert_rejected(&mirrored(0, 4), &[], "pairs: not shown to be more than");
    assert_rejected(&mirrored(2, 4), &[], "pairs: not listed");
    // The first half gains the image of its half-space, and the second loses the symmetry.
    let halves = |first, second| cantor(true, "0.9", &["side 0.3 1", first, second]);
    assert_accepted(&halves("pairs 0 1 **01", "pairs 0 1 *11"));
    assert_rejected(&halves(WHOLE, "pairs 0 1 *1"), &[], "forest: incomplete");
    assert_rejected(&halves(WHOLE, "pairs 0 1 **011"), &[], "pairs: not shown to be gone");
}

#[test]
fn the_cases_leave_no_set_out() {
    for (steps, reason) in [
        (&["alone"][..], "every_set: cannot refer to itself"),
        (&["like 1"], "every_set: not earlier"),
        (&["diameter 0.6", WHOLE, WHOLE], "every_set: outside its case"),
        (&["diameter 0.1", WHOLE, WHOLE], "every_set: outside its case"),
        (&["copy 1", WHOLE, WHOLE], "every_set: no such neighbour"),
        (&["side 0 1", WHOLE], "walk: one tree for each"),
        (&["pairs 0 1 11"], "forest: too long"),
        (&["pairs 0 1 *11 BC"], "pairs: incomplete"),
    ] {
        assert_rejected(&cantor(false, "0.5", steps), &[], reason);
    }
    let gasket = changed(&frozen("3/gasket"), &[("/lower", json!("0.01"))]);
    let views = gasket["proof"]["views"]["typical"].as_array().unwrap();
    let whole = |view: &Value| format!("{WHOLE}{}", "1".repeat(view.as_array().unwrap().len() - 1));
    let trees = Vec::from_iter([WHOLE.into()].into_iter().chain(views.iter().map(whole)));
    let gasket = changed(&gasket, &[("/proof/cases", json!(trees))]);
    assert_accepted(&gasket);
    assert_rejected(&gasket, &[("/proof/cases/1", json!("alone"))], "every_set: not alone");
    assert_rejected(&gasket, &[("/proof/cases/1", json!("like 1"))], "every_set: not earlier");
    assert_rejected(&gasket, &[("/proof/cases/2", json!("like 1"))], "like: lie in view 1");
    assert_rejected(&gasket, &[("/proof/cases/1", json!(WHOLE))], "forest: incomplete");
}

#[test]
fn the_set_has_its_diameter_and_its_mass() {
    let set = |tree: &str, diameter: &str, upper: &str| {
        let set = json!({ "diameter": diameter, "level": 400, "tree": tree });
        changed(&frozen("3/cantor"), &[("/proof/set", set), ("/upper", json!(upper))])
    };
    assert_accepted(&set("*1*10", "0.8126", "1.202"));
    assert_rejected(&set("*1*10", "0.8124", "9"), &[], "one_set: within its diameter");
    assert_rejected(&set("*10", "0.2499", "9"), &[], "one_set: within its diameter");
    assert_rejected(&set("*1*10", "0.8126", "1.201"), &[], "proof: the set proves only");
    assert_rejected(&set("*00", "1", "9"), &[], "one_set: no cylinder");
    assert_rejected(&set("1", "-2", "9"), &[], "one_set: not positive");
    assert_rejected(&set("1", "2", "9"), &[("/proof/set/view", json!(2))], "one_set: not typical");
}

#[test]
fn bounds_past_the_true_value_are_rejected() {
    let (cantor, near_one) = (frozen("3/cantor"), "1.0000000000000000000001");
    assert_rejected(&cantor, &[("/lower", json!(near_one))], "pairs: too much for the bound");
    assert_rejected(&cantor, &[("/lower", json!("-1"))], "proof: not positive");
    assert_rejected(
        &cantor,
        &[("/upper", json!("0.9999999999999999999999"))],
        "proof: proves only",
    );
}

#[test]
fn no_proof_serves_for_another_measure() {
    let (of_sets, of_balls) = (frozen("3/cantor"), frozen("2/cantor-centred"));
    for quantity in ["packing", "centred"] {
        assert_rejected(
            &of_sets,
            &[("/quantity", json!(quantity))],
            "shape: for the Hausdorff measure",
        );
    }
    assert_rejected(&of_sets, &[("/format", json!(2))], "check: format 3");
    let renamed = [("/quantity", json!("hausdorff")), ("/format", json!(3))];
    assert_rejected(&of_balls, &renamed, "shape: needs `views`, `set` and `cases`");
    let ball = of_balls["proof"]["ball"].clone();
    assert_rejected(&of_sets, &[("/proof/ball", ball)], "shape: has no `ball`");
}

#[test]
fn many_symmetries_and_sides_are_paid_for_in_memory() {
    let identity = json!({ "mirrors": [], "maps": ["1*1", "2*1"], "copies": [null] });
    let with = |count: usize, steps: &[&str]| {
        let symmetries = json!(vec![&identity; count]);
        changed(&cantor(true, "0.5", steps), &[("/proof/views/symmetries", symmetries)])
    };
    assert_rejected(
        &with(limits::SYMMETRIES + 1, &[WHOLE]),
        &[],
        "input: limit of 1000 symmetries",
    );
    let deep = format!("pairs 0 1 {}{}", "*".repeat(1000), "1".repeat(1001));
    let sides = [["side 9 1"; 10].as_slice(), &[WHOLE; 11]].concat();
    for steps in [&[&deep[..]][..], &sides] {
        let outcomes = [1, limits::SYMMETRIES].map(|count| {
            let certificate = Certificate::from_json(&with(count, steps).to_string()).unwrap();
            let budget = Budget::new(Allowance { bytes: Some(12 << 20), ..Allowance::default() });
            check(certificate, &budget, Arithmetic::Floats).map(drop).map_err(|error| error.cause())
        });
        assert_eq!(outcomes, [Ok(()), Err(Some(Cause::MemoryLimit))]);
    }
}

#[test]
fn a_mirror_needs_two_different_points() {
    let mirror = [("/proof/views/symmetries/0/mirrors/0/to", json!("(1)"))];
    assert_rejected(&frozen("3/cantor"), &mirror, "isometries: not shown to take map");
}
