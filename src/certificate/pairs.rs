//! The spelling of a list of pairs, for reading and for writing.
//!
//! A pair is the step from the last pair to its first end, the step to its second end, in a
//! symmetric case a symmetry, and its amount. Each number is in base 32, least digit first, and a
//! digit that is not its last has 32 added.

use crate::error::{Error, Result, require};
use rug::Integer;

const CHARACTERS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const BASE: u8 = 32;
const INDEX_DIGITS: usize = 8;
const AMOUNT_DIGITS: usize = 100_000;

pub struct Pair<A> {
    /// The places of two cylinders in the forest.
    pub ends: [usize; 2],
    /// The symmetry that moves the second end, counted from 1, or else 0.
    pub symmetry: usize,
    pub amount: A,
}

/// Reads the pairs of a list one by one.
pub struct Reader {
    digits: Vec<u8>,
    next: usize,
    last: [usize; 2],
    is_symmetric: bool,
}

impl Reader {
    pub fn new(text: &str, is_symmetric: bool) -> Result<Self> {
        let mut places = [None; 256];
        (0..).zip(CHARACTERS).for_each(|(place, &digit)| places[usize::from(digit)] = Some(place));
        let digits: Option<_> = text.bytes().map(|byte| places[usize::from(byte)]).collect();
        let digits =
            digits.ok_or_else(|| Error::rejected("the pairs hold a character that is no digit"))?;
        Ok(Self { digits, next: 0, last: [0, 0], is_symmetric })
    }

    /// The next pair, with the digits of its amount, greatest first.
    pub fn pair(&mut self) -> Result<Option<Pair<impl ExactSizeIterator<Item = u8>>>> {
        if self.next == self.digits.len() {
            return Ok(None);
        }
        let a = self.last[0].saturating_add(self.index()?);
        let b = match self.index()? {
            q if q % 2 == 0 => self.last[1].saturating_add(q / 2),
            q => self.last[1].checked_sub(q.div_ceil(2)).unwrap_or(usize::MAX),
        };
        self.last = [a, b];
        let symmetry = if self.is_symmetric { self.index()? } else { 0 };
        let amount = self.number()?;
        require!(amount.len() <= AMOUNT_DIGITS, "an amount has more than 100,000 digits");
        Ok(Some(Pair { ends: [a, b], symmetry, amount }))
    }

    fn number(&mut self) -> Result<impl ExactSizeIterator<Item = u8>> {
        let rest = &self.digits[self.next..];
        let last = rest.iter().position(|&digit| digit < BASE);
        let last = last.ok_or_else(|| Error::rejected("the last pair is incomplete"))?;
        self.next += last + 1;
        Ok(rest[..=last].iter().rev().map(|digit| digit % BASE))
    }

    fn index(&mut self) -> Result<usize> {
        let digits = self.number()?;
        require!(digits.len() <= INDEX_DIGITS, "a pair has a number of more than 8 digits");
        Ok(usize::try_from(value(digits)).unwrap_or(usize::MAX))
    }
}

/// The number with these digits, of which there are at most 12.
pub fn value(digits: impl Iterator<Item = u8>) -> u64 {
    digits.fold(0, |value, digit| u64::from(BASE) * value + u64::from(digit))
}

/// The digits of pairs whose first ends do not fall.
pub fn digits(pairs: impl Iterator<Item = Pair<Integer>>, is_symmetric: bool) -> Vec<u8> {
    let (mut digits, mut last) = (Vec::new(), [0, 0]);
    for Pair { ends: [a, b], symmetry, amount } in pairs {
        let second = if b < last[1] { 2 * (last[1] - b) - 1 } else { 2 * (b - last[1]) };
        let indices = [a - last[0], second].into_iter().chain(is_symmetric.then_some(symmetry));
        for mut number in indices.map(Integer::from).chain([amount]) {
            while number >= BASE {
                digits.push(BASE + number.mod_u(BASE.into()) as u8);
                number /= BASE;
            }
            digits.push(number.to_u8_wrapping());
        }
        last = [a, b];
    }
    digits
}

pub fn spelled(digits: &[u8]) -> String {
    digits.iter().map(|&digit| char::from(CHARACTERS[usize::from(digit)])).collect()
}
