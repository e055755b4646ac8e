//! Small evaluations, for which planning would cost more than the temporaries that it saves.

use smallvec::SmallVec;

use super::Action;
use super::failure::Failure;
use super::program::Program;
use crate::operand::Operand;
use crate::{Array, Context, Result};

/// The most steps, and the most elements in an input or a constant.
const MOST_STEPS: usize = 24;
const MOST_ELEMENTS: usize = 1024;

fn is_small(array: &Array) -> bool {
    let values = array.data.innermost();
    values.simple().is_some() && values.len().max(array.len()) <= MOST_ELEMENTS
}

impl Context {
    /// Applies the functions one by one. `None` unless all is small and properly bound.
    pub(super) fn evaluate_directly(
        &self,
        program: &Program,
        inputs: &[(&str, &Array)],
    ) -> Option<Result<Array, Failure>> {
        if program.steps.len() > MOST_STEPS {
            return None;
        }
        let mut given = [None; MOST_STEPS];
        for &(name, array) in inputs {
            if let Some(index) = program.input(name)
                && (given[program.inputs[index].1].replace(array).is_some() || !is_small(array))
            {
                return None;
            }
        }
        for (step, given) in program.steps.iter().zip(&mut given) {
            match &step.action {
                Action::Constant(array) if is_small(array) => *given = Some(&**array),
                Action::Constant(_) | Action::Input(_) if given.is_none() => return None,
                _ => {}
            }
        }
        Some(self.take_steps(program, &given))
    }

    fn take_steps(&self, program: &Program, given: &[Option<&Array>]) -> Result<Array, Failure> {
        let mut made = SmallVec::<[Array; MOST_STEPS / 2]>::new();
        let mut places = [0; MOST_STEPS];
        for (step, listed) in program.steps.iter().enumerate() {
            let value = |step: usize| given[step].unwrap_or_else(|| &made[places[step]]);
            let right = || value(listed.right());
            let result = match (&listed.action, listed.x) {
                (Action::Input(_) | Action::Constant(_), _) => continue,
                (&Action::Apply(function), Some(x)) => (self.call(function))
                    .dyadic(Operand::Borrowed(value(x)), Operand::Borrowed(right())),
                (&Action::Apply(function), None) => {
                    self.call(function).monadic(Operand::Borrowed(right()))
                }
                (&Action::Reduce(function, lines), _) => lines.reduce(self, function, right()),
            };
            if step == program.last() || result.is_err() {
                let mark = listed.mark;
                return result.map_err(|error| Failure { error, mark, step });
            }
            places[step] = made.len();
            made.extend(result);
        }
        Ok(given[0].expect("the one step is given").clone())
    }
}
