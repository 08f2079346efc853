//! Lemma "induction": balls through a point x* cover the centres if they cover all but a smaller
//! copy of them about x*.

use crate::arithmetic::linear::{self, Matrix};
use crate::arithmetic::{Big, Field, Interval, Number};
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::setting::Setting;
use crate::error::{Result, require};
use crate::system::{Address, Letter, Word};

/// Proves that the balls about the `points` y_j cover the centres, and returns d*². The `period` is u.
pub fn prove(
    setting: &Setting,
    centres: &Cylinder<Big>,
    period: &Word,
    points: &[Address],
    level: u64,
) -> Result<Big> {
    let Setting { frame, geometry, .. } = setting;
    require!(
        !period.is_empty() && !points.is_empty(),
        "the period and the points must not be empty"
    );
    if let Some(turn) = frame.exact_map(period)?.turn {
        let identity = Matrix::identity(frame.system.space());
        require!(
            frame.domain.are_all_equal(turn.entries(), identity.entries()),
            "the map of the period `{period}` is not shown to be a homothety"
        );
    }
    let fixed = frame.point(&Address { prefix: Word::default(), period: period.clone() })?;
    let apex = centres.map.apply(&fixed);
    let mut radius_squared = Big::zero();
    // b_j = x* − y_j, in the coordinates in which the centres are E itself.
    let mut arms = Vec::new();
    for point in points {
        let arm = linear::sub(&apex, &frame.point(point)?);
        radius_squared = radius_squared.max(&linear::dot(&arm, &arm));
        arms.push(linear::scale(&Big::one().div(&centres.map.ratio), &centres.map.turn_back(&arm)));
    }
    // z = p + a + e is in ball j if |a + e + b_j|² ≤ |b_j|², where p + a is the anchor of Z.
    let is_covered = |p: &Cylinder<Big>, z: &Cylinder<Big>| {
        let a = linear::sub(&z.map.shift, &p.map.shift);
        let bend = z.map.ratio.mul(&geometry.radius).square();
        let paid = geometry.budget.visit(arms.len(), geometry.weight).is_ok();
        paid && arms.iter().any(|arm| {
            let most = z.map.ratio.mul(&geometry.extent(&z.map, &linear::add(&a, arm)).1);
            linear::dot(&a, &a)
                .add(&linear::dot(&a, arm).add(&most).double())
                .add(&bend)
                .is_nonpositive()
        })
    };
    // E minus E_period is the union of the cylinders that branch off the period.
    for (length, &next) in period.iter().enumerate() {
        let stem = frame.cylinder(&period[..length])?;
        for (_, piece) in
            (0..).zip(&frame.pieces).filter(|(letter, _): &(Letter, _)| *letter != next)
        {
            let covered = geometry.all_pairs(
                (Cylinder::point(fixed.clone()), stem.then(piece)),
                level,
                is_covered,
            )?;
            require!(covered, "the balls about the points are not shown to cover the centres");
        }
    }
    Ok(radius_squared)
}

/// The number d*² that `prove` enclosed, exactly.
pub fn exact_radius_squared(
    setting: &Setting,
    word: &Word,
    period: &Word,
    points: &[Address],
) -> Result<Number> {
    let frame = &setting.frame;
    let apex = frame.exact_point(&Address { prefix: word.clone(), period: period.clone() })?;
    let distance = |point| frame.exact_point(point).map(|y| linear::distance_squared(&apex, &y));
    let first = distance(&points[0])?;
    for point in &points[1..] {
        let farthest = frame.domain.is_at_most(&distance(point)?, &first);
        require!(farthest, "the first point is not shown to be the farthest");
    }
    Ok(first)
}
