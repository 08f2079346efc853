//! Advice that names a flag of the command, which the checker's own errors do not.

use crate::error::{Cause, Error};

/// For an error from checking a certificate, or from testing a claim or a system against one.
pub fn with_work_limit_advice(error: Error) -> Error {
    match error.cause() {
        Some(Cause::WorkLimit) => error.with_advice("--work-limit raises it"),
        _ => error,
    }
}
