//! Short calls with Axis, in which one operand repeats or cycles.

use std::mem::MaybeUninit;

use super::call::{Input, LINE};
use super::short::{Collector, Unit};
use super::{Loop, Params};
use crate::Kind;
use crate::repeat::{REPEAT_SLACK, repeat_each, repeat_start};
use crate::simd::{Cpu, LANES};

/// The most elements that are spread out at a time.
const BLOCK: usize = 1024;

/// Cycles are written out to about this length, which costs less than it saves in calls.
const CYCLED: usize = 256;

/// An operand whose values each serve several results.
#[derive(Clone, Copy, Debug)]
pub struct Spread<'a, T> {
    /// They start again when they run out.
    pub values: &'a [T],
    /// How many results in a row each value serves.
    pub times: usize,
    /// Whether this is the left operand.
    pub is_left: bool,
}

#[repr(C, align(64))]
struct Scratch<T>([MaybeUninit<T>; BLOCK + REPEAT_SLACK]);

impl Loop {
    /// As [`Self::collect`], for `whole` and an operand that is spread to its length. Also
    /// `None` unless that one repeats in short rows or is a short cycle.
    #[inline(always)]
    pub fn collect_spread<T: Unit, U: Unit>(
        &self,
        cpu: Cpu,
        (whole, spread): (&[T], Spread<'_, T>),
        params: Params,
        reserve: impl FnOnce(usize) -> Vec<U>,
    ) -> Option<Vec<U>> {
        let Spread { values, times, .. } = spread;
        let period = values.len().checked_mul(times)?;
        let cycles = period < whole.len();
        let unit = if cycles { period } else { times };
        if !self.takes::<T>() || period == 0 || unit > BLOCK / LANES {
            return None;
        }
        let mut collector = Collector::new(self, whole.len(), reserve)?;
        if !cycles && self.rows.is_some() && T::KIND == Kind::Real {
            let reals = Spread {
                values: bytemuck::cast_slice(values),
                times,
                is_left: spread.is_left,
            };
            let operands = (bytemuck::cast_slice(whole), reals);
            if collector.fill_reals(|out| self.append_rows(cpu, operands, 0, out, params)) {
                return Some(collector.finish());
            }
        }
        let scratch = &mut Scratch([MaybeUninit::uninit(); _]).0;
        // SAFETY: the types have one layout, and nothing is written through this.
        let values = unsafe { &*(std::ptr::from_ref(values) as *const [MaybeUninit<T>]) };
        let mut append = |whole: &[T], spread_out: Input| {
            let inputs = spread_out.beside(Input::array(whole.as_ptr()), spread.is_left);
            // SAFETY: both are `T`s. The parts of `whole` come in order, all but the last a
            // multiple of eight long, and the scratch memory has been filled to cover each.
            unsafe { collector.append((self, cpu, params), inputs, whole.len()) }
        };
        if !cycles {
            let rows = BLOCK / LANES / times * LANES;
            for (whole, values) in whole.chunks(rows * times).zip(values.chunks(rows)) {
                repeat_each(cpu, values, times, scratch);
                append(whole, Input::array(scratch.as_ptr()))?;
            }
        } else if times == 1 && LANES.is_multiple_of(period) {
            // Every vector is the same. A line is read from a place within the first, or
            // within the second once a part of the run has been skipped to.
            let len = 2 * LANES + LANES.max(LINE / size_of::<T>());
            for (place, value) in scratch[..len].iter_mut().enumerate() {
                *value = values[place & (period - 1)];
            }
            let (start, mask) = (scratch.as_ptr().cast(), LANES * size_of::<T>() - 1);
            append(whole, Input { start, mask })?;
        } else {
            let len = CYCLED.next_multiple_of(period * LANES);
            repeat_each(cpu, values, times, scratch);
            repeat_start(&mut scratch[..len.min(whole.len())], period);
            for whole in whole.chunks(len) {
                append(whole, Input::array(scratch.as_ptr()))?;
            }
        }
        Some(collector.finish())
    }
}
