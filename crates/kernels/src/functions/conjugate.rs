//! `+y`.

use super::prelude::*;
use super::widening::Total;

pub(crate) static CONJUGATE: Definition = Definition {
    real: |_, y, _| Ok(y.into()),
    complex: |_, y, _| Ok(y.conj()),
    ladder: |_, _| ladder![Truth<0b1010>, SameInts, SameReals, Total<Complexes>],
    weight: 1,
};

kernel! {
    pub(super) light SameInts<V>(_: Nothing, y: i32, _) -> i32 { (y, false) }
}

kernel! {
    SameReals<V>(_: Nothing, y: f64, _) -> f64 { (y, false) }
}

kernel! {
    Complexes<V>(_: Nothing, y: Complex64, _) -> Complex64 { (Cx::new(y.re, -y.im), false) }
}
