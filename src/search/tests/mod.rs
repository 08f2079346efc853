//! Properties of the whole pipeline, on seeded random systems.

mod demand;
mod hausdorff;
mod limits;
mod views;

use super::*;
use crate::arithmetic::{Big, Evaluator, Field};
use crate::budget::Allowance;
use crate::system::{Description, Expression, MapDescription};
use crate::{samples, verify};
use fastrand::Rng;

const TO_MANY_DIGITS: [Quantity; 3] = [Quantity::Hausdorff, Quantity::Centred, Quantity::Packing];
const BOTH: [Quantity; 2] = [Quantity::Packing, Quantity::Centred];

fn measure_with(system: &System, digits: u32, contacts: bool) -> Big {
    let options = Options { contacts, ..Options::default().digits(digits) };
    enclosure(&certify(system, &options).unwrap(), digits)
}

/// H is taken to six digits at most, since more are slow in a test build.
fn measure_of(quantity: Quantity, system: &System, digits: u32) -> Big {
    let digits = if BOTH.contains(&quantity) { digits } else { digits.min(6) };
    let options = Options::default().quantity(quantity).digits(digits);
    enclosure(&certify(system, &options).unwrap(), digits)
}

/// The bounds, which must have reached these digits.
fn enclosure(made: &Certified, digits: u32) -> Big {
    let system = &made.proved.system().description;
    assert!(made.stopped.is_none() && is_within(&made.proved, digits), "{system:?}");
    let Contents { lower, upper, .. } = &made.proved.certificate().0;
    lower.enclose(512).hull(&upper.enclose(512))
}

fn measure(system: &System, digits: u32) -> Big {
    measure_with(system, digits, true)
}

fn assert_overlap(a: &Big, b: &Big, system: &System) {
    assert!(a.sub(b).holds_zero(), "{a} and {b} for {:?}", system.description);
}

fn systems(seed: u64, count: usize) -> impl Iterator<Item = System> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(move |_| samples::random(&mut rng, true))
}

fn with_maps(maps: Vec<MapDescription>) -> System {
    System::new(Description { maps, ..Description::default() }, None).unwrap()
}

fn formula(text: String) -> Expression {
    text.parse().unwrap()
}

/// The system with each coordinate x of each fixed point replaced.
fn with_points(system: &System, change: impl Fn(&Expression) -> String) -> System {
    let moved = |map: &MapDescription| {
        let point = map.fixed_point.iter().flatten().map(|x| formula(change(x))).collect();
        MapDescription { fixed_point: Some(point), ..map.clone() }
    };
    with_maps(system.description.maps.iter().map(moved).collect())
}

#[test]
fn bounds_at_different_digits_overlap() {
    for system in systems(10, 25) {
        let fine = measure_with(&system, 20, false);
        for digits in [1, 4, 11] {
            assert_overlap(&measure(&system, digits), &fine, &system);
        }
    }
}

#[test]
fn moving_and_renumbering_change_nothing() {
    for system in systems(11, 15) {
        let moved = with_points(&system, |x| format!("{x}+1e25*pi"));
        let renumbered = with_maps(system.description.maps.iter().rev().cloned().collect());
        let [_, centred, packing] = [Quantity::Hausdorff, Quantity::Centred, Quantity::Packing]
            .map(|quantity| {
                let original = measure_of(quantity, &system, 12);
                assert_overlap(&measure_of(quantity, &moved, 12), &original, &system);
                assert_overlap(&measure_of(quantity, &renumbered, 12), &original, &system);
                original
            });
        assert!(centred.below(&packing));
    }
}

#[test]
fn scaling_multiplies_by_a_power() {
    for (system, factor) in
        systems(12, 15).zip(["3", "1/7", "1e-500", "1e90", "sqrt(2)"].into_iter().cycle())
    {
        let power = Evaluator::new(512, None)
            .enclose(&system.value_of(&formula(format!("({factor})^s"))).unwrap())
            .unwrap();
        let scaled = with_points(&system, |x| format!("({x})*({factor})"));
        for quantity in TO_MANY_DIGITS {
            let expected = measure_of(quantity, &system, 12).mul(&power);
            assert_overlap(&measure_of(quantity, &scaled, 12), &expected, &system);
        }
    }
}

/// A map of the plane as (ratio, angle in degrees, reflects, shift), in text.
type Planar = (String, String, bool, [String; 2]);

fn planar(seed: u64) -> Vec<Planar> {
    let mut rng = Rng::with_seed(seed);
    let map = |shift: [&str; 2]| {
        (
            format!("0.{}", rng.u32(10..20)),
            rng.u32(0..360).to_string(),
            rng.bool(),
            shift.map(String::from),
        )
    };
    [["0", "0"], ["1", "0.1"], ["0.3", "0.9"]].map(map).into()
}

fn compose((r, a, flip, t): &Planar, (q, b, inner_flip, [x, y]): &Planar) -> Planar {
    let (sign, cos, sin) = (
        if *flip { "-1" } else { "1" },
        format!("cos(({a})*pi/180)"),
        format!("sin(({a})*pi/180)"),
    );
    let shift = [
        format!("{}+{r}*({cos}*({x})-{sin}*({y})*{sign})", t[0]),
        format!("{}+{r}*({sin}*({x})+{cos}*({y})*{sign})", t[1]),
    ];
    (format!("{r}*{q}"), format!("{a}+{sign}*({b})"), flip != inner_flip, shift)
}

fn planar_system(maps: impl IntoIterator<Item = Planar>) -> System {
    let map = |(ratio, angle, reflect, shift): Planar| MapDescription {
        degrees: Some(formula(angle)),
        reflect,
        shift: Some(shift.map(formula).into()),
        ..MapDescription::with_ratio(formula(ratio))
    };
    with_maps(maps.into_iter().map(map).collect())
}

#[test]
fn turning_and_iterating_change_nothing() {
    for (maps, quantity) in
        (0..8).map(planar).flat_map(|maps| TO_MANY_DIGITS.map(|x| (maps.clone(), x)))
    {
        let measure = |system: &System, digits| measure_of(quantity, system, digits);
        let system = planar_system(maps.clone());
        let original = measure(&system, 11);
        let turn =
            |angle: &str| ("1".to_string(), angle.to_string(), false, ["0", "0"].map(String::from));
        let turned = maps.iter().map(|map| compose(&turn("37"), &compose(map, &turn("-37"))));
        assert_overlap(&measure(&planar_system(turned), 11), &original, &system);
        let iterated = maps.iter().flat_map(|outer| maps.iter().map(|inner| compose(outer, inner)));
        assert_overlap(&measure(&planar_system(iterated), 11), &original, &system);
    }
}

#[test]
fn closed_forms_lie_inside_the_bounds_of_splitting_alone() {
    let (mut rng, mut proved) = (Rng::with_seed(13), 0);
    for k in 0..40 {
        let system = samples::random(&mut rng, k % 2 == 0);
        if let Ok(exact) = exact::prove(&system, &Options::default()) {
            let value = Evaluator::new(512, None).enclose(exact.exact().unwrap()).unwrap();
            assert_overlap(&value, &measure_with(&system, 25, false), &system);
            assert!(crate::report::closed_form::of(&exact).is_some(), "{:?}", system.description);
            proved += 1;
        }
    }
    assert!(proved >= 25, "{proved}");
}

#[test]
fn exact_values_of_boxes_and_prisms_lie_inside_the_bounds_of_splitting_alone() {
    let (mut rng, mut proved) = (Rng::with_seed(15), 0);
    for k in 0..12 {
        let [a, b] = [(); 2].map(|()| format!("1.{:02}", rng.u32(0..30)));
        let (base, ratios) = match k % 3 {
            0 => (vec!["0".into(), a], 26..32),
            1 => (vec!["0, 0".into(), format!("{a}, 0"), format!("0.5, {b}")], 18..26),
            _ => (
                vec!["0, 0".into(), format!("{a}, 0"), format!("0, {b}"), format!("{a}, {b}")],
                13..22,
            ),
        };
        let ratio = rng.u32(ratios);
        let map = |point: &String| {
            [0, 1]
                .map(|z| format!("[[map]]\nratio = 0.{ratio}\nfixed_point = [{point}, {z}]\n"))
                .concat()
        };
        let system = System::from_toml(&base.iter().map(map).collect::<String>()).unwrap();
        if let Ok(exact) = exact::prove(&system, &Options::default()) {
            let value = Evaluator::new(512, None).enclose(exact.exact().unwrap()).unwrap();
            assert_overlap(&value, &measure_with(&system, 4, false), &system);
            proved += usize::from(exact.certificate().0.format == 2);
        }
    }
    assert!(proved >= 8, "{proved}");
}

#[test]
fn awkward_systems_reach_their_digits() {
    let two = |first: &str, second: &str| {
        System::from_toml(&format!("[[map]]\n{first}\n[[map]]\n{second}")).unwrap()
    };
    let awkward = [
        samples::system("cantor:r=1e-40"),
        samples::system("cantor:r=0.499"),
        samples::system("simplex:n=6,r=1/20"),
        two("ratio = 0.97\nshift = [0]", "ratio = 0.01\nshift = [0.99]"),
        // Products of these matrices widen faster than the cylinders shrink.
        two("ratio = 0.85\ndegrees = 44\nshift = [0, 0]", "ratio = 0.02\nfixed_point = [1, 0]"),
    ];
    for system in awkward {
        assert_overlap(&measure_with(&system, 13, false), &measure(&system, 5), &system);
    }
}

#[test]
fn work_is_linear_in_the_digits_below_dimension_one() {
    let visits = |digits| {
        let options = Options { contacts: false, ..Options::default().digits(digits) };
        let made = certify(&samples::system("gasket:r=1/4"), &options).unwrap();
        made.visits + made.proved.budget().visits()
    };
    assert!(visits(1000) <= 12 * visits(100));
}

#[test]
fn a_search_stopped_at_any_point_leaves_a_valid_certificate() {
    let cases = [("gasket:r=0.42", BOTH[0]), ("vicsek", BOTH[0]), ("koch", BOTH[1])];
    for (system, quantity) in cases.map(|(name, quantity)| (samples::system(name), quantity)) {
        let (plan, truth) = (
            Plan::new(&system, Direction::of(quantity), &Default::default()).unwrap(),
            measure_of(quantity, &system, 5),
        );
        let mut widths = Vec::new();
        for work in (0..14).map(|k| 3u64.pow(k)) {
            let budget = Budget::new(Allowance { work: Some(work), ..Allowance::default() });
            let attempt = Attempt {
                digits: 18,
                number: 0,
                gap_share: GAP_SHARE,
                refining: Refining::Evenly,
                patience: None,
            };
            let (domain, pace) =
                (Domain { span: None, budget }, &mut Pace::new(Instant::now(), None));
            let found =
                bounds::find((&system, &plan), domain, &Options::default(), attempt, pace).unwrap();
            let stated = found.lower.enclose(64).hull(&found.upper.enclose(64));
            assert!(found.stopped.is_some());
            assert_overlap(&stated, &truth, &system);
            let contents =
                contents(&system, quantity, (found.lower, found.upper), Some(found.proof));
            verify(seal(contents).unwrap().certificate()).unwrap();
            widths.push(stated.upper().sub(&stated.lower()));
        }
        assert!(!widths[0].is_within(-1) && widths[13].is_within(-3), "{}", widths[13]);
    }
}
