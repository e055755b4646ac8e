//! `x=y` and `x≠y` of numbers.

use super::prelude::*;
use crate::tolerance;

pub(crate) static EQUAL: Definition = Definition {
    real: one_lane::<Reals<0>, _>,
    complex: one_lane::<Complexes<0>, _>,
    ladder: |_, _| ladder![Truth<0b1001>, Ints<0>, ClearCut<0>, Reals<0>, Complexes<0>],
    weight: 1,
};

pub(crate) static NOT_EQUAL: Definition = Definition {
    real: one_lane::<Reals<0xff>, _>,
    complex: one_lane::<Complexes<0xff>, _>,
    ladder: |_, _| {
        ladder![
            Truth<0b0110>,
            Ints<0xff>,
            ClearCut<0xff>,
            Reals<0xff>,
            Complexes<0xff>
        ]
    },
    weight: 1,
};

kernel! {
    light Ints<V, const FLIP: u8>(x: i32, y: i32, _) -> bool { (x.equals(y).bits() ^ FLIP, false) }
}

kernel! {
    /// Compares exactly, which is cheaper, and doubts numbers that differ only a little.
    light ClearCut<V, const FLIP: u8>(x: f64, y: f64, params) -> bool {
        let equal = x.equals(y);
        (equal.bits() ^ FLIP, x.may_nearly_equal(y, !equal, params.settings.tolerance))
    }
}

kernel! {
    Reals<V, const FLIP: u8>(x: f64, y: f64, params) -> bool {
        (tolerance::equal(x, y, params.settings.tolerance).bits() ^ FLIP, false)
    }
}

kernel! {
    Complexes<V, const FLIP: u8>(x: Complex64, y: Complex64, params) -> bool {
        (tolerance::complex_equal(x, y, params.settings.tolerance).bits() ^ FLIP, false)
    }
}
