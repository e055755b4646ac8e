//! Running deferred steps: for a value that is needed, or to learn whether one fails.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::blocks::Trouble;
use super::evaluation::{Evaluation, Failure, Value};
use super::group::Group;
use super::layout::Role;
use crate::Array;
use crate::buffer::Numbers;

pub(super) type Steps = SmallVec<[usize; 16]>;

impl Evaluation<'_> {
    /// Makes the value of `step` a whole array.
    pub fn force(&mut self, step: usize) -> Result<(), Failure> {
        if self.slots[step].is_deferred() {
            let array = self.with_group(step, |this, group| this.fresh(step, group))?;
            self.keep(step, array);
        }
        Ok(())
    }

    fn keep(&mut self, step: usize, array: Array) {
        self.slots[step].value = Value::Owned(Box::new(array));
        self.release_arguments(step);
    }

    /// Gives `run` the deferred steps that lead to `last`. Any of their values that another
    /// step needs too is first made whole, so that nothing is computed twice.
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
                if slot.seen.get() == slot.uses {
                    slot.seen.set(0);
                    members.push(argument);
                }
            }
        }
        for &step in &*members {
            deferred_arguments(step).for_each(|argument| {
                if slots[argument].seen.replace(0) > 0 {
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

    /// The group's result in new memory. It starts again whenever a wider type is needed.
    #[inline]
    pub fn fresh(&self, step: usize, group: &Group<'_>) -> Result<Array, Failure> {
        let (mut kind, len) = (group.kind, group.layout.len);
        loop {
            match Numbers::build(kind, len, |out| group.fill(0, out, true)) {
                Ok(numbers) => return Ok(group.layout.around(numbers)),
                Err(Trouble::Wider(wider)) => kind = wider,
                Err(trouble) => return Err(self.explain(step, trouble)),
            }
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

    pub fn named(&self, step: usize, error: crate::Error) -> crate::Error {
        match self.program.steps[step].action {
            super::Action::Apply(function) => error.of(function),
            _ => error,
        }
    }
}
