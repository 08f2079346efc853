//! The search for a proof by the strict rule: a ball about a corner that holds whole pieces, and
//! whose value is at least a claim.

use super::corners::{Corners, extreme};
use super::tree::shrunk;
use crate::arithmetic::{Big, Domain, Field, Number};
use crate::certificate::{Chords, Figure, Part, Proof, Quantity};
use crate::check::balls::crude;
use crate::check::chords::{figure, strict, subject::Subject};
use crate::error::{Error, Result};
use crate::search::ground::plan::Plan;
use crate::sketch::{big, log2};
use crate::system::{System, Word};

/// At most this many balls are put to the checker, each shrunk by up to this many letters.
const TRIALS: usize = 4;
const MOST_SHRINKING: usize = 40;
/// Balls are looked for about the corners of at most this many pieces.
const MOST_PIECES: usize = 64;

/// A proof that P is above a number that seems to be at least `claim`, and bounds on P.
pub fn prove(system: &System, domain: &Domain, claim: &Number) -> Result<(Proof, Big)> {
    let plan = Plan::separated(system, &domain.sample())?;
    let sketch = &plan.sketch;
    if sketch.dimension <= 1.0 {
        return Err(Error::limit("the strict rule needs a dimension above 1"));
    }
    let (setting, proof) = super::setting(&plan, system, domain, plan.precision(20))?;
    let (subject, corners) =
        (Subject::new(&setting, Quantity::Packing)?, Corners::new(sketch, &setting));
    let least = domain.sample().enclose(claim).map_or(f64::MAX, |claim| log2(&claim));
    let scale = sketch.dimension * f64::from(sketch.exponent + 1);
    let mut balls = balls(&corners);
    balls.retain(|(_, value)| value * std::f64::consts::LOG2_E + scale >= least - 1e-9);
    balls.sort_by(|a, b| b.1.total_cmp(&a.1));

    let mut failure = Error::limit("no ball about a corner has the claim for its value");
    for (mut ball, _) in balls.into_iter().take(TRIALS) {
        for _ in 0..MOST_SHRINKING {
            if figure::measure(&subject, &ball)?.value.squared.below(&setting.window.to.square()) {
                break;
            }
            ball = shrunk(&ball);
        }
        let level = sketch.cylinder(&ball.inside[0].at).level + sketch.level(6.0);
        match strict::prove(&subject, &ball, level) {
            Ok(value) => {
                let bounds =
                    value.enclosure(&subject)?.hull(&crude::bound(&setting).mul(&big(1.01)));
                let chords = Chords {
                    figures: vec![ball],
                    view: 1,
                    level,
                    strict: true,
                    ..Chords::default()
                };
                return Ok((Proof { chords: Some(chords), ..proof }, bounds));
            }
            Err(error) => failure = error,
        }
    }
    Err(failure)
}

/// For each corner of a piece, the ball that holds that piece and reaches to the nearest corner of
/// another, with the logarithm of its value.
fn balls(corners: &Corners) -> Vec<(Figure, f64)> {
    let pieces =
        Vec::from_iter(corners.sketch.letters().map(|i| Part { copy: 0, at: Word(vec![i]) }));
    let mut balls = Vec::new();
    for own in pieces.iter().take(MOST_PIECES) {
        let others = corners.of(pieces.iter().filter(|piece| *piece != own));
        for z in corners.of([own]) {
            let Some((y, squared)) = extreme(others.iter().map(|y| (y, z.squared(y))), false)
            else {
                continue;
            };
            let figure = Figure::new(vec![own.clone()], z.point.at, y.point.clone(), Vec::new());
            let value = corners.log_value(squared, &figure.inside);
            balls.push((figure, value));
        }
    }
    balls
}
