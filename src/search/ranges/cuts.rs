//! Where a range is cut, and where it is sampled.

use crate::arithmetic::{Evaluator, Span};
use crate::certificate::Extent;
use crate::system::Expression;
use rug::Rational;

/// Next to an open start at 0, pieces are cut down to 2 to minus this power of the range.
const NEAR_ZERO: i32 = 44;
/// The places of a plain point along the first and the second range, in thousandths.
const PLAIN: [(u32, u32); 2] = [(482, 488), (533, 539)];

/// The ends of a range, or rationals very near them.
pub fn span(extent: &Extent) -> Span {
    let [from, to] = extent.ends.each_ref().map(|end| {
        let near = || {
            Evaluator::new(128, None)
                .enclose(&end.value(&Default::default()).ok()?)
                .ok()?
                .lo()
                .to_rational()
        };
        end.rational().ok().or_else(near).unwrap_or_default()
    });
    (from, to)
}

fn length(extent: &Extent) -> Rational {
    let (from, to) = span(extent);
    to - from
}

fn shares<'a>(ranges: &'a [Extent], whole: &'a [Extent]) -> impl Iterator<Item = f64> + 'a {
    ranges.iter().zip(whole).map(|(part, whole)| (length(part) / length(whole)).to_f64())
}

/// About how much of the whole a box is.
pub fn share(ranges: &[Extent], whole: &[Extent]) -> f64 {
    shares(ranges, whole).product()
}

/// The box cut across its longest side, unless that is less than 2^−`finest` of the whole.
pub fn halves(ranges: &[Extent], whole: &[Extent], finest: i32) -> Option<[Vec<Extent>; 2]> {
    let sides = shares(ranges, whole).enumerate();
    let (axis, share) =
        sides.reduce(|longest, next| if next.1 > longest.1 { next } else { longest })?;
    let (from, to) = span(&ranges[axis]);
    // Towards 0 a proof lasts for a factor, and not for a length.
    let is_near_zero =
        ranges.len() == 1 && whole[0].are_open[0] && from >= 0 && to > from.clone() * 2u32;
    let finest = if is_near_zero && finest > 0 { NEAR_ZERO } else { finest / ranges.len() as i32 };
    let cut = match is_near_zero && from == 0 {
        true => simplest_between(&(to.clone() / 8u32), &(to / 5u32)),
        false => middle(&(from, to)),
    };
    let [mut below, mut above] = [ranges.to_vec(), ranges.to_vec()];
    (below[axis].ends[1], below[axis].are_open[1]) = (Expression::of_rational(&cut), false);
    (above[axis].ends[0], above[axis].are_open[0]) = (Expression::of_rational(&cut), false);
    (share > 2f64.powi(-finest)).then_some([below, above])
}

/// A point near the middle, and off the simple fractions at which figures tie by accident.
pub fn plain_point(ranges: &[Extent]) -> Vec<Rational> {
    let plain = |(extent, (low, high)): (&Extent, &(u32, u32))| {
        let at = |thousandths: u32| span(extent).0 + length(extent) * thousandths / 1000u32;
        simplest_between(&at(*low), &at(*high))
    };
    ranges.iter().zip(PLAIN.iter().cycle()).map(plain).collect()
}

/// A simple fraction in the middle third. Simple cuts keep certificates short, and land on natural
/// ends such as 1/3.
pub fn middle((from, to): &Span) -> Rational {
    let third = Rational::from(to - from) / 3u32;
    simplest_between(&Rational::from(from + &third), &Rational::from(to - &third))
}

/// The fraction with the least denominator from `low` to `high`, by continued fractions.
pub fn simplest_between(low: &Rational, high: &Rational) -> Rational {
    let whole = low.clone().ceil();
    if whole <= *high {
        return whole;
    }
    let base = whole - 1u32;
    let rest = simplest_between(
        &Rational::from(high - &base).recip(),
        &Rational::from(low - &base).recip(),
    );
    base + rest.recip()
}

/// A box, for messages.
pub fn place(names: &[String], ranges: &[Extent]) -> String {
    let sides = names
        .iter()
        .zip(ranges)
        .map(|(name, x)| format!("{name} from {} to {}", x.ends[0], x.ends[1]));
    Vec::from_iter(sides).join(" and ")
}
