//! Proposing the diameters, the weights and the depth of Lemma "widths".

use super::corners::{Corners, TOLERANCE};
use crate::arithmetic::{Decimal, linear};
use crate::certificate::{Diameter, Figure, Point, Widths};
use crate::limits::CONTACTS;
use crate::sketch::{Rough, Sketch, big};
use crate::system::{Address, Word};

/// The depths that are tried, as shares of the diameter.
const DEPTHS: [f64; 4] = [0.25, 0.15, 0.08, 0.03];
/// The cylinder of an end is split by these many letters, while that makes few enough cylinders.
const LETTERS: [u32; 3] = [2, 3, 5];
const MOST_CYLINDERS: usize = 1100;
/// A period is repeated up to this many letters, in the hope of a homothety.
const LONGEST_PERIOD: usize = 24;

/// For C, the depth is at most this share of the radius, and is halved these many times.
const BALL_DEPTHS: (f64, i32) = (0.2, 12);

/// The point with a prefix of these many letters, and a period whose map is a homothety.
fn spelled(sketch: &Sketch, end: &Point, letters: usize) -> Option<Point> {
    let (period, identity) =
        (end.at.after(letters).period, linear::Matrix::<Rough>::identity(sketch.space()));
    let turns_back = |word: &Word| {
        let turn = sketch.cylinder(word).map.orthogonal();
        linear::distance_squared(turn.entries(), identity.entries()).0 < 1e-20
    };
    let period =
        (1..=LONGEST_PERIOD / period.len()).map(|k| Word(period.repeat(k))).find(turns_back)?;
    Some(Point {
        copy: end.copy,
        at: Address { prefix: Word(end.at.letters().take(letters).collect()), period },
    })
}

/// The fewest letters of a point's address that hold its prefix and name a cylinder of the figure.
fn least_letters(figure: &Figure, end: &Point) -> usize {
    end.at.prefix.len().max(figure.inside.iter().find(|x| x.holds(end)).map_or(0, |x| x.at.len()))
}

/// A ball with each choice that is worth a try, the deepest first.
pub fn of_ball(corners: &Corners, figure: &Figure) -> Vec<Figure> {
    let sketch = corners.sketch;
    let radius = corners.at(&figure.start()).squared(&corners.at(&figure.to)).sqrt();
    let chosen = (0..BALL_DEPTHS.1).filter_map(|halvings| {
        let depth = BALL_DEPTHS.0 * radius / 2f64.powi(halvings);
        // The cylinder of a contact is the last that is still deeper than that.
        let (mut contacts, mut level) = (Vec::new(), 0);
        for end in &figure.contacts {
            let size = |k: usize| {
                2.0 * sketch.geometry.radius.0
                    * sketch.cylinder(&Vec::from_iter(end.at.letters().take(k))).map.ratio.0
            };
            let least = least_letters(figure, end);
            let letters = (least..least + LONGEST_PERIOD).find(|&k| size(k + 1) < depth)?;
            let end = spelled(sketch, end, letters)?;
            level = level.max(
                sketch.level((size(letters) / depth).log2().max(0.0) + 2.0)
                    + sketch.cylinder(&end.at.period).level,
            );
            contacts.push(end);
        }
        let widths = Widths {
            depth: Decimal::below(&sketch.to_true(depth), 2).ok()?,
            level,
            diameters: Vec::new(),
        };
        Some(Figure { contacts, widths: Some(widths), ..figure.clone() })
    });
    chosen.collect()
}

/// A set with each choice that is worth a try, the cheapest to check first.
pub fn of_set(corners: &Corners, figure: &Figure) -> Vec<Figure> {
    let (sketch, all) = (corners.sketch, corners.of(&figure.inside));
    let squared = corners.at(&figure.start()).squared(&corners.at(&figure.to));
    let pairs = (0..all.len()).flat_map(|j| (0..j).map(move |i| [i, j]));
    let pairs =
        pairs.filter(|&[i, j]| all[i].squared(&all[j]) >= squared * (1.0 - 10.0 * TOLERANCE));
    let pairs = Vec::from_iter(pairs.take(CONTACTS).map(|pair| pair.map(|k| &all[k].point)));

    // Cylinders with one number of letters are equal or apart.
    let letters =
        pairs.iter().flatten().map(|end| least_letters(figure, end)).max().unwrap_or(0).max(1);
    let named = |end: &Point| spelled(sketch, end, letters);
    let ends = Vec::from_iter(pairs.iter().filter_map(|[a, b]| Some([named(a)?, named(b)?])));
    let sharing = |a: &Point| {
        ends.iter().flatten().filter(|b| (a.copy, &a.at.prefix) == (b.copy, &b.at.prefix)).count()
    };
    let diameter = |[from, to]: &[Point; 2]| {
        let weight = Decimal::below(&big(1.0 / sharing(from).max(sharing(to)) as f64), 3).ok()?;
        Some(Diameter { from: from.clone(), to: to.clone(), weight })
    };
    let diameters = Vec::from_iter(ends.iter().filter_map(diameter));

    let finest_map = u64::from(*sketch.levels.iter().min().unwrap_or(&1));
    let is_cheap =
        |&&k: &&u32| k == LETTERS[0] || sketch.levels.len().saturating_pow(k) <= MOST_CYLINDERS;
    let choices = LETTERS.iter().filter(is_cheap).flat_map(|&k| DEPTHS.map(|share| (k, share)));
    let choices =
        choices.filter(|&(k, share)| !diameters.is_empty() && (k > LETTERS[0] || share > 0.1));
    let chosen = choices.filter_map(|(letters, share)| {
        let depth = Decimal::below(&sketch.to_true(share * squared.sqrt()), 3).ok()?;
        let widths =
            Widths { depth, level: u64::from(letters) * finest_map, diameters: diameters.clone() };
        Some(Figure { widths: Some(widths), ..figure.clone() })
    });
    chosen.collect()
}
