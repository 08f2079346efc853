//! The tables of Lemma "profile": for each sector, how much of a frontier's mass surely lies on one
//! side of each sphere. They hold whole numbers, and every mass in them is rounded down.

use super::discs::{Arrow, Disc, Profiles, SHARE_PLACES};
use crate::arithmetic::{Big, Field, Interval, linear};
use crate::budget::{Budget, Lease};
use crate::check::balls::frontier::{Form, Frontier};
use crate::check::balls::stairs::End;
use crate::check::storage::block::vectorised;
use crate::error::{Result, require};
use std::ops::Range;
use std::sync::Arc;

/// The numbers of a cylinder are read to this many binary places.
const PLACES: u32 = 10;
/// No coordinate of a or b may pass this, and a cell has at most this many bins. Both are far
/// below the 2^20 bins from which a reading may be clamped.
pub const LONGEST: i32 = 1 << 12;
pub const MOST_BINS: u64 = 1 << 16;
/// The coordinates of q are multiples of 2 to this power.
const SECTOR_BITS: u32 = 1;
/// This many sums are made side by side.
const LANES: usize = 32;
/// A unit of work adds this many entries, and a unit of a frontier holds this many.
const ADDED: usize = 256;
const HELD: usize = 8;

/// A cylinder Y: φ ≤ start + p·ζ − q·ζ′, and its mass is at least `weight` units.
struct Reading {
    q: [i16; 2],
    p: [i16; 2],
    start: i32,
    weight: u16,
}

pub struct Tables {
    pub tree: Arc<Vec<Disc>>,
    /// The k for which they bound the mass with φ ≤ k.
    pub marks: Range<i32>,
    /// The mass that 1 stands for, and a bound above on the frontier's mass in such units. It is
    /// below `i32::MAX`, and no sum passes it.
    pub unit: Big,
    pub total: i32,
    /// Each q, and the place in `entries` of T_q at the first mark. Its table goes on for `reach`
    /// places before the first mark and after the last.
    sectors: Vec<(Arrow, usize)>,
    entries: Vec<i32>,
    budget: Budget,
    _memory: Lease,
}

/// The multiples of 2^`bits` nearest to a vector, and a bound on their distance from it. The vector
/// is given by bounds above on x, −x, y and −y, which like the distance have `PLACES` places.
#[inline(always)]
fn nearest(bounds: [i32; 4], bits: u32) -> ([i16; 2], i32) {
    let round = |up: i32, down: i32| {
        let whole = ((up + (1 << (PLACES + bits - 1))) >> (PLACES + bits)) << bits;
        (whole as i16, (up - (whole << PLACES)).max(down + (whole << PLACES)))
    };
    let (x, y) = (round(bounds[0], bounds[1]), round(bounds[2], bounds[3]));
    ([x.0, y.0], x.1.max(y.1) + (x.1.min(y.1) + 1) / 2)
}

/// The forms ±a₁, ±a₂, ±b₁, ±b₂, c and ±mass, in bins and units, with `PLACES` places.
fn forms<F: Frontier>(frontier: &F, end: End, bin: &Big, unit: &Big) -> Vec<Form<F::Number>> {
    let per = |x: &Big| F::Number::enclose(&Big::one().scaled(PLACES as i32).div(x));
    let (centres, zero) = (frontier.centres(), Form::<F::Number>::zero());
    // The excess and the bend of a frontier are halves.
    let (scale, constant) = match end {
        End::Far => (per(bin).double(), per(bin).double().mul(&frontier.outline().bend)),
        End::Near => (per(bin).double().neg(), F::Number::zero()),
    };
    let length = scale.mul(&frontier.geometry().radius);
    let axes = [(0, length.clone()), (0, length.neg()), (1, length.clone()), (1, length.neg())];
    let axes = axes.map(|(k, length)| {
        let mut axis = linear::zeros(2);
        axis[k] = length;
        axis
    });
    let a = axes.iter().map(|axis| Form { turned: axis.clone(), ..zero.clone() });
    let b = axes.iter().map(|axis| Form { along: centres.stretch(axis), ..zero.clone() });
    let along = linear::scale(&scale.neg(), &centres.shift);
    let c = Form { excess: scale, along, constant, ..zero.clone() };
    let masses = [per(unit), per(unit).neg()].map(|mass| Form { mass, ..zero.clone() });
    a.chain(b).chain([c]).chain(masses).collect()
}

/// The readings of the cylinders, and a bound above on their mass in units.
fn read<F: Frontier>(
    frontier: &F,
    forms: &[Form<F::Number>],
    slack: i32,
) -> Result<(Vec<Reading>, i32)> {
    let (mut readings, mut total) = (Vec::with_capacity(frontier.outline().count), 0);
    frontier.ceilings(forms, |columns| {
        let most = |columns: &[Vec<i32>]| columns.iter().flatten().fold(0, |a, &b| b.max(a));
        require!(most(&columns[..8]) <= LONGEST << PLACES, "the bins of a profile are too fine");
        require!(most(&columns[9..10]) < 1 << (SHARE_PLACES + PLACES), "a mass is not known");
        let count = columns[0].len();
        let columns: [&[i32]; 11] = std::array::from_fn(|k| &columns[k][..count]);
        let [a @ .., b0, b1, b2, b3, c, mass, minus_mass] = columns;
        total += mass.iter().map(|&mass| i64::from(mass + slack)).sum::<i64>();
        readings.extend((0..count).map(|k| {
            let (p, off_p) = nearest([a[0][k], a[1][k], a[2][k], a[3][k]], 0);
            let (q, off_q) = nearest([b0[k], b1[k], b2[k], b3[k]], SECTOR_BITS);
            let start = c[k].saturating_add(off_p + off_q + slack + (1 << PLACES) - 1) >> PLACES;
            Reading {
                q,
                p,
                start,
                weight: (-minus_mass[k].saturating_add(slack).min(0) >> PLACES) as u16,
            }
        }));
        Ok(())
    })?;
    let total = (total >> PLACES) + 1;
    require!(total < i64::from(i32::MAX), "the masses of a profile add up to too much");
    Ok((readings, total as i32))
}

impl Tables {
    /// The tables of a frontier for bins of squared radii `bin` wide, with φ = (|y − x|² − D) / `bin`
    /// for the `end` `Far`, and minus that for `Near`. The marks are within ±`MOST_BINS`.
    pub fn new<F: Frontier>(
        (profiles, depth): (&Profiles, u64),
        (frontier, dimension): (&F, &Big),
        (end, bin): (End, &Big),
        marks: Range<i32>,
    ) -> Result<Self> {
        let (tree, budget, outline) =
            (profiles.tree(depth)?, profiles.budget(), frontier.outline());
        require!(bin.is_positive(), "the bins of a profile have no width");
        // Any unit is sound. With this one a weight fits 16 bits, and their sum 31.
        let heaviest = dimension.approximate() * outline.coarsest.to_big().approximate().log2();
        let bits = heaviest + ((outline.count as f64).log2() - 31.0).max(-16.0);
        let bits = bits + f64::from(profiles.slack) / 64.0 + 0.01;
        let unit = Big::one().scaled((bits.ceil() as i32).clamp(-900, 900));

        budget.spend(outline.count as u64 / 2 + 256)?;
        let _readings = budget.lease(outline.count.saturating_mul(size_of::<Reading>()))?;
        let forms = forms(frontier, end, bin, &unit);
        let (mut readings, total) = read(frontier, &forms, profiles.slack.into())?;
        let packed = |[x, y]: [i16; 2]| u64::from(x as u16) << 16 | u64::from(y as u16);
        readings.sort_unstable_by_key(|y| packed(y.q) << 32 | packed(y.p));

        let groups = Vec::from_iter(readings.chunk_by(|a, b| a.q == b.q));
        let (mut sectors, mut length) = (Vec::new(), 0);
        for arrow in groups.iter().map(|group| Arrow::new(group[0].q)) {
            sectors.push((arrow, length + arrow.reach() as usize));
            length += marks.len() + 2 * arrow.reach() as usize;
        }
        budget.hold_frontier((length / HELD) as u64)?;
        budget.spend((8 * length / ADDED) as u64)?;
        let _memory = budget.lease(length * size_of::<i32>())?;
        let mut entries = Vec::with_capacity(length + LANES);
        for (group, (arrow, _)) in groups.into_iter().zip(&sectors) {
            let (from, reach) = (entries.len(), arrow.reach() as i32);
            entries.resize(from + marks.len() + 2 * reach as usize, 0);
            fill((profiles, depth), group, marks.start - reach, &mut entries[from..])?;
        }
        entries.resize(length + LANES, 0);
        Ok(Self { tree, marks, unit, total, sectors, entries, budget: budget.clone(), _memory })
    }

    /// For each of some of the marks k, a bound below on the mass with φ ≤ k, in units. It holds for
    /// every centre in the disc.
    pub fn sums(&self, disc: &Disc, marks: Range<i32>) -> Result<Vec<i32>> {
        let length = marks.len().next_multiple_of(LANES);
        self.budget.spend(((self.sectors.len() + LANES) * (length + LANES) / ADDED) as u64)?;
        let first = i64::from(marks.start - self.marks.start);
        let mut sums = vec![0; length];
        vectorised(
            #[inline(always)]
            || {
                let place =
                    |(q, at): &(Arrow, usize)| (*at as i64 + first - q.top(-1, disc)) as usize;
                let places = Vec::from_iter(self.sectors.iter().map(place));
                for (k, sums) in sums.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
                    let mut lanes = [0_i32; LANES];
                    for place in &places {
                        let entries = &self.entries[place + k * LANES..][..LANES];
                        // The lanes past the last mark may wrap, and are thrown away.
                        for (sum, entry) in lanes.iter_mut().zip(entries) {
                            *sum = sum.wrapping_add(*entry);
                        }
                    }
                    *sums = lanes;
                }
            },
        );
        sums.truncate(marks.len());
        Ok(sums)
    }

    /// What a sum says of the frontier's mass in a ball: a bound below for the closed ball if the
    /// tables are for the `end` `Far`, and else a bound above for the open one.
    pub fn mass(&self, end: End, sum: i32) -> Big {
        self.unit.mul(&Big::integer(if end == End::Far { sum } else { self.total - sum }))
    }
}

/// Puts T_q(i) = Σ weight·F_p(i − start) into a blank table that begins at i = `first`.
fn fill(
    (profiles, depth): (&Profiles, u64),
    sector: &[Reading],
    first: i32,
    table: &mut [i32],
) -> Result<()> {
    // Past the end of its profile a cylinder counts in full.
    let mut past = Vec::with_capacity(sector.len());
    for alike in sector.chunk_by(|a, b| a.p == b.p) {
        let row = profiles.row(depth, alike[0].p)?;
        profiles.budget().spend((alike.len() * row.len() / ADDED + 2) as u64)?;
        vectorised(
            #[inline(always)]
            || {
                for &Reading { start, weight, .. } in alike {
                    let begins = start - first - row.len() as i32 / 2;
                    let within = |place: i32| place.clamp(0, table.len() as i32) as usize;
                    let (from, to) = (within(begins), within(begins + row.len() as i32));
                    let shares = row.get((-begins).max(0) as usize..).unwrap_or_default();
                    for (entry, &share) in table[from..to].iter_mut().zip(shares) {
                        *entry += ((u32::from(weight) * u32::from(share)) >> SHARE_PLACES) as i32;
                    }
                    past.push((to as u32, weight));
                }
            },
        );
    }
    past.sort_unstable_by_key(|&(from, _)| from);
    let (mut whole, mut from) = (0, 0);
    for (to, weight) in past.into_iter().chain([(table.len() as u32, 0)]) {
        table[from..to as usize].iter_mut().for_each(|entry| *entry += whole);
        (whole, from) = (whole + i32::from(weight), to as usize);
    }
    Ok(())
}
