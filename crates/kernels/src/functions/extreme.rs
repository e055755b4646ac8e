//! `x⌊y` and `x⌈y`.

use super::prelude::*;
use crate::definition::reals_only;

pub(crate) static MINIMUM: Definition = Definition {
    real: one_lane::<Reals<false>, _>,
    complex: reals_only,
    ladder: |_, _| ladder![Truth<0b1000>, Ints<false>, Reals<false>],
    weight: 1,
};

pub(crate) static MAXIMUM: Definition = Definition {
    real: one_lane::<Reals<true>, _>,
    complex: reals_only,
    ladder: |_, _| ladder![Truth<0b1110>, Ints<true>, Reals<true>],
    weight: 1,
};

kernel! {
    light Ints<V, const MAXIMUM: bool>(x: i32, y: i32, _) -> i32 {
        (if MAXIMUM { x.larger(y) } else { x.lesser(y) }, false)
    }
}

kernel! {
    light Reals<V, const MAXIMUM: bool>(x: f64, y: f64, _) -> f64 {
        // The instructions pass on a NaN in `y` only.
        let extreme = if MAXIMUM { x.larger(y) } else { x.lesser(y) };
        (extreme.or_nan_of(x), false)
    }
}
