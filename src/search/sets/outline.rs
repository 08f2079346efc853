//! The first steps of the trees, which leave each set to as few cases as the rules allow.
//!
//! A set that meets no neighbour is left to the tree of E alone, where all symmetries help. In a
//! view, the neighbours are taken off one by one, and each leaves a case for the sets that meet it.

use super::slices::{self, Slice};
use crate::arithmetic::linear;
use crate::certificate::{CaseStep, Isometry};
use crate::check::sets::case::Case;
use crate::check::{Direction, Setting};
use crate::search::ground::views::dominance::Dominance;

/// At most this many lists of copies are compared with a view.
const MOST_COMPARISONS: usize = 1_000_000;

pub struct Outline {
    /// The steps in preorder. Where there is none, the tree of the next case goes.
    steps: Vec<Option<CaseStep>>,
    pub cases: Vec<Case>,
}

impl Outline {
    pub fn new(setting: &Setting, symmetries: &[Isometry]) -> Self {
        let mut outline = Self { steps: vec![None], cases: vec![Case::first(setting, None)] };
        let (views, products) =
            (&setting.views, Vec::from_iter((0..symmetries.len()).map(|k| vec![k])));
        let mut earlier = Dominance {
            direction: Direction::Lower,
            views: &views.typical,
            symmetries,
            products: &products,
            covered: Vec::new(),
            comparisons: MOST_COMPARISONS,
        };
        let distance = |&copy: &usize| {
            let anchor = &views.copies[copy].map.shift;
            linear::dot(anchor, anchor).approximate() as f32
        };
        for view in 0..views.typical.len() {
            let (mut case, mut meeting) = (Case::first(setting, Some(view)), Vec::new());
            let last = loop {
                let neighbours = case.copies.iter().copied().filter(|&copy| copy != 0);
                let farthest = neighbours.max_by(|a, b| distance(a).total_cmp(&distance(b)));
                let Some(farthest) = farthest else { break CaseStep::Alone };
                if let Some(like) = earlier.find(&case.copies) {
                    break CaseStep::Like(like);
                }
                outline.steps.push(Some(CaseStep::Copy(farthest)));
                let [missing, met] = case.by_copy(farthest);
                case = missing;
                meeting.push(met);
            };
            earlier.covered.extend((!meeting.is_empty()).then_some(view));
            outline.steps.push(Some(last));
            outline.steps.extend(meeting.iter().map(|_| None));
            outline.cases.extend(meeting.into_iter().rev());
        }
        outline
    }

    /// All steps, given the slices of each case.
    pub fn filled(&self, proofs: &[Vec<Slice>]) -> Vec<CaseStep> {
        let (mut steps, mut proofs) = (Vec::new(), proofs.iter());
        for step in &self.steps {
            match step {
                Some(step) => steps.push(step.clone()),
                None => proofs.next().into_iter().for_each(|x| slices::write(x, &mut steps)),
            }
        }
        steps
    }
}
