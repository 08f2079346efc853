//! Lemma "field": the maps of the views in normal forms, so that a tie between two products is a
//! comparison of rationals. `isometries.rs` tries this first, and Lemma "separation" after it.

use super::{frame::Frame, isometries::of_mirrors};
use crate::arithmetic::{Algebraic, Number, Tower, linear::Matrix};
use crate::certificate::{Match, Views};
use crate::error::Result;
use crate::limits;
use crate::system::{Address, Letter, Similitude};
use rayon::prelude::*;
use std::sync::Arc;

type Map = Similitude<Algebraic>;

/// An inverse costs about this many products.
const INVERSE: usize = 4;

pub struct NormalForms<'a> {
    frame: &'a Frame<'a>,
    /// The work of one product of two maps.
    cost: u64,
    pub pieces: Vec<Map>,
    pub copies: Vec<Map>,
    pub symmetries: Vec<Map>,
}

impl<'a> NormalForms<'a> {
    /// There are none if no small tower holds the system's numbers. The frame has shown that those
    /// are defined.
    pub fn new(frame: &'a Frame, given: &Views) -> Result<Option<Self>> {
        let is_short = given.words().all(|word| word.len() <= limits::EXACT_WORD);
        let Some((pieces, degree)) = is_short.then(|| pieces(frame)).flatten() else {
            return Ok(None);
        };
        let cost = (frame.system.space().pow(3) * degree.pow(2)) as u64;
        let mut forms = Self { frame, cost, pieces, copies: Vec::new(), symmetries: Vec::new() };
        let copies = given.copies.par_iter().map(|copy| {
            forms.pay(INVERSE)?;
            Ok(forms.word(&copy.from)?.inverse().then(&forms.word(&copy.to)?))
        });
        let point = |address: &Address| {
            forms.pay(INVERSE * frame.system.space())?;
            Ok(forms.word(&address.prefix)?.apply(&forms.word(&address.period)?.fixed_point()))
        };
        let symmetries = given.symmetries.par_iter();
        let symmetries = symmetries.map(|x| of_mirrors(frame.system.space(), &x.mirrors, point));
        (forms.copies, forms.symmetries) =
            (copies.collect::<Result<_>>()?, symmetries.collect::<Result<_>>()?);
        Ok(Some(forms))
    }

    fn pay(&self, products: usize) -> Result<()> {
        self.frame.domain.budget.spend(products as u64 * self.cost)
    }

    /// The maps f_i of the letters of a word.
    pub fn letters(&self, word: &[Letter]) -> Vec<&Map> {
        word.iter().map(|&letter| &self.pieces[usize::from(letter)]).collect()
    }

    /// One of some maps, and the symmetry after which it comes.
    pub fn matched<'m>(&'m self, maps: &'m [Map], target: Match) -> Vec<&'m Map> {
        [&maps[target.index]]
            .into_iter()
            .chain(target.symmetry.map(|k| &self.symmetries[k]))
            .collect()
    }

    fn word(&self, word: &[Letter]) -> Result<Map> {
        self.product(&self.letters(word))
    }

    fn product(&self, maps: &[&Map]) -> Result<Map> {
        self.pay(maps.len())?;
        Ok(match maps.split_first() {
            Some((&first, rest)) => {
                rest.iter().fold(first.clone(), |outer, inner| outer.then(inner))
            }
            None => Map::identity(self.frame.system.space()),
        })
    }

    /// Whether two products are shown to be one map. In each, the last map acts first.
    pub fn are_equal(&self, left: [&[&Map]; 2], right: [&[&Map]; 2]) -> Result<bool> {
        Ok(self
            .product(&left.concat())?
            .agrees_with(&self.product(&right.concat())?, Algebraic::is))
    }
}

/// The maps f_i in normal forms, and the degree of their tower.
fn pieces(frame: &Frame) -> Option<(Vec<Map>, usize)> {
    let exact = Vec::from_iter(frame.system.maps.iter().map(|map| map.similitude()));
    let numbers = exact.iter().flat_map(|map| {
        map.turn.iter().flat_map(|turn| turn.entries()).chain(&map.shift).chain([&map.ratio])
    });
    let mut tower = Tower::new(&Vec::from_iter(numbers), &frame.domain)?;
    let mut forms = |numbers: &[Number]| -> Option<Vec<Algebraic>> {
        numbers.iter().map(|x| tower.normal_form(x)).collect()
    };
    let mut pieces = Vec::new();
    for Similitude { ratio, turn, shift } in &exact {
        let (shift, ratio) = (forms(shift)?, forms(std::slice::from_ref(ratio))?.pop()?);
        let turn = match turn {
            Some(turn) => {
                let (entries, space) = (forms(turn.entries())?, shift.len());
                Some(Arc::new(Matrix::from_fn(space, |i, j| entries[i * space + j].clone())))
            }
            None => None,
        };
        pieces.push(Similitude { ratio, turn, shift: shift.into() });
    }
    Some((pieces, tower.degree()))
}
