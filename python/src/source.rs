//! Systems, and what can be asked about them.

use crate::errors::{InputError, exception};
use crate::job::{Job, briefly};
use crate::picture::{self, Picture};
use crate::theorem::Theorem;
use packcert::{Format, Levels, Map, NamedSet, Quantity};
use pyo3::prelude::*;

#[pyclass(frozen, module = "packcert._core")]
pub struct Source(pub packcert::Source);

/// The JSON, the tables, the warning, and the reason for stopping early.
type Estimated = (String, [String; 4], Option<String>, Option<String>);

/// A `packcert.Map`.
#[derive(FromPyObject)]
struct Keys {
    ratio: Option<String>,
    matrix: Option<Vec<Vec<String>>>,
    z: Option<String>,
    shift: Option<Vec<String>>,
    fixed_point: Option<Vec<String>>,
    degrees: Option<String>,
    radians: Option<String>,
    axis: Option<Vec<String>>,
    reflect: bool,
    mirrors: Vec<Vec<String>>,
}

impl Keys {
    fn map(self) -> PyResult<Map> {
        let mut map = match (self.ratio, self.matrix, self.z) {
            (Some(ratio), None, None) => Map::ratio(ratio),
            (None, Some(rows), None) => Map::matrix(rows),
            (None, None, Some(z)) => Map::complex(z),
            _ => return Err(InputError::new_err("give exactly one of `ratio`, `matrix` and `z`")),
        };
        map = self.shift.into_iter().fold(map, Map::shift);
        map = self.fixed_point.into_iter().fold(map, Map::fixed_point);
        map = self.degrees.into_iter().fold(map, Map::degrees);
        map = self.radians.into_iter().fold(map, Map::radians);
        map = self.axis.into_iter().fold(map, Map::axis);
        map = self.mirrors.into_iter().fold(map, Map::mirror);
        Ok(if self.reflect { map.reflect() } else { map })
    }
}

/// The table as text, CSV, Markdown and LaTeX.
pub fn tables(render: impl Fn(Format) -> String) -> [String; 4] {
    [Format::Text, Format::Csv, Format::Markdown, Format::Latex].map(render)
}

/// The name, the title, the dimension, the normalisation and the other names.
type Named = (&'static str, &'static str, f64, &'static str, Vec<&'static str>);

#[pyfunction]
pub fn named_sets() -> Vec<Named> {
    let facts =
        |x: &NamedSet| (x.name(), x.title(), x.dimension(), x.normalisation(), x.aliases().into());
    packcert::named_sets().iter().map(facts).collect()
}

#[pymethods]
impl Source {
    #[staticmethod]
    fn read(py: Python<'_>, source: &str) -> PyResult<Self> {
        briefly(py, || packcert::Source::read(source)).map(Self)
    }

    #[staticmethod]
    fn from_maps(maps: Vec<Keys>, parameters: Vec<(String, String)>) -> PyResult<Self> {
        let maps = maps.into_iter().map(Keys::map).collect::<PyResult<Vec<_>>>()?;
        let parameters = parameters.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        Ok(Self(packcert::Source::from_maps(maps, parameters)))
    }

    #[staticmethod]
    fn from_json(json: &str) -> PyResult<Self> {
        packcert::Source::from_json(json).map(Self).map_err(exception)
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn set(&self, name: &str, formula: &str) -> Self {
        Self(self.0.clone().set(name, formula))
    }

    fn label(&self, label: &str) -> Self {
        Self(self.0.clone().label(label))
    }

    /// Builds the system, and returns the notes on its reading.
    fn check(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        briefly(py, || self.0.system().and_then(|_| self.0.notes()))
    }

    /// The measure of the certificate that it was read from.
    fn measure(&self) -> Option<&'static str> {
        match self.0.quantity()? {
            Quantity::Packing => Some("packing"),
            Quantity::Centred => Some("centred"),
            Quantity::Hausdorff => Some("hausdorff"),
            Quantity::Spherical => Some("spherical"),
            _ => None,
        }
    }

    fn describe(&self, py: Python<'_>) -> PyResult<String> {
        briefly(py, || self.0.describe())
    }

    fn is_same_as(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        briefly(py, || Ok(self.0.system()?.is_same_as(&other.0.system()?)))
    }

    fn certify(&self, py: Python<'_>, job: &Job, claim: Option<&str>) -> PyResult<Theorem> {
        job.run(py, |options| self.0.certify(claim, options)).map(Theorem)
    }

    fn prove(&self, py: Python<'_>, job: &Job, claim: Option<&str>) -> PyResult<Theorem> {
        job.run(py, |options| self.0.prove(claim, options)).map(Theorem)
    }

    /// For every value in the ranges: bounds if `is_band`, and else exact values.
    fn over(
        &self,
        py: Python<'_>,
        job: &Job,
        claim: Option<&str>,
        ranges: Vec<(String, String)>,
        is_band: bool,
    ) -> PyResult<Theorem> {
        let ranges = Vec::from_iter(ranges.iter().map(|(name, x)| (name.as_str(), x.as_str())));
        let run = if is_band { packcert::Source::certify_for } else { packcert::Source::prove_for };
        job.run(py, |options| run(&self.0, &ranges, claim, options)).map(Theorem)
    }

    fn estimate(
        &self,
        py: Python<'_>,
        job: &Job,
        last: u32,
        gap: Option<&str>,
        paper_gap: bool,
    ) -> PyResult<Estimated> {
        let levels = gap.into_iter().fold(Levels::up_to(last), Levels::gap);
        let levels = if paper_gap { levels.paper_gap() } else { levels };
        let found = job.run(py, |options| self.0.estimate(&levels, options))?;
        Ok((
            found.to_json(),
            tables(|format| found.to_table(format)),
            found.warning().map(String::from),
            found.stopped().map(ToString::to_string),
        ))
    }

    fn plot(&self, py: Python<'_>, job: &Job, kind: picture::Kind) -> PyResult<Picture> {
        job.run(py, |options| self.0.plot(&picture::plot(kind), options)).map(Picture)
    }
}
