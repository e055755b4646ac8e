//! `x+y`.

use super::prelude::*;
use super::widening::Total;

pub(crate) static ADD: Definition = Definition {
    real: one_lane::<Reals, _>,
    complex: one_lane::<Complexes, _>,
    ladder: |_, _| ladder![Checked<Ints>, Reals, Complexes, Total<Complexes>],
    weight: 1,
};

struct Ints;

impl Overflowing for Ints {
    #[inline(always)]
    fn apply<I: Wrapping>(x: I, y: I) -> (I, I) {
        let sum = x.wrapping_add(y);
        // A sum has overflowed when its sign is that of neither operand.
        (sum, (sum ^ x) & (sum ^ y))
    }
}

kernel! {
    light Reals<V>(x: f64, y: f64, _) -> f64 { (x + y, false) }
}

kernel! {
    light Complexes<V>(x: Complex64, y: Complex64, _) -> Complex64 { (x + y, false) }
}
