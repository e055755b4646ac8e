//! The few structural functions that building and trying arrays takes.

mod catenate;
mod enlist;
mod gather;
mod indices;
mod reshape;

pub use catenate::catenate;
pub(crate) use gather::Pick;
