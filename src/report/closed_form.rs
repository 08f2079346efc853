//! The exact value of a certificate as a short formula in s.

use crate::arithmetic::{Field, Number, linear};
use crate::check::{Proved, Verdict};
use crate::read::simplify;
use crate::system::Expression;

/// A larger formula would be slow to simplify, and too long to read.
const MOST_OPERATIONS: usize = 1000;

/// The closed form (2d*)^s / μ(I). It is returned only if the checker finds it equal to the value.
pub fn of(proved: &Proved) -> Option<Expression> {
    let (system, ball) = (proved.system(), proved.certificate().0.proof.as_ref()?.exact.as_ref()?);
    let (centre, touch) =
        (system.point(&ball.centre).ok()?, system.point(&ball.touches[0].point).ok()?);
    let diameter = linear::distance_squared(&centre, &touch).mul(&Number::integer(4));
    if diameter.size() > MOST_OPERATIONS {
        return None;
    }
    // Measured in the ratio of the first cylinder, the formula is the same for scaled copies.
    let unit = system.ratio(&ball.inside[0]);
    let top = simplify::root_text(&diameter.div(&unit.square()))?;
    let mut masses: Vec<(String, usize)> = Vec::new();
    for word in &ball.inside {
        let ratio = simplify::text(&system.ratio(word).div(&unit))?;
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
    let text = match masses.iter().map(term).collect::<Vec<_>>().join("+").as_str() {
        "1" => format!("({top})^s"),
        mass => format!("({top})^s/({mass})"),
    };
    let formula = text.parse().ok()?;
    (proved.judge_formula(&formula).ok()? == Verdict::Proved).then_some(formula)
}
