//! Arctangent, within 0.7 ULP.
//!
//! Turning a point back by a multiple of π÷4 leaves a tangent below tan(π÷8),
//! for one division and one polynomial.

use std::f64::consts::SQRT_2;

use super::coefficients::{ATAN, RIGHT_ANGLE};
use super::double::{self, fast_two_sum, minus};
use super::{polynomial, two_to};
use crate::simd::{Mask, Real, Word};

const TAN_EIGHTH_PI: f64 = SQRT_2 - 1.0;

/// The angle of `(x, y)`, or of `(-x, y)` where `leftwards`. Neither is negative,
/// and the larger is far from the limits of the range.
#[inline(always)]
fn angle<V: Real>(y: V, x: V, leftwards: V::Mask) -> V {
    let steep = y.greater(x);
    let (short, long) = (V::select(steep, x, y), V::select(steep, y, x));
    let diagonal = short.greater(long * TAN_EIGHTH_PI);
    let (t, t_low) = double::divide(
        fast_two_sum(V::select(diagonal, -long, 0.0), short),
        fast_two_sum(long, V::select(diagonal, short, 0.0)),
    );
    let square = t * t;
    let tail = (square * t).mul_add(
        polynomial(square, &ATAN),
        minus(square).mul_add(t_low, t_low),
    );

    let right_angles = V::select(diagonal, 0.5, V::select(steep, 1.0, 0.0));
    let right_angles = V::select(leftwards, V::from(2.0) - right_angles, right_angles);
    let sign = V::select(steep ^ leftwards, -1.0, 1.0);
    let (head, error) = fast_two_sum(right_angles * RIGHT_ANGLE[0], t * sign);
    head + tail.mul_add(sign, right_angles.mul_add(RIGHT_ANGLE[1], error))
}

#[inline(always)]
pub(crate) fn atan<V: Real>(x: V) -> V {
    let size = V::from(two_to(100)).lesser(x.abs());
    angle(size, V::from(1.0), Mask::splat(false)).copysign(x)
}

/// The angle of `(x, y)`. As in C, the sign of a zero counts.
#[inline(always)]
pub(crate) fn atan2<V: Real>(y: V, x: V) -> V {
    let (mut rise, mut run) = (y.abs(), x.abs());
    let longer = rise.larger(run);
    let tiny = rise.lesser(run).less(two_to(-900)) & longer.less(two_to(100));
    let huge = longer.greater(two_to(1000));
    if (tiny | huge).any() {
        let factor = V::select(tiny, two_to(200), V::select(huge, two_to(-30), 1.0));
        // An infinite side becomes 1, and a finite one beside it 0.
        let factor = V::select(longer.equals(f64::INFINITY), 0.0, factor);
        rise = V::select(rise.equals(f64::INFINITY), 1.0, rise * factor);
        run = V::select(
            run.equals(f64::INFINITY) | longer.equals(0.0),
            1.0,
            run * factor,
        );
    }
    angle(rise, run, x.to_word().less_signed(0)).copysign(y)
}
