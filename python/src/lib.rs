//! `packcert._core`: the Rust library, with text in and text out. `packcert/_core.pyi` has its
//! types, and the Python around it makes the numbers and the displays.

#![forbid(unsafe_code)]

// Clippy makes no wheel, and so may share the checkout's flags and what was built with them.
#[cfg(all(target_feature = "avx", not(clippy)))]
compile_error!("the wheel must run on any processor: build it in python/, with no -Ctarget-cpu");

mod errors;
mod job;
mod picture;
mod source;
mod summary;
mod sweep;
mod theorem;

use pyo3::prelude::*;
use std::ffi::OsString;

/// Runs the command, and returns its exit code.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| packcert::command_run(arguments))
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<job::Job>()?;
    module.add_class::<picture::Picture>()?;
    module.add_class::<source::Source>()?;
    module.add_class::<sweep::Sweep>()?;
    module.add_class::<theorem::Theorem>()?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(source::named_sets, module)?)?;
    module.add_function(wrap_pyfunction!(summary::summary, module)?)?;
    module.add_function(wrap_pyfunction!(theorem::compare, module)?)
}
