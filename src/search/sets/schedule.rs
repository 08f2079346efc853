//! The digits that each round aims at.

use crate::error::{Cause, Error, Result};
use crate::limits;

/// Floats are used up to this many digits.
pub const FLOAT_DIGITS: f64 = 7.5;
/// The first round aims at bounds within a factor of about 4.
const FIRST: f64 = -0.5;
/// Bounds that start farther apart than this are narrowed a digit at a time, since even that first
/// round may be out of reach, as with very many maps.
const FAR: f64 = -3.0;
/// The digits that one round usually adds, and the least that are worth a round.
const STEP: f64 = 0.5;
const LEAST_STEP: f64 = 0.04;
/// Where digits are cheap, steps grow until a round costs 10 to this power times the last.
const GROWTH: f64 = 0.7;
/// Above dimension 1 the first digits often only look cheap, so steps grow only after these many.
const WARY_DIGITS: f64 = 4.0;
/// A round is planned to use this share of the time, the work or the room that is left.
const PLANNED_SHARE: f64 = 0.7;

/// What one round reached, and what it took.
pub struct Cost {
    pub digits: f64,
    pub work: f64,
    pub seconds: f64,
    pub bytes: usize,
}

pub struct Schedule {
    /// The digits before the first round, and those to reach.
    pub start: f64,
    pub goal: f64,
    pub is_thin: bool,
    pub costs: Vec<Cost>,
}

impl Schedule {
    /// The digits for the next round. The step shrinks so that the round fits in the seconds and
    /// the work that are left. If none fits, the error says what ran out.
    pub fn next(&self, reached: f64, seconds: Option<f64>, work: Option<f64>) -> Result<f64> {
        let [.., before, last] = &self.costs[..] else {
            let first = if self.start < FAR { reached + 1.0 } else { FIRST };
            return Ok((reached + STEP).max(first).min(self.goal));
        };
        let gained = last.digits - before.digits;
        // The decimal logarithm of the factor by which a digit multiplies the cost.
        let growth = ((last.work / before.work).log10() / gained).clamp(1e-9, 3.0);
        let may_grow = self.is_thin || reached > WARY_DIGITS;
        let longest = if may_grow { (2.0 * gained).min(reached).max(STEP) } else { STEP };
        let step = (GROWTH / growth).clamp(STEP, longest);
        let mut step = if reached + 1.3 * step > self.goal { self.goal - reached } else { step };
        // Many-bit intervals are far slower, so all that floats can give is secured first.
        if !self.is_thin && reached < FLOAT_DIGITS - LEAST_STEP {
            step = step.min(FLOAT_DIGITS - reached);
        }
        let done = Error::limit("the fixed amount of work was done").with_cause(Cause::WorkLimit);
        for (factor, error) in [
            (seconds.map(|left| left / last.seconds), Error::time_limit()),
            (work.map(|left| left / last.work), done),
            (Some(limits::CERTIFICATE_BYTES as f64 / last.bytes as f64), too_long()),
        ] {
            let affordable = factor.map_or(step, |x| (PLANNED_SHARE * x).log10() / growth);
            if affordable < step.min(LEAST_STEP) {
                return Err(error);
            }
            step = step.min(affordable);
        }
        Ok(reached + step - 1e-9)
    }
}

pub fn too_long() -> Error {
    let most = limits::CERTIFICATE_BYTES >> 20;
    Error::limit(format!("a sharper certificate would pass the limit of {most} MiB"))
}
