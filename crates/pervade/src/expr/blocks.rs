//! Sharing a group's blocks among threads.

use std::ops::Range;

use pervade_kernels::{Function, Kind, Writer};

use super::group::Group;
use super::runner::Runner;
use crate::Error;
use crate::apply::Halt;
use crate::buffer::{Numbers, append_in_blocks};
use crate::schedule::{CHUNK_GRAIN, TASKS_PER_THREAD, Workers};

/// Why a group gave no result.
pub(super) enum Trouble {
    /// This step has no result for some element, or none that the output can hold.
    Stopped(usize, Function, Halt),
    /// The output must have this type.
    Wider(Kind),
    /// The source of this step cannot be read.
    Unread(usize, Error),
    Error(Error),
}

impl From<Error> for Trouble {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl Trouble {
    /// Which step it belongs to.
    pub fn step(&self) -> usize {
        match *self {
            Self::Stopped(step, ..) | Self::Unread(step, _) => step,
            _ => 0,
        }
    }
}

impl Group<'_> {
    /// Fills `out` with the results from place `start` on, on as many threads as pay. If
    /// `may_widen`, it asks for the type that the last step would have chosen for itself.
    ///
    /// A step that stops does so at its first bad element, but an earlier step may have a bad
    /// element further on.
    #[inline]
    pub fn fill(
        &self,
        workers: Workers<'_>,
        start: usize,
        out: &mut Writer<'_>,
        may_widen: bool,
    ) -> Result<(), Trouble> {
        workers.fill(self.cost(out.remaining()), out, |offset, out| {
            let (start, len) = (start + offset, out.remaining());
            append_in_blocks(out, |out| {
                Runner::new(self, len).append(start..start + len, out, may_widen)
            })
        })
    }

    /// The results at `places`, as `kind`. It starts again whenever a wider type is needed.
    #[inline]
    pub fn numbers(
        &self,
        workers: Workers<'_>,
        mut kind: Kind,
        places: Range<usize>,
    ) -> Result<Numbers, Trouble> {
        loop {
            match Numbers::build(kind, places.len(), |out| {
                self.fill(workers, places.start, out, true)
            }) {
                Err(Trouble::Wider(wider)) => kind = wider,
                built => return built,
            }
        }
    }

    /// What stops the earliest of the steps before `end` that has a bad element, at its first.
    #[cold]
    pub fn first_trouble(&self, end: usize) -> Option<Trouble> {
        let len = self.layout.len;
        let threads = self.workers.count_for(self.cost(len));
        let share = len
            .div_ceil(threads * TASKS_PER_THREAD)
            .next_multiple_of(CHUNK_GRAIN);
        let mut found: Vec<_> = (0..len).step_by(share).map(|_| None).collect();
        let Ok(()) = self.workers.each(threads, &mut found, |task, found| {
            let places = task * share..len.min((task + 1) * share);
            *found = Runner::new(self, places.len()).first_trouble(places, end);
            Ok::<_, std::convert::Infallible>(())
        });
        found.into_iter().flatten().min_by_key(Trouble::step)
    }
}
