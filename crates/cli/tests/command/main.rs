//! Drives the real binary, as a user does.

mod flags;
#[cfg(target_os = "linux")]
mod limits;
mod load;
mod output;
mod pieces;
mod scripts;
mod stream;
mod support;
mod transcripts;
#[cfg(target_os = "linux")]
mod unix;
