//! Not written yet.

use super::prelude::*;

pub(crate) static ROLL: Definition = Definition {
    real: |_, _, _| Err(Fault("not written yet")),
    complex: |_, _, _| Err(Fault("not written yet")),
    ladder: |_, _| ladder![Unwritten],
    weight: 1,
};

kernel! {
    Unwritten<V>(_: Complex64, y: Complex64, _) -> f64 { (y.re, true) }
}
