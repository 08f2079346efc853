//! Each rule for numerical bounds, shown to be able to fail.

use super::*;
use serde_json::json;

#[test]
fn bounds_past_the_true_value_are_rejected() {
    // The true value is 3.629189443688…
    let gasket = bounds("gasket:r=0.42", 8, true);
    assert_rejected(
        &gasket,
        &[("/lower", json!("3.62918944370"))],
        "proof: lower bound: the ball proves only",
    );
    assert_rejected(&gasket, &[("/upper", json!("3.62918944368"))], "sweep: upper bound: step");
    assert_rejected(&gasket, &[("/upper", json!("0"))], "proof: not positive");
    assert_rejected(&gasket, &[("/upper", json!("-4"))], "proof: not positive");
    assert_rejected(&gasket, &[("/quantity", json!("net"))], "check: quantity");
    check_value(&changed(&gasket, &[("/lower", json!("3")), ("/upper", json!("4"))])).unwrap();

    // Here it is 6^s = 4.1368547816032112811437658…
    for contacts in [false, true] {
        let gasket = bounds("gasket:r=1/4", 22, contacts);
        assert_rejected(
            &gasket,
            &[("/lower", json!("4.136854781603211281145"))],
            "proof: lower bound",
        );
        assert_rejected(
            &gasket,
            &[("/upper", json!("4.136854781603211281140"))],
            "contact|sweep: upper bound",
        );
    }
}

#[test]
fn a_changed_system_is_rejected() {
    let gasket = frozen("splitting");
    assert_rejected(&gasket, &[("/system/parameters/r", json!("0.42003"))], "proof: bound");
    assert_rejected(&gasket, &[("/system/parameters/r", json!("0.419"))], "ground: window");
    assert_rejected(&gasket, &[("/system/parameters/r", json!("1/2"))], "gap: gap");
    assert_rejected(
        &gasket,
        &[("/system/parameters/r", json!("1"))],
        "input: system: map 1: ratio",
    );
    assert_rejected(
        &gasket,
        &[("/system/parameters/unused", json!("1/0"))],
        "input: system: parameter unused",
    );
    assert_rejected(
        &gasket,
        &[("/system/maps/2/fixed_point/0", json!("1/2+1e-30"))],
        "symmetry: symmetry",
    );
    assert_rejected(&gasket, &[("/system/maps/2/ratio", json!("r+1e-30"))], "symmetry: symmetry");
}

#[test]
fn the_gap_and_the_window_are_checked() {
    let gasket = frozen("splitting");
    assert_rejected(
        &gasket,
        &[("/proof/gap/bound", json!("0.16000001"))],
        "gap: gap: pieces 1 and 2",
    );
    check_value(&changed(&gasket, &[("/proof/gap/bound", json!("0.15999999"))])).unwrap();
    assert_rejected(&gasket, &[("/proof/gap/bound", json!("-0.156"))], "gap: is past the gap");
    assert_rejected(&gasket, &[("/proof/window/to", json!("0.372"))], "gap: is past the gap");
    assert_rejected(
        &gasket,
        &[("/proof/window/from", json!("0.157"))],
        "ground: window: it starts at",
    );
    assert_rejected(&gasket, &[("/proof/window/from", json!("0"))], "ground: above zero");
    // Only the last two pieces are near each other.
    let three = System::from_toml(
        "map = [{ratio=0.1, shift=[0]}, {ratio=0.1, shift=[0.7]}, {ratio=0.1, shift=[0.9]}]",
    )
    .unwrap();
    let three = to_value(certify(&three, &Options::default().digits(3)).unwrap().proved());
    assert_rejected(&three, &[("/proof/gap/bound", json!("0.101"))], "gap: gap: pieces 2 and 3");
}

#[test]
fn the_ball_is_checked() {
    let gasket = frozen("splitting");
    // A ball of radius 10 has an inverse density of 44.
    assert_rejected(
        &gasket,
        &[("/proof/ball/radius", json!("10")), ("/lower", json!("40")), ("/upper", json!("50"))],
        "ball: too large",
    );
    assert_rejected(
        &gasket,
        &[("/proof/ball/radius", json!("0.3715")), ("/lower", json!("1"))],
        "ball: too large",
    );
    assert_rejected(&gasket, &[("/proof/ball/radius", json!("-0.2466"))], "ball: not positive");
    assert_rejected(
        &gasket,
        &[("/proof/ball/centre", json!("1(2)"))],
        "proof: the ball proves only",
    );
    assert_rejected(&gasket, &[("/proof/ball/centre", json!("(4)"))], "proof: a word names a map");
    assert_rejected(
        &gasket,
        &[("/proof/ball/level", json!(40)), ("/proof/ball/hardware", json!(0))],
        "proof: the ball proves only",
    );
    assert_rejected(&gasket, &[("/proof/ball/hardware", json!(100_000))], "ball: past its `level`");
    assert_rejected(
        &gasket,
        &[("/proof/ball", Value::Null)],
        "shape: exactly one of `ball` and `exact`",
    );
    assert_rejected(
        &gasket,
        &[("/proof", Value::Null)],
        "pieces: exactly one of `proof`, `range` and `family`",
    );
}

#[test]
fn a_cover_with_a_part_missing_is_rejected() {
    let gasket = frozen("splitting");
    let steps = gasket["proof"]["cover"].as_array().unwrap();
    let cover = |steps: Value| [("/proof/cover", steps)];
    assert_rejected(
        &gasket,
        &cover(json!(steps[..steps.len() - 1])),
        "walk: the cover is incomplete",
    );
    assert_rejected(
        &gasket,
        &cover(json!([&steps[..], &[json!("close")]].concat())),
        "walk: not one tree",
    );
    assert_rejected(&gasket, &cover(json!([])), "walk: not one tree");
    assert_rejected(&gasket, &cover(json!(["close"])), "sweep: step 1 of the cover");
    assert_rejected(&gasket, &cover(json!(["crude"])), "crude: the crude bound is only");
    assert_rejected(&gasket, &cover(json!(["symmetry 1"])), "symmetry: earlier cylinder");
    assert_rejected(&gasket, &cover(json!(["symmetry 9"])), "symmetry: no such symmetry");
    assert_rejected(&gasket, &cover(json!(["contact 1"])), "cover: no such contact");
    assert_rejected(
        &gasket,
        &cover(json!(["centres", "symmetry 1", "symmetry 2", "symmetry 3"])),
        "symmetry: earlier cylinder",
    );

    // At the root nothing is inside any ball, so the runs must cover the whole grid.
    let crude = frozen("crude");
    check_value(&changed(&crude, &cover(json!(["radii 0-5 5-16777216", "crude", "crude"]))))
        .unwrap();
    for holed in ["radii 0-5 6-16777216", "radii 1-5 5-16777216", "radii 0-5 5-16777215"] {
        assert_rejected(
            &crude,
            &cover(json!([holed, "crude", "crude"])),
            "sweep: is not shown to be at most",
        );
    }
    for disordered in [
        "radii 0-6 5-16777216",
        "radii 0-0 0-16777216",
        "radii 0-5 5-16777217",
        "radii 5-16777216 0-5",
    ] {
        assert_rejected(
            &crude,
            &cover(json!([disordered, "crude", "crude"])),
            "sweep: not in order",
        );
    }
    // (4ρ / r)^s = 8.66… for the gasket with r = 0.42.
    check_value(&changed(&crude, &[("/upper", json!("8.67"))])).unwrap();
    assert_rejected(&crude, &[("/upper", json!("8.65"))], "crude: the crude bound is only");
}

#[test]
fn symmetries_are_proved() {
    let gasket = frozen("splitting");
    assert_rejected(
        &gasket,
        &[("/proof/symmetries/0", json!("1.1.1"))],
        "symmetry: not a permutation",
    );
    assert_rejected(
        &gasket,
        &[("/proof/symmetries/0", json!("1.2"))],
        "symmetry: not a permutation",
    );
    let rectangle = frozen("translation");
    // A true symmetry first must not make the checker careless about a false one.
    assert_rejected(
        &rectangle,
        &[("/proof/symmetries", json!(["2.1.4.3", "4.3.2.1", "2.3.4.1"]))],
        "symmetry: number 3 is not shown",
    );
    assert_rejected(
        &rectangle,
        &[("/proof/symmetries", json!(["1.2.4.3"]))],
        "symmetry: number 1 is not shown",
    );
    assert_rejected(
        &frozen("exact-reflected"),
        &[("/proof/symmetries", json!(["1.2"]))],
        "symmetry: neither rotate nor reflect",
    );
}

#[test]
fn the_enclosure_and_the_settings_are_checked() {
    let spiral = frozen("turning");
    let simplices = spiral["proof"]["enclosure"]["simplices"].as_array().unwrap();
    let with = |list: Value| [("/proof/enclosure/simplices", list)];
    assert_rejected(&spiral, &with(json!(simplices[1..])), "enclosure: a simplex is missing");
    assert_rejected(
        &spiral,
        &with(json!([&simplices[..], &[json!([1])]].concat())),
        "enclosure: too many",
    );
    for bad in [json!([]), json!([0]), json!([99]), json!([1, 2, 3, 1])] {
        assert_rejected(
            &spiral,
            &[("/proof/enclosure/simplices/0", bad)],
            "enclosure: a simplex needs",
        );
    }
    assert_rejected(
        &spiral,
        &[("/proof/enclosure/vertices", json!([]))],
        "enclosure: at least one vertex",
    );
    assert_rejected(
        &frozen("splitting"),
        &[("/proof/enclosure/vertices", json!(["(1)", "(2)"]))],
        "enclosure: a simplex is missing",
    );
    assert_rejected(&spiral, &[("/proof/levels", json!([1]))], "frame: `levels`");
    assert_rejected(&spiral, &[("/proof/levels/0", json!(0))], "frame: `levels`");
    assert_rejected(&spiral, &[("/proof/precision", json!(63))], "frame: precision");
}

#[test]
fn work_is_bounded_by_what_is_declared() {
    let gasket = frozen("splitting");
    assert_rejected(
        &gasket,
        &[("/proof/cover", json!(["refine 100000", "close"]))],
        "check: work: the proof is past",
    );
    assert_rejected(&gasket, &[("/work", json!(10))], "check: work: the proof is past");
    let greedy = changed(&gasket, &[("/work", json!(limits::WORK + 1))]);
    assert_eq!(check_value(&greedy).unwrap_err().kind(), ErrorKind::Limit);
    verify_within(Certificate::from_json(&greedy.to_string()).unwrap(), limits::WORK + 1).unwrap();
}

#[test]
fn refining_on_demand_needs_format_2_and_enough_cylinders() {
    let sample = frozen("2/demand-tangent");
    assert_rejected(&sample, &[("/format", json!(1))], "check: needs format 2");
    let idle = |step: &Value| match step.as_str().unwrap().rsplit_once(' ') {
        Some((start, _)) if start.starts_with("demand") => json!(format!("{start} 0")),
        _ => step.clone(),
    };
    let cover: Value = sample["proof"]["cover"].as_array().unwrap().iter().map(idle).collect();
    assert_rejected(&sample, &[("/proof/cover", cover)], "sweep: cover");
    let endless = json!([format!("demand 100000 {}", u64::MAX), "close"]);
    let error = check_value(&changed(&sample, &[("/proof/cover", endless)])).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}

#[test]
fn claims_get_the_right_verdict() {
    let proved = check_value(&bounds("gasket:r=1/4", 45, true)).unwrap();
    let judge = |claim: &str| proved.judge(claim).unwrap();
    assert_eq!(judge("(2*(1-r)/r)^s"), Verdict::Consistent { digits: 45 });
    let refuted =
        |side, difference: &str| Verdict::Refuted { side, difference: difference.into(), at: None };
    assert_eq!(judge("6^s+1e-39"), refuted(Side::TooLarge, "9.99e-40"));
    assert_eq!(judge("6^s-1e-39"), refuted(Side::TooSmall, "9.99e-40"));
    assert_eq!(judge("(1e90*pi+4)-1e90*pi"), refuted(Side::TooSmall, "0.136"));
    assert!(matches!(judge(proved.upper()), Verdict::Consistent { .. }));
    // Too few bits leave the first undefined, and the second too wide to refute.
    assert_eq!(judge("(1e-300+pi-pi)/(1e-300+pi-pi)"), refuted(Side::TooSmall, "3.13"));
    assert!(matches!(judge("(6^s+1e-39+1e40*pi)-1e40*pi"), Verdict::Refuted { .. }));
    assert!(proved.judge("log(r-1/4)").unwrap_err().to_string().contains("undefined"));

    let gasket = frozen("splitting");
    let saved = |expression: &str, verdict: &str| {
        [("/claim", json!({ "expression": expression, "verdict": verdict }))]
    };
    check_value(&changed(&gasket, &saved("3.62919", "consistent"))).unwrap();
    let cube = frozen("exact-cube");
    let modest = check_value(&changed(&cube, &saved("18^s", "consistent"))).unwrap();
    assert_eq!(modest.saved_verdict(), Some(&Verdict::Proved));
    assert_rejected(&cube, &saved("18^s", "refuted"), "claims: claim: the saved verdict");
    assert_rejected(&gasket, &saved("3.62919", "refuted"), "claims: claim: the saved verdict");
    assert_rejected(&gasket, &saved("3.62919", "proved"), "claims: claim: the saved verdict");
    assert_rejected(&gasket, &saved("3.7", "consistent"), "claims: claim: the saved verdict");
    assert_rejected(&gasket, &saved("3.7", "true"), "claims: claim: the saved verdict");
    assert_rejected(&gasket, &saved("1/(r-r)", "consistent"), "input: undefined");
}

#[test]
fn malformed_files_are_refused_by_name() {
    let text = frozen("splitting").to_string();
    let cases = [
        ("\"format\":1", "\"format\":5", "unknown format version `5`"),
        ("\"format\":1", "\"format\":1,\"format\":1", "duplicate field `format`"),
        ("\"lower\":", "\"lower\":\"9\",\"lower\":", "duplicate field `lower`"),
        ("\"r\":", "\"r\":\"0.1\",\"r\":", "duplicate parameter `r`"),
        ("\"gap\":", "\"hint\":1,\"gap\":", "unknown field `hint`"),
        ("\"ratio\":", "\"skew\":1,\"ratio\":", "unknown field `skew`"),
        ("\"centres\"", "\"centers\"", "`centers` is not a step"),
        ("\"(1)\"", "\"(0)\"", "is not a word"),
        ("\"(1)\"", "\"1()\"", "is not an address"),
        // With `E`, bounds far apart could be made to look as if they shared their digits.
        ("3.6291549", "3.6294782E-9", "not a decimal number of the form"),
        ("3.6291549", ".5", "not a decimal number of the form"),
        ("3.6291549", "3.", "not a decimal number of the form"),
        ("3.6291549", "3.e0", "not a decimal number of the form"),
    ];
    for (from, to, cause) in cases {
        let error = Certificate::from_json(&text.replacen(from, to, 1)).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_list_cannot_stand_for_an_object() {
    let certificate = frozen("induction");
    for place in [
        "/system",
        "/proof/gap",
        "/proof/window",
        "/proof/ball",
        "/proof/contacts/0/witness/fixed_point",
    ] {
        let values = certificate.pointer(place).unwrap().as_object().unwrap().values();
        let listed = changed(&certificate, &[(place, values.cloned().collect())]);
        assert!(check_value(&listed).unwrap_err().to_string().contains("invalid type: sequence"));
    }
}

#[test]
fn a_range_is_about_a_system_only_if_the_maps_agree_throughout() {
    let proved = check_value(&frozen("range")).unwrap();
    let is_about = |ratio: &str| {
        let mut description = proved.system().description.clone();
        description.maps[0].ratio = ratio.parse().unwrap();
        proved.is_about(&System::new(description, Some("r")).unwrap()).unwrap()
    };
    assert!(is_about("(r^2+r)/(r+1)") && !is_about("r+(r-0.31)*(r-1/3)/100"));
}

#[test]
fn the_dimension_is_stated_outward() {
    // log 3 / log 4 = 0.792481250360578090726869471973908…
    let proved = check_value(&bounds("gasket:r=1/4", 5, true)).unwrap();
    assert_eq!(proved.dimension(), ("0.7924812503605", "0.7924812503606"));
}
