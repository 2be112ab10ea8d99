"""What the public function of a NumPy kernel needs. Each kernel gets a copy of the parts that it uses."""

from collections.abc import Callable
from typing import Any

import numpy as np

from wearout.codegen.printers.support.lanes import keep_freed_memory, like


def first_place(wrong: Any) -> str:
    return f" at index {', '.join(map(str, np.argwhere(wrong)[0]))}" if np.ndim(wrong) else ""


def checked_arguments(given: dict[str, Any], rules: dict[str, tuple[str, Callable[[Any], Any]]]) -> list[Any]:
    """The arguments in the kernel's order, broadcast together. `lambda_` may stand for `lambda`."""
    named = {name if name in rules else name.removesuffix("_"): value for name, value in given.items()}
    if set(named) != set(rules) or len(named) < len(given):
        raise TypeError(f"the parameters are {', '.join(rules) or 'none'}, not {', '.join(given) or 'none'}")
    arguments = []
    for name, (requirement, holds) in rules.items():
        if np.iscomplexobj(named[name]):
            raise TypeError(f"{name} must be real")
        values = np.asarray(named[name], dtype=np.float64)
        with np.errstate(all="ignore"):
            wrong = ~(np.isfinite(values) & holds(values))
        if wrong.any():
            raise ValueError(f"{name} must be {requirement}, not {values[wrong][0]}{first_place(wrong)}")
        arguments.append(values)
    return list(np.broadcast_arrays(*arguments))


def raise_failures(status: Any, messages: dict[int, str]) -> None:
    if np.any(status < 0):
        code = int(np.extract(status < 0, status)[0])
        raise (ArithmeticError if code == -2 else ValueError)(messages[code] + first_place(status < 0))


def run_in_chunks(kernel: Callable[..., Any], columns: list[Any], length: int) -> Any:
    """The kernel's record, with an array of the columns' shape in each field."""
    shape = columns[0].shape if columns else ()
    with np.errstate(all="ignore"):
        if not shape:
            return kernel(*(column[()] for column in columns))
        if not columns[0].size:
            sample = kernel(*(np.float64(np.nan) for _ in columns))
            return like(sample, [np.empty(shape, np.result_type(member)) for member in sample])
        results = None
        keep_freed_memory()
        for start in range(0, columns[0].size, length):
            chunk = slice(start, start + length) if length > 1 else start
            part = kernel(*(column.flat[chunk if any(column.strides) else 0] for column in columns))
            results = results or like(part, [np.empty(shape, np.result_type(member)) for member in part])
            for result, member in zip(results, part, strict=True):
                result.reshape(-1)[chunk] = member
    return results


def run_as_series(kernel: Callable[..., Any], columns: list[Any]) -> tuple[Any, Any]:
    """Values and statuses, from one call for each distinct set of the parameters before the last."""
    *parameters, points = (column.ravel() for column in columns)
    groups: dict[tuple[Any, ...], list[int]] = {}
    for row in range(len(points)):
        groups.setdefault(tuple(column[row] for column in parameters), []).append(row)
    value, status = np.empty(len(points)), np.empty(len(points), int)
    with np.errstate(all="ignore"):
        for shared, rows in groups.items():
            values = np.zeros(len(rows))
            status[rows] = kernel(*shared, points[rows], values, len(rows))
            value[rows] = values
    return value.reshape(columns[0].shape)[()], status.reshape(columns[0].shape)
