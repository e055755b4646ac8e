//! The inverse tangents, accurate part by part.

use std::f64::consts::{FRAC_PI_2, LN_2};

use super::magnitude::magnitude;
use super::parts::{DWARFS_ONE, first_quadrant, negated_if, scaled, size, swapped};
use crate::math::outlined as real;
use crate::simd::{Cx, Mask, Real};

/// Odd, on its cuts too: `¯3○0J2` is `1.57J0.55`, and `¯3○0J¯2` is `¯1.57J¯0.55`.
#[inline(always)]
pub(super) fn atan<V: Real>(y: Cx<V>) -> Cx<V> {
    swapped(atanh(swapped(y)))
}

/// Odd, on its cuts too: `¯7○2` is `0.55J1.57`, and `¯7○¯2` is `¯0.55J¯1.57`.
#[inline(always)]
pub(super) fn atanh<V: Real>(y: Cx<V>) -> Cx<V> {
    outlined!(V, {
        let result = in_first_quadrant(first_quadrant(y));
        let left = y.re.less(0.0);
        let below = y.im.less(0.0) | (y.is_real() & left);
        Cx::new(negated_if(left, result.re), negated_if(below, result.im))
    })
}

/// Half the logarithm of `(1+y)÷(1-y)`, whose squared magnitude is `1 + 4a÷|1-y|²`.
#[inline(always)]
fn in_first_quadrant<V: Real>(y: Cx<V>) -> Cx<V> {
    let (a, b) = (y.re, y.im);
    let gap = a - 1.0;
    let mut result: Cx<V> = Cx::new(
        real::ln_1p(a * 4.0 / gap.mul_add(gap, b * b)) * 0.25,
        real::atan2(b + b, b.mul_add(-b, a.mul_add(-a, 1.0))) * 0.5,
    );
    // Here `b²` may underflow.
    let by_pole = gap.equals(0.0) & b.less(1.0 / DWARFS_ONE);
    if by_pole.any() {
        result.re = V::select(by_pole, (real::ln(b) - LN_2) * -0.5, result.re);
    }
    // Here it may overflow, and the real part is that of `÷y`.
    let huge = size(y).greater(DWARFS_ONE);
    if huge.any() {
        let half = magnitude(scaled(y, V::from(0.5)));
        let re = a.lesser(f64::MAX) / half * 0.25 / half;
        result = Cx::select(huge, Cx::new(re, FRAC_PI_2), result);
    }
    result
}
