//! Finding where an array differs from a value.

use pervade::{Array, Complex64, ErrorKind};
use pervade_reference::{Class, Error, Scalar, Value};

use crate::storage::{bits, read, read_simple};

/// Whether the sign of a zero and the payload of a NaN count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Zeros {
    /// They do, as in every computed result.
    Signed,
    /// They do not, as in values that are only passed on.
    Alike,
}

impl Zeros {
    pub(super) fn same(self, a: Scalar, b: Scalar) -> bool {
        let plain = |part: f64| if part.is_nan() { f64::NAN } else { part + 0.0 };
        let key = |scalar| match scalar {
            Scalar::Number(z) if self == Self::Alike && z.is_nan() => bits(f64::NAN.into()),
            Scalar::Number(z) if self == Self::Alike => {
                bits(Complex64::new(plain(z.re), plain(z.im)).into())
            }
            _ => bits(scalar),
        };
        key(a) == key(b)
    }
}

/// The first difference in shape, depth, prototype or bits.
pub fn difference(array: &Array, value: &Value, zeros: Zeros) -> Option<String> {
    within(array, value, zeros).or_else(|| {
        let (depth, wanted) = (array.depth(), value.depth());
        (depth != wanted).then(|| format!("depth {depth}, not {wanted}"))
    })
}

fn within(array: &Array, value: &Value, zeros: Zeros) -> Option<String> {
    if array.shape() != value.shape() {
        return Some(format!(
            "shape {:?}, not {:?}",
            array.shape(),
            value.shape()
        ));
    }
    if let Value::Empty { prototype, .. } = value {
        let found = read(&array.prototype().unwrap());
        return (found != **prototype).then(|| format!("prototype {found:?}, not {prototype:?}"));
    }
    let mut items = value.items().iter().enumerate();
    match (read_simple(array), value) {
        (Some(scalars), _) => items.find_map(|(index, item)| match item {
            Value::Scalar(wanted) if zeros.same(scalars[index], *wanted) => None,
            _ => Some(format!("[{index}] {:?}, not {item:?}", scalars[index])),
        }),
        (None, Value::Scalar(wanted)) => Some(format!("{array:?}, not {wanted:?}")),
        (None, _) => items.find_map(|(index, item)| {
            within(&array.get(index).unwrap(), item, zeros).map(|text| format!("[{index}]{text}"))
        }),
    }
}

/// As [`difference`]. Errors must have one class and one path.
pub fn outcome_difference(
    outcome: &pervade::Result<Array>,
    expected: &Result<Value, Error>,
    zeros: Zeros,
) -> Option<String> {
    match (outcome, expected) {
        (Ok(array), Ok(value)) => difference(array, value, zeros),
        (Err(error), Err(wanted)) if is(error, wanted) => None,
        (_, Err(wanted)) => Some(format!("{outcome:?}, not {wanted:?}")),
        (Err(error), Ok(_)) => Some(format!("{error}, not a value")),
    }
}

pub(super) fn is(error: &pervade::Error, wanted: &Error) -> bool {
    let kind = match wanted.class {
        Class::Domain => ErrorKind::Domain,
        Class::Length => ErrorKind::Length,
        Class::Rank => ErrorKind::Rank,
        Class::Axis => ErrorKind::Axis,
    };
    error.kind() == kind && error.path() == wanted.path
}
