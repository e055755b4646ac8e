//! Reading nested lists, which may share their items or contain themselves.

use std::collections::HashMap;

use pervade::{Array, ErrorKind, MAX_DEPTH, Scalar};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

use crate::Object;
use crate::errors::{OrRaise, refusal, reserve};
use crate::read::{compound, number};

/// A simple array this short is read again for less than it costs to remember.
const SHORT: usize = 32;

#[derive(Default)]
pub struct Walk<'py> {
    /// The address of each container that is being read, outermost first.
    open: Vec<usize>,
    /// The index of the item that is being read in each. After an error, they lead to its cause.
    path: Vec<usize>,
    /// By address, so that what is shared stays shared. Holding the object keeps its address its own.
    finished: HashMap<usize, (Object<'py>, Array)>,
}

impl<'py> Walk<'py> {
    pub fn read(object: &Object<'py>) -> PyResult<Array> {
        if let Some(number) = number(object)? {
            return Ok(number.into());
        }
        let mut walk = Self::default();
        walk.open.push(object.as_ptr().addr());
        compound(object, &mut walk).map_err(|error| walk.locate(object.py(), error))
    }

    fn locate(&self, py: Python<'py>, error: PyErr) -> PyErr {
        if self.path.is_empty() || !error.is_instance_of::<PyException>(py) {
            return error;
        }
        let located = py
            .import("pervade._errors")
            .and_then(|errors| errors.call_method1("place_in_argument", (&error, &self.path)));
        located.err().unwrap_or(error)
    }

    fn item(&mut self, object: Object<'py>) -> PyResult<Array> {
        let address = object.as_ptr().addr();
        if let Some((_, array)) = self.finished.get(&address) {
            return Ok(array.clone());
        }
        if self.open.len() > MAX_DEPTH {
            let detail = if self.open.contains(&address) {
                "a list contains itself".into()
            } else {
                format!("nesting is past the depth limit of {MAX_DEPTH}")
            };
            self.path.clear();
            return Err(refusal(ErrorKind::Limit, detail));
        }
        self.open.push(address);
        let array = compound(&object, self)?;
        self.open.pop();
        if array.len() > SHORT || array.element_type().is_none() {
            self.finished.insert(address, (object, array.clone()));
        }
        Ok(array)
    }

    /// A vector of the items of a list, a tuple, or a flat NumPy array of objects.
    pub fn vector(&mut self, container: &Object<'py>) -> PyResult<Array> {
        let (len, level) = (container.len()?, self.path.len());
        let mut items = Items::Reals(Vec::new(), Narrowest::Bool);
        self.path.push(0);
        for (index, object) in container.try_iter()?.enumerate() {
            self.path[level] = index;
            let object = object?;
            match number(&object)? {
                Some(number) => items.push_number(number, len),
                None => items.push(self.item(object)?, len),
            }
            .or_raise()?;
        }
        self.path.pop();
        container.py().check_signals()?;
        items.finish().or_raise()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Narrowest {
    Bool,
    Int,
    Real,
}

/// Most lists hold only real numbers, which take far less room than an `Array` each.
enum Items {
    Reals(Vec<f64>, Narrowest),
    Arrays(Vec<Array>),
}

impl Items {
    fn push_number(&mut self, number: Scalar, len: usize) -> pervade::Result<()> {
        let (real, kind) = match number {
            Scalar::Bool(bit) => (bit.into(), Narrowest::Bool),
            Scalar::Int(int) => (int.into(), Narrowest::Int),
            Scalar::Real(real) => (real, Narrowest::Real),
            _ => return self.push(number.into(), len),
        };
        let Self::Reals(reals, narrowest) = self else {
            return self.push(number.into(), len);
        };
        if reals.is_empty() {
            *reals = reserve(len)?;
        }
        reals.push(real);
        *narrowest = kind.max(*narrowest);
        Ok(())
    }

    fn push(&mut self, item: Array, len: usize) -> pervade::Result<()> {
        match self {
            Self::Arrays(arrays) => arrays.push(item),
            Self::Reals(..) => {
                let mut arrays = reserve(len)?;
                let earlier = std::mem::replace(self, Self::Arrays(Vec::new())).finish()?;
                arrays.extend(earlier.items().chain([item]));
                *self = Self::Arrays(arrays);
            }
        }
        Ok(())
    }

    fn finish(self) -> pervade::Result<Array> {
        match self {
            Self::Arrays(arrays) => Array::from_shape_vec(&[arrays.len()], arrays),
            Self::Reals(reals, _) if reals.is_empty() => Ok(Array::default()),
            Self::Reals(reals, Narrowest::Real) => Ok(reals.into()),
            Self::Reals(reals, Narrowest::Int) => Ok(Array::from(reals).to_vec::<i32>()?.into()),
            Self::Reals(reals, Narrowest::Bool) => {
                Array::from_shape_vec(&[reals.len()], Array::from(reals).to_vec::<bool>()?)
            }
        }
    }
}
