//! Memory: shared buffers, their allocation, and borrowed data. All of the crate's
//! `unsafe` is here and in the foreign interfaces.
#![allow(unsafe_code)]

mod allocate;
mod allocation;
mod bits;
mod nearby;
mod shared;
mod spare;
mod system;
mod view;

pub(crate) use allocate::{
    Numbers, append_in_blocks, check_available, reserve, reserve_small, should_stream,
};
pub(crate) use bits::{BitBuffer, BitBuilder};
pub(crate) use shared::Buffer;
pub use spare::release_memory;
pub use view::View;
