//! Integers of 64 bits, which go in only if an `f64` holds them.

use std::fmt;

use super::element::mapped;
use super::{Array, Data};
use crate::sealed::Sealed;
use crate::{Error, Result};

/// An integer type with values that an `f64` cannot hold: `i64`, `u64`, `isize` and `usize`.
/// These go in through `TryFrom`, which refuses such a value rather than round it.
/// Other crates cannot implement it.
pub trait WideInteger: Sealed + Copy + fmt::Display + Send + Sync + 'static {
    #[doc(hidden)]
    fn copy_of(values: &[Self]) -> Result<Data>;
}

macro_rules! wide {
    ($($type:ty)*) => {$(
        impl WideInteger for $type {
            fn copy_of(values: &[Self]) -> Result<Data> {
                if values.iter().fold(true, |all, &value| all & i32::try_from(value).is_ok()) {
                    return mapped(values, |value| value as i32);
                }
                let inexact = |value: Self| value as i128 >> 53 != 0 && value as f64 as i128 != value as i128;
                match values.iter().position(|&value| inexact(value)) {
                    None => mapped(values, |value| value as f64),
                    Some(index) => {
                        let detail = format!("{} has more digits than an f64 holds exactly", values[index]);
                        Err(Error::domain(detail).within(index, &[values.len()]))
                    }
                }
            }
        }

        /// Refuses a value that no `f64` holds exactly.
        impl TryFrom<$type> for Array {
            type Error = Error;
            fn try_from(value: $type) -> Result<Self> {
                Ok(Self::try_from(&[value][..])?.item(0).into_owned())
            }
        }

        /// Refuses a value that no `f64` holds exactly, and gives its index.
        impl TryFrom<&[$type]> for Array {
            type Error = Error;
            fn try_from(values: &[$type]) -> Result<Self> {
                <$type as WideInteger>::copy_of(values).map(Self::vector)
            }
        }

        /// Refuses a value that no `f64` holds exactly, and gives its index.
        impl TryFrom<Vec<$type>> for Array {
            type Error = Error;
            fn try_from(values: Vec<$type>) -> Result<Self> {
                Self::try_from(&values[..])
            }
        }
    )*};
}

wide!(i64 u64 isize usize);
