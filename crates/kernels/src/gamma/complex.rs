//! The factorial of a complex number, through its logarithm.

use std::f64::consts::{LN_2, PI, TAU};

use super::{LN_ROOT_TAU, STIRLING, STIRLING_FROM, half_turns, sin_pi};
use crate::complex::{exp, ln};
use crate::gaussian::size;
use crate::math::outlined::exp_m1;
use crate::simd::{Cx, Mask, Real};

/// `!y`, where `y` is finite and not real.
#[inline(always)]
pub(crate) fn factorial<V: Real>(y: Cx<V>) -> Cx<V> {
    // Nearer the origin on the same ray the result is still out of range, but its logarithm is not.
    let shrink = V::select(size(y).greater(1e300), 1e-8, 1.0);
    let y = Cx::<V>::new(y.re * shrink, y.im * shrink);
    exp_or_zero(ln_factorial(y, half_turns(y.re)))
}

#[inline(always)]
pub(super) fn exp_or_zero<V: Real>(ln: Cx<V>) -> Cx<V> {
    Cx::select(ln.re.less(-800.0), Cx::new(0.0, 0.0), exp(ln))
}

/// A logarithm of `!y`, given the [`half_turns`] of its real part.
#[inline(always)]
pub(super) fn ln_factorial<V: Real>(y: Cx<V>, turns: (V, V)) -> Cx<V> {
    V::outline(
        #[inline(always)]
        || {
            let negative = y.re.less(0.0);
            let reflected = ln_factorial_on_right(Cx::select(negative, -y, y));
            if !negative.any() {
                return reflected;
            }
            let ln_sinc = ln_damped_sinc(y, turns) + Cx::new(y.im.abs() * PI, 0.0);
            Cx::select(negative, -(ln_sinc + reflected), reflected)
        },
    )
}

#[inline(always)]
fn ln_factorial_on_right<V: Real>(y: Cx<V>) -> Cx<V> {
    let small = size(y).less(f64::from(STIRLING_FROM));
    let far = Cx::<V>::new(y.re + V::select(small, f64::from(STIRLING_FROM), 0.0), y.im);
    let ln_far = ln(far);
    let main = times(far, ln_far - Cx::new(1.0, 0.0));
    let lesser_terms = Cx::new(ln_far.re * 0.5 + LN_ROOT_TAU, ln_far.im * 0.5) + stirling_tail(far);
    if !small.any() {
        return main + lesser_terms;
    }
    let mut skipped = far;
    for k in 1..STIRLING_FROM {
        skipped = times(skipped, Cx::new(y.re + f64::from(k), y.im));
    }
    let ln_skipped = ln(Cx::select(small, skipped, far));
    main + Cx::select(small, lesser_terms - ln_skipped, lesser_terms)
}

#[inline(always)]
pub(super) fn stirling_tail<V: Real>(y: Cx<V>) -> Cx<V> {
    // Where the norm overflows, the tail is rightly 0.
    let scale = V::from(1.0) / (y.re * y.re + y.im * y.im);
    let inverse = Cx::<V>::new(y.re * scale, -y.im * scale);
    let square = times(inverse, inverse);
    let mut sum = Cx::<V>::new(0.0, 0.0);
    for k in (0..STIRLING.len()).rev() {
        sum = times(sum, square) + Cx::new(STIRLING[k], 0.0);
    }
    times(sum, inverse)
}

/// A logarithm of `(1○○y)÷○y`, less the `○|11○y` by which it grows away from the real axis.
#[inline(always)]
pub(super) fn ln_damped_sinc<V: Real>(y: Cx<V>, (sign, fraction): (V, V)) -> Cx<V> {
    // Beside a zero the sine is linear, so a subnormal distance can be magnified.
    const MAGNIFIED_BITS: u64 = 200;
    let tiny = fraction.abs().larger(y.im.abs()).less(1e-200);
    let magnify = V::select(tiny, f64::from_bits((1023 + MAGNIFIED_BITS) << 52), 1.0);
    let (fraction, height) = (fraction * magnify, y.im * magnify);
    let decay = exp_m1(height.abs() * -TAU);
    let (sin, cos) = (sin_pi(fraction), sin_pi(V::from(0.5) - fraction.abs()));
    let twice_sine = Cx::new(
        sign * sin * (decay + 2.0),
        sign * cos * decay.copysign(height),
    );
    let excess = V::select(tiny, MAGNIFIED_BITS as f64 * LN_2, 0.0) + 2.0 * LN_ROOT_TAU;
    ln(twice_sine) - ln(y) - Cx::new(excess, 0.0)
}

#[inline(always)]
pub(super) fn times<V: Real>(a: Cx<V>, b: Cx<V>) -> Cx<V> {
    Cx::new(
        a.re.mul_add(b.re, -(a.im * b.im)),
        a.re.mul_add(b.im, a.im * b.re),
    )
}
