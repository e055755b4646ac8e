//! Running deferred steps: for a value that is needed, or to learn whether one fails.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::blocks::Trouble;
use super::evaluation::Evaluation;
use super::failure::Failure;
use super::group::Group;
use super::layout::Role;
use super::slot::{Slot, Value};
use crate::Array;

pub(super) type Steps = SmallVec<[usize; 16]>;

impl Slot<'_> {
    /// How many of its uses must be within a group for it to be part of the group.
    #[inline]
    fn uses_to_join(&self) -> usize {
        if self.streams { 1 } else { self.uses }
    }
}

impl Evaluation<'_> {
    /// Makes the value of `step` a whole array.
    pub fn force(&mut self, step: usize) -> Result<(), Failure> {
        if self.slots[step].is_deferred() {
            let array = self.with_group(step, |this, group| this.fresh(step, group))?;
            let slot = &mut self.slots[step];
            (slot.value, slot.streams) = (Value::Owned(Box::new(array)), false);
            self.release_arguments(step);
        }
        Ok(())
    }

    /// Gives `run` the deferred steps that lead to `last`. Any of their values that another
    /// step needs too is first made whole, so that nothing is computed twice, unless
    /// it streams.
    #[inline]
    pub fn with_group<T>(
        &mut self,
        last: usize,
        run: impl FnOnce(&Self, &Group<'_>) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let (mut members, mut shared) = (Steps::new(), Vec::new());
        self.gather(last, &mut members, &mut shared);
        if !shared.is_empty() {
            self.force_all(shared)?;
            self.gather(last, &mut members, &mut Vec::new());
        }
        let mut group = Group::new(self, self.layout_of(last));
        group.add_steps(self, &members);
        group.add_shortcuts(self);
        run(self, &group)
    }

    #[inline(never)]
    fn force_all(&mut self, mut waiting: Vec<usize>) -> Result<(), Failure> {
        let mut members = Steps::new();
        while let Some(&step) = waiting.last() {
            let count = waiting.len();
            if self.slots[step].is_deferred() {
                self.gather(step, &mut members, &mut waiting);
            }
            if waiting.len() == count {
                self.force(step)?;
                waiting.pop();
            }
        }
        Ok(())
    }

    /// Lists in order the deferred steps whose every use leads to `last`, and adds those
    /// with other uses too to `shared`.
    fn gather(&self, last: usize, members: &mut Steps, shared: &mut Vec<usize>) {
        let slots = &self.slots[..];
        let deferred_arguments = |step: usize| {
            let arguments = self.program.steps[step].arguments();
            arguments.filter(|&argument| slots[argument].is_deferred())
        };
        members.clear();
        members.push(last);
        let mut next = 0;
        while let Some(&step) = members.get(next) {
            next += 1;
            for argument in deferred_arguments(step) {
                let slot = &slots[argument];
                slot.seen.set(slot.seen.get() + 1);
                if slot.seen.get() == slot.uses_to_join() {
                    members.push(argument);
                }
            }
        }
        for &step in &*members {
            deferred_arguments(step).for_each(|argument| {
                let slot = &slots[argument];
                if (1..slot.uses_to_join()).contains(&slot.seen.replace(0)) {
                    shared.push(argument);
                }
            });
        }
        members.sort_unstable();
    }

    #[inline]
    pub fn layout_of(&self, step: usize) -> usize {
        match self.slots[step].role {
            Role::Run(layout) => layout,
            _ => unreachable!("only runs are deferred"),
        }
    }

    #[inline]
    pub fn fresh(&self, step: usize, group: &Group<'_>) -> Result<Array, Failure> {
        match group.numbers(group.workers, group.kind, 0..group.layout.len) {
            Ok(numbers) => Ok(group.layout.around(numbers)),
            Err(trouble) => Err(self.explain(step, trouble)),
        }
    }

    /// Words what stopped the group that ends at `last`.
    #[cold]
    pub fn explain(&self, last: usize, trouble: Trouble) -> Failure {
        match trouble {
            Trouble::Stopped(step, function, halt) => {
                let layout = &self.layouts[self.layout_of(step)];
                let error = halt.into_error(function, &layout.shape, &layout.levels);
                self.failure(step, error.of(function))
            }
            Trouble::Unread(step, error) => self.failure(step, error),
            Trouble::Error(error) => self.failure(last, self.named(last, error)),
            Trouble::Wider(_) => unreachable!("whoever allows widening deals with it"),
        }
    }

    /// The first failure of the deferred steps before `end`, which run without keeping results.
    pub fn failure_before(&self, mut end: usize) -> Option<Failure> {
        let mut by_layout = BTreeMap::<usize, Steps>::new();
        for step in (0..end).filter(|&step| self.slots[step].is_deferred()) {
            let members = by_layout.entry(self.layout_of(step)).or_default();
            members.push(step);
        }
        let mut first = None;
        for (layout, members) in by_layout {
            let mut group = Group::new(self, layout);
            group.add_steps(self, &members);
            if let Some(trouble) = group.first_trouble(end) {
                let failure = self.explain(members[0], trouble);
                end = failure.step;
                first = Some(failure);
            }
        }
        first
    }

    fn named(&self, step: usize, error: crate::Error) -> crate::Error {
        match self.program.steps[step].action {
            super::Action::Apply(function) => error.of(function),
            _ => error,
        }
    }
}
