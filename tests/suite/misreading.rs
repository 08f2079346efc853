//! No input is read as something else without a word, and no output claims more than is checked.

use super::*;

const TWO: &str = ".3,0,0,.3,0,0\n.3,0,0,.3,.7,0\n";

#[test]
fn no_map_is_dropped_and_no_tables_are_joined() {
    let desk = Desk::new();
    desk.input("after-brace.ifs");
    desk.input("two-headers.csv");
    desk.refuses("convert after-brace.ifs", "line 5: a row of numbers stands outside the braces");
    desk.refuses("convert two-headers.csv", "line 7: a second table");
    let header = "a,b,c,d,e,f\n";
    for (name, text, cause) in [
        ("before.ifs", format!(".3 0 0 .3 0 .7\nx {{\n{TWO}}}"), "line 1: a row"),
        ("beside.ifs", format!("x {{\n{TWO}}} .3 0 0 .3 0 .7"), "line 4: a row"),
        ("wrapped.ifs", format!("x {{\n{TWO}}}\n.3 0\n0 .3\n0 .7"), "line 5: a row"),
        ("titled.csv", format!("Set A\n{TWO}Set B\n{TWO}"), "line 5: a second table"),
        ("spaced.csv", format!("{TWO}\n{TWO}"), "line 4: a second table"),
        ("spaced.ifs", format!("{TWO}\n{TWO}"), "line 4: a second table"),
        ("reordered.csv", format!("{header}{TWO}f,e,d,c,b,a\n0,0,.3,0,0,.3"), "line 4: a second"),
        ("aside.csv", format!("{header}{TWO},,,,,,.3,0,0,.3,0,.7"), "line 4: a row"),
        ("crowded.csv", format!("f0 .3 0 0 .3 0 .7\n{header}{TWO}"), "line 1: a row"),
    ] {
        desk.write(name, text);
        desk.refuses(&format!("convert {name}"), cause);
    }
    for (name, text) in [
        ("remarks.ifs", format!("{TWO}; the upper row\n.3 0 0 .3 0 .7\n.3 0 0 .3 .7 .7")),
        ("double.csv", format!("Title\n\n{}", TWO.replace('\n', "\n\n"))),
        ("named.ifs", format!("From 1988, page 87\n2 3 5 {{\n{TWO}}}")),
    ] {
        desk.write(name, text);
        desk.run(&format!("convert {name}"), 0);
    }
}

#[test]
fn an_odd_root_of_a_negative_number_is_real() {
    let desk = Desk::new();
    desk.input("cardano.toml");
    // t³ + t = 1, and two maps of ratio r have P = (2(1 − r)/r)^s.
    let result = desk.json("certify cardano.toml --digits 8", 0);
    assert_encloses(&result, &formula(2, "317672196171981/1000000000000000"), &number("1e-12"));
    for root in ["1+cbrt(-8)", "1+\\sqrt[5]{-32}"] {
        assert!(desk.run(&format!("compare {root} 0-1"), 0).out.contains("equal"));
    }
    desk.run("compare \\sqrt[4]{-16} 1", 2);
}

#[test]
fn an_interval_may_have_fractions_or_a_decoration() {
    let desk = Desk::new();
    let compared =
        |interval: &str| desk.json(&format!("compare {interval} 3"), 0)["difference"].clone();
    assert!(compared("[2.4,2.5]").is_object());
    assert_eq!(compared("[12/5,~5/2]"), compared("[2.4,2.5]"));
    assert_eq!(compared("[2.39,~2.40]_com"), compared("[2.39,2.40]"));
    desk.run("certify cantor:r=1/4 -o c.json", 0);
    desk.run("verify c.json --claim [7/3,18/7]", 0);
    desk.run("verify c.json --claim [7/3,17/7]", 1);
    desk.refuses("compare [sqrt(2),2] 3", "each end of an interval");
}

#[test]
fn a_parameter_is_not_both_set_and_varied() {
    let desk = Desk::new();
    desk.refuses("sweep gasket --set R=0.2 --vary r=0.1,0.3 -o out", "--vary gives the parameter");
    desk.refuses("prove cantor --set r=0.2 --for r=0.1..0.3 --claim 1", "--for gives the");
}

#[test]
fn the_diameter_in_a_file_is_printed_as_a_bound() {
    let desk = Desk::new();
    desk.input("wide-set.json");
    assert!(desk.run("verify wide-set.json", 0).out.contains("diameter at most 7, one cylinder"));
    desk.run("plot wide-set.json -o wide.svg", 0);
    assert!(desk.read("wide.svg").contains("diameter at most 7"));
}
