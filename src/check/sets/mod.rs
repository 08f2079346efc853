//! Bounds on H by sets.

pub mod anchors;
pub mod case;
pub mod every_set;
pub mod forest;
pub mod one_set;
pub mod orbits;
mod pairs;
pub mod side;
