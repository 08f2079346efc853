use super::*;

#[test]
fn bad_systems_name_the_cause() {
    let desk = Desk::new();
    desk.write("one.toml", "[[map]]\nratio = 0.3\nshift = [0]");
    desk.write("key.toml", "[[map]]\nratio = 0.3\nshfit = [0]");
    for (system, cause) in [
        ("one.toml", "at least two maps"),
        ("key.toml", "line 3: unknown key `shfit`; did you mean `shift`?"),
        ("gaskit:r=0.2", "did you mean `gasket`?"),
        ("gasket:r=1", "map 1: ratio"),
        ("gasket:r=0,42", "ambiguous"),
        ("gasket:r=1/", "at the end"),
        ("gasket", "`r` is missing"),
        ("polygon:n=2.5,r=0.1", "whole number"),
        ("absent.toml", "absent.toml: cannot be read"),
        ("spiral.toml --set q=1", "unknown parameter `q`"),
        ("fractint.ifs", "Dust, Pinwheel"),
    ] {
        desk.refuses(&format!("certify {system}"), cause);
    }
}

#[test]
fn pieces_that_overlap_are_told_from_views_that_do_not_close() {
    let desk = Desk::new();
    desk.write("twins.toml", "[[map]]\nratio = 0.3\nshift = [0, 1]\n".repeat(2));
    let line = |maps: [(&str, &str); 3]| {
        maps.map(|(r, t)| format!("[[map]]\nratio = '{r}'\nshift = ['{t}']\n")).concat()
    };
    desk.write("equal.toml", line([("1/4", "0"), ("1/4", "3/16"), ("1/4", "3/4")]));
    desk.write("unlike.toml", line([("1/3", "0"), ("1/4", "1/3"), ("1/5", "4/5")]));
    for (system, cause) in [
        ("gasket:r=0.51", "the pieces overlap: maps"),
        ("cantor:r=0.6", "the pieces overlap: the ratios"),
        ("twins.toml", "the pieces overlap"),
        ("equal.toml", "are equal"),
        ("unlike.toml", "no usable set of views was found"),
    ] {
        for command in ["certify", "certify --measure centred", "prove", "plot -o out.svg"] {
            desk.refuses(&format!("{command} {system}"), cause);
        }
    }
    desk.refuses("estimate gasket:r=1/2 --levels 3", "strong separation");
}

#[test]
fn limits_are_named() {
    let desk = Desk::new();
    let deep = format!("{}1{}", "(".repeat(100_000), ")".repeat(100_000));
    desk.write("deep.toml", format!("[[map]]\nratio = '{deep}'\nshift = [0]\n").repeat(2));
    desk.write("huge.toml", "#".repeat(3 << 20));
    desk.write("many.toml", "[[map]]\nratio = 1e-4\nshift = [0]\n".repeat(1001));
    let brackets = format!("gasket:r={}", "(".repeat(100_000));
    for rest in [
        "gasket:r=10^10^10",
        "gasket:r=0.3 --claim 10^10^10",
        "gasket:r=0.3 --digits 1000000000",
        "cube:n=40,r=0.1",
        "deep.toml",
        "huge.toml",
        "many.toml",
        &brackets,
    ] {
        let err = desk.run(&format!("certify {rest}"), 2).err;
        assert!(err.contains("limit") && err.len() < 600, "{err}");
    }
    desk.write("nested.toml", format!("map = {}", "[".repeat(100_000)));
    desk.refuses("certify nested.toml", "line 1");
    desk.write("nested.json", format!("{{\"system\": {}", "[".repeat(100_000)));
    assert!(desk.run("verify nested.json", 2).err.contains("nested.json"));
}

#[test]
fn a_small_certificate_cannot_demand_an_enormous_cover() {
    let desk = Desk::new();
    let mut greedy: Value = desk.sample("splitting", "greedy.json").parse().unwrap();
    greedy["proof"]["cover"] = serde_json::json!(["refine 100000", "close"]);
    desk.write("greedy.json", greedy.to_string());
    assert!(desk.run("verify greedy.json", 1).err.contains("units of work that it declares"));
    greedy["work"] = 1_000_000_000_000_000u64.into();
    desk.write("greedy.json", greedy.to_string());
    assert!(desk.run("verify greedy.json", 3).err.contains("--work-limit raises it"));

    desk.sample("splitting", "honest.json");
    desk.run("verify honest.json --work-limit 1000", 3);
    desk.run("verify honest.json --work-limit 100000000", 0);
}

#[test]
fn common_slips_in_a_file_get_the_advice_that_mends_them() {
    let desk = Desk::new();
    let first = "[[map]]\nratio = 0.3\nshift = [0, 0]\n";
    for (rest, advice) in [
        ("ratio = 0.2\nshift = [1, 0]\n", "each map starts with"),
        ("[[map]]\nratio = 0.2\nreflect = True\nshift = [1, 0]\n", "in lower case"),
        ("[[map]]\nratio = 0.2\nreflect = true\nshift = [0,3, 1]\n", "map 2: mixed dimensions"),
        (
            "[[map]]\nratio = 0.3\nshift = ['pi/30', 0]\n[[map]]\nratio = 0.3\nshift = [0.7, 0]\n",
            "--attractor",
        ),
    ] {
        desk.write("mine.toml", format!("{first}{rest}"));
        desk.refuses("certify mine.toml", advice);
    }
    desk.refuses("certify mine.toml --set a=0.3", "`[parameters]`");
    desk.refuses("certify pentaflake", "`pentagasket`");
    desk.refuses("certify mine", "did you mean `mine.toml`");
}
