//! `x∧y`: and, and the least common multiple `x×y÷x∨y`.

use super::gcd::{all_boolean, complex_gcd, int_gcd, real_gcd};
use super::prelude::*;
use crate::{complex, gaussian};

pub(crate) static AND: Definition = Definition {
    real: one_lane::<Reals, _>,
    complex: |x, y, settings| Ok(complex_lcm(x, y, settings.tolerance)),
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

fn complex_lcm(x: Complex64, y: Complex64, tolerance: f64) -> Complex64 {
    if (x == Complex64::ZERO && !y.is_nan()) || (y == Complex64::ZERO && !x.is_nan()) {
        return Complex64::ZERO;
    }
    let gcd = complex_gcd(x, y, tolerance);
    if gcd.is_nan() {
        return gcd;
    }
    // A count is a Gaussian integer, but for rounding and tolerance.
    let count = |z: Complex64| gaussian::nearest(complex::divide(z.into(), gcd.into()));
    match count(y) {
        count if !count.is_infinite_or_nan() => complex::multiply(x.into(), count).into(),
        _ => complex::multiply(count(x), y.into()).into(),
    }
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
        let real = x.is_real() & y.is_real();
        let lcm = if real.all() { real_lcm(x.re, y.re, params.settings.tolerance) } else { x.re };
        (Cx::new(lcm, 0.0), !real)
    }
}
