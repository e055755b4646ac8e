//! The ways that the command fails.

use std::fmt::{self, Display};
use std::io;
use std::path::{Path, PathBuf};

/// The result of anything in the command that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why the command stops.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A fault in the arguments, as it is shown.
    Usage(String),
    /// An APL error, as it is shown.
    Apl(String),
    /// A file cannot be read or written.
    File {
        /// The file, as the user named it.
        path: PathBuf,
        /// What is wrong, and if possible what to do about it.
        problem: String,
    },
    /// Whatever was reading the output has stopped, which is no fault.
    ClosedPipe,
}

impl Error {
    /// The command's exit status.
    pub fn status(&self) -> u8 {
        match self {
            Self::ClosedPipe => 0,
            Self::Apl(_) | Self::File { .. } => 1,
            Self::Usage(_) => 2,
        }
    }

    pub(crate) fn usage(problem: impl Display) -> Self {
        Self::Usage(format!("error: {problem}"))
    }

    pub(crate) fn file(path: impl AsRef<Path>, problem: impl Display) -> Self {
        Self::File {
            path: path.as_ref().into(),
            problem: problem.to_string(),
        }
    }

    /// For an error from reading or writing `path`.
    pub(crate) fn io(path: impl AsRef<Path>) -> impl Fn(io::Error) -> Self {
        move |error| match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::file(&path, error),
        }
    }
}

impl From<pervade::Error> for Error {
    fn from(error: pervade::Error) -> Self {
        Self::Apl(error.to_string())
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Usage(report) | Self::Apl(report) => f.write_str(report),
            Self::File { path, problem } => write!(f, "error: {}: {problem}", path.display()),
            Self::ClosedPipe => f.write_str("the output was closed"),
        }
    }
}

impl std::error::Error for Error {}
