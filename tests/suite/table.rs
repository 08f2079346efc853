//! `packcert table`.

use super::*;

#[test]
fn a_cell_has_the_best_bounds_and_marks_those_of_another_measure() {
    let desk = Desk::new();
    let rough = desk.json("certify corners:r=1/4 --measure H --digits 1 -o h.json", 0);
    desk.run("certify corners:r=1/4 --digits 2 -o rough.json", 0);
    // The same maps under another name.
    let exact = desk.json("prove corners:r=0.25 -o p.json", 0);
    desk.run("certify cantor:r=1/4 --digits 4 -o cantor.json", 0);
    let files = "h.json rough.json p.json cantor.json";

    let rows = desk.json(&format!("table {files}"), 0);
    assert_eq!(rows.as_array().unwrap().len(), 2);
    let centred = &rows[0]["centred"];
    assert_eq!([&centred["lower"], &centred["upper"]], [&rough["lower"], &exact["upper"]]);
    assert_eq!(centred["lower_from"]["quantity"], "hausdorff");
    assert_eq!(centred["upper_from"]["certificate"], "p.json");
    assert_eq!(rows[0]["packing"]["text"], "6");
    assert!(rows[1]["hausdorff"]["lower"].is_null());

    let text = desk.run(&format!("table {files}"), 0).out;
    let marks = |line: usize| {
        let cells = text.lines().nth(line).unwrap().split(" | ").skip(2);
        Vec::from_iter(cells.map(|cell| cell.matches('†').count()))
    };
    assert_eq!([marks(2), marks(3)], [[0, 2, 2, 0], [1, 1, 1, 0]], "{text}");
    assert!(text.contains("| 2.449[") && text.contains("H ≤ S ≤ C ≤ P"), "{text}");
    let csv = desk.run(&format!("table {files} --format csv"), 0).out;
    assert!(csv.contains(&format!(",{},H,", rough["lower"].as_str().unwrap())));

    let scaled = &desk.json("table p.json --unit-diameter", 0)[0]["packing"]["unit_diameter"];
    assert_encloses(scaled, &number("18").sqrt(), &number("0"));
    assert!(desk.run("table p.json --unit-diameter", 0).out.contains("4.24264"));
}

#[test]
fn shortened_bounds_are_rounded_outward() {
    let desk = Desk::new();
    let mut file: Value = desk.sample("crude", "a.json").parse().unwrap();
    (file["lower"], file["upper"]) = ("0.000199999".into(), "9000.001".into());
    desk.write("a.json", file.to_string());
    let text = &desk.json("table a.json", 0)[0]["packing"]["text"];
    let (lower, upper) = text.as_str().unwrap().trim_matches(['[', ']']).split_once(", ").unwrap();
    assert_eq!([number(lower), number(upper)], [number("0.0001999"), number("9001")]);

    (file["lower"], file["upper"]) = ("0.25".into(), "999.25".into());
    desk.write("b.json", file.to_string());
    assert_eq!(desk.json("table b.json", 0)[0]["packing"]["text"], "[0.25, 999.30]");
}

#[test]
fn a_table_takes_only_valid_certificates_for_one_system() {
    let desk = Desk::new();
    desk.sample("range", "range.json");
    desk.refuses("table range.json", "is for a range");
    desk.refuses("table none.json", "none.json: cannot be read");
    let mut file: Value = desk.sample("crude", "good.json").parse().unwrap();
    assert!(desk.run("table good.json range.json", 0).err.contains("has no row"));
    file["upper"] = file["lower"].clone();
    desk.write("false.json", file.to_string());
    let ran = desk.run("table good.json false.json", 1);
    assert!(ran.out.is_empty() && ran.err.contains("false.json"));
}
