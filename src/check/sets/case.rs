//! A case of the lower bound on H: some copies, and a class of sets U.

use super::side::Side;
use crate::arithmetic::{Big, linear::Vector};
use crate::check::ground::setting::Setting;
use crate::system::Similitude;
use std::sync::Arc;

/// Its sets have d₀ ≤ |U| ≤ d₁, meet each met copy, and lie in each side.
#[derive(Clone)]
pub struct Case {
    /// The view whose tree it is in, or none in the tree of E alone.
    pub view: Option<usize>,
    /// The copies whose mass counts, and the met ones, by their indices.
    pub copies: Vec<usize>,
    pub met: Vec<usize>,
    pub d0: Big,
    pub d1: Big,
    pub sides: Vec<Arc<Side<Big>>>,
    /// Whether all images of its sets under the symmetries lie in the sides too (Lemma "orbits").
    pub is_symmetric: bool,
}

impl Case {
    /// The first case of a view, or of E alone.
    pub fn first(setting: &Setting, view: Option<usize>) -> Self {
        Self {
            view,
            copies: view.map_or(vec![0], |view| setting.views.typical[view].clone()),
            met: vec![0],
            d0: setting.window.from.clone(),
            d1: setting.window.to.clone(),
            sides: Vec::new(),
            is_symmetric: view.is_none(),
        }
    }

    /// The sets that miss a copy, and those that meet it.
    pub fn by_copy(self, copy: usize) -> [Self; 2] {
        let (mut missing, mut meeting) = (self.clone(), self);
        missing.copies.retain(|&other| other != copy);
        meeting.met.push(copy);
        [missing, meeting]
    }

    /// The sets with u·x ≤ t, and the others: Lemma "side", and part 1 of Lemma "orbits".
    pub fn by_side(self, u: Vector<Big>, t: Big, symmetries: &[Similitude<Big>]) -> [Self; 2] {
        let [near, far] = Side::both(u, t);
        let (mut first, mut second) = (self.clone(), Self { is_symmetric: false, ..self });
        if first.is_symmetric {
            first.sides.extend(symmetries.iter().map(|symmetry| Arc::new(near.before(symmetry))));
        }
        first.sides.push(Arc::new(near));
        second.sides.push(Arc::new(far));
        [first, second]
    }
}
