//! Finding chains of scalar functions, and evaluating them as fused expressions.
//!
//! A chain is a run of consecutive steps that only read names and constants and apply scalar
//! functions or reductions. No side effect falls within it, so fusing it reorders nothing.

use std::ops::Range;
use std::sync::OnceLock;

use smallvec::SmallVec;

use super::Session;
use super::code::{Action, Monad, Operand, Step};
use super::error::{Error, Result};
use super::primitives::Unary;
use super::run::Stack;
use crate::{Array, Context, Dyadic, ErrorKind, Expr, Monadic};

#[derive(Debug)]
pub(super) struct Chain {
    pub steps: Range<usize>,
    /// How many values it takes from earlier steps.
    taken: usize,
    functions: usize,
    /// For each index origin, since axes count from it. `None` if an axis is bad.
    exprs: [OnceLock<Option<Expr>>; 2],
}

/// A step that an expression can hold.
enum Link<'a> {
    Constant(&'a Array),
    Input(&'a str),
    Monadic(Monadic),
    Dyadic(Dyadic),
    BindLeft(&'a Array, Dyadic),
    BindRight(Dyadic, &'a Array),
}

impl<'a> Link<'a> {
    /// `∊` is a scalar function unless it `may_enlist`.
    fn of(action: &'a Action, may_enlist: bool) -> Option<Self> {
        use Operand::Constant;
        Some(match action {
            Action::Push(array) => Self::Constant(array),
            Action::Load(name) => Self::Input(name),
            Action::Dyadic(function, _) => Self::Dyadic(function.as_scalar()?),
            Action::Monadic(function, _) => match function {
                Monad::Primitive(Unary::Scalar(function), _) => Self::Monadic(*function),
                Monad::Primitive(Unary::TypeOrEnlist, _) if !may_enlist => {
                    Self::Monadic(Monadic::TypeOf)
                }
                Monad::BindLeft(Constant(x), function) => Self::BindLeft(x, function.as_scalar()?),
                Monad::BindRight(function, Constant(y)) => {
                    Self::BindRight(function.as_scalar()?, y)
                }
                _ => return None,
            },
            _ => return None,
        })
    }

    fn arguments(&self) -> usize {
        match self {
            Self::Constant(_) | Self::Input(_) => 0,
            Self::Dyadic(_) => 2,
            _ => 1,
        }
    }
}

/// The longest chains that have two functions or more.
pub(super) fn find(steps: &[Step]) -> Vec<Chain> {
    // `open` mirrors the top of the stack, as far down as chains computed it.
    let (mut chains, mut open) = (Vec::new(), Vec::<Chain>::new());
    for (place, step) in steps.iter().enumerate() {
        let Some(link) = Link::of(&step.action, true) else {
            chains.extend(open.drain(..).filter(|chain| chain.functions > 1));
            continue;
        };
        let mut chain = Chain {
            steps: place..place + 1,
            taken: 0,
            functions: link.arguments().min(1),
            exprs: Default::default(),
        };
        for _ in 0..link.arguments() {
            match open.pop() {
                Some(argument) => {
                    chain.steps.start = argument.steps.start;
                    chain.taken += argument.taken;
                    chain.functions += argument.functions;
                }
                None => chain.taken += 1,
            }
        }
        open.push(chain);
    }
    chains.extend(open.into_iter().filter(|chain| chain.functions > 1));
    chains
}

/// The expression of `steps`, each part marked with its column. The values that they take from
/// earlier steps are inputs named by depth in the stack, which no variable can be.
pub(super) fn expr(steps: &[Step], _context: &Context, enlists: bool) -> Result<Expr> {
    let (mut stack, mut depths) = (Vec::new(), 0usize..);
    for step in steps {
        let mut pop = || {
            let earlier = || depths.next().map(|depth| Expr::input(depth.to_string()));
            stack.pop().or_else(earlier).expect("depths do not end")
        };
        let link = Link::of(&step.action, enlists).ok_or_else(|| {
            let detail = "an expression holds only names, constants, scalar functions \
                and reductions, and this is none of those";
            Error::new(ErrorKind::Nonce, step.column, detail)
        })?;
        let expr = match link {
            Link::Constant(array) => array.clone().into(),
            Link::Input(name) => Expr::input(name),
            Link::Monadic(function) => Expr::monadic(function, pop()),
            Link::Dyadic(function) => Expr::dyadic(function, pop(), pop()),
            Link::BindLeft(x, function) => Expr::dyadic(function, x.clone(), pop()),
            Link::BindRight(function, y) => Expr::dyadic(function, pop(), y.clone()),
        };
        stack.push(expr.marked(step.column));
    }
    Ok(stack.pop().expect("a chain has steps"))
}

impl Chain {
    /// Gives `None`, and leaves `stack` alone, if the steps must be taken one by one.
    pub fn evaluate(
        &self,
        steps: &[Step],
        session: &Session,
        stack: &mut Stack,
    ) -> Option<Result<Array>> {
        let context = &session.context;
        let expr = self.exprs[context.index_origin()]
            .get_or_init(|| expr(steps, context, true).ok())
            .as_ref()?;
        let value = |name: &str| match name.parse::<usize>() {
            Ok(depth) => Some(&stack[stack.len() - 1 - depth]),
            Err(_) => session.get(name),
        };
        let inputs: SmallVec<[_; 8]> = (expr.inputs())
            .map(|name| Some((name, value(name)?)))
            .collect::<Option<_>>()?;
        let result = context.evaluate_marked(expr, &inputs);
        drop(inputs);
        stack.truncate(stack.len() - self.taken);
        Some(result.map_err(|failure| session.locate(failure.error, failure.mark.unwrap_or(0))))
    }
}
