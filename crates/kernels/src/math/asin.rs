//! Arcsine and arccosine, within 0.8 ULP.
//!
//! One polynomial gives `asin t` up to a half. Beyond that,
//! `acos x = 2×asin √((1-x)÷2)` brings the argument back.

use super::coefficients::{ASIN, RIGHT_ANGLE};
use super::double::{self, fast_two_sum};
use super::polynomial;
use crate::simd::Real;

/// `asin size` where not `steep`, and `acos size` where it is, in two overlapping parts.
#[inline(always)]
fn nearer_angle<V: Real>(size: V, steep: V::Mask) -> (V, V) {
    let square = V::select(steep, size.mul_add(-0.5, 0.5), size * size);
    let (root, root_error) = double::sqrt((square * 4.0, V::from(-0.0)));
    let head = V::select(steep, root, size);
    let low = V::select(steep, root_error, 0.0);
    (
        head,
        (head * square).mul_add(polynomial(square, &ASIN), low),
    )
}

/// `right_angles×π÷2 + sign×angle`, where the first term is 0 or the larger.
#[inline(always)]
fn turned<V: Real>(right_angles: V, sign: V, angle: (V, V)) -> V {
    let (head, error) = fast_two_sum(right_angles * RIGHT_ANGLE[0], angle.0 * sign);
    head + angle
        .1
        .mul_add(sign, right_angles.mul_add(RIGHT_ANGLE[1], error))
}

#[inline(always)]
pub(crate) fn asin<V: Real>(x: V) -> V {
    let steep = x.abs().greater(0.5);
    let (right_angles, sign) = (V::select(steep, 1.0, 0.0), V::select(steep, -1.0, 1.0));
    turned(right_angles, sign, nearer_angle(x.abs(), steep)).copysign(x)
}

#[inline(always)]
pub(crate) fn acos<V: Real>(x: V) -> V {
    let steep = x.abs().greater(0.5);
    let side = V::from(1.0).copysign(x);
    let right_angles = V::select(steep, V::from(1.0) - side, 1.0);
    turned(
        right_angles,
        V::select(steep, side, -side),
        nearer_angle(x.abs(), steep),
    )
}
