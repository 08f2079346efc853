//! Values with an error, as papers, Arb and Sage print them.

use super::*;

#[test]
fn every_form_stands_for_its_interval() {
    let desk = Desk::new();
    for (text, lower, upper) in [
        ("1.668(1)", "1.667", "1.669"),
        ("1.668~(1)", "1.667", "1.669"),
        ("1.66823(12)", "1.66811", "1.66835"),
        ("1.668(1)e2", "166.7", "166.9"),
        ("[1.668~+/-~1e-3]", "1.667", "1.669"),
        ("[+/-~0.5]", "-0.5", "0.5"),
        ("1.668?", "1.667", "1.669"),
        ("1.668?2e2", "166.6", "167"),
        ("[1.667,~1.669]", "1.667", "1.669"),
        ("[-0.02,0.01]", "-0.02", "0.01"),
        ("[1e2~..~3e2]", "100", "300"),
    ] {
        let side = &desk.json(&format!("compare {text} 1000"), 0)["a"];
        assert_eq!(side["kind"], "printed value");
        assert!(
            field(side, "lower") == number(lower) && field(side, "upper") == number(upper),
            "{side}"
        );
    }
    assert_eq!(desk.json("compare 2(3) 6", 0)["equal"], true);
    desk.refuses("compare [2,1] 1", "past its end");
}

#[test]
fn a_claim_is_refuted_only_if_all_of_its_interval_is() {
    let desk = Desk::new();
    // The measure is 2.398046…
    desk.run("certify cantor:r=1/3 --claim 2.399(1) -o out.json", 0);
    for (claim, exit) in [("2.399?", 0), ("[2.398,2.399]", 0), ("2.400(1)", 1), ("2*1.199(1)", 2)] {
        desk.run(&format!("verify out.json --claim {claim}"), exit);
    }
}

#[test]
fn a_system_takes_no_such_value() {
    let desk = Desk::new();
    for value in ["0.333(1)", "1-0.667(1)", "0.333?", "[0.33, 0.34]", "[0.3 +/- 0.01]", "0.3+-0.01"]
    {
        desk.write(
            "a.toml",
            format!("map = [{{ratio = '{value}', shift = 0}}, {{ratio = 0.2, shift = 1}}]"),
        );
        desk.refuses("certify a.toml", "exact number");
    }
    desk.refuses("certify cantor:r=0.333(1)", "exact number");
}
