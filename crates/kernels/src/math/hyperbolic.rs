//! The hyperbolic functions, within 0.6 ULP.
//!
//! Each is a rational function of `e = exp x - 1` in which nothing cancels.

use super::coefficients::LN_2;
use super::double::{add, divide};
use super::exp::{ORDINARY, exp_m1_parts};
use super::outlined;
use crate::simd::{Mask, Real};

/// From here on, tanh rounds to 1.
const FLAT: f64 = 20.0;

/// With `q = e÷(e+1)`, these are `(e+q)÷2` and `(2+e-q)÷2`.
#[inline(always)]
pub(crate) fn sinh_cosh<V: Real>(x: V) -> (V, V) {
    let size = x.abs();
    let e = exp_m1_parts(size);
    let q = divide(e, plus(e, 1.0));
    let (sum, difference) = (add(e, q), add(plus(e, 2.0), (-q.0, -q.1)));
    let mut sinh = (sum.0 + sum.1) * 0.5;
    let mut cosh = (difference.0 + difference.1) * 0.5;
    let huge = size.greater(ORDINARY);
    if huge.any() {
        // Halving first keeps the last finite results from overflowing.
        let half = outlined::exp_extended(size - LN_2[0], V::from(-LN_2[1]));
        sinh = V::select(huge, half, sinh);
        cosh = V::select(huge, half, cosh);
    }
    (sinh.copysign(x), cosh)
}

/// `e÷(e+2)`, with `e` taken at `2x`.
#[inline(always)]
pub(crate) fn tanh<V: Real>(x: V) -> V {
    let e = exp_m1_parts(V::from(FLAT).lesser(x.abs()) * 2.0);
    let (high, low) = divide(e, plus(e, 2.0));
    (high + low).copysign(x)
}

#[inline(always)]
fn plus<V: Real>(a: (V, V), b: f64) -> (V, V) {
    add(a, (V::from(b), V::from(-0.0)))
}
