//! A file's elements as the types that arrays hold.

use half::f16;
use pervade::{Complex64, Element};

use super::dtype::Kind;
use super::{Dtype, extended};

/// A type that a file's elements are read into.
pub(super) trait Decoded: Element + Default {
    /// Converts `bytes`, in this machine's byte order. Says whether every value was held exactly.
    fn decode(kind: Kind, bytes: &[u8], out: &mut [Self]) -> bool;

    /// The memory of `values`, if `kind` needs no conversion.
    fn as_bytes(kind: Kind, values: &mut [Self]) -> Option<&mut [u8]>;
}

fn each<const N: usize, T: Default>(
    bytes: &[u8],
    out: &mut [T],
    convert: impl Fn([u8; N]) -> Option<T>,
) -> bool {
    let mut exact = true;
    for (&element, out) in bytes.as_chunks().0.iter().zip(out) {
        let value = convert(element);
        exact &= value.is_some();
        *out = value.unwrap_or_default();
    }
    exact
}

fn whole(magnitude: u64) -> Option<f64> {
    (magnitude.leading_zeros() + magnitude.trailing_zeros() >= 64 - f64::MANTISSA_DIGITS)
        .then_some(magnitude as f64)
}

fn long_double(bytes: [u8; 16]) -> Option<f64> {
    extended::narrow(u128::from_ne_bytes(bytes))
}

impl Decoded for bool {
    fn decode(_: Kind, bytes: &[u8], out: &mut [Self]) -> bool {
        each(bytes, out, |[byte]| Some(byte != 0))
    }

    fn as_bytes(_: Kind, _: &mut [Self]) -> Option<&mut [u8]> {
        None
    }
}

impl Decoded for i32 {
    fn decode(kind: Kind, bytes: &[u8], out: &mut [Self]) -> bool {
        match kind {
            Kind::Int8 => each(bytes, out, |b| Some(i8::from_ne_bytes(b).into())),
            Kind::Int16 => each(bytes, out, |b| Some(i16::from_ne_bytes(b).into())),
            Kind::Int32 => each(bytes, out, |b| Some(i32::from_ne_bytes(b))),
            Kind::Int64 => each(bytes, out, |b| i64::from_ne_bytes(b).try_into().ok()),
            Kind::Uint8 => each(bytes, out, |b| Some(u8::from_ne_bytes(b).into())),
            Kind::Uint16 => each(bytes, out, |b| Some(u16::from_ne_bytes(b).into())),
            Kind::Uint32 => each(bytes, out, |b| u32::from_ne_bytes(b).try_into().ok()),
            Kind::Uint64 => each(bytes, out, |b| u64::from_ne_bytes(b).try_into().ok()),
            _ => false,
        }
    }

    fn as_bytes(kind: Kind, values: &mut [Self]) -> Option<&mut [u8]> {
        (kind == Kind::Int32).then(|| bytemuck::cast_slice_mut(values))
    }
}

impl Decoded for f64 {
    fn decode(kind: Kind, bytes: &[u8], out: &mut [Self]) -> bool {
        match kind {
            Kind::Int64 => each(bytes, out, |b| {
                let value = i64::from_ne_bytes(b);
                whole(value.unsigned_abs()).map(|_| value as f64)
            }),
            Kind::Uint32 => each(bytes, out, |b| Some(u32::from_ne_bytes(b).into())),
            Kind::Uint64 => each(bytes, out, |b| whole(u64::from_ne_bytes(b))),
            Kind::Float16 => each(bytes, out, |b| Some(f16::from_ne_bytes(b).into())),
            Kind::Float32 => each(bytes, out, |b| Some(f32::from_ne_bytes(b).into())),
            Kind::Float64 => each(bytes, out, |b| Some(f64::from_ne_bytes(b))),
            Kind::Float128 => each(bytes, out, long_double),
            _ => false,
        }
    }

    fn as_bytes(kind: Kind, values: &mut [Self]) -> Option<&mut [u8]> {
        (kind == Kind::Float64).then(|| bytemuck::cast_slice_mut(values))
    }
}

impl Decoded for Complex64 {
    fn decode(kind: Kind, bytes: &[u8], out: &mut [Self]) -> bool {
        let part = match kind {
            Kind::Complex64 => Kind::Float32,
            Kind::Complex128 => Kind::Float64,
            Kind::Complex256 => Kind::Float128,
            _ => return false,
        };
        f64::decode(part, bytes, bytemuck::cast_slice_mut(out))
    }

    fn as_bytes(kind: Kind, values: &mut [Self]) -> Option<&mut [u8]> {
        (kind == Kind::Complex128).then(|| bytemuck::cast_slice_mut(values))
    }
}

/// Converts `bytes` as the file has them, and lists the elements that a `T` cannot hold.
pub(super) fn decode<T: Decoded>(
    dtype: Dtype,
    bytes: &mut [u8],
    out: &mut [T],
) -> impl Iterator<Item = usize> {
    dtype.reorder(bytes);
    let suspects = if T::decode(dtype.kind, bytes, out) {
        &[]
    } else {
        &*bytes
    };
    (suspects.chunks_exact(dtype.size()).enumerate())
        .filter(move |(_, element)| !T::decode(dtype.kind, element, &mut [T::default()]))
        .map(|(index, _)| index)
}

/// Why an element was not read.
pub(super) enum Unread {
    /// The type cannot hold the element at this row-major index of the file.
    Inexact(usize),
    Io(std::io::Error),
    Memory(pervade::Error),
}
