//! `packcert verify`.

use super::arguments::{Required, Verify};
use super::ledger::{Entry, Ledger, Report};
use super::{files, input};
use super::{lent_names, status::Status, terminal::Terminal};
use crate::arithmetic::Domain;
use crate::check::ranges::pieces;
use crate::check::{Arithmetic, Proved, Verdict};
use crate::error::{Error, ErrorKind, Result, require};
use crate::question::UnitDiameter;
use crate::report::paper::{self, theorem::File};
use crate::report::theorem::{self, Judged};
use crate::report::{family::stretches, unit_diameter};
use crate::system::{Expression, System};
use crate::task::destination::shown;
use crate::task::{Source, family, with_work_limit_advice};
use crate::text::quote;
use rayon::prelude::*;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// A valid certificate, and the answers to the questions of the command line.
struct Accepted {
    proved: Proved,
    asked: Option<Result<Judged>>,
    scaled: Option<Result<UnitDiameter>>,
    /// For a theorem in LaTeX.
    file: Option<File>,
}

pub fn run(arguments: &Verify, terminal: &Terminal) -> Result<Status> {
    Ledger::keep(&arguments.paths, arguments.time_limit, terminal, |ledger| {
        check_all(arguments, ledger, terminal)
    })
}

fn check_all(arguments: &Verify, ledger: &Ledger, terminal: &Terminal) -> Result<()> {
    let claim = input::claim(arguments.claim.claim.as_ref())?;
    let asked = input::ranges(&arguments.ranges)?;
    let meant = arguments
        .system
        .as_ref()
        .map(|source| input::noted(source, &arguments.set, terminal))
        .transpose()?;
    terminal.notes(
        &claim
            .as_ref()
            .map(|claim| claim.angle_notes(meant.as_ref().map(|x| &x.1)))
            .unwrap_or_default(),
    );
    let files = files::find(&arguments.paths, terminal);
    ledger.list(files.iter().map(|(path, _)| path.clone()));
    let check = |(path, found): &(PathBuf, Result<()>)| {
        found.clone()?;
        let arithmetic = if arguments.plain { Arithmetic::Hardware } else { Arithmetic::Floats };
        let bytes = input::bytes(path)?;
        let name = Some(path.as_path()).filter(|path| !input::is_standard_input(path));
        let file = terminal.latex.then(|| File::new(name, &bytes));
        let proved = input::verified_with(&bytes, arguments.work.work_limit, arithmetic)?;
        require!(
            arguments.measure.is_none_or(|quantity| quantity == proved.quantity()),
            "quantity: the certificate is about the {}, which is not that of --measure",
            proved.quantity().title()
        );
        if let Some(lacking) =
            asked.as_ref().map(|asked| family::is_covered(&proved, asked)).transpose()?.flatten()
        {
            return Err(Error::rejected(format!(
                "--for: the certificate does not cover {lacking}"
            )));
        }
        let names = meant
            .as_ref()
            .map(|meant| same_system(&proved, meant, asked.is_some()))
            .transpose()
            .map_err(with_work_limit_advice)?;
        let judge =
            |claim| lent_names::judge(&proved, claim, names.as_ref().unwrap_or(proved.system()));
        let asked = claim.as_ref().map(|claim| judge(claim).map_err(with_work_limit_advice));
        let scale = || proved.unit_diameter().map_err(with_work_limit_advice);
        let scaled = arguments.scale.unit_diameter.then(scale);
        Ok(Accepted { proved, asked, scaled, file })
    };

    let numbered: Vec<_> = files.iter().enumerate().collect();
    numbered.chunks(rayon::current_num_threads()).try_for_each(|batch| {
        batch.par_iter().try_for_each(|&(index, file)| {
            let entry = match check(file) {
                Ok(accepted) => accepted.entry(&file.0, arguments.require, terminal),
                Err(error) => Entry::failed(&file.0, error, terminal),
            };
            ledger.record(index, entry)
        })
    })
}

/// Requires the certificate to be about the system that the user means. Returns that system, in
/// whose names a claim is then read. If the user has given ranges, they take the place of its values.
fn same_system(
    proved: &Proved,
    (source, meant): &(Source, System),
    has_ranges: bool,
) -> Result<System> {
    let require_about = |system: &System| {
        require!(
            proved.is_about(system)?,
            "system: the maps of the certificate are not shown to be those of --system{}",
            other_values(proved, system).unwrap_or_default()
        );
        Ok(())
    };
    let contents = &proved.certificate().0;
    let Some(family) = contents.as_family() else {
        return require_about(meant).map(|()| meant.clone());
    };
    let (variables, mut values) = (contents.variables(), Vec::new());
    for &name in &variables {
        require!(
            meant.description.parameters.contains_key(name),
            "system: the certificate is for a range of `{name}`, which --system does not have"
        );
        values.push(meant.value_of(&Expression::Name(name.into()))?);
    }
    // What a matrix is at one value, it need not be at the others.
    let (draft, mut system) = (source.draft()?, None::<System>);
    for ranges in stretches(&family) {
        let region = pieces::region(&ranges, &Domain::default())?;
        let description = draft.description(Some((&variables, &region)));
        let description = description.map_err(|e| match e.kind() {
            ErrorKind::Limit => e,
            _ => Error::rejected(format!("system: on the range of the certificate, {e}")),
        })?;
        if system.as_ref().is_none_or(|known| known.description != description) {
            let own = System::within(description, &variables, &Default::default())?;
            require_about(system.insert(own))?;
        }
    }
    require!(
        has_ranges || proved.range_holds(&values)?,
        "system: `{}` in --system is not shown to be in the range of the certificate; give a value with --set, or a range with --for",
        variables.join("`, `")
    );
    system.ok_or_else(|| Error::rejected("the family has no part"))
}

/// If the certificate's system differs from `meant` only in the values of some parameters, names them.
fn other_values(proved: &Proved, meant: &System) -> Option<String> {
    let (own, mut mended) = (proved.system(), meant.description.clone());
    let variables = proved.certificate().0.variables();
    let mut differences = Vec::new();
    for (name, given) in
        mended.parameters.iter_mut().filter(|(name, _)| !variables.contains(&name.as_str()))
    {
        let value = |system: &System| system.value_of(&Expression::Name(name.clone())).ok();
        if let Some(saved) = own.description.parameters.get(name).filter(|saved| *saved != given)
            && !value(own)?.is_identical(&value(meant)?)
        {
            let [saved_text, given_text] = [saved, given].map(|x| quote(&x.to_string()));
            differences.push(format!(
                "{name} is {saved_text} in the certificate and {given_text} in --system"
            ));
            *given = saved.clone();
        }
    }
    let is_all = !differences.is_empty()
        && proved.is_about(&System::within(mended, &variables, &Default::default()).ok()?).ok()?;
    is_all.then(|| {
        format!("; they differ only in the value of a parameter: {}", differences.join(", "))
    })
}

impl Accepted {
    /// Fails unless the claim of the command line, or else the saved one, has the required verdict.
    fn require(&self, required: Required) -> Result<()> {
        let Some(judged) = self.asked.clone().transpose()?.or_else(|| Judged::saved(&self.proved))
        else {
            return Err(Error::rejected(
                "--require: the certificate holds no claim, and no --claim is given",
            ));
        };
        let (name, is_met) = match required {
            Required::Proved => ("proved", judged.verdict == Verdict::Proved),
            Required::Consistent => ("consistent", !judged.is_refuted()),
            Required::Refuted => ("refuted", judged.is_refuted()),
        };
        require!(is_met, "--require: the verdict is `{}`, and not `{name}`", judged.verdict.name());
        Ok(())
    }

    fn entry(&self, path: &Path, required: Option<Required>, terminal: &Terminal) -> Entry {
        let outcome = match (required, &self.asked) {
            (Some(required), _) => self.require(required).map(|()| Status::Done),
            (None, Some(asked)) => asked.clone().map(|judged| {
                Status::Refuted
                    .when(judged.is_refuted())
                    .max(Status::Inconclusive.when(judged.is_undecided()))
            }),
            (None, None) => Ok(Status::Done),
        };
        let (status, error) =
            (outcome.as_ref().map_or_else(Status::of, |status| *status), outcome.err());
        let unscaled = self.scaled.clone().and_then(Result::err);
        let status = unscaled.iter().map(Status::of).fold(status, Status::max);
        let report = if terminal.json {
            let mut object = self.json(path);
            if required.is_some() {
                object["requirement_met"] = error.is_none().into();
            }
            Report::Json(object)
        } else {
            Report::Text(self.text(path, terminal))
        };
        Entry { status, is_valid: true, error: error.or(unscaled), report }
    }

    fn json(&self, path: &Path) -> Value {
        let Self { proved, asked, scaled, .. } = self;
        let mut object = json!({ "path": path.to_string_lossy(), "valid": true });
        let saved = Judged::saved(proved);
        let claim = asked.as_ref().map_or(saved.as_ref(), |asked| asked.as_ref().ok());
        for (key, value) in theorem::json(proved, claim).as_object().into_iter().flatten() {
            object[key] = value.clone();
        }
        if let Some(saved) = saved.filter(|_| asked.is_some()) {
            object["saved_claim"] = saved.json();
        }
        if let Some(Err(error)) = asked {
            object["claim_error"] = error.to_string().into();
        }
        match scaled {
            Some(Ok(unit)) => unit_diameter::add_json(unit, &mut object),
            Some(Err(error)) => object["unit_diameter_error"] = error.to_string().into(),
            None => {}
        }
        object
    }

    fn text(&self, path: &Path, terminal: &Terminal) -> String {
        let saved = Judged::saved(&self.proved);
        let claims: Vec<&Judged> = saved.iter().chain(self.asked.iter().flatten()).collect();
        if let Some(file) = &self.file {
            let unit = self.scaled.iter().flatten().next();
            return paper::theorem::text(&self.proved, &claims, unit, file);
        }
        let theorem = theorem::text(&self.proved, &claims, terminal.bold());
        let unit = self.scaled.iter().flatten().map(|unit| unit_diameter::text(&self.proved, unit));
        format!("valid      {}\n{theorem}{}", shown(path), String::from_iter(unit))
    }
}
