//! The choices that make up a proof.

use super::{Boxes, CaseStep, Chords, Set, Sphere, Step, Views};
use crate::arithmetic::Decimal;
use crate::object::{ObjectOnly, serde_as_object};
use crate::system::{Address, Word};
use serde::{Deserialize, Deserializer, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct Proof {
    /// Bits that are enough to check it.
    pub precision: u32,
    /// A positive number for each map. The level of a word is the sum over its letters, and
    /// says how fine its cylinder counts as.
    pub levels: Vec<u32>,
    pub enclosure: Enclosure,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gap: Option<Gap>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub views: Option<Views>,
    pub window: Window,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ball: Option<Ball>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exact: Option<Exact>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub set: Option<Set>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sphere: Option<Sphere>,
    /// Permutations of the maps, each written as the word of its values.
    pub symmetries: Vec<Word>,
    pub contacts: Vec<Contact>,
    /// A tree of splits for each view, in preorder.
    pub cover: Vec<Step>,
    /// For the Hausdorff measure, a tree of cases for E alone and one for each view.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cases: Option<Vec<CaseStep>>,
    /// For S, and for H in the place of `cases`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub boxes: Option<Boxes>,
    /// For an exact value below dimension 1, in the place of all the balls, sets and trees above.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub chords: Option<Chords>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct Enclosure {
    pub vertices: Vec<Address>,
    /// For each point that has to be near the hull, some vertices around it, counted from 1.
    pub simplices: Vec<Vec<usize>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct Gap {
    pub bound: Decimal,
    pub level: u64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct Window {
    pub from: Decimal,
    pub to: Decimal,
}

/// The ball of a numerical bound.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct Ball {
    /// Its view, counted from 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub view: Option<usize>,
    pub centre: Address,
    pub radius: Decimal,
    /// The level from which hardware intervals are enough.
    pub hardware: u64,
    pub level: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub profile: Option<BallProfile>,
}

/// The tables that measure a ball: the width of a bin of squared radii, and the level of the discs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct BallProfile {
    pub bin: Decimal,
    pub depth: u64,
}

/// The ball that attains an exact value. Its radius reaches to the first touching point.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct Exact {
    pub centre: Address,
    pub inside: Vec<Word>,
    pub touches: Vec<Touch>,
    pub level: u64,
}

/// A cylinder that lies beyond the plane through `point` that faces the centre.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct Touch {
    pub cylinder: Word,
    pub point: Address,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct Contact {
    pub inside: Vec<Word>,
    pub witness: Witness,
    pub level: u64,
}

/// Why every centre of a cell has a contact.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "snake_case")]
pub enum Witness {
    /// The cylinder of this word is a translate of the centres.
    Translation(Word),
    /// The balls about `points` cover the centres, by induction at the fixed point of `period`.
    #[serde(deserialize_with = "fixed_point")]
    FixedPoint { period: Word, points: Vec<Address> },
    /// The balls are tangent to faces of translates.
    Face(Faces),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct Faces {
    pub faces: Vec<Face>,
    /// By how much the squared radii may pass that of the contact.
    pub excess: Decimal,
    pub slabs: Vec<Slab>,
}

/// A translate of a cylinder that holds the centres, and the letters of its face towards them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
pub struct Face {
    pub cylinder: Word,
    pub letters: Word,
}

/// A thin part of such a translate: k letters of the contact's address, then j on the face, then
/// one more on the face or else any letter and p on the face.
pub type Slab = [u32; 3];

fn fixed_point<'de, D: Deserializer<'de>>(from: D) -> Result<(Word, Vec<Address>), D::Error> {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct FixedPoint {
        period: Word,
        points: Vec<Address>,
    }
    FixedPoint::deserialize(ObjectOnly(from)).map(|fields| (fields.period, fields.points))
}

serde_as_object!(
    Proof,
    Enclosure,
    Gap,
    Window,
    Ball,
    BallProfile,
    Exact,
    Touch,
    Contact,
    Faces,
    Face
);

impl Proof {
    /// Whether it proves a closed form.
    pub fn is_exact(&self) -> bool {
        self.exact.is_some() || self.chords.as_ref().is_some_and(|chords| !chords.strict)
    }

    /// Every word in it, so that their letters can be checked in one place.
    pub fn words(&self) -> Vec<&Word> {
        let mut words: Vec<&Word> = self.symmetries.iter().collect();
        words.extend(self.views.iter().flat_map(Views::words));
        words.extend(self.chords.iter().flat_map(Chords::words));
        let mut addresses: Vec<&Address> = self.enclosure.vertices.iter().collect();
        addresses.extend(self.ball.iter().map(|ball| &ball.centre));
        if let Some(exact) = &self.exact {
            words.extend(
                exact.inside.iter().chain(exact.touches.iter().map(|touch| &touch.cylinder)),
            );
            addresses.extend(exact.touches.iter().map(|touch| &touch.point).chain([&exact.centre]));
        }
        for contact in &self.contacts {
            words.extend(&contact.inside);
            match &contact.witness {
                Witness::Translation(word) => words.push(word),
                Witness::Face(given) => {
                    words.extend(given.faces.iter().flat_map(|x| [&x.cylinder, &x.letters]));
                }
                Witness::FixedPoint { period, points } => {
                    words.push(period);
                    addresses.extend(points);
                }
            }
        }
        words.extend(addresses.into_iter().flat_map(|address| [&address.prefix, &address.period]));
        words
    }
}
