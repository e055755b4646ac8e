//! Letting other Python threads run.

use pyo3::marker::Ungil;
use pyo3::prelude::*;

/// Work on fewer elements ends before another thread could use the GIL.
pub const LARGE: usize = 512;

pub fn detach_for<T: Ungil>(
    py: Python<'_>,
    elements: usize,
    work: impl Ungil + FnOnce() -> T,
) -> T {
    if elements < LARGE {
        work()
    } else {
        py.detach(work)
    }
}
