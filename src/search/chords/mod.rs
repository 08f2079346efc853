//! The search for an exact value below dimension 1, by chords and the margin rule.
//!
//! It grows the trees of bundles in rounds (`tree.rs`). Each open bundle proposes the figure that
//! its corners make (`proposal.rs`), and the most extreme one that the checker accepts is the bound
//! from then on. A bundle that holds the chord of that figure, or of one that ties with it, is split
//! until the margin rule closes it.

mod conflict;
mod proposal;
mod tree;

use super::exact::{GAP_SHARE, require_narrow};
use super::ground::plan::Plan;
use crate::arithmetic::{Big, Domain, Field, Number};
use crate::budget::{Allowance, Budget};
use crate::certificate::{Chords, Proof, Quantity};
use crate::check::Setting;
use crate::check::chords::{corners, subject::Subject};
use crate::error::{Error, Result};
use crate::system::System;
use tree::{Best, Grown, Limits};

/// The search gives up this many bits finer than the margin rule should need.
const SPARE_BITS: f64 = 60.0;
/// The open bundles after which it gives up.
const MOST_BUNDLES: usize = 200_000;

/// An exact proof for one system, or at one value of its variable.
pub struct Scouted {
    pub plan: Plan,
    quantity: Quantity,
    precision: u32,
    best: Best,
    grown: Grown,
}

impl Scouted {
    /// The proof will have bits enough to state the value to these `digits`.
    pub fn new(
        (system, quantity): (&System, Quantity),
        point: Option<&rug::Rational>,
        allowance: &Allowance,
        digits: u32,
    ) -> Result<Self> {
        let span = point.map(|point| (point.clone(), point.clone()));
        let domain = Domain { span, budget: Budget::new(allowance.clone()) };
        let plan = Plan::for_chords(system, quantity, &domain)?;
        let sketch = &plan.sketch;
        // The rule needs about T^(1 − s) ≤ r_min^s / 2.
        let s = sketch.dimension;
        let needed = (1.0 - s * sketch.least_ratio.log2()) / (1.0 - s) + plan.gap_bits();
        let deepest = (needed + SPARE_BITS).min(400.0);
        let precision = plan.precision(digits.max((deepest * std::f64::consts::LOG10_2) as u32));
        let (setting, _) = setting(&plan, system, domain, precision)?;
        let (limits, mut best) =
            (Limits { level: sketch.level(deepest), bundles: MOST_BUNDLES }, None);
        let result = tree::grow(&plan, &subject(&setting, quantity)?, &mut best, None, limits);
        let grown = result.map_err(|stuck| stuck.explained(quantity, best.as_ref()))?;
        let best =
            best.ok_or_else(|| Error::limit("no ball or set with a closed form was found"))?;
        Ok(Self { plan, quantity, precision, best, grown })
    }

    pub fn closed_form(&self) -> Number {
        self.best.exact.clone()
    }

    /// An exact proof throughout the domain, with its closed form and an enclosure of that. Over a
    /// range the trees are grown again, with the figures that were scouted.
    pub fn cover(&self, system: &System, domain: Domain) -> Result<(Proof, Number, Big)> {
        let is_range = domain.span.is_some();
        let (setting, mut proof) = setting(&self.plan, system, domain, self.precision)?;
        let subject = subject(&setting, self.quantity)?;
        let best = Best::new(&self.plan, &subject, self.best.figure.clone(), self.best.view)?;
        require_narrow(&best.value)?;
        let again = is_range.then(|| {
            let sketch = &self.plan.sketch;
            let level = self.grown.level + sketch.level(2.0 - sketch.least_ratio.log2());
            let limits = Limits { level, bundles: 4 * self.grown.most_open + 20 };
            tree::grow(
                &self.plan,
                &subject,
                &mut Some(best.clone()),
                Some(&self.grown.figures),
                limits,
            )
        });
        let again = again.transpose().map_err(|stuck| stuck.explained(self.quantity, None))?;
        let Best { figure, view, level, exact, value } = best;
        let Grown { steps, figures, .. } = again.as_ref().unwrap_or(&self.grown);
        let (figures, steps) = tree::numbered(figure, figures, steps);
        proof.chords = Some(Chords { figures, view: view + 1, level, steps });
        proof.symmetries = self.plan.permutations().to_vec();
        tree::drop_unused_symmetries(&mut proof);
        Ok((proof, exact, value))
    }
}

fn setting<'a>(
    plan: &Plan,
    system: &'a System,
    domain: Domain,
    precision: u32,
) -> Result<(Setting<'a>, Proof)> {
    let (setting, proof) = plan.setting(system, domain, precision, GAP_SHARE)?;
    if !setting.frame.dimension.below(&Big::one()) {
        return Err(Error::limit(
            "the dimension is not shown to be below 1, which the margin rule needs",
        ));
    }
    Ok((setting, proof))
}

fn subject<'a>(setting: &'a Setting<'a>, quantity: Quantity) -> Result<Subject<'a>> {
    corners::prove(setting, quantity).map_err(|_| {
        Error::limit(
            "the convex hull of the set is not shown to have finitely many corners, which the margin rule needs",
        )
    })
}
