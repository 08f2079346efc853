//! System files in each of their kinds, and the ways in which they give a map.

pub mod complex;
pub mod fractint;
pub mod matrix;
pub mod rounding;
pub mod spreadsheet;
pub mod stated;
pub mod table;
pub mod toml_file;
pub mod units;
