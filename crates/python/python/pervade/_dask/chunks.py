"""Choosing the chunks that a calculation's arrays share."""

import itertools
import math
from collections.abc import Iterable
from typing import Any, TypeAlias

import dask.array as da

Lengths: TypeAlias = tuple[int, ...]
Chunks: TypeAlias = tuple[Lengths, ...]


def common(length: int, cuttings: Iterable[Lengths]) -> Lengths:
    """Cuts an axis wherever any of ``cuttings`` does, leaving no empty piece."""
    cuts = sorted({0, length}.union(*map(itertools.accumulate, cuttings)))
    return tuple(end - start for start, end in itertools.pairwise(cuts)) or (0,)


def even(length: int, piece: int) -> Lengths:
    return common(length, [(piece,) * (length // piece)])


def consecutive(chunks: Chunks) -> Chunks:
    """Chunks no larger than these, each of which is one run of the array in row-major order."""
    shape = [sum(lengths) for lengths in chunks]
    split = max((axis for axis, lengths in enumerate(chunks) if len(lengths) > 1), default=0)
    if all(max(lengths) == 1 for lengths in chunks[:split]):
        return chunks
    room = math.prod(map(max, chunks))
    pieces = []
    for length in reversed(shape):
        pieces.append(even(length, max(room, 1)))
        room //= length
    return tuple(reversed(pieces))


def cut(array: Any, chunks: Chunks) -> da.Array:
    """A NumPy or Dask array as a Dask array with these chunks."""
    cut: da.Array
    if isinstance(array, da.Array):
        cut = array if array.chunks == chunks else array.rechunk(chunks)
    else:
        cut = da.from_array(array, chunks=chunks)
    return cut
