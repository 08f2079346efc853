//! The centred Hausdorff measure.

use super::touching::assert_meets;
use super::*;

/// Values from an unproved float search, good to 3e-12 or to their last digit.
const VALUES: [(&str, u32, &str); 12] = [
    ("cantor:r=1/3", 50, "1.1990231445606"),
    ("cantor:r=0.45", 50, "1.031518332488"),
    ("corners:r=1/4", 12, "1.954277797332"),
    ("gasket:r=1/3", 12, "1.543703143798"),
    ("gasket:r=1/5", 50, "1.483264747601"),
    ("gasket:r=0.42", 6, "1.41133435"),
    ("simplex:n=3,r=1/5", 50, "1.672591066680"),
    ("spiral.toml", 50, "1.30983312027"),
    ("digits:base=4,set=0~1~3", 50, "0.775159838148"),
    ("digits:base=5,set=0~1~4", 50, "0.681656870749"),
    ("line-touching.toml", 12, "0.818201758792"),
    ("cantor:r=1/2", 2, "1.000000000000"),
];

/// Intervals from the same search.
const INTERVALS: [(&str, u32, &str, &str); 5] = [
    ("gasket:r=1/2", 3, "1.004921", "1.004966"),
    ("polygon:n=5,r=(3-sqrt(5))/2", 2, "2.4385", "2.4411"),
    ("vicsek", 4, "1.4100119", "1.4100139"),
    ("koch", 7, "0.67570825", "0.67570838"),
    ("carpet", 1, "1.062", "1.100"),
];

#[test]
fn reference_values_are_met() {
    let desk = Desk::new();
    let certify = |system, digits| {
        desk.json(&format!("certify {system} --digits {digits} --measure centred"), 0)
    };
    for (system, digits, value) in VALUES {
        let result = certify(system, digits);
        assert_encloses(&result, &number(value), &unit(value).max(&(number(value) * 3e-12)));
        assert_digits(&result, digits);
        assert_eq!(result["quantity"], "centred");
    }
    for (system, digits, from, to) in INTERVALS {
        assert_meets(&certify(system, digits), digits, from, to);
    }
}

#[test]
fn every_line_says_which_measure_it_is_about() {
    let desk = Desk::new();
    let mut texts = [
        ("certify cantor:r=1/3 --measure centered --claim 4^s/2 -o c.json", 0),
        ("verify c.json", 0),
        ("verify c.json --claim 4^s", 1),
        ("prove cantor:r=1/3 --measure centred --claim 4^s/2", 0),
        ("estimate cantor:r=1/3 --measure centred --levels 3", 0),
        ("sweep cantor --vary r=1/4,1/3 --measure centred --claim 4^s/2 -o out", 1),
    ]
    .map(|(line, exit)| desk.run(line, exit).out)
    .to_vec();
    desk.run("plot c.json -o ball.svg", 0);
    desk.run("plot c.json --profile -o profile.svg", 0);
    texts.extend(
        ["ball.svg", "profile.svg", "out/sweep.svg"].map(|x| pictures::words(&desk.read(x))),
    );
    texts.extend(["csv", "md", "tex"].map(|ending| desk.read(&format!("out/table.{ending}"))));
    for text in texts {
        let words: Vec<_> = text.split(|c: char| !c.is_alphanumeric()).collect();
        assert!(words.contains(&"C") || words.contains(&"centred"), "{text}");
        assert!(!words.contains(&"P"), "{text}");
    }
}

#[test]
fn the_measures_are_not_taken_for_one_another() {
    let desk = Desk::new();
    desk.run("certify cantor:r=1/3 -o p.json", 0);
    desk.run("certify cantor:r=1/3 --measure centred -o c.json", 0);
    for line in ["compare p.json c.json", "compare c.json p.json"] {
        assert_eq!(desk.json(line, 0)["contradiction"], false);
    }
    desk.run("verify c.json --measure centred", 0);
    desk.run("verify c.json --measure packing", 1);
    desk.run("sweep cantor --vary r=1/3 -o out", 0);
    desk.refuses("sweep cantor --vary r=1/3 --measure centred -o out", "measure");
}

#[test]
fn the_estimate_tends_to_the_value() {
    let levels =
        &Desk::new().json("estimate cantor:r=1/3 --measure centred --levels 6", 0)["levels"];
    // Level 1 has two points at distance 1, and the closed ball about one holds both.
    assert!((field(&levels[0], "value") - number("1.548562652630")).abs() < 1e-11);
    assert!((field(&levels[5], "value") - number("1.199023144561")).abs() < 1e-11);
}
