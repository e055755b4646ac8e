//! The SIMD loops behind the `pervade` crate.
