//! The exact value of a certificate as a short formula in s.

use super::example::Attained;
use crate::arithmetic::{Field, Number, linear};
use crate::check::{Proved, Verdict};
use crate::read::formula::simplify;
use crate::system::Expression;
use rug::{Integer, Rational, ops::Pow};

/// A larger formula would be slow to simplify, and too long to read.
const MOST_OPERATIONS: usize = 1000;

/// The closed form size^s / ν(I). It is returned only if the checker finds it equal to the value.
pub fn of(proved: &Proved) -> Option<Expression> {
    let system = proved.system();
    let (squared, ratios, mass) = match Attained::of(proved) {
        Some(attained) => {
            let factor = Number::integer(if attained.is_set { 1 } else { 4 });
            let mass = counted_mass(proved, &attained);
            (attained.squared().ok()?.mul(&factor), attained.ratios().ok()?, mass)
        }
        None => {
            let ball = proved.certificate().0.proof.as_ref()?.exact.as_ref()?;
            let (centre, touch) =
                (system.point(&ball.centre).ok()?, system.point(&ball.touches[0].point).ok()?);
            let squared = linear::distance_squared(&centre, &touch).mul(&Number::integer(4));
            (squared, ball.inside.iter().map(|word| system.ratio(word)).collect(), None)
        }
    };
    if squared.size() > MOST_OPERATIONS {
        return None;
    }
    let by_count = mass.and_then(|mass| with_mass(&squared, &mass));
    let formulas = by_count.into_iter().chain(with_ratios(&squared, &ratios));
    let mut formulas = formulas.filter_map(|text| text.parse().ok());
    formulas.find(|formula| proved.judge_formula(formula).is_ok_and(|x| x == Verdict::Proved))
}

/// The mass of several cylinders, if all the maps have one ratio and all the copies one size.
fn counted_mass(proved: &Proved, attained: &Attained) -> Option<Rational> {
    let (inside, maps) = (&attained.figure.inside, Integer::from(proved.system().maps.len()));
    let is_even = Number::classes(proved.system().dimension.operands()).0.len() == 1;
    let mass = |letters: usize| Rational::from((1, maps.clone().pow(letters as u32)));
    (is_even && inside.len() > 1).then(|| inside.iter().map(|part| mass(part.at.len())).sum())
}

/// The size to the power s, from its square.
fn power(squared: &Number) -> Option<String> {
    let size = simplify::root_text(squared)?;
    Some(if size == "1" { size } else { format!("({size})^s") })
}

fn with_mass(squared: &Number, mass: &Rational) -> Option<String> {
    Some(match mass.clone().recip().into_numer_denom() {
        (top, bottom) if top == 1 => format!("{}/{bottom}", power(squared)?),
        (top, bottom) => format!("{}*{}", power(squared)?, Rational::from((top, bottom))),
    })
}

/// Measured in the ratio of the first cylinder, the formula is the same for scaled copies.
fn with_ratios(squared: &Number, ratios: &[Number]) -> Option<String> {
    let top = power(&squared.div(&ratios[0].square()))?;
    let mut masses: Vec<(String, usize)> = Vec::new();
    for ratio in ratios {
        let ratio = simplify::text(&ratio.div(&ratios[0]))?;
        match masses.iter_mut().find(|(other, _)| *other == ratio) {
            Some((_, count)) => *count += 1,
            None => masses.push((ratio, 1)),
        }
    }
    let term = |(ratio, count): &(String, usize)| match (ratio.as_str(), count) {
        ("1", _) => count.to_string(),
        (_, 1) => format!("({ratio})^s"),
        _ => format!("{count}*({ratio})^s"),
    };
    Some(match masses.iter().map(term).collect::<Vec<_>>().join("+").as_str() {
        "1" => top,
        mass => format!("{top}/({mass})"),
    })
}
