//! Agreeing on the shape of one level: extension and Axis.

use super::map::Map;
use crate::array::Shape;
use crate::{Error, ErrorKind, Result, limits};

/// The shape that a dyadic function's result has, at the outermost level, for arguments of
/// shapes `x` and `y`. `axes` are those of [`Context::dyadic_axis`](crate::Context::dyadic_axis).
///
/// ```
/// assert_eq!(pervade::result_shape(&[1, 1], &[5], None)?, [5]);
/// assert_eq!(pervade::result_shape(&[2], &[2, 3], Some(&[0]))?, [2, 3]);
/// assert!(pervade::result_shape(&[3], &[2, 3], None).is_err());
/// # Ok::<(), pervade::Error>(())
/// ```
///
/// # Errors
/// The function's own RANK, LENGTH or AXIS ERROR, or if a shape exceeds a limit.
pub fn result_shape(x: &[usize], y: &[usize], axes: Option<&[usize]>) -> Result<Vec<usize>> {
    limits::count(x)?;
    limits::count(y)?;
    let pairing = match axes {
        Some(axes) => Pairing::along(axes, x, y),
        None => Pairing::of(x, y),
    };
    Ok(pairing?.shape.into_vec())
}

/// A result's shape, and which item of each argument goes to each of its places.
#[derive(Clone)]
pub(crate) struct Pairing {
    pub shape: Shape,
    pub x: Map,
    pub y: Map,
}

impl Pairing {
    /// Shapes match, or a side with one element extends.
    #[inline]
    pub fn of(x: &[usize], y: &[usize]) -> Result<Self> {
        let single = |shape: &[usize]| shape.iter().all(|&len| len == 1);
        let (shape, x_map, y_map) = match (single(x), single(y)) {
            (true, true) => (if x.len() > y.len() { x } else { y }, Map::Same, Map::Same),
            (true, false) => (y, Map::First, Map::Same),
            (false, true) => (x, Map::Same, Map::First),
            (false, false) if x == y => (y, Map::Same, Map::Same),
            (false, false) => return Err(Error::mismatch(x, y)),
        };
        Ok(Self {
            shape: Shape::from_slice(shape),
            x: x_map,
            y: y_map,
        })
    }

    /// The side of lower rank, or else the left, lies along `axes` of the other.
    pub fn along(axes: &[usize], x: &[usize], y: &[usize]) -> Result<Self> {
        let left_is_lower = x.len() <= y.len();
        let (lower, higher) = if left_is_lower { (x, y) } else { (y, x) };
        let shapes = || format!("left shape {x:?} and right shape {y:?}");
        let fault = if axes.iter().any(|&axis| axis >= higher.len()) {
            Some("an axis is out of range for")
        } else if axes.len() > higher.len()
            || (1..axes.len()).any(|place| axes[..place].contains(&axes[place]))
        {
            Some("an axis is repeated, with")
        } else if !lower.is_empty() && axes.len() != lower.len() {
            Some("there must be as many axes as the lower rank of")
        } else {
            None
        };
        if let Some(fault) = fault {
            return Err(Error::new(ErrorKind::Axis, format!("{fault} {}", shapes())));
        }
        if axes
            .iter()
            .zip(lower)
            .any(|(&axis, &len)| higher[axis] != len)
        {
            return Err(Error::new(
                ErrorKind::Length,
                format!("{} differ along the axes given", shapes()),
            ));
        }
        let mut strides = Shape::from_elem(0, higher.len());
        let mut stride = 1;
        for (&axis, &len) in axes.iter().zip(lower).rev() {
            strides[axis] = stride;
            stride *= len;
        }
        let map = Map::strided(higher, &strides);
        let (x, y) = if left_is_lower {
            (map, Map::Same)
        } else {
            (Map::Same, map)
        };
        Ok(Self {
            shape: Shape::from_slice(higher),
            x,
            y,
        })
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.shape.iter().product()
    }
}
