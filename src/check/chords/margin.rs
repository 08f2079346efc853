//! Lemma "margin": below dimension 1, a chord that differs by t from that of a figure changes the
//! size like t and the mass like t^s. So no chord near the figure's own is more extreme.

use super::best::{Best, Value};
use super::bundle::{Bundle, Stock};
use super::figure;
use super::subject::Subject;
use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Field, Interval, Number};
use crate::budget::Lease;
use crate::certificate::{Figure, Part, Point, Quantity};
use crate::error::{Error, Result, require};
use crate::system::Word;

/// A figure whose value V is proved not to pass the bound, with what the rule needs of it.
pub struct Margin {
    figure: Figure,
    value: Value,
    /// z, exactly.
    start: Vector<Number>,
    contacts: Contacts,
    /// D ≥ |E|.
    diameter: Big,
}

/// The contacts y_j of a figure, each proved to lie on the right side of I.
pub struct Contacts {
    pub points: Vec<Vector<Number>>,
    /// The least mass of a contact's cylinder W, or ν(I) if that is less.
    pub least: Big,
    _memory: Lease,
}

impl Contacts {
    pub fn new(subject: &Subject, figure: &Figure, value: &Value) -> Result<Self> {
        let Subject { setting, quantity, .. } = subject;
        let contacts = match (quantity, &figure.contacts[..]) {
            (Quantity::Hausdorff | Quantity::Spherical, []) => {
                vec![figure.start(), figure.to.clone()]
            }
            (Quantity::Packing | Quantity::Centred, given @ [_, ..]) => given.to_vec(),
            _ => return Err(Error::rejected("a ball needs `contacts`, and a set has none")),
        };
        let letters = |point: &Point| {
            let (from, to) = &setting.views.words[point.copy];
            from.len() + to.len() + point.at.length() + 2
        };
        let ends = [figure.start(), figure.to.clone()];
        let _memory = setting.frame.keep_exact(contacts.iter().chain(&ends).map(letters).sum())?;
        let mut least = value.mass.clone();
        for contact in &contacts {
            setting.frame.pay(figure.inside.len() as u64)?;
            least = least.min(&subject.part(&cylinder_of(*quantity, figure, contact)?)?.mass);
        }
        let points = contacts.iter().map(|y| subject.exact_point(y)).collect::<Result<_>>()?;
        Ok(Self { points, least, _memory })
    }

    /// Whether each centre is at most √`squared` from a contact.
    pub fn is_each_near(
        &self,
        subject: &Subject,
        centres: &Part,
        squared: &Number,
    ) -> Result<bool> {
        let corners = subject.exact_corners(centres)?;
        match &self.points[..] {
            [y] => all(&corners, |q| subject.is_at_most(&linear::distance_squared(q, y), squared)),
            [a, b] if a.len() == 1 => {
                let product = |q| linear::dot(&linear::sub(q, a), &linear::sub(q, b));
                let span = Number::integer(4).mul(squared);
                Ok(subject.is_at_most(&linear::distance_squared(a, b), &span)?
                    && all(&corners, |q| subject.is_at_most(&product(q), &Number::zero()))?)
            }
            _ => Ok(false),
        }
    }
}

/// Requires the balls of a sifted bundle to hold I for P, and its balls or sets to miss all else for
/// C and H.
pub fn require_inside<T: Interval>(
    stock: &Stock<T>,
    bundle: &Bundle<T>,
    figure: &Figure,
) -> Result<()> {
    let (frame, inside) = (&stock.setting.frame, &figure.inside);
    let view = &stock.setting.views.typical[bundle.view];
    let count = figure.contacts.len() + inside.len();
    frame.pay_for_powers()?;
    frame.pay((count * (view.len() + bundle.frontier().count())) as u64 / 16)?;
    require!(figure.copies().all(|k| view.contains(&k)), "the figure is not in the view");
    let mut frontier = bundle.frontier().map(|z| &z.part);
    let is_known = match stock.subject.quantity {
        Quantity::Packing => frontier.all(|z| !inside.iter().any(|part| part.overlaps(z))),
        Quantity::Centred | Quantity::Hausdorff | Quantity::Spherical => {
            frontier.all(|z| inside.iter().any(|part| part.is_over(z)))
        }
    };
    require!(is_known, "the bundle is not shown to have the figure's cylinders inside");
    Ok(())
}

impl Margin {
    pub fn new(subject: &Subject, figure: &Figure, best: &Best) -> Result<Self> {
        let setting = subject.setting;
        require!(
            setting.frame.dimension.below(&Big::one()),
            "the dimension is not shown to be below 1"
        );
        let figure::Measured { start, value, .. } = figure::measure(subject, figure)?;
        require!(best.is_kept_by(subject, &value)?, "its value is not shown to keep the bound");
        let (contacts, diameter) =
            (Contacts::new(subject, figure, &value)?, setting.geometry.diameter()?);
        Ok(Self { figure: figure.clone(), value, start, contacts, diameter })
    }

    /// Proves that no ball or set of a sifted bundle is more extreme than the figure.
    pub fn close<T: Interval>(&self, stock: &Stock<T>, bundle: &Bundle<T>) -> Result<()> {
        let (subject, [x, y]) = (stock.subject, bundle.ends());
        require!(
            x.part.holds(&self.figure.start()) && y.part.holds(&self.figure.to),
            "the figure's chord is not one of the bundle"
        );
        let ratios = x.cylinder.map.ratio.add(&y.cylinder.map.ratio).to_big();
        require!(self.has_room(subject, &ratios), "the bundle is too wide for the margin");
        require_inside(stock, bundle, &self.figure)?;
        let has_contacts = match subject.quantity {
            Quantity::Packing => {
                self.contacts.is_each_near(subject, &x.part, &self.value.exact_squared)?
            }
            Quantity::Centred => self.is_each_far(subject, &x.part)?,
            Quantity::Hausdorff | Quantity::Spherical => true,
        };
        require!(has_contacts, "some centres are not shown to have a contact");
        Ok(())
    }

    /// Whether s·T / (ℓ − T) ≤ m / ν(I), where T is D times the sum of the two `ratios`.
    fn has_room(&self, subject: &Subject, ratios: &Big) -> bool {
        let (frame, t) = (&subject.setting.frame, ratios.mul(&self.diameter));
        let reach = match subject.quantity {
            Quantity::Packing | Quantity::Centred => ratios.clone(),
            Quantity::Hausdorff | Quantity::Spherical => ratios.scaled(-1),
        };
        let change = frame.least_ratio.mul(&reach).pow(&frame.dimension).min(&self.contacts.least);
        let rest = self.value.squared.sqrt_of_nonnegative().sub(&t);
        rest.is_positive()
            && frame.dimension.mul(&t).mul(&self.value.mass).at_most(&change.mul(&rest))
    }

    /// Whether each centre is at least ℓ from a contact.
    fn is_each_far(&self, subject: &Subject, centres: &Part) -> Result<bool> {
        let arms = Vec::from_iter(self.contacts.points.iter().map(|y| linear::sub(&self.start, y)));
        let sum = arms.iter().fold(linear::zeros(self.start.len()), |a, b| linear::add(&a, b));
        // The test is made where X is E itself. Over a range, that keeps the intervals tight.
        let normal = subject.exact_part(centres)?.turn_back(&sum);
        let own = subject.setting.frame.exact_point(&self.figure.from.after(centres.at.len()))?;
        let height = |q| linear::dot(&linear::sub(q, &own), &normal);
        Ok(all(&arms, |arm| subject.is_at_most(&self.value.exact_squared, &linear::dot(arm, arm)))?
            && all(subject.corners.vertices(), |q| {
                subject.is_at_most(&Number::zero(), &height(q))
            })?)
    }
}

pub fn all<'a>(
    points: &'a [Vector<Number>],
    passes: impl Fn(&'a [Number]) -> Result<bool>,
) -> Result<bool> {
    points.iter().try_fold(true, |so_far, point| Ok(so_far && passes(point)?))
}

/// The largest cylinder about a contact that is outside I for P, and within I for C and H.
fn cylinder_of(quantity: Quantity, figure: &Figure, contact: &Point) -> Result<Part> {
    match (quantity, figure.inside.iter().find(|part| part.holds(contact))) {
        (Quantity::Centred | Quantity::Hausdorff | Quantity::Spherical, Some(part)) => {
            Ok(part.clone())
        }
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
