//! Each rule for views and for the centred measure, shown to be able to fail.

use super::ground::like;
use super::*;
use serde_json::json;

fn appended(list: &Value, more: Value) -> Value {
    json!([&list.as_array().unwrap()[..], &more.as_array().unwrap()[..]].concat())
}

#[test]
fn equal_maps_are_never_merged() {
    let maps = ["0", "0", "1"].map(|point| json!({ "ratio": "1/3", "fixed_point": [point] }));
    let twins = |links: Value| {
        let copy = json!({ "from": "", "to": "", "links": links });
        let views = json!({ "reach": "0.9", "level": 200, "copies": [copy], "typical": [[1]],
            "entry": "", "symmetries": [] });
        [
            ("/system/maps", json!(maps)),
            ("/proof/levels", json!([16, 16, 16])),
            ("/proof/enclosure", json!({ "vertices": ["(1)", "(2)", "(3)"], "simplices": [] })),
            ("/proof/window", json!({ "from": "0.2", "to": "0.8" })),
            ("/proof/views", views),
        ]
    };
    let cantor = frozen("2/cantor-centred");
    let both = json!(["1=1", "2=1"]);
    assert_rejected(&cantor, &twins(json!([both, both, ["3=1"]])), "typical_balls: one copy twice");
    assert_rejected(&cantor, &twins(json!([["1=1"], ["2=1"], ["3=1"]])), "step: out of reach");
}

#[test]
fn links_hold_exactly_and_leave_nothing_out() {
    let gasket = frozen("2/gasket");
    let links = |list: Value| [("/proof/views/copies/1/links/1", list)];
    assert_rejected(&gasket, &links(json!([])), "step: out of reach");
    assert_rejected(&gasket, &links(json!(["1=3"])), "step: not shown to hold exactly");
    assert_rejected(&gasket, &links(json!(["1=2*1"])), "step: not shown to hold exactly");
    assert_rejected(&gasket, &links(json!(["1.1=2"])), "step: copy 2, map 2");
    assert_rejected(&gasket, &links(json!(["1=2", "1=2"])), "step: begins with that of another");
    assert_rejected(&gasket, &links(json!(["1=2", "1.2=3"])), "step: begins with that of another");
    assert_rejected(&gasket, &links(json!(["1=8"])), "isometries: not listed");
    assert_rejected(&gasket, &links(json!(["1=2*3"])), "isometries: not listed");
    assert_rejected(&gasket, &links(json!(["4=2"])), "proof: a word names a map");
    assert_rejected(
        &gasket,
        &[("/proof/views/copies/1/links", json!([[]]))],
        "typical_balls: for each map",
    );
    assert_rejected(&gasket, &[("/proof/views/copies/0/to", json!("1"))], "views: the set itself");
    assert_rejected(&gasket, &[("/proof/views/typical", json!([]))], "views: at least one");
    // The nearest copies that do not touch are √3/2 away.
    assert_rejected(&gasket, &[("/proof/views/reach", json!("0.8661"))], "step: out of reach");
    // Its P is twice as large, though no interval of this proof tells the maps apart.
    assert_rejected(&gasket, &[("/system/parameters/r", json!("1/2-1e-40"))], "step: hold exactly");
}

#[test]
fn only_typical_views_count() {
    let gasket = frozen("2/gasket");
    // About a corner of the whole gasket, a ball has twice the typical inverse density.
    let first = json!([[1], [1, 2, 3], [1, 4, 5], [1, 6, 7]]);
    let ball = json!({ "view": 7, "centre": "(1)", "radius": "0.5", "hardware": 0, "level": 100 });
    let corner = |views: Value| {
        let typical = appended(&gasket["proof"]["views"]["typical"], views);
        let cover = vec!["crude"; typical.as_array().unwrap().len()];
        [
            ("/lower", json!("2")),
            ("/upper", json!("99")),
            ("/proof/ball", ball.clone()),
            ("/proof/views/typical", typical),
            ("/proof/cover", json!(cover)),
        ]
    };
    assert_rejected(
        &gasket,
        &corner(first.clone()),
        "typical_balls: do not all lead to one another",
    );
    assert_rejected(&gasket, &corner(json!([[1]])), "typical_balls: out of the typical ones");
    assert_rejected(&gasket, &corner(json!([])), "ball: not a typical one");
    assert_rejected(
        &gasket,
        &corner(json!([[1, 2, 3, 4]])),
        "typical_balls: do not all lead to one another",
    );
    let transient_first = appended(&first, gasket["proof"]["views"]["typical"].clone());
    assert_rejected(
        &gasket,
        &[("/proof/views/typical", transient_first)],
        "typical_balls: do not all lead",
    );
    // E with no copies at all is closed under no step, but the empty view is.
    assert_rejected(
        &gasket,
        &[("/proof/views/typical", json!([[]]))],
        "typical_balls: `entry` does not see",
    );
    assert_rejected(
        &gasket,
        &[("/proof/views/entry", json!("1.1"))],
        "typical_balls: `entry` does not see",
    );
    assert_rejected(
        &gasket,
        &[("/proof/views/typical/1", json!([1, 2, 6]))],
        "typical_balls: out of the typical",
    );
    for disordered in [json!([1, 2, 2, 3, 4]), json!([2, 1, 3, 4]), json!([0, 1]), json!([1, 8])] {
        assert_rejected(&gasket, &[("/proof/views/typical/0", disordered)], "views: rising order");
    }
    assert_rejected(&gasket, &[("/proof/ball/view", json!(0))], "ball: not a typical one");
    assert_rejected(&gasket, &[("/proof/ball/view", Value::Null)], "ball: names its `view`");
    assert_rejected(
        &frozen("splitting"),
        &[("/proof/ball/view", json!(1))],
        "ball: names its `view`",
    );
}

#[test]
fn radii_stay_within_reach() {
    let gasket = frozen("2/gasket");
    let far = [("/proof/ball/radius", json!("9")), ("/lower", json!("9")), ("/upper", json!("99"))];
    assert_rejected(&gasket, &far, "ball: too large");
    assert_rejected(
        &gasket,
        &[("/proof/window/to", json!("0.841"))],
        "typical_balls: not below the reach",
    );
    assert_rejected(
        &gasket,
        &[("/proof/window/from", json!("0.43"))],
        "ground: window: it starts at",
    );
}

#[test]
fn the_rules_for_separated_sets_need_a_gap() {
    let gasket = frozen("2/gasket");
    let gap = ("/proof/gap", json!({ "bound": "0.5", "level": 100 }));
    assert_rejected(&gasket, std::slice::from_ref(&gap), "shape: exactly one of `gap` and `views`");
    assert_rejected(&gasket, &[gap, ("/proof/views", Value::Null)], "gap: gap: pieces 1 and 2");
    assert_rejected(
        &gasket,
        &[("/proof/views", Value::Null)],
        "shape: exactly one of `gap` and `views`",
    );
    for (key, sample) in
        [("contacts", "translation"), ("exact", "exact-reflected"), ("symmetries", "splitting")]
    {
        let borrowed = (&format!("/proof/{key}")[..], frozen(sample)["proof"][key].clone());
        assert_rejected(&frozen("2/koch"), &[borrowed], "shape: need a `gap`");
    }
    let cover = |step: &str| [("/proof/cover", json!(vec![step; 6]))];
    assert_rejected(&gasket, &cover("symmetry 1"), "cover: goes with a `gap`");
    assert_rejected(&gasket, &cover("contact 1"), "cover: no such contact");
    assert_rejected(&gasket, &[("/format", json!(1))], "check: format 1 has no such keys");
    assert_rejected(
        &frozen("splitting"),
        &[("/proof/cover", json!(["like 1"]))],
        "cover: with `views`",
    );
}

#[test]
fn symmetries_of_views_are_proved() {
    let gasket = frozen("2/gasket");
    let spoilt = |key: &str, value: Value, reason| {
        assert_rejected(&gasket, &[(&format!("/proof/views/symmetries/0/{key}"), value)], reason);
    };
    spoilt("maps", json!(["1*1", "2*1", "3*1"]), "isometries: take map 1");
    spoilt("maps/2", json!("3"), "isometries: take map 3");
    spoilt("maps/2", json!("3*2"), "isometries: take map 3");
    spoilt("maps/2", json!("1*1"), "isometries: does not permute");
    spoilt("maps/2", json!("3*3"), "isometries: does not fit");
    spoilt("copies/6", json!("7"), "isometries: take copy 7");
    spoilt("copies/6", json!("8"), "isometries: does not fit");
    spoilt("copies", json!(["1"]), "isometries: does not fit");
    spoilt("mirrors/0/to", json!("(3)"), "isometries: take map 1");
    spoilt("mirrors/0/to", json!("(1)"), "isometries: symmetry");
    let mirror = &gasket["proof"]["views"]["symmetries"][0]["mirrors"][0];
    spoilt("mirrors", json!(vec![mirror; 5]), "input: limit on mirrors");
    let nearly = [("/system/maps/2/fixed_point/0", json!("1/2+1e-40"))];
    assert_rejected(&gasket, &nearly, "isometries: symmetry");
}

#[test]
fn every_view_needs_a_cover_or_an_earlier_one_that_serves() {
    for (name, relation) in
        [("2/gasket", "like: not shown to hold"), ("2/gasket-centred", "like: to lie in")]
    {
        let gasket = frozen(name);
        let steps = gasket["proof"]["cover"].as_array().unwrap();
        let last = |step: &str| {
            [("/proof/cover", json!([&steps[..steps.len() - 1], &[json!(step)]].concat()))]
        };
        assert_rejected(&gasket, &last("like 1"), relation);
        assert_rejected(&gasket, &last("like 6"), "like: to an earlier one");
        assert_rejected(&gasket, &last("like 7"), "like: no such view");
        assert_rejected(&gasket, &last("like 1 3"), "like: no such view or symmetry");
        let short = [("/proof/cover", json!(steps[..steps.len() - 1]))];
        assert_rejected(&gasket, &short, "walk: not one tree for each view");
        // A copy that has no image is missing from the image of its view.
        let lost = [("/proof/views/symmetries/0/copies/0", Value::Null)];
        assert_rejected(&gasket, &lost, relation);
    }
}

#[test]
fn more_neighbours_lower_the_inverse_density() {
    let serves = |quantity, view: &[usize], other: &[usize]| {
        like::is_dominated(quantity, &[], &[], (view, other))
    };
    assert!(serves(Direction::Upper, &[0, 1], &[0]) && !serves(Direction::Upper, &[0], &[0, 1]));
    assert!(serves(Direction::Lower, &[0], &[0, 1]) && !serves(Direction::Lower, &[0, 1], &[0]));
}

#[test]
fn a_proof_for_one_measure_never_passes_for_the_other() {
    for name in ["2/gasket", "2/koch", "2/turning", "2/digits", "2/crude"] {
        assert_rejected(&frozen(name), &[("/quantity", json!("centred"))], "proof|sweep: bound");
    }
    for name in ["2/gasket-centred", "2/line-centred", "2/cantor-centred", "2/half-turn-centred"] {
        assert_rejected(&frozen(name), &[("/quantity", json!("packing"))], "sweep: bound");
    }
    for name in ["splitting", "exact-cube", "range"] {
        let centred = [("/quantity", json!("centred")), ("/format", json!(2))];
        assert_rejected(&frozen(name), &centred, "shape: needs `views`");
    }
    // The crude bound is far above C, and says nothing of it from below.
    let crude = [("/lower", json!("50")), ("/upper", json!("60"))];
    let crude = [&crude[..], &[("/proof/cover", json!(vec!["crude"; 6]))]].concat();
    assert_rejected(&frozen("2/gasket-centred"), &crude, "crude: for the packing measure");
}

#[test]
fn centred_bounds_past_the_true_value_are_rejected() {
    // It is 4^s / 2 = 1.19902314456060717…
    let options = Options::default().quantity(Quantity::Centred).digits(14);
    let cantor = to_value(certify(&samples::system("cantor:r=1/3"), &options).unwrap().proved());
    assert_rejected(
        &cantor,
        &[("/lower", json!("1.19902314456060719"))],
        "sweep: lower bound: step",
    );
    assert_rejected(
        &cantor,
        &[("/upper", json!("1.19902314456060717"))],
        "proof: the ball proves only",
    );
    assert_rejected(&cantor, &[("/lower", json!("0"))], "proof: not positive");
    // With no cylinder shown to be inside it, a ball bounds nothing.
    let blind = [("/proof/ball/level", json!(0)), ("/proof/ball/hardware", json!(0))];
    let blind = [&blind[..], &[("/proof/ball/radius", json!("0.01"))]].concat();
    assert_rejected(&cantor, &blind, "proof: the ball proves only");
}

#[test]
fn in_format_two_work_is_no_part_of_validity() {
    for name in ["2/gasket", "splitting"] {
        let modest = changed(&frozen(name), &[("/format", json!(2)), ("/work", json!(0))]);
        check_value(&modest).unwrap();
        check_value(&changed(&modest, &[("/work", json!(u64::MAX))])).unwrap();
        let stopped = verify_within(Certificate::from_json(&modest.to_string()).unwrap(), 5000);
        assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Limit);
    }
}

/// The pinwheel's ratio is 1/√5, and its ties are decided only in normal forms.
#[test]
fn normal_forms_show_no_false_tie() {
    let pinwheel = frozen("2/pinwheel");
    let copies = pinwheel["proof"]["views"]["copies"].as_array().unwrap();
    let mut spoilt = 0;
    for copy in (1..copies.len()).step_by(copies.len() / 6) {
        let lists = copies[copy]["links"].as_array().unwrap();
        let Some(letter) = lists.iter().position(|links| links[0].is_string()) else { continue };
        let link: crate::certificate::Link = lists[letter][0].as_str().unwrap().parse().unwrap();
        let other = format!("{}={}", link.word, (link.target.index + 1) % copies.len() + 1);
        let place = format!("/proof/views/copies/{copy}/links/{letter}/0");
        assert_rejected(&pinwheel, &[(&place, json!(other))], "step: hold exactly");
        spoilt += 1;
    }
    assert!(spoilt >= 3);
    let shift = pinwheel["system"]["maps"][0]["shift"][0].as_str().unwrap();
    let moved = json!(format!("{shift}+sqrt(5)*1e-60"));
    assert_rejected(&pinwheel, &[("/system/maps/0/shift/0", moved)], "step: hold exactly");
}
