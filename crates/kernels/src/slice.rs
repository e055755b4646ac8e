//! What a kernel reads.

use std::ops::Range;

use num_complex::Complex64;

use crate::{Bits, Kind, Number};

/// A run of numbers of one storage type.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Slice<'a> {
    Bool(Bits<'a>),
    Int(&'a [i32]),
    Real(&'a [f64]),
    Complex(&'a [Complex64]),
}

impl Slice<'_> {
    /// The storage type.
    #[inline]
    pub fn kind(self) -> Kind {
        match self {
            Self::Bool(_) => Kind::Bool,
            Self::Int(_) => Kind::Int,
            Self::Real(_) => Kind::Real,
            Self::Complex(_) => Kind::Complex,
        }
    }

    /// The number of elements.
    #[inline]
    pub fn len(self) -> usize {
        match self {
            Self::Bool(bits) => bits.len(),
            Self::Int(values) => values.len(),
            Self::Real(values) => values.len(),
            Self::Complex(values) => values.len(),
        }
    }

    /// Whether there are none.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The element at `index`, which must be in range.
    #[inline]
    pub fn get(self, index: usize) -> Number {
        match self {
            Self::Bool(bits) => Number::Bool(bits.get(index)),
            Self::Int(values) => Number::Int(values[index]),
            Self::Real(values) => Number::Real(values[index]),
            Self::Complex(values) => Number::Complex(values[index]),
        }
    }

    /// The elements at `range`, which must be in range.
    #[inline]
    #[must_use]
    pub fn slice(self, range: Range<usize>) -> Self {
        match self {
            Self::Bool(bits) => Self::Bool(bits.slice(range)),
            Self::Int(values) => Self::Int(&values[range]),
            Self::Real(values) => Self::Real(&values[range]),
            Self::Complex(values) => Self::Complex(&values[range]),
        }
    }
}

/// One side of a function.
#[derive(Clone, Copy, Debug)]
pub enum Operand<'a> {
    /// One number for each result.
    Slice(Slice<'a>),
    /// One number for all of them.
    Scalar(Number),
    /// The numbers that the writer is about to overwrite, which have this type.
    InPlace(Kind),
}

/// As much of an operand as choosing kernels takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// Many numbers of this type.
    Array(Kind),
    /// This one number.
    Scalar(Number),
}

impl Operand<'_> {
    /// The left side of a monadic function.
    pub const NONE: Self = Self::Scalar(Number::Bool(false));

    /// What to plan for.
    #[inline]
    pub fn form(&self) -> Form {
        match *self {
            Self::Slice(slice) => Form::Array(slice.kind()),
            Self::Scalar(number) => Form::Scalar(number),
            Self::InPlace(kind) => Form::Array(kind),
        }
    }

    /// The operand of the results at `range`.
    #[inline]
    #[must_use]
    pub fn slice(&self, range: Range<usize>) -> Self {
        match self {
            Self::Slice(slice) => Self::Slice(slice.slice(range)),
            other => *other,
        }
    }
}

impl Form {
    /// The storage type.
    #[inline]
    pub fn kind(self) -> Kind {
        match self {
            Self::Array(kind) => kind,
            Self::Scalar(number) => number.kind(),
        }
    }

    /// The value, if this is a real scalar.
    #[inline]
    pub fn real_scalar(self) -> Option<f64> {
        match self {
            Self::Scalar(number) if number.value().im == 0.0 => Some(number.value().re),
            _ => None,
        }
    }
}
