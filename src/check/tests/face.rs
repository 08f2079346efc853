//! The rule for contact with a face, against true masses, and shown to be able to fail.

use super::containment::{mass, point, with_setting};
use super::exact::{contact_bound, fails};
use super::*;
use crate::arithmetic::Field;
use crate::certificate::Face;
use crate::check::balls::face::Side;
use crate::sketch::{Rough, Sketch};
use fastrand::Rng;
use serde_json::json;

#[test]
fn a_slab_lies_in_the_ball_of_its_excess() {
    let (mut rng, mut nearest) = (Rng::with_seed(24), f64::MAX);
    for (system, cylinder, letters) in
        [("corners:r=0.35", "2", "1.4"), ("corners:r=0.1", "4", "1.2")]
    {
        with_setting(&bounds(system, 1, false), |setting| {
            let sketch = Sketch::new(setting.frame.system, &Domain::default()).unwrap();
            let face =
                Face { cylinder: cylinder.parse().unwrap(), letters: letters.parse().unwrap() };
            let word = "1".parse().unwrap();
            let side = Side::new(setting, &word, &face).unwrap();
            for _ in 0..300 {
                let slab = [rng.u32(0..2), rng.u32(0..3), rng.u32(0..3)];
                let x = point(&mut rng, &setting.frame, &word);
                let x: Vec<Rough> = x.iter().map(|x| Rough(sketch.to_sketch(x))).collect();
                let d =
                    sketch.to_sketch(&side.squared.add(&side.excess(&slab)).sqrt_of_nonnegative());
                let most = mass(&sketch, &x, d, &sketch.cylinder(&face.cylinder)).1;
                nearest = nearest.min(most / side.mass(&slab).approximate());
            }
        });
    }
    // Some slab is all that its ball holds, so the test would see a larger mass.
    assert!((1.0 - 1e-12..1.05).contains(&nearest), "{nearest}");
}

#[test]
fn contact_with_a_face_needs_each_hypothesis() {
    let corners = frozen("2/face");
    let rule = &corners["proof"]["contacts"][0];
    let in_cell = |word, radii, changes: &[(&str, Value)]| {
        contact_bound(&corners, word, radii, changed(rule, changes))
    };
    let try_it = |key: &str, value: Value| {
        in_cell("1.1", (0.66, 0.7), &[(&format!("/witness/face/{key}"), value)])
    };
    assert!((in_cell("1", (0.5, 0.72), &[]).unwrap() - 5.750626004768).abs() < 1e-9);
    fails(in_cell("1", (0.47, 0.72), &[]), "inside every ball");
    fails(in_cell("1", (0.5, 0.731), &[]), "pass the contact");
    fails(in_cell("1.1", (0.66, 0.7), &[("/inside", json!(["1", "2.1"]))]), "overlap");
    fails(try_it("excess", json!("0.04")), "pass the contact");
    // The tangent at d* allows an excess of 0.1761 for the first slab.
    fails(try_it("excess", json!("0.177")), "slab 1 has too little mass");
    fails(in_cell("1.1", (0.6, 0.65), &[("/witness/face/excess", json!("0"))]), "pass the contact");
    fails(try_it("slabs", json!([])), "a whole period");
    fails(try_it("slabs", json!([[1, 1, 0], [1, 1, 1], [1, 2, 0]])), "a whole period");
    fails(try_it("slabs", json!([[1, 1, 0], [2, 2, 0]])), "slab 2 has too little mass");
    fails(try_it("slabs", json!([[1001, 0, 0]])), "limit");
    fails(try_it("faces", json!([])), "no face");
    let faces = &rule["witness"]["face"]["faces"];
    fails(try_it("faces", json!([faces[0]])), "too little mass");
    fails(try_it("faces", json!([faces[0], faces[0]])), "overlap");
    fails(try_it("faces/0/cylinder", json!("2.1.1")), "finer than the centres");
    fails(try_it("faces/0/cylinder", json!("3")), "not shown to be the face");
    for letters in ["2.3", "1.2", "1.2.4", "1.2.3.4"] {
        fails(try_it("faces/0/letters", json!(letters)), "not shown to be the face");
    }
    for letters in ["", "4.1", "1.1.4"] {
        fails(try_it("faces/0/letters", json!(letters)), "must rise");
    }
    fails(try_it("faces/0/letters", json!("1")), "enough for the ratio");
    let own = [("/inside", json!(["3"])), ("/witness/face/faces/0/cylinder", json!("1"))];
    fails(in_cell("1.1", (2.0, 2.1), &own), "not positive");
}

#[test]
fn a_side_that_interlocks_with_the_centres_is_refused() {
    let maps =
        ["0", "0.04", "1"].map(|point| format!("[[map]]\nratio = 0.1\nfixed_point = [{point}]\n"));
    let made = certify(&System::from_toml(&maps.concat()).unwrap(), &Options::default().digits(1));
    with_setting(&to_value(made.unwrap().proved()), |setting| {
        let face = Face { cylinder: "2".parse().unwrap(), letters: "1".parse().unwrap() };
        let side = Side::new(setting, &"1".parse().unwrap(), &face);
        assert!(side.is_err_and(|e| e.to_string().contains("too near for its width")));
    });
}

#[test]
fn no_face_is_accepted_past_its_threshold_or_out_of_true() {
    let bounds = frozen("2/face-bounds");
    let spoilt = |key: &'static str, value: &str| {
        let wide =
            [("/lower", json!("0.5")), ("/upper", json!("7")), ("/proof/symmetries", json!([]))];
        let cover = ["centres", "contact 1", "crude", "crude", "crude"];
        let rule = json!({ "from": "0.06", "to": "0.5" });
        [
            &wide[..],
            &[
                ("/proof/cover", json!(cover)),
                ("/proof/window", rule),
                ("/proof/gap/bound", json!("0.25")),
                (
                    "/proof/ball",
                    json!({ "centre": "(1)", "radius": "0.5", "hardware": 0, "level": 0 }),
                ),
                (key, json!(value)),
            ],
        ]
        .concat()
    };
    assert_rejected(
        &bounds,
        &spoilt("/system/parameters/r", "sqrt(2)/4+1e-60"),
        "face: enough for",
    );
    assert_rejected(
        &bounds,
        &spoilt("/system/maps/3/fixed_point/0", "1e-60"),
        "face: to be the face",
    );
    assert_rejected(&bounds, &spoilt("/system/maps/2/ratio", "r+1e-60"), "face: of one ratio");
    assert_rejected(&bounds, &spoilt("/system/maps/2/degrees", "0"), "enclosure: enclosure");
    assert_rejected(&bounds, &[("/format", json!(1))], "check: needs format 2");
    let past = [("/range/cuts/1", json!(format!("1{0}1/4{0}0", "0".repeat(30))))];
    assert_rejected(&frozen("2/face-range"), &past, "face: enough for");
}

#[test]
fn the_first_face_sets_an_exact_radius() {
    // The second neighbour is farther by less than the working precision can see.
    let taller = ["/system/maps/2/fixed_point/1", "/system/maps/3/fixed_point/1"];
    let taller = taller.map(|key| (key, json!("1+1e-80")));
    let rule = frozen("2/face")["proof"]["contacts"][0].clone();
    with_setting(&changed(&frozen("2/face"), &taller), |setting| {
        let given = serde_json::from_value(rule["witness"]["face"].clone()).unwrap();
        let error =
            crate::check::balls::face::exact_radius_squared(setting, &"1".parse().unwrap(), &given);
        assert!(error.is_err_and(|e| e.to_string().contains("farthest")));
    });
}
