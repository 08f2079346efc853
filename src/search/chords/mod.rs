//! The search for an exact value below dimension 1, by chords and the margin rule.
//!
//! It grows the trees of bundles in rounds (`tree.rs`). Each open bundle proposes the figure that
//! its corners make (`proposal.rs`), and the most extreme one that the checker accepts is the bound
//! from then on. A bundle that holds the chord of that figure, or of one that ties with it, is split
//! until the margin rule closes it.

mod conflict;
mod corners;
mod diameters;
mod nearby;
mod proposal;
pub mod strict;
mod tree;

use super::exact::{GAP_SHARE, require_narrow};
use super::ground::plan::Plan;
use crate::arithmetic::{Big, Domain, Field, Number, Region};
use crate::budget::{Allowance, Budget};
use crate::certificate::{Chords, Proof, Quantity};
use crate::check::chords::best::Best;
use crate::check::chords::subject::Subject;
use crate::check::ground::{self, symmetry};
use crate::check::{Setting, shape::Ground};
use crate::error::{Error, ErrorKind, Result};
use crate::system::System;
use tree::{Aim, Attained, Grown, Limits, Rules};

/// The search gives up this many bits finer than the margin rule should need.
const SPARE_BITS: f64 = 60.0;
/// The open bundles after which it gives up.
const MOST_BUNDLES: usize = 200_000;
/// The steps after which it gives up.
const MOST_STEPS: usize = 2_000_000;
/// A piece of a family may take this many times the steps of its points, and this many more for each
/// map. Past that, proofs for its two halves are cheaper.
const PIECE_STEPS: (usize, usize) = (3, 10);
/// With the step `near`, it gives up at cylinders of 2^−40, or at this many open bundles.
const NEAR_LIMITS: (f64, usize) = (40.0, 20_000);
/// On a piece, it goes this many bits and one letter finer than at the point.
const NEAR_SPARE_BITS: f64 = 6.0;
/// On a piece of a family, these shares of the gap at one point are tried.
const GAP_SHARES: [f64; 4] = [0.9, 0.7, 0.5, 0.25];

/// An exact proof for one system, or at one value of its variables.
pub struct Scouted {
    pub plan: Plan,
    quantity: Quantity,
    precision: u32,
    /// Whether bundles are closed by the step `near`, which needs format 4, or by `margin`.
    uses_near: bool,
    best: Attained,
    grown: Grown,
}

impl Scouted {
    /// The proof will have bits enough to state the value to these `digits`.
    pub fn new(
        (system, quantity): (&System, Quantity),
        point: Option<Region>,
        allowance: &Allowance,
        digits: u32,
    ) -> Result<Self> {
        let domain = Domain { span: point, budget: Budget::new(allowance.clone()) };
        let plan = Plan::for_chords(system, quantity, &domain)?;
        let (sketch, s) = (&plan.sketch, plan.sketch.dimension);
        let uses_near = domain.is_family() || domain.span.is_none() && s > 1.0 - 1e-9;
        // The margin rule needs about T^(1 − s) ≤ r_min^s / 2.
        let needed = (1.0 - s * sketch.least_ratio.log2()) / (1.0 - s) + plan.gap_bits();
        let (deepest, bundles) = match uses_near {
            true => (NEAR_LIMITS.0.max(-4.0 * sketch.least_ratio.log2()), NEAR_LIMITS.1),
            false => ((needed + SPARE_BITS).min(400.0), MOST_BUNDLES),
        };
        let precision = plan.precision(digits.max((deepest * std::f64::consts::LOG10_2) as u32));
        let (setting, _) = setting(&plan, system, &domain, precision)?;
        if !uses_near && !setting.frame.dimension.below(&Big::one()) {
            return Err(Error::limit(
                "the dimension is not shown to be below 1, which the margin rule needs",
            ));
        }
        let (subject, mut best) = (Subject::new(&setting, quantity)?, None);
        let rules = Rules { plan: &plan, permutations: plan.permutations(), uses_near };
        let limits = Limits { level: sketch.level(deepest), bundles, steps: MOST_STEPS };
        let result = tree::grow(rules, &subject, Aim::Scout(&mut best), limits);
        let grown = result.map_err(|stuck| stuck.explained(quantity, best.as_ref()))?;
        let best =
            best.ok_or_else(|| Error::limit("no ball or set with a closed form was found"))?;
        Ok(Self { plan, quantity, precision, uses_near, best, grown })
    }

    pub fn closed_form(&self) -> Number {
        self.best.value.exact.clone()
    }

    /// An exact proof throughout the domain, and an enclosure of its value. Over a range the trees
    /// are grown again, and the best figures of the `others` are attained too.
    pub fn cover(
        &self,
        system: &System,
        domain: &Domain,
        others: &[&Self],
    ) -> Result<(Proof, Big)> {
        let (setting, mut proof) = setting(&self.plan, system, domain, self.precision)?;
        let subject = Subject::new(&setting, self.quantity)?;
        let scouts = || [self].into_iter().chain(others.iter().copied());
        let attain =
            |x: &Self| Attained::new(&self.plan, &subject, x.best.figure.clone(), x.best.view);
        let attained = scouts().map(attain).collect::<Result<Vec<_>>>()?;
        let rest = attained[1..].iter().map(|x| x.value.clone()).collect();
        let best = Best::new(&subject, attained[0].value.clone(), rest)?;
        let value = best.enclosure(self.plan.direction);
        if !domain.is_family() {
            require_narrow(&value)?;
        }
        // A symmetry of one point may be none of the whole range.
        let holds = |x: &_| symmetry::prove(&setting.frame, x).is_ok();
        let all = self.plan.permutations();
        let permutations = if domain.span.is_none() || holds(all) { all } else { &[] };
        let again = domain.span.is_some().then(|| {
            let sketch = &self.plan.sketch;
            let level = scouts().map(|x| x.grown.level).max().unwrap_or(0);
            let most_open = scouts().map(|x| x.grown.most_open).max().unwrap_or(0);
            let spare = if self.uses_near { NEAR_SPARE_BITS } else { 2.0 };
            let level = level + sketch.level(spare - sketch.least_ratio.log2());
            let figures = match self.uses_near {
                true => scouts().map(|x| x.best.unscaled.clone()).collect(),
                false => self.grown.figures.clone(),
            };
            let rules = Rules { plan: &self.plan, permutations, uses_near: self.uses_near };
            let bundles = 4 * most_open + 20 + 40 * usize::from(self.uses_near);
            let steps = scouts().map(|x| x.grown.steps.len()).max().unwrap_or(0);
            let steps = PIECE_STEPS.0 * steps + PIECE_STEPS.1 * system.maps.len();
            let steps = if self.uses_near { steps } else { MOST_STEPS };
            let limits = Limits { level, bundles, steps };
            tree::grow(rules, &subject, Aim::Prove(best, figures), limits)
        });
        let again = again.transpose().map_err(|stuck| stuck.explained(self.quantity, None))?;
        let Grown { steps, figures, .. } = again.as_ref().unwrap_or(&self.grown);
        let (view, count) = (attained[0].view + 1, attained.len());
        let level = attained.iter().map(|x| x.level).max().unwrap_or(0);
        let (figures, steps) =
            tree::numbered(attained.into_iter().map(|x| x.figure).collect(), figures, steps);
        let attained = (count > 1).then_some(count);
        proof.chords = Some(Chords { figures, view, level, steps, attained, strict: false });
        proof.symmetries = permutations.to_vec();
        tree::drop_unused_symmetries(&mut proof);
        Ok((proof, value))
    }
}

/// The setting of a proof by chords, and that proof so far. In a family its gap is proved.
fn setting<'a>(
    plan: &Plan,
    system: &'a System,
    domain: &Domain,
    precision: u32,
) -> Result<(Setting<'a>, Proof)> {
    let with_share = |share| {
        let made =
            plan.setting_for(system, domain.clone(), precision, share, Some(Chords::default()));
        made.map_err(|error| match error.rule() {
            Some("corners") => Error::limit(
                "the convex hull of the set is not shown to have finitely many corners, which the margin rule needs",
            ),
            _ => error.with_kind(ErrorKind::Limit),
        })
    };
    if !domain.is_family() {
        return with_share(GAP_SHARE);
    }
    for share in GAP_SHARES {
        let (setting, proof) = with_share(share)?;
        if ground::prove(&setting, Ground::of(&proof)?).is_ok() {
            return Ok((setting, proof));
        }
    }
    Err(Error::limit("the pieces are not shown to be apart"))
}
