//! Wording what stopped a kernel.

use pervade_kernels::Function;

use super::run::Halt;
use crate::array::Offsets;
use crate::{ElementType, Error, Scalar};

/// The DOMAIN ERROR of `x function y`.
#[cold]
pub(crate) fn refusal(
    function: Function,
    x: Scalar,
    y: Scalar,
    reason: impl std::fmt::Display,
) -> Error {
    Error::domain(match function {
        Function::Monadic(_) => format!("{}{y}: {reason}", function.glyph()),
        Function::Dyadic(_) => format!("{x} {} {y}: {reason}", function.glyph()),
    })
}

pub(crate) const NOT_A_NUMBER: &str = "a character is not a number";

/// Gives `error` the path to element `index` under these ragged levels of an array of `shape`.
pub(crate) fn locate(
    mut error: Error,
    mut index: usize,
    shape: &[usize],
    levels: &[Offsets],
) -> Error {
    for offsets in levels.iter().rev() {
        let row = offsets.row_of(index, 0);
        error = error.within(index - offsets.start(row), &[offsets.len_of(row)]);
        index = row;
    }
    if shape.is_empty() && levels.is_empty() {
        error
    } else {
        error.within(index, shape)
    }
}

impl Halt {
    #[cold]
    pub fn into_error(self, function: Function, shape: &[usize], levels: &[Offsets]) -> Error {
        let stop = match self {
            Self::Stop(stop) => stop,
            Self::Error(error) => return error,
        };
        let reason = match stop.outcome {
            Err(fault) => fault.to_string(),
            Ok(value) => format!(
                "the result, {}, needs an output of {} or wider",
                Scalar::of(value),
                ElementType::of(value.kind())
            ),
        };
        locate(
            refusal(function, Scalar::of(stop.x), Scalar::of(stop.y), reason),
            stop.index,
            shape,
            levels,
        )
    }
}
