//! Other libraries' arrays, behind features of their names.

#[cfg(feature = "arrow")]
mod from_arrow;
#[cfg(feature = "ndarray")]
mod ndarray;
#[cfg(feature = "arrow")]
mod to_arrow;
