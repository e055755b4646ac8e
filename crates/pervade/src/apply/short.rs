//! Short arrays of one type, for which the general path would cost more than the arithmetic.

use pervade_kernels::{Cpu, Function, Settings, collect_alike, collect_bits};

use crate::array::{Data, Shape};
use crate::buffer::{BitBuffer, Numbers};
use crate::{Array, Dyadic, Monadic, Native, Scalar};

/// Below this there is no call for threads or spare buffers, and a doubt wastes little.
const MOST_ELEMENTS: usize = 8192;

/// Passes the result to `found`, or calls `otherwise` if it takes any more than this: another
/// shape or type, or an error. Copying an array out of an `Option` would stall the CPU.
#[inline(always)]
pub(super) fn apply<R>(
    function: Dyadic,
    [x, y]: [&Array; 2],
    settings: &Settings,
    cpu: Cpu,
    found: impl FnOnce(Array) -> R,
    otherwise: impl FnOnce() -> R,
) -> R {
    let shape = match (x.shape(), y.shape()) {
        (shape @ [left], [right]) if left == right => shape,
        ([], []) => return otherwise(),
        ([], shape) | (shape, []) => shape,
        (left, right) if left.iter().eq(right) => left,
        _ => return otherwise(),
    };
    let (mut x_real, mut y_real) = (0.0, 0.0);
    if let (Some(x), Some(y)) = (i32::view(&x.data), i32::view(&y.data)) {
        if x.len().max(y.len()) <= MOST_ELEMENTS
            && let Some(results) = collect_alike(function, x, y, settings, cpu)
        {
            return with_array(shape, || i32::wrap(results.into()), found);
        }
    } else if let (Some(x), Some(y)) = (reals(&x.data, &mut x_real), reals(&y.data, &mut y_real)) {
        if x.len().max(y.len()) <= MOST_ELEMENTS
            && let Some(results) = collect_alike(function, x, y, settings, cpu)
        {
            return with_array(shape, || f64::wrap(results.into()), found);
        }
    } else if let (Data::Numbers(Numbers::Bool(x)), Data::Numbers(Numbers::Bool(y))) =
        (&x.data, &y.data)
        && let Some(data) = on_bits(function.into(), x, y, settings, cpu)
    {
        return with_array(shape, || data, found);
    }
    otherwise()
}

/// `~y`, likewise.
#[inline(always)]
pub(super) fn not(y: &Array, settings: &Settings, cpu: Cpu) -> Option<Array> {
    let Data::Numbers(Numbers::Bool(bits)) = &y.data else {
        return None;
    };
    // Its table has the same answer for either left argument.
    let data = on_bits(Monadic::Not.into(), bits, bits, settings, cpu)?;
    with_array(y.shape(), || data, Some)
}

/// Builds a vector apart from other ranks, so that its fields go straight to where they stay.
#[inline(always)]
fn with_array<R>(
    shape: &[usize],
    data: impl FnOnce() -> Data,
    found: impl FnOnce(Array) -> R,
) -> R {
    match *shape {
        [len] => found(Array {
            shape: Shape::from_buf_and_len([len, 0, 0, 0], 1),
            data: data(),
        }),
        _ => found(Array {
            shape: Shape::from_slice(shape),
            data: data(),
        }),
    }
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
