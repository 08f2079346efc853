//! A model of the set in plain floats, for the estimate, the search and the pictures. Untrusted.

mod gap;
mod hull;
pub mod nearest;
mod rough;

pub use rough::{Rough, big, log2};

use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Domain, Field, Interval};
use crate::certificate::Enclosure;
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::distances::Geometry;
use crate::check::ground::enclosure;
use crate::check::ground::frame::Frame;
use crate::error::{ErrorKind, Result, refuse};
use crate::limits;
use crate::system::{Address, Letter, System};

pub type Point = Vector<Rough>;

pub fn length(v: &[Rough]) -> f64 {
    linear::dot(v, v).0.sqrt()
}

/// The ratios that floats can draw.
const PICTURE_RATIOS: (f64, f64) = (1e-300, 0.999_999_999);

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Search,
    /// A search that needs every corner of the hull, even one that floats cannot tell from a side.
    ExactHull,
    /// A picture of the set alone.
    Picture,
}

/// The set, moved to the origin and scaled by a power of two to a size near 1.
pub struct Sketch {
    pub geometry: Geometry<Rough>,
    pub enclosure: Enclosure,
    pub fixed_points: Vec<Point>,
    pub dimension: f64,
    pub least_ratio: f64,
    /// The level of each map, and about how many levels halve a cylinder.
    pub levels: Vec<u32>,
    pub levels_per_bit: f64,
    /// The bits that cancellation costs in evaluating the maps.
    pub lost_bits: u32,
    /// A length of 1 here is 2^`exponent` in the system's own coordinates.
    pub exponent: i32,
    /// Where the origin is, in the system's own coordinates.
    pub origin: Vec<Big>,
}

impl Sketch {
    /// For a system with a variable, the domain must give it one value.
    pub fn new(system: &System, domain: &Domain) -> Result<Self> {
        Self::made_for(Purpose::Search, system, domain)
    }

    pub fn made_for(purpose: Purpose, system: &System, domain: &Domain) -> Result<Self> {
        let (mut frame, size, lost_bits) =
            accurate_frame(system, domain).map_err(|e| e.with_kind(ErrorKind::Input))?;
        let ratios: Vec<f64> =
            frame.pieces.iter().map(|piece| piece.map.ratio.approximate()).collect();
        let (user, (least, most)) = match purpose {
            Purpose::Search | Purpose::ExactHull => ("the search", limits::RATIOS),
            Purpose::Picture => ("a picture", PICTURE_RATIOS),
        };
        if let Some(index) = ratios.iter().position(|ratio| !(least..=most).contains(ratio)) {
            refuse!(
                "map {}: the ratio is past the limits of {user}, {least:e} and {most}",
                index + 1
            );
        }
        let levels_per_bit = ratios.iter().map(|ratio| -8.0 / ratio.log2()).fold(16.0, f64::max);
        let levels: Vec<u32> =
            ratios.iter().map(|ratio| (-ratio.log2() * levels_per_bit).round() as u32).collect();

        let exponent = size.ceil() as i32;
        let shrink =
            |point: &mut Vector<Big>| point.iter_mut().for_each(|x| *x = x.scaled(-exponent));
        frame.fixed_points.iter_mut().for_each(shrink);
        for (piece, level) in frame.pieces.iter_mut().zip(&levels) {
            shrink(&mut piece.map.shift);
            piece.level = (*level).into();
        }
        let pieces: Vec<_> =
            frame.pieces.iter().map(|piece| piece.convert(Rough::enclose)).collect();
        let fixed_points: Vec<Point> =
            frame.fixed_points.iter().map(|p| p.iter().map(Rough::enclose).collect()).collect();
        let enclosure = hull::choose(&pieces, &fixed_points, purpose == Purpose::ExactHull);
        Ok(Self {
            geometry: enclosure::prove(&frame, &enclosure)?.in_53_bits(),
            enclosure,
            fixed_points,
            dimension: frame.dimension.approximate(),
            least_ratio: frame.least_ratio.approximate(),
            levels,
            levels_per_bit,
            lost_bits,
            exponent,
            origin: frame.origin.to_vec(),
        })
    }

    pub fn space(&self) -> usize {
        self.origin.len()
    }

    pub fn letters(&self) -> std::ops::Range<Letter> {
        0..self.levels.len() as Letter
    }

    pub fn piece(&self, letter: Letter) -> &Cylinder<Rough> {
        &self.geometry.pieces[usize::from(letter)]
    }

    pub fn cylinder(&self, word: &[Letter]) -> Cylinder<Rough> {
        word.iter()
            .fold(Cylinder::whole(self.space()), |outer, &letter| outer.then(self.piece(letter)))
    }

    pub fn point(&self, address: &Address) -> Point {
        self.cylinder(&address.prefix).map.apply(&self.cylinder(&address.period).map.fixed_point())
    }

    /// Bounds below and above on the distances between the points of two cylinders.
    pub fn range(&self, x: &Cylinder<Rough>, y: &Cylinder<Rough>) -> (f64, f64) {
        let v = linear::sub(&y.map.shift, &x.map.shift);
        let squared = linear::dot(&v, &v).0;
        let (least, most, bend) = self.geometry.spread(&x.map, &y.map, &v);
        let near = if squared + least.0 > 0.0 { (squared + least.0) / squared.sqrt() } else { 0.0 };
        (near, (squared + 2.0 * most.0 + bend.0).sqrt())
    }

    /// Products of interval matrices lose up to log₂ of their row sums at each step. This is
    /// the bits of precision needed for each bit by which a cylinder shrinks.
    pub fn wrapping(&self) -> f64 {
        let of_piece = self.geometry.pieces.iter().filter_map(|piece| {
            let rows = piece.map.turn.as_ref()?.entries().chunks(self.space());
            let widest = rows.map(|row| row.iter().map(|x| x.0.abs()).sum()).fold(1.0, f64::max);
            Some(widest.log2() / -piece.map.ratio.0.log2())
        });
        of_piece.fold(1.0, f64::max)
    }

    /// The level of cylinders whose ratio is about 2^−`bits`.
    pub fn level(&self, bits: f64) -> u64 {
        (bits * self.levels_per_bit).ceil() as u64
    }

    /// A cylinder of a frame, in the sketch.
    pub fn rough(&self, precise: &Cylinder<Big>) -> Cylinder<Rough> {
        let mut rough = precise.convert(Rough::enclose);
        rough.map.shift = precise.map.shift.iter().map(|x| Rough(self.to_sketch(x))).collect();
        rough
    }

    /// A length of the sketch, in the system's own coordinates.
    pub fn to_true(&self, length: f64) -> Big {
        big(length).scaled(self.exponent)
    }

    /// A length in the system's own coordinates, in the sketch.
    pub fn to_sketch(&self, length: &Big) -> f64 {
        length.scaled(-self.exponent).approximate()
    }
}

/// The maps to well past float accuracy, the binary logarithm of the set's size, and the bits lost.
fn accurate_frame<'a>(system: &'a System, domain: &Domain) -> Result<(Frame<'a>, f64, u32)> {
    let mut precision = 128;
    loop {
        let last = precision >= 8192;
        match Frame::new(
            system,
            Domain { span: domain.span.clone(), ..Domain::default() },
            precision,
            &vec![1; system.maps.len()],
        ) {
            Ok(frame) => {
                let coordinates = || frame.fixed_points.iter().flatten();
                let error = |x: &Big| log2(&x.upper().sub(&x.lower()));
                let size = coordinates().map(|x| log2(&x.abs())).fold(f64::MIN, f64::max);
                let of_maps = frame.pieces.iter().flat_map(|piece| {
                    let turn =
                        piece.map.turn.iter().flat_map(|turn| turn.entries().iter().map(error));
                    turn.chain([error(&piece.map.ratio) - log2(&piece.map.ratio)])
                });
                let error =
                    coordinates().map(|x| error(x) - size).chain(of_maps).fold(f64::MIN, f64::max);
                if coordinates().all(Big::holds_zero) && (last || size == f64::MIN) {
                    refuse!(
                        "the pieces overlap, or cannot be told apart: all the maps have the same fixed point"
                    );
                } else if error < -80.0 {
                    // Numbers that are exact at this precision show no error, but would with fewer bits.
                    let offset = frame.origin.iter().map(|x| log2(&x.abs()) - size);
                    let lost = offset.fold(f64::from(precision) + error, f64::max);
                    return Ok((frame, size, lost.max(0.0) as u32));
                } else if last {
                    refuse!(
                        "the maps lose more than {precision} bits to cancellation, which is past the limit"
                    );
                }
            }
            Err(error) if last => return Err(error),
            Err(_) => {}
        }
        precision *= 4;
    }
}
