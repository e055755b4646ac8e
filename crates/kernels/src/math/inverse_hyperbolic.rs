//! The inverse hyperbolic functions, within 0.6 ULP.
//!
//! Each is the logarithm of a number worked out in double-double arithmetic.

use std::f64::consts::LN_2;

use super::double::{self, fast_two_sum, two_product, two_sum};
use super::ln::ln_of_sum;
use super::two_to;
use crate::simd::Real;

/// Below this, asinh and atanh round to their argument.
const TINY: f64 = two_to(-27);
/// Above this, `x²±1` is as good as `x²`, which may overflow.
const HUGE: f64 = two_to(500);

/// `ln(x + √(x² + offset))`, for `x` not negative.
#[inline(always)]
fn ln_of_sum_with_root<V: Real>(x: V, offset: f64) -> V {
    let (square, square_error) = two_product(x, x);
    let (radicand, error) = two_sum(square, V::from(offset));
    let root = double::sqrt(fast_two_sum(radicand, error + square_error));
    let (sum, error) = two_sum(x, root.0);
    let huge = x.greater(HUGE);
    ln_of_sum(
        (
            V::select(huge, x, sum),
            V::select(huge, 0.0, error + root.1),
        ),
        V::select(huge, LN_2, 0.0),
    )
}

#[inline(always)]
pub(crate) fn asinh<V: Real>(x: V) -> V {
    let size = x.abs();
    V::select(
        size.less(TINY),
        x,
        ln_of_sum_with_root(size, 1.0).copysign(x),
    )
}

#[inline(always)]
pub(crate) fn acosh<V: Real>(x: V) -> V {
    V::select(x.less(1.0), f64::NAN, ln_of_sum_with_root(x, -1.0))
}

/// `(ln (1+x)÷(1-x))÷2`.
#[inline(always)]
pub(crate) fn atanh<V: Real>(x: V) -> V {
    let (one, size) = (V::from(1.0), x.abs());
    let ratio = double::divide(fast_two_sum(one, size), fast_two_sum(one, -size));
    let result = ln_of_sum(ratio, V::from(-0.0)) * 0.5;
    V::select(size.less(TINY), x, result.copysign(x))
}
