//! Sets that are far away, flat, many-sided or of extreme ratios.

use super::*;

#[test]
fn a_set_far_from_the_origin_has_the_measure_of_the_near_one() {
    let desk = Desk::new();
    desk.input("far-away.toml");
    let result = desk.json("certify far-away.toml --digits 2", 0);
    assert_encloses(&result, &number("1.668235"), &number("1e-6"));
}

#[test]
fn a_separated_set_of_many_pieces_has_the_view_of_itself_alone() {
    let desk = Desk::new();
    let result = desk.json("certify cube:n=8,r=1/1000 --measure H", 0);
    assert_eq!(result["views"]["typical"], 1);
    assert!(field(&result, "lower") > 0);
}

#[test]
fn a_flat_triangle_has_three_corners() {
    let desk = Desk::new();
    desk.input("thin-triangle.toml");
    let exact = desk.json("prove thin-triangle.toml --measure H", 0);
    let bounds = desk.json("certify thin-triangle.toml --measure H --digits 6 --no-contact", 0);
    assert_encloses(&bounds, &field(&exact, "lower"), &number("1e-25"));
}

#[test]
fn a_picture_takes_ratios_that_the_search_does_not() {
    let desk = Desk::new();
    desk.input("slow-line.toml");
    desk.write("slower.toml", desk.read("slow-line.toml").replace("0.9999", "0.99999"));
    desk.run("plot slower.toml --attractor -o slower.svg", 0);
    desk.refuses("certify slower.toml", "limits of the search");
}

#[test]
fn tiny_ratios_do_not_stall_the_search() {
    let desk = Desk::new();
    desk.input("tiny-ratios.toml");
    // The best ball is about an end of the set, and just holds it. So C = 2^s, to many digits.
    let result = desk.json("certify tiny-ratios.toml --measure C --digits 6", 0);
    let power = (field(&result["dimension"], "lower") * number("2").ln()).exp();
    assert_encloses(&result, &power, &number("1e-10"));
}

/// The search for the exact value takes minutes.
#[test]
#[cfg(unix)]
fn bounds_are_secured_while_an_exact_value_is_sought() {
    let desk = Desk::new();
    let line = "prove digits:base=11,set=0~1~2~3~4~5~6~7~9~10 --measure H -o h.json";
    let mut child = desk.command(line).stdout(std::process::Stdio::null()).spawn().unwrap();
    wait_until(|| desk.path("h.json").exists());
    child.kill().unwrap();
    child.wait().unwrap();
    assert_digits(&desk.json("verify h.json", 0)[0], 0);
}
