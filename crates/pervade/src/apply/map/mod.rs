//! Which of an argument's items each place of the result reads. An argument that
//! extends is expanded a block at a time through its map, and never as a whole.

mod items;
mod run;

use std::ops::Range;

use pervade_kernels::{Cpu, REPEAT_SLACK, repeat_along, repeat_each, repeat_start};

use crate::array::Offsets;
pub(crate) use items::Items;
use items::{Indices, SPAN};
use run::Run;

#[derive(Clone)]
pub(crate) enum Map {
    /// Place `i` reads item `i`.
    Same,
    /// Every place reads item 0.
    First,
    /// Places come in rows of `len`. Place `j` of row `i` reads item
    /// `rows(i) × scale + j × step`.
    Regular {
        rows: Box<Map>,
        len: usize,
        scale: usize,
        step: usize,
    },
    /// Places come in the rows of `offsets`. With no rows of its `own`, the argument gives item
    /// `rows(i)` to all of row `i`. Otherwise it gives its row `rows(i)`, which extends if it
    /// has one item.
    Ragged {
        rows: Box<Map>,
        offsets: Offsets,
        own: Option<Offsets>,
    },
}

/// How many rows' indices are worked out at a time.
const ROWS: usize = 128;

impl Map {
    /// The map of an argument with these strides, 0 where it repeats, along the axes of `shape`.
    pub fn strided(shape: &[usize], strides: &[usize]) -> Self {
        // Axes that read on from one another are merged, so that rows are as long as can be.
        let mut axes: Vec<(usize, usize)> = Vec::new();
        for (&len, &stride) in shape.iter().zip(strides).filter(|(len, _)| **len > 1) {
            match axes.last_mut() {
                Some(outer) if outer.1 == len * stride => *outer = (outer.0 * len, stride),
                _ => axes.push((len, stride)),
            }
        }
        Self::from_axes(&axes)
    }

    fn from_axes(axes: &[(usize, usize)]) -> Self {
        match *axes {
            [] | [(_, 0)] => Self::First,
            [(_, 1)] => Self::Same,
            [ref outer @ .., (len, step)] => {
                let scale = outer
                    .iter()
                    .map(|axis| axis.1)
                    .filter(|&stride| stride > 0)
                    .min()
                    .unwrap_or(1);
                let scale = if outer.iter().all(|axis| axis.1 % scale == 0) {
                    scale
                } else {
                    1
                };
                let outer: Vec<_> = outer
                    .iter()
                    .map(|&(len, stride)| (len, stride / scale))
                    .collect();
                Self::Regular {
                    rows: Box::new(Self::from_axes(&outer)),
                    len,
                    scale,
                    step,
                }
            }
        }
    }

    /// The number of items that the map cycles through, if that is all it does.
    pub fn period(&self) -> Option<usize> {
        match self {
            Self::Regular {
                rows, len, step: 1, ..
            } if matches!(**rows, Self::First) => Some(*len),
            _ => None,
        }
    }

    /// The number of places in a row that read each item in turn, if that is all the map does.
    pub fn repeats(&self) -> Option<usize> {
        match self {
            Self::Regular {
                rows,
                len,
                scale: 1,
                step: 0,
            } if matches!(**rows, Self::Same) => Some(*len),
            _ => None,
        }
    }

    #[inline]
    pub fn index(&self, place: usize) -> usize {
        match self {
            Self::Same => place,
            Self::First => 0,
            _ => self.run_from(place).start,
        }
    }

    /// What `place` reads, and how reading goes on to the end of its row.
    pub fn run_from(&self, place: usize) -> Run {
        match self {
            Self::Same => Run {
                start: place,
                step: 1,
                len: usize::MAX,
            },
            Self::First => Run {
                start: 0,
                step: 0,
                len: usize::MAX,
            },
            Self::Regular {
                rows,
                len,
                scale,
                step,
            } => {
                let column = place % len;
                Run {
                    start: rows.index(place / len) * scale + column * step,
                    step: *step,
                    len: len - column,
                }
            }
            Self::Ragged { rows, offsets, own } => {
                let row = offsets.row_of(place, 0);
                Run::of_row(rows.index(row), own.as_ref(), offsets.len_of(row))
                    .skip(place - offsets.start(row))
            }
        }
    }

    /// Writes what `places` read. `out` has [`REPEAT_SLACK`] spare elements.
    pub fn expand<I: Items>(&self, cpu: Cpu, items: I, places: Range<usize>, out: &mut [I::Item]) {
        if places.is_empty() {
            return;
        }
        // The rows at either end may be partial; those between are whole.
        let head = self.run_from(places.start).take(places.len());
        head.write(items, out);
        let (start, out) = (places.start + head.len, &mut out[head.len..]);
        if start == places.end {
            return;
        }
        let done = match self {
            Self::Same | Self::First => 0,
            Self::Regular {
                rows,
                len,
                scale,
                step,
            } => {
                let whole = start / len..places.end / len;
                match (&**rows, *scale, *step) {
                    (Self::Same, 1, 0) if whole.len() <= SPAN => {
                        items.with_slice(cpu, whole.clone(), |values| {
                            repeat_each(cpu, values, *len, out)
                        })
                    }
                    (Self::First, _, 1) if !whole.is_empty() => {
                        items.copy(0, *len, out);
                        repeat_start(&mut out[..whole.len() * len], *len);
                    }
                    _ => rows.for_each_index(cpu, whole.clone(), |row, index| {
                        Run {
                            start: index * scale,
                            step: *step,
                            len: *len,
                        }
                        .write(items, &mut out[(row - whole.start) * len..]);
                    }),
                }
                whole.len() * len
            }
            Self::Ragged { rows, offsets, own } => {
                let first = offsets.row_of(start, 0);
                let whole = first..if places.end == offsets.total() {
                    offsets.rows()
                } else {
                    offsets.row_of(places.end, first)
                };
                match (&**rows, own) {
                    (Self::Same, None) if whole.len() <= SPAN => {
                        items.with_slice(cpu, whole.clone(), |values| match offsets {
                            Offsets::Narrow(bounds) => {
                                repeat_along(cpu, values, &bounds[first..], out)
                            }
                            Offsets::Wide(bounds) => {
                                repeat_along(cpu, values, &bounds[first..], out)
                            }
                        })
                    }
                    _ => rows.for_each_index(cpu, whole.clone(), |row, index| {
                        Run::of_row(index, own.as_ref(), offsets.len_of(row))
                            .write(items, &mut out[offsets.start(row) - start..]);
                    }),
                }
                offsets.start(whole.end) - start
            }
        };
        if start + done < places.end {
            self.run_from(start + done)
                .take(places.end - start - done)
                .write(items, &mut out[done..]);
        }
    }

    /// Calls `visit` with each of `places` and the index that it reads.
    #[inline]
    pub fn for_each_index(
        &self,
        cpu: Cpu,
        places: Range<usize>,
        mut visit: impl FnMut(usize, usize),
    ) {
        match self {
            Self::Same => places.for_each(|place| visit(place, place)),
            Self::First => places.for_each(|place| visit(place, 0)),
            _ => {
                let mut indices = [0; ROWS + REPEAT_SLACK];
                for start in places.clone().step_by(ROWS) {
                    let block = start..places.end.min(start + ROWS);
                    self.expand(cpu, Indices, block.clone(), &mut indices);
                    block
                        .zip(&indices)
                        .for_each(|(place, &index)| visit(place, index));
                }
            }
        }
    }
}
