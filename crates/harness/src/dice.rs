//! The source of every choice that a generator makes.

use fastrand::Rng;

/// Choices from a seed or from a fuzzer's bytes. Once they run out every choice is the first,
/// which generators make the plainest, so fewer choices give a simpler case.
pub struct Dice<'a>(Source<'a>);

enum Source<'a> {
    Seeded { rng: Rng, throws: usize },
    Bytes(&'a [u8]),
}

impl<'a> Dice<'a> {
    /// Endless choices.
    pub fn seeded(seed: u64) -> Self {
        Self::limited(seed, usize::MAX)
    }

    /// The first `throws` choices of [`Self::seeded`].
    pub fn limited(seed: u64, throws: usize) -> Self {
        let rng = Rng::with_seed(seed);
        Self(Source::Seeded { rng, throws })
    }

    /// Choices that a small change to `bytes` changes little.
    pub fn loaded(bytes: &'a [u8]) -> Self {
        Self(Source::Bytes(bytes))
    }

    /// Endless choices for the price of one, to fill large arrays with.
    pub fn fork(&mut self) -> Dice<'static> {
        Dice::seeded(self.bits(32))
    }

    /// A number of `count` bits, from 1 to 64.
    pub fn bits(&mut self, count: u32) -> u64 {
        let word = match &mut self.0 {
            Source::Seeded { throws: 0, .. } => 0,
            Source::Seeded { rng, throws } => {
                *throws -= 1;
                rng.u64(..)
            }
            Source::Bytes(bytes) => {
                let (taken, rest) = bytes.split_at(bytes.len().min(count.div_ceil(8) as usize));
                *bytes = rest;
                (taken.iter().rev()).fold(0, |word, &byte| word << 8 | u64::from(byte))
            }
        };
        word & u64::MAX >> (64 - count)
    }

    /// A number from 0 to `limit - 1`.
    pub fn below(&mut self, limit: usize) -> usize {
        self.bits(if limit <= 64 { 8 } else { 24 }) as usize % limit
    }

    /// A number from `first` to `last`.
    pub fn between(&mut self, first: usize, last: usize) -> usize {
        first + self.below(last - first + 1)
    }

    /// True once in `times`.
    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == times - 1
    }

    /// One of `choices`.
    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }
}
