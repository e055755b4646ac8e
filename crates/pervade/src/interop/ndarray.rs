//! ndarray's arrays, in and out. Row-major data is not copied; any other layout is.

use ndarray::{ArrayBase, ArrayD, ArrayView, ArrayViewD, ArrayViewMut, Data, DataMut, Dimension};
use pervade_kernels::Plain;

use crate::buffer::reserve;
use crate::operand::{Destination, Operand};
use crate::{Array, Element, Error, ErrorKind, IntoOperand, Native, Output, Result, View};

fn copy<T: Element, D: Dimension>(view: &ArrayView<'_, T, D>) -> Result<Array> {
    let data = match view.as_slice() {
        Some(values) => T::copy_of(values),
        None => {
            let mut values = reserve(view.len())?;
            view.iter().for_each(|&value| values.push(value));
            T::adopt(values)
        }
    };
    Array::vector(data?).with_shape(view.shape())
}

/// Adopts the memory of a row-major array of a [`Native`] type.
impl<T: Element, D: Dimension> TryFrom<ndarray::Array<T, D>> for Array {
    type Error = Error;

    fn try_from(array: ndarray::Array<T, D>) -> Result<Self> {
        if !array.is_standard_layout() {
            return copy(&array.view());
        }
        let (shape, len) = (array.shape().to_vec(), array.len());
        // An array sliced in place still owns the elements around its own.
        let (values, start) = array.into_raw_vec_and_offset();
        let (data, start) = (T::adopt(values)?, start.unwrap_or(0));
        Self::vector(if data.len() == len {
            data
        } else {
            data.slice(start..start + len)
        })
        .with_shape(&shape)
    }
}

/// Reads a row-major view of a [`Native`] type in place, and copies any other.
impl<'a, T: Element, D: Dimension> TryFrom<ArrayView<'a, T, D>> for View<'a> {
    type Error = Error;

    fn try_from(view: ArrayView<'a, T, D>) -> Result<Self> {
        match view.to_slice().and_then(T::lend) {
            Some(lent) => lent.reshaped(view.shape()),
            None => copy(&view).map(Self::owning),
        }
    }
}

impl<'a, T: Element, D: Dimension> IntoOperand<'a> for ArrayView<'a, T, D> {
    fn into_operand(self) -> Result<Operand<'a>> {
        self.try_into().map(Operand::Lent)
    }
}

impl<'a, S: Data<Elem: Element>, D: Dimension> IntoOperand<'a> for &'a ArrayBase<S, D> {
    fn into_operand(self) -> Result<Operand<'a>> {
        self.view().into_operand()
    }
}

impl<'a, T: Element, D: Dimension> IntoOperand<'a> for ndarray::Array<T, D> {
    fn into_operand(self) -> Result<Operand<'a>> {
        self.try_into().map(Operand::Owned)
    }
}

/// Must be row-major and contiguous.
impl<'a, T: Plain, D: Dimension> Output<'a> for ArrayViewMut<'a, T, D> {
    fn into_destination(self) -> Result<Destination<'a>> {
        self.into_slice()
            .ok_or_else(|| Error::domain("an output must be contiguous and in row-major order"))?
            .into_destination()
    }
}

/// Must be row-major and contiguous.
impl<'a, S: DataMut<Elem: Plain>, D: Dimension> Output<'a> for &'a mut ArrayBase<S, D> {
    fn into_destination(self) -> Result<Destination<'a>> {
        self.view_mut().into_destination()
    }
}

impl Array {
    /// A view for ndarray, if the elements are stored as `T`.
    ///
    /// ```
    /// let halves = pervade::divide(&ndarray::array![[1, 2], [3, 4]], 2)?;
    /// assert_eq!(halves.as_ndarray::<f64>().unwrap()[[1, 0]], 1.5);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    pub fn as_ndarray<T: Native>(&self) -> Option<ArrayViewD<'_, T>> {
        ArrayViewD::from_shape(self.shape(), self.as_slice()?).ok()
    }

    /// An array for ndarray, made as [`Self::into_vec`] makes a `Vec`.
    ///
    /// ```
    /// let matrix = ndarray::array![[1.0, 2.0], [3.0, 4.0]];
    /// let sums = pervade::add(&matrix, matrix.t())?.into_ndarray::<f64>()?;
    /// assert_eq!(sums, ndarray::array![[2.0, 5.0], [5.0, 8.0]].into_dyn());
    /// # Ok::<(), pervade::Error>(())
    /// ```
    ///
    /// # Errors
    /// At the first item that is not exactly a `T`.
    pub fn into_ndarray<T: Element>(self) -> Result<ArrayD<T>> {
        let shape = self.shape.clone();
        ArrayD::from_shape_vec(&shape[..], self.into_vec()?)
            .map_err(|error| Error::new(ErrorKind::Limit, error.to_string()))
    }
}
