//! Numbers with about 100 bits of precision and a far greater range than `f64`.
//!
//! With these a textbook formula neither overflows on the way nor loses digits that matter.

mod complex;
mod elementary;
mod real;

pub use complex::WideComplex;
pub use real::Wide;
