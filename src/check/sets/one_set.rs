//! Lemma "one set": a union of cylinders of mass m and diameter at most D gives H ≤ D^s / m.

use super::forest::{Forest, Mark};
use crate::arithmetic::{Big, Field, Interval, linear};
use crate::certificate::Set;
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::distances::Geometry;
use crate::check::ground::setting::{Setting, in_enough_bits};
use crate::error::{Result, require};

/// An interval that holds D^s / m.
pub fn prove(setting: &Setting, set: &Set) -> Result<Big> {
    let Setting { frame, views, .. } = setting;
    let diameter = set.diameter.enclose(frame.precision);
    require!(diameter.is_positive(), "the set's diameter is not positive");
    let copies = match set.view {
        Some(view) => {
            require!((1..=views.typical.len()).contains(&view), "the set's view is not typical");
            views.copies_in(view - 1)
        }
        None => vec![Cylinder::whole(frame.system.space())],
    };
    let forest = Forest::read(&setting.geometry, copies.clone(), &[], &set.tree)?;
    let live = forest.live_masses();
    let mass = linear::sum(forest.roots.iter().filter_map(|&root| live[root].clone()));
    require!(mass.is_positive(), "the set holds no cylinder");
    in_enough_bits!(setting, |geometry| require_within(geometry, &copies, set, &diameter))?;
    Ok(diameter.pow(&frame.dimension).div(&mass))
}

/// Proves that no two points of the leaves `1` are more than `diameter` apart.
fn require_within<T: Interval>(
    geometry: &Geometry<T>,
    copies: &[Cylinder<Big>],
    set: &Set,
    diameter: &Big,
) -> Result<()> {
    let copies = copies.iter().map(|copy| copy.convert(T::enclose)).collect();
    let Forest { nodes, roots, .. } = &Forest::read(geometry, copies, &[], &set.tree)?;
    let mut children = vec![Vec::new(); nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        node.parent.inspect(|&parent| children[parent].push(index));
    }
    let squared = T::enclose(&diameter.square());
    let are_within = |x: &Cylinder<T>, y: &Cylinder<T>| geometry.are_within(x, y, &squared);
    let (mut waiting, mut memory) = (pairs_among(roots), geometry.budget.lease(0)?);
    while let Some((a, b)) = waiting.pop() {
        geometry.budget.visit(2, geometry.weight)?;
        let (x, y) = (&nodes[a].cylinder, &nodes[b].cylinder);
        match (nodes[a].mark, nodes[b].mark) {
            (Mark::Out, _) | (_, Mark::Out) => {}
            _ if are_within(x, y) => {}
            (Mark::In, Mark::In) => {
                require!(
                    geometry.all_pairs((x.clone(), y.clone()), set.level, are_within)?,
                    "cylinders {a} and {b} of the set are not shown to be within its diameter"
                );
            }
            _ if a == b => {
                waiting.extend(pairs_among(&children[a]));
                memory.resize(waiting.capacity() * size_of::<(usize, usize)>())?;
            }
            (Mark::Split, other) if other == Mark::In || x.level <= y.level => {
                waiting.extend(children[a].iter().map(|&child| (child, b)));
            }
            _ => waiting.extend(children[b].iter().map(|&child| (a, child))),
        }
    }
    Ok(())
}

/// Each two of these, and each with itself.
fn pairs_among(all: &[usize]) -> Vec<(usize, usize)> {
    (0..all.len()).flat_map(|j| (0..=j).map(move |i| (all[i], all[j]))).collect()
}
