use super::*;

fn column<'a>(result: &'a Value, key: &str) -> Vec<&'a Value> {
    result["points"].as_array().unwrap().iter().map(|point| &point[key]).collect()
}

#[test]
fn a_sweep_finds_where_the_verdict_changes() {
    let desk = Desk::new();
    let line = format!("sweep gasket --vary r=0.3..0.38 --steps 4 --digits 9 --claim {F} -o out");
    let result = desk.json(&line, 1);
    assert_eq!(column(&result, "value"), ["0.3", "0.32", "0.34", "0.36", "0.38"]);
    assert_eq!(result["changes"].as_array().unwrap().len(), 1);
    assert_eq!(result["changes"][0]["between"], serde_json::json!(["0.34", "0.36"]));
    assert!(desk.run("verify out", 0).out.contains("5 of 5"));
    assert_eq!(desk.read("out/table.csv").lines().count(), 6);
    assert!(desk.read("out/table.md").contains("| 0.38 | 3.8"));
    assert!(desk.read("out/table.tex").contains("\\end{tabular}"));
    assert!(pictures::words(&desk.read("out/sweep.svg")).contains("|P − claim|"));
}

#[test]
fn lists_and_files_can_be_swept() {
    let desk = Desk::new();
    let polygons = desk.json("sweep polygon:r=1/10 --vary n=3,4,5 -o polygons", 0);
    assert_encloses(&polygons["points"][1], &formula(4, "1/10"), &number("0"));
    let heights = desk.json("sweep rectangle.toml --vary height=0.3..1 --steps 1 -o heights", 0);
    assert_encloses(&heights["points"][1], &formula(4, "1/5"), &number("0"));
    desk.refuses("sweep polygon:r=1/9 --vary n=3,4 -o polygons", "another system");
    desk.refuses("sweep gasket --vary r=0.1..0.2 -o out", "needs --steps");
    desk.refuses("sweep gasket --vary q=0.1,0.2 -o out", "`q`");
}

#[test]
fn points_that_fail_get_their_rows() {
    let desk = Desk::new();
    let result =
        desk.json("sweep gasket --vary r=0.51,0.49,2,1/4 --digits 30 --time-limit 1 -o out", 3);
    let notes = column(&result, "note");
    for (note, cause) in notes.iter().zip(["overlap", "time limit", "between 0 and 1"]) {
        assert!(note.as_str().unwrap().contains(cause), "{note}");
    }
    assert_encloses(&result["points"][3], &formula(3, "1/4"), &number("0"));
    assert_eq!(desk.read("out/table.csv").lines().count(), 5);
}

#[test]
fn a_killed_sweep_resumes() {
    let desk = Desk::new();
    let line = "sweep gasket --vary r=0.3..0.42 --steps 12 --digits 9 --threads 1";
    let mut child = desk.command(&format!("{line} -o killed")).spawn().unwrap();
    wait_until(|| desk.path("killed/r=0.32.json").exists());
    child.kill().unwrap();
    child.wait().unwrap();
    let written = || desk.path("killed/r=0.3.json").metadata().unwrap().modified().unwrap();
    let before = written();
    let resumed = desk.json(&format!("{line} -o killed"), 0);
    assert!(column(&resumed, "kept")[..3] == [true; 3] && written() == before);
    desk.run(&format!("{line} -o whole"), 0);
    assert_eq!(desk.read("killed/table.csv"), desk.read("whole/table.csv"));
}

#[test]
fn shards_share_the_points_and_a_last_run_collects_them() {
    let desk = Desk::new();
    let line = "sweep cantor --vary r=0.1..0.4 --steps 6 -o out";
    let done = |k| column(&desk.json(&format!("{line} --shard {k}/3"), 0), "value").len();
    assert_eq!([1, 2, 3].map(done), [3, 2, 2]);
    assert!(!desk.path("out/table.csv").exists());
    // A damaged file is made again, and so is one with too few digits.
    desk.write("out/r=0.1.json", "{");
    assert_eq!(column(&desk.json(line, 0), "kept"), [false, true, true, true, true, true, true]);
    assert_eq!(column(&desk.json(&format!("{line} --digits 20"), 0), "kept"), [false; 7]);
}

#[test]
fn two_parameters_make_a_grid() {
    let desk = Desk::new();
    let line = format!(
        "sweep polygon --vary n=3,4,5 --vary r=0.1..0.2 --steps 1 --digits 5 --claim {F} -o out"
    );
    assert_eq!(column(&desk.json(&format!("{line} --shard 2/3"), 1), "value"), ["3", "5"]);
    let result = desk.json(&line, 1);
    assert_eq!(column(&result, "kept"), [false, true, false, false, true, false]);
    assert_eq!(result["points"][3]["values"], serde_json::json!({ "n": "4", "r": "0.2" }));
    assert_encloses(&result["points"][3], &formula(4, "1/5"), &number("0"));
    // The formula holds for the triangle and the square, and fails for the pentagon.
    let changes = result["changes"].as_array().unwrap();
    assert_eq!(changes.len(), 2);
    for (change, r) in changes.iter().zip(["0.1", "0.2"]) {
        assert!(
            change["parameter"] == "n" && change["between"][0] == "4" && change["at"]["r"] == r
        );
    }
    desk.run("verify out/n=4,r=0.2.json --system corners:r=1/5", 0);
    assert!(desk.read("out/table.csv").starts_with("n,r,lower,upper,verdict"));
    assert!(pictures::words(&desk.read("out/sweep.svg")).contains("refuted: too large"));
}

#[test]
fn each_range_may_have_its_own_steps() {
    let desk = Desk::new();
    let line = "sweep rectangle.toml --vary height=0.5..1 --vary r=0.1..0.2 --digits 2 -o out";
    assert_eq!(column(&desk.json(&format!("{line} --steps 1"), 0), "value").len(), 4);
    assert_eq!(column(&desk.json(&format!("{line} --steps 1 --steps 2"), 0), "value").len(), 6);
    assert!(pictures::words(&desk.read("out/sweep.svg")).contains("P ≈"));
    desk.refuses(&format!("{line} --steps 1 --steps 2 --steps 3"), "at most once for each");
    desk.refuses(&format!("{line} --steps 1000"), "past the limit of 100000 points");
    desk.refuses(&format!("{line} --steps 1 --vary x=1"), "one parameter or two");
    desk.refuses("sweep gasket --vary r=0.1 --vary R=0.2 -o out", "`r` is given twice");
}
