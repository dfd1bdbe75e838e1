"""Feed broadcast arrays to a kernel, a cache-sized block at a time, without ever expanding them.

A point whose status is negative asks for that effort, negated. Such points are gathered and rerun, so that
a few hard ones do not hold up the vectors they sit in. This file's compiled code uses nothing from other files, because
numba's cache would not notice an edit there.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

BLOCK = 256
# A kernel's cause is a failed check's number, negated, or else one bit for each caution that applies.
CAUTION_BITS = 31

Integers = NDArray[np.int64]


def _compiled(function: Callable[..., Any]) -> Any:
    try:
        return numba.njit(nogil=True, cache=True)(function)
    except RuntimeError:  # no folder is writable
        return numba.njit(nogil=True)(function)


@intrinsic
def _call(_: Any, kernel: Any, addresses: Any, count: Any) -> Any:
    def generate(_context: Any, builder: ir.IRBuilder, _signature: Any, args: Any) -> None:
        kind = ir.FunctionType(ir.VoidType(), [args[1].type, args[2].type])
        builder.call(builder.inttoptr(args[0], kind.as_pointer()), args[1:])

    return types.void(types.int64, types.uintp, types.int64), generate


@intrinsic
def _read(_: Any, address: Any) -> Any:
    def generate(_context: Any, builder: ir.IRBuilder, _signature: Any, args: Any) -> ir.Value:
        return builder.load(builder.inttoptr(args[0], ir.DoubleType().as_pointer()), align=1)

    return types.float64(types.int64), generate


@_compiled
def _offset(point: int, shape: Integers, strides: Integers) -> int:
    offset = 0
    for axis in range(len(shape) - 1, 0, -1):
        point, position = divmod(point, shape[axis])
        offset += position * strides[axis]
    return offset + point * strides[0]


@_compiled
def _gather_run(source: int, shape: Integers, strides: Integers, first: int, count: int, into: Any) -> None:
    done, step = 0, strides[-1]
    while done < count:
        address = source + _offset(first + done, shape, strides)
        run = into[done : min(count, done + shape[-1] - (first + done) % shape[-1])]
        if step == 0:
            value = _read(address)
            for i in range(len(run)):
                run[i] = value
        elif step == 8:  # a constant step lets the copy use vectors
            for i in range(len(run)):
                run[i] = _read(address + 8 * i)
        else:
            for i in range(len(run)):
                run[i] = _read(address + step * i)
        done += len(run)


@_compiled
def _tally(causes: NDArray[np.int32], count: int, tally: Integers) -> None:
    first = 0
    while first < count:
        cause, stop = causes[first], first + 1
        while stop < count and causes[stop] == cause:
            stop += 1
        if cause < 0:
            tally[CAUTION_BITS - cause - 1] += stop - first
        bit = 0
        while cause >> bit > 0:
            tally[bit] += (cause >> bit & 1) * (stop - first)
            bit += 1
        first = stop


@_compiled
def run_kernel(
    kernel: int,
    lanes: int,
    shape: Integers,
    sources: Integers,
    strides: Integers,
    in_place: Integers,
    tables: Integers,
    results: NDArray[np.float64],
    result_rows: Integers,
    status: NDArray[np.int16],
    tally: Integers,
) -> None:
    """Fill `status`, and `results[result_rows[i]]` from the kernel's i-th result unless that row is -1.

    The kernel's first operand is the effort; `sources` and `strides` (in bytes) describe the others. Where
    `in_place` is 8 the kernel can read consecutive points straight from the source, where 0 it reads one
    number, and where -1 it needs a copy. An empty `tally` is left alone.
    """
    operands, outputs = len(sources), len(result_rows)
    inbox, outbox = np.empty((operands, BLOCK)), np.empty((outputs, BLOCK))
    efforts, flags, causes = np.empty(1), np.empty(BLOCK, np.int16), np.empty(BLOCK, np.int32)
    addresses = np.empty(operands + outputs + 3 + len(tables), np.int64)
    addresses[0] = efforts.ctypes.data
    addresses[operands + outputs + 1] = flags.ctypes.data
    addresses[operands + outputs + 2] = causes.ctypes.data
    for table in range(len(tables)):
        addresses[operands + outputs + 3 + table] = tables[table]

    # `batch` holds the points that this pass reruns, and `unfinished` those that wait for a later one.
    unfinished, waiting = np.empty(len(status), np.int64), 0
    effort, total, batch = 0, len(status), np.empty(0, np.int64)
    while total or waiting:
        efforts[0] = effort
        for first in range(0, total, BLOCK):
            count = min(BLOCK, total - first)
            padded = (count + lanes - 1) // lanes * lanes
            direct = effort == 0 and count == padded
            for k in range(operands):
                if in_place[k] == 0 or (direct and in_place[k] > 0):
                    addresses[1 + k] = sources[k] + first * in_place[k]
                    continue
                box = inbox[k]
                addresses[1 + k] = box.ctypes.data
                if effort == 0:
                    _gather_run(sources[k], shape, strides[k], first, count, box)
                else:
                    for i in range(count):
                        box[i] = _read(sources[k] + _offset(batch[first + i], shape, strides[k]))
                for i in range(count, padded):
                    box[i] = box[0]
            for k in range(outputs):
                kept = direct and result_rows[k] >= 0
                addresses[1 + operands + k] = (results[result_rows[k], first:] if kept else outbox[k]).ctypes.data

            _call(kernel, addresses.ctypes.data, padded)

            lowest = np.int16(0)
            if direct:
                block = status[first : first + count]
                for i in range(len(block)):
                    block[i] = flags[i]
                    lowest = min(lowest, flags[i])
            if len(tally):
                _tally(causes, count, tally)
            if direct and lowest >= 0:
                continue
            for i in range(count):
                point = first + i if effort == 0 else batch[first + i]
                status[point] = flags[i]
                if flags[i] < 0:
                    unfinished[waiting] = point
                    waiting += 1
                elif not direct:
                    for k in range(outputs):
                        if result_rows[k] >= 0:
                            results[result_rows[k], point] = outbox[k, i]

        effort, total, batch = effort + 1, 0, np.empty(waiting, np.int64)
        for i in range(waiting):
            point = unfinished[i]
            if -status[point] <= effort:
                batch[total] = point
                total += 1
            else:
                unfinished[i - total] = point
        waiting -= total
