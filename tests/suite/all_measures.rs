//! `certify --measure all`.

use super::*;

#[test]
fn each_measure_gets_a_theorem_and_a_file() {
    let desk = Desk::new();
    let all = desk.json("certify cantor:r=1/4 --measure all --digits 3 -o out", 0);
    let names = Vec::from_iter(all.as_array().unwrap().iter().map(|x| &x["quantity"]));
    assert_eq!(names, ["hausdorff", "spherical", "centred", "packing"]);
    assert_encloses(&all[3], &formula(2, "1/4"), &number("0"));
    desk.run("verify out/spherical.json --measure S", 0);
    assert!(desk.run("verify out", 0).out.contains("4 of 4"));
    let latex = desk.run("certify cantor:r=1/4 --measure all --digits 3 --latex", 0).out;
    assert_eq!(latex.matches(r"\end{theorem}").count(), 4);
}

#[test]
fn what_is_about_one_measure_is_refused() {
    let desk = Desk::new();
    desk.refuses("certify koch --measure all --claim 1", "one measure");
    desk.refuses("certify koch --measure all -o -", "needs a directory");
    desk.write("file", "");
    desk.refuses("certify koch --measure all -o file", "cannot be made a directory");
    desk.refuses("prove koch --measure all", "only `certify`");
}
