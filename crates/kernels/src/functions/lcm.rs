//! `x∧y`: and, and the least common multiple `x×y÷x∨y`.

use super::gcd::{all_boolean, complex_gcd, int_gcd, real_gcd};
use super::prelude::*;
use crate::complex;
use crate::gaussian::{is_zero, nearest};

pub(crate) static AND: Definition = Definition {
    real: one_lane::<Reals, _>,
    complex: one_lane::<Complexes, _>,
    ladder: |_, _| ladder![Truth<0b1000>, Ints, Reals, Complexes],
    weight: 30,
};

#[inline(always)]
fn real_lcm<V: Real>(x: V, y: V, tolerance: f64) -> V {
    let gcd = real_gcd(x, y, tolerance);
    let count = y / gcd;
    // With a tiny `x` the count may overflow where the multiple does not.
    let lcm = V::select(count.is_infinite_or_nan(), (x / gcd) * y, x * count);
    let zero = (x.equals(0.0) & !y.is_nan()) | (y.equals(0.0) & !x.is_nan());
    V::select(zero, 0.0, lcm)
}

#[inline(always)]
fn complex_lcm<V: Real>(x: Cx<V>, y: Cx<V>, tolerance: f64) -> Cx<V> {
    let gcd = complex_gcd(x, y, tolerance);
    // A count is a Gaussian integer, but for rounding and tolerance.
    let count = nearest(complex::divide(y, gcd));
    let mut lcm = complex::multiply(x, count);
    let overflowed = count.is_infinite_or_nan();
    if overflowed.any() {
        lcm = Cx::select(
            overflowed,
            complex::multiply(nearest(complex::divide(x, gcd)), y),
            lcm,
        );
    }
    let nan = x.re.is_nan() | x.im.is_nan() | y.re.is_nan() | y.im.is_nan();
    Cx::select((is_zero(x) | is_zero(y)) & !nan, Cx::new(0.0, 0.0), lcm)
}

kernel! {
    Ints<V>(x: i32, y: i32, _) -> i32 {
        if all_boolean(x, y) {
            return (x & y, V::Mask::splat(false));
        }
        let (x, y) = (V::from_int(x), V::from_int(y));
        let lcm = x * (y / int_gcd(x, y).larger(1.0));
        (lcm.to_int(), lcm.greater(f64::from(i32::MAX)) | lcm.less(f64::from(i32::MIN)))
    }
}

kernel! {
    Reals<V>(x: f64, y: f64, params) -> f64 { (real_lcm(x, y, params.settings.tolerance), false) }
}

kernel! {
    Complexes<V>(x: Complex64, y: Complex64, params) -> Complex64 {
        let tolerance = params.settings.tolerance;
        let real = x.is_real() & y.is_real();
        let mut lcm = if real.all() { x } else { complex_lcm(x, y, tolerance) };
        if real.any() {
            lcm = Cx::select(real, Cx::new(real_lcm(x.re, y.re, tolerance), 0.0), lcm);
        }
        (lcm, false)
    }
}
