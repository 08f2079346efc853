//! Lemma "cover": trees of cells that cover E × window in each view. They bound the packing
//! measure from above, and the centred measure from below.

use super::cell::Cell;
use super::profile::{Profiled, Profiles};
use super::stairs::BothEnds;
use super::{contact, crude, sweep};
use crate::certificate::Step;
use crate::check::ground::setting::{Bound, Setting};
use crate::check::ground::{Grounded, Symmetries, like};
use crate::check::shape::Cover;
use crate::check::storage::walk;
use crate::error::{Error, Result};
use crate::system::Letter;
use std::sync::Arc;

/// How a waiting cell is made. Until its turn comes it has no frontier of its own.
enum Origin<'a> {
    View(usize),
    Centres(Arc<(Cell<'a>, Option<Profiled>)>, Letter),
    Radii(Arc<(Cell<'a>, BothEnds)>, (i32, i32)),
}

struct Rules<'a> {
    setting: &'a Setting<'a>,
    symmetries: Symmetries<'a>,
    cover: Cover<'a>,
    bound: &'a Bound,
    profiles: Profiles,
}

/// Proves that the measure does not pass `bound`, which must be positive.
pub fn prove(ground: &Grounded, cover: Cover, bound: &Bound) -> Result<()> {
    let (setting, symmetries) = (ground.setting(), ground.symmetries());
    let profiles = Profiles::new(setting, 0);
    let (rules, maps) =
        (Rules { setting, symmetries, cover, bound, profiles }, setting.frame.pieces.len());
    let roots = (0..setting.views.typical.len()).map(Origin::View).collect();
    let children = cover.steps.iter().map(|step| step.children(maps));
    walk::trees("cover", children, roots, |origin, index| rules.follow(origin, index))
}

impl<'a> Rules<'a> {
    /// Follows a cell from step `index` until it is closed or split, and returns its children.
    /// This is the table of the rules.
    fn follow(&self, origin: Origin<'a>, index: &mut usize) -> Result<Vec<Origin<'a>>> {
        let closed = |result: Result<()>| result.map(|()| Vec::new());
        // Tables last only through the steps `centres`.
        let mut profiled = None;
        let mut cell = match (origin, &self.cover.steps[*index]) {
            // Most symmetric cells are dismissed before they are made.
            (Origin::View(view), step) if step.is_dismissal() => {
                return closed(self.dismiss(step, view, &[]));
            }
            (Origin::Centres(parent, letter), step) if step.is_dismissal() => {
                return closed(self.dismiss(step, parent.0.view, &parent.0.word.then(&[letter])));
            }
            (Origin::View(view), _) => Cell::whole(self.setting, view)?,
            (Origin::Centres(parent, letter), _) => {
                profiled = parent.1.as_ref().map(|profiled| profiled.part(letter));
                parent.0.part(letter)?
            }
            (Origin::Radii(parent, run), _) => parent.0.narrow(&parent.1, run)?,
        };
        loop {
            let tables = profiled.take();
            cell = match &self.cover.steps[*index] {
                Step::Refine(level) => cell.refine(*level)?,
                Step::Demand { level, count } => cell.refine_on_demand(*level, *count)?,
                Step::Hardware => cell.in_53_bits()?,
                Step::Profile { width, depth } => {
                    profiled = Some(Profiled::new(&self.profiles, &cell, *width, *depth)?);
                    cell
                }
                Step::Centres => {
                    let (cell, maps) =
                        (Arc::new((cell, tables)), self.setting.frame.pieces.len() as Letter);
                    return Ok((0..maps).map(|k| Origin::Centres(cell.clone(), k)).collect());
                }
                Step::Radii(runs) => return self.sweep(cell, tables, runs),
                step @ (Step::Symmetry(_) | Step::Like { .. }) => {
                    return closed(self.dismiss(step, cell.view, &cell.word));
                }
                Step::Contact(k) => return closed(self.contact(&cell, *k)),
                Step::Crude => return closed(crude::close(self.setting, &self.bound.value)),
            };
            *index += 1;
        }
    }

    fn dismiss(&self, step: &Step, view: usize, word: &[Letter]) -> Result<()> {
        match (step, self.symmetries) {
            (Step::Symmetry(k), Symmetries::OfGap(permutations)) => permutations.dismiss(*k, word),
            (Step::Like(like), Symmetries::OfViews(isometries)) => {
                like::dismiss(self.setting, isometries, like, view, word)
            }
            _ => Err(Error::rejected("`symmetry` goes with a `gap`, and `like` with `views`")),
        }
    }

    fn contact(&self, cell: &Cell, index: usize) -> Result<()> {
        let rule = self.cover.contacts.get(index);
        let rule = rule.ok_or_else(|| Error::rejected("there is no such contact"))?;
        contact::close(self.setting, &cell.word, &cell.radii, rule, self.bound)
            .map_err(|e| e.at("contact"))
    }

    fn sweep(
        &self,
        cell: Cell<'a>,
        profiled: Option<Profiled>,
        runs: &[(i32, i32)],
    ) -> Result<Vec<Origin<'a>>> {
        let counted = sweep::prove(&cell, profiled.as_ref(), runs, &self.bound.value)?;
        if runs.is_empty() {
            return Ok(Vec::new());
        }
        let ends = cell.both_ends(counted.map_or_else(|| cell.counted_ends(), Ok)?)?;
        let parent = Arc::new((cell, ends));
        Ok(runs.iter().map(|&run| Origin::Radii(parent.clone(), run)).collect())
    }
}
