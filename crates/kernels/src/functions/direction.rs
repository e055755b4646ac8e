//! `×y`.

use super::prelude::*;
use super::widening::Total;
use crate::complex;

pub(crate) static DIRECTION: Definition = Definition {
    real: one_lane::<Reals, _>,
    complex: one_lane::<Complexes, _>,
    ladder: |_, _| ladder![Truth<0b1010>, Ints, Reals, Total<Complexes>],
    weight: 1,
};

kernel! {
    light Ints<V>(_: Nothing, y: i32, _) -> i32 { (y.lesser(1).larger(-1), false) }
}

kernel! {
    light Reals<V>(_: Nothing, y: f64, _) -> f64 {
        // Zero and NaN are their own directions.
        (V::select(y.abs().greater(0.0), V::from(1.0).copysign(y), y), false)
    }
}

kernel! {
    Complexes<V>(_: Nothing, y: Complex64, _) -> Complex64 { (complex::direction(y), false) }
}
