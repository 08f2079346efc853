//! Comparing certificates, formulas and printed values.

use super::difference::{Difference, NAMES, bits};
use crate::arithmetic::{Decimal, Domain, Span};
use crate::certificate::Quantity;
use crate::check::{Proved, Verdict};
use crate::error::{Error, Result, refuse};
use crate::question::{question_budget, zero_base};
use crate::read::{Printed, formula};
use crate::system::Expression;
use crate::text::printable;
use rug::{Float, Rational};
use serde_json::json;
use std::{cmp::Ordering, collections::BTreeMap, fmt};

/// One side of a comparison.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Operand<'a> {
    /// The bounds or the exact value of a certificate.
    Proved(&'a Proved),
    /// A formula in the names of the other side, or a printed value such as `3.629288...`.
    Text(&'a str),
}

/// How two numbers are proved to compare. It displays as the command prints it.
#[derive(Clone, Debug)]
pub struct Comparison {
    order: Option<Ordering>,
    digits: u32,
    text: String,
    pub(crate) json: serde_json::Value,
}

impl Comparison {
    /// How the first compares with the second, if that is proved.
    pub fn order(&self) -> Option<Ordering> {
        self.order
    }

    /// The relative difference is at most 10^−digits, unless this is 0.
    pub fn digits(&self) -> u32 {
        self.digits
    }

    /// What the command prints with `--json`.
    pub fn to_json(&self) -> String {
        format!("{:#}", self.json)
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Compares two numbers. Two certificates that contradict each other are an error of the kind
/// [`Rejected`](crate::ErrorKind::Rejected), and a bug in packcert.
///
/// ```
/// use packcert::{Operand, Options, certify, compare};
///
/// let made = certify(&"gasket:r=0.42".parse()?, &Options::default().digits(7))?;
/// let comparison = compare(Operand::Proved(made.proved()), Operand::Text("3.629288..."))?;
/// assert_eq!((comparison.order(), comparison.digits()), (Some(std::cmp::Ordering::Less), 4));
/// # Ok::<(), packcert::Error>(())
/// ```
pub fn compare<'a>(a: Operand<'a>, b: Operand<'a>) -> Result<Comparison> {
    let read = |operand| {
        let (text, value) = match operand {
            Operand::Proved(proved) => {
                let label = proved.system().description.name.as_deref();
                (label.unwrap_or("unlabelled"), Value::of(proved.clone()))
            }
            Operand::Text(text) => (text, Value::read(text)),
        };
        value.map(|value| (text, value)).map_err(|e| e.at(crate::text::quote(text)))
    };
    let (a, b) = (read(a)?, read(b)?);
    let (comparison, soundness) = of_values([a.0, b.0], [a.1, b.1], crate::limits::WORK)?;
    soundness.map(|()| comparison)
}

pub enum Value {
    Certificate(Box<Proved>),
    /// A value, and how far from it the number meant may be.
    Printed(Decimal, Rational),
    Formula(Expression),
}

impl Value {
    /// Reads a printed value or a formula.
    pub fn read(text: &str) -> Result<Self> {
        match Printed::read(text)? {
            Some(Printed { value, error }) => Ok(Self::Printed(value, error)),
            None => formula::with_any_names(text).map(Self::Formula),
        }
    }

    pub fn of(proved: Proved) -> Result<Self> {
        if proved.certificate().0.proof.is_none() {
            refuse!("a certificate for a range has no single value; use verify --claim")
        }
        Ok(Self::Certificate(Box::new(proved)))
    }

    fn kind(&self) -> &'static str {
        match self {
            Self::Certificate(_) => "certificate",
            Self::Printed(..) => "printed value",
            Self::Formula(_) => "formula",
        }
    }

    fn quantity(&self) -> Option<Quantity> {
        match self {
            Self::Certificate(proved) => Some(proved.quantity()),
            _ => None,
        }
    }

    /// About how many digits it is written with.
    fn digits(&self) -> u32 {
        match self {
            Self::Certificate(proved) => proved.certificate().0.lower.length(),
            Self::Printed(value, _) => value.length(),
            Self::Formula(formula) => {
                formula.to_string().bytes().filter(u8::is_ascii_digit).count() as u32
            }
        }
    }

    /// Rationals that it lies between. Decimals stay exact, so 3.6293 is not shown as 3.62929999.
    fn span(&self, other: &Self, precision: u32, work_limit: u64) -> Result<Span> {
        let domain = Domain { span: None, budget: question_budget(work_limit, 0) };
        let plain =
            |formula, system| zero_base::removed(formula, system, std::slice::from_ref(&domain));
        let exact = match (self, other) {
            (Self::Certificate(proved), _) => match (proved.exact(), &proved.certificate().0) {
                (Some(exact), _) => exact.clone(),
                (None, contents) => return Ok((contents.lower.value(), contents.upper.value())),
            },
            (Self::Printed(value, error), _) => {
                return Ok((value.value() - error, value.value() + error));
            }
            (Self::Formula(formula), Self::Certificate(proved)) => {
                proved.system().value_of(&plain(formula, Some(proved.system())))?
            }
            (Self::Formula(formula), _) => match formula.names().first() {
                Some(name) => {
                    refuse!("the name `{name}` has a value only if the other side is a certificate")
                }
                None => plain(formula, None).value(&Default::default())?,
            },
        };
        if let Some(x) = exact.as_rational() {
            return Ok((x.clone(), x.clone()));
        }
        let mut evaluator = domain.evaluator(precision);
        let value = evaluator.enclose(&exact).map_err(|e| evaluator.explain(e))?;
        // An end that has underflowed would be a fraction of 2^30 bits.
        let end = |x: &Float| x.get_exp().is_none_or(|e| e > -100_000).then(|| x.to_rational())?;
        let ends = end(value.lo()).zip(end(value.hi()));
        ends.ok_or_else(|| Error::input("the value is too small to be written"))
    }

    /// The parameters that a formula takes from the certificate on the other side.
    fn parameters<'a>(&self, other: &'a Self) -> BTreeMap<&'a str, &'a Expression> {
        let (Self::Formula(formula), Self::Certificate(proved)) = (self, other) else {
            return BTreeMap::new();
        };
        let (mut used, mut waiting) = (BTreeMap::new(), formula.names());
        while let Some(name) = waiting.pop() {
            if let Some((name, value)) = proved.system().description.parameters.get_key_value(name)
                && used.insert(name.as_str(), value).is_none()
            {
                waiting.extend(value.names());
            }
        }
        used
    }

    fn is_exactly(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Certificate(proved), Self::Formula(formula)) => {
                proved.judge_formula(formula).is_ok_and(|verdict| verdict == Verdict::Proved)
            }
            _ => false,
        }
    }
}

/// The comparison of values that were given as `texts`, and whether it is free of contradiction.
pub fn of_values(
    texts: [&str; 2],
    mut sides: [Value; 2],
    work_limit: u64,
) -> Result<(Comparison, Result<()>)> {
    let place = |k: usize| move |error: Error| error.at(crate::text::quote(texts[k]));
    for k in 0..2 {
        let names = match &sides[1 - k] {
            Value::Certificate(proved) => proved.system().description.names(),
            _ => Vec::new(),
        };
        if let Value::Formula(x) = &mut sides[k] {
            *x = formula::read(texts[k], &names).map_err(place(k))?;
        }
    }
    let written = sides[0].digits().max(sides[1].digits());
    let precision = bits(written);
    let enclose = |k: usize| sides[k].span(&sides[1 - k], precision, work_limit).map_err(place(k));
    let values = [enclose(0)?, enclose(1)?];
    let is_one_number = values[0] == values[1] && values[0].0 == values[0].1;
    let equal = is_one_number || sides[0].is_exactly(&sides[1]) || sides[1].is_exactly(&sides[0]);
    let comparison = Difference::new(&values, written)?;
    let same_system = match (&sides, comparison.larger) {
        ([Value::Certificate(a), Value::Certificate(b)], Some(larger))
            if is_impossible([a.quantity(), b.quantity()], larger) =>
        {
            a.is_about(b.system())
        }
        _ => Ok(false),
    };

    let json = || {
        let side = |k: usize| json!({ "input": texts[k], "kind": sides[k].kind(), "quantity": sides[k].quantity().map(Quantity::name), "lower": comparison.ends[k].0, "upper": comparison.ends[k].1, "parameters": sides[k].parameters(&sides[1 - k]) });
        json!({
            "a": side(0),
            "b": side(1),
            "larger": comparison.larger.map(|k| ["a", "b"][k]),
            "equal": equal,
            "difference": { "lower": comparison.difference.0, "upper": comparison.difference.1 },
            "digits": comparison.digits,
            "first_difference": comparison.first_difference,
            "contradiction": comparison.contradiction(matches!(same_system, Ok(true))).is_err(),
        })
    };
    let heading = |k: usize| {
        let parameters = sides[k].parameters(&sides[1 - k]);
        let with: String =
            parameters.iter().map(|(name, x)| format!(", with {name} = {x}")).collect();
        let about = sides[k].quantity().map(|quantity| format!(", about the {}", quantity.title()));
        format!(
            "{}  {}: {}{}{with}\n",
            NAMES[k],
            sides[k].kind(),
            printable(texts[k]),
            about.unwrap_or_default()
        )
    };
    let text = format!("{}{}\n{}", heading(0), heading(1), comparison.text(equal));
    let json = json();
    let soundness = same_system.and_then(|same_system| comparison.contradiction(same_system));
    let order = comparison.larger.map(|k| [Ordering::Greater, Ordering::Less][k]);
    let order = order.or(equal.then_some(Ordering::Equal));
    Ok((Comparison { order, digits: comparison.digits, text, json }, soundness))
}

/// Whether one set cannot have these two measures with this one the larger. It has H ≤ S ≤ C ≤ P.
fn is_impossible(quantities: [Quantity; 2], larger: usize) -> bool {
    let ranks = quantities.map(|x| Quantity::ALL.iter().position(|&other| other == x));
    ranks[larger] <= ranks[1 - larger]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_measure_may_only_be_above_an_earlier_one_of_h_s_c_and_p() {
        use Quantity::{Centred, Hausdorff, Packing, Spherical};
        let allowed = [
            (Packing, Centred),
            (Packing, Hausdorff),
            (Centred, Hausdorff),
            (Packing, Spherical),
            (Centred, Spherical),
            (Spherical, Hausdorff),
        ];
        for (a, b) in Quantity::ALL.into_iter().flat_map(|a| Quantity::ALL.map(|b| (a, b))) {
            assert_eq!(is_impossible([a, b], 0), !allowed.contains(&(a, b)));
            assert_eq!(is_impossible([b, a], 1), !allowed.contains(&(a, b)));
        }
    }
}
