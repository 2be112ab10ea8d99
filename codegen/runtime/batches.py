"""Shares a batch of assets among threads, and among the calls of a series kernel."""

import _thread
import math
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

Column = NDArray[np.float64]
Results = dict[str, NDArray[Any]]

# In seconds: long enough to hide the cost of a call, and short enough for Ctrl-C.
_SHORTEST_CHUNK = 1e-4
_LONGEST_CHUNK = 0.01
_SLAB = 2**18


def batch_size(columns: Sequence[Column]) -> int:
    if any(column.shape != columns[0].shape or column.ndim != 1 or column.dtype != np.float64 for column in columns):
        raise ValueError("columns must be one-dimensional float64 arrays of one length")
    return len(columns[0]) if columns else 1


def empty_results(types: Mapping[str, str], size: int) -> Results:
    """One allocation for all fields. Fresh pages can cost a fast kernel a quarter of its time, and a large block
    is likelier to get huge pages or to be reused."""
    lengths = [-(-size * np.dtype(kind).itemsize // 64) * 64 for kind in types.values()]
    memory, offsets = np.empty(sum(lengths), np.uint8), accumulate(lengths, initial=0)
    return {name: np.ndarray(size, kind, memory, next(offsets)) for name, kind in types.items()}


def run_broadcast(run: Callable[[Sequence[Column]], Results], values: Sequence[Any], shape: tuple[int, ...]) -> Results:
    """The results in `shape`. Where flattening the values would copy them, that is done a slab at a time."""
    size = math.prod(shape)
    views = [value if np.shape(value) == shape else np.broadcast_to(value, shape) for value in map(np.asarray, values)]
    if size <= _SLAB or all(view.ndim == 1 or view.flags.c_contiguous or not any(view.strides) for view in views):
        return {name: field.reshape(shape) for name, field in run([view.reshape(-1) for view in views]).items()}
    results: Results = {}
    for slab in _slabs(shape):
        for name, field in run([view[slab].reshape(-1) for view in views]).items():
            if name not in results:
                results[name] = np.empty(shape, field.dtype)
            results[name][slab].reshape(-1)[:] = field
    return results


def _slabs(shape: tuple[int, ...]) -> Iterator[tuple[int | slice, ...]]:
    """Indices of contiguous parts that cover an array."""
    if rows := _SLAB // math.prod(shape[1:]):
        yield from ((slice(start, start + rows),) for start in range(0, shape[0], rows))
    else:
        yield from ((row, *rest) for row in range(shape[0]) for rest in _slabs(shape[1:]))


def in_chunks(work: Callable[[int, int], object], size: int, threads: int, unit: int, *, grow: bool = False) -> None:
    """Calls work(start, stop) over a batch. Starts are multiples of `unit`, so threads do not change results."""
    lock, cursor = threading.Lock(), 0
    errors: list[BaseException] = []

    def take_chunks() -> None:
        nonlocal cursor
        length = unit
        while not errors:
            with lock:
                start, cursor = cursor, cursor + length
            if start >= size:
                return
            began = time.perf_counter()
            work(start, min(start + length, size))
            if grow:
                per_second = length / max(time.perf_counter() - began, 1e-9)
                fair_share = (size - cursor) / (1.5 * threads) if threads > 1 else size
                wanted = min(max(fair_share, _SHORTEST_CHUNK * per_second), _LONGEST_CHUNK * per_second, 32 * length)
                length = unit * max(1, int(wanted / unit))

    def assist(busy: _thread.LockType) -> None:
        with busy:
            try:
                take_chunks()
            except BaseException as error:
                errors.append(error)

    helpers = [threading.Lock() for _ in range(min(threads, -(-size // unit)) - 1)]
    try:
        for busy in helpers:
            # Thread.start and join would each wait for the scheduler, as long as thousands of assets take.
            with suppress(RuntimeError):
                _thread.start_new_thread(assist, (busy,))
        take_chunks()
    finally:
        with lock:
            cursor = size
        # Helpers write into the caller's arrays, so their chunks must end first, even after Ctrl-C.
        for busy in helpers:
            with busy:
                pass
    if errors:
        raise errors[0]


def run_series(series: Callable[[Column, Column, Column], int], columns: Sequence[Column], threads: int) -> Results:
    """Calls series(parameters, points, values) once for each distinct set of parameters."""
    size = batch_size(columns)
    *parameters, points = columns
    results: Results = {"value": np.empty(size), "status": np.empty(size, np.int8)}
    groups = [np.arange(size)] if size else []
    moving = [column for column in parameters if column.strides[0]]
    if moving and size:
        order = np.lexsort(moving)
        changes = np.any([column[order[1:]] != column[order[:-1]] for column in moving], axis=0)
        groups = np.split(order, np.flatnonzero(changes) + 1)

    def work(start: int, _: int) -> None:
        rows = groups[start]
        values = np.zeros(len(rows))
        results["status"][rows] = series(np.array([column[rows[0]] for column in parameters]), points[rows], values)
        results["value"][rows] = values

    in_chunks(work, len(groups), threads, 1)
    return results
