"""age: Replace at failure or at age t.
Law: Weibull, cumulative hazard (t/scale)^shape
Model: evaluate (cf*F(t) + cp*R(t))/I(t)
Source: the notes
Condition: -cf + (cf - cp)*I(t)*r(t) + (cf - cp)*R(t) = 0
R is survival, F = 1 - R, r the hazard, H its integral, I the integral of R, M the renewal function.
Domain: shape positive, scale positive, cp positive, cf positive
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np


PARAMETERS = {
    "shape": ("finite and positive", lambda x: x > 0.0),
    "scale": ("finite and positive", lambda x: x > 0.0),
    "cp": ("finite and positive", lambda x: x > 0.0),
    "cf": ("finite and positive", lambda x: x > 0.0),
    "at": ("finite and positive", lambda x: x > 0.0),
}
FAILURES = {
    -1: "a parameter is not finite or is outside the model's domain",
    -2: "the computation did not converge for these parameters",
    -3: "with these parameters the failure rate is negative somewhere",
    -4: "with these parameters survival does not start at 1",
    -5: "with these parameters the density does not integrate to 1",
    -6: "with these parameters the formula has no real value somewhere",
}
# For wearout's own runtime.
FIELDS = {"value": "float", "hazard": "float", "survival": "float", "failures": "float", "length": "float", "status": "int"}
PER_ASSET = False


def evaluate(**parameters):
    """The quantity.

    Parameters broadcast together. Bad input raises TypeError or ValueError, and non-convergence ArithmeticError.

    - shape: shape (positive)
    - scale: scale, in units of time (positive)
    - cp: cost of a planned replacement (positive)
    - cf: cost of a replacement after failure (positive)
    - at: the time or level at which to evaluate (positive)
    """
    found = run_in_chunks(kernel, checked_arguments(parameters, PARAMETERS), CHUNK)
    raise_failures(found.status, FAILURES)
    return found.value


BAD_PARAMETER = -1
RECIPROCAL_GAMMA = np.array([5.1041498417163275e-09, 4.939580133523849e-09, -2.056750434568255e-07,
        1.1335045480626792e-06, -1.250484796492716e-06, -2.01349556850396e-05, 0.0001280502813722699,
        -0.00021524166229467653, -0.0011651675917944975, 0.007218943245911072, -0.00962197152787899,
        -0.04219773455552084, 0.1665386113822915, -0.042002635034095515, -0.6558780715202539, 0.5772156649015329])
"""Highest power first: (1/gamma(1 + z) - 1)/z on [-1/2, 1/2], and x times Stirling's correction in 1/x^2."""
UNDETERMINED = -2


class Model(NamedTuple):
    """The parameters, and constants made from them."""

    shape: Any
    scale: Any
    cp: Any
    cf: Any
    at: Any
    scale_over_shape: Any
    inverse_shape: Any
    inverse_scale: Any
    shape_over_scale: Any


class Point(NamedTuple):
    """The objective at a chosen time, with the law there. `failures` and `length` are a cycle's means."""

    value: Any
    hazard: Any
    survival: Any
    failures: Any
    length: Any
    status: Any


def prepare(shape, scale, cp, cf, at):
    part = 1.0 / shape
    part_2 = 1.0 / scale
    return Model(shape, scale, cp, cf, at, scale * part, part, part_2, shape * part_2)


def reciprocal_gamma_slope(z):
    """(1/gamma(1 + z) - 1)/z, for |z| <= 1/2."""
    total = RECIPROCAL_GAMMA[0]
    for i in range(1, 16):
        total = total * z + RECIPROCAL_GAMMA[i]
    return total


def gamma(x):
    """The gamma function, by its recurrence from [1/2, 3/2]."""
    y = where(x > 172.0, np.float64(172.0), x)
    above = np.float64(1.0)
    for _ in range(172):
        if every_lane(np.logical_not(y > 1.5)):
            break
        above = where(y > 1.5, above * (y - 1.0), above)
        y = where(y > 1.5, y - 1.0, y)
    below = where(y < 0.5, y, np.float64(1.0))
    z = where(y < 0.5, y, y - 1.0)

    def then(x, below, z):
        # By the last step the product has overflowed, and the result is 0.
        for _ in range(180):
            if every_lane(np.logical_not(z < -0.5)):
                break
            below = where(z < -0.5, below * (z + 1.0), below)
            z = where(z < -0.5, z + 1.0, z)
        below = where(x == np.floor(x), np.float64(np.nan), below)
        return below, z

    below, z = when(z < -0.5, (then, x, below, z), (below, z))
    return above / (below * (1.0 + z * reciprocal_gamma_slope(z)))


def gamma_fraction(a, x):
    """The tail T of Legendre's continued fraction: upper_gamma(a, x) = x^a exp(-x)/(x - a + 1 + (a - 1) T).

    It needs x >= max(a, 1), or a far below 0. The differences of its convergents are summed.
    """
    gap = x - a
    ratio = 1.0 / (gap + 3.0)
    first = ratio
    term = ratio
    rest = np.float64(0.0)
    for i in range(2, 5000):
        n = np.float64(i)
        pull = n * (n - a) * ratio
        ratio = 1.0 / (gap + (2.0 * n + 1.0) - pull)
        term = term * (pull * ratio)
        rest = rest + term
        if every_lane(np.logical_not(abs(term) > 3e-17 * first)):
            break
    return where(abs(term) > 1e-16 * first, np.float64(np.nan), first + rest)


def gamma_series(a, x):
    """The sum of x^n/(a (a + 1) ... (a + n)) over n >= 0, kept as one fraction to save the divisions."""
    power = np.float64(1.0)
    top = np.float64(1.0)
    bottom = a
    for i in range(10000):
        for j in range(1, 5):
            factor = a + np.float64(4 * i + j)
            power = power * x
            top = top * factor + power
            bottom = bottom * factor
        if every_lane(np.logical_not(power * x > 5e-17 * top * (a + np.float64(4 * i + 5) - x))):
            break
        taken = top > 1e+100
        power = where(taken, power / top, power)
        bottom = where(taken, bottom / top, bottom)
        top = where(taken, np.float64(1.0), top)
    return where(power * x > 1e-16 * top * (a + 40001.0 - x), np.float64(np.nan), top / bottom)


def lower_gamma(a, x, weight):
    """The integral of u^(a - 1) exp(-u) over [0, x], for a > 0, given weight = x^a exp(-x)."""

    def then(a, x, weight):
        result = gamma(a)
        # Further out the upper part is below rounding.

        def then2(a, x, weight, result):
            upper = weight / (x - a + 1.0 + (a - 1.0) * gamma_fraction(a, x))
            return where(result == np.inf, result, result - upper)

        return when((x < 2.0 * a + 40.0) | (result == np.inf), (then2, a, x, weight, result), result)

    def otherwise(a, x, weight):

        def then3():
            return np.float64(np.nan)

        def otherwise2(a, x, weight):
            return weight * gamma_series(a, x)

        return branch(x < 0.0, (then3,), (otherwise2, a, x, weight))

    result = branch(x > a + 14.0, (then, a, x, weight), (otherwise, a, x, weight))
    return result


def point_values(p, t):
    scaled_time = p.inverse_scale * t
    power = np.power(scaled_time, p.shape)
    exponential = np.exp(-power)
    part = p.scale_over_shape * lower_gamma(p.inverse_shape, power, scaled_time * exponential)
    mean_time = part
    failed = -np.expm1(-power)
    surviving_2 = exponential
    rate = p.shape_over_scale * power / scaled_time
    return ((p.cf * failed + p.cp * surviving_2) / mean_time, rate, surviving_2, failed, mean_time)


def kernel(shape, scale, cp, cf, at):
    result = Point(np.float64(np.nan), np.float64(np.nan), np.float64(np.nan), np.float64(np.nan), np.float64(np.nan),
            BAD_PARAMETER)
    p = prepare(shape, scale, cp, cf, at)

    def then(at, p):
        found, failing, surviving, failures, length = point_values(p, at)
        status = where(np.isnan(found), UNDETERMINED, 0)
        return Point(found, failing, surviving, failures, length, status)

    result = when((shape > 0.0) & np.isfinite(shape) & (scale > 0.0) & np.isfinite(scale) & (cp > 0.0) & np.isfinite(cp)
            & (cf > 0.0) & np.isfinite(cf) & (at > 0.0) & np.isfinite(at), (then, at, p), result)
    return result


CHUNK = 8192
"""Lanes at a time: enough to hide NumPy's overhead, and few enough to stay in the processor's cache."""


def has_lanes(value: Any) -> bool:
    return getattr(value, "ndim", 0) > 0


def every_lane(condition: Any) -> bool:
    return bool(condition.all() if has_lanes(condition) else condition)


def like(record: Any, members: list[Any]) -> Any:
    return tuple.__new__(type(record), members)


def where(condition: Any, yes: Any, no: Any) -> Any:
    if not has_lanes(condition):
        return yes if condition else no
    if isinstance(yes, tuple):
        return like(yes, [where(condition, *pair) for pair in zip(yes, no, strict=True)])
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


def branch(condition: Any, then: tuple[Any, ...], otherwise: tuple[Any, ...]) -> Any:
    """An `if` with an `else`. Each side is a function with its arguments, and runs on its own lanes only."""
    if every_lane(condition):
        return then[0](*then[1:])
    if not has_lanes(condition) or not condition.any():
        return otherwise[0](*otherwise[1:])
    sides = ((chosen_lanes(condition), then), (chosen_lanes(~condition), otherwise))
    return merge(condition.size, [(at, side[0](*gather(side[1:], at, condition.size))) for at, side in sides])


def when(condition: Any, then: tuple[Any, ...], unchanged: Any = None) -> Any:
    """An `if` with no `else`: a function with its arguments, and the result for the lanes that skip it."""
    if every_lane(condition):
        return then[0](*then[1:])
    if not has_lanes(condition) or not condition.any():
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
        for start in range(0, columns[0].size, length):
            chunk = slice(start, start + length) if length > 1 else start
            part = kernel(*(column.flat[chunk if any(column.strides) else 0] for column in columns))
            results = results or like(part, [np.empty(shape, np.result_type(member)) for member in part])
            for result, member in zip(results, part, strict=True):
                result.reshape(-1)[chunk] = member
    return results
