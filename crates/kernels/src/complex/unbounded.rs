//! Sums of products with no limit on the exponent, for the rare lanes that need it.

use super::extended::{Double, ratio, sum};
use crate::math::double::two_product;

/// `fraction × 2^exponent`.
#[derive(Clone, Copy)]
pub(super) struct Unbounded {
    fraction: Double<f64>,
    exponent: i32,
}

/// Lower than any product's, so that a zero term never decides the scale of a sum.
const EXPONENT_OF_ZERO: i32 = -10_000;

impl Unbounded {
    /// `a×b + c×d`, for finite numbers.
    pub fn dot([a, b]: [f64; 2], [c, d]: [f64; 2]) -> Self {
        let (first, second) = (Self::product(a, b), Self::product(c, d));
        let exponent = first.exponent.max(second.exponent);
        let fraction = sum(first.in_units_of(exponent), second.in_units_of(exponent));
        Self { fraction, exponent }
    }

    pub fn rounded(self) -> f64 {
        self.in_units_of(0).0
    }

    pub fn over(self, divisor: Self) -> f64 {
        let fraction = ratio(self.fraction, divisor.fraction);
        libm::scalbn(fraction, self.exponent - divisor.exponent)
    }

    fn product(a: f64, b: f64) -> Self {
        let ((a, a_exponent), (b, b_exponent)) = (libm::frexp(a), libm::frexp(b));
        let fraction = two_product(a, b);
        let exponent = if fraction.0 == 0.0 {
            EXPONENT_OF_ZERO
        } else {
            a_exponent + b_exponent
        };
        Self { fraction, exponent }
    }

    fn in_units_of(self, exponent: i32) -> Double<f64> {
        let shift = |part| libm::scalbn(part, self.exponent - exponent);
        (shift(self.fraction.0), shift(self.fraction.1))
    }
}
