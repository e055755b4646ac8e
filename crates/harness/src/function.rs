//! The library's functions, and their namesakes in the reference.

use pervade::{Dyadic, Monadic};
use pervade_reference as reference;

/// A scalar function. A monadic one ignores its left argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Function {
    Monadic(Monadic),
    Dyadic(Dyadic),
}

impl Function {
    /// Every function in the library's tables, so that none can go untested.
    pub fn all() -> Vec<Self> {
        let dyadic = Dyadic::ALL.iter().copied().map(Self::Dyadic);
        let monadic = Monadic::ALL.iter().copied().map(Self::Monadic);
        dyadic.chain(monadic).collect()
    }

    /// Whether there is a left argument.
    pub fn is_dyadic(self) -> bool {
        matches!(self, Self::Dyadic(_))
    }
}

pub fn reference_monadic(function: Monadic) -> reference::Monadic {
    namesake(function, Monadic::ALL, &reference::Monadic::ALL)
}

pub fn reference_dyadic(function: Dyadic) -> reference::Dyadic {
    namesake(function, Dyadic::ALL, &reference::Dyadic::ALL)
}

/// The two tables are in one order.
fn namesake<T: PartialEq, R: Copy>(function: T, ours: &[T], theirs: &[R]) -> R {
    assert_eq!(ours.len(), theirs.len(), "the reference lacks a function");
    theirs[ours.iter().position(|row| *row == function).unwrap()]
}
