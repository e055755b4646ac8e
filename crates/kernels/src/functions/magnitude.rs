//! `|y`.

use super::prelude::*;
use crate::complex;

pub(crate) static MAGNITUDE: Definition = Definition {
    real: one_lane::<Reals, _>,
    complex: one_lane::<Complexes, _>,
    ladder: |_, _| ladder![Truth<0b1010>, Ints, Reals, Complexes],
    weight: 1,
};

kernel! {
    light Ints<V>(_: Nothing, y: i32, _) -> i32 {
        let magnitude = y.wrapping_abs();
        (magnitude, magnitude.is_negative())
    }
}

kernel! {
    light Reals<V>(_: Nothing, y: f64, _) -> f64 { (y.abs(), false) }
}

kernel! {
    Complexes<V>(_: Nothing, y: Complex64, _) -> f64 { (complex::inlined_magnitude(y), false) }
}
