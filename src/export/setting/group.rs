//! The group that the listed symmetries generate, and how it moves words.

use crate::arithmetic::Interval;
use crate::certificate::{Isometry, Match};
use crate::check::ground::frame::Frame;
use crate::check::ground::isometries;
use crate::error::{Error, Result};
use crate::sketch::Rough;
use crate::system::{Letter, Similitude, Word};

type Map = Similitude<Rough>;

const MOST_ELEMENTS: usize = 256;
/// Two elements are one if their matrices are this close.
const TOLERANCE: f64 = 1e-9;

/// An element, by its place in the group.
pub type Element = usize;
pub const IDENTITY: Element = 0;

pub struct Group {
    /// In the coordinates of the frame.
    pub maps: Vec<Map>,
    /// The element of each listed symmetry.
    pub listed: Vec<Element>,
    products: Vec<Vec<Element>>,
    /// For each S and letter i, the j and S′ with S ∘ f_i = f_j ∘ S′.
    moves: Vec<Vec<(Letter, Element)>>,
}

/// All symmetries fix one point, so their matrices tell them apart.
fn find(maps: &[Map], map: &Map) -> Option<Element> {
    let own = map.orthogonal();
    maps.iter().position(|other| {
        let other = other.orthogonal();
        own.entries().iter().zip(other.entries()).all(|(a, b)| (a.0 - b.0).abs() < TOLERANCE)
    })
}

impl Group {
    pub fn new(frame: &Frame, given: &[Isometry]) -> Result<Self> {
        let too_many = || {
            Error::input(format!(
                "Coq's checker does not cover more than {MOST_ELEMENTS} symmetries"
            ))
        };
        let generators = isometries::maps(frame, given)?;
        let generators = Vec::from_iter(generators.iter().map(|x| x.convert(Rough::enclose)));
        // Each element but the first is a generator after an earlier element.
        let (mut maps, mut factors) = (vec![Map::identity(frame.system.space())], Vec::new());
        for earlier in 0..MOST_ELEMENTS {
            let Some(inner) = maps.get(earlier).cloned() else { break };
            for (k, generator) in generators.iter().enumerate() {
                let map = generator.then(&inner);
                if find(&maps, &map).is_none() {
                    maps.push(map);
                    factors.push((k, earlier));
                }
            }
            if maps.len() > MOST_ELEMENTS {
                return Err(too_many());
            }
        }
        let element = |map: &Map| find(&maps, map).ok_or_else(too_many);
        let listed = generators.iter().map(element).collect::<Result<_>>()?;
        let row = |a: &Map| maps.iter().map(|b| element(&a.then(b))).collect();
        let products = maps.iter().map(row).collect::<Result<_>>()?;
        let unmoved = (0..frame.pieces.len() as Letter).map(|letter| (letter, IDENTITY)).collect();
        let mut group = Self { maps, listed, products, moves: vec![unmoved] };
        for (k, earlier) in factors {
            let moves = group.moves[earlier].iter().map(|&(letter, rest)| {
                let image = given[k].maps[usize::from(letter)];
                (image.index as Letter, group.times(group.named(image), rest))
            });
            let moves = moves.collect();
            group.moves.push(moves);
        }
        Ok(group)
    }

    pub fn elements(&self) -> std::ops::Range<Element> {
        0..self.maps.len()
    }

    /// The symmetry of a match.
    pub fn named(&self, target: Match) -> Element {
        target.symmetry.map_or(IDENTITY, |k| self.listed[k])
    }

    /// a ∘ b.
    pub fn times(&self, a: Element, b: Element) -> Element {
        self.products[a][b]
    }

    /// a ∘ b⁻¹.
    pub fn over(&self, a: Element, b: Element) -> Element {
        self.elements().find(|&c| self.times(c, b) == a).unwrap_or(IDENTITY)
    }

    /// The j and S′ with S ∘ f_i = f_j ∘ S′.
    pub fn move_letter(&self, symmetry: Element, letter: usize) -> (Letter, Element) {
        self.moves[symmetry][letter]
    }

    /// The v and S′ with S ∘ f_w = f_v ∘ S′.
    pub fn move_word(&self, mut symmetry: Element, word: &[Letter]) -> (Word, Element) {
        let moved = word.iter().map(|&letter| {
            let (image, rest) = self.move_letter(symmetry, letter.into());
            symmetry = rest;
            image
        });
        (Word(moved.collect()), symmetry)
    }
}
