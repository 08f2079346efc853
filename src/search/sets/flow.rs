//! The best amounts for given pairs, as a maximum flow.
//!
//! Each cylinder has a giving and a taking vertex. A giving leaf supplies its mass, and a taking
//! leaf absorbs as much. Mass moves freely up the giving tree, across along the pairs, and down the
//! taking tree. Half of what crosses along a pair, in its two directions, is the pair's amount.

use super::space::Amount;
use crate::budget::Budget;
use crate::error::Result;

pub const NO_PARENT: u32 = u32::MAX;
const UNREACHED: u32 = u32::MAX;
/// Looking at this many arcs is one unit of work.
const ARCS_PER_UNIT: usize = 4;

/// Two cylinders, the second after a symmetry. Number 0 is the identity.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ends {
    pub nodes: [u32; 2],
    pub symmetry: u32,
}

#[derive(Clone)]
pub struct Pair<A> {
    pub ends: Ends,
    /// What each end gives to the other.
    pub flow: [A; 2],
}

impl<A: Amount> Pair<A> {
    pub fn carries(&self) -> bool {
        !self.flow.iter().all(A::is_zero)
    }

    /// The giving and the taking vertex of one direction.
    fn vertices(&self, from: usize) -> [usize; 2] {
        [2 * self.ends.nodes[from] as usize, 2 * self.ends.nodes[1 - from] as usize + 1]
    }
}

/// Where the least cut puts a leaf. No pair joins the inner set to the outer set, which holds it,
/// and the bound that the flow proves is the mean of their masses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Inner,
    Outer,
    Outside,
}

/// Makes the flow along the pairs a greatest one, starting from as much of it as fits. Each
/// cylinder comes after its parent, and only the leaves have a mass.
pub fn maximise<A: Amount>(
    (parents, masses): (&[u32], &[A]),
    pairs: &mut [Pair<A>],
    budget: &Budget,
) -> Result<Vec<Place>> {
    let _memory = budget.lease(160 * parents.len() + 100 * pairs.len())?;
    let mut graph = Graph::new(parents, masses, pairs);
    while graph.label(budget)? {
        graph.augment();
    }
    for (old, new) in pairs.iter_mut().flat_map(|pair| &mut pair.flow).zip(graph.flows) {
        *old = new;
    }
    let place = |node: &[u32]| match (node[0], node[1]) {
        (UNREACHED, UNREACHED) => Place::Outer,
        (_, UNREACHED) => Place::Inner,
        _ => Place::Outside,
    };
    Ok(graph.levels.chunks(2).map(place).collect())
}

/// For each vertex, what its own pairs ask of it, and what its leaves have left after all the pairs
/// at it and below it. Flow that does not fit is taken off the pairs first.
fn fit<A: Amount>(parents: &[u32], masses: &[A], pairs: &mut [Pair<A>]) -> (Vec<A>, Vec<A>) {
    loop {
        let mut asked = vec![A::default(); 2 * parents.len()];
        for (pair, from) in pairs.iter().flat_map(|pair| [(pair, 0), (pair, 1)]) {
            pair.vertices(from).into_iter().for_each(|v| asked[v] += &pair.flow[from]);
        }
        let mut left: Vec<A> = masses.iter().flat_map(|x| [x.clone(), x.clone()]).collect();
        let mut lacking = asked.clone();
        for v in (0..left.len()).rev() {
            cancel(&mut left[v], &mut lacking[v]);
            if parents[v / 2] != NO_PARENT {
                let own = left[v].clone();
                left[2 * parents[v / 2] as usize + v % 2] += &own;
            }
        }
        if lacking.iter().all(A::is_zero) {
            return (asked, left);
        }
        for pair in pairs.iter_mut() {
            for from in 0..2 {
                let vertices = pair.vertices(from);
                vertices
                    .into_iter()
                    .for_each(|v| drop(cancel(&mut pair.flow[from], &mut lacking[v])));
            }
        }
    }
}

/// Takes the smaller of two amounts off both, and returns it.
fn cancel<A: Amount>(a: &mut A, b: &mut A) -> A {
    let common = a.clone().min(b.clone());
    *a -= &common;
    *b -= &common;
    common
}

/// One end of an arc. An arc has no bound forwards, and backwards it can undo its flow.
#[derive(Clone, Copy, Default)]
struct Edge {
    to: u32,
    /// Twice the arc's index, plus 1 if this is its backward direction.
    arc: u32,
}

impl Edge {
    fn index(self) -> usize {
        (self.arc / 2) as usize
    }

    fn is_backward(self) -> bool {
        self.arc % 2 == 1
    }
}

/// Cylinder k has the giving vertex 2k, and the taking vertex 2k + 1.
struct Graph<A> {
    /// The edges of vertex v are those from `first[v]` up to `first[v + 1]`.
    first: Vec<u32>,
    edges: Vec<Edge>,
    /// The flow on each arc. Those of the pairs come first.
    flows: Vec<A>,
    /// What each leaf can still give or take.
    spare: Vec<A>,
    /// The least number of edges from a leaf that can still give.
    levels: Vec<u32>,
}

impl<A: Amount> Graph<A> {
    fn new(parents: &[u32], masses: &[A], pairs: &mut [Pair<A>]) -> Self {
        let (mut asked, mut spare) = fit(parents, masses, pairs);
        let mut arcs = Vec::from_iter(pairs.iter().flat_map(|x| [x.vertices(0), x.vertices(1)]));
        let mut flows = Vec::from_iter(pairs.iter().flat_map(|pair| pair.flow.clone()));
        // What is asked of a cylinder is passed down to its children, as far as they have room.
        for v in (0..spare.len()).filter(|v| parents[v / 2] != NO_PARENT) {
            let parent = 2 * parents[v / 2] as usize + v % 2;
            spare[parent] = A::default();
            let passed = cancel(&mut asked[parent], &mut spare[v]);
            asked[v] += &passed;
            arcs.push(if v % 2 == 0 { [v, parent] } else { [parent, v] });
            flows.push(passed);
        }

        let mut first = vec![0_u32; spare.len() + 1];
        arcs.iter().flatten().for_each(|&v| first[v] += 1);
        (1..first.len()).for_each(|v| first[v] += first[v - 1]);
        let mut edges = vec![Edge::default(); 2 * arcs.len()];
        for (index, [from, to]) in (0..).zip(arcs) {
            for (v, to, arc) in [(from, to, 2 * index), (to, from, 2 * index + 1)] {
                first[v] -= 1;
                edges[first[v] as usize] = Edge { to: to as u32, arc };
            }
        }
        Self { first, edges, flows, levels: vec![UNREACHED; spare.len()], spare }
    }

    fn is_open(&self, edge: Edge) -> bool {
        !edge.is_backward() || !self.flows[edge.index()].is_zero()
    }

    fn can_take(&self, v: usize) -> bool {
        v % 2 == 1 && !self.spare[v].is_zero()
    }

    fn givers(&self) -> Vec<usize> {
        (0..self.spare.len()).step_by(2).filter(|&v| !self.spare[v].is_zero()).collect()
    }

    /// Finds the levels, and says whether any leaf that can take is reached.
    fn label(&mut self, budget: &Budget) -> Result<bool> {
        self.levels.fill(UNREACHED);
        let (mut queue, mut next, mut seen) = (self.givers(), 0, self.levels.len());
        queue.iter().for_each(|&v| self.levels[v] = 0);
        while let Some(&v) = queue.get(next) {
            let edges = &self.edges[self.first[v] as usize..self.first[v + 1] as usize];
            for &edge in edges {
                if self.levels[edge.to as usize] == UNREACHED && self.is_open(edge) {
                    self.levels[edge.to as usize] = self.levels[v] + 1;
                    queue.push(edge.to as usize);
                }
            }
            (next, seen) = (next + 1, seen + edges.len());
        }
        budget.spend((seen / ARCS_PER_UNIT) as u64)?;
        Ok(queue.into_iter().any(|v| self.can_take(v)))
    }

    /// One phase of Dinic's method. It serves the takers of every level, not only the nearest.
    fn augment(&mut self) {
        let (mut next, mut path) = (self.first.clone(), Vec::<Edge>::new());
        for giver in self.givers() {
            path.clear();
            while !self.spare[giver].is_zero() {
                let v = path.last().map_or(giver, |edge| edge.to as usize);
                if self.can_take(v) {
                    self.send([giver, v], &mut path);
                    continue;
                }
                let edges = &self.edges[next[v] as usize..self.first[v + 1] as usize];
                let level = self.levels[v] + 1;
                let leads_on = |x: &Edge| self.levels[x.to as usize] == level && self.is_open(*x);
                if let Some(skipped) = edges.iter().position(leads_on) {
                    next[v] += skipped as u32;
                    path.push(edges[skipped]);
                } else {
                    self.levels[v] = UNREACHED;
                    if path.pop().is_none() {
                        break;
                    }
                }
            }
        }
    }

    /// Sends all that the path can carry, and cuts it back to before the first edge that closes.
    fn send(&mut self, ends: [usize; 2], path: &mut Vec<Edge>) {
        let undone = path.iter().filter(|x| x.is_backward()).map(|x| &self.flows[x.index()]);
        let amount =
            undone.fold((&self.spare[ends[0]]).min(&self.spare[ends[1]]), Ord::min).clone();
        ends.into_iter().for_each(|v| self.spare[v] -= &amount);
        for edge in path.iter() {
            if edge.is_backward() {
                self.flows[edge.index()] -= &amount;
            } else {
                self.flows[edge.index()] += &amount;
            }
        }
        path.truncate(path.iter().take_while(|&&edge| self.is_open(edge)).count());
    }
}
