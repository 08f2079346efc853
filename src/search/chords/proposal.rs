//! The figure that a bundle suggests: the cylinders that it has inside, and a chord between corners.

use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Field, Interval};
use crate::certificate::{Figure, Part, Point, Quantity};
use crate::check::Direction;
use crate::check::chords::bundle::{Bundle, Named, Stock};
use crate::check::ground::cylinder::Cylinder;
use crate::error::Result;
use crate::limits::EXACT_CYLINDERS;
use crate::system::{Address, Letter, Word};
use std::sync::Arc;

/// The address of a middle is followed for this many letters, in the hope of a period.
const MIDDLE_LETTERS: usize = 12;
/// Of the further points on a sphere, this many are tried as contacts.
const MOST_CONTACTS: usize = 4;

pub struct Example {
    pub figure: Figure,
    pub view: usize,
    pub value: Big,
}

pub enum Proposal {
    /// It seems to pass the bound.
    Better(Box<Example>),
    /// These seem to tie with the bound, and have a chord of the bundle.
    Tied(Vec<Figure>),
    Nothing,
}

/// A point of a copy, as a vertex of a cylinder.
#[derive(Clone)]
struct Corner<T> {
    of: Arc<Named<T>>,
    vertex: usize,
    place: Vector<T>,
}

struct Proposer<'a, T> {
    stock: &'a Stock<'a, T>,
    vertices: &'a [Address],
    bundle: &'a Bundle<T>,
    direction: Direction,
    inside: Vec<Arc<Named<T>>>,
    mass: Big,
}

impl Proposal {
    pub fn of<T: Interval>(
        (stock, vertices): (&Stock<T>, &[Address]),
        bundle: &Bundle<T>,
        bound: Option<&Big>,
    ) -> Result<Self> {
        let direction = Direction::of(stock.subject.quantity);
        let inside = inside(stock, bundle)?;
        if !(1..=EXACT_CYLINDERS).contains(&inside.len()) {
            return Ok(Self::Nothing);
        }
        let mass = linear::sum(inside.iter().map(|z| z.cylinder.mass.clone())).to_big();
        let proposer = Proposer { stock, vertices, bundle, direction, inside, mass };
        match stock.subject.quantity {
            Quantity::Packing | Quantity::Centred => proposer.ball(bound),
            Quantity::Hausdorff | Quantity::Spherical => proposer.set(bound),
        }
    }
}

/// The largest cylinders that the balls of a bundle hold for P, or that its balls or sets may meet.
pub fn inside<T: Interval>(stock: &Stock<T>, bundle: &Bundle<T>) -> Result<Vec<Arc<Named<T>>>> {
    let mut frontier = Vec::from_iter(bundle.frontier().map(|z| &z.part));
    frontier.sort();
    let mut lists = [Vec::new(), Vec::new()];
    for &copy in &stock.setting.views.typical[bundle.view] {
        divide(stock, stock.whole(copy), &frontier, &mut lists)?;
    }
    let [held, rest] = lists;
    Ok(stock.setting.direction.choose(rest, held))
}

/// Divides a cylinder into the largest ones that the sorted frontier holds wholly, and those that
/// it misses.
fn divide<T: Interval>(
    stock: &Stock<T>,
    z: Arc<Named<T>>,
    frontier: &[&Part],
    lists: &mut [Vec<Arc<Named<T>>>; 2],
) -> Result<()> {
    let first = frontier.partition_point(|part| **part < z.part);
    let count = frontier[first..].partition_point(|part| z.part.is_over(part));
    match &frontier[first..first + count] {
        [] => lists[1].push(z),
        [only] if **only == z.part => lists[0].push(z),
        below => {
            let before = lists.each_ref().map(Vec::len);
            for child in stock.children(&z)? {
                divide(stock, child, below, lists)?;
            }
            if lists[1].len() == before[1] {
                lists[0].truncate(before[0]);
                lists[0].push(z);
            }
        }
    }
    Ok(())
}

fn is_less<T: Interval>(a: &T, b: &T) -> bool {
    b.sub(a).is_positive()
}

fn may_tie<T: Interval>(a: &T, b: &T) -> bool {
    !is_less(a, b) && !is_less(b, a)
}

/// The first item with the largest key, or with the least, and that key.
fn extreme<X, T: Interval>(items: impl Iterator<Item = (X, T)>, largest: bool) -> Option<(X, T)> {
    let beats = |a: &T, b: &T| if largest { is_less(b, a) } else { is_less(a, b) };
    items.reduce(|best, next| if beats(&next.1, &best.1) { next } else { best })
}

impl<T: Interval> Proposer<'_, T> {
    fn corners<'b>(&self, parts: impl IntoIterator<Item = &'b Arc<Named<T>>>) -> Vec<Corner<T>>
    where
        T: 'b,
    {
        let of_part = |of: &'b Arc<Named<T>>| {
            let places = self.stock.geometry.vertices.iter().map(|q| of.cylinder.map.apply(q));
            places.enumerate().map(|(vertex, place)| Corner { of: of.clone(), vertex, place })
        };
        parts.into_iter().flat_map(of_part).collect()
    }

    fn point(&self, corner: &Corner<T>) -> Point {
        Point {
            copy: corner.of.part.copy,
            at: self.vertices[corner.vertex].under(&corner.of.part.at),
        }
    }

    fn figure(&self, from: Address, to: Point, contacts: Vec<Point>) -> Figure {
        Figure::new(self.inside.iter().map(|z| z.part.clone()).collect(), from, to, contacts)
    }

    fn value(&self, squared: &T) -> Big {
        self.stock.subject.size_power(&squared.to_big()).div(&self.mass)
    }

    fn beats(&self, value: &Big, bound: Option<&Big>) -> bool {
        bound.is_none_or(|bound| self.direction.choose(bound.below(value), value.below(bound)))
    }

    fn better(&self, figure: Figure, value: Big) -> Proposal {
        Proposal::Better(Box::new(Example { figure, view: self.bundle.view, value }))
    }

    /// The longest chord from one list of corners to another, and its value.
    fn longest(&self, from: &[Corner<T>], to: &[Corner<T>]) -> Result<Option<(Figure, Big)>> {
        self.stock.geometry.budget.spend((from.len() * to.len()) as u64 / 4)?;
        let pairs = from.iter().flat_map(|a| to.iter().map(move |b| (a, b)));
        let pairs = pairs.map(|(a, b)| ((a, b), linear::distance_squared(&a.place, &b.place)));
        Ok(extreme(pairs, true).map(|((a, b), squared)| {
            (self.figure(self.point(a).at, self.point(b), Vec::new()), self.value(&squared))
        }))
    }

    fn set(&self, bound: Option<&Big>) -> Result<Proposal> {
        let [x, y] = [0, 1].map(|end| self.corners([&self.bundle.met[end]]));
        let Some((figure, value)) = self.longest(&x, &y)? else { return Ok(Proposal::Nothing) };
        if !self.beats(&value, bound) {
            let is_tied = bound.is_some_and(|bound| may_tie(bound, &value));
            return Ok(if is_tied { Proposal::Tied(vec![figure]) } else { Proposal::Nothing });
        }
        let own = self.corners(self.inside.iter().filter(|z| z.part.copy == 0));
        Ok(match self.longest(&own, &self.corners(&self.inside))? {
            Some((figure, value)) if self.beats(&value, bound) => self.better(figure, value),
            _ => Proposal::Nothing,
        })
    }

    /// The corner that a ball about this centre is stopped by, and the squared distance to it.
    fn stop<'b>(
        &self,
        centre: &[T],
        corners: impl IntoIterator<Item = &'b Corner<T>>,
    ) -> Option<(&'b Corner<T>, T)> {
        let distances =
            corners.into_iter().map(|y| (y, linear::distance_squared(centre, &y.place)));
        extreme(distances, self.direction == Direction::Lower)
    }

    fn ball(&self, bound: Option<&Big>) -> Result<Proposal> {
        let rim = match self.direction {
            Direction::Upper => self.corners(self.bundle.frontier()),
            Direction::Lower => self.corners(&self.inside),
        };
        let own = self.corners([&self.bundle.met[0]]);
        let geometry = self.stock.geometry;
        geometry.budget.spend((rim.len() * (own.len() + 2)) as u64 * geometry.weight / 4)?;
        let mut centres = Vec::from_iter(own.iter().map(|z| (self.point(z).at, z.place.clone())));
        centres.extend(self.middle(&own[0].place, &rim)?);
        let balls = centres.iter().filter_map(|centre| {
            self.stop(&centre.1, &rim).map(|(y, squared)| ((centre, y), squared))
        });
        let best = extreme(balls, self.direction == Direction::Upper);
        let Some((((from, centre), y), squared)) = best.filter(|x| x.1.is_positive()) else {
            return Ok(Proposal::Nothing);
        };
        let value = self.value(&squared);
        if self.beats(&value, bound) {
            return Ok(
                self.better(self.figure(from.clone(), self.point(y), vec![self.point(y)]), value)
            );
        }
        let is_on_sphere =
            |y: &&Corner<T>| may_tie(&linear::distance_squared(centre, &y.place), &squared);
        let ends = self.corners([&self.bundle.met[1]]);
        let end =
            ends.iter().find(is_on_sphere).filter(|_| bound.is_some_and(|x| may_tie(x, &value)));
        let Some(to) = end.map(|end| self.point(end)) else { return Ok(Proposal::Nothing) };
        let others = rim.iter().filter(is_on_sphere).map(|y| self.point(y)).filter(|y| *y != to);
        let others =
            others.take(MOST_CONTACTS).flat_map(|y| [vec![y.clone()], vec![to.clone(), y]]);
        let lists = [vec![to.clone()]].into_iter().chain(others);
        Ok(Proposal::Tied(lists.map(|list| self.figure(from.clone(), to.clone(), list)).collect()))
    }

    /// The point halfway between two corners that stop a ball on opposite sides, if it seems to be a
    /// centre of the bundle with a periodic address.
    fn middle(&self, centre: &[T], rim: &[Corner<T>]) -> Result<Option<(Address, Vector<T>)>> {
        let Some((a, _)) = self.stop(centre, rim) else { return Ok(None) };
        let arm = linear::sub(centre, &a.place);
        let opposite =
            rim.iter().filter(|y| linear::dot(&linear::sub(&y.place, centre), &arm).is_positive());
        let Some((b, _)) = self.stop(centre, opposite) else { return Ok(None) };
        let half = |sum: Vector<T>| linear::scale(&T::one().div(&T::integer(2)), &sum);
        let (middle, x) = (half(linear::add(&a.place, &b.place)), &self.bundle.met[0]);
        let at = Cylinder::point(middle.clone());
        if self.stock.geometry.squared_distances(&at, &x.cylinder).0.is_positive() {
            return Ok(None);
        }
        let subject = self.stock.subject;
        let sum = linear::add(&subject.point(&self.point(a))?, &subject.point(&self.point(b))?);
        let precise: Vector<Big> = sum.iter().map(|x| x.scaled(-1)).collect();
        let seen = vec![subject.part(&x.part)?.map.inverse().apply(&precise)];
        let address = self.address(seen, &mut Vec::new())?;
        Ok(address.map(|address| (address.under(&x.part.at), middle)))
    }

    /// An address of the first of the points `seen`. Each is the one before it, enlarged from the
    /// piece of the next of the `letters`.
    fn address(
        &self,
        seen: Vec<Vector<Big>>,
        letters: &mut Vec<Letter>,
    ) -> Result<Option<Address>> {
        let (geometry, last) = (&self.stock.setting.geometry, &seen[letters.len()]);
        let is_last = |p: &Vector<Big>| p.iter().zip(last).all(|(a, b)| may_tie(a, b));
        if let Some(start) = seen[..letters.len()].iter().position(is_last) {
            let [prefix, period] = [&letters[..start], &letters[start..]].map(|x| Word(x.to_vec()));
            return Ok(Some(Address { prefix, period }));
        }
        let at = Cylinder::point(last.clone());
        for (letter, piece) in (0..).zip(&geometry.pieces).filter(|_| seen.len() <= MIDDLE_LETTERS)
        {
            geometry.budget.visit(2, geometry.weight)?;
            if !geometry.squared_distances(&at, piece).0.is_positive() {
                letters.push(letter);
                let seen = [&seen[..], &[piece.map.inverse().apply(last)]].concat();
                if let Some(address) = self.address(seen, letters)? {
                    return Ok(Some(address));
                }
                letters.pop();
            }
        }
        Ok(None)
    }
}
