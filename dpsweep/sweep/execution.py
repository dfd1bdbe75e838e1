"""Spread a grid's chunks over cores with dask, into a store, into memory, or lazily."""

import functools
import itertools
import math
import operator
import os
import time
from collections.abc import Callable, Mapping
from typing import Any, Protocol

import dask.threaded
import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..results.schema import Schema, dtype_of
from ..results.store import Region
from ..results.summary import Summary
from .grid import Grid

Values = Mapping[str, NDArray[Any]]
# Chunks go to dask in batches, so that its graph stays small however large the grid.
_BATCH = 2048


class Destination(Protocol):
    def read(self, region: Region) -> Values | None: ...

    def write(self, region: Region, values: Values) -> None: ...


class Memory:
    def __init__(self, schema: Schema) -> None:
        needed = math.prod(schema.shape) * sum(np.dtype(dtype_of(name)).itemsize for name in schema.variables)
        if needed > _physical_memory():
            raise InputError(
                f"the results need {needed / 1e9:,.0f} GB, more than this machine's memory: give run() a store"
            )
        self.arrays = {name: np.empty(schema.shape, dtype_of(name)) for name in schema.variables}

    def read(self, region: Region) -> None:
        return None

    def write(self, region: Region, values: Values) -> None:
        for name, array in self.arrays.items():
            array[region] = values[name]


def fill(grid: Grid, destination: Destination, workers: int | None, advance: Callable[[int], None]) -> Summary:
    """Each task writes its own chunk and hands back only a summary. `advance` hears of the points done."""
    total, started = Summary(), time.perf_counter()

    def collect(_key: Any, summary: Summary, *_: Any) -> None:
        total.add(summary)
        advance(summary.points)

    regions = grid.regions()
    while batch := list(itertools.islice(regions, _BATCH)):
        tasks = {f"chunk-{n}": (functools.partial(_fill_chunk, grid, destination, r),) for n, r in enumerate(batch)}
        dask.threaded.get(tasks, list(tasks), num_workers=workers, callbacks=[(None, None, None, collect, None)])
    total.seconds = time.perf_counter() - started
    return total


def lazy_arrays(grid: Grid, schema: Schema) -> dict[str, Any]:
    import dask.array as da

    dims = tuple(range(len(grid.shape)))
    indices = [part for dim in dims for part in (da.arange(grid.shape[dim], chunks=grid.chunks[dim]), (dim,))]
    # A study with no axes still needs one block to hang its task on.
    anchor = indices or [da.zeros(()), ()]
    meta = np.empty((0,) * len(dims), object)
    blocks = da.blockwise(functools.partial(_evaluate_block, grid), dims, *anchor, meta=meta, align_arrays=False)
    return {
        name: blocks.map_blocks(operator.itemgetter(name), meta=np.empty(meta.shape, dtype_of(name)))
        for name in schema.variables
    }


def _fill_chunk(grid: Grid, destination: Destination, region: Region) -> Summary:
    if (stored := destination.read(region)) is not None:
        return Summary.of_chunk(stored, None)
    evaluation = grid.evaluate(region)
    destination.write(region, evaluation.variables)
    return Summary.of_chunk(evaluation.variables, evaluation.reasons)


def _evaluate_block(grid: Grid, *indices: NDArray[np.int64]) -> Values:
    return grid.evaluate(tuple(slice(int(part[0]), int(part[-1]) + 1) for part in indices if part.ndim)).warned()


def _physical_memory() -> float:
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError):  # Windows
        return float("inf")
