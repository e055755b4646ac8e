//! Conjugate and type: the two functions that take any element and keep characters.

use pervade_kernels::Kind;

use super::Call;
use super::run::Run;
use super::source::Source;
use crate::array::{Data, Nested, Simple};
use crate::buffer::{BitBuffer, Buffer, Numbers, reserve};
use crate::operand::Operand;
use crate::{Array, Result, Scalar};

/// The same structure, with `change` applied to each run of simple elements. Items that
/// `keep` accepts are shared as they are.
fn map_runs(
    array: &Array,
    keep: &dyn Fn(&Data) -> bool,
    change: &dyn Fn(Simple<'_>, usize) -> Result<Data>,
) -> Result<Array> {
    let data = match (&array.data, array.data.innermost().simple()) {
        (data, _) if keep(data) => return Ok(array.clone()),
        (data, Some(simple)) => data.with_innermost(change(simple, data.innermost().len())?),
        (Data::Nested(nested), _) if !array.is_empty() => {
            let mut items = reserve(array.len())?;
            for item in nested.items() {
                items.push(map_runs(item, keep, change)?);
            }
            Nested::data(items)?
        }
        // A prototype is its own type and its own conjugate.
        _ => return Ok(array.clone()),
    };
    Ok(Array {
        shape: array.shape.clone(),
        data,
    })
}

pub(super) fn type_of(array: &Array) -> Result<Array> {
    fn filled<T: Copy>(value: T, len: usize) -> Result<Buffer<T>> {
        let mut values = reserve(len)?;
        values.resize(len, value);
        Ok(Buffer::recyclable(values))
    }
    array.data.size().check(1)?;
    map_runs(array, &|_| false, &|simple, len| {
        Ok(match simple {
            Simple::Chars(_) if len == 1 => Data::One(Scalar::Char(' ')),
            Simple::Chars(_) => Data::Chars(filled(' ', len)?),
            Simple::Numbers(_) if len == 1 => Data::One(Scalar::Bool(false)),
            Simple::Numbers(_) => Data::Numbers(Numbers::Bool(BitBuffer::new(
                filled(0, len.div_ceil(8))?,
                0..len,
            ))),
        })
    })
}

impl Call<'_> {
    /// Conjugate has no domain to leave, so infinities and NaNs pass in either mode.
    pub(crate) fn lenient(mut self) -> Self {
        self.settings.ieee = true;
        self
    }

    pub(super) fn conjugate(&self, y: Operand<'_>) -> Result<Array> {
        if !y.array().data.has_complex() {
            return Ok(y.into_array());
        }
        let call = self.lenient();
        y.array().data.size().check(64)?;
        map_runs(
            y.array(),
            &|data| !data.has_complex(),
            &|simple, len| match simple {
                Simple::Numbers(numbers) if numbers.kind() == Kind::Complex => {
                    let [x, y] = [
                        pervade_kernels::Operand::NONE,
                        pervade_kernels::Operand::Slice(numbers),
                    ]
                    .map(Source::Plain);
                    Run::new(&call, x, y, len)
                        .fresh()
                        .map(Data::Numbers)
                        .map_err(|halt| halt.into_error(call.function, &[len], &[]))
                }
                _ => unreachable!("runs without complex numbers are kept"),
            },
        )
    }
}
