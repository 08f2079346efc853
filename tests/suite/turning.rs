//! Maps that turn.

use super::touching::assert_meets;
use super::*;

#[track_caller]
fn assert_bounds_meet(a: &Value, b: &Value) {
    assert!(
        field(a, "lower") <= field(b, "upper") && field(b, "lower") <= field(a, "upper"),
        "{a} {b}"
    );
}

/// A map that is composed with a symmetry of the set has the same piece.
#[test]
fn a_set_keeps_its_measures_when_its_maps_are_turned_or_mirrored() {
    let (desk, mut rng) = (Desk::new(), fastrand::Rng::with_seed(51));
    for (sides, ratio, digits) in
        [(3, "1/2", 1), (4, "0.3", 2), (5, "1/4", 2), (6, "1/5", 2), (7, "1/8", 3)]
    {
        for (name, turns) in [("plain.toml", false), ("turned.toml", true)] {
            let map = |k: u32| {
                let shift =
                    ["cos", "sin"].map(|f| format!("\"(1-{ratio})*{f}(2*pi*{k}/{sides})\""));
                let turn = format!(
                    "degrees = \"360*{}/{sides}\"\nreflect = {}\n",
                    rng.u32(..sides),
                    rng.bool()
                );
                let turn = if turns { &turn[..] } else { "" };
                format!("[[map]]\nratio = \"{ratio}\"\nshift = [{}]\n{turn}", shift.join(", "))
            };
            desk.write(name, (0..sides).map(map).collect::<String>());
        }
        for measure in ["P", "C", "H"] {
            let [plain, turned] = ["plain", "turned"].map(|name| {
                desk.json(&format!("certify {name}.toml --measure {measure} --digits {digits}"), 0)
            });
            assert_bounds_meet(&plain, &turned);
        }
    }
}

#[test]
fn unrelated_angles_meet_the_reference_values() {
    let desk = Desk::new();
    desk.input("turning.toml");
    desk.input("pedal.toml");
    assert_meets(&desk.json("certify turning.toml --digits 8", 0), 8, "7.84011349", "7.84011355");
    assert_meets(&desk.json("certify pedal.toml --digits 1", 0), 1, "1.5171", "1.5225");
}

#[test]
fn the_arrowhead_is_the_gasket() {
    let desk = Desk::new();
    desk.input("arrowhead.toml");
    assert_meets(&desk.json("certify arrowhead.toml --digits 3", 0), 3, "1.668235", "1.668236");
}

#[test]
fn ties_of_a_rational_matrix_with_an_irrational_ratio_are_decided() {
    let desk = Desk::new();
    desk.input("pinwheel-fractal.csv");
    assert_digits(&desk.json("certify pinwheel-fractal.csv --digits 1", 0), 1);
}

#[test]
fn a_time_limit_holds_while_the_views_are_sought() {
    let desk = Desk::new();
    desk.input("rauzy.toml");
    let Ran { out, err } = desk.run("certify rauzy.toml --time-limit 0", 3);
    assert!(out.is_empty() && err.contains("views") && err.contains("time limit"), "{err}");
}

#[test]
fn views_that_are_too_many_are_named_as_a_cause() {
    let desk = Desk::new();
    desk.write("levy.toml", "[[map]]\nz = \"(1+i)/2*z\"\n[[map]]\nz = \"(1-i)/2*z+(1+i)/2\"\n");
    desk.refuses("certify levy.toml", "views are finite");
}
