use super::*;

#[test]
fn the_closed_form_is_found_and_checked_again() {
    let desk = Desk::new();
    for (system, text, latex) in [
        ("gasket:r=1/4", "6^s", "6^{s}"),
        ("cantor:r=1/3", "4^s", "4^{s}"),
        ("cube:n=3,r=1/10", "18^s", "18^{s}"),
        ("corners:r=1/3", "4^s", "4^{s}"),
        ("cube:n=3,r=1/4", "6^s", "6^{s}"),
    ] {
        let made = desk.json(&format!("prove {system} --claim {F} -o out.json"), 0);
        assert!(made["exact"]["text"] == text && made["exact"]["latex"] == latex, "{made}");
        let checked = &desk.json("verify out.json", 0)[0];
        assert!(checked["exact"] == made["exact"] && checked["claim"]["verdict"] == "proved");
    }
    // What is printed can be given back as a claim.
    for system in ["polygon:n=6,r=1/10", "line-golden.toml", "triangle-unequal.toml"] {
        let made = desk.json(&format!("prove {system} -o out.json"), 0);
        let line = format!("verify out.json --claim {}", made["exact"]["text"].as_str().unwrap());
        assert_eq!(desk.json(&line, 0)[0]["claim"]["verdict"], "proved");
    }
}

#[test]
fn false_claims_are_refuted() {
    let desk = Desk::new();
    for line in [
        format!("polygon:n=5,r=1/10 --claim {F}"),
        format!("gasket:r=1/4 --claim {F}+1e-200"),
        "gasket:r=1/3 --claim 4-1e-200".into(),
        format!("polygon:n=5 --for r=1/10..1/8 --claim {F}"),
    ] {
        assert_eq!(desk.json(&format!("prove {line}"), 1)["claim"]["verdict"], "refuted");
    }
}

#[test]
fn where_the_method_does_not_apply_it_says_why_and_gives_bounds() {
    let desk = Desk::new();
    let wide = desk.json(&format!("prove gasket:r=0.34 --claim {F} -o out.json"), 3);
    assert!(wide["claim"]["verdict"] == "consistent" && wide.get("exact").is_none());
    assert!(wide["reason"].as_str().unwrap().contains("s is above 1"));
    assert_encloses(&desk.json("verify out.json", 0)[0], &formula(3, "34/100"), &number("1e-30"));
    for system in ["corners:r=0.354", "cube:n=3,r=0.26"] {
        let past = desk.json(&format!("prove {system} --digits 5 --claim {F}"), 3);
        assert!(
            past.get("exact").is_none() && past["reason"].as_str().unwrap().contains("no face")
        );
    }
    let spiral = desk.json("prove spiral.toml", 3);
    assert!(spiral["reason"].as_str().unwrap().contains("not algebraic"));
    assert_digits(&spiral, 10);
}

#[test]
fn a_range_is_proved_only_as_far_as_the_formula_holds() {
    let desk = Desk::new();
    let whole = desk.json(&format!("prove gasket --for r=0.2..0.25 --claim {F}"), 0);
    assert!(whole["claim"]["verdict"] == "proved" && whole["range"]["from"] == "1/5");
    let part = desk.json(&format!("prove gasket --for r=0.32..0.34 --claim {F} -o out.json"), 3);
    assert!(part["reason"].as_str().unwrap().contains("only r = 8/25..1/3 is proved"));
    assert_eq!(part["system"]["name"], "gasket:r=8/25..1/3");
    let out = desk.run("verify out.json", 0).out;
    assert!(
        out.contains("verdict    proved: it is exactly P for every r from 8/25 to 1/3"),
        "{out}"
    );
    let checked = &desk.json("verify out.json --claim 4", 1)[0];
    assert!(checked["range"]["to"] == "1/3" && checked["claim"]["at"] == "8/25");
    assert!(checked["system"]["parameters"].get("r").is_none());
    desk.run("verify out.json --system gasket:r=0.33", 0);
    desk.run("verify out.json --system gasket:r=0.335", 1);
    let none = desk.json(&format!("prove gasket --for r=0.335..0.34 --claim {F}"), 3);
    assert!(none["claim"]["verdict"] == "consistent" && none.get("range").is_none());
    desk.refuses(&format!("prove gasket --for r=0.3..0.2 --claim {F}"), "past its end");
}

#[test]
fn faces_prove_a_range_up_to_their_threshold() {
    let desk = Desk::new();
    let part = desk.json(&format!("prove cube:n=3 --for r=0.12..0.26 --claim {F}"), 3);
    assert!(part["range"]["from"] == "3/25" && part["range"]["to"] == "1/4", "{part}");
    desk.run(&format!("prove corners-threshold.toml --for t=0.999..1 --claim {F}"), 0);
    let digits = desk.json("certify corners:r=0.26 --digits 100", 0);
    assert_encloses(&digits, &formula(4, "26/100"), &number("0"));
}

#[test]
fn running_out_of_time_is_given_as_the_cause() {
    let desk = Desk::new();
    for system in ["gasket:r=1/4", "gasket --for r=0.2..0.3"] {
        let made = desk.json(&format!("prove {system} --claim {F} --time-limit 0"), 3);
        let reason = made["reason"].as_str().unwrap();
        assert!(reason.contains("time limit") && !reason.contains("contact"), "{reason}");
    }
}

#[test]
fn all_three_measures_get_a_closed_form_below_dimension_one() {
    let desk = Desk::new();
    desk.write(
        "touching.toml",
        ["0", "'1/5'", "'4/5'"]
            .map(|x| format!("[[map]]\nratio = '1/5'\nshift = [{x}]\n"))
            .concat(),
    );
    for (line, text, claim) in [
        ("cantor:r=1/3 --measure C", "(4/3)^s", "4^s/2"),
        ("cantor:r=1/3 --measure H", "1", "1"),
        ("corners:r=1/5 --measure H", "sqrt(2)^s", "2^(s/2)"),
        ("line-fifths.toml --measure H", "(17/50)^s*9/5", "(17/10)^s*3/5"),
        ("touching.toml", "6^s", "6^s"),
        ("touching.toml --measure H", "(12/25)^s*9/8", "(12/5)^s*3/8"),
    ] {
        let made = desk.json(&format!("prove {line} --claim {claim} -o out.json"), 0);
        assert!(made["exact"]["text"] == text && made["claim"]["verdict"] == "proved", "{made}");
        let checked = &desk.json("verify out.json --require proved", 0)[0];
        assert_eq!(checked["exact"], made["exact"]);
        desk.run(&format!("verify out.json --claim {claim}+1e-200"), 1);
        desk.run("plot out.json -o out.svg", 0);
    }
    let out = desk.run("prove cantor:r=1/3 --measure C --claim 4^s/2", 0).out;
    assert!(out.contains("C^s(E) = (4/3)^s") && out.contains("it is exactly C"), "{out}");
}

#[test]
fn a_range_for_c_or_h_ends_where_its_formula_does() {
    let desk = Desk::new();
    let whole = desk.json("prove cantor --measure H --for r=1/100..0.4 --claim 1", 0);
    assert!(whole["quantity"] == "hausdorff" && whole["claim"]["verdict"] == "proved");
    let part = desk.json("prove cantor --measure C --for r=0.3..0.4 --claim (2*(1-r))^s", 3);
    let end: rug::Rational = part["range"]["to"].as_str().unwrap().parse().unwrap();
    assert!((0.35..0.355).contains(&end.to_f64()), "{part}");
}

#[test]
fn the_margin_rule_says_why_it_does_not_apply() {
    let desk = Desk::new();
    for (line, cause) in [
        ("corners:r=0.26 --measure H", "dimension"),
        ("twisted-tetrahedron.toml --measure C", "finitely many corners"),
    ] {
        let made = desk.json(&format!("prove {line} --digits 2"), 3);
        assert!(made["reason"].as_str().unwrap().contains(cause), "{made}");
    }
}

#[test]
fn many_digits_come_from_the_exact_value_unless_that_is_forbidden() {
    let desk = Desk::new();
    let made = desk.json("certify cantor:r=1/3 --measure C --digits 300", 0);
    assert!(made["exact"]["text"] == "(4/3)^s" && made["ball"]["radius"].is_string(), "{made}");
    assert_digits(&made, 300);
    let split = desk.json("certify cantor:r=1/3 --measure H --digits 20 --no-contact", 0);
    assert!(split.get("exact").is_none());
}
