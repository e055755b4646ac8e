//! The items that one row of a map reads.

use pervade_kernels::REPEAT_SLACK;

use super::Items;
use crate::array::Offsets;

/// `len` items from `start`, `step` apart.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub start: usize,
    pub step: usize,
    pub len: usize,
}

impl Run {
    #[inline]
    pub(super) fn of_row(index: usize, own: Option<&Offsets>, len: usize) -> Self {
        match own {
            None => Self {
                start: index,
                step: 0,
                len,
            },
            Some(own) => Self {
                start: own.start(index),
                step: (own.len_of(index) != 1).into(),
                len,
            },
        }
    }

    pub(super) fn skip(self, count: usize) -> Self {
        Self {
            start: self.start + count * self.step,
            len: self.len - count,
            ..self
        }
    }

    pub(super) fn take(self, count: usize) -> Self {
        Self {
            len: self.len.min(count),
            ..self
        }
    }

    #[inline(always)]
    pub(super) fn write<I: Items>(self, items: I, out: &mut [I::Item]) {
        match self.step {
            1 => items.copy(self.start, self.len, out),
            0 if self.len <= REPEAT_SLACK => out[..REPEAT_SLACK].fill(items.get(self.start)),
            0 => out[..self.len].fill(items.get(self.start)),
            step => {
                for (column, place) in out[..self.len].iter_mut().enumerate() {
                    *place = items.get(self.start + column * step);
                }
            }
        }
    }
}
