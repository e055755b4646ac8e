//! Residue: `y-x×⌊y÷x`.

use num_complex::Complex64;

use super::compare::numbers_equal;
use super::floor::floor;
use crate::wide::WideComplex;

pub fn residue(x: Complex64, y: Complex64, tolerance: f64) -> WideComplex {
    if x == Complex64::ZERO {
        y.into()
    } else if !x.is_finite() || !y.is_finite() {
        f64::NAN.into()
    } else if x.im == 0.0 && y.im == 0.0 {
        real_residue(x.re, y.re, tolerance).into()
    } else {
        complex_residue(x, y, (WideComplex::from(y) / x).to_f64(), tolerance)
    }
}

fn real_residue(x: f64, y: f64, tolerance: f64) -> f64 {
    let remainder = y % x;
    if remainder == 0.0 || divides((y / x).into(), tolerance) {
        return 0.0;
    }
    let residue = if (remainder < 0.0) == (x < 0.0) {
        remainder
    } else {
        remainder + x
    };
    if residue == x { 0.0 } else { residue }
}

/// The residue, given `y÷x` rounded.
pub fn complex_residue(
    x: Complex64,
    y: Complex64,
    quotient: Complex64,
    tolerance: f64,
) -> WideComplex {
    if !quotient.is_finite() || divides(quotient, tolerance) {
        return WideComplex::ZERO;
    }
    let residue = WideComplex::from(y) - WideComplex::from(x) * floor(quotient, tolerance);
    // As with reals, one that rounds to a whole multiple of `x` is 0.
    if [x, x * Complex64::I].contains(&residue.to_f64()) {
        WideComplex::ZERO
    } else {
        residue
    }
}

/// Whether a quotient is tolerantly an integer other than 0.
fn divides(quotient: Complex64, tolerance: f64) -> bool {
    let nearest = Complex64::new(quotient.re.round(), quotient.im.round());
    let whole = nearest != Complex64::ZERO && numbers_equal(quotient, nearest, tolerance);
    tolerance > 0.0 && (whole || !quotient.is_finite())
}
