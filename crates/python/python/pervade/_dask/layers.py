"""Layers of tasks, one for each chunk."""

import itertools
import math
from typing import Any, cast

import dask
import dask.array as da
import numpy as np
from dask.base import tokenize
from dask.highlevelgraph import HighLevelGraph
from dask.utils import parse_bytes

from . import chunks as chunking
from .chunks import Chunks
from .domain import BOOL, INT, Domain
from .tasks import Job, Options, Reduce, Task

# How many partial results one task of a reduction combines.
_FAN_IN = 8


def _task(job: Job, chunks: Chunks, options: Options) -> Task:
    starts = tuple((0, *itertools.accumulate(lengths)) for lengths in chunks)
    known = not any(math.isnan(each[-1]) for each in starts)
    return Task(job, options, starts if known else None)


def mapped(label: str, job: Job, arrays: list[Any], chunks: Chunks, options: Options) -> da.Array:
    """Runs ``job`` on each set of the arrays' blocks, to make a result with these ``chunks``."""
    task = _task(job, chunks, options)
    result: da.Array = da.map_blocks(
        task,
        *arrays,
        name=f"pervade-{label}-{tokenize(task, *arrays)}",
        chunks=chunks,
        meta=np.empty((0,) * len(chunks), options[1]),
    )
    return result


def reduced(
    job: Reduce, y: da.Array, domain: Domain, partial: np.dtype[Any], options: Options
) -> da.Array:
    """Reduces an axis to a length of 1. The dtype ``partial`` holds any part's result."""
    axis = job.axis
    chunks: list[Any] = [chunking.common(sum(each), [each]) for each in y.chunks]
    if job.function == "multiply" and domain.kind != BOOL:
        chunks = _whole_lines(chunks, axis)
    y = chunking.cut(y, tuple(chunks))
    if len(chunks[axis]) > 1 and not _may_regroup(job.function, domain):
        return _from_the_right(job, y, options)
    while True:
        count = y.numblocks[axis]
        chunks[axis] = (1,) * count
        if count == 1:
            return mapped("reduce", job, [y], tuple(chunks), options)
        y = mapped("partial", job, [y], tuple(chunks), (None, partial, options[2]))
        y = y.rechunk({axis: _FAN_IN})


def _may_regroup(function: str, y: Domain) -> bool:
    """Whether regrouping leaves the result as it is, or for a sum within the stated bound."""
    if y.kind == BOOL and function in ("multiply", "and", "equal", "not_equal"):
        return True
    return function in ("add", "minimum", "maximum") or (function == "or" and y.kind <= INT)


def _whole_lines(chunks: list[Any], axis: int) -> list[Any]:
    """A product's rounding depends on its grouping, so lines stay whole if they fit a chunk."""
    length = sum(chunks[axis])
    room = parse_bytes(dask.config.get("array.chunk-size")) // 8 // length
    if room == 0 or len(chunks[axis]) == 1:
        return chunks
    whole = list(chunks)
    whole[axis] = (length,)
    for other in reversed(range(len(chunks))):
        if other != axis:
            if max(chunks[other]) > room:
                whole[other] = chunking.even(sum(chunks[other]), room)
            room //= max(whole[other])
    return whole


def _from_the_right(job: Reduce, y: da.Array, options: Options) -> da.Array:
    """Each chunk waits for the result of those after it. Separate lines still run in parallel."""
    axis, name = job.axis, f"pervade-reduce-{tokenize(job, y, options)}"
    last, earlier = Task(job, options, None), Task(job, (None, None, options[2]), None)
    graph: dict[Any, Any] = {}
    for block in np.ndindex(*y.numblocks):
        after = (*block[:axis], block[axis] + 1, *block[axis + 1 :])
        carried = [(f"carry-{name}", *after)] if after[axis] < y.numblocks[axis] else []
        key, task = (f"carry-{name}", earlier) if block[axis] else (name, last)
        graph[(key, *block)] = (task, (y.name, *block), *carried)
    chunks = (*y.chunks[:axis], (1,), *y.chunks[axis + 1 :])
    layers = HighLevelGraph.from_collections(name, graph, dependencies=[cast(Any, y)])
    return da.Array(layers, name, chunks, meta=np.empty((0,) * y.ndim, options[1]))
