//! Notes on angles that were probably written in the other unit. The angles keep their meaning.

use crate::arithmetic::Domain;
use crate::limits;
use crate::question::question_budget;
use crate::read::draft::{Draft, DraftMap};
use crate::read::formula::angle::CIRCULAR;
use crate::read::formula::claim::Claim;
use crate::system::{self, Expression, System};
use crate::text::quote;
use rug::Rational;
use std::f64::consts::{PI, TAU};

/// A file with the same slip in many places gets only this many notes.
const MOST_NOTES: usize = 5;
/// A number of degrees looks like radians if it is π times a fraction with a denominator up to this.
const LARGEST_DENOMINATOR: u32 = 360;

/// The value of an expression, if that is rational.
type Rationals<'a> = &'a dyn Fn(&Expression) -> Option<Rational>;

impl Draft {
    /// A note for each angle that is probably in the wrong unit.
    pub fn angle_notes(&self) -> Vec<String> {
        let domain = Domain { span: None, budget: question_budget(limits::WORK, 0) };
        let scope = self
            .require_within_limits()
            .and_then(|()| system::parameters(&self.parameters, &[], &domain.budget));
        let Ok(scope) = scope else { return Vec::new() };
        let value = |x: &Expression| x.value(&scope.names).ok();
        let rational = |x: &Expression| value(x)?.as_rational().cloned();
        let mut notes = Vec::new();
        for (map, number) in self.maps.iter().zip(1..) {
            let DraftMap::Turning(map) = map else { continue };
            if let Some(angle) = &map.degrees
                && let Some(degrees) = value(angle).filter(|x| x.as_rational().is_none())
                && let Some(degrees) = domain.enclose(&degrees).map(|x| x.approximate())
                && is_fraction_of_pi(degrees)
            {
                notes.push(format!(
                    "map {number}: `degrees` is {}, which is taken as about {degrees:.4} degrees; if it is in radians, use the key `radians`",
                    quote(&angle.to_string())
                ));
            }
            if let Some(angle) = map.radians.as_ref().filter(|x| looks_like_degrees(x, &rational)) {
                notes.push(format!(
                    "map {number}: `radians` is {}, which is more than a full turn; if it is in degrees, use the key `degrees`",
                    quote(&angle.to_string())
                ));
            }
        }
        notes.truncate(MOST_NOTES);
        self.expressions().for_each(|x| note_calls(x, &rational, &mut notes));
        notes
    }
}

impl Expression {
    /// A note for each sine, cosine or tangent whose argument is probably in degrees. Without a
    /// system, arguments with names are passed over.
    pub fn angle_notes(&self, system: Option<&System>) -> Vec<String> {
        let rational = |x: &Self| {
            let value =
                system.map_or_else(|| x.value(&Default::default()), |system| system.value_of(x));
            value.ok()?.as_rational().cloned()
        };
        let mut notes = Vec::new();
        note_calls(self, &rational, &mut notes);
        notes
    }
}

impl Claim {
    /// As [`Expression::angle_notes`].
    pub fn angle_notes(&self, system: Option<&System>) -> Vec<String> {
        let formula = system.map_or_else(
            || crate::read::formula::with_any_names(self.right_side()),
            |system| self.formula(system),
        );
        formula.map(|formula| formula.angle_notes(system)).unwrap_or_default()
    }
}

fn is_fraction_of_pi(x: f64) -> bool {
    let is_whole = |x: f64| x.round() != 0.0 && (x - x.round()).abs() < 1e-9;
    x.abs() <= 2.0 * TAU && (1..=LARGEST_DENOMINATOR).any(|q| is_whole(x / PI * f64::from(q)))
}

/// Hardly anyone means a rational number of radians that is more than a full turn.
fn looks_like_degrees(radians: &Expression, rational: Rationals) -> bool {
    rational(radians).is_some_and(|x| x.abs() > TAU)
}

fn note_calls(x: &Expression, rational: Rationals, notes: &mut Vec<String>) {
    match x {
        _ if notes.len() >= MOST_NOTES => {}
        Expression::Call(function, angle)
            if CIRCULAR.contains(&function.as_str()) && looks_like_degrees(angle, rational) =>
        {
            let marked =
                if angle.size() == 1 { format!("{angle}°") } else { format!("({angle})°") };
            let note = format!(
                "{} takes its angle in radians; for degrees, write {}",
                quote(&x.to_string()),
                quote(&format!("{function}({marked})"))
            );
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
        Expression::Negative(a) | Expression::Call(_, a) => note_calls(a, rational, notes),
        Expression::Binary(_, a, b) => {
            [a, b].into_iter().for_each(|x| note_calls(x, rational, notes))
        }
        Expression::Literal(_) | Expression::Name(_) | Expression::Pi => {}
    }
}
