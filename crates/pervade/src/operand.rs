//! What functions take as arguments, and write into.

use pervade_kernels::{Plain, Writer};

use crate::array::Item;
use crate::sealed::Sealed;
use crate::{Array, Element, Error, Result, Scalar, View};

/// An argument, held in whichever way spares a copy.
pub enum Operand<'a> {
    /// May donate its buffer to the result.
    Owned(Array),
    Borrowed(&'a Array),
    Lent(View<'a>),
}

impl Operand<'_> {
    #[inline]
    pub(crate) fn array(&self) -> &Array {
        match self {
            Self::Owned(array) => array,
            Self::Borrowed(array) => array,
            Self::Lent(view) => view,
        }
    }

    #[inline]
    pub(crate) fn can_donate(&self) -> bool {
        matches!(self, Self::Owned(array) if array.rank() > 0)
    }

    pub(crate) fn into_array(self) -> Array {
        match self {
            Self::Owned(array) => array,
            other => other.array().clone(),
        }
    }
}

/// An argument of a function: an [`Array`] or a reference to one, a [`View`], a number, a
/// character, a string, or a slice, `Vec` or Rust array. Other crates cannot implement it.
///
/// Slices of [`Native`](crate::Native) types are read in place. An `Array` or `Vec` passed
/// by value gives its memory to the result where it can.
pub trait IntoOperand<'a>: Sealed {
    #[doc(hidden)]
    const IN_PLACE: bool = false;
    #[doc(hidden)]
    fn into_operand(self) -> Result<Operand<'a>>;
}

/// As an argument of [`Context::dyadic_into`](crate::Context::dyadic_into) or
/// [`Context::monadic_into`](crate::Context::monadic_into), the output's own contents.
#[derive(Clone, Copy, Debug)]
pub struct InPlace;

impl Sealed for InPlace {}
impl Sealed for View<'_> {}

impl IntoOperand<'_> for InPlace {
    const IN_PLACE: bool = true;

    fn into_operand(self) -> Result<Operand<'static>> {
        Err(Error::domain(
            "`InPlace` is an argument only where there is an output to read",
        ))
    }
}

macro_rules! operands {
    ($([$($generics:tt)*] $type:ty => |$value:ident| $operand:expr;)*) => {$(
        impl<'a, $($generics)*> IntoOperand<'a> for $type {
            #[inline]
            fn into_operand(self) -> Result<Operand<'a>> {
                let $value = self;
                Ok($operand)
            }
        }
    )*};
}

operands! {
    [] Array => |array| Operand::Owned(array);
    [] &'a Array => |array| Operand::Borrowed(array);
    [] View<'a> => |view| Operand::Lent(view);
    [] &'a View<'_> => |view| Operand::Borrowed(view);
    [] Scalar => |scalar| Operand::Owned(scalar.into());
    [] &str => |text| Operand::Owned(text.into());
    [] &String => |text| Operand::Owned(text.as_str().into());
    [] String => |text| Operand::Owned(text.into());
    [T: Element] T => |value| Operand::Owned(value.into());
    [T: Item] Vec<T> => |items| Operand::Owned(Array::vector(T::collect(items)?));
    [T: Item, const N: usize] [T; N] => |items| Vec::from(items).into_operand()?;
    [T: Element] &'a Vec<T> => |values| values.as_slice().into_operand()?;
    [T: Element, const N: usize] &'a [T; N] => |values| values.as_slice().into_operand()?;
    [T: Element] &'a [T] => |values| match T::lend(values) {
        Some(view) => Operand::Lent(view),
        None => Operand::Owned(Array::vector(T::copy_of(values)?)),
    };
}

macro_rules! wide_operands {
    ($($type:ty)*) => {$(operands! {
        [] $type => |value| Operand::Owned(value.try_into()?);
        [] &[$type] => |values| Operand::Owned(values.try_into()?);
        [] &Vec<$type> => |values| Operand::Owned(values.as_slice().try_into()?);
        [] Vec<$type> => |values| Operand::Owned(values.try_into()?);
    })*};
}

wide_operands!(i64 u64 isize usize);

/// Memory for a result: a slice, `Vec` or Rust array of `bool`, `i32`, `f64` or `Complex64`,
/// by mutable reference. Other crates cannot implement it.
///
/// Code that is generic in the element can ask for `where for<'a> &'a mut [T]: Output<'a>`.
pub trait Output<'a>: Sealed {
    #[doc(hidden)]
    fn into_destination(self) -> Result<Destination<'a>>;
}

pub struct Destination<'a>(pub(crate) Writer<'a>);

impl<'a, T: Plain> Output<'a> for &'a mut [T] {
    #[inline]
    fn into_destination(self) -> Result<Destination<'a>> {
        Ok(Destination(Writer::over(self)))
    }
}

impl<'a, T: Plain> Output<'a> for &'a mut Vec<T> {
    #[inline]
    fn into_destination(self) -> Result<Destination<'a>> {
        self.as_mut_slice().into_destination()
    }
}

impl<'a, T: Plain, const N: usize> Output<'a> for &'a mut [T; N] {
    #[inline]
    fn into_destination(self) -> Result<Destination<'a>> {
        self.as_mut_slice().into_destination()
    }
}
