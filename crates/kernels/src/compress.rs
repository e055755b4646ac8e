//! Keeping the elements that a packed mask selects.

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use crate::Bits;
use crate::simd::{Cpu, Int, LANES, Real, Task};

/// Writes the `values` at which `mask` is set to the front of `out`, and returns their number.
/// `T` takes 4, 8 or 16 bytes, and `out` is at least as long as `values`.
pub fn compress<T: Pod>(cpu: Cpu, mask: Bits<'_>, values: &[T], out: &mut [T]) -> usize {
    let input = (mask, cast_slice(values), cast_slice_mut(out));
    match size_of::<T>() {
        4 => cpu.run::<Compress<1>>(input),
        8 => cpu.run::<Compress<2>>(input),
        _ => cpu.run::<Compress<4>>(input),
    }
}

/// Elements of `PARTS` lanes each.
struct Compress<const PARTS: usize>;

impl<const PARTS: usize> Compress<PARTS> {
    /// For each mask, the shuffle that moves its elements to the front, and their lanes' number.
    const SHUFFLES: &'static [([u8; LANES], u8); 256] = &{
        let mut table = [([0; LANES], 0); 256];
        let mut place = 0;
        while place < 256 * LANES {
            let (mask, lane) = (place / LANES, place % LANES);
            if mask >> (lane / PARTS) & 1 == 1 {
                table[mask].0[table[mask].1 as usize] = lane as u8;
                table[mask].1 += 1;
            }
            place += 1;
        }
        table
    };
}

impl<const PARTS: usize> Task for Compress<PARTS> {
    type Input<'a> = (Bits<'a>, &'a [i32], &'a mut [i32]);
    type Output = usize;

    #[inline(always)]
    fn run<V: Real>((mask, values, out): Self::Input<'_>) -> usize {
        let mut kept = 0;
        for (index, group) in values.chunks(64 * PARTS).enumerate() {
            let mut word = mask.word(index * 64);
            if word == 0 {
                continue;
            }
            let (vectors, tail) = group.as_chunks::<LANES>();
            for vector in vectors {
                let (shuffle, count) = Self::SHUFFLES[word as usize % (1 << (LANES / PARTS))];
                out[kept..kept + LANES]
                    .copy_from_slice(&V::Int::from_array(*vector).shuffle(shuffle).to_array());
                kept += usize::from(count);
                word >>= LANES / PARTS;
            }
            for (lane, &part) in tail.iter().enumerate() {
                out[kept] = part;
                kept += (word >> (lane / PARTS) & 1) as usize;
            }
        }
        kept / PARTS
    }
}

/// The bits of `word` at which `mask` is set, moved to the low end.
///
/// Each bit must move down by the number of clear mask bits below it. Round `i`
/// moves the bits for which that number has bit `i` set, found by a prefix parity.
#[inline]
pub fn compress_word(mut mask: u64, word: u64) -> u64 {
    let (mut word, mut gaps) = (word & mask, !mask << 1);
    for round in 0..6 {
        let odd = (0..6).fold(gaps, |parity, step| parity ^ parity << (1 << step));
        let moving = odd & mask;
        mask = mask & !moving | moving >> (1 << round);
        word = word & !moving | (word & moving) >> (1 << round);
        gaps &= !odd;
    }
    word
}
