//! Reducing numbers: the method, the result's type, and the threads.

use std::ops::Range;

use num_complex::Complex64;
use pervade_kernels::fold::{BLOCK, Fold, Total};
use pervade_kernels::{Form, Kind, Number, Operand, Plan, Settings, Slice, Writer};
use smallvec::{SmallVec, smallvec};

use super::lines::{Lines, WIDEST_TILE, Worker};
use super::source::pieces;
use super::{BlockSource, LONGEST_READ};
use crate::apply::Call;
use crate::array::{Data, Shape};
use crate::buffer::Numbers;
use crate::schedule::{COST_PER_THREAD, TASKS_PER_THREAD, Workers};
use crate::{Array, Context, Dyadic, Error, Result, Scalar};

/// A result of up to this many cells is worked out before its type is chosen, which spares a
/// second pass over a large source.
const SMALL_RESULT: usize = 1 << 14;

/// The cells of a larger result that are worked out at a time, if tiles are no wider.
const BATCH: usize = 2048;

/// From this width up, Booleans go faster a word at a time than by being counted.
const WIDE_BITS: usize = 512;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Method {
    Fold(Fold),
    /// For 0s and 1s, the function's result follows from their sum.
    Count,
    Sequence,
}

/// Why an attempt gave no result.
pub(super) enum Setback {
    /// A number is complex, and the totals are not.
    Complex,
    /// A number cannot be counted.
    NotBoolean,
    /// The result needs this type.
    Wider(Kind),
    Error(Error),
}

impl From<Error> for Setback {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

pub(super) type Attempt<T = ()> = Result<T, Setback>;

pub(super) struct Job<'a> {
    pub call: Call<'a>,
    pub function: Dyadic,
    pub method: Method,
    pub source: &'a dyn BlockSource,
    pub lines: Lines<'a>,
    shape: &'a [usize],
    /// The least type of the result.
    kind: Kind,
    cost_of_64: usize,
}

impl<'a> Job<'a> {
    /// `shape` is that of the result.
    pub fn new(
        context: &'a Context,
        function: Dyadic,
        source: &'a dyn BlockSource,
        lines: Lines<'a>,
        shape: &'a [usize],
    ) -> Self {
        use Dyadic::*;
        let form = Form::Array(source.kind());
        let plan = Plan::new(function.into(), form, form, context.cpu);
        let is_wide_bits = source.kind() == Kind::Bool && lines.inner() >= WIDE_BITS;
        let method = match function {
            _ if is_wide_bits && function != Add => Method::Sequence,
            And | Or | Equal | NotEqual => Method::Count,
            _ => Fold::of(function).map_or(Method::Sequence, Method::Fold),
        };
        let mut job = Self {
            call: context.call(function),
            function,
            method,
            source,
            lines,
            shape,
            kind: plan.result(),
            cost_of_64: plan.cost_of_64(),
        };
        if matches!(lines, Lines::Along(along) if along.len == 1) {
            job.kind = source.kind();
        }
        job
    }

    pub fn run(mut self) -> Result<Array> {
        let mut complex = self.source.kind() == Kind::Complex;
        loop {
            let attempt = if complex {
                self.attempt::<Complex64>()
            } else {
                self.attempt::<f64>()
            };
            match attempt {
                Ok(data) => {
                    let shape = Shape::from_slice(self.shape);
                    return Ok(Array { shape, data });
                }
                Err(Setback::Complex) => complex = true,
                Err(Setback::NotBoolean) => self.method = Method::Sequence,
                Err(Setback::Wider(kind)) => self.kind = kind,
                Err(Setback::Error(error)) => return self.read_through().and(Err(error)),
            }
        }
    }

    /// Names the function, and the cell of the result.
    pub fn place(&self, error: Error, cell: usize) -> Error {
        match self.lines {
            Lines::Along(_) if self.shape.is_empty() => error,
            _ => error.within(cell, self.shape),
        }
        .of(self.function)
    }

    /// Finds the source's first error, which the order of a reduction's reads may have hidden.
    fn read_through(&self) -> Result<()> {
        let mut reader = self.source.reader()?;
        pieces(0..self.lines.elements(), LONGEST_READ)
            .try_for_each(|range| reader.read(range).map(drop))
    }

    fn attempt<T: Total>(&self) -> Attempt<Data> {
        let cells = self.lines.count();
        let threads = self.call.workers.count_for(self.cost());
        if cells > SMALL_RESULT || (cells > BATCH && self.cost() < COST_PER_THREAD) {
            let numbers = Numbers::build(self.kind, cells, |out| self.fill::<T>(threads, out));
            return numbers.map(Data::Numbers);
        }
        let mut totals: SmallVec<[T; 8]> = smallvec![T::default(); cells];
        if threads == 1 || self.splits_lines(threads) {
            let mut reader = self.source.reader()?;
            Worker::new(self, threads).cells(&mut *reader, 0, &mut totals)?;
        } else {
            let share = self.share(threads);
            let mut tasks: Vec<_> = totals.chunks_mut(share).collect();
            self.workers().each(threads, &mut tasks, |task, totals| {
                Worker::new(self, 1).cells(&mut *self.source.reader()?, task * share, totals)
            })?;
        }
        if let [total] = totals[..] {
            let number = Number::at_least(self.kind, total.canonical());
            return Ok(Data::One(Scalar::of(number)));
        }
        let mut kind = self.kind;
        loop {
            match Numbers::build(kind, cells, |out| self.write(T::slice(&totals), out)) {
                Err(Setback::Wider(wider)) => kind = wider,
                built => return built.map(Data::Numbers),
            }
        }
    }

    pub fn workers(&self) -> Workers<'a> {
        self.call.workers
    }

    fn cost(&self) -> usize {
        /// What a step costs, in `f64` additions, when no vector carries it.
        const SCALAR_STEP: usize = 32;
        let cost_of_64 = match self.method {
            Method::Sequence if self.lines.inner() == 1 => self.cost_of_64.max(64 * SCALAR_STEP),
            Method::Sequence => self.cost_of_64,
            _ if self.source.kind() == Kind::Bool && self.lines.inner() == 1 => 2,
            _ => 32,
        };
        (self.lines.elements() / 64)
            .saturating_mul(cost_of_64 + self.source.cost_of_64())
            .saturating_add(self.lines.count().saturating_mul(4))
    }

    /// Whether threads should share each line, there being few and long ones.
    fn splits_lines(&self, threads: usize) -> bool {
        let (cells, inner) = (self.lines.count(), self.lines.inner());
        (self.method != Method::Sequence || (self.takes_divisors() && inner == 1))
            && self.lines.elements() / cells >= BLOCK * threads
            && cells / inner * inner.div_ceil(WIDEST_TILE) < 4 * threads
    }

    /// The cells in a task. Columns are parted only if slabs are too few to go round.
    fn share(&self, threads: usize) -> usize {
        const NARROWEST_TILE: usize = 256;
        let (cells, inner) = (self.lines.count(), self.lines.inner());
        let share = cells.div_ceil(threads * TASKS_PER_THREAD);
        if inner <= NARROWEST_TILE || cells / inner >= 2 * threads {
            share.next_multiple_of(inner)
        } else {
            let tile = cells.div_ceil(threads).clamp(NARROWEST_TILE, WIDEST_TILE);
            share.next_multiple_of(tile)
        }
    }

    fn fill<T: Total>(&self, threads: usize, out: &mut Writer<'_>) -> Attempt {
        // Packed results are written in whole bytes, and a narrow slab is best kept whole.
        let batch = match self.lines.inner() {
            inner if inner <= WIDEST_TILE => BATCH.next_multiple_of(8 * inner),
            _ => WIDEST_TILE,
        };
        let fill = |cells: Range<usize>, out: &mut Writer<'_>| {
            let (mut worker, mut reader) = (Worker::new(self, 1), self.source.reader()?);
            let mut totals = vec![T::default(); batch.min(cells.len())];
            pieces(cells, batch).try_for_each(|cells| {
                let totals = &mut totals[..cells.len()];
                worker.cells(&mut *reader, cells.start, totals)?;
                self.write(T::slice(totals), out)
            })
        };
        if threads == 1 {
            return fill(0..out.remaining(), out);
        }
        let share = (out.remaining().div_ceil(threads * TASKS_PER_THREAD)).next_multiple_of(batch);
        out.in_chunks(share, |chunks| {
            self.workers().each(threads, chunks, |task, out| {
                fill(task * share..task * share + out.remaining(), out)
            })
        })
    }

    /// Adding 0 converts to the output's type, and leaves no ¯0 and only one NaN.
    pub fn write(&self, values: Slice<'_>, out: &mut Writer<'_>) -> Attempt {
        let (zero, y) = (Operand::NONE, Operand::Slice(values));
        let settings = Settings {
            ieee: true,
            ..Settings::DEFAULT
        };
        Plan::new(Dyadic::Add.into(), zero.form(), y.form(), self.call.cpu)
            .run(&zero, &y, values.len(), out, &settings)
            .map_err(|stop| Setback::Wider(stop.outcome.map_or(Kind::Complex, Number::kind)))
    }
}
