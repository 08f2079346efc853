//! The proof of one case, as slices of its diameters from the top down.

use crate::arithmetic::{Big, Decimal, Field, Interval};
use crate::budget::Lease;
use crate::certificate::{CaseStep, Pairs};
use crate::check::ground::frame::Frame;
use std::sync::Arc;

/// The diameters from `bottom` up to the bottom of the slice before it.
#[derive(Clone)]
pub struct Slice {
    pub bottom: Decimal,
    pub closing: Closing,
}

#[derive(Clone)]
pub enum Closing {
    Flow(Arc<Flow>),
    Side { t: Decimal, u: Vec<Decimal>, halves: [Vec<Slice>; 2] },
}

pub struct Flow {
    pub pairs: Pairs,
    /// No set of the slice has more mass.
    pub mass: Big,
    /// The binary logarithm of the share of its top diameter that the flow could close.
    pub width: f64,
    pub _memory: Lease,
}

impl Slice {
    /// The greatest mass over diameter^s that the slice allows. It is one over the lower bound.
    pub fn density(&self, frame: &Frame) -> Big {
        match &self.closing {
            Closing::Flow(flow) => {
                flow.mass.div(&self.bottom.enclose(frame.precision).pow(&frame.dimension)).upper()
            }
            Closing::Side { halves, .. } => density(halves.iter().flatten(), frame),
        }
    }

    pub fn widths(&self) -> Vec<f64> {
        match &self.closing {
            Closing::Flow(flow) => vec![flow.width],
            Closing::Side { halves, .. } => {
                halves.iter().flatten().flat_map(Self::widths).collect()
            }
        }
    }

    /// About how long its steps are.
    pub fn bytes(&self) -> usize {
        match &self.closing {
            Closing::Flow(flow) => flow.pairs.forest.len() + flow.pairs.list.len() + 60,
            Closing::Side { halves, .. } => halves.iter().flatten().map(Self::bytes).sum(),
        }
    }
}

pub fn density<'a>(slices: impl IntoIterator<Item = &'a Slice>, frame: &Frame) -> Big {
    slices.into_iter().fold(Big::zero(), |most, slice| most.max(&slice.density(frame)))
}

/// Makes slices that reach to `bottom`, or further, end exactly there.
pub fn end_at(slices: &mut Vec<Slice>, bottom: &Decimal) {
    let value = bottom.value();
    let above = slices.iter().take_while(|slice| slice.bottom.value() > value).count();
    slices.truncate(above + 1);
    let Some(last) = slices.last_mut() else { return };
    last.bottom = bottom.clone();
    if let Closing::Side { halves, .. } = &mut last.closing {
        halves.iter_mut().for_each(|half| end_at(half, bottom));
    }
}

/// Appends the steps of a tree. It halves the list of slices, so that a checker can share them out.
pub fn write(slices: &[Slice], steps: &mut Vec<CaseStep>) {
    if let [Slice { closing, .. }] = slices {
        match closing {
            Closing::Flow(flow) => steps.push(CaseStep::Pairs(flow.pairs.clone())),
            Closing::Side { t, u, halves } => {
                steps.push(CaseStep::Side { t: t.clone(), u: u.clone() });
                halves.iter().for_each(|half| write(half, steps));
            }
        }
    } else if let (upper @ [.., last], lower) = slices.split_at(slices.len() / 2) {
        steps.push(CaseStep::Diameter(last.bottom.clone()));
        write(upper, steps);
        write(lower, steps);
    }
}
