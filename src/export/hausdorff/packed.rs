//! Forests and pairs as the terms that `formal/Packed.v` reads.

use crate::certificate::pairs::{self, Pair};
use std::collections::BTreeMap;

/// The bits of an integer that hold digits.
const BITS: usize = 60;
/// The integers in one `More`, and the most of those in a row.
const ROW: (usize, usize) = (8, 32);

fn term(integers: &[u64]) -> String {
    if integers.len() > ROW.0 * ROW.1 {
        let (first, second) = integers.split_at((integers.len() / 2).next_multiple_of(ROW.0));
        return format!("(Both {} {})", term(first), term(second));
    }
    let rows = Vec::from_iter(integers.chunks(ROW.0).map(|row| {
        let integer = |k: usize| row.get(k).map_or(" 0".into(), |n| format!(" {n:#x}"));
        format!("\n(More{} ", String::from_iter((0..ROW.0).map(integer)))
    }));
    format!("{}Done{}", rows.concat(), ")".repeat(rows.len()))
}

fn digits(digits: &[u8], width: usize) -> String {
    let integer = |part: &[u8]| part.iter().rev().fold(1, |n, &x| (n << width) | u64::from(x));
    term(&Vec::from_iter(digits.chunks(BITS / width).map(integer)))
}

/// The marks of a forest, given in preorder.
pub fn marks(mut marks: Vec<u8>) -> String {
    marks.reverse();
    digits(&marks, 2)
}

/// The amounts of pairs, by their ends.
pub fn pairs(amounts: &BTreeMap<[u64; 2], u64>) -> String {
    let pairs = amounts.iter().map(|(ends, &amount)| Pair {
        ends: ends.map(|end| end as usize),
        symmetry: 0,
        amount: amount.into(),
    });
    digits(&pairs::digits(pairs, false), 6)
}
