//! A theorem, with what there is to say about how it was reached.

use super::{destination::shown, stored};
use crate::check::{Proved, Verdict};
use crate::error::{Result, refuse};
use crate::report::paper::{self, theorem::File};

use crate::read::Claim;
use crate::report::theorem::{self, Judged};
use crate::report::{closed_form, latex_theorem};
use crate::search;
use serde_json::{Value, json};
use std::{fmt, path::Path};

/// A theorem, and the verdict on a claim about it. It displays as the command prints it.
///
/// ```
/// use packcert::{Options, Outcome, Source, Verdict, verify};
///
/// let made = Source::read("gasket:r=0.37")?.certify(Some("(2(1-r)/r)^s"), &Options::default())?;
/// let read = Outcome::from(verify(made.proved().certificate())?);
/// assert!(matches!(read.verdict(), Some(Verdict::Refuted { .. })));
/// assert!(read.to_latex().contains(read.proved().lower()));
/// # Ok::<(), packcert::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) proved: Proved,
    pub(crate) claim: Option<Judged>,
    /// Whether the claim is one that no certificate can hold.
    pub(crate) is_claim_unsaved: bool,
    pub(crate) shortfall: Option<String>,
    pub(crate) notes: Vec<String>,
    /// Further keys for the JSON.
    pub(crate) extra: Value,
}

/// With the claim that the certificate holds, if it holds one.
impl From<Proved> for Outcome {
    fn from(proved: Proved) -> Self {
        let mut notes = Vec::new();
        if proved.certificate().0.proof.is_some() && search::fills_space(proved.system()) {
            notes.push(format!(
                "s = {0} is the dimension of the space, so {1} is the volume of E times 2^{0}, over the volume of the unit ball",
                proved.system().space(),
                proved.quantity().symbol()
            ));
        }
        let claim = Judged::saved(&proved);
        Self { proved, claim, is_claim_unsaved: false, shortfall: None, notes, extra: json!({}) }
    }
}

impl Outcome {
    /// Judges the claim unless that is done, and saves it in the certificate if that can hold it.
    pub(crate) fn new(proved: Proved, claim: Option<&Claim>) -> Result<Self> {
        let Some(claim) = claim else { return Ok(proved.into()) };
        let (proved, verdict, is_saved) = match proved.saved_verdict().cloned() {
            Some(verdict) => (proved, verdict, true),
            None => claim.attach(proved).map(|x| (x.proved, x.verdict, x.is_saved))?,
        };
        let mut outcome = Self::from(proved);
        outcome.notes.extend(claim.angle_notes(Some(outcome.proved.system())));
        let claim = Some(Judged::of(claim, verdict, &outcome.proved));
        Ok(Self { claim, is_claim_unsaved: !is_saved, ..outcome })
    }

    /// The bounds, and their certificate.
    pub fn proved(&self) -> &Proved {
        &self.proved
    }

    /// The verdict on the claim, if there is a claim.
    pub fn verdict(&self) -> Option<&Verdict> {
        self.claim.as_ref().map(|claim| &claim.verdict)
    }

    /// Why this is less than was asked for, if it is. What it says is proved all the same.
    pub fn shortfall(&self) -> Option<&str> {
        self.shortfall.as_deref()
    }

    /// What else the user should know.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The measure as a formula in `s`, if the certificate proves one for a single system, or one
    /// for all the parts of a family.
    pub fn exact(&self) -> Option<String> {
        let of_family = || {
            self.proved
                .certificate()
                .0
                .family
                .as_ref()
                .and_then(crate::report::family::only_formula)
                .cloned()
        };
        closed_form::of(&self.proved).or_else(of_family).map(|formula| formula.to_string())
    }

    /// The same theorem with the verdict on this claim. The certificate stays as it is.
    pub fn judge(&self, claim: &str) -> Result<Self> {
        let claim = Claim::read(claim)?;
        claim.require_about(self.proved.quantity())?;
        let formula = claim.to_save(self.proved.system())?;
        let saved = self.proved.certificate().0.claim.as_ref();
        let is_saved = saved.is_some_and(|saved| {
            (saved.relation, Some(&saved.expression)) == (claim.relation, formula.as_ref())
        });
        let verdict = match self.proved.saved_verdict() {
            Some(verdict) if is_saved => verdict.clone(),
            _ => claim.judge(&self.proved)?,
        };
        let mut notes = claim.angle_notes(Some(self.proved.system()));
        notes.retain(|note| !self.notes.contains(note));
        let notes = [self.notes.clone(), notes].concat();
        let claim = Some(Judged::of(&claim, verdict, &self.proved));
        Ok(Self { claim, is_claim_unsaved: !is_saved, notes, ..self.clone() })
    }

    /// The theorem as LaTeX, for math mode with amsmath.
    pub fn to_latex(&self) -> String {
        latex_theorem::text(&self.proved, self.claim.as_ref())
    }

    /// What the command prints with `--latex`: a whole theorem for the class `amsart`, which ends
    /// with the SHA-256 of the certificate. That is of `file`, which must hold this certificate, or
    /// else of what [`save`](Self::save) writes.
    pub fn to_latex_theorem(&self, file: Option<&Path>) -> Result<String> {
        let bytes = match file {
            Some(path) => self.own_file(path).map_err(|error| error.at(shown(path)))?,
            None => self.proved.certificate().to_json().into_bytes(),
        };
        let claims = Vec::from_iter(&self.claim);
        Ok(paper::theorem::text(&self.proved, &claims, None, &File::new(file, &bytes)))
    }

    fn own_file(&self, path: &Path) -> Result<Vec<u8>> {
        let bytes = stored::bytes(std::fs::File::open(path))?;
        if stored::certificate(&bytes)? != *self.proved.certificate() {
            refuse!("the file holds another certificate");
        }
        Ok(bytes)
    }

    /// What the command prints with `--json`. This is no certificate.
    pub fn to_json(&self) -> String {
        format!("{:#}", self.json())
    }

    pub(crate) fn json(&self) -> Value {
        let mut object = theorem::json(&self.proved, self.claim.as_ref());
        object["complete"] = self.shortfall.is_none().into();
        if !self.notes.is_empty() {
            object["notes"] = self.notes.clone().into();
        }
        for (key, value) in self.extra.as_object().into_iter().flatten() {
            object[key] = value.clone();
        }
        if let Some(reason) = self.shortfall() {
            object["reason"] = reason.into();
        }
        object
    }

    /// `bold` says whether the terminal may be sent styles.
    pub(crate) fn text(&self, bold: bool) -> String {
        let notes = self.notes.iter().map(|note| format!("note       {note}\n"));
        let shortfall = self.shortfall.iter().map(|reason| format!("incomplete {reason}\n"));
        theorem::text(&self.proved, &Vec::from_iter(&self.claim), bold)
            + &notes.chain(shortfall).collect::<String>()
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(false))
    }
}
