//! Feeding kernels from arguments that extend.

use std::ops::Range;

use num_complex::Complex64;
use pervade_kernels::{Bits, Cpu, Form, Operand, REPEAT_SLACK, Slice, Writer};

use super::map::{Items, Map};

/// How many elements are expanded at a time: few enough to stay in the first-level cache.
pub(crate) const BLOCK: usize = 1024;

/// One argument of a flat run.
#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    Plain(Operand<'a>),
    Mapped(Slice<'a>, &'a Map),
}

impl<'a> Source<'a> {
    #[inline]
    pub fn new(values: Slice<'a>, map: &'a Map) -> Self {
        match map {
            _ if values.len() == 1 => Self::Plain(Operand::Scalar(values.get(0))),
            Map::Same => Self::Plain(Operand::Slice(values)),
            _ => Self::Mapped(values, map),
        }
    }

    #[inline]
    pub fn form(&self) -> Form {
        match self {
            Self::Plain(operand) => operand.form(),
            Self::Mapped(values, _) => Form::Array(values.kind()),
        }
    }
}

/// Reads a source a block at a time, on one thread.
pub(crate) struct Reader<'a> {
    source: Source<'a>,
    cpu: Cpu,
    /// Complex numbers are the widest and most aligned type, so their memory serves for all.
    scratch: Vec<Complex64>,
    packed: [u8; 2 * BLOCK / 8],
    /// How much of a cycle's repetition `scratch` holds.
    cycled: usize,
}

impl<'a> Reader<'a> {
    pub fn new(source: Source<'a>, cpu: Cpu) -> Self {
        Self {
            source,
            cpu,
            scratch: Vec::new(),
            packed: [0; _],
            cycled: 0,
        }
    }

    /// The operand for `places`, of which there are at most [`BLOCK`].
    pub fn read(&mut self, places: Range<usize>) -> Operand<'_> {
        let (values, map) = match self.source {
            Source::Plain(operand) => return operand.slice(places),
            Source::Mapped(values, map) => (values, map),
        };
        let len = places.len();
        if let Some(period) = map.period().filter(|&period| period <= BLOCK) {
            // One expansion serves every block, each from its own phase.
            let (phase, fresh) = (places.start % period, self.cycled < len + period);
            self.cycled = self.cycled.max(len + period);
            return Operand::Slice(
                self.expand(values, map, 0..self.cycled, fresh)
                    .slice(phase..phase + len),
            );
        }
        let run = map.run_from(places.start);
        match run.step {
            0 if run.len >= len => Operand::Scalar(values.get(run.start)),
            1 if run.len >= len => Operand::Slice(values.slice(run.start..run.start + len)),
            _ => Operand::Slice(self.expand(values, map, places, true)),
        }
    }

    /// Unless `fresh`, the scratch memory already holds these places.
    fn expand(
        &mut self,
        values: Slice<'_>,
        map: &Map,
        places: Range<usize>,
        fresh: bool,
    ) -> Slice<'_> {
        fn typed<'s, I: Items<Item: bytemuck::Pod>>(
            scratch: &'s mut Vec<Complex64>,
            items: I,
            (cpu, map, places, fresh): (Cpu, &Map, Range<usize>, bool),
        ) -> &'s [I::Item] {
            const LINE: usize = 64;
            let len = places.len();
            let wanted = ((len + REPEAT_SLACK) * size_of::<I::Item>() + LINE)
                .div_ceil(size_of::<Complex64>());
            if scratch.len() < wanted {
                scratch.resize(wanted, Complex64::default());
            }
            let room: &mut [I::Item] = bytemuck::cast_slice_mut(scratch);
            let to_line = room.as_ptr().addr().wrapping_neg() % LINE / size_of::<I::Item>();
            let room = &mut room[to_line..];
            if fresh {
                map.expand(cpu, items, places, room);
            }
            &room[..len]
        }
        let (len, job) = (places.len(), (self.cpu, map, places, fresh));
        match values {
            Slice::Int(values) => Slice::Int(typed(&mut self.scratch, values, job)),
            Slice::Real(values) => Slice::Real(typed(&mut self.scratch, values, job)),
            Slice::Complex(values) => Slice::Complex(typed(&mut self.scratch, values, job)),
            Slice::Bool(bits) => {
                if fresh {
                    Writer::over_bits(&mut self.packed, len)
                        .copy_bytes(typed(&mut self.scratch, bits, job), self.cpu);
                }
                Slice::Bool(Bits::new(&self.packed, 0..len))
            }
        }
    }
}

/// The length of the next block, of `left` elements to write: one that aligns `out` for the
/// rest, if there will be others.
pub(crate) fn block_len(left: usize, out: &Writer<'_>) -> usize {
    match out.elements_to_alignment() {
        head if head > 0 && left > BLOCK => BLOCK / 2 + head,
        _ => BLOCK,
    }
}
