//! What the commands do, saving included. The command and the Python package both call it.
//!
//! It is no part of the check: every bound that it handles is a `Proved`, which only the checker makes.

mod advice;
mod band;
pub mod bounds;
mod checkpoint;
pub mod compare;
mod control;
pub mod destination;
mod difference;
pub mod estimate;
pub mod family;
mod outcome;
pub mod picture_file;
pub mod plot;
pub mod prove;
pub mod save;
mod source;
pub mod stored;
pub mod summary;
pub mod sweep;
mod touching;

pub use advice::with_work_limit_advice;
pub use control::Progress;
pub use outcome::Outcome;
pub use source::{ROUNDED, Source, rational};
