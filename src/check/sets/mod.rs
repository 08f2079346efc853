//! Bounds on H by sets, as in `docs/mathematics/sets.md`. The lower bound starts at
//! `every_set::prove`, where `Rules::follow` is the table of rules. The upper is `one_set::prove`.

pub mod anchors;
pub mod case;
pub mod every_set;
pub mod forest;
pub mod one_set;
pub mod orbits;
mod pairs;
pub mod side;
