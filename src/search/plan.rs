//! The choices that come before the search: enclosure, gap, window, symmetries and precision.

use super::symmetry;
use crate::arithmetic::{Decimal, Domain, Field};
use crate::certificate::{Gap, Proof, Window};
use crate::check::{Setting, enclosure, frame::Frame, gap::Separation};
use crate::error::Result;
use crate::sketch::Sketch;
use crate::system::{System, Word};

pub struct Plan {
    pub sketch: Sketch,
    /// A float below the gap, in the sketch.
    pub gap: f64,
    pub symmetries: Vec<Word>,
}

impl Plan {
    pub fn new(system: &System, domain: &Domain) -> Result<Self> {
        let sketch = Sketch::new(system, domain)?;
        let (gap, _) = sketch.gap(1e-3)?;
        let symmetries = symmetry::find(system, &sketch, domain);
        Ok(Self { sketch, gap, symmetries })
    }

    /// Products of interval matrices lose up to log₂ of their row sums at each step. This is
    /// the bits of precision needed for each bit by which a cylinder shrinks.
    pub fn wrapping(&self) -> f64 {
        let space = self.sketch.space();
        let of_piece = self.sketch.geometry.pieces.iter().filter_map(|piece| {
            let rows = piece.map.turn.as_ref()?.entries().chunks(space);
            let widest = rows.map(|row| row.iter().map(|x| x.0.abs()).sum()).fold(1.0, f64::max);
            Some(widest.log2() / -piece.map.ratio.0.log2())
        });
        of_piece.fold(1.0, f64::max)
    }

    /// The binary logarithm of the set's size over the gap.
    pub fn gap_bits(&self) -> f64 {
        (self.sketch.geometry.radius.0 / self.gap).log2().max(0.0)
    }

    /// Bits that are enough for bounds to this many digits.
    pub fn precision(&self, digits: u32) -> u32 {
        let depth = f64::from(digits) * std::f64::consts::LOG2_10 + self.gap_bits() + 8.0;
        let bits = depth * self.wrapping() - 2.0 * self.sketch.least_ratio.log2() + 40.0;
        (bits.min(1e6) as u32 + self.sketch.lost_bits).next_multiple_of(64)
    }

    /// The setting of a proof that uses this share of the gap, and that proof so far.
    pub fn setting<'a>(
        &self,
        system: &'a System,
        domain: Domain,
        precision: u32,
        share: f64,
    ) -> Result<(Setting<'a>, Proof)> {
        let sketch = &self.sketch;
        let frame = Frame::new(system, domain, precision, &sketch.levels)?;
        let geometry = enclosure::prove(&frame, &sketch.enclosure)?;
        let bound = Decimal::below(&sketch.to_true(self.gap * share), 3)?;
        // The factors keep both conditions on the window clear of a tie.
        let nearly_one = crate::sketch::big(0.99999);
        let to =
            Decimal::below(&bound.enclose(precision).div(&frame.least_ratio).mul(&nearly_one), 4)?;
        let from =
            Decimal::below(&to.enclose(precision).mul(&frame.least_ratio).mul(&nearly_one), 4)?;
        let [gap, start, end] = [&bound, &from, &to].map(|x| x.enclose(precision));
        let proof = Proof {
            precision,
            levels: sketch.levels.clone(),
            enclosure: sketch.enclosure.clone(),
            gap: Gap { bound, level: sketch.level(self.gap_bits() + 12.0) },
            window: Window { from, to },
            ball: None,
            exact: None,
            symmetries: Vec::new(),
            contacts: Vec::new(),
            cover: Vec::new(),
        };
        Ok((
            Setting { frame, geometry, separation: Separation { gap, from: start, to: end } },
            proof,
        ))
    }
}
