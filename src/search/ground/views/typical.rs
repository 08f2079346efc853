//! The views that the copies make up, the typical ones among them, and those that need a cover.

use super::dominance::Dominance;
use crate::certificate::{Isometry, Like, Neighbour};
use crate::check::Direction;
use crate::check::ground::step::step;
use crate::check::ground::typical_balls::reached;
use crate::check::ground::views::View;
use crate::limits;
use crate::system::{Letter, Word};
use std::collections::HashMap;

/// At most this many links are followed, and this many pairs of views compared.
const MOST_LINKS: usize = 20_000_000;
const MOST_COMPARISONS: usize = 3_000_000;

pub struct Typical {
    /// Those that may dominate others come first.
    pub views: Vec<View>,
    /// A word that sees one of them.
    pub entry: Word,
}

impl Typical {
    /// Only the copies that are `seen` count. There is nothing if the views are too many.
    pub fn find(
        copies: &[Neighbour],
        seen: impl Fn(usize) -> bool,
        direction: Direction,
    ) -> Option<Self> {
        let (mut views, mut words) = (vec![vec![0]], vec![Word::default()]);
        let mut index = HashMap::from([(vec![0], 0)]);
        let (mut forward, mut links): (Vec<Vec<usize>>, usize) = (Vec::new(), 0);
        while let Some(view) = views.get(forward.len()).cloned() {
            let mut targets = Vec::new();
            for letter in 0..copies[0].links.len() as Letter {
                let mut next = step(copies, &view, letter);
                links += view.len() + next.len();
                next.retain(|&copy| seen(copy));
                let repeats = next.windows(2).any(|pair| pair[0] == pair[1]);
                if repeats || views.len() > limits::VIEWS || links > MOST_LINKS {
                    return None;
                }
                targets.push(*index.entry(next.clone()).or_insert_with(|| {
                    words.push(words[forward.len()].then(&[letter]));
                    views.push(next);
                    views.len() - 1
                }));
            }
            forward.push(targets);
        }
        let class = closed_class(&forward);
        let entry = words[*class.iter().min()?].clone();
        let mut views: Vec<View> = class.into_iter().map(|k| views[k].clone()).collect();
        views.sort_by_key(|view| {
            (direction.choose(view.len(), usize::MAX - view.len()), view.clone())
        });
        (views.len() <= limits::VIEWS).then_some(Self { views, entry })
    }

    /// For each view, an earlier one whose cover serves for it, if there is one.
    pub fn dominators(
        &self,
        direction: Direction,
        symmetries: &[Isometry],
        products: &[Vec<usize>],
    ) -> Vec<Option<Like>> {
        let (views, covered, comparisons) = (&self.views[..], Vec::new(), MOST_COMPARISONS);
        let mut search = Dominance { direction, views, symmetries, products, covered, comparisons };
        let dominator = |(index, view): (usize, &View)| {
            let found = search.find(view);
            search.covered.extend(found.is_none().then_some(index));
            found
        };
        self.views.iter().enumerate().map(dominator).collect()
    }
}

/// Vertices that the first leads to, which all lead to one another and to nothing else.
fn closed_class(forward: &[Vec<usize>]) -> Vec<usize> {
    let mut backward = vec![Vec::new(); forward.len()];
    for (from, targets) in forward.iter().enumerate() {
        targets.iter().for_each(|&to| backward[to].push(from));
    }
    let mut start = 0;
    loop {
        let (ahead, mut returns) = (reached(forward, start), vec![false; forward.len()]);
        reached(&backward, start).into_iter().for_each(|k| returns[k] = true);
        match ahead.iter().rev().find(|&&k| !returns[k]) {
            Some(&further) => start = further,
            None => return ahead,
        }
    }
}
