//! The one right answer to a case.
//!
//! The reference allows some functions a rounding error, yet the library must give the same bits
//! everywhere. So each pair of scalars is first given to the library alone, and its answer held to
//! the reference's bound. The reference's pervasion then builds the expected array from those.

use std::cell::{Cell, RefCell};

use pervade::{Array, Context, ErrorKind, Monadic};
use pervade_reference::{self as reference, Class, Scalar, Settings, Value};
use rustc_hash::FxHashMap;

use crate::Function;
use crate::function::{reference_dyadic, reference_monadic};
use crate::storage::{bits, read_scalar, store_scalar};

const ROLL: Function = Function::Monadic(Monadic::Roll);

/// The arguments of one call.
#[derive(Clone, Debug)]
pub struct Case {
    /// The left argument, which a monadic function ignores.
    pub x: Value,
    /// The right argument.
    pub y: Value,
    /// The axes of a dyadic function, counted from 0.
    pub axes: Option<Vec<usize>>,
}

impl Case {
    /// A call with no axes.
    pub fn new(x: Value, y: Value) -> Self {
        Self { x, y, axes: None }
    }
}

/// A context with these settings and a fixed seed.
pub fn context(settings: &Settings) -> Context {
    Context::new()
        .with_ieee(settings.ieee)
        .with_zero_for_division_by_zero(settings.divide_by_zero_is_zero)
        .with_seed(1)
        .with_tolerance(settings.tolerance)
        .and_then(|context| context.with_index_origin(settings.origin))
        .unwrap()
}

/// Answers for one function under one set of settings.
pub struct Oracle {
    /// The function.
    pub function: Function,
    /// What it runs under.
    pub settings: Settings,
    known: RefCell<FxHashMap<[[u64; 2]; 2], Option<Scalar>>>,
}

impl Oracle {
    /// An oracle that has worked nothing out yet.
    pub fn new(function: Function, settings: Settings) -> Self {
        Self {
            function,
            settings,
            known: RefCell::default(),
        }
    }

    /// The result for a pair of scalars that are `position` leaves into their arrays, or `None`
    /// for a DOMAIN ERROR. Panics if the library and the reference disagree.
    pub fn leaf(&self, x: Scalar, y: Scalar, position: usize) -> Option<Scalar> {
        if self.function == ROLL {
            return self.agreed(x, y, position);
        }
        let mut known = self.known.borrow_mut();
        *known
            .entry([bits(x), bits(y)])
            .or_insert_with(|| self.agreed(x, y, 0))
    }

    /// The library's own answer, unchecked.
    pub(crate) fn claimed(&self, x: Scalar, y: Scalar, position: usize) -> Option<Scalar> {
        let context = context(&self.settings).with_roll_offset(position as u64);
        let [x, y] = [x, y].map(|scalar| Array::from(store_scalar(scalar)));
        match self.call(&context, None, x, y) {
            Ok(result) => Some(read_scalar(result.as_scalar().expect("a scalar result"))),
            Err(error) if error.kind() == ErrorKind::Domain => None,
            Err(error) => panic!("{error}"),
        }
    }

    fn agreed(&self, x: Scalar, y: Scalar, position: usize) -> Option<Scalar> {
        self.judged(x, y, position)
            .unwrap_or_else(|fault| panic!("{fault}"))
    }

    /// As [`Self::leaf`], but a disagreement is described rather than raised.
    pub fn judged(&self, x: Scalar, y: Scalar, position: usize) -> Result<Option<Scalar>, String> {
        let (function, settings) = (self.function, &self.settings);
        let agreement = match function {
            Function::Monadic(f) => reference::monadic_agreement(reference_monadic(f), y, settings),
            Function::Dyadic(f) => reference::dyadic_agreement(reference_dyadic(f), x, y, settings),
        };
        match self.claimed(x, y, position) {
            claimed if agreement.accepts(claimed) => Ok(claimed),
            claimed => Err(format!(
                "{function:?} of {x:?} and {y:?} under {settings:?} gave {claimed:?}, not {agreement:?}"
            )),
        }
    }

    /// The result, or the first error.
    pub fn expected(&self, case: &Case) -> Result<Value, reference::Error> {
        let position = Cell::new(0);
        let leaf = |x, y| {
            let position = position.replace(position.get() + 1);
            self.leaf(x, y, position).ok_or(Class::Domain)
        };
        match (self.function, self.axes(case)) {
            (Function::Monadic(f), _) => {
                reference::monadic_with(reference_monadic(f), &case.y, &|y| leaf(0.0.into(), y))
            }
            (_, None) => reference::dyadic_with(&case.x, &case.y, &leaf),
            (_, Some(axes)) => {
                let (x, y) = reference::align(&axes, &case.x, &case.y, &self.settings)?;
                reference::dyadic_with(&x, &y, &leaf)
            }
        }
    }

    /// The result for each leaf, going on past DOMAIN ERRORs. `None` if shapes disagree.
    pub(crate) fn every_leaf(&self, case: &Case) -> Option<Vec<Option<Scalar>>> {
        let unused = 0.0.into();
        let x = if self.function.is_dyadic() {
            &case.x
        } else {
            &unused
        };
        let axes = self.axes(case);
        let (x, y) = reference::extend(axes.as_deref(), x, &case.y, &self.settings).ok()?;
        let pairs = x.leaves().into_iter().zip(y.leaves()).enumerate();
        Some(pairs.map(|(at, (x, y))| self.leaf(x, y, at)).collect())
    }

    fn axes(&self, case: &Case) -> Option<Vec<f64>> {
        let axes = case.axes.as_ref().filter(|_| self.function.is_dyadic())?;
        let from_origin = |axis: &usize| (axis + self.settings.origin) as f64;
        Some(axes.iter().map(from_origin).collect())
    }

    /// Runs the function in the library.
    pub fn call<'a>(
        &self,
        context: &Context,
        axes: Option<&[usize]>,
        x: impl pervade::IntoOperand<'a>,
        y: impl pervade::IntoOperand<'a>,
    ) -> pervade::Result<Array> {
        match (self.function, axes) {
            (Function::Monadic(f), _) => context.monadic(f, y),
            (Function::Dyadic(f), None) => context.dyadic(f, x, y),
            (Function::Dyadic(f), Some(axes)) => context.dyadic_axis(f, axes, x, y),
        }
    }
}
