//! The least way into a loop, for calls so short that getting there is most of their cost.

use std::any::Any;

use super::call::{Call, Input, OneVector};
use super::lane::Format;
use super::{Loop, Params, Writer};
use crate::Bits;
use crate::simd::Cpu;

mod sealed {
    /// What a loop's output is made of: numbers, or bytes of packed Booleans.
    pub trait Unit: bytemuck::Pod {
        const KIND: crate::Kind;
    }
}
pub(crate) use sealed::Unit;

impl Unit for u8 {
    const KIND: crate::Kind = crate::Kind::Bool;
}
impl Unit for i32 {
    const KIND: crate::Kind = crate::Kind::Int;
}
impl Unit for f64 {
    const KIND: crate::Kind = crate::Kind::Real;
}

/// A fresh `Vec` that loops fill from the front.
pub(super) struct Collector<U> {
    results: Vec<U>,
    len: usize,
    filled: usize,
}

impl<U: Unit> Collector<U> {
    const FORMAT: Format = Format::of(U::KIND);

    /// `None` unless the loop gives `U`. `reserve` makes an empty `Vec` with the room asked for.
    #[inline(always)]
    pub fn new(rung: &Loop, len: usize, reserve: impl FnOnce(usize) -> Vec<U>) -> Option<Self> {
        let units = Self::FORMAT.size(len) / size_of::<U>();
        let results = (rung.out == Self::FORMAT).then(|| reserve(units))?;
        (results.is_empty() && results.capacity() >= units).then_some(Self {
            results,
            len,
            filled: 0,
        })
    }

    /// Appends `len` results, unless one is doubted.
    ///
    /// # Safety
    /// `rung` is the loop given to [`Self::new`], and each input covers `len` elements in its
    /// format. That many are still to come, and all before them were a multiple of eight.
    #[inline(always)]
    pub unsafe fn append(
        &mut self,
        (rung, cpu, params): (&Loop, Cpu, Params),
        [x, y]: [Input; 2],
        len: usize,
    ) -> Option<()> {
        let out = self.results.as_mut_ptr().cast::<u8>();
        let out = out.wrapping_add(Self::FORMAT.size(self.filled));
        // SAFETY: the caller's promise, and the output is fresh room in the loop's format.
        let done = unsafe { rung.run(cpu, &mut Call::new(x, y, out, len, params)) };
        self.filled += done;
        (done == len).then_some(())
    }

    /// Lends all of the room to `fill` if it is for reals. Returns whether that filled it;
    /// otherwise it is still empty.
    #[inline(always)]
    pub fn fill_reals(&mut self, fill: impl FnOnce(&mut Writer<'_>) -> usize) -> bool {
        let Some(results) = (&mut self.results as &mut dyn Any).downcast_mut::<Vec<f64>>() else {
            return false;
        };
        let mut out = Writer::into_room(&mut results.spare_capacity_mut()[..self.len]);
        fill(&mut out);
        let is_full = out.remaining() == 0;
        self.filled = if is_full { self.len } else { 0 };
        is_full
    }

    #[inline(always)]
    pub fn finish(mut self) -> Vec<U> {
        assert!(self.filled == self.len);
        // SAFETY: loops have written every element, and the whole of each byte of bits.
        unsafe {
            self.results
                .set_len(Self::FORMAT.size(self.len) / size_of::<U>());
        }
        self.results
    }
}

impl Loop {
    /// Whether the operands are `T`s, and not packed. A monadic loop has no left one.
    #[inline(always)]
    pub(super) fn takes<T: Unit>(&self) -> bool {
        let format = Format::of(T::KIND);
        format != Format::Bits && self.y == format && (self.x == format || self.is_monadic)
    }

    /// The results, if this loop takes `T`, gives `U` and doubts nothing. An operand of one
    /// element pairs with all of the other's.
    #[inline(always)]
    pub fn collect<T: Unit, U: Unit>(
        &self,
        cpu: Cpu,
        [x, y]: [&[T]; 2],
        params: Params,
        reserve: impl FnOnce(usize) -> Vec<U>,
    ) -> Option<Vec<U>> {
        let len = if x.len() == 1 { y.len() } else { x.len() };
        if !self.takes::<T>() || (y.len() != len && y.len() != 1) {
            return None;
        }
        let mut collector = Collector::new(self, len, reserve)?;
        let (mut x_room, mut y_room) = (OneVector::new(), OneVector::new());
        let inputs = [input(x, &mut x_room), input(y, &mut y_room)];
        // SAFETY: each input is `len` elements or a scalar's copies, in the loop's format.
        unsafe { collector.append((self, cpu, params), inputs, len)? };
        Some(collector.finish())
    }

    /// As [`Self::collect`], for packed Booleans of one length that start on a byte.
    #[inline(always)]
    pub fn collect_bits(
        &self,
        cpu: Cpu,
        [x, y]: [Bits<'_>; 2],
        params: Params,
        reserve: impl FnOnce(usize) -> Vec<u8>,
    ) -> Option<Vec<u8>> {
        let len = y.len();
        if [self.x, self.y] != [Format::Bits; 2] || (x.len(), x.offset(), y.offset()) != (len, 0, 0)
        {
            return None;
        }
        let mut collector = Collector::new(self, len, reserve)?;
        let inputs = [x, y].map(|bits| Input::array(bits.bytes().as_ptr()));
        // SAFETY: each input is `len` bits.
        unsafe { collector.append((self, cpu, params), inputs, len)? };
        Some(collector.finish())
    }
}

#[inline(always)]
fn input<T: Copy>(values: &[T], room: &mut OneVector) -> Input {
    match values {
        &[scalar] => room.splat(scalar),
        _ => Input::array(values.as_ptr()),
    }
}
