//! Reads column-major data in row-major order.
//!
//! The wanted elements are cut into rectangular tiles that fit the cache, each long enough
//! along the first axes for few reads, and along the last for whole cache lines of output.

use std::io;
use std::ops::Range;

use super::decode::{Decoded, Unread, decode};
use super::header::Header;
use super::{BLOCK, coordinates};
use crate::files::Source;

/// Reading this many unwanted bytes costs about as much as another system call.
const LARGEST_GAP: u64 = 4096;
const LARGEST_READ: u64 = 256 << 10;

/// Fills `out` with the elements from row-major index `start` on.
pub(super) fn read<T: Decoded>(
    source: &Source,
    header: &Header,
    start: usize,
    out: &mut [T],
) -> Result<(), Unread> {
    let shape = &header.shape;
    let wanted = start..start + out.len();
    let mut transposer = Transposer {
        source,
        header,
        file_strides: running_products(shape.iter().copied()),
        row_strides: (1..=shape.len())
            .map(|axis| shape[axis..].iter().product())
            .collect(),
        start,
        out,
        first_inexact: None,
        window: Vec::new(),
        bytes: Vec::new(),
        values: Vec::new(),
    };
    let mut next = wanted.start;
    while next < wanted.end {
        let mut tile = transposer.largest_tile(next..wanted.end);
        next += volume(&tile);
        transposer.fill(&mut tile).map_err(Unread::Io)?;
    }
    transposer
        .first_inexact
        .map_or(Ok(()), |index| Err(Unread::Inexact(index)))
}

struct Transposer<'a, T> {
    source: &'a Source,
    header: &'a Header,
    file_strides: Vec<usize>,
    row_strides: Vec<usize>,
    start: usize,
    out: &'a mut [T],
    first_inexact: Option<usize>,
    /// Part of the file, gaps included.
    window: Vec<u8>,
    /// The tile in the file's order, before and after conversion.
    bytes: Vec<u8>,
    values: Vec<T>,
}

impl<T: Decoded> Transposer<'_, T> {
    /// The longest start of the row-major `range` that is rectangular.
    fn largest_tile(&self, range: Range<usize>) -> Vec<Range<usize>> {
        let shape = &self.header.shape;
        let corner = coordinates(range.start, shape);
        let mut room = range.len();
        let mut tile: Vec<_> = corner.iter().map(|&at| at..at + 1).collect();
        for (span, &len) in tile.iter_mut().zip(shape).rev() {
            span.end = len.min(span.start + room.max(1));
            if span.len() < len {
                break;
            }
            room /= len;
        }
        tile
    }

    fn fill(&mut self, tile: &mut [Range<usize>]) -> io::Result<()> {
        let spread = |&axis: &usize| {
            let stride = self.file_strides[axis].min(self.row_strides[axis].saturating_mul(8));
            tile[axis].len().saturating_mul(stride)
        };
        let widest = (0..tile.len())
            .filter(|&axis| tile[axis].len() > 1)
            .max_by_key(spread);
        let Some(axis) = widest.filter(|_| volume(tile) > BLOCK) else {
            self.gather(tile)?;
            self.scatter(tile);
            return Ok(());
        };
        let Range { start, end } = tile[axis];
        for half in [start..start.midpoint(end), start.midpoint(end)..end] {
            tile[axis] = half;
            self.fill(tile)?;
        }
        tile[axis] = start..end;
        Ok(())
    }

    fn gather(&mut self, tile: &[Range<usize>]) -> io::Result<()> {
        let size = self.header.dtype.size();
        // Leading axes that are wanted whole, and the next, lie together in the file.
        let whole = tile
            .iter()
            .zip(&self.header.shape)
            .take_while(|(span, len)| span.len() == **len);
        let joined = (whole.count() + 1).min(tile.len());
        let run = volume(&tile[..joined]) * size;
        let runs = lattice(
            corner(tile, &self.file_strides),
            tile.iter().zip(&self.file_strides).skip(joined),
        );
        let offset = |index: usize| runs[index] as u64 * size as u64;
        self.bytes.resize(runs.len() * run, 0);
        let mut first = 0;
        while first < runs.len() {
            let is_near = |&next: &usize| {
                offset(next) - offset(next - 1) <= run as u64 + LARGEST_GAP
                    && offset(next) - offset(first) <= LARGEST_READ
            };
            let last = first + (first + 1..runs.len()).take_while(is_near).count();
            self.window
                .resize((offset(last) - offset(first)) as usize + run, 0);
            self.source.read_at(offset(first), &mut self.window)?;
            for index in first..=last {
                let bytes = &self.window[(offset(index) - offset(first)) as usize..][..run];
                self.bytes[index * run..][..run].copy_from_slice(bytes);
            }
            first = last + 1;
        }
        Ok(())
    }

    fn scatter(&mut self, tile: &[Range<usize>]) {
        let corner = corner(tile, &self.row_strides);
        self.values.resize(volume(tile), T::default());
        let mut inexact = decode(self.header.dtype, &mut self.bytes, &mut self.values).peekable();
        if inexact.peek().is_some() {
            let places = lattice(corner, tile.iter().zip(&self.row_strides));
            self.first_inexact = inexact
                .map(|index| places[index])
                .chain(self.first_inexact)
                .min();
            return;
        }
        drop(inexact);
        let tile_strides = running_products(tile.iter().map(Range::len));
        let from = lattice(0, tile.iter().zip(&tile_strides).rev());
        let to = lattice(
            corner - self.start,
            tile.iter().zip(&self.row_strides).rev(),
        );
        for (from, to) in from.into_iter().zip(to) {
            self.out[to] = self.values[from];
        }
    }
}

fn volume(tile: &[Range<usize>]) -> usize {
    tile.iter().map(Range::len).product()
}

fn corner(tile: &[Range<usize>], strides: &[usize]) -> usize {
    tile.iter()
        .zip(strides)
        .map(|(span, stride)| span.start * stride)
        .sum()
}

/// 1, the first length, the product of the first two, and so on.
fn running_products(lengths: impl Iterator<Item = usize>) -> Vec<usize> {
    lengths
        .scan(1, |product, len| {
            Some(std::mem::replace(product, *product * len))
        })
        .collect()
}

/// The index of every point that `axes` and their strides span, the first axis moving fastest.
fn lattice<'a>(
    corner: usize,
    axes: impl Iterator<Item = (&'a Range<usize>, &'a usize)>,
) -> Vec<usize> {
    let mut points = vec![corner];
    for (span, stride) in axes {
        let layer = points.len();
        points.resize(layer * span.len(), 0);
        let (first, others) = points.split_at_mut(layer);
        for (step, other) in (1..).zip(others.chunks_exact_mut(layer)) {
            for (point, base) in other.iter_mut().zip(&*first) {
                *point = base + step * stride;
            }
        }
    }
    points
}
