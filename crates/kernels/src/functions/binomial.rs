//! `x!y`.

use super::factorial::is_pole;
use super::prelude::*;
use crate::gamma::{self, complex_binomial};

pub(crate) static BINOMIAL: Definition = Definition {
    real: |x, y, settings| match is_pole(y) && x.floor() < x {
        true => at_pole(settings),
        false => Ok(binomial(x, y).into()),
    },
    complex,
    ladder: |_, _| ladder![Truth<0b1011>, Ints, Reals, Complexes],
    weight: 40,
};

fn at_pole(settings: &Settings) -> Answer {
    match settings.ieee {
        true => Ok(f64::NAN.into()),
        false => Err(Fault(
            "only a whole number can be chosen from a negative integer",
        )),
    }
}

fn complex(x: Complex64, y: Complex64, settings: &Settings) -> Answer {
    if !x.is_finite() || !y.is_finite() {
        Ok(f64::NAN.into())
    } else if y.im == 0.0 && is_pole(y.re) {
        at_pole(settings)
    } else {
        Ok(complex_binomial::binomial(x, y))
    }
}

#[inline(always)]
fn binomial<V: Real>(x: V, y: V) -> V {
    V::outline(
        #[inline(always)]
        || {
            let (product, covered) = gamma::whole::binomial(x, y);
            let result = V::select(covered, product, f64::NAN);
            let general = !(covered | x.is_infinite_or_nan() | y.is_infinite_or_nan() | is_pole(y));
            if !general.any() {
                return result;
            }
            V::select(general, gamma::real::binomial(x, y), result)
        },
    )
}

kernel! {
    Ints<V>(x: i32, y: i32, _) -> i32 {
        let result = binomial(V::from_int(x), V::from_int(y));
        (result.to_int(), result.greater(f64::from(i32::MAX)) | result.less(f64::from(i32::MIN)))
    }
}

kernel! {
    Reals<V>(x: f64, y: f64, _) -> f64 { (binomial(x, y), false) }
}

kernel! {
    Complexes<V>(x: Complex64, y: Complex64, _) -> Complex64 {
        let real = x.is_real() & y.is_real();
        let doubt = !(real | complex_binomial::is_modest(x, y));
        let mut result = y;
        if doubt.any() {
            return (result, doubt);
        }
        if !real.all() {
            result = complex_binomial::plain_binomial(x, y);
        }
        if real.any() {
            result = Cx::select(real, Cx::new(binomial(x.re, y.re), 0.0), result);
        }
        (result, doubt)
    }
}
