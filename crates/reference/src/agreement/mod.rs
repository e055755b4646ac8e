//! How closely an implementation must agree with the reference.

mod bounds;
mod divisibility;

use num_complex::Complex64;

use crate::scalar::{dyadic_unrounded, monadic_unrounded, number, roll_limit};
use crate::wide::{Wide, WideComplex};
use crate::{Dyadic, Monadic, Scalar, Settings, dyadic_scalar, monadic_scalar};

/// The outcomes that are right for one function on given scalars. Ask [`Agreement::accepts`].
#[derive(Clone, Debug, PartialEq)]
pub enum Agreement {
    /// These bits, or with `None` a DOMAIN ERROR.
    Exact(Option<Scalar>),
    /// A finite number near the true value, which is `value + residual`.
    Within {
        /// The true value, rounded.
        value: Complex64,
        /// What the rounding lost.
        residual: Complex64,
        /// The greatest distance allowed.
        distance: f64,
        /// Whether the imaginary part must be 0.
        real: bool,
    },
    /// Any number with an infinite or NaN part.
    NonFinite,
    /// Any integer from the first to the second, both included.
    IntegerBetween(f64, f64),
    /// Any real strictly between 0 and 1.
    Fraction,
    /// Any of these: overflow, a tolerance edge or an open choice may go either way.
    Borderline(Vec<Agreement>),
    /// Any number or a DOMAIN ERROR: the definitions are silent, or rounding swamps the value.
    Unspecified,
}

impl Agreement {
    /// Whether `outcome` is right. `None` stands for a DOMAIN ERROR.
    pub fn accepts(&self, outcome: Option<Scalar>) -> bool {
        let bits = |z: Complex64| (z.re.to_bits(), z.im.to_bits());
        match (self, outcome) {
            (Self::Borderline(choices), _) => choices.iter().any(|choice| choice.accepts(outcome)),
            (Self::Exact(Some(Scalar::Number(expected))), Some(Scalar::Number(z))) => {
                bits(*expected) == bits(z)
            }
            (Self::Exact(expected), _) => *expected == outcome,
            (_, None) => *self == Self::Unspecified,
            (_, Some(Scalar::Char(_))) => false,
            // No result holds -0 or a second kind of NaN.
            (_, Some(Scalar::Number(z))) if bits(z) != bits(WideComplex::from(z).to_f64()) => false,
            (
                &Self::Within {
                    value,
                    residual,
                    distance,
                    real,
                },
                Some(Scalar::Number(z)),
            ) => {
                let error = (WideComplex::from(z) - value - residual).abs();
                z.is_finite() && error <= distance.into() && (!real || z.im == 0.0)
            }
            (Self::NonFinite, Some(Scalar::Number(z))) => !z.is_finite(),
            (&Self::IntegerBetween(first, last), Some(Scalar::Number(z))) => {
                z.im == 0.0 && z.re.fract() == 0.0 && (first..=last).contains(&z.re)
            }
            (Self::Fraction, Some(Scalar::Number(z))) => z.im == 0.0 && 0.0 < z.re && z.re < 1.0,
            (Self::Unspecified, _) => true,
        }
    }
}

/// What an implementation may give for `f y`.
pub fn monadic_agreement(f: Monadic, y: Scalar, settings: &Settings) -> Agreement {
    let exact = || Agreement::Exact(monadic_scalar(f, y, settings).ok());
    let Ok(y) = number(y) else { return exact() };
    if f == Monadic::Roll {
        let origin = settings.origin as f64;
        return match roll_limit(y, settings.tolerance) {
            Ok(0.0) => Agreement::Fraction,
            Ok(limit) => Agreement::IntegerBetween(origin, limit - 1.0 + origin),
            Err(_) => exact(),
        };
    }
    if f == Monadic::Conjugate && y.im == 0.0 {
        // What is only passed on may keep its sign of zero or its NaN, or be tidied.
        let tidied = Agreement::Exact(Some(WideComplex::from(y).to_f64().into()));
        return Agreement::Borderline(vec![exact(), tidied]);
    }
    let value = monadic_unrounded(f, y, settings).ok();
    value
        .and_then(|value| bounds::monadic(f, y, value, settings))
        .unwrap_or_else(exact)
}

/// What an implementation may give for `x f y`.
pub fn dyadic_agreement(f: Dyadic, x: Scalar, y: Scalar, settings: &Settings) -> Agreement {
    let exact = || Agreement::Exact(dyadic_scalar(f, x, y, settings).ok());
    let (Ok(x), Ok(y)) = (number(x), number(y)) else {
        return exact();
    };
    let value = dyadic_unrounded(f, x, y, settings).ok();
    value
        .and_then(|value| bounds::dyadic(f, x, y, value, settings))
        .unwrap_or_else(exact)
}

/// The gap between neighbouring subnormals.
const LEAST: f64 = f64::from_bits(1);

/// Within `count` units in the last place of the magnitude of `value`.
fn within_ulps(value: WideComplex, count: f64, real: bool, settings: &Settings) -> Agreement {
    let place = if value == WideComplex::ZERO {
        -1074
    } else {
        (value.abs().exponent() - 53).max(-1074)
    };
    within(value, Wide::from(count).scale(place), real, settings)
}

/// Within `fraction` of the magnitude of `value`, or a few subnormal steps.
fn within_fraction(
    value: WideComplex,
    fraction: f64,
    real: bool,
    settings: &Settings,
) -> Agreement {
    within(value, value.abs() * fraction + 2.0 * LEAST, real, settings)
}

/// Within `distance` of `value`, or overflowing if that reaches beyond the range of `f64`.
fn within(value: WideComplex, distance: Wide, real: bool, settings: &Settings) -> Agreement {
    let overflow = || match real {
        true if settings.ieee => Agreement::Exact(Some((value.re * f64::INFINITY).to_f64().into())),
        _ => non_finite(settings),
    };
    if !value.is_finite() {
        return overflow();
    }
    let (re, im) = (value.re.abs(), value.im.abs());
    let largest = if re < im { im } else { re };
    if largest - distance > f64::MAX.into() {
        return overflow();
    }
    let rounded = value.to_f64();
    let rounded = Complex64::new(
        rounded.re.clamp(f64::MIN, f64::MAX),
        rounded.im.clamp(f64::MIN, f64::MAX),
    );
    let near = Agreement::Within {
        value: rounded,
        residual: (value - rounded).to_f64(),
        distance: distance.to_f64(),
        real,
    };
    if largest + distance > f64::MAX.into() {
        Agreement::Borderline(vec![near, overflow()])
    } else {
        near
    }
}

fn non_finite(settings: &Settings) -> Agreement {
    if settings.ieee {
        Agreement::NonFinite
    } else {
        Agreement::Exact(None)
    }
}

fn exactly(real: f64) -> Agreement {
    Agreement::Exact(Some(real.into()))
}
