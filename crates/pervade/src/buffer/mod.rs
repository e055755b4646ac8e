//! Memory: shared buffers, their allocation, and borrowed data. All of the crate's
//! `unsafe` is here and in the foreign interfaces.
#![allow(unsafe_code)]

mod allocate;
mod bits;
mod shared;
mod spare;
mod system;
mod view;

pub(crate) use allocate::{Numbers, check_available, reserve, should_stream};
pub(crate) use bits::{BitBuffer, BitBuilder};
pub(crate) use shared::Buffer;
pub use spare::release_memory;
pub use view::View;
