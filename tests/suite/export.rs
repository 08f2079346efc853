//! `export`, as far as it goes without Coq. `make formal` has Coq check what it writes.

use super::*;

#[test]
fn the_file_shows_the_system_the_bounds_and_the_refutation() {
    let desk = Desk::new();
    let made = desk.json(&format!("certify gasket:r=0.37 --digits 7 --claim {F} -o g.json"), 1);
    assert!(desk.run("export g.json --coq -o Gasket.v", 0).out.contains("yet to check"));
    let [lower, upper] = ["lower", "upper"].map(|key| made[key].as_str().unwrap());
    let file = desk.read("Gasket.v");
    for part in [
        "Definition r : R := 0.37.",
        "with_fixed_point r 0 false (1 / 2, sqrt 3 / 2)",
        &format!("(fun s P => {lower} <= P <= {upper})"),
        "(fun s P => Rpower (2 * (1 - r) / r) s < P)",
    ] {
        assert!(file.contains(part), "{part}: {file}");
    }
    assert!(file.ends_with("Qed.\n"));
    assert_eq!(desk.run("export g.json --coq -o -", 0).out, file);
}

#[test]
fn a_label_never_reaches_coq_and_a_name_hides_nothing() {
    let desk = Desk::new();
    desk.input("awkward-names.toml");
    desk.run("certify awkward-names.toml --digits 3 -o out.json", 0);
    let file = desk.run("export out.json --coq -o -", 0).out;
    assert!(!file.contains("Axiom") && file.contains("Definition P' : R := 25e-2."), "{file}");
    assert!(file.find("Definition maps' ") < file.find("Definition End' "));
}

#[test]
fn what_coq_does_not_cover_is_refused_by_name() {
    let desk = Desk::new();
    desk.write(
        "far.toml",
        "map = [{ratio = 0.3, fixed_point = [1e9]}, {ratio = 0.3, fixed_point = [1000000001]}]",
    );
    for (line, cause) in [
        ("certify koch --digits 2", "views"),
        ("certify cantor:r=1/3 --measure centred", "centred"),
        ("certify cube:n=3,r=1/10", "dimension 3"),
        ("certify cantor:r=1/3 --digits 11", "more than 10 digits"),
        ("certify far.toml", "far from the origin"),
        ("prove cantor:r=1/3", "exact values"),
        (&format!("prove cantor --for r=0.3..0.31 --claim {F}"), "a range"),
    ] {
        desk.run(&format!("{line} -o out.json"), 0);
        desk.refuses("export out.json --coq -o Out.v", cause);
        assert!(!desk.path("Out.v").exists());
    }
    let good = desk.sample("splitting", "good.json");
    desk.refuses("export good.json --coq -o my-gasket.v", "Coq cannot take a file named");
    desk.write("forged.json", good.replace("3.6294782", "3.62918"));
    desk.run("export forged.json --coq -o Out.v", 1);
}

/// In Coq, `Rpower x y` is 1 for x ≤ 0, and a division by zero is no error.
#[test]
fn a_term_means_in_coq_what_it_means_here() {
    let desk = Desk::new();
    for (file, term) in [
        ("export-zero-power.toml", "with_fixed_point (1 / 3) 0 false (0, 0)"),
        ("export-hidden-zero.toml", "(PI + 2 * atan ((ln 2 + ln 3 - ln 6) / 1)) true"),
    ] {
        desk.input(file);
        desk.run(&format!("certify {file} --digits 3 -o out.json"), 0);
        let text = desk.run("export out.json --coq -o -", 0).out;
        assert!(text.contains(term), "{text}");
    }
}
