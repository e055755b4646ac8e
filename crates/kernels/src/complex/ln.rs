//! `⍟y`, accurate part by part.

use std::f64::consts::LN_2;

use super::extended::{Double, careful_sum_of_squares, sum, times};
use super::parts::{RESCALING, has_nan, nan_if, rescaling, sorted_sizes};
use super::phase::phase;
use crate::math::outlined as real;
use crate::simd::{Cx, Real};

/// What rounding took from [`LN_2`].
const LN_2_LOW: f64 = 2.319_046_813_846_299_6e-17;

/// The principal logarithm: that of a negative real has an imaginary part of π.
#[inline(always)]
pub(crate) fn ln<V: Real>(y: Cx<V>) -> Cx<V> {
    outlined!(V, nan_if(has_nan(y), Cx::new(ln_magnitude(y), phase(y))))
}

/// `⍟|y`. For a real it has the bits of the real logarithm.
#[inline(always)]
pub(super) fn ln_magnitude<V: Real>(y: Cx<V>) -> V {
    let norm = Norm::of(y);
    let ln = (real::ln(norm.rounded) + norm.excess) * norm.root;
    norm.doublings.mul_add(LN_2, ln)
}

/// `⍟|y` as a double-double, for a `y` that is finite and not 0.
#[inline(always)]
pub(super) fn ln_magnitude_extended<V: Real>(y: Cx<V>) -> Double<V> {
    outlined!(V, {
        let norm = Norm::of(y);
        let (high, low) = real::ln_extended(norm.rounded);
        let shift = times((V::from(LN_2), V::from(LN_2_LOW)), norm.doublings);
        sum((high * norm.root, (low + norm.excess) * norm.root), shift)
    })
}

/// A magnitude as `(rounded×(1+excess))^root × 2^doublings`. Near the unit circle,
/// `excess` holds what would be lost by squaring and adding in `f64`.
struct Norm<V> {
    rounded: V,
    excess: V,
    root: V,
    doublings: V,
}

impl<V: Real> Norm<V> {
    #[inline(always)]
    fn of(y: Cx<V>) -> Self {
        let (larger, smaller) = sorted_sizes(y);
        let (factor, _) = rescaling(larger);
        let (high, low) = careful_sum_of_squares(larger * factor, smaller * factor);
        let shift = f64::from(RESCALING);
        let doublings = V::select(factor.less(1.0), shift, -shift);
        let one_part = smaller.equals(0.0) | larger.equals(f64::INFINITY);
        Self {
            rounded: V::select(one_part, larger, high),
            excess: V::select(one_part, 0.0, low / high),
            root: V::select(one_part, 1.0, 0.5),
            doublings: V::select(one_part | factor.equals(1.0), 0.0, doublings),
        }
    }
}
