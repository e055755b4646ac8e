//! The machine's limit: a sum into a buffer, with no checks and no allocation.
#![allow(unsafe_code)]

use crate::contender::Threads;

#[derive(Clone, Copy, PartialEq)]
pub enum Stores {
    Cached,
    /// Past the cache, on x86-64.
    Streaming,
}

/// A cache line.
type Line = [f64; 8];

pub fn sum<const N: usize>(inputs: [&[f64]; N], out: &mut [f64], threads: Threads, stores: Stores) {
    if threads == Threads::One {
        return sum_here(inputs, out, stores);
    }
    let share = out.len().div_ceil(rayon::current_num_threads());
    let (own, others) = out.split_at_mut(share);
    rayon::in_place_scope(|scope| {
        for (index, out) in others.chunks_mut(share).enumerate() {
            let inputs = inputs.map(|input| &input[(index + 1) * share..]);
            scope.spawn(move |_| sum_here(inputs, out, stores));
        }
        sum_here(inputs, own, stores);
    });
}

fn sum_here<const N: usize>(inputs: [&[f64]; N], out: &mut [f64], stores: Stores) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx512f") {
        // SAFETY: the CPU has AVX-512.
        return unsafe { x86::avx512(inputs, out, stores) };
    } else if is_x86_feature_detected!("avx") {
        // SAFETY: the CPU has AVX.
        return unsafe { x86::avx(inputs, out, stores) };
    }
    let _ = stores;
    by_lines(inputs, out, |line, sums| *line = sums);
}

/// Every line given to `store` is aligned to its size.
#[inline(always)]
fn by_lines<const N: usize>(inputs: [&[f64]; N], out: &mut [f64], store: impl Fn(&mut Line, Line)) {
    let len = out.len();
    let start = len.min(out.as_ptr().align_offset(size_of::<Line>()));
    let lines = out[start..].as_chunks_mut().0;
    let mut sources: [&[Line]; N] = [&[]; N];
    for (source, input) in sources.iter_mut().zip(inputs) {
        *source = &input[start..].as_chunks().0[..lines.len()];
    }
    for (index, line) in lines.iter_mut().enumerate() {
        let mut sums = sources[0][index];
        for source in &sources[1..] {
            for (sum, value) in sums.iter_mut().zip(source[index]) {
                *sum += value;
            }
        }
        store(line, sums);
    }
    for index in (0..start).chain(start + lines.as_flattened().len()..len) {
        out[index] = inputs.iter().map(|input| input[index]).sum();
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{Stores, by_lines};

    #[target_feature(enable = "avx512f")]
    pub fn avx512<const N: usize>(inputs: [&[f64]; N], out: &mut [f64], stores: Stores) {
        if stores == Stores::Cached {
            // SAFETY: both arrays are one vector long.
            return by_lines(inputs, out, |line, sums| unsafe {
                _mm512_storeu_pd(line.as_mut_ptr(), _mm512_loadu_pd(sums.as_ptr()));
            });
        }
        // SAFETY: the line is aligned, and is not touched again before the fence.
        by_lines(inputs, out, |line, sums| unsafe {
            _mm512_stream_pd(line.as_mut_ptr(), _mm512_loadu_pd(sums.as_ptr()));
        });
        _mm_sfence();
    }

    #[target_feature(enable = "avx")]
    pub fn avx<const N: usize>(inputs: [&[f64]; N], out: &mut [f64], stores: Stores) {
        if stores == Stores::Cached {
            return by_lines(inputs, out, |line, sums| *line = sums);
        }
        // SAFETY: the line is aligned, two vectors long, and not touched again before the fence.
        by_lines(inputs, out, |line, sums| unsafe {
            for half in [0, 4] {
                let values = _mm256_loadu_pd(sums.as_ptr().add(half));
                _mm256_stream_pd(line.as_mut_ptr().add(half), values);
            }
        });
        _mm_sfence();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_writes_every_sum() {
        let a: Vec<f64> = (0..101).map(f64::from).collect();
        let tripled: Vec<f64> = a.iter().map(|a| 3.0 * a).collect();
        for threads in Threads::BOTH {
            for stores in [Stores::Cached, Stores::Streaming] {
                for start in 0..8 {
                    let out = &mut vec![f64::NAN; start + a.len()][start..];
                    sum([&a, &a, &a], out, threads, stores);
                    assert_eq!(out, tripled);
                }
            }
        }
    }
}
