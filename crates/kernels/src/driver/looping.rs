//! Running one kernel over memory that already has the kernel's formats.
//!
//! A scalar operand is a vector of copies read with a step of zero, so one loop
//! serves every operand form. A partial vector runs the same body, and touches nothing
//! past the end: it overlaps its neighbour, or in place is padded on the stack. The loop
//! stops before storing the first doubted vector, which keeps in-place input whole.

use std::mem::MaybeUninit;
use std::ptr::copy_nonoverlapping;

use super::lane::{Format, Lane};
use super::whole_vectors::WholeVectors;
use super::{Kernel, Params, Vector};
use crate::Kind;
use crate::simd::{Cpu, Entry, finish_streaming};

/// Room for any one vector.
#[repr(align(64))]
pub(super) struct OneVector(pub MaybeUninit<[u8; 128]>);

impl OneVector {
    #[inline(always)]
    pub const fn new() -> Self {
        Self(MaybeUninit::uninit())
    }

    #[inline(always)]
    pub fn start(&mut self) -> *mut u8 {
        self.0.as_mut_ptr().cast()
    }
}

/// An operand in a kernel's own format.
#[derive(Clone, Copy)]
pub(crate) struct Input {
    pub start: *const u8,
    /// Otherwise `start` is one vector of copies of a scalar.
    pub advances: bool,
}

impl Input {
    #[inline(always)]
    pub fn skip(self, format: Format, count: usize) -> Self {
        let bytes = if self.advances { format.size(count) } else { 0 };
        Self {
            start: self.start.wrapping_add(bytes),
            ..self
        }
    }
}

/// Everything that one run of a loop needs. Only this module makes the loop run.
#[derive(Clone, Copy)]
pub(crate) struct Call {
    pub x: Input,
    pub y: Input,
    pub out: *mut u8,
    pub len: usize,
    pub stream: bool,
    pub params: Params,
}

/// A kernel, compiled for every tier: one rung of a function's ladder.
pub(crate) struct Loop {
    pub(super) x: Format,
    pub(super) y: Format,
    pub(super) out: Format,
    width: usize,
    whole_vectors: Entry<Call, usize>,
}

/// Runs shorter than this are not worth aligning.
pub(super) const ALIGN_FROM: usize = 768;

impl Loop {
    pub const fn of<K: Kernel>() -> Self {
        const {
            let width = K::Y::WIDTH;
            assert!(K::Out::WIDTH == width && K::X::WIDTH <= width);
            assert!(K::X::WIDTH == width || size_of::<Vector<K::X, f64>>() == 0);
        }
        Self {
            x: K::X::FORMAT,
            y: K::Y::FORMAT,
            out: K::Out::FORMAT,
            width: K::Y::WIDTH,
            whole_vectors: Entry::of::<WholeVectors<K>>(),
        }
    }

    #[inline(always)]
    pub fn holds(&self, x: Kind, y: Kind) -> bool {
        x <= self.x.kind() && y <= self.y.kind()
    }

    #[inline(always)]
    pub fn result(&self) -> Kind {
        self.out.kind()
    }

    /// The cost of 64 elements in `f64` additions, for a function of that weight.
    #[inline(always)]
    pub fn cost_of_64(&self, weight: u8) -> usize {
        match self.y {
            _ if self.width > crate::simd::LANES => 1,
            Format::Complex => 3 * 64 * usize::from(weight),
            _ => 64 * usize::from(weight),
        }
    }

    /// Writes results up to the first doubted vector, and returns their number. With
    /// packed bits on any side, that is `call.len` or a multiple of eight.
    ///
    /// # Safety
    /// Each input holds `call.len` elements in this loop's format, or one vector if it
    /// does not advance, and `call.out` has room for as many. An input is either the
    /// same memory as the output, in the same format, or apart from it.
    #[inline(always)]
    pub(super) unsafe fn run(&self, cpu: Cpu, call: &Call) -> usize {
        if call.len & (self.width - 1) == 0 && !call.stream && self.elements_to_alignment(call) == 0
        {
            return self.whole_vectors.run(cpu, call);
        }
        // SAFETY: the caller's promise is passed on.
        unsafe { self.run_in_parts(cpu, call) }
    }

    /// # Safety
    /// As for [`Self::run`].
    unsafe fn run_in_parts(&self, cpu: Cpu, call: &Call) -> usize {
        let head = self.elements_to_alignment(call);
        // SAFETY: `head` is less than a vector and than `call.len`.
        if head > 0 && !unsafe { self.run_partial(cpu, call, 0, head) } {
            return 0;
        }
        let whole = (call.len - head) & !(self.width - 1);
        let mut body = self.part(call, head, whole);
        body.stream &= body.out.addr().is_multiple_of(self.alignment());
        let done = head
            + if whole > 0 {
                self.whole_vectors.run(cpu, &body)
            } else {
                0
            };
        if body.stream {
            finish_streaming();
        }
        if done < head + whole || done == call.len {
            return done;
        }
        // SAFETY: what is left is less than a vector.
        let finished = unsafe { self.run_partial(cpu, call, done, call.len - done) };
        if finished { call.len } else { done }
    }

    /// Runs the `len` elements at one end of `call`. Returns whether they were written.
    ///
    /// # Safety
    /// As for [`Self::run`], and `len` is more than none and less than a vector.
    #[inline(always)]
    unsafe fn run_partial(&self, cpu: Cpu, call: &Call, start: usize, len: usize) -> bool {
        let in_place = [call.x.start, call.y.start].contains(&call.out.cast_const());
        if in_place || call.len < self.width || self.has_packed_side(call) {
            // SAFETY: the caller's promise.
            return unsafe { self.run_padded(cpu, &self.part(call, start, len)) };
        }
        // With the inputs intact, a whole vector may overlap its neighbour, which spares the copies.
        let whole = Call {
            stream: false,
            ..self.part(call, start.min(call.len - self.width), self.width)
        };
        self.whole_vectors.run(cpu, &whole) > 0
    }

    #[inline(always)]
    fn has_packed_side(&self, call: &Call) -> bool {
        let packed = |format, input: Input| format == Format::Bits && input.advances;
        self.out == Format::Bits || packed(self.x, call.x) || packed(self.y, call.y)
    }

    #[inline(always)]
    fn alignment(&self) -> usize {
        if self.out == Format::Int { 32 } else { 64 }
    }

    #[inline(always)]
    fn elements_to_alignment(&self, call: &Call) -> usize {
        if call.len < ALIGN_FROM || self.out == Format::Bytes || self.has_packed_side(call) {
            return 0;
        }
        (call.out.addr().wrapping_neg() & (self.alignment() - 1))
            >> self.out.size(1).trailing_zeros()
    }

    #[inline(always)]
    fn part(&self, call: &Call, start: usize, len: usize) -> Call {
        Call {
            x: call.x.skip(self.x, start),
            y: call.y.skip(self.y, start),
            out: call.out.wrapping_add(self.out.size(start)),
            len,
            stream: call.stream,
            params: Params {
                settings: call.params.settings.advanced(start),
                ..call.params
            },
        }
    }

    /// Returns whether the results were written.
    ///
    /// # Safety
    /// As for [`Self::run`], and `call.len` is more than none and less than a vector.
    unsafe fn run_padded(&self, cpu: Cpu, call: &Call) -> bool {
        let (mut x, mut y, mut out) = (OneVector::new(), OneVector::new(), OneVector::new());
        // SAFETY: the caller vouches for `call.len` elements on each side. The loop
        // reads and writes one vector, which each `OneVector` has room for.
        unsafe {
            let padded = Call {
                x: pad(call.x, self.x, call.len, &mut x),
                y: pad(call.y, self.y, call.len, &mut y),
                out: out.start(),
                len: self.width,
                stream: false,
                params: call.params,
            };
            if self.whole_vectors.run(cpu, &padded) == 0 {
                return false;
            }
            if self.out == Format::Bits && !call.len.is_multiple_of(8) {
                *padded.out.add(call.len / 8) &= (1 << (call.len % 8)) - 1;
            }
            copy_nonoverlapping(padded.out, call.out, self.out.size(call.len));
        }
        true
    }
}

/// Pads with copies of the last element, which raise no doubt that it does not.
///
/// # Safety
/// `input` holds `len` elements, more than none and less than a vector.
#[inline(always)]
unsafe fn pad(input: Input, format: Format, len: usize, room: &mut OneVector) -> Input {
    #[inline(always)]
    unsafe fn repeat_last<T: Copy>(from: *const u8, len: usize, to: *mut u8) {
        for lane in 0..crate::simd::LANES {
            // SAFETY: reads stay below `len`, and `to` has room for a vector.
            unsafe {
                to.cast::<T>()
                    .add(lane)
                    .write(from.cast::<T>().add(lane.min(len - 1)).read_unaligned())
            }
        }
    }

    if !input.advances {
        return input;
    }
    let to = room.start();
    // SAFETY: the caller vouches for `len` elements, and `room` holds any vector.
    unsafe {
        match format {
            Format::Bits => {
                to.write_bytes(0, 64);
                copy_nonoverlapping(input.start, to, format.size(len));
            }
            Format::Bytes => repeat_last::<u8>(input.start, len, to),
            Format::Int => repeat_last::<u32>(input.start, len, to),
            Format::Real => repeat_last::<u64>(input.start, len, to),
            Format::Complex => repeat_last::<[u64; 2]>(input.start, len, to),
        }
    }
    Input {
        start: to,
        advances: true,
    }
}
