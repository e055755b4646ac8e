//! Folding short arrays, for which setting up a job would cost more than the arithmetic.
//!
//! Each function gives `None` for any other array, or if the fold has a doubt.

use pervade_kernels::fold::{BLOCK, Bounds, Fold, Total};
use pervade_kernels::{Cpu, Number, Slice};

use super::LONGEST_READ;
use super::tree::consecutive;
use crate::array::{Data, Shape};
use crate::buffer::{Buffer, Numbers, reserve_small};
use crate::{Array, Axis, Scalar};

#[inline]
pub(super) fn along(fold: Fold, y: &Array, axis: Axis, cpu: Cpu) -> Option<Array> {
    let values = match &y.data {
        Data::Numbers(Numbers::Real(reals)) => Slice::Real(reals),
        Data::Numbers(Numbers::Int(ints)) => Slice::Int(ints),
        _ => return None,
    };
    let (&len, outer) = y.shape().split_last()?;
    let is_last = match axis {
        Axis::Last => true,
        Axis::First => outer.is_empty(),
        Axis::At(axis) => axis == outer.len(),
    };
    if !is_last || len < 2 || !(1..=LONGEST_READ).contains(&values.len()) {
        None
    } else if outer.is_empty() {
        vector(fold, values, cpu)
    } else {
        rows(fold, values, len, outer, cpu)
    }
}

#[inline]
fn vector(fold: Fold, values: Slice<'_>, cpu: Cpu) -> Option<Array> {
    let total = match values.len() {
        ..=BLOCK => fold.of_block(cpu, values),
        _ => consecutive::<f64>(fold, cpu, values).total().re,
    };
    let number = Number::at_least(values.kind(), total.canonical());
    total.is_finite().then(|| Scalar::of(number).into())
}

/// Integers are left out, since their totals decide the type of the result.
fn rows(fold: Fold, values: Slice<'_>, len: usize, shape: &[usize], cpu: Cpu) -> Option<Array> {
    (matches!(values, Slice::Real(_)) && len <= BLOCK).then_some(())?;
    let mut totals = reserve_small(values.len() / len);
    totals.resize(values.len() / len, 0.0);
    f64::rows(fold, cpu, values, Bounds::Every(len), &mut totals);
    // A sum starts from 0, and so is never ¯0.
    if fold != Fold::Sum {
        totals.iter_mut().for_each(|total| *total += 0.0);
    }
    f64::all_finite(cpu, &totals).then(|| Array {
        shape: Shape::from_slice(shape),
        data: Data::Numbers(Numbers::Real(Buffer::recyclable(totals))),
    })
}
