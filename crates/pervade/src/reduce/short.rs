//! Folding one short vector, for which setting up a job would cost more than the arithmetic.

use pervade_kernels::fold::{BLOCK, Fold, Total};
use pervade_kernels::{Cpu, Number, Slice};

use super::LONGEST_READ;
use super::tree::consecutive;
use crate::array::Data;
use crate::buffer::Numbers;
use crate::{Array, Axis, Scalar};

/// `None` unless `y` is such a vector of real numbers, and the fold has no doubt.
#[inline]
pub(super) fn total(fold: Fold, y: &Array, axis: Axis, cpu: Cpu) -> Option<Scalar> {
    let values = match &y.data {
        Data::Numbers(Numbers::Real(reals)) => Slice::Real(reals),
        Data::Numbers(Numbers::Int(ints)) => Slice::Int(ints),
        _ => return None,
    };
    let total = match (y.shape(), axis) {
        (_, Axis::At(1..)) => return None,
        ([2..=BLOCK], _) => fold.of_block(cpu, values),
        ([2..=LONGEST_READ], _) => consecutive::<f64>(fold, cpu, values).total().re,
        _ => return None,
    };
    (total.is_finite()).then(|| Scalar::of(Number::at_least(values.kind(), total.canonical())))
}
