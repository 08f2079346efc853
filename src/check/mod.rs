//! The checker. Trusted: it takes nothing in a certificate on faith, and imports no search.
//!
//! Start at [`verify`], and go on to `proof.rs`. Each folder has the page of its name in
//! `docs/mathematics/`, and each lemma there has the file of its name here.

pub mod balls;
pub mod boxes;
pub mod chords;
pub mod claims;
mod direction;
pub mod ground;
pub mod proof;
pub mod ranges;
pub mod sets;
pub mod shape;
mod storage;
#[cfg(test)]
mod tests;

pub use claims::{Side, Verdict, agreeing_digits};
pub use direction::Direction;
pub use ground::setting::{Arithmetic, Bound, Setting};

use crate::arithmetic::{Decimal, Domain, Number};
use crate::budget::{Allowance, Budget};
use crate::certificate::{Certificate, Contents, LAST_FORMAT, Quantity, Relation, SavedClaim};
use crate::error::{Cause, Error, ErrorKind, Result, require};
use crate::system::{Expression, System};
use crate::{limits, text};
use claims::order::Order;
use proof::{Finding, Statement};
use ranges::pieces::{self, Piece};
use rayon::prelude::*;

/// Bounds on a measure that the checker has accepted. Nothing else can make one.
#[derive(Clone, Debug)]
pub struct Proved {
    certificate: Certificate,
    quantity: Quantity,
    system: System,
    findings: Vec<Finding>,
    dimension: (Decimal, Decimal),
    saved_verdict: Option<Verdict>,
    budget: Budget,
    /// The limit that it was checked under, which also bounds later questions.
    work_limit: u64,
}

/// Checks a certificate from its contents alone.
///
/// ```
/// use packcert::{Certificate, ErrorKind, Options, certify, verify};
///
/// let made = certify(&"cantor:r=1/3".parse()?, &Options::default())?;
/// let json = made.proved().certificate().to_json();
/// let proved = verify(&Certificate::from_json(&json)?)?;
/// assert_eq!(proved.lower(), made.proved().lower());
///
/// let forged = Certificate::from_json(&json.replace(proved.upper(), "2.39"))?;
/// assert_eq!(verify(&forged).unwrap_err().kind(), ErrorKind::Rejected);
/// # Ok::<(), packcert::Error>(())
/// ```
pub fn verify(certificate: &Certificate) -> std::result::Result<Proved, Error> {
    verify_within(certificate.clone(), limits::WORK)
}

/// Checks a certificate within `work_limit` units of work.
pub fn verify_within(certificate: Certificate, work_limit: u64) -> Result<Proved> {
    verify_with(certificate, work_limit, Arithmetic::Floats)
}

pub fn verify_with(
    certificate: Certificate,
    work_limit: u64,
    arithmetic: Arithmetic,
) -> Result<Proved> {
    let budget = budget_for(&certificate.0, work_limit)?;
    let checked = check(certificate.clone(), &budget, arithmetic);
    match checked.map_err(|error| explained(error, &certificate.0, &budget)) {
        // Format 1 is made for hardware intervals, which are a little tighter.
        Err(error)
            if error.kind() == ErrorKind::Rejected
                && certificate.0.format == 1
                && budget.has_float_work() =>
        {
            verify_with(certificate, work_limit, Arithmetic::Hardware)
        }
        checked => checked.map(|proved| Proved { work_limit, ..proved }),
    }
}

/// In format 1 a check may take the work that is declared. In later ones only the limit counts.
fn budget_for(contents: &Contents, work_limit: u64) -> Result<Budget> {
    let work = if contents.format == 1 { contents.work } else { work_limit };
    if work > work_limit {
        return Err(out_of_work(format!(
            "the certificate asks for {work} units of work, past the limit of {work_limit}"
        )));
    }
    let (bytes, surcharge) =
        (Some(limits::CHECKER_BYTES), Some(work_limit.max(limits::LEAST_WORK)));
    Ok(Budget::new(Allowance { work: Some(work), surcharge, bytes, ..Allowance::default() }))
}

fn out_of_work(reason: String) -> Error {
    Error::limit(reason).with_cause(Cause::WorkLimit).at("not checked")
}

/// The error of a check, as a rejection or as a limit.
fn explained(error: Error, contents: &Contents, budget: &Budget) -> Error {
    match error.kind() {
        // A tie that could not be paid for fails its rule, and that says nothing of the file.
        _ if budget.is_overcharged() => {
            out_of_work("its roots and functions are past the work limit".into())
        }
        _ if budget.is_overdrawn() && contents.format == 1 => Error::rejected(format!(
            "work: the proof is past the limit of {} units of work that it declares",
            contents.work
        )),
        _ if budget.is_overdrawn() => out_of_work(format!(
            "the work limit was reached, and the certificate declares {}",
            contents.work
        )),
        ErrorKind::Limit => error,
        _ if error.cause() == Some(Cause::TooLarge) => error,
        _ => error.with_kind(ErrorKind::Rejected),
    }
}

/// Checks contents that have no format and no declared work yet, and gives them both.
pub fn seal(contents: Contents) -> Result<Proved> {
    let mut proved =
        verify_within(Certificate(Contents { format: LAST_FORMAT, ..contents }), u64::MAX)?;
    proved.declare_work(1);
    Ok(proved)
}

fn quantity_of(contents: &Contents) -> Result<Quantity> {
    require!(
        contents.format >= contents.least_format(),
        "proof: format {} has no such keys or steps, and the file needs format {}",
        contents.format,
        contents.least_format()
    );
    Quantity::ALL.into_iter().find(|quantity| quantity.name() == contents.quantity).ok_or_else(
        || {
            let name = text::quote(&contents.quantity);
            Error::rejected(format!(
                "quantity: {name} is not `packing`, `centred`, `spherical` or `hausdorff`"
            ))
        },
    )
}

fn check(certificate: Certificate, budget: &Budget, arithmetic: Arithmetic) -> Result<Proved> {
    let contents = &certificate.0;
    let quantity = quantity_of(contents)?;
    let system = System::within(contents.system.clone(), &contents.variables(), budget);
    let system = system.map_err(|e| e.at("system"))?;
    let results: Vec<Result<Finding>> = pieces::of(contents, budget)?
        .par_iter()
        .map(|piece| {
            let finding = check_piece(&system, quantity, piece, budget, arithmetic);
            finding.map_err(|error| piece.place.iter().fold(error, Error::at))
        })
        .collect();
    let findings: Vec<Finding> = results.into_iter().collect::<Result<_>>()?;
    let s = findings
        .iter()
        .fold(findings[0].dimension.clone(), |s, finding| s.hull(&finding.dimension));
    let digits = contents.lower.length().clamp(13, findings[0].precision / 3);
    let dimension = (Decimal::below(&s, digits)?, Decimal::above(&s, digits)?);
    let budget = budget.clone();
    let mut proved = Proved {
        certificate,
        quantity,
        system,
        findings,
        dimension,
        saved_verdict: None,
        budget,
        work_limit: limits::WORK,
    };
    proved.saved_verdict = claims::check_saved(&proved).map_err(|e| e.at("claim"))?;
    Ok(proved)
}

fn check_piece(
    system: &System,
    quantity: Quantity,
    Piece { region, proof, lower, upper, formula, .. }: &Piece,
    budget: &Budget,
    arithmetic: Arithmetic,
) -> Result<Finding> {
    let domain = Domain { span: region.clone(), budget: budget.clone() };
    let statement = Statement { system, quantity, lower, upper };
    let finding = proof::check(statement, domain.clone(), proof, arithmetic)?;
    if let Some(formula) = formula {
        let (order, formula) = (Order { system, domain: &domain }, system.value_of(formula)?);
        require!(
            finding.exact.as_ref().is_some_and(|exact| order.are_equal(&formula, exact)),
            "formula: it is not shown to be the exact value"
        );
    }
    Ok(finding)
}

impl Proved {
    /// Which measure the bounds are about.
    pub fn quantity(&self) -> Quantity {
        self.quantity
    }

    /// A decimal that is at most the measure.
    pub fn lower(&self) -> &str {
        self.certificate.0.lower.as_str()
    }

    /// A decimal that is at least the measure.
    pub fn upper(&self) -> &str {
        self.certificate.0.upper.as_str()
    }

    /// Decimals below and above the dimension s.
    pub fn dimension(&self) -> (&str, &str) {
        (self.dimension.0.as_str(), self.dimension.1.as_str())
    }

    /// The system that the bounds are about.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// The certificate that was accepted.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// Judges a claim, and saves it in the certificate with its verdict.
    pub(crate) fn with_saved_claim(
        mut self,
        relation: Option<Relation>,
        claim: &Expression,
    ) -> Result<Self> {
        let judge = |claim| claims::judge(&self, relation, &claim, LAST_FORMAT, &self.budget);
        let (verdict, format) =
            self.system.value_of(claim).and_then(judge).map_err(|e| e.at("claim"))?;
        self.certificate.0.claim = Some(SavedClaim {
            relation,
            expression: claim.clone(),
            verdict: verdict.name().into(),
        });
        self.saved_verdict = Some(verdict);
        self.declare_work(format);
        Ok(self)
    }

    /// Declares at least twice the work done, so that a build that rounds differently has room.
    /// The format is 1 wherever a checker with plain intervals can take the file as it comes,
    /// and the verdict on the claim needs no later one.
    fn declare_work(&mut self, format_of_claim: u32) {
        let ample = |work: u64| (2 * work + 100_000).next_power_of_two();
        let (contents, plain) = (&mut self.certificate.0, ample(self.budget.interval_work()));
        (contents.format, contents.work) = match contents.least_format().max(format_of_claim) {
            1 if plain <= limits::WORK => (1, plain),
            least => (least.max(2), ample(self.budget.work())),
        };
    }

    /// The verdict on the claim that the certificate holds, as checked.
    pub(crate) fn saved_verdict(&self) -> Option<&Verdict> {
        self.saved_verdict.as_ref()
    }

    /// The measure itself, if the certificate is exact and has no range.
    pub(crate) fn exact(&self) -> Option<&Number> {
        self.findings[0].exact.as_ref().filter(|_| self.findings[0].span.is_none())
    }

    /// The values of the variable that each proof is for, to be paid for from `budget`.
    pub(crate) fn domains(&self, budget: &Budget) -> Vec<Domain> {
        let domain = |x: &Finding| Domain { span: x.span.clone(), budget: budget.clone() };
        self.findings.iter().map(domain).collect()
    }

    /// What each proof has shown.
    pub(crate) fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The limit that it was checked under.
    pub(crate) fn work_limit(&self) -> u64 {
        self.work_limit
    }

    /// What the check has used.
    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }
}
