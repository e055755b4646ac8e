//! The inverse sines and cosines, accurate part by part.
//!
//! If `y = a+bi` is the sine of `u+vi`, its cosine `√(1-y²)` has parts of size
//! `p = cos u×cosh v` and `q = sin u×sinh v`. So `tan u = a÷p` and `sinh v = |b+qi`,
//! and nothing cancels.

use std::f64::consts::LN_2;

use super::ln::ln_magnitude;
use super::magnitude::magnitude;
use super::parts::{DWARFS_ONE, negated_if, over_i, size, swapped, times_i};
use super::sqrt::root_of_square_plus;
use crate::math::outlined as real;
use crate::simd::{Cx, Mask, Real};

/// Odd, on its cuts too: `¯1○2` is `1.57J¯1.32`, and `¯1○¯2` is `¯1.57J1.32`.
#[inline(always)]
pub(super) fn asin<V: Real>(y: Cx<V>) -> Cx<V> {
    let (p, v) = run_and_height(y);
    Cx::new(real::atan2(y.re, p), negated_if(counts_as_below(y), v))
}

/// A right angle less [`asin`]: `¯2○2` is `0J1.32`, and `¯2○¯2` is `3.14J¯1.32`.
#[inline(always)]
pub(super) fn acos<V: Real>(y: Cx<V>) -> Cx<V> {
    let (p, v) = run_and_height(y);
    Cx::new(real::atan2(p, y.re), negated_if(!counts_as_below(y), v))
}

/// Odd, on its cuts too: `¯5○0J2` is `1.32J1.57`, and `¯5○0J¯2` is `¯1.32J¯1.57`.
#[inline(always)]
pub(super) fn asinh<V: Real>(y: Cx<V>) -> Cx<V> {
    times_i(asin(over_i(y)))
}

/// The cut belongs to the upper side: `¯6○0` is `0J1.57`, and `¯6○¯2` is `1.32J3.14`.
#[inline(always)]
pub(super) fn acosh<V: Real>(y: Cx<V>) -> Cx<V> {
    let (p, v) = run_and_height(y);
    Cx::new(v, negated_if(y.im.less(0.0), real::atan2(p, y.re)))
}

#[inline(always)]
fn counts_as_below<V: Real>(y: Cx<V>) -> V::Mask {
    y.im.less(0.0) | (y.is_real() & y.re.greater(0.0))
}

/// `p` and the size of `v`.
#[inline(always)]
fn run_and_height<V: Real>(y: Cx<V>) -> (V, V) {
    outlined!(V, {
        let cosine = root_of_square_plus(1.0, swapped(y));
        let sinh = magnitude(Cx::<V>::new(y.im, cosine.im));
        let cosh = sinh.mul_add(sinh, 1.0).sqrt();
        let mut height = real::ln_1p(sinh.mul_add(sinh / (cosh + 1.0), sinh));
        let huge = size(y).greater(DWARFS_ONE);
        if huge.any() {
            height = V::select(huge, ln_magnitude(y) + LN_2, height);
        }
        (cosine.re, height)
    })
}
