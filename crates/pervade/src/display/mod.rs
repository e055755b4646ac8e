//! APL's display of arrays, plain and boxed.
//!
//! A simple array is written as it is read. A nested one is measured, and then drawn.

mod canvas;
mod layout;
mod number;
mod simple;

use std::fmt;

use crate::array::Data;
use crate::{Array, Error, ErrorKind, Result};
use canvas::Canvas;
use simple::Table;

pub(crate) const DEFAULT_PRECISION: usize = 10;
/// Enough digits to tell any two reals apart.
pub(crate) const MAX_PRECISION: usize = 17;

/// Bounds a nested array with nothing shared, and its picture, both in bytes.
const MAX_PICTURE: u64 = 1 << 30;
/// An empty array takes no memory, so nothing else bounds its lines.
const MAX_BLANK_LINES: u64 = 1 << 24;

/// An array that is ready to be written with `{}`. The last line has no line break.
pub struct Formatted<'a>(Form<'a>);

enum Form<'a> {
    Blank { lines: u64 },
    Simple(Table<'a>),
    Nested(Canvas),
}

impl<'a> Formatted<'a> {
    pub(crate) fn new(array: &'a Array, precision: usize, boxed: bool) -> Result<Self> {
        Ok(Self(if array.is_empty() {
            let lines = line_count(array.shape());
            if lines > MAX_BLANK_LINES {
                return Err(too_large(array));
            }
            Form::Blank { lines }
        } else if is_simple(array) {
            Form::Simple(Table::new(array, precision)?)
        } else if array.data.size().bytes(64) > MAX_PICTURE {
            return Err(too_large(array));
        } else {
            Form::Nested(layout::draw(array, precision, boxed)?)
        }))
    }
}

impl fmt::Debug for Formatted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Formatted").finish_non_exhaustive()
    }
}

impl fmt::Display for Formatted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Form::Blank { lines } => (1..*lines).try_for_each(|_| f.write_str("\n")),
            Form::Simple(table) => table.write(f),
            Form::Nested(canvas) => canvas.write(f),
        }
    }
}

/// As APL shows it. `{:#}` draws nested arrays in boxes, and `{:.4}` gives four significant
/// digits rather than ten. An array too large to show is cut short, as by `{:?}`.
///
/// ```
/// let array = pervade::array![-0.5, [1.0 / 3.0, 4]];
/// assert_eq!(format!("{array:.3}"), "¯0.5  0.333 4");
/// assert_eq!(format!("{array:#.1}"), "┌────┬─────┐\n│¯0.5│0.3 4│\n└────┴─────┘");
/// ```
impl fmt::Display for Array {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let precision = f.precision().unwrap_or(DEFAULT_PRECISION);
        match Formatted::new(self, precision.clamp(1, MAX_PRECISION), f.alternate()) {
            Ok(formatted) => fmt::Display::fmt(&formatted, f),
            Err(_) => write!(f, "{self:?}"),
        }
    }
}

/// Whether every item is a number or a character.
fn is_simple(array: &Array) -> bool {
    match &array.data {
        Data::Ragged(_) => false,
        Data::Nested(nested) => nested.depth == 1,
        _ => true,
    }
}

/// The axes that number the rows, and the length of a row.
fn rows_and_columns(shape: &[usize]) -> (&[usize], usize) {
    shape
        .split_last()
        .map_or((&[], 1), |(&columns, rows)| (rows, columns))
}

/// One blank line parts matrices, two part arrays of rank 3, and so on.
fn blank_lines_before(row: usize, row_axes: &[usize]) -> usize {
    if row == 0 {
        return 0;
    }
    let mut period = 1;
    let starts = |&&len: &&usize| {
        period *= len;
        row.is_multiple_of(period)
    };
    row_axes.iter().rev().take_while(starts).count()
}

/// The lines of a simple array, blank ones included.
fn line_count(shape: &[usize]) -> u64 {
    let (row_axes, _) = rows_and_columns(shape);
    if row_axes.contains(&0) {
        return 0;
    }
    let (mut parts, mut lines) = (1, 1u64);
    for &len in row_axes {
        parts *= len as u64;
        lines = lines.saturating_add(parts - 1);
    }
    lines
}

fn too_large(array: &Array) -> Error {
    let (shape, depth) = (array.shape(), array.depth().abs());
    Error::new(
        ErrorKind::Limit,
        format!("an array of shape {shape:?} and depth {depth} is too large to show"),
    )
}
