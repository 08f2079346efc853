//! Lemma "every set": trees of cases show ν_V(U) ≤ |U|^s / L for every set U in the window, and so
//! H ≥ L.

use super::case::Case;
use super::{anchors, pairs};
use crate::arithmetic::{Big, Decimal};
use crate::budget::Lease;
use crate::certificate::{CaseStep, Pairs};
use crate::check::ground::isometries::{self, Isometries};
use crate::check::ground::setting::Setting;
use crate::check::ground::{Grounded, Symmetries, like};
use crate::check::storage::walk;
use crate::error::{Error, Result, require};
use crate::system::Similitude;
use std::sync::Arc;

struct Rules<'a> {
    setting: &'a Setting<'a>,
    isometries: Isometries<'a>,
    /// The maps of the listed symmetries.
    symmetries: Vec<Similitude<Big>>,
    are_translates: bool,
    /// L.
    lower: &'a Big,
}

/// Proves H ≥ `lower`, which must be positive.
pub fn prove(ground: &Grounded, steps: &[CaseStep], lower: &Big) -> Result<()> {
    let Symmetries::OfViews(isometries) = ground.symmetries() else {
        return Err(Error::rejected("the cases need `views`"));
    };
    let setting @ Setting { frame, views, .. } = ground.setting();
    let symmetries = isometries::maps(frame, isometries.listed())?;
    let are_translates = anchors::are_translates(frame);
    let rules = Rules { setting, isometries, symmetries, are_translates, lower };

    let trees = [None].into_iter().chain((0..views.typical.len()).map(Some));
    let roots = trees.map(|view| Case::first(setting, view));
    let children = steps.iter().map(CaseStep::children);
    // The children of a step share a lease, for their half-spaces and their lists.
    let follow = |(case, _): (Case, Option<Arc<Lease>>), index: &mut usize| {
        let sides = case.sides.len() + rules.symmetries.len() + 2;
        let lists = 2 * (case.copies.len() + case.met.len()) * size_of::<usize>();
        let bytes = sides.saturating_mul(setting.geometry.cylinder_bytes()).saturating_add(lists);
        let memory = Arc::new(frame.domain.budget.lease(bytes)?);
        let children = rules.follow(case, &steps[*index])?;
        Ok(children.into_iter().map(|child| (child, Some(memory.clone()))).collect())
    };
    walk::trees("list of cases", children, roots.map(|case| (case, None)).collect(), follow)
}

impl Rules<'_> {
    /// Closes or splits a case, and returns its children. This is the table of the rules.
    fn follow(&self, case: Case, step: &CaseStep) -> Result<Vec<Case>> {
        let frame = &self.setting.frame;
        frame.pay(1 + (case.sides.len() + case.copies.len() + case.met.len()) as u64 / 16)?;
        match step {
            CaseStep::Diameter(d) => {
                let d = d.enclose(frame.precision);
                require!(
                    case.d0.below(&d) && d.below(&case.d1),
                    "the diameter is outside its case"
                );
                Ok(vec![Case { d0: d.clone(), ..case.clone() }, Case { d1: d, ..case }])
            }
            CaseStep::Copy(copy) => {
                require!(
                    *copy != 0 && case.copies.contains(copy),
                    "the case has no such neighbour"
                );
                Ok(case.by_copy(*copy).into())
            }
            CaseStep::Side { t, u } => self.side(case, t, u),
            CaseStep::Alone => {
                require!(case.view.is_some(), "the tree of E alone cannot refer to itself");
                require!(case.copies.iter().all(|&copy| copy == 0), "the set is not alone");
                Ok(Vec::new())
            }
            CaseStep::Like(like) => {
                require!(case.view.is_some_and(|view| like.view < view), "the view is not earlier");
                like::require_dominated(self.setting, self.isometries, like, &case.copies, 0)?;
                Ok(Vec::new())
            }
            CaseStep::Pairs(given) => self.pairs(&case, given).map(|()| Vec::new()),
        }
    }

    fn side(&self, case: Case, t: &Decimal, u: &[Decimal]) -> Result<Vec<Case>> {
        let frame = &self.setting.frame;
        require!(u.len() == frame.system.space(), "the vector of a side has the wrong dimension");
        frame.pay(((1 + self.symmetries.len()) * u.len() * u.len()) as u64)?;
        let u = u.iter().map(|x| x.enclose(frame.precision)).collect();
        Ok(case.by_side(u, t.enclose(frame.precision), &self.symmetries).into())
    }

    fn pairs(&self, case: &Case, given: &Pairs) -> Result<()> {
        let setting = self.setting;
        require!(
            given.anchors == 0 || self.are_translates,
            "anchors need maps of one ratio that neither rotate nor reflect"
        );
        let shrinkage = (given.anchors > 0)
            .then(|| {
                anchors::shrinkage(&setting.frame, self.isometries.views(), case, given.anchors)
            })
            .transpose()?;
        let count = if case.is_symmetric { self.symmetries.len() } else { 0 };
        let symmetries = (&self.isometries.listed()[..count], &self.symmetries[..count]);
        pairs::Rule { setting, case, given, symmetries, shrinkage }.close(self.lower)
    }
}
