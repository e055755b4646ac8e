//! Expressions that are built once, and evaluated by cache-sized blocks.
//!
//! An [`Expr`] is a graph, which `program` lists as steps in APL's order. `evaluation` walks
//! the steps and defers each one whose arguments' `layout`s agree. When a value is needed,
//! the deferred steps behind it become a `group`, which `blocks` runs: into memory, into a
//! `reduction`, or into a `stream`. Real `arithmetic` has a shortcut, and so do small
//! arrays, in `direct`.

mod arithmetic;
mod blocks;
mod build;
mod deferred;
mod direct;
mod evaluate;
mod evaluation;
mod failure;
mod group;
mod layout;
mod program;
mod reduction;
mod runner;
mod scratch;
mod slot;
mod source;
mod steps;
mod stream;

use std::fmt;
use std::sync::{Arc, OnceLock};

use pervade_kernels::Function;

use crate::{Array, Dyadic, Monadic};
use program::Program;
use reduction::Lines;
pub use source::Source;
pub use steps::Step;
pub(crate) use stream::Sink;

/// A formula over named inputs, for [`Context::evaluate`](crate::Context::evaluate).
///
/// Evaluating it gives the bits and the errors of applying its functions one by one, right
/// argument first, but makes no full-size temporary. Cloning is cheap, and a subexpression
/// that is used twice is computed once.
///
/// ```
/// use pervade::{Context, Expr, array};
///
/// let (x, y) = (Expr::input("x"), Expr::input("y"));
/// let distance = (&x * &x + &y * &y).power(0.5);
/// let inputs = [("x", &array![3, 5]), ("y", &array![4, 12])];
/// assert_eq!(Context::new().evaluate(&distance, &inputs)?, array![5, 13]);
/// # Ok::<(), pervade::Error>(())
/// ```
#[derive(Clone)]
pub struct Expr(Arc<Node>);

struct Node {
    action: Action,
    x: Option<Expr>,
    y: Option<Expr>,
    mark: Option<usize>,
    program: OnceLock<Box<Program>>,
}

#[derive(Clone, Debug)]
enum Action {
    Input(Arc<str>),
    Constant(Arc<Array>),
    Apply(Function),
    Reduce(Dyadic, Lines),
}

impl Expr {
    fn new(action: Action, x: Option<Self>, y: Option<Self>) -> Self {
        Self(Arc::new(Node {
            action,
            x,
            y,
            mark: None,
            program: OnceLock::new(),
        }))
    }

    /// The array that is bound to `name` when the expression is evaluated.
    ///
    /// ```
    /// use pervade::{Context, Expr, array};
    ///
    /// let doubled = 2 * Expr::input("x");
    /// assert_eq!(Context::new().evaluate(&doubled, &[("x", &array![1, 2])])?, array![2, 4]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    pub fn input(name: impl AsRef<str>) -> Self {
        Self::new(Action::Input(name.as_ref().into()), None, None)
    }

    /// A monadic function that is chosen at run time.
    ///
    /// ```
    /// use pervade::{Context, Expr, Monadic};
    ///
    /// assert_eq!(Context::new().evaluate(&Expr::monadic(Monadic::Floor, 2.5), &[])?, 2.into());
    /// # Ok::<(), pervade::Error>(())
    /// ```
    pub fn monadic(function: Monadic, y: impl Into<Self>) -> Self {
        Self::new(Action::Apply(function.into()), None, Some(y.into()))
    }

    /// A dyadic function that is chosen at run time.
    ///
    /// ```
    /// use pervade::{Context, Dyadic, Expr, array};
    ///
    /// let powers = Expr::dyadic(Dyadic::Power, 2, Expr::input("n"));
    /// assert_eq!(Context::new().evaluate(&powers, &[("n", &array![3, 4])])?, array![8, 16]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    pub fn dyadic(function: Dyadic, x: impl Into<Self>, y: impl Into<Self>) -> Self {
        let action = Action::Apply(function.into());
        Self::new(action, Some(x.into()), Some(y.into()))
    }

    /// The names that must be bound, each once, in sorted order.
    ///
    /// ```
    /// use pervade::Expr;
    ///
    /// let cost = Expr::input("price") * Expr::input("count") + Expr::input("price");
    /// assert!(cost.inputs().eq(["count", "price"]));
    /// ```
    pub fn inputs(&self) -> impl ExactSizeIterator<Item = &str> {
        self.program().inputs.iter().map(|(name, _)| &**name)
    }

    /// Gives the outermost function, or the name, a `mark` that `evaluate_marked` reports if it fails.
    pub(crate) fn marked(self, mark: usize) -> Self {
        Self(Arc::new(Node {
            action: self.0.action.clone(),
            x: self.0.x.clone(),
            y: self.0.y.clone(),
            mark: Some(mark),
            program: OnceLock::new(),
        }))
    }

    #[inline]
    fn program(&self) -> &Program {
        self.0.program.get_or_init(|| Box::new(Program::of(self)))
    }
}

/// A long chain would overflow the stack if each node dropped its own arguments.
impl Drop for Node {
    fn drop(&mut self) {
        let mut orphans = Vec::new();
        let mut arguments = [self.x.take(), self.y.take()];
        loop {
            for argument in arguments.into_iter().flatten() {
                if let Some(mut node) = Arc::into_inner(argument.0) {
                    orphans.push([node.x.take(), node.y.take()]);
                }
            }
            match orphans.pop() {
                Some(next) => arguments = next,
                None => return,
            }
        }
    }
}

/// The steps in the order of evaluation, as APL statements.
impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.program().fmt(f)
    }
}
