//! An array's elements as a file's.

use std::borrow::Cow;

use half::f16;
use pervade::{Array, Complex64, Element, ElementType};

use super::dtype::Kind;
use super::{Dtype, extended};

/// The bytes of `numbers`, if it is already stored as `dtype`.
pub(super) fn stored_bytes(dtype: Dtype, numbers: &Array) -> Option<&[u8]> {
    match dtype.kind {
        _ if dtype.swapped => None,
        Kind::Int32 => numbers.as_slice::<i32>().map(bytemuck::cast_slice),
        Kind::Float64 => numbers.as_slice::<f64>().map(bytemuck::cast_slice),
        Kind::Complex128 => numbers.as_slice::<Complex64>().map(bytemuck::cast_slice),
        _ => None,
    }
}

/// Fills `out` with `numbers` as `dtype`. Gives the index of the first that does not fit, if any.
pub(super) fn encode(
    dtype: Dtype,
    numbers: &Array,
    out: &mut [u8],
) -> pervade::Result<Option<usize>> {
    let misfit = if dtype.is_complex() {
        let values = values::<Complex64>(numbers)?;
        encode_reals(dtype.kind, bytemuck::cast_slice(&values), out).map(|index| index / 2)
    } else if let Some(values) = numbers.as_slice::<Complex64>() {
        let reals: Vec<_> = values
            .iter()
            .take_while(|z| z.im == 0.0)
            .map(|z| z.re)
            .collect();
        encode_reals(dtype.kind, &reals, out)
            .or((reals.len() < values.len()).then_some(reals.len()))
    } else if (dtype.kind, numbers.element_type()) == (Kind::Bool, Some(ElementType::Bool)) {
        each(&numbers.to_vec::<bool>()?, out, |bit| Some([bit.into()]))
    } else {
        encode_reals(dtype.kind, &values::<f64>(numbers)?, out)
    };
    dtype.reorder(out);
    Ok(misfit)
}

fn values<T: pervade::Native>(numbers: &Array) -> pervade::Result<Cow<'_, [T]>> {
    (numbers.as_slice()).map_or_else(
        || numbers.to_vec().map(Cow::Owned),
        |slice| Ok(slice.into()),
    )
}

/// A complex `kind` takes the parts in turn.
fn encode_reals(kind: Kind, values: &[f64], out: &mut [u8]) -> Option<usize> {
    match kind {
        Kind::Bool => each(values, out, |v| {
            (v == 0.0 || v == 1.0).then_some([(v == 1.0).into()])
        }),
        Kind::Int8 => each(values, out, |v| signed(v).map(i8::to_ne_bytes)),
        Kind::Int16 => each(values, out, |v| signed(v).map(i16::to_ne_bytes)),
        Kind::Int32 => each(values, out, |v| signed(v).map(i32::to_ne_bytes)),
        Kind::Int64 => each(values, out, |v| signed(v).map(i64::to_ne_bytes)),
        Kind::Uint8 => each(values, out, |v| signed(v).map(u8::to_ne_bytes)),
        Kind::Uint16 => each(values, out, |v| signed(v).map(u16::to_ne_bytes)),
        Kind::Uint32 => each(values, out, |v| signed(v).map(u32::to_ne_bytes)),
        Kind::Uint64 => each(values, out, |v| unsigned(v).map(u64::to_ne_bytes)),
        Kind::Float16 => each(values, out, |v| {
            let rounded = nearest_half(v);
            (rounded.is_finite() == v.is_finite()).then(|| rounded.to_ne_bytes())
        }),
        Kind::Float32 | Kind::Complex64 => each(values, out, |v| {
            let rounded = v as f32;
            (rounded.is_finite() == v.is_finite()).then(|| rounded.to_ne_bytes())
        }),
        Kind::Float64 | Kind::Complex128 => each(values, out, |v| Some(v.to_ne_bytes())),
        Kind::Float128 | Kind::Complex256 => {
            each(values, out, |v| Some(extended::widen(v).to_ne_bytes()))
        }
    }
}

fn each<T: Element, const N: usize>(
    values: &[T],
    out: &mut [u8],
    convert: impl Fn(T) -> Option<[u8; N]>,
) -> Option<usize> {
    let mut fits = true;
    for (&value, out) in values.iter().zip(out.as_chunks_mut().0) {
        let bytes = convert(value);
        fits &= bytes.is_some();
        *out = bytes.unwrap_or([0; N]);
    }
    if fits {
        None
    } else {
        values.iter().position(|&value| convert(value).is_none())
    }
}

// A cast saturates, and the greatest 64-bit integers round back up to the value that overflowed.
fn signed<T: TryFrom<i64>>(value: f64) -> Option<T> {
    let whole = value as i64;
    T::try_from(whole)
        .ok()
        .filter(|_| whole as f64 == value && whole != i64::MAX)
}

fn unsigned(value: f64) -> Option<u64> {
    Some(value as u64).filter(|&whole| whole as f64 == value && whole != u64::MAX)
}

/// `f16::from_f64` rounds twice. Rounding to odd first makes the second rounding right.
fn nearest_half(value: f64) -> f16 {
    const BELOW_F32: u64 = (1 << (f64::MANTISSA_DIGITS - f32::MANTISSA_DIGITS)) - 1;
    let bits = value.to_bits();
    let odd = (bits | ((bits & BELOW_F32) + BELOW_F32)) & !BELOW_F32;
    f16::from_f32(f64::from_bits(odd) as f32)
}
