//! A case of the lower bound on H: some copies, and a class of sets U.

use super::side::Side;
use crate::arithmetic::Big;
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
