//! The views for Coq, which knows no symmetry: each copy is a pair of words as it stands.
//!
//! If the pieces are apart, chains of links end, and each chain gets a copy of its own, so that no
//! tie is needed. Otherwise the links keep their targets, and Coq proves the ties.

use super::group::{Element, Group, IDENTITY};
use crate::certificate::Views;
use crate::error::{Result, refuse};
use crate::export::terms::list;
use crate::system::{Letter, Word};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// The most views, and the most neighbours.
const MOST: usize = 5000;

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
    ties: BTreeSet<(Words, Words)>,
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

/// A word that begins with `start` and sees the typical view `wanted`, and the copies of that view
/// as cylinders: each has that word for `from`.
pub fn reached(
    given: &Views,
    group: &Group,
    start: &Word,
    wanted: usize,
) -> Result<(Word, Vec<Placed>)> {
    let step = |view: &[Placed], letter: Letter| {
        let parts = view.iter().flat_map(|copy| parts(given, group, copy, letter));
        Vec::from_iter(BTreeSet::from_iter(parts.map(|(_, part)| part)))
    };
    let first = start.iter().fold(vec![Placed::default()], |view, &k| step(&view, k));
    let (mut waiting, mut seen) = (VecDeque::from([(start.clone(), first)]), BTreeSet::new());
    while let Some((word, view)) = waiting.pop_front() {
        if numbers(&view) == given.typical[wanted] {
            return Ok((word, view));
        }
        if seen.insert(numbers(&view)) {
            waiting.extend(letters(given).map(|k| (word.then(&[k]), step(&view, k))));
        }
    }
    refuse!("Coq's checker does not cover a view that no step leads to");
}

fn letters(given: &Views) -> std::ops::Range<Letter> {
    0..given.copies[0].links.len() as Letter
}

/// Whether the second view has all copies of the first, and more.
pub fn lies_in(view: &[Placed], other: &[Placed]) -> bool {
    view.len() < other.len() && view.iter().all(|copy| other.contains(copy))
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

    /// The views that steps reach from the entry, but for those that another one serves for.
    pub fn extreme_views(
        &mut self,
        is_served: fn(&[Placed], &[Placed]) -> bool,
    ) -> Result<Vec<Vec<Placed>>> {
        let given = self.given;
        let first =
            given.entry.iter().fold(vec![Placed::default()], |view, &k| self.step(&view, k));
        let (mut waiting, mut views) = (VecDeque::from([first]), BTreeSet::new());
        while let Some(view) = waiting.pop_front() {
            if views.insert(view.clone()) {
                waiting.extend(letters(given).map(|letter| self.step(&view, letter)));
            }
            if views.len() > MOST {
                refuse!("Coq's checker does not cover more than {MOST} views");
            }
        }
        let is_needed = |view: &&Vec<Placed>| !views.iter().any(|other| is_served(view, other));
        Ok(views.iter().filter(is_needed).cloned().collect())
    }

    /// All copies that steps reach, but for the set itself. Each piece also gets links of its own.
    pub fn neighbours(&mut self) -> Result<BTreeSet<Words>> {
        let (mut waiting, mut found) = (vec![Placed::default()], BTreeSet::new());
        while let Some(copy) = waiting.pop() {
            if found.insert(copy.words.clone()) {
                let (given, copy) = (self.given, [copy]);
                waiting.extend(letters(given).flat_map(|letter| self.step(&copy, letter)));
            }
            if found.len() > MOST {
                refuse!("Coq's checker does not cover more than {MOST} neighbours");
            }
        }
        let whole = self.table.get(&Words::default()).cloned().unwrap_or_default();
        for piece in letters(self.given) {
            let below = |(word, to): &(Word, Words)| {
                Some((Word(word.strip_prefix(&[piece])?.to_vec()), to.clone()))
            };
            let row = whole.iter().map(|(&k, links)| (k, links.iter().filter_map(below).collect()));
            self.table
                .insert(Words { from: Word::default(), to: Word(vec![piece]) }, row.collect());
        }
        found.remove(&Words::default());
        Ok(found)
    }

    pub fn has_ties(&self) -> bool {
        !self.ties.is_empty()
    }

    pub fn ties(&self) -> String {
        list(self.ties.iter().map(|(a, b)| format!("\n    ({a}, {b})")))
    }

    /// The links of each copy, for each letter that a step has taken.
    pub fn table(&self) -> String {
        let link = |(word, to): &(Word, Words)| format!("({}%nat, {to})", list(word.iter()));
        list(self.table.iter().map(|(words, row)| {
            let links = |letter| list(row.get(&letter).into_iter().flatten().map(link));
            format!("\n    ({words}, {})", list(letters(self.given).map(links)))
        }))
    }
}
