//! `x×y`.

use super::prelude::*;

pub(crate) static MULTIPLY: Definition = Definition {
    real: one_lane::<Reals, _>,
    complex: one_lane::<Complexes, _>,
    ladder: |_, _| ladder![Truth<0b1000>, Ints, Reals, Complexes],
    weight: 1,
};

kernel! {
    light Ints<V>(x: i32, y: i32, _) -> i32 { (x.wrapping_mul(y), x.product_may_overflow(y)) }
}

kernel! {
    light Reals<V>(x: f64, y: f64, _) -> f64 { (x * y, false) }
}

kernel! {
    Complexes<V>(x: Complex64, y: Complex64, _) -> Complex64 {
        // Unfused, so that the product commutes and `z×+z` is exactly real.
        (Cx::new(x.re * y.re - x.im * y.im, x.re * y.im + x.im * y.re), false)
    }
}
