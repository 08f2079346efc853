use super::*;
use crate::system::Expression;
use fastrand::Rng;

fn number(text: &str) -> Number {
    text.parse::<Expression>().unwrap().value(&Default::default()).unwrap()
}

/// Whether two numbers have one normal form, and the degree of their tower.
fn compared(a: &str, b: &str) -> (bool, usize) {
    let (domain, a, b) = (Domain::default(), number(a), number(b));
    let mut tower = Tower::new(&[&a, &b], &domain).unwrap();
    let [a, b] = [a, b].map(|x| tower.normal_form(&x).unwrap());
    (a.is(&b), tower.degree())
}

#[test]
fn roots_that_are_in_the_tower_are_found_there() {
    for (a, b, degree) in [
        ("sqrt(1/3)*sqrt(3)", "1", 2),
        ("cos(pi/5)", "(1+sqrt(5))/4", 2),
        ("sin(pi/5)", "sqrt(10-2*sqrt(5))/4", 4),
        ("8*cos(pi/9)^3-6*cos(pi/9)", "1", 3),
        ("2*cos(3*pi/18)+cos(pi/18)", "sqrt(3)+cos(pi/18)", 6),
        ("(19+3*sqrt(33))^(1/3)*(19-3*sqrt(33))^(1/3)", "4", 6),
        ("sqrt(2)+sqrt(3)", "sqrt(5+2*sqrt(6))", 4),
        ("1/(1+2^(1/3))", "(1-2^(1/3)+4^(1/3))/3", 3),
    ] {
        assert_eq!(compared(a, b), (true, degree), "{a}");
    }
}

#[test]
fn neither_another_root_nor_a_near_number_is_equal() {
    assert!(compared("sqrt((1-sqrt(2))^2)", "sqrt(2)-1").0);
    for (a, b) in [
        ("sqrt((1-sqrt(2))^2)", "1-sqrt(2)"),
        ("cos(pi/5)", "(1-sqrt(5))/4"),
        ("cos(pi/7)", "cos(3*pi/7)"),
        ("sqrt(2)", "sqrt(2+1e-200)"),
        ("sqrt(2)", "665857/470832"),
    ] {
        assert!(!compared(a, b).0, "{a}");
    }
}

#[test]
fn what_is_undefined_equals_nothing() {
    let undefined = Algebraic::one().div(&Algebraic::zero());
    for x in [undefined.clone(), undefined.mul(&Algebraic::zero()), undefined.powi(0)] {
        assert!(!x.is(&x) && !x.is(&Algebraic::zero()) && !x.is(&Algebraic::one()));
    }
    // With θ² = 4, the tower is no field, and θ − 2 has no inverse.
    let power = vec![Algebraic::integer(4), Algebraic::zero()];
    let divisor = Algebraic::generator(Extension { height: 1, power }).sub(&Algebraic::integer(2));
    assert!(!divisor.div(&divisor).is(&Algebraic::one()));
}

#[test]
fn a_normal_form_has_the_value_of_its_number() {
    fn value(x: &Algebraic, thetas: &[Big]) -> Big {
        match x {
            Algebraic::Rational(q) => Big::rational(q, PRECISION),
            Algebraic::Polynomial(extension, terms) => {
                terms.iter().rev().fold(Big::zero(), |sum, x| {
                    sum.mul_add(&thetas[extension.height - 1], &value(x, thetas))
                })
            }
            Algebraic::Unknown => unreachable!(),
        }
    }
    let (mut rng, domain) = (Rng::with_seed(50), Domain::default());
    let leaves = ["2/3", "5", "sqrt(2)", "sqrt(3/4)", "cos(pi/6)", "cos(5*pi/9)", "sqrt(8)"];
    for _ in 0..60 {
        let mut leaf = || *rng.choice(&leaves).unwrap();
        let [a, b, c, d, e] = [(); 5].map(|()| leaf());
        let x = number(&format!("(({a})-({b})*({c}))^3/(({d})+7)-1/({e})"));
        let mut tower = Tower::new(&[&x], &domain).unwrap();
        let form = tower.normal_form(&x).unwrap();
        let thetas = Vec::from_iter(
            tower.degrees.iter().filter_map(|&k| Some(tower.basis.get(k)?.1.clone())),
        );
        let difference = value(&form, &thetas).sub(&domain.enclose(&x).unwrap());
        assert!(difference.holds_zero() && difference.is_within(-150));
    }
}
