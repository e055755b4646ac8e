//! An expression's graph as a list of steps, in the order that APL evaluates them.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::sync::Arc;

use pervade_kernels::Function;

use super::{Action, Expr, Node};
use crate::Monadic;

pub(super) struct Program {
    /// Arguments come before their function, the right one first. The last is the result.
    pub steps: Vec<Step>,
    /// Each name and the step that stands for it, sorted.
    pub inputs: Vec<(Arc<str>, usize)>,
    /// The steps that roll.
    pub rolls: Vec<usize>,
}

pub(super) struct Step {
    pub action: Action,
    pub x: Option<usize>,
    pub y: Option<usize>,
    /// How many times later steps take its value.
    pub uses: usize,
    pub mark: Option<usize>,
}

impl Step {
    #[inline]
    pub fn arguments(&self) -> impl Iterator<Item = usize> + use<> {
        self.y.into_iter().chain(self.x)
    }
}

impl Program {
    pub fn of(expr: &Expr) -> Self {
        let (mut steps, mut rolls) = (Vec::<Step>::new(), Vec::new());
        let mut inputs = BTreeMap::new();
        let mut listed = HashMap::<*const Node, usize>::new();
        let mut waiting = vec![expr];
        while let Some(&Expr(node)) = waiting.last().as_ref() {
            let place = |argument: &Expr| listed.get(&Arc::as_ptr(&argument.0)).copied();
            let mut arguments = node.y.iter().chain(&node.x);
            if let Some(argument) = arguments.find(|argument| place(argument).is_none()) {
                waiting.push(argument);
                continue;
            }
            let step = Step {
                action: node.action.clone(),
                x: node.x.as_ref().and_then(place),
                y: node.y.as_ref().and_then(place),
                uses: 0,
                mark: node.mark,
            };
            let index = match &step.action {
                Action::Input(name) => *inputs.entry(name.clone()).or_insert(steps.len()),
                _ => steps.len(),
            };
            if index == steps.len() {
                step.arguments().for_each(|index| steps[index].uses += 1);
                if let Action::Apply(Function::Monadic(Monadic::Roll)) = step.action {
                    rolls.push(index);
                }
                steps.push(step);
            }
            listed.insert(Arc::as_ptr(node), index);
            waiting.pop();
        }
        Self {
            steps,
            inputs: inputs.into_iter().collect(),
            rolls,
        }
    }

    #[inline]
    pub fn last(&self) -> usize {
        self.steps.len() - 1
    }

    /// The step that stands for `name`.
    #[inline]
    pub fn input(&self, name: &str) -> Option<usize> {
        // Names are short, so comparing them in line beats a call.
        let found = self
            .inputs
            .binary_search_by(|(known, _)| known.bytes().cmp(name.bytes()));
        found.ok().map(|index| self.inputs[index].1)
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |step: Option<usize>| step.map_or_else(String::new, |step| format!("t{step}"));
        for (index, step) in self.steps.iter().enumerate() {
            let (x, y) = (name(step.x), name(step.y));
            write!(f, "{}t{index}←", if index == 0 { "" } else { " ⋄ " })?;
            match &step.action {
                Action::Input(name) => f.write_str(name),
                Action::Constant(array) => write!(f, "{array:?}"),
                Action::Apply(function) => write!(f, "{x}{}{y}", function.glyph()),
            }?;
        }
        Ok(())
    }
}
