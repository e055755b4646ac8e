//! `!y`.

use super::prelude::*;
use crate::gamma;

pub(crate) static FACTORIAL: Definition = Definition {
    real: |_, y, settings| match is_pole(y) && !settings.ieee {
        true => Err(Fault("a negative integer has no factorial")),
        false => Ok(factorial(y).into()),
    },
    complex: |_, y, _| match y.is_finite() {
        true => Ok(gamma::complex::factorial(y.into()).into()),
        false => Ok(f64::NAN.into()),
    },
    ladder: |_, _| ladder![Truth<0b1111>, Ints, Reals, Complexes],
    weight: 20,
};

#[inline(always)]
pub(super) fn is_pole<V: Real>(y: V) -> V::Mask {
    y.less(0.0) & y.floor().equals(y)
}

#[inline(always)]
fn factorial<V: Real>(y: V) -> V {
    V::outline(
        #[inline(always)]
        || {
            let fractional = y.floor().less(y);
            let mut result = V::from(f64::NAN);
            if !fractional.all() {
                result = V::select(y.at_least(0.0), gamma::whole::factorial(y), result);
            }
            if fractional.any() {
                result = V::select(fractional, gamma::real::factorial(y), result);
            }
            result
        },
    )
}

kernel! {
    Ints<V>(_: Nothing, y: i32, _) -> i32 {
        const LARGEST: i32 = 12;
        let factorial = gamma::whole::factorial(V::from_int(y));
        (factorial.to_int(), y.is_negative() | !y.less(LARGEST + 1))
    }
}

kernel! {
    Reals<V>(_: Nothing, y: f64, _) -> f64 { (factorial(y), false) }
}

kernel! {
    Complexes<V>(_: Nothing, y: Complex64, _) -> Complex64 {
        let real = y.is_real();
        let mut result = y;
        if !real.all() {
            result = gamma::complex::factorial(Cx::select(real, Cx::new(1.0, 1.0), y));
        }
        if real.any() {
            result = Cx::select(real, Cx::new(factorial(y.re), 0.0), result);
        }
        (result, y.is_infinite_or_nan())
    }
}
