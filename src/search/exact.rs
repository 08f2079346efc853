//! Searching for a proof of an exact value, by whichever rule applies.

use super::balls::exact_value;
use super::{Options, chords, contents, seal};
use crate::arithmetic::{Big, Decimal, Domain, Field, Number, Region};
use crate::budget::{Allowance, Budget};
use crate::certificate::{Proof, Quantity};
use crate::check::Proved;
use crate::error::{Error, Result};
use crate::limits;
use crate::sketch::big;
use crate::system::System;

/// The digits to which an exact value is stated.
pub const STATED_DIGITS: u32 = 30;
/// The work after which a search gives up: some seconds for the contact rule, and about a minute
/// for the margin rule.
const MOST_WORK: [u64; 2] = [100_000_000, 4_000_000_000];
/// The share of a time limit after which it gives up, so that bounds can be given in the rest.
const TIME_SHARE: f64 = 0.5;
/// Over one piece of a range, the enclosure of the value may be this wide, as a ratio.
const WIDEST: f64 = 1.1;
/// A window that ends short of c / r_min keeps its ends away from the balls that nearly tie.
pub const GAP_SHARE: f64 = 0.7;

/// Proves the exact value. An error of the kind `Limit` says why the methods do not apply.
pub fn prove(system: &System, options: &Options) -> Result<Proved> {
    let (quantity, allowance) = (options.quantity, options.allowance(Some(TIME_SHARE)));
    let [by_contact, by_margin] =
        MOST_WORK.map(|work| Allowance { work: Some(work), ..allowance.clone() });
    let digits = STATED_DIGITS.max(options.wanted_digits().min(limits::DIGITS) + 3);
    let by_margin = || by_chords((system, quantity), &by_margin, digits);
    match quantity {
        // The contact rule also holds at dimension 1, and its files are in the first format.
        Quantity::Packing => Scouted::new((system, quantity), None, &by_contact)
            .and_then(|scouted| finish((system, quantity), &scouted, &by_contact, STATED_DIGITS))
            .or_else(|error| if is_below_one(system) { by_margin() } else { Err(error) }),
        Quantity::Centred | Quantity::Hausdorff | Quantity::Spherical => by_margin(),
    }
}

/// The exact value by the margin rule, if so many digits are wanted that it is likely to be quicker
/// than splitting. It gets about the work that splitting would take.
pub fn for_many_digits(system: &System, options: &Options) -> Option<Proved> {
    let (quantity, digits) = (options.quantity, options.wanted_digits());
    let pays = match quantity {
        // Where the pieces are apart, the contact rule saves as much.
        Quantity::Packing => digits >= 200 && super::touches(system),
        Quantity::Centred => digits >= 200,
        Quantity::Hausdorff | Quantity::Spherical => digits >= 20,
    };
    if !(pays && options.contacts && is_below_one(system)) {
        return None;
    }
    let work = Some((50_000 * u64::from(digits).pow(2)).min(MOST_WORK[1]));
    let allowance = Allowance { work, ..options.allowance(Some(TIME_SHARE / 2.0)) };
    by_chords((system, quantity), &allowance, digits + 3).ok()
}

/// The exact value by the margin rule, stated to these digits.
fn by_chords(subject: (&System, Quantity), allowance: &Allowance, digits: u32) -> Result<Proved> {
    let explain =
        |error: Error| match exact_value::is_algebraic(subject.0) || error.cause().is_some() {
            true => error,
            false => Error::limit(format!(
                "the data are not algebraic, so ties cannot be decided ({error})"
            )),
        };
    let scouted = chords::Scouted::new(subject, None, allowance, digits + 5);
    let scouted =
        scouted.map_err(|error| if is_below_one(subject.0) { explain(error) } else { error });
    let scouted = Scouted::Chords(scouted.map_err(|error| true_cause(error, allowance))?);
    finish(subject, &scouted, allowance, digits)
}

fn is_below_one(system: &System) -> bool {
    Domain::default().enclose(&system.dimension).is_some_and(|s| s.below(&Big::one()))
}

fn finish(
    (system, quantity): (&System, Quantity),
    scouted: &Scouted,
    allowance: &Allowance,
    digits: u32,
) -> Result<Proved> {
    let domain = Domain { span: None, budget: Budget::new(allowance.clone()) };
    let (proof, value) =
        scouted.cover(system, &domain, &[]).map_err(|e| true_cause(e, allowance))?;
    seal(contents(system, quantity, stated(&value, digits)?, Some(proof)))
        .map_err(|error| Error::limit(error.to_string()))
}

/// Once the time is up or a signal has come, every tie fails. Then that is the cause to report.
pub fn true_cause(error: Error, allowance: &Allowance) -> Error {
    Budget::new(allowance.clone()).spend(0).err().unwrap_or(error)
}

/// Decimals strictly outside the value, so that any checker's rounding stays within them.
pub fn stated(value: &Big, digits: u32) -> Result<(Decimal, Decimal)> {
    let room = value.upper().sub(&value.lower()).add(&value.scaled(-4 * digits as i32));
    Ok((Decimal::below(&value.sub(&room), digits)?, Decimal::above(&value.add(&room), digits)?))
}

pub fn require_narrow(value: &Big) -> Result<()> {
    match value.lower().mul(&big(WIDEST)).below(&value.upper()) {
        true => Err(Error::limit("the range is too long for one proof")),
        false => Ok(()),
    }
}

/// The best ball or set of one system, or at one value of its variable, with its closed form.
#[allow(clippy::large_enum_variant, reason = "there are few, and each is made by a long search")]
pub enum Scouted {
    Touch(exact_value::Scouted),
    Chords(chords::Scouted),
}

impl Scouted {
    /// By the rule that serves a strongly separated set for this measure.
    pub fn new(
        subject: (&System, Quantity),
        point: Option<Region>,
        allowance: &Allowance,
    ) -> Result<Self> {
        let by_chords =
            || chords::Scouted::new(subject, point.clone(), allowance, 0).map(Self::Chords);
        match subject.1 {
            // In a family, chords prove far longer pieces than cells do.
            Quantity::Packing if point.as_ref().is_some_and(|point| point.is_family) => {
                by_chords().or_else(|_| Self::by_cells(subject.0, point.clone(), allowance))
            }
            Quantity::Packing => Self::by_cells(subject.0, point, allowance),
            Quantity::Centred | Quantity::Hausdorff | Quantity::Spherical => by_chords(),
        }
    }

    pub fn by_cells(system: &System, point: Option<Region>, allowance: &Allowance) -> Result<Self> {
        exact_value::Scouted::new(system, point, allowance).map(Self::Touch)
    }

    pub fn closed_form(&self, system: &System) -> Result<Number> {
        match self {
            Self::Touch(scouted) => scouted.closed_form(system),
            Self::Chords(scouted) => Ok(scouted.closed_form()),
        }
    }

    /// An exact proof throughout the domain, and an enclosure of its value. The figures of the
    /// `others` are attained too.
    pub fn cover(
        &self,
        system: &System,
        domain: &Domain,
        others: &[&Self],
    ) -> Result<(Proof, Big)> {
        let others = others.iter().filter_map(|other| match other {
            Self::Chords(scouted) => Some(scouted),
            Self::Touch(_) => None,
        });
        match self {
            Self::Touch(scouted) => scouted.cover(system, domain.clone()),
            Self::Chords(scouted) => scouted.cover(system, domain, &Vec::from_iter(others)),
        }
    }
}

/// Proves by the strict rule that P is above the claim.
pub fn exceeding(system: &System, claim: &Number, options: &Options) -> Result<Proved> {
    let allowance = Allowance { work: Some(MOST_WORK[0]), ..options.allowance(Some(TIME_SHARE)) };
    let domain = Domain { span: None, budget: Budget::new(allowance) };
    let (proof, bounds) = chords::strict::prove(system, &domain, claim)?;
    seal(contents(system, Quantity::Packing, outside(&bounds, 12)?, Some(proof)))
}

/// Decimals a little outside an interval that may be wide.
pub fn outside(bounds: &Big, digits: u32) -> Result<(Decimal, Decimal)> {
    Ok((stated(&bounds.lower(), digits)?.0, stated(&bounds.upper(), digits)?.1))
}
