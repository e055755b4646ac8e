//! Steps over one layout, made ready to run: a kernel for each, and a place for each value.

use pervade_kernels::{Cpu, Form, Function, Kind, Operand, Plan, Settings, Slice};
use smallvec::SmallVec;

use super::Action;
use super::evaluation::{Evaluation, Slot};
use super::layout::{Layout, Role};
use crate::apply::Map;
use crate::array::Simple;
use crate::schedule::Workers;

pub(super) struct Group<'a> {
    pub cpu: Cpu,
    pub workers: Workers<'a>,
    pub layout: &'a Layout,
    pub instructions: Vec<Instruction<'a>>,
    pub feeds: Vec<Feed<'a>>,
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
}

#[derive(Clone, Copy)]
pub(super) enum Place<'a> {
    Plain(Operand<'a>),
    Register(usize),
    Feed(usize),
}

/// An argument whose blocks have to be made.
pub(super) enum Feed<'a> {
    /// One number for each row.
    Rows(Slice<'a>, Map),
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
            let Action::Apply(function) = steps[step].action else {
                unreachable!("only scalar functions are deferred");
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
            let y = steps[step].y.expect("a function has a right argument");
            let (y, y_form) = self.place(&slots[y], &mut free);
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
            });
        }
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
                self.feeds.push(Feed::Rows(numbers, map));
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
