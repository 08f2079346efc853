//! Sweeps.

use crate::job::{Job, briefly, detached};
use crate::picture::Picture;
use crate::source::{Source, tables};
use crate::theorem::Theorem;
use pyo3::prelude::*;
use std::path::PathBuf;

#[pyclass(module = "packcert._core")]
pub struct Sweep {
    sweep: packcert::Sweep,
    count: usize,
}

#[pymethods]
impl Sweep {
    #[new]
    fn new(
        py: Python<'_>,
        job: &Job,
        source: &Source,
        first: (String, Vec<String>),
        second: Option<(String, Vec<String>)>,
        claim: Option<&str>,
        unit_diameter: bool,
    ) -> PyResult<Self> {
        let ((name, values), source) = (&first, &source.0);
        let plan = || match &second {
            Some((other, others)) => {
                packcert::Sweep::grid(source, (name, values), (other, others), job.quantity, claim)
            }
            None => packcert::Sweep::new(source, name, values, job.quantity, claim),
        };
        let sweep = briefly(py, plan)?;
        let sweep = if unit_diameter { sweep.unit_diameter() } else { sweep };
        Ok(Self { sweep, count: values.len() * second.map_or(1, |(_, others)| others.len()) })
    }

    #[staticmethod]
    fn steps(py: Python<'_>, start: &str, stop: &str, count: u32) -> PyResult<Vec<String>> {
        briefly(py, || packcert::Sweep::steps(start, stop, count))
    }

    fn run(&mut self, py: Python<'_>, job: &Job) -> PyResult<()> {
        let Self { sweep, count } = self;
        let started = |k: usize| job.status.set(format!("point {} of {count}", k + 1));
        job.run(py, |options| sweep.run(options, started))
    }

    fn record(
        &mut self,
        py: Python<'_>,
        index: usize,
        theorem: &Theorem,
        stopped: Option<&str>,
    ) -> PyResult<()> {
        briefly(py, || self.sweep.record(index, theorem.0.proved().clone(), stopped))
    }

    fn record_failure(&mut self, py: Python<'_>, index: usize, reason: &str) -> PyResult<()> {
        briefly(py, || self.sweep.record_failure(index, reason))
    }

    fn theorems(&self, py: Python<'_>) -> PyResult<Vec<Option<Theorem>>> {
        detached(py, 1, || (0..self.count).map(|k| self.sweep.outcome(k).map(Theorem)).collect())
    }

    fn save(&self, py: Python<'_>, directory: PathBuf) -> PyResult<Vec<String>> {
        briefly(py, || self.sweep.save(directory))
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, 1, || self.sweep.to_json())
    }

    fn tables(&self, py: Python<'_>) -> PyResult<[String; 4]> {
        detached(py, 1, || tables(|format| self.sweep.to_table(format)))
    }

    fn chart(&self, py: Python<'_>) -> PyResult<Picture> {
        detached(py, 1, || Picture(self.sweep.chart()))
    }
}
