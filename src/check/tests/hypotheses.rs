//! Hypotheses of the rules that no whole certificate comes near to failing.

use super::containment::with_setting;
use super::*;
use crate::arithmetic::{Field, FloatInterval, Interval, linear};
use crate::certificate::Views;
use crate::check::chords::bundle::{Bundle, Stock};
use crate::check::chords::{best::Best, margin::Margin, subject::Subject};
use crate::check::chords::{is_closed, is_outside_window};
use crate::check::sets::{anchors, case::Case, side::Side};
use crate::check::{ground::cylinder::Cylinder, storage::block::Block};
use crate::sketch::big;
use crate::system::{Letter, Similitude};
use serde_json::json;

fn sample(system: &str, quantity: Quantity) -> Value {
    match quantity {
        Quantity::Packing => bounds(system, 1, false),
        _ => {
            let options = Options::default().quantity(quantity);
            to_value(&search::exact::prove(&samples::system(system), &options).unwrap())
        }
    }
}

/// Runs a test on the bundle from one word to another as long, in the first view and in floats.
fn with_bundle<T>(
    (certificate, quantity): (&Value, Quantity),
    [x, y]: [&[Letter]; 2],
    test: impl FnOnce(&Stock<FloatInterval>, Bundle<FloatInterval>) -> T,
) -> T {
    let no_trees = json!({ "figures": [], "view": 1, "level": 0, "steps": [] });
    with_setting(
        &changed(certificate, &[("/proof/chords", no_trees), ("/format", json!(4))]),
        |setting| {
            let (subject, floats) =
                (Subject::new(setting, quantity).unwrap(), setting.geometry.in_53_bits());
            let stock = Stock::new(&subject, &floats);
            let letters = x.iter().zip(y).flat_map(|(&a, &b)| [a, b]);
            let first = Bundle::first(&stock, 0, 0);
            test(&stock, letters.fold(first, |bundle, i| bundle.by_letter(&stock, i).unwrap()))
        },
    )
}

/// Why the margin of a figure does not close a bundle, or nothing if it does.
fn margin_fault(about: (&Value, Quantity), figure: Value, ends: [&[Letter]; 2]) -> String {
    with_bundle(about, ends, |stock, bundle| {
        let value = big(if about.1 == Quantity::Packing { 99.0 } else { 0.1 });
        let (figure, bound) = (serde_json::from_value(figure).unwrap(), Best::given(value));
        let closed = Margin::new(stock.subject, &figure, &bound)
            .and_then(|margin| margin.close(stock, &bundle.sifted(stock)?));
        closed.err().map(|error| error.to_string()).unwrap_or_default()
    })
}

/// For the Cantor set, s·T / (ℓ − T) is 0.18 with two letters at each end, and 0.05 with three. The
/// mass that a change must cost is 1/8 and 1/16, unless a contact's cylinder has less.
#[test]
fn the_margin_of_a_set_needs_its_room() {
    let cantor = sample("cantor:r=1/3", Quantity::Hausdorff);
    let fault = |inside: &[&str], letters: usize| {
        let figure = json!({ "inside": inside, "from": "(1)", "to": "1:(2)", "contacts": [] });
        margin_fault((&cantor, Quantity::Hausdorff), figure, [&vec![0; letters], &vec![1; letters]])
    };
    assert_eq!(fault(&["1:"], 3), "");
    assert!(fault(&["1:"], 2).contains("too wide"));
    let parted = ["1:1.1.1.1.1", "1:1.1.1.1.2", "1:1.1.1.2", "1:1.1.2", "1:1.2", "1:2"];
    assert!(fault(&parted, 3).contains("too wide"));
    assert!(fault(&["2:"], 3).contains("no such copy"));
}

/// With four letters at each end, the contact's cylinder needs a mass between 1/128 and 1/64.
#[test]
fn the_cylinder_of_a_contact_misses_all_that_is_inside() {
    let cantor = sample("cantor:r=1/3", Quantity::Packing);
    let is_too_wide = |near: &str| {
        let figure = json!({ "inside": ["1:1", near], "from": "(1)", "to": "1:2(1)", "contacts": ["1:2(1)"] });
        margin_fault((&cantor, Quantity::Packing), figure, [&[0; 4], &[1, 0, 0, 0]])
            .contains("too wide")
    };
    assert!(is_too_wide("1:2.1.1.1.1.1.2") && !is_too_wide("1:2.1.1.1.1.2"));
}

#[test]
fn two_contacts_serve_only_on_the_line() {
    let figure =
        json!({ "inside": ["1:1"], "from": "1(3)", "to": "1:(3)", "contacts": ["1:(2)", "1:(4)"] });
    let about = (&sample("corners:r=1/5", Quantity::Packing), Quantity::Packing);
    assert!(margin_fault(about, figure, [&[0, 2, 2, 2], &[2; 4]]).contains("have a contact"));
}

/// The bounds are past the true value by far less than floats can see.
#[test]
fn the_lengths_of_a_bundle_are_rounded_against_it() {
    for (quantity, squared, sign) in
        [(Quantity::Hausdorff, (25, 81), 1.0), (Quantity::Packing, (49, 81), -1.0)]
    {
        let y: &[Letter] = &[1, 0];
        with_bundle(
            (&sample("cantor:r=1/3", quantity), quantity),
            [&[0, 0], y],
            |stock, mut bundle| {
                // Either way the mass is then 1.
                bundle.waiting.retain(|_| quantity == Quantity::Hausdorff);
                let value = stock.subject.size_power(&Big::rational(&squared.into(), 256));
                let closes = |share: f64| {
                    is_closed(
                        stock,
                        &bundle,
                        &Best::given(value.mul_add(&big(sign * share), &value)),
                    )
                    .unwrap()
                };
                assert!(closes(-1e-9) && !closes(1e-25), "{quantity:?}");
            },
        );
    }
}

#[test]
fn chords_within_the_window_need_mass_inside_their_balls() {
    let about = (&frozen("3/chords-packing"), Quantity::Packing);
    // All the mass of this bundle is still in its frontier.
    assert!(!with_bundle(about, [&[0], &[2]], |stock, x| is_closed(
        stock,
        &x,
        &Best::given(big(99.0))
    )
    .unwrap()));
    assert!(!with_bundle(about, [&[0], &[2]], |stock, bundle| is_outside_window(stock, &bundle)));
}

#[test]
fn each_view_of_a_proof_by_chords_holds_the_first_copy() {
    let again = json!({ "from": "", "to": "", "links": [["1=2"], ["2=2"]] });
    let views = json!({ "reach": "0.3", "level": 400, "copies": [again, again], "typical": [[2]], "entry": "1", "symmetries": [] });
    let changes = [
        ("/proof/views", views),
        ("/proof/gap", Value::Null),
        ("/proof/symmetries", json!([])),
        ("/proof/window", json!({ "from": "0.09", "to": "0.29" })),
        (
            "/proof/chords/figures/0",
            json!({ "inside": ["1:"], "from": "(1)", "to": "1:(2)", "contacts": [] }),
        ),
    ];
    let spoilt = changed(&sample("cantor:r=1/3", Quantity::Hausdorff), &changes);
    let contents = Certificate::from_json(&spoilt.to_string()).unwrap().0;
    let proof = contents.proof.unwrap();
    with_setting(&spoilt, |setting| {
        let ground =
            ground::prove(setting, shape::read(&proof, Quantity::Hausdorff, 1).unwrap().0).unwrap();
        let subject = Subject::new(setting, Quantity::Hausdorff).unwrap();
        let (given, bound) = (proof.chords.as_ref().unwrap(), Best::given(big(1.0)));
        let error = crate::check::chords::prove(&ground, &subject, given, &bound).unwrap_err();
        assert!(error.to_string().contains("hold the set itself"), "{error}");
    });
}

#[test]
fn a_set_that_misses_one_copy_may_meet_the_others() {
    with_setting(&frozen("3/gasket"), |setting| {
        let [missing, meeting] = Case::first(setting, Some(12)).by_copy(2);
        assert_eq!((missing.copies, missing.met), (vec![0, 1, 3, 10], vec![0]));
        assert_eq!((meeting.copies, meeting.met), (vec![0, 1, 2, 3, 10], vec![0, 2]));
    });
}

#[test]
fn anchors_need_copies_of_the_size_of_the_set() {
    let gasket = frozen("3/gasket");
    with_setting(&gasket, |setting| {
        let shrinkage = |to: &str| {
            let views = changed(&gasket["proof"]["views"], &[("/copies/1/to", json!(to))]);
            let views: Views = serde_json::from_value(views).unwrap();
            anchors::shrinkage(&setting.frame, &views, &Case::first(setting, Some(0)), 3)
        };
        assert!(shrinkage("2").is_ok() && shrinkage("2.1").is_err());
    });
}

/// x ↦ x + 2 takes x ≤ 1 into x ≤ 3.
#[test]
fn a_half_space_is_moved_against_the_shift_of_a_symmetry() {
    let [side, _] = Side::both([big(1.0)].into_iter().collect(), big(3.0));
    let shift = linear::add(&linear::zeros(1), &[big(2.0)]);
    assert_eq!(side.before(&Similitude { shift, ..Similitude::identity(1) }).t.approximate(), 1.0);
}

#[test]
fn each_leaf_of_the_set_is_tested_against_itself() {
    let set = json!({ "diameter": "0.2499", "level": 400, "tree": "*01" });
    assert_rejected(&frozen("3/cantor"), &[("/proof/set", set)], "one_set: within its diameter");
}

/// Views 6, 12 and 13 of the sample have seven, six and five copies.
#[test]
fn the_set_lies_in_the_view_that_it_names() {
    let gasket = frozen("3/gasket");
    let set = json!({ "view": 12, "diameter": "1.01", "level": 400, "tree": "100000" });
    check_value(&changed(&gasket, &[("/proof/set", set.clone()), ("/upper", json!("9"))])).unwrap();
    let changes = [("/proof/set", set), ("/proof/set/view", json!(6))];
    assert_rejected(&gasket, &changes, "forest: the forest is incomplete");
}

#[test]
fn a_mixed_block_keeps_the_error_of_a_mass() {
    let mass = FloatInterval::enclose(&big(0.25).hull(&big(0.75)));
    for space in 1..=3 {
        let block =
            Block::single(Cylinder { mass, ..Cylinder::whole(space) }, &FloatInterval::zero());
        let kept = block.mixed().mass(0).to_big();
        assert!([0.25, 0.75].iter().all(|&end| kept.sub(&big(end)).holds_zero()));
    }
}
