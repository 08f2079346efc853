//! The search for P and C: one good ball, and a cover of all the others. It starts in `bounds.rs`
//! for numerical bounds, and in `exact_value.rs` for a closed form of P.

pub mod ball;
pub mod bounds;
pub mod census;
pub mod contact;
pub mod cover;
pub mod demand;
pub mod exact_value;
pub mod goal;
pub mod open;
mod profiles;
pub mod rounds;
mod runs;
pub mod split;
