//! How two intervals differ: which is larger, by how much, and from which digit.

use crate::arithmetic::{Big, Decimal, Field, Interval, Span};
use crate::error::{Error, Result};
use rug::{Integer, Rational, ops::Pow};

/// Exact values are compared to this many digits beyond the longest number written.
const EXTRA_DIGITS: u32 = 1000;

pub fn bits(written: u32) -> u32 {
    (written + EXTRA_DIGITS) * 10 / 3
}

pub const NAMES: [&str; 2] = ["A", "B"];

#[derive(Clone, Debug)]
pub struct Difference {
    pub ends: [(Decimal, Decimal); 2],
    pub larger: Option<usize>,
    /// Bounds on the absolute difference.
    pub difference: (Decimal, Decimal),
    /// The relative difference is at most 10^−digits.
    pub digits: u32,
    pub first_difference: Option<usize>,
}

impl Difference {
    pub fn new(spans: &[Span; 2], written: u32) -> Result<Self> {
        let precision = bits(written);
        let values = spans
            .each_ref()
            .map(|(low, high)| Big::rational(low, precision).hull(&Big::rational(high, precision)));
        let difference = values[0].sub(&values[1]);
        let larger = (!difference.holds_zero()).then(|| usize::from(!difference.is_positive()));
        let size = difference.abs().max(&Big::zero());
        let digits = crate::check::agreeing_digits(
            &size.div(&values[0].abs().max(&values[1].abs())),
            size.precision(),
        );
        let shown = if larger.is_some() { digits + 6 } else { digits.min(written.max(30)) + 3 }
            .max(written.min(20))
            .max(12);
        // Rounding from the inner end finds a decimal that is exact, and is kept only if it is outside.
        let ends = |(low, high): &Span| {
            let (a, b) = (Big::rational(low, precision), Big::rational(high, precision));
            let below = Some(Decimal::below(&a.upper(), shown)?).filter(|x| x.value() <= *low);
            let above = Some(Decimal::above(&b.lower(), shown)?).filter(|x| x.value() >= *high);
            Ok::<_, Error>((
                below.unwrap_or(Decimal::below(&a, shown)?),
                above.unwrap_or(Decimal::above(&b, shown)?),
            ))
        };
        let least = if larger.is_some() { Decimal::below(&size, 4)? } else { Decimal::parse("0")? };
        Ok(Self {
            ends: [ends(&spans[0])?, ends(&spans[1])?],
            larger,
            difference: (least, Decimal::above(&size, 4)?),
            digits,
            first_difference: first_difference(spans),
        })
    }

    /// The column of a significant digit, in the end that is furthest from zero.
    fn column(&self, digit: usize) -> Option<usize> {
        let ends = self.ends.iter().flat_map(|(low, high)| [low, high]);
        let text = ends.max_by_key(|end| end.value().abs())?.as_str();
        let significant = text.bytes().enumerate().skip_while(|(_, c)| !matches!(c, b'1'..=b'9'));
        significant.filter(|(_, c)| *c != b'.').nth(digit - 1).map(|(column, _)| column)
    }

    pub fn text(&self, equal: bool) -> String {
        let rows =
            |k: usize| format!("{0} ≥ {1}\n{0} ≤ {2}\n", NAMES[k], self.ends[k].0, self.ends[k].1);
        let mark = self.first_difference.map(|digit| {
            let column = self.column(digit).unwrap_or(0);
            format!("    {}^ digit {digit} is the first that differs\n", " ".repeat(column))
        });
        let (least, most) = &self.difference;
        let verdict = match self.larger {
            _ if equal => "A and B are proved to be exactly equal.".into(),
            Some(k) => format!(
                "{} is larger, by at least {least} and at most {most}.\nThey agree to {}.",
                NAMES[k],
                crate::report::digits(self.digits)
            ),
            None => format!(
                "Neither is shown to be larger: they overlap, and differ by at most {most}.\nThey agree to {}, which does not show them equal.",
                crate::report::digits(self.digits)
            ),
        };
        format!("{}{}{}\n{verdict}\n", rows(0), rows(1), mark.unwrap_or_default())
    }

    pub fn contradiction(&self, same_system: bool) -> Result<()> {
        if same_system && self.larger.is_some() {
            return Err(Error::rejected(
                "BUG IN PACKCERT: two valid certificates for one system contradict each other, so one of them is FALSE. Trust neither, and please report both files",
            ));
        }
        Ok(())
    }
}

/// The number of the digit that is proved to differ while all before it are proved to agree.
/// Digits are counted from the first significant one of the number that is further from zero.
fn first_difference(spans: &[Span; 2]) -> Option<usize> {
    let mut ends =
        spans.iter().flat_map(|(low, high)| [low.clone(), high.clone()]).collect::<Vec<_>>();
    if ends.iter().all(|end| *end <= 0) {
        ends = ends.into_iter().rev().map(|end| -end).collect();
    }
    if ends[0] > ends[2] {
        ends.rotate_left(2);
    }
    let gap = Rational::from(&ends[2] - &ends[1]);
    if ends[0] < 0 || gap <= 0 {
        return None;
    }
    // With this many places the gap is at least one unit, so some digit differs.
    let places =
        (gap.denom().significant_bits() + 1).saturating_sub(gap.numer().significant_bits()) / 3 + 1;
    let scale = Integer::from(10).pow(places);
    let digits: Vec<String> =
        ends.into_iter().map(|end| (end * &scale).floor().to_string()).collect();
    let padded =
        |x: &String| [vec![b'0'; digits[3].len() - x.len()], x.as_bytes().to_vec()].concat();
    let digits: Vec<Vec<u8>> = digits.iter().map(padded).collect();
    let place = digits[0].iter().zip(&digits[3]).position(|(least, most)| least != most)?;
    (digits[1][place] < digits[2][place]).then_some(place + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_first_difference_holds_for_all_members() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut found = 0;
        for _ in 0..2000 {
            let start = rng.i32(0..1200);
            let ends = [(); 2].map(|()| {
                let low = start + rng.i32(0..40);
                (low, low + rng.i32(0..12))
            });
            let unit =
                Rational::from((rng.choice([-1, 1]).unwrap(), rng.choice([1, 1000]).unwrap()));
            let spans = ends.map(|(low, high)| {
                let (a, b) = (unit.clone() * low, unit.clone() * high);
                (a.clone().min(b.clone()), a.max(b))
            });
            let width = ends[0].1.max(ends[1].1).to_string().len();
            let first = |a: i32, b: i32| {
                let (a, b) = (format!("{a:0width$}"), format!("{b:0width$}"));
                a.bytes().zip(b.bytes()).position(|(a, b)| a != b).map(|place| place + 1)
            };
            let pairs =
                (ends[0].0..=ends[0].1).flat_map(|a| (ends[1].0..=ends[1].1).map(move |b| (a, b)));
            let all: Vec<_> = pairs.map(|(a, b)| first(a, b)).collect();
            let expected = all[0].filter(|_| all.iter().all(|place| *place == all[0]));
            assert_eq!(first_difference(&spans), expected, "{spans:?}");
            found += usize::from(expected.is_some());
        }
        assert!(found > 300);
    }

    /// No pair of real certificates can reach this alarm.
    #[test]
    fn disjoint_bounds_for_one_system_raise_the_alarm() {
        let between = |a: i32, b: i32| (a.into(), b.into());
        let apart = Difference::new(&[between(1, 2), between(3, 4)], 1).unwrap();
        assert!(apart.contradiction(true).unwrap_err().to_string().contains("BUG IN PACKCERT"));
        assert!(apart.contradiction(false).is_ok());
        assert!(
            Difference::new(&[between(1, 3), between(3, 4)], 1)
                .unwrap()
                .contradiction(true)
                .is_ok()
        );
    }
}
