//! What the bounds rest on: the maps, their enclosure, the window of radii, and the views.

use super::cylinder::Cylinder;
use super::distances::Geometry;
use super::enclosure;
use super::frame::Frame;
use super::views::Views;
use crate::arithmetic::{Big, FloatInterval, Hardware, Interval, Number};
use crate::budget::Lease;
use crate::certificate::Proof;
use crate::check::chords::corners::{self, Corners};
use crate::check::direction::Direction;
use crate::check::storage::blocks;
use crate::error::{Error, Result};

/// What a check does where a proof says that 53 bits are enough.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arithmetic {
    /// Arrays of floats, with their rounding bounded by Lemma "rounding".
    Floats,
    /// Intervals with directed rounding.
    Hardware,
}

/// The geometry lowered to 53 bits, in one of those two arithmetics.
pub enum Lowered {
    Floats(Geometry<FloatInterval>),
    Hardware(Geometry<Hardware>),
}

/// Radii with 0 < from ≤ to · r_min.
pub struct Window {
    pub from: Big,
    pub to: Big,
}

pub struct Setting<'a> {
    pub direction: Direction,
    pub frame: Frame<'a>,
    pub geometry: Geometry<Big>,
    pub lowered: Lowered,
    pub window: Window,
    /// The bound c̃, if the proof rests on strong separation. Then E itself is the only view.
    pub gap: Option<Big>,
    pub views: Views,
    /// There are some exactly if the proof is by chords.
    pub corners: Option<Corners>,
    _memory: Lease,
}

impl<'a> Setting<'a> {
    /// The setting that a proof describes. Its enclosure is proved here, and its window by
    /// `ground::prove`.
    pub fn new(
        direction: Direction,
        frame: Frame<'a>,
        proof: &Proof,
        arithmetic: Arithmetic,
    ) -> Result<Self> {
        let hull = || {
            let mut geometry = enclosure::prove(&frame, &proof.enclosure)?;
            let corners = proof.chords.as_ref().map(|_| corners::prove(&frame, &proof.enclosure));
            let corners = corners.transpose()?;
            if corners.is_some() && frame.domain.is_family() {
                geometry = enclosure::with_pad(&frame, geometry.vertices, None);
            }
            Result::Ok((geometry, corners))
        };
        let (geometry, corners) = hull().map_err(|e| e.at("enclosure"))?;
        let lowered = match arithmetic {
            Arithmetic::Floats => {
                let mut floats = geometry.in_53_bits();
                floats.has_many_shapes = blocks::has_many_shapes(&floats.pieces);
                Lowered::Floats(floats)
            }
            Arithmetic::Hardware => Lowered::Hardware(geometry.in_53_bits()),
        };
        let [from, to] = [&proof.window.from, &proof.window.to].map(|x| x.enclose(frame.precision));
        let gap = proof.gap.as_ref().map(|gap| gap.bound.enclose(frame.precision));
        let copies = proof.views.as_ref().map_or(0, |views| views.copies.len());
        let _memory = frame.domain.budget.lease(2 * copies * geometry.cylinder_bytes())?;
        let views = match &proof.views {
            Some(views) => Views::new(&frame, views).map_err(|e| e.at("views"))?,
            None => Views::alone(&frame),
        };
        let window = Window { from, to };
        Ok(Self { direction, frame, geometry, lowered, window, gap, views, corners, _memory })
    }

    pub fn is_by_chords_in_family(&self) -> bool {
        self.corners.is_some() && self.frame.domain.is_family()
    }

    /// Whether two cylinders pass, by splitting to `level`, the test that their squared distance
    /// is at least `bound`. Most pairs need only 53 bits.
    pub fn are_apart(&self, pair: Pair, bound: &Big, level: u64) -> Result<bool> {
        let quickly = match &self.lowered {
            Lowered::Floats(geometry) => are_apart_in(geometry, pair, bound, level)?,
            Lowered::Hardware(_) => false,
        };
        Ok(quickly || are_apart_in(&self.geometry, pair, bound, level)?)
    }

    /// The bound c̃, for the rules that need strong separation.
    pub fn separation(&self) -> Result<&Big> {
        self.gap.as_ref().ok_or_else(|| Error::rejected("the rule needs a `gap`"))
    }
}

/// Runs a rule on the geometry in 53 bits, and if that does not show it, again in many bits.
macro_rules! in_enough_bits {
    ($setting:expr, |$geometry:ident| $rule:expr) => {{
        let first = match &$setting.lowered {
            $crate::check::ground::setting::Lowered::Floats($geometry) => $rule,
            $crate::check::ground::setting::Lowered::Hardware($geometry) => $rule,
        };
        let $geometry = &$setting.geometry;
        match first {
            Err(error) if error.kind() == $crate::error::ErrorKind::Rejected => $rule,
            first => first,
        }
    }};
}
pub(crate) use in_enough_bits;

type Pair<'a> = (&'a Cylinder<Big>, &'a Cylinder<Big>);

fn are_apart_in<T: Interval>(
    geometry: &Geometry<T>,
    (x, y): Pair,
    bound: &Big,
    level: u64,
) -> Result<bool> {
    let (pair, bound) = ((x.convert(T::enclose), y.convert(T::enclose)), T::enclose(bound));
    geometry.all_pairs(pair, level, |x, y| geometry.are_apart(x, y, &bound))
}

/// The bound U. The cover has to show that no inverse density passes it.
pub struct Bound {
    pub value: Big,
    /// The number that `value` encloses, if cells may tie with it.
    pub exact: Option<Number>,
}
