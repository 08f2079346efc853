//! Lemma "ball": the inverse density of one ball. It bounds the packing measure from below, and
//! the centred measure from above.

use super::cell::{Stage, at_stage};
use super::frontier::{Frontier, IntervalFrontier};
use super::profile::{Profiles, Tables};
use super::stairs::End;
use crate::arithmetic::{Big, Field, Interval};
use crate::certificate::{Ball, BallProfile};
use crate::check::Direction;
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::setting::Setting;
use crate::error::{Result, require};

/// An interval that holds (2d)^s / m.
pub fn prove(setting: &Setting, ball: &Ball) -> Result<Big> {
    let Setting { frame, geometry, window, views, .. } = setting;
    let radius = ball.radius.enclose(frame.precision);
    require!(radius.is_positive(), "the ball's radius is not positive");
    require!(
        radius.at_most(&window.to),
        "the ball is too large: its radius {radius} is past the window's end {}",
        window.to
    );
    require!(ball.hardware <= ball.level, "the ball's `hardware` is past its `level`");
    require!(
        ball.view.is_some() == setting.gap.is_none(),
        "the ball names its `view` exactly when the proof has `views`"
    );
    let view = ball.view.unwrap_or(1);
    require!((1..=views.typical.len()).contains(&view), "the ball's view is not a typical one");

    let (squared, no_width) = (radius.square(), Big::zero().with_precision(frame.precision));
    let centre = Cylinder::point(frame.point(&ball.centre)?).map;
    let first = IntervalFrontier::new(geometry, &views.copies_in(view - 1), centre, &squared)?;
    let (mut frontier, mut mass) = Stage::Big(first).refine(ball.hardware, &no_width)?;
    if ball.hardware < ball.level {
        let (fine, gained) =
            frontier.in_53_bits(setting, &squared)?.refine(ball.level, &no_width)?;
        (frontier, mass) = (fine, mass.add(&gained));
    }
    let end = match setting.direction {
        // For P: all that may meet the open ball, so at least its mass.
        Direction::Upper => End::Near,
        // For C: all that surely lies in the closed ball, so at most its mass.
        Direction::Lower => End::Far,
    };
    let rest = at_stage!(&frontier, |frontier| match &ball.profile {
        None => frontier.mass_in_ball(end)?,
        Some(BallProfile { bin, depth }) => {
            let (profiles, bin) = (Profiles::new(setting, 0), bin.enclose(frame.precision));
            let tables =
                Tables::new((&profiles, *depth), (frontier, &frame.dimension), (end, &bin), 0..1)?;
            tables.mass(end, tables.sums(&tables.tree[0], 0..1)?[0])
        }
    });
    Ok(frame.diameter_power(&squared).div(&mass.add(&rest)))
}
