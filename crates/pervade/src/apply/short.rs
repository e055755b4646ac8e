//! Short arrays of one type, for which the general path would cost more than the arithmetic.

use pervade_kernels::{Direct, Function, Spread};

use crate::array::{Data, Shape};
use crate::buffer::{BitBuffer, Buffer, Numbers, reserve_small};
use crate::{Array, Dyadic, Monadic, Native, Scalar};

/// Below this there is no call for threads or huge pages, and a doubt wastes little.
const MOST_ELEMENTS: usize = 8192;

/// Named directly, the function would be called through a shim that is not inlined.
macro_rules! reserve {
    () => {
        #[inline(always)]
        |len| reserve_small(len)
    };
}

/// Passes the result of a dyadic function to `found`, or calls `otherwise` if it takes any more
/// than this: another shape or type, or an error. Copying an array out of an `Option` would
/// stall the CPU.
#[inline(always)]
pub(super) fn dyadic<R>(
    direct: Direct<'_>,
    [x, y]: [&Array; 2],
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
    macro_rules! attempt {
        ($x:expr, $y:expr) => {
            if $x.len().max($y.len()) > MOST_ELEMENTS {
            } else if compares(direct.function) {
                if let Some(bytes) = direct.alike($x, $y, reserve!()) {
                    return with_array(shape, || bits(bytes, shape.iter().product()), found);
                }
            } else if let Some(results) = direct.alike($x, $y, reserve!()) {
                return with_array(shape, || like($y, results), found);
            }
        };
    }
    let (mut x_real, mut y_real) = (0.0, 0.0);
    if let (Some(x), Some(y)) = (i32::view(&x.data), i32::view(&y.data)) {
        attempt!(x, y);
    } else if let (Some(x), Some(y)) = (reals(&x.data, &mut x_real), reals(&y.data, &mut y_real)) {
        attempt!(x, y);
    } else if let (Data::Numbers(Numbers::Bool(x)), Data::Numbers(Numbers::Bool(y))) =
        (&x.data, &y.data)
        && let Some(data) = on_bits(direct, x, y)
    {
        return with_array(shape, || data, found);
    }
    otherwise()
}

/// Likewise a monadic function.
#[inline(always)]
pub(super) fn monadic<R>(
    direct: Direct<'_>,
    y: &Array,
    found: impl FnOnce(Array) -> R,
    otherwise: impl FnOnce() -> R,
) -> R {
    match (direct.function, &y.data) {
        // These do more than run a kernel.
        (Function::Monadic(Monadic::Conjugate | Monadic::TypeOf | Monadic::Roll), _) => {}
        (Function::Monadic(Monadic::Not), Data::Numbers(Numbers::Bool(bits))) => {
            // Its table has the same answer for either left argument.
            if let Some(data) = on_bits(direct, bits, bits) {
                return with_array(y.shape(), || data, found);
            }
        }
        (_, Data::Numbers(Numbers::Int(values))) if values.len() <= MOST_ELEMENTS => {
            if let Some(results) = direct.alike(&[0], values, reserve!()) {
                return with_array(y.shape(), || like(values, results), found);
            }
        }
        (_, Data::Numbers(Numbers::Real(values))) if values.len() <= MOST_ELEMENTS => {
            if let Some(results) = direct.alike(&[0.0], values, reserve!()) {
                return with_array(y.shape(), || like(values, results), found);
            }
        }
        _ => {}
    }
    otherwise()
}

/// Likewise a dyadic function with Axis, if the axes are consecutive.
#[inline(always)]
pub(super) fn along<R>(
    direct: Direct<'_>,
    axes: &[usize],
    [x, y]: [&Array; 2],
    found: impl FnOnce(Array) -> R,
    otherwise: impl FnOnce() -> R,
) -> R {
    let is_left = x.rank() <= y.rank();
    let (lower, higher) = if is_left { (x, y) } else { (y, x) };
    let Some(times) = items_after(axes, lower.shape(), higher.shape()) else {
        return otherwise();
    };
    macro_rules! attempt {
        ($values:expr, $whole:expr) => {
            let spread = Spread {
                values: $values,
                times,
                is_left,
            };
            if $whole.len() > MOST_ELEMENTS {
            } else if compares(direct.function) {
                if let Some(bytes) = direct.spread($whole, spread, reserve!()) {
                    return with_array(higher.shape(), || bits(bytes, $whole.len()), found);
                }
            } else if let Some(results) = direct.spread($whole, spread, reserve!()) {
                return with_array(higher.shape(), || like($whole, results), found);
            }
        };
    }
    if let (Some(values), Some(whole)) = (f64::view(&lower.data), f64::view(&higher.data)) {
        attempt!(values, whole);
    } else if let (Some(values), Some(whole)) = (i32::view(&lower.data), i32::view(&higher.data)) {
        attempt!(values, whole);
    }
    otherwise()
}

/// How many of `higher`'s items lie within one place along `axes`, if those are consecutive
/// and have the lengths in `lower`.
#[inline(always)]
fn items_after(axes: &[usize], lower: &[usize], higher: &[usize]) -> Option<usize> {
    let first = *axes.first()?;
    let (along, after) = higher.get(first..)?.split_at_checked(axes.len())?;
    let consecutive = axes.iter().copied().eq(first..first + axes.len());
    (consecutive && along.iter().eq(lower)).then(|| after.iter().product())
}

#[inline(always)]
fn compares(function: Function) -> bool {
    use Dyadic::*;
    matches!(
        function,
        Function::Dyadic(Less | LessOrEqual | Equal | GreaterOrEqual | Greater | NotEqual)
    )
}

/// Builds low ranks apart from the others, so that their fields go straight to where they stay.
#[inline(always)]
fn with_array<R>(
    shape: &[usize],
    data: impl FnOnce() -> Data,
    found: impl FnOnce(Array) -> R,
) -> R {
    match *shape {
        [first] | [first, _] => found(Array {
            shape: Shape::from_buf_and_len([first, shape[shape.len() - 1], 0, 0], shape.len()),
            data: data(),
        }),
        _ => found(Array {
            shape: Shape::from_slice(shape),
            data: data(),
        }),
    }
}

/// Results of an operand's type.
#[inline(always)]
fn like<T: Native>(_: &[T], results: Vec<T>) -> Data {
    T::wrap(Buffer::recyclable(results))
}

#[inline(always)]
fn bits(bytes: Vec<u8>, len: usize) -> Data {
    let bits = BitBuffer::new(Buffer::recyclable(bytes), 0..len);
    Data::Numbers(Numbers::Bool(bits))
}

#[inline(always)]
fn on_bits(direct: Direct<'_>, x: &BitBuffer, y: &BitBuffer) -> Option<Data> {
    let len = y.as_bits().len();
    (len <= MOST_ELEMENTS * 64).then_some(())?;
    Some(bits(
        direct.bits(x.as_bits(), y.as_bits(), reserve!())?,
        len,
    ))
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
