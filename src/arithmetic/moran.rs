//! The root of Moran's equation Σ r_i^s = 1.

use super::{Big, Field, Interval, linear::sum};
use rug::Float;

/// An interval that contains the root for every choice of the ratios from their intervals
/// (Lemma "dimension"). Each ratio comes with the number of maps that have it.
pub fn moran_root(ratios: &[(Big, i32)], precision: u32) -> Option<Big> {
    let logs: Vec<(Big, i32)> = ratios.iter().map(|(ratio, count)| (ratio.ln(), *count)).collect();
    if !logs.iter().all(|(log, _)| log.below(&Big::zero()) && log.is_within(32)) {
        return None;
    }
    let total = |s: &Big| sum(logs.iter().map(|(log, n)| log.mul(s).exp().mul(&Big::integer(*n))));
    let (low, high) = (guess(&logs, Big::lo, precision), guess(&logs, Big::hi, precision));
    // The guesses are only proposals. The two signs below are the proof.
    [4, 8, 16, 32, precision / 2].into_iter().find_map(|spare| {
        let step = high.scaled(spare as i32 - precision as i32);
        let (lo, hi) = (low.sub(&step).lower(), high.add(&step).upper());
        let encloses = Big::one().below(&total(&lo)) && total(&hi).below(&Big::one());
        (encloses && lo.is_positive()).then(|| lo.hull(&hi))
    })
}

/// Newton's method on the convex function log Σ r_i^s, with the precision doubling.
fn guess(logs: &[(Big, i32)], end: fn(&Big) -> &Float, precision: u32) -> Big {
    let mut s = Float::new(64);
    for _ in 0..200 {
        let bits = s.prec();
        let (mut total, mut slope) = (Float::new(bits), Float::new(bits));
        for (log, count) in logs {
            let mass = Float::with_val(bits, end(log) * &s).exp() * *count;
            slope += &mass * end(log);
            total += mass;
        }
        let step = total.clone().ln() * total / slope;
        s -= &step;
        if step.abs() <= s.clone() >> (bits / 2 + 8) {
            if bits >= precision {
                break;
            }
            s.set_prec((2 * bits).min(precision));
        }
    }
    Big::point(s).with_precision(precision)
}
