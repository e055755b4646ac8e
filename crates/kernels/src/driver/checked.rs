//! Integer `+ - ×`, whose groups fill the widest registers rather than eight lanes.

use std::marker::PhantomData;

use super::call::Call;
use super::{Kernel, Params};
use crate::simd::{Int, Mask, Real, Wrapping};

/// Arithmetic on any number of `i32`s.
pub(crate) trait Overflowing {
    /// The wrapped results, and lanes that are negative where those may be wrong. Must be
    /// `#[inline(always)]`.
    fn apply<I: Wrapping>(x: I, y: I) -> (I, I);
}

/// The kernel that doubts an overflow.
pub(crate) struct Checked<F>(PhantomData<F>);

/// Half of AVX2's registers.
const GROUP_BYTES: usize = 256;

impl<F: Overflowing> Kernel for Checked<F> {
    type X = i32;
    type Y = i32;
    type Out = i32;
    const UNROLL: bool = true;

    #[inline(always)]
    fn apply<V: Real>(x: V::Int, y: V::Int, _: Params) -> (V::Int, impl Mask) {
        let (results, signs) = F::apply(x, y);
        (results, signs.is_negative())
    }

    #[inline(always)]
    unsafe fn run_groups<V: Real>(call: &Call, start: usize) -> usize {
        let (size, offset) = (size_of::<V::WideInt>(), start * size_of::<i32>());
        let (vectors, len) = (GROUP_BYTES / size, GROUP_BYTES / size_of::<i32>());
        let (mut x, mut y) = (call.x.stride(offset, size), call.y.stride(offset, size));
        let mut out = call.out.wrapping_add(offset);
        let stream = call.streams_at(out, size);
        let mut at = start;
        for _ in 0..(call.len - start) / len {
            let mut signs = V::WideInt::from(0);
            let group = &mut [signs; GROUP_BYTES / 32][..vectors];
            for (index, results) in group.iter_mut().enumerate() {
                // SAFETY: a whole group of elements is left, an input that does not advance
                // has a line, and the type is plain `i32`s of no more than that.
                let computed = unsafe {
                    F::apply::<V::WideInt>(
                        x.ahead(index).cast::<V::WideInt>().read_unaligned(),
                        y.ahead(index).cast::<V::WideInt>().read_unaligned(),
                    )
                };
                (*results, signs) = (computed.0, signs | computed.1);
            }
            if signs.any_negative() {
                break;
            }
            for &results in &*group {
                // SAFETY: as above, and `stream` stays aligned from one vector to the next.
                unsafe {
                    if stream {
                        results.stream(out.cast());
                    } else {
                        out.cast::<V::WideInt>().write_unaligned(results);
                    }
                }
                out = out.wrapping_add(size);
            }
            (x.next, y.next) = (x.ahead(vectors), y.ahead(vectors));
            at += len;
        }
        at
    }
}
