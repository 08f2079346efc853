//! The symmetries of any system, in floats. They fix the barycentre of the set and permute the
//! barycentres of its cylinders, which leaves few isometries to try.

use crate::arithmetic::Field;
use crate::arithmetic::linear::{self, Matrix};
use crate::certificate::{Isometry, Match, Mirror};
use crate::check::ground::cylinder::Cylinder;
use crate::sketch::{Point, Rough, Sketch, length};
use crate::system::{Address, Similitude, Word};

const TOLERANCE: f64 = 1e-9;
/// At most this many barycentres are looked at, unless there are more maps.
const MOST_POINTS: usize = 400;
/// At most this many isometries are tried, and about this many comparisons are made.
const MOST_ISOMETRIES: usize = 800;
const EFFORT: usize = 20_000_000;
/// A group that is listed whole may have this many elements.
const MOST_LISTED: usize = 48;

type Map = Similitude<Rough>;

/// Which symmetries a proof lists.
#[derive(Clone, Copy, PartialEq)]
pub enum Listing {
    /// Only some that generate the rest, if no map turns.
    Short,
    /// A whole group.
    Whole,
}

#[derive(Clone, Default)]
pub struct Group {
    /// The symmetries that the proof lists. Their images of copies are still empty.
    pub listed: Vec<Isometry>,
    /// Each symmetry but the identity, as a product of listed ones.
    pub products: Vec<Vec<usize>>,
}

pub fn are_close(a: &Map, b: &Map) -> bool {
    a.agrees_with(b, |x, y| (x.0 - y.0).abs() < TOLERANCE)
}

fn is_at(a: &[Rough], b: &[Rough]) -> bool {
    a.iter().zip(b).all(|(x, y)| (x.0 - y.0).abs() < TOLERANCE)
}

/// The solution of b = Σ mass_i · f_i(b).
pub fn barycentre(sketch: &Sketch) -> Point {
    let pieces = &sketch.geometry.pieces;
    let parts: Vec<_> = pieces.iter().map(|piece| (piece.mass, piece.map.linear())).collect();
    let entry = |i, j| {
        Rough::integer((i == j).into())
            .sub(&linear::sum(parts.iter().map(|(m, a)| m.mul(a.at(i, j)))))
    };
    let shift = |k| linear::sum(pieces.iter().map(|piece| piece.mass.mul(&piece.map.shift[k])));
    Matrix::from_fn(sketch.space(), entry).solve(&Vec::from_iter((0..sketch.space()).map(shift)))
}

impl Group {
    pub fn of(sketch: &Sketch, listing: Listing) -> Self {
        let centre = barycentre(sketch);
        let turns = sketch.geometry.pieces.iter().any(|piece| piece.map.turn.is_some());
        let points = landmarks(sketch, turns);
        let mut found: Vec<(Map, Vec<Mirror>)> = candidates(sketch, &centre)
            .into_iter()
            .filter_map(|map| mirrors(&map, &points).map(|mirrors| (map, mirrors)))
            .filter(|(_, mirrors)| !mirrors.is_empty())
            .collect();
        found.sort_by_key(|(_, mirrors)| mirrors.len());
        let lists_all = turns || listing == Listing::Whole;
        if lists_all && found.len() >= MOST_LISTED {
            return Self::default();
        }
        // Each must take every map to a map, after one of those that remain.
        let tables = loop {
            let maps: Vec<&Map> = found.iter().map(|(map, _)| map).collect();
            let tables: Vec<_> =
                (0..maps.len()).map(|k| table(sketch, &centre, &maps, k)).collect();
            if tables.iter().all(Option::is_some) {
                break tables;
            }
            let mut tables = tables.iter();
            found.retain(|_| tables.next().is_some_and(Option::is_some));
        };
        let maps: Vec<Map> = found.iter().map(|(map, _)| map.clone()).collect();
        let all = found.into_iter().zip(tables.into_iter().flatten());
        let all: Vec<_> = all
            .map(|((_, mirrors), maps)| Isometry { mirrors, maps, copies: Vec::new() })
            .collect();
        if listing == Listing::Whole && !is_closed(&maps) {
            return Self::default();
        }
        if lists_all {
            return Self { products: (0..all.len()).map(|k| vec![k]).collect(), listed: all };
        }
        // A symmetry of homotheties is followed by itself, so a few that generate the rest will do.
        let (generators, products) = generators(&maps);
        let listed = |(k, &generator): (usize, &usize)| {
            let mut symmetry: Isometry = all[generator].clone();
            symmetry.maps.iter_mut().for_each(|image| image.symmetry = Some(k));
            symmetry
        };
        Self { listed: generators.iter().enumerate().map(listed).collect(), products }
    }
}

/// Whether these maps and the identity form a group.
fn is_closed(maps: &[Map]) -> bool {
    let is_known = |x: Map| {
        are_close(&x, &Map::identity(x.shift.len())) || maps.iter().any(|y| are_close(&x, y))
    };
    maps.iter().all(|a| maps.iter().all(|b| is_known(a.then(b))))
}

/// Isometries that fix the centre, and take some barycentres that span the set to others.
fn candidates(sketch: &Sketch, centre: &Point) -> Vec<Map> {
    let pieces = &sketch.geometry.pieces;
    let arms = |cylinders: &[Cylinder<Rough>]| -> Vec<(Point, f64)> {
        let arm = |x: &Cylinder<Rough>| (linear::sub(&x.map.apply(centre), centre), x.map.ratio.0);
        cylinders.iter().map(arm).collect()
    };
    let mut cylinders = pieces.clone();
    while basis(&arms(&cylinders)).len() < sketch.space()
        && cylinders.len() * pieces.len() <= MOST_POINTS
    {
        cylinders =
            cylinders.iter().flat_map(|x| pieces.iter().map(|piece| x.then(piece))).collect();
    }
    let arms = arms(&cylinders);
    let basis = basis(&arms);
    let cost = pieces.len().pow(2) + arms.len() * basis.len().pow(2) + sketch.space().pow(4);
    let (mut found, mut waiting, mut effort) = (Vec::new(), vec![Vec::<usize>::new()], 0);
    while let Some(images) =
        waiting.pop().filter(|_| found.len() < MOST_ISOMETRIES && effort < EFFORT)
    {
        effort += cost;
        let Some(&next) = basis.get(images.len()) else {
            let place = |k: usize| linear::add(&arms[k].0, centre);
            let pairs = basis.iter().zip(&images).map(|(&from, &to)| (place(from), place(to)));
            found
                .push(pairs.fold(Map::identity(sketch.space()), |map, (from, to)| {
                    taking(map, &from, &to)
                }));
            continue;
        };
        let product = |a: usize, b: usize| linear::dot(&arms[a].0, &arms[b].0).0;
        let fits = |&image: &usize| {
            let mut pairs = basis.iter().zip(&images).chain([(&next, &image)]);
            (arms[image].1 / arms[next].1 - 1.0).abs() < TOLERANCE
                && (0..image)
                    .all(|k| !is_at(&arms[k].0, &arms[image].0) || arms[k].1 != arms[image].1)
                && pairs.all(|(&a, &b)| (product(a, next) - product(b, image)).abs() < TOLERANCE)
        };
        let alike =
            (0..arms.len()).filter(|&k| (product(k, k) - product(next, next)).abs() < TOLERANCE);
        waiting.extend(alike.filter(fits).map(|image| [&images[..], &[image]].concat()));
    }
    found
}

/// The indices of independent vectors that span all of them.
fn basis(arms: &[(Point, f64)]) -> Vec<usize> {
    let (mut rests, mut basis): (Vec<Point>, _) =
        (arms.iter().map(|x| x.0.clone()).collect(), Vec::new());
    loop {
        let longest =
            rests.iter().map(|rest| length(rest)).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((index, size)) = longest.filter(|(_, size)| *size > 1e-6) else { return basis };
        let unit = linear::scale(&Rough(1.0 / size), &rests[index]);
        for rest in &mut rests {
            *rest = linear::sub(rest, &linear::scale(&linear::dot(rest, &unit), &unit));
        }
        basis.push(index);
    }
}

/// The map, followed by a mirror if that is needed for it to take one point to the other.
fn taking(map: Map, from: &[Rough], to: &[Rough]) -> Map {
    let image = map.apply(from);
    if is_at(&image, to) { map } else { Map::swapping(&image, to).then(&map) }
}

/// Points of the set with short addresses. A symmetry is likely to permute them.
fn landmarks(sketch: &Sketch, turns: bool) -> Vec<(Address, Point)> {
    let mut addresses = sketch.enclosure.vertices.clone();
    addresses.extend(sketch.letters().map(Address::fixed));
    if turns && addresses.len() * sketch.levels.len() <= MOST_POINTS {
        let images =
            |letter| addresses.iter().map(move |address| address.under(&Word(vec![letter])));
        addresses.extend(sketch.letters().flat_map(images).collect::<Vec<_>>());
    }
    addresses.into_iter().map(|address| (address.clone(), sketch.point(&address))).collect()
}

/// Mirrors between landmarks that make up the map. One whose point is moved makes the exact ties
/// much longer, so it is the last resort.
fn mirrors(map: &Map, points: &[(Address, Point)]) -> Option<Vec<Mirror>> {
    let (mut so_far, mut mirrors) = (Map::identity(map.shift.len()), Vec::new());
    while !are_close(&so_far, map) {
        let rest = map.then(&so_far.inverse());
        let pair = |moved: bool, (address, point): &(Address, Point)| {
            let from = if moved { so_far.apply(point) } else { point.clone() };
            let image = Some(rest.apply(&from)).filter(|image| !is_at(image, &from))?;
            let (other, _) = points.iter().find(|(_, other)| is_at(other, &image))?;
            Some((
                Map::swapping(&from, &image),
                Mirror { from: address.clone(), to: other.clone(), moved },
            ))
        };
        let found =
            [false, true].into_iter().find_map(|moved| points.iter().find_map(|x| pair(moved, x)));
        let (reflection, mirror) = found.filter(|_| mirrors.len() < map.shift.len())?;
        so_far = reflection.then(&so_far);
        mirrors.push(mirror);
    }
    Some(mirrors)
}

/// For each map f_i, the j and the S′ with S ∘ f_i = f_j ∘ S′, where S is `all[own]`.
fn table(sketch: &Sketch, centre: &Point, all: &[&Map], own: usize) -> Option<Vec<Match>> {
    let pieces = &sketch.geometry.pieces;
    let middles: Vec<Point> = pieces.iter().map(|piece| piece.map.apply(centre)).collect();
    let image = |(piece, middle): (&Cylinder<Rough>, &Point)| {
        let middle = all[own].apply(middle);
        (0..pieces.len()).filter(|&j| is_at(&middles[j], &middle)).find_map(|index| {
            let other = &pieces[index].map;
            // Both fix the barycentre, so only the turn is left to compare.
            let turn = other.inverse().then(all[own]).then(&piece.map);
            let after = Map::fixing(turn.ratio, turn.turn, centre);
            if are_close(&after, &Map::identity(centre.len())) {
                return Some(Match { index, symmetry: None });
            }
            let symmetry =
                [own].into_iter().chain(0..all.len()).find(|&k| are_close(&after, all[k]))?;
            Some(Match { index, symmetry: Some(symmetry) })
        })
    };
    pieces.iter().zip(&middles).map(image).collect()
}

/// The indices of a few of the maps, and each of the maps as a product of those.
fn generators(maps: &[Map]) -> (Vec<usize>, Vec<Vec<usize>>) {
    let Some(first) = maps.first() else { return Default::default() };
    // A point in no special place tells the maps apart.
    let probe: Point = (0..first.shift.len()).map(|k| Rough((1.7 + k as f64).sin())).collect();
    let images: Vec<Point> = maps.iter().map(|map| map.apply(&probe)).collect();
    let (mut generators, mut products) = (Vec::new(), vec![None::<Vec<usize>>; maps.len()]);
    while let Some(next) = products.iter().position(Option::is_none) {
        products[next] = Some(vec![generators.len()]);
        generators.push(next);
        let mut waiting: std::collections::VecDeque<usize> =
            (0..maps.len()).filter(|&k| products[k].is_some()).collect();
        while let Some(known) = waiting.pop_front() {
            for (number, &generator) in generators.iter().enumerate() {
                let image = maps[generator].apply(&images[known]);
                let new =
                    (0..maps.len()).find(|&k| products[k].is_none() && is_at(&images[k], &image));
                if let Some(new) = new {
                    products[new] = products[known].as_ref().map(|x| [&x[..], &[number]].concat());
                    waiting.push_back(new);
                }
            }
        }
    }
    let mut products: Vec<_> = products.into_iter().flatten().collect();
    products.sort_by_key(Vec::len);
    (generators, products)
}
