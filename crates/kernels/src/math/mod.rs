//! Real elementary functions on vectors.
#![allow(dead_code)]

pub(crate) mod double;
pub(crate) mod outlined;

use crate::simd::{Mask, Real};

fn ln_low(x: f64) -> f64 {
    let back = libm::exp(libm::log(x));
    (x - back) / back
}

#[inline(always)]
pub(crate) fn exp<V: Real>(x: V) -> V {
    V::from(0.0).patch(Mask::splat(true), [x], |[x]| libm::exp(x))
}

#[inline(always)]
pub(crate) fn exp_m1<V: Real>(x: V) -> V {
    V::from(0.0).patch(Mask::splat(true), [x], |[x]| libm::expm1(x))
}

#[inline(always)]
pub(crate) fn ln<V: Real>(x: V) -> V {
    V::from(0.0).patch(Mask::splat(true), [x], |[x]| libm::log(x))
}

#[inline(always)]
pub(crate) fn ln_1p<V: Real>(x: V) -> V {
    V::from(0.0).patch(Mask::splat(true), [x], |[x]| libm::log1p(x))
}

#[inline(always)]
pub(crate) fn sin_cos<V: Real>(x: V) -> (V, V) {
    (
        V::from(0.0).patch(Mask::splat(true), [x], |[x]| libm::sin(x)),
        V::from(0.0).patch(Mask::splat(true), [x], |[x]| libm::cos(x)),
    )
}

#[inline(always)]
pub(crate) fn sinh_cosh<V: Real>(x: V) -> (V, V) {
    (
        V::from(0.0).patch(Mask::splat(true), [x], |[x]| libm::sinh(x)),
        V::from(0.0).patch(Mask::splat(true), [x], |[x]| libm::cosh(x)),
    )
}

#[inline(always)]
pub(crate) fn atan2<V: Real>(y: V, x: V) -> V {
    V::from(0.0).patch(Mask::splat(true), [y, x], |[y, x]| libm::atan2(y, x))
}

#[inline(always)]
pub(crate) fn power<V: Real>(x: V, y: V) -> V {
    V::from(0.0).patch(Mask::splat(true), [x, y], |[x, y]| libm::pow(x, y))
}

#[inline(always)]
pub(crate) fn ln_extended<V: Real>(x: V) -> (V, V) {
    (
        V::from(0.0).patch(Mask::splat(true), [x], |[x]| libm::log(x)),
        V::from(0.0).patch(Mask::splat(true), [x], |[x]| ln_low(x)),
    )
}

#[inline(always)]
pub(crate) fn exp_extended<V: Real>(high: V, low: V) -> V {
    V::from(0.0).patch(Mask::splat(true), [high, low], |[high, low]| {
        libm::exp(high) * (1.0 + low)
    })
}
