//! Figures for a paper.

use super::{pictures::words, *};

#[test]
fn a_bare_figure_has_only_its_axes() {
    let desk = Desk::new();
    desk.run("prove corners:r=1/4 -o six.json", 0);
    let drawn = desk.json("plot six.json --unit-diameter -o full.svg", 0);
    assert_encloses(&drawn["unit_diameter"], &number("18").sqrt(), &number("0"));
    let full = words(&desk.read("full.svg"));
    assert!(full.contains("Proved: P = 6,") && full.contains("At diameter 1: 4.24264"), "{full}");
    desk.refuses("plot six.json --attractor --unit-diameter -o x.svg", "cannot be used with");

    desk.run("plot six.json --bare -o bare.svg", 0);
    let svg = desk.read("bare.svg");
    let bare = roxmltree::Document::parse(&svg).unwrap();
    let texts = bare.descendants().filter(|node| node.has_tag_name("text"));
    let labels = texts.filter_map(|node| node.text()).filter(|x| x.parse::<f64>().is_err());
    assert_eq!(Vec::from_iter(labels), ["x", "y"]);
    // At half the width of the text in amsart, the type is no smaller than a subscript of a footnote.
    let size = |key| bare.root_element().attribute(key).unwrap().parse::<f64>().unwrap();
    assert!(180.0 * size("font-size") / size("width") >= 6.0);
}

#[test]
fn a_sweep_can_be_scaled_to_diameter_one() {
    let desk = Desk::new();
    let swept = desk.json("sweep corners --vary r=1/5,1/4 --unit-diameter -o out", 0);
    assert_encloses(&swept["points"][1]["unit_diameter"], &number("18").sqrt(), &number("0"));
    let table = desk.read("out/table.csv");
    assert!(table.contains("upper,scaled lower,scaled upper") && table.contains(",4.24264068"));
    assert!(words(&desk.read("out/sweep.svg")).contains("P at diameter 1"));
}

#[cfg(feature = "pdf-png")]
#[test]
fn the_chart_of_a_sweep_can_be_pdf_or_png() {
    let desk = Desk::new();
    let sweep = "sweep cantor --vary r=1/5,1/4 -o out --chart";
    desk.refuses(&format!("{sweep} chart.jpg"), "is not written");
    for (name, start) in [("out/chart.pdf", &b"%PDF"[..]), ("chart.png", b"\x89PNG")] {
        desk.run(&format!("{sweep} {name} --bare"), 0);
        assert!(std::fs::read(desk.path(name)).unwrap().starts_with(start));
    }
}
