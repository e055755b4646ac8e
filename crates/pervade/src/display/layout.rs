//! Nested arrays: each is a grid, whose columns and rows are as large as their largest items.
//!
//! One walk measures every grid. A second, in the same order, draws them.

use std::ops::Range;

use super::canvas::Canvas;
use super::number::{Reach, Speller};
use super::simple::Table;
use super::{MAX_PICTURE, blank_lines_before, is_simple, line_count, rows_and_columns, too_large};
use crate::{Array, Error, Result, Scalar};

pub(super) fn draw(array: &Array, precision: usize, boxed: bool) -> Result<Canvas> {
    let mut layout = Layout {
        whole: array,
        precision,
        boxed,
        speller: Speller::new(precision),
        columns: Vec::new(),
        heights: Vec::new(),
        drawn_columns: 0,
        drawn_rows: 0,
    };
    let (_, height) = layout.measure(array)?;
    let mut canvas = Canvas::new(height as usize)?;
    layout.draw(array, 0, 0, &mut canvas)?;
    Ok(canvas)
}

struct Layout<'a> {
    whole: &'a Array,
    precision: usize,
    boxed: bool,
    speller: Speller,
    /// Of every grid, outer ones before those within them.
    columns: Vec<Column>,
    heights: Vec<u32>,
    drawn_columns: usize,
    drawn_rows: usize,
}

#[derive(Clone, Copy)]
struct Column {
    width: u32,
    /// Of its simple scalars, which line up at the right when there are no boxes.
    reach: Reach,
    content: Content,
}

/// Ordered by the space that a column keeps around it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Content {
    Characters,
    Numbers,
    Arrays,
}

/// Adds `count` copies of `value`, and says where they are.
fn extend<T: Clone>(values: &mut Vec<T>, count: usize, value: T) -> Result<Range<usize>> {
    let added = values.len()..values.len() + count;
    if values.try_reserve(count).is_err() {
        return Err(Error::out_of_memory((added.end * size_of::<T>()) as u64));
    }
    values.resize(added.end, value);
    Ok(added)
}

impl Layout<'_> {
    /// The width and height of `array`.
    fn measure(&mut self, array: &Array) -> Result<(u32, u32)> {
        let (width, height) = if array.is_empty() {
            (0, line_count(array.shape()))
        } else if is_simple(array) {
            let width = Table::new(array, self.precision)?.width(&mut self.speller);
            (width as u64, line_count(array.shape()))
        } else {
            self.measure_grid(array)?
        };
        let height = height.max(1);
        if (width + Canvas::LINE_BYTES).saturating_mul(height) > MAX_PICTURE {
            return Err(too_large(self.whole));
        }
        Ok((width as u32, height as u32))
    }

    fn measure_grid(&mut self, array: &Array) -> Result<(u64, u64)> {
        let (row_axes, row_len) = rows_and_columns(array.shape());
        let unmeasured = Column {
            width: 0,
            reach: Reach::NONE,
            content: Content::Characters,
        };
        let columns = extend(&mut self.columns, row_len, unmeasured)?;
        let rows = extend(&mut self.heights, array.len() / row_len, 1)?;
        for index in 0..array.len() {
            let (row, column) = (
                rows.start + index / row_len,
                columns.start + index % row_len,
            );
            let item = array.item(index);
            let (width, content) = match item.as_scalar() {
                Some(scalar) if !self.boxed => {
                    let reach = &mut self.columns[column].reach;
                    reach.cover(self.speller.spell(scalar).1);
                    match scalar {
                        Scalar::Char(_) => (reach.width() as u32, Content::Characters),
                        _ => (reach.width() as u32, Content::Numbers),
                    }
                }
                _ => {
                    let (width, height) = self.measure(&item)?;
                    self.heights[row] = self.heights[row].max(height);
                    (width, Content::Arrays)
                }
            };
            let column = &mut self.columns[column];
            column.width = column.width.max(width);
            column.content = column.content.max(content);
        }
        let width = (columns.clone())
            .map(|at| u64::from(self.columns[at].width) + self.gap_before(at, &columns) as u64);
        let height = (rows.clone())
            .map(|at| u64::from(self.heights[at]) + self.gap_above(at, &rows, row_axes) as u64);
        Ok((
            width.sum::<u64>() + self.gap_before(columns.end, &columns) as u64,
            height.sum::<u64>() + u64::from(self.boxed),
        ))
    }

    /// The space to the left of column `at`, or at the end of a grid its right margin.
    fn gap_before(&self, at: usize, grid: &Range<usize>) -> usize {
        let content = |at: usize| self.columns[at].content;
        if self.boxed {
            1
        } else if at == grid.start || at == grid.end {
            (content(at.min(grid.end - 1)) == Content::Arrays).into()
        } else {
            content(at - 1).max(content(at)) as usize
        }
    }

    /// The lines above row `at`, rules included.
    fn gap_above(&self, at: usize, grid: &Range<usize>, row_axes: &[usize]) -> usize {
        let blank = blank_lines_before(at - grid.start, row_axes);
        if self.boxed {
            blank + if blank > 0 { 2 } else { 1 }
        } else {
            let is_tall = |at: usize| self.heights[at] > 1;
            blank + usize::from(at > grid.start && (is_tall(at - 1) || is_tall(at)))
        }
    }

    fn draw(&mut self, array: &Array, top: usize, left: usize, canvas: &mut Canvas) -> Result<()> {
        if array.is_empty() {
            return Ok(());
        }
        if is_simple(array) {
            let table = Table::new(array, self.precision)?;
            return table.lay_out(&mut self.speller, |line, column, text, width| {
                canvas.put(top + line, left + column, text, width)
            });
        }
        let (row_axes, row_len) = rows_and_columns(array.shape());
        let columns = self.drawn_columns..self.drawn_columns + row_len;
        let rows = self.drawn_rows..self.drawn_rows + array.len() / row_len;
        (self.drawn_columns, self.drawn_rows) = (columns.end, rows.end);
        let mut bottom = top;
        for (row, at) in rows.clone().enumerate() {
            let gap = self.gap_above(at, &rows, row_axes);
            if row > 0 && gap == 1 {
                self.rule(["├", "┼", "┤"], &columns, bottom, left, canvas)?;
            } else {
                if row > 0 {
                    self.rule(["└", "┴", "┘"], &columns, bottom, left, canvas)?;
                }
                let above = (bottom + gap).saturating_sub(1);
                self.rule(["┌", "┬", "┐"], &columns, above, left, canvas)?;
            }
            let lines = bottom + gap..bottom + gap + self.heights[at] as usize;
            bottom = lines.end;
            self.draw_row(array, row * row_len, &columns, lines, left, canvas)?;
        }
        self.rule(["└", "┴", "┘"], &columns, bottom, left, canvas)
    }

    fn draw_row(
        &mut self,
        array: &Array,
        first: usize,
        columns: &Range<usize>,
        lines: Range<usize>,
        mut left: usize,
        canvas: &mut Canvas,
    ) -> Result<()> {
        for (place, at) in columns.clone().enumerate() {
            self.wall(lines.clone(), left, canvas)?;
            left += self.gap_before(at, columns);
            let (column, item) = (self.columns[at], array.item(first + place));
            let right = left + column.width as usize;
            match item.as_scalar() {
                Some(scalar) if !self.boxed => {
                    let (text, reach) = self.speller.spell(scalar);
                    let start = right - usize::from(column.reach.fraction + reach.whole);
                    canvas.put(lines.start, start, text, reach.width())?;
                }
                _ => self.draw(&item, lines.start, left, canvas)?,
            }
            left = right;
        }
        self.wall(lines, left, canvas)
    }

    fn wall(&self, mut lines: Range<usize>, left: usize, canvas: &mut Canvas) -> Result<()> {
        if !self.boxed {
            return Ok(());
        }
        lines.try_for_each(|line| canvas.put(line, left, "│", 1))
    }

    fn rule(
        &self,
        [start, joint, end]: [&str; 3],
        columns: &Range<usize>,
        line: usize,
        mut left: usize,
        canvas: &mut Canvas,
    ) -> Result<()> {
        if !self.boxed {
            return Ok(());
        }
        for at in columns.clone() {
            let corner = if at == columns.start { start } else { joint };
            canvas.put(line, left, corner, 1)?;
            let right = left + 1 + self.columns[at].width as usize;
            (left + 1..right).try_for_each(|place| canvas.put(line, place, "─", 1))?;
            left = right;
        }
        canvas.put(line, left, end, 1)
    }
}
