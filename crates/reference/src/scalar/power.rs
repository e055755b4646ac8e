//! Exponential, power and logarithm.

use std::f64::consts::FRAC_PI_2;

use num_complex::Complex64;

use crate::wide::{Wide, WideComplex};

/// Up to a full turn, the `f64` nearest to a right angle's multiple counts as that multiple.
pub fn exponential(y: Complex64) -> WideComplex {
    let right_angles = (y.im / FRAC_PI_2).round();
    if right_angles.abs() <= 4.0 && right_angles * FRAC_PI_2 == y.im {
        WideComplex::polar(
            Wide::from(y.re).exp(),
            Wide::from(right_angles / 2.0).sin_cos_pi(),
        )
    } else {
        WideComplex::from(y).exp()
    }
}

/// `*y×⍟x`
pub fn power(x: Complex64, y: Complex64) -> WideComplex {
    let real = x.im == 0.0 && y.im == 0.0;
    if real && (x.re == 0.0 || !x.is_finite() || !y.is_finite()) {
        return libm::pow(x.re, y.re).into();
    }
    if x == Complex64::ZERO {
        return if y.re > 0.0 { 0.0 } else { f64::NAN }.into();
    }
    if y.im == 0.0 && y.re.fract() == 0.0 && y.re.abs() <= 2048.0 {
        let product = repeated_product(x.into(), y.re.abs() as u32);
        return if y.re < 0.0 {
            WideComplex::ONE / product
        } else {
            product
        };
    }
    // Counting the phase in half turns keeps roots of negative numbers exactly on an axis.
    let ln = WideComplex::from(x).ln();
    let half_turns = ln.im / Wide::PI * y.re + ln.re / Wide::PI * y.im;
    WideComplex::polar((ln * y).re.exp(), half_turns.sin_cos_pi())
}

fn repeated_product(x: WideComplex, times: u32) -> WideComplex {
    match times {
        0 => WideComplex::ONE,
        _ if times % 2 == 1 => x * repeated_product(x, times - 1),
        _ => repeated_product(x * x, times / 2),
    }
}

/// `(⍟y)÷⍟x`
pub fn logarithm(x: Complex64, y: Complex64) -> WideComplex {
    if x == Complex64::ONE && y == Complex64::ONE {
        WideComplex::ONE
    } else {
        WideComplex::from(y).ln() / WideComplex::from(x).ln()
    }
}
