//! The measure of a set that is scaled to diameter 1.

use super::*;

#[test]
fn the_scaled_bounds_hold_the_known_value_to_as_many_digits() {
    let desk = Desk::new();
    // P = 6 and s = 1 in the unit square.
    let made = desk.json("certify corners:r=1/4 --digits 40 --unit-diameter -o c.json", 0);
    assert_encloses(&made["diameter"], &number("2").sqrt(), &number("0"));
    assert_encloses(&made["unit_diameter"], &number("18").sqrt(), &number("0"));
    assert_digits(&made["unit_diameter"], 39);
    assert_eq!(
        desk.json("verify c.json --unit-diameter", 0)[0]["unit_diameter"],
        made["unit_diameter"]
    );
    assert!(desk.run("prove c.json --unit-diameter", 0).out.contains("≤ P^s(E) / |E|^s ≤ 4.2426"));

    assert!(
        desk.json("certify corners:r=1/4 --digits 40 -o plain.json", 0)["unit_diameter"].is_null()
    );
    assert_eq!(desk.read("c.json"), desk.read("plain.json"));
}

/// The hull of this set is no polygon, so the diameter is found by splitting.
#[test]
fn the_diameter_of_a_spiral_agrees_with_its_points() {
    let desk = Desk::new();
    desk.write("turn.toml", "map = [{ ratio = 0.3, radians = 1, shift = [0, 0] }, { ratio = 0.3, radians = 2, shift = [1, 0] }]");
    let mut points = vec![(0.0f64, 0.0f64)];
    for _ in 0..11 {
        let images = |&(x, y): &(f64, f64)| {
            [(1f64, 0.0), (2.0, 1.0)].map(|(a, t)| {
                (0.3 * (x * a.cos() - y * a.sin()) + t, 0.3 * (x * a.sin() + y * a.cos()))
            })
        };
        points = points.iter().flat_map(images).collect();
    }
    let distances = points.iter().flat_map(|p| points.iter().map(|q| (p.0 - q.0).hypot(p.1 - q.1)));
    let farthest = Float::with_val(64, distances.fold(0.0, f64::max));
    let made = desk.json("certify turn.toml --digits 20 --unit-diameter", 0);
    assert_encloses(&made["diameter"], &farthest, &number("1e-5"));
    assert!(field(&made["diameter"], "upper") >= farthest);
    assert_digits(&made["diameter"], 21);
}

#[test]
fn a_range_has_no_one_diameter() {
    let desk = Desk::new();
    desk.sample("range", "range.json");
    let Ran { out, err } = desk.run("verify range.json --unit-diameter", 2);
    assert!(
        out.contains("valid") && err.contains("--unit-diameter: the certificate is for a range")
    );
}
