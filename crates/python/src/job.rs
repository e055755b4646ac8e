//! One call to the library, made without the GIL unless it is too short for that to pay.

use numpy::PyArrayDescr;
use pervade::{Array, Axis, Context, Dyadic, Monadic};
use pyo3::marker::Ungil;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::OrRaise;
use crate::expression::{Expression, run_text};
use crate::out::Out;
use crate::{Object, result, settings};

/// Work on fewer elements ends before another thread could use the GIL.
const LARGE: usize = 512;

pub fn detach_for<T: Ungil>(
    py: Python<'_>,
    elements: usize,
    work: impl Ungil + FnOnce() -> T,
) -> T {
    if elements < LARGE {
        work()
    } else {
        py.detach(work)
    }
}

/// `out`, `dtype` and the settings.
#[derive(FromPyObject)]
pub struct Options<'py>(Option<Object<'py>>, Option<Object<'py>>, Bound<'py, PyDict>);

#[derive(Clone, Copy)]
pub enum Job<'a> {
    Monadic(Monadic, &'a Array),
    Dyadic(Dyadic, &'a Array, &'a Array, Option<&'a [usize]>),
    Reduce(Dyadic, &'a Array, Axis),
    ReduceRows(Dyadic, &'a Array),
    Evaluate(&'a Expression, &'a [(&'a str, &'a Array)]),
    Execute(&'a str, &'a [(&'a str, &'a Array)]),
}

impl<'a> Job<'a> {
    pub fn run<'py>(self, options: &Options<'py>) -> PyResult<Object<'py>> {
        let Options(out, dtype, settings) = options;
        let (py, size) = (settings.py(), self.size());
        let context = settings::context(settings, size >= LARGE)?;
        let dtype = dtype.as_ref().map(|dtype| PyArrayDescr::new(py, dtype));
        let dtype = dtype.transpose()?;
        let fresh = || detach_for(py, size, || self.fresh(&context));
        match (out, dtype) {
            (None, None) => result::to_python(py, fresh()?),
            (None, Some(dtype)) => result::unwrap_scalar(result::as_dtype(fresh()?, &dtype)?),
            (Some(object), dtype) => {
                let out = Out::new(object, dtype.as_ref())?;
                if !out.write_directly(self, &context)? {
                    out.assign(fresh()?)?;
                }
                Ok(object.clone())
            }
        }
    }

    pub fn arguments(self) -> impl Iterator<Item = &'a Array> {
        let (x, y, inputs) = match self {
            Self::Monadic(_, y) | Self::Reduce(_, y, _) | Self::ReduceRows(_, y) => {
                (None, Some(y), &[][..])
            }
            Self::Dyadic(_, x, y, _) => (Some(x), Some(y), &[][..]),
            Self::Evaluate(_, inputs) | Self::Execute(_, inputs) => (None, None, inputs),
        };
        let inputs = inputs.iter().map(|&(_, array)| array);
        x.into_iter().chain(y).chain(inputs)
    }

    /// The most elements that any array involved has, or `usize::MAX` if that is not plain to see.
    pub fn size(self) -> usize {
        // Reducing an empty array gives one that is not.
        let size = |array: &Array| match array.element_type() {
            Some(_) if !array.is_empty() => array.len(),
            _ => usize::MAX,
        };
        match self {
            Self::Execute(..) => usize::MAX,
            Self::Evaluate(expression, _) if expression.has_array_constant() => usize::MAX,
            _ => self.arguments().map(size).max().unwrap_or(0),
        }
    }

    fn fresh(self, context: &Context) -> PyResult<Array> {
        match self {
            Self::Monadic(function, y) => context.monadic(function, y),
            Self::Dyadic(function, x, y, None) => context.dyadic(function, x, y),
            Self::Dyadic(function, x, y, Some(axes)) => context.dyadic_axis(function, axes, x, y),
            Self::Reduce(function, y, axis) => context.reduce(function, y, axis),
            Self::ReduceRows(function, y) => context.reduce_rows(function, y),
            Self::Evaluate(expression, inputs) => context.evaluate(expression.expr(), inputs),
            Self::Execute(text, inputs) => return run_text(context, text, inputs),
        }
        .or_raise()
    }
}
