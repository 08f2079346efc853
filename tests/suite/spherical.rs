//! The spherical measure, and the rough bounds on H that share its boxes.

use super::*;

#[test]
fn the_gasket_has_the_conjectured_value_and_a_ball_with_coordinates() {
    let desk = Desk::new();
    let theorem = desk.json("certify sierpinski --measure S --digits 2 -o s.json", 0);
    assert_encloses(&theorem, &number("0.86162"), &number("0.00001"));
    assert_digits(&theorem, 2);
    assert_eq!(theorem["quantity"], "spherical");
    assert_eq!(theorem["ball"]["centre"].as_array().unwrap().len(), 2);
    assert!(
        desk.run("verify s.json --measure spherical --plain", 0)
            .out
            .contains("ball       centre (")
    );
    desk.run("plot s.json -o s.svg", 0);
    desk.refuses("export s.json --coq -o s.v", "spherical measure");
    desk.refuses("estimate gasket:r=0.4 --measure S --levels 2", "spherical measure");
}

#[test]
fn it_is_not_the_hausdorff_measure_in_the_plane_and_is_on_the_line() {
    let desk = Desk::new();
    let theorem = desk.json("certify gasket:r=1/3 --measure S --digits 3", 0);
    assert_encloses(&theorem, &(2 / Float::with_val(4000, 3).sqrt()), &number("0"));
    desk.run("prove cantor:r=1/3 --measure S --claim 1", 0);
    let reason = &desk.json("prove gasket:r=1/5 --measure S --digits 1", 3)["reason"];
    assert!(reason.as_str().unwrap().contains("only on the line"));
}

#[test]
fn a_set_that_nearly_fills_the_plane_gets_a_digit_in_a_small_file() {
    let desk = Desk::new();
    let theorem = desk.json("certify carpet --measure H --digits 1 -o c.json", 0);
    assert_digits(&theorem, 1);
    assert!(theorem["set"]["diameter"].is_string() && desk.read("c.json").len() < 500_000);
    desk.refuses("export c.json --coq -o c.v", "--no-boxes");
}
