//! Signs, turns and scalings of the parts of a complex number, all of them exact.

pub(super) use crate::math::two_to;
use crate::simd::{Cx, Real};

/// Beyond this size, 1 is negligible beside `z`, part by part.
pub(super) const DWARFS_ONE: f64 = two_to(100);

/// The power of two by which [`rescaling`] moves an extreme size.
pub(super) const RESCALING: i32 = 700;

/// A factor that brings `size` to where its square is far from overflow and
/// underflow, and the factor that undoes it. Both are 1 for an ordinary size.
#[inline(always)]
pub(super) fn rescaling<V: Real>(size: V) -> (V, V) {
    let (up, down) = (two_to(RESCALING), two_to(-RESCALING));
    let huge = size.greater(two_to(RESCALING / 2));
    let tiny = size.less(two_to(-RESCALING / 2));
    (
        V::select(huge, down, V::select(tiny, up, 1.0)),
        V::select(huge, up, V::select(tiny, down, 1.0)),
    )
}

/// The size of the larger part.
#[inline(always)]
pub(super) fn size<V: Real>(z: Cx<V>) -> V {
    z.re.abs().larger(z.im.abs())
}

/// The sizes of the larger and the smaller part. A NaN stays in one of them.
#[inline(always)]
pub(super) fn sorted_sizes<V: Real>(z: Cx<V>) -> (V, V) {
    (size(z), z.im.abs().lesser(z.re.abs()))
}

#[inline(always)]
pub(super) fn first_quadrant<V: Real>(z: Cx<V>) -> Cx<V> {
    Cx::new(z.re.abs(), z.im.abs())
}

#[inline(always)]
pub(crate) fn scaled<V: Real>(z: Cx<V>, factor: V) -> Cx<V> {
    Cx::new(z.re * factor, z.im * factor)
}

/// [`scaled`], where a part that is 0 stays so even if the factor is infinite.
#[inline(always)]
pub(super) fn stretched<V: Real>(z: Cx<V>, factor: V) -> Cx<V> {
    Cx::new(
        V::select(z.re.equals(0.0), 0.0, z.re * factor),
        V::select(z.im.equals(0.0), 0.0, z.im * factor),
    )
}

#[inline(always)]
pub(super) fn times_i<V: Real>(z: Cx<V>) -> Cx<V> {
    Cx::new(-z.im, z.re)
}

#[inline(always)]
pub(super) fn over_i<V: Real>(z: Cx<V>) -> Cx<V> {
    Cx::new(z.im, -z.re)
}

#[inline(always)]
pub(super) fn swapped<V: Real>(z: Cx<V>) -> Cx<V> {
    Cx::new(z.im, z.re)
}

#[inline(always)]
pub(super) fn negated_if<V: Real>(mask: V::Mask, part: V) -> V {
    V::select(mask, -part, part)
}

#[inline(always)]
pub(super) fn is_zero<V: Real>(z: Cx<V>) -> V::Mask {
    z.re.equals(0.0) & z.is_real()
}

#[inline(always)]
pub(crate) fn has_nan<V: Real>(z: Cx<V>) -> V::Mask {
    z.re.is_nan() | z.im.is_nan()
}

#[inline(always)]
pub(super) fn nan_if<V: Real>(mask: V::Mask, z: Cx<V>) -> Cx<V> {
    Cx::select(mask, Cx::new(f64::NAN, 0.0), z)
}
