//! Lemma "figure": a ball or a set whose mass is that of some cylinders, and whose size is that of
//! a chord, bounds its measure by a closed form.

use super::bundle::{Named, Stock};
use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Field, Number};
use crate::certificate::{Figure, Part, Point, Quantity};
use crate::check::claims::powers;
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::setting::Setting;
use crate::error::{Result, require, within_limit};
use crate::limits::CONTACTS;
use crate::system::Similitude;
use std::sync::Arc;

/// The cylinders and the points of the copies, exactly, in the system's own coordinates.
impl Setting<'_> {
    fn exact_copy(&self, copy: usize) -> Result<Similitude<Number>> {
        let (from, to) = &self.views.words[copy];
        Ok(self.frame.exact_map(from)?.inverse().then(&self.frame.exact_map(to)?))
    }

    pub fn exact_part(&self, part: &Part) -> Result<Similitude<Number>> {
        Ok(self.exact_copy(part.copy)?.then(&self.frame.exact_map(&part.at)?))
    }

    pub fn exact_point(&self, point: &Point) -> Result<Vector<Number>> {
        Ok(self.exact_copy(point.copy)?.apply(&self.frame.exact_point(&point.at)?))
    }

    pub fn exact_corners(&self, part: &Part) -> Result<Vec<Vector<Number>>> {
        let map = self.exact_part(part)?;
        self.frame.pay_for_fractions(self.corners.len())?;
        self.frame.pay((self.corners.len() * self.frame.system.matrix_cost()) as u64 / 16)?;
        Ok(self.corners.iter().map(|vertex| map.apply(vertex)).collect())
    }

    /// Whether a ≤ b is proved, as a tie between sums over the coordinates of some points.
    pub fn is_tied(&self, a: &Number, b: &Number) -> Result<bool> {
        self.frame.pay(self.frame.system.space() as u64)?;
        self.frame.pay_for_fractions(1)?;
        Ok(self.frame.domain.is_at_most(a, b))
    }

    /// A part in intervals, about the frame's origin.
    pub fn part(&self, part: &Part) -> Result<Cylinder<Big>> {
        Ok(self.views.copies[part.copy].then(&self.frame.cylinder(&part.at)?))
    }

    pub fn point(&self, point: &Point) -> Result<Vector<Big>> {
        Ok(self.views.copies[point.copy].map.apply(&self.frame.point(&point.at)?))
    }
}

/// What a figure says, before anything is proved of it.
pub struct Measured {
    /// The first end z of its chord, and the squared length ℓ² of the chord.
    pub start: Vector<Number>,
    pub exact_squared: Number,
    pub squared: Big,
    /// The cylinders of I.
    pub inside: Vec<Cylinder<Big>>,
    /// V, its size to the power s over ν(I).
    pub value: Number,
}

pub fn measure((setting, quantity): (&Setting, Quantity), figure: &Figure) -> Result<Measured> {
    let Figure { inside, to, .. } = figure;
    require!(figure.copies().all(|k| k < setting.views.copies.len()), "there is no such copy");
    require!(!inside.is_empty(), "no cylinder is inside");
    powers::require_small(inside.iter().map(|part| &part.at))?;
    within_limit!(
        figure.contacts.len() <= CONTACTS,
        "a figure is past the limit of {CONTACTS} contacts"
    );
    let mut sorted = Vec::from_iter(inside);
    sorted.sort();
    require!(
        sorted.windows(2).all(|x| !x[0].is_over(x[1])),
        "the cylinders that are named overlap"
    );

    let from = figure.start();
    let squared = linear::distance_squared(&setting.point(&from)?, &setting.point(to)?);
    require!(Big::zero().below(&squared), "the chord is not shown to have a positive length");
    let start = setting.exact_point(&from)?;
    let exact_squared = linear::distance_squared(&start, &setting.exact_point(to)?);
    let size = match quantity {
        Quantity::Packing | Quantity::Centred => Number::integer(2).mul(&exact_squared.sqrt()),
        Quantity::Hausdorff => exact_squared.sqrt(),
    };
    let ratios = inside.iter().map(|part| Ok(setting.exact_part(part)?.ratio));
    let value = powers::over_masses(setting.frame.system, &size, ratios.collect::<Result<_>>()?);
    let inside = inside.iter().map(|part| setting.part(part)).collect::<Result<_>>()?;
    Ok(Measured { start, exact_squared, squared, inside, value })
}

/// Returns V, having proved V ≤ P, or C ≤ V, or H ≤ V. The view is given by its index.
pub fn prove(
    (setting, quantity): (&Setting, Quantity),
    figure: &Figure,
    view: usize,
    level: u64,
) -> Result<Number> {
    let copies = setting.views.typical.get(view);
    require!(
        copies.is_some_and(|copies| figure.copies().all(|k| copies.contains(&k))),
        "the figure is not in a typical view"
    );
    let measured = measure((setting, quantity), figure)?;
    let centre = Cylinder::point(setting.point(&figure.start())?);
    let parts = Vec::from_iter(figure.inside.iter().zip(&measured.inside));
    match quantity {
        Quantity::Packing => require_clear(setting, figure, &measured, (view, level), &centre)?,
        Quantity::Centred => {
            for &part in &parts {
                let start = || Ok(vec![measured.start.clone()]);
                require_within(setting, &measured, (&centre, start), part)?;
            }
        }
        Quantity::Hausdorff => {
            for (index, &(other, cylinder)) in parts.iter().enumerate() {
                for &part in &parts[..=index] {
                    let corners = || setting.exact_corners(other);
                    require_within(setting, &measured, (cylinder, corners), part)?;
                }
            }
        }
    }
    Ok(measured.value)
}

/// Proves that no point of the part is more than ℓ from the `other`, which has these corners.
fn require_within(
    setting: &Setting,
    measured: &Measured,
    (other, corners): (&Cylinder<Big>, impl FnOnce() -> Result<Vec<Vector<Number>>>),
    (part, cylinder): (&Part, &Cylinder<Big>),
) -> Result<()> {
    setting.geometry.budget.visit(2, setting.geometry.weight)?;
    if setting.geometry.are_within(other, cylinder, &measured.squared) {
        return Ok(());
    }
    let own = setting.exact_corners(part)?;
    for p in corners()? {
        for q in &own {
            require!(
                setting.is_tied(&linear::distance_squared(&p, q), &measured.exact_squared)?,
                "the cylinder `{part}` is not shown to be within the length of the chord"
            );
        }
    }
    Ok(())
}

/// Proves that the open ball misses all of its view but I.
fn require_clear(
    setting: &Setting,
    figure: &Figure,
    measured: &Measured,
    (view, level): (usize, u64),
    centre: &Cylinder<Big>,
) -> Result<()> {
    let Setting { geometry, window, views, .. } = setting;
    require!(measured.squared.at_most(&window.to.square()), "the ball is past the window's end");
    let stock = Stock::new(setting, geometry, Quantity::Packing);
    let mut waiting: Vec<Arc<Named<Big>>> =
        views.typical[view].iter().map(|&copy| stock.whole(copy)).collect();
    while let Some(z) = waiting.pop() {
        geometry.budget.visit(2 + figure.inside.len() / 4, geometry.weight)?;
        if figure.inside.contains(&z.part) {
            continue;
        }
        if !figure.inside.iter().any(|part| z.part.is_over(part)) {
            if geometry.are_apart(centre, &z.cylinder, &measured.squared)
                || is_beyond(setting, measured, &setting.exact_corners(&z.part)?)?
            {
                continue;
            }
            require!(
                z.cylinder.level < level,
                "the cylinder `{}` is not shown to miss the ball",
                z.part
            );
        }
        waiting.extend(stock.children(&z)?);
    }
    Ok(())
}

/// Whether one corner y is at least ℓ from z, and all lie beyond the plane through y that faces z.
fn is_beyond(setting: &Setting, measured: &Measured, corners: &[Vector<Number>]) -> Result<bool> {
    'corners: for y in corners {
        let arm = linear::sub(y, &measured.start);
        for q in corners {
            if !setting.is_tied(&Number::zero(), &linear::dot(&linear::sub(q, y), &arm))? {
                continue 'corners;
            }
        }
        return setting.is_tied(&measured.exact_squared, &linear::dot(&arm, &arm));
    }
    Ok(false)
}
