//! The point of a convex hull that is nearest the origin, by Wolfe's algorithm.

use super::{Point, Rough};
use crate::arithmetic::Field;
use crate::arithmetic::linear::{self, Matrix};

/// The nearest point, and the labels of affinely independent vertices whose hull holds it.
/// `support(u)` gives the vertex that is least in the direction u, with its label.
pub fn nearest<L: PartialEq>(
    start: &[Rough],
    mut support: impl FnMut(&[Rough]) -> (L, Point),
) -> (Point, Vec<L>) {
    let (label, first) = support(start);
    let mut corral = vec![(label, first.clone(), 1.0)];
    let mut point = first;
    for _ in 0..20 + 4 * start.len() {
        let (label, vertex) = support(&point);
        let length = linear::dot(&point, &point).0;
        let scale = linear::dot(&vertex, &vertex).0;
        let gain = length - linear::dot(&point, &vertex).0;
        let known = corral.iter().any(|(other, ..)| *other == label);
        if known
            || corral.len() > start.len()
            || gain <= 1e-14 * (length * scale).sqrt()
            || length <= 1e-28 * scale
        {
            break;
        }
        corral.push((label, vertex, 0.0));
        if !settle(&mut corral) {
            corral.retain(|(.., weight)| *weight > 0.0);
            break;
        }
        let parts = corral.iter().map(|(_, vertex, weight)| linear::scale(&Rough(*weight), vertex));
        point = parts.reduce(|a, b| linear::add(&a, &b)).unwrap_or(point);
    }
    (point, corral.into_iter().map(|(label, ..)| label).collect())
}

/// Moves the weights towards the nearest point of the affine hull, dropping each vertex whose
/// weight reaches zero on the way. False if the vertices are too near to dependent.
fn settle<L>(corral: &mut Vec<(L, Point, f64)>) -> bool {
    loop {
        let base = &corral[0].1;
        let edges: Vec<Point> =
            corral[1..].iter().map(|(_, vertex, _)| linear::sub(vertex, base)).collect();
        let gram = Matrix::from_fn(edges.len(), |i, j| linear::dot(&edges[i], &edges[j]));
        let along =
            gram.solve(&edges.iter().map(|edge| linear::dot(edge, base).neg()).collect::<Vec<_>>());
        let first = 1.0 - along.iter().map(|weight| weight.0).sum::<f64>();
        if !first.is_finite() {
            return false;
        }
        let goal: Vec<f64> =
            [first].into_iter().chain(along.iter().map(|weight| weight.0)).collect();
        let blocking = corral.iter().zip(&goal).enumerate().filter(|(_, (_, goal))| **goal < 0.0);
        let limits = blocking.map(|(k, ((.., weight), goal))| (weight / (weight - goal), k));
        let limit = limits.min_by(|a, b| a.0.total_cmp(&b.0));
        for ((.., weight), goal) in corral.iter_mut().zip(goal) {
            *weight += limit.map_or(1.0, |(step, _)| step) * (goal - *weight);
        }
        match limit {
            Some((_, k)) => drop(corral.remove(k)),
            None => return true,
        }
    }
}

/// The index of the point that is least in the direction u.
pub fn least_along(points: &[Point], u: &[Rough]) -> usize {
    let along = points.iter().map(|point| linear::dot(point, u).0).enumerate();
    along.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
}
