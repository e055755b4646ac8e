//! Steps over one layout, made ready to run: a kernel for each, and a place for each value.

use pervade_kernels::{Cpu, Form, Function, Kind, Operand, Plan, Settings, Slice};
use smallvec::SmallVec;

use super::arithmetic::{Shortcut, find_shortcuts};
use super::evaluation::Evaluation;
use super::layout::{Layout, Role};
use super::slot::{Slot, Value};
use super::{Action, Source};
use crate::Monadic;
use crate::apply::Map;
use crate::array::Simple;
use crate::reduce::LONGEST_READ;
use crate::schedule::Workers;

/// Shorter runs do not repay the search for shortcuts.
const SHORTCUTS_FROM: usize = 512;

/// How many elements of the sources and of the result are in memory at once.
const MOST_STREAMED: usize = 1 << 22;

/// More threads than this would only wait for the disk, each with memory of its own.
const MOST_STREAMING_THREADS: usize = 16;

pub(super) struct Group<'a> {
    pub cpu: Cpu,
    pub workers: Workers<'a>,
    pub layout: &'a Layout,
    pub instructions: Vec<Instruction<'a>>,
    /// The arguments that have one number for each row.
    pub feeds: Vec<(Slice<'a>, Map)>,
    pub sources: Vec<&'a dyn Source>,
    /// How many blocks of intermediate values are alive at once.
    pub registers: usize,
    /// The type of the last step's results, unless some need a wider one.
    pub kind: Kind,
    /// The cost of 64 elements, in `f64` additions.
    pub cost_of_64: usize,
}

pub(super) struct Instruction<'a> {
    pub step: usize,
    pub function: Function,
    pub settings: Settings,
    pub x: Place<'a>,
    pub y: Place<'a>,
    /// The register for its results.
    pub target: usize,
    /// The types that `plan` is for. A block that has widened is planned for afresh.
    pub kinds: [Kind; 2],
    pub plan: Plan,
    /// A quicker way through this instruction and some that follow.
    pub shortcut: Option<Box<Shortcut<'a>>>,
}

#[derive(Clone, Copy)]
pub(super) enum Place<'a> {
    Plain(Operand<'a>),
    Register(usize),
    Feed(usize),
    /// Only the instruction that copies a source to a register reads it.
    Source(usize),
}

impl<'a> Group<'a> {
    #[inline(always)]
    pub fn new(evaluation: &'a Evaluation<'_>, layout: usize) -> Self {
        Self {
            cpu: evaluation.context.cpu,
            workers: evaluation.context.workers(),
            layout: &evaluation.layouts[layout],
            instructions: Vec::new(),
            feeds: Vec::new(),
            sources: Vec::new(),
            registers: 0,
            kind: Kind::Bool,
            cost_of_64: 0,
        }
    }

    /// `members` are in order, and include every deferred argument of theirs.
    pub fn add_steps(&mut self, evaluation: &'a Evaluation<'_>, members: &[usize]) {
        let (steps, slots) = (&evaluation.program.steps, &evaluation.slots[..]);
        for &step in members {
            steps[step].arguments().for_each(|argument| {
                slots[argument].seen.update(|seen| seen + 1);
            });
        }
        let mut free = SmallVec::<[usize; 8]>::new();
        self.instructions.reserve_exact(members.len());
        for &step in members {
            let function = match steps[step].action {
                Action::Apply(function) => function,
                _ => Monadic::Conjugate.into(),
            };
            // The target is chosen before the arguments' registers are freed, so that the
            // step can start again if it must widen.
            let target = free.pop().unwrap_or_else(|| {
                self.registers += 1;
                self.registers - 1
            });
            let (x, x_form) = match steps[step].x {
                Some(x) => self.place(&slots[x], &mut free),
                None => (Place::Plain(Operand::NONE), Operand::NONE.form()),
            };
            let (y, y_form) = match slots[step].value {
                Value::Streamed(source, kind) => (self.add_source(source), Form::Array(kind)),
                _ => self.place(&slots[steps[step].right()], &mut free),
            };
            let plan = Plan::new(function, x_form, y_form, self.cpu);
            self.kind = plan.result();
            self.cost_of_64 += plan.cost_of_64();
            if slots[step].seen.get() > 0 {
                slots[step].held.set(Some((target, self.kind)));
            } else {
                free.push(target);
            }
            self.instructions.push(Instruction {
                step,
                function,
                settings: evaluation.settings(step, function),
                x,
                y,
                target,
                kinds: [x_form.kind(), y_form.kind()],
                plan,
                shortcut: None,
            });
        }
    }

    /// Only for a group in which every step leads to the last.
    #[inline]
    pub fn add_shortcuts(&mut self, evaluation: &Evaluation<'_>) {
        if self.layout.len >= SHORTCUTS_FROM {
            find_shortcuts(&mut self.instructions, &evaluation.program.steps);
        }
    }

    #[cold]
    fn add_source(&mut self, source: &'a dyn Source) -> Place<'a> {
        self.sources.push(source);
        let affordable = MOST_STREAMED / LONGEST_READ / (self.sources.len() + 1);
        self.workers.limit =
            (self.workers.count()).min(affordable.clamp(1, MOST_STREAMING_THREADS));
        Place::Source(self.sources.len() - 1)
    }

    /// How many elements of each source, and of the result, a thread may hold.
    pub fn window_len(&self) -> usize {
        (MOST_STREAMED / self.workers.count() / (self.sources.len() + 1)).max(LONGEST_READ)
    }

    /// Where to read an argument. Its last use frees its register.
    #[inline(always)]
    fn place(&mut self, slot: &'a Slot<'_>, free: &mut impl Extend<usize>) -> (Place<'a>, Form) {
        slot.seen.update(|seen| seen - 1);
        let is_last_use = slot.seen.get() == 0;
        let held = slot.held.take();
        let (index, kind) = match (held, slot.array()) {
            (Some(held), _) => held,
            (None, Some(array)) => {
                let Some(Simple::Numbers(numbers)) = array.data.innermost().simple() else {
                    unreachable!("only numbers are fused");
                };
                let depth = array.data.levels();
                if matches!(slot.role, Role::Single(_)) {
                    let number = numbers.get(0);
                    return (Place::Plain(Operand::Scalar(number)), Form::Scalar(number));
                } else if depth == self.layout.levels.len() {
                    let form = Form::Array(numbers.kind());
                    return (Place::Plain(Operand::Slice(numbers)), form);
                }
                let map = self.layout.map_from(depth);
                self.feeds.push((numbers, map));
                (self.feeds.len() - 1, numbers.kind())
            }
            (None, None) => unreachable!("an argument comes before its function"),
        };
        if !is_last_use {
            slot.held.set(Some((index, kind)));
        }
        if !slot.is_deferred() {
            return (Place::Feed(index), Form::Array(kind));
        }
        if is_last_use {
            free.extend([index]);
        }
        (Place::Register(index), Form::Array(kind))
    }

    #[inline]
    pub fn cost(&self, len: usize) -> usize {
        (len / 64).saturating_mul(self.cost_of_64)
    }
}
