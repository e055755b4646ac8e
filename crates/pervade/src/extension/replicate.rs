//! Replicate.

use bytemuck::Pod;
use pervade_kernels::{Bits, Cpu, Slice, compress, compress_word};

use super::counts::{Counts, misfit};
use crate::array::{Data, Shape, Simple};
use crate::buffer::{BitBuilder, Buffer, Numbers, reserve};
use crate::structure::Pick;
use crate::{Array, Axis, ErrorKind, IntoOperand, Native, Result, limits};

/// Repeats each slice of `y` along an axis by its count; a negative count puts that many
/// prototypes in its place. One count, or one slice, extends. A Boolean mask filters.
///
/// ```
/// use pervade::{Axis, array, greater, replicate};
///
/// let x = array![3.0, -1.0, 2.0];
/// assert_eq!(replicate(greater(&x, 0)?, &x, Axis::Last)?, array![3, 2]);
/// assert_eq!(replicate(2, "ab", Axis::Last)?, "aabb".into());
/// # Ok::<(), pervade::Error>(())
/// ```
///
/// # Errors
/// If the counts are not whole numbers, one for each slice, or a limit is exceeded.
#[doc(alias = "/", alias = "⌿", alias = "compress", alias = "filter")]
pub fn replicate<'a>(
    counts: impl IntoOperand<'a>,
    y: impl IntoOperand<'a>,
    axis: impl Into<Axis>,
) -> Result<Array> {
    repeat_slices(
        counts.into_operand()?.array(),
        y.into_operand()?.array(),
        axis.into(),
    )
    .map_err(|error| error.named("replicate", '/'))
}

fn repeat_slices(x: &Array, y: &Array, axis: Axis) -> Result<Array> {
    let along = axis.of(y.shape())?;
    let counts = Counts::vector(x, y)?;
    let len = if counts.len() == 1 {
        along.len
    } else {
        counts.len()
    };
    if along.len != len && along.len != 1 {
        return Err(misfit(ErrorKind::Length, x, y));
    }
    let mut shape = if y.rank() == 0 {
        Shape::from_elem(1, 1)
    } else {
        y.shape.clone()
    };
    shape[along.axis] = counts.total(len);
    let total = limits::count(&shape)?;
    if let (Slice::Bool(mask), Some(Simple::Numbers(numbers))) = (counts.0, y.data.simple())
        && (mask.len(), along.inner) == (along.len, 1)
        && total > 0
    {
        return Ok(Array {
            shape,
            data: filter(mask, numbers, total)?,
        });
    }
    y.gather(&shape, &|take| {
        for slab in 0..along.outer {
            for index in 0..len {
                let start =
                    (slab * along.len + if along.len == 1 { 0 } else { index }) * along.inner;
                match counts.get(index) {
                    0 => {}
                    count @ 1.. => take(Pick::Items(
                        start..start + along.inner,
                        count.unsigned_abs(),
                    )),
                    count => take(Pick::Fill(count.unsigned_abs() * along.inner)),
                }
            }
        }
    })
}

/// Filters each row of `numbers`, which are as long as `mask`, leaving `total` in all.
fn filter(mask: Bits<'_>, numbers: Slice<'_>, total: usize) -> Result<Data> {
    fn typed<T: Native + Pod>(mask: Bits<'_>, values: &[T], total: usize) -> Result<Data> {
        const BLOCK: usize = 1024;
        let (mut kept, mut block, cpu) = (
            reserve(total)?,
            vec![T::zeroed(); BLOCK.min(mask.len())],
            Cpu::best(),
        );
        for row in values.chunks(mask.len()) {
            for (index, values) in row.chunks(BLOCK).enumerate() {
                let count = compress(
                    cpu,
                    mask.slice(index * BLOCK..index * BLOCK + values.len()),
                    values,
                    &mut block,
                );
                kept.extend_from_slice(&block[..count]);
            }
        }
        Ok(T::wrap(Buffer::recyclable(kept)))
    }
    match numbers {
        Slice::Int(values) => typed(mask, values, total),
        Slice::Real(values) => typed(mask, values, total),
        Slice::Complex(values) => typed(mask, values, total),
        Slice::Bool(bits) => {
            let mut kept = BitBuilder::with_capacity(total)?;
            for start in (0..bits.len()).step_by(mask.len()) {
                for (index, mask) in mask.words().enumerate() {
                    kept.push(
                        compress_word(mask, bits.word(start + index * 64)),
                        mask.count_ones() as usize,
                    );
                }
            }
            Ok(Data::Numbers(Numbers::Bool(kept.finish())))
        }
    }
}
