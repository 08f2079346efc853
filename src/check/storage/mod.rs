//! The layer under the rules: where cylinders are kept, the work and memory that they are charged,
//! and the threads that run over them. No formula of a lemma is in here.

pub mod block;
pub mod blocks;
pub mod list;
pub mod mixed;
pub mod walk;
