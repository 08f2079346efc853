//! The table of the best bounds.

use crate::job::briefly;
use crate::source::tables;
use crate::theorem::Theorem;
use packcert::Summary;
use pyo3::prelude::*;

/// The JSON, and the table in each format.
#[pyfunction]
pub fn summary(
    py: Python<'_>,
    theorems: Vec<Py<Theorem>>,
    unit_diameter: bool,
) -> PyResult<(String, [String; 4])> {
    briefly(py, || {
        let summary = Summary::new(theorems.iter().map(|x| x.get().0.proved()), unit_diameter)?;
        Ok((summary.to_json(), tables(|format| summary.to_table(format))))
    })
}
