//! The same maximum by branch and bound. At depth j a cell holds the centres in one cylinder of
//! length j, an interval of radii, and the cylinders of length j that its spheres may cross.

use super::{Estimator, Selected, Sum, TIE, last_point, ties};
use crate::arithmetic::linear;
use crate::budget::{Budget, Lease};
use crate::check::ground::cylinder::Cylinder;
use crate::error::Result;
use crate::sketch::{Point, Rough, Sketch, length};
use crate::system::{Letter, Word};
use rayon::prelude::*;
use std::sync::Arc;

/// A word that shares its prefix with its siblings.
struct Path {
    parent: Option<Arc<Path>>,
    letter: Letter,
}

#[derive(Clone)]
struct Part {
    cylinder: Cylinder<Rough>,
    /// Its point of A_j, which is a point of every later A_k.
    point: Point,
    path: Option<Arc<Path>>,
    /// Its first letter.
    piece: Option<Letter>,
}

impl Part {
    fn whole(sketch: &Sketch) -> Self {
        Self {
            cylinder: Cylinder::whole(sketch.space()),
            point: sketch.fixed_points[0].clone(),
            path: None,
            piece: None,
        }
    }

    fn children<'a>(&'a self, sketch: &'a Sketch) -> impl Iterator<Item = Self> + 'a {
        sketch.letters().map(move |letter| Self {
            cylinder: self.cylinder.then(sketch.piece(letter)),
            point: last_point(sketch, &self.cylinder, letter.into()),
            path: Some(Arc::new(Path { parent: self.path.clone(), letter })),
            piece: self.piece.or(Some(letter)),
        })
    }

    fn word(&self) -> Word {
        let links = std::iter::successors(self.path.as_deref(), |link| link.parent.as_deref());
        let mut letters: Vec<Letter> = links.map(|link| link.letter).collect();
        letters.reverse();
        Word(letters)
    }
}

struct Cell {
    centres: Part,
    radii: (f64, f64),
    inside: f64,
    /// Its cylinders are in the order of their words.
    frontier: Vec<Part>,
    /// No pair in the cell has a larger score.
    bound: f64,
    _memory: Lease,
}

pub fn level(estimator: &Estimator, level: usize) -> Result<Vec<Selected>> {
    let whole = Part::whole(estimator.sketch);
    let _memory = estimator.budget.lease(0)?;
    let mut cells = vec![Cell {
        centres: whole.clone(),
        radii: estimator.window,
        inside: 0.0,
        frontier: vec![whole],
        bound: f64::MAX,
        _memory,
    }];
    // Some admissible pair of this level has at least this score.
    let mut floor = 0.0;
    for _ in 1..level {
        let split: Vec<_> =
            cells.par_iter().map(|cell| split(estimator, cell, floor)).collect::<Result<_>>()?;
        cells = split.into_iter().flatten().collect();
        floor = cells.par_iter().map(|cell| attained(estimator, cell)).reduce(|| floor, f64::max);
        cells.retain(|cell| may_tie(cell.bound, floor));
    }
    let balls: Vec<_> =
        cells.par_iter().map(|cell| finish(estimator, cell, floor)).collect::<Result<_>>()?;
    Ok(balls.concat())
}

fn may_tie(bound: f64, floor: f64) -> bool {
    bound >= floor * (1.0 - 10.0 * TIE)
}

/// The frontier, one letter deeper.
fn deepen(estimator: &Estimator, cell: &Cell) -> Result<(Vec<Part>, Lease)> {
    let sketch = estimator.sketch;
    let count = cell.frontier.len() * sketch.levels.len();
    estimator.budget.visit(count * sketch.levels.len(), sketch.geometry.weight)?;
    let memory = estimator.budget.lease(count * (sketch.geometry.cylinder_bytes() + 128))?;
    Ok((cell.frontier.iter().flat_map(|part| part.children(sketch)).collect(), memory))
}

/// The cells one letter deeper in which a pair may reach `floor`.
fn split(estimator: &Estimator, cell: &Cell, floor: f64) -> Result<Vec<Cell>> {
    let sketch = estimator.sketch;
    let (frontier, _memory) = deepen(estimator, cell)?;
    // Twice the tolerance leaves room for the rounding of the bounds.
    let margin = 2.0 * estimator.tolerance;
    let cells_about = |centres: Part| {
        let ranges: Vec<_> =
            frontier.iter().map(|part| sketch.range(&centres.cylinder, &part.cylinder)).collect();
        let size =
            ranges.iter().map(|(near, far)| far - near).fold(f64::MAX, f64::min).max(4.0 * margin);
        let mut steps: Vec<_> = ranges
            .iter()
            .zip(&frontier)
            .map(|(range, part)| {
                (
                    estimator.direction.choose(range.1 + margin, range.0 - margin),
                    part.cylinder.mass.0,
                )
            })
            .collect();
        steps.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        // Runs (from, to, bound) of the radii that are still of interest.
        let mut runs: Vec<(f64, f64, f64)> = Vec::new();
        let (mut mass, mut from) = (Sum::of(cell.inside), cell.radii.0);
        for (end, more) in steps.into_iter().chain([(f64::MAX, 0.0)]) {
            let to = end.min(cell.radii.1);
            let radius = estimator.direction.choose(to, from);
            let bound = if to >= from { estimator.score(radius, mass.total) } else { -1.0 };
            match runs.last_mut() {
                _ if !may_tie(bound, floor) => {}
                Some(run) if from - run.1 <= size => *run = (run.0, to, bound.max(run.2)),
                _ => runs.push((from, to, bound)),
            }
            from = from.max(end);
            mass.add(more);
        }
        let narrow = |(from, to, bound): (f64, f64, f64)| {
            let (mut inside, mut kept) = (Sum::of(cell.inside), Vec::new());
            for (part, &(near, far)) in frontier.iter().zip(&ranges) {
                if far + margin <= from {
                    inside.add(part.cylinder.mass.0);
                } else if near - margin <= to {
                    kept.push(part.clone());
                }
            }
            let _memory =
                estimator.budget.lease(kept.len() * (sketch.geometry.cylinder_bytes() + 96))?;
            Ok(Cell {
                centres: centres.clone(),
                radii: (from, to),
                inside: inside.total,
                frontier: kept,
                bound,
                _memory,
            })
        };
        runs.into_iter().map(narrow).collect::<Result<Vec<_>>>()
    };
    let centres: Vec<Part> = cell.centres.children(sketch).collect();
    let cells: Vec<_> = centres.into_par_iter().map(cells_about).collect::<Result<_>>()?;
    Ok(cells.into_iter().flatten().filter(|cell| !cell.frontier.is_empty()).collect())
}

/// A score that some pair in the cell reaches at every later level.
fn attained(estimator: &Estimator, cell: &Cell) -> f64 {
    let centre = Cylinder::point(cell.centres.point.clone());
    // A ball about the centre, through the point of a cylinder, meets only cylinders that begin
    // nearer, and holds all that end nearer.
    let mut events: Vec<(f64, f64)> = Vec::new();
    for part in &cell.frontier {
        let (near, far) = estimator.sketch.range(&centre, &part.cylinder);
        events.push((estimator.direction.choose(near, far), part.cylinder.mass.0));
        if estimator.admits((cell.centres.piece, part.piece)) {
            events.push((length(&linear::sub(&part.point, &centre.map.shift)), 0.0));
        }
    }
    events.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (mut mass, mut best) = (Sum::of(cell.inside), 0.0);
    for (distance, more) in events {
        if more == 0.0 && mass.total > 0.0 && (cell.radii.0..=cell.radii.1).contains(&distance) {
            best = estimator.score(distance, mass.total).max(best);
        }
        mass.add(more);
    }
    best
}

/// At the last depth the cylinders are points.
fn finish(estimator: &Estimator, cell: &Cell, floor: f64) -> Result<Vec<Selected>> {
    let (frontier, _memory) = deepen(estimator, cell)?;
    let mut balls = Vec::new();
    for centre in cell.centres.children(estimator.sketch) {
        let distance = |(part, k): (&Part, usize)| {
            (length(&linear::sub(&part.point, &centre.point)), part.cylinder.mass.0, k)
        };
        let mut points: Vec<_> = frontier.iter().zip(0..).map(distance).collect();
        let admits = |k: usize| estimator.admits((centre.piece, frontier[k].piece));
        let best = estimator.best_about(&mut points, cell.inside, cell.radii, admits).into_iter();
        let best = best.filter(|ball| ties(ball.0, floor * (1.0 - 10.0 * TIE)));
        balls.extend(best.map(|(value, radius, k)| Selected {
            value,
            radius,
            centre: centre.word(),
            contact: frontier[k].word(),
        }));
    }
    Ok(balls)
}

/// The least distance between points of A_level in different pieces.
pub fn least_distance(sketch: &Sketch, level: usize, budget: &Budget) -> Result<f64> {
    let pieces: Vec<Part> = Part::whole(sketch).children(sketch).collect();
    let mut least = f64::MAX;
    for (j, second) in pieces.iter().enumerate() {
        let mut waiting: Vec<_> =
            pieces[..j].iter().map(|first| (first.clone(), second.clone(), 2)).collect();
        while let Some((x, y, letters)) = waiting.pop() {
            budget.visit(2, sketch.geometry.weight)?;
            least = least.min(length(&linear::sub(&x.point, &y.point)));
            if letters < 2 * level
                && sketch.range(&x.cylinder, &y.cylinder).0 < least * (1.0 - 1e-14)
            {
                // The two change places, so that they are split in turn. The nearest comes first.
                let mut pairs: Vec<_> =
                    x.children(sketch).map(|child| (y.clone(), child, letters + 1)).collect();
                pairs.sort_by_cached_key(|(x, y, _)| {
                    std::cmp::Reverse(sketch.range(&x.cylinder, &y.cylinder).0.to_bits())
                });
                waiting.extend(pairs);
            }
        }
    }
    Ok(least)
}
