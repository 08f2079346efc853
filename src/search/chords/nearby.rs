//! Proposing the figure of a step `near`. Floats at one value of the parameters choose it, and the
//! checker's rule then decides.

use super::corners::{Corner, Corners, TOLERANCE, extreme};
use super::{diameters, proposal};
use crate::arithmetic::{Interval, linear};
use crate::certificate::{Figure, Part, Point, Quantity};
use crate::check::Direction;
use crate::check::chords::best::Best;
use crate::check::chords::bundle::{Bundle, Stock};
use crate::check::chords::{figure, margin, near::Near, subject::Subject};
use crate::error::Result;
use crate::search::ground::plan::Plan;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// A bundle with more cylinders inside than this gets no figure of its own.
const MOST_INSIDE: usize = 40;
/// At most this many contacts tie.
const MOST_CONTACTS: usize = 8;
/// From this dimension on, Lemma "widths" leaves more room than Lemma "margin".
const THICK: f64 = 0.3;

/// There, bundles shorter than this share of the best chord are left to splitting.
const SHORTEST: f64 = 0.7;

type Accepted = Arc<OnceLock<Option<(Figure, Near)>>>;

pub struct Nearby<'a> {
    subject: &'a Subject<'a>,
    corners: Corners<'a>,
    /// The figures whose values are the bound.
    best: Vec<Figure>,
    /// What the checker has said of each figure.
    tried: Mutex<HashMap<String, Accepted>>,
}

/// Two corners, and their squared distance.
type Chord = (Corner, Corner, f64);

impl<'a> Nearby<'a> {
    pub fn new(plan: &'a Plan, subject: &'a Subject, best: Vec<Figure>) -> Self {
        Self {
            subject,
            corners: Corners::new(&plan.sketch, subject.setting),
            best,
            tried: Mutex::default(),
        }
    }

    pub fn aim_at(&mut self, best: Figure) {
        (self.best, self.tried) = (vec![best], Mutex::default());
    }

    /// A figure that closes the bundle, if one is found.
    pub fn closing<T: Interval>(
        &self,
        stock: &Stock<T>,
        bundle: &Bundle<T>,
        bound: &Best,
    ) -> Result<Option<Figure>> {
        // No figure has room for chords that are much shorter than all the best ones, but for P.
        let (shortest, sketch) = (bundle.lengths(stock).0.to_big(), self.corners.sketch);
        let shortest = sketch.to_sketch(&shortest.lower().sqrt_of_nonnegative());
        let is_short = |best: &Figure| shortest < SHORTEST * self.chord_of(best).2.sqrt();
        if self.subject.setting.direction == Direction::Lower
            && sketch.dimension > THICK
            && self.best.iter().all(is_short)
        {
            return Ok(None);
        }
        let fits = |figure: &&Figure| margin::require_inside(stock, bundle, figure).is_ok();
        let mut insides = Vec::from_iter(self.best.iter().filter(fits).map(|x| x.inside.clone()));
        let mut own = proposal::inside(stock, bundle)?;
        own.sort_by_key(|z| z.cylinder.level);
        let own = Vec::from_iter(own.iter().map(|z| z.part.clone()));
        if (1..=MOST_INSIDE).contains(&own.len()) && !insides.contains(&own) {
            insides.push(own);
        }
        for inside in insides {
            let work = (inside.len() + bundle.frontier().count())
                * self.corners.sketch.geometry.vertices.len();
            stock.geometry.budget.spend(work as u64 * stock.geometry.weight)?;
            let figures = match self.subject.quantity {
                Quantity::Packing | Quantity::Centred => self.balls(bundle, &inside),
                Quantity::Hausdorff | Quantity::Spherical => self.sets(&inside),
            };
            for figure in figures {
                let has_widths = self.needs_widths(&figure);
                for with_widths in [false, true].into_iter().take(1 + usize::from(has_widths)) {
                    if let Some((figure, near)) =
                        self.accepted(&figure, with_widths, bound).get().and_then(Option::as_ref)
                        && near.close(stock, bundle).is_ok()
                    {
                        return Ok(Some(figure.clone()));
                    }
                }
            }
        }
        Ok(None)
    }

    fn accepted(&self, figure: &Figure, with_widths: bool, bound: &Best) -> Accepted {
        let key = format!("{with_widths}{figure:?}");
        let known = self
            .tried
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(key)
            .or_default()
            .clone();
        known.get_or_init(|| {
            let mut figures = match with_widths {
                _ if !self.is_worth_a_try(figure, bound) => Vec::new(),
                true if self.subject.takes_sets() => diameters::of_set(&self.corners, figure),
                true => diameters::of_ball(&self.corners, figure),
                false => vec![figure.clone()],
            };
            figures
                .drain(..)
                .find_map(|x| Near::new(self.subject, &x, bound).ok().map(|near| (x, near)))
        });
        known
    }

    fn chord_of(&self, figure: &Figure) -> Chord {
        let (from, to) = (self.corners.at(&figure.start()), self.corners.at(&figure.to));
        let squared = from.squared(&to);
        (from, to, squared)
    }

    /// By about what share a chord with these cylinders passes each of the best values.
    fn excesses(&self, squared: f64, inside: &[Part]) -> impl Iterator<Item = f64> {
        let own = self.corners.log_value(squared, inside);
        self.best.iter().map(move |best| {
            let excess = own - self.corners.log_value(self.chord_of(best).2, &best.inside);
            self.subject.setting.direction.choose(excess, -excess)
        })
    }

    fn keeps(&self, squared: f64, inside: &[Part]) -> bool {
        self.excesses(squared, inside).any(|excess| excess <= 10.0 * TOLERANCE)
    }

    fn is_tied(&self, figure: &Figure) -> bool {
        self.excesses(self.chord_of(figure).2, &figure.inside)
            .any(|excess| excess.abs() <= 10.0 * TOLERANCE)
    }

    /// Whether the checker is likely to find soon that its value keeps the bound. Exact comparisons
    /// are dear, and help only with a tie, which may be one in the limit of a vanishing ratio, or where
    /// the two values have as many terms.
    fn is_worth_a_try(&self, figure: &Figure, bound: &Best) -> bool {
        let is_kept = |x: figure::Measured| {
            bound.is_kept(self.subject, &x.value.enlarged.0, &x.value.enlarged.1)
        };
        !self.subject.setting.frame.least_ratio.is_positive()
            || self.is_tied(figure)
            || self.best.iter().any(|best| best.inside.len() == figure.inside.len())
            || figure::measure(self.subject, figure).is_ok_and(is_kept)
    }

    /// Whether Lemma "widths" is worth its cost. Splitting deals with a figure that does not tie.
    fn needs_widths(&self, figure: &Figure) -> bool {
        self.subject.setting.direction == Direction::Lower
            && self.corners.sketch.dimension > THICK
            && self.is_tied(figure)
    }

    fn sets(&self, inside: &[Part]) -> Vec<Figure> {
        let holds = |point: &Point| inside.iter().any(|part| part.holds(point));
        let known =
            self.best.iter().find(|x| x.inside == inside && holds(&x.start()) && holds(&x.to));
        let chord = known.map(|figure| self.chord_of(figure)).or_else(|| {
            let all = self.corners.of(inside);
            let starts = all.iter().filter(|a| a.point.copy == 0);
            let pairs = starts.flat_map(|a| all.iter().map(move |b| ((a, b), a.squared(b))));
            extreme(pairs, true).map(|((a, b), squared)| (a.clone(), b.clone(), squared))
        });
        let chord = chord.filter(|chord| self.keeps(chord.2, inside));
        Vec::from_iter(
            chord.map(|(a, b, _)| Figure::new(inside.to_vec(), a.point.at, b.point, Vec::new())),
        )
    }

    fn balls<T: Interval>(&self, bundle: &Bundle<T>, inside: &[Part]) -> Vec<Figure> {
        let is_packing = self.subject.setting.direction == Direction::Upper;
        let rim = match is_packing {
            true => self.corners.of(bundle.frontier().map(|z| &z.part)),
            false => self.corners.of(inside),
        };
        // The worst corner of the centres, and the corner of the rim that stops its ball.
        let centres = self.corners.of([&bundle.ends()[0].part]);
        let stop = |z: &Corner| extreme(rim.iter().map(|y| (y, z.squared(y))), !is_packing);
        let balls = centres.iter().filter_map(|z| stop(z).map(|(y, squared)| ((z, y), squared)));
        let Some(((z, y), squared)) = extreme(balls, is_packing) else { return Vec::new() };

        let is_tied = |y: &&Corner| (z.squared(y) / squared - 1.0).abs() < 10.0 * TOLERANCE;
        let tied = Vec::from_iter(rim.iter().filter(is_tied).take(MOST_CONTACTS));
        let mut lists = Vec::from_iter(tied.iter().map(|&y| vec![y]));
        lists.extend((tied.len() > 1).then_some(tied));
        if is_packing && z.place.len() == 1 {
            let side = |y: &Corner| y.place[0].0 > z.place[0].0;
            let opposite = rim.iter().filter(|x| side(x) != side(y)).map(|x| (x, z.squared(x)));
            lists.extend(extreme(opposite, false).map(|(other, _)| vec![y, other]));
        }
        // A ball of P may be stopped by another piece just before its own piece stops it. The larger
        // ball is a scaled copy of one that keeps the bound, and leaves more room.
        let piece = |x: &Corner| (x.point.copy, x.point.at.letters().next());
        let own = rim.iter().filter(|x| is_packing && piece(x) == piece(z) && piece(y) != piece(z));
        let beyond = extreme(own.map(|x| (x, z.squared(x))), false).map(|(x, _)| x);
        lists.extend(beyond.map(|x| vec![x]));
        let known = self.best.iter().map(|best| self.chord_of(best));
        let own = beyond.into_iter().chain([y]).map(|x| (z.clone(), x.clone(), z.squared(x)));
        let mut figures = Vec::new();
        for (from, to, length) in known.chain(own) {
            let serves = |contacts: &&Vec<&Corner>| match is_packing {
                true => seem_near(&centres, contacts, length),
                false => seem_far(&centres, contacts, z, length),
            };
            let is_end = |list: &&Vec<&Corner>| matches!(list[..], [x] if x.point == to.point);
            let contacts = lists.iter().filter(is_end).chain(&lists);
            let contacts = contacts
                .into_iter()
                .find(serves)
                .filter(|_| length > 0.0 && self.keeps(length, inside));
            let Some(contacts) = contacts else { continue };
            let contacts = contacts.iter().map(|y| y.point.clone()).collect();
            let base =
                Some(z.point.at.clone()).filter(|base| !is_packing && *base != from.point.at);
            let figure =
                Figure { base, ..Figure::new(inside.to_vec(), from.point.at, to.point, contacts) };
            figures.extend((!figures.contains(&figure)).then_some(figure));
        }
        figures
    }
}

fn mean_square(x: &Corner, contacts: &[&Corner]) -> f64 {
    contacts.iter().map(|y| x.squared(y)).sum::<f64>() / contacts.len() as f64
}

fn seem_near(centres: &[Corner], contacts: &[&Corner], squared: f64) -> bool {
    let most = squared * (1.0 + 10.0 * TOLERANCE);
    centres.iter().all(|q| mean_square(q, contacts) <= most)
        || matches!(contacts, [a, b] if a.place.len() == 1 && a.squared(b) <= 4.0 * most)
}

fn seem_far(centres: &[Corner], contacts: &[&Corner], base: &Corner, squared: f64) -> bool {
    // The tangent at the base lies below the mean square by the squared distance from the base.
    let tangent =
        |q: &Corner| mean_square(q, contacts) - linear::distance_squared(&q.place, &base.place).0;
    centres.iter().all(|q| tangent(q) >= squared * (1.0 - 10.0 * TOLERANCE))
}
