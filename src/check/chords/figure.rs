//! Lemma "figure": a ball or a set whose mass is that of some cylinders, and whose size is that of
//! a chord, bounds its measure by a closed form.

use super::best::Value;
use super::bundle::{Named, Stock};
use super::subject::Subject;
use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Field, Number};
use crate::certificate::{Figure, Part, Quantity};
use crate::check::claims::powers;
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::setting::Setting;
use crate::error::{Result, require, within_limit};
use crate::limits::CONTACTS;
use crate::system::Letter;
use std::sync::Arc;

/// What a figure says, before anything is proved of it.
pub struct Measured {
    /// The first end z of its chord.
    pub start: Vector<Number>,
    /// The cylinders of I.
    pub inside: Vec<Cylinder<Big>>,
    pub value: Value,
}

pub fn measure(
    subject @ Subject { setting, quantity, .. }: &Subject,
    figure: &Figure,
) -> Result<Measured> {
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
    let squared = linear::distance_squared(&subject.point(&from)?, &subject.point(to)?);
    require!(Big::zero().below(&squared), "the chord is not shown to have a positive length");
    let start = subject.exact_point(&from)?;
    let exact_squared = linear::distance_squared(&start, &subject.exact_point(to)?);
    let size = match quantity {
        Quantity::Packing | Quantity::Centred => Number::integer(2).mul(&exact_squared.sqrt()),
        Quantity::Hausdorff | Quantity::Spherical => exact_squared.sqrt(),
    };
    let ratios = inside.iter().map(|part| Ok(subject.exact_part(part)?.ratio));
    let ratios: Vec<Number> = ratios.collect::<Result<_>>()?;
    let exact = powers::over_masses(setting.frame.system, &size, ratios.clone());
    let inside: Vec<_> = inside.iter().map(|part| subject.part(part)).collect::<Result<_>>()?;
    let mass = linear::sum(inside.iter().map(|cylinder| cylinder.mass.clone()));
    let enlarged = enlarged(setting, figure)?.unwrap_or((squared.clone(), mass.clone()));
    Ok(Measured {
        start,
        inside,
        value: Value { exact, exact_squared, ratios, squared, mass, enlarged },
    })
}

/// In a family, ℓ² and ν(I) once the least cylinder that holds a figure of E is enlarged to E.
fn enlarged(Setting { frame, .. }: &Setting, figure: &Figure) -> Result<Option<(Big, Big)>> {
    let Figure { inside, from, to, .. } = figure;
    let is_shared = |&(k, (a, b)): &(usize, (Letter, Letter))| {
        a == b && inside.iter().all(|z| z.at.get(k) == Some(&a))
    };
    let shared = from.letters().zip(to.at.letters()).enumerate().take_while(is_shared).count();
    if shared == 0 || !frame.domain.is_family() || figure.copies().any(|copy| copy != 0) {
        return Ok(None);
    }
    let squared = linear::distance_squared(
        &frame.point(&from.after(shared))?,
        &frame.point(&to.at.after(shared))?,
    );
    let masses = inside.iter().map(|z| Ok(frame.cylinder(&z.at[shared..])?.mass));
    Ok(Some((squared, linear::sum(masses.collect::<Result<Vec<_>>>()?))))
}

/// Returns V, having proved V ≤ P, or C ≤ V, or H ≤ V. The view is given by its index.
pub fn prove(
    subject @ Subject { setting, quantity, .. }: &Subject,
    figure: &Figure,
    view: usize,
    level: u64,
) -> Result<Value> {
    let copies = setting.views.typical.get(view);
    require!(
        copies.is_some_and(|copies| figure.copies().all(|k| copies.contains(&k))),
        "the figure is not in a typical view"
    );
    let measured = measure(subject, figure)?;
    let centre = Cylinder::point(subject.point(&figure.start())?);
    let parts = Vec::from_iter(figure.inside.iter().zip(&measured.inside));
    match quantity {
        Quantity::Packing => {
            let squared = &measured.value.squared;
            require!(
                squared.at_most(&setting.window.to.square()),
                "the ball is past the window's end"
            );
            require_clear(subject, figure, (view, level), |z| {
                Ok(setting.geometry.are_apart(&centre, &z.cylinder, squared)
                    || is_beyond(subject, &measured, &z.part)?)
            })?;
        }
        Quantity::Centred => {
            for &part in &parts {
                let start = || Ok(vec![measured.start.clone()]);
                require_within(subject, &measured, (&centre, start), part)?;
            }
        }
        Quantity::Hausdorff | Quantity::Spherical => {
            for (index, &(other, cylinder)) in parts.iter().enumerate() {
                for &part in &parts[..=index] {
                    let corners = || subject.exact_corners(other);
                    require_within(subject, &measured, (cylinder, corners), part)?;
                }
            }
        }
    }
    Ok(measured.value)
}

/// Proves that no point of the part is more than ℓ from the `other`, which has these corners.
fn require_within(
    subject: &Subject,
    measured: &Measured,
    (other, corners): (&Cylinder<Big>, impl FnOnce() -> Result<Vec<Vector<Number>>>),
    (part, cylinder): (&Part, &Cylinder<Big>),
) -> Result<()> {
    let geometry = &subject.setting.geometry;
    geometry.budget.visit(2, geometry.weight)?;
    if geometry.are_within(other, cylinder, &measured.value.squared) {
        return Ok(());
    }
    let own = subject.exact_corners(part)?;
    for p in corners()? {
        for q in &own {
            require!(
                subject
                    .is_at_most(&linear::distance_squared(&p, q), &measured.value.exact_squared)?,
                "the cylinder `{part}` is not shown to be within the length of the chord"
            );
        }
    }
    Ok(())
}

/// Proves that all of the view but I is made of cylinders that pass the test `misses`.
pub fn require_clear(
    subject: &Subject,
    figure: &Figure,
    (view, level): (usize, u64),
    misses: impl Fn(&Named<Big>) -> Result<bool>,
) -> Result<()> {
    let Setting { geometry, views, .. } = subject.setting;
    let stock = Stock::new(subject, geometry);
    let mut waiting: Vec<Arc<Named<Big>>> =
        views.typical[view].iter().map(|&copy| stock.whole(copy)).collect();
    while let Some(z) = waiting.pop() {
        geometry.budget.visit(2 + figure.inside.len() / 4, geometry.weight)?;
        if figure.inside.contains(&z.part) {
            continue;
        }
        if !figure.inside.iter().any(|part| z.part.is_over(part)) {
            if misses(&z)? {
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
fn is_beyond(subject: &Subject, measured: &Measured, part: &Part) -> Result<bool> {
    let is_level = |height: &Number| subject.is_at_most(&Number::zero(), height);
    let Some(arm) = nearest_corner(subject, measured, part, is_level)? else { return Ok(false) };
    subject.is_at_most(&measured.value.exact_squared, &linear::dot(&arm, &arm))
}

/// y − z for the first corner y of the part at which (q − y)·(y − z) passes the test for each other
/// corner q. That product is divided by the part's ratio, which keeps its intervals tight.
pub fn nearest_corner(
    subject: &Subject,
    measured: &Measured,
    part: &Part,
    passes: impl Fn(&Number) -> Result<bool>,
) -> Result<Option<Vector<Number>>> {
    let (map, vertices) = (subject.exact_part(part)?, subject.corners.vertices());
    'corners: for (index, y) in subject.exact_corners(part)?.iter().enumerate() {
        let arm = linear::sub(y, &measured.start);
        let normal = map.turn_back(&arm);
        for q in vertices[..index].iter().chain(&vertices[index + 1..]) {
            if !passes(&linear::dot(&linear::sub(q, &vertices[index]), &normal))? {
                continue 'corners;
            }
        }
        return Ok(Some(arm));
    }
    Ok(None)
}
