use super::*;
use crate::read::files::rounding;
use fastrand::Rng;

fn shifted_by(x: &str) -> Draft {
    let text = format!("map = [{{ ratio = 0.25, shift = 0 }}, {{ ratio = 0.25, shift = '{x}' }}]");
    toml_file::parse(&text.as_str().into()).unwrap()
}

#[test]
fn rounded_values_are_recognised() {
    for (decimal, exact) in [
        (".33", "1/3"),
        (".666", "2/3"),
        ("-.667", "-2/3"),
        ("0.0370", "1/27"),
        (".707", "sqrt(2)/2"),
        ("4.330", "5*sqrt(3)/2"),
        ("1.618", "(1+sqrt(5))/2"),
        ("0.28867513459481287", "sqrt(3)/6"),
        ("0.30000000000000004", "3/10"),
        ("6.123233995736766e-17", "0"),
    ] {
        assert_eq!(rounding::propose(&shifted_by(decimal)).changes[0].to, exact);
    }
    for meant in ["0.3", "0.34", "0.42", "0.365", ".334", ".125", "0.35", "0.4999", "1e-30", "1/3"]
    {
        assert!(rounding::propose(&shifted_by(meant)).changes.is_empty(), "{meant}");
    }
}

#[test]
fn a_proposal_lies_within_the_rounding_and_is_seldom_made_by_chance() {
    let mut rng = Rng::with_seed(7);
    for places in [3, 4, 6] {
        let mut made = 0;
        for _ in 0..500 {
            let decimal = format!("{:.places$}", rng.f64() * 2.0 - 1.0);
            for change in rounding::propose(&shifted_by(&decimal)).changes {
                let error = value(&format!("abs({decimal}-({}))*10^{places}", change.to)).unwrap();
                assert!(Domain::default().is_at_most(&error, &Number::one()), "{decimal}");
                made += 1;
            }
        }
        assert!(made < 100, "{made} of 500 at {places} places");
    }
}

#[test]
fn rounded_rotations_give_their_ratio_and_angle() {
    for degrees in (-179..180).step_by(7) {
        for (ratio, size) in [("1/3", 1.0 / 3.0), ("0.4", 0.4), ("sqrt(2)/4", 0.125f64.sqrt())] {
            let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
            let (a, c) = (size * cos, size * sin);
            let rows = format!("{a:.5} {c:.5} {c:.5} {:.5} 0 0\n", -a).repeat(2);
            let proposal =
                rounding::propose(&fractint::parse(&rows.as_str().into(), None).unwrap());
            let keys = format!(
                "[[map]]\nratio = '{ratio}'\nreflect = true\ndegrees = {degrees}\nshift = [0, 0]\n"
            );
            let meant = System::from_toml(&keys.repeat(2)).unwrap();
            assert!(proposal.draft.system().unwrap().is_same_as(&meant), "{rows}");
        }
    }
}
