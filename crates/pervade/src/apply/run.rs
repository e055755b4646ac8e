//! One flat run: a plan, two sources, and threads.

use std::ops::Range;

use pervade_kernels::{Kind, Operand, Plan, Slice, Spread, Stop, Writer};

use super::Call;
use super::source::{Reader, Source, block_len};
use crate::Error;
use crate::buffer::{Numbers, append_in_blocks};

pub(crate) struct Run<'a> {
    pub call: &'a Call<'a>,
    pub plan: Plan,
    pub x: Source<'a>,
    pub y: Source<'a>,
    pub len: usize,
}

/// Why a run gave no result.
pub(crate) enum Halt {
    Stop(Box<Stop>),
    Error(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl Halt {
    /// The type to try again in, if the output was too narrow.
    pub fn wider(&self) -> Option<Kind> {
        match self {
            Self::Stop(stop) => stop.outcome.ok().map(|number| number.kind()),
            Self::Error(_) => None,
        }
    }

    /// Builds numbers by `fill` as `kind`, and again in a wider type whenever one is needed.
    #[inline(always)]
    pub fn widening(
        mut kind: Kind,
        len: usize,
        fill: impl Fn(&mut Writer<'_>) -> Result<(), Self>,
    ) -> Result<Numbers, Self> {
        loop {
            match Numbers::build(kind, len, &fill) {
                Ok(numbers) => return Ok(numbers),
                Err(halt) => kind = halt.wider().ok_or(halt)?,
            }
        }
    }
}

impl<'a> Run<'a> {
    #[inline(always)]
    pub fn new(call: &'a Call<'a>, x: Source<'a>, y: Source<'a>, len: usize) -> Self {
        Self {
            call,
            plan: Plan::new(call.function, x.form(), y.form(), call.cpu),
            x,
            y,
            len,
        }
    }

    #[inline(always)]
    pub fn cost(&self) -> usize {
        (self.len / 64).saturating_mul(self.plan.cost_of_64())
    }

    #[inline(always)]
    pub fn fresh(&self) -> Result<Numbers, Halt> {
        Halt::widening(self.plan.result(), self.len, |out| self.fill(out))
    }

    /// Writes every result, on as many threads as pay.
    #[inline(always)]
    pub fn fill(&self, out: &mut Writer<'_>) -> Result<(), Halt> {
        self.call.workers.fill(self.cost(), out, |start, out| {
            self.append(start, out.remaining(), out)
        })
    }

    /// Writes `len` results from place `start` on, on this thread.
    #[inline(always)]
    pub fn append(&self, start: usize, len: usize, out: &mut Writer<'_>) -> Result<(), Halt> {
        match (&self.x, &self.y) {
            (Source::Plain(x), Source::Plain(y)) if start == 0 => self.block(x, y, start, len, out),
            _ => self.append_by_blocks(start, len, out),
        }
    }

    #[inline(never)]
    fn append_by_blocks(&self, start: usize, len: usize, out: &mut Writer<'_>) -> Result<(), Halt> {
        let places = start..start + len;
        if let (Source::Plain(x), Source::Plain(y)) = (&self.x, &self.y) {
            return self.block(&x.slice(places.clone()), &y.slice(places), start, len, out);
        }
        let [mut x, mut y] = [self.x, self.y].map(|source| Reader::new(source, self.call.cpu));
        let (mut start, end) = (start, places.end);
        append_in_blocks(out, |out| {
            while start < end {
                start += self.append_rows(start..end, out);
                let block = start..end.min(start + block_len(end - start, out));
                if !block.is_empty() {
                    let (x, y) = (x.read(block.clone()), y.read(block.clone()));
                    self.block(&x, &y, start, block.len(), out)?;
                }
                start = block.end;
            }
            Ok(())
        })
    }

    /// Writes as many results as need no expanding of one number for each row.
    #[inline(always)]
    fn append_rows(&self, places: Range<usize>, out: &mut Writer<'_>) -> usize {
        let (values, map, whole, is_left) = match (self.x, self.y) {
            (Source::Mapped(values, map), Source::Plain(whole)) => (values, map, whole, true),
            (Source::Plain(whole), Source::Mapped(values, map)) => (values, map, whole, false),
            _ => return 0,
        };
        let (Slice::Real(values), Some(times), Operand::Slice(Slice::Real(whole))) =
            (values, map.repeats(), whole)
        else {
            return 0;
        };
        let spread = Spread {
            values,
            times,
            is_left,
        };
        let (start, whole) = (places.start, &whole[places]);
        self.plan
            .run_rows((whole, spread), start, out, &self.call.settings)
    }

    #[inline(always)]
    fn block(
        &self,
        x: &Operand<'_>,
        y: &Operand<'_>,
        start: usize,
        len: usize,
        out: &mut Writer<'_>,
    ) -> Result<(), Halt> {
        let stopped = self
            .plan
            .run(x, y, len, out, &self.call.settings.advanced(start));
        stopped.map_err(|stop| {
            Halt::Stop(Box::new(Stop {
                index: start + stop.index,
                ..stop
            }))
        })
    }
}
