//! Statements for every value of a parameter.

pub mod pieces;
pub mod shares;
pub mod vanishing;
