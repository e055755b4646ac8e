//! Python's numbers, exactly or not at all.

use pervade::{Array, Complex64, ErrorKind, Scalar};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyComplex, PyFloat, PyInt};

use crate::Object;
use crate::errors::refusal;

/// `None` for anything but a Python number.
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
