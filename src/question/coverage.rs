//! Which values of the parameters a certificate covers, and which it leaves out.

use super::question_budget;
use crate::arithmetic::{Domain, Field, Number};
use crate::certificate::{Contents, Cut, Extent, Family, FamilyPart};
use crate::error::{Error, Result};
use crate::limits;
use crate::system::Expression;
use std::borrow::Cow;

impl Contents {
    /// Its `family`, or its `range` as a family of one part.
    pub fn as_family(&self) -> Option<Cow<'_, Family>> {
        let Some(range) = &self.range else { return self.family.as_ref().map(Cow::Borrowed) };
        let cuts = Vec::from_iter(range.cuts.iter().map(|cut| Expression::of_rational(&cut.0)));
        let [from, inner @ .., to] = &cuts[..] else { return None };
        let steps = inner.iter().flat_map(|cut| [Cut::At(0, cut.clone()), Cut::Proof]);
        let is_value = |claim: &&crate::certificate::SavedClaim| {
            claim.verdict == "proved" && claim.relation.is_none()
        };
        let part = FamilyPart {
            ranges: vec![Extent { ends: [from.clone(), to.clone()], are_open: [false; 2] }],
            lower: self.lower.clone(),
            upper: self.upper.clone(),
            formula: self.claim.as_ref().filter(is_value).map(|claim| claim.expression.clone()),
            cuts: steps.chain([Cut::Proof]).collect(),
            proofs: range.proofs.clone(),
        };
        Some(Cow::Owned(Family {
            parameters: vec![range.parameter.clone()],
            asked: None,
            parts: vec![part],
        }))
    }
}

/// The different ends along one parameter, in rising order. Cell 2k is the k-th of them, and cell
/// 2k + 1 is all that lies between it and the next.
struct Axis {
    ends: Vec<Expression>,
    /// The first and the last cell of each range that it was made from.
    cells: Vec<[usize; 2]>,
}

impl Axis {
    fn new(extents: &[&Extent], domain: &Domain) -> Result<Self> {
        let unknown = || Error::limit("the ends of the ranges could not be put in order");
        let mut sorted = Vec::new();
        for (index, end) in extents.iter().flat_map(|extent| &extent.ends).enumerate() {
            let value: Number = end.value(&Default::default())?;
            sorted.push((domain.enclose(&value).ok_or_else(unknown)?, value, end, index));
        }
        sorted.sort_by(|a, b| a.0.lo().total_cmp(b.0.lo()));
        let (mut ends, mut ranks) = (vec![sorted[0].2.clone()], vec![0; sorted.len()]);
        for pair in sorted.windows(2) {
            let step = pair[1].1.sub(&pair[0].1);
            if domain.is_positive(&step) {
                ends.push(pair[1].2.clone());
            } else if !domain.are_equal(&pair[0].1, &pair[1].1) {
                return Err(unknown());
            }
            ranks[pair[1].3] = ends.len() - 1;
        }
        let cells = extents.iter().zip(ranks.chunks(2)).map(|(Extent { are_open, .. }, ranks)| {
            [
                2 * ranks[0] + usize::from(are_open[0]),
                (2 * ranks[1]).saturating_sub(are_open[1].into()),
            ]
        });
        Ok(Self { ends, cells: cells.collect() })
    }

    fn extent(&self, [first, last]: [usize; 2]) -> Extent {
        let ends = [first / 2, last.div_ceil(2)].map(|k| self.ends[k].clone());
        Extent { ends, are_open: [first % 2 == 1, last % 2 == 1] }
    }
}

/// The boxes of `wanted` that no box of `parts` holds. The ends of a gap may be one value.
pub fn gaps(wanted: &[Extent], parts: &[&[Extent]]) -> Result<Vec<Vec<Extent>>> {
    let domain = Domain { span: None, budget: question_budget(limits::WORK, 0) };
    let axis = |k: usize| {
        Axis::new(&Vec::from_iter([wanted].iter().chain(parts).map(|ranges| &ranges[k])), &domain)
    };
    let axes = (0..wanted.len()).map(axis).collect::<Result<Vec<_>>>()?;
    let boxes = uncovered(&axes, &Vec::from_iter(1..=parts.len()), &domain)?.into_iter();
    Ok(boxes
        .map(|cells| axes.iter().zip(cells).map(|(axis, x)| axis.extent(x)).collect())
        .collect())
}

/// The cells of the box number 0 that none of the boxes `holders` has, along these axes.
fn uncovered(axes: &[Axis], holders: &[usize], domain: &Domain) -> Result<Vec<Vec<[usize; 2]>>> {
    let Some((axis, rest)) = axes.split_first() else {
        return Ok(if holders.is_empty() { vec![Vec::new()] } else { Vec::new() });
    };
    // Neighbouring cells that lack the same are joined.
    type Stretch = [usize; 2];
    let mut runs: Vec<(Stretch, Vec<Vec<Stretch>>)> = Vec::new();
    for cell in axis.cells[0][0]..=axis.cells[0][1] {
        domain.budget.spend(1 + holders.len() as u64 / 16)?;
        let holds = |&k: &usize| (axis.cells[k][0]..=axis.cells[k][1]).contains(&cell);
        let lacking =
            uncovered(rest, &Vec::from_iter(holders.iter().copied().filter(holds)), domain)?;
        match runs.last_mut() {
            Some((cells, before)) if *before == lacking => cells[1] = cell,
            _ => runs.push(([cell, cell], lacking)),
        }
    }
    let boxes = runs.into_iter().flat_map(|(cells, lacking)| {
        lacking.into_iter().map(move |others| [vec![cells], others].concat())
    });
    Ok(boxes.collect())
}

impl Family {
    /// The boxes of `wanted` that no part holds.
    pub fn gaps(&self, wanted: &[Extent]) -> Result<Vec<Vec<Extent>>> {
        gaps(wanted, &Vec::from_iter(self.parts.iter().map(|part| &part.ranges[..])))
    }
}
