//! Lemma "near": up to dimension 1, a figure closes each bundle that has its cylinders inside and
//! nearly its length, wherever the chords lie.

use super::best::{Best, Value};
use super::bundle::{Bundle, Stock};
use super::margin::{self, Contacts};
use super::subject::Subject;
use super::{figure, widths};
use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Field, Interval, Number};
use crate::certificate::{Figure, Part, Quantity};
use crate::check::ground::dimension;
use crate::error::{Result, require};

/// A figure whose value is proved to keep the bound, with what the rule needs of it.
pub struct Near {
    figure: Figure,
    value: Value,
    contacts: Contacts,
    room: Room,
}

/// What decides by how much the lengths may differ from ℓ.
enum Room {
    /// This much is proved to be allowed.
    UpTo(Big),
    /// The test of Lemma "margin", with the least mass of a piece and D ≥ |E|.
    Margin { lightest: Big, diameter: Big },
}

impl Near {
    pub fn new(subject: &Subject, figure: &Figure, best: &Best) -> Result<Self> {
        let frame = &subject.setting.frame;
        require!(
            dimension::is_at_most_one(frame.system, &frame.domain),
            "the dimension is not shown to be at most 1"
        );
        let value = figure::measure(subject, figure)?.value;
        require!(best.is_kept_by(subject, &value)?, "its value is not shown to keep the bound");
        let contacts = Contacts::new(subject, figure, &value)?;
        let room = match (subject.quantity, &figure.widths) {
            (Quantity::Packing, None) => Room::UpTo(clearance(subject, figure)?),
            (_, Some(given)) => Room::UpTo(widths::prove(subject, figure, &value, given)?),
            (Quantity::Centred | Quantity::Hausdorff | Quantity::Spherical, None) => Room::Margin {
                lightest: frame.pieces.iter().fold(Big::one(), |least, x| least.min(&x.mass)),
                diameter: subject.setting.geometry.diameter()?.upper(),
            },
        };
        Ok(Self { figure: figure.clone(), value, contacts, room })
    }

    /// Proves that no ball or set of a sifted bundle is more extreme than the figure.
    pub fn close<T: Interval>(&self, stock: &Stock<T>, bundle: &Bundle<T>) -> Result<()> {
        let subject = stock.subject;
        margin::require_inside(stock, bundle, &self.figure)?;
        require!(self.has_room(stock, bundle), "the lengths are too far from the figure's");
        let centres = &bundle.ends()[0].part;
        let has_contacts = match subject.quantity {
            Quantity::Packing => {
                self.is_near_on_average(subject, centres)?
                    || self.contacts.points.len() == 2
                        && self.contacts.is_each_near(
                            subject,
                            centres,
                            &self.value.exact_squared,
                        )?
            }
            Quantity::Centred => self.is_far_on_average(subject, centres)?,
            Quantity::Hausdorff | Quantity::Spherical => true,
        };
        require!(has_contacts, "some centres are not shown to have a contact");
        Ok(())
    }

    pub fn has_room<T: Interval>(&self, stock: &Stock<T>, bundle: &Bundle<T>) -> bool {
        let (s, (d0, d1)) = (&stock.setting.frame.dimension, bundle.lengths(stock));
        let length = self.value.squared.sqrt_of_nonnegative();
        let t = match stock.subject.quantity {
            Quantity::Packing => d1.to_big().sqrt_of_nonnegative().sub(&length),
            Quantity::Centred | Quantity::Hausdorff | Quantity::Spherical => {
                length.sub(&d0.to_big().sqrt_of_nonnegative())
            }
        };
        let t = t.upper();
        match &self.room {
            _ if t.is_nonpositive() => true,
            Room::UpTo(most) => t.at_most(most),
            Room::Margin { lightest, diameter } => {
                let across =
                    if stock.subject.takes_sets() { diameter.double() } else { diameter.clone() };
                let change = lightest.mul(&t.div(&across).pow(s)).min(&self.contacts.least);
                let rest = length.sub(&t);
                rest.is_positive() && s.mul(&t).mul(&self.value.mass).at_most(&change.mul(&rest))
            }
        }
    }

    /// k·ℓ², for k contacts.
    fn total(&self) -> Number {
        Number::rational(self.contacts.points.len()).mul(&self.value.exact_squared)
    }

    fn sum_of_squares(&self, x: &[Number]) -> Number {
        linear::sum(self.contacts.points.iter().map(|y| linear::distance_squared(x, y)))
    }

    /// Whether Σ |x − y_j|² ≤ k·ℓ² for each centre x. That sum is convex.
    fn is_near_on_average(&self, subject: &Subject, centres: &Part) -> Result<bool> {
        margin::all(&subject.exact_corners(centres)?, |q| {
            subject.setting.frame.pay(self.contacts.points.len() as u64)?;
            subject.is_at_most(&self.sum_of_squares(q), &self.total())
        })
    }

    /// Whether Σ |x − y_j|² ≥ k·ℓ² for each centre x. That sum is above its tangent at the base.
    fn is_far_on_average(&self, subject: &Subject, centres: &Part) -> Result<bool> {
        let frame = &subject.setting.frame;
        let base = frame.exact_point(self.figure.base.as_ref().unwrap_or(&self.figure.from))?;
        frame.pay(self.contacts.points.len() as u64)?;
        let arms = self.contacts.points.iter().map(|y| linear::sub(&base, y));
        let slope: Vector<Number> =
            arms.fold(linear::zeros(base.len()), |a, b| linear::add(&a, &b));
        let at_base = self.sum_of_squares(&base);
        margin::all(&subject.exact_corners(centres)?, |q| {
            let tangent = at_base.add(&linear::dot(&linear::sub(q, &base), &slope).double());
            subject.is_at_most(&self.total(), &tangent)
        })
    }
}

/// A distance within which no contact comes to I: c̃ times the ratio of their common beginning.
fn clearance(subject: &Subject, figure: &Figure) -> Result<Big> {
    let (gap, frame) = (subject.setting.separation()?, &subject.setting.frame);
    let mut least = gap.clone();
    for contact in &figure.contacts {
        for Part { at, .. } in &figure.inside {
            let shared = at.iter().zip(contact.at.letters()).take_while(|(a, b)| *a == b).count();
            least = least.min(&gap.mul(&frame.cylinder(&at[..shared])?.map.ratio));
        }
    }
    Ok(least)
}
