//! Going on from a certificate, and from a run that was killed.

use super::*;

#[test]
fn every_command_takes_a_certificate_for_its_system_and_measure() {
    let desk = Desk::new();
    desk.run("certify cantor:r=1/4 --measure C --digits 2 -o c.json", 0);
    desk.run("certify c.json --digits 6 -o again.json", 0);
    desk.run("certify cantor:r=1/4 --measure C --digits 6 -o direct.json", 0);
    assert_eq!(desk.read("again.json"), desk.read("direct.json"));

    assert_eq!(desk.json("prove c.json --measure P", 0)["exact"]["text"], "6^s");
    assert_eq!(
        desk.json("sweep c.json --vary r=1/5 --digits 2 -o out", 0)["points"][0]["quantity"],
        "centred"
    );
    assert_eq!(
        desk.json("estimate c.json --levels 3", 0),
        desk.json("estimate cantor:r=1/4 --measure C --levels 3", 0)
    );
    assert_eq!(
        desk.json("plot c.json --set r=1/5 --digits 2 -o out.svg", 0)["quantity"],
        "centred"
    );
    assert_eq!(desk.json("convert c.json", 0)["system"]["name"], "cantor:r=1/4");
    assert!(desk.json("convert c.json --set r=1/5", 0)["system"]["name"].is_null());
    desk.run("verify again.json --system c.json", 0);
    desk.run("verify out --system c.json", 1);
}

#[test]
fn a_certificate_is_replaced_only_by_one_about_the_same() {
    let desk = Desk::new();
    desk.run("certify gasket:r=1/4 --digits 3 -o g.json", 0);
    desk.refuses("certify g.json --set r=1/5 -o g.json", "overwrite the input");
    desk.refuses("certify g.json --measure C -o g.json", "overwrite the input");
    desk.run("certify g.json --digits 12 -o g.json", 0);
    assert_digits(&desk.json("verify g.json", 0)[0], 12);
}

#[test]
fn a_range_needs_a_value_and_a_damaged_file_is_named() {
    let desk = Desk::new();
    let text = desk.sample("range", "range.json");
    desk.refuses("certify range.json", "range.json: the certificate is for a range of `r`");
    assert_eq!(
        desk.json("certify range.json --set r=1/5 --digits 3", 0)["system"]["parameters"]["r"],
        "1/5"
    );
    desk.write("cut.json", &text[..200]);
    desk.refuses("certify cut.json", "cut.json: not a valid certificate file");
    // It may be larger than a system file.
    desk.write("large.json", text + &" ".repeat(3 << 20));
    desk.run("convert large.json --set r=1/5", 0);
}

#[test]
fn a_run_that_is_killed_leaves_its_bounds_and_its_claim() {
    let desk = Desk::new();
    let line = "certify sierpinski --digits 30 --claim 2 --threads 1 -o killed.json";
    let mut child = desk.command(line).spawn().unwrap();
    wait_until(|| desk.path("killed.json").exists());
    child.kill().unwrap();
    child.wait().unwrap();
    let kept = &desk.json("verify killed.json --system sierpinski", 0)[0];
    assert_encloses(kept, &number("1.668235"), &number("1e-6"));
    assert_eq!(kept["claim"]["expression"], "2");
}
