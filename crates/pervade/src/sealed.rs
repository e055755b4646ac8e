//! Keeps other crates from implementing the conversion traits, whose methods may change.

use half::f16;
use num_complex::{Complex32, Complex64};

/// No type of another crate's own has this trait, nor does a reference to one. The containers
/// need no bounds, since the orphan rule lets nobody else implement our traits for them.
pub trait Sealed {}

macro_rules! seal {
    ($($type:ty),*) => {$(impl Sealed for $type {})*};
}

seal!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);
seal!(bool, f16, f32, f64, Complex32, Complex64, char, str, String);

impl<T: Sealed + ?Sized> Sealed for &T {}
impl<T: Sealed + ?Sized> Sealed for &mut T {}
impl<T> Sealed for [T] {}
impl<T, const N: usize> Sealed for [T; N] {}
impl<T> Sealed for Vec<T> {}
#[cfg(feature = "ndarray")]
impl<S: ndarray::RawData, D> Sealed for ndarray::ArrayBase<S, D> {}
