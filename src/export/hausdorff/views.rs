//! The views for Coq, which knows no symmetry: each copy is a pair of words as it stands.
//!
//! If the pieces are apart, chains of links end, and each chain gets a copy of its own, so that no
//! tie is needed. Otherwise the links keep their targets, and Coq proves the ties.

use super::group::{Element, Group, IDENTITY};
use super::list;
use crate::certificate::Views;
use crate::error::{Result, refuse};
use crate::system::{Letter, Word};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

const MOST_VIEWS: usize = 5000;

/// The map f_from⁻¹ ∘ f_to.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Words {
    pub from: Word,
    pub to: Word,
}

/// The certificate's copy number `index` is the map of `words`, after the symmetry `turn`.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Placed {
    pub index: usize,
    pub turn: Element,
    pub words: Words,
}

impl std::fmt::Display for Words {
    /// Coq holds these words with the last letter first.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "({}, {})%nat", list(self.from.iter().rev()), list(self.to.iter().rev()))
    }
}

pub struct Unfolded<'a> {
    given: &'a Views,
    group: &'a Group,
    /// Whether links keep their targets, and the words of each target if they do.
    targets: Option<BTreeMap<(usize, Element), Words>>,
    /// For each copy and letter, the word and the target of each link.
    table: BTreeMap<Words, BTreeMap<Letter, Vec<(Word, Words)>>>,
    pub ties: BTreeSet<(Words, Words)>,
}

/// Whether some chain of links between neighbours never ends.
fn touches(given: &Views) -> bool {
    let mut endless = BTreeSet::from_iter(1..given.copies.len());
    loop {
        let links = |copy: &usize| given.copies[*copy].links.iter().flatten();
        let goes_on = |copy: &usize| links(copy).any(|x| endless.contains(&x.target.index));
        let left = BTreeSet::from_iter(endless.iter().copied().filter(goes_on));
        if left == endless {
            return !left.is_empty();
        }
        endless = left;
    }
}

/// The parts of a copy that the piece of a letter sees, each with its word below that copy.
fn parts(given: &Views, group: &Group, copy: &Placed, letter: Letter) -> Vec<(Word, Placed)> {
    let links = given.copies[copy.index].links[usize::from(letter)].iter();
    Vec::from_iter(links.map(|link| {
        let (word, turn) = group.move_word(copy.turn, &link.word);
        let words = Words { from: copy.words.from.then(&[letter]), to: copy.words.to.then(&word) };
        let turn = group.over(turn, group.named(link.target));
        (word, Placed { index: link.target.index, turn, words })
    }))
}

/// The copies of a typical view, as cylinders: they share a word `from` that sees the view.
pub fn as_cylinders(given: &Views, group: &Group, wanted: usize) -> Result<Vec<Placed>> {
    let step = |view: &[Placed], letter: Letter| {
        let parts = view.iter().flat_map(|copy| parts(given, group, copy, letter));
        Vec::from_iter(BTreeSet::from_iter(parts.map(|(_, part)| part)))
    };
    let first = given.entry.iter().fold(vec![Placed::default()], |view, &k| step(&view, k));
    let (mut waiting, mut seen) = (VecDeque::from([first]), BTreeSet::new());
    while let Some(view) = waiting.pop_front() {
        if numbers(&view) == given.typical[wanted] {
            return Ok(view);
        }
        if seen.insert(numbers(&view)) {
            waiting.extend((0..given.copies[0].links.len()).map(|k| step(&view, k as Letter)));
        }
    }
    refuse!("Coq's checker does not cover a set in a view that no step leads to");
}

/// The view as a certificate lists it.
pub fn numbers(view: &[Placed]) -> Vec<usize> {
    view.iter().map(|copy| copy.index + 1).collect()
}

impl<'a> Unfolded<'a> {
    pub fn new(given: &'a Views, group: &'a Group) -> Self {
        let itself = BTreeMap::from([((0, IDENTITY), Words::default())]);
        let targets = touches(given).then_some(itself);
        Self { given, group, targets, table: BTreeMap::new(), ties: BTreeSet::new() }
    }

    fn step(&mut self, view: &[Placed], letter: Letter) -> Vec<Placed> {
        let mut next = Vec::new();
        for copy in view {
            let mut links = Vec::new();
            for (word, mut part) in parts(self.given, self.group, copy, letter) {
                if part.words.from == part.words.to {
                    part.words = Words::default();
                } else if let Some(targets) = &mut self.targets {
                    let known = targets.entry((part.index, part.turn));
                    let target = known.or_insert_with(|| part.words.clone()).clone();
                    if target != part.words {
                        self.ties.insert((part.words, target.clone()));
                    }
                    part.words = target;
                }
                links.push((word, part.words.clone()));
                next.push(part);
            }
            self.table.entry(copy.words.clone()).or_default().insert(letter, links);
        }
        next.sort();
        next
    }

    /// Views such that each step of each lies in one of them.
    pub fn largest_views(&mut self) -> Result<Vec<Vec<Placed>>> {
        let given = self.given;
        let first =
            given.entry.iter().fold(vec![Placed::default()], |view, &k| self.step(&view, k));
        let (mut waiting, mut views) = (VecDeque::from([first]), BTreeSet::new());
        while let Some(view) = waiting.pop_front() {
            if views.insert(view.clone()) {
                let letters = 0..given.copies[0].links.len() as Letter;
                waiting.extend(letters.map(|letter| self.step(&view, letter)));
            }
            if views.len() > MOST_VIEWS {
                refuse!("Coq's checker does not cover more than {MOST_VIEWS} views");
            }
        }
        let lies_in = |view: &[Placed], other: &[Placed]| {
            view.len() < other.len() && view.iter().all(|copy| other.contains(copy))
        };
        Ok(views.iter().filter(|view| !views.iter().any(|x| lies_in(view, x))).cloned().collect())
    }

    pub fn ties(&self) -> String {
        list(self.ties.iter().map(|(a, b)| format!("\n    ({a}, {b})")))
    }

    /// The links of the copies of these views.
    pub fn table(&self, views: &[Vec<Placed>]) -> String {
        let link = |(word, to): &(Word, Words)| format!("({}%nat, {to})", list(word.iter()));
        let used = |words: &Words| views.iter().flatten().any(|copy| copy.words == *words);
        list(self.table.iter().filter(|(words, _)| used(words)).map(|(words, letters)| {
            let letters = letters.values().map(|links| list(links.iter().map(link)));
            format!("\n    ({words}, {})", list(letters))
        }))
    }
}
