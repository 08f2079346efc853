//! Theorems for every value of a range, and inequalities.

use super::*;
use serde_json::json;

fn formulas(theorem: &Value) -> Vec<&str> {
    let parts = theorem["parts"].as_array().unwrap().iter();
    parts.map(|part| part["exact"]["text"].as_str().unwrap()).collect()
}

#[test]
fn the_formula_of_the_paper_is_found_and_proved_down_to_zero() {
    let desk = Desk::new();
    let out = desk.run("prove gasket --for r=0..1/3 -o g.json", 0).out;
    assert!(out.contains(&format!("theorem    for every r with 0 < r ≤ 1/3, P^s(E) = {F}\n")));
    let theorem = &desk.json("verify g.json", 0)[0];
    assert_eq!((formulas(theorem), &theorem["parts"][0]["open"]), (vec![F], &json!(["from"])));
    desk.run(&format!("verify g.json --claim {F} --require proved --for r=0..1/3"), 0);
    let strict = &desk.json(&format!("verify g.json --claim P<{F}"), 1)[0]["claim"];
    assert!(strict["verdict"] == "refuted" && strict.get("side").is_none(), "{strict}");
    desk.run("verify g.json --for r=1/1000000..0.3", 0);
    assert!(desk.run("verify g.json --for r=0..0.34", 1).out.contains("1/3 < r ≤ 0.34"));
    desk.run("verify g.json --for t=0..1/3", 1);
}

#[test]
fn a_certificate_for_one_value_or_an_older_range_covers_only_that() {
    let desk = Desk::new();
    desk.run("prove gasket:r=1/4 -o point.json", 0);
    desk.run("verify point.json --for r=1/5..1/4", 1);
    desk.run(&format!("prove cantor --for r=1/5..1/4 --claim {F} -o range.json"), 0);
    desk.run("verify range.json --for r=0.21..1/4", 0);
    desk.run("verify range.json --for r=0.19..1/4", 1);
}

#[test]
fn one_value_also_gives_the_formula_in_the_parameters() {
    let out = Desk::new().run("prove gasket:r=1/39", 0).out;
    assert!(out.contains("P^s(E) = 76^s") && out.contains(&format!("{F}, which is proved only")));
}

#[test]
fn a_run_on_a_certificate_goes_on_with_what_it_lacks() {
    let desk = Desk::new();
    desk.run("prove cantor --for r=1/5..1/4 -o c.json", 0);
    desk.run("prove c.json --for r=0..0.3 -o c.json", 0);
    desk.run(&format!("verify c.json --for r=0..0.3 --claim {F} --require proved"), 0);
}

#[test]
fn the_gaps_are_named_and_the_parts_are_kept() {
    let desk = Desk::new();
    let theorem = desk.json("prove gasket --for r=0.3..0.34 -o g.json", 3);
    assert_eq!((&theorem["gaps"][0]["from"], formulas(&theorem)), (&json!("1/3"), vec![F]));
    desk.run("verify g.json --for r=0.3..1/3", 0);
}

#[test]
fn two_parameters_take_a_box_and_a_maximum() {
    let desk = Desk::new();
    let claim = "--claim max(2(1-b)/a,2(1-a)/b)^s";
    desk.run(
        &format!("prove two-maps.toml --for a=1/5..0.22 --for b=1/5..0.22 {claim} -o m.json"),
        0,
    );
    desk.run("verify m.json --for a=0.21..0.22 --for b=1/5..0.21", 0);
    desk.run("verify m.json --for a=0.21..0.23 --for b=1/5..0.21", 1);
    desk.run("verify m.json --claim (2(1-b)/a)^s", 1);
}

#[test]
fn the_classical_values_at_dimension_one_are_proved() {
    let desk = Desk::new();
    for (set, value) in [("gasket:r=1/3", "1"), ("corners:r=1/4", "sqrt(2)")] {
        let theorem = desk.json(&format!("prove {set} --measure H --claim {value}"), 0);
        assert_eq!(theorem["claim"]["verdict"], "proved");
    }
}

#[test]
fn an_inequality_is_decided_and_saved() {
    let desk = Desk::new();
    let verdict = |line: &str, exit| desk.json(line, exit)["claim"]["verdict"].clone();
    assert_eq!(verdict("certify sierpinski --measure H --claim H~<=~0.82 -o h.json", 0), "proved");
    assert_eq!(desk.json("verify h.json", 0)[0]["claim"]["verdict"], "proved");
    assert_eq!(verdict("certify gasket:r=0.42 --claim ≥~3.63", 1), "refuted");
    assert_eq!(verdict("certify gasket:r=0.42 --digits 1 --claim >3.6292880", 3), "consistent");
    desk.refuses("certify sierpinski --claim H<1", "H");
    let out = desk.run("certify gasket:r=0.42 --digits 2 --claim [0,~4]", 0).out;
    assert!(out.contains("the bounds lie within this interval"), "{out}");
}

#[test]
fn the_formula_of_the_paper_is_too_small_past_one_third() {
    let desk = Desk::new();
    desk.run(&format!("prove gasket --for r=(1/3,~0.49] --claim P>{F} -o g.json"), 0);
    desk.run("verify g.json --for r=(1/3,0.49] --require proved", 0);
    desk.run("verify g.json --for r=1/3..0.49", 1);
    desk.run(&format!("verify g.json --claim {F}"), 1);
}

#[test]
fn a_band_has_the_digits_asked_for_and_is_drawn() {
    let desk = Desk::new();
    let theorem = desk.json("certify cantor --for r=0.3..0.305 --claim P>2 -o b.json", 0);
    assert_eq!(theorem["claim"]["verdict"], "proved");
    let theorem = desk.json("certify cantor --for r=0.3..0.305 -o b.json", 0);
    for part in theorem["parts"].as_array().unwrap() {
        assert_digits(part, 2);
        assert_encloses(part, &formula(2, part["to"].as_str().unwrap()), &number("0"));
    }
    desk.run("plot b.json -o b.svg", 0);
    assert!(desk.read("b.svg").contains("0.305"));
    let refuted = desk.json("certify cantor --for r=0.3..0.31 --claim P>3", 1);
    assert_eq!(refuted["claim"]["verdict"], "refuted");
}

#[test]
fn a_sweep_narrows_down_a_change_of_verdict() {
    let line = format!("sweep gasket --vary r=0.3,0.4 --digits 4 --claim {F} --narrow 2 -o d");
    let swept = Desk::new().json(&line, 1);
    let [a, b] = [0, 1].map(|k| swept["changes"][0]["between"][k].as_str().unwrap());
    assert!(number(b) - number(a) <= number("0.0100001") && number(a) > 0.34, "{a}, {b}");
}

#[test]
fn a_family_whose_hull_has_thin_triangles_gets_bounds_and_formulas() {
    let desk = Desk::new();
    desk.write("kite.toml", include_str!("../inputs/kite.toml"));
    let band = desk.json("certify kite.toml --for t=0.21..0.23 --digits 1", 0);
    assert!(band["parts"].as_array().unwrap().len() < 20);
    assert_eq!(formulas(&desk.json("prove kite.toml --for t=0.1999..0.2", 0)).len(), 1);

    let text = desk.run("prove kite.toml --for t=0.22..0.24 --claim P>7 -o k.json --latex", 0).out;
    assert!(text.contains(r"$\displaystyle \mathcal{P}^s(E) > 7.$") && text.contains("{thm:k}"));
    assert!(desk.run("verify k.json --system kite.toml", 1).err.contains("--set"));
    desk.run("verify k.json --system kite.toml --for t=0.22..0.24", 0);
    desk.write("other.toml", include_str!("../inputs/kite.toml").replace("t^2", "t/5"));
    desk.run("verify k.json --system other.toml --for t=0.22..0.24", 1);
    assert!(
        desk.run("prove kite.toml --for t=0.22..0.24 --claim P>20 --latex", 1)
            .err
            .contains("refuted")
    );
}

#[test]
fn a_system_must_be_that_of_the_certificate_on_the_whole_range() {
    let desk = Desk::new();
    desk.run("prove gasket --for r=1/5..1/3 -o g.json", 0);
    let rest = "[[map]]\nratio = 'r'\nfixed_point = [1, 0]\n[[map]]\nratio = 'r'\nfixed_point = ['1/2', 'sqrt(3)/2']";
    for (matrix, exit) in [
        ("['r', 0], [0, 'r']", 0),
        ("['r', '1/4-r'], ['r-1/4', 'r']", 1),
        ("['r', 0], [0, '1/4']", 1),
    ] {
        let first = format!("[[map]]\nmatrix = [{matrix}]\nfixed_point = [0, 0]");
        desk.write("x.toml", format!("[parameters]\nr = '1/4'\n{first}\n{rest}\n"));
        desk.run("verify g.json --system x.toml", exit);
        desk.run("verify g.json --system x.toml --for r=1/5..1/3", exit);
    }
}

#[test]
fn a_band_that_grows_is_not_kept_aside_as_sharper() {
    let desk = Desk::new();
    desk.run("certify cantor --for r=0.3..0.301 -o b.json", 0);
    assert!(desk.json("certify b.json --for r=0.29..0.31 -o b.json", 0).get("sharper").is_none());
}

#[test]
fn bad_ranges_are_refused() {
    let desk = Desk::new();
    desk.refuses("prove gasket --for r=1/3..1/4", "--for");
    desk.refuses("prove gasket --for t=0..1/4", "t");
    desk.refuses("prove gasket --for r=0..1/4 --for r=0..1/5", "--for");
    desk.refuses("certify gasket --for r=(1/4,1/3", "--for");
}
