//! The lower bound: the inverse density of one ball.

use super::Setting;
use super::frontier::Frontier;
use super::geometry::Cylinder;
use crate::arithmetic::{Big, Field, Interval};
use crate::certificate::Ball;
use crate::error::{Result, require};

/// An interval whose lower end is at most P (Lemma "lower bound"). `F` is the fast arithmetic.
pub fn prove<F: Interval>(setting: &Setting, ball: &Ball) -> Result<Big> {
    let Setting { frame, geometry, separation } = setting;
    let radius = ball.radius.enclose(frame.precision);
    require!(radius.is_positive(), "the ball's radius is not positive");
    require!(
        radius.at_most(&separation.to),
        "the ball is too large: its radius {radius} is past the window's end {}",
        separation.to
    );
    require!(ball.hardware <= ball.level, "the ball's `hardware` is past its `level`");

    let (squared, no_width) = (radius.square(), Big::zero());
    let centre = Cylinder::point(frame.point(&ball.centre)?).map;
    let (coarse, first) =
        Frontier::whole(geometry, centre, &squared)?.refine(ball.hardware, &no_width)?;
    let (second, undecided) = if ball.hardware < ball.level {
        let fast = geometry.harden::<F>();
        let (fine, second) = coarse.harden(&fast)?.refine(ball.level, &no_width)?;
        (second, fine.mass_within_reach()?)
    } else {
        (Big::zero(), coarse.mass_within_reach()?)
    };
    // Every cylinder left out misses the open ball, so μ(B) ≤ mass.
    let mass = first.with_precision(frame.precision).add(&second).add(&undecided);
    Ok(frame.diameter_power(&squared).div(&mass))
}
