//! A cell of Lemma "boxes": some views, a box of centres and a range of diameters, with the cylinders
//! that its sets may meet.

use super::discs::{self, Disc};
use super::subject::{Gain, Subject};
use crate::arithmetic::{Big, Field, FloatInterval, Interval, linear};
use crate::budget::Lease;
use crate::error::{Result, require, within_limit};
use crate::limits::HALVINGS;
use std::sync::{Arc, OnceLock};

/// The work is paid for this many cylinders at a time.
const BATCH: usize = 1 << 14;
/// The work of a step, beside that of its cylinders.
const CELL_WORK: u64 = 16;
/// A visit for a slab takes as long as this many for a distance.
const SLAB_WEIGHT: usize = 3;

/// The diameters from d₀ to d₁.
pub struct Diameters {
    ends: [Big; 2],
    /// At most d₀, at least d₁, and at least J·d₁.
    pub least: f64,
    pub most: f64,
    pub reach: f64,
    /// About (1 − J)·d₀. What is this near to every centre is not worth testing again.
    core: f64,
    /// At most d₀^s.
    power: f64,
    halves: OnceLock<Result<[Arc<Self>; 2]>>,
    _memory: Lease,
}

impl Diameters {
    fn new<const N: usize>(subject: &Subject<N>, ends: [Big; 2]) -> Result<Arc<Self>> {
        let (frame, [d0, d1]) = (&subject.setting.frame, &ends);
        frame.pay_for_powers()?;
        let floats = |x: &Big| FloatInterval::enclose(x).ends();
        Ok(Arc::new(Self {
            least: floats(d0).0,
            most: floats(d1).1,
            reach: floats(&subject.jung.mul(d1)).1,
            core: floats(&Big::one().sub(&subject.jung).mul(d0)).0,
            power: floats(&d0.pow(&frame.dimension)).0,
            halves: OnceLock::new(),
            _memory: frame.domain.budget.lease(512 + frame.precision as usize)?,
            ends,
        }))
    }
}

/// What the sets of a cell may meet of one copy: some cylinders, and others of at most the mass
/// `counted`.
pub struct Part<'a, const N: usize> {
    pub copy: usize,
    pub counted: f64,
    pub discs: Vec<Disc<'a, N>>,
    _memory: Lease,
}

#[derive(Clone)]
pub struct Cell<'a, const N: usize> {
    subject: &'a Subject<'a, N>,
    /// The indices of its views.
    pub views: Arc<Vec<usize>>,
    pub middle: [f64; N],
    /// How often the first box was halved, and how often the cylinders were refined.
    pub depth: usize,
    pub stage: usize,
    pub diameters: Arc<Diameters>,
    /// For E and for each other copy of the views, unless the sets miss it.
    pub parts: Arc<Vec<Arc<Part<'a, N>>>>,
    is_sifted: bool,
}

impl<'a, const N: usize> Cell<'a, N> {
    pub fn first(subject: &'a Subject<N>) -> Result<Self> {
        let (window, views) = (&subject.setting.window, &subject.setting.views);
        let whole = |copy| {
            let (discs, _memory) = (vec![subject.discs.copy(copy)], subject.discs.budget.lease(0)?);
            Ok(Arc::new(Part { copy, counted: 0.0, discs, _memory }))
        };
        let all = Self {
            subject,
            views: Arc::default(),
            middle: [0.0; N],
            depth: 0,
            stage: 0,
            diameters: Diameters::new(
                subject,
                [&window.from, &window.to].map(|d| d.div(&subject.half)),
            )?,
            parts: Arc::new((0..views.copies.len()).map(whole).collect::<Result<_>>()?),
            is_sifted: false,
        };
        all.in_views(subject.fullest.clone())
    }

    /// Half the side of the box. Like its middle, it is exact.
    pub fn half(&self) -> f64 {
        1.0 / (1_u64 << self.depth) as f64
    }

    fn in_views(&self, views: Vec<usize>) -> Result<Self> {
        let all = &self.subject.setting.views;
        let mut is_seen = vec![false; all.copies.len()];
        is_seen[0] = true;
        for copies in views.iter().map(|&view| &all.typical[view]) {
            self.subject.discs.budget.spend_on_floats(copies.len(), 1)?;
            copies.iter().for_each(|&copy| is_seen[copy] = true);
        }
        self.subject.discs.budget.spend_on_floats(is_seen.len(), 1)?;
        let parts = self.parts.iter().filter(|part| is_seen[part.copy]).cloned().collect();
        Ok(Self { views: Arc::new(views), parts: Arc::new(parts), ..self.clone() })
    }

    /// The views that lack a copy, and those that have it.
    pub fn by_copy(&self, copy: usize) -> Result<Vec<Self>> {
        let typical = &self.subject.setting.views.typical;
        let (lacking, having) =
            self.views.iter().partition(|&&view| typical[view].binary_search(&copy).is_err());
        Ok(vec![self.in_views(lacking)?, self.in_views(having)?])
    }

    /// The lower half of the diameters, and the upper.
    pub fn by_diameters(&self) -> Result<Vec<Self>> {
        let Diameters { ends: [d0, d1], halves, .. } = &*self.diameters;
        let halves = halves.get_or_init(|| {
            let middle = d0.add(d1).scaled(-1);
            let below = Diameters::new(self.subject, [d0.clone(), middle.clone()])?;
            Ok([below, Diameters::new(self.subject, [middle, d1.clone()])?])
        });
        Ok(halves.clone()?.map(|diameters| Self { diameters, ..self.clone() }).into())
    }

    /// Child k has the upper half of axis j if k has the bit 2^j.
    pub fn by_box(&self) -> Result<Vec<Self>> {
        let (depth, space, step) = (self.depth + 1, self.subject.space, self.half() / 2.0);
        within_limit!(depth <= HALVINGS, "a box is past the limit of {HALVINGS} halvings");
        self.subject.discs.budget.spend(1 << space)?;
        let child = |k: usize| {
            let mut middle = self.middle;
            (0..space).for_each(|j| middle[j] += if k >> j & 1 == 1 { step } else { -step });
            Self { middle, depth, is_sifted: false, ..self.clone() }
        };
        Ok((0..1 << space).map(child).collect())
    }

    /// The same cell, with the next level.
    pub fn refined(self) -> Result<Self> {
        require!(self.stage + 1 < self.subject.levels.len(), "there is no next level");
        Ok(Self { stage: self.stage + 1, is_sifted: false, ..self })
    }

    /// Whether one symmetry moves every centre of the box forward.
    pub fn is_moved_forward(&self) -> Result<bool> {
        let Subject { gains, discs, space, .. } = self.subject;
        discs.budget.spend(1 + (gains.len() * space) as u64 / 16)?;
        let half = self.half();
        let side = |m: &f64| FloatInterval::point(m - half).hull(&FloatInterval::point(m + half));
        let centres = Vec::from_iter(self.middle[..*space].iter().map(side));
        Ok(gains.iter().any(|Gain { w, t }| linear::dot_plus(w, &centres, *t).is_positive()))
    }

    /// The same cell, with its cylinders split to its level, and without those that its
    /// sets miss. The search and the checker do this once for each box and level.
    pub fn sifted(mut self) -> Result<Self> {
        self.subject.discs.budget.spend(CELL_WORK)?;
        if !self.is_sifted {
            let mut parts =
                self.parts.iter().map(|part| self.sift(part)).collect::<Result<Vec<_>>>()?;
            parts.retain(|part| part.counted > 0.0 || !part.discs.is_empty());
            (self.parts, self.is_sifted) = (Arc::new(parts), true);
        }
        Ok(self)
    }

    fn sift(&self, part: &Part<'a, N>) -> Result<Arc<Part<'a, N>>> {
        let (all, level, half) =
            (&self.subject.discs, self.subject.levels[self.stage], self.half());
        let Diameters { reach, core, .. } = *self.diameters;
        let (middle, mut counted, mut terms) = (self.middle, part.counted, 0);
        let (mut kept, mut waiting) = (Vec::with_capacity(part.discs.len()), Vec::new());
        let mut place = |disc: Disc<'a, N>, kept: &mut Vec<_>, waiting: &mut Vec<_>| {
            if disc.is_beyond(&middle, half, reach) {
            } else if disc.is_within(&middle, half, core) {
                (counted, terms) = (counted + disc.shape.mass.1, terms + 1);
            } else if disc.shape.level < level {
                waiting.push(disc);
            } else {
                kept.push(disc);
            }
        };
        let (mut visits, mut _memory) = (part.discs.len() + 16, all.budget.lease(0)?);
        for disc in &part.discs {
            place(*disc, &mut kept, &mut waiting);
        }
        loop {
            while let Some(disc) = waiting.pop_if(|_| visits < BATCH) {
                for child in all.children(&disc)? {
                    place(disc.child(child), &mut kept, &mut waiting);
                }
                visits += all.maps();
            }
            all.visit(std::mem::take(&mut visits))?;
            all.budget.hold_frontier(kept.len() as u64)?;
            _memory.resize((kept.capacity() + waiting.capacity()) * size_of::<Disc<N>>())?;
            if waiting.is_empty() {
                break;
            }
        }
        if terms > 0 {
            counted = FloatInterval::point(counted).add(&discs::rounding(counted, terms)).ends().1;
        }
        Ok(Arc::new(Part { copy: part.copy, counted, discs: kept, _memory }))
    }

    /// A bound above on the mass of a part that the sets of the cell may meet.
    pub fn most_mass(&self, part: &Part<N>) -> FloatInterval {
        let (half, reach, mut sum) = (self.half(), self.diameters.reach, part.counted);
        for disc in &part.discs {
            sum += if disc.is_beyond(&self.middle, half, reach) { 0.0 } else { disc.shape.mass.1 };
        }
        FloatInterval::point(sum).add(&discs::rounding(sum, part.discs.len()))
    }

    /// A bound below on |U|^s / ν_V(U) for the sets and the views of the cell. It is infinite if no
    /// such set meets E.
    pub fn least_value(&self) -> Result<f64> {
        let (Subject { discs, lines, .. }, half) = (self.subject, self.half());
        let Diameters { most, reach, power, .. } = *self.diameters;
        let count = self.parts.iter().map(|part| part.discs.len() + 16).sum();
        discs.visit(lines.as_ref().map_or(count, |lines| SLAB_WEIGHT * count + lines.visits()))?;
        let is_met = |own: &Part<N>| {
            own.counted > 0.0 || own.discs.iter().any(|x| !x.is_beyond(&self.middle, half, reach))
        };
        if !self.parts.iter().any(|part| part.copy == 0 && is_met(part)) {
            return Ok(f64::INFINITY);
        }
        let mass = match lines {
            Some(lines) => {
                let all = self.parts.iter().map(|part| &part.discs[..]);
                let counted = self.parts.iter().map(|part| FloatInterval::point(part.counted));
                linear::sum(counted).add(&lines.most_mass(all, (&self.middle, half), (most, reach)))
            }
            None => linear::sum(self.parts.iter().map(|part| self.most_mass(part))),
        };
        let mass = FloatInterval::point(mass.ends().1.max(f64::MIN_POSITIVE));
        Ok(FloatInterval::point(power).div(&mass).ends().0)
    }
}
