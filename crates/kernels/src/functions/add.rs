//! `x+y`.

use super::prelude::*;
use super::widening::Total;

pub(crate) static ADD: Definition = Definition {
    real: one_lane::<Reals, _>,
    complex: one_lane::<Complexes, _>,
    ladder: |_, _| ladder![Ints, Reals, Total<Complexes>],
    weight: 1,
};

kernel! {
    light Ints<V>(x: i32, y: i32, _) -> i32 {
        let sum = x.wrapping_add(y);
        // A sum has overflowed when its sign is that of neither operand.
        (sum, ((sum ^ x) & (sum ^ y)).is_negative())
    }
}

kernel! {
    light Reals<V>(x: f64, y: f64, _) -> f64 { (x + y, false) }
}

kernel! {
    Complexes<V>(x: Complex64, y: Complex64, _) -> Complex64 { (x + y, false) }
}
