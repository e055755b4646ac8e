//! The names of the simple forms of storage.

use std::fmt;

use pervade_kernels::Kind;

/// How an array's simple elements are stored. It affects speed and memory, never values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ElementType {
    /// One bit each.
    Bool,
    /// `i32`.
    Int,
    /// `f64`.
    Real,
    /// `Complex64`.
    Complex,
    /// `char`.
    Char,
}

impl ElementType {
    pub(crate) fn of(kind: Kind) -> Self {
        match kind {
            Kind::Bool => Self::Bool,
            Kind::Int => Self::Int,
            Kind::Real => Self::Real,
            Kind::Complex => Self::Complex,
        }
    }
}

/// The Rust type's name.
impl fmt::Display for ElementType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Bool => "bool",
            Self::Int => "i32",
            Self::Real => "f64",
            Self::Complex => "Complex64",
            Self::Char => "char",
        })
    }
}
