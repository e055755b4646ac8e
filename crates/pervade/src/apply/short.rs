//! Short arrays of one type, for which the general path would cost more than the arithmetic.

use pervade_kernels::{Cpu, Function, Settings, collect_alike, collect_bits};

use crate::array::{Data, Shape};
use crate::buffer::{BitBuffer, Numbers};
use crate::{Array, Dyadic, Monadic, Native, Scalar};

/// Below this there is no call for threads or spare buffers, and a doubt wastes little.
const MOST_ELEMENTS: usize = 8192;

/// `None` if the call needs any more than this: another shape or type, or an error.
#[inline(always)]
pub(super) fn apply(
    function: Dyadic,
    x: &Array,
    y: &Array,
    settings: &Settings,
    cpu: Cpu,
) -> Option<Array> {
    let shape = match (x.shape(), y.shape()) {
        ([], []) => return None,
        ([], shape) | (shape, []) => shape,
        (left, right) if left.iter().eq(right) => left,
        _ => return None,
    };
    let (mut x_real, mut y_real) = (0.0, 0.0);
    let data = if let (Data::Numbers(Numbers::Bool(x)), Data::Numbers(Numbers::Bool(y))) =
        (&x.data, &y.data)
    {
        on_bits(function.into(), x, y, settings, cpu)?
    } else if let (Some(x), Some(y)) = (i32::view(&x.data), i32::view(&y.data)) {
        (x.len().max(y.len()) <= MOST_ELEMENTS).then_some(())?;
        i32::wrap(collect_alike(function, x, y, settings, cpu)?.into())
    } else {
        let (x, y) = (reals(&x.data, &mut x_real)?, reals(&y.data, &mut y_real)?);
        (x.len().max(y.len()) <= MOST_ELEMENTS).then_some(())?;
        f64::wrap(collect_alike(function, x, y, settings, cpu)?.into())
    };
    Some(shaped(shape, data))
}

/// `~y`, likewise.
#[inline(always)]
pub(super) fn not(y: &Array, settings: &Settings, cpu: Cpu) -> Option<Array> {
    let Data::Numbers(Numbers::Bool(bits)) = &y.data else {
        return None;
    };
    // Its table has the same answer for either left argument.
    Some(shaped(
        y.shape(),
        on_bits(Monadic::Not.into(), bits, bits, settings, cpu)?,
    ))
}

#[inline(always)]
fn shaped(shape: &[usize], data: Data) -> Array {
    let shape = if let &[len] = shape {
        Shape::from_buf_and_len([len, 0, 0, 0], 1)
    } else {
        Shape::from_slice(shape)
    };
    Array { shape, data }
}

#[inline(always)]
fn on_bits(
    function: Function,
    x: &BitBuffer,
    y: &BitBuffer,
    settings: &Settings,
    cpu: Cpu,
) -> Option<Data> {
    let len = y.as_bits().len();
    (len <= MOST_ELEMENTS * 64).then_some(())?;
    let bytes = collect_bits(function, x.as_bits(), y.as_bits(), settings, cpu)?;
    Some(Data::Numbers(Numbers::Bool(BitBuffer::new(
        bytes.into(),
        0..len,
    ))))
}

/// An integer scalar is converted, into `room`.
#[inline(always)]
fn reals<'a>(data: &'a Data, room: &'a mut f64) -> Option<&'a [f64]> {
    if let Data::One(Scalar::Int(int)) = data {
        *room = (*int).into();
        return Some(std::slice::from_ref(room));
    }
    f64::view(data)
}
