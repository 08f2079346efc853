//! Proving a statement for every value of some parameters, by cutting their ranges into pieces that
//! are short enough for one proof.
//!
//! It works in rounds. Each tries all the open pieces, the longest first, and halves those that fail.

mod band;
pub mod cuts;
mod exact;
mod widen;

use super::Options;
use super::exact::true_cause;
use crate::arithmetic::{Decimal, Domain, Number, Region};
use crate::budget::{Allowance, Budget};
use crate::certificate::{Cut, Extent, FamilyPart, Proof, Relation};
use crate::check::Arithmetic;
use crate::check::claims::order::Order;
use crate::check::proof::{self, Finding, Statement};
use crate::check::ranges::pieces;
use crate::error::{Error, Result};
use crate::limits;
use crate::system::{Expression, System};
use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// The work after which one try at a piece is given up.
const PIECE_WORK: u64 = 40_000_000;
/// With no time limit, no round begins after this much work on formulas: about a minute.
const ENOUGH_WORK: u64 = 1_500_000_000;
/// The share of a time limit that the search takes. Its check needs less than the rest.
const TIME_SHARE: f64 = 0.7;
/// A piece is not cut below 2^−k of the range: for a formula that is claimed, for one that is to
/// be found, for bounds, and by the rules of the first three formats.
const FINEST: [i32; 4] = [13, 10, 20, 5];
/// From this depth on, a piece is given up if nothing can be proved at its middle or its corners.
const HOPELESS_DEPTH: u32 = 3;

/// What each piece is to show.
#[derive(Clone, Copy)]
pub enum Goal<'a> {
    /// A closed form, which is to equal the claim if there is one.
    Formula(Option<&'a Number>),
    /// Bounds with these digits, and that decide this inequality. Exact values are tried first if
    /// `tries_exact`.
    Bounds { digits: Option<u32>, claim: Option<(Relation, &'a Number)>, tries_exact: bool },
}

pub struct Task<'a> {
    /// It has the `names` for its variables.
    pub system: &'a System,
    pub names: &'a [String],
    /// All that was asked for.
    pub asked: &'a [Extent],
    pub goal: Goal<'a>,
    /// If not, it keeps to the rules of a `range`, and stops at the first piece that is given up.
    pub is_family: bool,
    pub options: &'a Options,
    /// Formulas that should equal the value of an exact proof, at or about a point.
    pub spell: &'a (dyn Fn(&Proof, &[rug::Rational]) -> Vec<Expression> + Sync),
}

pub struct Found {
    /// Each has one proof, which the checker has accepted.
    pub pieces: Vec<FamilyPart>,
    /// The limit that stopped the search, or else why the longest piece that was given up failed.
    pub obstacle: Option<String>,
}

/// Why a piece is not proved.
enum Failure {
    /// Its halves may do better.
    TooLong(Error),
    /// Nothing was proved even at one point of it.
    AtPoint(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::TooLong(error)
    }
}

type Attempt = std::result::Result<FamilyPart, Failure>;

/// One piece, while it is tried.
struct Piece<'a> {
    ranges: &'a [Extent],
    domain: Domain,
    /// A point of it that is unlikely to be special.
    point: Vec<rug::Rational>,
}

struct Prover<'a> {
    task: &'a Task<'a>,
    allowance: Allowance,
    scouts: exact::Scouts,
    work: AtomicU64,
    /// Whether a piece has shown the inequality to fail.
    is_refuted: AtomicBool,
}

/// Proves what it can of the `open` boxes. After each round, `keep` gets all the pieces so far.
pub fn prove(task: &Task, open: Vec<Vec<Extent>>, mut keep: impl FnMut(&[FamilyPart])) -> Found {
    let allowance =
        Allowance { work: Some(PIECE_WORK), ..task.options.allowance(Some(TIME_SHARE)) };
    let (scouts, work, is_refuted) = Default::default();
    let prover = Prover { task, allowance, scouts, work, is_refuted };
    let finest = match task.goal {
        _ if !task.is_family => FINEST[3],
        Goal::Formula(claim) => FINEST[usize::from(claim.is_none())],
        Goal::Bounds { .. } => FINEST[2],
    };
    let (mut open, mut pieces, mut obstacle, mut bytes) = (open, Vec::new(), None, 0);
    for depth in 0.. {
        open.sort_by(|a, b| cuts::share(b, task.asked).total_cmp(&cuts::share(a, task.asked)));
        let attempts =
            open.iter().enumerate().par_bridge().map(|(k, x)| (k, prover.attempt(x, depth)));
        let mut attempts: Vec<_> = attempts.collect();
        attempts.sort_by_key(|(k, _)| *k);
        let mut halves = Vec::new();
        for (ranges, (_, attempt)) in open.iter().zip(attempts) {
            let (error, may_cut) = match attempt {
                Ok(piece) => {
                    bytes += serde_json::to_string(&piece).map_or(0, |text| text.len() as u64);
                    pieces.push(piece);
                    continue;
                }
                Err(Failure::TooLong(error)) => (error, true),
                Err(Failure::AtPoint(error)) => (error, false),
            };
            match cuts::halves(ranges, task.asked, finest).filter(|_| may_cut) {
                Some(two) => halves.extend(two),
                None => {
                    obstacle.get_or_insert(error.at(cuts::place(task.names, ranges)));
                }
            }
        }
        open = halves;
        let is_dear = task.options.time_limit.is_none()
            && matches!(task.goal, Goal::Formula(_))
            && prover.work.load(Relaxed) > ENOUGH_WORK;
        if let Err(limit) = Budget::new(prover.allowance.clone()).spend(0) {
            obstacle = (obstacle.is_some() || !open.is_empty()).then_some(limit);
        } else if open.is_empty()
            || prover.is_refuted.load(Relaxed)
            || obstacle.is_some() && !task.is_family
        {
        } else if is_dear {
            obstacle =
                Some(Error::limit("the fixed amount of work was done; --time-limit allows more"));
        } else if bytes + bytes * open.len() as u64 / pieces.len().max(1) as u64
            > limits::CERTIFICATE_BYTES * 3 / 4
        {
            obstacle = Some(Error::limit("the certificate would pass its size limit"));
        } else {
            keep(&pieces);
            continue;
        }
        break;
    }
    Found { pieces, obstacle: obstacle.map(|error| error.to_string()) }
}

impl Prover<'_> {
    fn attempt(&self, ranges: &[Extent], depth: u32) -> Attempt {
        let budget = Budget::new(self.allowance.clone());
        budget.spend(0)?;
        let region = pieces::region(ranges, &Domain::default())?;
        let region = Region { is_family: self.task.is_family, ..region };
        let domain = Domain { span: Some(region), budget: budget.clone() };
        let piece = Piece { ranges, domain, point: cuts::plain_point(ranges) };
        let attempt = match self.task.goal {
            Goal::Formula(claim) => self.formula(&piece, claim),
            Goal::Bounds { claim: Some(claim), tries_exact: true, .. } => self
                .exact_inequality(&piece, claim)
                .or_else(|_| self.band(&piece, None, Some(claim))),
            Goal::Bounds { digits, claim, .. } => self.band(&piece, digits, claim),
        };
        self.work.fetch_add(budget.effort(), Relaxed);
        attempt.map_err(|failure| match failure {
            Failure::AtPoint(error) if depth >= HOPELESS_DEPTH && !self.has_hope(&piece) => {
                Failure::AtPoint(error)
            }
            Failure::AtPoint(error) | Failure::TooLong(error) => {
                Failure::TooLong(true_cause(error, &self.allowance))
            }
        })
    }

    /// Puts a proof to the checker, with a budget of its own.
    fn checked(
        &self,
        piece: &Piece,
        proof: Proof,
        (lower, upper): (Decimal, Decimal),
    ) -> Result<(FamilyPart, Finding)> {
        let domain = Domain { budget: Budget::new(self.allowance.clone()), ..piece.domain.clone() };
        let (system, quantity) = (self.task.system, self.task.options.quantity);
        let statement = Statement { system, quantity, lower: &lower, upper: &upper };
        let finding = proof::check(statement, domain.clone(), &proof, Arithmetic::Floats);
        self.work.fetch_add(domain.budget.effort(), Relaxed);
        let (ranges, cuts, proofs) = (piece.ranges.to_vec(), vec![Cut::Proof], vec![proof]);
        Ok((FamilyPart { ranges, lower, upper, formula: None, cuts, proofs }, finding?))
    }

    /// The piece, if it shows the inequality throughout, or that it fails at its middle.
    fn deciding(
        &self,
        piece: &Piece,
        (part, finding): (FamilyPart, Finding),
        (relation, claim): (Relation, &Number),
    ) -> Attempt {
        let shows = |domain, relation| {
            finding.shows(&Order { system: self.task.system, domain }, relation, claim)
        };
        let middle = piece.domain.sample();
        if shows(&middle, relation.opposite()) {
            self.is_refuted.store(true, Relaxed);
        } else if !shows(&piece.domain, relation) {
            return Err(Error::limit("the inequality is not decided").into());
        }
        Ok(part)
    }
}
