//! One round: proving again, to a smaller tolerance, each slice that is not yet good enough.

use super::example::{Best, better};
use super::grain::Grains;
use super::slices::{self, Closing, Slice};
use super::space::{Real, Space};
use super::walk::{Stop, Walk};
use crate::arithmetic::{Big, Field};
use crate::check::sets::case::Case;
use crate::error::Result;
use rayon::prelude::*;

/// One thread takes this many neighbouring slices of the round before.
const SLICES_IN_A_TASK: usize = 6;
/// The share of the slices that are proved before the others.
const THINNEST_SHARE: f64 = 0.04;

/// New slices for each case, and the best set. The two bounds are then within the tolerance.
pub fn run<T: Real>(
    grains: &Grains,
    cases: &[Case],
    (proofs, best): (&[Vec<Slice>], &Best),
) -> Result<(Vec<Vec<Slice>>, Best)> {
    let subject = grains.subject;
    let space = Space::<T>::new(subject.setting, &subject.views.symmetries, &subject.symmetries);
    let (mut proofs, mut best) = (proofs.to_vec(), best.clone());
    // The thinnest slices are the likeliest to hold a better set, so they go first.
    let mut widths = Vec::from_iter(proofs.iter().flatten().flat_map(Slice::widths));
    widths.sort_by(f64::total_cmp);
    for widest in [widths[(widths.len() as f64 * THINNEST_SHARE) as usize], f64::INFINITY] {
        loop {
            let pass = Pass { grains, space: &space, best: best.clone(), widest };
            if proofs.iter().flatten().all(|slice| pass.keeps(slice)) {
                break;
            }
            let improved = cases.par_iter().zip(&proofs).map(|(case, old)| pass.improve(case, old));
            let found: Vec<Best>;
            (proofs, found) = improved.collect::<Result<_>>()?;
            best = found.into_iter().fold(best, better);
        }
    }
    Ok((proofs, best))
}

/// Walks that all start from one best set. They do not tell one another of better ones, so that
/// threads cannot change the result.
struct Pass<'a, T> {
    grains: &'a Grains<'a>,
    space: &'a Space<'a, T>,
    best: Best,
    /// Wider slices are left for a later pass.
    widest: f64,
}

impl<T: Real> Pass<'_, T> {
    fn keeps(&self, slice: &Slice) -> bool {
        match &slice.closing {
            Closing::Flow(flow) if flow.width > self.widest => true,
            Closing::Flow(_) => {
                let density = slice.density(&self.grains.subject.setting.frame);
                let room = self.grains.tolerance.add(&self.grains.margin()).add(&Big::one());
                density.mul(&self.best.value).at_most(&room)
            }
            Closing::Side { halves, .. } => halves.iter().flatten().all(|slice| self.keeps(slice)),
        }
    }

    fn improve(&self, case: &Case, old: &[Slice]) -> Result<(Vec<Slice>, Best)> {
        let subject = self.grains.subject;
        let is_kept = Vec::from_iter(old.iter().map(|slice| self.keeps(slice)));
        let is_walked = |k: usize| !is_kept[k] && matches!(old[k].closing, Closing::Flow(_));
        let indices = Vec::from_iter(0..old.len());
        let runs = indices.chunk_by(|&a, &b| is_walked(a) && is_walked(b));
        let tasks = Vec::from_iter(runs.flat_map(|run| run.chunks(SLICES_IN_A_TASK)));
        let task = |indices: &[usize]| {
            let (first, run) = (indices[0], &old[indices[0]..][..indices.len()]);
            if is_kept[first] {
                return Ok((run.to_vec(), self.best.clone()));
            }
            let top = first.checked_sub(1).map(|k| subject.enclose(&old[k].bottom));
            let d0 = subject.enclose(&run[run.len() - 1].bottom);
            self.redo(Case { d0, d1: top.unwrap_or(case.d1.clone()), ..case.clone() }, run)
        };
        let (slices, found): (Vec<_>, Vec<_>) =
            tasks.into_par_iter().map(task).collect::<Result<_>>()?;
        Ok((slices.concat(), found.into_iter().fold(self.best.clone(), better)))
    }

    /// Better slices for a case that has one side, or some flows.
    fn redo(&self, case: Case, old: &[Slice]) -> Result<(Vec<Slice>, Best)> {
        let Slice { bottom, closing } = &old[old.len() - 1];
        if let Closing::Side { t, u, halves } = closing {
            let [near, far] = self.grains.subject.halves(case, t, u);
            let (near, far) =
                rayon::join(|| self.improve(&near, &halves[0]), || self.improve(&far, &halves[1]));
            let (near, far) = (near?, far?);
            let closing = Closing::Side { t: t.clone(), u: u.clone(), halves: [near.0, far.0] };
            return Ok((vec![Slice { bottom: bottom.clone(), closing }], better(near.1, far.1)));
        }
        let mut walk = Walk::new(self.grains, self.space, &case, self.best.clone());
        match walk.down(case) {
            Ok(mut slices) => {
                slices::end_at(&mut slices, bottom);
                Ok((slices, walk.best))
            }
            Err(Stop::Better(best)) => Ok((old.to_vec(), best)),
            Err(Stop::Failed(error)) => Err(error),
        }
    }
}
