//! Results of any library in one form, so that they can be compared.

use anyhow::{Context as _, Result, bail, ensure};
use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int32Type};
use arrow_array::{Array as _, ArrayRef, BooleanArray, Float64Array};
use pervade::{Complex64, Scalar};

/// A result's length and its elements, from the last backwards: every one below 128K
/// elements, and an even spread of at least 40,000 above.
pub struct Answer {
    pub len: usize,
    pub sample: Vec<Complex64>,
}

/// Odd, so that the sample visits every lane and column. `peers.py` has the same rule.
fn stride(len: usize) -> usize {
    (len >> 16) | 1
}

impl Answer {
    fn sampled<T: Into<Complex64>>(len: usize, element: impl Fn(usize) -> T) -> Self {
        let places = (0..len).rev().step_by(stride(len));
        let sample = places.map(|place| element(place).into()).collect();
        Self { len, sample }
    }

    /// `tolerance` is relative, or absolute for magnitudes below 1. A NaN agrees with nothing.
    pub fn check(&self, expected: &Self, tolerance: f64) -> Result<()> {
        ensure!(
            (self.len, self.sample.len()) == (expected.len, expected.sample.len()),
            "it has {} elements, not {}",
            self.len,
            expected.len
        );
        for (step, (got, wanted)) in self.sample.iter().zip(&expected.sample).enumerate() {
            let close = (got - wanted).l1_norm() <= tolerance * wanted.l1_norm().max(1.0);
            let place = self.len - 1 - step * stride(self.len);
            ensure!(close, "element {place} is {got}, not {wanted}");
        }
        Ok(())
    }
}

/// An element that an [`Answer`] can hold.
pub trait Number: Copy {
    fn complex(self) -> Complex64;
}

impl Number for bool {
    fn complex(self) -> Complex64 {
        f64::from(self).into()
    }
}

impl Number for i32 {
    fn complex(self) -> Complex64 {
        f64::from(self).into()
    }
}

impl Number for f64 {
    fn complex(self) -> Complex64 {
        self.into()
    }
}

impl Number for Complex64 {
    fn complex(self) -> Complex64 {
        self
    }
}

/// What a contender's call returns.
pub trait Outcome {
    fn answer(self) -> Result<Answer>;
}

impl<T: Outcome, E: Into<anyhow::Error>> Outcome for Result<T, E> {
    fn answer(self) -> Result<Answer> {
        self.map_err(Into::into)?.answer()
    }
}

impl<T: Outcome> Outcome for Option<T> {
    fn answer(self) -> Result<Answer> {
        self.context("there is no result")?.answer()
    }
}

impl Outcome for f64 {
    fn answer(self) -> Result<Answer> {
        [self].as_slice().answer()
    }
}

impl<T: Number> Outcome for &[T] {
    fn answer(self) -> Result<Answer> {
        Ok(Answer::sampled(self.len(), |place| self[place].complex()))
    }
}

impl Outcome for Vec<f64> {
    fn answer(self) -> Result<Answer> {
        self.as_slice().answer()
    }
}

impl Outcome for Vec<Vec<f64>> {
    fn answer(self) -> Result<Answer> {
        let len = self.iter().map(Vec::len).sum();
        let sample = self.iter().flatten().rev().step_by(stride(len));
        let sample = sample.map(|value| value.complex()).collect();
        Ok(Answer { len, sample })
    }
}

impl<T: Number, D: ndarray::Dimension> Outcome for ndarray::Array<T, D> {
    fn answer(self) -> Result<Answer> {
        self.as_standard_layout().as_slice().answer()
    }
}

impl Outcome for BooleanArray {
    fn answer(self) -> Result<Answer> {
        let element = |place| self.value(place).complex();
        Ok(Answer::sampled(self.len(), element))
    }
}

impl Outcome for Float64Array {
    fn answer(self) -> Result<Answer> {
        self.values()[..].answer()
    }
}

impl Outcome for ArrayRef {
    fn answer(self) -> Result<Answer> {
        if let Some(reals) = self.as_primitive_opt::<Float64Type>() {
            reals.values()[..].answer()
        } else if let Some(integers) = self.as_primitive_opt::<Int32Type>() {
            integers.values()[..].answer()
        } else {
            bail!("the result is of type {}", self.data_type())
        }
    }
}

impl Outcome for pervade::Array {
    fn answer(self) -> Result<Answer> {
        if self.element_type().is_none() {
            return self.into_offsets()?.1.answer();
        }
        Ok(Answer::sampled(self.len(), |place| {
            match self.get(place).and_then(|item| item.as_scalar()) {
                Some(Scalar::Bool(value)) => value.complex(),
                Some(Scalar::Int(value)) => value.complex(),
                Some(Scalar::Real(value)) => value.complex(),
                Some(Scalar::Complex(value)) => value,
                _ => f64::NAN.complex(),
            }
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(got: &[f64], wanted: &[f64], tolerance: f64) -> Result<()> {
        got.answer()?.check(&wanted.answer()?, tolerance)
    }

    #[test]
    fn differences_are_found() {
        assert!(check(&[1.0, 2.0], &[1.0, 2.0], 0.0).is_ok());
        assert!(check(&[2.0 + 1e-15], &[2.0], 1e-14).is_ok());
        assert!(check(&[2.0 + 1e-15], &[2.0], 0.0).is_err());
        assert!(check(&[f64::NAN], &[2.0], 1.0).is_err());
        assert!(check(&[2.0, 2.0], &[2.0], 1.0).is_err());
    }

    #[test]
    fn the_last_element_of_a_long_result_is_checked() {
        let wanted = vec![1.0; 1 << 18];
        let mut got = wanted.clone();
        got[(1 << 18) - 1] = 3.0;
        let error = check(&got, &wanted, 0.0).unwrap_err();
        assert_eq!(error.to_string(), "element 262143 is 3+0i, not 1+0i");
    }
}
