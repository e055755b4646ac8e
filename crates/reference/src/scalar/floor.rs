//! Tolerant floor, real and complex.

use num_complex::Complex64;

use super::compare::reals_equal;

pub fn floor(y: Complex64, tolerance: f64) -> Complex64 {
    let whole = Complex64::new(real_floor(y.re, tolerance), real_floor(y.im, tolerance));
    let fraction = y - whole;
    let at_least = |a: f64, b: f64| a > b || reals_equal(a, b, tolerance);
    if y.im == 0.0 || !at_least(fraction.re + fraction.im, 1.0) {
        whole
    } else if at_least(fraction.im, fraction.re) {
        whole + Complex64::I
    } else {
        whole + 1.0
    }
}

fn real_floor(y: f64, tolerance: f64) -> f64 {
    let below = y.floor();
    if y - below > 0.5 && reals_equal(below + 1.0, y, tolerance) {
        below + 1.0
    } else {
        below
    }
}
