"""A compiled kernel. Its calls release the GIL."""

import ctypes
import struct
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from wearout.codegen.runtime.batches import Column, Results, batch_size, empty_results, in_chunks, run_series
from wearout.codegen.runtime.compiler import NoCompiler, load_library

_BLOCK = 96
"""A multiple of the lanes in any SIMD block."""
_WORTH_BLOCKS = 32
"""The smallest batch for which the SIMD code is built. It takes several times as long to compile as the rest."""
_WORTH_A_THREAD = 5e-4
"""Seconds of work below which starting one more thread costs more than it saves."""


class CKernel:
    def __init__(self, source: str) -> None:
        self.source = source
        self._library = library = load_library("#undef WEAROUT_LANES\n" + source)
        layout = ctypes.string_at(ctypes.addressof(ctypes.c_char.in_dll(library, "wearout_layout"))).decode()
        self._is_series = layout == "series"
        if self._is_series:
            pointer, count = ctypes.c_void_p, ctypes.c_int64
            library.wearout_series.argtypes, library.wearout_series.restype = [pointer] * 3 + [count], count
            return
        self._fields = dict(field.split(":") for field in layout.split())
        self._plain_batch = _batch_function(library)
        self._one = library.wearout_one
        self._one.restype = None
        self._unpack = struct.Struct("".join(self._fields.values()).replace("b", "q")).unpack_from
        self._buffer = ctypes.c_double * len(self._fields)

    def __reduce__(self) -> tuple[type, tuple[str]]:
        """Only the source travels: the other end may have another processor."""
        return CKernel, (self.source,)

    @cached_property
    def _simd_batch(self) -> Callable[..., None]:
        if "WEAROUT_LANES" in self.source:
            with suppress(NoCompiler):
                return _batch_function(load_library(self.source))
        return self._plain_batch

    def run_one(self, *arguments: float) -> tuple[Any, ...]:
        if self._is_series:
            return tuple(column.item() for column in self.run([np.array([x], float) for x in arguments]).values())
        result = self._buffer()
        self._one(struct.pack("d" * len(arguments), *arguments), result)
        return self._unpack(result)

    def run(self, columns: Sequence[Column], threads: int = 1) -> Results:
        if self._is_series:
            return run_series(self._series, columns, threads)
        size = batch_size(columns)
        columns = [column if column.flags.aligned else column.copy() for column in columns]
        results = empty_results(self._fields, size)
        inputs, outputs = (
            (ctypes.c_void_p * len(arrays))(*(array.ctypes.data for array in arrays))
            for arrays in (columns, list(results.values()))
        )
        steps = (ctypes.c_int64 * len(columns))(*(column.strides[0] // column.itemsize for column in columns))
        batch = self._plain_batch if size < _WORTH_BLOCKS else self._simd_batch

        def work(start: int, stop: int) -> None:
            batch(inputs, steps, outputs, start, stop)

        began = time.perf_counter()
        work(0, min(size, _BLOCK))
        if size > _BLOCK:
            seconds = (time.perf_counter() - began) * size / _BLOCK
            threads = max(1, min(threads, int(seconds / _WORTH_A_THREAD)))
            in_chunks(
                lambda start, stop: work(start + _BLOCK, stop + _BLOCK), size - _BLOCK, threads, _BLOCK, grow=True
            )
        return results

    def _series(self, parameters: Column, points: Column, values: Column) -> int:
        return int(
            self._library.wearout_series(*(array.ctypes.data for array in (parameters, points, values)), len(points))
        )


def _batch_function(library: ctypes.CDLL) -> Callable[..., None]:
    function = library.wearout_batch
    function.argtypes, function.restype = [ctypes.c_void_p] * 3 + [ctypes.c_int64] * 2, None
    return function
