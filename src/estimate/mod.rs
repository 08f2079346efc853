//! The float algorithm of Llorente and Morán. Untrusted: its values bound nothing.
//!
//! A_1 is the set of fixed points and A_k = ∪ f_i(A_{k−1}). The estimate m_k is the largest
//! (2d)^s / μ_k(open ball about x of radius d), over x, y in A_k with d = |x − y| in the window.
//! For the centred measure it is the least (2d)^s / μ_k(closed ball), over x, y in different
//! first-level pieces. Both look for the largest *score*: that value, or its reciprocal.

mod literal;
mod pruned;
#[cfg(test)]
mod tests;

use crate::arithmetic::linear;
use crate::budget::Budget;
use crate::check::Direction;
use crate::error::{Result, refuse};
use crate::sketch::{Point, Sketch, length};
use crate::system::{Address, Word};

/// Distances that differ by less than this share of the diameter are equal.
pub const TOLERANCE: f64 = 1e-13;
/// Values that differ by less than this share tie.
const TIE: f64 = 1e-12;
/// No level is finer than this, whatever the ratios.
const MOST_LEVELS: usize = 200;
const MOST_POINTS: f64 = 1e7;

/// A ball about a point of A_k, with another on its sphere. Lengths are the sketch's.
#[derive(Clone, Debug)]
pub struct Selected {
    pub value: f64,
    pub radius: f64,
    /// Words of length k.
    pub centre: Word,
    pub contact: Word,
}

/// The address of the point of A_k with this word.
pub fn address(word: &Word) -> Address {
    Address::fixed(word[word.len() - 1]).under(word)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// Branch and bound over cylinders.
    Pruned,
    /// Every pair of points, as published.
    Literal,
}

pub struct Estimator<'a> {
    sketch: &'a Sketch,
    direction: Direction,
    window: (f64, f64),
    tolerance: f64,
    budget: Budget,
}

impl<'a> Estimator<'a> {
    /// For the window from `gap` to `gap` / r_min, or for the centred measure to any radius.
    pub fn new(sketch: &'a Sketch, direction: Direction, gap: f64, budget: Budget) -> Self {
        let tolerance = TOLERANCE * diameter(sketch);
        let end = direction.choose(gap / sketch.least_ratio, 2.0 * sketch.geometry.radius.0);
        Self { sketch, direction, window: (gap - tolerance, end + tolerance), tolerance, budget }
    }

    /// Refuses a level whose points, which may be only c·r_min^(k−1) apart, floats could confuse.
    pub fn admit(&self, level: usize, gap: f64) -> Result<()> {
        let finest = 1.0 + (10.0 * self.tolerance / gap).ln() / self.sketch.least_ratio.ln();
        let finest = (finest as usize).min(MOST_LEVELS);
        if level > finest {
            refuse!(
                "level {level} is finer than floats can tell apart; the finest level for this system is {finest}"
            );
        }
        Ok(())
    }

    /// Refuses a level whose points the literal method could not hold.
    pub fn admit_method(&self, level: usize, method: Method) -> Result<()> {
        if method == Method::Literal
            && (self.sketch.levels.len() as f64).powi(level as i32) > MOST_POINTS
        {
            refuse!(
                "level {level} is past the limit of {MOST_POINTS} points for the literal algorithm"
            );
        }
        Ok(())
    }

    /// The balls that attain m_k, in the order of their centres. Empty if no pair is admissible.
    pub fn level(&self, level: usize, method: Method) -> Result<Vec<Selected>> {
        let mut balls = match method {
            Method::Pruned => pruned::level(self, level)?,
            Method::Literal => literal::level(self, level)?,
        };
        let best = balls.iter().map(|ball| ball.value).fold(0.0, f64::max);
        balls.retain(|ball| ties(ball.value, best));
        for ball in &mut balls {
            ball.value = self.direction.choose(ball.value, ball.value.recip());
        }
        balls.sort_by(|a, b| a.centre.cmp(&b.centre).then(a.radius.total_cmp(&b.radius)));
        Ok(balls)
    }

    fn score(&self, radius: f64, mass: f64) -> f64 {
        let power = (2.0 * radius).powf(self.sketch.dimension);
        self.direction.choose(power / mass, mass / power)
    }

    /// Whether a centre and a point on the sphere may be in the pieces with these numbers.
    fn admits<L: PartialEq>(&self, pieces: (L, L)) -> bool {
        self.direction == Direction::Upper || pieces.0 != pieces.1
    }

    /// The best balls about one centre. `points` are (distance, mass, label), and hold every point
    /// with a distance in `radii`; the mass of those that are nearer and left out is `inside`.
    /// Returns (score, radius, label), with the least admissible label of each sphere.
    fn best_about<L: Ord + Copy>(
        &self,
        points: &mut [(f64, f64, L)],
        inside: f64,
        radii: (f64, f64),
        is_admissible: impl Fn(L) -> bool,
    ) -> Vec<(f64, f64, L)> {
        points.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut best: Vec<(f64, f64, L)> = Vec::new();
        let (mut mass, mut counted, mut top) = (Sum::of(inside), 0, 0.0);
        let slack = self.direction.choose(-self.tolerance, self.tolerance);
        for &(radius, _, label) in points
            .iter()
            .filter(|point| (radii.0..=radii.1).contains(&point.0) && is_admissible(point.2))
        {
            while points.get(counted).is_some_and(|point| point.0 < radius + slack) {
                mass.add(points[counted].1);
                counted += 1;
            }
            let value = self.score(radius, mass.total);
            match best.last_mut() {
                Some(last) if radius - last.1 <= self.tolerance => {
                    *last = (last.0.max(value), last.1, last.2.min(label))
                }
                _ if ties(value, top) && mass.total > 0.0 => {
                    top = value.max(top);
                    best.retain(|ball| ties(ball.0, top));
                    best.push((value, radius, label));
                }
                _ => {}
            }
        }
        best
    }
}

fn ties(value: f64, best: f64) -> bool {
    value >= best * (1.0 - TIE)
}

/// Kahan's sum: a level has millions of equal masses, whose rounding errors would add up.
struct Sum {
    total: f64,
    error: f64,
}

impl Sum {
    fn of(total: f64) -> Self {
        Self { total, error: 0.0 }
    }

    fn add(&mut self, term: f64) {
        let (before, term) = (self.total, term - self.error);
        self.total += term;
        self.error = (self.total - before) - term;
    }
}

/// The diameter of E, from the corners of a few cylinders: exact if the enclosure is the hull.
pub fn diameter(sketch: &Sketch) -> f64 {
    let mut corners = sketch.geometry.vertices.clone();
    while corners.len() * sketch.levels.len() <= 256 {
        let images = sketch
            .geometry
            .pieces
            .iter()
            .flat_map(|piece| corners.iter().map(|corner| piece.map.apply(corner)));
        corners = images.collect();
    }
    let spans = corners.iter().flat_map(|a| corners.iter().map(|b| length(&linear::sub(a, b))));
    spans.fold(0.0, f64::max)
}

/// The point of A_k in a cylinder of length k − 1 that belongs to its last letter.
fn last_point(
    sketch: &Sketch,
    parent: &crate::check::ground::cylinder::Cylinder<crate::sketch::Rough>,
    letter: usize,
) -> Point {
    parent.map.apply(&sketch.fixed_points[letter])
}

/// The paper's estimate of the gap, c_k − 2·r_max^k·diam E, where c_k is the least distance
/// between points of A_k in different pieces.
pub fn paper_gap(sketch: &Sketch, level: usize, budget: &Budget) -> Result<f64> {
    let most = sketch.geometry.pieces.iter().map(|piece| piece.map.ratio.0).fold(0.0, f64::max);
    Ok(pruned::least_distance(sketch, level, budget)?
        - 2.0 * most.powi(level as i32) * diameter(sketch))
}
