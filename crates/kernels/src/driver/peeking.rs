//! Monadic kernels that read a table by their argument's leading bits.
//!
//! Those bits cost far less to load again from memory than to take out of a vector.

use std::marker::PhantomData;

use super::call::Call;
use super::lane::{Lane, Nothing};
use super::{Kernel, Params};
use crate::simd::{LANES, Mask, Real};

pub(crate) trait Peek {
    /// The results, which need no screening, and the lanes that they may be wrong in. `top`
    /// gives the leading 32 bits of a lane of `y`. Must be `#[inline(always)]`.
    fn apply<V: Real>(y: V, top: impl Fn(usize) -> u32) -> (V, V::Mask);
}

pub(crate) struct Peeking<F>(PhantomData<F>);

impl<F: Peek> Kernel for Peeking<F> {
    type X = Nothing;
    type Y = f64;
    type Out = f64;
    const UNROLL: bool = true;
    const SCREEN: bool = false;

    #[inline(always)]
    fn apply<V: Real>((): (), y: V, _: Params) -> (V, impl Mask) {
        let lanes = y.to_array();
        F::apply(
            y,
            #[inline(always)]
            |lane| (lanes[lane].to_bits() >> 32) as u32,
        )
    }

    #[inline(always)]
    unsafe fn run_groups<V: Real>(call: &Call, start: usize) -> usize {
        const TOP: usize = if cfg!(target_endian = "little") { 1 } else { 0 };
        let offset = start * size_of::<f64>();
        let (mut y, mut out) = (
            call.y.stride(offset, f64::SIZE),
            call.out.wrapping_add(offset),
        );
        let (stream, mut at) = (call.streams_at(out, f64::SIZE), start);
        while call.len - at >= LANES {
            let halves = y.next.cast::<u32>();
            // SAFETY: a vector of aligned `f64`s is left, and `stream` stays aligned from one
            // to the next. Were the reads not volatile, LLVM would take them from the vector.
            unsafe {
                let (results, doubt) = F::apply(
                    f64::load::<V>(y.next),
                    #[inline(always)]
                    |lane| halves.add(lane % LANES * 2 + TOP).read_volatile(),
                );
                if doubt.any() {
                    break;
                }
                f64::store(results, out, stream);
            }
            (y.next, out, at) = (y.ahead(1), out.wrapping_add(f64::SIZE), at + LANES);
        }
        at
    }
}
