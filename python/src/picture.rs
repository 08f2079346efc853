//! Pictures.

use crate::job::briefly;
use packcert::{Levels, Plot};
use pyo3::prelude::*;
use std::path::PathBuf;

#[pyclass(frozen, module = "packcert._core")]
pub struct Picture(pub packcert::Picture);

/// Whether it is a profile, whether it is the set alone, and the level of the selected balls.
pub type Kind = (bool, bool, Option<u32>);

pub fn plot(kind: Kind) -> Plot {
    match kind {
        (.., Some(level)) => Plot::Selected(Levels::up_to(level)),
        (true, ..) => Plot::Profile,
        (_, true, _) => Plot::Attractor,
        _ => Plot::Ball,
    }
}

#[pymethods]
impl Picture {
    fn svg(&self) -> &str {
        self.0.svg()
    }

    fn save(&self, py: Python<'_>, path: PathBuf, width: Option<u32>) -> PyResult<Option<String>> {
        let picture = width.into_iter().fold(self.0.clone(), packcert::Picture::png_width);
        briefly(py, || picture.save(path))
    }

    fn bare(&self) -> Self {
        Self(self.0.clone().bare())
    }

    fn unit_diameter(&self, py: Python<'_>) -> PyResult<Self> {
        briefly(py, || self.0.clone().unit_diameter()).map(Self)
    }

    fn stopped(&self) -> Option<&str> {
        self.0.stopped()
    }
}
