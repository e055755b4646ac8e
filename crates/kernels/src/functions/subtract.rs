//! `x-y` and `-y`.

use super::prelude::*;
use super::widening::Total;

pub(crate) static SUBTRACT: Definition = Definition {
    real: one_lane::<Reals, _>,
    complex: one_lane::<Complexes, _>,
    ladder: |_, _| ladder![Checked<Ints>, Reals, Complexes, Total<Complexes>],
    weight: 1,
};

pub(crate) static NEGATE: Definition = Definition {
    real: one_lane::<NegateReals, _>,
    complex: one_lane::<NegateComplexes, _>,
    ladder: |_, _| ladder![NegateInts, NegateReals, Total<NegateComplexes>],
    weight: 1,
};

struct Ints;

impl Overflowing for Ints {
    #[inline(always)]
    fn apply<I: Wrapping>(x: I, y: I) -> (I, I) {
        let difference = x.wrapping_sub(y);
        // Overflow takes operands of unlike sign, and gives a result unlike `x`.
        (difference, (x ^ y) & (x ^ difference))
    }
}

kernel! {
    light Reals<V>(x: f64, y: f64, _) -> f64 { (x - y, false) }
}

kernel! {
    light Complexes<V>(x: Complex64, y: Complex64, _) -> Complex64 { (x - y, false) }
}

kernel! {
    light NegateInts<V>(_: Nothing, y: i32, _) -> i32 {
        let negated = V::Int::from(0).wrapping_sub(y);
        (negated, (negated & y).is_negative())
    }
}

kernel! {
    light NegateReals<V>(_: Nothing, y: f64, _) -> f64 { (-y, false) }
}

kernel! {
    NegateComplexes<V>(_: Nothing, y: Complex64, _) -> Complex64 { (-y, false) }
}
