//! Each rule for contacts, exact values and ranges, shown to be able to fail.

use super::balls::{contact, tangent};
use super::*;
use crate::system::Word;
use serde_json::json;

/// Tries a contact on the cell E_word × [from, to] of a certificate's system.
pub fn contact_bound(
    certificate: &Value,
    word: &str,
    radii: (f64, f64),
    rule: Value,
) -> Result<f64> {
    containment::with_setting(certificate, |setting| {
        let [start, end] =
            [radii.0, radii.1].map(|d| crate::sketch::big(d * d).with_precision(128));
        let radii = tangent::Radii::new(
            setting,
            start.clone(),
            crate::arithmetic::Field::sub(&end, &start),
        )?;
        let word: Word = word.parse()?;
        contact::bound(setting, &word, &radii, &serde_json::from_value(rule).unwrap())
            .map(|value| value.approximate())
    })
}

#[track_caller]
pub fn fails(result: Result<f64>, reason: &str) {
    assert!(result.as_ref().is_err_and(|e| e.to_string().contains(reason)), "{reason}: {result:?}");
}

#[test]
fn contacts_by_translation_need_each_hypothesis() {
    // The gasket with r = 1/4 has a gap of 1/2, of which this proof uses 0.49.
    let gasket = bounds("gasket:r=1/4", 3, true);
    let rule = |inside: Value, other: &str| json!({ "inside": inside, "witness": { "translation": other }, "level": 200 });
    let try_it =
        |word, radii, inside, other| contact_bound(&gasket, word, radii, rule(inside, other));
    assert!((try_it("1", (0.26, 1.23), json!(["1"]), "2").unwrap() - 4.136854781603).abs() < 1e-9);
    assert!(
        (try_it("1", (0.26, 1.23), json!(["1.1", "1.3"]), "2").unwrap() - 1.5 * 4.136854781603)
            .abs()
            < 1e-9
    );
    fails(try_it("1", (0.24, 1.23), json!(["1"]), "2"), "inside every ball");
    fails(try_it("1", (0.26, 1.25), json!(["1"]), "2"), "pass the contact");
    fails(try_it("1", (0.26, 0.8), json!(["1", "1.2"]), "2"), "overlap");
    fails(try_it("1", (0.26, 0.8), json!(["1", "1"]), "2"), "overlap");
    fails(try_it("1", (0.26, 0.8), json!([]), "2"), "no cylinder");
    fails(try_it("1.1", (0.26, 0.3), json!(["1"]), "1.2"), "not outside");
    fails(try_it("1.1", (0.26, 0.3), json!(["1.1"]), "1"), "not outside");
    fails(try_it("1", (0.26, 0.3), json!(["2"]), "1"), "inside every ball");
    // Within a piece, the clearance is smaller by the ratio: d* = 3/16, and 0.49/4 more is allowed.
    try_it("1.1", (0.07, 0.30), json!(["1.1"]), "1.2").unwrap();
    fails(try_it("1.1", (0.07, 0.32), json!(["1.1"]), "1.2"), "pass the contact");
    // A cylinder of another size is no translate. The farthest centre is 3/4 from 2.1, at least.
    assert!(try_it("1", (0.26, 0.8), json!(["1"]), "2.1").unwrap() > 4.1368);
    fails(
        contact_bound(&frozen("splitting"), "1", (0.43, 0.6), rule(json!(["1"]), "2")),
        "dimension",
    );
}

#[test]
fn contacts_by_induction_need_each_hypothesis() {
    let rule = |period: &str, points: Value| json!({ "inside": ["1"], "witness": { "fixed_point": { "period": period, "points": points } }, "level": 200 });
    let pentagon = frozen("induction");
    let try_it = |period, points| contact_bound(&pentagon, "1", (0.7, 0.9), rule(period, points));
    assert!((try_it("1", json!(["2(5)", "5(2)"])).unwrap() - 7.389221582861).abs() < 1e-9);
    assert!((try_it("1.1", json!(["2(5)", "5(2)"])).unwrap() - 7.389221582861).abs() < 1e-9);
    // The farther of two points sets the radius, in either order.
    assert!(
        try_it("1", json!(["2(5)", "(5)"])).unwrap() > 8.0
            && try_it("1", json!(["(2)", "5(2)"])).unwrap() > 8.0
    );
    fails(try_it("1", json!(["2(5)"])), "cover the centres");
    fails(try_it("1", json!(["5(2)"])), "cover the centres");
    // The ball about 5(2) through the farthest corner covers everything, and gives a weaker bound.
    assert!((try_it("2", json!(["5(2)"])).unwrap() - 7.540459789115).abs() < 1e-9);
    fails(try_it("2", json!(["2(5)"])), "cover the centres");
    assert!((try_it("1.2", json!(["2(5)", "5(2)"])).unwrap() - 7.400426005687).abs() < 1e-9);
    fails(try_it("1.2", json!(["5(2)"])), "cover the centres");
    fails(try_it("", json!(["2(5)"])), "must not be empty");
    fails(try_it("1", json!([])), "must not be empty");
    fails(try_it("1", json!(["2(5)", "5(2)", "1(3)"])), "not outside");
    // Here the centres are E_1 = f_1(E) with f_1 a reflection, whose far end is f_1(p_2) = 0.
    let line = frozen("exact-reflected");
    let try_it = |period| contact_bound(&line, "1", (0.3, 0.7), rule(period, json!(["2.1(2)"])));
    assert!((try_it("2").unwrap() - 2.555535757323).abs() < 1e-9);
    fails(try_it("1"), "homothety");
    fails(try_it("1.1"), "cover the centres");
}

/// The ball about (3, h) through the origin holds the corner (0, 1/4) of the centres if h ≥ 1/8.
#[test]
fn induction_sees_a_corner_that_is_barely_outside() {
    let covers = |height: &str| {
        let map = |point| format!("[[map]]\nratio = 0.25\nfixed_point = [{point}]\n");
        let system =
            System::from_toml(&["0, 0", "0, 1", &format!("3, {height}")].map(map).concat());
        let made = certify(&system.unwrap(), &Options::default().digits(1)).unwrap();
        let witness = json!({ "fixed_point": { "period": "1", "points": ["(3)"] } });
        let rule = json!({ "inside": ["1"], "witness": witness, "level": 300 });
        contact_bound(&to_value(made.proved()), "1", (0.9, 1.0), rule)
    };
    covers("0.125001").unwrap();
    assert!(covers("0.124999").unwrap_err().to_string().contains("cover the centres"));
}

#[test]
fn the_attained_ball_is_checked() {
    let cube = frozen("exact-cube");
    let touches = cube["proof"]["exact"]["touches"].as_array().unwrap();
    let with = |key: &'static str, value: Value| {
        [(key, value), ("/upper", json!("1000")), ("/lower", json!("1"))]
    };
    assert_rejected(&cube, &with("/proof/exact/touches", json!([])), "attained: touches nothing");
    assert_rejected(
        &cube,
        &with("/proof/exact/touches", json!(touches[..2])),
        "attained: is not shown to miss the ball",
    );
    assert_rejected(
        &cube,
        &with("/proof/exact/inside", json!(["1.1"])),
        "attained: is not shown to miss the ball",
    );
    assert_rejected(&cube, &with("/proof/exact/inside", json!(["1", "1.1"])), "cylinder: overlap");
    // More mass gives a smaller value, which is attained, but which the cover does not stay under.
    assert_rejected(
        &cube,
        &with("/proof/exact/inside", json!(["1", "8.8.8.8.8.8"])),
        "sweep: upper bound",
    );
    assert_rejected(
        &cube,
        &with("/proof/exact/touches/0/point", json!("(1)")),
        "attained: not positive",
    );
    assert_rejected(
        &cube,
        &with("/proof/exact/touches/0/point", json!("2.1.1.1.1.1.1.1.1.1(2)")),
        "attained: not shown to lie beyond",
    );
    assert_rejected(
        &cube,
        &with("/proof/exact/touches/1/point", json!("1(3)")),
        "attained: outside the open ball",
    );
    assert_rejected(
        &cube,
        &with("/proof/exact/touches/1/cylinder", json!("")),
        "attained: not shown to lie beyond",
    );
    assert_rejected(
        &cube,
        &with("/proof/exact/level", json!(0)),
        "attained: not shown to lie beyond",
    );
    assert_rejected(
        &cube,
        &[("/proof/window", json!({ "from": "0.08", "to": "0.89" }))],
        "attained: too large",
    );
    assert_rejected(
        &cube,
        &[("/upper", json!("13.602665868024377"))],
        "proof: not above the exact value",
    );
    assert_rejected(
        &cube,
        &[("/lower", json!("13.602665868024378"))],
        "proof: the ball proves only",
    );
    // The reflection brings the half-space back to itself only with its normal reversed.
    let line = frozen("exact-reflected");
    let touch = json!([{ "cylinder": "2", "point": "2(1)" }]);
    assert_rejected(
        &line,
        &with("/proof/exact/touches", touch),
        "attained: not shown to lie beyond",
    );
}

#[test]
fn a_contact_must_tie_exactly_with_the_value() {
    // One side is longer by less than the working precision can see, so only the ties can tell.
    let cantor = exact("line-quarter-third");
    let witness = |points: Value| json!({ "fixed_point": { "period": "1", "points": points } });
    let farther = format!("2.{}(2)", ["1"; 60].join("."));
    let low = ("/proof/precision", json!(110));
    let wide = [low, ("/lower", json!("2")), ("/upper", json!("3"))];
    let with =
        |points: Value| [&wide[..], &[("/proof/contacts/0/witness", witness(points))]].concat();
    check_value(&changed(&cantor, &with(json!(["2(1)"])))).unwrap();
    assert_rejected(&cantor, &with(json!([farther])), "contact: not shown to be at most");
    assert_rejected(
        &cantor,
        &with(json!(["2(1)", farther])),
        "induction: not shown to be the farthest",
    );
    let gasket = exact("gasket:r=1/4");
    assert_rejected(
        &gasket,
        &[("/proof/contacts/0/witness", json!({ "translation": "2.1" }))],
        "translation: translate",
    );
    assert_rejected(
        &gasket,
        &[("/proof/contacts/0/inside", json!(["1.1", "1.2"]))],
        "contact: not shown to be at most",
    );
}

#[test]
fn only_equal_formulas_are_proved() {
    let cases: [(&str, &[&str], &[&str]); 6] = [
        (
            "gasket:r=1/4",
            &[
                "6^s",
                "2^s*3^s",
                "3*(3/2)^s",
                "1/6^-s",
                "36^(s/2)",
                "6^(s+1)/6",
                "6^(1+s)/6",
                "(sqrt(72)/sqrt(2))^s",
                "6^(2*s-s)",
                "(6^s)^2/6^s",
                "2*6^s-6^s",
                "6^s/2+6^s/2",
                "24^s/3",
                "6^(1-(1-s))",
                "6^((s+1)*2-2)/6^s",
                "6^((2*s+2)/2)/6",
            ],
            &[
                "6^s+1e-200",
                "(6+1e-200)^s",
                "6^(s+1e-200)",
                "6^s*(1+1e-200)",
                "6^s+(1e-200)^s",
                "6^s+1e-4000",
                "6^(s+s*s*1e-200)",
                "6^(s/(1+1e-200*s))",
            ],
        ),
        ("gasket:r=1/3", &["4", "4^s", "2*2^s"], &["4+1e-200", "4-1e-2000"]),
        ("cantor:r=1/4", &["sqrt(6)"], &["sqrt(6+1e-200)"]),
        ("line-golden", &["(3+sqrt(5))/2", "1+2^s"], &["(3+sqrt(5+1e-200))/2"]),
        ("line-quarter-third", &["(16/3)^s", "4^s*(4/3)^s"], &["(16/3-1e-200)^s"]),
        (
            "polygon:n=5,r=1/10",
            &["(2*sqrt((1-r)^2+r^2-2*r*(1-r)*cos(2*pi/5))/r)^s", "(346-18*sqrt(5))^(s/2)"],
            &["(2*(1-r)/r)^s"],
        ),
    ];
    for (system, equal, different) in cases {
        let certificate = exact(system);
        let proved = check_value(&certificate).unwrap();
        for claim in equal {
            assert_eq!(proved.judge(claim).unwrap(), Verdict::Proved, "{claim}");
        }
        for claim in different {
            assert!(matches!(proved.judge(claim).unwrap(), Verdict::Refuted { .. }), "{claim}");
            assert_rejected(
                &certificate,
                &[("/claim", json!({ "expression": claim, "verdict": "proved" }))],
                "claims: claim",
            );
        }
        // These differ by less than any interval that is tried, and still are not proved.
        for hidden in [
            "{}+1e-9000",
            "({})*(1+1e-9000)",
            "{}+(1e-9000)^(s+1)",
            "({})*2^(1e-9000*s)",
            "({})*2^(s*s*1e-9000)",
        ] {
            let claim = hidden.replace("{}", equal[0]);
            assert!(
                matches!(proved.judge(&claim).unwrap(), Verdict::Consistent { digits: 4000.. }),
                "{claim}"
            );
        }
    }
}

#[test]
fn powers_written_with_logarithms_are_proved_in_format_2() {
    let cases: [(Value, &[&str], &[&str]); 5] = [
        (
            exact("cantor:r=1/3"),
            &[
                "4^(log(2)/log(3))",
                "exp(s*log(4))",
                "2^(log(4)/log(3))",
                "4^(-log(2)/log(r))",
                "4^(log(8)/log(27))",
                "2^(log(2)/log(sqrt(3)))",
                "exp(log(2)*log(4)/log(3))",
                "4^(1+log(2)/log(3))/4",
                "exp(s*(log(12)-log(3)))",
                "(2^(log(2)/log(3)))^2",
                "2*(4/3)^(log(2)/log(3))",
            ],
            &[
                "4^(log(3)/log(2))",
                "4^(log(2)/log(1/3))",
                "4^(log(2)*log(3))",
                "4^(log(2)/log(9))",
                "4^(log(2+1e-200)/log(3))",
                "4^(log(2)/log(3+1e-200))",
                "(4+1e-200)^(log(2)/log(3))",
                "4^(log(2)/(log(3)+1e-200))",
                "4^(log(2)/log(3)+1e-18)",
                "4^(s*log(2)/log(3))",
                "exp(s*log(4)+1e-18)",
                "exp(s*s*log(4))",
                "exp(log(4)/s)",
                "exp(s/log(4))",
                "exp(s*log(4)*log(2))",
                "exp(s*log(4)/log(2))",
                "exp(s*(log(12)+log(3)))",
            ],
        ),
        (
            exact("gasket:r=1/4"),
            &["6^(log(3)/(2*log(2)))"],
            &["6^(log(3)/log(2))", "6^(log(2)/log(4))"],
        ),
        // With two ratios, log N / log(1/r) is not the dimension.
        (exact("line-quarter-third"), &["exp(s*log(16/3))"], &["(16/3)^(log(2)/log(4))"]),
        (
            exact("line-golden"),
            &["1+2^(log((1+sqrt(5))/2)/log(2))"],
            &["1+2^(log(2)/log(2))", "1+2^(log((1+sqrt(5))/2)/log(4))"],
        ),
        (
            frozen("range"),
            &["(2*(1-r)/r)^(log(3)/log(1/r))"],
            &["(2*(1-r)/r)^(log(3)/log(100/31))"],
        ),
    ];
    let saved = |claim: &str, format: u32| {
        let claim = json!({ "expression": claim, "verdict": "proved" });
        [("/claim", claim), ("/format", json!(format)), ("/work", json!(1 << 26))]
    };
    for (certificate, equal, different) in cases {
        let proved = check_value(&certificate).unwrap();
        for claim in equal {
            let written =
                to_value(&proved.clone().with_claim(None, &claim.parse().unwrap()).unwrap());
            assert!(written["format"] == 2 && written["claim"]["verdict"] == "proved", "{claim}");
            check_value(&written).unwrap();
        }
        assert_rejected(&certificate, &saved(equal[0], 1), "claims: the claim is consistent");
        for claim in different {
            assert_rejected(&certificate, &saved(claim, 2), "claims: the claim is refuted");
        }
    }
    // These differ by less than any interval that is tried, or are not defined.
    let cantor = frozen("2/logarithms");
    for claim in [
        "4^(log(2+1e-9000)/log(3))",
        "4^(log(2)/log(3+1e-9000))",
        "4^(log(2)/log(3)+1e-9000)",
        "4^(log(2)/(log(3)+1e-9000))",
        "exp(s*log(4)+1e-9000)",
        "exp(s*log(4+1e-9000))",
    ] {
        assert_rejected(&cantor, &saved(claim, 2), "claims: the claim is consistent");
    }
    for claim in ["exp(2*s*log(-2))", "exp(s*log(4)+0*log(-1))", "4^(log(-2)/log(-3))"] {
        assert_rejected(&cantor, &saved(claim, 2), "input: undefined");
    }
    // A claim that does not need the rule leaves the file in format 1.
    let plain = check_value(&cantor).unwrap().with_claim(None, &"4^s".parse().unwrap()).unwrap();
    assert_eq!(plain.certificate().0.format, 1);
}

/// The ratios 1/4 and 1/8 are powers of 1/2, whose mass z has z² + z³ = 1, and is not 1/2.
#[test]
fn the_mass_of_a_common_root_of_the_ratios_is_exact() {
    let maps = "map = [{ ratio = 0.25, fixed_point = [0] }, { ratio = 0.125, fixed_point = [1] }]";
    let system = System::from_toml(maps).unwrap();
    let proved = search::exact::prove(&system, &Options::default()).unwrap();
    let value = crate::report::closed_form::of(&proved).unwrap();
    let judge = |term: &str| proved.judge(&format!("{value}+1e-200*({term})")).unwrap();
    assert_eq!(judge("(1/4)^s+(1/8)^s-1"), Verdict::Proved);
    assert!(matches!(judge("(1/2)^s-1/2"), Verdict::Refuted { side: Side::TooLarge, .. }));
}

/// The first ratio is the square of 1/4, whose mass z has z² + z = 1.
#[test]
fn a_quotient_of_logarithms_heeds_the_common_root() {
    let maps = "map = [{ ratio = 0.0625, fixed_point = [0] }, { ratio = 0.25, fixed_point = [1] }]";
    let system = System::from_toml(maps).unwrap();
    let proved = search::exact::prove(&system, &Options::default()).unwrap();
    let value = crate::report::closed_form::of(&proved).unwrap();
    let judge = |power: &str| {
        proved.judge(&format!("{value}+3^(log((sqrt(5)-1)/2)/log(1/4))-{power}")).unwrap()
    };
    assert_eq!(judge("3^s"), Verdict::Proved);
    assert!(matches!(judge("3^(4*s)"), Verdict::Refuted { side: Side::TooSmall, .. }));
}

#[test]
fn no_exact_proof_passes_dimension_one() {
    let wide = [("/lower", json!("1")), ("/upper", json!("9"))];
    for r in ["1/3+1e-10", "1/3+1e-100"] {
        assert_rejected(
            &exact("gasket:r=1/3"),
            &[&wide[..], &[("/system/parameters/r", json!(r))]].concat(),
            "contact: dimension is not shown",
        );
    }
    // This one ends at 1/3.
    let range = frozen("range");
    let last = format!("/range/cuts/{}", range["range"]["proofs"].as_array().unwrap().len());
    let past = format!("1{0}1/3{0}0", "0".repeat(40));
    assert_rejected(&range, &[(&last, json!(past))], "contact: dimension is not shown");
}

#[test]
fn ranges_are_checked() {
    let range = frozen("range");
    let (cuts, proofs) =
        (range["range"]["cuts"].as_array().unwrap(), range["range"]["proofs"].as_array().unwrap());
    assert_rejected(&range, &[("/range/cuts/0", json!("1/100"))], "ground: range 1/100..");
    assert_rejected(&range, &[("/range/cuts/0", cuts[1].clone())], "pieces: must increase");
    assert_rejected(&range, &[("/range/proofs", json!(proofs[1..]))], "pieces: a proof between");
    assert_rejected(
        &range,
        &[("/range/proofs", json!([])), ("/range/cuts", json!(["1/3"]))],
        "pieces: a proof between",
    );
    assert_rejected(
        &range,
        &[("/range/proofs/0", frozen("splitting")["proof"].clone())],
        "pieces: must be exact",
    );
    assert_rejected(&range, &[("/range/parameter", json!("t"))], "input: no parameter");
    assert_rejected(&range, &[("/proof", proofs[0].clone())], "pieces: exactly one of");
    assert_rejected(&range, &[("/upper", json!("4.001"))], "proof: not above the exact value");
    assert_rejected(&range, &[("/system/parameters/t", json!("1/(r-0.32)"))], "input: division");
    assert_rejected(
        &range,
        &[("/system/maps/0/ratio", json!("r+1")), ("/claim", Value::Null)],
        "input: system: the dimension cannot be enclosed",
    );
    // This agrees with the formula at every cut, and nowhere else.
    let bump: Vec<String> =
        cuts.iter().map(|cut| format!("(r-{})", cut.as_str().unwrap())).collect();
    let claim = format!("(2*(1-r)/r)^s+{}", bump.join("*"));
    assert_rejected(
        &range,
        &[("/claim/expression", json!(claim))],
        "claims: the claim is consistent",
    );
    let proved = check_value(&range).unwrap();
    assert_eq!(proved.judge(&claim).unwrap(), Verdict::Consistent { digits: 0 });
    let refuted = proved.judge("4").unwrap();
    assert!(
        matches!(refuted, Verdict::Refuted { side: Side::TooSmall, at: Some(at), .. } if at == "31/100")
    );
    assert!(proved.exact().is_none());
}
