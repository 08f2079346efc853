//! The accuracies against the table of Lemma "rounding", in exact fractions.

use super::*;
use crate::arithmetic::Field;
use fastrand::Rng;
use rug::Rational;

fn exact(x: f64) -> Rational {
    Rational::from_f64(x).unwrap()
}

fn positive(rng: &mut Rng) -> f64 {
    let exponent = if rng.u8(..8) == 0 { rng.i32(-1000..400) } else { rng.i32(-60..10) };
    (1.0 + rng.f64()) * 2f64.powi(exponent)
}

#[test]
fn accuracies_are_at_least_those_of_the_lemma() {
    let mut rng = Rng::with_seed(41);
    let (unit, least) = (Rational::from(1) >> 53u32, Rational::from(1) >> 1074u32);
    let rounding = |size: f64| exact(size) * &unit + &least;
    for _ in 0..2000 {
        let [a, b] =
            [(); 2].map(|()| Accuracy { size: positive(&mut rng), error: positive(&mut rng) });
        let (sum, product) = (a.plus(b), a.times(b));
        assert_eq!((sum.size, product.size), (a.size + b.size, a.size * b.size));
        assert!(exact(sum.error) >= exact(a.error) + exact(b.error) + rounding(sum.size));
        let carried = exact(a.size) * exact(b.error)
            + exact(b.size) * exact(a.error)
            + exact(a.error) * exact(b.error);
        assert!(exact(product.error) >= carried + rounding(product.size));
        let lost = (rounding(a.size) + exact(a.error) * &unit) * 2u32;
        assert!(exact(a.margin().unwrap()) >= exact(a.error) + lost);
    }
}

#[test]
fn a_constant_is_within_its_error_of_the_whole_interval() {
    let mut rng = Rng::with_seed(42);
    for _ in 0..2000 {
        let [a, b] = [(); 2].map(|()| FloatInterval::point(positive(&mut rng)));
        let interval = a.hull(&if rng.bool() { b } else { b.neg() });
        let Constant { value, error } = Constant::from(&interval);
        let (lo, hi) = interval.ends();
        assert!(exact(value) - exact(error) <= exact(lo));
        assert!(exact(value) + exact(error) >= exact(hi));
    }
}
