//! What the checker has accepted. Python can get one only from a search or from a check.

use crate::errors::{Malformed, exception, of_kind};
use crate::job::{Job, briefly, detached};
use crate::picture::{self, Picture};
use crate::source::Source;
use packcert::{Certificate, Error, Operand, Outcome, with_work_limit_advice};
use pyo3::prelude::*;
use std::path::PathBuf;

#[pyclass(frozen, module = "packcert._core")]
pub struct Theorem(pub Outcome);

fn check(certificate: Certificate, work_limit: Option<u64>) -> Result<Theorem, Error> {
    let proved = match work_limit {
        Some(limit) => packcert::verify_within(certificate, limit),
        None => packcert::verify(&certificate),
    };
    proved.map(|proved| Theorem(proved.into())).map_err(with_work_limit_advice)
}

#[pymethods]
impl Theorem {
    #[staticmethod]
    fn verify_file(
        py: Python<'_>,
        job: &Job,
        path: PathBuf,
        work_limit: Option<u64>,
    ) -> PyResult<Self> {
        detached(py, job.threads, || {
            let placed = |error: &Error| format!("{}: {error}", path.display());
            let certificate = Certificate::read(&path).map_err(|error| {
                if path.is_file() && std::fs::File::open(&path).is_ok() {
                    Malformed::new_err(placed(&error))
                } else {
                    of_kind(error.kind(), placed(&error))
                }
            })?;
            check(certificate, work_limit).map_err(|error| of_kind(error.kind(), placed(&error)))
        })?
    }

    #[staticmethod]
    fn verify_json(
        py: Python<'_>,
        job: &Job,
        json: &str,
        work_limit: Option<u64>,
    ) -> PyResult<Self> {
        detached(py, job.threads, || {
            let certificate = Certificate::from_json(json)
                .map_err(|error| Malformed::new_err(error.to_string()))?;
            check(certificate, work_limit).map_err(exception)
        })?
    }

    fn bounds(&self) -> (&str, &str) {
        (self.0.proved().lower(), self.0.proved().upper())
    }

    fn shortfall(&self) -> Option<&str> {
        self.0.shortfall()
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().to_vec()
    }

    fn source(&self) -> Source {
        Source(self.0.proved().system().into())
    }

    /// What the certificate is about, with its measure. It may be for a range.
    fn subject(&self) -> Source {
        Source(self.0.proved().certificate().into())
    }

    /// The bounds on the measure over |E|^s, and then those on |E|.
    fn unit_diameter(&self, py: Python<'_>) -> PyResult<[String; 4]> {
        let unit = briefly(py, || self.0.proved().unit_diameter().map_err(with_work_limit_advice))?;
        Ok([unit.lower(), unit.upper(), unit.diameter().0, unit.diameter().1].map(String::from))
    }

    fn certificate(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, 1, || self.0.proved().certificate().to_json())
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<Option<String>> {
        briefly(py, || self.0.save(path))
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, 1, || self.0.to_json())
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, 1, || self.0.to_string())
    }

    fn latex(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, 1, || self.0.to_latex())
    }

    fn latex_theorem(&self, py: Python<'_>, file: Option<PathBuf>) -> PyResult<String> {
        briefly(py, || self.0.to_latex_theorem(file.as_deref()))
    }

    fn covers(&self, py: Python<'_>, ranges: Vec<(String, String)>) -> PyResult<bool> {
        let ranges = Vec::from_iter(ranges.iter().map(|(name, x)| (name.as_str(), x.as_str())));
        briefly(py, || self.0.proved().covers(&ranges))
    }

    fn judge(&self, py: Python<'_>, claim: &str) -> PyResult<Self> {
        briefly(py, || self.0.judge(claim).map_err(with_work_limit_advice)).map(Self)
    }

    fn plot(&self, py: Python<'_>, job: &Job, kind: picture::Kind) -> PyResult<Picture> {
        let proved = self.0.proved();
        let options = job.options.clone().quantity(proved.quantity());
        job.run(py, |_| proved.plot(&picture::plot(kind), &options)).map(Picture)
    }
}

#[derive(FromPyObject)]
pub enum Side {
    Theorem(Py<Theorem>),
    Text(String),
}

impl Side {
    fn operand(&self) -> Operand<'_> {
        match self {
            Self::Theorem(theorem) => Operand::Proved(theorem.get().0.proved()),
            Self::Text(text) => Operand::Text(text),
        }
    }
}

/// The JSON and the text.
#[pyfunction]
pub fn compare(py: Python<'_>, a: Side, b: Side) -> PyResult<(String, String)> {
    let comparison = briefly(py, || packcert::compare(a.operand(), b.operand()))?;
    Ok((comparison.to_json(), comparison.to_string()))
}
