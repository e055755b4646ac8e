//! Complex numbers whose parts are double-doubles.

use crate::math::double::{self, two_product, two_sum};
use crate::simd::{Cx, Real};

pub(super) type Double<V> = (V, V);
pub(super) type Extended<V> = Cx<Double<V>>;

#[inline(always)]
pub(super) fn exact<V: Real>(high: V) -> Double<V> {
    (high, V::from(0.0))
}

#[inline(always)]
pub(super) fn times<V: Real>(a: Double<V>, factor: V) -> Double<V> {
    let (high, error) = two_product(a.0, factor);
    (high, a.1.mul_add(factor, error))
}

/// `a+b`, with the low part below the high one's last place even after cancellation.
#[inline(always)]
pub(super) fn sum<V: Real>(a: Double<V>, b: Double<V>) -> Double<V> {
    let (high, low) = double::add(a, b);
    // If `low` is the larger, `high` is a multiple of its last place, which also suffices.
    double::fast_two_sum(high, low)
}

/// `a÷b`, rounded.
#[inline(always)]
pub(super) fn ratio<V: Real>(a: Double<V>, b: Double<V>) -> V {
    let inverse = V::from(1.0) / b.0;
    let rough = a.0 * inverse;
    let remainder = (-rough).mul_add(b.0, a.0) + (-rough).mul_add(b.1, a.1);
    remainder.mul_add(inverse, rough)
}

/// `larger² + smaller²`, for sizes in that order.
#[inline(always)]
pub(super) fn sum_of_squares<V: Real>(larger: V, smaller: V) -> Double<V> {
    let (larger, smaller) = (two_product(larger, larger), two_product(smaller, smaller));
    let (high, error) = double::fast_two_sum(larger.0, smaller.0);
    (high, error + (larger.1 + smaller.1))
}

/// [`sum_of_squares`], with a low part that is accurate in itself, however small.
#[inline(always)]
pub(super) fn careful_sum_of_squares<V: Real>(larger: V, smaller: V) -> Double<V> {
    let (larger, smaller) = (two_product(larger, larger), two_product(smaller, smaller));
    let (high, error) = double::fast_two_sum(larger.0, smaller.0);
    let lows = two_sum(larger.1, smaller.1);
    let middle = two_sum(error, lows.0);
    let (high, low) = double::fast_two_sum(high, middle.0);
    (high, low + (middle.1 + lows.1))
}

#[inline(always)]
pub(super) fn negated<V: Real>(a: Double<V>) -> Double<V> {
    (-a.0, -a.1)
}

#[inline(always)]
pub(super) fn widened<V: Real>(z: Cx<V>) -> Extended<V> {
    Cx {
        re: exact(z.re),
        im: exact(z.im),
    }
}

#[inline(always)]
pub(super) fn rounded<V: Real>(z: Extended<V>) -> Cx<V> {
    Cx::new(z.re.0, z.im.0)
}

#[inline(always)]
pub(super) fn product<V: Real>(x: Extended<V>, y: Extended<V>) -> Extended<V> {
    use double::multiply;
    outlined!(
        V,
        Cx {
            re: sum(multiply(x.re, y.re), negated(multiply(x.im, y.im))),
            im: sum(multiply(x.re, y.im), multiply(x.im, y.re)),
        }
    )
}
