//! Exit codes.

use super::terminal::Terminal;
use crate::error::{Error, ErrorKind, Result};

/// How a command ended. Where several things happened, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Done,
    Inconclusive,
    BadInput,
    Refuted,
}

impl Status {
    pub fn of(error: &Error) -> Self {
        match error.kind() {
            ErrorKind::Rejected => Self::Refuted,
            ErrorKind::Input => Self::BadInput,
            ErrorKind::Limit => Self::Inconclusive,
        }
    }

    fn code(self) -> u8 {
        match self {
            Self::Done => 0,
            Self::Refuted => 1,
            Self::BadInput => 2,
            Self::Inconclusive => 3,
        }
    }

    /// This status if the condition holds, and else `Done`.
    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::Done }
    }
}

/// Reports the error, if there is one.
pub fn exit_code(outcome: Result<Status>, terminal: &Terminal) -> u8 {
    let status = outcome.unwrap_or_else(|error| {
        terminal.note(&format!("error: {error}"));
        Status::of(&error)
    });
    status.code()
}
