//! An `Array` as a NumPy array, a NumPy scalar or a `Nested`.

use half::f16;
use num_complex::Complex32;
use numpy::prelude::*;
use numpy::{PyArrayDescr, PyUntypedArray};
use pervade::{Array, Complex64, Element, ElementType, ErrorKind};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::Object;
use crate::errors::{OrRaise, exception, refusal};
use crate::gil::detach_for;
use crate::ndarray::{adopt_array, adopt_vec};
use crate::nested::Nested;

type Dtype<'py> = Bound<'py, PyArrayDescr>;

pub fn to_python(py: Python<'_>, array: Array) -> PyResult<Object<'_>> {
    unwrap_scalar(match array.element_type() {
        Some(ElementType::Real) => adopt_array::<f64>(py, array),
        Some(ElementType::Int) => adopt_array::<i32>(py, array),
        Some(ElementType::Complex) => adopt_array::<Complex64>(py, array),
        Some(ElementType::Bool) => converted::<bool>(array, numpy::dtype::<bool>(py)),
        Some(ElementType::Char) => converted::<char>(array, PyArrayDescr::new(py, "U1")?),
        _ => return Ok(Bound::new(py, Nested(array))?.into_any()),
    }?)
}

/// NumPy's functions give a scalar rather than an array of rank 0.
pub fn unwrap_scalar(array: Object<'_>) -> PyResult<Object<'_>> {
    match array.cast::<PyUntypedArray>()?.ndim() {
        0 => array.get_item(()),
        _ => Ok(array),
    }
}

/// A NumPy array of exactly the same values.
pub fn as_dtype<'py>(array: Array, dtype: &Dtype<'py>) -> PyResult<Object<'py>> {
    let (py, stored) = (dtype.py(), array.element_type());
    if stored.is_none() {
        let detail = "the result is nested or mixed, so it fits no NumPy `out` or `dtype`";
        return Err(refusal(ErrorKind::Domain, detail));
    }
    if dtype.is_native_byteorder() == Some(false) {
        let native = dtype.call_method1("newbyteorder", ("=",))?.cast_into()?;
        return as_dtype(array, &native)?.call_method1("astype", (dtype,));
    }
    let dtype = dtype.clone();
    match (dtype.kind(), dtype.itemsize(), stored) {
        (b'f', 8, Some(ElementType::Real)) => adopt_array::<f64>(py, array),
        (b'i', 4, Some(ElementType::Int)) => adopt_array::<i32>(py, array),
        (b'c', 16, Some(ElementType::Complex)) => adopt_array::<Complex64>(py, array),
        (b'b', 1, _) => converted::<bool>(array, dtype),
        (b'i', 1, _) => converted::<i8>(array, dtype),
        (b'i', 2, _) => converted::<i16>(array, dtype),
        (b'i', 4, _) => converted::<i32>(array, dtype),
        (b'i', 8, _) => wide::<i64>(array, dtype),
        (b'u', 1, _) => converted::<u8>(array, dtype),
        (b'u', 2, _) => converted::<u16>(array, dtype),
        (b'u', 4, _) => converted::<u32>(array, dtype),
        (b'u', 8, _) => wide::<u64>(array, dtype),
        (b'f', 2, _) => converted::<f16>(array, dtype),
        (b'f', 4, _) => converted::<f32>(array, dtype),
        (b'f', 8, _) => converted::<f64>(array, dtype),
        (b'c', 8, _) => converted::<Complex32>(array, dtype),
        (b'c', 16, _) => converted::<Complex64>(array, dtype),
        (b'U', 4, _) => converted::<char>(array, dtype),
        // Long doubles hold every narrower number.
        (b'f', ..) => as_dtype(array, &numpy::dtype::<f64>(py))?.call_method1("astype", (dtype,)),
        (b'c', ..) => {
            as_dtype(array, &numpy::dtype::<Complex64>(py))?.call_method1("astype", (dtype,))
        }
        _ => Err(PyTypeError::new_err(format!(
            "a result cannot have dtype {dtype}, which is not numeric"
        ))),
    }
}

fn converted<T: Element>(array: Array, dtype: Dtype<'_>) -> PyResult<Object<'_>> {
    let values = detach_for(dtype.py(), array.len(), || array.to_vec::<T>());
    adopt_vec(array.shape(), values.or_raise()?, dtype)
}

fn wide<T>(array: Array, dtype: Dtype<'_>) -> PyResult<Object<'_>>
where
    T: TryFrom<i128> + Copy + Send + Sync + 'static,
{
    let exact = |(index, real): (usize, f64)| {
        let whole = Some(real as i128).filter(|&whole| whole as f64 == real);
        whole
            .and_then(|whole| T::try_from(whole).ok())
            .ok_or((index, real))
    };
    let values = detach_for(dtype.py(), array.len(), || {
        let reals = array.to_vec::<f64>()?.into_iter();
        Ok(reals.enumerate().map(exact).collect::<Result<Vec<_>, _>>())
    });
    match values.or_raise()? {
        Ok(values) => adopt_vec(array.shape(), values, dtype),
        Err((index, real)) => {
            let kind = ErrorKind::Domain;
            let message =
                format!("{kind} at [{index}]: {real:?} cannot be held exactly as {dtype}");
            Err(exception(kind, message, &[index]))
        }
    }
}
