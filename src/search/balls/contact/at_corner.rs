//! Finding contacts, in floats: a corner of a cell's centres whose ball touches the rest of the
//! set at corners of cylinders.

use super::at_face;
use crate::arithmetic::{Domain, linear};
use crate::certificate::{Contact, Exact, Touch, Witness};
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::dimension;
use crate::limits::EXACT_WORD;
use crate::sketch::{Point, Rough, Sketch, length};
use crate::system::{Address, Letter, Similitude, System, Word};

/// Distances nearer than this are guessed to be equal.
const TOLERANCE: f64 = 1e-13;
/// The search gives up on a corner after this many cylinders, beyond those of one split.
const MOST_CYLINDERS: usize = 600;
const MOST_INSIDE: usize = 200;

/// Which contact rule is tried.
#[derive(Clone, Copy, PartialEq)]
pub enum Rule {
    /// Contact with a point, for s ≤ 1.
    Point,
    Face,
}

impl Rule {
    /// The rule that may apply throughout the domain, if there is one.
    pub fn of(system: &System, sketch: &Sketch, domain: &Domain) -> Option<Self> {
        if dimension::is_at_most_one(system, domain) {
            return Some(Self::Point);
        }
        at_face::may_apply(sketch).then_some(Self::Face)
    }
}

/// A ball with a closed form, and contact rules that may close its cell.
pub struct Proposal {
    pub ball: Exact,
    pub contacts: Vec<Contact>,
    value: f64,
}

/// Looks at the cell of centres E_word and radii from `radii.0` to `radii.1`, in the sketch.
pub fn propose(sketch: &Sketch, rule: Rule, word: &Word, radii: (f64, f64)) -> Option<Proposal> {
    let centres = sketch.cylinder(word);
    if centres.map.ratio.0 < 1e-9 || word.len() > EXACT_WORD / 2 {
        return None;
    }
    let corners = sketch.enclosure.vertices.iter().zip(&sketch.geometry.vertices);
    let proposals = corners.filter_map(|(address, corner)| {
        let finder = Finder {
            sketch,
            rule,
            centre: centres.map.apply(corner),
            level: centres.level + sketch.level(8.0),
        };
        finder.propose(word, &centres, address, radii)
    });
    proposals
        .reduce(|best, next| if next.value > best.value * (1.0 + TOLERANCE) { next } else { best })
}

/// The plainest rule: the centres themselves are inside, and their nearest translate among their
/// siblings holds the contacts.
pub fn by_sibling(sketch: &Sketch, word: &Word) -> Option<Contact> {
    let (&last, parent) = word.split_last().filter(|_| word.len() <= EXACT_WORD / 2)?;
    let own = &sketch.piece(last).map;
    let is_translate = |&letter: &Letter| {
        let other = &sketch.piece(letter).map;
        let moved = Similitude { shift: own.shift.clone(), ..other.clone() };
        letter != last && moved.agrees_with(own, |a, b| (a.0 - b.0).abs() < TOLERANCE)
    };
    let distance =
        |letter: &Letter| linear::distance_squared(&sketch.piece(*letter).map.shift, &own.shift).0;
    let translates = sketch.letters().filter(is_translate);
    let nearest = translates.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
    let witness = Witness::Translation(Word(parent.to_vec()).then(&[nearest]));
    Some(Contact { inside: vec![word.clone()], witness, level: sketch.cylinder(word).level })
}

struct Finder<'a> {
    sketch: &'a Sketch,
    rule: Rule,
    centre: Point,
    level: u64,
}

type Named = (Word, Cylinder<Rough>);

impl Finder<'_> {
    fn children<'a>(
        &'a self,
        (word, cylinder): &'a Named,
    ) -> impl DoubleEndedIterator<Item = Named> + 'a {
        self.sketch
            .letters()
            .map(|letter| (word.then(&[letter]), cylinder.then(self.sketch.piece(letter))))
    }

    fn propose(
        &self,
        word: &Word,
        centres: &Cylinder<Rough>,
        corner: &Address,
        radii: (f64, f64),
    ) -> Option<Proposal> {
        let (inside, outside) = self.separate(radii.0)?;
        let (radius, touches) = self.touches(outside, radii.1)?;
        let mass: f64 = inside.iter().map(|(_, cylinder)| cylinder.mass.0).sum();
        let inside: Vec<Word> = inside.into_iter().map(|(word, _)| word).collect();

        let level =
            touches.iter().map(|touch| self.sketch.cylinder(&touch.cylinder).level).max()?
                + self.sketch.level(32.0);
        let ball = Exact { centre: corner.under(word), inside, touches, level };
        let witnesses = match self.rule {
            Rule::Point => self.witnesses(centres, corner, &ball.touches),
            Rule::Face => at_face::propose(self.sketch, word, radii.1, &ball)
                .into_iter()
                .map(Witness::Face)
                .collect(),
        };
        let contact = |witness| Contact { inside: ball.inside.clone(), witness, level: self.level };
        let contacts = witnesses.into_iter().map(contact).collect();
        Some(Proposal { ball, contacts, value: radius.powf(self.sketch.dimension) / mass })
    }

    /// Reasons why every centre may have a contact, if this corner has these touches.
    fn witnesses(
        &self,
        centres: &Cylinder<Rough>,
        corner: &Address,
        touches: &[Touch],
    ) -> Vec<Witness> {
        let translates = touches.iter().filter_map(|touch| self.translate(centres, &touch.point));
        let mut witnesses: Vec<Witness> = translates.map(Witness::Translation).take(4).collect();
        if let Some(period) = self.homothety(&corner.period).filter(|_| corner.prefix.is_empty()) {
            let mut points: Vec<Address> =
                touches.iter().map(|touch| touch.point.clone()).collect();
            points.dedup();
            witnesses.push(Witness::FixedPoint { period, points });
        }
        witnesses
    }

    /// Cylinders inside and outside a sphere that passes between them.
    fn separate(&self, radius: f64) -> Option<(Vec<Named>, Vec<Named>)> {
        let (geometry, centre) = (&self.sketch.geometry, Cylinder::point(self.centre.clone()));
        let (mut inside, mut outside): (Vec<Named>, _) = (Vec::new(), Vec::new());
        let mut waiting = vec![(Word::default(), self.sketch.cylinder(&[]))];
        while let Some(named) = waiting.pop() {
            if geometry.are_within(&centre, &named.1, &Rough(radius * radius)) {
                inside.push(named);
                self.merge_siblings(&mut inside);
            } else if geometry.are_apart(&centre, &named.1, &Rough(radius * radius)) {
                outside.push(named);
            } else if named.1.level < self.level
                && named.0.len() < EXACT_WORD
                && outside.len() < MOST_CYLINDERS + 2 * geometry.pieces.len()
            {
                waiting.extend(self.children(&named).rev());
            } else {
                return None;
            }
        }
        (1..=MOST_INSIDE).contains(&inside.len()).then_some((inside, outside))
    }

    /// Replaces a full set of siblings at the end of the list by their parent.
    fn merge_siblings(&self, list: &mut Vec<Named>) {
        while let Some(start) = list.len().checked_sub(self.sketch.levels.len()) {
            let Some((_, parent)) = list[start].0.split_last() else { return };
            if !list[start..]
                .iter()
                .all(|(word, _)| word.split_last().is_some_and(|(_, other)| other == parent))
            {
                return;
            }
            let parent = (Word(parent.to_vec()), self.sketch.cylinder(parent));
            list.truncate(start);
            list.push(parent);
        }
    }

    /// The distance to the nearest of the cylinders, if at most `most`, and where it is attained.
    fn touches(&self, mut waiting: Vec<Named>, most: f64) -> Option<(f64, Vec<Touch>)> {
        let (geometry, centre) = (&self.sketch.geometry, Cylinder::point(self.centre.clone()));
        let (mut least, mut found, mut splits) = (most, Vec::new(), 0);
        while let Some(named) = waiting.pop() {
            let map = &named.1.map;
            if geometry.are_apart(&centre, &named.1, &Rough((least + 4.0 * TOLERANCE).powi(2))) {
                continue;
            }
            let arms = geometry
                .vertices
                .iter()
                .map(|corner| linear::sub(&map.apply(corner), &self.centre));
            let (corner, arm) =
                arms.enumerate().min_by(|a, b| length(&a.1).total_cmp(&length(&b.1)))?;
            least = least.min(length(&arm));
            // Whether the cylinder lies beyond the plane through its nearest corner.
            let overhang = linear::dot(&map.turn_back(&arm), &geometry.vertices[corner]).0
                - geometry.extent(map, &arm).0.0;
            if overhang <= 100.0 * TOLERANCE * length(&arm) {
                let point = self.sketch.enclosure.vertices[corner].under(&named.0);
                found.push((length(&arm), Touch { cylinder: named.0, point }));
            } else if splits < MOST_CYLINDERS
                && map.ratio.0 > 1e-6
                && named.0.len() < EXACT_WORD / 2
            {
                splits += geometry.pieces.len();
                waiting.extend(self.children(&named));
            } else {
                return None;
            }
        }
        let mut touches: Vec<Touch> = found
            .into_iter()
            .filter(|(distance, _)| *distance <= least + TOLERANCE)
            .map(|(_, touch)| touch)
            .collect();
        touches.sort_by(|a, b| a.cylinder.cmp(&b.cylinder));
        (!touches.is_empty()).then_some((least, touches))
    }

    /// The cylinder about a point that has the linear part of the centres.
    fn translate(&self, centres: &Cylinder<Rough>, point: &Address) -> Option<Word> {
        let (mut word, mut cylinder) = (Word::default(), self.sketch.cylinder(&[]));
        for letter in point.letters().take(EXACT_WORD) {
            word.0.push(letter);
            cylinder = cylinder.then(self.sketch.piece(letter));
            if cylinder.map.ratio.0 < centres.map.ratio.0 * (1.0 + 1e-9) {
                break;
            }
        }
        let mismatch = linear::distance_squared(
            cylinder.map.linear().entries(),
            centres.map.linear().entries(),
        );
        (mismatch.0.sqrt() < 1e-9 * centres.map.ratio.0).then_some(word)
    }

    /// The shortest repetition of the period whose map is a homothety.
    fn homothety(&self, period: &Word) -> Option<Word> {
        let identity = linear::Matrix::<Rough>::identity(self.sketch.space());
        let mut repetitions = (1..=24 / period.len()).map(|count| Word(period.repeat(count)));
        repetitions.find(|word| {
            linear::distance_squared(
                self.sketch.cylinder(word).map.orthogonal().entries(),
                identity.entries(),
            )
            .0 < 1e-20
        })
    }
}
