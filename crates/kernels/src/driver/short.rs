//! The least way into a loop, for calls so short that getting there is most of their cost.

use super::lane::Format;
use super::looping::{Call, Input};
use super::{Loop, Params, Plain};
use crate::simd::{Cpu, LANES};
use crate::{Bits, Kind};

impl Loop {
    /// The results, if this loop takes and gives `T` and doubts none of them. An operand
    /// of one element pairs with all of the other's.
    #[inline(always)]
    pub fn collect<T: Plain>(&self, cpu: Cpu, x: &[T], y: &[T], params: Params) -> Option<Vec<T>> {
        let len = if x.len() == 1 { y.len() } else { x.len() };
        let format = Format::of(T::KIND);
        if T::KIND == Kind::Bool
            || [self.x, self.y, self.out] != [format; 3]
            || (y.len() != len && y.len() != 1)
        {
            return None;
        }
        let (mut x_copies, mut y_copies) = (None, None);
        let (x, y) = (input(x, &mut x_copies), input(y, &mut y_copies));
        let mut results = Vec::<T>::with_capacity(len);
        let call = Call {
            x,
            y,
            out: results.as_mut_ptr().cast(),
            len,
            stream: false,
            params,
        };
        // SAFETY: each input is `len` elements or a vector of copies, in the loop's format, and
        // the output is fresh room for `len`. The loop has written as many as it returns.
        unsafe {
            if self.run(cpu, &call) < len {
                return None;
            }
            results.set_len(len);
        }
        Some(results)
    }

    /// As [`Self::collect`], for packed Booleans of one length that start on a byte.
    #[inline(always)]
    pub fn collect_bits(
        &self,
        cpu: Cpu,
        x: Bits<'_>,
        y: Bits<'_>,
        params: Params,
    ) -> Option<Vec<u8>> {
        let len = y.len();
        if [self.x, self.y, self.out] != [Format::Bits; 3]
            || (x.len(), x.offset(), y.offset()) != (len, 0, 0)
        {
            return None;
        }
        let [x, y] = [x, y].map(|bits| Input {
            start: bits.bytes().as_ptr(),
            advances: true,
        });
        let mut results = Vec::with_capacity(len.div_ceil(8));
        let call = Call {
            x,
            y,
            out: results.as_mut_ptr(),
            len,
            stream: false,
            params,
        };
        // SAFETY: each input is `len` bits, and the output is fresh room for as many. The loop
        // has written the whole of each byte that its results reach into.
        unsafe {
            if self.run(cpu, &call) < len {
                return None;
            }
            results.set_len(len.div_ceil(8));
        }
        Some(results)
    }
}

#[inline(always)]
fn input<T: Copy>(values: &[T], copies: &mut Option<[T; LANES]>) -> Input {
    match values {
        &[scalar] => Input {
            start: copies.insert([scalar; LANES]).as_ptr().cast(),
            advances: false,
        },
        _ => Input {
            start: values.as_ptr().cast(),
            advances: true,
        },
    }
}
