"""age: Replace at failure or at age t.
Law: Weibull, cumulative hazard (t/scale)^shape
Model: evaluate (cf*F(t) + cp*R(t))/I(t)
Source: lecture notes on block and age replacement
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

    - shape: the law's shape (positive)
    - scale: its scale, in units of time (positive)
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
"""(1/gamma(1 + z) - 1)/z on [-1/2, 1/2], highest power first."""
UNDETERMINED = -2


class Model(NamedTuple):
    """The parameters, and constants made from them."""

    shape: Any
    cp: Any
    cf: Any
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
    inverse_shape = 1.0 / shape
    scale_over_shape = scale * inverse_shape
    inverse_scale = 1.0 / scale
    shape_over_scale = shape * inverse_scale
    return Model(shape, cp, cf, scale_over_shape, inverse_shape, inverse_scale, shape_over_scale)


def reciprocal_gamma_slope(z):
    """(1/gamma(1 + z) - 1)/z, for |z| <= 1/2."""
    total = RECIPROCAL_GAMMA[0]
    for i in range(1, 16):
        total = total * z + RECIPROCAL_GAMMA[i]
    return total


def gamma(x):
    """The gamma function, by its recurrence from [1/2, 3/2]."""
    y = where(x > 172.0, 172.0, x)
    above = np.float64(1.0)
    for _ in range(172):
        if every_lane(np.logical_not(y > 1.5)):
            break
        above = where(y > 1.5, above * (y - 1.0), above)
        y = where(y > 1.5, y - 1.0, y)
    below = where(y < 0.5, y, 1.0)
    z = where(y < 0.5, y, y - 1.0)

    def below_if_so(x, below, z):
        # By the last step the product has overflowed, and the result is 0.
        for _ in range(180):
            if every_lane(np.logical_not(z < -0.5)):
                break
            below = where(z < -0.5, below * (z + 1.0), below)
            z = where(z < -0.5, z + 1.0, z)
        below = where(x == np.floor(x), np.nan, below)
        return below, z

    below, z = when(z < -0.5, (below_if_so, x, below, z), (below, z))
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

    def iterate(a, gap, ratio, first, term, rest):
        loop = Loop()
        for i in range(2, 5000):
            n = np.float64(i)
            pull = n * (n - a) * ratio
            ratio = 1.0 / (gap + (2.0 * n + 1.0) - pull)
            term = term * (pull * ratio)
            rest = rest + term
            leaving = np.logical_not(abs(term) > 3e-17 * first)
            if every_lane(leaving):
                break
            (a, gap, ratio, first, term, rest) = loop.leave(if_most(leaving), (term, rest), (a, gap, ratio, first, term,
                    rest))
        return loop.results((term, rest))

    term, rest = iterate(a, gap, ratio, first, term, rest)
    return where(abs(term) > 1e-16 * first, np.nan, first + rest)


def gamma_series(a, x):
    """The sum of x^n/(a (a + 1) ... (a + n)) over n >= 0, kept as one fraction to save the divisions."""
    power = np.float64(1.0)
    top = np.float64(1.0)
    bottom = a
    unfinished = True

    def iterate(a, x, power, top, bottom, unfinished):
        loop = Loop()
        for i in range(0, 48000, 6):
            base = a + np.float64(i)
            for j in range(1, 7):
                factor = base + np.float64(j)
                power = power * x
                top = top * factor + power
                bottom = bottom * factor
            # Once the terms are this small, the rest is below x/6 times the last.
            unfinished = power * x > 3e-16 * top
            leaving = np.logical_not(unfinished)
            if every_lane(leaving):
                break
            (a, x, power, top, bottom, unfinished) = loop.leave(if_most(leaving), (top, bottom, unfinished),
                    (a, x, power, top, bottom, unfinished))
            taken = top > 1e+100
            if any_lane(taken):
                power = where(taken, power / top, power)
                bottom = where(taken, bottom / top, bottom)
                top = where(taken, np.float64(1.0), top)
        return loop.results((top, bottom, unfinished))

    top, bottom, unfinished = iterate(a, x, power, top, bottom, unfinished)
    return where(unfinished, np.nan, top / bottom)


def lower_gamma(a, x, weight):
    """The integral of u^(a - 1) exp(-u) over [0, x], for a > 0, given weight = x^a exp(-x)."""

    def result_if_so(a, x, weight):
        result = gamma(a)
        # Further out the upper part is below rounding.

        def result_if_so2(a, x, weight, result):
            upper = weight / (x - a + 1.0 + (a - 1.0) * gamma_fraction(a, x))
            return where(result == np.inf, result, result - upper)

        return when((x < 2.0 * a + 40.0) | (result == np.inf), (result_if_so2, a, x, weight, result), result)

    def result_if_not(a, x, weight):
        return where(x < 0.0, np.nan, weight) * gamma_series(a, x)

    result = branch(x > a + 14.0, (result_if_so, a, x, weight), (result_if_not, a, x, weight))
    return result


def point_values(p, t):
    scaled_time = p.inverse_scale * t
    power = np.power(scaled_time, p.shape)
    surviving = np.exp(-power)
    mean_time = p.scale_over_shape * lower_gamma(p.inverse_shape, power, scaled_time * surviving)
    failed = -np.expm1(-power)
    rate = p.shape_over_scale * power / scaled_time
    return ((p.cf * failed + p.cp * surviving) / mean_time, rate, surviving, failed, mean_time)


def kernel(shape, scale, cp, cf, at):
    result = Point(np.nan, np.nan, np.nan, np.nan, np.nan, BAD_PARAMETER)
    p = prepare(shape, scale, cp, cf, at)

    def result_if_so(at, p):
        found, failing, surviving, failures, length = point_values(p, at)
        status = where(np.isnan(found), UNDETERMINED, 0)
        return Point(found, failing, surviving, failures, length, status)

    result = when((shape > 0.0) & np.isfinite(shape) & (scale > 0.0) & np.isfinite(scale) & (cp > 0.0) & np.isfinite(cp)
            & (cf > 0.0) & np.isfinite(cf) & (at > 0.0) & np.isfinite(at), (result_if_so, at, p), result)
    return result


CHUNK = 16384
"""Lanes at a time: enough to hide NumPy's overhead, and few enough to stay in the processor's cache."""


def has_lanes(value: Any) -> bool:
    return getattr(value, "ndim", 0) > 0


def every_lane(condition: Any) -> bool:
    return bool(np.count_nonzero(condition) == condition.size if has_lanes(condition) else condition)


def any_lane(condition: Any) -> bool:
    return bool(np.count_nonzero(condition) if has_lanes(condition) else condition)


def if_most(done: Any) -> Any:
    """Lanes that may as well go on are dropped only once that saves more than it costs."""
    return done if has_lanes(done) and np.count_nonzero(done) > done.size / 2 + 256 else False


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


def branch(condition: Any, then: tuple[Any, ...], otherwise: tuple[Any, ...]) -> Any:
    """An `if` with an `else`. Each side is a function with its arguments, and runs on its own lanes only."""
    if every_lane(condition):
        return then[0](*then[1:])
    if not any_lane(condition):
        return otherwise[0](*otherwise[1:])
    sides = ((chosen_lanes(condition), then), (chosen_lanes(~condition), otherwise))
    return merge(condition.size, [(at, side[0](*gather(side[1:], at, condition.size))) for at, side in sides])


def when(condition: Any, then: tuple[Any, ...], unchanged: Any = None) -> Any:
    """An `if` with no `else`: a function with its arguments, and the result for the lanes that skip it."""
    if every_lane(condition):
        return then[0](*then[1:])
    if not any_lane(condition):
        return unchanged
    index = chosen_lanes(condition)
    changed = then[0](*gather(then[1:], index, condition.size))
    return merge(condition.size, [(slice(None), unchanged), (index, changed)])


class Loop:
    """Keeps the results of the lanes that have left a loop."""

    def __init__(self) -> None:
        self.finished: list[tuple[Any, Any]] = []

    def leave(self, done: Any, results: Any, carried: Any) -> Any:
        """Notes the results of the lanes that are done, and gives what the others carry on with."""
        if not any_lane(done):
            return carried
        if not self.finished:
            self.size, self.running = done.size, np.arange(done.size)
        leaving, staying = chosen_lanes(done), chosen_lanes(~done)
        self.finished.append((self.running[leaving], gather(results, leaving, done.size)))
        self.running = self.running[staying]
        return gather(carried, staying, done.size)

    def results(self, last: Any) -> Any:
        return merge(self.size, [*self.finished, (self.running, last)]) if self.finished else last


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
