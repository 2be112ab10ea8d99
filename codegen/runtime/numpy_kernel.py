"""A kernel that runs on NumPy alone."""

import importlib
from collections.abc import Callable, Mapping, Sequence
from types import ModuleType
from typing import Any

import numpy as np

from wearout.codegen.printers.support.lanes import CHUNK, keep_freed_memory
from wearout.codegen.runtime.batches import Column, Results, batch_size, in_chunks, run_series

Overrides = Mapping[str, Callable[..., Any]]


class NumpyKernel:
    """Made from a printed module or its source. `overrides` replace functions of a source by name."""

    def __init__(self, source: str | ModuleType, overrides: Overrides | None = None) -> None:
        self.source = source
        self.overrides = dict(overrides or {})
        if isinstance(source, ModuleType):
            if overrides:
                raise ValueError("overrides need a kernel's source, since a module is shared")
            names = vars(source)
        else:
            names = {"__name__": "wearout_kernel"}
            exec(compile(source, "<wearout kernel>", "exec"), names)
            names.update({name: function for name, function in self.overrides.items() if name in names})
        self._kernel = names["kernel"]
        self._fields: dict[str, str] | None = names["FIELDS"]
        self._per_asset: bool = names["PER_ASSET"]
        keep_freed_memory()

    def __reduce__(self) -> tuple[Callable[..., "NumpyKernel"], tuple[Any, ...]]:
        if isinstance(self.source, ModuleType):
            return _from_module, (self.source.__name__,)
        return NumpyKernel, (self.source, self.overrides)

    def run_one(self, *arguments: float) -> tuple[Any, ...]:
        if self._fields is None:
            return tuple(column.item() for column in self.run([np.array([x], float) for x in arguments]).values())
        with np.errstate(all="ignore"):
            return tuple(np.asarray(member).item() for member in self._kernel(*map(np.float64, arguments)))

    def run(self, columns: Sequence[Column], threads: int = 1) -> Results:
        """Runs on one thread whatever `threads` says: NumPy's short operations would only queue for the GIL."""
        if self._fields is None:
            return run_series(self._series, columns, 1)
        size = batch_size(columns)
        results = {name: np.empty(size, np.int8 if name == "status" else kind) for name, kind in self._fields.items()}

        def work(start: int, stop: int) -> None:
            arguments = (
                column[start:stop] if column.strides[0] and stop - start > 1 else column[start] for column in columns
            )
            for result, member in zip(results.values(), self._kernel(*arguments), strict=True):
                result[start:stop] = member

        with np.errstate(all="ignore"):
            in_chunks(work, size, 1, 1 if self._per_asset else CHUNK)
        return results

    def _series(self, parameters: Column, points: Column, values: Column) -> int:
        with np.errstate(all="ignore"):
            return int(self._kernel(*parameters, points, values, len(points)))


def _from_module(name: str) -> NumpyKernel:
    return NumpyKernel(importlib.import_module(name))
