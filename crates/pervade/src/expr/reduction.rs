//! Reducing a deferred value as its blocks are made.

use std::ops::Range;
use std::sync::Mutex;

use pervade_kernels::{Kind, Slice};

use super::blocks::Trouble;
use super::evaluation::Evaluation;
use super::failure::Failure;
use super::group::Group;
use super::runner::Runner;
use super::{Action, Expr};
use crate::buffer::Numbers;
use crate::reduce::{BlockReader, BlockSource};
use crate::schedule::lock;
use crate::{Array, Axis, Context, Dyadic, Error, Result};

impl Expr {
    /// [`reduce`](fn@crate::reduce)`(function, self, axis)`. The array that it reduces is
    /// never made, if it is simple and nothing else needs it.
    ///
    /// ```
    /// use pervade::{Axis, Context, Dyadic, Expr, array};
    ///
    /// let dot = (Expr::input("a") * Expr::input("b")).reduce(Dyadic::Add, Axis::Last);
    /// let inputs = [("a", &array![1, 2]), ("b", &array![3, 4])];
    /// assert_eq!(Context::new().evaluate(&dot, &inputs)?, 11.into());
    /// # Ok::<(), pervade::Error>(())
    /// ```
    #[must_use]
    pub fn reduce(&self, function: Dyadic, axis: impl Into<Axis>) -> Self {
        let action = Action::Reduce(function, Lines::Along(axis.into()));
        Self::new(action, None, Some(self.clone()))
    }

    /// [`reduce_rows`](fn@crate::reduce_rows)`(function, self)`, fused likewise.
    ///
    /// ```
    /// use pervade::{Context, Dyadic, Expr, array};
    ///
    /// let positives = Expr::input("rows").greater(0).reduce_rows(Dyadic::Add);
    /// let rows = array![[3, -1, 2], [], [-5]];
    /// assert_eq!(Context::new().evaluate(&positives, &[("rows", &rows)])?, array![2, 0, 0]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    #[must_use]
    pub fn reduce_rows(&self, function: Dyadic) -> Self {
        Self::new(
            Action::Reduce(function, Lines::Rows),
            None,
            Some(self.clone()),
        )
    }
}

/// What a reduction runs along.
#[derive(Clone, Copy, Debug)]
pub(super) enum Lines {
    Along(Axis),
    Rows,
}

impl Lines {
    pub fn reduce(self, context: &Context, function: Dyadic, y: &Array) -> Result<Array> {
        match self {
            Self::Along(axis) => context.reduce(function, y, axis),
            Self::Rows => context.reduce_rows(function, y),
        }
    }
}

impl Evaluation<'_> {
    /// Takes a step that reduces.
    #[inline(never)]
    pub fn reduce(
        &mut self,
        step: usize,
        function: Dyadic,
        lines: Lines,
    ) -> Result<Array, Failure> {
        let y = self.program.steps[step].right();
        let result = if self.fuses_with_reduction(y, lines) {
            self.with_group(y, |this, group| {
                let (shape, levels) = (&group.layout.shape, &group.layout.levels);
                let whole = Stretches::one(0..group.layout.len);
                Ok(
                    group.reduced(this.context, whole, |context, source| match lines {
                        Lines::Along(axis) => context.reduce_source(function, source, shape, axis),
                        Lines::Rows => {
                            context.reduce_source_rows(function, source, shape, &levels[0])
                        }
                    }),
                )
            })?
        } else {
            self.force(y)?;
            let y = self.slots[y].array().expect("the argument was forced");
            lines.reduce(self.context, function, y)
        };
        let result = result.map_err(|error| self.failure(step, error))?;
        self.release_arguments(step);
        Ok(result)
    }

    fn fuses_with_reduction(&self, y: usize, lines: Lines) -> bool {
        let slot = &self.slots[y];
        if !slot.is_deferred() || (slot.uses > 1 && !slot.streams) {
            return false;
        }
        let layout = &self.layouts[self.layout_of(y)];
        match lines {
            Lines::Rows => layout.levels.len() == 1,
            // A lone item is returned as it is, with no step to canonicalise it.
            Lines::Along(axis) => {
                layout.levels.is_empty()
                    && !axis.of(&layout.shape).is_ok_and(|along| along.len == 1)
            }
        }
    }
}

/// Stretches of a group's results, each `width` long and `stride` after the last, end to end.
#[derive(Clone, Copy)]
pub(super) struct Stretches {
    pub start: usize,
    pub width: usize,
    pub stride: usize,
}

impl Stretches {
    pub fn one(places: Range<usize>) -> Self {
        Self {
            start: places.start,
            width: places.len(),
            stride: places.len(),
        }
    }
}

impl Group<'_> {
    /// Gives `reduce` these results as a source, and again whenever they need a wider type.
    ///
    /// An error of one of the group's steps is only a sign that the caller must look for the first.
    pub fn reduced(
        &self,
        context: &Context,
        stretches: Stretches,
        reduce: impl Fn(&Context, &dyn BlockSource) -> Result<Array>,
    ) -> Result<Array> {
        let limited =
            (!self.sources.is_empty()).then(|| context.clone().with_threads(self.workers.limit));
        let mut kind = self.kind;
        loop {
            let results = Results {
                group: self,
                stretches,
                kind,
                needed: Mutex::new(kind),
            };
            let outcome = reduce(limited.as_ref().unwrap_or(context), &results);
            kind = *lock(&results.needed);
            if kind == results.kind {
                return outcome;
            }
        }
    }
}

struct Results<'a> {
    group: &'a Group<'a>,
    stretches: Stretches,
    kind: Kind,
    /// The widest type that a block has asked for.
    needed: Mutex<Kind>,
}

impl BlockSource for Results<'_> {
    fn kind(&self) -> Kind {
        self.kind
    }

    fn cost_of_64(&self) -> usize {
        self.group.cost_of_64
    }

    fn reader(&self) -> Result<Box<dyn BlockReader + '_>> {
        Ok(Box::new(Reader {
            results: self,
            runner: Runner::new(self.group, self.group.layout.len),
            block: None,
        }))
    }
}

struct Reader<'a> {
    results: &'a Results<'a>,
    runner: Runner<'a>,
    block: Option<Numbers>,
}

impl BlockReader for Reader<'_> {
    fn read(&mut self, range: Range<usize>) -> Result<Slice<'_>> {
        let Stretches {
            start,
            width,
            stride,
        } = self.results.stretches;
        // Packed bits can be appended only in whole bytes.
        let kind = if range.start / width == (range.end - 1) / width {
            self.results.kind
        } else {
            self.results.kind.max(Kind::Int)
        };
        self.block = None;
        let built = Numbers::build(kind, range.len(), |out| {
            while out.remaining() > 0 {
                let place = range.start + out.filled();
                let first = start + place / width * stride + place % width;
                let len = out.remaining().min(width - place % width);
                self.runner.append(first..first + len, out, true)?;
            }
            Ok(())
        });
        match built {
            Ok(block) => Ok(self.block.insert(block).as_slice()),
            Err(Trouble::Error(error) | Trouble::Unread(_, error)) => Err(error),
            Err(Trouble::Stopped(_, function, halt)) => Err(halt.into_error(function, &[], &[])),
            Err(Trouble::Wider(wider)) => {
                let mut needed = lock(&self.results.needed);
                *needed = wider.max(*needed);
                Err(Error::domain(
                    "the reduction must start again in a wider type",
                ))
            }
        }
    }
}
