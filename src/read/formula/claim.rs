//! Claims: formulas, and values as a paper prints them.

use super::printed::Printed;
use crate::check::{Proved, Verdict};
use crate::error::{Error, Result};
use crate::read::formula;
use crate::system::{Expression, System};

/// A conjectured value. What the names in a formula mean depends on the system.
#[derive(Clone, Debug)]
pub struct Claim {
    pub text: String,
    pub printed: Option<Printed>,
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
        let printed = Printed::read(text).map_err(place)?;
        if printed.is_none() {
            formula::with_any_names(text).map_err(place)?;
        }
        Ok(Self { text: text.into(), printed })
    }

    /// The formula in these parameters, or the middle of a printed value.
    pub fn formula_in(&self, parameters: &[String]) -> Result<Expression> {
        match &self.printed {
            Some(printed) => printed.value.as_str().parse(),
            None => formula::read(&self.text, parameters),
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
        match &self.printed {
            Some(Printed { value, error }) => proved.judge_near(&value.number(), error),
            None => proved.judge_formula(&self.formula(proved.system())?),
        }
    }

    /// Judges it, and saves it in the certificate if that can hold it.
    pub fn attach(&self, proved: Proved) -> Result<Judgement> {
        let Some(formula) = self.to_save(proved.system())? else {
            return Ok(Judgement { verdict: self.judge(&proved)?, proved, is_saved: false });
        };
        let proved = proved.with_claim(&formula)?;
        let verdict = proved.saved_verdict().expect("the claim was just saved").clone();
        Ok(Judgement { proved, verdict, is_saved: true })
    }
}

impl Proved {
    /// Tests a formula in the system's parameters and its dimension `s`, or a printed value
    /// such as `2.398046...`, `2.4+-0.01` or `1.668(1)`.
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
