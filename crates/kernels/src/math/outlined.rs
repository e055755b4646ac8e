//! The same functions, compiled once for each tier, for callers that use several.

use crate::simd::Real;

#[inline(always)]
pub(crate) fn exp<V: Real>(x: V) -> V {
    V::outline(
        #[inline(always)]
        || super::exp(x),
    )
}

#[inline(always)]
pub(crate) fn exp_m1<V: Real>(x: V) -> V {
    V::outline(
        #[inline(always)]
        || super::exp_m1(x),
    )
}

#[inline(always)]
pub(crate) fn ln<V: Real>(x: V) -> V {
    V::outline(
        #[inline(always)]
        || super::ln(x),
    )
}

#[inline(always)]
pub(crate) fn ln_1p<V: Real>(x: V) -> V {
    V::outline(
        #[inline(always)]
        || super::ln_1p(x),
    )
}

#[inline(always)]
pub(crate) fn sin_cos<V: Real>(x: V) -> (V, V) {
    V::outline(
        #[inline(always)]
        || super::sin_cos(x),
    )
}

#[inline(always)]
pub(crate) fn sinh_cosh<V: Real>(x: V) -> (V, V) {
    V::outline(
        #[inline(always)]
        || super::sinh_cosh(x),
    )
}

#[inline(always)]
pub(crate) fn atan2<V: Real>(y: V, x: V) -> V {
    V::outline(
        #[inline(always)]
        || super::atan2(y, x),
    )
}

#[inline(always)]
pub(crate) fn power<V: Real>(x: V, y: V) -> V {
    V::outline(
        #[inline(always)]
        || super::power(x, y),
    )
}

#[inline(always)]
pub(crate) fn ln_extended<V: Real>(x: V) -> (V, V) {
    V::outline(
        #[inline(always)]
        || super::ln_extended(x),
    )
}

#[inline(always)]
pub(crate) fn exp_extended<V: Real>(high: V, low: V) -> V {
    V::outline(
        #[inline(always)]
        || super::exp_extended(high, low),
    )
}
