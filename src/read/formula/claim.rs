//! Claims: formulas, inequalities, and values as a paper prints them.

use super::printed::Printed;
use crate::certificate::{Quantity, Relation};
use crate::check::{Proved, Verdict};
use crate::error::{Error, Result, refuse};
use crate::read::formula;
use crate::system::{Expression, System};

/// A conjectured value. What the names in a formula mean depends on the system.
#[derive(Clone, Debug)]
pub struct Claim {
    pub text: String,
    pub printed: Option<Printed>,
    /// If it is an inequality, how the measure is said to compare with its right side.
    pub relation: Option<Relation>,
    /// The measure that an inequality names, and where its right side starts in the text.
    letter: Option<Quantity>,
    start: usize,
}

/// Each spelling of an inequality, before those that it begins with.
const SIGNS: [(&str, Relation); 12] = [
    ("<=", Relation::AtMost),
    (">=", Relation::AtLeast),
    ("≤", Relation::AtMost),
    ("≥", Relation::AtLeast),
    ("⩽", Relation::AtMost),
    ("⩾", Relation::AtLeast),
    ("\\leq", Relation::AtMost),
    ("\\geq", Relation::AtLeast),
    ("\\le ", Relation::AtMost),
    ("\\ge ", Relation::AtLeast),
    ("<", Relation::Below),
    (">", Relation::Above),
];

/// The first sign of an inequality in the text: where it starts and ends, and what it means.
fn first_sign(text: &str) -> Option<(usize, usize, Relation)> {
    let found =
        SIGNS.iter().filter_map(|&(sign, x)| text.find(sign).map(|at| (at, at + sign.len(), x)));
    found.min_by_key(|&(at, ..)| at)
}

/// The measure that the left side of an inequality names, as in `H` or `H^s(E)`.
fn letter(left: &str) -> Result<Option<Quantity>> {
    let name = left.trim().trim_end_matches("(E)").trim_end_matches("^s");
    match name.parse() {
        _ if name.is_empty() => Ok(None),
        Ok(quantity) => Ok(Some(quantity)),
        Err(_) => {
            refuse!("an inequality has the letter of the measure on its left, as in `H <= 0.82`")
        }
    }
}

/// A certificate, and the verdict on a claim about it.
pub struct Judgement {
    pub proved: Proved,
    pub verdict: Verdict,
    /// Whether the certificate holds the claim.
    pub is_saved: bool,
}

fn place(error: Error) -> Error {
    error.at("claim")
}

impl Claim {
    pub fn read(text: &str) -> Result<Self> {
        let read = || {
            let Some((at, start, relation)) = first_sign(text) else {
                let (printed, text) = (Printed::read(text)?, text.into());
                return Ok(Self { text, printed, relation: None, letter: None, start: 0 });
            };
            if first_sign(&text[start..]).is_some() {
                refuse!(
                    "a claim is one inequality. For two bounds, give an interval such as [0.8, 0.82]"
                );
            }
            let (letter, relation) = (letter(&text[..at])?, Some(relation));
            Ok(Self { text: text.into(), printed: None, relation, letter, start })
        };
        let claim = read().map_err(place)?;
        if claim.printed.is_none() {
            formula::with_any_names(claim.right_side()).map_err(place)?;
        }
        Ok(claim)
    }

    /// The text of the value that the measure is compared with.
    pub fn right_side(&self) -> &str {
        if self.start == 0 { &self.text } else { self.text[self.start..].trim() }
    }

    /// The same claim, with another right side.
    pub fn text_with(&self, right_side: &Expression) -> String {
        let space = if self.start == 0 { "" } else { " " };
        format!("{}{space}{right_side}", self.text[..self.start].trim())
    }

    /// Refuses an inequality for another measure.
    pub fn require_about(&self, quantity: Quantity) -> Result<()> {
        match self.letter.filter(|letter| *letter != quantity) {
            Some(letter) => refuse!(
                "claim: it is about {}, but the measure here is the {}, {}",
                letter.symbol(),
                quantity.title(),
                quantity.symbol()
            ),
            None => Ok(()),
        }
    }

    /// Whether it is an interval with decimal ends that holds both bounds.
    pub fn holds_the_bounds(&self, proved: &Proved) -> bool {
        let contents = &proved.certificate().0;
        let is_interval = self.text.trim_start().starts_with('[') && !self.text.contains('/');
        self.printed.as_ref().filter(|_| is_interval).is_some_and(|Printed { value, error }| {
            value.value() - error <= contents.lower.value()
                && contents.upper.value() <= value.value() + error
        })
    }

    /// The formula in these parameters, or the middle of a printed value.
    pub fn formula_in(&self, parameters: &[String]) -> Result<Expression> {
        match &self.printed {
            Some(printed) => printed.value.as_str().parse(),
            None => formula::read(self.right_side(), parameters),
        }
        .map_err(place)
    }

    pub fn formula(&self, system: &System) -> Result<Expression> {
        self.formula_in(&system.description.names())
    }

    /// The formula, if the grammar of certificates can say all that the claim does.
    pub fn to_save(&self, system: &System) -> Result<Option<Expression>> {
        Ok(Some(self.formula(system)?).filter(|x| self.printed.is_none() && !x.calls("atan")))
    }

    pub fn judge(&self, proved: &Proved) -> Result<Verdict> {
        self.require_about(proved.quantity())?;
        match &self.printed {
            Some(Printed { value, error }) => proved.judge_near(&value.number(), error),
            None => proved.judge_relation(self.relation, &self.formula(proved.system())?),
        }
    }

    /// Judges it, and saves it in the certificate if that can hold it.
    pub fn attach(&self, proved: Proved) -> Result<Judgement> {
        let Some(formula) = self.to_save(proved.system())? else {
            return Ok(Judgement { verdict: self.judge(&proved)?, proved, is_saved: false });
        };
        self.require_about(proved.quantity())?;
        let proved = proved.with_claim(self.relation, &formula)?;
        let verdict = proved.saved_verdict().expect("the claim was just saved").clone();
        Ok(Judgement { proved, verdict, is_saved: true })
    }
}

impl Proved {
    /// Tests a formula in the system's parameters and its dimension `s`, an inequality such as
    /// `H <= 0.82`, or a printed value such as `2.398046...`, `2.4+-0.01` or `1.668(1)`.
    ///
    /// ```
    /// use packcert::{Options, Verdict, certify};
    ///
    /// let made = certify(&"gasket:r=0.37".parse()?, &Options::default())?;
    /// let verdict = made.proved().judge("(2*(1-r)/r)^s")?;
    /// assert!(matches!(verdict, Verdict::Refuted { .. }));
    /// # Ok::<(), packcert::Error>(())
    /// ```
    pub fn judge(&self, claim: &str) -> std::result::Result<Verdict, Error> {
        Claim::read(claim)?.judge(self)
    }
}
