//! Writing a result over an argument that was passed by value.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use pervade_kernels::{Operand as Values, Writer};
use smallvec::SmallVec;

use super::Call;
use super::run::{Halt, Run};
use super::source::Source;
use crate::array::{Data, Offsets, Simple};
use crate::buffer::Numbers;
use crate::operand::Operand;
use crate::schedule::lock;
use crate::{Array, Result, Scalar};

impl Call<'_> {
    /// `None`, with both arguments as they were, if neither has a buffer to give.
    pub(super) fn in_donated_buffer(
        &self,
        x: &mut Operand<'_>,
        y: &mut Operand<'_>,
    ) -> Option<Result<Array>> {
        if let Operand::Owned(donor) = x
            && let Some(result) = self.over(donor, y.array(), true)
        {
            return Some(result);
        }
        let Operand::Owned(donor) = y else {
            return None;
        };
        self.over(donor, x.array(), false)
    }

    fn over(&self, donor: &mut Array, other: &Array, donor_is_left: bool) -> Option<Result<Array>> {
        let other = match (other.as_scalar(), other.data.innermost().simple()?) {
            (Some(scalar), _) => Values::Scalar(scalar.number().ok()?),
            (None, Simple::Numbers(values))
                if donor.shape == other.shape && same_rows(&donor.data, &other.data) =>
            {
                Values::Slice(values)
            }
            _ => return None,
        };
        let numbers = sole_numbers(&mut donor.data)?;
        let (kind, len) = (numbers.as_slice().kind(), numbers.as_slice().len());
        let ordered = |own| {
            if donor_is_left {
                (own, other)
            } else {
                (other, own)
            }
        };
        let (x, y) = ordered(Values::InPlace(kind));
        let run = Run::new(self, Source::Plain(x), Source::Plain(y), len);
        if run.plan.result() != kind {
            return None;
        }

        let done = Mutex::new(SmallVec::<[Range<usize>; 2]>::new());
        let outcome = self
            .workers
            .fill(run.cost(), &mut numbers.overwrite()?, |start, out| {
                let outcome = run.append(start, out.remaining(), out);
                if outcome.is_err() || out.filled() < len {
                    lock(&done).push(start..start + out.filled());
                }
                outcome
            });
        let outcome = outcome.or_else(|halt| {
            let wider = halt.wider().ok_or(halt)?;
            let mut done = std::mem::take(&mut *lock(&done));
            done.sort_by_key(|range| range.start);
            let (x, y) = if donor_is_left {
                (Values::Slice(numbers.as_slice()), other)
            } else {
                (other, Values::Slice(numbers.as_slice()))
            };
            let rest = Run::new(self, Source::Plain(x), Source::Plain(y), len);
            *numbers = Halt::widening(wider, len, |out| {
                self.workers.fill(rest.cost(), out, |start, out| {
                    finish(&rest, numbers, &done, start, out)
                })
            })?;
            Ok(())
        });
        Some(match outcome {
            Ok(()) => Ok(std::mem::replace(donor, Array::of(Scalar::Bool(false)))),
            Err(halt) => Err(Halt::into_error(
                halt,
                self.function,
                &donor.shape,
                &levels(&donor.data),
            )),
        })
    }
}

/// Fills `out` from place `start`, copying the results that `numbers` holds at `done`, and
/// computing the rest from the arguments that it still holds.
fn finish(
    rest: &Run<'_>,
    numbers: &Numbers,
    done: &[Range<usize>],
    start: usize,
    out: &mut Writer<'_>,
) -> Result<(), Halt> {
    let (mut place, end) = (start, start + out.remaining());
    for range in done
        .iter()
        .filter(|range| range.start < end && start < range.end)
    {
        let range = range.start.max(start)..range.end.min(end);
        rest.append(place, range.start - place, out)?;
        let results = Values::Slice(numbers.as_slice().slice(range.clone()));
        out.copy(&results, range.len(), rest.call.cpu)
            .expect("the output is wider");
        place = range.end;
    }
    rest.append(place, end - place, out)
}

fn sole_numbers(data: &mut Data) -> Option<&mut Numbers> {
    match data {
        Data::Numbers(numbers) => Some(numbers),
        Data::Ragged(ragged) => sole_numbers(&mut Arc::get_mut(ragged)?.values),
        _ => None,
    }
}

fn same_rows(a: &Data, b: &Data) -> bool {
    match (a, b) {
        (Data::Ragged(a), Data::Ragged(b)) => {
            a.offsets.same_rows(&b.offsets) && same_rows(&a.values, &b.values)
        }
        _ => a.levels() == b.levels(),
    }
}

fn levels(mut data: &Data) -> Vec<Offsets> {
    let mut levels = Vec::new();
    while let Data::Ragged(ragged) = data {
        levels.push(ragged.offsets.clone());
        data = &ragged.values;
    }
    levels
}
