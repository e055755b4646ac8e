//! `|y`.

use super::prelude::*;

pub(crate) static MAGNITUDE: Definition = Definition {
    real: one_lane::<Reals, _>,
    complex: |_, y, _| Ok(libm::hypot(y.re, y.im).into()),
    ladder: |_, _| ladder![Truth<0b1010>, Ints, Reals],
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
