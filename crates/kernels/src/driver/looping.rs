//! Running one kernel over memory that already has the kernel's formats.
//!
//! A partial vector runs the same body as a whole one, and touches nothing past the end:
//! it overlaps its neighbour, or in place is padded on the stack. The loop stops before
//! storing the first doubted vector, which keeps in-place input whole.

use std::ptr::copy_nonoverlapping;

use super::Kernel;
use super::call::{Call, Input, LINE, OneVector};
use super::lane::{Format, Lane};
use super::rows::{self, RowCall};
use super::whole_vectors::WholeVectors;
use crate::Kind;
use crate::simd::{Cpu, Entry, LANES};

/// A kernel, compiled for every tier: one rung of a function's ladder.
pub(crate) struct Loop {
    pub(super) x: Format,
    pub(super) y: Format,
    pub(super) out: Format,
    pub(super) is_monadic: bool,
    width: usize,
    /// The low bits that an element's index must lack for a vector to start there.
    within_byte: usize,
    /// The least length whose output is aligned.
    align_from: usize,
    whole_vectors: Entry<Call, usize>,
    pub(super) rows: Option<[Entry<RowCall, usize>; 2]>,
}

/// Aligning the output costs one more vector, which pays from this many.
const VECTORS_TO_ALIGN: usize = 32;

/// In place it costs two padded vectors, which takes this many times as many.
const IN_PLACE_TO_ALIGN: usize = 4;

impl Loop {
    pub const fn of<K: Kernel>() -> Self {
        let width = K::Y::WIDTH;
        const {
            assert!(K::Out::WIDTH == K::Y::WIDTH);
            assert!(K::X::WIDTH == K::Y::WIDTH || K::X::IS_NOTHING);
        }
        let has_bits = matches!(K::Out::FORMAT, Format::Bits)
            || matches!(K::Y::FORMAT, Format::Bits)
            || (matches!(K::X::FORMAT, Format::Bits) && !K::X::IS_NOTHING);
        let aligns = width > LANES || !(has_bits || matches!(K::Out::FORMAT, Format::Bytes));
        Self {
            x: K::X::FORMAT,
            y: K::Y::FORMAT,
            out: K::Out::FORMAT,
            is_monadic: K::X::IS_NOTHING,
            width,
            within_byte: if has_bits { 7 } else { 0 },
            align_from: if aligns {
                VECTORS_TO_ALIGN * width
            } else {
                usize::MAX
            },
            whole_vectors: Entry::of::<WholeVectors<K>>(),
            rows: rows::entries::<K>(),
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
            _ if self.width > LANES => 1,
            Format::Complex => 3 * 64 * usize::from(weight),
            _ => 64 * usize::from(weight),
        }
    }

    /// Writes results up to the first doubted vector, and returns their number. With packed
    /// bits on any side, or an output that starts on a line, that is `call.len` or a
    /// multiple of eight.
    ///
    /// # Safety
    /// Each input is aligned for its elements and covers `call.len` of them in this loop's
    /// format, and `call.out` has room for as many. An input is either the same memory as the
    /// output, in the same format, or apart from it. If streaming, the caller finishes it.
    #[inline(always)]
    pub(super) unsafe fn run(&self, cpu: Cpu, call: &mut Call) -> usize {
        // Overlapping would read results as operands, or store twice with no fence between.
        let overlaps = !(call.is_in_place() | call.stream);
        if call.len >= self.width && call.len & self.within_byte == 0 && overlaps {
            call.head = self.head(call, call.len);
            return self.whole_vectors.run(cpu, call);
        }
        // SAFETY: the caller's promise is passed on.
        unsafe { self.run_in_parts(cpu, call) }
    }

    /// Runs whole vectors that do not overlap at the end, and pads what they leave.
    ///
    /// # Safety
    /// As for [`Self::run`].
    unsafe fn run_in_parts(&self, cpu: Cpu, call: &Call) -> usize {
        let (head, start) = if call.is_in_place() {
            let head = self.head(call, call.len / IN_PLACE_TO_ALIGN);
            (head, head & (self.width - 1))
        } else {
            (self.head(call, call.len), 0)
        };
        // SAFETY: `start` is less than a vector and than `call.len`.
        if start > 0 && !unsafe { self.run_padded(cpu, &self.part(call, 0, start)) } {
            return 0;
        }
        let end = call.len - ((call.len - head) & (self.width - 1));
        let mut done = start;
        if end > start {
            let mut body = self.part(call, start, end - start);
            body.head = head - start;
            done += self.whole_vectors.run(cpu, &body);
        }
        if done < end || done == call.len {
            return done;
        }
        // SAFETY: what is left is less than a vector.
        let finished = unsafe { self.run_padded(cpu, &self.part(call, done, call.len - done)) };
        if finished { call.len } else { done }
    }

    /// The elements before the output's first whole line, if a run of `len` is worth aligning.
    #[inline(always)]
    pub(super) fn head(&self, call: &Call, len: usize) -> usize {
        if len < self.align_from {
            return 0;
        }
        let bits = 8 * (call.out.addr().wrapping_neg() % LINE);
        bits >> self.out.size(8).trailing_zeros()
    }

    #[inline(always)]
    fn part(&self, call: &Call, start: usize, len: usize) -> Call {
        let params = call.params.advanced(start);
        let (x, y) = (call.x.skip(self.x, start), call.y.skip(self.y, start));
        let out = call.out.wrapping_add(self.out.size(start));
        Call::new(x, y, out, len, params).streaming(call.stream)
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
            let x = pad(call.x, self.x, call.len, &mut x);
            let y = pad(call.y, self.y, call.len, &mut y);
            let padded = Call::new(x, y, out.start(), self.width, call.params);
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

/// Pads bits with zeros, and numbers with copies of the last, which raise no new doubt.
///
/// # Safety
/// `input` holds `len` elements, more than none and less than a vector.
#[inline(always)]
unsafe fn pad(input: Input, format: Format, len: usize, room: &mut OneVector) -> Input {
    #[inline(always)]
    unsafe fn repeat_last<T: Copy>(from: *const u8, len: usize, to: *mut u8) {
        for lane in 0..LANES {
            // SAFETY: reads stay below `len`, and `to` has room for a vector.
            unsafe {
                to.cast::<T>()
                    .add(lane)
                    .write(from.cast::<T>().add(lane.min(len - 1)).read_unaligned())
            }
        }
    }

    if input.mask == 0 {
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
    Input::array(to)
}
