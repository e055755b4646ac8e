//! `x<y`, `x≤y`, `x≥y` and `x>y`.
//!
//! Integers compare exactly: no tolerance allowed reaches from one `i32` to the next.

use super::prelude::*;
use crate::definition::reals_only;
use crate::tolerance;

const STRICT: u8 = 0;
const OR_EQUAL: u8 = 1;
const REVERSED: u8 = 2;
const REVERSED_OR_EQUAL: u8 = REVERSED | OR_EQUAL;

pub(crate) static LESS: Definition = Definition {
    real: one_lane::<Reals<STRICT>, _>,
    complex: reals_only,
    ladder: |_, _| ladder![Truth<0b0010>, Ints<STRICT>, ClearCut<STRICT>, Reals<STRICT>],
    weight: 1,
};

pub(crate) static LESS_OR_EQUAL: Definition = Definition {
    real: one_lane::<Reals<OR_EQUAL>, _>,
    ladder: |_, _| {
        ladder![
            Truth<0b1011>,
            Ints<OR_EQUAL>,
            ClearCut<OR_EQUAL>,
            Reals<OR_EQUAL>
        ]
    },
    ..LESS
};

pub(crate) static GREATER: Definition = Definition {
    real: one_lane::<Reals<REVERSED>, _>,
    ladder: |_, _| {
        ladder![
            Truth<0b0100>,
            Ints<REVERSED>,
            ClearCut<REVERSED>,
            Reals<REVERSED>
        ]
    },
    ..LESS
};

pub(crate) static GREATER_OR_EQUAL: Definition = Definition {
    real: one_lane::<Reals<REVERSED_OR_EQUAL>, _>,
    ladder: |_, _| {
        ladder![
            Truth<0b1101>,
            Ints<REVERSED_OR_EQUAL>,
            ClearCut<REVERSED_OR_EQUAL>,
            Reals<REVERSED_OR_EQUAL>
        ]
    },
    ..LESS
};

kernel! {
    light Ints<V, const ORDER: u8>(x: i32, y: i32, _) -> bool {
        let (low, high) = if ORDER & REVERSED == 0 { (x, y) } else { (y, x) };
        (if ORDER & OR_EQUAL == 0 { low.less(high).bits() } else { !high.less(low).bits() }, false)
    }
}

kernel! {
    /// Compares exactly, which is cheaper, and doubts the answers that tolerance could change.
    light ClearCut<V, const ORDER: u8>(x: f64, y: f64, params) -> bool {
        let (low, high) = if ORDER & REVERSED == 0 { (x, y) } else { (y, x) };
        let (holds, at_stake) = if ORDER & OR_EQUAL == 0 {
            (low.less(high), low.less(high))
        } else {
            (low.at_most(high), !low.at_most(high))
        };
        (holds.bits(), x.may_nearly_equal(y, at_stake, params.settings.tolerance))
    }
}

kernel! {
    Reals<V, const ORDER: u8>(x: f64, y: f64, params) -> bool {
        let (low, high) = if ORDER & REVERSED == 0 { (x, y) } else { (y, x) };
        let holds = if ORDER & OR_EQUAL == 0 {
            tolerance::less(low, high, params.settings.tolerance)
        } else {
            tolerance::at_most(low, high, params.settings.tolerance)
        };
        (holds.bits(), false)
    }
}
