//! Walking the trees of a cover on all cores. The rules are the caller's.

use crate::error::{Error, Result, require};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Gives each step of a list in preorder to its cell. `children` has the number of children of each
/// step, and there must be one tree for each of the `roots`. Errors call the list by its `name`.
///
/// `follow` gets a cell and the index of its step. It may move the index on through steps with one
/// child, and returns the children of the last. Of several failures the first in the list is reported.
pub fn trees<C: Send>(
    name: &str,
    children: impl DoubleEndedIterator<Item = usize> + ExactSizeIterator,
    roots: Vec<C>,
    follow: impl Fn(C, &mut usize) -> Result<Vec<C>> + Sync,
) -> Result<()> {
    let ends = subtree_ends(name, children, roots.len())?;
    let walk = Walk { ends, follow, failure: Mutex::new(None) };
    rayon::scope(|scope| walk.start(scope, roots, 0));
    let failure = walk.failure().take();
    failure
        .map_or(Ok(()), |(index, error)| Err(error.at(format!("step {} of the {name}", index + 1))))
}

/// Checks that the steps form exactly these many trees, and returns where each subtree ends.
fn subtree_ends(
    name: &str,
    children: impl DoubleEndedIterator<Item = usize> + ExactSizeIterator,
    trees: usize,
) -> Result<Vec<usize>> {
    let mut ends = vec![0; children.len()];
    // The roots of the complete subtrees to the right, nearest last.
    let mut roots: Vec<usize> = Vec::new();
    for (index, children) in children.enumerate().rev() {
        require!(
            children <= roots.len(),
            "the {name} is incomplete: step {} lacks a child",
            index + 1
        );
        ends[index] =
            roots.drain(roots.len() - children..).next().map_or(index + 1, |last| ends[last]);
        roots.push(index);
    }
    require!(
        roots.len() == trees,
        "the {name} is not one tree for each view: it has {} roots, and needs {trees}",
        roots.len()
    );
    Ok(ends)
}

struct Walk<F> {
    /// For each step, the index just past its subtree.
    ends: Vec<usize>,
    follow: F,
    /// The first step that is known to fail, and why.
    failure: Mutex<Option<(usize, Error)>>,
}

impl<F: Sync> Walk<F> {
    fn failure(&self) -> MutexGuard<'_, Option<(usize, Error)>> {
        self.failure.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts on some cells, whose subtrees follow one another from step `first`. A thread goes
    /// depth first and leaves the longest subtree to the last, so that few cells are held.
    fn start<'s, C: Send + 's>(&'s self, scope: &rayon::Scope<'s>, cells: Vec<C>, first: usize)
    where
        F: Fn(C, &mut usize) -> Result<Vec<C>>,
    {
        let starts = std::iter::successors(Some(first), |&start| self.ends.get(start).copied());
        let mut tasks: Vec<_> = cells.into_iter().zip(starts).collect();
        tasks.sort_by_key(|&(_, start)| std::cmp::Reverse(self.ends[start] - start));
        for (cell, mut index) in tasks {
            scope.spawn(move |scope| {
                let is_first = |index, known: &Option<(usize, Error)>| {
                    known.as_ref().is_none_or(|(failed, _)| index < *failed)
                };
                if !is_first(index, &self.failure()) {
                    return;
                }
                match (self.follow)(cell, &mut index) {
                    Ok(children) => self.start(scope, children, index + 1),
                    Err(error) => {
                        let mut known = self.failure();
                        if is_first(index, &known) {
                            *known = Some((index, error));
                        }
                    }
                }
            });
        }
    }
}
