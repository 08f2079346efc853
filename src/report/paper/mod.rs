//! LaTeX that goes into a paper as it is. It needs only what the class `amsart` loads, and fits its page.

mod lines;
mod system;
pub mod table;
pub mod theorem;

pub use lines::{breakable, formula, width};
