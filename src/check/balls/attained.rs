//! Lemma "attained": the exact lower bound, from a ball that meets E only in given cylinders.

use super::half_space::Plane;
use crate::arithmetic::{Field, Interval, Number, linear};
use crate::certificate::Exact;
use crate::check::claims::powers;
use crate::check::ground::cylinder::{Cylinder, require_disjoint};
use crate::check::ground::setting::Setting;
use crate::error::{Error, Result, require, within_limit};
use crate::limits::EXACT_WORD;
use crate::system::{Letter, Word};

/// Returns V = (2d*)^s / μ(I), having proved V ≤ P.
pub fn prove(setting: &Setting, ball: &Exact) -> Result<Number> {
    let Setting { frame, geometry, window, .. } = setting;
    setting.separation()?;
    require_disjoint(&ball.inside)?;
    let first = ball.touches.first().ok_or_else(|| Error::rejected("the ball touches nothing"))?;
    let (centre, exact_centre) = (frame.point(&ball.centre)?, frame.exact_point(&ball.centre)?);
    let squared = linear::distance_squared(&centre, &frame.point(&first.point)?);
    let exact_squared = linear::distance_squared(&exact_centre, &frame.exact_point(&first.point)?);
    require!(squared.is_positive(), "the ball's radius is not positive");
    require!(
        squared.at_most(&window.to.square()),
        "the ball is too large: its radius is past the window's end {}",
        window.to
    );

    for (index, touch) in ball.touches.iter().enumerate() {
        let point = frame.exact_point(&touch.point)?;
        let normal = linear::sub(&point, &exact_centre);
        let outside =
            index == 0 || frame.domain.is_at_most(&exact_squared, &linear::dot(&normal, &normal));
        require!(outside, "the point {} is not shown to be outside the open ball", touch.point);
        let plane = Plane::new(setting, touch, &centre, point, normal)?;
        let beyond = plane.holds(&touch.cylinder, ball.level, &mut Vec::new())?;
        require!(
            beyond,
            "the cylinder `{}` is not shown to lie beyond the point {}",
            touch.cylinder,
            touch.point
        );
    }

    // What is neither inside nor touching misses the ball by a margin that intervals can see.
    let listed: Vec<&Word> =
        ball.inside.iter().chain(ball.touches.iter().map(|touch| &touch.cylinder)).collect();
    let mut waiting = vec![Word::default()];
    while let Some(word) = waiting.pop() {
        frame.domain.budget.spend((listed.len() * (word.len() + 1)) as u64)?;
        if listed.contains(&&word) {
            continue;
        }
        if listed.iter().any(|other| other.starts_with(&word)) {
            within_limit!(
                word.len() < EXACT_WORD,
                "a word is past the limit of {EXACT_WORD} letters for exact ties"
            );
            waiting.extend((0..frame.pieces.len() as Letter).map(|letter| word.then(&[letter])));
            continue;
        }
        let pair = (Cylinder::point(centre.clone()), frame.cylinder(&word)?);
        let misses =
            geometry.all_pairs(pair, ball.level, |x, y| geometry.are_apart(x, y, &squared))?;
        require!(misses, "the cylinder `{word}` is not shown to miss the ball");
    }
    powers::inverse_density(frame.system, &exact_squared, &ball.inside)
}
