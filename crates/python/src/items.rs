//! Collecting a list's items into a vector.

use pervade::{Array, Scalar};

use crate::errors::reserve;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Narrowest {
    Bool,
    Int,
    Real,
}

/// Most lists hold only real numbers, which take far less room than an `Array` each.
pub enum Items {
    Reals(Vec<f64>, Narrowest),
    Arrays(Vec<Array>),
}

impl Items {
    pub fn push_number(&mut self, number: Scalar, len: usize) -> pervade::Result<()> {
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

    pub fn push(&mut self, item: Array, len: usize) -> pervade::Result<()> {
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

    pub fn finish(self) -> pervade::Result<Array> {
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
