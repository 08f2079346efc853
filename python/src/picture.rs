//! Pictures.

use crate::job::briefly;
use packcert::{Levels, Plot};
use pyo3::prelude::*;
use std::path::PathBuf;

#[pyclass(frozen, module = "packcert._core")]
pub struct Picture(pub packcert::Picture);

pub fn plot(profile: bool, level: Option<u32>) -> Plot {
    match level {
        Some(level) => Plot::Selected(Levels::up_to(level)),
        None if profile => Plot::Profile,
        None => Plot::Ball,
    }
}

#[pymethods]
impl Picture {
    fn svg(&self) -> &str {
        self.0.svg()
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<Option<String>> {
        briefly(py, || self.0.save(path))
    }

    fn stopped(&self) -> Option<&str> {
        self.0.stopped()
    }
}
