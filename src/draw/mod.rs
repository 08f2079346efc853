//! Pictures and charts. They illustrate a result, and nobody needs to trust them.

pub mod band;
#[cfg(feature = "pdf-png")]
pub mod convert;
pub mod figure;
pub mod picture;
pub mod profile;
pub mod region;
pub mod scene;
mod svg;
pub mod sweep_chart;
pub mod sweep_grid;
