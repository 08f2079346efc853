//! Bounds on P and C by balls.

pub mod attained;
pub mod ball;
pub mod cell;
pub mod contact;
pub mod cover;
pub mod crude;
pub mod face;
pub mod frontier;
mod half_space;
mod induction;
pub mod profile;
pub mod stairs;
pub mod sweep;
pub mod tangent;
mod translation;
