//! One evaluation: the walk over a program's steps.

use std::cell::Cell;

use pervade_kernels::{Function, Settings};
use smallvec::SmallVec;

use super::failure::Failure;
use super::layout::{Layouts, Role};
use super::program::Program;
use super::slot::{Slot, Value};
use super::source::{numbers, read_numbers};
use super::{Action, Source};
use crate::apply::{Call, Pairing};
use crate::operand::Operand;
use crate::{Array, Context, Error, ErrorKind, Monadic, limits};

pub(super) struct Evaluation<'a> {
    pub context: &'a Context,
    pub program: &'a Program,
    /// One for each step.
    pub slots: SmallVec<[Slot<'a>; 16]>,
    pub layouts: Layouts,
    /// One for each of the program's rolls. Deferred steps run out of order, and may run
    /// again, so keys are drawn beforehand.
    roll_keys: Vec<u64>,
    rolls_before: u64,
}

impl<'a> Evaluation<'a> {
    #[inline(always)]
    pub fn new(context: &'a Context, program: &'a Program) -> Self {
        Self {
            context,
            program,
            slots: SmallVec::new(),
            layouts: Layouts::default(),
            roll_keys: Vec::new(),
            rolls_before: context.rolls_drawn(),
        }
    }

    /// Binds `inputs`, and takes every step before `end`, or defers it.
    pub fn start(
        &mut self,
        inputs: impl Iterator<Item = (&'a str, Value<'a>)>,
        end: usize,
    ) -> Result<(), Failure> {
        self.slots
            .extend(self.program.steps.iter().map(|step| Slot {
                value: Value::Absent,
                role: Role::Apart,
                streams: false,
                uses: step.uses,
                seen: Cell::new(0),
                held: Cell::new(None),
            }));
        for (name, value) in inputs {
            if let Some(index) = self.program.input(name) {
                let step = self.program.inputs[index].1;
                if !matches!(self.slots[step].value, Value::Absent) {
                    let detail = format!("the input `{name}` is bound twice");
                    return Err(self.failure(step, Error::new(ErrorKind::Value, detail)));
                }
                self.slots[step].value = value;
            }
        }
        let keys = self.program.rolls.iter();
        self.roll_keys
            .extend(keys.map(|_| self.context.next_roll_key()));
        (0..end).try_for_each(|step| self.take_step(step))
    }

    #[inline]
    pub fn take_step(&mut self, step: usize) -> Result<(), Failure> {
        match &self.program.steps[step].action {
            Action::Input(name) if matches!(self.slots[step].value, Value::Absent) => {
                let detail = format!("`{name}` has no value");
                return Err(self.failure(step, Error::new(ErrorKind::Value, detail)));
            }
            Action::Input(_) => {
                if let Value::Unopened(source) = self.slots[step].value {
                    self.open(step, source)
                        .map_err(|error| self.failure(step, error))?;
                }
            }
            &Action::Reduce(function, lines) => {
                let result = self.reduce(step, function, lines)?;
                self.slots[step].value = Value::Owned(Box::new(result));
            }
            Action::Constant(array) => self.slots[step].value = Value::Borrowed(array),
            &Action::Apply(function) => {
                if self.defer(step, function)? {
                    return Ok(());
                }
                let result = self.apply(step, function)?;
                self.slots[step].value = Value::Owned(Box::new(result));
            }
        }
        let slot = &mut self.slots[step];
        if let Some(array) = slot.array() {
            slot.role = self.layouts.role_of(array);
        }
        Ok(())
    }

    #[inline(never)]
    fn open(&mut self, step: usize, source: &'a dyn Source) -> Result<(), Error> {
        let (shape, slot) = (source.shape(), &mut self.slots[step]);
        let len = limits::count(shape)?;
        let first = read_numbers(source, 0..len.min(1))?;
        if len <= 1 {
            slot.value = Value::Owned(Box::new(first.with_shape(shape)?));
        } else {
            slot.value = Value::Streamed(source, numbers(&first).kind());
            slot.role = self.layouts.run(shape, [].iter(), 0, len);
            slot.streams = true;
        }
        Ok(())
    }

    /// Returns `false` if the step cannot be fused.
    #[inline]
    pub fn defer(&mut self, step: usize, function: Function) -> Result<bool, Failure> {
        let listed = &self.program.steps[step];
        let role = |side: Option<usize>| side.map_or(Role::Single(0), |side| self.slots[side].role);
        let Some(layout) = self.layouts.join(role(listed.x), role(listed.y)) else {
            return Ok(false);
        };
        for argument in listed.arguments() {
            let slot = &self.slots[argument];
            // The identity keeps ¯0 and a NaN's bits, which no kernel does.
            if function == Monadic::Conjugate.into()
                && slot.array().is_some_and(|array| !array.data.has_complex())
            {
                return Ok(false);
            }
            // A step on one number for each row must also run for the empty rows.
            if slot.is_deferred() && slot.role != Role::Run(layout) {
                self.force(argument)?;
            }
        }
        let streams = listed.arguments().any(|side| self.slots[side].streams);
        let slot = &mut self.slots[step];
        (slot.value, slot.role, slot.streams) = (Value::Deferred, Role::Run(layout), streams);
        Ok(true)
    }

    /// Takes a step on whole arrays.
    #[inline(never)]
    fn apply(&mut self, step: usize, function: Function) -> Result<Array, Failure> {
        let listed = &self.program.steps[step];
        self.force_arguments(step, function)?;
        let sides = [listed.x, listed.y];
        let donated = sides.map(|side| side.and_then(|side| self.take_if_last_use(side)));
        let mut operands = donated.into_iter().zip(sides).map(|side| match side {
            (Some(array), _) => Some(Operand::Owned(array)),
            (None, side) => self.slots[side?].array().map(Operand::Borrowed),
        });
        let call = self.call(step, function);
        let result = match (operands.next().flatten(), operands.next().flatten()) {
            (Some(x), Some(y)) => call.dyadic(x, y),
            (None, Some(y)) => call.monadic(y),
            (_, None) => unreachable!("a function has a right argument"),
        };
        let result = result.map_err(|error| self.failure(step, error))?;
        self.release_arguments(step);
        Ok(result)
    }

    /// Makes nothing if their shapes already show that the step will fail.
    pub fn force_arguments(&mut self, step: usize, function: Function) -> Result<(), Failure> {
        let listed = &self.program.steps[step];
        if let Some(x) = listed.x
            && listed
                .arguments()
                .any(|side| self.slots[side].is_deferred())
            && let Err(error) = Pairing::of(self.shape_of(x), self.shape_of(listed.right()))
        {
            return Err(self.failure(step, error.of(function)));
        }
        listed.arguments().try_for_each(|side| self.force(side))
    }

    pub fn shape_of(&self, step: usize) -> &[usize] {
        match self.slots[step].array() {
            Some(array) => array.shape(),
            None => &self.layouts[self.layout_of(step)].shape,
        }
    }

    fn take_if_last_use(&mut self, step: usize) -> Option<Array> {
        let slot = &mut self.slots[step];
        match std::mem::replace(&mut slot.value, Value::Absent) {
            Value::Owned(array) if slot.uses <= 1 => Some(*array),
            value => {
                slot.value = value;
                None
            }
        }
    }

    /// The value of the last step, which has been taken or deferred.
    #[inline]
    pub fn result(&mut self) -> Result<Array, Failure> {
        let last = self.program.last();
        match self.slots[last].value {
            Value::Deferred => self.with_group(last, |this, group| this.fresh(last, group)),
            Value::Borrowed(array) => Ok(array.clone()),
            _ => Ok(self.take_if_last_use(last).expect("the step was taken")),
        }
    }

    /// Drops the values that only `step`, which is done, was waiting for.
    pub fn release_arguments(&mut self, step: usize) {
        let mut done = SmallVec::<[usize; 16]>::from_slice(&[step]);
        while let Some(step) = done.pop() {
            for argument in self.program.steps[step].arguments() {
                let slot = &mut self.slots[argument];
                slot.uses -= 1;
                if slot.uses == 0 {
                    done.extend(slot.is_deferred().then_some(argument));
                    slot.value = Value::Absent;
                }
            }
        }
    }

    #[inline]
    pub fn settings(&self, step: usize, function: Function) -> Settings {
        let mut settings = self.context.settings;
        match function {
            Function::Monadic(Monadic::Conjugate) => settings.ieee = true,
            Function::Monadic(Monadic::Roll) => {
                settings.roll_key =
                    self.roll_keys[self.program.rolls.partition_point(|&roll| roll < step)];
            }
            _ => {}
        }
        settings
    }

    pub fn call(&self, step: usize, function: Function) -> Call<'a> {
        Call {
            function,
            settings: self.settings(step, function),
            cpu: self.context.cpu,
            workers: self.context.workers(),
        }
    }

    #[cold]
    pub fn failure(&self, step: usize, error: Error) -> Failure {
        let mark = self.program.steps[step].mark;
        Failure { error, mark, step }
    }

    /// Whatever takes the result comes after every step.
    #[cold]
    pub fn failure_of_sink(&self, error: Error) -> Failure {
        Failure {
            error,
            mark: None,
            step: self.program.steps.len(),
        }
    }

    /// The failure that evaluating step by step would have met, given one that was met here.
    #[cold]
    pub fn first_failure(&self, met: Failure) -> Failure {
        let failure = self.failure_before(met.step).unwrap_or(met);
        let reached = self
            .program
            .rolls
            .partition_point(|&roll| roll <= failure.step);
        let drawn = self.roll_keys.len();
        self.context
            .return_roll_keys(self.rolls_before, drawn, reached.min(drawn));
        failure
    }
}
