//! Greatest common divisor and least common multiple.

use num_complex::Complex64;

use super::arithmetic::multiply;
use super::is_whole;
use crate::wide::{Wide, WideComplex};

pub fn gcd(x: Complex64, y: Complex64, tolerance: f64) -> Complex64 {
    let tolerance = if is_whole(x) && is_whole(y) {
        0.0
    } else {
        tolerance
    };
    if !x.is_finite() || !y.is_finite() {
        f64::NAN.into()
    } else if x.im == 0.0 && y.im == 0.0 && tolerance == 0.0 {
        exact_gcd(x.re.abs(), y.re.abs()).into()
    } else {
        first_quadrant(tolerant_gcd(x.into(), y.into(), tolerance).to_f64())
    }
}

/// `x×y÷x∨y`
pub fn lcm(x: Complex64, y: Complex64, tolerance: f64) -> WideComplex {
    if x == Complex64::ZERO || y == Complex64::ZERO {
        return WideComplex::ZERO;
    }
    let quotient = WideComplex::from(y) / gcd(x, y, tolerance);
    let rounded = quotient.to_f64();
    if rounded.is_finite() {
        multiply(x, rounded)
    } else {
        quotient * x
    }
}

fn exact_gcd(mut x: f64, mut y: f64) -> f64 {
    while y != 0.0 {
        (x, y) = (y, x % y);
    }
    x
}

/// `smaller÷q`, for the first convergent `p÷q` that tolerantly equals `larger÷smaller`.
///
/// Each remainder of Euclid's algorithm is `q×larger - p×smaller`.
fn tolerant_gcd(x: WideComplex, y: WideComplex, tolerance: f64) -> WideComplex {
    let (larger, smaller) = if x.abs() < y.abs() { (y, x) } else { (x, y) };
    if smaller == WideComplex::ZERO {
        return larger;
    }
    let (mut dividend, mut divisor) = (larger, smaller);
    let (mut previous_q, mut q) = (WideComplex::ONE, WideComplex::ZERO);
    // Nearest quotients gain half a bit or more a step, and `f64` spans 2,098 bits.
    for _ in 0..4200 {
        let quotient = (dividend / divisor).round();
        (dividend, divisor) = (divisor, dividend - divisor * quotient);
        (previous_q, q) = (q, previous_q - q * quotient);
        if divisor == WideComplex::ZERO {
            break;
        }
        if divisor.abs() <= (q * larger).abs() * Wide::from(tolerance) {
            return smaller / q;
        }
    }
    dividend
}

/// The associate with a positive real part and an imaginary part that is not negative.
fn first_quadrant(y: Complex64) -> Complex64 {
    associates(y)
        .into_iter()
        .find(|z| z.re > 0.0 && z.im >= 0.0)
        .unwrap_or(y)
}

/// `y` times each power of i.
pub fn associates(y: Complex64) -> [Complex64; 4] {
    let turned = Complex64::new(-y.im, y.re);
    [y, turned, -y, -turned]
}
