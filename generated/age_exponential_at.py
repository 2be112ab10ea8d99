"""age: Replace at failure or at age t.
Law: exponential, hazard rate
Model: evaluate (cf*F(t) + cp*R(t))/I(t)
Source: lecture notes on block and age replacement
Condition: -cf + (cf - cp)*I(t)*r(t) + (cf - cp)*R(t) = 0
R is survival, F = 1 - R, r the hazard, H its integral, I the integral of R, M the renewal function.
Domain: rate positive, cp positive, cf positive
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

PARAMETERS = {
    "rate": ("finite and positive", lambda x: x > 0.0),
    "cp": ("finite and positive", lambda x: x > 0.0),
    "cf": ("finite and positive", lambda x: x > 0.0),
    "at": ("finite and positive", lambda x: x > 0.0),
}
FAILURES = {
    -1: "a parameter is not finite or is outside the model's domain",
    -2: "the computation did not converge for these parameters",
    -3: "with these parameters the failure rate is negative somewhere",
    -4: "with these parameters survival does not start at 1",
    -5: "with these parameters the formula has no real value somewhere",
}
# For wearout's own runtime.
FIELDS = {
    "value": "float",
    "hazard": "float",
    "survival": "float",
    "failures": "float",
    "length": "float",
    "status": "int",
}
PER_ASSET = False


def evaluate(**parameters: Any) -> Any:
    """The quantity.

    Parameters broadcast together. Bad input raises TypeError or ValueError, and non-convergence ArithmeticError.

    - rate: constant hazard (positive)
    - cp: cost of a planned replacement (positive)
    - cf: cost of a replacement after failure (positive)
    - at: the time or level at which to evaluate (positive)
    """
    found = run_in_chunks(kernel, checked_arguments(parameters, PARAMETERS), CHUNK)
    raise_failures(found.status, FAILURES)
    return found.value


BAD_PARAMETER = -1
UNDETERMINED = -2


class Model(NamedTuple):
    """The parameters, and constants made from them."""

    rate: Any
    cp: Any
    cf: Any
    inverse_rate: Any


class Point(NamedTuple):
    """The objective at a chosen time, with the law there. `failures` and `length` are a cycle's means."""

    value: Any
    hazard: Any
    survival: Any
    failures: Any
    length: Any
    status: Any


def prepare(rate, cp, cf, at):
    inverse_rate = 1.0 / rate
    return Model(rate, cp, cf, inverse_rate)


def point_values(p, t):
    rate_times_t = p.rate * t
    part = np.expm1(-rate_times_t)
    mean_time = -p.inverse_rate * part
    failed = -part
    surviving = np.exp(-rate_times_t)
    return ((p.cf * failed + p.cp * surviving) / mean_time, p.rate, surviving, failed, mean_time)


def kernel(rate, cp, cf, at):
    result = Point(np.nan, np.nan, np.nan, np.nan, np.nan, BAD_PARAMETER)
    p = prepare(rate, cp, cf, at)

    def result_if_so(at, p):
        found, failing, surviving, failures, length = point_values(p, at)
        status = where(np.isnan(found), UNDETERMINED, 0)
        return Point(found, failing, surviving, failures, length, status)

    result = when((rate > 0.0) & np.isfinite(rate) & (cp > 0.0) & np.isfinite(cp) & (cf > 0.0) & np.isfinite(cf)
            & (at > 0.0) & np.isfinite(at), (result_if_so, at, p), result)
    return result


CHUNK = 16384
"""Lanes at a time: enough to hide NumPy's overhead, and few enough to stay in the processor's cache."""


def has_lanes(value: Any) -> bool:
    return getattr(value, "ndim", 0) > 0


def every_lane(condition: Any) -> bool:
    return bool(np.count_nonzero(condition) == condition.size if has_lanes(condition) else condition)


def any_lane(condition: Any) -> bool:
    return bool(np.count_nonzero(condition) if has_lanes(condition) else condition)


def keep_freed_memory() -> None:
    """Until it has freed one large block, glibc hands each chunk's memory back to the system, at a heavy price."""
    np.empty(2**21)


def like(record: Any, members: list[Any]) -> Any:
    return tuple.__new__(type(record), members)


def where(condition: Any, yes: Any, no: Any) -> Any:
    if not has_lanes(condition):
        chosen = yes if condition else no
        # Python's own floats raise an error on division by zero.
        return np.float64(chosen) if type(chosen) is float else chosen
    if isinstance(yes, tuple):
        return like(yes, [where(condition, *pair) for pair in zip(yes, no, strict=True)])
    if condition.size > 1000 and np.shape(no) == condition.shape and np.ndim(yes) < 2 and not any_lane(condition):
        return no
    return np.where(condition, yes, no)


def chosen_lanes(condition: Any) -> Any:
    """Where a condition holds. A single lane goes on as scalars, which are quicker."""
    index = condition.nonzero()[0]
    return index[0] if index.size == 1 else index


def gather(value: Any, index: Any, size: int) -> Any:
    """The chosen lanes of a value that has `size` of them."""
    if isinstance(value, tuple):
        return like(value, [gather(member, index, size) for member in value])
    if has_lanes(value):
        return value[index]
    return value.restricted(index, size) if hasattr(value, "restricted") else value


def merge(shape: Any, pieces: list[tuple[Any, Any]]) -> Any:
    """One value from (index, value) pieces."""
    first = pieces[0][1]
    if first is None:
        return None
    if isinstance(first, tuple):
        return like(first, [merge(shape, [(at, value[i]) for at, value in pieces]) for i in range(len(first))])
    merged = np.zeros(shape, np.result_type(first))
    flat = merged.reshape(-1)
    for index, value in pieces:
        flat[index] = value
    return merged


def when(condition: Any, then: tuple[Any, ...], unchanged: Any = None) -> Any:
    """An `if` with no `else`: a function with its arguments, and the result for the lanes that skip it."""
    if every_lane(condition):
        return then[0](*then[1:])
    if not any_lane(condition):
        return unchanged
    index = chosen_lanes(condition)
    changed = then[0](*gather(then[1:], index, condition.size))
    return merge(condition.size, [(slice(None), unchanged), (index, changed)])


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
