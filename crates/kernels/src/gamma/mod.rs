//! Factorials and binomials, by the gamma function.
//!
//! Stirling's series gives `⍟!y` once `y` is large, a short product brings a small
//! `y` up to that size, and `(!y)×!-y ←→ ÷sinc y` reflects a negative one.

pub(crate) mod complex;
pub(crate) mod complex_binomial;
pub(crate) mod real;
pub(crate) mod whole;

use std::f64::consts::PI;

use crate::simd::Real;

/// Stirling's series is used from this magnitude up.
const STIRLING_FROM: u8 = 8;

/// `B₂ₖ ÷ 2k(2k-1)` for the Bernoulli numbers `B`: the coefficients of `÷y`, `÷y³`, …
const STIRLING: [f64; 8] = [
    1.0 / 12.0,
    -1.0 / 360.0,
    1.0 / 1260.0,
    -1.0 / 1680.0,
    1.0 / 1188.0,
    -691.0 / 360_360.0,
    1.0 / 156.0,
    -3617.0 / 122_400.0,
];

/// `0.5×⍟○2`.
const LN_ROOT_TAU: f64 = 0.918_938_533_204_672_8;

/// The Taylor series of `(1○○r)÷r` in `r²`, long enough for `r` up to a half.
const SINE: [f64; 11] = {
    let mut terms = [PI; 11];
    let mut k = 1;
    while k < terms.len() {
        terms[k] = terms[k - 1] * -(PI * PI) / (2 * k * (2 * k + 1)) as f64;
        k += 1;
    }
    terms
};

#[inline(always)]
fn polynomial<V: Real, const N: usize>(x: V, coefficients: &[f64; N]) -> V {
    let mut sum = V::from(coefficients[N - 1]);
    for k in (0..N - 1).rev() {
        sum = sum.mul_add(x, coefficients[k]);
    }
    sum
}

#[inline(always)]
pub(crate) fn is_whole<V: Real>(y: V) -> V::Mask {
    (y - y.floor()).equals(0.0)
}

/// `¯1*n` for a whole number.
#[inline(always)]
fn alternating_sign<V: Real>(n: V) -> V {
    V::select(is_whole(n * 0.5), 1.0, -1.0)
}

/// Splits `y` into a whole number `n` and at most a half, and gives `¯1*n` and that fraction.
#[inline(always)]
fn half_turns<V: Real>(y: V) -> (V, V) {
    let whole = y.round_ties_even();
    (alternating_sign(whole), y - whole)
}

/// [`half_turns`] of a double-double.
#[inline(always)]
fn half_turns_extended<V: Real>((high, low): (V, V)) -> (V, V) {
    let ((high_sign, high), (low_sign, low)) = (half_turns(high), half_turns(low));
    let (sign, fraction) = half_turns(high + low);
    (high_sign * low_sign * sign, fraction)
}

/// `1○○r`, for `r` of at most a half.
#[inline(always)]
fn sin_pi<V: Real>(r: V) -> V {
    polynomial(r * r, &SINE) * r
}
