//! Questions put to a certificate after its check: the verdict on a user's claim, whether it is
//! about a given system, or the diameter of its set. Each has a budget of its own.
//! Checking a file needs none of this.

pub mod coverage;
mod diameter;
pub mod zero_base;

pub use diameter::UnitDiameter;

use crate::arithmetic::{Domain, Field, Number, Region};
use crate::budget::{Allowance, Budget};
use crate::certificate::{LAST_FORMAT, Relation};
use crate::check::{Proved, Verdict, claims};
use crate::error::Result;
use crate::limits::{CLAIM_WORK, LEAST_WORK, QUESTION_SHARE};
use crate::system::{Expression, System};

/// The budget of one question, about a certificate that declares `declared` units of work.
pub fn question_budget(work_limit: u64, declared: u64) -> Budget {
    Budget::new(Allowance {
        work: Some(work_limit.clamp(LEAST_WORK, CLAIM_WORK).max(declared)),
        surcharge: Some((work_limit / QUESTION_SHARE).max(LEAST_WORK)),
        ..Allowance::default()
    })
}

/// What is not shown because the budget ran out is a limit, and no answer.
fn shown(is_shown: bool, budget: &Budget) -> Result<bool> {
    if is_shown { Ok(true) } else { budget.spend(0).map(|()| false) }
}

impl Proved {
    fn question_budget(&self) -> Budget {
        question_budget(self.work_limit(), self.certificate().0.work)
    }

    fn without_zero_bases(&self, claim: &Expression, budget: &Budget) -> Expression {
        zero_base::removed(claim, Some(self.system()), &self.domains(budget))
    }

    /// Judges a claim, and saves it in the certificate with its verdict.
    pub(crate) fn with_claim(self, relation: Option<Relation>, claim: &Expression) -> Result<Self> {
        let claim = self.without_zero_bases(claim, &self.question_budget());
        self.with_saved_claim(relation, &claim)
    }

    /// Tests a formula in the names of the certificate's own system.
    pub(crate) fn judge_formula(&self, claim: &Expression) -> Result<Verdict> {
        self.judge_relation(None, claim)
    }

    /// The same for an inequality, if there is a relation.
    pub(crate) fn judge_relation(
        &self,
        relation: Option<Relation>,
        claim: &Expression,
    ) -> Result<Verdict> {
        let budget = self.question_budget();
        let claim = self.system().value_of(&self.without_zero_bases(claim, &budget));
        claim
            .and_then(|claim| claims::judge(self, relation, &claim, LAST_FORMAT, &budget))
            .map(|(verdict, _)| verdict)
            .map_err(|e| e.at("claim"))
    }

    /// Tests the claim that the measure is within `error` of `value`.
    pub(crate) fn judge_near(&self, value: &Number, error: &rug::Rational) -> Result<Verdict> {
        claims::judge_near(self, value, error, &self.question_budget()).map_err(|e| e.at("claim"))
    }

    /// Whether the system is proved to be `other`, throughout the range if there is one.
    pub(crate) fn is_about(&self, other: &System) -> Result<bool> {
        let budget = self.question_budget();
        let same = self.domains(&budget).iter().all(|domain| self.system().matches(other, domain));
        shown(same, &budget).map_err(|e| e.at("the systems are not compared"))
    }

    /// Whether the certificate is for ranges that are proved to hold these values of its variables.
    pub(crate) fn range_holds(&self, values: &[Number]) -> Result<bool> {
        let domain = Domain { span: None, budget: self.question_budget() };
        let is_before = |a: &Number, b: &Number, is_open: bool| match is_open {
            true => domain.is_positive(&b.sub(a)),
            false => domain.is_at_most(a, b),
        };
        let holds = |region: &Region| {
            region.ranges.iter().zip(values).all(|([from, to], x)| {
                is_before(&from.value, x, from.is_open) && is_before(x, &to.value, to.is_open)
            })
        };
        let mut regions = self.findings().iter().filter_map(|finding| finding.span.as_ref());
        shown(regions.any(holds), &domain.budget)
    }
}
