//! Lemma "field": the maps of the views in normal forms, so that a tie between two products is a
//! comparison of rationals. `isometries.rs` tries this first, and Lemma "separation" after it.

use super::{frame::Frame, isometries::of_mirrors};
use crate::arithmetic::{Algebraic, Field, Number, Tower, linear::Matrix};
use crate::certificate::{Match, Views};
use crate::error::Result;
use crate::limits;
use crate::system::{Address, Letter, Similitude};
use rayon::prelude::*;
use std::sync::Arc;

type Map = Similitude<Algebraic>;

pub struct NormalForms<'a> {
    frame: &'a Frame<'a>,
    /// The degree of the tower.
    degree: u64,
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
        let degree = degree as u64;
        let mut forms = Self { frame, degree, pieces, copies: Vec::new(), symmetries: Vec::new() };
        let copies = given.copies.par_iter().map(|copy| {
            let (from, to) = (forms.word(&copy.from)?, forms.word(&copy.to)?);
            forms.pay(4 + degree, &[&from, &to])?;
            Ok(from.inverse().then(&to))
        });
        let point = |address: &Address| {
            let (prefix, period) = (forms.word(&address.prefix)?, forms.word(&address.period)?);
            // This also pays for the mirror that the point is for.
            forms.pay((4 + degree) * frame.system.space() as u64, &[&prefix, &period])?;
            Ok(prefix.apply(&period.fixed_point()))
        };
        let symmetries = given.symmetries.par_iter();
        let symmetries = symmetries.map(|x| of_mirrors(frame.system.space(), &x.mirrors, point));
        (forms.copies, forms.symmetries) =
            (copies.collect::<Result<_>>()?, symmetries.collect::<Result<_>>()?);
        Ok(Some(forms))
    }

    /// Pays for some products of maps whose numbers are as long as these. An inverse counts as
    /// about as many products as the degree.
    fn pay(&self, products: u64, maps: &[&Map]) -> Result<()> {
        let numbers = maps.iter().flat_map(|map| numbers(map));
        let length = numbers.map(Algebraic::length).fold(self.degree, u64::max);
        let each = self.frame.system.space().pow(3) as u64 * length * length;
        self.frame.domain.budget.spend(products * each)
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
        let Some((&first, rest)) = maps.split_first() else {
            return Ok(Map::identity(self.frame.system.space()));
        };
        rest.iter().try_fold(first.clone(), |outer, inner| {
            self.pay(1, &[&outer, inner]).map(|()| outer.then(inner))
        })
    }

    /// Whether two products are shown to be one map. In each, the last map acts first.
    pub fn are_equal(&self, left: [&[&Map]; 2], right: [&[&Map]; 2]) -> Result<bool> {
        Ok(self
            .product(&left.concat())?
            .agrees_with(&self.product(&right.concat())?, Algebraic::is))
    }
}

fn numbers<T: Field>(map: &Similitude<T>) -> impl Iterator<Item = &T> {
    map.turn.iter().flat_map(|turn| turn.entries()).chain(&map.shift).chain([&map.ratio])
}

/// The maps f_i in normal forms, and the degree of their tower.
fn pieces(frame: &Frame) -> Option<(Vec<Map>, usize)> {
    let exact = Vec::from_iter(frame.system.maps.iter().map(|map| map.similitude()));
    let mut tower = Tower::new(&Vec::from_iter(exact.iter().flat_map(numbers)), &frame.domain)?;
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
