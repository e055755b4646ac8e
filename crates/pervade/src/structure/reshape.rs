//! Reshape, ravel and take.

use super::Pick;
use crate::array::Shape;
use crate::{Array, Error, ErrorKind, Result, limits};

impl Array {
    /// An array of `shape` that cycles through this one's items, or holds its prototype if it has none.
    ///
    /// ```
    /// use pervade::array;
    ///
    /// assert_eq!(array![1, 2].reshape(&[5])?, array![1, 2, 1, 2, 1]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a limit is exceeded, or memory is short.
    #[doc(alias = "⍴")]
    pub fn reshape(&self, shape: &[usize]) -> Result<Self> {
        let named = |error: Error| error.named("reshape", '⍴');
        let (wanted, len) = (limits::count(shape).map_err(named)?, self.len());
        if wanted == len {
            return self.clone().with_shape(shape);
        }
        let reshaped = self.gather(shape, &|take| {
            if len == 0 {
                return take(Pick::Fill(wanted));
            }
            take(Pick::Items(0..len, wanted / len));
            take(Pick::Items(0..wanted % len, 1));
        });
        reshaped.map_err(named)
    }

    /// The items as a vector, without a copy.
    ///
    /// ```
    /// assert_eq!(pervade::Array::from(5).ravel(), pervade::array![5]);
    /// ```
    #[must_use]
    pub fn ravel(self) -> Self {
        Self::vector(self.data)
    }

    /// The first `counts[i]` items along each leading axis, or the last for a negative count,
    /// padded with the prototype if there are too few.
    ///
    /// ```
    /// use pervade::array;
    ///
    /// assert_eq!(array![1, 2].take(&[-3])?, array![0, 1, 2]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there are more counts than axes, other than for a scalar, or a limit is exceeded.
    #[doc(alias = "↑")]
    pub fn take(&self, counts: &[isize]) -> Result<Self> {
        let named = |error: Error| error.named("take", '↑');
        let source = if self.rank() == 0 {
            Shape::from_elem(1, counts.len())
        } else {
            self.shape.clone()
        };
        if counts.len() > source.len() {
            let detail = format!(
                "left shape [{}] has more counts than right shape {source:?} has axes",
                counts.len()
            );
            return Err(named(Error::new(ErrorKind::Rank, detail)));
        }
        let shape: Shape = counts
            .iter()
            .map(|count| count.unsigned_abs())
            .chain(source[counts.len()..].iter().copied())
            .collect();
        self.gather(&shape, &|take| corner(counts, &source, &shape, 0, take))
            .map_err(named)
    }
}

/// Picks from the cell of shape `source` that begins at item `start`.
fn corner(
    counts: &[isize],
    source: &[usize],
    shape: &[usize],
    start: usize,
    take: &mut dyn FnMut(Pick),
) {
    let Some((&count, inner_counts)) = counts.split_first() else {
        return take(Pick::Items(
            start..start + source.iter().product::<usize>(),
            1,
        ));
    };
    let (source_cell, cell): (usize, usize) =
        (source[1..].iter().product(), shape[1..].iter().product());
    let kept = shape[0].min(source[0]);
    let first = start
        + if count < 0 {
            (source[0] - kept) * source_cell
        } else {
            0
        };
    let padding = (shape[0] - kept) * cell;
    take(Pick::Fill(if count < 0 { padding } else { 0 }));
    if inner_counts.is_empty() {
        take(Pick::Items(first..first + kept * source_cell, 1));
    } else {
        (0..kept).for_each(|index| {
            corner(
                inner_counts,
                &source[1..],
                &shape[1..],
                first + index * source_cell,
                take,
            )
        });
    }
    take(Pick::Fill(if count < 0 { 0 } else { padding }));
}
