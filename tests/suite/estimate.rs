use super::*;

/// The paper rounds some figures and cuts others, so the last digit may be one off.
fn assert_printed(level: &Value, key: &str, printed: &str) {
    let error = (field(level, key) - number(printed)).abs();
    assert!(error <= unit(printed).max(&number("1e-12")), "{printed}: {level}");
}

fn levels(line: &str) -> Vec<Value> {
    Desk::new().json(&format!("estimate {line}"), 0)["levels"].as_array().unwrap().clone()
}

#[test]
fn the_table_of_small_gaskets_is_reproduced() {
    for (r, last, first, later) in [
        ("1/3", 12, "6.000000", "4.000000"),
        ("1/4", 12, "5.196152", "4.136855"),
        ("1/5", 12, "4.815110", "4.134803"),
        ("1/27", 9, "3.779763", "3.732511"),
    ] {
        let levels = levels(&format!("gasket:r={r} --levels {last}"));
        assert_eq!(levels.len(), last);
        for (level, k) in levels.iter().zip(1..) {
            // At r = 1/3 the closed end of the window gives 6 once more, where the paper has 4.
            assert_printed(
                level,
                "value",
                if k == 1 || (r, k) == ("1/3", 2) { first } else { later },
            );
        }
    }
}

#[test]
fn the_tables_of_wide_gaskets_are_reproduced() {
    let rows = [
        ["6.452802", "0.370000", "2.125979", "0.160000"],
        ["3.872817", "0.630000", "7.216871", "0.176400"],
        ["3.872817", "0.630000", "3.659900", "0.287885"],
        ["3.872817", "0.630000", "3.670508", "0.260556"],
        ["3.872817", "0.630000", "3.658307", "0.250391"],
        ["3.872817", "0.630000", "3.642973", "0.246390"],
        ["3.872817", "0.630000", "3.633895", "0.245905"],
        ["3.872830", "0.630176", "3.630715", "0.245207"],
        ["3.872865", "0.630065", "3.629988", "0.246752"],
        ["3.872849", "0.630024", "3.629498", "0.246745"],
        ["3.87283414017915", "0.630009", "3.629288", "0.246662"],
    ];
    for (column, line) in [
        (0, "gasket:r=0.37"),
        (0, "gasket:r=0.37 --gap 0.26"),
        (2, "gasket:r=0.42"),
        (2, "gasket:r=0.42 --gap 1-2r"),
    ] {
        let levels = levels(&format!("{line} --levels 12"));
        assert!(levels.len() == 12 && levels[0]["level"] == 1 && levels[0]["value"].is_null());
        for (level, row) in levels[1..].iter().zip(rows) {
            assert_printed(level, "value", row[column]);
            assert_printed(level, "radius", row[column + 1]);
        }
    }
}

#[test]
fn tables_are_labelled_and_list_their_ties() {
    let desk = Desk::new();
    for (format, part) in [
        ("text", "[x_1, f_2(x_1)]; [x_2, f_1(x_2)]\n"),
        ("csv", "level,estimate,radius,ties,balls"),
        ("markdown", "| 3 | 3.872817437454 | 0.6300000000000 | 3 |"),
        ("latex", "\\begin{tabular}"),
    ] {
        let line = format!("estimate gasket:r=0.37 --levels 3 --ties 2 --format {format}");
        let Ran { out, err } = desk.run(&line, 0);
        assert!(out.contains(part) && out.contains("no admissible pair"), "{out}");
        assert!((out + &err).contains("bounds nothing"));
    }
}

#[test]
fn the_gap_and_the_levels_are_checked() {
    let desk = Desk::new();
    let gap = field(&desk.json("estimate gasket:r=0.42 --levels 6 --paper-gap", 0), "gap");
    assert!((gap.to_f64() - (0.16 - 2.0 * 0.42f64.powi(6))).abs() < 1e-11);
    desk.refuses("estimate gasket:r=0.42 --levels 2 --paper-gap", "not positive");
    desk.refuses("estimate gasket:r=0.42 --levels 2 --gap -1", "must be positive");
    desk.refuses("estimate gasket:r=1/27 --levels 10", "finer than floats");
    assert!(desk.run("estimate gasket:r=0.42 --levels 2 --gap 0.3", 0).err.contains("warning"));
}

#[cfg(unix)]
#[test]
fn one_command_regenerates_the_paper() {
    let desk = Desk::new();
    let mut script = Command::new(root().join("examples/paper.sh"));
    script.arg(desk.path("paper")).env("PACKCERT", env!("CARGO_BIN_EXE_packcert"));
    Ran::expect(script.output().unwrap(), 0);
    assert!(desk.read("paper/table-3.md").contains("| 12 | 3.629288"));
    assert_eq!(desk.path("paper").read_dir().unwrap().count(), 7);
}
