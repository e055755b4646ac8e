//! Running a group's steps over one block after another.

use std::ops::Range;

use pervade_kernels::{Function, Kind, Operand, Plan, Stop, Writer};
use smallvec::SmallVec;

use super::group::{Feed, Group, Instruction, Place};
use super::scratch::{Others, Registers};
use crate::Error;
use crate::apply::{Halt, Reader, Source};
use crate::schedule::{CHUNK_GRAIN, TASKS_PER_THREAD};

/// Elements in a block: few enough for the values in use to stay in the first-level cache.
const BLOCK: usize = 512;

/// With very many values alive at once, blocks shrink so as to hold about this many elements.
const MOST_ALIVE: usize = 1 << 16;

/// Runs shorter than this are not worth an extra block that aligns the output.
const ALIGN_FROM: usize = 16 * BLOCK;

/// Why a group gave no result.
pub(super) enum Trouble {
    /// This step has no result for some element, or none that the output can hold.
    Stopped(usize, Function, Halt),
    /// The output must have this type.
    Wider(Kind),
    Error(Error),
}

impl From<Error> for Trouble {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl Trouble {
    /// Which step it belongs to.
    fn step(&self) -> usize {
        match *self {
            Self::Stopped(step, ..) => step,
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
    pub fn fill(&self, start: usize, out: &mut Writer<'_>, may_widen: bool) -> Result<(), Trouble> {
        self.workers
            .fill(self.cost(out.remaining()), out, |offset, out| {
                Runner::new(self, out.remaining()).append(start + offset, out, may_widen)
            })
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

/// What one thread needs to run a group.
pub(super) struct Runner<'a> {
    group: &'a Group<'a>,
    block: usize,
    registers: Registers,
    readers: Vec<Reader<'a>>,
}

impl<'a> Runner<'a> {
    /// For runs of at most `len` elements.
    #[inline(always)]
    pub fn new(group: &'a Group<'a>, len: usize) -> Self {
        let alive = group.registers + group.feeds.len();
        let block = if alive * BLOCK <= MOST_ALIVE {
            BLOCK
        } else {
            (MOST_ALIVE / alive / 8).max(1) * 8
        };
        let readers = group.feeds.iter().map(|feed| match feed {
            Feed::Rows(values, map) => Reader::new(Source::Mapped(*values, map), group.cpu),
        });
        Self {
            group,
            block,
            registers: Registers::new(group.registers, block.min(len)),
            readers: readers.collect(),
        }
    }

    /// Fills `out` with the results from place `start` on.
    pub fn append(
        &mut self,
        mut start: usize,
        out: &mut Writer<'_>,
        may_widen: bool,
    ) -> Result<(), Trouble> {
        let end = start + out.remaining();
        let mut len = match out.elements_to_alignment() {
            head if head > 0 && out.remaining() >= ALIGN_FROM => head.min(self.block),
            _ => self.block,
        };
        while start < end {
            let places = start..end.min(start + len);
            (start, len) = (places.end, self.block);
            self.run(&self.group.instructions, places, Some((out, may_widen)))?;
        }
        Ok(())
    }

    /// After a step stops, later blocks still run the steps before it.
    fn first_trouble(&mut self, places: Range<usize>, mut end: usize) -> Option<Trouble> {
        let (all, mut first) = (&self.group.instructions, None);
        for start in places.clone().step_by(self.block) {
            let earlier = &all[..all.partition_point(|instruction| instruction.step < end)];
            if earlier.is_empty() {
                break;
            }
            let block = start..places.end.min(start + self.block);
            if let Err(trouble) = self.run(earlier, block, None) {
                end = trouble.step();
                first = Some(trouble);
            }
        }
        first
    }

    /// Runs `instructions` over one block. The last writes to the output, if there is one.
    fn run(
        &mut self,
        instructions: &[Instruction<'_>],
        places: Range<usize>,
        output: Option<(&mut Writer<'_>, bool)>,
    ) -> Result<(), Trouble> {
        let mut fed = SmallVec::<[Operand<'_>; 4]>::new();
        for reader in &mut self.readers {
            fed.push(reader.read(places.clone()));
        }
        let (start, len) = (places.start, places.len());
        for (index, instruction) in instructions.iter().enumerate() {
            let (others, mut target) = self.registers.split(instruction.target);
            let x = instruction.x.read(&others, &fed, start, len);
            let y = instruction.y.read(&others, &fed, start, len);
            let replanned;
            let plan = if [x.form().kind(), y.form().kind()] == instruction.kinds {
                &instruction.plan
            } else {
                replanned = Plan::new(instruction.function, x.form(), y.form(), self.group.cpu);
                &replanned
            };
            let settings = instruction.settings.advanced(start);
            let mut kind = plan.result();
            if index + 1 == instructions.len()
                && let Some((out, may_widen)) = output
            {
                if may_widen && kind > out.kind() {
                    return Err(Trouble::Wider(kind));
                }
                let written = plan.run(&x, &y, len, out, &settings);
                return written.map_err(|stop| match stop.outcome {
                    Ok(number) if may_widen => Trouble::Wider(number.kind()),
                    _ => instruction.stopped(stop, start),
                });
            }
            while let Err(stop) = plan.run(&x, &y, len, &mut target.writer(kind, len), &settings) {
                let wider = stop.outcome.map_err(|_| instruction.stopped(stop, start))?;
                kind = wider.kind();
            }
            self.registers.set_kind(instruction.target, kind);
        }
        Ok(())
    }
}

impl Instruction<'_> {
    #[cold]
    fn stopped(&self, stop: Stop, start: usize) -> Trouble {
        let index = start + stop.index;
        let halt = Halt::Stop(Box::new(Stop { index, ..stop }));
        Trouble::Stopped(self.step, self.function, halt)
    }
}

impl<'a> Place<'a> {
    #[inline(always)]
    fn read(
        &self,
        registers: &Others<'a>,
        fed: &[Operand<'a>],
        start: usize,
        len: usize,
    ) -> Operand<'a> {
        match *self {
            Self::Plain(ref operand) => operand.slice(start..start + len),
            Self::Register(register) => Operand::Slice(registers.read(register, len)),
            Self::Feed(feed) => fed[feed],
        }
    }
}
