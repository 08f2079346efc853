//! Lemma "isometries": symmetries of any system, and of its views, proved by exact ties.

use super::{field::NormalForms, frame::Frame};
use crate::arithmetic::linear::Vector;
use crate::arithmetic::{Big, Field, Number};
use crate::certificate::{Isometry, Link, Match, Mirror, Views};
use crate::error::{Error, Result, require, within_limit};
use crate::limits;
use crate::system::{Address, Letter, Similitude};
use rayon::prelude::*;

/// The product of the mirrors, of which the first acts first. A mirror between two equal points
/// divides by zero, so its numbers are undefined, and every tie that they enter fails.
pub fn of_mirrors<T: Field>(
    space: usize,
    mirrors: &[Mirror],
    point: impl Fn(&Address) -> Result<Vector<T>>,
) -> Result<Similitude<T>> {
    mirrors.iter().try_fold(Similitude::identity(space), |so_far, mirror| {
        let from = point(&mirror.from)?;
        let from = if mirror.moved { so_far.apply(&from) } else { from };
        Ok(Similitude::swapping(&from, &point(&mirror.to)?).then(&so_far))
    })
}

/// The exact maps of the copies and the symmetries of a proof.
pub struct Maps<'a> {
    frame: &'a Frame<'a>,
    pub given: &'a Views,
    symmetries: Vec<Similitude<Number>>,
    forms: Option<NormalForms<'a>>,
}

impl<'a> Maps<'a> {
    /// Checks that everything that is named by its number exists.
    pub fn new(frame: &'a Frame, given: &'a Views) -> Result<Self> {
        let (system, copies) = (frame.system, given.copies.len());
        let exists = |target: &Match, count: usize| {
            target.index < count && target.symmetry.is_none_or(|k| k < given.symmetries.len())
        };
        let mut links = given.copies.iter().flat_map(|copy| copy.links.iter().flatten());
        require!(
            links.all(|link| exists(&link.target, copies)),
            "a link names a copy or a symmetry that is not listed"
        );
        let exact = |symmetry: &Isometry| {
            let mut letters: Vec<usize> = symmetry.maps.iter().map(|image| image.index).collect();
            letters.sort_unstable();
            require!(
                letters.into_iter().eq(0..system.maps.len()),
                "a symmetry does not permute the maps"
            );
            let fits = symmetry.copies.len() == copies
                && symmetry.copies.iter().flatten().all(|image| exists(image, copies))
                && symmetry.maps.iter().all(|image| exists(image, system.maps.len()));
            require!(fits, "a symmetry does not fit the lists of copies and symmetries");
            let cost = (1 + symmetry.mirrors.len()) * system.space().pow(3);
            within_limit!(
                symmetry.mirrors.len() <= system.space() + 1 && cost <= limits::EXACT_OPERATIONS,
                "a symmetry is past the limit on mirrors"
            );
            frame.pay(cost as u64)?;
            of_mirrors(system.space(), &symmetry.mirrors, |address| {
                frame.pay(
                    ((address.prefix.len() + address.period.len()) * system.matrix_cost()) as u64,
                )?;
                frame.exact_point(address)
            })
        };
        let symmetries = given.symmetries.iter().map(exact).collect::<Result<_>>()?;
        Ok(Self { frame, given, symmetries, forms: NormalForms::new(frame, given)? })
    }

    /// f_u⁻¹ ∘ f_v.
    fn between(&self, u: &[Letter], v: &[Letter]) -> Result<Similitude<Number>> {
        let (frame, (u, v)) = (self.frame, parted(u, v));
        frame.pay(((1 + u.len() + v.len()) * frame.system.matrix_cost()).div_ceil(16) as u64)?;
        frame.exact_copy(u, v)
    }

    fn copy(&self, index: usize) -> Result<Similitude<Number>> {
        self.between(&self.given.copies[index].from, &self.given.copies[index].to)
    }

    /// a ∘ b, where one of them is a symmetry, and so has a full matrix.
    fn product(
        &self,
        a: &Similitude<Number>,
        b: &Similitude<Number>,
    ) -> Result<Similitude<Number>> {
        self.frame.pay(self.frame.system.space().pow(3).div_ceil(8) as u64)?;
        Ok(a.then(b))
    }

    /// The map, after the symmetry that `target` names, if it names one.
    fn after(&self, map: Similitude<Number>, target: Match) -> Result<Similitude<Number>> {
        match target.symmetry {
            Some(k) => self.product(&map, &self.symmetries[k]),
            None => Ok(map),
        }
    }

    fn are_equal(&self, a: &Similitude<Number>, b: &Similitude<Number>) -> bool {
        a.agrees_with(b, |a, b| self.frame.domain.are_equal(a, b))
    }

    /// Whether a tie holds in normal forms, if there are any.
    fn holds(&self, tie: impl FnOnce(&NormalForms) -> Result<bool>) -> Result<bool> {
        self.forms.as_ref().map_or(Ok(false), tie)
    }

    /// Whether f_i⁻¹ ∘ g ∘ f_u = g_K ∘ S_J is proved, for a copy g, a letter i and a link u=K*J.
    pub fn is_link(
        &self,
        copy: usize,
        letter: Letter,
        Link { word, target }: &Link,
    ) -> Result<bool> {
        let (given, listed) = (&self.given.copies[copy], &self.given.copies[target.index]);
        let (u, v) = (given.from.then(&[letter]), given.to.then(word));
        Ok(target.symmetry.is_none() && parted(&u, &v) == parted(&listed.from, &listed.to)
            || self.holds(|x| {
                let right = [&x.letters(&[letter])[..], &x.matched(&x.copies, *target)];
                x.are_equal([&[&x.copies[copy]], &x.letters(word)], right)
            })?
            || self
                .are_equal(&self.between(&u, &v)?, &self.after(self.copy(target.index)?, *target)?))
    }

    /// Whether S ∘ f_i = f_K ∘ S_J is proved, for the symmetry S, the letter i and the image K*J.
    fn takes_map(&self, symmetry: usize, letter: usize, image: Match) -> Result<bool> {
        let piece = |letter: usize| self.between(&[], &[letter as Letter]);
        Ok(self.holds(|x| {
            x.are_equal(
                [&[&x.symmetries[symmetry]], &[&x.pieces[letter]]],
                [&x.matched(&x.pieces, image), &[]],
            )
        })? || {
            let left = self.product(&self.symmetries[symmetry], &piece(letter)?)?;
            self.are_equal(&left, &self.after(piece(image.index)?, image)?)
        })
    }

    /// Whether S ∘ g = g_K ∘ S_J ∘ S is proved, likewise for a copy g.
    fn takes_copy(&self, symmetry: usize, copy: usize, image: Match) -> Result<bool> {
        Ok(self.holds(|x| {
            let own = &[&x.symmetries[symmetry]][..];
            x.are_equal([own, &[&x.copies[copy]]], [&x.matched(&x.copies, image), own])
        })? || {
            let own = &self.symmetries[symmetry];
            let right = self.after(self.copy(image.index)?, image)?;
            self.are_equal(&self.product(own, &self.copy(copy)?)?, &self.product(&right, own)?)
        })
    }
}

/// Two words without their common beginning.
pub fn parted<'a>(u: &'a [Letter], v: &'a [Letter]) -> (&'a [Letter], &'a [Letter]) {
    let shared = u.iter().zip(v).take_while(|(a, b)| a == b).count();
    (&u[shared..], &v[shared..])
}

/// Views whose symmetries keep the set and its measure. Only [`prove`] makes them.
#[derive(Clone, Copy)]
pub struct Isometries<'a>(&'a Views);

/// Proves that each symmetry S has S ∘ f_i = f_π(i) ∘ S_J, and S ∘ g = g_K ∘ S_J ∘ S.
pub fn prove<'a>(maps: &Maps<'a>) -> Result<Isometries<'a>> {
    let prove_one = |own: usize, given: &Isometry| {
        for (letter, &image) in given.maps.iter().enumerate() {
            let holds = maps.takes_map(own, letter, image)?;
            require!(holds, "it is not shown to take map {} to `{image}`", letter + 1);
        }
        for (copy, image) in given.copies.iter().enumerate() {
            let Some(image) = *image else { continue };
            let holds = maps.takes_copy(own, copy, image)?;
            require!(holds, "it is not shown to take copy {} to `{image}`", copy + 1);
        }
        Ok(())
    };
    let failure = maps.given.symmetries.par_iter().enumerate().find_map_first(|(k, given)| {
        prove_one(k, given).err().map(|error: Error| error.at(format!("number {}", k + 1)))
    });
    failure.map_or(Ok(Isometries(maps.given)), Err)
}

impl<'a> Isometries<'a> {
    pub fn views(self) -> &'a Views {
        self.0
    }

    pub fn listed(self) -> &'a [Isometry] {
        &self.0.symmetries
    }
}

/// The maps of the listed symmetries, in intervals.
pub fn maps(frame: &Frame, listed: &[Isometry]) -> Result<Vec<Similitude<Big>>> {
    let map = |x: &Isometry| of_mirrors(frame.system.space(), &x.mirrors, |x| frame.point(x));
    listed.iter().map(map).collect()
}
