//! Bounds on every input. `docs/limits.md` lists them for users.

/// Bytes in a certificate.
pub const CERTIFICATE_BYTES: u64 = 32 << 20;
/// Bytes in a system file.
pub const SYSTEM_BYTES: u64 = 2 << 20;
/// Numbers, names and operations in all the expressions of a system.
pub const SYSTEM_SIZE: usize = 100_000;
/// Maps in a system.
pub const MAPS: usize = 1000;
/// Dimension of the space.
pub const DIMENSION: usize = 32;
/// Sum over the maps of dimension² × (1 + mirrors), for the maps that turn.
pub const MATRIX_ENTRIES: usize = 200_000;
/// Parameters of a system.
pub const PARAMETERS: usize = 200;
/// Parameters that run over ranges at once.
pub const VARIABLES: usize = 2;
/// Figures that attain their values in one proof.
pub const ATTAINED: usize = 16;
/// Characters in an expression.
pub const EXPRESSION_LENGTH: usize = 30_000;
/// Depth of an expression, with its parameters written out.
pub const NESTING: u32 = 200;
/// Every number, and every step in computing it, is below 2 to this power.
pub const MAGNITUDE_BITS: u32 = 100_000;
/// The search takes ratios from the first of these to the second.
pub const RATIOS: (f64, f64) = (1e-100, 0.9999);
/// Digits that `certify` may be asked for.
pub const DIGITS: u32 = 10_000;
/// Bits of working precision.
pub const PRECISION: u32 = 1 << 17;
/// Letters in a word that exact arithmetic has to follow.
pub const EXACT_WORD: usize = 64;
/// Cylinders in the closed form of an exact value.
pub const EXACT_CYLINDERS: usize = 256;
/// Contacts of a figure, and its diameters.
pub const CONTACTS: usize = 64;
/// Operations in the exact map of a word. Only maps that turn, past dimension 9, reach this first.
pub const EXACT_OPERATIONS: usize = 1 << 16;
/// Each count of letters in a slab.
pub const SLAB_LETTERS: u32 = 1000;
/// Vertices of an enclosure.
pub const VERTICES: usize = 4096;
/// Copies of the set in the views of a proof.
pub const COPIES: usize = 1000;
/// A box of centres is halved at most this many times, and in at most this many dimensions.
pub const HALVINGS: usize = 44;
pub const BOX_DIMENSION: usize = 8;
/// The lines of the rule of slabs.
pub const LINES: usize = 4096;
/// Symmetries in the views of a proof.
pub const SYMMETRIES: usize = 1000;
/// Views of a set.
pub const VIEWS: usize = 5000;
/// Units of work that a certificate may demand, unless the user allows more.
pub const WORK: u64 = 10_000_000_000;
/// Units of work for judging a claim or comparing systems, unless the certificate declares more.
pub const CLAIM_WORK: u64 = 1 << 28;
/// Units for such a question, and for roots and functions, that no work limit takes away.
pub const LEAST_WORK: u64 = 1 << 24;
/// The roots and functions of such a question get one part in this many of the work limit.
pub const QUESTION_SHARE: u64 = 512;
/// Bytes of cylinders that the checker may hold at once.
pub const CHECKER_BYTES: usize = 8 << 30;
