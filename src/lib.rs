//! Proved bounds on the Hausdorff, spherical, centred and packing measures of self-similar sets.
//!
//! [`certify`] searches for bounds on a [`System`] and returns them as a [`Proved`], which only the
//! checker can make. Its [`Certificate`] is a JSON file that [`verify`] proves again with no search.
//!
//! ```
//! use packcert::{Certificate, Options, Verdict, certify, verify};
//!
//! let made = certify(&"gasket:r=1/4".parse()?, &Options::default().digits(30))?;
//! let json = made.proved().certificate().to_json();
//!
//! let proved = verify(&Certificate::from_json(&json)?)?;
//! assert!(proved.lower().starts_with("4.13685"));
//! assert!(matches!(proved.judge("(2*(1-r)/r)^s")?, Verdict::Consistent { digits: 30.., .. }));
//! # Ok::<(), packcert::Error>(())
//! ```
//!
//! The other commands start from a [`Source`], which is a named set, a family, a file or a list of
//! [`Map`]s:
//!
//! | command | library |
//! | --- | --- |
//! | `list` | [`named_sets`] |
//! | `certify`, with a claim | [`Source::certify`] |
//! | `--unit-diameter` | [`Proved::unit_diameter`] |
//! | `prove` | [`Source::prove`] |
//! | `--for` | [`Source::prove_for`], [`Source::certify_for`], [`Proved::covers`] |
//! | `estimate` | [`Source::estimate`] |
//! | `plot` | [`Source::plot`], [`Proved::plot`] |
//! | `sweep` | [`Sweep`] |
//! | `compare` | [`compare`] |
//! | `--measure all` | [`Source::certify_all`] |
//! | `--latex` | [`Outcome::to_latex_theorem`] |
//! | `table` | [`Summary`] |
//!
//! Errors have the command's messages, and so may name its flags. All work runs on the current [rayon](https://docs.rs/rayon) pool.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

// Trusted. Nothing here imports from the second group.
mod arithmetic;
mod budget;
mod certificate;
mod check;
mod error;
mod limits;
mod object;
mod system;
mod text;

// No part of the check. Of these, `report` prints the theorems, and is trusted to print them truly.
mod cli;
mod draw;
mod estimate;
mod export;
mod question;
mod read;
mod report;
#[cfg(test)]
mod samples;
mod search;
mod sketch;
mod task;
mod threads;

pub use certificate::{Certificate, Quantity};
pub use check::{Proved, Side, Verdict, verify, verify_within};
pub use error::{Error, ErrorKind};
pub use question::UnitDiameter;
pub use read::{NamedSet, code::Map, named_sets};
pub use report::table::Format;
pub use search::{Certified, Options, certify};
pub use system::System;
pub use task::compare::{Comparison, Operand, compare};
pub use task::estimate::{Estimate, Levels};
pub use task::plot::{Picture, Plot};
pub use task::summary::Summary;
pub use task::sweep::Sweep;
pub use task::{Outcome, Progress, Source};

/// The `packcert` command. It is public only for the binary and the Python package, and is no part
/// of the library's API.
#[doc(hidden)]
pub use cli::{main as command_main, run as command_run};

/// What the Python package shares with the command. It is no part of the library's API either.
#[doc(hidden)]
pub use {task::with_work_limit_advice, threads::on_threads};
