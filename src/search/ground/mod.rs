//! The choices that every proof starts with: an enclosure, a gap or views, a window and symmetries.

mod beginning;
mod hull;
pub mod plan;
mod symmetry;
pub mod views;
