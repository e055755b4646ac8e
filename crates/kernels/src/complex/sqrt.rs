//! Square roots, part by part.

use super::magnitude::magnitude;
use super::parts::{DWARFS_ONE, first_quadrant, negated_if, rescaling, scaled, size};
use crate::simd::{Cx, Mask, Real, Word};

/// The principal root: that of a negative real lies on the positive imaginary axis.
#[inline(always)]
pub(super) fn sqrt<V: Real>(y: Cx<V>) -> Cx<V> {
    outlined!(V, principal_root(y))
}

#[inline(always)]
fn principal_root<V: Real>(y: Cx<V>) -> Cx<V> {
    let (larger, smaller) = if y.is_real().all() {
        (y.re.abs().sqrt(), V::from(0.0))
    } else {
        let (factor, undo) = rescaling(size(y));
        let z = scaled(y, factor);
        let larger = ((z.re.abs() + magnitude(z)) * 0.5).sqrt() * root_of_power_of_four(undo);
        let smaller = y.im.abs() / (larger + larger);
        (larger, V::select(y.is_real(), 0.0, smaller))
    };
    let left = y.re.less(0.0);
    let im = V::select(left, larger, smaller);
    Cx::new(
        V::select(left, smaller, larger),
        negated_if(y.im.less(0.0), im),
    )
}

/// Halves the exponent, which is much quicker than a square root.
#[inline(always)]
fn root_of_power_of_four<V: Real>(power: V) -> V {
    V::from_word(power.to_word().wrapping_add(1.0_f64.to_bits()) >> 1)
}

/// The sizes of the parts of `√(y²+one)`, where `one` is 1 or ¯1. They are the same
/// in every quadrant of `y`, so the caller gives them the signs that its cut needs.
#[inline(always)]
pub(super) fn root_of_square_plus<V: Real>(one: f64, y: Cx<V>) -> Cx<V> {
    let y = first_quadrant(y);
    // The square that can cancel `one` meets it first, unrounded.
    let re = if one > 0.0 {
        y.re.mul_add(y.re, y.im.mul_add(-y.im, one))
    } else {
        y.im.mul_add(-y.im, y.re.mul_add(y.re, one))
    };
    let root = sqrt(Cx::new(re, y.re * 2.0 * y.im));
    Cx::select(size(y).greater(DWARFS_ONE), y, root)
}

/// The principal value of `√(y²+one)`.
#[inline(always)]
pub(super) fn principal_root_of_square_plus<V: Real>(one: f64, y: Cx<V>) -> Cx<V> {
    let root = root_of_square_plus(one, y);
    // The imaginary part of `y²` may underflow, so its sign comes from those of the parts.
    let below = (y.re.less(0.0) & y.im.greater(0.0)) | (y.re.greater(0.0) & y.im.less(0.0));
    Cx::new(root.re, negated_if(below, root.im))
}
