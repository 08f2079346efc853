//! Closing cells by the contact rule.

use super::at_corner::{self, Rule};
use crate::arithmetic::{Big, Field, linear};
use crate::certificate::{Contact, Exact, GRID};
use crate::check::balls::cell::Cell;
use crate::check::balls::contact;
use crate::error::Result;
use crate::search::balls::ball::Candidate;
use crate::search::balls::cover::Slot;
use crate::search::balls::goal::Goal;
use crate::search::balls::open::{Open, Replay};
use crate::search::balls::rounds::Search;
use crate::search::balls::split::MANY_MAPS;
use crate::sketch::log2;
use rayon::prelude::*;

/// Contacts are looked for in at most this many cells of a round, or this many for each map.
const CONTACT_CELLS: (usize, usize) = (256, 8);
/// A ball with a closed form is measured with cylinders this many bits finer than the tolerance.
const EXTRA_BITS: f64 = 8.0;

impl Search<'_> {
    pub(in crate::search::balls) fn close_by_contact(&mut self, kind: Rule) -> Result<()> {
        let (sketch, setting) = (&self.plan.sketch, self.setting);
        let propose = |_: &Open, cell: &Cell| {
            let bounded = |rule: Contact| {
                Some((contact::bound(setting, &cell.word, &cell.radii, &rule).ok()?, rule))
            };
            let ends = [0, GRID].map(|k| sketch.to_sketch(&cell.radii.at(k).sqrt_of_nonnegative()));
            let proposal = at_corner::propose(sketch, kind, &cell.word, ends.into());
            let (ball, rules) = proposal.map(|found| (found.ball, found.contacts)).unzip();
            let mut bounds: Vec<_> = rules.into_iter().flatten().filter_map(bounded).collect();
            let least = bounds.iter().map(|x| x.0.clone()).min_by(|a, b| a.hi().total_cmp(b.hi()));
            if bounds.is_empty() && kind == Rule::Point && sketch.levels.len() >= MANY_MAPS {
                bounds.extend(at_corner::by_sibling(sketch, &cell.word).and_then(bounded));
            }
            Ok((ball.zip(least), (cell.word.clone(), cell.radii.clone(), bounds)))
        };
        let worst = self.worst(CONTACT_CELLS.0.max(CONTACT_CELLS.1 * sketch.levels.len()));
        let replay = Replay::new(self.plan, &self.goal);
        let proposals = worst.par_iter().map(|&k| replay.each(&self.open[k..=k], &propose));
        let proposals: Vec<_> = proposals.collect::<Result<_>>()?;
        let (balls, cells): (Vec<_>, Vec<_>) = proposals.into_iter().flatten().unzip();
        for (ball, least) in balls.into_iter().flatten() {
            self.approach(ball, &least)?;
        }

        let mut closed = Vec::new();
        for (index, (word, radii, bounds)) in worst.into_iter().zip(cells) {
            let closes = |(value, rule): &(Big, Contact)| match &self.goal {
                Goal::Digits { .. } => value.at_most(&self.target()),
                Goal::Exact { bound, .. } => {
                    contact::close(setting, &word, &radii, rule, bound).is_ok()
                }
            };
            closed.extend(bounds.into_iter().find(closes).map(|(_, rule)| (index, rule)));
        }
        closed.sort_by_key(|(index, _)| *index);
        for (index, rule) in closed.into_iter().rev() {
            self.cover.fill(self.open.remove(index).subtree, vec![Slot::Contact(Box::new(rule))]);
        }
        self.budget().spend(0)
    }

    /// Offers a ball just inside one with a closed form, whose value should be `bound`.
    fn approach(&mut self, ball: Exact, bound: &Big) -> Result<()> {
        let Goal::Digits { tolerance, .. } = &self.goal else { return Ok(()) };
        if self.best.exact.is_some() && bound.at_most(&self.target())
            || bound.below(&self.best.value)
        {
            return Ok(());
        }
        let frame = &self.setting.frame;
        let (centre, touch) = (frame.point(&ball.centre)?, frame.point(&ball.touches[0].point)?);
        let radius = linear::distance_squared(&centre, &touch).sqrt_of_nonnegative();
        let radius = radius.mul(&Big::one().sub(&tolerance.scaled(-5)));
        let level = self.plan.sketch.level(self.plan.gap_bits() + EXTRA_BITS - log2(tolerance));
        let candidate =
            Candidate::measure(self.setting, ball.centre.clone(), &radius, level, level)?;
        // It is preferred to a ball without a closed form that is better only within the tolerance.
        let nearly = candidate.value.mul(&Big::one().add(&tolerance.scaled(-3)));
        if self.best.value.below(&candidate.value) {
            self.best = candidate;
            self.best.exact = Some(ball);
        } else if self.best.value.at_most(&nearly) {
            self.best.exact = Some(ball);
        }
        Ok(())
    }
}
