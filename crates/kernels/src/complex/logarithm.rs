//! `x⍟y`: a quotient of double-double logarithms, so that exact answers come out exact.

use super::extended::{Double, Extended, negated, product, ratio, rounded};
use super::ln::ln_magnitude_extended;
use super::parts::{has_nan, is_zero, nan_if, rescaling, scaled, size, two_to};
use super::phase::Angle;
use super::{divide, ln};
use crate::simd::{Cx, Mask, Real};

/// The relative error of the extended logarithms, with a margin.
const NOISE: f64 = two_to(-60);

/// `(⍟y)÷⍟x`. `1⍟1` is 1, and a base of 0 gives NaN.
#[inline(always)]
pub(crate) fn logarithm<V: Real>(x: Cx<V>, y: Cx<V>) -> Cx<V> {
    outlined!(V, any_logarithm(x, y))
}

#[inline(always)]
fn any_logarithm<V: Real>(x: Cx<V>, y: Cx<V>) -> Cx<V> {
    let result = finite_logarithm(x, y);
    let one = Cx::new(1.0, 0.0);
    let pole = is_zero(x - one) | is_zero(y) | x.is_infinite_or_nan() | y.is_infinite_or_nan();
    let undefined = is_zero(x) | has_nan(x) | has_nan(y);
    if !(pole & !undefined).any() {
        return nan_if(undefined, result);
    }
    let limit = Cx::select(
        is_zero(x - one) & is_zero(y - one),
        one,
        divide(ln(y), ln(x)),
    );
    nan_if(undefined, Cx::select(pole, limit, result))
}

#[inline(always)]
fn finite_logarithm<V: Real>(x: Cx<V>, y: Cx<V>) -> Cx<V> {
    let ((base, base_factor), (value, value_factor)) = (rescaled_ln(x), rescaled_ln(y));
    let conjugate = Cx {
        re: base.re,
        im: negated(base.im),
    };
    let (top, norm) = (product(value, conjugate), product(base, conjugate).re);
    let (base, value) = (rounded(base), rounded(value));
    let quotient = Cx::new(
        ratio_unless_noise(top.re, norm, value.re * base.re),
        ratio_unless_noise(top.im, norm, value.im * base.re),
    );
    scaled(quotient, base_factor / value_factor)
}

/// `⍟y` times a factor that keeps its square from underflowing, and that factor.
#[inline(always)]
fn rescaled_ln<V: Real>(y: Cx<V>) -> (Extended<V>, V) {
    let (re, im) = (ln_magnitude_extended(y), Angle::of(y).radians());
    let (factor, _) = rescaling(size(Cx::<V>::new(re.0, im.0)));
    let ln = Cx {
        re: (re.0 * factor, re.1 * factor),
        im: (im.0 * factor, im.1 * factor),
    };
    (ln, factor)
}

/// `top÷norm`, or 0 if `top` is only the error left when `term` cancelled, as in `3J4⍟¯7J24`.
#[inline(always)]
fn ratio_unless_noise<V: Real>(top: Double<V>, norm: Double<V>, term: V) -> V {
    V::select(top.0.abs().less(term.abs() * NOISE), 0.0, ratio(top, norm))
}
