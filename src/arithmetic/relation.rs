//! Guessing a linear relation between numbers, by the lattice reduction of Lenstra, Lenstra and
//! Lovász. Nothing rests on a guess: the caller tests it exactly.

use super::Big;
use rug::{Integer, Rational};

/// Relations are found whose integers have up to about this many bits, among at most this many
/// numbers.
const BITS: usize = 20;
const MOST_NUMBERS: usize = 24;

/// Rationals q_k such that x may be Σ q_k·b_k, for the numbers b_k of the basis.
pub fn propose(x: &Big, basis: &[&Big]) -> Option<Vec<Rational>> {
    let count = Some(basis.len()).filter(|&count| count <= MOST_NUMBERS)? + 1;
    let row = |(k, x): (usize, &Big)| {
        let scaled = x.scaled((BITS * count + 64) as i32).lo().to_integer();
        let unit = (0..count).map(|j| Integer::from(j == k));
        Some(unit.chain([scaled.filter(|x| x.significant_bits() < 1000)?]).collect())
    };
    let numbers = [x].into_iter().chain(basis.iter().copied());
    let mut rows: Vec<Vec<Integer>> = numbers.enumerate().map(row).collect::<Option<_>>()?;
    reduce(&mut rows);
    let (own, others) = rows[0][..count].split_first().filter(|(own, _)| !own.is_zero())?;
    Some(others.iter().map(|factor| -Rational::from((factor, own))).collect())
}

/// Makes the first of some independent rows short, in integers alone (algorithm 2.6.7 of H. Cohen,
/// *A Course in Computational Algebraic Number Theory*).
fn reduce(rows: &mut [Vec<Integer>]) {
    let count = rows.len();
    // The Gram determinants of the first rows, and the Gram–Schmidt factors times those.
    let (mut d, mut l) = (vec![Integer::from(1); count + 1], vec![Vec::<Integer>::new(); count]);
    for (k, j) in (0..count).flat_map(|k| (0..=k).map(move |j| (k, j))) {
        let dot: Integer = rows[k].iter().zip(&rows[j]).map(|(a, b)| a * b).sum();
        let u = (0..j).fold(dot, |u, i| (u * &d[i + 1] - &l[k][i] * &l[j][i]) / &d[i]);
        if j < k { l[k].push(u) } else { d[k + 1] = u }
    }
    let subtract = |all: &mut [Vec<Integer>], k: usize, j: usize, q: &Integer| {
        let (earlier, later) = all.split_at_mut(k);
        later[0].iter_mut().zip(&earlier[j]).for_each(|(x, y)| *x -= q * y);
    };
    let mut k = 1;
    while k < count {
        for j in (0..k).rev() {
            let (q, rest) = l[k][j].clone().div_rem_round(d[j + 1].clone());
            if !q.is_zero() {
                l[k][j] = rest;
                subtract(rows, k, j, &q);
                subtract(&mut l, k, j, &q);
            }
        }
        let factor = l[k][k - 1].clone();
        let swapped = (factor.clone().square() + &d[k - 1] * &d[k + 1]) / &d[k];
        if swapped.clone() * 4 >= d[k].clone() * 3 {
            k += 1;
            continue;
        }
        rows.swap(k, k - 1);
        l.swap(k, k - 1);
        let last = l[k - 1].split_off(k - 1);
        l[k].extend(last);
        for row in &mut l[k + 1..] {
            let old = row[k].clone();
            row[k] = (d[k + 1].clone() * &row[k - 1] - &factor * &old) / &d[k];
            row[k - 1] = (old * &swapped + &factor * &row[k]) / &d[k + 1];
        }
        (d[k], k) = (swapped, (k - 1).max(1));
    }
}
