//! What one run of a loop is given: raw places in memory, in the kernel's own formats.

use std::mem::MaybeUninit;

use super::Params;
use super::lane::Format;

/// The size of a cache line, and of the widest register.
pub(super) const LINE: usize = 64;

/// Room for any one vector.
#[repr(align(64))]
pub(super) struct OneVector(MaybeUninit<[u8; 2 * LINE]>);

impl OneVector {
    #[inline(always)]
    pub const fn new() -> Self {
        Self(MaybeUninit::uninit())
    }

    #[inline(always)]
    pub fn start(&mut self) -> *mut u8 {
        self.0.as_mut_ptr().cast()
    }

    /// Fills the room with copies of `scalar`, whose size divides the room's.
    #[inline(always)]
    pub fn splat<T: Copy>(&mut self, scalar: T) -> Input {
        let (start, bytes) = (self.start(), LINE.max(8 * size_of::<T>()));
        const { assert!(8 * size_of::<T>() <= size_of::<Self>()) };
        for lane in 0..bytes / size_of::<T>() {
            // SAFETY: `bytes` fit the room, which is aligned for any number.
            unsafe { start.cast::<T>().add(lane).write(scalar) };
        }
        Input { start, mask: 0 }
    }
}

/// An operand. The vector at a byte offset is read from `start + (offset & mask)`, so one
/// loop serves every form. Where the mask clears bits, a line or a vector, whichever is
/// longer, can be read from each place that it leaves.
#[derive(Clone, Copy)]
pub(crate) struct Input {
    pub start: *const u8,
    /// All ones for an array, none for a scalar, and one less than the size of a vector for
    /// a cycle of that length.
    pub mask: usize,
}

impl Input {
    #[inline(always)]
    pub fn array<T>(start: *const T) -> Self {
        Self {
            start: start.cast(),
            mask: usize::MAX,
        }
    }

    #[inline(always)]
    fn at(self, offset: usize) -> *const u8 {
        self.start.wrapping_add(offset & self.mask)
    }

    /// The left operand and the right, of this one and `other`.
    #[inline(always)]
    pub fn beside(self, other: Self, is_left: bool) -> [Self; 2] {
        if is_left {
            [self, other]
        } else {
            [other, self]
        }
    }

    /// Vectors of `size` bytes from `offset` on.
    #[inline(always)]
    pub(super) fn stride(self, offset: usize, size: usize) -> Stride {
        Stride {
            next: self.at(offset),
            step: size & self.mask,
        }
    }

    /// The operand from element `count` on. A cycle must be written out for a further vector.
    #[inline(always)]
    pub fn skip(self, format: Format, count: usize) -> Self {
        Self {
            start: self.at(format.size(count)),
            ..self
        }
    }
}

/// Consecutive vectors of an operand.
pub(super) struct Stride {
    pub next: *const u8,
    pub step: usize,
}

impl Stride {
    #[inline(always)]
    pub fn ahead(&self, vectors: usize) -> *const u8 {
        self.next.wrapping_add(vectors * self.step)
    }
}

/// Everything that one run of a loop needs.
#[derive(Clone, Copy)]
pub(crate) struct Call {
    pub x: Input,
    pub y: Input,
    pub out: *mut u8,
    pub len: usize,
    /// The elements before the output reaches a cache line, or 0 to ignore lines.
    pub(super) head: usize,
    pub stream: bool,
    pub params: Params,
}

impl Call {
    #[inline(always)]
    pub fn new(x: Input, y: Input, out: *mut u8, len: usize, params: Params) -> Self {
        Self {
            x,
            y,
            out,
            len,
            head: 0,
            stream: false,
            params,
        }
    }

    #[inline(always)]
    pub fn streaming(self, stream: bool) -> Self {
        Self { stream, ..self }
    }

    #[inline(always)]
    pub fn is_in_place(&self) -> bool {
        (self.x.start == self.out) | (self.y.start == self.out)
    }

    /// Whether a store of `size` bytes at `to` bypasses the caches, which takes alignment.
    /// Stores of one byte ignore the answer.
    #[inline(always)]
    pub fn streams_at(&self, to: *mut u8, size: usize) -> bool {
        (to.addr() | usize::from(!self.stream)) & (size.min(LINE) - 1) == 0
    }
}
