//! `⌊y` and `⌈y`.

use super::conjugate::SameInts;
use super::prelude::*;
use super::widening::Total;
use crate::tolerance;

pub(crate) static FLOOR: Definition = Definition {
    real: one_lane::<Reals<false>, _>,
    complex: one_lane::<Complexes<false>, _>,
    ladder: |_, _| {
        ladder![
            Truth<0b1010>,
            SameInts,
            Reals<false>,
            Total<Complexes<false>>
        ]
    },
    weight: 1,
};

pub(crate) static CEILING: Definition = Definition {
    real: one_lane::<Reals<true>, _>,
    complex: one_lane::<Complexes<true>, _>,
    ladder: |_, _| ladder![Truth<0b1010>, SameInts, Reals<true>, Total<Complexes<true>>],
    weight: 1,
};

/// The nearest integer if `y` tolerantly equals it, and otherwise the one below.
#[inline(always)]
pub(crate) fn floor<V: Real>(y: V, tolerance: f64) -> V {
    let below = y.floor();
    let above = below + 1.0;
    let close = (above - y).at_most(above.larger_size(y) * tolerance);
    V::select(close & (y - below).greater(0.5), above, below)
}

/// McDonnell's floor, which keeps `|z-⌊z` below 1.
#[inline(always)]
pub(crate) fn complex_floor<V: Real>(z: Cx<V>, tolerance: f64) -> Cx<V> {
    let corner = Cx::<V>::new(floor(z.re, tolerance), floor(z.im, tolerance));
    let fraction = z - corner;
    let carries =
        tolerance::at_most(V::from(1.0), fraction.re + fraction.im, tolerance) & !z.is_real();
    let to_real = tolerance::less(fraction.im, fraction.re, tolerance);
    Cx::new(
        V::select(carries & to_real, corner.re + 1.0, corner.re),
        V::select(carries & !to_real, corner.im + 1.0, corner.im),
    )
}

kernel! {
    Reals<V, const CEILING: bool>(_: Nothing, y: f64, params) -> f64 {
        let tolerance = params.settings.tolerance;
        (if CEILING { -floor(-y, tolerance) } else { floor(y, tolerance) }, false)
    }
}

kernel! {
    Complexes<V, const CEILING: bool>(_: Nothing, y: Complex64, params) -> Complex64 {
        let floor = complex_floor(if CEILING { -y } else { y }, params.settings.tolerance);
        (if CEILING { -floor } else { floor }, false)
    }
}
