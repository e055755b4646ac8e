//! One library's way to do one case.

use std::cell::RefCell;
use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::answer::{Answer, Outcome};
use crate::memory::peak_of;

/// Who does the work, in the order of the tables' columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Peer {
    Pervade,
    Ndarray,
    Arrow,
    NumPy,
    Numexpr,
    Awkward,
    Libm,
    Sleef,
    VecLoop,
    HandFused,
    /// Pervade adding two vectors with as many elements.
    FlatAdd,
    /// A loop with no checks that moves as many bytes into a buffer.
    BareLoop,
}

impl Peer {
    /// The libraries of which the fastest is "best".
    pub const GENERAL: &[Self] = &[Self::Ndarray, Self::Arrow, Self::NumPy, Self::Numexpr];

    pub fn name(self) -> &'static str {
        match self {
            Self::Pervade => "Pervade",
            Self::Ndarray => "ndarray",
            Self::Arrow => "Arrow",
            Self::NumPy => "NumPy",
            Self::Numexpr => "numexpr",
            Self::Awkward => "Awkward",
            Self::Libm => "libm",
            Self::Sleef => "SLEEF",
            Self::VecLoop => "Vec loop",
            Self::HandFused => "hand-fused",
            Self::FlatAdd => "flat add",
            Self::BareLoop => "bare loop",
        }
    }

    /// Yardsticks do other work of the same size, so their answers differ.
    pub fn is_yardstick(self) -> bool {
        matches!(self, Self::FlatAdd | Self::BareLoop)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Threads {
    One,
    Default,
}

impl Threads {
    pub const BOTH: [Self; 2] = [Self::One, Self::Default];

    pub fn name(self) -> &'static str {
        match self {
            Self::One => "one thread",
            Self::Default => "default",
        }
    }
}

/// A call that can be timed and checked.
pub trait Work {
    /// The time to make and drop `calls` results.
    fn time(&mut self, calls: u64) -> Result<Duration>;

    /// One result, and the most bytes held at once in making it.
    fn inspect(&mut self) -> Result<(Answer, usize)>;
}

/// A library and its call.
pub struct Contender<'a> {
    pub(crate) peer: Peer,
    pub(crate) threads: Threads,
    /// Tells apart a peer's several ways to do one case, of which the fastest counts.
    pub(crate) variant: &'static str,
    /// The call.
    pub work: Box<dyn Work + 'a>,
}

impl Contender<'_> {
    /// A name without spaces, unique within a case.
    pub fn label(&self) -> String {
        let threads = match self.threads {
            Threads::One => "",
            Threads::Default => "threaded",
        };
        let words = [self.peer.name(), self.variant, threads].join(" ");
        let words: Vec<_> = words.split_whitespace().collect();
        words.join("-").to_lowercase()
    }
}

#[inline]
fn repeat<R>(calls: u64, mut call: impl FnMut() -> R) -> Duration {
    let start = Instant::now();
    for _ in 0..calls {
        black_box(&call());
    }
    start.elapsed()
}

/// A call that returns its result.
pub(crate) struct Fresh<F>(pub F);

impl<R: Outcome, F: Fn() -> R> Work for Fresh<F> {
    fn time(&mut self, calls: u64) -> Result<Duration> {
        Ok(repeat(calls, &self.0))
    }

    fn inspect(&mut self) -> Result<(Answer, usize)> {
        // A result in a spare buffer would not be counted.
        pervade::release_memory();
        let (result, bytes) = peak_of(&self.0);
        Ok((result.answer()?, bytes))
    }
}

/// A call that fills a buffer.
pub(crate) struct Filling<'a, F>(pub &'a RefCell<Vec<f64>>, pub F);

impl<F: Fn(&mut [f64]) -> pervade::Result<()>> Work for Filling<'_, F> {
    fn time(&mut self, calls: u64) -> Result<Duration> {
        let out = &mut self.0.borrow_mut()[..];
        Ok(repeat(calls, || self.1(black_box(out))))
    }

    fn inspect(&mut self) -> Result<(Answer, usize)> {
        let out = &mut self.0.borrow_mut()[..];
        // The contender before has left the right answer here.
        out.fill(f64::NAN);
        let (result, bytes) = peak_of(|| self.1(out));
        result?;
        Ok((out.answer()?, bytes))
    }
}
