//! Several steps of real arithmetic as one kernel.
//!
//! `+ - × ÷` cost less than storing and screening their results, so a chain keeps each result
//! in registers for the next step, and screens only the last and the divisors. That gives the
//! bits of the separate kernels: the sign of a zero shows only in a divisor, and only as a
//! divisor can an infinity or a NaN lead to a finite result.

use crate::{Dyadic, Function, Monadic};

/// An argument of a step in a [`Chain`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Term {
    /// The operand with this index.
    Input(usize),
    /// The result of the step with this index.
    Earlier(usize),
    /// This number.
    Constant(f64),
}

/// What a link does to the running value, with its other argument.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Operation {
    Add,
    Subtract,
    SubtractFrom,
    Multiply,
    DivideBy,
    DivideInto,
    /// Replaces it. Only the driver's instructions have this and the next.
    Restart,
    /// Stores it in the argument.
    Keep,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    /// What the running value becomes first, unless the last result is an argument.
    pub restart: Option<Term>,
    pub operation: Operation,
    pub other: Term,
    /// How many times later links need the result as a [`Term::Earlier`].
    pub uses: usize,
}

/// Steps of real arithmetic, of which the last gives the result. Each of the others must be
/// an argument of a later one, or its errors go unseen.
#[derive(Clone, Debug, Default)]
pub struct Chain {
    links: Vec<Link>,
}

/// The operation when the running value is on the left, and when it is on the right; and the
/// left argument that a monadic function implies.
fn operations(function: Function) -> Option<([Operation; 2], Option<f64>)> {
    use Operation::*;
    Some(match function {
        Function::Dyadic(Dyadic::Add) => ([Add, Add], None),
        Function::Dyadic(Dyadic::Subtract) => ([Subtract, SubtractFrom], None),
        Function::Dyadic(Dyadic::Multiply) => ([Multiply, Multiply], None),
        Function::Dyadic(Dyadic::Divide) => ([DivideBy, DivideInto], None),
        Function::Monadic(Monadic::Negate) => ([Subtract, SubtractFrom], Some(0.0)),
        Function::Monadic(Monadic::Reciprocal) => ([DivideBy, DivideInto], Some(1.0)),
        _ => return None,
    })
}

impl Chain {
    /// The most steps in a chain.
    pub const LONGEST: usize = 24;

    /// Whether `function` can be a step.
    #[inline]
    pub fn takes(function: Function) -> bool {
        operations(function).is_some()
    }

    /// Adds a step. A monadic function ignores `x`.
    ///
    /// # Panics
    /// If the chain is full or does not take the function, or a term is of a step to come.
    pub fn push(&mut self, function: Function, x: Term, y: Term) {
        assert!(self.links.len() < Self::LONGEST);
        let ([on_left, on_right], implied) = operations(function).expect("a step is arithmetic");
        let x = implied.map_or(x, Term::Constant);
        let last = self.links.len().checked_sub(1).map(Term::Earlier);
        let (restart, operation, other) = if Some(x) == last {
            (None, on_left, y)
        } else if Some(y) == last {
            (None, on_right, x)
        } else {
            (Some(x), on_left, y)
        };
        for term in restart.into_iter().chain([other]) {
            if let Term::Earlier(step) = term {
                self.links[step].uses += 1;
            }
        }
        self.links.push(Link {
            restart,
            operation,
            other,
            uses: 0,
        });
    }

    /// The cost of an element, in `f64` additions that are each loaded and stored.
    #[inline]
    pub fn weight(&self) -> usize {
        self.links.len().div_ceil(2)
    }

    /// If the next link only adds the result of `step` to the result before, or subtracts one
    /// from the other: that operation, with the earlier result as the running value.
    #[inline]
    pub(crate) fn joins_as_a_term(&self, step: usize) -> Option<Operation> {
        let next = self.links.get(step + 1)?;
        let operation = match next.operation {
            Operation::Add => Operation::Add,
            Operation::Subtract => Operation::SubtractFrom,
            Operation::SubtractFrom => Operation::Subtract,
            _ => return None,
        };
        let joins = self.links[step].uses == 0
            && next.restart.is_none()
            && next.other == Term::Earlier(step.checked_sub(1)?);
        joins.then_some(operation)
    }

    /// At most [`Self::LONGEST`], each of whose earlier terms is a link before it that is kept.
    #[inline]
    pub(crate) fn links(&self) -> &[Link] {
        &self.links
    }
}
