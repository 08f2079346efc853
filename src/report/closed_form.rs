//! The exact value of a proof as a short formula in s.

use crate::arithmetic::{Field, Number, linear};
use crate::certificate::{Figure, Part, Point, Proof, Quantity};
use crate::check::{Proved, Verdict, chords::takes_sets};
use crate::read::formula::simplify;
use crate::read::formula::tidy::{self, Variable};
use crate::system::{Expression, MAX, MIN, System};
use rug::{Integer, Rational, ops::Pow};

/// A larger formula would be slow to simplify, and too long to read.
const MOST_OPERATIONS: usize = 1000;
/// A value is written in at most this many parameters.
const MOST_PARAMETERS: usize = 4;
const LARGEST_DENOMINATOR: u32 = 1000;

/// The closed form size^s / ν(I). It is returned only if the checker finds it equal to the value.
pub fn of(proved: &Proved) -> Option<Expression> {
    first_proved(proved, &Speller { system: proved.system(), variables: &[] })
}

/// The exact value as a whole number or a short fraction, if the checker finds it to be one.
pub fn as_fraction(proved: &Proved) -> Option<Expression> {
    proved.exact()?;
    let contents = &proved.certificate().0;
    let (lower, upper) = (contents.lower.value(), contents.upper.value());
    let mut fractions = (1..=LARGEST_DENOMINATOR).map(|n| (lower.clone() * n).ceil() / n);
    let fraction: Rational = fractions.find(|x| *x <= upper)?;
    let fraction = fraction.to_string().parse().ok()?;
    (proved.judge_formula(&fraction).ok()? == Verdict::Proved).then_some(fraction)
}

/// The closed form in the parameters that the system gives rational values, if any occurs in it. It is
/// proved only for those values.
pub fn in_parameters(proved: &Proved) -> Option<Expression> {
    let description = &proved.system().description;
    let rational = |(name, x): (&String, &Expression)| Some((name.clone(), x.rational().ok()?));
    let variables = Vec::from_iter(description.parameters.iter().filter_map(rational));
    (1..=MOST_PARAMETERS).contains(&variables.len()).then_some(())?;
    let names = Vec::from_iter(variables.iter().map(|(name, _)| name.as_str()));
    let system = System::within(description.clone(), &names, &Default::default()).ok()?;
    first_proved(proved, &Speller { system: &system, variables: &variables })
        .filter(|formula| formula.names().iter().any(|name| *name != "s"))
}

fn first_proved(proved: &Proved, speller: &Speller) -> Option<Expression> {
    let proof = proved.certificate().0.proof.as_ref().filter(|proof| proof.is_exact())?;
    let mut formulas = speller.formulas(proved.quantity(), proof).into_iter();
    formulas.find(|formula| proved.judge_formula(formula).is_ok_and(|x| x == Verdict::Proved))
}

/// The best of some values: their maximum for P, and their minimum for the others.
pub fn best_of(quantity: Quantity, values: Vec<Expression>) -> Option<Expression> {
    let operator = match quantity {
        Quantity::Packing => MAX,
        Quantity::Centred | Quantity::Hausdorff | Quantity::Spherical => MIN,
    };
    let s = Expression::Name("s".into());
    let base = |x: &Expression| match x {
        Expression::Binary('^', base, exponent) if **exponent == s => Some((**base).clone()),
        _ => None,
    };
    let best = |all: Vec<Expression>| all.into_iter().reduce(|a, b| a.join(operator, b));
    match values.iter().map(base).collect::<Option<Vec<_>>>() {
        Some(bases) => best(bases).map(|base| base.join('^', s.clone())),
        None => best(values),
    }
}

/// The values that [`best_of`] made a formula from.
pub fn values_in(formula: &Expression) -> Vec<Expression> {
    match formula {
        Expression::Binary(MAX | MIN, a, b) => [values_in(a), values_in(b)].concat(),
        Expression::Binary('^', base, exponent) => {
            values_in(base).into_iter().map(|x| x.join('^', (**exponent).clone())).collect()
        }
        _ => vec![formula.clone()],
    }
}

pub struct Speller<'a> {
    pub system: &'a System,
    /// The variables of the system.
    pub variables: &'a [Variable],
}

/// The square of the size of a ball or a set, the ratios of its cylinders, and its mass if that
/// can be counted.
struct Value {
    squared: Number,
    ratios: Vec<Number>,
    mass: Option<Rational>,
}

impl Speller<'_> {
    /// Formulas that should equal the value of an exact proof, the neatest first.
    pub fn formulas(&self, quantity: Quantity, proof: &Proof) -> Vec<Expression> {
        let values: Option<Vec<Value>> = match &proof.chords {
            Some(chords) => {
                let attained = chords.figures.iter().take(chords.attained.unwrap_or(1));
                attained.map(|figure| self.of_figure(quantity, proof, figure)).collect()
            }
            None => self.of_ball(proof).map(|value| vec![value]),
        };
        let values = values.unwrap_or_default();
        let spelled = |counts: bool| {
            let text = |value: &Value| match &value.mass {
                _ if value.squared.size() > MOST_OPERATIONS => None,
                Some(mass) if counts => self.with_mass(&value.squared, mass),
                _ => self.with_ratios(&value.squared, &value.ratios),
            };
            let each = values.iter().map(|value| text(value)?.parse().ok());
            best_of(quantity, each.collect::<Option<_>>()?)
        };
        let mut formulas = Vec::from_iter([true, false].into_iter().filter_map(spelled));
        formulas.dedup();
        formulas
    }

    fn of_ball(&self, proof: &Proof) -> Option<Value> {
        let (system, ball) = (self.system, proof.exact.as_ref()?);
        let (centre, touch) =
            (system.point(&ball.centre).ok()?, system.point(&ball.touches[0].point).ok()?);
        let squared = linear::distance_squared(&centre, &touch).mul(&Number::integer(4));
        Some(Value {
            squared,
            ratios: ball.inside.iter().map(|word| system.ratio(word)).collect(),
            mass: None,
        })
    }

    fn of_figure(&self, quantity: Quantity, proof: &Proof, figure: &Figure) -> Option<Value> {
        let system = self.system;
        let copy = |index: usize| match &proof.views {
            Some(views) => system.copy(&views.copies[index].from, &views.copies[index].to).ok(),
            None => system.similitude(&[]).ok(),
        };
        let point = |x: &Point| Some(copy(x.copy)?.apply(&system.point(&x.at).ok()?));
        let squared = linear::distance_squared(&point(&figure.start())?, &point(&figure.to)?);
        let ratio = |part: &Part| Some(copy(part.copy)?.ratio.mul(&system.ratio(&part.at)));
        // Several cylinders are counted, if all the maps have one ratio and all the copies one size.
        let is_even = Number::classes(system.dimension.operands()).0.len() == 1;
        let mass = |part: &Part| {
            Rational::from((1, Integer::from(system.maps.len()).pow(part.at.len() as u32)))
        };
        Some(Value {
            squared: squared.mul(&Number::integer(if takes_sets(quantity) { 1 } else { 4 })),
            ratios: figure.inside.iter().map(ratio).collect::<Option<_>>()?,
            mass: (is_even && figure.inside.len() > 1)
                .then(|| figure.inside.iter().map(mass).sum()),
        })
    }

    fn root(&self, squared: &Number) -> Option<String> {
        match squared.varies() {
            true => tidy::root_text(squared, self.variables)
                .or_else(|| simplify::in_variables(&squared.sqrt(), self.variables)),
            false => simplify::root_text(squared),
        }
    }

    /// The size to the power s, from its square.
    fn power(&self, squared: &Number) -> Option<String> {
        let size = self.root(squared)?;
        Some(if size == "1" { size } else { format!("({size})^s") })
    }

    fn with_mass(&self, squared: &Number, mass: &Rational) -> Option<String> {
        Some(match mass.clone().recip().into_numer_denom() {
            (top, bottom) if top == 1 => format!("{}/{bottom}", self.power(squared)?),
            (top, bottom) => format!("{}*{}", self.power(squared)?, Rational::from((top, bottom))),
        })
    }

    /// Measured in the ratio of the first cylinder, the formula is the same for scaled copies.
    fn with_ratios(&self, squared: &Number, ratios: &[Number]) -> Option<String> {
        let top = self.power(&squared.div(&ratios[0].square()))?;
        let mut masses: Vec<(String, usize)> = Vec::new();
        for ratio in ratios.iter().map(|ratio| ratio.div(&ratios[0])) {
            let ratio =
                if ratio.varies() { self.root(&ratio.square()) } else { simplify::text(&ratio) }?;
            match masses.iter_mut().find(|(other, _)| *other == ratio) {
                Some((_, count)) => *count += 1,
                None => masses.push((ratio, 1)),
            }
        }
        let term = |(ratio, count): &(String, usize)| match (ratio.as_str(), count) {
            ("1", _) => count.to_string(),
            (_, 1) => format!("({ratio})^s"),
            _ => format!("{count}*({ratio})^s"),
        };
        Some(match masses.iter().map(term).collect::<Vec<_>>().join("+").as_str() {
            "1" => top,
            mass => format!("{top}/({mass})"),
        })
    }
}
