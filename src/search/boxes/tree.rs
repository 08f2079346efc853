//! The tree of cells. Each pass splits the cells whose bounds are the worst.

use super::sphere::Candidate;
use crate::certificate::BoxStep;
use crate::check::boxes::cell::Cell;
use crate::check::boxes::subject::Subject;
use crate::error::Result;
use crate::limits::{BOX_DIMENSION, HALVINGS};
use rayon::prelude::*;

/// One pass takes at most this many steps below a leaf.
const STEPS_IN_A_PASS: u32 = 3;
/// The diameters are halved while their range is more than this share of half the box's side.
const DIAMETER_SHARE: f64 = 1.2;
/// The views are parted once one list for all costs this many times what the size of the box does,
/// or this share of the mass.
const VIEW_LOSS: (f64, f64) = (1.0, 0.3);
/// That waits until half the box's side is this share of the diameter, when few copies are left.
const VIEW_SHARE: f64 = 0.15;

pub struct Node {
    /// The bound of the cell itself, and the best that it or its children give.
    own: f64,
    pub least: f64,
    /// The work that its own bound takes.
    cost: f32,
    step: BoxStep,
    children: Box<[Node]>,
}

pub struct Pass<'a, const N: usize> {
    pub subject: &'a Subject<'a, N>,
    /// Cells with a lower bound than this are split.
    pub target: f64,
    /// The largest radius of a cylinder at each level. It is refined while that is more than `grain`
    /// times half the side of the box.
    pub radii: &'a [f64],
    pub grain: f64,
}

impl Node {
    pub fn new<const N: usize>(cell: Cell<N>) -> Result<(Self, Cell<N>)> {
        let leaf = |own, cost, step| Self { own, least: own, cost, step, children: Box::default() };
        if cell.is_moved_forward()? {
            return Ok((leaf(f64::INFINITY, 0.0, BoxStep::Symmetry), cell));
        }
        let cell = cell.sifted()?;
        let cost = cell.parts.iter().map(|part| part.discs.len()).sum::<usize>() + 500;
        Ok((leaf(cell.least_value()?, cost as f32, BoxStep::Close), cell))
    }

    /// The bounds of the leaves that are below `goal`. None is worse than `floor`, that of a parent.
    pub fn open(&self, goal: f64, floor: f64, bounds: &mut Vec<f64>) {
        let floor = floor.max(self.own);
        match &self.children[..] {
            _ if self.least >= goal => {}
            [] => bounds.push(floor),
            children => children.iter().for_each(|child| child.open(goal, floor, bounds)),
        }
    }

    /// The steps, and their cost, that are needed to show `bound`; or all of them.
    pub fn size(&self, bound: f64) -> (usize, f64) {
        let children = self.children.iter().filter(|_| self.own < bound).map(|x| x.size(bound));
        children.fold((1, self.cost.into()), |sum, x| (sum.0 + x.0, sum.1 + x.1))
    }

    /// How often the steps that are needed to show `bound` refine a cylinder.
    pub fn stages(&self, bound: f64) -> usize {
        let children = self.children.iter().filter(|_| self.own < bound).map(|x| x.stages(bound));
        children.max().map_or(0, |stages| stages + usize::from(self.step == BoxStep::Refine))
    }

    /// Writes the steps that are needed to show `bound`.
    pub fn write(&self, bound: f64, tree: &mut String) {
        if self.own >= bound && !self.children.is_empty() {
            return BoxStep::Close.write(tree);
        }
        self.step.write(tree);
        self.children.iter().for_each(|child| child.write(bound, tree));
    }
}

impl<'a, const N: usize> Pass<'a, N> {
    /// Raises the bounds below a node, and returns the most promising ball that it saw. The tree is
    /// whole even if a limit stops it.
    pub fn improve(&self, node: &mut Node, cell: Cell<'a, N>) -> Result<Option<Candidate<N>>> {
        self.down(node, cell, STEPS_IN_A_PASS)
    }

    fn down(&self, node: &mut Node, cell: Cell<'a, N>, steps: u32) -> Result<Option<Candidate<N>>> {
        if node.least >= self.target || steps == 0 {
            return Ok(None);
        }
        let (cell, mut candidate) = (cell.sifted()?, None);
        let (cells, steps) = if node.children.is_empty() {
            let step;
            (step, candidate) = self.choose(&cell)?;
            let Some(step) = step else { return Ok(candidate) };
            let made = children(&cell, step)?.into_par_iter().map(Node::new);
            let (nodes, cells): (Vec<_>, _) = made.collect::<Result<_>>()?;
            (node.step, node.children) = (step, nodes.into());
            (cells, steps - 1)
        } else {
            (children(&cell, node.step)?, steps)
        };
        drop(cell);
        let below = node.children.par_iter_mut().zip(cells);
        let found: Vec<_> = below.map(|(node, cell)| self.down(node, cell, steps)).collect();
        let least = node.children.iter().map(|child| child.least).fold(f64::INFINITY, f64::min);
        node.least = least.max(node.own);
        found.into_iter().try_fold(candidate, |best, other| Ok(Candidate::better(best, other?)))
    }

    /// The step for a leaf, unless it is as fine as can be; and its middle ball.
    fn choose(&self, cell: &Cell<N>) -> Result<(Option<BoxStep>, Option<Candidate<N>>)> {
        let Subject { setting, levels, discs, .. } = self.subject;
        let (typical, diameters, half) = (&setting.views.typical, &cell.diameters, cell.half());
        let radius = (diameters.least + diameters.most) / 4.0;
        // For each copy, the mass that the sets may meet, and about that in the middle ball.
        let mut masses = vec![(0.0, 0.0); setting.views.copies.len()];
        for part in cell.parts.iter() {
            discs.visit(2 * part.discs.len() + cell.views.len())?;
            let mut inside = part.counted;
            for disc in &part.discs {
                let depth = radius - super::sphere::distance(&disc.centre, &cell.middle);
                inside += (0.4 + depth / disc.shape.radius).clamp(0.0, 1.0) * disc.shape.mass.1;
            }
            let all = if cell.views.len() > 1 { cell.most_mass(part).ends().1 } else { 0.0 };
            masses[part.copy] = (all, inside);
        }
        let fullest = |of: fn(&(f64, f64)) -> f64| {
            let mass = |view: usize| typical[view].iter().map(|&k| of(&masses[k])).sum::<f64>();
            cell.views.iter().map(|&view| (view, mass(view))).max_by(|a, b| a.1.total_cmp(&b.1))
        };
        let (Some((view, most)), Some((best, inside))) = (fullest(|x| x.0), fullest(|x| x.1))
        else {
            return Ok((None, None));
        };
        let s = setting.frame.dimension.approximate();
        let value = (2.0 * radius).powf(s) / inside;
        let candidate =
            Candidate { value, view: best, centre: cell.middle, radius, depth: cell.depth };

        let all: f64 = masses.iter().map(|x| x.0).sum();
        let loss = (VIEW_LOSS.0 * s * half / diameters.most).min(VIEW_LOSS.1);
        let others = cell.parts.iter().map(|x| x.copy).filter(|k| !typical[view].contains(k));
        let heaviest = others.max_by(|&a, &b| masses[a].0.total_cmp(&masses[b].0));
        let is_near = half < VIEW_SHARE * diameters.most;
        let coarsest = self.radii[cell.stage];
        let step = match heaviest.filter(|&copy| is_near && copy > 0 && most < all * (1.0 - loss)) {
            Some(copy) => Some(BoxStep::Copy(copy as u16)),
            None if diameters.most - diameters.least
                > DIAMETER_SHARE * half.min(diameters.most) =>
            {
                Some(BoxStep::Diameters)
            }
            None if coarsest > self.grain * half && cell.stage + 1 < levels.len() => {
                Some(BoxStep::Refine)
            }
            None if self.subject.space > BOX_DIMENSION => None,
            None => (cell.depth + 4 < HALVINGS).then_some(BoxStep::Box),
        };
        Ok((step, Some(candidate).filter(|x| x.value.is_finite())))
    }
}

fn children<'a, const N: usize>(cell: &Cell<'a, N>, step: BoxStep) -> Result<Vec<Cell<'a, N>>> {
    match step {
        BoxStep::Box => cell.by_box(),
        BoxStep::Refine => cell.clone().refined().map(|cell| vec![cell]),
        BoxStep::Diameters => cell.by_diameters(),
        BoxStep::Copy(copy) => cell.by_copy(copy.into()),
        BoxStep::Symmetry | BoxStep::Close => Ok(Vec::new()),
    }
}
