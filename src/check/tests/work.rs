//! Small certificates that would take much time or memory if some work went unpaid.

use super::claims::powers;
use super::ground::frame;
use super::*;
use serde_json::json;

/// The terms joined by `operator`, bracketed so that the nesting stays low.
fn balanced(terms: &[String], operator: char) -> String {
    match terms.split_at(terms.len() / 2) {
        ([], [only]) => only.clone(),
        (a, b) => format!("({}{operator}{})", balanced(a, operator), balanced(b, operator)),
    }
}

fn assert_overdrawn(certificate: &Value, changes: &[(&str, Value)]) {
    let changes = [changes, &[("/work", json!(1_000_000))]].concat();
    assert_rejected(certificate, &changes, "check: work: the proof is past");
}

fn claim(expression: String) -> (&'static str, Value) {
    ("/claim", json!({ "expression": expression, "verdict": "consistent" }))
}

#[test]
fn leaves_pay_for_their_many_bit_arithmetic() {
    let crude = changed(&frozen("crude"), &[("/proof/precision", json!(4096))]);
    check_value(&changed(&crude, &[("/work", json!(1_000_000))])).unwrap();
    let tree = |leaf| (0..8).fold(vec![leaf], |tree, _| [vec!["centres"], tree.repeat(3)].concat());
    let cover = [vec!["hardware"], tree("crude")].concat();
    assert_overdrawn(&crude, &[("/proof/cover", json!(cover))]);
}

#[test]
fn formulas_pay_for_their_terms() {
    let mut cantor = exact("cantor:r=1/3");
    let parameters = &mut cantor["system"]["parameters"];
    parameters["a0"] = json!("exp(0)");
    (0..30).for_each(|k| parameters[format!("a{}", k + 1)] = json!(format!("a{k}*a{k}")));
    parameters["long"] = json!(balanced(&vec!["exp(0)".into(); 2000], '*'));
    // Written out, this base has 2^30 factors.
    let shared = changed(&cantor, &[claim("4^s*a30^s".into()), ("/work", json!(100_000_000))]);
    assert!(matches!(
        check_value(&shared).unwrap().saved_verdict(),
        Some(Verdict::Consistent { .. })
    ));
    for base in ["long", "cos(pi/32749)"] {
        let terms: Vec<_> = (5..305).map(|k| format!("({base}*{k})^s/10^999")).collect();
        assert_overdrawn(&cantor, &[claim(format!("4^s+{}", balanced(&terms, '+')))]);
    }
}

#[test]
fn exact_words_are_short_where_maps_are_large() {
    let mirror: Vec<String> = (1..=32).map(|k| k.to_string()).collect();
    let map = json!({ "ratio": "1/9", "mirrors": [mirror], "shift": mirror });
    let system = System::new(serde_json::from_value(json!({ "maps": [map, map] })).unwrap(), None);
    assert!(system.unwrap().similitude(&[0, 1]).is_err_and(|e| e.to_string().contains("limit")));
}

#[test]
fn sweeps_pay_for_the_vertices_and_symmetries_for_their_products() {
    let spent = |certificate: &Value| check_value(certificate).unwrap().budget().work();
    let crude = frozen("crude");
    let vertices = ["(1)", "(2)", "(3)"].repeat(1000);
    let wide =
        changed(&crude, &[("/proof/enclosure/vertices", json!(vertices)), ("/format", json!(2))]);
    let with_sweeps = |count: usize| {
        let cover = [vec!["hardware"], vec!["radii 0-16777216"; count], vec!["crude"]].concat();
        spent(&changed(&wide, &[("/proof/cover", json!(cover))]))
    };
    assert!(with_sweeps(400) - with_sweeps(300) >= 100 * 4 * 3000 * 2 / 16);

    let gasket = frozen("2/gasket");
    let mut listed = gasket["proof"]["views"]["symmetries"].as_array().unwrap().clone();
    listed.extend(vec![listed[0].clone(); 900]);
    let many = changed(&gasket, &[("/proof/views/symmetries", json!(listed))]);
    assert!(spent(&many) >= 900 * 20 * crate::budget::weight(64));
}

#[test]
fn long_fractions_are_paid_for() {
    let long = format!("1/3-1/{}", "7".repeat(2000));
    let certificate = changed(&frozen("2/face"), &[("/system/parameters/r", json!(long))]);
    let system = Certificate::from_json(&certificate.to_string()).unwrap().0.system;
    let system = System::new(system, None).unwrap();
    let budget = Budget::new(Allowance { surcharge: Some(1_000_000), ..Allowance::default() });
    let frame = frame::Frame::new(&system, Domain { span: None, budget }, 64, &[1; 4]).unwrap();
    assert!((0..100).any(|_| frame.exact_map(&[1; 60]).is_err()));

    let names = [("a", "7".repeat(2000)), ("b", "9".repeat(2001))];
    let power = |(name, value): (&str, String)| {
        (name.into(), Number::rational(value.parse::<rug::Integer>().unwrap()))
    };
    let mut names = std::collections::BTreeMap::from(names.map(power));
    names.insert("s".into(), system.dimension.clone());
    let exponent = |times| {
        format!("s{}", "*a/b".repeat(times)).parse::<Expression>().unwrap().value(&names).unwrap()
    };
    assert!(powers::affine(&exponent(1)).is_some() && powers::affine(&exponent(20)).is_none());
}

#[test]
fn an_enormous_cover_is_refused_while_its_frontier_is_small() {
    let cover = ("/proof/cover", json!(["hardware", "refine 100000", "close"]));
    let demand = ("/proof/cover", json!([format!("demand {} 1", u64::MAX), "close"]));
    let ball = ("/proof/ball/level", json!(1_000_000));
    for (sample, change) in [("splitting", cover), ("splitting", ball), ("2/demand", demand)] {
        let greedy = changed(&frozen(sample), &[change]).to_string();
        let allowance =
            Allowance { work: Some(1 << 22), bytes: Some(1 << 27), ..Allowance::default() };
        let budget = Budget::new(allowance);
        // Running out of memory first would leave the budget in credit.
        assert!(
            check(Certificate::from_json(&greedy).unwrap(), &budget, Arithmetic::Floats).is_err()
        );
        assert!(budget.is_overdrawn());
    }
}

#[test]
fn a_list_that_grows_counts_against_the_memory_of_others() {
    let budget = Budget::new(Allowance { bytes: Some(100), ..Allowance::default() });
    let mut growing = budget.lease(50).unwrap();
    growing.resize(70).unwrap();
    assert!(budget.lease(31).is_err() && budget.lease(30).is_ok());
    assert!(growing.resize(101).is_err());
    drop(growing);
    assert!(budget.lease(101).is_err() && budget.lease(100).is_ok());
}
