//! Systems from other people's files.

use super::*;

fn desk() -> Desk {
    let desk = Desk::new();
    ["rounded.ifs", "bare-rows.ifs", "gaskets.ifs"].into_iter().for_each(|name| desk.input(name));
    desk
}

#[test]
fn short_rows_bare_rows_and_fractions_are_read() {
    let desk = desk();
    for (system, value) in [
        ("rounded.ifs:SixColumns", "sqrt(6)"),
        ("bare-rows.ifs", "sqrt(6)"),
        ("rounded.ifs:Fractions", "4^s"),
    ] {
        assert_eq!(
            desk.json(&format!("prove {system} --claim {value}"), 0)["claim"]["verdict"],
            "proved"
        );
    }
    desk.run("certify pinwheel.csv --digits 2 -o out.json", 0);
    desk.run("verify out.json --system fractint.ifs:Pinwheel", 0);
}

#[test]
fn rounded_systems_are_noticed_and_their_proposals_are_the_true_sets() {
    let desk = desk();
    for (entry, family) in [
        ("rounded.ifs:Vicsek", "vicsek"),
        ("rounded.ifs:Koch", "koch"),
        ("gaskets.ifs:Gasket", "gasket:r=1/2"),
        ("gaskets.ifs:Penta", "polygon:n=5,r=(3-sqrt(5))/2"),
    ] {
        let command = format!("convert {entry} --exact -o exact.toml");
        assert!(
            desk.run(&format!("convert {entry}"), 0).err.contains(&format!("packcert {command}"))
        );
        let out = desk.run(&command, 0).out;
        assert!(
            out.contains("This is a proposal")
                && desk.read("exact.toml").contains("This is a proposal")
        );
        desk.run("certify exact.toml --digits 1 -o out.json", 0);
        desk.run(&format!("verify out.json --system {family}"), 0);
    }
    let made = desk.run("certify rounded.ifs:Vicsek --digits 1", 0);
    assert!(made.out.contains("ratio 333/1000") && made.err.contains("--exact"));
    for system in ["fractint.ifs:Pinwheel", "gasket:r=0.365", "rounded.ifs:Fractions"] {
        assert!(!desk.run(&format!("convert {system}"), 0).err.contains("--exact"), "{system}");
    }
}

#[test]
fn what_is_not_recognised_is_left_alone() {
    let desk = desk();
    desk.write("odd.ifs", ".333 0 0 .333 0 0\n.333 0 0 .333 .9173 0");
    let made = desk.json("convert odd.ifs --exact", 0);
    assert!(made["proposal"] == true && made["changes"][0]["to"] == "1/3");
    assert_eq!(made["unrecognised"][0]["value"], ".9173");
    assert_eq!(made["system"]["maps"][1]["shift"][0], "9173/10000");
}

#[test]
fn a_converted_system_has_the_same_maps() {
    let desk = desk();
    desk.input("parameter-e.toml");
    let text = desk.read("parameter-e.toml").replace("\"2e+1\"", "2e+1");
    desk.write("e.toml", text);
    desk.write("odd.ifs", "x\"\\\u{1b}[2J\u{7f}\u{202e} {\n.25 0 0 .25 0 0\n.25 0 0 .25 1 0 }");
    for system in
        ["polygon:n=5,r=1/10", "complex.toml", "twisted-tetrahedron.toml", "e.toml", "odd.ifs"]
    {
        desk.run(&format!("convert {system} -o out.toml"), 0);
        assert!(!desk.read("out.toml").contains(['\u{1b}', '\u{7f}', '\u{202e}']));
        desk.run("certify out.toml --digits 1 -o out.json", 0);
        desk.run(&format!("verify out.json --system {system}"), 0);
    }
    desk.refuses("convert e.toml -o e.toml", "overwrite the input");
}

#[test]
fn entries_are_listed_with_their_dimension_or_their_fault() {
    let desk = desk();
    let out = desk.run("convert gaskets.ifs", 0).out;
    assert!(out.contains("Gasket  3 maps of R^2, dimension about 1.58496"), "{out}");
    assert!(
        out.contains("Fern    cannot be taken: map 2, line 15: the map is self-affine"),
        "{out}"
    );
    assert_eq!(desk.json("convert rounded.ifs", 0)["entries"][0]["dimension"], "0.5");
    assert!(desk.run("convert rounded.ifs -o out.toml", 2).err.contains("nothing is written"));
}

#[test]
fn a_map_is_shown_by_its_ratio_and_angle() {
    let desk = desk();
    let out = desk.run("certify fractint.ifs:Pinwheel --digits 1", 0).out;
    assert!(
        out.contains("ratio 3/10, rotate about 53.1301 degrees (the angle of (3/5, 4/5))"),
        "{out}"
    );
    assert!(out.contains("ratio 3/10, reflect, rotate 90 degrees") && !out.contains("mirror"));
    let out = desk.run("convert rounded.ifs:Koch", 0).out;
    assert!(
        out.contains(
            "≈ 0.333781, rotate about -59.9783 degrees (the angle of (167/1000, -289/1000))"
        ),
        "{out}"
    );
}

#[test]
fn a_matrix_must_be_a_similitude_throughout_a_range() {
    let desk = desk();
    let file = |d: &str| {
        let map = |x| format!("[[map]]\nmatrix = [['r', 0], [0, '{d}']]\nfixed_point = [{x}, 0]\n");
        format!("[parameters]\nr = 0.2\n{}{}", map(0), map(1))
    };
    desk.write("good.toml", file("r"));
    desk.write("bad.toml", file("1/5"));
    desk.run(&format!("prove good.toml --for r=0.2..0.21 --claim {F}"), 0);
    desk.refuses(&format!("prove bad.toml --for r=0.2..0.21 --claim {F}"), "throughout the range");
}

#[test]
fn a_simple_decimal_is_doubted_among_rounded_ones() {
    let desk = desk();
    desk.input("pentigree.ifs");
    let made = desk.json("convert pentigree.ifs --exact -o exact.toml", 0);
    let height = "sin(pi/5)*(3-sqrt(5))/2";
    assert_eq!(made["system"]["maps"][1]["shift"][1], height);
    assert_eq!(made["system"]["maps"][5]["shift"][1], format!("-{height}"));
    desk.run("certify exact.toml --digits 1", 0);

    desk.write("odd.ifs", ".333 0 0 .333 .125 .25\n.333 0 0 .333 .925 0");
    let made = desk.json("convert odd.ifs --exact", 0);
    assert_eq!(made["system"]["maps"][0]["shift"], serde_json::json!(["1/8", "1/4"]));
    assert_eq!(made["unrecognised"][0]["value"], ".925");
    assert!(desk.run("convert odd.ifs", 0).err.contains("--exact"));
}
