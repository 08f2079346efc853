//! The ball or the set that gives one of the bounds of a checked proof.

use super::{nearest, paper_notation};
use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Decimal, Domain, Field, Number};
use crate::certificate::{Ball, Chords, Figure, Part, Point, Proof, Quantity, Set, Sphere};
use crate::check::{Proved, chords::takes_sets};
use crate::error::Result;
use crate::system::{Address, Letter, Similitude, System, Word};
use serde_json::{Value, json};

/// The figure that attains the value of a proof by chords.
pub struct Attained<'a> {
    system: &'a System,
    proof: &'a Proof,
    pub figure: &'a Figure,
    /// Its view, counted from 1, if the proof has views.
    pub view: Option<usize>,
    pub is_set: bool,
}

impl<'a> Attained<'a> {
    pub fn of(proved: &'a Proved) -> Option<Self> {
        let proof = proved.certificate().0.proof.as_ref()?;
        let Chords { figures, view, .. } = proof.chords.as_ref()?;
        let (view, is_set) = (proof.views.as_ref().map(|_| *view), takes_sets(proved.quantity()));
        Some(Self { system: proved.system(), proof, figure: &figures[0], view, is_set })
    }

    fn copy(&self, index: usize) -> Result<Similitude<Number>> {
        let Some(views) = &self.proof.views else { return self.system.similitude(&[]) };
        let [from, to] = [&views.copies[index].from, &views.copies[index].to];
        self.system.copy(from, to)
    }

    fn point(&self, point: &Point) -> Result<Vector<Number>> {
        Ok(self.copy(point.copy)?.apply(&self.system.point(&point.at)?))
    }

    /// The squared length of its chord.
    pub fn squared(&self) -> Result<Number> {
        let (from, to) = (self.point(&self.figure.start())?, self.point(&self.figure.to)?);
        Ok(linear::distance_squared(&from, &to))
    }

    /// The length of its chord, rounded up to these many digits.
    pub fn length(&self, digits: u32) -> Result<Decimal> {
        let length =
            Domain::default().evaluator(self.proof.precision).enclose(&self.squared()?.sqrt())?;
        Decimal::above(&length, digits)
    }

    /// Its cylinders as a forest, for a picture.
    pub fn as_set(&self) -> Result<Set> {
        let views = self.proof.views.as_ref().zip(self.view);
        let numbers = views.map_or(vec![1], |(views, view)| views.typical[view - 1].clone());
        let whole = |number: &usize| Part { copy: number - 1, at: Word::default() };
        let (mut waiting, mut tree) =
            (Vec::from_iter(numbers.iter().rev().map(whole)), String::new());
        while let Some(z) = waiting.pop() {
            match self.figure.inside.iter().find(|part| z.is_over(part)) {
                None => tree.push('0'),
                Some(part) if *part == z => tree.push('1'),
                Some(_) => {
                    tree.push('*');
                    let letters = (0..self.system.maps.len() as Letter).rev();
                    waiting.extend(letters.map(|i| Part { copy: z.copy, at: z.at.then(&[i]) }));
                }
            }
        }
        Ok(Set { view: self.view, diameter: self.length(17)?, level: 0, tree })
    }

    /// Whether its chord is a diameter of its set. The check asks only that it be long enough.
    fn holds_its_ends(&self) -> bool {
        let ends = [&self.figure.start(), &self.figure.to];
        ends.iter().all(|end| self.figure.inside.iter().any(|part| part.holds(end)))
    }

    fn json(&self, digits: u32) -> (&'static str, Value) {
        let (Figure { inside, from, to, .. }, length) = (self.figure, self.length(digits).ok());
        if !self.is_set {
            let ball = json!({ "centre": from, "radius": length, "contact": to, "inside": inside });
            return ("ball", ball);
        }
        let mut set = json!({ "diameter": length, "cylinders": inside.len(), "inside": inside });
        if self.holds_its_ends() {
            set["ends"] = json!([&self.figure.start(), to]);
        }
        ("set", set)
    }

    fn text(&self) -> (&'static str, String) {
        let point = |address: &Address| paper_notation(address, self.system.maps.len());
        let Figure { inside, from, to, .. } = self.figure;
        let copy = if to.copy == 0 { String::new() } else { format!(" of copy {}", to.copy + 1) };
        let (from, to, view) = (point(from), point(&to.at) + &copy, in_view(self.view));
        let length = self.squared().ok().and_then(about);
        let length =
            |noun| length.as_ref().map(|x| format!(", {noun} about {x}")).unwrap_or_default();
        if !self.is_set {
            return ("ball", format!("centre {from}, through {to}{}{view}", length("radius")));
        }
        let (ends, diameter) = match self.holds_its_ends() {
            true => (format!(" from {from} to {to}"), length("diameter")),
            false => {
                let bound = self.length(12).map(|x| format!(", diameter at most {x}"));
                (String::new(), bound.unwrap_or_default())
            }
        };
        ("set", format!("{}{ends}{diameter}{view}", cylinders(inside.len())))
    }
}

/// The example as JSON, with its key.
pub fn json(proved: &Proved, proof: &Proof) -> (&'static str, Value) {
    let ((key, mut object), view) =
        match (&proof.ball, &proof.exact, &proof.set, Attained::of(proved)) {
            (.., Some(attained)) => {
                (attained.json(proved.certificate().0.upper.length().max(17)), attained.view)
            }
            (Some(Ball { centre, radius, view, .. }), ..) => {
                (("ball", json!({ "centre": centre, "radius": radius })), *view)
            }
            (_, Some(ball), ..) => {
                let contact = &ball.touches[0].point;
                let object =
                    json!({ "centre": ball.centre, "contact": contact, "inside": ball.inside });
                (("ball", object), None)
            }
            (.., Some(set), _) => {
                let cylinders = set.tree.matches('1').count();
                (("set", json!({ "diameter": set.diameter, "cylinders": cylinders })), set.view)
            }
            _ => match &proof.sphere {
                Some(sphere) => (sphere_json(proved.quantity(), sphere), sphere.view),
                None => (("ball", Value::Null), None),
            },
        };
    if let Some(view) = view {
        object["view"] = view.into();
    }
    (key, object)
}

/// The example in words, with the label of its row.
pub fn text(proved: &Proved, proof: &Proof) -> (&'static str, String) {
    let system = proved.system();
    let point = |address: &Address| paper_notation(address, system.maps.len());
    match (&proof.ball, &proof.exact, &proof.set, Attained::of(proved)) {
        (.., Some(attained)) => attained.text(),
        (Some(Ball { centre, radius, view, .. }), ..) => {
            ("ball", format!("centre {}, radius {radius}{}", point(centre), in_view(*view)))
        }
        (_, Some(ball), ..) => {
            let touch = &ball.touches[0].point;
            let ends = system.point(&ball.centre).ok().zip(system.point(touch).ok());
            let radius = ends.and_then(|(x, y)| about(linear::distance_squared(&x, &y)));
            let radius = radius.map(|x| format!(", radius about {x}")).unwrap_or_default();
            ("ball", format!("centre {}, through {}{radius}", point(&ball.centre), point(touch)))
        }
        (.., Some(Set { diameter, tree, view, .. }), _) => {
            let cylinders = cylinders(tree.matches('1').count());
            ("set", format!("diameter at most {diameter}, {cylinders}{}", in_view(*view)))
        }
        _ => {
            let text = |Sphere { centre, radius, view, .. }: &Sphere| {
                let centre = Vec::from_iter(centre.iter().map(Decimal::as_str)).join(", ");
                format!("centre ({centre}), radius {radius}{}", in_view(*view))
            };
            ("ball", proof.sphere.as_ref().map(text).unwrap_or_default())
        }
    }
}

/// A theorem about H always has a `set`, with a bound on its diameter.
fn sphere_json(
    quantity: Quantity,
    Sphere { centre, radius, .. }: &Sphere,
) -> (&'static str, Value) {
    let mut object = json!({ "centre": centre, "radius": radius });
    if quantity != Quantity::Hausdorff {
        return ("ball", object);
    }
    let diameter = Decimal::above(&radius.enclose(256).scaled(1), 14).ok();
    (object["diameter"], object["cylinders"]) = (json!(diameter), Value::Null);
    ("set", object)
}

/// The root to 12 digits, if so many can be had.
fn about(squared: Number) -> Option<String> {
    let (length, domain) = (squared.sqrt(), Domain::default());
    let is_sharp = |x: &Big| x.upper().sub(&x.lower()).scaled(50).below(x);
    let enclosed = |bits| domain.evaluator(bits).enclose(&length).ok().filter(is_sharp);
    [256, 2048, 16384].into_iter().find_map(enclosed).map(|length| nearest(&length, 12))
}

fn in_view(view: Option<usize>) -> String {
    view.map(|view| format!(", in view {view}")).unwrap_or_default()
}

fn cylinders(count: usize) -> String {
    if count == 1 { "one cylinder".into() } else { format!("a union of {count} cylinders") }
}
