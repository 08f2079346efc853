use super::rounding::{Accuracy, Constant, Lanes, Rounded};
use super::*;
use crate::system::Expression;
use fastrand::Rng;
use rug::{Float, Rational, ops::Pow};
use std::collections::BTreeMap;

fn holds(x: &Big, value: &Rational) -> bool {
    *x.lo() <= *value && *x.hi() >= *value
}

/// An interval, and a member of it, which is often an end.
fn sample(rng: &mut Rng, precision: u32) -> (Big, Rational) {
    let scale: Rational =
        Rational::from(2).pow(*rng.choice(&[0, 0, 0, 30, -30, 1020, -1060]).unwrap());
    let mut end = || -> Rational {
        Rational::from((rng.i32(-4..=4) * rng.i32(1..1000), rng.i32(1..1000))) * &scale
    };
    let (a, b) = (end(), end());
    let b = if rng.bool() { a.clone() } else { b };
    let member = (b.clone() - &a) * Rational::from((rng.i32(0..=2), 2)) + &a;
    (Big::rational(&a, precision).hull(&Big::rational(&b, precision)), member)
}

fn encloses_every_operation<T: Interval>() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..20_000 {
        let [(x, a), (y, b), (z, c)] = [(); 3].map(|()| {
            let precision = rng.u32(20..200);
            sample(&mut rng, precision)
        });
        let [x, y, z] = [x, y, z].map(|x| T::enclose(&x));
        let check = |name: &str, result: T, exact: Rational| {
            assert!(holds(&result.to_big(), &exact), "{name} of {a} and {b}")
        };
        check("add", x.add(&y), a.clone() + &b);
        check("sub", x.sub(&y), a.clone() - &b);
        check("mul", x.mul(&y), a.clone() * &b);
        check("mul_add", x.mul_add(&y, &z), a.clone() * &b + &c);
        check("square", x.square(), a.clone() * &a);
        check("double", x.double(), a.clone() * 2);
        check("neg", x.neg(), -a.clone());
        check("abs", x.abs(), a.clone().abs());
        check("max", x.max(&y), a.clone().max(b.clone()));
        check("min", x.min(&y), a.clone().min(b.clone()));
        if b != 0 {
            check("div", x.div(&y), a.clone() / &b);
        }
        assert!(x.floor() == i32::MIN || x.floor() <= a);
        assert!(x.ceil() == i32::MAX || x.ceil() >= a);
        assert!(!x.is_positive() || a > 0);
        assert!(!x.is_nonpositive() || a <= 0);
    }
    // Neither an empty interval nor a NaN may make a comparison true.
    let whole = T::one().div(&T::zero());
    for x in [whole.clone(), whole.sub(&whole), whole.mul(&whole), T::zero().div(&T::zero())] {
        assert!(!x.is_positive() && !x.is_nonpositive());
        assert_eq!((x.floor(), x.ceil()), (i32::MIN, i32::MAX));
    }
    assert!(holds(&whole.mul(&T::zero()).to_big(), &0.into()));
    let third = T::one().div(&T::integer(3));
    assert_eq!(
        (third.floor(), third.ceil(), third.neg().floor(), third.neg().ceil()),
        (0, 1, -1, 0)
    );
    assert!(third.is_positive() && T::zero().is_nonpositive() && !T::zero().is_positive());
}

#[test]
fn mpfr_intervals_enclose_every_operation() {
    encloses_every_operation::<Big>();
}

#[test]
fn hardware_intervals_enclose_every_operation() {
    encloses_every_operation::<Hardware>();
}

#[test]
fn portable_intervals_enclose_every_operation() {
    encloses_every_operation::<FloatInterval>();
}

/// A random formula: in floats, as an accuracy, and exactly.
fn rounded_formula(rng: &mut Rng, depth: u32) -> (Lanes, Accuracy, Rational) {
    if depth == 0 {
        let (mut x, mut exact) = sample(rng, 100);
        // A constant with no error of its own leaves the whole error to the operations.
        if rng.bool() && x.is_within(1000) {
            exact = Rational::from_f64(exact.to_f64()).unwrap();
            x = Big::rational(&exact, 53);
        }
        let constant = Constant::from(&FloatInterval::enclose(&x));
        return (Lanes::constant(constant), Accuracy::constant(constant), exact);
    }
    let [(x, e, a), (y, f, b)] = [depth - 1, rng.u32(..depth)].map(|x| rounded_formula(rng, x));
    match rng.u8(..8) {
        0..3 => (x.plus(y), e.plus(f), a + b),
        3..5 => (x.times(y), e.times(f), a * b),
        5 => (x.larger(y), e.larger(f), a.max(b)),
        6 => (x.magnitude(), e.magnitude().measured(&x.0), a.abs()),
        _ => (x.opposite(), e.opposite(), -a),
    }
}

#[test]
fn the_margin_covers_the_rounding_of_floats() {
    let (mut rng, mut finite) = (Rng::with_seed(7), 0);
    for round in 0..30_000 {
        let (floats, accuracy, exact) = rounded_formula(&mut rng, round % 5);
        let Some(margin) = accuracy.margin() else { continue };
        assert!(floats.0[0] + margin >= exact && floats.0[0] - margin <= exact, "{exact}");
        let ceiling = floats.ceilings(margin)[0];
        assert!(ceiling >= exact || ceiling == 1 << 30);
        finite += 1;
    }
    assert!(finite > 15_000);
}

#[test]
fn functions_enclose_their_values() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..3000 {
        let precision = rng.u32(20..150);
        let ((x, a), (y, b)) = (sample(&mut rng, precision), sample(&mut rng, precision));
        assert!(!x.at_most(&y) || a <= b);
        assert!(!x.below(&y) || a < b);
        assert!(x.holds_zero() || a != 0);
        assert!(holds(&x.with_precision(9), &a) && holds(&x.scaled(-7), &(a.clone() / 128)));
        assert!(holds(&x.powi(5), &a.clone().pow(5)) && holds(&x.powi(0), &1.into()));
        if !x.is_within(12) || !y.is_within(12) || x.is_within(-100) {
            continue;
        }
        let near = |x: &Rational| Float::with_val(1500, x);
        let inside = |x: Big, value: Float| *x.lo() <= value && value <= *x.hi();
        assert!(inside(x.exp(), near(&a).exp()) && inside(x.cos(), near(&a).cos()));
        assert_eq!(x.root(3).is_some(), *x.lo() >= 0);
        if a > 0 {
            assert!(inside(x.ln(), near(&a).ln()) && inside(x.pow(&y), near(&a).pow(near(&b))));
            assert!(inside(x.sqrt_of_nonnegative(), near(&a).sqrt()));
            assert!(x.root(3).is_none_or(|root| inside(root, near(&a).cbrt())));
        }
    }
    let one = Big::one();
    assert!(one.at_most(&one) && !one.below(&one) && one.is_within(1) && !one.is_within(0));
    assert!(!Big::integer(-1).ln().is_within(1000) && !Big::zero().ln().is_within(1000));
}

#[test]
fn decimals_are_exact_and_round_outward() {
    assert_eq!(Decimal::parse("0.42").unwrap().value(), Rational::from((21, 50)));
    assert_eq!(Decimal::parse("-1.5E-3").unwrap().value(), Rational::from((-3, 2000)));
    for broken in
        ["", ".", "1e", "1.2.3", "--1", "+1", "1_0", "inf", "NaN", "1e+-2", "1e99999999999", " 1"]
    {
        assert!(Decimal::parse(broken).is_err(), "{broken}");
    }
    let mut rng = Rng::with_seed(3);
    for _ in 0..3000 {
        let ((x, a), digits) = (sample(&mut rng, 90), rng.u32(1..40));
        assert!(Decimal::below(&x, digits).unwrap().value() <= a);
        assert!(Decimal::above(&x, digits).unwrap().value() >= a);
    }
    let two_thirds = Big::rational(&(2, 3).into(), 64);
    assert_eq!(Decimal::below(&two_thirds, 3).unwrap().as_str(), "0.666");
    assert_eq!(Decimal::above(&two_thirds.scaled(-20), 3).unwrap().as_str(), "6.36e-7");
    assert!(Decimal::above(&Big::one().div(&Big::zero()), 3).is_err());
}

#[test]
fn the_dimension_is_enclosed_tightly() {
    let ratio = |q: (i32, i32), count| (Big::rational(&q.into(), 3400), count);
    let half = moran_root(&[ratio((1, 9), 3)], 3400).unwrap();
    assert!(holds(&half, &(1, 2).into()) && half.upper().sub(&half.lower()).is_within(-3300));
    assert!(holds(
        &moran_root(&[ratio((999, 1000), 1), ratio((1, 1000), 1)], 200).unwrap(),
        &1.into()
    ));
    let range = moran_root(&[(ratio((1, 16), 4).0.hull(&ratio((1, 4), 4).0), 4)], 128).unwrap();
    assert!(holds(&range, &(1, 2).into()) && holds(&range, &1.into()));
    assert!(
        moran_root(&[ratio((1, 1), 2)], 64).is_none()
            && moran_root(&[ratio((0, 1), 2)], 64).is_none()
    );
}

fn number(text: &str) -> Number {
    let names = BTreeMap::from([("r".to_string(), Number::new(Node::Variable(0), &[]))]);
    text.parse::<Expression>().unwrap().value(&names).unwrap()
}

const IDENTITIES: [(&str, &str); 11] = [
    ("sqrt(2)*sqrt(3)", "sqrt(6)"),
    ("sqrt(3+2*sqrt(2))", "1+sqrt(2)"),
    ("cos(pi/5)", "(1+sqrt(5))/4"),
    ("cos(pi/7)-cos(2*pi/7)+cos(3*pi/7)", "1/2"),
    ("sin(pi/17)^2+cos(pi/17)^2", "1"),
    ("tan(pi/12)", "2-sqrt(3)"),
    ("1/(sqrt(2)-1)", "sqrt(2)+1"),
    ("(2^(1/3))^3", "2"),
    ("sin(-7*pi/3)", "-sqrt(3)/2"),
    ("cos(4*pi/3)+cos(5*pi)+sin(0)+cos(0)", "-1/2"),
    ("(1+sqrt(2))^-2", "3-2*sqrt(2)"),
];

#[test]
fn ties_are_decided_and_closeness_is_not_equality() {
    let domain = Domain::default();
    for (a, b) in IDENTITIES {
        assert!(domain.are_equal(&number(a), &number(b)), "{a}");
        assert!(domain.is_at_most(&number(a), &number(b)), "{a}");
        for power in [30, 200, 3000] {
            let above = number(&format!("{b}+1e-{power}"));
            assert!(
                !domain.are_equal(&number(a), &above) && !domain.is_at_most(&above, &number(a)),
                "{a}"
            );
        }
        assert!(domain.is_at_most(&number(a), &number(&format!("{b}+1e-200"))), "{a}");
    }
    // Nothing that is not algebraic, or not defined, is ever called zero.
    for text in
        ["exp(1)-exp(1)", "log(4)-2*log(2)", "0*(1/0)", "0*sqrt(-1)", "(1/0)^0-1", "pi-355/113"]
    {
        assert!(!domain.is_zero(&number(text)), "{text}");
    }
}

/// Nonzero numbers that come as near to the separation bound as numbers can.
#[test]
fn small_units_are_not_zero() {
    let domain = Domain::default();
    let golden = Number::new(Node::UnitRoot(vec![1, 2]), &[]);
    assert!(domain.are_equal(&golden, &number("(sqrt(5)-1)/2")));
    assert!(!domain.is_zero(&golden.powi(2000).add(&golden).sub(&golden)));
    for unit in [
        "sqrt(2)-1",
        "2^(1/3)-1",
        "2*cos(3*pi/7)",
        "2*cos(15*pi/31)",
        "sqrt(101)-10",
        "1/(10+sqrt(101))",
    ] {
        for power in [40, 150, 700] {
            let hidden = number(&format!("(({unit})^{power}+({unit}))-({unit})"));
            assert!(!domain.is_zero(&hidden), "{unit} to the power {power}");
        }
    }
    // Pell's fractions are the best approximations to √2.
    let (mut p, mut q) = (rug::Integer::from(1), rug::Integer::from(1));
    for _ in 0..400 {
        (p, q) = (p.clone() + 2 * q.clone(), p + q);
        assert!(!domain.are_equal(&number("sqrt(2)"), &Number::rational((p.clone(), q.clone()))));
    }
}

#[test]
fn identities_hold_on_whole_ranges() {
    let over = |from: (i32, i32), to: (i32, i32)| Domain {
        span: Some((&(from.into(), to.into())).into()),
        ..Domain::default()
    };
    let domain = over((1, 10), (1, 3));
    for zero in
        ["(1-r)^2-1+2*r-r*r", "1/r+1/(1-r)-1/(r*(1-r))", "(r*sqrt(2))^2-2*r^2", "(r^2-4)/(r-2)-r-2"]
    {
        assert!(domain.is_zero(&number(zero)), "{zero}");
    }
    // Each of these vanishes in the range, and at the first values that are tried.
    for other in [
        "(r-1/5)*(r-2)*(r-3)*(r-4)",
        "(r-1/5)*(r-2)/(r-3)",
        "(5-1/r)*(1-2/r)*(1-3/r)",
        "(r^2-1/25)*(r^2-4)*(r^2-9)*(r^2-16)",
        "sqrt(r^2)+r-2/5",
        "(r-r)/(r-1/5)",
    ] {
        assert!(!domain.is_zero(&number(other)), "{other}");
    }
    let at_most = |domain: &Domain, a, b| domain.is_at_most(&number(a), &number(b));
    assert!(
        at_most(&domain, "3*r", "1")
            && at_most(&domain, "r^2", "1")
            && at_most(&domain, "r*r", "r^2")
    );
    assert!(
        !at_most(&over((1, 10), (333_334, 1_000_000)), "3*r", "1") && !at_most(&domain, "1/5", "r")
    );
    // These hold at both ends, and fail between them.
    assert!(!at_most(&domain, "0", "(r-1/5)*(r-1/4)") && !at_most(&domain, "-20", "1/(r-1/5)"));
}

#[test]
fn only_numbers_built_alike_are_identical() {
    let texts = [
        "1",
        "2",
        "pi",
        "2*pi",
        "cos(pi/5)",
        "cos(pi/7)",
        "exp(1)",
        "log(3)",
        "exp(2)",
        "pi^2",
        "pi^3",
        "sqrt(pi)",
        "pi^(1/3)",
        "pi+1",
        "pi-1",
        "r",
    ];
    let roots =
        [vec![1, 2], vec![1, 3]].map(|exponents| Number::new(Node::UnitRoot(exponents), &[]));
    let dimensions = [2, 3].map(|count| Number::new(Node::Dimension, &vec![&number("1/4"); count]));
    let all =
        || texts.map(number).into_iter().chain(roots.clone()).chain(dimensions.clone()).enumerate();
    for (i, a) in all() {
        for (j, b) in all() {
            assert_eq!(a.is_identical(&b), i == j, "{i} and {j}");
        }
    }
}

#[test]
fn the_totient_counts_the_units() {
    for n in (1..400u32).chain([2 * 32749, 65534, 251 * 251]) {
        let units = (1..=n).filter(|&k| rug::Integer::from(k).gcd_u(n) == 1).count();
        assert_eq!(super::separation::totient(n.into()), units as u64);
    }
}

#[test]
fn numbers_built_alike_are_equal_only_where_defined() {
    let log = |n| Number::new(Node::Log, &[&Number::integer(n)]);
    let domain = Domain::default();
    assert!(domain.are_equal(&log(2), &log(2)) && domain.is_at_most(&log(2), &log(2)));
    assert!(!domain.are_equal(&log(-2), &log(-2)) && !domain.is_at_most(&log(-2), &log(-2)));
}

#[test]
fn pi_and_the_ends_of_the_exponent_range_are_rounded_outward() {
    let pi = Float::with_val(1000, rug::float::Constant::Pi).to_rational().unwrap();
    assert!((64..80).all(|precision| holds(&Big::pi(precision), &pi)));
    for x in [Big::integer(3), Big::integer(-3)] {
        let (tiny, huge) = (x.scaled(i32::MIN), x.scaled(i32::MAX));
        assert!(tiny.holds_zero() && tiny.lo() < tiny.hi());
        assert!(!huge.holds_zero() && huge.lo().is_finite() != huge.hi().is_finite());
    }
}

#[test]
fn the_cosine_rounds_its_width_up() {
    // The width is just over 1, and the cosine of the lower end just under it.
    let x = Big::integer(-1).scaled(-200).hull(&Big::one()).with_precision(64);
    assert!(*x.cos().hi() > 2);
}
