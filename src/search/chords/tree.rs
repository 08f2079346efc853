//! Growing the trees of bundles, a step for each open bundle in each round.

use super::conflict;
use super::nearby::Nearby;
use super::proposal::{Example, Proposal};
use crate::arithmetic::{Big, Field, FloatInterval, Interval};
use crate::certificate::{ChordStep, Figure, Part, Point, Proof, Quantity};
use crate::check::Direction;
use crate::check::chords::best::{Best, Value};
use crate::check::chords::bundle::{Bundle, Stock};
use crate::check::chords::figure;
use crate::check::chords::margin::Margin;
use crate::check::chords::subject::Subject;
use crate::check::chords::{is_closed, is_outside_window, moves_earlier, roots, takes_sets};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::EXACT_WORD;
use crate::search::balls::cover::index_in;
use crate::search::ground::plan::Plan;
use crate::system::{Letter, Word};
use rayon::prelude::*;

/// In each round, at most this many figures that promise a better bound are put to the checker.
const TRIALS: usize = 6;
/// The ends of a bundle have at most this many letters, so that its figures fit exact arithmetic.
const MOST_LETTERS: usize = EXACT_WORD - 8;

/// A figure for P is shrunk by at most this many letters, to fit the window.
const MOST_SHRINKING: usize = 12;

/// A figure that attains a bound.
#[derive(Clone)]
pub struct Attained {
    pub figure: Figure,
    /// The figure as it was found, before it was shrunk into the window.
    pub unscaled: Figure,
    pub view: usize,
    pub level: u64,
    pub value: Value,
}

impl Attained {
    pub fn new(plan: &Plan, subject: &Subject, mut unscaled: Figure, view: usize) -> Result<Self> {
        let (sketch, setting) = (&plan.sketch, subject.setting);
        if setting.frame.domain.is_family() {
            // Values are compared term by term.
            unscaled.inside.sort_by_key(|part| sketch.cylinder(&part.at).level);
        }
        let mut figure = unscaled.clone();
        if plan.direction == Direction::Upper && setting.gap.is_some() {
            // Of the scaled copies of a ball, the one in a corner is clear on the longest range.
            while let Some(larger) = enlarged(&unscaled) {
                (figure, unscaled) = (larger.clone(), larger);
            }
            let end = setting.window.to.square();
            for _ in 0..MOST_SHRINKING {
                if figure::measure(subject, &figure)?.value.squared.at_most(&end) {
                    break;
                }
                figure = shrunk(&figure);
            }
        }
        let finest = figure.inside.iter().map(|part| sketch.cylinder(&part.at).level).max();
        let level = finest.unwrap_or(0) + sketch.level(plan.gap_bits() + 12.0);
        let value = figure::prove(subject, &figure, view, level)?;
        Ok(Self { figure, unscaled, view, level, value })
    }
}

/// The figure that this one is the image of under one map, if it lies in one piece.
fn enlarged(figure: &Figure) -> Option<Figure> {
    let first = figure.from.letters().next();
    let is_in_piece = figure.to.at.letters().next() == first
        && figure.inside.iter().all(|z| z.at.first() == first.as_ref());
    is_in_piece.then(|| {
        let inside = figure.inside.iter().map(|z| Part { copy: 0, at: Word(z.at[1..].to_vec()) });
        let to = Point { copy: 0, at: figure.to.at.after(1) };
        Figure::new(inside.collect(), figure.from.after(1), to.clone(), vec![to])
    })
}

/// The image of a figure of E under the first map of its centre's address. It has the same value.
pub fn shrunk(figure: &Figure) -> Figure {
    let word = Word(figure.from.letters().take(1).collect());
    let inside = figure.inside.iter().map(|part| Part { copy: 0, at: word.then(&part.at) });
    let to = Point { copy: 0, at: figure.to.at.under(&word) };
    Figure::new(inside.collect(), figure.from.under(&word), to, Vec::new())
}

/// What may close a bundle.
#[derive(Clone, Copy)]
pub struct Rules<'a> {
    pub plan: &'a Plan,
    pub permutations: &'a [Word],
    pub uses_near: bool,
}

pub enum Aim<'a> {
    /// To find the best figure, and keep it here.
    Scout(&'a mut Option<Attained>),
    /// To prove this bound, with the help of these figures.
    Prove(Best, Vec<Figure>),
}

#[derive(Clone, Copy)]
pub struct Limits {
    pub level: u64,
    pub bundles: usize,
    pub steps: usize,
}

pub struct Grown {
    /// In preorder. A `margin` or a `near` names one of `figures`.
    pub steps: Vec<ChordStep>,
    pub figures: Vec<Figure>,
    /// The level of the finest bundle, and the most that were open at once.
    pub level: u64,
    pub most_open: usize,
}

pub enum Stuck {
    TooDeep,
    TooMany,
    Failed(Error),
}

impl From<Error> for Stuck {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl Stuck {
    pub fn explained(self, quantity: Quantity, best: Option<&Attained>) -> Error {
        let noun = if takes_sets(quantity) { "set" } else { "ball" };
        let letters = best.map_or(0, |best| best.figure.from.prefix.len());
        match self {
            Self::Failed(error) => error.with_kind(ErrorKind::Limit),
            Self::TooDeep if letters >= 16 => Error::limit(format!(
                "the address of the best {noun} shows no period in {letters} letters, so the value may have no closed form"
            )),
            Self::TooDeep => Error::limit(format!(
                "the margin rule did not close the chords near the best {noun}, down to the finest cylinders that are tried"
            )),
            Self::TooMany => Error::limit(format!("too many {noun}s come near the best one")),
        }
    }
}

pub fn grow(
    rules: Rules,
    subject: &Subject,
    aim: Aim,
    limits: Limits,
) -> std::result::Result<Grown, Stuck> {
    let setting = subject.setting;
    let floats = setting.geometry.in_53_bits::<FloatInterval>();
    let (lowered, precise) = (Stock::new(subject, &floats), Stock::new(subject, &setting.geometry));
    let (scouted, bound, known) = match aim {
        Aim::Scout(best) => (Some(best), None, Vec::new()),
        Aim::Prove(bound, figures) => (None, Some(bound), figures),
    };
    let nearby = Nearby::new(rules.plan, subject, known.clone());
    let (figures, nodes) = (Vec::new(), Vec::new());
    let mut progress = Progress { scouted, bound, figures, nearby, nodes, level: 0, most_open: 0 };
    let mut grower = Grower { rules, stock: &lowered, progress: &mut progress };
    known.iter().for_each(|figure| grower.learn(figure));
    let firsts = roots(setting).map(|(view, copy)| Err(Bundle::first(&lowered, view, copy)));
    let mut open = Vec::new();
    grower.adopt(firsts.collect(), &mut open);
    let trees = open.len();
    let fine = grower.run(open, |bundle| bundle.fits_53_bits(&lowered), limits)?;
    let again = fine.into_par_iter().map(|(index, x)| Ok((index, x.in_many_bits(&precise)?)));
    let fine = again.collect::<Result<_>>()?;
    let mut grower = Grower { rules, stock: &precise, progress: &mut progress };
    grower.run(fine, |_| true, limits)?;
    let (steps, Progress { figures, level, most_open, .. }) = (grower.preorder(trees), progress);
    let figures = figures.into_iter().map(|(figure, _)| figure).collect();
    Ok(Grown { steps, figures, level, most_open })
}

/// A new bundle is closed by a step, or else is open and sifted.
type Sorted<T> = std::result::Result<ChordStep, Bundle<T>>;

enum Move<T> {
    Step(ChordStep, Vec<Sorted<T>>),
    Near(Box<Figure>),
}

/// Open bundles, each with the index of its step.
type Open<T> = Vec<(usize, Bundle<T>)>;

struct Progress<'a> {
    /// Where the best figure goes, if it is still to be found.
    scouted: Option<&'a mut Option<Attained>>,
    bound: Option<Best>,
    /// Each figure that was proposed, and its margin if the checker accepts one.
    figures: Vec<(Figure, Option<Margin>)>,
    nearby: Nearby<'a>,
    /// Each step, with the index of its first child. The others follow that one.
    nodes: Vec<(ChordStep, usize)>,
    level: u64,
    most_open: usize,
}

struct Grower<'a, 'b, T> {
    rules: Rules<'a>,
    stock: &'a Stock<'a, T>,
    progress: &'a mut Progress<'b>,
}

impl<T: Interval> Grower<'_, '_, T> {
    /// Grows the trees until each bundle is closed, or no longer `fits` this arithmetic. Returns those.
    fn run(
        &mut self,
        mut open: Open<T>,
        fits: impl Fn(&Bundle<T>) -> bool,
        limits: Limits,
    ) -> std::result::Result<Open<T>, Stuck> {
        let mut unfit = Vec::new();
        loop {
            unfit.extend(open.extract_if(.., |(_, bundle)| !fits(bundle)));
            let Some(level) = open.iter().map(|(_, bundle)| bundle.level()).max() else {
                return Ok(unfit);
            };
            let mut ends = open.iter().flat_map(|(_, bundle)| &bundle.met);
            let count = open.len() + unfit.len();
            if level > limits.level || ends.any(|z| z.part.at.len() > MOST_LETTERS) {
                return Err(Stuck::TooDeep);
            } else if count > limits.bundles || self.progress.nodes.len() > limits.steps {
                return Err(Stuck::TooMany);
            }
            self.progress.level = self.progress.level.max(level);
            self.progress.most_open = self.progress.most_open.max(count);
            if self.progress.scouted.is_some() {
                self.look_around(&open)?;
            }
            let moves = open.par_iter().map(|(_, bundle)| self.advance(bundle));
            let moves = moves.collect::<Result<Vec<_>>>()?;
            for ((index, _), next) in std::mem::take(&mut open).into_iter().zip(moves) {
                let (step, children) = match next {
                    Move::Step(step, children) => (step, children),
                    Move::Near(figure) => (ChordStep::Near(self.index_of(*figure)), Vec::new()),
                };
                self.progress.nodes[index] = (step, self.progress.nodes.len());
                self.adopt(children, &mut open);
            }
        }
    }

    fn adopt(&mut self, children: Vec<Sorted<T>>, open: &mut Open<T>) {
        for child in children {
            let step = child.unwrap_or_else(|bundle| {
                open.push((self.progress.nodes.len(), bundle));
                ChordStep::Close
            });
            self.progress.nodes.push((step, 0));
        }
    }

    fn preorder(&self, trees: usize) -> Vec<ChordStep> {
        let (mut steps, mut waiting) = (Vec::new(), Vec::from_iter((0..trees).rev()));
        while let Some(index) = waiting.pop() {
            let (step, first) = &self.progress.nodes[index];
            waiting.extend((*first..first + step.children(self.stock.geometry.pieces.len())).rev());
            steps.push(step.clone());
        }
        steps
    }

    fn dismissal(&self, ends: [&Word; 2]) -> Option<ChordStep> {
        self.stock.setting.gap.as_ref()?;
        let all = self.rules.permutations;
        let find = |swaps| all.iter().position(|x| moves_earlier(ends, Some(x), swaps));
        let swap = || match moves_earlier(ends, None, true) {
            true => Some(ChordStep::Swap(None)),
            false => find(true).map(|k| ChordStep::Swap(Some(k))),
        };
        find(false)
            .map(ChordStep::Symmetry)
            .or_else(|| self.stock.subject.takes_sets().then(swap)?)
    }

    fn is_closed(&self, bundle: &Bundle<T>) -> Result<bool> {
        self.progress.bound.as_ref().map_or(Ok(false), |bound| is_closed(self.stock, bundle, bound))
    }

    fn sort_in(&self, bundle: Bundle<T>) -> Result<Sorted<T>> {
        if let Some(step) = self.dismissal(bundle.ends().map(|end| &end.part.at)) {
            return Ok(Ok(step));
        } else if is_outside_window(self.stock, &bundle) {
            return Ok(Ok(ChordStep::Close));
        }
        let bundle = bundle.sifted(self.stock)?;
        Ok(if self.is_closed(&bundle)? { Ok(ChordStep::Close) } else { Err(bundle) })
    }

    fn learn(&mut self, figure: &Figure) {
        let Some(bound) = self.progress.bound.as_ref().filter(|_| !self.rules.uses_near) else {
            return;
        };
        if self.progress.figures.iter().all(|(other, _)| other != figure) {
            let margin = Margin::new(self.stock.subject, figure, bound).ok();
            self.progress.figures.push((figure.clone(), margin));
        }
    }

    /// The index of a figure that the step `near` names.
    fn index_of(&mut self, figure: Figure) -> usize {
        let figures = &mut self.progress.figures;
        figures.iter().position(|(other, _)| *other == figure).unwrap_or_else(|| {
            figures.push((figure, None));
            figures.len() - 1
        })
    }

    fn bound(&self) -> Option<Big> {
        self.progress.bound.as_ref().map(|bound| bound.enclosure(self.rules.plan.direction))
    }

    /// Improves the bound if it can, and learns the figures that tie with it.
    fn look_around(&mut self, open: &Open<T>) -> Result<()> {
        let bound = self.bound();
        let proposals = open.par_iter().map(|(_, bundle)| {
            Proposal::of(
                (self.stock, &self.rules.plan.sketch.enclosure.vertices),
                bundle,
                bound.as_ref(),
            )
        });
        let (mut examples, mut ties) = (Vec::<Example>::new(), Vec::new());
        for proposal in proposals.collect::<Result<Vec<_>>>()? {
            match proposal {
                Proposal::Better(example) => examples.push(*example),
                Proposal::Tied(figures) => ties.extend(figures),
                Proposal::Nothing => {}
            }
        }
        let direction = self.rules.plan.direction;
        examples.sort_by(|a, b| direction.order(&a.value, &b.value));
        examples.dedup_by(|a, b| a.figure == b.figure);
        let mut trials = examples.into_iter().take(TRIALS);
        match trials
            .find_map(|x| Attained::new(self.rules.plan, self.stock.subject, x.figure, x.view).ok())
        {
            Some(best) => {
                self.progress.bound =
                    Some(Best::new(self.stock.subject, best.value.clone(), Vec::new())?);
                self.progress.nearby.aim_at(best.unscaled.clone());
                self.progress.scouted.iter_mut().for_each(|kept| **kept = Some(best.clone()));
            }
            None => ties.iter().for_each(|figure| self.learn(figure)),
        }
        self.stock.geometry.budget.spend(0)
    }

    /// The step for an open bundle, and its children.
    fn advance(&self, bundle: &Bundle<T>) -> Result<Move<T>> {
        let (stock, [x, y]) = (self.stock, bundle.ends());
        if self.is_closed(bundle)? {
            return Ok(Move::Step(ChordStep::Close, Vec::new()));
        }
        let closes = |(figure, margin): &(Figure, Option<Margin>)| {
            y.part.holds(&figure.to)
                && x.part.holds(&figure.start())
                && margin.as_ref().is_some_and(|margin| margin.close(stock, bundle).is_ok())
        };
        if let Some(index) = self.progress.figures.iter().position(closes) {
            return Ok(Move::Step(ChordStep::Margin(index), Vec::new()));
        }
        if let Some(bound) = self.progress.bound.as_ref().filter(|_| self.rules.uses_near)
            && let Some(figure) = self.progress.nearby.closing(stock, bundle, bound)?
        {
            return Ok(Move::Near(Box::new(figure)));
        }
        let bound = self.bound().filter(|_| stock.subject.takes_sets());
        let part = bound.map(|bound| conflict::find(stock, bundle, &bound));
        if let Some(part) = part.transpose()?.flatten() {
            let children = bundle.by_part(stock, &part)?.into_iter().map(|x| self.sort_in(x));
            return Ok(Move::Step(ChordStep::Meet(part), children.collect::<Result<_>>()?));
        }
        let child = |letter| self.sort_in(bundle.by_letter(stock, letter)?);
        let children = (0..stock.geometry.pieces.len() as Letter).map(child);
        Ok(Move::Step(ChordStep::Split, children.collect::<Result<_>>()?))
    }
}

/// The figures that the steps use, after those that attain their values, and the steps that name
/// them so.
pub fn numbered(
    mut figures: Vec<Figure>,
    all: &[Figure],
    steps: &[ChordStep],
) -> (Vec<Figure>, Vec<ChordStep>) {
    let renamed = steps.iter().map(|step| match step {
        ChordStep::Margin(index) => ChordStep::Margin(index_in(&mut figures, &all[*index])),
        ChordStep::Near(index) => ChordStep::Near(index_in(&mut figures, &all[*index])),
        other => other.clone(),
    });
    let steps = renamed.collect();
    (figures, steps)
}

pub fn drop_unused_symmetries(proof: &mut Proof) {
    let all = std::mem::take(&mut proof.symmetries);
    for step in proof.chords.iter_mut().flat_map(|chords| &mut chords.steps) {
        if let ChordStep::Symmetry(index) | ChordStep::Swap(Some(index)) = step {
            *index = index_in(&mut proof.symmetries, &all[*index]);
        }
    }
}
