//! Any argument as an `Array`.

use numpy::PyUntypedArray;
use pervade::{Array, Complex64, ErrorKind, Scalar};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyComplex, PyFloat, PyInt, PyList, PyString, PyTuple};

use crate::errors::{OrRaise, refusal, reserve};
use crate::lists::Walk;
use crate::nested::Nested;
use crate::{Object, arrow, ndarray};

#[inline]
pub fn read(object: &Object<'_>) -> PyResult<Array> {
    match object.cast_exact::<PyUntypedArray>() {
        Ok(array) if let Some(array) = ndarray::read(array)? => Ok(array),
        _ => Walk::read(object),
    }
}

/// A Python number.
pub fn number(object: &Object<'_>) -> PyResult<Option<Scalar>> {
    Ok(Some(if let Ok(real) = object.cast::<PyFloat>() {
        Scalar::Real(real.value())
    } else if let Ok(bit) = object.cast::<PyBool>() {
        Scalar::Bool(bit.is_true())
    } else if object.is_instance_of::<PyInt>() {
        integer(object)?
    } else if let Ok(z) = object.cast::<PyComplex>() {
        Scalar::Complex(Complex64::new(z.real(), z.imag()))
    } else {
        return Ok(None);
    }))
}

fn integer(object: &Object<'_>) -> PyResult<Scalar> {
    if let Ok(int) = object.extract::<i64>() {
        if let Ok(int) = int.try_into() {
            return Ok(Scalar::Int(int));
        }
        return (Array::try_from(int).and_then(|array| array.to_scalar()))
            .map(Scalar::Real)
            .map_err(|_| inexact(int));
    }
    match object.extract::<f64>() {
        // Python compares an int with a float exactly.
        Ok(real) if object.eq(real)? => Ok(Scalar::Real(real)),
        Ok(_) => Err(inexact(object)),
        Err(_) => Err(inexact("an integer past 2**1024")),
    }
}

fn inexact(integer: impl std::fmt::Display) -> PyErr {
    let detail = format!("{integer} has more digits than a float64 holds exactly");
    refusal(ErrorKind::Domain, detail)
}

/// As in APL, one character is a scalar, and any other number of them a vector.
fn text(text: &str) -> PyResult<Array> {
    let mut characters = reserve(text.chars().count()).or_raise()?;
    characters.extend(text.chars());
    Ok(match characters[..] {
        [character] => character.into(),
        _ => characters.into(),
    })
}

/// Anything but a Python number. `walk` reads the items of a container.
pub fn compound<'py>(object: &Object<'py>, walk: &mut Walk<'py>) -> PyResult<Array> {
    if object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>() {
        return walk.vector(object);
    } else if let Ok(string) = object.cast::<PyString>() {
        return text(string.to_str()?);
    } else if let Ok(nested) = object.cast::<Nested>() {
        return Ok(nested.get().array().clone());
    } else if let Ok(array) = object.cast_exact::<PyUntypedArray>()
        && let Some(array) = ndarray::read(array)?
    {
        return Ok(array);
    }
    static COERCE: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let py = object.py();
    let plain = COERCE.import(py, "pervade._coerce", "coerce")?;
    let plain = plain.call1((object,))?;
    let Ok(array) = plain.cast::<PyUntypedArray>() else {
        return arrow::read(&plain);
    };
    if let Some(array) = ndarray::read(array)? {
        return Ok(array);
    }
    let shape: Vec<usize> = plain.getattr(intern!(py, "shape"))?.extract()?;
    let items = plain.call_method0(intern!(py, "ravel"))?;
    walk.vector(&items)?.with_shape(&shape).or_raise()
}
