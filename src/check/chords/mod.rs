//! Lemma "chords": an extreme ball has a point of the set on its sphere, and an extreme set has two
//! that are a diameter apart. So trees of bundles of chords bound each of the three measures.

pub mod best;
pub mod bundle;
pub mod corners;
pub mod figure;
pub mod margin;
pub mod near;
pub mod strict;
pub mod subject;
pub mod widths;

use super::ground::setting::{Lowered, Setting};
use super::ground::{Grounded, Symmetries};
use super::storage::walk;
use crate::arithmetic::{Big, Field, Interval, linear};
use crate::certificate::{ChordStep, Chords, Figure, Quantity};
use crate::error::{Error, Result, require};
use crate::system::{Letter, Word};
use best::Best;
use bundle::{Bundle, Stock};
use margin::Margin;
use near::Near;
use std::sync::{Arc, OnceLock};
use subject::Subject;

/// Proves that the measure does not pass the `best` value.
pub fn prove(ground: &Grounded, subject: &Subject, given: &Chords, best: &Best) -> Result<()> {
    let setting = subject.setting;
    require!(
        setting.views.typical.iter().all(|view| view.contains(&0)),
        "each view must hold the set itself"
    );
    let margins = Vec::from_iter(given.figures.iter().map(|_| OnceLock::new()));
    let nears = Vec::from_iter(given.figures.iter().map(|_| OnceLock::new()));
    let rules = Rules { given, symmetries: ground.symmetries(), best, margins, nears };
    let precise = Stock::new(subject, &setting.geometry);
    match &setting.lowered {
        Lowered::Floats(geometry) => rules.walk(&Stock::new(subject, geometry), &precise),
        Lowered::Hardware(geometry) => rules.walk(&Stock::new(subject, geometry), &precise),
    }
}

/// The view and the copy of each tree.
pub fn roots<'a>(setting: &'a Setting) -> impl Iterator<Item = (usize, usize)> + 'a {
    let views = setting.views.typical.iter().enumerate();
    views.flat_map(|(index, view)| view.iter().map(move |&copy| (index, copy)))
}

struct Rules<'a> {
    given: &'a Chords,
    symmetries: Symmetries<'a>,
    best: &'a Best,
    /// Each figure, once a step has named it.
    margins: Vec<OnceLock<Result<Margin>>>,
    nears: Vec<OnceLock<Result<Near>>>,
}

/// How a waiting bundle is made.
enum Origin<T> {
    First(usize, usize),
    Split(Arc<Bundle<T>>, Letter),
    Made(Bundle<T>),
}

impl<T: Interval> Origin<T> {
    fn make(self, stock: &Stock<T>) -> Result<Bundle<T>> {
        Ok(match self {
            Self::First(view, copy) => Bundle::first(stock, view, copy),
            Self::Split(parent, letter) => parent.by_letter(stock, letter)?,
            Self::Made(bundle) => bundle,
        })
    }
}

/// A tree starts in 53 bits, and goes on in many where its cylinders are too fine for those.
enum Staged<T> {
    Lowered(Origin<T>),
    Big(Origin<Big>),
}

impl Rules<'_> {
    fn walk<T: Interval>(&self, lowered: &Stock<T>, precise: &Stock<Big>) -> Result<()> {
        let (steps, maps) = (&self.given.steps, precise.geometry.pieces.len());
        let roots = roots(precise.setting).map(|(view, copy)| Origin::First(view, copy));
        let follow = |origin, index: &mut usize| {
            let step = &steps[*index];
            let bundle = match origin {
                Staged::Big(origin) => origin.make(precise)?,
                Staged::Lowered(origin) => {
                    let bundle = origin.make(lowered)?;
                    if bundle.fits_53_bits(lowered) {
                        let children = self.follow(lowered, bundle, step)?;
                        return Ok(children.into_iter().map(Staged::Lowered).collect());
                    }
                    bundle.in_many_bits(precise)?
                }
            };
            Ok(self.follow(precise, bundle, step)?.into_iter().map(Staged::Big).collect())
        };
        let children = steps.iter().map(|step| step.children(maps));
        walk::trees("list of chords", children, roots.map(Staged::Lowered).collect(), follow)
    }

    /// Closes or splits a bundle, and returns its children. This is the table of the rules.
    fn follow<T: Interval>(
        &self,
        stock: &Stock<T>,
        bundle: Bundle<T>,
        step: &ChordStep,
    ) -> Result<Vec<Origin<T>>> {
        let count = bundle.frontier().count() + bundle.met.len();
        stock.geometry.budget.spend(1 + count as u64 / 4)?;
        match step {
            ChordStep::Split => {
                let (bundle, maps) = (Arc::new(bundle.sifted(stock)?), stock.geometry.pieces.len());
                return Ok((0..maps as Letter).map(|k| Origin::Split(bundle.clone(), k)).collect());
            }
            ChordStep::Meet(part) => {
                require!(stock.subject.takes_sets(), "`meet` is for the Hausdorff measure");
                let view = &stock.setting.views.typical[bundle.view];
                require!(view.contains(&part.copy), "the view has no copy {}", part.copy + 1);
                return Ok(bundle.sifted(stock)?.by_part(stock, part)?.map(Origin::Made).into());
            }
            ChordStep::Close => {
                require!(
                    is_outside_window(stock, &bundle)
                        || is_closed(stock, &bundle.sifted(stock)?, self.best)?,
                    "the masses and the lengths are not shown to keep the bound"
                );
            }
            ChordStep::Margin(k) => self
                .figure(&self.margins, *k, |x| Margin::new(stock.subject, x, self.best))?
                .close(stock, &bundle.sifted(stock)?)?,
            ChordStep::Near(k) => self
                .figure(&self.nears, *k, |x| Near::new(stock.subject, x, self.best))?
                .close(stock, &bundle.sifted(stock)?)?,
            ChordStep::Symmetry(k) => self.dismiss(stock, &bundle, Some(*k), false)?,
            ChordStep::Swap(k) => self.dismiss(stock, &bundle, *k, true)?,
        }
        Ok(Vec::new())
    }

    /// The rule that a figure makes, which is proved the first time that a step names it.
    fn figure<'b, R>(
        &self,
        known: &'b [OnceLock<Result<R>>],
        index: usize,
        prove: impl FnOnce(&Figure) -> Result<R>,
    ) -> Result<&'b R> {
        let known = known.get(index).ok_or_else(|| Error::rejected("there is no such figure"))?;
        let rule = known.get_or_init(|| prove(&self.given.figures[index]));
        rule.as_ref().map_err(|error| error.clone().at(format!("figure {}", index + 1)))
    }

    fn dismiss<T: Interval>(
        &self,
        stock: &Stock<T>,
        bundle: &Bundle<T>,
        index: Option<usize>,
        swaps: bool,
    ) -> Result<()> {
        let Symmetries::OfGap(permutations) = self.symmetries else {
            return Err(Error::rejected("`symmetry` and `swap` need a `gap`"));
        };
        require!(!swaps || stock.subject.takes_sets(), "`swap` is for the Hausdorff measure");
        let permutation = index.map(|k| permutations.get(k)).transpose()?;
        require!(
            moves_earlier(bundle.ends().map(|end| &end.part.at), permutation, swaps),
            "the step does not map the chords to earlier ones"
        );
        Ok(())
    }
}

/// Whether a chord stands for the sets that have it for a diameter, and not for one ball.
pub fn takes_sets(quantity: Quantity) -> bool {
    match quantity {
        Quantity::Packing | Quantity::Centred => false,
        Quantity::Hausdorff | Quantity::Spherical => true,
    }
}

/// Whether the chords come earlier once they are mapped, and perhaps swapped. The order is that of
/// the letters x₁, y₁, x₂, y₂, … of their ends.
pub fn moves_earlier([x, y]: [&Word; 2], permutation: Option<&Word>, swaps: bool) -> bool {
    let image = |&i: &Letter| permutation.map_or(i, |permutation| permutation[usize::from(i)]);
    let pairs = x.iter().zip(y.iter());
    let images = pairs.clone().map(|(a, b)| if swaps { [b, a] } else { [a, b] }.map(image));
    images.lt(pairs.map(|(&a, &b)| [a, b]))
}

/// Whether all the chords are too short or too long to count. With a gap, none is too long.
pub fn is_outside_window<T: Interval>(stock: &Stock<T>, bundle: &Bundle<T>) -> bool {
    let (Setting { window, gap, .. }, (d0, d1)) = (stock.setting, bundle.lengths(stock));
    T::enclose(&window.from).square().sub(&d1).is_positive()
        || gap.is_none() && d0.sub(&T::enclose(&window.to).square()).is_positive()
}

/// Whether a bundle needs no more steps.
pub fn is_closed<T: Interval>(stock: &Stock<T>, bundle: &Bundle<T>, best: &Best) -> Result<bool> {
    let (Setting { frame, window, views, gap, .. }, subject) = (stock.setting, stock.subject);
    frame.pay(8)?;
    let ((d0, d1), mass) = (bundle.lengths(stock), bundle.frontier_mass().to_big());
    Ok(match subject.quantity {
        Quantity::Packing => {
            let copies = views.typical[bundle.view].iter();
            let inside = linear::sum(copies.map(|&k| views.copies[k].mass.clone())).sub(&mass);
            let longest = d1.to_big().upper();
            match gap {
                Some(_) => {
                    has_ends_in_one_piece(bundle) || best.is_kept(subject, &longest, &inside)
                }
                None => best.is_kept(subject, &longest.min(&window.to.square()), &inside),
            }
        }
        Quantity::Centred | Quantity::Hausdorff | Quantity::Spherical => {
            best.is_kept(subject, &d0.to_big().lower().max(&window.from.square()), &mass)
                || gap.is_some() && is_in_one_piece(bundle)
                || subject.takes_sets() && has_no_sets(stock, bundle)?
        }
    })
}

fn has_ends_in_one_piece<T: Interval>(bundle: &Bundle<T>) -> bool {
    let [x, y] = bundle.ends().map(|end| end.part.at.first());
    x.is_some() && x == y
}

fn is_in_one_piece<T: Interval>(bundle: &Bundle<T>) -> bool {
    let mut letters = bundle.frontier().map(|z| z.part.at.first());
    letters.next().is_some_and(|first| first.is_some() && letters.all(|other| other == first))
}

/// Whether its sets would have to meet a cylinder that they miss.
fn has_no_sets<T: Interval>(stock: &Stock<T>, bundle: &Bundle<T>) -> Result<bool> {
    let letters: usize = bundle.met.iter().map(|met| 1 + met.part.at.len() / 16).sum();
    stock.geometry.budget.spend((letters * bundle.frontier().count()) as u64 / 4)?;
    Ok(bundle.met.iter().any(|met| bundle.frontier().all(|z| !z.part.overlaps(&met.part))))
}
