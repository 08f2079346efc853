//! Saving loses no earlier work.

use super::*;

#[test]
fn a_sharper_certificate_is_kept_beside_the_new_one() {
    let desk = Desk::new();
    let make = |line: &str| desk.json(&format!("{line} -o out.json"), 0)["sharper"].clone();
    assert_eq!(make("certify cantor:r=1/3 --digits 5"), Value::Null);
    assert_eq!(make("certify cantor:r=1/3 --digits 20"), Value::Null);
    let sharp = desk.read("out.json");
    let out = desk.run("certify cantor:r=2/6 --digits 10 -o out.json", 0).out;
    assert!(out.contains("kept as out.sharper.json"), "{out}");
    assert_ne!(desk.read("out.json"), sharp);
    assert_eq!(make("certify cantor:r=1/3 --digits 3"), "out.sharper-2.json");
    assert_eq!(desk.read("out.sharper.json"), sharp);
    // Another system is simply replaced. Another measure is kept, under its name.
    assert_eq!(make("certify cantor:r=1/4 --digits 2"), Value::Null);
    assert_eq!(make("certify cantor:r=1/4 --digits 1 --measure centred"), Value::Null);
    assert!(desk.read("out.packing.json").contains("cantor:r=1/4"));
    // An exact value says more than any bounds, and a range more than one of its parts.
    make("prove cantor:r=1/4");
    assert_eq!(make("certify cantor:r=1/4 --digits 60"), "out.sharper-3.json");
    make(&format!("prove cantor --for r=0.2..0.25 --claim {F}"));
    assert_eq!(make(&format!("prove cantor --for r=0.2..0.21 --claim {F}")), "out.sharper-4.json");
    assert_eq!(make("prove cantor:r=0.2"), "out.sharper-5.json");
}

#[test]
fn a_sweep_that_cannot_write_a_point_exits_2() {
    let desk = Desk::new();
    desk.write("out/r=0.2.json/in-the-way", "");
    let result = desk.json("sweep cantor --vary r=0.1,0.2 -o out", 2);
    assert!(result["points"][0]["complete"] == true && result["points"][1]["complete"] == false);
}

#[test]
fn only_a_point_that_ran_out_of_time_is_not_tried_again() {
    let desk = Desk::new();
    for (limit, kept) in [("--time-limit 0", true), ("--memory-limit 1", false)] {
        let line = format!("sweep gasket --vary r=0.45 --digits 30 {limit} -o {kept}");
        assert_eq!(desk.json(&line, 3)["points"][0]["kept"], false);
        assert_eq!(desk.json(&line, 3)["points"][0]["kept"], kept);
    }
}

#[cfg(feature = "pdf-png")]
#[test]
fn characters_that_the_font_lacks_are_named() {
    let desk = Desk::new();
    let maps = "map = [{ratio = 0.3, shift = 0}, {ratio = 0.3, shift = 1}]";
    for (name, file, is_warned) in [
        ("集", "a.png", true),
        ("集", "a.pdf", true),
        ("集", "a.svg", false),
        ("Morán", "a.png", false),
    ] {
        desk.write("a.toml", format!("name = '{name}'\n{maps}"));
        let err = desk.run(&format!("plot a.toml -o {file}"), 0).err;
        assert_eq!(err.contains("lacks the characters") && err.contains(name), is_warned, "{err}");
        assert_eq!(err.is_empty(), !is_warned);
    }
}
