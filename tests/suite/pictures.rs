use super::*;

/// The words of a well-formed SVG file of less than 1 MB.
pub fn words(svg: &str) -> String {
    assert!(svg.len() < 1_000_000 && !svg.contains("NaN") && !svg.contains("inf"));
    let document = roxmltree::Document::parse(svg).unwrap();
    assert!(document.root_element().has_tag_name("svg"));
    assert!(!document.descendants().any(|node| node.has_tag_name("script")));
    let texts = document.descendants().filter(|node| node.is_text()).filter_map(|node| node.text());
    String::from_iter(texts).replace('\n', " ")
}

#[test]
fn every_kind_of_picture_says_what_it_shows() {
    let desk = Desk::new();
    desk.sample("exact-pentagon", "pentagon.json");
    for (line, part) in [
        ("gasket:r=0.42", "pieces across the sphere"),
        ("gasket:r=0.42 --profile", "proved upper bound"),
        ("gasket:r=1/3 --level 5", "3 of 3 selected balls"),
        ("corners:r=0.4 --level 6", "bounds nothing"),
        ("line-lopsided.toml", "generation"),
        ("cube:n=4,r=1/10", "projection from R^4"),
        ("twisted-tetrahedron.toml --profile", "inverse density"),
        ("koch", "neighbour"),
        ("vicsek --measure centred", "≤ C ≤"),
        ("gasket:r=1/4", "centre x₁"),
        ("spiral.toml", "point of contact"),
        ("pentagon.json", "Proved: 7.38922158"),
    ] {
        desk.run(&format!("plot {line} -o out.svg"), 0);
        assert!(words(&desk.read("out.svg")).contains(part), "{line}");
    }
    desk.refuses("plot gasket:r=0.42 --level 1 -o out.svg", "no admissible pair");
}

#[test]
fn a_name_stays_text() {
    let desk = Desk::new();
    let name = "</text><script>a&b</script>";
    desk.write(
        "named.toml",
        desk.read("spiral.toml").replace("A spiral", &format!("{name}\\u0001")),
    );
    desk.run("plot named.toml -o out.svg", 0);
    assert!(words(&desk.read("out.svg")).contains(name));
}

#[test]
fn a_picture_has_the_format_that_its_name_promises() {
    let desk = Desk::new();
    desk.sample("exact-pentagon", "pentagon.json");
    for (name, start) in [("x.pdf", &b"%PDF-"[..]), ("x.PNG", b"\x89PNG")] {
        let line = format!("plot pentagon.json -o {name}");
        if cfg!(feature = "pdf-png") {
            desk.run(&line, 0);
            assert!(std::fs::read(desk.path(name)).unwrap().starts_with(start));
        } else {
            desk.refuses(&line, "lacks the feature");
        }
    }
    for name in ["x.jpg", "x.EPS", "x.svgz", "x.tiff"] {
        desk.refuses(&format!("plot pentagon.json -o {name}"), "use .svg, .pdf or .png");
        assert!(!desk.path(name).exists());
    }
}

/// The cells that each colour of a set's picture covers.
fn areas(svg: &str) -> Vec<u32> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let group = document
        .descendants()
        .find(|node| node.has_tag_name("g") && node.has_attribute("transform"));
    let length = |run: &str| run.split_once('h').map_or(0, |(_, cells)| cells.parse().unwrap());
    let paths = group.unwrap().children().filter_map(|node| node.attribute("d"));
    paths.map(|path| path.split('m').map(length).sum()).collect()
}

#[test]
fn the_set_alone_has_a_colour_for_each_piece() {
    let desk = Desk::new();
    let draw = |system: &str| {
        desk.run(&format!("plot {system} --attractor -o out.svg"), 0);
        desk.read("out.svg")
    };
    // The dragon has area 1/2 in two equal pieces, and its picture is 1.5 wide with a margin of a tenth.
    let (dragon, expected) = (draw("heighway"), 0.25 * (840.0f64 / 1.65).powi(2));
    assert!(words(&dragon).contains("f₂(E)") && areas(&dragon).len() == 2);
    assert!(areas(&dragon).iter().all(|&area| (0.95..1.3).contains(&(f64::from(area) / expected))));
    // A set in space has several shades of each colour.
    assert!(areas(&draw("tetrahedron")).len() > 3 * 4);
    assert!(words(&draw("cantorset")).contains("generation"));
    desk.refuses("certify gasket:r=0.99", "overlap");
    assert!(words(&draw("gasket:r=0.99")).contains("The pieces overlap"));
    desk.refuses("plot koch --attractor --profile -o out.svg", "cannot be used with");
}

#[test]
fn a_png_has_the_width_that_is_asked_for() {
    let desk = Desk::new();
    desk.refuses("plot cantorset --attractor --width 200 -o out.svg", "only a .png");
    if cfg!(feature = "pdf-png") {
        desk.run("plot cantorset --attractor --width 200 -o out.png", 0);
        assert_eq!(std::fs::read(desk.path("out.png")).unwrap()[16..20], 200u32.to_be_bytes());
        desk.refuses("plot cantorset --attractor --width 900000 -o out.png", "from 16 to 8000");
    }
}
