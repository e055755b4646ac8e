//! Reduction, from right to left.

use crate::pervasion::{axis_index, tabulate};
use crate::value::count;
use crate::{Class, Dyadic, Error, Scalar, Settings, Value, dyadic_scalar, dyadic_with};

/// `f/[axis]y`, with the axis counted from the index origin, or `f/y` with none.
///
/// A lone item is returned as it is. No items give the identity element, in the structure of
/// the prototype.
pub fn reduce(
    f: Dyadic,
    axis: Option<f64>,
    y: &Value,
    settings: &Settings,
) -> Result<Value, Error> {
    reduce_with(f, axis, y, settings, &|x, y| {
        dyadic_scalar(f, x, y, settings)
    })
}

/// As [`reduce`], given what `f` makes of each pair of simple scalars.
pub fn reduce_with(
    f: Dyadic,
    axis: Option<f64>,
    y: &Value,
    settings: &Settings,
    leaf: &dyn Fn(Scalar, Scalar) -> Result<Scalar, Class>,
) -> Result<Value, Error> {
    let mut shape = y.shape().to_vec();
    let axis = match axis {
        Some(axis) => axis_index(axis, shape.len(), settings)?,
        None if shape.is_empty() => return Ok(y.clone()),
        None => shape.len() - 1,
    };
    let length = shape.remove(axis);
    if count(&shape) == 0 {
        let prototype = if length == 1 {
            y.prototype()
        } else {
            y.prototype().zeroed()
        };
        return Ok(Value::empty(shape, &prototype));
    }
    let stride = count(&shape[axis..]);
    let cell = |i: usize| {
        let item = |k: usize| &y.items()[(i / stride * length + k) * stride + i % stride];
        let mut items = (0..length).rev().map(item);
        match items.next() {
            Some(last) => {
                items.try_fold(last.clone(), |right, left| dyadic_with(left, &right, leaf))
            }
            None => {
                let identity = identity(f)?;
                Ok(y.prototype().map(&|_| identity.into()))
            }
        }
    };
    if shape.is_empty() && y.depth() == 1 {
        // The result is a simple scalar, so there is no array for the path to index.
        return cell(0);
    }
    tabulate(&shape, cell)
}

fn identity(f: Dyadic) -> Result<f64, Class> {
    use Dyadic::*;
    match f {
        Add | Subtract | Residue | Or | Less | Greater | NotEqual => Ok(0.0),
        Multiply | Divide | Power | Binomial | And | LessOrEqual | Equal | GreaterOrEqual => {
            Ok(1.0)
        }
        Minimum => Ok(f64::MAX),
        Maximum => Ok(f64::MIN),
        Log | Circle | Nand | Nor => Err(Class::Domain),
    }
}
