//! The hyperbolic functions, within 0.6 ULP.

use super::coefficients::{EXP, LN_2};
use super::double::{add, add_small_product, divide, fast_two_sum};
use super::exp::{ORDINARY, exp_m1_parts, reduce};
use super::outlined;
use crate::simd::{Mask, Real};

/// From here on, tanh rounds to 1.
const FLAT: f64 = 20.0;

/// With `x = a + r` and `exp ±a` from the table of `exp`, these are
/// `sinh a × cosh r + cosh a × sinh r` and `cosh a × cosh r + sinh a × sinh r`.
#[inline(always)]
pub(crate) fn sinh_cosh<V: Real>(x: V) -> (V, V) {
    let size = x.abs();
    let (up, down) = (reduce(size), reduce(-size));
    let (rising, falling) = (V::from_word(up.scale), V::from_word(down.scale));
    let (rising_error, falling_error) = (rising * up.table_error, falling * down.table_error);
    let (difference, error) = fast_two_sum(rising, -falling);
    let twice_sinh = (difference, error + (rising_error - falling_error));
    let (sum, error) = fast_two_sum(rising, falling);
    let twice_cosh = (sum, error + (rising_error + falling_error));

    let r = up.high + up.low();
    let square = r * r;
    let even = square * square.mul_add(EXP[4], EXP[2]).mul_add(square, EXP[0]);
    let odd = square.mul_add(EXP[5], EXP[3]).mul_add(square, EXP[1]);
    let sinh_r = (up.high, (square * r).mul_add(odd, up.low()));
    let mut sinh = half_of_sum(twice_sinh, even, twice_cosh, sinh_r);
    let mut cosh = half_of_sum(twice_cosh, even, twice_sinh, sinh_r);
    let huge = size.greater(ORDINARY);
    if huge.any() {
        // Halving first keeps the last finite results from overflowing.
        let half = outlined::exp_extended(size - LN_2[0], V::from(-LN_2[1]));
        sinh = V::select(huge, half, sinh);
        cosh = V::select(huge, half, cosh);
    }
    (sinh.copysign(x), cosh)
}

/// `(a×(1+growth) + b×c)÷2`, rounded once.
#[inline(always)]
fn half_of_sum<V: Real>(a: (V, V), growth: V, b: (V, V), c: (V, V)) -> V {
    let (head, error) = add_small_product(a.0, b.0, c.0);
    let errors = b.1.mul_add(c.0, a.1) + error;
    (head + b.0.mul_add(c.1, a.0.mul_add(growth, errors))) * 0.5
}

/// `e÷(e+2)`, with `e = exp 2x - 1`.
#[inline(always)]
pub(crate) fn tanh<V: Real>(x: V) -> V {
    let e = exp_m1_parts(V::from(FLAT).lesser(x.abs()) * 2.0);
    let (high, low) = divide(e, add(e, (V::from(2.0), V::from(-0.0))));
    (high + low).copysign(x)
}
