//! How the innermost loops come by their operands.

use super::call::{Call, Stride};
use super::lane::{Format, Lane};
use super::{Kernel, Vector};
use crate::simd::Real;

pub(super) type Operands<K, V> = (Vector<<K as Kernel>::X, V>, Vector<<K as Kernel>::Y, V>);

/// Every method must be `#[inline(always)]`.
pub(super) trait Feed<K: Kernel>: Copy {
    /// # Safety
    /// There is a vector from element `at` on.
    unsafe fn load<V: Real>(self, call: &Call, at: usize) -> Operands<K, V>;

    /// As [`Kernel::run_groups`].
    ///
    /// # Safety
    /// The feed and the output cover `call.len` elements, and `start` is within them.
    unsafe fn run_groups<V: Real>(self, call: &Call, start: usize) -> usize;
}

/// Reads several vectors at a time. Every method must be `#[inline(always)]`.
pub(super) trait Groups<K: Kernel> {
    /// The place of a group of vectors.
    type Cursor;

    fn cursor(self, call: &Call, at: usize) -> Self::Cursor;

    /// # Safety
    /// The group is one that [`Feed::run_groups`] allows, and has a vector at `index`.
    unsafe fn load_in_group<V: Real>(cursor: &Self::Cursor, index: usize) -> Operands<K, V>;

    /// Moves past a group of this many vectors.
    fn advance(cursor: &mut Self::Cursor, vectors: usize);
}

/// Reads the call's own inputs.
#[derive(Clone, Copy)]
pub(super) struct Plainly;

impl<K: Kernel> Feed<K> for Plainly {
    #[inline(always)]
    unsafe fn load<V: Real>(self, call: &Call, at: usize) -> Operands<K, V> {
        // SAFETY: the caller's promise is passed on.
        unsafe { <Self as Groups<K>>::load_in_group(&Groups::<K>::cursor(self, call, at), 0) }
    }

    #[inline(always)]
    unsafe fn run_groups<V: Real>(self, call: &Call, start: usize) -> usize {
        // SAFETY: the caller's promise is passed on.
        unsafe { K::run_groups::<V>(call, start) }
    }
}

impl<K: Kernel> Groups<K> for Plainly {
    type Cursor = [Stride; 2];

    #[inline(always)]
    fn cursor(self, call: &Call, at: usize) -> [Stride; 2] {
        [
            call.x.stride(K::X::FORMAT.size(at), K::X::SIZE),
            call.y.stride(K::Y::FORMAT.size(at), K::Y::SIZE),
        ]
    }

    #[inline(always)]
    unsafe fn load_in_group<V: Real>([x, y]: &[Stride; 2], index: usize) -> Operands<K, V> {
        let (x, y) = (x.ahead(index), y.ahead(index));
        // SAFETY: the caller's promise.
        unsafe {
            if const { is_unordered::<K>() } {
                (K::X::load_unordered(x), K::Y::load_unordered(y))
            } else {
                (K::X::load(x), K::Y::load(y))
            }
        }
    }

    #[inline(always)]
    fn advance([x, y]: &mut [Stride; 2], vectors: usize) {
        (x.next, y.next) = (x.ahead(vectors), y.ahead(vectors));
    }
}

/// Whether all sides are complex, so that they can share any order of lanes.
pub(super) const fn is_unordered<K: Kernel>() -> bool {
    matches!(
        (K::Y::FORMAT, K::Out::FORMAT),
        (Format::Complex, Format::Complex)
    ) && (matches!(K::X::FORMAT, Format::Complex) || K::X::IS_NOTHING)
}
