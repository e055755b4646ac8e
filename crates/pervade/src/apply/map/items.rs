//! What maps read from: slices, packed Booleans, or the indices themselves.

use std::ops::Range;

use pervade_kernels::{Bits, Cpu, Operand, REPEAT_SLACK, Slice, Writer};

/// Something that maps can read.
pub(crate) trait Items: Copy {
    type Item: Copy + Default + 'static;

    fn get(self, index: usize) -> Self::Item;

    /// Gives `read` the items at `range`, which is no longer than [`SPAN`].
    #[inline]
    fn with_slice(self, _: Cpu, range: Range<usize>, read: impl FnOnce(&[Self::Item])) {
        let mut items = [Self::Item::default(); SPAN];
        self.copy(range.start, range.len(), &mut items);
        read(&items[..range.len()]);
    }

    /// Writes `len` items from `start` on. `out` has slack.
    #[inline]
    fn copy(self, start: usize, len: usize, out: &mut [Self::Item]) {
        for (index, place) in out[..len].iter_mut().enumerate() {
            *place = self.get(start + index);
        }
    }
}

impl<T: Copy + Default + 'static> Items for &[T] {
    type Item = T;

    #[inline]
    fn get(self, index: usize) -> T {
        self[index]
    }
    #[inline]
    fn with_slice(self, _: Cpu, range: Range<usize>, read: impl FnOnce(&[T])) {
        read(&self[range]);
    }
    #[inline]
    fn copy(self, start: usize, len: usize, out: &mut [T]) {
        // A copy of fixed length needs neither a call nor a branch on `len`.
        match self[start..].first_chunk::<REPEAT_SLACK>() {
            Some(chunk) if len <= REPEAT_SLACK => out[..REPEAT_SLACK].copy_from_slice(chunk),
            _ => out[..len].copy_from_slice(&self[start..start + len]),
        }
    }
}

impl Items for Bits<'_> {
    type Item = u8;

    #[inline]
    fn get(self, index: usize) -> u8 {
        Bits::get(self, index).into()
    }
    fn with_slice(self, cpu: Cpu, range: Range<usize>, read: impl FnOnce(&[u8])) {
        let mut unpacked = [false; SPAN];
        let (unpacked, bits) = (
            &mut unpacked[..range.len()],
            Operand::Slice(Slice::Bool(self.slice(range))),
        );
        let len = unpacked.len();
        Writer::over(unpacked)
            .copy(&bits, len, cpu)
            .expect("bits are Booleans");
        read(bytemuck::cast_slice(unpacked));
    }
}

/// Each item is its own index.
#[derive(Clone, Copy)]
pub(super) struct Indices;

impl Items for Indices {
    type Item = usize;

    #[inline]
    fn get(self, index: usize) -> usize {
        index
    }
}

/// The most rows that are repeated straight from their items.
pub(super) const SPAN: usize = 512;
