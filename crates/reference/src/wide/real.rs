//! Double-double arithmetic with a separate exponent.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// `(high + low) × 2^exponent`. `high` is 0, not finite, or from 0.5 to 1 in magnitude.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wide {
    high: f64,
    low: f64,
    exponent: i32,
}

/// The rounded sum, and what rounding lost.
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let b_part = sum - a;
    (sum, (a - (sum - b_part)) + (b - b_part))
}

impl Wide {
    pub const ZERO: Self = Self {
        high: 0.0,
        low: 0.0,
        exponent: 0,
    };
    pub const ONE: Self = Self {
        high: 0.5,
        low: 0.0,
        exponent: 1,
    };
    pub const PI: Self = Self {
        high: std::f64::consts::FRAC_PI_4,
        low: 3.061616997868383e-17,
        exponent: 2,
    };
    pub const LN_2: Self = Self {
        high: std::f64::consts::LN_2,
        low: 2.3190468138462996e-17,
        exponent: 0,
    };

    fn new(high: f64, low: f64, exponent: i32) -> Self {
        let (high, low) = two_sum(high, low);
        if high == 0.0 {
            return Self::ZERO;
        }
        let (high, shift) = libm::frexp(high);
        Self {
            high,
            low: libm::scalbn(low, -shift),
            exponent: exponent + shift,
        }
    }

    /// The nearest `f64`; a subnormal is rounded twice.
    pub fn to_f64(self) -> f64 {
        libm::scalbn(self.high, self.exponent) + 0.0
    }

    /// The nearest `f64`, and the rest.
    pub fn split(self) -> (f64, f64) {
        (self.to_f64(), libm::scalbn(self.low, self.exponent))
    }

    pub fn exponent(self) -> i32 {
        self.exponent
    }

    pub fn is_finite(self) -> bool {
        self.high.is_finite()
    }

    /// Zero and the non-finite values, for which arithmetic on `high` alone is right.
    pub(super) fn is_special(self) -> bool {
        self.high == 0.0 || !self.is_finite()
    }

    /// Multiplies by `2^power`.
    pub fn scale(self, power: i32) -> Self {
        if self.is_special() {
            self
        } else {
            Self {
                exponent: self.exponent + power,
                ..self
            }
        }
    }

    pub fn abs(self) -> Self {
        if self.high < 0.0 { -self } else { self }
    }

    /// A nearest integer.
    pub fn round(self) -> Self {
        if self.exponent > 1000 {
            return self;
        }
        let whole = Self::from(self.to_f64().round());
        whole + (self - whole).to_f64().round()
    }

    pub fn sqrt(self) -> Self {
        if self.is_special() {
            return self.high.sqrt().into();
        }
        let half = self.exponent / 2;
        let guess = Self::from(self.scale(-2 * half).to_f64().sqrt()).scale(half);
        (guess + self / guess).scale(-1)
    }
}

impl From<f64> for Wide {
    fn from(value: f64) -> Self {
        let (high, exponent) = libm::frexp(value + 0.0);
        Self {
            high,
            low: 0.0,
            exponent,
        }
    }
}

impl Neg for Wide {
    type Output = Self;
    fn neg(self) -> Self {
        Self {
            high: 0.0 - self.high,
            low: -self.low,
            ..self
        }
    }
}

impl<T: Into<Wide>> Add<T> for Wide {
    type Output = Self;
    fn add(self, other: T) -> Self {
        let other = other.into();
        if !self.is_finite() || !other.is_finite() {
            return (self.high + other.high).into();
        }
        if self.high == 0.0 || other.high == 0.0 {
            return if self.high == 0.0 { other } else { self };
        }
        let exponent = self.exponent.max(other.exponent);
        let a = |part| libm::scalbn(part, self.exponent - exponent);
        let b = |part| libm::scalbn(part, other.exponent - exponent);
        let (highs, high_error) = two_sum(a(self.high), b(other.high));
        let (lows, low_error) = two_sum(a(self.low), b(other.low));
        let (high, low) = two_sum(highs, high_error + lows);
        Self::new(high, low + low_error, exponent)
    }
}

impl<T: Into<Wide>> Sub<T> for Wide {
    type Output = Self;
    fn sub(self, other: T) -> Self {
        self.add(-other.into())
    }
}

impl<T: Into<Wide>> Mul<T> for Wide {
    type Output = Self;
    fn mul(self, other: T) -> Self {
        let other = other.into();
        let high = self.high * other.high;
        if self.is_special() || other.is_special() {
            return high.into();
        }
        let low =
            self.high.mul_add(other.high, -high) + (self.high * other.low + self.low * other.high);
        Self::new(high, low, self.exponent + other.exponent)
    }
}

impl<T: Into<Wide>> Div<T> for Wide {
    type Output = Self;
    fn div(self, other: T) -> Self {
        let other = other.into();
        let estimate = |a: Self| Self::from(a.high / other.high).scale(a.exponent - other.exponent);
        let first = estimate(self);
        if first.is_special() {
            first
        } else {
            first + estimate(self - first * other)
        }
    }
}

impl PartialOrd for Wide {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        if self == other {
            Some(Ordering::Equal)
        } else {
            (*self - *other).high.partial_cmp(&0.0)
        }
    }
}
