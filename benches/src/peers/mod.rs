//! The peers that take more than a closure.

pub mod bare;
pub mod python;
pub mod sleef;
