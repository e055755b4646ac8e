//! Complex numbers with [`Wide`] parts.

use std::ops::{Add, Div, Mul, Neg, Sub};

use num_complex::Complex64;

use super::Wide;

/// A value before it is rounded to `f64` parts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WideComplex {
    pub re: Wide,
    pub im: Wide,
}

impl WideComplex {
    pub const ZERO: Self = Self {
        re: Wide::ZERO,
        im: Wide::ZERO,
    };
    pub const ONE: Self = Self {
        re: Wide::ONE,
        im: Wide::ZERO,
    };

    pub fn new(re: Wide, im: Wide) -> Self {
        Self { re, im }
    }

    /// From a magnitude and the sine and cosine of a phase.
    pub fn polar(magnitude: Wide, (sin, cos): (Wide, Wide)) -> Self {
        Self::new(cos, sin) * magnitude
    }

    /// Rounds each part, leaving no -0 and only one kind of NaN.
    pub fn to_f64(self) -> Complex64 {
        let [re, im] = [self.re, self.im]
            .map(Wide::to_f64)
            .map(|part| if part.is_nan() { f64::NAN } else { part });
        Complex64::new(re, im)
    }

    pub fn is_real(self) -> bool {
        self.im == Wide::ZERO
    }

    pub fn is_finite(self) -> bool {
        self.re.is_finite() && self.im.is_finite()
    }

    pub fn conj(self) -> Self {
        Self::new(self.re, -self.im)
    }

    pub fn times_i(self) -> Self {
        Self::new(-self.im, self.re)
    }

    pub fn over_i(self) -> Self {
        -self.times_i()
    }

    /// A nearest Gaussian integer.
    pub fn round(self) -> Self {
        Self::new(self.re.round(), self.im.round())
    }

    pub fn abs_squared(self) -> Wide {
        self.re * self.re + self.im * self.im
    }

    pub fn abs(self) -> Wide {
        if self.is_real() {
            self.re.abs()
        } else {
            self.abs_squared().sqrt()
        }
    }

    pub fn phase(self) -> Wide {
        self.im.atan2(self.re)
    }

    /// The principal root: a negative real has a positive imaginary one.
    pub fn sqrt(self) -> Self {
        if self == Self::ZERO {
            return self;
        }
        let larger = (self.abs() + self.re.abs()).scale(-1).sqrt();
        let smaller = (self.im / larger).scale(-1);
        if self.re >= Wide::ZERO {
            Self::new(larger, smaller)
        } else {
            Self::new(
                smaller.abs(),
                if self.im < Wide::ZERO {
                    -larger
                } else {
                    larger
                },
            )
        }
    }

    pub fn exp(self) -> Self {
        Self::polar(self.re.exp(), self.im.sin_cos())
    }

    pub fn ln(self) -> Self {
        let (a, b) = (self.re.abs(), self.im.abs());
        let (larger, smaller) = if a < b { (b, a) } else { (a, b) };
        let ln_abs = if (0.5..2.0).contains(&larger.to_f64()) {
            ((larger - 1.0) * (larger + 1.0) + smaller * smaller)
                .ln_1p()
                .scale(-1)
        } else {
            self.abs().ln()
        };
        Self::new(ln_abs, self.phase())
    }

    /// `ln(1 + y)` for small `y`.
    pub fn ln_1p(self) -> Self {
        let ln_abs = (self.re.scale(1) + self.abs_squared()).ln_1p().scale(-1);
        Self::new(ln_abs, (self + 1.0).phase())
    }
}

impl<T: Into<Wide>> From<T> for WideComplex {
    fn from(re: T) -> Self {
        Self::new(re.into(), Wide::ZERO)
    }
}

impl From<Complex64> for WideComplex {
    fn from(number: Complex64) -> Self {
        Self::new(number.re.into(), number.im.into())
    }
}

impl Neg for WideComplex {
    type Output = Self;
    fn neg(self) -> Self {
        Self::new(-self.re, -self.im)
    }
}

impl<T: Into<WideComplex>> Add<T> for WideComplex {
    type Output = Self;
    fn add(self, other: T) -> Self {
        let other = other.into();
        Self::new(self.re + other.re, self.im + other.im)
    }
}

impl<T: Into<WideComplex>> Sub<T> for WideComplex {
    type Output = Self;
    fn sub(self, other: T) -> Self {
        let other = other.into();
        Self::new(self.re - other.re, self.im - other.im)
    }
}

impl<T: Into<WideComplex>> Mul<T> for WideComplex {
    type Output = Self;
    fn mul(self, other: T) -> Self {
        let (x, y) = (self, other.into());
        if x.is_real() && y.is_real() {
            return (x.re * y.re).into();
        }
        Self::new(x.re * y.re - x.im * y.im, x.re * y.im + x.im * y.re)
    }
}

impl<T: Into<WideComplex>> Div<T> for WideComplex {
    type Output = Self;
    fn div(self, other: T) -> Self {
        let (x, y) = (self, other.into());
        match (x.is_real(), y.is_real()) {
            (true, true) => (x.re / y.re).into(),
            (false, true) => Self::new(x.re / y.re, x.im / y.re),
            (_, false) => x * y.conj() / y.abs_squared(),
        }
    }
}
