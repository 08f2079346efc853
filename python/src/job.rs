//! Running the library without the GIL, where another Python thread can watch it and stop it.

use crate::errors::{Inconclusive, InputError, exception};
use packcert::{Error, Options, Quantity};
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// Runs `work` without the GIL, on this many threads or on one for each core if that is 0.
pub fn detached<T: Send>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce() -> T + Send,
) -> PyResult<T> {
    py.detach(|| packcert::on_threads(threads, work))
        .map_err(|error| Inconclusive::new_err(error.to_string()))
}

/// The same, for short work that may fail.
pub fn briefly<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    detached(py, 1, work)?.map_err(exception)
}

#[derive(Clone, Default)]
pub struct Status(Arc<Mutex<String>>);

impl Status {
    pub fn set(&self, line: String) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = line;
    }
}

/// What one call is asked for, how far it has come, and the flag that stops it.
#[pyclass(frozen, module = "packcert._core")]
pub struct Job {
    pub options: Options,
    pub quantity: Quantity,
    pub status: Status,
    pub threads: usize,
    stop: Arc<AtomicBool>,
}

impl Job {
    pub fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Options) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        detached(py, self.threads, || work(&self.options))?.map_err(exception)
    }
}

#[pymethods]
impl Job {
    #[new]
    fn new(
        measure: &str,
        digits: Option<u32>,
        seconds: Option<f64>,
        mebibytes: Option<usize>,
        threads: usize,
        output: Option<PathBuf>,
    ) -> PyResult<Self> {
        let quantity: Quantity =
            measure.parse().map_err(|error| InputError::new_err(format!("measure: {error}")))?;
        let (status, stop) = (Status::default(), Arc::<AtomicBool>::default());
        let shown = status.clone();
        let mut options = Options::default()
            .quantity(quantity)
            .interrupt(stop.clone())
            .progress(move |progress| shown.set(progress.to_string()));
        if let Some(digits) = digits {
            options = options.digits(digits);
        }
        if let Some(seconds) = seconds {
            options = options.time_limit(Duration::try_from_secs_f64(seconds).map_err(|_| {
                InputError::new_err("time_limit: expected a number of seconds, such as 30 or 0.5")
            })?);
        }
        if let Some(mebibytes) = mebibytes {
            options = options.memory_limit(mebibytes.saturating_mul(1 << 20));
        }
        if let Some(path) = output {
            options = options.checkpoint(path).map_err(exception)?;
        }
        Ok(Self { options, quantity, status, threads, stop })
    }

    fn stop(&self) {
        self.stop.store(true, Relaxed);
    }

    fn status(&self) -> String {
        self.status.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
