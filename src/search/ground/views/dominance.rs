//! Finding an earlier view whose bound serves for some copies too (Lemma "like").

use crate::certificate::{Isometry, Like};
use crate::check::Direction;
use crate::check::ground::like::is_dominated;
use crate::check::ground::views::View;

pub struct Dominance<'a> {
    pub direction: Direction,
    pub views: &'a [View],
    pub symmetries: &'a [Isometry],
    /// The products of symmetries that are tried, after the identity.
    pub products: &'a [Vec<usize>],
    /// The views that get a bound of their own.
    pub covered: Vec<usize>,
    /// How many more comparisons may be made.
    pub comparisons: usize,
}

impl Dominance<'_> {
    pub fn find(&mut self, copies: &[usize]) -> Option<Like> {
        let Self { direction, views, symmetries, products, covered, comparisons } = self;
        let tried = || [&[][..]].into_iter().chain(products.iter().map(Vec::as_slice));
        let pairs = covered.iter().flat_map(|&view| tried().map(move |product| (view, product)));
        let found = pairs.take(*comparisons).find(|&(view, product)| {
            *comparisons -= 1;
            is_dominated(*direction, symmetries, product, (copies, &views[view]))
        });
        found.map(|(view, product)| Like { view, symmetries: product.to_vec() })
    }
}
