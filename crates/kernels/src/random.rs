//! Counter-based random bits: Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011).
//!
//! A draw depends only on the key, the element's position and the attempt, so any
//! tier or thread can make any part of the stream.

use crate::simd::Word;

pub(crate) const LOW_HALF: u64 = u32::MAX as u64;

/// 64 random bits, as a high and a low half.
#[inline(always)]
pub(crate) fn draw<W: Word>(key: u64, position: W, attempt: u32) -> (W, W) {
    let counter = [
        position,
        position >> 32,
        W::from(attempt.into()),
        W::from(0),
    ];
    let [high, low, ..] = philox(key, counter);
    (high & LOW_HALF, low & LOW_HALF)
}

/// Only the low half of each word counts, on the way in and out.
#[inline(always)]
fn philox<W: Word>(key: u64, [mut a, mut b, mut c, mut d]: [W; 4]) -> [W; 4] {
    const MULTIPLIERS: [u64; 2] = [0xD251_1F53, 0xCD9E_8D57];
    const KEY_STEPS: [u64; 2] = [0x9E37_79B9, 0xBB67_AE85];
    let mut keys = [key & LOW_HALF, key >> 32];
    for _ in 0..10 {
        let first = a.mul_low_halves(MULTIPLIERS[0]);
        let second = c.mul_low_halves(MULTIPLIERS[1]);
        (a, b) = ((second >> 32) ^ b ^ keys[0], second);
        (c, d) = ((first >> 32) ^ d ^ keys[1], first);
        keys = [keys[0] + KEY_STEPS[0], keys[1] + KEY_STEPS[1]];
    }
    [a, b, c, d]
}

#[cfg(test)]
mod tests {
    #[test]
    fn philox_gives_the_published_answers() {
        let block = |key, word| super::philox::<u64>(key, [word; 4]).map(|word| word as u32);
        assert_eq!(
            block(0, 0),
            [0x6627_e8d5, 0xe169_c58d, 0xbc57_ac4c, 0x9b00_dbd8]
        );
        assert_eq!(
            block(u64::MAX, u64::MAX),
            [0x408f_276d, 0x41c8_3b0e, 0xa20b_c7c6, 0x6d54_51fd]
        );
    }
}
