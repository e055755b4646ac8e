//! The inside of the `pervade` command. It is a library only so that tests and fuzzers can
//! reach it, and may change in any release.

mod error;
mod files;
pub mod npy;
pub mod signals;

pub use error::{Error, Result};
