//! The frontier in arrays of floats, with one bound on the rounding of each array (Lemma
//! "rounding"). It follows the same rule as [`IntervalFrontier`].

use super::{Form, Frontier, IntervalFrontier, Outline, bend, grid_scale};
use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::rounding::{Constant, Rounded};
use crate::arithmetic::{Big, Field, FloatInterval, Interval};
use crate::check::balls::stairs::{self, Bins, BothEnds, End, Ends, Stair};
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::distances::Geometry;
use crate::check::storage::block::{Block, Formula, Motion};
use crate::check::storage::blocks::{Blocks, bytes_of, each, parted};
use crate::check::storage::mixed::{Descent, MOST_SPACE, own_numbers};
use crate::error::Result;
use crate::system::Similitude;
use smallvec::SmallVec;
use std::borrow::Cow;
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

/// Σ term(k), for k below `count`.
#[inline(always)]
fn sum<R: Rounded>(count: usize, term: impl Fn(usize) -> R) -> R {
    let mut sum = term(0);
    for k in 1..count {
        sum = sum.plus(term(k));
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

/// The same for the vectors A·t, where `entry` gives A row by row. It uses v·At = (Aᵀv)·t.
#[inline(always)]
fn turned_support<R: Rounded>(v: &[R], entry: impl Fn(usize) -> R, vectors: &[Constant]) -> R {
    let (n, mut turned) = (v.len(), [v[0]; MOST_SPACE]);
    for (j, turned) in turned[..n].iter_mut().enumerate() {
        *turned = sum(n, |i| entry(i * n + j).times(v[i]));
    }
    support(&turned[..n], vectors)
}

/// The excess of |v + t|: that of |v|, plus v·t + |t|²/2.
#[inline(always)]
fn moved<R: Rounded>(v: &[R], excess: R, t: impl Fn(usize) -> R, half_square: R) -> R {
    excess.plus(sum(v.len(), |k| v[k].times(t(k))).plus(half_square))
}

/// One step t for all the cylinders of a block.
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
    fn of<R: Rounded>(&self, v: &[R], excess: R, _: &[R]) -> R {
        moved(v, excess, |k| R::constant(self.step[k]), R::constant(self.half_square))
    }
}

impl Motion for Move {
    fn step(&self) -> &[Constant] {
        &self.step
    }
}

/// The child by one piece, where each cylinder has its own matrix A. The step t is A times the
/// piece's anchor, minus the anchor of the centres.
struct Child {
    anchor: Vec<Constant>,
    back: Vec<Constant>,
    /// The piece's matrix, ratio, mass and level.
    piece: Vec<Constant>,
    half: Constant,
}

impl Descent for Child {
    #[inline(always)]
    fn of<R: Rounded>(&self, n: usize, parent: &[R], child: &mut [R]) {
        let (v, excess, own) = (&parent[..n], parent[n], &parent[n + 1..]);
        let piece = &self.piece[..n * n + 3];
        let mut t = [excess; MOST_SPACE];
        for i in 0..n {
            t[i] = dot(&own[i * n..][..n], &self.anchor).plus(R::constant(self.back[i]));
            child[i] = v[i].plus(t[i]);
        }
        let half_square = sum(n, |k| t[k].times(t[k])).times(R::constant(self.half));
        child[n] = moved(v, excess, |k| t[k], half_square);

        let child = &mut child[n + 1..];
        for i in 0..n {
            for j in 0..n {
                child[i * n + j] = sum(n, |k| own[i * n + k].times(R::constant(piece[k * n + j])));
            }
        }
        let (ratio, mass, level) = (n * n, n * n + 1, n * n + 2);
        child[ratio] = own[ratio].times(R::constant(piece[ratio]));
        child[mass] = own[mass].times(R::constant(piece[mass]));
        child[level] = own[level].plus(R::constant(piece[level]));
    }
}

/// The far end, or minus the near end, before it is rounded up. With y − x = v + e, the excess of
/// |y − x| is that of |v|, plus v·e + |e|²/2.
struct Ruler<'a> {
    end: End,
    /// The vertices of the cylinder and of the centres, each signed as it enters ±e. In a mixed
    /// block the first are those of E, and each cylinder's own matrix is yet to act on them.
    of_cylinder: &'a [Constant],
    of_centres: &'a [Constant],
    /// In a mixed block the vertices of the centres are those of E too. This is then their matrix,
    /// and their anchor, signed likewise.
    centres: Option<(&'a [Constant], &'a [Constant])>,
    /// The pad of the enclosure times the ratios that the block shares, and the pad itself.
    pad: Option<(Constant, Constant)>,
    bend: Constant,
    grid_scale: Constant,
}

impl Formula for Ruler<'_> {
    #[inline(always)]
    fn of<R: Rounded>(&self, v: &[R], excess: R, own: &[R]) -> R {
        let n = v.len();
        let of_cylinder = match own.is_empty() {
            true => support(v, self.of_cylinder),
            false => turned_support(v, |k| own[k], self.of_cylinder),
        };
        let mut rest = of_cylinder.plus(match self.centres {
            Some((matrix, anchor)) => {
                turned_support(v, |k| R::constant(matrix[k]), self.of_centres).plus(dot(v, anchor))
            }
            None => support(v, self.of_centres),
        });
        if let Some((shared, pad)) = self.pad {
            let mut weight = R::constant(shared);
            if !own.is_empty() {
                weight = weight.plus(own[n * n].times(R::constant(pad)));
            }
            rest = rest.plus(sum(n, |k| v[k].magnitude()).times(weight));
        }
        let sum = match self.end {
            End::Near => excess.opposite().plus(rest),
            End::Far => excess.plus(rest.plus(R::constant(self.bend))),
        };
        sum.times(R::constant(self.grid_scale))
    }
}

/// A [`Form`] for one block. Only a mixed block uses `turned` and `mass`.
struct Linear {
    excess: Constant,
    along: [Constant; 2],
    turned: [Constant; 2],
    mass: Constant,
    constant: Constant,
}

impl Linear {
    fn new(form: &Form<FloatInterval>, block: &Block) -> Self {
        let (along, constant) = match block.is_mixed() {
            true => (form.along.clone(), form.constant),
            false => form.of_shape(&block.shape),
        };
        let [along, turned] = [&along, &form.turned].map(|x| [0, 1].map(|k| (&x[k]).into()));
        let [excess, mass, constant] = [&form.excess, &form.mass, &constant].map(Constant::from);
        Self { excess, along, turned, mass, constant }
    }
}

impl Formula for Linear {
    #[inline(always)]
    fn of<R: Rounded>(&self, v: &[R], excess: R, own: &[R]) -> R {
        let shared = excess.times(R::constant(self.excess)).plus(R::constant(self.constant));
        let shared = shared.plus(dot(v, &self.along));
        let [_, _, _, _, _ratio, mass, ..] = own else { return shared };
        let turned = turned_support(v, |k| own[k], &self.turned);
        shared.plus(turned).plus(mass.times(R::constant(self.mass)))
    }
}

/// Some numbers, or their opposites.
fn signed(numbers: impl Iterator<Item = FloatInterval>, keep: bool) -> Vec<Constant> {
    numbers.map(|x| Constant::from(&if keep { x } else { x.neg() })).collect()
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
        signed(self.geometry.vertices.iter().flat_map(|vertex| image(vertex)), keep)
    }

    /// The vertices themselves, likewise.
    fn vertices(&self, keep: bool) -> Vec<Constant> {
        let mut all = Vec::with_capacity(self.geometry.vertices.len() * self.centres.shift.len());
        for vertex in &self.geometry.vertices {
            all.extend(vertex.iter().map(|x| Constant::from(&if keep { *x } else { x.neg() })));
        }
        all
    }

    /// The images of `pieces` in each cylinder of the parents, with the pivot at the anchor of
    /// the centres.
    fn expand(
        &self,
        is_parent: impl Fn(&Block) -> bool,
        pieces: &[Cylinder<FloatInterval>],
    ) -> Result<Vec<Block>> {
        if self.blocks.list.first().is_some_and(Block::is_mixed) {
            let children = pieces.iter().map(|piece| Child {
                anchor: piece.map.shift.iter().map(Constant::from).collect(),
                back: self.centres.shift.iter().map(|x| Constant::from(&x.neg())).collect(),
                piece: own_numbers(piece),
                half: Constant::from(&FloatInterval::point(0.5)),
            });
            return self.blocks.descendants(self.geometry, is_parent, &Vec::from_iter(children));
        }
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
        let old = Self { blocks: self.blocks.parted(self.geometry, level)?, ..self.clone() };
        let mut finished = match old.blocks.list.iter().any(is_fine) {
            true => old.expand(is_fine, &[Cylinder::whole(space)])?,
            false => Vec::new(),
        };
        let mut children = old.expand(|block| !is_fine(block), pieces)?;
        drop(old);

        let centres = Similitude { shift: linear::zeros(space), ..self.centres.clone() };
        let moved = Self { spread: centres.ratio, centres, ..self.clone() };
        // A grid on which the cell's radii go from 0 to `top`.
        let (spacing, top) = match width.is_nonpositive() {
            true => (self.geometry.radius.to_big().square(), 0),
            false => (width.upper(), 1),
        };
        let mut inside = Big::zero().with_precision(width.precision());
        let (mut held, mut memory) = (0, self.geometry.budget.lease(0)?);
        while !children.iter().all(is_fine) {
            let ratios = children.iter().map(|block| block.shape.map.ratio);
            let coarsest = ratios.fold(FloatInterval::zero(), |most, ratio| most.max(&ratio));
            let (fine, coarse): (Vec<_>, Vec<_>) =
                parted(children, level).into_iter().partition(is_fine);
            held += bytes_of(self.geometry, &fine);
            memory.resize(held)?;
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
        drop(memory);
        Ok((moved.with(finished)?, inside))
    }

    fn ends(&self, end: End, spacing: &Big) -> Result<Ends> {
        self.ends_under(&self.blocks.coarsest, end, spacing)
    }

    fn outline(&self) -> Outline<FloatInterval> {
        let Blocks { count, coarsest, .. } = *self.blocks;
        Outline { count, coarsest, bend: bend(self.geometry, &self.spread, &coarsest) }
    }

    fn ceilings(
        &self,
        forms: &[Form<FloatInterval>],
        mut batch: impl FnMut(&[Vec<i32>]) -> Result<()>,
    ) -> Result<()> {
        self.blocks.list.iter().try_for_each(|block| {
            self.geometry.budget.spend(4 * forms.len() as u64)?;
            self.geometry.budget.visit_floats(block.len, forms.len() as u64)?;
            let block = block.filled();
            let column = |form| block.ceilings(&Linear::new(form, &block), 1);
            batch(&forms.iter().map(column).collect::<Result<Vec<_>>>()?)
        })
    }

    fn staircase(&self, ends: &Ends, bins: Option<Bins>) -> Vec<Stair<FloatInterval>> {
        match bins.filter(|bins| bins.edges() <= 4 * self.blocks.count) {
            Some(bins) => {
                let masses = (0..).zip(self.blocks.tally(ends, bins));
                stairs::climb(masses.filter_map(|(edge, mass)| Some((edge << bins.bits, mass?))))
            }
            None => {
                let blocks = self.blocks.list.iter();
                let masses = Vec::from_iter(blocks.flat_map(|x| (0..x.len).map(|row| x.mass(row))));
                stairs::sorted(ends.0.iter().flatten().copied().zip(0..), |k| masses[k])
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
        let is_mixed = blocks.list.first().is_some_and(Block::is_mixed);
        let of_centres = match is_mixed {
            true => self.vertices(!is_far),
            false => self.corners(|vertex| centres.apply(vertex), !is_far),
        };
        let turned = is_mixed.then(|| {
            let matrix = signed(centres.linear().entries().iter().copied(), true);
            (matrix, signed(centres.shift.iter().copied(), !is_far))
        });
        let bend = Constant::from(&bend(geometry, spread, coarsest));
        let grid_scale = Constant::from(&grid_scale::<FloatInterval>(spacing));
        let of_set = is_mixed.then(|| self.vertices(is_far));
        let ends = each(&blocks.list, blocks.count, |_, block| {
            let (map, of_centres) = (&block.shape.map, &of_centres[..]);
            let (of_cylinder, ratios) = match &of_set {
                Some(of_set) => (Cow::from(of_set), centres.ratio),
                None => {
                    (self.corners(|x| map.stretch(x), is_far).into(), map.ratio.add(&centres.ratio))
                }
            };
            let pad =
                geometry.pad.map(|pad| (Constant::from(&pad.mul(&ratios)), Constant::from(&pad)));
            let centres = turned.as_ref().map(|(matrix, anchor)| (&matrix[..], &anchor[..]));
            let ruler = Ruler {
                end,
                of_cylinder: &of_cylinder,
                of_centres,
                centres,
                pad,
                bend,
                grid_scale,
            };
            block.filled().ceilings(&ruler, if is_far { 1 } else { -1 })
        });
        ends.into_iter().collect::<Result<_>>().map(Ends)
    }
}
