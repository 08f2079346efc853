//! How finely the flows of one round look at the set, depth by depth.

use super::Subject;
use crate::arithmetic::{Big, Field, Interval};
use crate::error::{Error, Result};
use crate::sketch::{big, log2};
use std::f64::consts::LOG10_2;

/// The share of the tolerance that each step gives up to rounding.
const MARGIN_SHARE: f64 = 1e-4;
/// With unequal ratios, one unit of flow is this many bits below the finest mass, and this many
/// below the mass that the tolerance can notice.
const QUANTUM_BITS: (i32, i32) = (4, 10);
/// A walk is given up once its cylinders are this many bits finer than any tolerance can need.
const SPARE_BITS: f64 = 40.0;

/// What one network is made with.
#[derive(Clone)]
pub struct Grain {
    /// Only cylinders of a greater ratio are split.
    pub size: Big,
    /// The radius of a cylinder of that ratio.
    pub radius: Big,
    /// The K of Lemma "anchors", or 0.
    pub anchors: u32,
    /// The mass of one unit of flow.
    pub quantum: Big,
    /// The share by which lengths and masses are moved against the search, so that what it finds
    /// outlasts any checker's rounding.
    pub margin: Big,
    /// Enough digits to write a number to within that margin.
    pub digits: u32,
}

/// The grains of one round. Each depth halves the size, or with anchors adds one letter.
pub struct Grains<'a> {
    pub subject: &'a Subject<'a>,
    pub tolerance: Big,
    pub uses_anchors: bool,
    /// No quantum is smaller, so that amounts fit their integers.
    pub least_quantum: f64,
}

impl Grains<'_> {
    fn bits_per_depth(&self) -> f64 {
        if self.uses_anchors { -self.subject.sketch.least_ratio.log2() } else { 1.0 }
    }

    pub fn margin(&self) -> Big {
        self.tolerance.min(&big(0.01)).mul(&big(MARGIN_SHARE)).lower()
    }

    /// The least depth whose cylinders have at most the radius 2^`bits`.
    pub fn depth_for(&self, bits: f64) -> u32 {
        let radius = log2(&self.subject.setting.geometry.radius);
        ((radius - bits) / self.bits_per_depth()).ceil().max(1.0) as u32
    }

    /// Below dimension 1, few cylinders are split however deep one goes, so the steps are longer.
    pub fn deeper(&self, depth: u32) -> Result<u32> {
        let Subject { setting, sketch, is_thin, .. } = self.subject;
        let needed = 3.0 * log2(&self.tolerance).min(0.0) / sketch.dimension.min(1.0);
        if depth > self.depth_for(log2(&setting.window.from) + needed - SPARE_BITS) {
            return Err(Error::limit("the precision ran out"));
        }
        Ok(depth + 1 + if *is_thin { depth / 4 } else { 0 })
    }

    pub fn at(&self, depth: u32) -> Grain {
        let Subject { setting, has_one_ratio, .. } = self.subject;
        let (frame, radius) = (&setting.frame, &setting.geometry.radius);
        let (ratio, mass) = (&frame.pieces[0].map.ratio, &frame.pieces[0].mass);
        let (size, anchors) = match self.uses_anchors {
            true => (ratio.powi(depth), depth),
            false => (Big::one().scaled(-(depth as i32)), 0),
        };
        let quantum = if *has_one_ratio {
            // Every mass is then a whole multiple of the finest.
            mass.powi((log2(&size) / log2(ratio) - 1e-6).ceil() as u32)
        } else {
            let finest = size.mul(&frame.least_ratio).pow(&frame.dimension);
            let least_set = setting.window.from.div(&radius.double()).pow(&frame.dimension);
            let noticed = least_set.mul(&self.tolerance);
            finest.scaled(-QUANTUM_BITS.0).min(&noticed.scaled(-QUANTUM_BITS.1)).lower()
        };
        let (quantum, margin) = (quantum.max(&big(self.least_quantum)), self.margin());
        let digits = (-log2(&margin) * LOG10_2) as u32 + 3;
        Grain { radius: size.mul(radius).upper(), size, anchors, quantum, margin, digits }
    }
}
