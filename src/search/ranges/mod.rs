//! Proving a statement for every value of some parameters, by cutting their ranges into pieces that
//! are short enough for one proof.
//!
//! It works in rounds. Each tries all the open pieces, the longest first, and halves those that fail.

mod band;
pub mod cuts;
mod exact;
mod widen;

use super::Options;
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
use std::sync::{Mutex, PoisonError};

/// The work after which one try at a piece is given up.
const PIECE_WORK: u64 = 20_000_000;
/// With no time limit, no round on formulas begins after the first amount of work if only a small
/// share of the range is open, or else after the second: about a minute.
const ENOUGH_WORK: [u64; 2] = [200_000_000, 700_000_000];
const SMALL_SHARE: f64 = 0.02;
/// The share of a time limit that the search takes. Its check needs less than the rest.
const TIME_SHARE: f64 = 0.7;
/// A piece is not cut below 2^−k of the range: for a formula, for bounds, by the rules of the first
/// three formats, and where the best figure changes or none is found.
const FINEST_FORMULA: i32 = 16;
const FINEST_BOUNDS: i32 = 20;
const FINEST_PLAIN: i32 = 5;
const FINEST_CHANGE: i32 = 9;
/// From this depth on, a piece is given up if nothing can be proved at its middle or its corners.
const HOPELESS_DEPTH: u32 = 3;

/// What each piece is to show.
#[derive(Clone, Copy)]
pub enum Goal<'a> {
    /// A closed form, which is to equal the claim if there is one.
    Formula(Option<&'a Number>),
    /// Bounds with these digits, and that decide this inequality. If `tries_exact`, exact values are
    /// tried first where the inequality leaves little room.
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
    /// The best figure changes within it, perhaps again and again.
    Changing(Error),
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
    /// Those of the earlier rounds, and those of this one. Threads cannot change what a round sees.
    examples: Vec<band::Example>,
    new_examples: Mutex<Vec<band::Example>>,
    work: AtomicU64,
    /// Whether a piece has shown the inequality to fail.
    is_refuted: AtomicBool,
}

/// Proves what it can of the `open` boxes. After each round, `keep` gets all the pieces so far.
pub fn prove(task: &Task, open: Vec<Vec<Extent>>, mut keep: impl FnMut(&[FamilyPart])) -> Found {
    let allowance =
        Allowance { work: Some(PIECE_WORK), ..task.options.allowance(Some(TIME_SHARE)) };
    let (scouts, examples, new_examples, work, is_refuted) = Default::default();
    let mut prover = Prover { task, allowance, scouts, examples, new_examples, work, is_refuted };
    let finest = match task.goal {
        _ if !task.is_family => FINEST_PLAIN,
        Goal::Formula(_) => FINEST_FORMULA,
        Goal::Bounds { .. } => FINEST_BOUNDS,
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
            let (error, finest) = match attempt {
                Ok(piece) => {
                    bytes += serde_json::to_string(&piece).map_or(0, |text| text.len() as u64);
                    pieces.push(piece);
                    continue;
                }
                Err(Failure::TooLong(error)) => (error, finest),
                Err(Failure::Changing(error)) => {
                    (error, finest.min(FINEST_CHANGE * ranges.len() as i32))
                }
                Err(Failure::AtPoint(error)) => (error, i32::MIN / 2),
            };
            match cuts::halves(ranges, task.asked, finest) {
                // A box is cut both ways at once, since a try that fails is the dear kind.
                Some(two) => halves.extend(two.into_iter().flat_map(|half| {
                    let again = cuts::halves(&half, task.asked, finest).filter(|_| half.len() > 1);
                    again.map_or(vec![half], Vec::from)
                })),
                None => {
                    obstacle.get_or_insert(error.at(cuts::place(task.names, ranges)));
                }
            }
        }
        open = halves;
        prover
            .examples
            .append(prover.new_examples.get_mut().unwrap_or_else(PoisonError::into_inner));
        prover.examples.sort_by(|a, b| a.0.cmp(&b.0));
        let open_share: f64 = open.iter().map(|ranges| cuts::share(ranges, task.asked)).sum();
        // The gaps of a box are where intervals are wide, and so they close in the end.
        let is_lasting = open_share > SMALL_SHARE || task.names.len() > 1;
        let is_dear = task.options.time_limit.is_none()
            && matches!(task.goal, Goal::Formula(_))
            && prover.work.load(Relaxed) > ENOUGH_WORK[usize::from(is_lasting)];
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
            Goal::Bounds { claim: Some(claim), tries_exact: true, .. }
                if !self.is_roomy(&piece, claim.1) =>
            {
                self.exact_inequality(&piece, claim)
                    .or_else(|_| self.band(&piece, None, Some(claim)))
            }
            Goal::Bounds { digits, claim, .. } => self.band(&piece, digits, claim),
        };
        self.work.fetch_add(budget.effort(), Relaxed);
        attempt.map_err(|failure| match failure {
            Failure::AtPoint(error) if depth >= HOPELESS_DEPTH && !self.has_hope(&piece) => {
                Failure::AtPoint(error)
            }
            Failure::AtPoint(error) | Failure::Changing(error) => Failure::Changing(error),
            too_long => too_long,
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
