//! Multiply, divide, direction and minimum. On reals each is one IEEE operation.

use num_complex::Complex64;

use crate::Settings;
use crate::wide::WideComplex;

pub fn multiply(x: Complex64, y: Complex64) -> WideComplex {
    if x.im == 0.0 && y.im == 0.0 {
        (x.re * y.re).into()
    } else {
        WideComplex::from(x) * y
    }
}

pub fn divide(x: Complex64, y: Complex64, settings: &Settings) -> WideComplex {
    if y == Complex64::ZERO && settings.divide_by_zero_is_zero {
        WideComplex::ZERO
    } else if y == Complex64::ZERO && x == y && !settings.ieee {
        WideComplex::ONE
    } else if x.is_nan() || y.is_nan() {
        f64::NAN.into()
    } else if x.im == 0.0 && y.im == 0.0 {
        (x.re / y.re).into()
    } else {
        WideComplex::from(x) / y
    }
}

pub fn direction(y: Complex64) -> WideComplex {
    if y == Complex64::ZERO {
        WideComplex::ZERO
    } else if y.im == 0.0 {
        y.re.signum().into()
    } else {
        let y = WideComplex::from(y);
        y / y.abs()
    }
}

pub fn minimum(x: f64, y: f64) -> f64 {
    if x.is_nan() || y.is_nan() {
        f64::NAN
    } else {
        x.min(y)
    }
}
