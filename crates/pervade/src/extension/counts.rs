//! Left arguments that count things.

use pervade_kernels::{Settings, Slice};

use crate::array::Simple;
use crate::{Array, Error, ErrorKind, Result};

/// Numbers that have been checked to be tolerantly whole.
#[derive(Clone, Copy)]
pub(super) struct Counts<'a>(pub Slice<'a>);

impl<'a> Counts<'a> {
    pub fn new(array: &'a Array) -> Result<Self> {
        let refuse = |index: usize| {
            let error = Error::domain(format!(
                "the left argument must be whole numbers, not {:?}",
                array.item(index)
            ));
            if array.rank() == 0 {
                error
            } else {
                error.within(index, array.shape())
            }
        };
        let is_whole = |index: usize| {
            let number = array
                .item(index)
                .as_scalar()
                .and_then(|scalar| scalar.number().ok());
            number.map(|number| number.value()).is_some_and(|z| {
                z.im == 0.0
                    && (z.re - z.re.round()).abs() <= Settings::DEFAULT.tolerance * z.re.abs()
            })
        };
        match array.data.simple() {
            Some(Simple::Numbers(numbers @ (Slice::Bool(_) | Slice::Int(_)))) => Ok(Self(numbers)),
            simple => match ((0..array.len()).find(|&index| !is_whole(index)), simple) {
                (Some(index), _) => Err(refuse(index)),
                (None, Some(Simple::Numbers(numbers))) => Ok(Self(numbers)),
                (None, _) => Ok(Self(Slice::Int(&[]))),
            },
        }
    }

    /// For a function whose left argument is a vector or has one element.
    pub fn vector(array: &'a Array, right: &Array) -> Result<Self> {
        if array.rank() > 1 && array.len() != 1 {
            return Err(misfit(ErrorKind::Rank, array, right));
        }
        Self::new(array)
    }

    pub fn len(self) -> usize {
        self.0.len()
    }

    /// A single count stands at every index. Huge ones saturate, and so fail the size limits.
    #[inline]
    pub fn get(self, index: usize) -> isize {
        match self.0 {
            Slice::Int(counts) if counts.len() > 1 => counts[index] as isize,
            Slice::Bool(bits) if bits.len() > 1 => bits.get(index).into(),
            _ => self.whole(index) as isize,
        }
    }

    pub fn whole(self, index: usize) -> f64 {
        self.0
            .get(if self.len() == 1 { 0 } else { index })
            .value()
            .re
            .round()
    }

    /// The sum of the sizes of `len` counts, saturating.
    pub fn total(self, len: usize) -> usize {
        match self.0 {
            _ if self.len() == 1 => self.get(0).unsigned_abs().saturating_mul(len),
            Slice::Bool(bits) => bits.words().map(|word| word.count_ones() as usize).sum(),
            _ => (0..len).fold(0, |total: usize, index| {
                total.saturating_add(self.get(index).unsigned_abs())
            }),
        }
    }
}

pub(super) fn misfit(kind: ErrorKind, left: &Array, right: &Array) -> Error {
    Error::new(
        kind,
        format!(
            "left shape {:?} does not fit right shape {:?}",
            left.shape(),
            right.shape()
        ),
    )
}
