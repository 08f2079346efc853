//! Two bounds as one entry of a table, with the digits that they share printed once.

use super::latex::{self, outward};
use super::table::Entry;
use super::theorem::shared_digits;
use crate::arithmetic::Decimal;

/// Each end keeps this many digits after those that they share.
const OWN_DIGITS: u32 = 3;
/// The most digits of an end, in text and on a page.
const MOST_DIGITS: [u32; 2] = [16, 9];
/// It follows an end that is proved for another measure.
pub const MARK: char = '†';

/// A bound, and whether it gets the mark.
pub type End<'a> = (&'a str, bool);

/// As `0.816[494, 548]`. In LaTeX the ends are a subscript and a superscript.
pub fn entry(lower: Option<End>, upper: Option<End>) -> Entry {
    let shared = lower.zip(upper).map_or(2, |(lower, upper)| agreeing(lower.0, upper.0));
    let [for_text, for_page] = MOST_DIGITS.map(|most| {
        let digits = (shared + OWN_DIGITS).clamp(4, most);
        (
            lower.map(|(x, is_marked)| (outward(x, Decimal::below, digits), is_marked)),
            upper.map(|(x, is_marked)| (outward(x, Decimal::above, digits), is_marked)),
        )
    });
    let marked =
        |x: &str, is_marked: bool| format!("{x}{}", String::from_iter(is_marked.then_some(MARK)));
    let text = match for_text {
        (Some((a, a_marked)), Some((b, b_marked))) => {
            let [a, b] = aligned(a, b);
            let same = stem(&a, &b);
            format!(
                "{}[{}, {}]",
                &a[..same],
                marked(&a[same..], a_marked),
                marked(&b[same..], b_marked)
            )
        }
        (Some((x, is_marked)), None) => format!("≥ {}", marked(&x, is_marked)),
        (None, Some((x, is_marked))) => format!("≤ {}", marked(&x, is_marked)),
        (None, None) => String::new(),
    };
    let marked = |x: &str, is_marked| latex::decimal(x) + if is_marked { "\\dagger" } else { "" };
    let size = |x: &str| x.len() + if x.contains('e') { 2 } else { 0 };
    let (math, width) = match for_page {
        (Some((a, a_marked)), Some((b, b_marked))) => {
            let [a, b] = aligned(a, b);
            let same = stem(&a, &b);
            let (below, above) = (marked(&a[same..], a_marked), marked(&b[same..], b_marked));
            let small = size(&a).max(size(&b)) - same + usize::from(a_marked || b_marked);
            (format!("{{{}}}_{{{below}}}^{{{above}}}", &a[..same]), same + (5 * small).div_ceil(6))
        }
        (Some((x, is_marked)), None) => (format!("\\ge {}", marked(&x, is_marked)), size(&x) + 3),
        (None, Some((x, is_marked))) => (format!("\\le {}", marked(&x, is_marked)), size(&x) + 3),
        (None, None) => return "".into(),
    };
    Entry::Typeset { text, math, width }
}

/// How many digits the bounds have in common, as 5.9999 and 6.0001 nearly do too.
fn agreeing(lower: &str, upper: &str) -> u32 {
    let [a, b] = [lower, upper].map(|x| x.parse().unwrap_or(f64::NAN));
    let by_width = ((b / (b - a)).log10() as u32).min(MOST_DIGITS[0]);
    by_width.max(shared_digits(lower, upper).1 as u32)
}

/// With zeros, so that both have as many places after the point.
fn aligned(a: String, b: String) -> [String; 2] {
    let places = |x: &str| Some(x.split_once('.').filter(|_| !x.contains('e'))?.1.len());
    let Some((m, n)) = places(&a).zip(places(&b)) else { return [a, b] };
    [a + &"0".repeat(n.saturating_sub(m)), b + &"0".repeat(m.saturating_sub(n))]
}

/// The length of what is printed once. It holds the point, is more than `0.`, and leaves each end a digit.
fn stem(a: &str, b: &str) -> usize {
    let same = shared_digits(a, b).0.min(a.len().min(b.len()).saturating_sub(1));
    if a.contains('e') || b.contains('e') || !a[..same].contains('.') || &a[..same] == "0." {
        0
    } else {
        same
    }
}
