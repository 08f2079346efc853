//! The trees of cases, with all use of symmetry written out.

use super::forest::{self, Forest};
use super::packed;
use crate::arithmetic::{Big, Decimal, Field, Interval, linear};
use crate::certificate::{CaseStep, Like, Pairs, Views};
use crate::check::ground::frame::Frame;
use crate::error::{Result, refuse};
use crate::export::hints::{PRECISION, fixed};
use crate::export::setting::group::{Element, Group, IDENTITY};
use crate::export::setting::views::Placed;
use crate::sketch::{Rough, big};
use std::collections::{BTreeMap, HashMap};

/// The most steps in a row, and the most bytes that the steps may take.
const MOST: (usize, usize) = (500, 200_000_000);
/// The image of a side is the side itself if their vectors differ by less than this share.
const TOLERANCE: f64 = 1e-12;

#[derive(Clone)]
struct Case {
    /// Takes the certificate's case to Coq's.
    moved: Element,
    /// The copies of the certificate's case, and those of them that are met.
    listed: Vec<usize>,
    met: Vec<usize>,
    /// The copies of Coq's case. After `like`, the certificate's may have more.
    copies: Vec<Placed>,
    is_symmetric: bool,
    depth: usize,
}

pub struct Writer<'a> {
    frame: &'a Frame<'a>,
    given: &'a Views,
    group: &'a Group,
    steps: &'a [CaseStep],
    /// For each step, the place after its tree.
    ends: Vec<usize>,
    /// The place of the tree of E alone, and of each view.
    roots: Vec<usize>,
    /// The number of each step that closes a case, by its term.
    leaves: HashMap<String, usize>,
    /// Their definitions.
    pub definitions: String,
    bytes: usize,
}

impl<'a> Writer<'a> {
    pub fn new(
        frame: &'a Frame,
        given: &'a Views,
        group: &'a Group,
        steps: &'a [CaseStep],
    ) -> Self {
        let mut ends = vec![0; steps.len()];
        for (place, step) in steps.iter().enumerate().rev() {
            ends[place] = (0..step.children()).fold(place + 1, |next, _| ends[next]);
        }
        let roots = std::iter::successors(Some(0), |&root| ends.get(root).copied()).collect();
        let (leaves, definitions) = Default::default();
        Self { frame, given, group, steps, ends, roots, leaves, definitions, bytes: 0 }
    }

    /// The tree of a typical view with these copies, or that of E alone.
    pub fn tree(&mut self, view: Option<usize>, copies: Vec<Placed>) -> Result<String> {
        let listed = copies.iter().map(|copy| copy.index).collect();
        let is_symmetric = view.is_none();
        let case = Case { moved: IDENTITY, listed, met: vec![0], copies, is_symmetric, depth: 0 };
        self.follow(self.roots[view.map_or(0, |view| view + 1)], case)
    }

    fn follow(&mut self, place: usize, mut case: Case) -> Result<String> {
        (case.depth, self.bytes) = (case.depth + 1, self.bytes + 50);
        if case.depth > MOST.0 || self.bytes > MOST.1 {
            refuse!("Coq's checker does not cover so large a proof; certify with fewer digits");
        }
        let second = self.ends.get(place + 1).copied().unwrap_or(0);
        Ok(match &self.steps[place] {
            CaseStep::Diameter(d) => {
                let above = self.follow(place + 1, case.clone())?;
                let d = fixed(&d.enclose(PRECISION));
                format!("\n(Diameter {d} {above} {})", self.follow(second, case)?)
            }
            CaseStep::Copy(index) => {
                let mut missed = case.clone();
                missed.listed.retain(|other| other != index);
                missed.copies.retain(|copy| copy.index != *index);
                let missed = self.follow(place + 1, missed)?;
                let Some(copy) = case.copies.iter().find(|copy| copy.index == *index).cloned()
                else {
                    return Ok(missed);
                };
                case.met.push(*index);
                format!("\n(Copy {} {missed} {})", copy.words, self.follow(second, case)?)
            }
            CaseStep::Side { t, u } => {
                let mut tree = self.follow(place + 1, case.clone())?;
                for (moved, side) in self.sides(&case, t, u) {
                    let far = Case { moved, is_symmetric: false, ..case.clone() };
                    let copies = far.copies.iter().cloned().map(|copy| match case.is_symmetric {
                        true => Placed { turn: moved, ..copy },
                        false => copy,
                    });
                    let far = self.follow(second, Case { copies: copies.collect(), ..far })?;
                    tree = format!("\n(Side {side} {tree} {far})");
                }
                tree
            }
            CaseStep::Alone => "Alone".into(),
            CaseStep::Like(like) => {
                self.follow(self.roots[like.view + 1], self.like(case, like))?
            }
            CaseStep::Pairs(given) => {
                let term = self.pairs(&case, given)?;
                let count = self.leaves.len();
                let number = *self.leaves.entry(term).or_insert_with_key(|term| {
                    self.definitions += &format!("Definition case{count} := {term}.\n");
                    self.bytes += term.len();
                    count
                });
                format!("case{number}")
            }
        })
    }

    /// The different images of u·x ≤ t that a case splits by, in the system's own coordinates.
    fn sides(&self, case: &Case, t: &Decimal, u: &[Decimal]) -> Vec<(Element, String)> {
        let rough = |x: &Decimal| Rough(x.value().to_f64());
        let (t, u) = (rough(t), Vec::from_iter(u.iter().map(rough)));
        let origin = Vec::from_iter(self.frame.origin.iter().map(Rough::enclose));
        let (mut vectors, mut sides) = (Vec::<linear::Vector<Rough>>::new(), Vec::new());
        for moved in self.group.elements().filter(|&x| case.is_symmetric || x == case.moved) {
            let map = &self.group.maps[moved];
            let image = map.stretch(&u);
            let near = TOLERANCE.powi(2) * linear::dot(&u, &u).0;
            if vectors.iter().all(|other| linear::distance_squared(other, &image).0 > near) {
                let t = linear::dot_plus(&image, &linear::add(&map.shift, &origin), t);
                let numbers = [t.0, image[0].0, image.get(1).map_or(0.0, |y| y.0)];
                sides.push((moved, numbers.map(|x| fixed(&big(x))).join(" ")));
                vectors.push(image);
            }
        }
        sides
    }

    /// The first case of the view that `like` names, moved onto this one.
    fn like(&self, mut case: Case, like: &Like) -> Case {
        let group = self.group;
        for &k in &like.symmetries {
            case.moved = group.over(case.moved, group.listed[k]);
            for copy in &mut case.copies {
                let Some(image) = self.given.symmetries[k].copies[copy.index] else { continue };
                let both = group.times(group.named(image), group.listed[k]);
                (copy.index, copy.turn) = (image.index, group.over(copy.turn, both));
            }
        }
        let listed = self.given.typical[like.view].iter().map(|number| number - 1).collect();
        Case { listed, met: vec![0], ..case }
    }

    fn pairs(&self, case: &Case, given: &Pairs) -> Result<String> {
        let (group, letters) = (self.group, self.frame.pieces.len());
        let symmetries = if case.is_symmetric { &self.given.symmetries[..] } else { &[] };
        let listed = forest::read(&given.forest, letters, symmetries);
        let is_live =
            |index: usize| listed.iter().any(|x| case.listed[x.copy] == index && x.mark == b'1');
        let unmet = case.copies.iter().find(|x| case.met.contains(&x.index) && !is_live(x.index));
        let copies = unmet.map_or(&case.copies[..], std::slice::from_ref);

        // In a symmetric case, each element of the group adds an image of the forest.
        let count = if case.is_symmetric { group.maps.len() } else { 1 };
        let mut forest = Forest::new(copies.len(), letters);
        let images = Vec::from_iter((0..count).map(|element| {
            forest.add(group, &listed, |copy| {
                let root = copies.iter().position(|x| x.index == case.listed[copy])?;
                Some((root, group.times(element, copies[root].turn)))
            })
        }));
        let (forest, places) = forest.write();
        if let Some(copy) = unmet {
            return Ok(format!("Unmet {} {forest}", copy.words));
        }

        // A pair with an end in a copy that is absent is dropped. That copy's mass makes up for it.
        let mut amounts = BTreeMap::<[u64; 2], u64>::new();
        for pair in forest::read_pairs(&given.list, case.is_symmetric)? {
            let inner = pair.symmetry.checked_sub(1).map_or(IDENTITY, |k| group.listed[k]);
            for element in 0..count {
                let second = images[group.times(element, inner)][pair.ends[1]];
                if let Some((a, b)) = images[element][pair.ends[0]].zip(second) {
                    let ends = [places[a].min(places[b]), places[a].max(places[b])];
                    let amount = amounts.entry(ends).or_default();
                    *amount = amount.saturating_add(pair.amount);
                }
            }
        }
        let unit = fixed(&given.unit.enclose(PRECISION).div(&Big::integer(count as i32)));
        Ok(format!("Pairs {} {unit} {forest} {}", given.anchors, packed::pairs(&amounts)))
    }
}
