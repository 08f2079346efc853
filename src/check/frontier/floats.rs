//! The frontier in arrays of floats, with one bound on the rounding of each array (Lemma
//! "rounding"). It follows the same rule as [`IntervalFrontier`].

use super::{Frontier, IntervalFrontier, bend, grid_scale};
use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::rounding::{Constant, Rounded};
use crate::arithmetic::{Big, Field, FloatInterval, Interval};
use crate::check::stairs::{self, Bins, BothEnds, End, Ends, Stair};
use crate::check::storage::block::{Block, Formula, Motion};
use crate::check::storage::blocks::{Blocks, each};
use crate::check::{cylinder::Cylinder, distances::Geometry};
use crate::error::Result;
use crate::system::Similitude;
use smallvec::SmallVec;
use std::sync::Arc;

#[derive(Clone)]
pub struct FloatFrontier<'a> {
    geometry: &'a Geometry<FloatInterval>,
    centres: Similitude<FloatInterval>,
    /// σ: every centre is within σ·ρ of the pivot.
    spread: FloatInterval,
    pub blocks: Arc<Blocks>,
}

#[inline(always)]
fn dot<R: Rounded>(v: &[R], t: &[Constant]) -> R {
    let mut sum = v[0].times(R::constant(t[0]));
    for k in 1..v.len() {
        sum = sum.plus(v[k].times(R::constant(t[k])));
    }
    sum
}

/// The largest v·t over some vectors t, which stand one after another.
#[inline(always)]
fn support<R: Rounded>(v: &[R], vectors: &[Constant]) -> R {
    let mut most = dot(v, vectors);
    for t in vectors.chunks_exact(v.len()).skip(1) {
        most = most.larger(dot(v, t));
    }
    most
}

/// The excess of |v + t|: that of |v|, plus v·t + |t|²/2.
struct Move {
    step: SmallVec<[Constant; 3]>,
    half_square: Constant,
}

impl Move {
    fn by(step: &[FloatInterval]) -> Self {
        let half_square = Constant::from(&super::half_square(step));
        Self { step: step.iter().map(Constant::from).collect(), half_square }
    }
}

impl Formula for Move {
    #[inline(always)]
    fn of<R: Rounded>(&self, v: &[R], excess: R) -> R {
        excess.plus(dot(v, &self.step).plus(R::constant(self.half_square)))
    }
}

impl Motion for Move {
    fn step(&self) -> &[Constant] {
        &self.step
    }
}

/// The far end, or minus the near end, before it is rounded up. With y − x = v + e, the excess of
/// |y − x| is that of |v|, plus v·e + |e|²/2.
struct Ruler<'a> {
    end: End,
    /// The vertices of the cylinder and of the centres, each signed as it enters ±e.
    own: Vec<Constant>,
    of_centres: &'a [Constant],
    /// The pad of the enclosure, times the sum of the two ratios.
    pad: Option<Constant>,
    bend: Constant,
    grid_scale: Constant,
}

impl Formula for Ruler<'_> {
    #[inline(always)]
    fn of<R: Rounded>(&self, v: &[R], excess: R) -> R {
        let mut rest = support(v, &self.own).plus(support(v, self.of_centres));
        if let Some(pad) = self.pad {
            let mut length = v[0].magnitude();
            for x in &v[1..] {
                length = length.plus(x.magnitude());
            }
            rest = rest.plus(length.times(R::constant(pad)));
        }
        let sum = match self.end {
            End::Near => excess.opposite().plus(rest),
            End::Far => excess.plus(rest.plus(R::constant(self.bend))),
        };
        sum.times(R::constant(self.grid_scale))
    }
}

impl<'a> FloatFrontier<'a> {
    pub fn new(big: &IntervalFrontier<Big>, geometry: &'a Geometry<FloatInterval>) -> Result<Self> {
        let entries = &big.store.entries;
        geometry.budget.spend_on_frontier((entries.len() as u64 + 1) * geometry.weight)?;
        let blocks = entries.iter().map(|entry| {
            Block::single(
                entry.cylinder.convert(FloatInterval::enclose),
                &FloatInterval::enclose(&entry.excess),
            )
        });
        Ok(Self {
            geometry,
            centres: big.centres().convert(FloatInterval::enclose),
            spread: FloatInterval::enclose(&big.spread),
            blocks: Blocks::new(geometry, blocks.collect())?,
        })
    }

    fn with(&self, blocks: Vec<Block>) -> Result<Self> {
        Ok(Self { blocks: Blocks::new(self.geometry, blocks)?, ..self.clone() })
    }

    /// About how far apart the two ends of a cylinder are, over the distance to it.
    pub fn thickness(&self) -> f64 {
        self.centres.ratio.add(&self.blocks.coarsest).mul(&self.geometry.radius).ends().1
    }

    /// The images of the vertices under a map, or their opposites, one after another.
    fn corners(
        &self,
        image: impl Fn(&[FloatInterval]) -> Vector<FloatInterval>,
        keep: bool,
    ) -> Vec<Constant> {
        let coordinates = self.geometry.vertices.iter().flat_map(|vertex| image(vertex));
        coordinates.map(|x| Constant::from(&if keep { x } else { x.neg() })).collect()
    }

    /// The images of `pieces` in each cylinder of the parents, with the pivot at the anchor of
    /// the centres.
    fn expand(
        &self,
        is_parent: impl Fn(&Block) -> bool,
        pieces: &[Cylinder<FloatInterval>],
    ) -> Result<Vec<Block>> {
        self.blocks.children(self.geometry, is_parent, pieces, |parent, piece| {
            Move::by(&linear::sub(&parent.map.stretch(&piece.map.shift), &self.centres.shift))
        })
    }
}

impl Frontier for FloatFrontier<'_> {
    type Number = FloatInterval;

    fn geometry(&self) -> &Geometry<FloatInterval> {
        self.geometry
    }

    fn centres(&self) -> &Similitude<FloatInterval> {
        &self.centres
    }

    fn seen_from(&self, inner: &Similitude<FloatInterval>) -> Self {
        Self { centres: self.centres.then(inner), ..self.clone() }
    }

    fn refine(&self, level: u64, width: &Big) -> Result<(Self, Big)> {
        let (pieces, space) = (&self.geometry.pieces, self.centres.shift.len());
        let is_fine = |block: &Block| block.shape.level >= level;
        let mut finished = match self.blocks.list.iter().any(is_fine) {
            true => self.expand(is_fine, &[Cylinder::whole(space)])?,
            false => Vec::new(),
        };
        let mut children = self.expand(|block| !is_fine(block), pieces)?;

        let centres = Similitude { shift: linear::zeros(space), ..self.centres.clone() };
        let moved = Self { spread: centres.ratio, centres, ..self.clone() };
        // A grid on which the cell's radii go from 0 to `top`.
        let (spacing, top) = match width.is_nonpositive() {
            true => (self.geometry.radius.to_big().square(), 0),
            false => (width.upper(), 1),
        };
        let mut inside = Big::zero().with_precision(width.precision());
        while !children.iter().all(is_fine) {
            let ratios = children.iter().map(|block| block.shape.map.ratio);
            let coarsest = ratios.fold(FloatInterval::zero(), |most, ratio| most.max(&ratio));
            let (fine, coarse): (Vec<_>, Vec<_>) = children.into_iter().partition(is_fine);
            finished.extend(fine);
            let coarse = moved.with(coarse)?;
            let both_ends = BothEnds {
                near: coarse.ends_under(&coarsest, End::Near, &spacing)?,
                far: coarse.ends_under(&coarsest, End::Far, &spacing)?,
            };
            let (rest, gained) = coarse.narrow(&both_ends, (0, top), &Big::zero())?;
            inside = inside.add(&gained);
            drop((coarse, both_ends));
            children = rest.expand(|_| true, pieces)?;
        }
        if !finished.is_empty() {
            let count = finished.iter().chain(&children).map(|block| block.len).sum::<usize>();
            self.geometry.budget.spend_on_floats(2 * count, self.geometry.weight)?;
        }
        finished.extend(children);
        Ok((moved.with(finished)?, inside))
    }

    fn ends(&self, end: End, spacing: &Big) -> Result<Ends> {
        self.ends_under(&self.blocks.coarsest, end, spacing)
    }

    fn staircase(&self, ends: &Ends, bins: Option<Bins>) -> Vec<Stair<FloatInterval>> {
        match bins.filter(|bins| bins.edges() <= 4 * self.blocks.count) {
            Some(bins) => {
                let masses = (0..).zip(self.blocks.tally(ends, bins));
                stairs::climb(masses.filter_map(|(edge, mass)| Some((edge << bins.bits, mass?))))
            }
            None => {
                let blocks = ends.0.iter().enumerate();
                let ends = blocks.flat_map(|(k, ends)| ends.iter().map(move |&end| (end, k)));
                stairs::sorted(ends, |k| self.blocks.list[k].shape.mass)
            }
        }
    }

    fn mass_up_to(&self, ends: &Ends, point: i32) -> Big {
        self.blocks.mass_up_to(ends, point).to_big()
    }

    fn narrow(
        &self,
        both_ends: &BothEnds,
        (from, to): (i32, i32),
        rise: &Big,
    ) -> Result<(Self, Big)> {
        let Blocks { list, count, .. } = &*self.blocks;
        let change = Constant::from(&FloatInterval::enclose(&rise.scaled(-1)).neg());
        let rest = self.with(each(list, *count, |k, block| {
            let ends = (&both_ends.near.0[k][..], &both_ends.far.0[k][..]);
            block.filled().select(ends, |near, far| (far > from) & (near < to), change)
        }))?;
        self.geometry
            .budget
            .spend_on_floats(count / 8 + rest.blocks.count + 1, self.geometry.weight)?;
        Ok((rest, self.mass_up_to(&both_ends.far, from)))
    }
}

impl FloatFrontier<'_> {
    /// The ends, with `coarsest` as the bound on the ratios.
    fn ends_under(&self, coarsest: &FloatInterval, end: End, spacing: &Big) -> Result<Ends> {
        let Self { geometry, centres, spread, blocks } = self;
        geometry.budget.visit_floats(blocks.count, geometry.weight)?;
        geometry.budget.spend((blocks.list.len() as u64 + 1) * geometry.corner_weight)?;
        let is_far = end == End::Far;
        let of_centres = self.corners(|vertex| centres.apply(vertex), !is_far);
        let bend = Constant::from(&bend(geometry, spread, coarsest));
        let grid_scale = Constant::from(&grid_scale::<FloatInterval>(spacing));
        let ends = each(&blocks.list, blocks.count, |_, block| {
            let map = &block.shape.map;
            let own = self.corners(|vertex| map.stretch(vertex), is_far);
            let pad =
                geometry.pad.map(|pad| Constant::from(&pad.mul(&map.ratio.add(&centres.ratio))));
            let ruler = Ruler { end, own, of_centres: &of_centres, pad, bend, grid_scale };
            block.filled().ceilings(&ruler, if is_far { 1 } else { -1 })
        });
        ends.into_iter().collect::<Result<_>>().map(Ends)
    }
}
