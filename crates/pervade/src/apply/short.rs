//! Short arrays of one type, for which the general path would cost more than the arithmetic.

use pervade_kernels::{Cpu, Settings, collect_alike};

use crate::array::{Data, Shape};
use crate::{Array, Dyadic, Native, Scalar};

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
    let data = if let (Some(x), Some(y)) = (i32::view(&x.data), i32::view(&y.data)) {
        (x.len().max(y.len()) <= MOST_ELEMENTS).then_some(())?;
        i32::wrap(collect_alike(function, x, y, settings, cpu)?.into())
    } else {
        let (x, y) = (reals(&x.data, &mut x_real)?, reals(&y.data, &mut y_real)?);
        (x.len().max(y.len()) <= MOST_ELEMENTS).then_some(())?;
        f64::wrap(collect_alike(function, x, y, settings, cpu)?.into())
    };
    let shape = if let &[len] = shape {
        Shape::from_buf_and_len([len, 0, 0, 0], 1)
    } else {
        Shape::from_slice(shape)
    };
    Some(Array { shape, data })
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
