//! An error in an expression.

use crate::Error;

/// An error, and the step that raised it.
pub(crate) struct Failure {
    pub error: Error,
    /// What [`Expr::marked`](super::Expr::marked) gave that step.
    pub mark: Option<usize>,
    pub(super) step: usize,
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        failure.error
    }
}
