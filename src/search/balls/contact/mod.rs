//! The contact rule in the search. Floats propose where the balls of a cell touch the rest of the
//! set, `at_corner` or `at_face`, and `close_cells` puts the proposals to the checker.

pub mod at_corner;
mod at_face;
mod close_cells;
