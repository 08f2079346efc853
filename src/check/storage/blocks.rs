//! The blocks of one frontier: how they are grouped by shape, split, counted and paid for.

use super::block::{Block, Motion, Shape, vectorised};
use super::mixed::{Descent, MOST_SPACE};
use crate::arithmetic::rounding::LANES;
use crate::arithmetic::{Field, FloatInterval, Interval, linear};
use crate::budget::Lease;
use crate::check::balls::stairs::{Bins, Ends};
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::distances::Geometry;
use crate::error::Result;
use rayon::prelude::*;
use std::sync::Arc;

/// A block holds about this many cylinders at most, so that it stays in the processor's cache.
const BLOCK: usize = 2048;
/// A thread takes about this many cylinders at once, at least.
const GRAIN: usize = 8192;
/// Ends are counted into bins by this many threads at most.
const TALLIES: usize = 8;
/// From this many children on, they are not kept, but made again for each pass over them.
const DEFERRED: usize = 1 << 17;
/// Blocks are mixed once they have more than this many shapes, with fewer cylinders each on average.
const MOST_SHAPES: usize = 48;
/// They are mixed from the start if the words of this length have that many.
const FEW_LETTERS: usize = 6;

/// The intervals that make up a shape.
fn numbers(shape: &Cylinder<FloatInterval>) -> impl Iterator<Item = &FloatInterval> {
    let turn = shape.map.turn.iter().flat_map(|turn| turn.entries());
    [&shape.map.ratio, &shape.mass].into_iter().chain(turn)
}

/// Whether two shapes may well be equal. Nothing rests on it but speed.
fn are_alike(a: &Cylinder<FloatInterval>, b: &Cylinder<FloatInterval>) -> bool {
    a.level == b.level
        && a.map.turn.is_some() == b.map.turn.is_some()
        && numbers(a).zip(numbers(b)).all(|(a, b)| a.meets(b))
}

/// Whether the maps turn, and words of a few letters already have too many shapes for blocks.
pub fn has_many_shapes(pieces: &[Cylinder<FloatInterval>]) -> bool {
    let space = pieces[0].map.shift.len();
    if space > MOST_SPACE || pieces.iter().all(|piece| piece.map.turn.is_none()) {
        return false;
    }
    let distinct = |all: &mut dyn Iterator<Item = Cylinder<FloatInterval>>| {
        let mut shapes = Vec::new();
        for shape in all {
            if !shapes.iter().any(|other| are_alike(&shape, other)) {
                shapes.push(shape);
            }
            if shapes.len() > MOST_SHAPES {
                return None;
            }
        }
        Some(shapes)
    };
    let Some(kinds) = distinct(&mut pieces.iter().cloned()) else { return true };
    let longer = |shapes: Vec<Cylinder<_>>, _| {
        distinct(&mut shapes.iter().flat_map(|shape| kinds.iter().map(|kind| shape.then(kind))))
    };
    (1..FEW_LETTERS).try_fold(kinds.clone(), longer).is_none()
}

/// A shape that holds two alike ones.
fn hull(a: &Cylinder<FloatInterval>, b: &Cylinder<FloatInterval>) -> Cylinder<FloatInterval> {
    let mut both = a.clone();
    (both.map.ratio, both.mass) = (a.map.ratio.hull(&b.map.ratio), a.mass.hull(&b.mass));
    if let Some((turn, other)) = a.map.turn.as_ref().zip(b.map.turn.as_ref()) {
        let entry = |i, j| turn.at(i, j).hull(other.at(i, j));
        let turn = crate::arithmetic::linear::Matrix::from_fn(a.map.shift.len(), entry);
        both.map.turn = Some(Arc::new(turn));
    }
    both
}

/// Brings blocks of alike shapes together under one shape, and joins the small ones. Blocks of
/// many shapes are mixed, and so are all if that is asked for `at_once`.
fn pack(mut blocks: Vec<Block>, at_once: bool) -> Vec<Block> {
    blocks.retain(|block| block.len > 0);
    if blocks.iter().any(Block::is_mixed) {
        return join(blocks.into_iter().map(Block::mixed), |_, _| true);
    }
    let is_same = |a: &Block, b: &Block| Arc::ptr_eq(&a.shape, &b.shape);
    if !blocks.windows(2).all(|pair| is_same(&pair[0], &pair[1])) {
        // Equal shapes have nearly equal keys, and others seldom do.
        let key = |shape: &Shape| numbers(shape).fold(0.0, |key, x| 0.7183 * key + x.ends().0);
        let ratio = |shape: &Shape| (shape.map.ratio.ends().0 as f32).to_bits();
        blocks.sort_by_cached_key(|Block { shape, .. }| {
            (shape.level, shape.map.turn.is_some(), ratio(shape), (key(shape) * 1e9) as i64)
        });
        for class in blocks.chunk_by_mut(|a, b| is_same(a, b) || are_alike(&a.shape, &b.shape)) {
            let widen = |all: Shape, block: &Block| match Arc::ptr_eq(&all, &block.shape) {
                true => all,
                false => Arc::new(hull(&all, &block.shape)),
            };
            let shape = class.iter().fold(class[0].shape.clone(), widen);
            class.iter_mut().for_each(|block| block.shape = shape.clone());
        }
    }
    let shapes = blocks.chunk_by(is_same).count();
    let count: usize = blocks.iter().map(|block| block.len).sum();
    if (at_once || shapes > MOST_SHAPES && count < MOST_SHAPES * shapes)
        && blocks.first().is_some_and(|block| block.space() <= MOST_SPACE)
    {
        return join(blocks.into_iter().map(Block::mixed), |_, _| true);
    }
    join(blocks.into_iter(), is_same)
}

/// Joins small blocks to neighbours of the same kind.
fn join(
    blocks: impl Iterator<Item = Block>,
    is_same: impl Fn(&Block, &Block) -> bool,
) -> Vec<Block> {
    let (mut groups, mut room): (Vec<Vec<Block>>, usize) = (Vec::new(), 0);
    for block in blocks {
        match groups.last_mut() {
            Some(group)
                if block.len <= room && !block.is_deferred() && is_same(&group[0], &block) =>
            {
                room -= block.len;
                group.push(block);
            }
            _ => {
                room = if block.is_deferred() { 0 } else { (BLOCK / 2).saturating_sub(block.len) };
                groups.push(vec![block]);
            }
        }
    }
    groups.into_iter().map(|group| Block::joined(group).measured()).collect()
}

/// The blocks of a frontier, which all parts of a split cylinder of centres share.
pub struct Blocks {
    pub list: Vec<Block>,
    pub count: usize,
    pub bytes: usize,
    /// The largest ratio among them.
    pub coarsest: FloatInterval,
    _memory: Lease,
}

impl Blocks {
    pub fn new(geometry: &Geometry<FloatInterval>, blocks: Vec<Block>) -> Result<Arc<Self>> {
        Self::unpacked(geometry, pack(blocks, geometry.has_many_shapes))
    }

    /// The same cylinders, with those that have reached `level` in other blocks than the rest.
    pub fn parted(
        self: &Arc<Self>,
        geometry: &Geometry<FloatInterval>,
        level: u64,
    ) -> Result<Arc<Self>> {
        match self.list.first().is_some_and(Block::is_mixed) {
            true => Self::unpacked(geometry, parted(self.list.clone(), level)),
            false => Ok(self.clone()),
        }
    }

    fn unpacked(geometry: &Geometry<FloatInterval>, list: Vec<Block>) -> Result<Arc<Self>> {
        let count = list.iter().map(|block| block.len).sum();
        let ratios = list.iter().map(|block| block.shape.map.ratio);
        let coarsest = ratios.fold(FloatInterval::count(0), |most, ratio| most.max(&ratio));
        let bytes = bytes_of(geometry, &list);
        let memory = geometry.budget.lease(bytes)?;
        Ok(Arc::new(Self { list, count, bytes, coarsest, _memory: memory }))
    }

    /// The images of `pieces` in each cylinder of the blocks that are parents. `motion` says how
    /// the anchors move from a parent's shape to its image of a piece.
    pub fn children<M: Motion>(
        self: &Arc<Self>,
        geometry: &Geometry<FloatInterval>,
        is_parent: impl Fn(&Block) -> bool,
        pieces: &[Cylinder<FloatInterval>],
        motion: impl Fn(&Shape, &Cylinder<FloatInterval>) -> M + Sync + Send,
    ) -> Result<Vec<Block>> {
        let list = &self.list;
        let parents = Vec::from_iter((0..list.len()).filter(|&k| is_parent(&list[k])));
        let count =
            parents.iter().map(|&k| list[k].len).sum::<usize>().saturating_mul(pieces.len());
        let defers = count >= DEFERRED && pieces.len() > 1 && !list.iter().any(Block::is_deferred);
        geometry.budget.spend_on_floats(count + 1, geometry.weight)?;
        let classes: Vec<&[usize]> =
            parents.chunk_by(|&a, &b| Arc::ptr_eq(&list[a].shape, &list[b].shape)).collect();
        // Neighbouring pieces of one shape give children of one shape.
        let kinds: Vec<&[Cylinder<FloatInterval>]> = pieces.chunk_by(are_alike).collect();
        let most_blocks = classes.len().saturating_mul(kinds.len());
        geometry.budget.spend(most_blocks as u64 * geometry.weight / 2)?;
        let rows = if defers { count / 2 } else { count };
        let _memory = geometry.budget.lease(bytes(
            geometry,
            rows.saturating_mul(geometry.vertices[0].len() + 1),
            most_blocks,
        ))?;
        let hulls: Vec<_> = kinds
            .iter()
            .map(|kind| kind[1..].iter().fold(kind[0].clone(), |all, x| hull(&all, x)))
            .collect();

        let children = each(&classes, count, |_, class| {
            let (parent, mut children) = (&list[class[0]].shape, Vec::new());
            let count = class.iter().map(|&k| list[k].len).sum::<usize>();
            for (kind, piece) in kinds.iter().zip(&hulls) {
                let shape: Shape = Arc::new(parent.then_at(piece, parent.map.shift.clone()));
                let moves: Arc<[M]> = kind.iter().map(|piece| motion(parent, piece)).collect();
                let images =
                    each(class, count * kind.len(), |_, &k| self.images(k, &shape, &moves, defers));
                children.extend(images.into_iter().flatten());
            }
            children
        });
        Ok(children.into_iter().flatten().collect())
    }

    /// The same for mixed blocks, where each piece has its descent.
    pub fn descendants(
        &self,
        geometry: &Geometry<FloatInterval>,
        is_parent: impl Fn(&Block) -> bool,
        descents: &[impl Descent + Sync],
    ) -> Result<Vec<Block>> {
        let parents = Vec::from_iter(self.list.iter().filter(|block| is_parent(block)));
        let count =
            parents.iter().map(|block| block.len).sum::<usize>().saturating_mul(descents.len());
        geometry.budget.spend_on_floats(count + 1, geometry.weight)?;
        let floats = count.saturating_mul(parents.first().map_or(0, |block| block.columns));
        let _memory = geometry.budget.lease(bytes(geometry, floats, parents.len()))?;
        let children = each(&parents, count, |_, parent| {
            let groups = descents.chunks((BLOCK / parent.len).max(1));
            Vec::from_iter(groups.map(|descents| parent.descendants(descents)))
        });
        Ok(children.into_iter().flatten().collect())
    }

    /// The images of block `k` under the motions, in blocks of a good size.
    fn images(
        self: &Arc<Self>,
        k: usize,
        shape: &Shape,
        moves: &Arc<[impl Motion]>,
        defers: bool,
    ) -> Vec<Block> {
        let parent = self.list[k].filled();
        let size = (BLOCK / parent.len).max(1);
        let group = |from: usize| {
            let to = moves.len().min(from + size);
            if !defers {
                return parent.images(shape, &moves[from..to]);
            }
            let (blocks, own, moves) = (self.clone(), shape.clone(), moves.clone());
            let recipe = move || blocks.list[k].images(&own, &moves[from..to]);
            Block::deferred(shape.clone(), parent.len * (to - from), recipe)
        };
        (0..moves.len()).step_by(size).map(group).collect()
    }

    /// The mass of the cylinders whose end is at most `point`.
    pub fn mass_up_to(&self, ends: &Ends, point: i32) -> FloatInterval {
        if self.list.first().is_some_and(Block::is_mixed) {
            return linear::sum(each(&self.list, self.count, |k, x| {
                x.mass_up_to(&ends.0[k], point)
            }));
        }
        let counts = each(&ends.0, self.count, |_, ends| {
            vectorised(
                #[inline(always)]
                || ends.iter().map(|&end| u32::from(end <= point)).sum::<u32>() as usize,
            )
        });
        // Whole classes are counted first, so that few roundings add up.
        let counted: Vec<_> = self.list.iter().zip(counts).filter(|x| x.1 > 0).collect();
        let classes = counted.chunk_by(|a, b| Arc::ptr_eq(&a.0.shape, &b.0.shape));
        let mass = |class: &[(&Block, usize)]| {
            class[0].0.shape.mass.mul(&FloatInterval::count(class.iter().map(|x| x.1).sum()))
        };
        linear::sum(classes.map(mass))
    }

    /// The masses of the cylinders, added up by the edge that their end is moved to.
    pub fn tally(&self, ends: &Ends, bins: Bins) -> Vec<Option<FloatInterval>> {
        let mut masses: Vec<Option<FloatInterval>> = vec![None; bins.edges()];
        let mut add = |edge: usize, more: FloatInterval| {
            masses[edge] = Some(masses[edge].map_or(more, |mass| mass.add(&more)));
        };
        let mut rest = &ends.0[..];
        for class in self.list.chunk_by(|a, b| Arc::ptr_eq(&a.shape, &b.shape)) {
            let (ends, mass) = (&rest[..class.len()], class[0].shape.mass);
            rest = &rest[class.len()..];
            let count: usize = ends.iter().map(Vec::len).sum();
            if count < bins.edges() / 2 || class[0].is_mixed() {
                for (block, ends) in class.iter().zip(ends) {
                    (0..block.len).for_each(|row| add(bins.edge(ends[row]), block.mass(row)));
                }
                continue;
            }
            let threads = (count / (16 * bins.edges())).clamp(1, TALLIES);
            let shares: Vec<_> = ends.chunks(ends.len().div_ceil(threads)).collect();
            let counts = each(&shares, count, |_, share| {
                let mut counts = vec![0; bins.edges()];
                for ends in *share {
                    ends.iter().for_each(|&end| counts[bins.edge(end)] += 1);
                }
                counts
            });
            for edge in 0..bins.edges() {
                match counts.iter().map(|counts: &Vec<usize>| counts[edge]).sum() {
                    0 => {}
                    count => add(edge, mass.mul(&FloatInterval::count(count))),
                }
            }
        }
        masses
    }
}

/// The blocks, with each mixed one parted into the cylinders that have reached `level` and the rest.
pub fn parted(blocks: Vec<Block>, level: u64) -> Vec<Block> {
    let mut parts = Vec::with_capacity(blocks.len());
    for block in blocks {
        match block.parted(level) {
            Some(both) => parts.extend(both.into_iter().filter(|part| part.len > 0)),
            None => parts.push(block),
        }
    }
    parts
}

/// About how much memory these blocks take.
pub fn bytes_of(geometry: &Geometry<FloatInterval>, list: &[Block]) -> usize {
    // A deferred cylinder still has its ends, and a share of its parent.
    let floats = list.iter().map(|x| x.columns * x.len / if x.is_deferred() { 2 } else { 1 });
    bytes(geometry, floats.sum(), list.len())
}

/// About how much memory these many floats take, in these many blocks.
fn bytes(geometry: &Geometry<FloatInterval>, floats: usize, blocks: usize) -> usize {
    let row = size_of::<f64>() * (geometry.vertices[0].len() + 1);
    let overhead = size_of::<Block>() + geometry.cylinder_bytes() + LANES * row;
    floats.saturating_mul(size_of::<f64>()).saturating_add(blocks.saturating_mul(overhead))
}

/// A function of each of some tasks, which deal with `count` cylinders in all. It runs on all
/// cores if that pays.
pub fn each<T: Sync, U: Send>(
    tasks: &[T],
    count: usize,
    f: impl Fn(usize, &T) -> U + Sync + Send,
) -> Vec<U> {
    if count < 2 * GRAIN {
        return tasks.iter().enumerate().map(|(k, task)| f(k, task)).collect();
    }
    let grain = (GRAIN * tasks.len()).div_ceil(count).max(1);
    tasks.par_iter().enumerate().with_min_len(grain).map(|(k, task)| f(k, task)).collect()
}
