//! Registers: the memory for one block of each intermediate value.

use std::cell::Cell;

use bytemuck::{cast_slice, cast_slice_mut};
use pervade_kernels::{Bits, Kind, Slice, Writer};
use smallvec::SmallVec;

/// The `f64`s in a cache line.
const LINE: usize = 8;

/// A thread keeps no more `f64`s than this between evaluations.
const MOST_KEPT: usize = 1 << 17;

thread_local! {
    static KEPT: Cell<Vec<f64>> = const { Cell::new(Vec::new()) };
}

pub(super) struct Registers {
    memory: Vec<f64>,
    /// Where the registers' memory starts, on a cache line.
    first: usize,
    /// Room for a block of complex numbers.
    stride: usize,
    /// Where each register starts, counted from there, and the type that it holds.
    held: SmallVec<[(usize, Kind); 8]>,
}

/// Every register but the one that is being written.
pub(super) struct Others<'a> {
    before: &'a [f64],
    after: &'a [f64],
    stride: usize,
    held: &'a [(usize, Kind)],
}

pub(super) struct Target<'a>(&'a mut [f64]);

impl Registers {
    #[inline]
    pub fn new(count: usize, block: usize) -> Self {
        let stride = (2 * block).next_multiple_of(LINE);
        let mut memory = KEPT.try_with(Cell::take).unwrap_or_default();
        if memory.len() < count * stride + LINE {
            memory = vec![0.0; count * stride + LINE];
        }
        Self {
            first: memory.as_ptr().addr().wrapping_neg() / size_of::<f64>() % LINE,
            memory,
            stride,
            held: (0..count)
                .map(|index| (index * stride, Kind::Bool))
                .collect(),
        }
    }

    #[inline(always)]
    pub fn split(&mut self, target: usize) -> (Others<'_>, Target<'_>) {
        let (before, rest) = self.memory[self.first..].split_at_mut(self.held[target].0);
        let (own, after) = rest.split_at_mut(self.stride);
        let others = Others {
            before,
            after,
            stride: self.stride,
            held: &self.held,
        };
        (others, Target(own))
    }

    #[inline(always)]
    pub fn set_kind(&mut self, register: usize, kind: Kind) {
        self.held[register].1 = kind;
    }

    #[inline(always)]
    pub fn swap(&mut self, one: usize, other: usize) {
        self.held.swap(one, other);
    }
}

impl Drop for Registers {
    #[inline]
    fn drop(&mut self) {
        if self.memory.len() <= MOST_KEPT {
            // A thread that is ending has nowhere to keep it.
            let _ = KEPT.try_with(|kept| kept.set(std::mem::take(&mut self.memory)));
        }
    }
}

impl<'a> Others<'a> {
    #[inline(always)]
    pub fn read(&self, register: usize, len: usize) -> Slice<'a> {
        let (start, kind) = self.held[register];
        let memory = match start.checked_sub(self.before.len() + self.stride) {
            Some(start) => &self.after[start..],
            None => &self.before[start..],
        };
        match kind {
            Kind::Real => Slice::Real(&memory[..len]),
            Kind::Int => Slice::Int(&cast_slice(memory)[..len]),
            Kind::Bool => Slice::Bool(Bits::new(cast_slice(memory), 0..len)),
            Kind::Complex => Slice::Complex(cast_slice(&memory[..2 * len])),
        }
    }
}

impl Target<'_> {
    #[inline(always)]
    pub fn writer(&mut self, kind: Kind, len: usize) -> Writer<'_> {
        match kind {
            Kind::Real => Writer::over(&mut self.0[..len]),
            Kind::Int => Writer::over::<i32>(&mut cast_slice_mut(self.0)[..len]),
            Kind::Bool => Writer::over_bits(cast_slice_mut(self.0), len),
            Kind::Complex => {
                Writer::over::<crate::Complex64>(cast_slice_mut(&mut self.0[..2 * len]))
            }
        }
    }
}
