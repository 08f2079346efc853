//! Sets for the upper bound, made from the least cut of a flow.

use super::flow::{NO_PARENT, Place};
use super::forest::Forest;
use super::space::Real;
use super::{Subject, diameter};
use crate::arithmetic::{Big, Decimal, Field, Interval, linear};
use crate::certificate::Set;
use crate::check::Setting;
use crate::check::ground::like::image_of_word;
use crate::check::sets::case::Case;
use crate::error::Result;
use crate::sketch::{big, log2};
use crate::system::Letter;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

/// The diameter of a set is measured to this share of the tolerance.
const DIAMETER_SHARE: f64 = 0.01;

/// A set, and the upper bound that it gives.
pub struct Example {
    pub value: Big,
    pub set: Set,
}

pub type Best = Arc<Example>;

pub fn better(first: Best, second: Best) -> Best {
    if second.value.below(&first.value) { second } else { first }
}

impl Example {
    /// E itself, with the diameter of a ball around it. That takes no splitting to find or to check.
    pub fn crude(setting: &Setting) -> Result<Best> {
        let room = big(1.001);
        let diameter = Decimal::above(&setting.geometry.radius.double().mul(&room), 5)?;
        let value =
            diameter.enclose(setting.frame.precision).mul(&room).pow(&setting.frame.dimension);
        let set = Set { view: None, diameter, level: 0, tree: "1".into() };
        Ok(Arc::new(Self { value: value.upper(), set }))
    }

    /// The union of some leaves, at least one, and of their images under the forest's symmetries.
    pub fn of<T: Real>(
        Subject { setting, sketch, .. }: &Subject,
        (case, forest): (&Case, &Forest<T>),
        leaves: Vec<bool>,
        tolerance: &Big,
    ) -> Result<Best> {
        let (s, precision) = (&setting.frame.dimension, setting.frame.precision);
        let slack = tolerance.min(&big(0.1)).mul(&big(DIAMETER_SHARE / sketch.dimension.max(1.0)));
        let size = slack.mul(&case.d1).div(&setting.geometry.radius);
        let masses = forest.nodes.iter().zip(&leaves).filter(|(_, is_in)| **is_in);
        let mass = linear::sum(masses.map(|(node, _)| node.cylinder.mass.clone())).to_big();
        let tree = spelled(setting, case, forest, leaves.clone());
        let length = diameter::measure(forest, &forest.with_ancestors(leaves), &size)?.length;
        let digits = (-log2(&slack) * std::f64::consts::LOG10_2) as u32 + 2;
        let diameter = Decimal::above(&length.mul_add(&slack, &length), digits)?;
        let value = diameter.enclose(precision).pow(s).div(&mass).upper();
        // Only pairs that fail are split, so a generous level costs nothing.
        let level = sketch.level(2.0 * (4.0 - log2(&size) - sketch.least_ratio.log2()));
        let set = Set { view: case.view.map(|view| view + 1), diameter, level, tree };
        Ok(Arc::new(Self { value: value.mul_add(&slack, &value), set }))
    }
}

/// The string of the whole forest over the view's copies, with no child left out for symmetry.
fn spelled<T: Real>(
    setting: &Setting,
    case: &Case,
    forest: &Forest<T>,
    mut is_in: Vec<bool>,
) -> String {
    for (index, node) in forest.nodes.iter().enumerate().rev().filter(|(_, x)| !x.is_leaf()) {
        is_in[index] = node.children.clone().all(|child| is_in[child as usize]);
    }
    let mut words: Vec<(usize, Vec<Letter>)> = Vec::new();
    for (index, node) in forest.nodes.iter().enumerate() {
        if is_in[index] && (node.parent == NO_PARENT || !is_in[node.parent as usize]) {
            let (place, word) = forest.word(index as u32);
            let image = |k| image_of_word(forest.space.listed, &[k], &word);
            let images = (0..forest.symmetries as usize - 1).map(image).chain([word.clone()]);
            words.extend(images.map(|word| (case.copies[place], word)));
        }
    }
    words.sort_unstable();
    words.dedup();

    let copies = case.view.map_or(&[0][..], |view| &setting.views.typical[view]);
    let of_copy = |&copy: &usize| {
        let [from, to] = [copy, copy + 1].map(|k| words.partition_point(|x| x.0 < k));
        (&words[from..to], 0)
    };
    let (mut text, mut waiting) = (String::new(), Vec::from_iter(copies.iter().rev().map(of_copy)));
    while let Some((below, length)) = waiting.pop() {
        match below {
            [] => text.push('0'),
            [(_, word), ..] if word.len() == length => text.push('1'),
            _ => {
                text.push('*');
                let start = |k| below.partition_point(|x| usize::from(x.1[length]) < k);
                let letters = (0..setting.frame.pieces.len()).rev();
                waiting.extend(letters.map(|k| (&below[start(k)..start(k + 1)], length + 1)));
            }
        }
    }
    text
}

/// A set that grows greedily, and never passes the forest's diameter.
struct Growing<'a, T> {
    forest: Forest<'a, T>,
    /// Whether a cylinder is in the set, or has a part in it.
    holds: Vec<bool>,
    squared: T,
}

enum Fit {
    Wholly,
    Perhaps,
    Not,
}

/// Leaves of a finer forest that make up a set of the forest's diameter, to which no more cylinders
/// of the ratio `size` can be added. The inner set of the cut goes in first, then the outer set,
/// and each from the `middle` outwards. There is nothing if no cylinder fits.
pub fn completed<'a, T: Real>(
    forest: &Forest<'a, T>,
    (places, middle): (&[Place], &[T]),
    size: &Big,
) -> Result<Option<(Forest<'a, T>, Vec<bool>)>> {
    let size = T::enclose(size);
    let turn_of = |forest: &Forest<T>, index: u32, place: Place| {
        let (map, radius) = (forest.map(index), forest.space.geometry.radius.rough());
        let distance = linear::distance_squared(&map.shift, middle).rough().sqrt();
        Reverse((place, (distance - map.ratio.rough() * radius).max(0.0).to_bits(), index))
    };
    let leaves = (0..).zip(places).filter(|(index, _)| forest.node(*index).is_leaf());
    let mut queue: BinaryHeap<_> = leaves.map(|(k, &place)| turn_of(forest, k, place)).collect();
    let (holds, squared) = (vec![false; places.len()], forest.diameter.square());
    let mut set = Growing { forest: forest.copy()?, holds, squared };
    // Outside the inner set, a large cylinder that was taken whole would push the set off its middle.
    let small = forest.diameter.div(&forest.space.geometry.radius.mul(&T::integer(32))).max(&size);
    while let Some(Reverse((place, _, mut index))) = queue.pop() {
        let fit = set.fit(index)?;
        let ratio = &set.forest.map(index).ratio;
        let is_split = match fit {
            Fit::Wholly => place != Place::Inner && ratio.exceeds(&small),
            Fit::Perhaps => ratio.exceeds(&size),
            Fit::Not => false,
        };
        if is_split {
            let children = set.split(index)?;
            queue.extend(children.map(|child| turn_of(&set.forest, child, place)));
        }
        while !is_split && matches!(fit, Fit::Wholly) && index != NO_PARENT {
            set.holds[index as usize] = true;
            index = set.forest.node(index).parent;
        }
    }
    let leaves = set.forest.nodes.iter().zip(set.holds).map(|(x, holds)| holds && x.is_leaf());
    let leaves = Vec::from_iter(leaves);
    Ok(leaves.contains(&true).then_some((set.forest, leaves)))
}

/// About the centre of mass of the outer set.
pub fn middle<T: Real>(forest: &Forest<T>, places: &[Place]) -> linear::Vector<T> {
    let (mut sum, mut mass) = (linear::zeros(forest.map(0).shift.len()), T::zero());
    for (node, _) in forest.nodes.iter().zip(places).filter(|(_, x)| **x != Place::Outside) {
        sum = linear::add(&sum, &linear::scale(&node.cylinder.mass, &node.cylinder.map.shift));
        mass = mass.add(&node.cylinder.mass);
    }
    let images = (0..forest.symmetries).map(|symmetry| forest.space.image(symmetry, &sum));
    let sum = images.reduce(|a, b| linear::add(&a, &b)).unwrap_or_default();
    linear::scale(&T::one().div(&mass.mul(&T::integer(forest.symmetries as i32))), &sum)
}

impl<T: Real> Growing<'_, T> {
    fn split(&mut self, index: u32) -> Result<std::ops::Range<u32>> {
        let children = self.forest.split(index)?;
        self.holds.resize(children.end as usize, self.holds[index as usize]);
        Ok(children)
    }

    /// Whether a leaf is near enough to the set so far, and to its own images.
    fn fit(&mut self, leaf: u32) -> Result<Fit> {
        let (space, own) = (self.forest.space, self.forest.map(leaf).clone());
        let roots =
            (0..self.forest.copies as u32).filter(|&k| self.holds[k as usize]).chain([leaf]);
        let symmetries = 0..self.forest.symmetries;
        let mut new = Vec::from_iter(roots.flat_map(|x| symmetries.clone().map(move |k| (x, k))));
        let (mut waiting, mut fit, mut tests) = (Vec::new(), Fit::Wholly, 0);
        loop {
            let sorted = waiting.len();
            for (index, symmetry) in new.drain(..) {
                tests += 1;
                let spread = space.spread([&own, self.forest.map(index)], symmetry, &T::zero());
                if spread.is_beyond(&self.squared) {
                    return space.pay(tests).map(|()| Fit::Not);
                }
                let farthest = Some(spread.farthest()).filter(|x| x.exceeds(&self.squared));
                waiting.extend(farthest.map(|farthest| (farthest, index, symmetry)));
            }
            waiting[sorted..].sort_by(|a, b| a.0.order(&b.0));
            let Some((_, index, symmetry)) = waiting.pop() else { break };
            if self.forest.node(index).is_leaf() {
                if !self.forest.map(index).ratio.exceeds(&own.ratio) {
                    fit = Fit::Perhaps;
                    continue;
                }
                self.split(index)?;
            }
            let children = self.forest.node(index).children.clone();
            new.extend(children.filter(|&k| self.holds[k as usize]).map(|k| (k, symmetry)));
        }
        space.pay(tests).map(|()| fit)
    }
}
