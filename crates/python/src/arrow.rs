//! Arrow's PyCapsule interface.
//!
//! Importing validates nothing. `Array::from_arrow` checks the offsets and text that it reads.
#![allow(unsafe_code)]

use std::ffi::CStr;
use std::ptr::NonNull;

use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi};
use arrow_array::ffi_stream::ArrayStreamReader;
use arrow_array::{ArrayReader, make_array, new_empty_array};
use arrow_schema::{ArrowError, Field};
use pervade::{Array, ErrorKind};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::Object;
use crate::errors::{OrRaise, exception, refusal};

pub type Capsules<'py> = (Bound<'py, PyCapsule>, Bound<'py, PyCapsule>);

fn failure(error: ArrowError) -> PyErr {
    refusal(ErrorKind::Domain, format!("in Arrow data: {error}"))
}

fn contents<T>(capsule: &Bound<'_, PyCapsule>, name: &CStr) -> PyResult<NonNull<T>> {
    capsule.pointer_checked(Some(name)).map(NonNull::cast)
}

/// Reads an object that has `__arrow_c_array__` or `__arrow_c_stream__`.
pub fn read(object: &Object<'_>) -> PyResult<Array> {
    let Some(export) = object.getattr_opt("__arrow_c_array__")? else {
        return read_stream(object);
    };
    let (schema, array): Capsules = export.call0()?.extract()?;
    // SAFETY: the interface says what capsules of these names hold, and lets the consumer move
    // the array out, leaving it marked as released.
    let (schema, array) = unsafe {
        (
            contents::<FFI_ArrowSchema>(&schema, c"arrow_schema")?.as_ref(),
            FFI_ArrowArray::from_raw(contents(&array, c"arrow_array")?.as_ptr()),
        )
    };
    if array.is_released() || schema.release().is_none() {
        let detail = "the Arrow capsules have been used already";
        return Err(refusal(ErrorKind::Domain, detail));
    }
    // SAFETY: both are live, and the producer vouches that they describe one array.
    let array = make_array(unsafe { from_ffi(array, schema) }.map_err(failure)?);
    object.py().detach(|| Array::from_arrow(&array)).or_raise()
}

fn read_stream(object: &Object<'_>) -> PyResult<Array> {
    let py = object.py();
    let capsule = object.call_method0("__arrow_c_stream__")?.cast_into()?;
    let stream = contents(&capsule, c"arrow_array_stream")?;
    // SAFETY: as for an array.
    let reader = unsafe { ArrayStreamReader::from_raw(stream.as_ptr()) }.map_err(failure)?;
    let nothing = Array::from_arrow(&new_empty_array(reader.field().data_type())).or_raise()?;
    let (mut chunks, mut rows) = (Vec::new(), 0);
    for chunk in reader {
        let chunk = chunk.map_err(failure)?;
        let chunk = py.detach(|| Array::from_arrow(&chunk));
        let chunk = chunk.map_err(|error| in_chunk(&error, rows))?;
        rows += chunk.len();
        chunks.push(chunk);
    }
    if chunks.len() < 2 {
        return Ok(chunks.pop().unwrap_or(nothing));
    }
    // As rows of one array, the chunks' items lie end to end.
    let joined = py.detach(|| Array::from_shape_vec(&[chunks.len()], chunks)?.into_offsets());
    Ok(joined.or_raise()?.1)
}

fn in_chunk(error: &pervade::Error, first_row: usize) -> PyErr {
    let (mut message, mut path) = (error.to_string(), error.path().to_vec());
    if let (Some(row), 1..) = (path.first_mut(), first_row) {
        *row += first_row;
        message += &format!(" (in the chunk that starts at row {first_row})");
    }
    exception(error.kind(), message, &path)
}

pub fn export<'py>(py: Python<'py>, array: &Array) -> PyResult<Capsules<'py>> {
    let array = py.detach(|| array.to_arrow()).or_raise()?;
    let field = Field::new("", array.data_type().clone(), true);
    let schema = FFI_ArrowSchema::try_from(field).map_err(failure)?;
    Ok((
        PyCapsule::new_with_value(py, schema, c"arrow_schema")?,
        PyCapsule::new_with_value(py, FFI_ArrowArray::new(&array.to_data()), c"arrow_array")?,
    ))
}
