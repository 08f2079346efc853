//! Lemma "margin": below dimension 1, a chord that differs by t from that of a figure changes the
//! size like t and the mass like t^s. So no chord near the figure's own is more extreme.

use super::bundle::{Bundle, Stock};
use super::figure;
use super::subject::Subject;
use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Field, Interval, Number};
use crate::budget::Lease;
use crate::certificate::{Figure, Part, Point, Quantity};
use crate::check::claims::powers;
use crate::check::ground::setting::Bound;
use crate::error::{Error, Result, require};
use crate::system::Word;

/// A figure whose value V is proved not to pass the bound, with what the rule needs of it.
pub struct Margin {
    figure: Figure,
    /// ℓ and ν(I).
    length: Big,
    mass: Big,
    /// The least mass of a contact's cylinder.
    least: Big,
    /// z, ℓ² and the contacts y_j, exactly.
    start: Vector<Number>,
    squared: Number,
    contacts: Vec<Vector<Number>>,
    /// D ≥ |E|.
    diameter: Big,
    _memory: Lease,
}

impl Margin {
    pub fn new(
        subject @ Subject { setting, quantity, .. }: &Subject,
        figure: &Figure,
        bound: &Bound,
    ) -> Result<Self> {
        let frame = &setting.frame;
        require!(frame.dimension.below(&Big::one()), "the dimension is not shown to be below 1");
        let measured = figure::measure(subject, figure)?;
        let mass = linear::sum(measured.inside.iter().map(|cylinder| cylinder.mass.clone()));
        let value = subject.size_power(&measured.squared).div(&mass);
        let is_equal =
            |exact| powers::are_equal_by_roots(frame.system, &frame.domain, &measured.value, exact);
        require!(
            setting.direction.keeps(&value, &bound.value)
                || bound.exact.as_ref().is_some_and(is_equal),
            "its value {value} is not shown to keep the bound {}",
            bound.value
        );

        let contacts = match (quantity, &figure.contacts[..]) {
            (Quantity::Hausdorff, []) => vec![figure.start(), figure.to.clone()],
            (Quantity::Packing | Quantity::Centred, given @ [_, ..]) => given.to_vec(),
            _ => return Err(Error::rejected("a ball needs `contacts`, and a set has none")),
        };
        let letters = |point: &Point| {
            let (from, to) = &setting.views.words[point.copy];
            from.len() + to.len() + point.at.length() + 2
        };
        let ends = [figure.start(), figure.to.clone()];
        let _memory = frame.keep_exact(contacts.iter().chain(&ends).map(letters).sum())?;
        let mut least = mass.clone();
        for contact in &contacts {
            frame.pay(figure.inside.len() as u64)?;
            least = least.min(&subject.part(&cylinder_of(*quantity, figure, contact)?)?.mass);
        }
        Ok(Self {
            figure: figure.clone(),
            length: measured.squared.sqrt_of_nonnegative(),
            mass,
            least,
            start: measured.start,
            squared: measured.exact_squared,
            contacts: contacts.iter().map(|y| subject.exact_point(y)).collect::<Result<_>>()?,
            diameter: setting.geometry.diameter()?,
            _memory,
        })
    }

    /// Proves that no ball or set of a sifted bundle is more extreme than the figure.
    pub fn close<T: Interval>(&self, stock: &Stock<T>, bundle: &Bundle<T>) -> Result<()> {
        let (subject @ Subject { setting, quantity, .. }, [x, y]) = (stock.subject, bundle.ends());
        let Figure { inside, to, .. } = &self.figure;
        require!(
            x.part.holds(&self.figure.start()) && y.part.holds(to),
            "the figure's chord is not one of the bundle"
        );
        let view = &setting.views.typical[bundle.view];
        let count = self.contacts.len() + inside.len();
        setting.frame.pay(16 + (count * (view.len() + bundle.frontier().count())) as u64 / 16)?;
        require!(self.figure.copies().all(|k| view.contains(&k)), "the figure is not in the view");
        let ratios = x.cylinder.map.ratio.add(&y.cylinder.map.ratio).to_big();
        require!(self.has_room(subject, &ratios), "the bundle is too wide for the margin");

        let mut frontier = bundle.frontier().map(|z| &z.part);
        let is_known = match quantity {
            Quantity::Packing => frontier.all(|z| !inside.iter().any(|part| part.overlaps(z))),
            Quantity::Centred | Quantity::Hausdorff => {
                frontier.all(|z| inside.iter().any(|part| part.is_over(z)))
            }
        };
        require!(is_known, "the bundle is not shown to have the figure's cylinders inside");
        let has_contacts = match quantity {
            Quantity::Packing => self.is_each_near(subject, &x.part)?,
            Quantity::Centred => self.is_each_far(subject, &x.part)?,
            Quantity::Hausdorff => true,
        };
        require!(has_contacts, "some centres are not shown to have a contact");
        Ok(())
    }

    /// Whether s·T / (ℓ − T) ≤ m / ν(I), where T is D times the sum of the two `ratios`.
    fn has_room(&self, subject: &Subject, ratios: &Big) -> bool {
        let (frame, t) = (&subject.setting.frame, ratios.mul(&self.diameter));
        let reach = match subject.quantity {
            Quantity::Packing | Quantity::Centred => ratios.clone(),
            Quantity::Hausdorff => ratios.scaled(-1),
        };
        let change = frame.least_ratio.mul(&reach).pow(&frame.dimension).min(&self.least);
        let rest = self.length.sub(&t);
        rest.is_positive() && frame.dimension.mul(&t).mul(&self.mass).at_most(&change.mul(&rest))
    }

    /// Whether each centre is at most ℓ from a contact.
    fn is_each_near(&self, subject: &Subject, centres: &Part) -> Result<bool> {
        let corners = subject.exact_corners(centres)?;
        match &self.contacts[..] {
            [y] => all(&corners, |q| {
                subject.is_at_most(&linear::distance_squared(q, y), &self.squared)
            }),
            [a, b] if a.len() == 1 => {
                let product = |q| linear::dot(&linear::sub(q, a), &linear::sub(q, b));
                let span = Number::integer(4).mul(&self.squared);
                Ok(subject.is_at_most(&linear::distance_squared(a, b), &span)?
                    && all(&corners, |q| subject.is_at_most(&product(q), &Number::zero()))?)
            }
            _ => Ok(false),
        }
    }

    /// Whether each centre is at least ℓ from a contact.
    fn is_each_far(&self, subject: &Subject, centres: &Part) -> Result<bool> {
        let arms = Vec::from_iter(self.contacts.iter().map(|y| linear::sub(&self.start, y)));
        let sum = arms.iter().fold(linear::zeros(self.start.len()), |a, b| linear::add(&a, b));
        // The test is made where X is E itself. Over a range, that keeps the intervals tight.
        let normal = subject.exact_part(centres)?.turn_back(&sum);
        let own = subject.setting.frame.exact_point(&self.figure.from.after(centres.at.len()))?;
        let height = |q| linear::dot(&linear::sub(q, &own), &normal);
        Ok(all(&arms, |arm| subject.is_at_most(&self.squared, &linear::dot(arm, arm)))?
            && all(subject.corners.vertices(), |q| {
                subject.is_at_most(&Number::zero(), &height(q))
            })?)
    }
}

fn all<'a>(
    points: &'a [Vector<Number>],
    passes: impl Fn(&'a [Number]) -> Result<bool>,
) -> Result<bool> {
    points.iter().try_fold(true, |so_far, point| Ok(so_far && passes(point)?))
}

/// The largest cylinder about a contact that is outside I for P, and within I for C and H.
fn cylinder_of(quantity: Quantity, figure: &Figure, contact: &Point) -> Result<Part> {
    match (quantity, figure.inside.iter().find(|part| part.holds(contact))) {
        (Quantity::Centred | Quantity::Hausdorff, Some(part)) => Ok(part.clone()),
        (Quantity::Packing, None) => {
            let parts = figure.inside.iter().filter(|part| part.copy == contact.copy);
            let shared = |part: &Part| {
                part.at.iter().zip(contact.at.letters()).take_while(|(a, b)| *a == b).count()
            };
            let length = parts.map(|part| shared(part) + 1).max().unwrap_or(0);
            Ok(Part { copy: contact.copy, at: Word(contact.at.letters().take(length).collect()) })
        }
        _ => Err(Error::rejected(format!("the contact `{contact}` is on the wrong side"))),
    }
}
