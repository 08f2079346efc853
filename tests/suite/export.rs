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
        assert!(file.split_once("(** The proof").unwrap().0.contains(part), "{part}: {file}");
    }
    assert!(
        file.contains("Theorem proved : statement.")
            && file.ends_with("Print Assumptions proved.\n")
    );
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
        ("certify cantor:r=1/3 --measure H --digits 8", "more than 7 digits of H"),
        ("certify line-touching.toml --digits 8", "more than 7 digits of P with views"),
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

#[test]
fn the_hausdorff_measure_comes_with_its_own_pairs() {
    let desk = Desk::new();
    let made = desk.json("certify corners:r=1/3 --measure H --digits 1 --claim 2 -o h.json", 1);
    let [lower, upper] = ["lower", "upper"].map(|key| made[key].as_str().unwrap());
    let file = desk.run("export h.json --coq -o -", 0).out;
    for part in [
        "with_fixed_point r 0 false (1, 1)",
        &format!("Theorem bounds : hausdorff_satisfies maps (fun s H => {lower} <= H <= {upper})"),
        "Theorem claim_is_too_large : hausdorff_satisfies maps (fun s H => H < 2)",
        ":= Pairs ",
        "Setting.ties := []",
    ] {
        assert!(file.contains(part), "{part}: {file}");
    }
    assert_eq!(desk.run("export h.json --coq -o -", 0).out, file);
}

/// An import outside the module could give `sqrt` in a theorem another meaning.
#[test]
fn touching_pieces_get_ties_and_the_proof_hides_no_name() {
    let desk = Desk::new();
    for (measure, checker) in [("H", "Hausdorff"), ("P", "Touching")] {
        desk.run(&format!("certify koch --measure {measure} --digits 1 -o out.json"), 0);
        let file = desk.run("export out.json --coq -o -", 0).out;
        for part in [&format!("{checker}.check hints = true"), "t1 ^ 2 = (3)", "Ties.tied_by_forms"]
        {
            assert!(file.contains(part), "{part}: {file}");
        }
        let (_, after) = file.split_once("End Proof.").unwrap();
        assert!(!after.contains("Import") && after.contains("Theorem bounds"));
    }
}

#[test]
fn ties_that_coq_cannot_decide_are_refused() {
    let desk = Desk::new();
    for (ratio, end) in [("(1/8)^(1/3)", "1"), ("1/2", "2^(1/3)")] {
        let maps = ["0", end].map(|x| format!("{{ratio = '{ratio}', fixed_point = ['{x}']}}"));
        desk.write("line.toml", format!("map = [{}]", maps.join(", ")));
        desk.run("certify line.toml --measure H --digits 1 -o out.json", 0);
        desk.refuses("export out.json --coq -o Out.v", "the ties of these maps");
    }
}
