//! Sets whose pieces touch, or nearly.

use super::*;

/// Intervals from an unproved float search, and the digits to ask for.
const REFERENCE: [(&str, u32, &str, &str); 13] = [
    ("gasket:r=1/2", 3, "1.668217", "1.668286"),
    ("gasket-turning.toml", 2, "1.668217", "1.668286"),
    ("polygon:n=5,r=(3-sqrt(5))/2", 4, "6.770715", "6.770775"),
    ("vicsek", 7, "6.07982926", "6.07982933"),
    ("koch", 9, "1.19902314455", "1.19902314458"),
    ("carpet", 1, "2.6421", "2.6534"),
    ("simplex:n=3,r=1/2", 1, "2.39", "2.56"),
    ("digits:base=4,set=0~1~3", 50, "2.999999999999", "3.000000000001"),
    ("digits:base=5,set=0~1~4", 50, "3.397589170870", "3.397589170872"),
    ("line-touching.toml", 50, "3.382975767905", "3.382975767909"),
    ("cantor:r=1/2", 2, "1", "1"),
    ("cantor:r=0.49999", 15, "2.00003999884584", "2.00003999884586"),
    ("gasket:r=0.4999", 5, "3.336472", "3.336504"),
];

/// Asserts that the bounds have these digits, and meet the interval.
#[track_caller]
pub fn assert_meets(result: &Value, digits: u32, from: &str, to: &str) {
    assert!(
        field(result, "lower") <= number(to) && number(from) <= field(result, "upper"),
        "{result}"
    );
    assert_digits(result, digits);
}

#[test]
fn reference_values_are_met() {
    let desk = Desk::new();
    for (system, digits, from, to) in REFERENCE {
        assert_meets(
            &desk.json(&format!("certify {system} --digits {digits}"), 0),
            digits,
            from,
            to,
        );
    }
}

#[test]
fn format_one_is_written_where_it_suffices() {
    let desk = Desk::new();
    for (line, format) in [("gasket:r=0.49", 1), ("koch", 2), ("cantor:r=1/3 --measure centred", 2)]
    {
        desk.run(&format!("certify {line} --digits 3 -o out.json"), 0);
        assert_eq!(desk.read("out.json").parse::<Value>().unwrap()["format"], format);
        let out = desk.run("verify out.json", 0).out;
        assert_eq!(out.contains("strongly separated"), format == 1, "{out}");
    }
}

#[test]
fn with_no_digits_asked_a_fixed_amount_of_work_is_done() {
    let result = Desk::new().json("certify gasket:r=1/2", 0);
    assert_meets(&result, 4, "1.668217", "1.668286");
    assert!(result["complete"] == true && result["next_digit"]["factor"].as_f64().unwrap() >= 2.0);
    assert!(result["notes"][0].as_str().unwrap().contains("one more digit"));
}

#[test]
fn a_set_that_fills_its_space_gets_bounds_and_a_note() {
    let desk = Desk::new();
    // The unit square has 4/π, and this dragon half of that.
    for (system, value) in [("corners:r=1/2", "1.2732395"), ("dragon.toml", "0.6366198")] {
        let result = desk.json(&format!("certify {system} --digits 1"), 0);
        assert_encloses(&result, &number(value), &unit(value));
        assert!(result["notes"][0].as_str().unwrap().contains("volume of the unit ball"));
    }
}

#[test]
fn a_sweep_shows_the_jump() {
    let desk = Desk::new();
    let result = desk.json("sweep gasket --vary r=0.48..0.5 --steps 2 --digits 2 -o out", 0);
    let points = result["points"].as_array().unwrap();
    assert!(field(&points[1], "lower") > 3.3 && field(&points[2], "upper") < 1.7);
    assert!(pictures::words(&desk.read("out/sweep.svg")).contains("touch"));
}

#[test]
fn prove_answers_with_bounds_and_its_reason() {
    let result = Desk::new().json("prove koch --digits 3 --claim 2^(s-1)", 3);
    assert!(result["reason"].as_str().unwrap().contains("strong separation"));
    assert_eq!(result["claim"]["verdict"], "consistent");
}

#[test]
fn the_pieces_are_said_to_touch_only_where_that_is_proved() {
    let desk = Desk::new();
    let line = "sweep cantor --vary r=0.4,0.4999999999999,0.5 --digits 1 -o out";
    let result = desk.json(line, 0);
    assert_eq!([0, 1, 2].map(|k| result["points"][k]["touches"] == true), [false, false, true]);
    assert!(desk.run(line, 0).out.contains("The pieces touch at r = 0.5, so P may jump"));
    let table = desk.read("out/table.csv");
    assert!(
        table.lines().map(|row| row.ends_with(",touch")).eq([false, false, false, true]),
        "{table}"
    );
    // The centred measure has views even where the pieces are far apart.
    for measure in ["packing", "centred"] {
        let line = format!(
            "sweep cantor --vary r=0.4,0.4999999999999 --digits 1 --measure {measure} -o {measure}"
        );
        let text =
            desk.run(&line, 0).out + &pictures::words(&desk.read(&format!("{measure}/sweep.svg")));
        assert!(!text.contains("touch"), "{text}");
    }
}

#[test]
fn a_long_list_of_touching_points_says_that_it_is_cut() {
    let desk = Desk::new();
    desk.input("cesaro.toml");
    let out = desk.run("sweep cesaro.toml --vary a=10..70 --steps 6 --digits 1 -o out", 0).out;
    assert!(out.contains("a = 10, 20, 30, 40, 50 and at 2 more"), "{out}");
    for table in ["table.csv", "table.md", "table.tex"] {
        assert_eq!(desk.read(&format!("out/{table}")).matches("touch").count(), 7);
    }
}
