//! The pairs of distant cylinders in one case, refined only where the least cut needs it.

use super::flow::{self, Ends, NO_PARENT, Pair, Place};
use super::forest::Forest;
use super::grain::Grain;
use super::space::{Amount, Real, Space};
use crate::arithmetic::{Big, Decimal, Field, linear};
use crate::budget::Lease;
use crate::certificate::{Pairs, pairs as spelling};
use crate::check::sets::case::Case;
use crate::error::Result;
use crate::sketch::big;

pub struct Network<'a, T: Real> {
    pub forest: Forest<'a, T>,
    /// The place of each leaf, by the last flow.
    pub places: Vec<Place>,
    pairs: Vec<Pair<T::Amount>>,
    /// Pairs of leaves that are neither distant nor near.
    undecided: Vec<Ends>,
    pub grain: Grain,
    /// The ratio above which a cylinder is split, r^K or zero, and the squared diameter.
    coarse: T,
    shrinkage: T,
    squared: T,
    /// For the two lists of pairs.
    memory: Lease,
}

impl<'a, T: Real> Network<'a, T> {
    /// A network for the largest diameter of the case. It takes over what it can of the flow of an
    /// `earlier` one, which must have the same copies.
    pub fn new(
        space: &'a Space<'a, T>,
        case: &Case,
        grain: Grain,
        earlier: Option<&Self>,
    ) -> Result<Self> {
        let diameter = T::enclose(&case.d1.mul_add(&grain.margin, &case.d1));
        let mut network = Self {
            squared: diameter.square(),
            forest: Forest::new(space, case, diameter)?,
            memory: space.geometry.budget.lease(0)?,
            places: Vec::new(),
            pairs: Vec::new(),
            undecided: Vec::new(),
            coarse: T::enclose(&grain.size.mul(&big(1.000001))),
            shrinkage: if grain.anchors > 0 { T::enclose(&grain.size) } else { T::zero() },
            grain,
        };
        let (copies, symmetries) = (network.forest.copies as u32, network.forest.symmetries);
        if let Some(earlier) = earlier.filter(|x| x.forest.symmetries == symmetries) {
            network.take_over(earlier)?;
        }
        let nodes = (0..copies).flat_map(|b| (0..=b).map(move |a| [a, b]));
        let all =
            nodes.flat_map(|nodes| (0..symmetries).map(move |symmetry| Ends { nodes, symmetry }));
        network.decide(all.collect())?;
        Ok(network)
    }

    fn is_coarse(&self, forest: &Forest<T>, index: u32) -> bool {
        forest.map(index).ratio.exceeds(&self.coarse)
    }

    fn is_distant(&self, forest: &Forest<T>, Ends { nodes, symmetry }: Ends) -> bool {
        let maps = nodes.map(|index| forest.map(index));
        forest.space.spread(maps, symmetry, &self.shrinkage).is_beyond(&self.squared)
    }

    /// The largest cylinders above these ends that are distant here, if the ends are.
    fn lifted(&self, forest: &Forest<T>, mut ends: Ends) -> Option<Ends> {
        let parent = |index: u32| Some(forest.node(index).parent).filter(|&x| x != NO_PARENT);
        for index in &mut ends.nodes {
            while let Some(above) = parent(*index).filter(|&x| !self.is_coarse(forest, x)) {
                *index = above;
            }
        }
        let mut lifted = Some(ends).filter(|&ends| self.is_distant(forest, ends))?;
        loop {
            let [a, b] = lifted.nodes.map(|index| &forest.map(index).ratio);
            let mut choices =
                if a.exceeds(b) { [1, 0] } else { [0, 1] }.into_iter().filter_map(|k| {
                    let mut higher = lifted;
                    higher.nodes[k] = parent(lifted.nodes[k])?;
                    Some(higher).filter(|&ends| self.is_distant(forest, ends))
                });
            match choices.next() {
                Some(higher) => lifted = higher,
                None => return Some(lifted),
            }
        }
    }

    /// Takes the pairs that carry flow and are still distant, with the cylinders that they need.
    fn take_over(&mut self, earlier: &Self) -> Result<()> {
        let old = &earlier.forest;
        let slightly_more = self.grain.margin.add(&Big::one());
        let scale = T::enclose(&earlier.grain.quantum.div(&self.grain.quantum).mul(&slightly_more));
        let kept = earlier.pairs.iter().filter(|pair| pair.carries()).filter_map(|pair| {
            let flow = pair.flow.each_ref().map(|x| T::from_amount(x).mul(&scale).whole_part());
            Some(Pair { ends: self.lifted(old, pair.ends)?, flow })
        });
        let kept = merged(kept.collect());
        let is_split = splits_for(old, &kept);
        old.space.pay(4 * kept.len() + old.nodes.len())?;

        let mut new_index = vec![None; old.nodes.len()];
        (0..old.copies).for_each(|copy| new_index[copy] = Some(copy as u32));
        for (index, node) in old.nodes.iter().enumerate().filter(|(k, _)| is_split[*k]) {
            let is_wanted =
                |&x: &u32| !self.forest.node(x).is_gone && self.is_coarse(&self.forest, x);
            if let Some(new) = new_index[index].filter(is_wanted) {
                for (child, new) in node.children.clone().zip(self.forest.split(new)?) {
                    new_index[child as usize] = Some(new);
                }
            }
        }
        let moved = |mut pair: Pair<_>| {
            let [a, b] = pair.ends.nodes.map(|index| new_index[index as usize]);
            pair.ends.nodes = [a?, b?];
            Some(pair)
        };
        self.pairs = kept.into_iter().filter_map(moved).collect();
        Ok(())
    }

    /// Follows pairs down the forest, until they are distant, near, or undecided at two leaves.
    fn decide(&mut self, mut waiting: Vec<Ends>) -> Result<()> {
        let (forest, mut tests) = (&self.forest, 0);
        while let Some(ends @ Ends { nodes: [a, b], symmetry }) = waiting.pop() {
            let (x, y) = (forest.node(a), forest.node(b));
            if x.is_gone || y.is_gone {
                continue;
            }
            tests += 1;
            if tests == 4096 {
                forest.space.pay(std::mem::take(&mut tests))?;
                self.memory.resize(self.bytes() + size_of_val(&waiting[..]))?;
            }
            let maps = [&x.cylinder.map, &y.cylinder.map];
            let spread = forest.space.spread(maps, symmetry, &self.shrinkage);
            let pair = |a, b| Ends { nodes: [a, b], symmetry };
            if spread.is_beyond(&self.squared) {
                self.pairs.push(Pair { ends, flow: Default::default() });
            } else if !spread.farthest().exceeds(&self.squared) {
                continue;
            } else if x.is_leaf() && y.is_leaf() {
                self.undecided.push(ends);
            } else if a == b {
                // The pairs in the other order belong to the inverse symmetry.
                let first = x.children.start;
                waiting
                    .extend(x.children.clone().flat_map(|b| (first..=b).map(move |a| pair(a, b))));
            } else if y.is_leaf() || !x.is_leaf() && !maps[1].ratio.exceeds(&maps[0].ratio) {
                waiting.extend(x.children.clone().map(|a| pair(a, b)));
            } else {
                waiting.extend(y.children.clone().map(|b| pair(a, b)));
            }
        }
        self.memory.resize(self.bytes())?;
        forest.space.pay(tests)
    }

    fn bytes(&self) -> usize {
        // A list that grows is copied, and the allocator may keep the old one.
        2 * (size_of_val(&self.pairs[..]) + size_of_val(&self.undecided[..]))
    }

    /// Finds flows and splits leaves, until the grain allows no better flow, or the bound on the
    /// mass is at most `enough`. Returns that bound.
    pub fn solve(&mut self, enough: &Big) -> Result<Big> {
        let budget = &self.forest.space.geometry.budget;
        let Grain { margin, quantum, .. } = &self.grain;
        let per_mass = T::enclose(&margin.scaled(-2).add(&Big::one()).div(quantum));
        loop {
            let nodes = &self.forest.nodes;
            let parents = Vec::from_iter(nodes.iter().map(|node| node.parent));
            let masses = Vec::from_iter(nodes.iter().map(|x| match x.is_leaf() && !x.is_gone {
                true => x.cylinder.mass.mul(&per_mass).whole_part(),
                false => T::Amount::default(),
            }));
            self.places = flow::maximise((&parents, &masses), &mut self.pairs, budget)?;
            for (place, node) in self.places.iter_mut().zip(nodes) {
                if node.is_gone || !node.is_leaf() {
                    *place = Place::Outside;
                }
            }
            let mass = self.most_mass();
            if mass.at_most(enough) || !self.refine()? {
                return Ok(mass);
            }
        }
    }

    /// Splits the leaves that keep the cut from being true, and says whether there were any.
    fn refine(&mut self) -> Result<bool> {
        let (forest, places) = (&self.forest, &self.places);
        let is_cut = |k: usize| forest.nodes[k].is_cut() && places[k] != Place::Outside;
        let mut wanted = Vec::from_iter((0..places.len()).map(is_cut));
        for Ends { nodes, .. } in &self.undecided {
            let [a, b] = nodes.map(|index| places[index as usize]);
            if a.min(b) == Place::Inner && a.max(b) != Place::Outside {
                for k in 0..2 {
                    let (own, other) = (forest.map(nodes[k]), forest.map(nodes[1 - k]));
                    wanted[nodes[k] as usize] |= own.ratio.double().exceeds(&other.ratio);
                }
            }
        }
        let leaves = (0..places.len() as u32).filter(|&k| wanted[k as usize]);
        let leaves = Vec::from_iter(leaves.filter(|&index| self.is_coarse(forest, index)));
        if leaves.is_empty() {
            return Ok(false);
        }
        forest.space.pay(4 * leaves.len() * forest.space.geometry.pieces.len())?;
        for leaf in leaves {
            self.forest.split(leaf)?;
        }
        let is_split = |ends: &mut Ends| ends.nodes.iter().any(|&k| !self.forest.node(k).is_leaf());
        let changed = self.undecided.extract_if(.., is_split).collect();
        self.decide(changed).map(|()| true)
    }

    /// The mass that one unit of flow, in one direction, is stated as.
    fn unit(&self) -> Big {
        self.grain.quantum.mul(&Big::one().sub(&self.grain.margin)).scaled(-1)
    }

    /// The M of Lemma "pairs", with a margin.
    fn most_mass(&self) -> Big {
        let live = self.forest.nodes.iter().filter(|node| node.is_leaf() && !node.is_gone);
        let live = linear::sum(live.map(|node| node.cylinder.mass.clone())).to_big();
        let mut total = T::Amount::default();
        self.pairs.iter().flat_map(|pair| &pair.flow).for_each(|flow| total += flow);
        let missed = Big::from_amount(&total.into()).mul(&self.unit());
        live.mul_add(&self.grain.margin, &live).sub(&missed).upper()
    }

    /// Marks the leaves of the outer set.
    pub fn outer(&self) -> Vec<bool> {
        self.places.iter().map(|&place| place != Place::Outside).collect()
    }

    /// Whether each met copy still has a leaf that is not gone.
    pub fn has_sets(&self, case: &Case) -> bool {
        let live = self.forest.nodes.iter().map(|node| node.is_leaf() && !node.is_gone);
        let live = self.forest.with_ancestors(live.collect());
        case.copies.iter().zip(live).all(|(copy, live)| live || !case.met.contains(copy))
    }

    /// The step that proves the bound of the last flow.
    pub fn written(&self, case: &Case) -> Result<Pairs> {
        let carrying = self.pairs.iter().filter(|pair| pair.carries());
        let mut pairs = Vec::from_iter(carrying.cloned());
        if !self.has_sets(case) {
            pairs.clear();
        }
        let (forest, numbers) = self.forest.spelled(&splits_for(&self.forest, &pairs));
        for Pair { ends, .. } in &mut pairs {
            ends.nodes = ends.nodes.map(|index| numbers[index as usize]);
            if ends.symmetry == 0 {
                ends.nodes.sort_unstable();
            }
        }
        let listed = merged(pairs).into_iter().map(|Pair { ends, flow: [mut amount, back] }| {
            amount += &back;
            let (symmetry, ends) = (ends.symmetry as usize, ends.nodes.map(|end| end as usize));
            spelling::Pair { ends, symmetry, amount: amount.into() }
        });
        let list = spelling::spelled(&spelling::digits(listed, case.is_symmetric));
        let unit =
            Decimal::below(&self.unit(), if list.is_empty() { 1 } else { self.grain.digits })?;
        Ok(Pairs { anchors: self.grain.anchors, unit, forest, list })
    }
}

/// The pairs in order, with those that have the same ends added up.
fn merged<A: Amount>(mut pairs: Vec<Pair<A>>) -> Vec<Pair<A>> {
    pairs.sort_unstable_by_key(|pair| pair.ends);
    pairs.dedup_by(|next, kept| {
        let is_same = next.ends == kept.ends;
        kept.flow.iter_mut().zip(&next.flow).filter(|_| is_same).for_each(|(sum, x)| *sum += x);
        is_same
    });
    pairs
}

/// The cylinders that must be split to reach the ends of these pairs, and the gone leaves.
fn splits_for<T: Real>(forest: &Forest<T>, pairs: &[Pair<T::Amount>]) -> Vec<bool> {
    let ends = pairs.iter().flat_map(|pair| pair.ends.nodes).map(|index| forest.node(index));
    let needed = ends.chain(forest.nodes.iter().filter(|node| node.is_gone));
    let mut is_split = vec![false; forest.nodes.len()];
    needed.filter(|x| x.parent != NO_PARENT).for_each(|x| is_split[x.parent as usize] = true);
    forest.with_ancestors(is_split)
}
