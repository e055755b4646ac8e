//! Pervasion, extension and Axis.

use crate::value::count;
use crate::{
    Class, Dyadic, Error, Monadic, Scalar, Settings, Value, dyadic_scalar, monadic_scalar,
};

/// `f y`. Roll gives one fixed outcome of those allowed; see [`crate::monadic_agreement`].
pub fn monadic(f: Monadic, y: &Value, settings: &Settings) -> Result<Value, Error> {
    monadic_with(f, y, &|y| monadic_scalar(f, y, settings))
}

/// `f y`, given what `f` makes of each simple scalar. They are visited depth first.
pub fn monadic_with(
    f: Monadic,
    y: &Value,
    leaf: &dyn Fn(Scalar) -> Result<Scalar, Class>,
) -> Result<Value, Error> {
    match y {
        Value::Scalar(y) => Ok(leaf(*y)?.into()),
        Value::Array { shape, items } => tabulate(shape, |i| monadic_with(f, &items[i], leaf)),
        Value::Empty { .. } if matches!(f, Monadic::Conjugate | Monadic::Type) => Ok(y.clone()),
        Value::Empty { .. } => Ok(y.zeroed()),
    }
}

/// `x f y`
pub fn dyadic(f: Dyadic, x: &Value, y: &Value, settings: &Settings) -> Result<Value, Error> {
    dyadic_with(x, y, &|x, y| dyadic_scalar(f, x, y, settings))
}

/// `x f y`, given what `f` makes of each pair of simple scalars. They are visited depth first.
pub fn dyadic_with(
    x: &Value,
    y: &Value,
    leaf: &dyn Fn(Scalar, Scalar) -> Result<Scalar, Class>,
) -> Result<Value, Error> {
    if let (Value::Scalar(x), Value::Scalar(y)) = (x, y) {
        return Ok(leaf(*x, *y)?.into());
    }
    pair_items(x, y, |x, y| dyadic_with(x, y, leaf))
}

/// `x f[axes] y`, with the axes counted from the index origin.
pub fn dyadic_axis(
    f: Dyadic,
    axes: &[f64],
    x: &Value,
    y: &Value,
    settings: &Settings,
) -> Result<Value, Error> {
    let (x, y) = align(axes, x, y, settings)?;
    dyadic(f, &x, &y, settings)
}

/// Both arguments in the structure of `x f y`, or of `x f[axes] y`.
/// Their [leaves](Value::leaves) are the pairs of scalars that `f` meets.
pub fn extend(
    axes: Option<&[f64]>,
    x: &Value,
    y: &Value,
    settings: &Settings,
) -> Result<(Value, Value), Error> {
    let (x, y) = match axes {
        Some(axes) => align(axes, x, y, settings)?,
        None => (x.clone(), y.clone()),
    };
    Ok((extend_to(&x, &y)?, extend_to(&y, &x)?))
}

fn extend_to(value: &Value, partner: &Value) -> Result<Value, Error> {
    match (value, partner) {
        (Value::Scalar(_), Value::Scalar(_)) => Ok(value.clone()),
        _ => pair_items(value, partner, extend_to),
    }
}

/// Applies `f` to each pair of items, one level down.
fn pair_items(
    x: &Value,
    y: &Value,
    f: impl Fn(&Value, &Value) -> Result<Value, Error>,
) -> Result<Value, Error> {
    let shape = conform(x.shape(), y.shape())?;
    if count(shape) == 0 {
        let prototype = extend_to(&x.prototype(), &y.prototype()).map_err(|error| error.class)?;
        return Ok(Value::empty(shape.to_vec(), &prototype.zeroed()));
    }
    let (x, y) = (x.items(), y.items());
    tabulate(shape, |i| f(&x[i % x.len()], &y[i % y.len()]))
}

/// The shape of the result.
fn conform<'a>(x: &'a [usize], y: &'a [usize]) -> Result<&'a [usize], Class> {
    let single = |shape: &[usize]| shape.iter().all(|&length| length == 1);
    match (single(x), single(y)) {
        (true, true) => Ok(if x.len() > y.len() { x } else { y }),
        (true, false) => Ok(y),
        (false, true) => Ok(x),
        _ if x == y => Ok(x),
        _ if x.len() == y.len() => Err(Class::Length),
        _ => Err(Class::Rank),
    }
}

/// Gives the argument of lower rank the shape of the other.
pub fn align(
    axes: &[f64],
    x: &Value,
    y: &Value,
    settings: &Settings,
) -> Result<(Value, Value), Class> {
    if x.shape().len() <= y.shape().len() {
        Ok((repeat_along(axes, x, y.shape(), settings)?, y.clone()))
    } else {
        Ok((x.clone(), repeat_along(axes, y, x.shape(), settings)?))
    }
}

/// An array of `shape` in which `lower` lies along `axes` and repeats along the rest.
fn repeat_along(
    axes: &[f64],
    lower: &Value,
    shape: &[usize],
    settings: &Settings,
) -> Result<Value, Class> {
    let axes = axes
        .iter()
        .map(|&axis| axis_index(axis, shape.len(), settings));
    let axes = axes.collect::<Result<Vec<_>, _>>()?;
    if (0..axes.len()).any(|i| axes[..i].contains(&axes[i])) {
        return Err(Class::Axis);
    }
    if lower.shape().is_empty() {
        return Ok(lower.clone());
    }
    if axes.len() != lower.shape().len() {
        return Err(Class::Axis);
    }
    if !axes.iter().map(|&axis| &shape[axis]).eq(lower.shape()) {
        return Err(Class::Length);
    }
    if count(shape) == 0 {
        return Ok(Value::empty(shape.to_vec(), &lower.prototype()));
    }
    let item = |i: usize| {
        let coordinate = |axis: usize| i / count(&shape[axis + 1..]) % shape[axis];
        let index = axes
            .iter()
            .fold(0, |index, &axis| index * shape[axis] + coordinate(axis));
        lower.items()[index].clone()
    };
    Ok(Value::array(
        shape.to_vec(),
        (0..count(shape)).map(item).collect(),
    ))
}

/// An axis as counted from 0.
pub(crate) fn axis_index(axis: f64, rank: usize, settings: &Settings) -> Result<usize, Class> {
    (0..rank)
        .find(|index| (index + settings.origin) as f64 == axis)
        .ok_or(Class::Axis)
}

/// The array whose item at each ravel index is given by `item`.
pub(crate) fn tabulate(
    shape: &[usize],
    item: impl Fn(usize) -> Result<Value, Error>,
) -> Result<Value, Error> {
    let items = (0..count(shape)).map(|i| item(i).map_err(|error| error.within_item(i)));
    Ok(Value::array(
        shape.to_vec(),
        items.collect::<Result<_, _>>()?,
    ))
}
