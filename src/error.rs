//! The one error type of the crate.

use std::fmt;

/// What went wrong, in the classes that the command's exit codes tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A step of a certificate's proof does not hold.
    Rejected,
    /// The input is malformed, or a file cannot be read or written.
    Input,
    /// A limit on time, work or memory came before an answer.
    Limit,
}

/// The cause of an error, where some caller acts on it. No code searches a message for one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    WorkLimit,
    TimeLimit,
    MemoryLimit,
    Interrupt,
    /// The input is past one of the fixed bounds in `limits.rs`.
    TooLarge,
    /// A file cannot be written.
    Unwritable,
}

/// An error, with a message that names the cause and the place.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    cause: Option<Cause>,
    message: String,
    /// What the user can do about it. It is printed after the message.
    advice: Option<&'static str>,
    /// The source file of the rule that rejected a certificate.
    rule: Option<&'static str>,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self {
            kind: ErrorKind::Input,
            cause: None,
            message: message.into(),
            advice: None,
            rule: None,
        }
    }

    #[track_caller]
    pub(crate) fn rejected(message: impl Into<String>) -> Self {
        let rule = Some(std::panic::Location::caller().file());
        Self { kind: ErrorKind::Rejected, rule, ..Self::input(message) }
    }

    /// The rule that rejected a certificate. It has the name of its file, or of its folder.
    pub(crate) fn rule(&self) -> Option<&'static str> {
        let mut names = self.rule?.trim_end_matches(".rs").rsplit(['/', '\\']);
        names.find(|name| *name != "mod")
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Limit, ..Self::input(message) }
    }

    pub(crate) fn time_limit() -> Self {
        Self::limit("the time limit was reached").with_cause(Cause::TimeLimit)
    }

    pub(crate) fn too_large(message: impl Into<String>) -> Self {
        Self::input(message).with_cause(Cause::TooLarge)
    }

    pub(crate) fn cause(&self) -> Option<Cause> {
        self.cause
    }

    pub(crate) fn with_cause(self, cause: Cause) -> Self {
        Self { cause: Some(cause), ..self }
    }

    pub(crate) fn has_advice(&self) -> bool {
        self.advice.is_some()
    }

    pub(crate) fn with_advice(self, advice: &'static str) -> Self {
        Self { advice: Some(advice), ..self }
    }

    pub(crate) fn without_advice(self) -> Self {
        Self { advice: None, ..self }
    }

    /// Puts the place of the error before its cause.
    pub(crate) fn at(self, place: impl fmt::Display) -> Self {
        let mut place = place.to_string();
        // A very long place, such as a pasted formula, is cut so that the cause stays visible.
        if let Some((end, _)) = place.char_indices().nth(300) {
            place.replace_range(end.., "…");
        }
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    pub(crate) fn with_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.advice.map_or(Ok(()), |advice| write!(f, "; {advice}"))
    }
}

impl std::error::Error for Error {}

/// Rejects the certificate unless the condition holds.
macro_rules! require {
    ($condition:expr, $($reason:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::Error::rejected(format!($($reason)+)));
        }
    };
}

/// Returns an error about bad input.
macro_rules! refuse {
    ($($reason:tt)+) => {
        return Err($crate::error::Error::input(format!($($reason)+)))
    };
}

/// Refuses the input as too large unless the condition holds. That says nothing of its truth.
macro_rules! within_limit {
    ($condition:expr, $($reason:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::Error::too_large(format!($($reason)+)));
        }
    };
}

pub(crate) use {refuse, require, within_limit};
