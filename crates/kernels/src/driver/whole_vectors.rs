//! The innermost loop, compiled once for each kernel and tier.

use super::lane::Lane;
use super::looping::Call;
use super::{Kernel, Params, Vector};
use crate::simd::{Mask, Real, Task};

/// A pair with the kernel first, because rustc picks a codegen unit by that type.
pub(super) type WholeVectors<K> = (K, ());

impl<K: Kernel> Task for WholeVectors<K> {
    type Input<'a> = &'a Call;
    type Output = usize;

    #[inline(always)]
    fn run<V: Real>(call: &Call) -> usize {
        let mut cursor = Cursor {
            x: call.x.start,
            y: call.y.start,
            x_step: if call.x.advances { K::X::SIZE } else { 0 },
            y_step: if call.y.advances { K::Y::SIZE } else { 0 },
            out: call.out,
            stream: call.stream,
            params: call.params,
        };
        let mut left = call.len / K::Y::WIDTH;
        // SAFETY: a `Call` reaches here only through `Loop::run`, whose caller vouches for
        // `call.len` elements. `left` counts the vectors of those that remain, and `stream`
        // is set only for aligned output, with a fence to follow.
        unsafe {
            while K::UNROLL && left >= 4 {
                let mut ahead = cursor;
                let (a, a_doubt, a_screen) = ahead.compute::<K, V>();
                let (b, b_doubt, b_screen) = ahead.compute::<K, V>();
                let (c, c_doubt, c_screen) = ahead.compute::<K, V>();
                let (d, d_doubt, d_screen) = ahead.compute::<K, V>();
                if ((a_doubt | b_doubt) | (c_doubt | d_doubt)).any()
                    | ((a_screen | b_screen) | (c_screen | d_screen)).any()
                {
                    break;
                }
                cursor = ahead;
                cursor.store::<K, V, 4>([a, b, c, d]);
                left -= 4;
            }
            while left > 0 {
                let (results, doubt, screen) = cursor.compute::<K, V>();
                if doubt.any() | screen.any() {
                    break;
                }
                cursor.store::<K, V, 1>([results]);
                left -= 1;
            }
        }
        call.len - left * K::Y::WIDTH
    }
}

#[derive(Clone, Copy)]
struct Cursor {
    x: *const u8,
    y: *const u8,
    x_step: usize,
    y_step: usize,
    out: *mut u8,
    stream: bool,
    params: Params,
}

impl Cursor {
    /// # Safety
    /// Both inputs have a vector left.
    #[inline(always)]
    unsafe fn compute<K: Kernel, V: Real>(
        &mut self,
    ) -> (
        Vector<K::Out, V>,
        impl Mask + use<K, V>,
        impl Mask + use<K, V>,
    ) {
        // SAFETY: the caller's promise.
        let (x, y) = unsafe { (K::X::load::<V>(self.x), K::Y::load::<V>(self.y)) };
        let (results, doubt) = K::apply::<V>(x, y, self.params);
        self.x = self.x.wrapping_add(self.x_step);
        self.y = self.y.wrapping_add(self.y_step);
        self.params.settings = self.params.settings.advanced(K::Y::WIDTH);
        let (screened, screen) = K::Out::screen::<V>(results, self.params.settings.ieee);
        if K::SCREEN {
            (screened, doubt, screen)
        } else {
            (results, doubt, Mask::splat(false))
        }
    }

    /// # Safety
    /// The output has room for `N` vectors, and is aligned if streaming.
    #[inline(always)]
    unsafe fn store<K: Kernel, V: Real, const N: usize>(
        &mut self,
        results: [Vector<K::Out, V>; N],
    ) {
        for vector in results {
            // SAFETY: the caller's promise.
            unsafe { K::Out::store::<V>(vector, self.out, self.stream) };
            self.out = self.out.wrapping_add(K::Out::SIZE);
        }
    }
}
