//! Repeating values along rows, for operands that extend.
//!
//! Short rows are written a whole vector at a time, each overwriting the excess
//! of the last, so that a row's length costs no branch.

use std::marker::PhantomData;

use crate::simd::{Cpu, Real, Task};

/// How far past the last row these functions may write.
pub const REPEAT_SLACK: usize = 16;

/// Writes each of `values` `times` times. `out` needs [`REPEAT_SLACK`] spare elements.
pub fn repeat_each<T: Copy + 'static>(cpu: Cpu, values: &[T], times: usize, out: &mut [T]) {
    cpu.run::<Each<T>>((values, times, out));
}

/// Writes each of `values` along a row; `bounds` are the rows' starts and the last one's end.
/// `out` needs [`REPEAT_SLACK`] spare elements.
pub fn repeat_along<T: Copy + 'static, O: Copy + Into<i64> + 'static>(
    cpu: Cpu,
    values: &[T],
    bounds: &[O],
    out: &mut [T],
) {
    cpu.run::<Along<T, O>>((values, bounds, out));
}

/// Fills `out` with copies of its first `period` elements, of which there must be some.
#[inline]
pub fn repeat_start<T: Copy>(out: &mut [T], period: usize) {
    assert!(period > 0);
    let mut done = period;
    while done < out.len() {
        out.copy_within(..done.min(out.len() - done), done);
        done *= 2;
    }
}

struct Each<T>(PhantomData<T>);

impl<T: Copy + 'static> Task for Each<T> {
    type Input<'a> = (&'a [T], usize, &'a mut [T]);
    type Output = ();

    #[inline(always)]
    fn run<V: Real>((values, times, out): Self::Input<'_>) {
        match times {
            1 => out[..values.len()].copy_from_slice(values),
            2 => exactly::<T, 2>(values, out),
            3 => overlapping::<T, 4>(values, times, out),
            4 => exactly::<T, 4>(values, out),
            5..=8 => overlapping::<T, 8>(values, times, out),
            _ => {
                for (row, &value) in values.iter().enumerate() {
                    fill_past(&mut out[row * times..], times, value);
                }
            }
        }
    }
}

#[inline(always)]
fn exactly<T: Copy, const TIMES: usize>(values: &[T], out: &mut [T]) {
    let rows = &mut out.as_chunks_mut::<TIMES>().0[..values.len()];
    for (row, &value) in rows.iter_mut().zip(values) {
        *row = [value; TIMES];
    }
}

#[inline(always)]
fn overlapping<T: Copy, const STORE: usize>(values: &[T], times: usize, out: &mut [T]) {
    for (row, &value) in values.iter().enumerate() {
        out[row * times..][..STORE].copy_from_slice(&[value; STORE]);
    }
}

#[inline(always)]
fn fill_past<T: Copy>(out: &mut [T], len: usize, value: T) {
    let mut done = 0;
    loop {
        out[done..][..REPEAT_SLACK].copy_from_slice(&[value; REPEAT_SLACK]);
        done += REPEAT_SLACK;
        if done >= len {
            break;
        }
    }
}

struct Along<T, O>(PhantomData<(T, O)>);

impl<T: Copy + 'static, O: Copy + Into<i64> + 'static> Task for Along<T, O> {
    type Input<'a> = (&'a [T], &'a [O], &'a mut [T]);
    type Output = ();

    #[inline(always)]
    fn run<V: Real>((values, bounds, out): Self::Input<'_>) {
        let first: i64 = bounds[0].into();
        let mut start = 0;
        for (&value, &end) in values.iter().zip(&bounds[1..]) {
            let end = (end.into() - first) as usize;
            fill_past(&mut out[start..], end - start, value);
            start = end;
        }
    }
}
