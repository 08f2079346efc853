//! The copies of the set that its cylinders see within a reach, and the links between them.

use super::group::{self, Group};
use crate::arithmetic::{Big, Field};
use crate::certificate::{Isometry, Link, Match, Neighbour};
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::frame::Frame;
use crate::check::ground::isometries::{of_mirrors, parted};
use crate::error::{Error, Result};
use crate::limits;
use crate::sketch::{Point, Rough, Sketch, log2};
use crate::system::{Letter, Similitude, Word};
use std::cell::Cell;

/// A copy may be an enlargement by at most 2 to this power. The frame has bits to spare for it.
pub const MOST_DEPTH: f64 = 100.0;
const LONGEST_WORD: usize = 400;
/// Floats count a part as out of reach only with this margin, which the checker's rounding needs.
const MARGIN: f64 = 1.001;
/// Distances are resolved to 2^−RESOLUTION of the reach.
const RESOLUTION: f64 = 7.0;
/// About a second of tests of pairs of cylinders, in the plane.
const EFFORT: u64 = 6_000_000;
/// Composing two maps in many bits costs as much as this many such tests.
const COMPOSITION: u64 = 100;

/// Why the copies were not all found.
pub enum Obstacle {
    /// The maps of two words seem to be equal.
    Equal(Word, Word),
    TooMany,
    /// The copies close up, at this count, but they make too many views.
    TooManyViews(usize),
}

impl From<Error> for Obstacle {
    fn from(_: Error) -> Self {
        Self::TooMany
    }
}

struct Known {
    precise: Cylinder<Big>,
    rough: Cylinder<Rough>,
    /// The image of the barycentre, which no symmetry changes.
    middle: Point,
}

pub struct Copies<'a> {
    sketch: &'a Sketch,
    frame: &'a Frame<'a>,
    /// Whether copies are taken to be equal when their numbers are, and not only their words.
    merges: bool,
    symmetries: Vec<Similitude<Big>>,
    centre: Point,
    known: Vec<Known>,
    effort: Cell<u64>,
    pub listed: Vec<Neighbour>,
    /// How far pairs are split.
    pub level: u64,
    /// The binary logarithm of the largest enlargement.
    pub depth: f64,
}

impl<'a> Copies<'a> {
    /// `reach` is in the sketch. `is_alone` says that it is below the gap, so that each piece sees
    /// only itself.
    pub fn explore(
        (sketch, frame): (&'a Sketch, &'a Frame),
        group: &Group,
        merges: bool,
        (reach, is_alone): (f64, bool),
    ) -> std::result::Result<Self, Obstacle> {
        let precise =
            |symmetry: &Isometry| of_mirrors(sketch.space(), &symmetry.mirrors, |x| frame.point(x));
        let bits = (sketch.geometry.radius.0 / (reach * sketch.least_ratio)).log2();
        let mut copies = Self {
            sketch,
            frame,
            merges,
            symmetries: group.listed.iter().map(precise).collect::<Result<_>>()?,
            centre: group::barycentre(sketch),
            known: Vec::new(),
            effort: Cell::new(0),
            listed: Vec::new(),
            level: sketch.level(bits.max(0.0) + RESOLUTION),
            depth: 0.0,
        };
        let target = copies.add(&[], &[], Cylinder::whole(sketch.space()))?;
        if is_alone {
            let own = |letter| vec![Link { word: Word(vec![letter]), target }];
            copies.listed[0].links = sketch.letters().map(own).collect();
            return Ok(copies);
        }
        let mut next = 0;
        while next < copies.listed.len() {
            let links = sketch.letters().map(|letter| copies.links(next, letter, reach));
            copies.listed[next].links = links.collect::<std::result::Result<_, _>>()?;
            next += 1;
        }
        Ok(copies)
    }

    fn add(
        &mut self,
        from: &[Letter],
        to: &[Letter],
        precise: Cylinder<Big>,
    ) -> std::result::Result<Match, Obstacle> {
        let depth = from.iter().map(|&i| -log2(&self.frame.pieces[usize::from(i)].map.ratio)).sum();
        self.depth = self.depth.max(depth);
        if self.known.len() >= limits::COPIES
            || depth > MOST_DEPTH
            || from.len().max(to.len()) > LONGEST_WORD
        {
            return Err(Obstacle::TooMany);
        }
        let level = |word: &[Letter]| word.iter().map(|&i| self.sketch.piece(i).level).sum::<u64>();
        let rough = Cylinder {
            level: level(to).saturating_sub(level(from)),
            ..self.sketch.rough(&precise)
        };
        self.known.push(Known { middle: rough.map.apply(&self.centre), precise, rough });
        self.listed.push(Neighbour {
            from: Word(from.to_vec()),
            to: Word(to.to_vec()),
            links: Vec::new(),
        });
        Ok(Match { index: self.known.len() - 1, symmetry: None })
    }

    fn spend(&self, effort: u64) -> bool {
        self.effort.set(self.effort.get() + effort * self.sketch.geometry.weight);
        self.effort.get() <= EFFORT && self.sketch.geometry.budget.spend(effort).is_ok()
    }

    /// Whether the checker will find the two at least this far apart.
    fn are_apart(&self, x: &Cylinder<Rough>, y: &Cylinder<Rough>, distance: f64) -> bool {
        let (geometry, squared) = (&self.sketch.geometry, Rough((MARGIN * distance).powi(2)));
        let test = |x: &_, y: &_| !self.spend(1) || geometry.are_apart(x, y, &squared);
        geometry.all_pairs((x.clone(), y.clone()), self.level, test).unwrap_or(false)
            && self.spend(0)
    }

    /// The parts of a copy that are within reach of a piece and no larger than it.
    fn links(
        &mut self,
        copy: usize,
        letter: Letter,
        reach: f64,
    ) -> std::result::Result<Vec<Link>, Obstacle> {
        let (sketch, mut links) = (self.sketch, Vec::new());
        let piece = sketch.piece(letter);
        let mut waiting = vec![(Word::default(), self.known[copy].rough.clone())];
        while let Some((word, part)) = waiting.pop() {
            let is_own = copy == 0 && [letter].starts_with(&word);
            if !self.spend(0) || word.len() > LONGEST_WORD {
                return Err(Obstacle::TooMany);
            } else if !is_own && self.are_apart(piece, &part, reach * piece.map.ratio.0) {
                continue;
            } else if part.map.ratio.0 > piece.map.ratio.0 * (1.0 + 1e-9) {
                let child = |k: Letter| (word.then(&[k]), part.then(sketch.piece(k)));
                waiting.extend(sketch.letters().rev().map(child));
            } else {
                let target = self.target(copy, letter, &word)?;
                links.push(Link { word, target });
            }
        }
        Ok(links)
    }

    /// The copy that a part is seen as, which may be a new one.
    fn target(
        &mut self,
        copy: usize,
        letter: Letter,
        word: &Word,
    ) -> std::result::Result<Match, Obstacle> {
        let (from, to) = (self.listed[copy].from.then(&[letter]), self.listed[copy].to.then(word));
        let (from, to) = parted(&from, &to);
        if let Some(index) = self.listed.iter().position(|x| *x.from == *from && *x.to == *to) {
            return Ok(Match { index, symmetry: None });
        }
        self.spend(COMPOSITION * (2 + word.len() as u64));
        let part = self.known[copy].precise.then(&self.frame.cylinder(word)?);
        let precise = part.within(&self.frame.pieces[usize::from(letter)]);
        match self.find(&precise.map).filter(|_| self.merges) {
            Some(Match { index: 0, .. }) => {
                Err(Obstacle::Equal(Word(from.to_vec()), Word(to.to_vec())))
            }
            Some(target) => Ok(target),
            None => self.add(from, to, precise),
        }
    }

    /// The known copy that this map seems to be, perhaps after a symmetry.
    fn find(&self, map: &Similitude<Big>) -> Option<Match> {
        let copy = Cylinder { map: map.clone(), mass: Big::one(), level: 0 };
        let middle = self.sketch.rough(&copy).map.apply(&self.centre);
        let is_near =
            |known: &Known| known.middle.iter().zip(&middle).all(|(a, b)| (a.0 - b.0).abs() < 1e-9);
        let same = |other: &Similitude<Big>| map.agrees_with(other, |a, b| a.sub(b).holds_zero());
        // Copies of homotheties do not turn, so no symmetry takes one to another in its place.
        let turns = self.frame.pieces.iter().any(|piece| piece.map.turn.is_some());
        let symmetries = || (0..self.symmetries.len()).filter(|_| turns).map(Some);
        self.known.iter().enumerate().filter(|(_, known)| is_near(known)).find_map(
            |(index, known)| {
                let fits = |symmetry: &Option<usize>| match symmetry {
                    Some(k) => {
                        self.spend(COMPOSITION)
                            && same(&known.precise.map.then(&self.symmetries[*k]))
                    }
                    None => same(&known.precise.map),
                };
                [None]
                    .into_iter()
                    .chain(symmetries())
                    .find(fits)
                    .map(|symmetry| Match { index, symmetry })
            },
        )
    }

    /// The group's symmetries, with their images of these copies.
    pub fn symmetries(&self, group: &Group) -> Vec<Isometry> {
        self.effort.set(0);
        let filled = |(given, map): (&Isometry, &Similitude<Big>)| {
            let back = map.inverse();
            let image = |known: &Known| self.find(&map.then(&known.precise.map).then(&back));
            Isometry { copies: self.known.iter().map(image).collect(), ..given.clone() }
        };
        group.listed.iter().zip(&self.symmetries).map(filled).collect()
    }

    /// For each copy, a float a little below its distance from the set, or `most` if that is less.
    pub fn distances(&self, most: f64) -> Vec<f64> {
        self.effort.set(0);
        let whole = Cylinder::whole(self.sketch.space());
        let distance = |known: &Known| {
            let halve = |(low, high): (f64, f64), _| {
                let middle = low.midpoint(high);
                if self.are_apart(&whole, &known.rough, middle) {
                    (middle, high)
                } else {
                    (low, middle)
                }
            };
            (0..RESOLUTION as u32).fold((0.0, most), halve).0
        };
        self.known.iter().map(distance).collect()
    }
}
