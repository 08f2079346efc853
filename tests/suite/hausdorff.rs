//! The Hausdorff measure.

use super::touching::assert_meets;
use super::*;

/// Intervals from an unproved float search, and values that are known.
const INTERVALS: [(&str, u32, &str, &str); 14] = [
    ("gasket:r=1/2", 2, "0.815975", "0.816792"),
    ("koch", 3, "0.586676", "0.586695"),
    ("corners:r=1/3", 4, "1.500871", "1.500887"),
    ("cube:n=3,r=1/3", 1, "2.3176", "2.3910"),
    ("vicsek", 2, "1.40692", "1.40834"),
    ("polygon:n=5,r=(3-sqrt(5))/2", 1, "2.0700", "2.0767"),
    ("gasket:r=0.42", 4, "0.975890", "0.975989"),
    ("gasket:r=1/3", 4, "1", "1"),
    ("gasket:r=1/5", 30, "1", "1"),
    ("cantor:r=1/3", 50, "1", "1"),
    ("cantor:r=1/2", 2, "1", "1"),
    ("corners:r=1/4", 4, "1.414213562", "1.414213563"),
    ("digits:base=4,set=0~1~3", 30, "0.77515983", "0.77515984"),
    ("digits:base=5,set=0~1~4", 30, "0.68165686", "0.68165688"),
];

#[test]
fn reference_values_are_met() {
    let desk = Desk::new();
    for (system, digits, from, to) in INTERVALS {
        let result = desk.json(&format!("certify {system} --digits {digits} --measure H"), 0);
        assert_meets(&result, digits, from, to);
        assert_eq!(result["quantity"], "hausdorff");
        assert!(result["set"]["diameter"].is_string() && result["ball"].is_null());
    }
}

#[test]
fn closed_forms_agree_to_every_digit() {
    let desk = Desk::new();
    let map = |shift| format!("[[map]]\nratio = \"1/5\"\nshift = [\"{shift}\"]\n");
    desk.write("line.toml", ["0", "1/4", "4/5"].map(map).concat());
    for (system, claim) in [("line.toml", "(17/50)^s*9/5"), ("corners:r=1/5", "sqrt(2)^s")] {
        let line = format!(
            "certify {system} --measure hausdorff --digits 25 --no-contact --claim {claim}"
        );
        assert!(desk.json(&line, 0)["claim"]["digits"].as_u64() >= Some(25));
    }
}

/// With no normalising constant, H of a plane region is 4/π times its area.
#[test]
fn the_bounds_for_the_square_hold_four_over_pi() {
    let output = Desk::new().command("certify corners:r=1/2 --measure H --json").output().unwrap();
    let result: Value = Ran::expect(output, 0).out.parse().unwrap();
    assert_encloses(&result, &number("1.2732395447"), &number("1e-10"));
    assert!(field(&result, "upper") / field(&result, "lower") < 1.5, "{result}");
    assert!(result["next_digit"]["factor"].as_f64() > Some(1.0), "{result}");
}

#[test]
fn every_line_says_which_measure_it_is_about() {
    let desk = Desk::new();
    let mut texts = [
        ("certify cantor:r=1/3 --measure hausdorff --claim 1 -o h.json", 0),
        ("verify h.json --measure H", 0),
        ("verify h.json --claim 4^s/2", 1),
        ("sweep cantor --vary r=1/4,1/3 --measure H --claim 1 -o out", 0),
    ]
    .map(|(line, exit)| desk.run(line, exit).out)
    .to_vec();
    desk.run("plot h.json -o line.svg", 0);
    desk.run("plot gasket:r=1/2 --measure H --digits 1 -o plane.svg", 0);
    let pictures =
        ["line.svg", "plane.svg", "out/sweep.svg"].map(|x| pictures::words(&desk.read(x)));
    assert!(pictures[..2].iter().all(|text| text.contains("diameter") && !text.contains("ball")));
    texts.extend(pictures);
    texts.extend(["csv", "md", "tex"].map(|ending| desk.read(&format!("out/table.{ending}"))));
    for text in texts {
        let words: Vec<_> = text.split(|c: char| !c.is_alphanumeric()).collect();
        assert!(words.contains(&"H") || words.contains(&"Hausdorff"), "{text}");
        assert!(["P", "C", "centred"].iter().all(|other| !words.contains(other)), "{text}");
    }
}

#[test]
fn what_needs_balls_is_refused_with_its_reason() {
    let desk = Desk::new();
    desk.run("certify cantor:r=1/3 --measure H -o h.json", 0);
    desk.refuses("estimate cantor:r=1/3 --measure H --levels 3", "sets of any shape");
    desk.refuses("plot h.json --profile -o profile.svg", "no ball");
    desk.refuses("plot cantor:r=1/3 --measure H --profile -o profile.svg", "no ball");
    desk.run("verify h.json --measure C", 1);
    desk.run("certify cantor:r=1/3 --measure C -o c.json", 0);
    assert_eq!(desk.json("compare h.json c.json", 0)["contradiction"], false);
}

#[test]
fn a_run_that_is_stopped_still_proves_bounds() {
    let desk = Desk::new();
    for limit in ["--time-limit 0.3", "--memory-limit 1"] {
        let result = desk.json(&format!("certify gasket:r=1/2 --measure H --digits 9 {limit}"), 3);
        assert_encloses(&result, &number("0.8164"), &number("0.0004"));
    }
}
