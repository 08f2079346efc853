//! The well-known sets by name.

use super::*;

#[test]
fn every_listed_name_is_a_system_of_its_known_dimension() {
    let desk = Desk::new();
    let (list, text) = (desk.json("list", 0), desk.run("list", 0).out);
    let log = |maps: f64, shrink: f64| maps.ln() / shrink.ln();
    for set in list.as_array().unwrap() {
        let name = set["name"].as_str().unwrap();
        let known = match name {
            "cantorset" => log(2.0, 3.0),
            "dust" | "koch" => log(4.0, 3.0),
            "sierpinski" => log(3.0, 2.0),
            "carpet" => log(8.0, 3.0),
            "vicsek" => log(5.0, 3.0),
            "pentagasket" => log(5.0, 1.5 + 1.25f64.sqrt()),
            "hexaflake" => log(7.0, 3.0),
            "cesaro" => log(4.0, 2.0 + 2.0 * 80f64.to_radians().cos()),
            "minkowski" => 1.5,
            "gosper-edge" => log(9.0, 7.0),
            "menger" => log(20.0, 3.0),
            _ => 2.0,
        };
        assert!((field(set, "dimension") - known).abs() < 1e-11, "{name}");
        assert!(text.contains(set["normalisation"].as_str().unwrap()));
        let system = desk.json(&format!("convert {name}"), 0)["system"].take();
        assert_eq!(system["maps"].as_array().unwrap().len(), set["maps"]);
        for alias in set["aliases"].as_array().unwrap() {
            let line = format!("convert {}", alias.as_str().unwrap());
            assert_eq!(desk.json(&line, 0)["system"], system);
        }
    }
}

#[test]
fn a_name_has_the_maps_of_its_family() {
    let system = |name: &str| name.parse::<packcert::System>().unwrap();
    for (name, family) in [
        ("sierpinski", "gasket:r=1/2"),
        ("Sierpiński triangle", "gasket:r=1/2"),
        ("cantordust", "corners:r=1/3"),
        ("pentagasket", "polygon:n=5,r=(3-sqrt(5))/2"),
        ("tetrahedron", "simplex:n=3,r=1/2"),
        ("cesaro:degrees=60", "koch"),
        ("heighway", root().join("examples/dragon.toml").to_str().unwrap()),
    ] {
        assert!(system(name).is_same_as(&system(family)), "{name}");
    }
    assert!(!system("cesaro:degrees=61").is_same_as(&system("koch")));
}

#[test]
fn a_label_never_names_a_set_that_was_changed() {
    let desk = Desk::new();
    let label = |line: &str| desk.json(&format!("convert {line}"), 0)["system"]["name"].take();
    assert_eq!(label("dust"), "dust");
    assert_eq!(label("dust --set r=1/4"), "corners:r=1/4");
    assert_eq!(label("cesaro:degrees=30 --set degrees=45"), "cesaro:degrees=45");
}

#[test]
fn a_wrong_name_suggests_the_near_ones() {
    let desk = Desk::new();
    for (line, hint) in [
        ("sierpinsky", "did you mean `sierpinski`"),
        ("mengre", "did you mean `menger`?"),
        ("dragons", "`heighway`"),
        ("gosper-egde", "did you mean `gosper-edge`"),
        ("xyzzy", "; `packcert list` shows"),
        ("gasket", "gasket:r=1/2, which is the Sierpinski gasket, also named `sierpinski`"),
        ("menger:r=1/4", "has no parameters"),
        ("cesaro:r=1/4", "the choices are degrees"),
        ("cesaro:degrees=60,5", "the comma before `5`"),
        ("cesaro:degrees=60,degrees=70", "given twice"),
    ] {
        desk.refuses(&format!("certify {line}"), hint);
    }
}

#[test]
fn a_file_hides_a_name_and_a_directory_does_not() {
    let desk = Desk::new();
    desk.write("menger", desk.read("spiral.toml"));
    desk.write("dust/table.csv", "");
    assert!(desk.run("convert menger", 0).out.contains("A spiral"));
    assert_eq!(desk.json("convert dust", 0)["system"]["name"], "dust");
}
