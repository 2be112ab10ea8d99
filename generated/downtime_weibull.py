"""downtime: Repair minimally at failure, overhaul after t of service.
Law: Weibull, cumulative hazard (t/scale)^shape
Model: minimise (tau*H(t) + theta)/(t + tau*H(t) + theta)
Source: Braglia (7)
Condition: t*tau*r(t) - tau*H(t) - theta = 0
R is survival, F = 1 - R, r the hazard, H its integral, I the integral of R, M the renewal function.
Domain: shape positive, scale positive, theta positive, tau positive
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np


PARAMETERS = {
    "shape": ("finite and positive", lambda x: x > 0.0),
    "scale": ("finite and positive", lambda x: x > 0.0),
    "theta": ("finite and positive", lambda x: x > 0.0),
    "tau": ("finite and positive", lambda x: x > 0.0),
}
FAILURES = {
    -1: "a parameter is not finite or is outside the model's domain",
    -2: "the computation did not converge for these parameters",
    -3: "with these parameters the failure rate is negative somewhere",
    -4: "with these parameters survival does not start at 1",
    -5: "with these parameters the density does not integrate to 1",
    -6: "with these parameters the formula has no real value somewhere",
}
REGIMES = np.array(["interior", "zero", "never"])
# For wearout's own runtime.
FIELDS = {"optimum": "float", "value": "float", "baseline": "float", "status": "int", "proved": "bool"}
PER_ASSET = False


def solve(**parameters):
    """The global optimum, its value, and the regime: "interior", "zero", or "never" with an infinite optimum.

    Parameters broadcast together. Bad input raises TypeError or ValueError, and non-convergence ArithmeticError.

    - shape: shape (positive)
    - scale: scale, in units of time (positive)
    - theta: duration of an overhaul (positive)
    - tau: duration of a minimal repair (positive)
    """
    found = run_in_chunks(kernel, checked_arguments(parameters, PARAMETERS), CHUNK)
    raise_failures(found.status, FAILURES)
    return found.optimum, found.value, REGIMES[found.status]


BAD_PARAMETER = -1
LOWEST = -690.0
HIGHEST = 709.0
INTERIOR = 0
ZERO = 1
NEVER = 2
UNDETERMINED = -2


class Model(NamedTuple):
    """The parameters, and constants made from them."""

    shape: Any
    scale: Any
    theta: Any
    tau: Any
    constant: Any
    final_value: Any
    minus_theta: Any
    constant_2: Any
    scale_tau: Any
    shape_minus_1: Any
    shape_over_scale: Any
    shape_minus_1_squared: Any
    constant_3: Any


class Outline(NamedTuple):
    """The signs of the condition's slope at early and at late times, and the minimised objective at both ends."""

    early: Any
    late: Any
    proved: Any
    at_zero: Any
    at_infinity: Any


class Local(NamedTuple):
    """The model at one s. A size is the sum of the terms' magnitudes, which sets the rounding error."""

    condition: Any
    size: Any
    slope: Any
    slope_size: Any
    bend: Any
    value: Any
    gain: Any


class Answer(NamedTuple):
    """An optimum. Where the law is at fault, `optimum` holds the time at which that shows."""

    optimum: Any
    value: Any
    baseline: Any
    status: Any
    proved: Any


def prepare(shape, scale, theta, tau):
    part = shape + -1.0
    part_2 = where(shape > 1.0, np.float64(np.inf), where(shape < 1.0, np.float64(0.0),
            shape * np.power(scale, -shape)))
    part_3 = tau * part_2 / (1.0 + tau * part_2)
    part_4 = np.maximum(-part_2, -1e+150)
    final_value = where(np.isnan(part_3), -tau * part_4 / (1.0 - tau * part_4), part_3)
    return Model(shape, scale, theta, tau, tau * part, final_value, -theta, abs(-theta), scale * tau, part,
            shape / scale, part * part, 2.0 * scale * tau)


def outline(p):
    return Outline(p.constant, p.constant, True, np.float64(1.0), p.final_value)


def rough_start(p):
    return (np.float64(0.0), np.float64(1.0), np.float64(0.0))


def curved_step(newton, rate):
    """The step to the root of the curve a + b exp(rate * s) that osculates the condition. It is of third order."""
    growth = rate * newton
    series = 1.0 - growth * (0.5 - growth * (1.0 / 3.0 - 0.25 * growth))
    return where(abs(growth) > 0.01, np.log1p(growth) / rate, newton * series)


def local(p, s):
    exponential = np.exp(p.shape * s)
    part = p.constant * exponential
    condition = part + p.minus_theta
    condition_size = p.constant_2 + abs(part)
    scaled_time = np.exp(s)
    rate = p.shape_over_scale * exponential / scaled_time
    rate_slope = p.shape_minus_1 * rate
    slope = p.scale_tau * rate_slope * scaled_time
    part_2 = p.scale_tau * (p.shape_minus_1_squared * rate - rate_slope) * scaled_time
    wear = exponential
    part_3 = p.tau * wear
    part_4 = p.theta + p.scale * scaled_time + part_3
    return Local(condition, condition_size, slope, abs(slope), part_2 + p.constant_3 * rate_slope * scaled_time,
            (p.theta + part_3) / part_4, p.scale * scaled_time / (part_4 * part_4))


def optimum_at(p, s):
    scaled_time = np.exp(s)
    return p.scale * scaled_time


def solve_directly(p):
    """The minimum, and how far rounding could move it, relatively."""
    ends = outline(p)
    condition, slope, bend = rough_start(p)
    s = curved_step(-condition / slope, bend / slope)
    s = where(abs(s) < 100.0, s, np.float64(0.0))
    low = np.float64(-np.inf)
    high = np.float64(np.inf)
    # At each end of the bracket: 1 where the condition has the sign of a crossing, 0 where it heads away from
    # one, and -1 where nothing is known because that end is open or overflows.
    low_kind = np.float64(-1.0)
    high_kind = np.float64(-1.0)
    reach = np.float64(2.0)
    value = np.float64(np.nan)
    error = np.float64(np.inf)
    first_lost = np.float64(np.inf)
    searching = ends.proved & ((ends.early > 0.0) | (ends.late > 0.0))
    searched = searching

    def iterate(p, ends, s, low, high, low_kind, high_kind, reach, value, error, first_lost, searching):
        loop = Loop()
        for iteration in range(150):
            leaving = np.logical_not(searching)
            if every_lane(leaving):
                break
            (p, ends, s, low, high, low_kind, high_kind, reach, value, error, first_lost,
                    searching) = loop.leave(leaving, (s, low_kind, high_kind, value, error, searching),
                    (p, ends, s, low, high, low_kind, high_kind, reach, value, error, first_lost, searching))
            here = local(p, s)
            inverse = 1.0 / here.slope
            newton = -here.condition * inverse
            rate = here.bend * inverse
            step = curved_step(newton, rate)
            usable = np.isfinite(here.size)
            reliable = here.slope > 1e-12 * here.slope_size
            distance = abs(here.condition)
            close = (distance < 1e-05 * here.size) & (abs(newton) * (1.0 + abs(rate)) < 1e-05)
            close = close & reliable & (abs(newton) * here.slope_size <= 4.0 * here.slope)
            lost = usable & (distance <= 4e-16 * here.size)

            def then(s, low, high, low_kind, high_kind, reach, first_lost, here, inverse, step, close):
                step = where(close, step, np.float64(0.0))
                s = s + step
                value = here.value + 0.5 * here.gain * here.condition * step
                error = 2.2e-16 * here.size * inverse
                searching = False
                return s, low, high, low_kind, high_kind, reach, value, error, first_lost, searching

            def otherwise(ends, s, low, high, low_kind, high_kind, reach, value, error, first_lost, searching, here,
                    step, usable, reliable, lost, iteration):

                def then2(s, low, high, low_kind, high_kind, reach, value, error, first_lost, searching, step):
                    # Most searches end after one or two short steps, which need no bracket.
                    s = s + step
                    return s, low, high, low_kind, high_kind, reach, value, error, first_lost, searching

                def otherwise2(ends, s, low, high, low_kind, high_kind, reach, value, error, first_lost, here, step,
                        usable, reliable, lost, iteration):
                    # Without a slope to go by, the error is judged from where rounding first hid the sign.
                    first_lost = where(lost & (first_lost == np.inf), s, first_lost)
                    below = here.condition < 0.0
                    away = (here.slope < 0.0) & where(below, ends.late <= 0.0, ends.early <= 0.0)
                    rightwards = where(usable, where(below, np.logical_not(away), away), s < 0.0)
                    kind = where(usable, where(away, np.float64(0.0), np.float64(1.0)), np.float64(-1.0))
                    low = where(rightwards, s, low)
                    low_kind = where(rightwards, kind, low_kind)
                    high = where(rightwards, high, s)
                    high_kind = where(rightwards, high_kind, kind)
                    value = where(usable, here.value, value)
                    crossing = (low_kind > 0.0) & (high_kind > 0.0)
                    width = high - low
                    # Every other late step halves the bracket, so that the search ends whatever the steps do.
                    fitting = reliable & (abs(step) <= reach) & (s + step > low) & (s + step < high)
                    fitting = fitting & ((iteration < 10) | (iteration % 2 == 0))
                    leap = where(rightwards, s + reach, s - reach)
                    s = where(fitting, s + step, where(width < np.inf, 0.5 * (low + high), leap))
                    s = np.minimum(np.maximum(s, LOWEST), HIGHEST)
                    reach = where(fitting, reach, 2.0 * reach)
                    narrow = width < where(crossing, 5e-16 * (1.0 + abs(s)), np.float64(1e-06))
                    error = where(narrow & crossing, where(first_lost < np.inf, abs(s - first_lost), np.float64(0.0)),
                            error)
                    searching = np.logical_not(narrow | (low >= HIGHEST) | (high <= LOWEST))
                    return s, low, high, low_kind, high_kind, reach, value, error, first_lost, searching

                (s, low, high, low_kind, high_kind, reach, value, error, first_lost, searching) = branch((iteration < 2)
                        & usable & reliable & (abs(step) < 2.0), (then2, s, low, high, low_kind, high_kind, reach,
                        value, error, first_lost, searching, step), (otherwise2, ends, s, low, high, low_kind,
                        high_kind, reach, value, error, first_lost, here, step, usable, reliable, lost, iteration))
                return s, low, high, low_kind, high_kind, reach, value, error, first_lost, searching

            (s, low, high, low_kind, high_kind, reach, value, error, first_lost, searching) = branch(usable
                    & (close | (lost & reliable)), (then, s, low, high, low_kind, high_kind, reach, first_lost, here,
                    inverse, step, close), (otherwise, ends, s, low, high, low_kind, high_kind, reach, value, error,
                    first_lost, searching, here, step, usable, reliable, lost, iteration))
        return loop.results((s, low_kind, high_kind, value, error, searching))

    (s, low_kind, high_kind, value, error, searching) = iterate(p, ends, s, low, high, low_kind, high_kind, reach,
            value, error, first_lost, searching)
    optimum = optimum_at(p, s)
    found = error < np.inf
    tie = 1e-15 * abs(value)
    inside_ = found & (optimum > 0.0) & (optimum < np.inf)
    inside_ = inside_ & ((ends.early > 0.0) | (value <= ends.at_zero + tie))
    inside_ = inside_ & ((ends.late > 0.0) | (value <= ends.at_infinity + tie))
    zero = ends.at_zero <= ends.at_infinity
    end = where(zero, ends.at_zero, ends.at_infinity)
    sound = ends.proved & np.logical_not(searching) & (zero | (ends.at_infinity < ends.at_zero))
    # A root beyond the range of doubles counts as the end next to it, provided that the value there is the end's.
    unbounded = searched & np.logical_not(found) & (low_kind * high_kind != 0.0)
    beaten = found & (value < end - 1e-09 * abs(end))
    at_end = np.logical_not(beaten) & ((abs(value - end) <= 1e-09 * abs(end)) | np.logical_not(unbounded))
    sound = sound & where(inside_, error <= 1e-06, at_end)
    status = where(inside_, INTERIOR, where(zero, ZERO, NEVER))
    optimum = where(inside_, optimum, where(zero, np.float64(0.0), np.float64(np.inf)))
    value = where(inside_, value, end)
    answer = Answer(where(sound, optimum, np.float64(np.nan)), where(sound, value, np.float64(np.nan)),
            ends.at_infinity, where(sound, status, UNDETERMINED), True)
    return (answer, where(inside_, error, np.float64(0.0)))


def kernel(shape, scale, theta, tau):
    result = Answer(np.float64(np.nan), np.float64(np.nan), np.float64(np.nan), BAD_PARAMETER, False)
    p = prepare(shape, scale, theta, tau)

    def then(p):
        result, _ = solve_directly(p)
        return result

    result = when((shape > 0.0) & np.isfinite(shape) & (scale > 0.0) & np.isfinite(scale) & (theta > 0.0)
            & np.isfinite(theta) & (tau > 0.0) & np.isfinite(tau), (then, p), result)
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


class Loop:
    """Keeps the results of the lanes that have left a loop."""

    def __init__(self) -> None:
        self.finished: list[tuple[Any, Any]] = []

    def leave(self, done: Any, results: Any, carried: Any) -> Any:
        """Notes the results of the lanes that are done, and gives what the others carry on with."""
        if not has_lanes(done) or not done.any():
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
        for start in range(0, columns[0].size, length):
            chunk = slice(start, start + length) if length > 1 else start
            part = kernel(*(column.flat[chunk if any(column.strides) else 0] for column in columns))
            results = results or like(part, [np.empty(shape, np.result_type(member)) for member in part])
            for result, member in zip(results, part, strict=True):
                result.reshape(-1)[chunk] = member
    return results
